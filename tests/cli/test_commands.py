import io
import json

import pytest

from mtilib import tolerance_interval

SQUARES = [i * i for i in range(1, 101)]


@pytest.fixture(autouse=True)
def files(tmp_path):
    rows = [f"A,{y}" for y in SQUARES] + ["B,1", "B,2", "C,NA"]
    (tmp_path / "two.csv").write_text("\n".join(["lot,cost_$ (US$)", *rows]))
    (tmp_path / "one.csv").write_text("\n".join(["y", *map(str, SQUARES)]))


def test_sentence_and_json(run):
    status, out, err = run("interval one.csv --content 0.9")
    assert status == 0 and "lower limit is from row 2, and the upper limit is from row 99" in err
    assert out.startswith(
        "With 95% confidence, at least 90% of the population's values of y lie between 1 and 9604"
    )
    assert json.loads(run("interval one.csv --side upper --json")[1]) == tolerance_interval(
        SQUARES, side="upper"
    ).to_dict() | {"warnings": [], "rows": [None, 100]}


def test_standard_input(run, monkeypatch):
    monkeypatch.setattr(
        "sys.stdin", io.TextIOWrapper(io.BytesIO(b"\n".join(b"%d" % y for y in SQUARES)))
    )
    assert json.loads(run("interval - --json")[1])["upper"] == 10000


def test_groups_fail_one_by_one(run, tmp_path):
    status, out, err = run("interval two.csv --by LOT --json --plot out.png")
    a, b, c = json.loads(out)
    assert status == 1 and "left out 1 empty or NA" in err
    assert (a["group"], a["upper"], "error" in a) == ("A", 10000, False)
    assert "needs 93" in b["error"] and "no values" in c["error"]
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_the_authors_rule(run, tmp_path):
    found = json.loads(
        run("interval one.csv --content 0.9 --method mti-ecm --rule authors --json")[1]
    )
    theirs = tolerance_interval(SQUARES, content=0.9, method="mti-ecm", rule="authors")
    assert found.items() >= theirs.to_dict().items()
    assert run("study --out new --replications 2 --methods mti-ecm --rule authors")[0] == 0
    assert "authors" in (tmp_path / "new/study.json").read_text()
    status, _, err = run("study --out new --replications 2 --methods mti-ecm")
    assert status == 1 and "another design" in err


@pytest.mark.parametrize("flags", ["--centre -1e2", "--method centred --center -100"])
def test_a_centre(flags, run):
    found = json.loads(run(f"interval one.csv --content 0.97 {flags} --json")[1])
    assert (found["method"], found["lower"], found["upper"]) == ("centred", -10200, 10000)


def test_plan(run):
    between, centred, _ = run("plan --content .95 --confidence .95")[1].splitlines()
    assert "at least 93 independent" in between and "at least 59 independent" in centred
    assert json.loads(run("plan --n 24 --confidence .95 --side upper --json")[1])[
        "content"
    ] == pytest.approx(0.8826538)
    assert "72.8% confidence" in run("plan --n 25 --content .9")[1]


def test_plan_offers_a_centre_only_at_order_one(run):
    command = "plan --content .95 --confidence .95 --order"
    assert "--centre" in run(f"{command} 1")[1]
    status, out, _ = run(f"{command} 2")
    assert status == 0 and "(of order 2)" in out and "--centre" not in out


def test_a_name_that_the_locale_left_undecoded(run, tmp_path):
    (tmp_path / "size.csv").write_text("\n".join(["größe", *map(str, SQUARES)]), "utf-8")
    undecoded = "größe".encode().decode("ascii", "surrogateescape")
    status, out, _ = run(f"interval size.csv --column {undecoded}")
    assert status == 0 and "größe" in out


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        ("interval absent.csv", 1, "No such file"),
        ("interval .", 1, "error"),
        ("interval one.csv --content 0.99", 1, "needs 473"),
        ("interval one.csv --plot no/such.png", 1, "No such file"),
        ("interval one.csv --content 95", 2, "give 0.95"),
        ("interval one.csv --confidence high", 2, "finite number"),
        ("interval one.csv --confidence 0.05", 0, "warning: confidence=0.05"),
        ("interval one.csv --method split --side lower", 2, "wilks"),
        ("interval one.csv --method centred", 2, "needs a centre"),
        ("interval one.csv --method auto --centre 5", 2, "no option 'centre'"),
        ("interval one.csv --centre 5 --side upper", 2, "two-sided"),
        ("study --out new --methods centred", 2, "choose from"),
        ("interval one.csv --skew right", 2, "no option"),
        ("interval one.csv --rule authors", 2, "no option"),
        ("interval one.csv --content 0.8 --method mti-ecm --rule authors", 1, "Give a threshold"),
        ("study --out new --methods tcsp --rule authors", 2, "option of mti-ecm"),
        ("interval one.csv --plot one.csv", 2, "must end in"),
        ("interval one.csv --sheet 1", 2, "workbooks"),
        ("interval one.csv --encoding nonsense", 2, "unknown encoding"),
        ("interval one.csv --content 0.8 --content 0.9", 0, "using 0.9, and not 0.8"),
        ("interval one.csv --pool", 2, "several columns"),
        ("interval one.csv --skip 9-3", 2, "as in 2-4"),
        ("interval one.csv --skip 500", 1, "leaves no rows"),
        ("interval one.csv --column y --column 1", 1, "named twice"),
        ("plan --n 10", 2, "exactly two"),
        ("plan --n 1 --content 0.9", 1, "at least 2"),
        ("study --out . --replications 1", 1, "other files"),
        ("study --out new --methods best", 2, "unknown method"),
        ("study --out new --replications 0", 2, "whole number"),
        ("", 2, "required"),
    ],
)
def test_statuses_and_messages(run, command, status, message):
    found, _, err = run(command)
    assert found == status and message in err


def test_a_count_may_have_an_exponent(run):
    assert run("plan --n 1e3 --content 0.9") == run("plan --n 1000 --content 0.9")
    assert run("plan --n 1e3 --content 0.9")[0] == 0


def test_too_many_panels_are_refused_before_any_work(run, tmp_path):
    rows = "".join(f"g{i},{y}\n" for i in range(25) for y in range(100))
    (tmp_path / "groups.csv").write_text("g,y\n" + rows)
    status, out, err = run("interval groups.csv --column y --by g --plot out.png")
    assert (status, out) == (1, "") and "not 25" in err
