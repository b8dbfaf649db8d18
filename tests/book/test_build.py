import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import jupytext
import nbclient
import numpy as np
import pytest

from book import build, handouts
from mtilib._chapter import check

ROOT = Path(__file__).parents[2]
SOURCES = sorted((ROOT / "notebooks").glob("*.py"))
CHAPTERS = [path for path in SOURCES if "## Exercises" in path.read_text("utf-8")]
TINY = """

# %% [markdown]
# # Tiny

# %% tags=["parameters"]
n = 2

# %%
print("answer", 84 // n)
"""


@pytest.fixture
def project(tmp_path):
    """The real build script, around one small notebook and a stand-in library."""
    for folder in ("book", "notebooks", "mtilib"):
        (tmp_path / folder).mkdir()
    shutil.copy(build.__file__, tmp_path / "book")
    header = SOURCES[0].read_text("utf-8").split("\n\n")[0]
    files = {
        "notebooks/tiny.py": header + TINY,
        "mtilib/core.py": "",
        "constraints.txt": "",
        "_toc.yml": "format: jb-book\nroot: notebooks/tiny\n",
        "_config.yml": "only_build_toc_files: true\nexecute: {execute_notebooks: 'off'}\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def run(project, *args):
    done = subprocess.run(
        [sys.executable, project / "book/build.py", *args], capture_output=True, text=True
    )
    return done.returncode, done.stdout + done.stderr


def test_only_what_changed_runs_again(project):
    page, source = project / "_build/html/notebooks/tiny.html", project / "notebooks/tiny.py"
    assert "tiny: ran" in run(project)[1] and "answer 42" in page.read_text("utf-8")
    assert "0 notebook(s) to run" in run(project)[1]
    (project / "mtilib/core.py").write_text("changed = True")
    assert "tiny: ran" in run(project)[1]
    assert run(project, "tiny", "-p", "n", "4")[0] == 0 and "answer 21" in page.read_text("utf-8")
    assert "n = 4" not in source.with_suffix(".ipynb").read_text() + source.read_text()
    assert "tiny: ran" in run(project)[1] and "answer 42" in page.read_text("utf-8")


@pytest.mark.parametrize(
    ("value", "status", "message"),
    [
        (("m", "1"), 2, "no parameter 'm'"),
        (("n", "many"), 2, "type int"),
        (("n", "0"), 1, "tiny.py failed: ZeroDivisionError"),
    ],
)
def test_failures_are_named(project, value, status, message):
    found, output = run(project, "tiny", "-p", *value)
    assert found == status and message in output


def test_an_edit_to_a_paired_notebook_reaches_its_source(project):
    shutil.copy(ROOT / "notebooks/jupytext.toml", project / "notebooks")
    source, paired = project / "notebooks/tiny.py", project / "notebooks/tiny.ipynb"
    before = source.read_text()
    sync = [sys.executable, "-m", "jupytext", "--sync", "notebooks/tiny.py"]
    subprocess.run(sync, cwd=project, check=True)
    paired.write_text(paired.read_text().replace("84", "96"))
    os.utime(source, (0, 0))
    subprocess.run(sync, cwd=project, check=True)
    assert source.read_text() == before.replace("84", "96")


def test_a_page_warning_fails_every_time(project):
    with (project / "notebooks/tiny.py").open("a") as stream:
        stream.write("\n# %% [markdown]\n# [a link](nowhere.md)\n")
    for _ in range(2):
        status, output = run(project)
        assert status == 1 and "nowhere" in output


@pytest.mark.parametrize("error", [0.2, -0.2, np.nan])
def test_a_check_can_fail(error, tmp_path, monkeypatch):
    monkeypatch.setenv("MTILIB_BUILD", str(tmp_path))
    monkeypatch.setenv("MTILIB_CHAPTER", "one")
    with pytest.raises(AssertionError, match="a claim"):
        check("a claim", {"fine": 0, "not": [0, error]}, 0.1, "a reason", paper="Table 9")
    assert json.loads((tmp_path / "records/one.jsonl").read_text())["paper"] == "Table 9"


@pytest.mark.parametrize("source", CHAPTERS, ids=lambda path: path.stem)
def test_chapters_have_the_teaching_frame(source):
    text = source.read_text("utf-8")
    assert all(part in text for part in ("**You will learn**", "**It assumes**", "## Summary"))
    assert re.findall(r"\{exercise\} (On paper|In code|Break it)", text) == [
        "On paper",
        "In code",
        "Break it",
    ]


@pytest.mark.parametrize(
    "source", [p for p in SOURCES if p.stem not in handouts.BOOK_ONLY], ids=lambda path: path.stem
)
def test_handouts_are_plain_and_keep_no_solution(source):
    text, cells = source.read_text("utf-8"), handouts.handout(source).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert not re.search(r"```\{|\{\w+(:\w+)?\}`|^(> )?:\w+:", prose, re.M)
    assert not any(line.count("$") % 2 or line == "> $$" for line in re.findall("(?m)^>.*", prose))
    assert (
        sum(not cell.source for cell in cells)
        == text.count("{exercise}")
        == prose.count("**Exercise")
    )
    solutions = "".join(re.findall(r"\{solution-start\}.*?\{solution-end\}", text, re.S))
    code = [
        c.source
        for c in jupytext.read(source).cells
        if c.cell_type == "code" and c.source in solutions
    ]
    assert not set(code) & {cell.source for cell in cells}


def test_a_handout_runs_away_from_the_book(tmp_path):
    notebook = handouts.handout(ROOT / "notebooks/first_interval.py")
    nbclient.execute(notebook, cwd=str(tmp_path))
    assert "Check passed" in json.dumps(notebook) and not list(tmp_path.iterdir())


def test_the_readmes_example_gives_its_output():
    code, output = re.search(
        r"```python\n(.*?)```\s+```text\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S
    ).groups()
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout.split() == output.split()
