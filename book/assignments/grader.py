"""nbgrader, at work in a temporary course folder."""

import logging
import os
import shutil
import sysconfig
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import nbformat
from nbformat import NotebookNode
from nbgrader.api import Gradebook
from nbgrader.converters import Autograde, GenerateAssignment, GenerateFeedback
from nbgrader.converters.base import BaseConverter
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import LimitOutput, SaveAutoGrades
from sqlalchemy.exc import SAWarning
from traitlets.config import Config

from book.assignments import masters
from book.assignments.execution import GuardedExecute

STUB = "raise NotImplementedError  # replace this line with your code"


class Graded(NamedTuple):
    scores: dict[str, float]  # by the id of the hidden test
    executed: NotebookNode


def _write(notebook: NotebookNode, folder: Path, name: str) -> None:
    folder.mkdir(parents=True)
    nbformat.write(notebook, folder / f"{name}.ipynb")


class Course:
    """The named assignments, released by nbgrader and ready to be marked."""

    def __init__(self, root: Path, names: Iterable[str]) -> None:
        self.root = root
        self.released = {name: self._release(name) for name in names}

    def _run(self, step: type[BaseConverter], config: Config, name: str, student: str) -> None:
        # nbgrader logs every step and every late cell. Only a failure of its own is of interest.
        log = logging.Logger(__name__)
        log.addFilter(lambda record: record.funcName == "convert_notebooks")
        folders = CourseDirectory(root=str(self.root), assignment_id=name, student_id=student)
        step(coursedir=folders, config=config, log=log, permissions=644).start()

    def _release(self, name: str) -> NotebookNode:
        source = self.root / "source" / name
        _write(masters.master(name), source, name)
        for module in masters.TEST_MODULES:
            shutil.copy(module, source)
        config = Config({"ClearSolutions": {"code_stub": {"python": STUB}}})
        self._run(GenerateAssignment, config, name, "*")
        return nbformat.read(self.root / "release" / name / f"{name}.ipynb", 4)

    def grade(self, name: str, student: str, notebook: NotebookNode, timeout: int) -> Graded:
        """Mark one notebook. `student` is a plain word that no other submission has."""
        _write(notebook, self.root / "submitted" / student / name, name)
        config = Config()
        config.Autograde.autograde_preprocessors = [GuardedExecute, LimitOutput, SaveAutoGrades]
        config.GuardedExecute.timeout = timeout
        self._run(Autograde, config, name, student)
        with Gradebook(CourseDirectory(root=str(self.root)).db_url) as gradebook:
            grades = gradebook.find_submission_notebook(name, name, student).grades
            scores = {grade.name: grade.score for grade in grades}
        executed = nbformat.read(self.root / "autograded" / student / name / f"{name}.ipynb", 4)
        return Graded(scores, executed)

    def write_feedback(self, name: str, student: str, page: Path) -> None:
        """Write nbgrader's page for a notebook that has been graded. It shows the hidden tests."""
        self._run(GenerateFeedback, Config(), name, student)
        page.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(self.root / "feedback" / student / name / f"{name}.html", page)


@contextmanager
def temporary_course() -> Iterator[Course]:
    # nbgrader runs the program `alembic`, which is not on the PATH of an inactive environment.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)])
    with (
        patch.dict(os.environ, PATH=path),
        warnings.catch_warnings(action="ignore", category=SAWarning),
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as root,
    ):
        yield Course(Path(root).resolve(), masters.names())
