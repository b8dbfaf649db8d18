"""Find Chrome, or a browser built on it, and print pages with it."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

SETTING = "MTILIB_BROWSER"
ON_THE_PATH = ("chromium", "chromium-browser", "google-chrome", "microsoft-edge", "chrome")
# The installers for macOS and Windows put nothing on the PATH.
MACOS_APPLICATIONS = ("Google Chrome", "Chromium", "Microsoft Edge")
WINDOWS_FOLDERS = ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
WINDOWS_PROGRAMS = (
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
)
# Printing needs no network, so the browser is told not to reach for one.
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
PATIENCE_MS = 180_000


def _usual_places() -> Iterator[Path]:
    for name in ON_THE_PATH:
        if found := shutil.which(name):
            yield Path(found)
    for folder in (Path("/Applications"), Path.home() / "Applications"):
        for name in MACOS_APPLICATIONS:
            yield folder / f"{name}.app" / "Contents" / "MacOS" / name
    for program in WINDOWS_PROGRAMS:
        for variable in WINDOWS_FOLDERS:
            if variable in os.environ:
                yield Path(os.environ[variable], program)


def find_browser() -> Path | None:
    """The program that ``MTILIB_BROWSER`` names, or else the first that is in a usual place."""
    chosen = os.environ.get(SETTING)
    candidates = [Path(shutil.which(chosen) or chosen)] if chosen else _usual_places()
    return next((path for path in candidates if path.is_file()), None)


def require_browser() -> Path:
    """The browser's program. Without one, stop and say what to do."""
    if found := find_browser():
        return found
    if chosen := os.environ.get(SETTING):
        sys.exit(f"{SETTING} is {chosen!r}, which is not a program. Correct it, or unset it.")
    sys.exit(
        "The PDFs are printed by Chrome, Chromium or Edge, and none of them was found. Install "
        f"one, or set {SETTING} to the path of its program. `make book` needs no browser."
    )


@contextmanager
def printer() -> Iterator[Page]:
    """A browser tab that lays pages out for paper."""
    program = require_browser()
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=program, args=OFFLINE).new_page()
        tab.set_default_timeout(PATIENCE_MS)
        tab.emulate_media(media="print")
        yield tab


def load(tab: Page, file: Path) -> None:
    """Open a file, and wait for its formulas and fonts. A broken formula stops the build."""
    tab.goto(file.resolve().as_uri())
    tab.evaluate("async () => { await window.MathJax?.startup.promise }")
    tab.evaluate("async () => { await document.fonts.ready }")
    if broken := tab.locator("mjx-container mjx-merror").all_text_contents():
        sys.exit(f"A formula in {file.name} cannot be typeset: {broken[0]}")


def print_to(tab: Page, target: Path, *, outline: bool = False) -> None:
    """Print the open page, on the paper that its own style sheet asks for."""
    tab.pdf(
        path=target,
        prefer_css_page_size=True,
        print_background=True,
        outline=outline,
        tagged=outline,
    )


if __name__ == "__main__":
    print(f"the PDFs will be printed by {require_browser()}")
