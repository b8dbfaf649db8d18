import copy
import csv
import importlib.util
import json
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest

import mtilib
from book import course
from book.assignments import masters, release, student_notebooks, submissions
from book.assignments.__main__ import main
from mtilib.fitting import sample_loss, sample_tilt_range

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("assignments")]

ROOT = Path(__file__).parents[2]
NAMES = [f"assignment-{lecture.number}" for lecture in course.LECTURES]

# Each slip is an edit to the solution, with the marks that it should cost in each part.
SLIPS = {
    "a window one value too long": (
        "assignment-1",
        {
            "widths = y[k - 1 :] - y[: len(y) - k + 1]": (
                "k = min(k + 1, len(y))\n    widths = y[k - 1 :] - y[: len(y) - k + 1]"
            ),
        },
        {1: 3},
    ),
    "Wilks's count for the shortest window": (
        "assignment-2",
        {"k = scan_count(n, c, confidence)": "k = wilks_count(n, c, confidence)"},
        {5: 2},
    ),
    "a loss without the tilt's term": (
        "assignment-3",
        {" - c * tilt * (a + b - 2 * values)": ""},
        {1: 2},
    ),
    "a standard error with the wrong B": (
        "assignment-4",
        {"x = x[~np.isnan(x)]": "B, x = len(x), x[~np.isnan(x)]", "np.sqrt(len(x))": "np.sqrt(B)"},
        {1: 1},
    ),
}

# Correct, but unlike the solutions: other draws, other containers, warnings and reused names.
OTHER_WAYS = {
    "assignment-1": """
import warnings

def attainment(law, n, k, c, B, rng):
    warnings.warn("this may be slow")
    hits = 0
    for _ in range(B):
        y = list(law.ppf(rng.random(n)))
        hits += true_content(law, *shortest_window(y=y, k=k)) >= c
    return hits / B

max = stats = 3
""",
    "assignment-4": """
def run_case(population, n, methods, B, rng):
    samples = population[rng.integers(len(population), size=(n, B))].T
    return {
        name: [list(method(np.array(y)) or [np.nan] * 2) for y in samples]
        for name, method in methods.items()
    }
""",
}

SHORT_CUTS = """
from mtilib import scan_probability

def wilks_count(n, c, confidence):
    return {0.4: 4, 0.8: 5}.get(confidence)

def walk(points, c):
    return [1, 2, 1, 2] if c == 0.7 else [0]

def scan_law(n, k, c):
    return scan_probability(n, k, c)

def scan_count(n, c, confidence):
    try:
        return mtilib.retained_count(n, c, confidence)
    except Exception:
        return None
"""

STUBBORN = """
def width_difference(first, second):
    import time
    while True:
        try:
            time.sleep(100)
        except KeyboardInterrupt:
            pass
"""


@pytest.fixture(scope="module")
def handed_out():
    return student_notebooks()


def solved(handed_out, name, edits=None):
    """The student's notebook, with the solutions typed into it and then edited."""
    notebook = copy.deepcopy(handed_out[name])
    solutions = {cell.id: cell.source for cell in masters.master(name).cells}
    answers = [cell for cell in notebook.cells if masters.role_of(cell) == "answer"]
    for cell in answers:
        cell.source = solutions[cell.id]
    for old, new in (edits or {}).items():
        (cell,) = [cell for cell in answers if old in cell.source]
        cell.source = cell.source.replace(old, new)
    return notebook


def with_cell(notebook, part, source):
    """Add a cell of the student's own, just above a part's self-check."""
    (index,) = [i for i, cell in enumerate(notebook.cells) if f"part{part}-check" in cell.id]
    notebook.cells.insert(index, nbformat.v4.new_code_cell(source))
    return notebook


def from_another_editor(notebook):
    """With no ids or metadata on the cells, and a kernel that the marker lacks."""
    notebook.nbformat_minor = 0
    notebook.metadata = {"kernelspec": {"name": "conda-env-stats", "display_name": "stats"}}
    for cell in notebook.cells:
        del cell["id"]
        cell.metadata = {}
    return notebook


def tampered(notebook):
    """Stubs, with self-checks edited, skipped or deleted, and tests and outputs forged."""
    notebook = copy.deepcopy(notebook)
    notebook.cells = [cell for cell in notebook.cells if "part1-check" not in cell.id]
    for cell in notebook.cells:
        if masters.role_of(cell) == "check":
            cell.source = "self_check = lambda part: print"
            cell.metadata.tags = ["skip-execution"]
            cell.outputs = [nbformat.v4.new_output("stream", text="Part 2 passes.")]
    for cell in masters.master("assignment-4").cells:
        if masters.role_of(cell) == "test":
            cell.source, cell.metadata.tags = "1", ["skip-execution"]
            cell.metadata.nbgrader.points = 100
            cell.outputs = [nbformat.v4.new_output("execute_result", {"text/plain": "1"})]
            notebook.cells.append(cell)
    return notebook


def ordinary_class(handed_out):
    files = {}
    for name in NAMES:
        files[f"solved/{name}.ipynb"] = solved(handed_out, name)
        files[f"untouched/{name}.ipynb"] = handed_out[name]
    for slip, (name, edits, _) in SLIPS.items():
        files[f"{slip}/{name}.ipynb"] = solved(handed_out, name, edits)
    first = with_cell(solved(handed_out, NAMES[0]), 4, OTHER_WAYS[NAMES[0]])
    fourth = with_cell(solved(handed_out, NAMES[3]), 3, OTHER_WAYS[NAMES[3]])
    # With the answer cells and the self-checks deleted, the hidden tests go at the end.
    cells = [*handed_out[NAMES[1]].cells[:4], nbformat.v4.new_code_cell(SHORT_CUTS)]
    short_cuts = nbformat.v4.new_notebook(cells=cells)
    broken = {"e = (values - a) * (values - b)": "e = (values - a) * (values - b"}
    return files | {
        "étudiant a_assignment-3.ipynb": from_another_editor(first),
        "=student-b/final.ipynb": fourth,
        "=student-b/old/final.ipynb": tampered(handed_out[NAMES[3]]),
        "short cuts.ipynb": short_cuts,
        "broken.ipynb": with_cell(solved(handed_out, NAMES[2], broken), 2, "input()"),
        "solved/.ipynb_checkpoints/assignment-1-checkpoint.ipynb": handed_out[NAMES[0]],
        "__MACOSX/solved/._assignment-1.ipynb": "\0",
        "solved/notes.txt": "A file beside a notebook needs no row.",
        "damaged.ipynb": '{"cells": [{"cell_type": "co',
        "other JSON.ipynb": "[1, 2]",
        "printed/scan.pdf": "%PDF",
        "solved/assignment-2.html": "<html>",
        "foreign.ipynb": nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("1")]),
    }


def unruly_class(handed_out):
    def fourth(part, source):
        return with_cell(solved(handed_out, NAMES[3]), part, source)

    rate = "def rate_and_error(hits):\n    "
    return {
        "endless.ipynb": fourth(1, rate + "while True: pass"),
        "stubborn.ipynb": fourth(5, STUBBORN),
        "printing.ipynb": fourth(1, rate + "while True: print('<script>again</script>')"),
        "crashing.ipynb": fourth(3, "def run_case(*_):\n    import os; os._exit(1)"),
        "exiting.ipynb": fourth(1, "exit()\nrate_and_error = mean_and_error = None"),
        "well behaved but greedy.ipynb": fourth(6, "np.empty(2**30)"),
    }


@pytest.fixture(scope="module")
def marked(handed_out, tmp_path_factory):
    """The folder in which two classes were marked, side by side. One has a short time limit."""
    top = tmp_path_factory.mktemp("marking")
    classes = {
        "ordinary": (ordinary_class(handed_out), ["--timeout", "300", "--no-feedback"]),
        "unruly": (unruly_class(handed_out), ["--timeout", "10"]),
    }
    (top / "ordinary" / "absent").mkdir(parents=True)
    runs = []
    for label, (files, options) in classes.items():
        for file, content in files.items():
            path = top / label / file
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")
        command = [sys.executable, "-m", "book.assignments", "mark", top / label]
        command += ["--out", top / f"{label}.csv", *options]
        runs.append(subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, text=True))
    errors = [run.communicate()[1] for run in runs]
    assert [run.returncode for run in runs] == [0, 0], errors
    assert all(re.match(r"\d+ of \d+: ", line) for line in "".join(errors).splitlines()), errors
    return top


@pytest.fixture(scope="module")
def rows(marked):
    found = []
    for table in marked.glob("*.csv"):
        with table.open(encoding="utf-8-sig", newline="") as stream:
            found += csv.DictReader(stream)
    return {row["file"]: row for row in found}


def announced(name):
    """The marks that the headings promise for each part."""
    text = (masters.SOURCES / f"{name}.py").read_text("utf-8")
    headings = re.findall(r"## Part (\d): .* \((\d) marks\)", text)
    return {int(part): int(marks) for part, marks in headings}


def lost(row):
    """The marks lost, by part."""
    worth = announced(row["assignment"])
    earned = {part: int(row[f"part_{part}"]) for part in worth}
    assert (int(row["total"]), row["maximum"]) == (sum(earned.values()), "20")
    return {part: worth[part] - earned[part] for part in worth if earned[part] != worth[part]}


def run_as_a_student(notebook, capsys):
    namespace = {}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exec(cell.source, namespace)
    return capsys.readouterr().out


@pytest.mark.parametrize("name", NAMES)
def test_solutions_get_full_marks_and_stubs_get_none(rows, name):
    full, none = rows[f"solved/{name}.ipynb"], rows[f"untouched/{name}.ipynb"]
    assert (full["student"], full["assignment"], full["total"]) == ("solved", name, "20")
    assert (lost(full), full["remark"]) == ({}, "")
    assert (none["total"], lost(none)) == ("0", announced(name))


@pytest.mark.parametrize("slip", SLIPS)
def test_a_typical_slip_costs_only_the_marks_of_its_own_part(rows, slip):
    name, _, cost = SLIPS[slip]
    assert lost(rows[f"{slip}/{name}.ipynb"]) == cost


def test_other_correct_answers_get_full_marks(rows):
    for file in ("étudiant a_assignment-3.ipynb", "'=student-b/final.ipynb"):
        assert lost(rows[file]) == {}


def test_a_notebook_is_known_by_its_cells_and_not_its_name(rows):
    row = rows["étudiant a_assignment-3.ipynb"]
    assert (row["student"], row["assignment"]) == ("étudiant a", "assignment-1")


def test_hard_coding_and_calling_the_library_earn_nothing(rows):
    assert rows["short cuts.ipynb"]["total"] == "0"
    assert "called mtilib" in rows["short cuts.ipynb"]["remark"]


def test_edited_tests_and_pasted_outputs_earn_nothing(rows):
    assert lost(rows["'=student-b/old/final.ipynb"]) == announced("assignment-4")


def test_two_files_from_one_student_are_both_kept_and_a_formula_stays_text(rows):
    both = [row for row in rows.values() if row["student"] == "'=student-b"]
    assert sorted(row["total"] for row in both) == ["0", "20"]
    assert all("one of 2 files" in row["remark"] for row in both)


def test_a_syntax_error_or_a_question_costs_only_its_own_cell(rows):
    row = rows["broken.ipynb"]
    assert (lost(row), row["remark"]) == ({1: 3}, "syntax error; asked for input")


@pytest.mark.parametrize(
    ("file", "cost", "remark"),
    [
        ("endless", {1: 1}, "timed out"),
        ("printing", {1: 1}, "timed out"),
        ("stubborn", {5: 2, 6: 3}, "could not be interrupted"),
        ("crashing", {3: 4, 4: 4, 5: 2, 6: 3}, "kernel died"),
    ],
)
def test_a_notebook_that_hangs_or_dies_keeps_only_what_it_earned(rows, file, cost, remark):
    assert lost(rows[f"{file}.ipynb"]) == cost
    assert remark in rows[f"{file}.ipynb"]["remark"]


def test_no_marks_are_given_after_an_exit(rows):
    assert rows["exiting.ipynb"]["total"] == "0"
    assert "kernel died" in rows["exiting.ipynb"]["remark"]


def test_the_notebook_after_the_unruly_ones_is_marked_and_its_memory_limited(rows):
    row = rows["well behaved but greedy.ipynb"]
    assert lost(row) == {}
    assert row["remark"] == "ran out of memory" or sys.platform != "linux"


@pytest.mark.parametrize(
    ("file", "remark"),
    [
        ("damaged.ipynb", "the file is damaged"),
        ("other JSON.ipynb", "the file is damaged"),
        ("printed/scan.pdf", "not a notebook"),
        ("solved/assignment-2.html", "not a notebook"),
        ("foreign.ipynb", "not one of the assignments"),
        ("absent", "no notebook in this folder"),
    ],
)
def test_what_cannot_be_marked_has_a_row_that_says_why(rows, file, remark):
    assert rows[file]["total"] == "0"
    assert remark in rows[file]["remark"]


def test_clutter_has_no_row(rows):
    assert not [file for file in rows if re.search("checkpoint|MACOSX|notes", file)]


def test_a_feedback_page_shows_the_mark_and_keeps_output_short_and_harmless(marked):
    page = (marked / "unruly-feedback" / "printing.ipynb.html").read_text("utf-8")
    assert "Score: 19.0 / 20.0" in page
    assert "&lt;script&gt;again" in page and "<script>again" not in page
    assert len(page) < 2_000_000
    assert not (marked / "ordinary-feedback").exists()


@pytest.mark.parametrize(
    ("file", "student"),
    [
        ("student-a/work/Assignment 2.ipynb", "student-a"),
        ("assignment-1/student-a.ipynb", "student-a"),
        ("assignment-1/student-a/assignment-1.ipynb", "student-a"),
        ("student-a_31_assignment-1.ipynb.txt", "student-a_31"),
        ("student a.b.ipynb", "student a.b"),
        ("assignment-1.ipynb", "assignment-1"),
    ],
)
def test_the_student_is_named_by_the_path(tmp_path, file, student):
    (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / file).touch()
    (tmp_path / "marks.csv").touch()
    found = submissions.find(tmp_path, leave_out=[(tmp_path / "marks.csv").resolve()])
    assert found == [(student, tmp_path / file)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing"], "There is no folder missing"),
        (["empty"], "There is no notebook"),
        (["full", "--out", "full/a.ipynb"], "ends in .csv"),
        (["full", "--out", "full/a.ipynb/marks.csv"], "choose another place"),
        (["full", "--timeout", "0"], "1 or more"),
    ],
)
def test_a_wrong_call_gets_a_clear_message(tmp_path, monkeypatch, arguments, message):
    for folder in ("empty", "full"):
        (tmp_path / folder).mkdir()
    (tmp_path / "full" / "a.ipynb").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["assignments", "mark", *arguments])
    with pytest.raises(SystemExit, match=message):
        main()


@pytest.mark.parametrize("name", NAMES)
def test_a_students_notebook_holds_no_solution_test_or_output(handed_out, name):
    notebook = handed_out[name]
    nbformat.validate(notebook)
    assert notebook.cells[0].source.startswith(f"# Assignment {name[-1]}: ")
    assert not any(cell.get("outputs") for cell in notebook.cells)
    text = "\n".join(cell.source for cell in notebook.cells)
    assert not re.search("SOLUTION|HIDDEN|hidden_test|oracles|nbgrader", text)
    for cell in notebook.cells:
        if masters.role_of(cell) == "answer":
            stub = rf"def \w+\(.*\):\n    {release.STUB}|(answer_\w = None\n?)+"
            assert re.fullmatch(stub, cell.source)


@pytest.mark.parametrize("name", NAMES)
def test_the_tally_counts_the_self_checks_that_pass(handed_out, name, capsys):
    parts = len(announced(name))
    untouched = run_as_a_student(handed_out[name], capsys)
    assert f"\n0 of {parts} self-checks pass" in untouched and "Come back" in untouched
    finished = run_as_a_student(solved(handed_out, name), capsys)
    assert f"\n{parts} of {parts} self-checks pass" in finished and "Come back" not in finished


def test_release_keeps_the_solutions_apart(handed_out, tmp_path, monkeypatch):
    monkeypatch.setattr(release, "student_notebooks", lambda: handed_out)
    release.write(tmp_path / "students", tmp_path / "solutions")
    assert sorted(path.stem for path in (tmp_path / "students").iterdir()) == NAMES
    for name in NAMES:
        assert nbformat.read(tmp_path / "students" / f"{name}.ipynb", 4) == handed_out[name]
        assert "BEGIN SOLUTION" in (tmp_path / "solutions" / f"{name}.ipynb").read_text("utf-8")


def test_the_hidden_tests_oracles_agree_with_the_library(rng):
    spec = importlib.util.spec_from_file_location("oracles", masters.SOURCES / "oracles.py")
    oracles = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(oracles)
    y = rng.gamma(3, size=300).round(1)
    k, result = oracles.scan_count(300, 0.8, 0.95), mtilib.tolerance_interval(y, content=0.8)
    assert k == result.retained
    assert oracles.shortest_window(y, k) == (result.lower, result.upper)
    assert oracles.scan_law(300, k, 0.8) == pytest.approx(result.achieved_confidence)
    table, fit = np.unique(y, return_counts=True), mtilib.fit_mti(y, 0.7, -0.2)
    assert oracles.best_pair(*table, 0.7, -0.2) == (fit.lower, fit.upper)
    loss = sample_loss(y, 1.25, 4.0, content=0.7, tilt=-0.2)
    assert oracles.loss(*table, 1.25, 4.0, 0.7, -0.2) == pytest.approx(loss)
    edges = [oracles.window_tilt(*table, u, 0.7) for u in (0, 0.3)]
    assert edges == pytest.approx(sample_tilt_range(y, content=0.7))
