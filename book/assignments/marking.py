"""Mark a folder of submissions into a CSV file, with a feedback page for each."""

import csv
import sys
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from nbformat import NotebookNode
from nbgrader.converters.base import NbGraderException

from book.assignments import arranging, execution, submissions
from book.assignments.grader import Course, temporary_course
from book.assignments.masters import part_of, role_of
from book.assignments.submissions import Submission, Unmarkable

Row = dict[str, str | int]

REMARKS = {
    execution.TIMED_OUT: "timed out",
    execution.STUCK: "timed out and could not be interrupted, so later tests did not run",
    execution.DIED: "the kernel died, so later tests did not run",
    "MemoryError": "ran out of memory",
    "SyntaxError": "syntax error",
    "IndentationError": "syntax error",
    "TabError": "syntax error",
    "StdinNotImplementedError": "asked for input",
    "ModuleNotFoundError": "imports a package that is not installed",
    "UsedTheLibrary": "called mtilib where the task was to build the method",
}


def feedback_folder(out: Path) -> Path:
    return out.with_name(f"{out.stem}-feedback")


def _tests(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if role_of(cell) == "test"]


def _columns(course: Course) -> list[str]:
    parts = {part_of(test.id) for each in course.released.values() for test in _tests(each)}
    by_part = [f"part_{part}" for part in sorted(parts)]
    return ["student", "assignment", "total", "maximum", *by_part, "remark", "file"]


def _remarks(executed: NotebookNode) -> list[str]:
    outputs = [output for cell in executed.cells for output in cell.get("outputs", [])]
    errors = {output.get("ename") for output in outputs}
    return list(dict.fromkeys(remark for error, remark in REMARKS.items() if error in errors))


def _mark_one(course: Course, path: Path, label: str, page: Path | None, timeout: int) -> Row:
    try:
        cells = submissions.read(path)
        name = arranging.recognise(cells, course.released)
    except Unmarkable as reason:
        return {"assignment": "", "total": 0, "remark": str(reason)}
    released = course.released[name]
    maximum = sum(test.metadata.nbgrader.points for test in _tests(released))
    row: Row = {"assignment": name, "maximum": maximum}
    try:
        graded = course.grade(name, label, arranging.arrange(cells, released), timeout)
        if page:
            course.write_feedback(name, label, page)
    except NbGraderException:
        return row | {"total": "", "remark": "not marked: nbgrader failed, and printed the reason"}
    by_part = Counter[str]()
    for test, score in graded.scores.items():
        by_part[f"part_{part_of(test)}"] += round(score)
    remark = "; ".join(_remarks(graded.executed))
    return row | dict(by_part) | {"total": by_part.total(), "remark": remark}


def _note_repeats(rows: list[Row]) -> None:
    files = Counter((row["student"], row["assignment"]) for row in rows)
    for row in rows:
        count = files[row["student"], row["assignment"]]
        if row["assignment"] and count > 1:
            note = f"one of {count} files from this student for this assignment: choose one"
            row["remark"] = f"{note}; {row['remark']}" if row["remark"] else note


def _as_text(value: str | int) -> str | int:
    """A spreadsheet would run a name that begins like a formula."""
    return f"'{value}" if str(value).lstrip().startswith(("=", "+", "-", "@")) else value


def _write(rows: Iterable[Row], columns: list[str], out: Path) -> None:
    # Without the byte-order mark, Excel garbles accents.
    with out.open("w", newline="", encoding="utf-8-sig", errors="replace") as stream:
        writer = csv.DictWriter(stream, columns)
        writer.writeheader()
        writer.writerows({key: _as_text(value) for key, value in row.items()} for row in rows)


def mark(
    folder: Path, found: list[Submission], out: Path, timeout: int, feedback: bool
) -> list[Row]:
    rows = []
    with temporary_course() as course:
        for number, (student, path) in enumerate(found, 1):
            file = path.relative_to(folder).as_posix()
            print(f"{number} of {len(found)}: {file}", file=sys.stderr, flush=True)
            page = feedback_folder(out) / f"{file}.html" if feedback else None
            row = _mark_one(course, path, f"submission-{number}", page, timeout)
            rows.append(row | {"student": student, "file": file})
        _note_repeats(rows)
        _write(rows, _columns(course), out)
    return rows
