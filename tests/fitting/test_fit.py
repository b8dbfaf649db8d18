import pickle
from functools import partial

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import stats

from mtilib import fit_mti
from mtilib.fitting import plug_in_tilt, posterior_grid, sample_loss, sample_tilt_range
from mtilib.fitting._kernels import ecm
from mtilib.population import pointwise_loss, study_laws


@given(
    st.lists(
        st.integers(-6, 6) | st.floats(-50, 50).map(lambda x: round(x, 4)), min_size=1, max_size=14
    ),
    st.sampled_from([0.05, 0.25, 0.5, 0.6, 0.8, 0.97]),
    st.sampled_from([0, 0.5, 1]) | st.floats(0, 1),
)
@example([3, 3, 3], 0.8, 0.5)
def test_exact_fit_equals_brute_force_and_is_certified(y, c, place):
    y = np.array(y, dtype=float)
    low, high = sample_tilt_range(y, content=c)
    tilt = low + place * (high - low)
    fit = fit_mti(y, c, tilt)
    grid = np.concatenate((y, np.linspace(y.min() - 3, y.max() + 3, 25)))
    losses = pointwise_loss(y, grid[:, None, None], grid[None, :, None], content=c, tilt=tilt).sum(
        2
    )
    assert fit.loss == pytest.approx(losses.min(), abs=1e-6)
    assert sample_loss(y, grid[:, None], grid, content=c, tilt=tilt) == pytest.approx(
        losses, abs=1e-7
    )
    assert fit.loss == pytest.approx(
        pointwise_loss(y, fit.lower, fit.upper, content=c, tilt=tilt).sum(), abs=1e-7
    )
    q = fit.allocations
    assert (q.sum(), q @ y) == pytest.approx((y.size * c, y.size * c * (y.mean() + tilt)), abs=1e-7)
    assert np.all(q[(y < fit.lower) | (y > fit.upper)] == 0) and np.all((q >= 0) & (q <= 1))


def test_flat_loss_gives_the_narrowest_and_edges_give_extremes():
    y = np.arange(1, 11) / 10
    assert (fit_mti(y, 0.6).lower, fit_mti(y, 0.6).upper) == (0.3, 0.8)
    edge = fit_mti(y, 0.6, -0.2)
    assert (edge.lower, edge.upper, edge.boundary) == (0.1, 0.6, "lower")


@pytest.mark.parametrize("solver", ["exact", "ecm"])
def test_inadmissible_tilt_gives_the_range(solver):
    with pytest.raises(ValueError, match="from -2 to 2"):
        fit_mti(range(1, 11), 0.6, 2.5, solver)


def test_ecm_step_against_dense_formulas(rng):
    y, c, tilt, w, m0, precision, a, b = rng.normal(size=37), 0.8, 0.1, 1.7, 0.3, 0.5, -0.9, 1.1
    weights = w / (2 * np.maximum(np.abs((y - a) * (y - b)), 0.05))

    def update(other):
        lever = y - other
        h = (
            precision * m0
            + (weights * lever**2) @ y
            + w * ((c - 0.5) * lever.sum() + y.size * c * tilt)
        )
        return h / (precision + weights @ lever**2)

    objective = (
        w * pointwise_loss(y, a, b, content=c, tilt=tilt).sum()
        + precision * ((a - m0) ** 2 + (b - m0) ** 2) / 2
    )
    expected = objective, update(b) - a, update(update(b)) - b
    trace = np.empty((2, 3))
    assert ecm(y, (c, tilt, w, m0, precision), 0.05, a, b, trace) == 1
    assert (trace[0, 2], trace[1, 0] - a, trace[1, 1] - b) == pytest.approx(expected)


def test_ecm_arrives_and_converged_tells_the_truth(rng):
    gaps = {3: [], 40: [], None: []}
    for law in study_laws().values():
        for n in (50, 100, 500, 1000) * 5:
            y, c = law.rvs(n, random_state=rng), rng.choice([0.5, 0.8, 0.95])
            tilt = rng.uniform(*sample_tilt_range(y, content=c))
            for limit, found in gaps.items():
                fit = fit_mti(y, c, tilt, "ecm", max_iterations=limit)
                found.append(gap := (fit.loss - fit_mti(y, c, tilt).loss) / (n * y.var()))
                assert gap <= 1e-6 if fit.converged else gap > 1e-7
                assert np.all(np.diff(fit.trace) < 0)
    assert np.mean(np.array(gaps[None]) <= 1e-6) >= 0.99 and np.mean(np.array(gaps[3]) > 1e-6) > 0.5


def test_the_saddle_at_coincident_roots_is_not_convergence(rng):
    y = rng.normal(size=100)
    assert not fit_mti(y, solver="ecm", start=(y.mean(), y.mean()), max_iterations=1).converged


@pytest.mark.parametrize("solver", ["exact", "ecm"])
def test_units_do_not_matter(solver, rng):
    for y in rng.gamma(2, size=(20, 200)):
        plain, moved = fit_mti(y, 0.8, -0.1, solver), fit_mti(1e6 * y + 1e9, 0.8, -1e5, solver)
        assert ((moved.lower - 1e9) / 1e6, (moved.upper - 1e9) / 1e6) == pytest.approx(
            (plain.lower, plain.upper), abs=1e-5
        )


def test_a_strong_prior_moves_the_mode(rng):
    y = rng.normal(size=60)
    fit = fit_mti(y, solver="ecm", learning_rate=0.5, prior_mean=1, prior_sd=0.3)
    a, b = np.meshgrid(*[np.linspace(-3, 3, 1201)] * 2)
    objective = 0.5 * sample_loss(y, a, b, content=0.8) + ((a - 1) ** 2 + (b - 1) ** 2) / 0.18
    assert fit.converged and fit.trace[-1] == pytest.approx(objective.min(), abs=0.01)


def test_dkw_bounds(rng):
    fit = fit_mti(rng.normal(size=2000), 0.6)
    margin = 2 / 2000 + np.sqrt(2 * np.log(2 / 0.1) / 2000)
    assert fit.content_bounds(0.9) == pytest.approx((0.6 - margin, 0.6 + margin))


@pytest.mark.parametrize("solver", ["exact", "ecm"])
def test_a_fit_works_after_pickling(solver, rng):
    fit = fit_mti(rng.gamma(2, size=50), solver=solver)
    restored = pickle.loads(pickle.dumps(fit))
    assert (repr(restored), restored.iterations) == (repr(fit), fit.iterations)
    assert restored.content_bounds() == fit.content_bounds()
    assert np.array_equal(restored.allocations, fit.allocations)


def test_a_plug_in_tilt_survives_pickling(rng):
    found = plug_in_tilt(rng.gamma(2, size=50), resamples=20, rng=1)
    assert pickle.loads(pickle.dumps(found)) == found


def test_plug_in_against_scipy(rng):
    y = rng.gamma(9, size=400)
    found, factor = (
        plug_in_tilt(y, rng=1),
        -stats.norm.ppf(0.9) * stats.norm.pdf(stats.norm.ppf(0.9)) / 0.8,
    )
    assert (found.skewness, found.excess_kurtosis) == pytest.approx(
        (stats.skew(y), stats.kurtosis(y))
    )
    assert found.tilt == pytest.approx(factor * stats.skew(y) * y.std())
    reference = stats.bootstrap(
        (y,), lambda v, axis: factor * stats.skew(v, axis) * v.std(axis), method="percentile", rng=2
    )
    assert found.bootstrap_interval == pytest.approx(
        reference.confidence_interval, abs=0.3 * reference.standard_error
    )


@pytest.mark.parametrize(
    "call", [sample_tilt_range, posterior_grid, partial(sample_loss, lower=0, upper=1)]
)
def test_no_advice_about_a_nan_policy_that_is_not_there(call):
    for y in ([1, np.nan, 2], [1, None, 2], np.ma.array([1, np.nan, 2, 3], mask=[0, 0, 0, 1])):
        with pytest.raises(ValueError, match=r"1 missing value\(s\) \(NaN\). Remove them first.$"):
            call(y, content=0.5)
