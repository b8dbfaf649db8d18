import json

import numpy as np
import pytest

from mtilib import ExtrapolationWarning, tolerance_band


@pytest.fixture
def pairs(rng, tmp_path):
    """A file with a hole in each column and a row of means, and the pairs that it really holds."""
    x = rng.uniform(-10, 30, 300).round(1)
    y = (50 + x + rng.gamma(2, size=300)).round(2)
    lines = [f"s{i};{a};{b}".replace(".", ",") for i, (a, b) in enumerate(zip(x, y, strict=True))]
    lines[5:5], lines[90:90] = ["s900;;55,5"], ["s901;3,5;NA"]
    footer = f"Mean;{x.mean():.1f};{y.mean():.2f}".replace(".", ",")
    (tmp_path / "f.csv").write_text("\n".join(["id;$t$;y", *lines, footer]))
    return x, y


def test_rows_stay_paired(run, pairs, tmp_path):
    status, out, notes = run(
        "band f.csv --x $t$ --column y --at -5,12.5 --json --plot b.svg --seed 3"
    )
    band, found = tolerance_band(*pairs, rng=3), json.loads(out)
    assert status == 0 and "used 300 pairs" in notes and found.items() >= band.to_dict().items()
    assert [[p["lower"], p["upper"]] for p in found["at"]] == np.transpose(
        band.limits([-5, 12.5])
    ).tolist()
    assert "<!-- $t$ -->" in (tmp_path / "b.svg").read_text()


def test_words_and_an_open_side(run, pairs):
    status, out, notes = run("band f.csv --x 2 --column y --side upper --at 99 --df 2")
    shown = float(out.split("= 99: ")[1].split(" or less")[0])
    with pytest.warns(ExtrapolationWarning, match="beyond"):
        assert 0 <= shown - tolerance_band(*pairs, side="upper", df=2).limits(99)[1] < 1e-6
    assert status == 0 and "beyond the range" in notes and "not of those at each $t$" in out
    assert (
        json.loads(run("band f.csv --x 2 --column y --side upper --json")[1])["at"][0]["lower"]
        is None
    )


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--x 3", 1, "named twice"),
        ("--x z", 1, "no column 'z'"),
        ("--x 2 --at 1,nan", 2, "between commas"),
        ("--x 2 --content 0.99", 1, "needs 483"),
    ],
)
def test_refusals(flags, status, message, run, pairs):
    found, _, notes = run(f"band f.csv --column y {flags}")
    assert found == status and message in notes


@pytest.mark.parametrize(
    ("flags", "words"), [("--at 50", "beyond the range"), ("--confidence 0.05", "onfidence")]
)
def test_json_holds_each_warning_that_is_printed(flags, words, run, pairs):
    _, out, notes = run(f"band f.csv --x 2 --column y --json {flags}")
    printed = [line.split("warning: ")[1] for line in notes.splitlines() if "warning: " in line]
    assert json.loads(out)["warnings"] == printed
    assert sum(words in warning for warning in printed) == 1


@pytest.mark.parametrize("code", ["-1e30", "-.5e9", "-999", "-Inf"])
def test_any_flag_takes_a_negative_value(code, run, pairs, tmp_path):
    rows = [f"{a},{b}" for a, b in zip(*pairs, strict=True)]
    rows.insert(100, f"1.5,{code}")
    (tmp_path / "g.csv").write_text("\n".join(["x,y", *rows]))
    status, out, _ = run(f"band g.csv --x x --column y --missing {code} --json")
    assert status == 0 and json.loads(out)["n"] == 300
