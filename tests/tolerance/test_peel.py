import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from mtilib import InfeasibleError, tolerance_interval
from mtilib.tolerance.methods import make_rule
from mtilib.tolerance.methods.peel import LEFT, RIGHT, peel_steps
from mtilib.tolerance.methods.rule import Cell
from mtilib.tolerance.ordered import OrderedSamples

# Quantile functions. In the last two, flat and steep stretches alternate along each tail.
KNOTS = np.linspace(0, 1, 81)
LAWS = {
    "uniform": lambda u: u,
    "cauchy": stats.cauchy.ppf,
    "terraces": lambda u: np.interp(u, KNOTS, np.cumsum(np.resize([1, 1000], 81))),
    "wider terraces": lambda u: np.interp(u, KNOTS, np.cumsum(np.resize([1, 1, 1, 300, 9], 81))),
}


def wilks_gaps(n, c):
    return int(np.sum(stats.binom.sf(np.arange(n), n, 1 - c) >= 0.95))


def fits_wilks_law(contents, n, m):
    return stats.kstest(contents, stats.beta(n - m + 1, m).cdf).pvalue > 1e-4


@pytest.mark.slow
@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("skew", [None, "left"])
@pytest.mark.parametrize(("n", "c"), [(100, 0.9), (200, 0.8), (40, 0.2)])
def test_the_content_has_wilks_law(law, skew, n, c, rng):
    u, m = np.sort(rng.random((10_000, n)), axis=1), wilks_gaps(n, c)
    rule = make_rule("peel", Cell(n, c, 0.95), {"skew": skew})
    (low, high), each = rule.pick(OrderedSamples(LAWS[law](u)), None).ranks, np.arange(len(u))
    assert fits_wilks_law(u[each, high - 1] - u[each, low - 1], n, m)
    assert rule.achieved_confidence == pytest.approx(stats.beta.sf(c, n - m + 1, m))


@pytest.mark.parametrize("law", ["uniform", "terraces"])
def test_a_rule_that_peeks_one_value_ahead_fails_that_test(law, rng):
    n, m = 100, wilks_gaps(100, 0.9)
    u = np.sort(rng.random((10_000, n)), axis=1)
    y, each = LAWS[law](u), np.arange(len(u))
    low, high = np.zeros_like(each), np.full_like(each, n - 1)
    for _ in range(m - 2):
        right = y[each, high] - y[each, high - 1] > y[each, low + 1] - y[each, low]
        low, high = low + ~right, high - right
    assert not fits_wilks_law(u[each, high] - u[each, low], n, m)


def test_no_score_can_reach_inside(rng):
    rows = np.sort(rng.random((50, 60)), axis=1)

    def prying(outside, taken):
        for back in (-5, -1, 100):
            seen = outside(0 * taken + back)
            assert np.all(seen[LEFT] <= rows[np.arange(50), taken[LEFT]])
            assert np.all(seen[RIGHT] >= rows[np.arange(50), 59 - taken[RIGHT]])
        taken += 3
        return rng.random(taken.shape)

    assert np.all(peel_steps(OrderedSamples(rows), 30, prying, []).sum(axis=0) == 30)


@given(
    st.integers(0, 2**32),
    st.integers(46, 2000),
    st.sampled_from([0.1, 0.5, 0.9]),
    st.integers(0, 5),
    st.sampled_from([None, "left", "right"]),
)
def test_moving_the_inner_values_changes_nothing(seed, n, c, decimals, skew):
    rng = np.random.default_rng(seed)
    y = np.sort(rng.standard_t(3, n).round(decimals) + 0.0)
    result = tolerance_interval(y, content=c, method="peel", skew=skew)
    low, high = result.ranks
    assert result.retained == n + 2 - wilks_gaps(n, c) and result.calibration == "exact"
    for inner in (result.lower, result.upper, rng.uniform(y[low - 1], y[high - 1], high - low - 1)):
        y[low : high - 1] = inner
        moved = tolerance_interval(rng.permutation(y), content=c, method="peel", skew=skew)
        assert (moved.lower, moved.upper, moved.ranks) == (result.lower, result.upper, (low, high))


def test_by_hand():
    y = [1, 7, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 21, 22, 24, 25, 27, 29, 36, 47]
    result = tolerance_interval(y, content=0.5, confidence=0.9, method="peel")
    assert (result.lower, result.upper, result.ranks) == (10, 27, (3, 17))


@pytest.mark.parametrize("skews", [(None, None), ("right", "left")])
def test_mirrors_and_units(skews, rng):
    for y in rng.gamma(2, size=(50, 400)):
        one = tolerance_interval(y, content=0.9, method="peel", skew=skews[0])
        other = tolerance_interval(7 - 1000 * y, content=0.9, method="peel", skew=skews[1])
        assert one.ranks == (401 - other.ranks[1], 401 - other.ranks[0])


def test_ties_only_add_content(rng):
    law = stats.poisson(30)
    rows = np.sort(law.rvs((10_000, 200), random_state=rng), axis=1).astype(float)
    rule = make_rule("peel", Cell(200, 0.9, 0.95), {})
    picked = rule.pick(OrderedSamples(rows), None)
    assert np.mean(law.cdf(picked.upper) - law.cdf(picked.lower - 1) >= 0.9) > 0.95


@pytest.mark.parametrize("decimals", [9, 1])
def test_a_large_skewed_sample_is_cut_on_its_long_side(decimals, rng):
    y = rng.exponential(size=300_000).round(decimals)
    result = tolerance_interval(y, method="peel")
    assert result.width == pytest.approx(-np.log(0.05), abs=0.11)
    assert (result.lower, result.upper) == tuple(np.sort(y)[np.subtract(result.ranks, 1)])


@pytest.mark.parametrize("method", ["peel", "auto"])
def test_edges(method):
    with pytest.raises(InfeasibleError, match="needs 93"):
        tolerance_interval(range(92), method=method)
    with pytest.raises(ValueError, match="skew must be"):
        tolerance_interval(range(93), method=method, skew="up")
    assert tolerance_interval(range(93), method=method).ranks == (1, 93)
    assert tolerance_interval([3] * 900, method=method).width == 0
    assert tolerance_interval(range(59), method=method, side="upper").upper == 58


@pytest.mark.slow
def test_the_command_loads_no_heavy_package(tmp_path):
    (tmp_path / "y.txt").write_text("\n".join(str(i * i) for i in range(500)))
    code = (
        "import sys; from mtilib.cli import main;"
        "status = [main(['interval', 'y.txt', '--method', m]) for m in ('peel', 'auto')];"
        "print(status, {'numba', 'pandas', 'scipy.stats', 'matplotlib'} & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert printed.splitlines()[-1] == "[0, 0] set()"
