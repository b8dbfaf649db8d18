import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import jupytext
import nbformat
import pytest
from jupytext.combine import combine_inputs_with_outputs

from book import build

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
SOURCES = sorted((ROOT / "notebooks").glob("*.py"))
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
    shutil.copy(ROOT / "notebooks/jupytext.toml", project / "notebooks")
    assert "tiny: ran" in run(project)[1] and "answer 42" in page.read_text("utf-8")
    assert "0 notebook(s) to run" in run(project)[1]
    (project / "mtilib/core.py").write_text("changed = True")
    assert "tiny: ran" in run(project)[1]
    assert run(project, "tiny", "-p", "n", "4")[0] == 0 and "answer 21" in page.read_text("utf-8")
    assert "n = 4" in re.sub("<.*?>", "", page.read_text("utf-8"))
    subprocess.run([sys.executable, "-m", "jupytext", "--sync", source], check=True)
    assert "n = 2" in source.read_text() and "n = 4" not in source.read_text()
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


def as_jupyterlab_opens(path):
    """The code and the printed text. A paired notebook takes its code from its source."""
    notebook = nbformat.read(path, 4)
    if path.with_suffix(".py").exists():
        source = jupytext.read(path.with_suffix(".py"))
        notebook = combine_inputs_with_outputs(source, notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    printed = "".join(output.text for cell in cells for output in cell.outputs)
    return [cell.source for cell in cells[:-1]], printed.strip()


def test_outputs_are_never_shown_under_other_parameters(project):
    shutil.copy(ROOT / "notebooks/jupytext.toml", project / "notebooks")
    paired, copy = project / "notebooks/tiny.ipynb", project / "_build/executed/tiny.ipynb"
    source = paired.with_suffix(".py").read_text()
    assert run(project, "tiny", "-p", "n", "3")[0] == 0 and not paired.exists()
    run(project)
    assert str(copy) in run(project, "tiny", "-p", "n", "4")[1]
    page = re.sub("<.*?>", "", (project / "_build/html/notebooks/tiny.html").read_text("utf-8"))
    assert "n = 4" in page and "answer 21" in page and "n = 2" not in page
    assert as_jupyterlab_opens(copy) == (["n = 4"], "answer 21")
    assert as_jupyterlab_opens(paired) == (["n = 2"], "answer 42")
    paired.touch()  # so that the sync goes from the notebook to its source
    subprocess.run([sys.executable, "-m", "jupytext", "--sync", paired], check=True)
    assert paired.with_suffix(".py").read_text() == source


def test_the_plain_commands_of_the_book_work(project):
    shutil.copy(ROOT / "notebooks/jupytext.toml", project / "notebooks")
    text = (ROOT / "book/rerun.md").read_text("utf-8").replace("calibration", "tiny")
    for command in re.findall(r"```console\n((?:jupytext|papermill) .*)", text.replace("200", "4")):
        subprocess.run([sys.executable, "-m", *command.split()], cwd=project, check=True)
    code, printed = as_jupyterlab_opens(project / "tiny-4.ipynb")
    assert "n = 4" in code[-1] and printed == "answer 21"
    assert as_jupyterlab_opens(project / "notebooks/tiny.ipynb") == (["n = 2"], "")


def test_a_failure_is_short_and_gives_its_place_and_remedy(project):
    source = project / "notebooks/tiny.py"
    line = source.read_text().splitlines().index('print("answer", 84 // n)') + 1
    with source.open("a") as stream:
        stream.write("from mtilib._chapter import setup\nsetup({'n': (0, 5)}, n=n)\n")
    failed, refused = (run(project, "tiny", "-p", "n", value)[1] for value in ("0", "6"))
    assert f"starts at line {line}," in failed and "Try other values" in failed
    assert len(failed.splitlines()) == 4
    assert refused.splitlines()[1:] == [
        "notebooks/tiny.py failed: This page is written for n from 0 to 5, not for 6. "
        "Choose a value in that range."
    ]


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("values", "size"),
    [({"n": 20}, 46), ({"n": 20, "content": 0.99, "confidence": 0.999}, 920)],
    ids=["usual", "extreme"],
)
def test_calibration_goes_on_when_the_sample_is_too_small(values, size, run_cells):
    cells = build.with_parameters("calibration", values).cells
    said = run_cells(cell for cell in cells if cell.cell_type == "code")
    assert f"this page uses n = {size}" in said and f"must keep {size} of {size}" in said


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


def test_a_stale_chapter_is_not_rendered_and_a_deleted_exhibit_is_made_again(project):
    tiny = (project / "notebooks/tiny.py").read_text()
    exhibit = "from mtilib._chapter.records import output\noutput('paper', 'a.csv').touch()\n"
    (project / "notebooks/other.py").write_text(tiny + exhibit)
    assert run(project, "tiny")[0] == 0 and not (project / "_build/html").exists()
    assert "rendering" in run(project, "other", "-p", "n", "3")[1]
    assert "rendering" in run(project, "tiny")[1]
    (project / "_build/paper/a.csv").unlink()
    assert "1 notebook(s) to run" in run(project)[1] and (project / "_build/paper/a.csv").exists()
    (project / "notebooks/other.py").write_text(tiny)
    printed = run(project, "tiny")[1]
    assert "Out of date: other" in printed and "rendering" not in printed
    assert run(project)[0] == 0 and not (project / "_build/paper/a.csv").exists()


def test_a_slow_first_font_cache_does_not_fail_the_build(project, monkeypatch):
    monkeypatch.setenv("MPLCONFIGDIR", str(project / "fresh"))
    impatient = "import threading\nTimer = threading.Timer\n"
    impatient += "threading.Timer = lambda _, act: Timer(0, act)\nimport matplotlib.font_manager\n"
    with (project / "notebooks/tiny.py").open("a") as stream:
        stream.write(impatient)
    assert "tiny: ran" in run(project)[1]
