"""Find the submissions in a folder, and say whose each one is."""

import json
import re
import unicodedata
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

CLUTTER = {"__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini"}
ASSIGNMENT = re.compile(r"[-_ ]*assignment[-_ ]?\d(?!\d)", re.IGNORECASE)


class Submission(NamedTuple):
    student: str
    path: Path


class Cell(NamedTuple):
    is_code: bool
    source: str
    id: str


class Unmarkable(Exception):
    """Its message is the remark for the submission's row."""


def _is_notebook(path: Path) -> bool:
    # A browser may have saved it as .ipynb.json or .ipynb.txt.
    return path.is_file() and re.search(r"\.ipynb(\.json|\.txt)?$", path.name.lower()) is not None


def _is_work(path: Path) -> bool:
    """A notebook, or a file that may have been handed in instead of one."""
    named = ASSIGNMENT.search(path.name) is not None or path.suffix.lower() == ".zip"
    return _is_notebook(path) or (named and path.is_file())


def _student(relative: Path) -> str:
    """The first name in the path that says more than which assignment it is."""
    *folders, file = relative.parts
    stem = re.sub(r"(\.ipynb)?\.\w+$", "", file, flags=re.IGNORECASE)
    names = [ASSIGNMENT.sub("", name) for name in (*folders, stem)]
    name = next((name for name in names if name.strip("-_ ")), stem)
    return unicodedata.normalize("NFC", name.strip("_ "))


def find(folder: Path, leave_out: Collection[Path]) -> list[Submission]:
    """Each piece of work, and one entry for each student who handed in none."""
    work, others = [], {}
    for path in sorted(folder.rglob("*")):
        relative = path.relative_to(folder)
        if any(name.startswith(".") or name in CLUTTER for name in relative.parts):
            continue
        if any(path.resolve().is_relative_to(ours) for ours in leave_out):
            continue
        if _is_work(path):
            work.append(Submission(_student(relative), path))
        elif path.is_file():
            others[_student(relative)] = path
        elif not ASSIGNMENT.fullmatch(path.name):
            # A folder's name has no extension to lose, so ask about a file inside it.
            others.setdefault(_student(relative / "file"), path)
    for submission in work:
        others.pop(submission.student, None)
    if not any(_is_notebook(submission.path) for submission in work):
        return []
    return sorted([*work, *(Submission(*other) for other in others.items())])


def _cell(stored: dict) -> Cell:
    source = "".join(stored["source"]).replace("\r\n", "\n").strip("\n")
    grading = stored.get("metadata", {}).get("nbgrader", {})
    return Cell(
        stored["cell_type"] == "code",
        source.encode("utf-8", "replace").decode(),
        str(grading.get("grade_id") or stored.get("id")),
    )


def read(path: Path) -> list[Cell]:
    """The text of a notebook's cells. Its outputs, tags and kernel are left behind."""
    if path.is_dir():
        raise Unmarkable("no notebook in this folder")
    if not _is_notebook(path):
        raise Unmarkable("not a notebook: ask for the .ipynb file, or unpack the archive")
    try:
        return [_cell(stored) for stored in json.loads(path.read_bytes())["cells"]]
    except OSError as error:
        raise Unmarkable(f"could not be opened: {error.strerror}") from error
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise Unmarkable("not a notebook: the file is damaged, so ask for it again") from error
