import json

import numpy as np
import pytest
from scipy.signal import lfilter

from mtilib import batch_interval

LOTS = np.repeat(np.arange(80), 6)


@pytest.fixture(autouse=True)
def y(rng, tmp_path):
    y = (10 + rng.normal(size=80)[LOTS] + rng.normal(size=480)).round(2)
    rows = [f"{'AB'[lot % 2]},{lot},{value}" for lot, value in zip(LOTS, y, strict=True)]
    (tmp_path / "f.csv").write_text("\n".join(["line,$lot$,y", *rows]))
    return y


def test_the_warning_leads_to_the_flag(run, y):
    assert "give --batch '$lot$'" in run("interval f.csv --column y")[2]
    status, out, notes = run("interval f.csv --batch $lot$ --content 0.9 --seed 4 --json")
    expected = batch_interval(y, LOTS, 0.9, rng=4).to_dict()
    assert status == 0 and json.loads(out).items() >= expected.items() and "warning" not in notes


@pytest.mark.slow
@pytest.mark.parametrize("flag", ["--batch 2", "--block 6"])
def test_groups_and_a_plot(flag, run, y, tmp_path):
    command = f"interval f.csv --column y {flag} --by line --content 0.9 --side upper"
    a, _ = json.loads(run(f"{command} --json --plot out.svg")[1])
    expected = batch_interval(y[LOTS % 2 == 0], LOTS[LOTS % 2 == 0], 0.9, side="upper")
    assert (a["group"], a["n_batches"], a["upper"]) == ("A", 40, expected.upper)
    assert f"<!-- {flag[2:7]} -->" in (tmp_path / "out.svg").read_text()


def test_few_batches(run, data, tmp_path):
    command = f"interval {data}/cases/batches.csv --batch Batch --side lower --content 0.9"
    status, _, notes = run(command)
    assert status == 1 and "needs 29" in notes and "normal" in notes
    status, out, _ = run(f"{command} --method normal --json --plot out.svg")
    assert status == 0 and round(json.loads(out)["lower"], 2) == 41.06
    assert "<!-- K2 -->" in (tmp_path / "out.svg").read_text()


def test_a_series(run, rng, tmp_path):
    series = lfilter([1], [1, -0.97], rng.normal(size=3000))
    np.savetxt(tmp_path / "s.csv", series, header="y", comments="")
    assert "--block ROWS" in run("interval s.csv")[2]
    found = json.loads(run("interval s.csv --block 10 --json")[1])
    (warning,) = found["warnings"]
    assert (
        f"blocks of {found['suggested_block']}" in warning and "stationary" in found["assumption"]
    )


def test_batches_that_drift(run, y, tmp_path):
    rows = [f"{lot},{value + lot / 10}" for lot, value in zip(LOTS, y, strict=True)]
    (tmp_path / "d.csv").write_text("\n".join(["lot,y", *rows]))
    assert "The batches drift up" in run("interval d.csv --batch lot")[2]


def test_the_batch_column_itself_is_not_warned_of(run, y, tmp_path):
    rows = [f"{i % 2},{lot},{value}" for i, (lot, value) in enumerate(zip(LOTS, y, strict=True))]
    (tmp_path / "h.csv").write_text("\n".join(["half,lot,y", *rows]))
    status, _, notes = run("interval h.csv --batch lot --by half")
    assert status == 0 and "warning" not in notes


def test_a_missing_label(run, tmp_path):
    (tmp_path / "m.csv").write_text(
        "\n".join(["lot,y", *(f"{'ab'[: i % 3]},{i}" for i in range(1, 99))])
    )
    status, _, notes = run("interval m.csv --batch lot --method normal")
    assert status == 1 and "Row 4 has a value, but its batch is missing" in notes


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--batch 2 --block 5", 2, "not allowed with"),
        ("--batch 2 --method tcsp", 2, "gaffke, normal, lognormal"),
        ("--method gaffke", 2, "needs --batch or --block"),
        ("--block 5 --centre 10", 2, "--centre cannot"),
        ("--batch 1 --counts 2", 2, "--counts cannot"),
        ("--block 5 --column 2 --pool", 2, "--pool cannot"),
        ("--block 0", 2, "whole number"),
        ("--block 481", 1, "longer than the series"),
        ("--batch y", 1, "named twice"),
        ("--batch line --where line=A", 1, "single batch"),
    ],
)
def test_refusals(flags, status, message, run):
    found, _, notes = run(f"interval f.csv --column y {flags}")
    assert found == status and message in notes
