"""One known table, in many forms and sizes, always gives the same samples."""

import csv
import io

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mtilib.cli.table.form import text
from mtilib.cli.table.source import Query

LOTS = ["01", "1", "1.1", "1.10"]


@pytest.mark.slow
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=120)
@given(
    seed=st.integers(0, 999),
    n=st.sampled_from([20, 90, 299, 301, 4000]),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|.", ",,"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    spelling=st.sampled_from(["{:.2f}", "{!r}", "{:.4e}", "{:.30f}", " {:.1f} "]),
    scale=st.sampled_from([1, 1e4, 1e-17]),
    remark=st.sampled_from(["", "ok", 'a; "b", c', "two\nlines"]),
    extras=st.sets(st.sampled_from(["title", "units", "comment", "footer", "gaps", "inches"])),
    end=st.sampled_from(["\n", "\r\n"]),
)
def test_forms_and_sizes(
    values, tmp_path, seed, n, marks, quoting, spelling, scale, remark, extras, end
):
    rng, (delimiter, point) = np.random.default_rng(seed), marks
    texts = [spelling.format(y) for y in (scale * rng.normal(size=n)).tolist()]
    if "gaps" in extras:
        texts[3::7] = rng.choice(["", "NA", "-"], len(texts[3::7]))
    rows = [[i + 1, LOTS[i % 4], y.replace(".", point), remark] for i, y in enumerate(texts)]
    rows = [["id", "lot", "y", "remark"], *[["", "", "mg", ""]] * ("units" in extras), *rows]
    rows += [["Promedio", "", "7", ""]] * ("footer" in extras)
    stream = io.StringIO()
    stream.write(f"Run 7{end}" * ("title" in extras))
    writer = csv.writer(stream, delimiter=delimiter, quoting=quoting, lineterminator=end)
    writer.writerows(rows[: n // 2])
    stream.write(delimiter.join(["# 1", "2", f"3{end}"]) * ("comment" in extras))
    stream.write(f'# 12" pipe{end}' * ("inches" in extras))
    writer.writerows(rows[n // 2 :])
    (tmp_path / "table").write_bytes(stream.getvalue().encode())
    known = {
        lot: [float(y) for y in texts[k::4] if y not in ("", "NA", "-")]
        for k, lot in enumerate(LOTS)
    }
    assert values(tmp_path / "table", by=["lot"]) == known


@pytest.mark.parametrize("n", [400, pytest.param(600_000, marks=pytest.mark.slow)])
def test_a_late_cell_means_the_same_at_any_size(n, values):
    rows = ["a;857", "b;310"] * (n // 2)
    assert values(["lot;y", *rows[:350], "a;1.000", *rows[350:]])[350] == 1000
    assert "as thousands" in values.notes
    tiny = "0.0000000000000000203"
    assert values(["y", *[tiny, "0.5"] * (n // 2)])[0] == 2.03e-17


_CELL = st.text('a1 ,;"\n', max_size=5).map(lambda inner: f"<{inner}>")


@settings(max_examples=200)
@given(st.lists(st.lists(_CELL, min_size=1, max_size=4), min_size=1, max_size=6), st.booleans())
def test_a_sheet_holds_the_cells_that_were_written(rows, is_long):
    rows = rows * (300 if is_long else 1)  # several blocks
    csv.writer(stream := io.StringIO()).writerows(rows)
    sheet = text.read(stream.getvalue().encode(), Query(delimiter=","), print)
    assert sheet.read(np.arange(len(rows))) == rows


def test_values_on_one_line(values):
    y = np.random.default_rng(1).normal(size=10_000).tolist()
    assert values([",".join(map(repr, y))], column=None) == y and "one row" in values.notes
