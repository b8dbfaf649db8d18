import json
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from mtilib import ExtrapolationWarning, InfeasibleError, ModelFitWarning, tolerance_band
from mtilib._shuffling import shuffled_rows
from mtilib.bands.curves import SplineCurves
from mtilib.datasets import engel
from mtilib.tolerance.methods import auto

quiet = pytest.mark.filterwarnings(
    "ignore::mtilib.ModelFitWarning", "ignore::mtilib.ExtrapolationWarning"
)
GRID = (np.arange(400) + 0.5) / 400


def flat(x, y):
    return lambda new: np.full(len(new), np.median(y))


def memorising(x, y):
    return lambda new: y[np.abs(new[:, None] - x).argmin(axis=1)]


@pytest.fixture
def fan(rng):
    x = rng.random(1000)
    return x, 2 * x + (0.3 + 1.7 * x) * rng.exponential(size=1000)


def content_of(band, law, grid=GRID):
    lower, upper = band.limits(grid)
    return np.mean(law(grid).cdf(upper) - law(grid).cdf(np.nextafter(lower, -np.inf)))


@pytest.mark.slow
@quiet
@pytest.mark.parametrize(
    ("law", "options", "sort"),
    [
        (lambda x: stats.cauchy(np.sin(9 * x), 0.1 + x), {}, None),
        (lambda x: stats.norm(9 * np.sin(9 * x)), {"df": 2, "side": "upper"}, 0),
        (lambda x: stats.norm(x / 9), {"model": flat}, 1),
        (lambda x: stats.expon(x), {"model": memorising}, None),
    ],
    ids=["heavy tails", "wrong model, sorted by x", "sorted by y", "overfitted"],
)
def test_the_content_has_wilks_law_with_one_seed(law, options, sort, rng, monkeypatch):
    """Without the safety net the whole law is known, which tests the split most sharply."""
    monkeypatch.setattr(auto, "peel_with_net", auto.peel)
    held = []
    for x in rng.random((300, 330)):
        pair = np.array([x, law(x).rvs(random_state=rng)])
        band = tolerance_band(
            *(pair if sort is None else pair[:, pair[sort].argsort()]), 0.8, **options
        )
        held.append(content_of(band, law))
    n, (low, high) = band.n_calibration, band.scores.ranks
    beta = stats.beta(high - low, n + 1 - high + low)
    assert stats.kstest(held, beta.cdf).pvalue > 1e-3
    assert band.achieved_confidence == pytest.approx(beta.sf(0.8)) and beta.sf(0.8) >= 0.95


@pytest.mark.slow
@quiet
@pytest.mark.parametrize("rate", [0.02, 3])
def test_atoms_stay_inside(rate, rng):
    levels, hits = np.array([0.1, 0.7, 1.3]), 0
    for x in rng.choice(levels, (150, 150)):
        band = tolerance_band(x, rng.poisson(rate * x), 0.9)
        hits += content_of(band, lambda x: stats.poisson(rate * x), levels) >= 0.9
    assert hits >= stats.binom.ppf(0.001, 150, 0.95)


@quiet
def test_the_curves_never_see_the_calibrating_pairs(fan):
    x, y = fan
    seen = []
    band = tolerance_band(x, y, model=lambda x, y: seen.extend(y) or flat(x, y))
    assert sorted(seen) == sorted(y[~band.calibrating])
    band = tolerance_band(x, y)
    fit = shuffled_rows(np.c_[x, y], 0)[: band.n_fit]
    alone = SplineCurves(x[fit, None], y[fit], [], None)
    assert not band.calibrating[fit].any()
    assert np.array_equal(band._curves(GRID[:, None]), alone(GRID[:, None]))
    lower, upper = band.limits(x)
    assert np.sum(((y >= lower) & (y <= upper))[band.calibrating]) == band.scores.retained


def test_seeds_units_and_inputs(fan):
    x, y = fan
    kept, band = np.array(fan), tolerance_band(x, y)
    assert np.array_equal(band.limits(x), tolerance_band(list(x), pd.Series(y)).limits(x))
    assert not np.array_equal(band.limits(x), tolerance_band(x, y, rng=1).limits(x))
    for a, b, c, d in [(32, 1.8, -5, 1e-6), (1e6, 1e3, 1e9, 1e9), (0, 1e-30, 0, 1e100)]:
        moved = tolerance_band(a + b * x, c + d * y)
        assert (np.array(moved.limits(a + b * x)) - c) / d == pytest.approx(
            np.array(band.limits(x)), abs=1e-5
        )
    assert np.array_equal(kept, fan) and json.dumps(band.to_dict(), allow_nan=False)
    assert "not of those at each x" in str(band) and np.shape(band.limits(0.5)) == (2,)


@pytest.mark.slow
@quiet
@given(
    st.integers(0, 2**32),
    st.integers(60, 300),
    st.integers(0, 3),
    st.sampled_from([None, 1, 2, 3]),
    st.sampled_from([0, 1e-3, 1, 1e9]),
    st.sampled_from(["two-sided", "lower", "upper"]),
)
def test_limits_never_cross_on_awkward_data(seed, n, decimals, df, noise, side):
    rng = np.random.default_rng(seed)
    x = np.r_[0, 1, 2, rng.lognormal(0, 2, n).round(decimals)]
    y = seed % 2 * x + noise * rng.standard_cauchy(n + 3).round(decimals) * (x > seed % 3)
    band = tolerance_band(x, y, 0.9, side=side, df=df)
    lower, upper = band.limits(np.r_[x, -1e6, 1e6])
    assert np.all(lower <= upper) and np.isfinite(upper if side == "upper" else lower).all()
    assert np.sum((y >= lower[:-2]) & (y <= upper[:-2])) >= band.scores.retained


def test_smoothness(fan, rng):
    x, y = fan
    straight = tolerance_band(x, y, df=2).limits(np.linspace(0.01, 0.99, 9))
    assert np.diff(straight, 2) == pytest.approx(0, abs=1e-9)
    assert tolerance_band(x, y).df == 2 < 5 < tolerance_band(x, y + 9 * np.sin(9 * x)).df


def test_several_predictors_by_name(rng):
    x = pd.DataFrame(rng.random((3000, 3)), columns=list("abc"))
    y = 5 * x["a"] - x["b"] + (1 + x["c"]) * rng.normal(size=3000)
    band = tolerance_band(x, y, 0.9)
    assert band.limits([0.5, 0.5, 0.5]) == pytest.approx((2 - 2.55, 2 + 2.55), abs=0.35)
    assert np.array_equal(band.limits(x[["c", "a", "b"]]), band.limits(x.to_numpy()))
    assert band.limits(x.iloc[0, ::-1]) == pytest.approx(np.array(band.limits(x))[:, 0])
    assert len(band.held_out) == 15 and band.plot().get_xlabel() == "fitted centre of the band"
    for new, message in (
        (x[["a", "b"]], "no column 'c'"),
        ([1, 2], "3 predictor"),
        ([0, 0, None], "NaN"),
    ):
        with pytest.raises(ValueError, match=message):
            band.limits(new)


@pytest.mark.parametrize("layout", [tuple, np.array, np.column_stack, lambda ends: ends[::-1]])
def test_a_users_model_in_any_layout(layout, fan):
    band = tolerance_band(*fan, 0.9, model=lambda x, y: lambda t: layout([2 * t, 0.6 + 5.4 * t]))
    at, (low, high) = np.array([0.2, 0.8]), (band.scores.lower, band.scores.upper)
    expected = 0.3 + 3.7 * at + np.outer([low, high], 0.3 + 1.7 * at)
    assert np.array(band.limits(at)) == pytest.approx(expected) and band.df is None


def test_warnings(fan):
    with pytest.warns(ModelFitWarning, match="uneven: for x from 0.[78]"):
        band = tolerance_band(fan[0], fan[0] ** 2 * np.resize([-1, 1], 1000), 0.9, model=flat)
    assert "uneven" in str(band) and sum(part["n"] for part in band.held_out) == band.n_calibration
    with pytest.warns(ExtrapolationWarning, match="1 point.* beyond the range") as caught:
        band.limits([0.5, 1.2])
    assert [each.filename for each in caught] == [__file__]


class Line:
    """A model with ``predict``, as scikit-learn's are."""

    def __init__(self, x, y):
        self.coefficients = np.polyfit(x, y, 1)

    def predict(self, new):
        return np.polyval(self.coefficients, new)


@quiet
@pytest.mark.parametrize(
    "change",
    [
        lambda x, y: {},
        lambda x, y: {"df": 1, "side": "upper"},
        lambda x, y: {"y": np.sin(9 * x) + np.exp(4 * x) * (y - 2 * x), "df": 6},
        lambda x, y: {"y": y * (y > 4)},
        lambda x, y: {"x": pd.DataFrame({"a": x, "b": x**2})},
        lambda x, y: {"model": lambda x, y: np.poly1d(np.polyfit(x, y, 1))},
        lambda x, y: {"model": Line},
    ],
    ids=["default", "constant", "spline", "mostly zero", "named", "function", "predict"],
)
def test_a_band_survives_pickle(change, fan):
    arguments = {"x": fan[0], "y": fan[1]} | change(*fan)
    band = tolerance_band(**arguments)
    copy = pickle.loads(pickle.dumps(band))
    new = 2 * arguments["x"] - 0.5  # within the range of the data, and beyond each end
    assert np.array_equal(copy.limits(new), band.limits(new))
    assert np.array_equal(copy.residuals, band.residuals)
    assert copy.to_dict() == band.to_dict()


@pytest.mark.parametrize("side", ["two-sided", "lower"])
def test_the_number_needed_is_enough_and_no_more(side, fan):
    x, y = fan
    with pytest.raises(InfeasibleError) as few:
        tolerance_band(x[:20], y[:20], side=side)
    n = few.value.min_n
    assert tolerance_band(x[:n], y[:n], side=side).achieved_confidence >= 0.95
    with pytest.raises(InfeasibleError, match=f"needs {n}"):
        tolerance_band(x[: n - 1], y[: n - 1], side=side)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda x: {"x": x[1:]}, "one x for each y"),
        (lambda x: {"x": np.r_[np.nan, x[1:]]}, "nan_policy"),
        (lambda x: {"y": np.r_[np.inf, x[1:]]}, "infinite"),
        (lambda x: {"x": 0 * x}, "constant"),
        (lambda x: {"x": np.c_[x, x**2, 3 - x]}, "predictor 3 is collinear"),
        (lambda x: {"x": np.c_[x, x**0]}, "predictor 2 is constant"),
        (lambda x: {"x": np.c_[x, x**2], "df": 4}, "linear"),
        (lambda x: {"x": x.round(), "df": 3}, "2 distinct"),
        (lambda x: {"x": ["a"] * 1000}, "constant"),
        (lambda x: {"x": x.astype(str)}, "numeric"),
        (lambda x: {"x": ["a", "b"] * 500, "model": flat}, "numeric"),
        (lambda x: {"x": [f"id{i}" for i in range(1000)]}, "1000 labels"),
        (lambda x: {"x": pd.Series(x), "y": pd.Series(x).sort_values()}, "different orders"),
        (lambda x: {"y": x - 0.5, "log": True}, "zero or less"),
        (lambda x: {"model": "gam"}, "function"),
        (lambda x: {"model": lambda x, y: None}, "must return a function"),
        (lambda x: {"model": lambda x, y: lambda t: t * np.nan}, "finite"),
        (lambda x: {"rng": -1}, "seed"),
        (lambda x: {"side": "both"}, "side must"),
    ],
)
def test_refusals(change, message, fan):
    with pytest.raises(ValueError, match=message):
        tolerance_band(**{"x": fan[0], "y": fan[1]} | change(fan[0]))


def test_a_missing_value_takes_its_partner_with_it(fan):
    x, y = fan
    holed = tolerance_band(np.r_[np.nan, 0.5, x], np.r_[9, np.nan, y], nan_policy="omit")
    assert np.array_equal(holed.limits(x), tolerance_band(x, y).limits(x))


@quiet
def test_one_rich_household_does_not_pinch_the_band():
    data = engel()
    for seed in range(20):
        band = tolerance_band(data["income"], data["food"], 0.9, rng=seed)
        usual, rich = np.diff(band.limits([1500, 4957]), axis=0)[0]
        assert usual / 2 < rich < 12 * usual


@quiet
def test_a_common_zero_is_inside_everywhere(rng):
    x = rng.random(1000)
    lower, upper = tolerance_band(x, (rng.random(1000) < 0.05) * rng.lognormal(x), 0.9).limits(x)
    assert np.all((lower <= 0) & (upper >= 0))


def test_a_dummy_may_be_boolean(fan):
    x, y = fan
    frame = pd.DataFrame({"x": x, "odd": np.arange(1000) % 2 == 1})
    as_numbers = tolerance_band(frame.astype(float), y).limits([0.5, 1])
    assert tolerance_band(frame, y).limits([0.5, True]) == as_numbers
