"""A fit scales with its data, even where their squares would overflow or underflow."""

import numpy as np
import pytest

from mtilib.bands import fit_mti_regression
from mtilib.fitting import exact, plug_in_tilt
from mtilib.fitting._problem import Problem

Y = np.random.default_rng(1).gamma(9, size=200)


@pytest.mark.parametrize("k", [1e-170, 1e160])
def test_the_plug_in_tilt_scales(k):
    assert plug_in_tilt(k * Y, rng=1).tilt / k == pytest.approx(plug_in_tilt(Y, rng=1).tilt)


@pytest.mark.parametrize("k", [1e-170, 1e160])
def test_a_regression_scales(k):
    plain, scaled = (fit_mti_regression(np.arange(200), y, content=0.8) for y in (Y, k * Y))
    assert np.divide(scaled.limits(50), k) == pytest.approx(plain.limits(50), rel=1e-4)


def test_a_huge_loss_is_right_or_infinite():
    loss = exact.solve(Y, 0.8, 0.1).loss
    assert exact.solve(1e120 * Y, 0.8, 1e119).loss == pytest.approx(1e240 * loss)
    assert exact.solve(1e160 * Y, 0.8, 1e159).loss == np.inf


@pytest.mark.parametrize(("k", "option"), [(1e160, "learning_rate"), (1e200, "prior_sd")])
def test_a_setting_that_overflows_is_refused(k, option):
    with pytest.raises(ValueError, match="too extreme"):
        Problem.of(k * Y, 0.8, 0.0, **{option: 1.0})
