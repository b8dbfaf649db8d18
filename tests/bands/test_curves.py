"""The default curves: their columns, their ridge regression, and the shapes that they follow."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

from mtilib import ModelFitWarning, tolerance_band, tolerance_interval
from mtilib.bands.smoothing import Ridge, bends, ramps

CASES = Path(__file__).parents[1] / "data" / "cases"
quiet = pytest.mark.filterwarnings(
    "ignore::mtilib.ModelFitWarning", "ignore::mtilib.ExtrapolationWarning"
)


def test_a_bend_is_the_integral_of_its_ramp():
    knots, fine = np.array([1.0, 1.5, 4.0]), np.linspace(0, 6, 6001)
    areas = integrate.cumulative_trapezoid(ramps(fine, knots), fine, axis=0, initial=0)
    assert bends(fine, knots) == pytest.approx(areas / 3, abs=1e-9)


def test_ridge_is_least_squares_with_extra_rows(rng):
    free, penalised, y, w = np.ones((40, 1)), rng.normal(size=(40, 5)), *rng.random((2, 40))
    ridge = Ridge([free, penalised])
    ridge.penalties[1] = 3
    fitted = ridge.fit(y, w)

    def refit(weights):
        rows = np.vstack([ridge.design * np.sqrt(weights)[:, None], np.sqrt(3) * np.eye(6)[1:]])
        return ridge.design @ np.linalg.lstsq(rows, np.r_[y * np.sqrt(weights), np.zeros(5)])[0]

    assert fitted == pytest.approx(refit(w))
    left_out = [y[i] - refit(w * (np.arange(40) != i))[i] for i in range(40)]
    assert (y - fitted) / (1 - ridge.leverages) == pytest.approx(left_out)


def test_the_penalty_settles_at_the_most_likely_variance(rng):
    columns = rng.normal(size=(60, 8))
    y = 4 + columns @ rng.normal(0, 0.5, 8) + rng.normal(size=60)
    ridge = Ridge([np.ones((60, 1)), columns])
    for _ in range(50):
        ridge.fit(y, np.ones(60))

    def minus_log_likelihood(variance):  # a vast variance for the constant leaves it free
        covariance = np.eye(60) + variance * columns @ columns.T + 1e5
        return -stats.multivariate_normal(cov=covariance).logpdf(y)

    best = optimize.minimize_scalar(minus_log_likelihood, bounds=(0.01, 5)).x
    assert 1 / ridge.penalties[1] == pytest.approx(best, rel=1e-3)


@quiet
@pytest.mark.parametrize(
    ("name", "x", "y", "point", "truth"),
    [
        ("stiff", ["minute"], "signal", 24, (91.7, 98.3)),
        ("negative", ["age_years"], "marker", 1, (10.6, 28.4)),
        ("negative", ["age_years"], "marker", 5, (4.7, 12.5)),
        ("negative", ["age_years"], "marker", 15, (3.2, 8.7)),
        ("linear", ["age", "female"], "stature", [29, 0], (170.4, 183.6)),
    ],
)
def test_the_band_follows_its_data(name, x, y, point, truth):
    """A typical split's limits hold the middle of the population's own, in under 2.5 widths."""
    table = pd.read_csv(CASES / f"band-{name}.csv")
    found = [tolerance_band(table[x], table[y], 0.9, rng=seed).limits(point) for seed in range(9)]
    lower, upper = np.median(found, axis=0)
    assert 0 < lower < np.mean(truth) < upper < lower + 2.5 * np.ptp(truth)


@quiet
def test_beyond_the_data_the_centre_runs_straight_and_the_band_widens(rng):
    x = rng.random(1000)
    lower, upper = tolerance_band(x, x**2 + rng.normal(0, 0.05, 1000)).limits([1, 2, 3, 4])
    assert np.diff([lower, upper], 2) == pytest.approx(0, abs=1e-9)
    assert (upper - lower) / (upper - lower)[0] == pytest.approx([1, 2, 3, 4], rel=0.02)


@quiet
def test_wild_values_hardly_move_the_band(rng):
    x = rng.random(1000)
    y = np.sin(6 * x) + rng.normal(0, 0.2, 1000)
    y[:8] = 1e6
    at = np.linspace(0.05, 0.95, 19)
    truth = np.sin(6 * at) + np.array([[-0.33], [0.33]])
    assert np.array(tolerance_band(x, y, 0.9).limits(at)) == pytest.approx(truth, abs=0.25)


@quiet
def test_a_floor_under_part_of_the_range_does_not_level_the_centre(rng):
    x = rng.uniform(0, 10, 600)
    lower, upper = tolerance_band(x, np.maximum(2 * x - 12 + rng.normal(size=600), 0)).limits(9)
    assert 0 < lower < 5 and 7 < upper < 12  # the truth is 4 to 8


@quiet
def test_a_long_tail_is_not_left_to_one_parabola(rng):
    x = rng.lognormal(0, 0.8, 30_000)
    band = tolerance_band(x, 10 * np.tanh(x / 4) + rng.normal(size=x.size), 0.9)
    assert band.limits(np.sort(x)[-4]) == pytest.approx((8.4, 11.6), abs=1)


def test_a_stiff_curve_is_called_a_bad_fit(rng):
    x = rng.random(400)
    y = np.cos(4 * np.pi * x) + rng.normal(0, 0.5, 400)
    with pytest.warns(ModelFitWarning, match="fits badly: x still"):
        tolerance_band(x, y, df=2)
    assert tolerance_band(x, y).notes == ()


@quiet
def test_a_good_fit_is_seldom_called_bad(rng):
    found = [
        tolerance_band(x, 2 * x + rng.lognormal(size=200), 0.9) for x in rng.random((100, 200))
    ]
    assert sum("fits badly" in str(band) for band in found) <= 2


@quiet
def test_many_zeros_do_not_let_the_scale_collapse(rng):
    """The predictor is useless here, so a plain interval is the best that a band can hope for."""
    ratios = []
    for x in rng.random((30, 300)):
        y = (rng.random(300) < 0.2) * rng.lognormal(0, 1.5, 300)
        width = np.diff(tolerance_band(x, y, 0.9).limits(x), axis=0).mean()
        ratios.append(width / tolerance_interval(y, content=0.9, method="auto").width)
    assert np.median(ratios) < 2
