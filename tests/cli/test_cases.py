"""Files in the forms that laboratories, agencies and instruments publish, through the command."""

import json
import os
import subprocess
import sys

import pytest

THREE = "--column d1 --column d2 --column d3 --side upper"


@pytest.fixture
def case(run, data):
    return lambda command: run(f"interval {data}/cases/{command} --content 0.9 --json")


@pytest.mark.parametrize(
    ("command", "lower", "upper", "n"),
    [
        ("comment-row.csv --column rate --side lower", 0.425, None, 40),
        ("footer.csv --column Strength --side lower", 581.7, None, 30),
        ("aligned-gap.txt --column albumin --side upper", None, 45.4, 47),
        ("limit-rows.csv --column Rail5V --method wilks", 5.0225, 5.0363, 50),
        ("missing-code.csv --column nitrite --method wilks --missing=-999", 0.03, 0.23, 50),
        ("counts.csv --column haemoglobin --method wilks --counts count", 126, 154, 4012),
        (f"repeated-flag.csv {THREE} --pool", None, 8.65, 90),
        ("units-row.rdb --column peak_va --side upper", None, 10850, 32),
        ("row-names.txt --column speed --method wilks", 652, 1027, 50),
        ("stray-delimiter.csv --column Chloride --side upper", None, 39.5, 32),
        ("preamble.dat --column Resistance --side upper", None, 196.3735, 30),
        ("preamble.dat --column Resistance --side upper --skip 4", None, 196.3735, 30),
        ("preamble.dat --column 2 --side upper --skip 5", None, 196.3735, 30),
    ],
)
def test_the_right_value_and_its_row(command, lower, upper, n, case, data):
    status, out, err = case(command)
    found = json.loads(out)
    assert (status, found["lower"], found["upper"], found["n"]) == (0, lower, upper, n)
    lines = (data / "cases" / command.split()[0]).read_text().splitlines()
    for limit, row in zip((lower, upper), found["rows"], strict=True):
        assert (
            row is None if limit is None else str(limit) in lines[row - 1] and f"row {row}" in err
        )
    assert "warning" not in err


@pytest.mark.parametrize(
    ("command", "status", "said"),
    [
        ("missing-code.csv --column nitrite --method wilks", 0, "warning: -999 stands 12 time"),
        ("counts.csv --column haemoglobin --method wilks", 0, "give --counts 'count'"),
        ("nondetect.csv --column Copper --side lower", 1, "non-detect"),
        ("nondetect.csv --column Copper --side upper --method dp", 1, "non-detect"),
        ("nondetect.csv --column Copper --side upper", 0, "in place of 18 non-detect"),
        ("nondetect.csv --column Copper --side lower --nondetects none", 0, "lower limit"),
        ("footer.csv --column Strength --side lower --keep 35", 0, "lower limit is from row 35"),
        ("footer.csv --column Strength --counts Specimen --keep 35", 1, "not a number"),
        ("repeated-flag.csv --column d1 --counts d2", 1, "void the guarantee"),
    ],
)
def test_what_is_said(command, status, said, case):
    found, _, err = case(command)
    assert found == status and said in err


@pytest.mark.slow
def test_each_column_gets_a_result(case, data, tmp_path):
    found = json.loads(case(f"repeated-flag.csv {THREE} --plot out.png")[1])
    rows = [line.split(",") for line in (data / "cases/repeated-flag.csv").read_text().split()]
    largest = {rows[0][j]: max(float(row[j]) for row in rows[1:]) for j in (1, 2, 3)}
    assert {each["column"]: each["upper"] for each in found} == largest
    assert (tmp_path / "out.png").exists()


def test_groups_are_crossed(run, tmp_path):
    rows = [f"{lot},{day},{100 * day + i},3" for lot in "AB" for day in (1, 2) for i in range(10)]
    (tmp_path / "t.csv").write_text("\n".join(["lot,day,y,n", *rows[:30]]))
    flags = "--by lot --by day --counts n --content 0.9 --side upper --json --plot out.png"
    found = json.loads(run(f"interval t.csv {flags}")[1])
    assert [(g["group"], g["n"], g["upper"]) for g in found] == [
        ("A / 1", 30, 109),
        ("A / 2", 30, 209),
        ("B / 1", 30, 109),
    ]
    assert found[2]["groups"] == {"lot": "B", "day": "1"}


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the limit is Linux's")
def test_a_small_file_needs_little_memory(data):
    command = f'ulimit -v 700000; "{sys.executable}" -m mtilib interval - --content 0.5 --column d1'
    # The cap is on address space, and BLAS reserves some for a thread on every core.
    threads = "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"
    one_thread = os.environ | dict.fromkeys(threads, "1")
    with (data / "cases/repeated-flag.csv").open() as file:
        done = subprocess.run(
            ["sh", "-c", command], stdin=file, env=one_thread, capture_output=True
        )
    assert done.returncode == 0, done.stderr
