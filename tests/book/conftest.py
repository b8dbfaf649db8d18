import os
import subprocess
import sys

import pytest

from book import build

# Outside a kernel, IPython would print only a rich output's placeholder.
SHOW_WORDS = """
import IPython.display
IPython.display.display = lambda forms, raw: print(forms.get("text/markdown") or forms["text/html"])
"""


@pytest.fixture(scope="session")
def site(require):
    folder = build.BUILD / "site"
    require(folder.exists(), "the site is not built: run `make site`")
    return folder


@pytest.fixture
def run_cells(tmp_path):
    """Run code cells in order, in a fresh interpreter and an empty folder. Return what they say."""

    def run_cells(cells):
        source = "\n".join(cell.source for cell in cells)
        done = subprocess.run(
            [sys.executable, "-c", SHOW_WORDS + "import sys; exec(sys.stdin.read())"],
            input=source,
            cwd=tmp_path,
            env=os.environ | {"MPLBACKEND": "Agg", "PYTHONUTF8": "1"},
            capture_output=True,
            encoding="utf-8",
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return run_cells
