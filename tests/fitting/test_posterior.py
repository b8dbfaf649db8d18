import pickle

import numpy as np
import pytest
from scipy import stats

from mtilib.fitting import posterior_grid, sample_posterior
from mtilib.fitting._kernels import conditional, draw_weights
from mtilib.population import pointwise_loss


def test_root_conditional_against_dense_gaussian_algebra(rng):
    y, v, c, tilt, w, m0, precision, b = (
        rng.normal(size=12),
        rng.gamma(2, size=12),
        0.7,
        0.2,
        1.3,
        0.4,
        0.6,
        1.1,
    )
    kappa = c * (1 - c)
    # The model e = theta v + noise, written as a regression on the root.
    x, response = y - b, y * (y - b) - (1 - 2 * c) / kappa * v
    inverse = np.linalg.inv(np.diag(2 * v / (w * kappa)))
    total = precision + x @ inverse @ x
    mean = (precision * m0 + x @ inverse @ response + w * 12 * c * tilt) / total
    assert conditional(y, (c, tilt, w, m0, precision), w * kappa / (2 * v), b) == pytest.approx(
        (mean, total)
    )


@pytest.mark.parametrize("y", [0.3, 4.0, 1.0])
def test_scale_conditional_has_the_stated_law(y, rng):
    w, kappa, e, weights = 1.7, 0.16, abs(y * y - 1), np.empty(20_000)
    draw_weights(
        np.full(20_000, y), -1.0, 1.0, w, rng.normal(size=20_000), rng.random(20_000), weights
    )
    tau, shape = 2 * weights / (w * kappa), w / (2 * kappa)
    if e:
        result = stats.kstest(tau, stats.invgauss(1 / (kappa * e) / shape, scale=shape).cdf)
    else:
        result = stats.kstest(1 / tau, stats.gamma(0.5, scale=4 * kappa / w).cdf)
    assert result.pvalue > 1e-3


def test_grid_is_the_stated_density(rng):
    y = 10 + 3 * rng.normal(size=15)
    grid = posterior_grid(y, tilt=0.3, learning_rate=0.2, prior_mean=9, prior_sd=5, points=61)
    a, b = np.meshgrid(grid.lower, grid.upper, indexing="ij")
    loss = pointwise_loss(y, a[..., None], b[..., None], tilt=0.3).sum(axis=2)
    density = np.exp(-0.2 * loss) * stats.norm.pdf(a, 9, 5) * stats.norm.pdf(b, 9, 5) * (a <= b)
    assert grid.probability == pytest.approx(density / density.sum(), abs=1e-12)


@pytest.mark.parametrize(
    "options", [{}, {"tilt": -0.2, "learning_rate": 3}, {"tilt": -2, "prior_sd": 0.5}]
)
def test_draws_against_quadrature(options, rng):
    y = rng.gamma(3, size=80).round(1)
    drawn, exact = (
        sample_posterior(y, draws=8000, rng=rng, **options).summary(),
        posterior_grid(y, **options).summary(),
    )
    for end in ("lower", "upper"):
        assert drawn.loc[end, "r_hat"] < 1.02
        assert drawn.loc[end, "mean"] == pytest.approx(
            exact.loc[end, "mean"], abs=4 * exact.loc[end, "sd"] / drawn.loc[end, "ess"] ** 0.5
        )
        assert drawn.loc[end, "sd"] == pytest.approx(exact.loc[end, "sd"], rel=0.1)


def test_a_posterior_can_be_extended_after_pickling(rng):
    posterior = sample_posterior(rng.normal(size=50), draws=20, warmup=5, rng=1)
    restored = pickle.loads(pickle.dumps(posterior))
    assert restored.extend(10).summary().equals(posterior.extend(10).summary())


def test_a_grid_works_after_pickling(rng):
    grid = posterior_grid(rng.normal(size=50), points=61)
    assert pickle.loads(pickle.dumps(grid)).summary().equals(grid.summary())


def test_restart_equals_an_unbroken_chain(rng):
    y = rng.normal(size=700)
    whole, part = sample_posterior(y, draws=200, rng=1), sample_posterior(y, draws=77, rng=1)
    for _ in range(2):
        assert np.array_equal(part.extend(123).lower, whole.lower)
