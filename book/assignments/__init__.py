"""Four self-marking assignments, one for each lecture. nbgrader releases and marks them."""

from book.assignments.release import student_notebooks

__all__ = ["student_notebooks"]
