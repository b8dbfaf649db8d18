"""The students' paper and the marking key, as Markdown with formulas in TeX."""

import hashlib
from collections.abc import Sequence
from string import ascii_lowercase

from book.exams.pool import MINUTES_EACH, TOPIC_OF
from book.exams.problem import Part, Problem, row, table

BLANK = "_" * 30
INSTRUCTIONS = """\
- Answer every problem, on separate sheets. Put your student number on each sheet.
- The marks for each part are shown beside it.
- Show your working, and give reasons in whole sentences. A bare answer earns at most one mark.
- Give numerical answers to at least three significant figures, and keep more while you work.
- You may use a result that is stated in an earlier part, even if you have not proved it."""
MARKING = """\
- Numerical results are boxed, and verdicts are in bold. Each line of a rubric earns its marks
  separately, and any other correct argument earns the same marks.
- Accept a number that agrees to three significant figures, or that differs only through rounding
  on the way. A bare answer earns at most one mark.
- Charge an error once. Then *follow it through*, which means that later work earns its marks if it
  is right for the student's own numbers.
- Where a common slip is listed, take away the marks stated for it, in place of those that the
  rubric would take for that slip."""


def _marks(count: int) -> str:
    return "1 mark" if count == 1 else f"{count} marks"


def _heading(number: int, problem: Problem) -> str:
    return f"## {number}. {problem.title} [{_marks(problem.marks)}]"


def _question(index: int, part: Part) -> str:
    return f"**({ascii_lowercase[index]})** [{_marks(part.marks)}] {part.question}"


def _marking(part: Part) -> str:
    cost, slip = part.slip
    lines = [f"- **{_marks(marks)}** {earned_by}" for marks, earned_by in part.rubric]
    lines += ["", f"*Common slip, which costs {_marks(cost)}.* {slip}"]
    return "\n".join(f"> {line}".rstrip() for line in lines)


def _questions(problems: Sequence[Problem]) -> list[str]:
    blocks = []
    for number, problem in enumerate(problems, 1):
        blocks += [_heading(number, problem), problem.setting]
        blocks += [_question(index, part) for index, part in enumerate(problem.parts)]
    return blocks


def paper_code(problems: Sequence[Problem]) -> str:
    """A digest of the questions, so it says nothing about the seed that they do not say."""
    digest = hashlib.sha256("\n".join(_questions(problems)).encode()).hexdigest().upper()
    return f"{digest[:3]}-{digest[3:6]}"


def _total(problems: Sequence[Problem]) -> int:
    return sum(problem.marks for problem in problems)


def _facts(problems: Sequence[Problem]) -> list[str]:
    return [
        f"**Paper code:** {paper_code(problems)}",
        f"**Duration:** {MINUTES_EACH * len(problems)} minutes",
        f"**Total:** {_marks(_total(problems))}",
    ]


def _contents(problems: Sequence[Problem]) -> str:
    lines = ["| Problem | Name | Topic | Lecture | Marks |", "| :-- | :-- | :-- | --: | --: |"]
    for number, problem in enumerate(problems, 1):
        lines.append(
            f"| {number}. {problem.title} | `{problem.name}` | {TOPIC_OF[problem.name].title} "
            f"| {problem.lecture} | {problem.marks} |"
        )
    return "\n".join(lines)


def _document(blocks: list[str]) -> str:
    return "\n\n".join(blocks) + "\n"


def paper(problems: Sequence[Problem]) -> str:
    """It is not given the seed, with which a student could make the key."""
    scores = table(
        row("Problem", [*range(1, len(problems) + 1), "Total"]),
        row("Marks", [*(problem.marks for problem in problems), _total(problems)]),
        row("Awarded", [""] * (len(problems) + 1)),
    )
    head = [
        "# Tolerance intervals: examination",
        *_facts(problems),
        "**Permitted aids:** a pocket calculator. No books, notes or other devices.",
        f"**Name:** {BLANK}",
        f"**Student number:** {BLANK}",
        "### Instructions",
        INSTRUCTIONS,
        "### For the marker",
        scores,
    ]
    return _document([*head, *_questions(problems), "*End of the paper.*"])


def catalogue(problems: Sequence[Problem]) -> str:
    """The questions with a list of their names, for a lecturer to choose from."""
    head = [
        "# Tolerance intervals: the pool of problems",
        f"**Paper code:** {paper_code(problems)}",
        f"Each problem is meant to take {MINUTES_EACH} minutes, with a pocket calculator. A drawn "
        "paper has one problem on each topic. To choose your own, give their names to "
        "`--problems`. The same seed gives a problem the same data, here and in any paper.",
        _contents(problems),
    ]
    return _document([*head, *_questions(problems)])


def key(problems: Sequence[Problem], seed: int) -> str:
    blocks = [
        "# Tolerance intervals: marking key",
        *_facts(problems),
        f"**Seed:** {seed}. Keep it from the students, since anyone who has it can make this key.",
        _contents(problems),
        "### How to mark",
        MARKING,
    ]
    for number, problem in enumerate(problems, 1):
        blocks += [_heading(number, problem), problem.setting]
        for index, part in enumerate(problem.parts):
            blocks += [_question(index, part), f"**Answer.** {part.answer}", _marking(part)]
    return _document(blocks)
