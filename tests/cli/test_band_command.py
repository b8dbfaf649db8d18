import json

import numpy as np
import pandas as pd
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


@pytest.fixture
def trial(rng, tmp_path):
    """Forty subjects at each of two sites, and three at a third. None is a treatment."""
    subject = np.repeat(np.arange(83), 6)
    table = pd.DataFrame(
        {
            "subject": [f"s{each}" for each in subject],
            "site": np.array(["north", "$outh$", "east"])[subject // 40],
            "drug": rng.choice(["None", "low, oral", "high"], subject.size),
            "age": rng.uniform(0, 10, subject.size).round(2),
        }
    )
    table["y"] = np.exp(table["age"] / 5 + (table["drug"] == "high") + rng.normal(0, 0.3, 498))
    table.round(3).to_csv(tmp_path / "t.csv", index=False)
    return table.round(3)


def test_several_predictors_a_category_and_logs(run, trial):
    flags = """band t.csv --x age --x drug --column y --log --at 5,none --at '2,"low, oral"'"""
    status, out, notes = run(f"{flags} --json --plot b.png")
    band = tolerance_band(trial[["age", "drug"]], trial["y"], log=True)
    found = json.loads(out)
    assert status == 0 and "it is a category" in notes and "warning" not in notes
    assert found["n"] == 498 and found["log"] and found["predictors"] == ["age", "drug"]
    assert [p["x"] for p in found["at"]] == [[5, "None"], [2, "low, oral"]]
    assert (found["at"][0]["lower"], found["at"][0]["upper"]) == band.limits([5, "None"])
    assert "at age = 2, drug = low, oral: " in run(flags)[1]


def test_a_lone_category_lists_its_labels(run, trial, tmp_path):
    status, out, _ = run("band t.csv --x site --column y --json --plot b.svg")
    assert status == 0 and [p["x"] for p in json.loads(out)["at"]] == ["$outh$", "east", "north"]
    assert "<!-- $outh$ -->" in (tmp_path / "b.svg").read_text()


def test_a_small_group_does_not_stop_the_others(run, trial, tmp_path):
    status, out, _ = run("band t.csv --x age --column y --by site --at 5 --json --plot b.svg")
    north, south, east = json.loads(out)
    rows = trial[trial["site"] == "$outh$"]
    assert south["at"][0]["upper"] == tolerance_band(rows["age"], rows["y"]).limits(5)[1]
    assert status == 1 and north["group"] == "north" and east["min_n"] > east["n"] == 18
    assert "<!-- site: $outh$ -->" in (tmp_path / "b.svg").read_text()


def test_batches(run, trial):
    status, out, _ = run("band t.csv --x age --column y --batch subject --at 5 --json")
    band = tolerance_band(trial["age"], trial["y"], batches=trial["subject"])
    assert status == 0 and json.loads(out)["n_batches"] == 83
    assert json.loads(out)["at"][0]["upper"] == band.limits(5)[1]


def test_a_column_that_accounts_for_the_residuals_is_offered_as_a_predictor(run, trial):
    assert "add --x drug" in run("band t.csv --x age --column y --log")[2]


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--x age --x drug --at 5", 2, "a value for every --x"),
        ("--x age --x drug --at high,5", 2, "a number for age, not 'high'"),
        ("--x drug --at medium", 1, "drug has no label 'medium'"),
        ("--x age --x drug --by drug", 1, "named twice"),
        ("--x age --batch site", 1, "Too few batches"),
    ],
)
def test_refusals_with_several_columns(flags, status, message, run, trial):
    found, _, notes = run(f"band t.csv --column y {flags}")
    assert found == status and message in notes


def write(tmp_path, x, y):
    pd.DataFrame({"x": x, "y": y}).to_csv(tmp_path / "p.csv", index=False)
    return "band p.csv --x x --column y"


def test_numbers_with_a_unit_are_no_category(run, rng, tmp_path):
    x = rng.integers(50, size=300)
    status, _, notes = run(write(tmp_path, [f"{each} kg" for each in x], x + rng.random(300)))
    assert status == 1 and "kg" in notes and "category" not in notes


@pytest.mark.parametrize(("height", "words"), [(3, "fits badly"), (0.7, "missing part of the")])
def test_a_stiff_curve_in_a_sorted_file_is_not_called_dependence(height, words, run, rng, tmp_path):
    x = np.sort(rng.random(1000))
    notes = run(write(tmp_path, x, height * np.cos(12 * x) + rng.normal(size=1000)) + " --df 2")[2]
    assert words in notes and "observations are not independent" not in notes


def test_a_far_x_is_not_shown_unasked_and_is_doubted_if_asked(run, rng, tmp_path):
    x = np.append(rng.random(300), 50)
    command = write(tmp_path, x, rng.normal(size=301)) + " --json"
    found = json.loads(run(command)[1])
    assert found["at"][-1]["x"] == x[:-1].max() and not found["warnings"]
    assert "little more than a guess" in json.loads(run(f"{command} --at 30")[1])["warnings"][0]


def test_a_limit_on_a_common_value_is_printed_as_that_value(run, rng, tmp_path):
    y = (rng.random(400) < 0.2) * rng.lognormal(size=400)
    assert "at x = 0.5: 0 to " in run(write(tmp_path, rng.random(400), y) + " --at 0.5")[1]


def test_a_negative_limit_beyond_the_data_gets_the_hint(run, rng, tmp_path):
    x = rng.uniform(5, 10, 300)
    command = write(tmp_path, x, x + rng.random(300))
    assert "--log" in run(f"{command} --at -5")[2] and "--log" not in run(command)[2]


def test_the_words_give_the_limits_of_the_json_beside_a_huge_value(run, rng, tmp_path):
    x = rng.random(300)
    command = write(tmp_path, x, np.append(9.9e37, 9 * x[1:] + rng.random(299))) + " --at 2"
    limits = json.loads(run(f"{command} --json")[1])["at"][0]
    shown = run(command)[1].split("at x = 2: ")[1].splitlines()[0].split(" to ")
    assert list(map(float, shown)) == pytest.approx([limits["lower"], limits["upper"]], abs=1e-3)
