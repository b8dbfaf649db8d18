"""Where finished blocks are kept: in memory, or in a folder that survives a kill.

A folder holds::

    study.json       the manifest: the format, the design's description, and the package versions
    blocks/NAME.npz  one array, and a stamp that says which block of which study it is
    summary.csv      for the user to read, once the study is finished

Every file is written whole or not at all, and the manifest is never written again. A block that
cannot be read counts as missing, so the next run simply computes it. Every later release must open
this format, and the folders in ``tests/data`` hold us to that.
"""

import io
import json
import os
import platform
import uuid
import zipfile
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from mtilib._validation import Floats
from mtilib._version import __version__
from mtilib.study.description import Description

FORMAT = 1
MANIFEST = "study.json"


def current_versions() -> dict[str, str]:
    packages = {name: version(name) for name in ("numpy", "scipy", "numba", "pandas")}
    return {"python": platform.python_version(), "mtilib": __version__, **packages}


class MemoryStore:
    """The blocks of a study that has no folder."""

    def __init__(
        self, design: Description, versions: dict[str, str], blocks: dict[str, Floats | None]
    ) -> None:
        self.design, self.versions, self._blocks = design, versions, blocks

    def get(self, name: str) -> Floats | None:
        return self._blocks.get(name)

    def put(self, name: str, block: Floats) -> None:
        self._blocks[name] = block


class FolderStore:
    """The blocks in a folder that already has a manifest. Opening it writes nothing."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()  # blocks are read late, perhaps after a change of directory
        try:
            manifest = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
            is_newer = manifest["format"] > FORMAT
            if not is_newer:
                self.design, self.versions = dict(manifest["design"]), dict(manifest["versions"])
        except (OSError, ValueError, KeyError, TypeError):
            raise ValueError(
                f"{folder} holds no readable {MANIFEST}, so it is not a study folder. "
                "Choose another folder."
            ) from None
        if is_newer:
            raise ValueError(f"{folder} was written by a newer mtilib. Upgrade to open it.")

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle takes the blocks with it, so that it does not depend on the folder."""
        blocks = {path.stem: self.get(path.stem) for path in self.folder.glob("blocks/*.npz")}
        return MemoryStore, (self.design, self.versions, blocks)

    def _stamp(self, name: str) -> bytes:
        """It exposes a file that was renamed, or copied in from a study with another design.

        It quotes the folder's own manifest, so it does not matter which release wrote that.
        """
        return json.dumps([name, self.design], sort_keys=True).encode()

    def get(self, name: str) -> Floats | None:
        """The block, or None if it is missing, damaged or wrongly stamped."""
        try:
            # Reading a member of a zip file to its end verifies its checksum.
            with zipfile.ZipFile(self.folder / "blocks" / f"{name}.npz") as archive:
                block = np.load(io.BytesIO(archive.read("block.npy")))
                stamp = np.load(io.BytesIO(archive.read("stamp.npy")))
            return block if stamp.item() == self._stamp(name) else None
        except (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile):
            return None

    def put(self, name: str, block: Floats) -> None:
        buffer = io.BytesIO()
        np.savez(buffer, block=block, stamp=self._stamp(name))
        (self.folder / "blocks").mkdir(exist_ok=True)
        _write_whole(self.folder, f"blocks/{name}.npz", buffer.getvalue())

    def finish(self, summary_csv: str) -> None:
        """Write the summary, and remove any half-written files that a killed run left."""
        _write_whole(self.folder, "summary.csv", summary_csv.encode())
        for leftover in self.folder.glob(".mtilib-*.tmp"):
            leftover.unlink(missing_ok=True)


Store = MemoryStore | FolderStore


def write_manifest(folder: Path, design: Description) -> None:
    manifest = {"format": FORMAT, "design": design, "versions": current_versions()}
    _write_whole(folder, MANIFEST, json.dumps(manifest, indent=1).encode())


def _write_whole(folder: Path, name: str, data: bytes) -> None:
    """Write under another name and then rename, so that no reader ever sees a part of the file."""
    unfinished = folder / f".mtilib-{uuid.uuid4().hex}.tmp"
    with unfinished.open("wb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())
    unfinished.replace(folder / name)
