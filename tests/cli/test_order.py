"""What the commands say about the order of the rows."""

import json

import numpy as np
import pytest

UNTESTED = "Independence was not tested"
COMMANDS = [
    "interval f.csv --column y --content 0.5",
    "share f.csv --column y --upper 3",
    "band f.csv --x x --column y --content 0.5",
]


@pytest.fixture
def write(tmp_path, rng):
    def write(y):
        rows = [f"g{i // 50},{rng.random():.4f},{value:.4f}" for i, value in enumerate(y)]
        (tmp_path / "f.csv").write_text("\n".join(["lot,x,y", *rows]))

    return write


@pytest.mark.parametrize("command", COMMANDS)
def test_one_line_says_that_a_sorted_file_was_not_tested(command, run, write, rng):
    y = rng.gamma(2, size=200)
    write(y)
    assert UNTESTED not in run(command)[2]
    write(np.sort(y))
    status, out, notes = run(f"{command} --json")
    (line,) = [line for line in notes.splitlines() if UNTESTED in line]
    assert status == 0 and "sorted" in line and json.loads(out)["warnings"] == []


def test_a_band_speaks_of_its_residuals(run, write, rng):
    write(np.linspace(0, 3, 200) + rng.normal(size=200))
    (doubt,) = json.loads(run(f"{COMMANDS[2]} --json")[1])["warnings"]
    assert doubt.startswith("The residuals about the band drift up")


def test_many_groups_share_that_line(run, write, rng):
    y = rng.gamma(2, size=(4, 50))
    y[1:].sort(axis=1)
    write(y.ravel())
    notes = run(f"{COMMANDS[0]} --by lot")[2]
    assert notes.count(UNTESTED) == 1 and "in 2 more" in notes and "g1: " in notes


def test_too_few_values_and_a_frequency_table(run, write, tmp_path):
    write([3, 1, 4, 1, 5, 9, 2, 6])
    assert UNTESTED in run(COMMANDS[1])[2]
    (tmp_path / "t.csv").write_text("y,times\n1,50\n3,40\n2,30\n")
    assert "frequency table" in run("interval t.csv --column y --counts times")[2]


@pytest.mark.parametrize("flags", ["interval --content 0.9", "share --upper 100"])
def test_spikes_that_decay_are_flagged(flags, run, data):
    status, out, notes = run(f"{flags} {data}/cases/spikes-a.csv --column discharge --json")
    assert status == 0 and UNTESTED not in notes
    assert "resemble their neighbours" in json.loads(out)["warnings"][0]
