"""The notebooks for the students and, apart from them, the solutions."""

import shutil
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from book.assignments import masters
from book.assignments.grader import STUB, temporary_course


def _for_students(released: NotebookNode) -> NotebookNode:
    # nbgrader has emptied the hidden tests' cells. Marking puts them back.
    cells = [cell for cell in released.cells if masters.role_of(cell) != "test"]
    for cell in cells:
        # Outside a function, a stub would stop "Run All" before it reached the tally.
        lines = [line for line in cell.source.splitlines() if line != STUB]
        cell.source = "\n".join(lines).rstrip()
    return nbformat.v4.new_notebook(cells=cells, metadata=released.metadata)


def student_notebooks() -> dict[str, NotebookNode]:
    """Each assignment by its name, with no solutions, hidden tests or outputs."""
    with temporary_course() as course:
        return {name: _for_students(notebook) for name, notebook in course.released.items()}


def write(students: Path, solutions: Path) -> None:
    for folder in (students, solutions):
        folder.mkdir(parents=True, exist_ok=True)
    for name, notebook in student_notebooks().items():
        nbformat.write(notebook, students / f"{name}.ipynb")
        nbformat.write(masters.master(name), solutions / f"{name}.ipynb")
    for module in masters.TEST_MODULES:
        shutil.copy(module, solutions)
