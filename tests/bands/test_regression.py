import pickle

import numpy as np
import pytest
from scipy import optimize

from mtilib import fit_mti
from mtilib.bands import fit_mti_regression
from mtilib.bands.basis import make_basis


@pytest.fixture
def fan(rng):
    x = rng.random(301)
    return x, 2 * x + (0.3 + x) * rng.gamma(2, size=301), 0.3 + x


@pytest.mark.parametrize(("c", "tilt"), [(0.8, 0), (0.8, -0.2), (0.5, 0.3), (0.95, -0.05)])
def test_an_intercept_alone_is_fit_mti(c, tilt, fan):
    x, y, _ = fan
    ours, exact = fit_mti_regression(x, y, c, tilt, df=1), fit_mti(y, c, tilt)
    assert ours.converged and ours.loss == pytest.approx(exact.loss, rel=1e-7)
    assert ours.limits(0.5) == pytest.approx((exact.lower, exact.upper), abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("tilt", [0, -0.2])
def test_a_general_optimiser_finds_nothing_better(tilt, fan):
    x, y, s = fan

    def loss(p):
        a, b, z = (p[0] + p[1] * x) / s, (p[2] + p[3] * x) / s, y / s
        e = (z - a) * (z - b)
        return np.sum(e * (0.8 - (e < 0)) - 0.8 * tilt * (a + b - 2 * z))

    best = optimize.differential_evolution(
        loss, [(-2, 3), (0, 5), (0, 4), (2, 9)], rng=1, tol=1e-10
    )
    fit = fit_mti_regression(x, y, 0.8, tilt, scale=s)
    assert fit.converged and fit.loss == pytest.approx(best.fun, rel=1e-7)
    assert np.ravel(fit.limits(0.5)) == pytest.approx(best.x[::2] + best.x[1::2] / 2, abs=1e-3)


@pytest.mark.parametrize(("df", "p"), [(2, 1), (5, 1), (2, 3)])
def test_the_design_weighted_scores_vanish(df, p, fan, rng):
    """A linear program must find shares for the points on a root that balance both sets."""
    x, y, s = fan
    x = np.column_stack([x, rng.normal(size=(301, p - 1))])
    fit = fit_mti_regression(x, y, 0.8, -0.1, df=df, scale=s)
    design, (a, b), z = make_basis(x, df)(x) / s[:, None], fit.limits(x) / s, y / s
    on_root, inside = np.minimum(abs(z - a), abs(z - b)) < 1e-4, (z > a) & (z < b)
    levers = np.vstack([design.T * (a - z), design.T * (b - z)])
    assert on_root.sum() <= len(levers) + 1

    def is_feasible(tilt):
        wanted = 0.8 * levers.sum(axis=1) - 0.8 * tilt * np.tile(design.sum(axis=0), 2)
        bounds = np.where(on_root[:, None], [0, 1], inside[:, None])
        both = np.vstack([levers, -levers]), np.r_[wanted, -wanted] + 0.01
        return optimize.linprog(0 * z, *both, bounds=bounds).success

    assert fit.converged and is_feasible(-0.1) and not is_feasible(0)


@pytest.mark.parametrize("df", [1, 2, 4])
def test_a_fit_survives_pickle(df, fan):
    x, y, s = fan
    fit = fit_mti_regression(x, y, df=df, scale=s)
    copy = pickle.loads(pickle.dumps(fit))
    assert np.array_equal(copy.limits(x), fit.limits(x)) and repr(copy) == repr(fit)


def test_a_run_cut_short_says_so(fan, monkeypatch):
    monkeypatch.setattr("mtilib.bands.regression._MOST_STEPS", 1)
    assert not fit_mti_regression(*fan[:2], df=4).converged


def test_the_spline_is_natural(rng):
    x = rng.lognormal(size=(200, 1))
    basis, far = make_basis(x, 6), np.array([[-30.0], [-20], [-10], [100], [200], [300]])
    assert basis(x).sum(axis=1) == pytest.approx(1)
    line = np.linalg.lstsq(basis(x), x)[0]
    assert basis(far) @ line == pytest.approx(far)
    assert np.diff(basis(far).reshape(2, 3, 6), 2, axis=1) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tilt": 5}, "out of range"),
        ({"scale": [1]}, "each pair"),
        ({"scale": [0] * 301}, "positive"),
    ],
)
def test_refusals(options, message, fan):
    with pytest.raises(ValueError, match=message):
        fit_mti_regression(*fan[:2], **options)
    with pytest.raises(ValueError, match="no spread"):
        fit_mti_regression(fan[0], 3 * fan[0])
