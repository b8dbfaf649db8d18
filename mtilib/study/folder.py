"""Whether a run may use a folder.

A folder with a manifest belongs to that study. It can be resumed with the same design, by one run
at a time. Whatever else lies in it does not matter, since a study reads and writes only its own
file names. A folder without a manifest must be empty, so that a new study overwrites nothing.
"""

import os
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from mtilib._warnings import ReproducibilityWarning, warn
from mtilib.study.description import Description, differing_parts, edition_of_auto
from mtilib.study.store import MANIFEST, FolderStore, current_versions, write_manifest

# Earlier releases lock this same file in the same way, so their runs and ours exclude each other.
_LOCK = ".mtilib.lock"
# The starts of the names that file managers, Jupyter and Office leave in a folder that looks empty.
_HIDDEN = (".", "~$", "desktop.ini", "thumbs.db", "icon\r")


def prepare_folder(folder: Path) -> None:
    """Make the folder if need be. Refuse one that holds a user's files and no study."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Choose a new or empty folder for the study.")
    folder.mkdir(parents=True, exist_ok=True)
    visible = [name for name in os.listdir(folder) if not name.lower().startswith(_HIDDEN)]
    if visible and MANIFEST not in visible:
        raise ValueError(
            f"{folder} is not a study folder. It holds other files, such as {min(visible)}, and "
            "was left untouched. Move them, or choose a new or empty folder."
        )


class FolderLock:
    """Keeps other runs out of a folder. It is the system's lock, so it ends with its process."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        # A "soft" lock is a file's mere existence, which could outlive a run that was killed.
        self.lock = FileLock(folder.absolute() / _LOCK, fallback_to_soft=False)

    def __enter__(self) -> None:
        try:
            self.lock.acquire(blocking=False)
        except Timeout:
            raise ValueError(
                f"Another run is using {self.folder}. Wait for it to end, stop it, or choose "
                "another folder."
            ) from None
        except OSError as error:
            if error.filename is not None:  # the file could not even be opened
                raise
            warn(
                f"The file system of {self.folder} has no locks. Start no second run on this "
                "folder.",
                ReproducibilityWarning,
            )

    def __exit__(self, *_: object) -> None:
        # We remove the file while we still hold it. A run that has just opened it will then find,
        # through filelock, that it is gone. Windows refuses, and there filelock removes it itself.
        with suppress(OSError):
            os.unlink(self.lock.lock_file)
        self.lock.release()


def another_design(folder: Path, difference: str) -> ValueError:
    return ValueError(
        f"{folder} holds a study with another design (differing in {difference}), and was left "
        "untouched. Repeat the original call, or choose a new folder."
    )


def open_store(folder: Path, design: Description) -> FolderStore:
    """The store of this design, new or begun, in a folder that is prepared and locked."""
    if MANIFEST not in os.listdir(folder):
        write_manifest(folder, design)
    store = FolderStore(folder)
    editions = edition_of_auto(store.design), edition_of_auto(design)
    if None not in editions and editions[0] != editions[1]:
        raise ValueError(
            f"{folder} holds a study of auto by mtilib {store.versions.get('mtilib')}, whose "
            "rule was another. It cannot be continued, and was left untouched. Open its results "
            "with mtilib.study.load_study, finish it with that version, or choose a new folder."
        )
    if parts := differing_parts(store.design, design):
        raise another_design(folder, ", ".join(parts))
    if store.versions != current_versions():
        warn(
            f"{folder} was started with other package versions, listed in its {MANIFEST}. "
            "Blocks computed now may differ from those that these would have given.",
            ReproducibilityWarning,
        )
    return store
