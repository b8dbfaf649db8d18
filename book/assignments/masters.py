"""Turn the sources into the notebooks that nbgrader starts from, solutions and tests included.

A code cell's header gives its role, and the last heading "## Part N" above it gives its part.

    # %%                  Given. It prepares the notebook, and is run first in marking.
    # %% role="answer"    The student fills it in.
    # %% role="check"     A part's self-check. In marking, that part's hidden tests take its place.
    # %% role="show"      It uses the student's work, and is not run in marking.
    # %% marks=2          A hidden test, which earns all its marks or none.
"""

import re
from collections import Counter
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

SOURCES = Path(__file__).with_name("sources")
TEST_MODULES = (SOURCES / "hidden.py", SOURCES / "oracles.py")
KERNEL = {"name": "python3", "display_name": "Python 3 (ipykernel)", "language": "python"}
BEGIN_TESTS = "### BEGIN HIDDEN TESTS"


def names() -> list[str]:
    return sorted(path.stem for path in SOURCES.glob("assignment-*.py"))


def role_of(cell: NotebookNode) -> str:
    return cell.id.split("-")[2]


def part_of(cell_id: str) -> int:
    return int(cell_id.split("-")[1].removeprefix("part"))


def _read(name: str) -> list[NotebookNode]:
    return jupytext.read(SOURCES / f"{name}.py", fmt="py:percent").cells


def _role(cell: NotebookNode) -> str:
    if cell.cell_type == "markdown":
        return "text"
    return "test" if "marks" in cell.metadata else cell.metadata.get("role", "given")


def _for_nbgrader(cell: NotebookNode, cell_id: str) -> NotebookNode:
    role = _role(cell)
    if role == "text":
        return nbformat.v4.new_markdown_cell(cell.source, id=cell_id)
    source = cell.source
    grading = {
        "schema_version": 3,
        "grade_id": cell_id,
        "grade": role == "test",
        "solution": role == "answer",
        "locked": role != "answer",
    }
    if role == "test":
        grading["points"] = cell.metadata["marks"]
        source = source.replace(BEGIN_TESTS, f"{BEGIN_TESTS}\nfrom hidden import hidden_test\n\n")
    return nbformat.v4.new_code_cell(source, id=cell_id, metadata={"nbgrader": grading})


def master(name: str) -> NotebookNode:
    """One assignment, between the opening and the closing that all of them share."""
    title, *body = _read(name)
    number, part = name.removeprefix("assignment-"), 0
    cells, seen = [], Counter[str]()
    for cell in [title, *_read("opening"), *body, *_read("closing")]:
        if heading := re.search(r"^## Part (\d+)", cell.source, re.MULTILINE):
            part = int(heading[1])
        stem = f"a{number}-part{part}-{_role(cell)}"
        seen[stem] += 1
        cells.append(_for_nbgrader(cell, f"{stem}-{seen[stem]}"))
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
