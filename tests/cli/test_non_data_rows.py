"""Rows that are not data never pass in silence, and rows that are data are not lost."""

import numpy as np
import pytest

from mtilib.cli.table.source import parse_rows

Y = np.random.default_rng(2026).normal(600, 20, 40).round(1).tolist()
MEAN, SD = f"{np.mean(Y):.2f}", f"{np.std(Y, ddof=1):.2f}"
NAMES = [
    a + b
    for a in ("Al", "Be", "Ca", "Do", "El")
    for b in ["ba", "de", "fi", "go", "hu", "ja", "ke", "li"]
]
IDS = {
    "numbers": list(range(1, 41)),
    "codes": [f"S-{i:03}" for i in range(40)],
    "dates": [f"2026-{1 + i // 20:02}-{1 + i % 20:02}" for i in range(40)],
    "lots": ["A", "B"] * 20,
    "names": NAMES,
}


def table(ids="numbers", above=(), below=()):
    return ["id,y", *above, *(f"{i},{y}" for i, y in zip(IDS[ids], Y, strict=True)), *below]


@pytest.mark.parametrize("ids", ["numbers", "codes", "dates"])
@pytest.mark.parametrize(
    "rows",
    [
        {"below": ["Promedio,601", "Desviación,19.5", "CV %,3.2"]},
        {"below": ["Target,600"]},
        {"below": ["", "Minimum,550", "95% limit,640", ",40"]},
        {"below": ["Approved by,J. S."]},
        {"below": ["#41,600", "// end,0"]},
        {"above": ["USL,650", "LSL,550"]},
        {"above": [",MPa"]},
        {"above": ["-,N/mm²", "Nominal,600"], "below": ["Итого,24000"]},
    ],
)
def test_a_label_in_place_of_an_identifier_is_left_out(ids, rows, values):
    assert values(table(ids, **rows)) == Y and "left out; --keep" in values.notes


@pytest.mark.parametrize("ids", IDS)
@pytest.mark.parametrize(
    "below",
    [
        [f"Gemiddelde,{MEAN}", f"Spreiding,{SD}"],
        [f"Totaal,{sum(Y):.1f}"],
        [f",{MEAN}"],
        [",610"],
        ["", "Goal,610"],
        ["Min,550", "Max,650", f"Mean,{MEAN}", "Range,100"],
    ],
)
def test_a_footer_is_left_out_or_quoted(ids, below, values):
    try:
        assert values(table(ids, below=below)) == Y and "left out" in values.notes
    except ValueError as error:
        rows = str(error).split("give --skip ")[1].split(". ")[0]
        assert values(table(ids, below=below), skip=parse_rows(rows, True)) == Y


@pytest.mark.parametrize(
    "lines",
    [
        ["y", *Y, "", SD],
        ["y", *Y, MEAN, SD],
        ["y", *Y, sum(Y)],
        [40, *Y],
        ["x,y", *(f"{y / 7:.2f},{y}" for y in Y), f",{MEAN}"],
        ["y,", *(f"{y}," for y in Y), "3.2,<- CV"],
        [*table()[:20], "Zwischensumme,11400", *table()[20:]] + table()[1:] * 3,
        ["id y z", *(f"{i} {y} {i * i}" for i, y in enumerate(Y)), "40  246"],
        ["id,y", *(f"{i},{y}".replace(".", ",") for i, y in enumerate(Y))],
    ],
)
def test_an_odd_row_without_a_label_stops_the_reading(lines, values):
    with pytest.raises(ValueError, match="--skip"):
        values(list(map(str, lines)), column="y" if "y" in str(lines[0]) else None)


def test_subtotals_between_identifiers_are_left_out(values):
    lines = table("codes")
    assert values([*lines[:21], "Subtotal,12000", *lines[21:], "Subtotal,12100"]) == Y


@pytest.mark.parametrize(
    "lines",
    [
        *map(table, IDS),
        ["id,y,remark", *(f"{i},{y},{'retested' * (i in (0, 39))}" for i, y in enumerate(Y))],
        ["id,y,z", *(f"{i},{y},{'7.5' * (i < 38)}" for i, y in enumerate(Y))],
        ["x,y", *(f"{f'{y / 7:.2f}' * (i < 34)},{y}" for i, y in enumerate(Y))],
        ["id,y", *(f"#{i},{y}" for i, y in enumerate(Y))],
        [*table()[:36], "", *table()[36:]],
        [*table()[:-1], f"39b,{Y[-1]}"],
        ["dose,y", *(f"{'Control' if i < 8 else i // 8},{y}" for i, y in enumerate(Y))],
        ["y,unit", *(f"{y},{'MPa' * (i == 0)}" for i, y in enumerate(Y))],
        ["# x y", *(f"{i} {y}" for i, y in enumerate(Y))],
        ["# remark"] * 500 + table(),
        ["site         y", *(f"{'New York' if i % 3 else 'Rome':9}{y:7}" for i, y in enumerate(Y))],
        ["      y    z", *(f"{i:<2}{y:6} {i:4}" for i, y in enumerate(Y))],
        ["y\tlot", *(f"{name}\t{y}\tA" for name, y in zip(NAMES, Y, strict=True))],
        ["id,y,how", *(f"{i},{y},dried; lab | 2" for i, y in enumerate(Y))],
    ],
)
def test_ordinary_rows_are_kept(lines, values):
    assert values(lines) == Y


def test_a_header_of_spaced_names_is_not_misplaced(values):
    lines = ["Sample ID y z", *(f"{i} {y} {i * i}" for i, y in enumerate(Y))]
    with pytest.raises(ValueError, match="a number from 1 to 3"):
        values(lines)
    assert values(lines, column="2") == Y


@pytest.mark.parametrize("code", ["-999", "-9999.0", "9999", "-99.99", "-32768", "9.9e37", "-1"])
def test_missing_codes(code, values):
    lines = ["y", *map(str, Y[:9]), code, "void", *map(str, Y[9:])]
    assert len(values(lines, missing=["VOID"])) == 41 and "give --missing=" in values.notes
    assert values(lines, missing=["void", code]) == Y and "warning" not in values.notes


@pytest.mark.parametrize("y", [range(-1, 50), range(1, 100), range(0, 1000, 37)])
def test_a_code_among_its_like_is_no_code(y, values):
    assert values(["y", *map(str, y)]) == list(y) and "warning" not in values.notes


def test_hints_name_no_flag_that_was_given(values):
    for lines, flags, given in (
        (["y", "broken", "1", "2"], {}, "--column"),
        (["y", "1.5", "2,5", "3.5"], {"decimal": ".", "delimiter": ";"}, "--decimal"),
        (["x,y", "a,1", "b,2,5", "c,3"], {"delimiter": ","}, "--delimiter"),
    ):
        with pytest.raises(ValueError, match="Row") as caught:
            values(lines, **flags)
        assert given not in str(caught.value)


def test_a_quoted_cell_may_span_lines(values):
    lines = table()
    lines[5:10] = [f'"line\n{i} of two",{y}' for i, y in enumerate(Y[4:9])]
    assert values(['"id\n(as stamped)",y', *lines[1:]]) == Y


@pytest.mark.parametrize("name", ["Total Bran", "Mean Machine", "Average Joe 2", "Sum Dum"])
@pytest.mark.parametrize("place", [1, 20, 41])
def test_a_word_never_costs_a_complete_row(name, place, values):
    lines = [
        "name,maker,y",
        *(f"{n},{'AB'[len(n) % 2]},{y}" for n, y in zip(NAMES, Y, strict=True)),
    ]
    lines.insert(place, f"{name},A,750")
    assert 750 in values(lines) and not values.notes


@pytest.mark.parametrize("row", ["Control,A,7.5,601", "Blank 1,A,7.5,601"])
def test_a_complete_row_without_an_identifier_is_asked_about(row, values):
    lines = ["id,lot,x,y", *(f"{i},{'AB'[i % 2]},{y / 80:.1f},{y}" for i, y in enumerate(Y)), row]
    with pytest.raises(ValueError, match="--keep 42-42"):
        values(lines)
    assert values(lines, keep=parse_rows("42")) == [*Y, 601]


def test_a_product_called_total_is_asked_about(values):
    with pytest.raises(ValueError, match="labelled as a total.*--keep 42-42"):
        values(table("names", below=["Total,601"]))


@pytest.mark.parametrize(
    ("ids", "row"),
    [
        ("names", "Total all regions,24100"),
        ("names", "Mean + 3 SD,661"),
        ("numbers", "P99,672"),
        ("numbers", "UCL95,665"),
        ("numbers", "97.5%,670"),
    ],
)
def test_an_inexact_summary_is_asked_about(ids, row, values):
    with pytest.raises(ValueError, match="--skip 42-42"):
        values(table(ids, below=[row]))


@pytest.mark.parametrize("ids", ["names", "numbers"])
@pytest.mark.parametrize("words", ["{} Total", "Subtotal {}", "Sum of {}"])
def test_subtotals_never_hide_each_other(ids, words, values):
    lines = table(ids)
    lines[21:21] = [f"{words.format('North')},{sum(Y[:20]):.1f}"]
    lines += [f"{words.format('South')},{sum(Y[20:]):.1f}"]
    try:
        assert values(lines) == Y
    except ValueError as error:
        assert "--skip 22,43." in str(error)


@pytest.mark.parametrize("name", ["Total", "Mean Green", "Max"])
@pytest.mark.parametrize("place", [20, 41])
def test_a_word_for_a_code_does_not_cost_a_complete_row(name, place, values):
    lines = ["model,maker,y", *(f"X{i},{'AB'[i % 2]},{y}" for i, y in enumerate(Y))]
    lines.insert(place, f"{name},A,700")
    with pytest.raises(ValueError, match=f"--keep {place + 1}-"):
        values(lines)


def test_a_clock_time_in_the_preamble(values):
    assert values(["Start time,12:30:00", *table("codes")], column=None) == Y


@pytest.mark.parametrize("place", [20, 41])
def test_a_product_called_total_among_codes(place, values):
    lines = table("codes")
    lines.insert(place, "Total Bran,700")
    with pytest.raises(ValueError, match=f"--keep {place + 1}-"):
        values(lines)


@pytest.mark.parametrize(("word", "statistic"), [("Total", sum), ("SD", np.std), ("Mean", np.mean)])
def test_a_statistic_below_the_replicates_of_each_lot(word, statistic, values):
    lines = ["lot,replicate,y"]
    for lot, ys in enumerate(np.reshape(Y, (8, 5))):
        lines += [f"L{lot},{i},{y}" for i, y in enumerate(ys, 1)]
        lines += [f"L{lot},{word},{statistic(ys):.2f}"]
    with pytest.raises(ValueError, match="--skip 7,13,19,25,31,37,43,49"):
        values(lines)
    assert values(lines, where=[("replicate", str(i)) for i in range(1, 6)]) == Y
