"""What a chapter leaves behind for the build. Outside a build, nothing is written.

``book/build.py`` runs each chapter with two environment variables: ``MTILIB_BUILD``, the build's
folder, and ``MTILIB_CHAPTER``, the chapter's name. Under that folder, ``records/NAME.jsonl`` gets a
line for each record, and ``written/NAME`` lists the chapter's files, so that the build can remove
them before it runs the chapter again.
"""

import json
import os
import re
from pathlib import Path
from typing import Any


def slug(text: str) -> str:
    """A name for an anchor or a file: "Figure 4" becomes "figure-4"."""
    return re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")


def output(folder: str, name: str) -> Path | None:
    """A path under the build's folder, or None if no build is running. The build lists it."""
    if "MTILIB_BUILD" not in os.environ:
        return None
    path = Path(os.environ["MTILIB_BUILD"], folder, name)
    listing = path.parents[1] / "written" / os.environ.get("MTILIB_CHAPTER", "other")
    for file in (path, listing):
        file.parent.mkdir(parents=True, exist_ok=True)
    with listing.open("a", encoding="utf-8") as stream:
        print(f"{folder}/{name}", file=stream)
    return path


def record(kind: str, **fields: Any) -> None:
    """Add a line to this chapter's record, which the audit page reads."""
    chapter = os.environ.get("MTILIB_CHAPTER", "")
    if path := output("records", f"{chapter}.jsonl"):
        with path.open("a", encoding="utf-8") as stream:
            print(json.dumps({"kind": kind, "chapter": chapter, **fields}), file=stream)


def keep(**numbers: Any) -> None:
    """Record results, as they are to be printed, for the slides to quote."""
    record("numbers", numbers={name: str(value) for name, value in numbers.items()})


def read_records(build: Path) -> list[dict[str, Any]]:
    """The records of all the chapters that have run."""
    paths = sorted(build.glob("records/*.jsonl"))
    if not paths:
        raise FileNotFoundError("The other chapters have left no records. Run `make book` first.")
    return [json.loads(line) for path in paths for line in path.read_text("utf-8").splitlines()]
