"""``auto``: its choice of method, and the safety net under ``peel``."""

from fractions import Fraction
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from mtilib import retained_count, scan_probability, tolerance_interval
from mtilib.tolerance import simulate_scan
from mtilib.tolerance.calibration.scan import proved_count
from mtilib.tolerance.methods import make_rule
from mtilib.tolerance.methods.rule import Cell
from mtilib.tolerance.ordered import OrderedSamples


def spare_gaps(n, c, confidence):
    return int(np.sum(stats.binom.sf(np.arange(n), n, 1 - c) >= confidence))


def plan(n, c):
    """Peel's confidence and the net's count at 95%, found as the chapter finds them."""
    m = spare_gaps(n, c, 0.95)
    while (g := stats.binom.cdf(n - m, n, c)) - 0.95 < 0.08 * 0.05:
        m -= 1
    return g, retained_count(n, c, 1 - (g - 0.95))


def shortest(y, k):
    y = np.sort(y)
    return np.min(y[k - 1 :] - y[: len(y) - k + 1])


@pytest.mark.parametrize("c", [0.3, 0.9, 0.99])
@pytest.mark.parametrize("n", [480, 500, 1000, 5000])
def test_it_chooses_from_the_size_alone_and_says_which(n, c, rng):
    lead = 2 if c < 0.5 else retained_count(n, c, 0.95) - (n + 2 - spare_gaps(n, c, 0.954))
    expected = "peel" if lead >= 2 else "sharp"
    for y in (rng.normal(size=n), -rng.lognormal(size=n)):
        auto = tolerance_interval(y, content=c, method="auto")
        assert auto.chosen == expected and f"method auto, which chose {expected}," in str(auto)
        if expected == "sharp":
            assert auto.ranks == tolerance_interval(y, content=c, method="sharp").ranks


@pytest.mark.parametrize(("n", "c"), [(300, 0.9), (500, 0.95), (1000, 0.9), (40_000, 0.5)])
def test_the_confidence_is_bonferronis_for_the_pair(n, c):
    g, k = plan(n, c)
    result = tolerance_interval(range(n), content=c, method="auto")
    assert result.achieved_confidence == pytest.approx(g + scan_probability(n, k, c) - 1, abs=1e-12)
    assert 0.95 <= result.achieved_confidence < g


@given(st.integers(0, 2**32), st.integers(0, 4), st.floats(0.8, 1))
def test_it_is_the_shorter_of_the_peeled_window_and_the_net(seed, decimals, capped_at):
    y = np.random.default_rng(seed).lognormal(size=1000).round(decimals)
    y = np.minimum(y, np.quantile(y, capped_at))
    g, k = plan(1000, 0.9)
    peeled = tolerance_interval(y, content=0.9, confidence=g - 1e-9, method="peel")
    result = tolerance_interval(y, content=0.9, method="auto")
    assert result.width == min(peeled.width, shortest(y, k))
    net_won = result.width < peeled.width
    assert result.retained == (k if net_won else peeled.retained)
    assert ("safety net" in str(result)) == net_won
    assert tuple(np.sort(y)[np.subtract(result.ranks, 1)]) == (result.lower, result.upper)


@pytest.mark.slow
@pytest.mark.parametrize("sign", [1, -1])
def test_a_ceiling_traps_peel_and_not_auto(sign, rng):
    law = stats.lognorm(1)
    samples = sign * np.minimum(law.rvs((200, 1000), random_state=rng), law.ppf(0.99))
    width = {
        method: np.mean([tolerance_interval(y, content=0.9, method=method).width for y in samples])
        for method in ("tcsp", "peel", "auto")
    }
    assert width["peel"] > 1.5 * width["tcsp"] and width["auto"] < 1.05 * width["tcsp"]


@pytest.mark.parametrize(("n", "c"), [(300, 0.9), (200, 0.3)])
def test_both_windows_hold_together_as_often_as_is_claimed(n, c, rng):
    """On uniform samples the net is the window that holds least, which is the worst case."""
    rule = make_rule("auto", Cell(n, c, 0.95), {})
    picked = rule.pick(OrderedSamples(np.sort(rng.random((40_000, n)), axis=1)), None)
    hits = np.sum(picked.upper - picked.lower >= c)
    assert hits >= stats.binom.ppf(0.001, 40_000, rule.achieved_confidence)


@pytest.mark.parametrize("n", [20, 60, 200])
def test_the_count_below_one_half_is_booles(n):
    c = Fraction(3, 10)

    def bound(k):
        one_fails = sum(comb(n, j) * c**j * (1 - c) ** (n - j) for j in range(k - 1, n + 1))
        return 1 - (n - k + 1) * one_fails

    k, probability, _ = proved_count(n, 0.3, 0.99)
    assert bound(k - 1) < 0.99 <= bound(k) and probability == pytest.approx(float(bound(k)))
    held = np.sum(simulate_scan(n, 0.3, 20_000, rng=1) < k)
    assert held >= stats.binom.ppf(0.001, 20_000, probability)


@given(
    st.integers(2, 3000),
    st.sampled_from([0.01, 0.2, 0.49, 0.5, 0.8]),
    st.sampled_from([0.5, 0.9, 0.95, 0.999999, 1 - 1e-15]),
)
def test_it_answers_whenever_peel_does(n, c, confidence):
    n += spare_gaps(n, c, confidence) < 2 and 300
    asked = {"content": c, "confidence": confidence}
    result = tolerance_interval(np.arange(n) ** 2, method="auto", **asked)
    assert confidence <= result.achieved_confidence <= 1 and result.calibration == "exact"
