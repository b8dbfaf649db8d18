"""What the commands say about the order of the rows."""

import json

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.special import ndtr

from mtilib import tolerance_interval
from mtilib.cli.doubts import LEAST_CORRELATION
from mtilib.independence import check_independence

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


def test_grouped_rows_name_their_column_and_not_their_order(run, write, rng):
    write(np.repeat([0, 3, 1, 4], 50) + rng.normal(size=200))
    (doubt,) = json.loads(run(f"{COMMANDS[0]} --json")[1])["warnings"]
    assert doubt.startswith("The rows are grouped by 'lot'") and "neighbours" not in doubt
    assert "warning" not in run(f"{COMMANDS[0]} --by lot")[2]


def series(rng, phi, shape):
    return lfilter([np.sqrt(1 - phi**2)], [1, -phi], rng.normal(size=shape))


@pytest.mark.parametrize(("phi", "warned"), [(0.05, False), (0.2, True)])
def test_a_slight_correlation_is_passed_over(phi, warned, run, tmp_path, rng):
    y = series(rng, phi, 30_000)
    assert check_independence(y).flagged
    np.savetxt(tmp_path / "f.csv", y, header="y", comments="")
    assert ("warning" in run(COMMANDS[0])[2]) == warned


@pytest.mark.slow
def test_what_is_passed_over_costs_less_than_a_point(rng):
    # The rank correlation of a Normal pair is 6 arcsin(phi / 2) / pi.
    y = series(rng, 2 * np.sin(LEAST_CORRELATION * np.pi / 6), (20_000, 500))
    bound = tolerance_interval(y[0], content=0.9, side="upper")
    held = ndtr(np.sort(y)[:, bound.ranks[1] - 1]) >= 0.9
    assert bound.achieved_confidence - 0.01 < held.mean() < bound.achieved_confidence
