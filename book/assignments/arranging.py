"""Recognise a submission's assignment, and set its code among the cells that nbgrader released."""

from collections.abc import Mapping

import nbformat
from nbformat import NotebookNode

from book.assignments.masters import part_of, role_of
from book.assignments.submissions import Cell, Unmarkable


def _originals(cells: list[Cell], released: NotebookNode) -> list[NotebookNode | None]:
    """The released cell that each began as, known by its id or, if that is lost, by its text."""
    by_id = {cell.id: cell for cell in released.cells}
    by_source = {cell.source: cell for cell in released.cells if role_of(cell) != "test"}
    return [by_id.get(cell.id, by_source.get(cell.source)) for cell in cells]


def recognise(cells: list[Cell], released: Mapping[str, NotebookNode]) -> str:
    """The assignment with which a notebook has the most cells in common."""
    shared = {
        name: sum(original is not None for original in _originals(cells, notebook))
        for name, notebook in released.items()
    }
    best, second, *_ = sorted(shared, key=shared.__getitem__, reverse=True)
    if shared[best] == shared[second]:
        raise Unmarkable("not one of the assignments: ask for the notebook that was handed out")
    return best


def arrange(cells: list[Cell], released: NotebookNode) -> NotebookNode:
    """Our given cells, and then all the code that the student wrote or changed, in its own order.

    A part's hidden tests stand where its self-check stood, or at the end if that was deleted. So
    nothing that a student does to a cell can remove a test or change its marks.
    """
    originals = _originals(cells, released)
    tests = [cell for cell in released.cells if role_of(cell) == "test"]
    places = {
        part_of(original.id): index
        for index, original in enumerate(originals)
        if original and role_of(original) == "check"
    }
    texts = {cell.id for cell in released.cells if role_of(cell) == "text"}
    arranged = [cell for cell in released.cells if role_of(cell) == "given"]
    for index, (cell, original) in enumerate(zip(cells, originals, strict=True)):
        if cell.is_code and _is_students(cell, original):
            arranged.append(nbformat.v4.new_code_cell(cell.source))
        elif original and original.id in texts:
            texts.remove(original.id)
            arranged.append(original)
        arranged += [test for test in tests if places.get(part_of(test.id)) == index]
    arranged += [test for test in tests if part_of(test.id) not in places]
    return nbformat.v4.new_notebook(cells=arranged, metadata=released.metadata)


def _is_students(cell: Cell, original: NotebookNode | None) -> bool:
    if original is None or role_of(original) == "answer":
        return True
    return role_of(original) != "test" and cell.source != original.source
