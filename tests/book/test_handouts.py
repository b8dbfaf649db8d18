import io
import json
import re
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path

import jupytext
import nbclient
import nbformat
import pytest

from book import handouts

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
SOURCES = handouts.sources()
FIRST_HANDOUTS = """calibration choosing cornish_fisher ecm first_interval functionals guide
mean_preserving mean_tilted other_routes own_study posterior sharp shortest_path validation"""
RELEASED = {
    "803466e": FIRST_HANDOUTS.split(),
    "68f2032": [*FIRST_HANDOUTS.split(), "bands", "large_samples", "peel", "small_samples"],
}


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.stem)
def test_handouts_are_plain_and_keep_no_solution(source):
    text, cells = source.read_text("utf-8"), handouts.handout(source).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert not re.search(r"```\{|\{\w+(:\w+)?\}`|^(> )?:\w+:|\$\$ \(", prose, re.M)
    assert not any(line.count("$") % 2 or line == "> $$" for line in re.findall("(?m)^>.*", prose))
    assert (
        sum(not cell.source for cell in cells)
        == text.count("{exercise}")
        == prose.count("**Exercise")
    )
    assert prose.count("<summary>Hint") == text.count("{hint}")
    solutions = "".join(re.findall(r"\{solution-start\}.*?\{solution-end\}", text, re.S))
    code = [
        c.source
        for c in jupytext.read(source).cells
        if c.cell_type == "code" and c.source in solutions
    ]
    assert not set(code) & {cell.source for cell in cells}


def test_handouts_use_the_books_numbers(require):
    pages = list(ROOT.glob("_build/html/notebooks/*.html"))
    require(pages, "the book is not built: run `make book`")
    html = "".join(page.read_text("utf-8") for page in pages)
    shown = re.findall(r'class="(?:eqno|caption-number)">([^<]*\d\.\d[^<]*)', html)
    assert sorted(handouts.numbers().values()) == sorted(number.strip() for number in shown)
    for label, number in handouts.numbers().items():
        start = re.search(f'id="(equation-)?{label}"' if "(" in number else f'id="{label}"', html)
        assert (
            re.search(r'"(?:eqno|caption-number)">([^<]+)', html[start.end() :])[1].strip()
            == number
        )


def test_a_handout_runs_away_from_the_book(tmp_path):
    notebook = handouts.handout(ROOT / "notebooks/first_interval.py")
    nbclient.execute(notebook, cwd=str(tmp_path))
    text = json.dumps(notebook)
    assert "Check passed" in text and "<figcaption>" in text and "{figure}" not in text
    assert not list(tmp_path.iterdir())


@pytest.fixture(scope="module")
def handouts_of(tmp_path_factory, require):
    """From a released commit to the folder of handouts that its own script writes."""

    @cache
    def handouts_of(commit):
        archive = subprocess.run(
            ["git", "archive", "--format=zip", commit], cwd=ROOT, capture_output=True
        )
        require(archive.returncode == 0, f"the history lacks the released commit {commit}")
        folder = tmp_path_factory.mktemp("release")
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
        subprocess.run([sys.executable, folder / "book/handouts.py"], check=True)
        return folder / "_build/handouts"

    return handouts_of


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("commit", "name"), [(commit, name) for commit in RELEASED for name in RELEASED[commit]]
)
def test_a_released_handout_still_runs(commit, name, handouts_of, run_cells):
    cells = nbformat.read(handouts_of(commit) / f"{name}.ipynb", 4).cells
    assert run_cells(cell for cell in cells if cell.cell_type == "code")
