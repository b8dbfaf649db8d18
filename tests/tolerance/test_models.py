import json

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats
from scipy.special import ndtr

from mtilib import InfeasibleError, tolerance_interval
from mtilib.tolerance.methods import make_rule, normal
from mtilib.tolerance.methods.rule import Cell
from mtilib.tolerance.ordered import OrderedSamples

quiet = pytest.mark.filterwarnings("ignore:The data contradict")


@quiet
def test_normal_factors(data):
    for row in pd.read_csv(data / "normal.csv").itertuples():
        y, side = np.arange(row.n) ** 2.0, {1: "upper", 2: "two-sided"}[row.sides]
        asked = {"content": row.content, "confidence": row.confidence, "side": side}
        result = tolerance_interval(y, method="normal", **asked)
        assert (result.upper - y.mean()) / y.std(ddof=1) == pytest.approx(row.k, rel=2e-9)


@pytest.mark.parametrize("n", [2, 7, 10**4, 10**6])
@pytest.mark.parametrize(("c", "confidence"), [(0.95, 0.95), (0.9999, 0.999), (0.1, 0.6)])
@pytest.mark.parametrize("two_sided", [False, True])
def test_against_integrating_over_the_sd_instead(n, c, confidence, two_sided):
    def attainment(k):
        def given_s(t):
            reach = k * np.sqrt(stats.chi2.ppf(t, n - 1) / (n - 1))
            if not two_sided:
                return stats.norm.cdf((reach - stats.norm.ppf(c)) * n**0.5)

            def held(x):
                return 1 - c - ndtr(x - reach) - ndtr(-x - reach)

            if held(0) <= 0:
                return 0
            return 1 - 2 * ndtr(-(n**0.5) * optimize.brentq(held, 0, reach + 9, xtol=1e-15))

        start = stats.chi2.cdf((n - 1) * (stats.norm.ppf((1 + c) / 2) / k) ** 2, n - 1) * two_sided
        cuts = start + (1 - start) * 10.0 ** np.arange(-6, 0)
        return integrate.quad(
            given_s, start, 1, points=cuts, epsabs=1e-12, epsrel=1e-12, full_output=1
        )[0]

    k = normal.factor(n, c, confidence, two_sided)
    assert attainment(k - 1e-7 * abs(k)) < confidence < attainment(k + 1e-7 * abs(k))


def test_hanson_koopmans_factors(data):
    for row in pd.read_csv(data / "hanson_koopmans.csv").itertuples():
        y, asked = np.sqrt(np.arange(row.n)), {"content": row.content, "confidence": row.confidence}
        asked |= {"method": "hanson-koopmans"} | ({"order": row.j} if row.j < row.n else {})
        lower = tolerance_interval(y[::-1], side="lower", **asked).lower
        assert 1 - lower / y[row.j - 1] == pytest.approx(row.z, rel=1e-8)
        assert tolerance_interval(-y, side="upper", **asked).upper == -lower


@pytest.mark.parametrize(
    ("method", "side", "law"),
    [
        ("normal", "two-sided", stats.norm(5, 2)),
        ("normal", "lower", stats.norm()),
        ("lognormal", "two-sided", stats.lognorm(1)),
        ("lognormal", "upper", stats.lognorm(2)),
        ("hanson-koopmans", "upper", stats.expon()),  # the worst law that it allows
    ],
)
def test_each_attains_its_confidence_under_its_model(method, side, law, rng):
    rows = np.sort(law.rvs((40_000, 8), random_state=rng), axis=1)
    picked = make_rule(method, Cell(8, 0.9, 0.95, side), {}).pick(OrderedSamples(rows), None)
    hits = np.mean(law.cdf(picked.upper) - law.cdf(picked.lower) >= 0.9)
    assert hits == pytest.approx(0.95, abs=4 * np.sqrt(0.95 * 0.05 / 40_000))


@pytest.mark.parametrize("method", ["normal", "lognormal", "hanson-koopmans"])
def test_the_result_names_its_assumption(method):
    result = tolerance_interval([4, 5, 5.5, 6, 8], method=method, side="upper")
    assert result.achieved_confidence is None and result.ranks is None and result.lower == -np.inf
    assert f"If {result.assumption}" in str(result) and "contradict" not in str(result)
    assert json.loads(json.dumps(result.to_dict()))["assumption"] == result.assumption
    assert "assum" in result._repr_html_() and "model" in result.plot().get_title("left")
    assert tolerance_interval(range(99)).assumption is None
    with pytest.raises(InfeasibleError, match="needs 2"):
        tolerance_interval([1], method=method, side="lower")
    with pytest.raises(ValueError, match="equal"):
        tolerance_interval([0.1] * 7, method=method, side="upper")


@pytest.mark.parametrize("n", [60, 6000])
def test_a_contradicted_model_warns(n, rng):
    y = rng.lognormal(size=n)
    with pytest.warns(UserWarning, match="contradict the normal model"):
        assert "contradict" in str(tolerance_interval(y, method="normal"))
    assert len(tolerance_interval(y, method="lognormal").notes) == 1


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_units(unit):
    plain, scaled = (
        tolerance_interval(np.array([1, 2, 4]) * u, method="normal") for u in (1, unit)
    )
    assert scaled.upper / unit == pytest.approx(plain.upper)


def test_edges():
    with pytest.raises(ValueError, match="too large"):
        tolerance_interval([1, 1e30], method="lognormal")
    with pytest.raises(ValueError, match="positive values, but 2"):
        tolerance_interval([0, -1, 3], method="lognormal")
    with pytest.raises(ValueError, match="one-sided"):
        tolerance_interval([1, 2, 3], method="hanson-koopmans")
    for order in (1, 4):
        with pytest.raises(ValueError, match="order"):
            tolerance_interval([1, 2, 3], method="hanson-koopmans", side="lower", order=order)
    enough = tolerance_interval(range(59), method="hanson-koopmans", side="lower")
    assert enough.lower == 0 and "large enough for the method wilks" in str(enough)
    assert tolerance_interval(range(58), method="hanson-koopmans", side="lower").lower < 0


@pytest.mark.parametrize("side", ["two-sided", "upper"])
def test_too_few_values_names_the_ways_out_and_their_price(side):
    with pytest.raises(InfeasibleError, match="normal.*lognormal.*only if") as few:
        tolerance_interval(range(20), side=side)
    assert ("hanson-koopmans" in str(few.value)) == (side == "upper")
