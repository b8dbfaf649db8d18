"""What a file's other columns say about its values: flags, units, survivors and groups."""

import json
import shlex

import numpy as np
import pytest


@pytest.fixture
def case(run, data):
    return lambda command: run(f"interval {data}/cases/{command} --json")


@pytest.fixture
def write(tmp_path):
    def write(**columns):
        rows = (",".join(map(str, row)) for row in zip(*columns.values(), strict=True))
        (tmp_path / "f.csv").write_text("\n".join([",".join(columns), *rows]), "utf-8")

    return write


@pytest.mark.parametrize(
    ("command", "lower", "upper", "n"),
    [
        ("word-row.csv --column sugar --content 0.9", 0.8, 38.5, 60),
        ("blank-nondetect.csv --column result_num --side upper", None, 20.28, 130),
        ("mixed-units.csv --column Zinc --side upper --where Unit=mg/L", None, 0.371, 110),
        ("nd-prefix.csv --column Nickel --side upper", None, 14.59, 90),
        ("flag-message.csv --column Boron --side upper --nondetects BoronCen", None, 20.39, 70),
        ("duration.csv --column turnaround --side upper", None, 6026, 100),
    ],
)
def test_the_right_value(command, lower, upper, n, case):
    status, out, _ = case(command)
    found = json.loads(out)
    assert (status, found["lower"], found["upper"], found["n"]) == (0, lower, upper, n)


@pytest.mark.parametrize(
    ("command", "status", "said"),
    [
        ("blank-nondetect.csv --column result_num --side lower", 1, ["'result_text'", "41 in"]),
        ("flag-stem.csv --column PbConc --side lower", 1, ["'PbCen'", "non-detect"]),
        ("flag-message.csv --column Boron --side upper", 1, ["--nondetects BoronCen"]),
        ("mixed-units.csv --column Zinc", 1, ["'Unit'", "'mg/L', 'ug/L'", "--where Unit=mg/L"]),
        ("survivors.csv --column run_hours --side upper", 0, ["warning", "'event'"]),
        ("batches.csv --column Shear_MPa --method normal", 0, ["warning", "'Batch'", "mixture"]),
    ],
)
def test_the_column_is_named(command, status, said, case):
    found, _, err = case(command)
    assert found == status and all(words in err for words in said)


def test_survivors_do_not_trouble_a_lower_bound(case):
    assert "'event'" not in case("survivors.csv --column run_hours --side lower")[2]


def test_repeated_subjects_under_a_band(run, data):
    command = f"band {data}/cases/band-subjects.csv --x week --column kg --content 0.9 --json"
    (warning,) = json.loads(run(command)[1])["warnings"]
    assert "'animal'" in warning and "too high" in warning


@pytest.mark.parametrize(
    "text",
    ["ND<0.4", "nd (0.4)", "<0.4 U", "0.4 (ND)", "N.D. < 0.4", "LT 0.4", "<LOD (0.4)", "BDL <0.4"],
)
def test_spellings_of_a_non_detect(text, values):
    assert values(["y", "1.5", text, "2.5", "3"], bound="upper") == [1.5, 0.4, 2.5, 3]


@pytest.mark.parametrize("text", ["<0.4 mg/L", "< 4 or so"])
def test_a_limit_with_more_words_is_not_guessed(text, values):
    with pytest.raises(ValueError, match="non-detect.*limit is not given"):
        values(["y", "1.5", text, "2.5", "3"], bound="upper")


@pytest.mark.parametrize(
    ("value", "flag"),
    [("PbConc", "PbCen"), ("pbconc", "pbcen"), ("NO3_val", "NO3_cens"), ("Cd", "Cd_x")],
)
def test_a_flag_is_known_by_its_stem(value, flag, run, write, rng):
    y, other = rng.lognormal(size=(2, 120)).round(2)
    write(**{value: np.maximum(y, 0.6), flag: y < 0.6, "ZnConc": other})
    status, _, err = run(f"interval f.csv --column {value} --side lower")
    assert status == 1 and f"'{flag}'" in err
    assert run("interval f.csv --column ZnConc --side lower")[0] == 0
    assert run(f"interval f.csv --column {value} --side lower --nondetects none")[0] == 0


def test_an_unknown_flag_is_warned_of_and_never_dropped(run, write, rng):
    y = rng.lognormal(size=120).round(2)
    write(Result=np.maximum(y, 0.6), Zensiert=np.where(y < 0.6, "ja", "nein"))
    status, _, err = run("interval f.csv --side lower")
    assert status == 0 and "--nondetects Zensiert" in err and "--where" not in err
    assert "no mark that is known" in run("interval f.csv --side lower --nondetects Zensiert")[2]


@pytest.mark.parametrize(
    ("name", "seen", "unseen"),
    [
        ("cens", "0.0", "1.0"),
        ("<LOD", "no", "yes"),
        ("above_LOD", "1", "0"),
        ("Qualifier", "", "U J"),
        ("censoring", "none", "left"),
    ],
)
def test_flags_beside_a_time(name, seen, unseen, run, write, rng):
    y, days = rng.lognormal(size=(2, 120)).round(2)
    write(days=days, Pb=np.maximum(y, 0.6), **{name: np.where(y < 0.6, unseen, seen)})
    status, _, err = run("interval f.csv --column Pb --side lower")
    assert status == 1 and f"'{name}'" in err and f"({np.sum(y < 0.6)} in all)" in err


@pytest.mark.parametrize("number", ["", "0", "0.3"])
def test_a_result_as_text_beside_its_number(number, values):
    rows = [f"{y},{y}" for y in range(1, 30)]
    lines = ["reported,y", *rows[:9], f"<0.6,{number}", *rows[9:]]
    assert values(lines, bound="upper")[9] == 0.6
    with pytest.raises(ValueError, match="'reported'"):
        values(lines)


def test_the_same_result_in_another_unit_lends_no_limit(values):
    rows = [f"{y / 1000},{y}" for y in range(11, 40)]
    assert values(["y,ug", *rows[:9], "<0.005,<5", *rows[9:]], bound="upper")[9] == 0.005


def test_an_unknown_reason_for_empty_cells_is_noticed(run, write, rng):
    y = rng.lognormal(size=200).round(2)
    write(y=np.where(y < 0.6, "", y), Befund=np.where(y < 0.6, "zu wenig", y))
    (warning,) = json.loads(run("interval f.csv --column y --json")[1])["warnings"]
    assert "'Befund'" in warning and "'zu wenig'" in warning and "empty" in warning


@pytest.mark.parametrize(
    ("name", "units", "stops"),
    [
        ("Unit", ("kg", "lb"), True),
        ("Unit", ("kg", "pounds"), True),
        ("Unit", ("mW", "MW"), True),
        ("Unit", ("A", "C"), False),
        ("Unit", ("ppb", "µg/L"), False),
        ("y_units", ("°C", "°F"), True),
        ("Maß", ("mg/dL", "mmol/L"), True),
        ("Unit", ("µg/L", "ug/l"), False),
        ("Unit", ("ICU", "Ward"), False),
        ("dose_unit", ("mg", "g"), False),
        ("sex", ("m", "f"), False),
    ],
)
def test_units(name, units, stops, run, write, rng):
    y, dose = rng.gamma(9, size=(2, 200)).round(2)
    write(dose=dose, y=y, **{name: units * 100})
    status, _, err = run("interval f.csv --column y")
    assert status == stops
    if stops:
        flag = err.split("choose one with ")[1].split(". If")[0]
        assert json.loads(run(f"interval f.csv --column y --json {flag}")[1])["n"] == 100
        assert run(f"interval f.csv --column y --by {name}")[0] == 0
        both = " ".join(f"--where {shlex.quote(f'{name}={unit}')}" for unit in units)
        assert json.loads(run(f"interval f.csv --column y --json {both}")[1])["n"] == 200


def test_only_the_strongest_column_is_named(run, write, rng):
    sex, site = rng.integers(0, 2, (2, 400))
    height = 3 * sex + site + rng.normal(size=400)
    write(site=site, sex=np.array(["f", "m"])[sex], height=height, weight=(9 * height).round())
    _, out, err = run("interval f.csv --column height --json")
    assert err.count("accounts for") == 1 and "--by sex" in err and "--where sex=m" in err
    assert json.loads(out)["warnings"] == []  # kinds in a random order do no harm
    assert "'site'" in run("interval f.csv --column height --by sex")[2]


def test_numbered_subjects_in_any_order(run, write, rng):
    subject = rng.integers(0, 60, 300)
    write(subject=subject, y=rng.normal(size=60)[subject] + rng.normal(size=300))
    assert "warning: The column 'subject'" in run("interval f.csv --column y")[2]


@pytest.mark.slow
def test_independent_columns_are_seldom_named(run, write, rng):
    """Small files with rare labels and heavy ties, where an F test alone would often fail."""
    named = 0
    for _ in range(400):
        n = rng.choice([30, 60, 150])
        labels = {f"c{k}": rng.geometric(p, n) for k, p in enumerate([0.97, 0.9, 0.5, 0.1])}
        write(**labels, y=rng.poisson(rng.choice([0.1, 1, 50]), n))
        named += "accounts for" in run("share f.csv --column y --upper 3")[2]
    assert named <= 4


def test_a_flag_that_was_obeyed_draws_no_second_remark(run, tmp_path, rng):
    rows = ["0.5,U" if y < 0.5 else f"{y:.2f}," for y in rng.lognormal(size=150)]
    (tmp_path / "f.csv").write_text("\n".join(["Pb,Qual", *rows]))
    status, _, notes = run("interval f.csv --column Pb --side upper")
    assert status == 0 and "put the limit in place" in notes and "accounts for" not in notes


def test_milli_and_mega(values):
    with pytest.raises(ValueError, match="several units"):
        values(["y,Unit", *(f"{1100 + i},mΩ" if i % 2 else f"0.{i},MΩ" for i in range(60))])


def test_labels_that_differ_in_letter_case(run, tmp_path, rng):
    rows = [f"{'Ll'[i % 2]}{i // 4},{y:.2f}" for i, y in enumerate(rng.normal(size=160))]
    (tmp_path / "f.csv").write_text("\n".join(["lot,y", *rows]))
    assert "letter case" in run("interval f.csv --batch lot --content 0.9")[2]
    assert "other spellings" in run("share f.csv --where lot=L1 --upper 0")[2]
