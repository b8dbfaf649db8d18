import json
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mtilib import retained_count, tolerance_interval
from mtilib._formatting import limits
from mtilib.plots import interval_figure
from mtilib.tolerance import METHODS

SQUARES = [i * i for i in range(1, 101)]


@given(
    st.integers(0, 2**32),
    st.integers(46, 3000),
    st.sampled_from([0.5, 0.8, 0.9]),
    st.integers(0, 6),
)
def test_tcsp_is_the_first_shortest_window(seed, n, c, decimals):
    y = np.random.default_rng(seed).lognormal(size=n).round(decimals)
    z, k = sorted(y), retained_count(n, c, 0.95)
    j = min(range(n - k + 1), key=lambda j: z[j + k - 1] - z[j])
    result = tolerance_interval(y, content=c)
    assert (result.lower, result.upper, result.ranks) == (z[j], z[j + k - 1], (j + 1, j + k))
    assert result.tilt == pytest.approx(np.mean(z[j : j + k]) - y.mean(), abs=1e-12)
    assert (result.fitted_content, result.content_buffer) == (k / n, k / n - c)


@pytest.mark.parametrize(
    "y",
    [
        np.array(SQUARES, dtype=np.uint16),
        np.array(SQUARES, dtype=np.float32),
        tuple(map(Decimal, SQUARES)),
        pd.Series(SQUARES, index=range(100, 0, -1)),
        pd.Series([*SQUARES, None], dtype="Int64"),
        pd.Series([*SQUARES, pd.NA], dtype=object),
        np.ma.masked_array([*SQUARES, -999], mask=[0] * 100 + [1]),
        np.ma.masked_invalid([*SQUARES, np.inf]),
    ],
)
def test_containers(y):
    result = tolerance_interval(y, content=0.9, nan_policy="omit")
    assert (result.lower, result.upper, result.n) == (1, 9604, 100)


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        ([*SQUARES, np.nan], {}, 'nan_policy="omit"'),
        (pd.Series([*SQUARES, None], dtype="Float64"), {}, "missing"),
        ([*SQUARES, np.inf, -np.inf], {"nan_policy": "omit"}, "2 infinite"),
        ([], {}, "empty"),
        ([np.nan], {"nan_policy": "omit"}, "empty"),
        ([SQUARES, SQUARES], {}, "one-dimensional"),
        ([[1, 2], [3]], {}, "one-dimensional"),
        (5, {}, "one-dimensional"),
        ([1, "two"], {}, "position 1 holds 'two'"),
        ([True] * 100, {}, "numeric"),
        (pd.date_range("2020", periods=100), {}, "numeric"),
        (SQUARES, {"content": 95}, "For 95%, give 0.95"),
        (SQUARES, {"content": 1}, "content must lie"),
        (SQUARES, {"confidence": np.nan}, "confidence must be"),
        (SQUARES, {"method": "Wilk"}, "Did you mean 'wilks'"),
        (SQUARES, {"side": "left"}, "side must be"),
        (SQUARES, {"skew": "right"}, "no option 'skew'"),
        (SQUARES, {"method": "split", "side": "upper"}, "use the method wilks"),
    ],
)
def test_bad_input(y, options, message):
    with pytest.raises(ValueError, match=message):
        tolerance_interval(y, **options)


def test_missing_values_do_not_count_towards_n():
    result = tolerance_interval(
        [*range(1, 201), np.nan, np.nan], content=0.9, method="wilks", nan_policy="omit"
    )
    assert (result.lower, result.upper, result.n) == (6, 195, 200)


def test_alpha_given_as_confidence_warns():
    with pytest.warns(UserWarning, match="give confidence=0.95"):
        tolerance_interval(SQUARES, confidence=0.05)


@pytest.mark.parametrize(
    "method",
    [
        *sorted({*METHODS} - {"normal", "lognormal", "hanson-koopmans", "centred", "mti-ecm"}),
        pytest.param("mti-ecm", marks=pytest.mark.slow),
    ],
)
def test_every_method_leaves_its_input_and_tells_the_truth(method, rng):
    y = rng.gamma(2, size=100)
    before = y.copy()
    result = tolerance_interval(y, content=0.9, method=method, rng=1)
    assert np.array_equal(y, before)
    guaranteed = method not in ("young-mathew", "mti-ecm", "dp")
    assert (result.achieved_confidence is not None) == guaranteed
    assert str(result).startswith("With 95% confidence") == guaranteed
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["upper"] == result.upper
    if result.ranks:
        assert tuple(np.sort(y)[np.array(result.ranks) - 1]) == (result.lower, result.upper)
    if method != "split":
        assert tolerance_interval(np.sort(y), content=0.9, method=method).width == result.width
    constant = tolerance_interval([7] * 100, content=0.9, method=method, rng=1)
    assert (constant.lower, constant.upper) == (7, 7)


@given(st.floats(-1e12, 1e12), st.floats(0, 1e9))
def test_printed_limits_never_round_inwards(lower, width):
    low, high = map(float, limits(lower, lower + width))
    assert low <= lower and high >= lower + width
    assert high - low <= 1.01 * width + 4 * np.spacing(abs(lower))


def test_plot_marks_the_outside_values_and_draws_names_as_typed():
    name = r"cost_$ in $\nonsense_{"
    figure = interval_figure({name: tolerance_interval(SQUARES, content=0.9)}, name)
    figure.canvas.draw()
    figure.draw_without_rendering()
    (ax,) = figure.axes
    assert ax.get_xlabel() == name
    assert ax.collections[0].get_offsets()[:, 0].tolist() == [9801, 10000]


@pytest.mark.slow
def test_an_interval_loads_nothing_heavy():
    code = (
        "import sys; from mtilib.cli import main; main(['interval', '-']);"
        "print([m for m in ('numba', 'matplotlib', 'scipy.stats', 'pandas') if m in sys.modules])"
    )
    done = subprocess.run(
        [sys.executable, "-c", code],
        input="\n".join(map(str, SQUARES)),
        capture_output=True,
        text=True,
    )
    assert done.stdout.startswith("With 95%") and done.stdout.endswith("[]\n")


def test_modules_keep_their_released_names():
    from mtilib.tolerance.dirichlet import ShortestPosterior
    from mtilib.tolerance.scan import retained_count as released

    assert released is retained_count and ShortestPosterior([1], [2], 0.9).content == 0.9
