"""What every page promises: its code is there, its open cells run, and other values are safe."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import jupytext
import nbformat
import pandas as pd
import pytest

from book import build
from mtilib._chapter import check, guard, percent, setup, share
from mtilib._chapter.page import table_html

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
NAMES = build.notebook_names()
TEXT = {name: (build.NOTEBOOKS / f"{name}.py").read_text("utf-8") for name in NAMES}
CHAPTERS = [name for name in NAMES if "## Exercises" in TEXT[name]]
TEACHING = [name for name in CHAPTERS if name != "audit"]
# Far from the defaults. Each run comes with words that its page must, and must not, then contain.
DISTANT = [
    ("first_interval", {"content": 0.955, "confidence": 0.8}, "hold 95.5% of", "hold 96%"),
    ("first_interval", {"content": 0.5, "confidence": 0.999}, "With 99.9% conf", "With 100%"),
    ("calibration", {"n": 50}, "There is one window", "moves the content to the left"),
    ("calibration", {"n": 1500, "content": 0.5, "confidence": 0.999}, "of 99.9%", "of 100%"),
    ("functionals", {"content": 0.5}, "bridges the valley, and is 7.43 wide", None),
    ("functionals", {"content": 0.99}, None, None),
    ("mean_preserving", {"content": 0.3}, "a miss costs 0.429 times", None),
    ("mean_tilted", {"content": 0.3}, None, None),
    ("cornish_fisher", {"content": 0.99}, "no window has the guessed tilt", None),
    ("ecm", {"content": 0.3, "tilt": 10.0}, None, None),
    ("posterior", {"content": 0.5, "tilt": 10.0}, None, None),
    ("shortest_path", {"content": 0.3}, None, None),
    ("other_routes", {"content": 0.5, "confidence": 0.99}, None, None),
    ("validation", {"replications": 200, "seed": 7}, None, None),
    ("real_data", {"samples": 40}, "we draw 40 samples", None),
    ("sharp", {"replications": 200}, None, None),
    ("peel", {"replications": 200}, None, None),
    ("bands", {"content": 0.8, "replications": 30}, "at least 80% of", None),
    ("small_samples", {"n": 5}, "from 5 values", None),
    ("small_samples", {"n": 40}, None, None),
    ("batches", {"trials": 150}, "of the 150 surveys", None),
    ("large_samples", {"content": 0.5, "confidence": 0.8}, "the 80% that was asked", None),
]


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def is_open(cell):
    return not {"hide-input", "remove-input"} & set(cell.metadata.get("tags", []))


@pytest.mark.parametrize("name", NAMES)
def test_code_is_folded_and_never_removed(name):
    cells = code_cells(build.with_parameters(name, {}))
    assert cells[0].metadata.tags == ["parameters"] and "import " in cells[0].source
    for cell in cells:
        if any(tag.startswith("remove-") for tag in cell.metadata.get("tags", [])):
            assert ast.unparse(ast.parse(cell.source).body[-1]).startswith(
                ("explorer(", "peeling_game(")
            )
        if is_open(cell):
            assert not re.search(r"\._[a-z]|import _", cell.source), "a private name"


@pytest.mark.parametrize("name", NAMES)
def test_open_cells_run_alone_and_print_what_the_page_shows(name, run_cells, require):
    cells = code_cells(jupytext.read(build.NOTEBOOKS / f"{name}.py"))
    printed = run_cells(filter(is_open, cells))
    require(build.is_current(name), "the book is not up to date: run `make book`")
    built = code_cells(nbformat.read(build.NOTEBOOKS / f"{name}.ipynb", 4))
    outputs = [output for cell in filter(is_open, built) for output in cell.outputs]
    assert printed == "".join(output.text for output in outputs)


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("name", "values", "present", "absent"), DISTANT, ids=lambda x: str(x)[:20]
)
def test_a_chapter_holds_at_distant_parameters(name, values, present, absent, run_cells):
    said = " ".join(run_cells(code_cells(build.with_parameters(name, values))).split())
    assert "Check passed" in said and not re.search(r"\bnan\b", said)
    assert present is None or present in said
    assert absent is None or absent not in said


@pytest.mark.parametrize("name", NAMES)
def test_each_range_stands_beside_its_parameter(name):
    cells = code_cells(jupytext.read(build.NOTEBOOKS / f"{name}.py"))
    calls = (node for cell in cells for node in ast.walk(ast.parse(cell.source)))
    enforced = {}
    for call in calls:
        if isinstance(call, ast.Call) and ast.unparse(call.func) == "setup" and call.args:
            enforced = ast.literal_eval(call.args[0])
    stated = re.findall(r"(?m)^(\w+) = \S+  # .*from (\S+) to ([\d.,-]*\d)", cells[0].source)
    shown = {key: tuple(float(x.replace(",", "")) for x in ends) for key, *ends in stated}
    assert shown == enforced and shown.keys() == build.parameters_of(name).keys()


def test_every_parameter_has_a_distant_value():
    tried = {(name, key) for name, values, *_ in DISTANT for key in values}
    assert tried == {(name, key) for name in NAMES for key in build.parameters_of(name)}


@pytest.mark.parametrize("value", [0.49, 0.991, float("nan")])
def test_a_value_out_of_range_is_refused(value):
    with pytest.raises(ValueError, match="written for content from 0.5 to 0.99"):
        setup({"content": (0.5, 0.99)}, content=value)


def test_shares_are_not_rounded_into_other_claims():
    assert [percent(0.999), percent(0.975)] == ["99.9%", "97.5%"]
    assert [share(0.99996), share(0.996, 0), share(1.0)] == ["99.996%", "99.6%", "100.0%"]
    tiny = pd.DataFrame({"change": [-1e-5]}, dtype="float32")
    assert "<td>0.0%</td>" in table_html(tiny, ".1%")
    assert "99.96%" in table_html(pd.DataFrame({"rate": [0.9996]}), ".1%")


@pytest.mark.parametrize("error", [0.2, -0.2, float("nan")])
def test_a_check_can_fail(error, tmp_path, monkeypatch):
    monkeypatch.setenv("MTILIB_BUILD", str(tmp_path))
    monkeypatch.setenv("MTILIB_CHAPTER", "one")
    with pytest.raises(AssertionError, match="a claim"):
        check("a claim", {"fine": 0, "not": [0, error]}, 0.1, "a reason", paper="Table 9")
    assert '"paper": "Table 9"' in (tmp_path / "records/one.jsonl").read_text()


def test_a_guard_can_fail():
    guard([True, True], "all is well")
    with pytest.raises(AssertionError, match="says that all is well"):
        guard([True, False], "all is well")


@pytest.mark.parametrize("name", CHAPTERS)
def test_chapters_have_the_teaching_frame(name):
    text = TEXT[name]
    assert all(part in text for part in ("**You will learn**", "**It assumes**", "## Summary"))
    assert re.search(r"^# \*(In|Not in) the paper", text, re.M)
    if name in TEACHING:
        exercises = re.findall(r"\{exercise\}.*?```", text, re.S)
        assert 4 <= len(exercises) <= 6 and any("# 3. " in each for each in exercises)
        assert "{prf:algorithm}" in text


def test_the_map_places_every_part_of_the_paper():
    rows = re.findall(
        r"^\| (\w+ [\d.]+) \|.*\| (.+) \|$", (ROOT / "book/paper.md").read_text(), re.M
    )
    counts = {"Section": 8, "Proposition": 2, "Theorem": 2, "Corollary": 1, "Table": 3, "Figure": 5}
    parts = {f"{kind} {i + 1}" for kind, count in counts.items() for i in range(count)}
    assert parts <= {part for part, place in rows if re.search(r"\]\(|\}`|href", place)}


def test_the_readmes_example_gives_its_output():
    code, output = re.search(
        r"```python\n(.*?)```\s+```text\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S
    ).groups()
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout.split() == output.split()


def test_the_cases_of_a_check_may_have_different_quantities():
    check("it holds", {"a": {"p": 0.0}, "b": {"q": 0.0}}, 1e-9, "rounding")
    with pytest.raises(AssertionError, match="it holds"):
        check("it holds", {"a": {"p": 0.0}, "b": {"q": 1.0}}, 1e-9, "rounding")
