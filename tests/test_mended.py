"""Faults that a newcomer found by reading: extreme magnitudes, and misleading refusals."""

import numpy as np
import pytest
from scipy import stats

from mtilib._chapter import checks
from mtilib.bands import fit_mti_regression
from mtilib.cli.app import main
from mtilib.cli.common import count
from mtilib.fitting import exact, plug_in_tilt
from mtilib.fitting._problem import Problem
from mtilib.population import expected_scores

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


def test_no_mean_advises_no_missing_argument():
    with pytest.raises(ValueError, match="no finite mean") as caught:
        expected_scores(stats.cauchy(), 0, 1)
    assert "target=" not in str(caught.value)


def test_cases_may_have_different_quantities(monkeypatch):
    monkeypatch.setattr(checks, "record", lambda *_, **__: None)
    checks.check("it holds", {"a": {"p": 0.0}, "b": {"q": 0.0}}, 1e-9, "rounding")


def test_a_count_may_have_an_exponent():
    assert (count("n")("1e3"), count("seed")(str(2**70 + 1))) == (1000, 2**70 + 1)


def test_too_many_panels_are_refused_first(tmp_path, capsys):
    file = tmp_path / "data.csv"
    file.write_text("g,y\n" + "".join(f"g{i},{y}\n" for i in range(25) for y in Y))
    flags = ["--column", "y", "--by", "g", "--plot", str(tmp_path / "out.png")]
    assert main(["interval", str(file), *flags]) == 1
    out, err = capsys.readouterr()
    assert not out
    assert "not 25" in err
