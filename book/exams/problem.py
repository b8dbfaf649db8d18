"""A problem, and how its numbers are put into its words.

In a problem's file, ``<<name>>`` stands for a value, and ``<<name:.3f>>`` gives it a format. Each
part has its marks, a question, a worked answer with the results in ``\\boxed``, a rubric of
``[marks, what earns them]``, and a common slip as ``[marks lost, what it is]``.
"""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

WORDS = Path(__file__).parent / "problems"
_PLACEHOLDER = re.compile(r"<<(\w+)(?::([^>]+))?>>")

Values = dict[str, Any]


@dataclass(frozen=True)
class Part:
    marks: int
    question: str
    answer: str
    rubric: tuple[tuple[int, str], ...]
    slip: tuple[int, str]


@dataclass(frozen=True)
class Problem:
    name: str
    lecture: int
    title: str
    setting: str
    parts: tuple[Part, ...]

    @property
    def marks(self) -> int:
        return sum(part.marks for part in self.parts)


def show(value: Any, spec: str | None = None) -> str:
    """A word as it is, a number without floating-point noise, or numbers with commas between."""
    if isinstance(value, str):
        return value
    if np.ndim(value):
        items = (show(item, spec) for item in value)
        # Without the braces, TeX would space a minus sign as a subtraction.
        return r",\ ".join(f"{{{item}}}" if item.startswith("-") else item for item in items)
    return format(value, spec or ".10g")


def row(label: str, values: Iterable[Any], spec: str | None = None) -> list[str]:
    return [label, *(show(value, spec) for value in values)]


def table(head: list[str], *body: list[str]) -> str:
    """A Markdown table, whose first column holds the labels of the rows."""
    alignment = [":--", *["--:"] * (len(head) - 1)]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (head, alignment, *body))


def intervals(pairs: Iterable[Any]) -> str:
    """Such as "$[1, 2]$, $[3, 4]$ and $[5, 6]$"."""
    *others, last = (f"$[{show(pair)}]$" for pair in pairs)
    return f"{', '.join(others)} and {last}"


def compose(name: str, lecture: int, values: Values) -> Problem:
    words = tomllib.loads((WORDS / f"{name}.toml").read_text("utf-8"))

    def fill(text: str) -> str:
        return _PLACEHOLDER.sub(lambda found: show(values[found[1]], found[2]), text).strip()

    parts = tuple(
        Part(
            marks=part["marks"],
            question=fill(part["question"]),
            answer=fill(part["answer"]),
            rubric=tuple((marks, fill(text)) for marks, text in part["rubric"]),
            slip=(part["slip"][0], fill(part["slip"][1])),
        )
        for part in words["parts"]
    )
    return Problem(name, lecture, words["title"], fill(words["setting"]), parts)
