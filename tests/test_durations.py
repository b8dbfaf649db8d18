"""Durations, in Python and in files, are held in seconds and printed as a clock."""

import json
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
import xlwt

import mtilib
from mtilib.cli import main

SECONDS = [60 * i + 26 for i in range(1, 101)]
DELTAS = [timedelta(seconds=each) for each in SECONDS]


@pytest.mark.parametrize(
    "y",
    [
        DELTAS,
        [None, *DELTAS],
        np.array(SECONDS, "m8[s]").astype("m8[ns]"),
        pd.Series([*DELTAS, pd.NaT]),
        list(pd.Series([pd.NaT, *DELTAS])),
    ],
)
def test_timedeltas(y):
    result = mtilib.tolerance_interval(y, nan_policy="omit")
    assert (result.lower, result.upper) == (86, 6026)
    assert "between 0:01:26 and 1:40:26" in str(result)
    share = mtilib.content_within(y, None, timedelta(hours=1), nan_policy="omit")
    assert share.inside == 59 and "at or below 1:00:00" in str(share)
    certified = mtilib.certify(y, timedelta(0), timedelta(hours=2), nan_policy="omit")
    assert "between 0:00:00 and 2:00:00" in str(certified)


def test_numbers_among_timedeltas_are_refused():
    with pytest.raises(ValueError, match="timedeltas and plain numbers"):
        mtilib.tolerance_interval([*DELTAS, 5])


@pytest.mark.parametrize(
    ("cells", "limits", "printed"),
    [
        (["1:25.5", "58.3", "2:00"], [58.3, 120], "0:58.3 and 2:00"),
        (['"1:25,5"', "85:00", "2:00"], [85.5, 5100], "1:25.5 and 85:00"),
        (["00:29:42", "59:30", "26:00:01"], [1782, 93601], "0:29:42 and 26:00:01"),
        (["0 days 00:29:42", "NA", "1 days 02:00:01"], [1782, 93601], "0:29:42 and 26:00:01"),
    ],
)
def test_text(cells, limits, printed, tmp_path, capsys):
    (tmp_path / "f").write_text("\n".join(["lane,t", *(f"a,{text}" for text in cells * 50)]))
    assert main(["interval", str(tmp_path / "f")]) == 0 and printed in capsys.readouterr().out
    main(["interval", str(tmp_path / "f"), "--json"])
    found = json.loads(capsys.readouterr().out)
    assert [found["lower"], found["upper"]] == limits


@pytest.mark.parametrize(("odd", "message"), [("0.5", "mixes durations"), ("1:75:00", "Row 52")])
def test_what_is_no_duration(odd, message, tmp_path, capsys):
    (tmp_path / "f").write_text("\n".join(["t", *["1:00:00"] * 50, odd, *["2:00:00"] * 50]))
    assert main(["interval", str(tmp_path / "f")]) == 1 and message in capsys.readouterr().err


@pytest.mark.parametrize("flags", ["--column t --missing 99", "--column u --column y --pool"])
def test_no_flag_lets_numbers_pass_for_durations(flags, tmp_path, capsys):
    rows = [f"{45 if i == 50 else delta},{delta},{i}" for i, delta in enumerate(DELTAS)]
    (tmp_path / "f").write_text("\n".join(["t,u,y", *rows]))
    assert main(["interval", str(tmp_path / "f"), *flags.split()]) == 1
    assert "durations with" in capsys.readouterr().err


def test_one_clock_time_does_not_make_a_column_of_durations(tmp_path, capsys):
    rows = [f"a{'b' * i},{i * 37 % 59}" for i in range(100)]
    (tmp_path / "f").write_text("\n".join(["who,y", *rows, "Printed at,14:32"]))
    assert main(["interval", str(tmp_path / "f")]) == 1 and "row 102" in capsys.readouterr().err


def test_a_column_of_clock_times_does_not_compete_with_the_measurement(tmp_path, capsys):
    rows = [f"{delta},{i * 37 % 101}" for i, delta in enumerate(DELTAS)]
    (tmp_path / "f").write_text("\n".join(["at,y", *rows]))
    assert main(["interval", str(tmp_path / "f")]) == 0 and "of y lie" in capsys.readouterr().out


@pytest.mark.parametrize("form", ["[h]:mm:ss", "hh:mm:ss", "mm:ss.0"])
def test_workbooks(form, tmp_path, capsys):
    old = xlwt.Workbook()
    with xlsxwriter.Workbook(tmp_path / "new") as new:
        styles = new.add_format({"num_format": form}), xlwt.easyxf(num_format_str=form)
        for sheet, style in zip((new.add_worksheet(), old.add_sheet("a")), styles, strict=True):
            sheet.write(0, 0, "t")
            for i, each in enumerate([*SECONDS[:-1], 96026], 1):
                sheet.write(i, 0, (each + 0.5) / 86400, style)
    old.save(tmp_path / "old")
    for name in ("new", "old"):
        assert main(["interval", str(tmp_path / name)]) == 0
        assert "between 0:01:26.5 and 26:40:26.5" in capsys.readouterr().out


def test_whole_minutes_are_not_taken_for_seconds(tmp_path, capsys):
    rows = ["29" if i % 10 == 0 else f"29:{i % 60:02}" for i in range(100)]
    (tmp_path / "f").write_text("\n".join(["t", *rows]))
    assert main(["interval", str(tmp_path / "f")]) == 1
    assert "mixes durations" in capsys.readouterr().err


def test_hours_and_minutes(tmp_path, capsys):
    rows = [f"{i},{1 + i % 2}:{i % 59 + 1:02}" for i in range(100)]
    (tmp_path / "f").write_text("\n".join(["id,Wait (hh:mm)", *rows]))
    command = ["share", str(tmp_path / "f"), "--column", "2", "--upper"]
    assert main([*command, "2:00:00"]) == 0 and "50 of 100" in capsys.readouterr().out
    assert main([*command, "2:00"]) == 0 and "write 2:00:00" in capsys.readouterr().err
