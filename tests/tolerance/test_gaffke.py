"""Gaffke's p-value, against rational arithmetic, the binomial law and simulation."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from mtilib.tolerance.batches.gaffke import p_value, upper_bound


def exact(shares, allowed):
    """A race of exponential clocks, in which the positive terms must outlast the negative ones."""
    terms = [share - allowed for share in (*shares, 1)]
    a, b = [t for t in terms if t > 0], [-t for t in terms if t < 0]

    @cache
    def wins(i, j):
        if not i or not j:
            return Fraction(j == 0)
        return (a[i - 1] * wins(i, j - 1) + b[j - 1] * wins(i - 1, j)) / (a[i - 1] + b[j - 1])

    return wins(len(a), len(b))


@given(
    st.lists(st.fractions(0, 1, max_denominator=12) | st.just(Fraction(0)), max_size=40),
    st.sampled_from(["1/1000", "1/20", "1/10", "1/3", "1/2", "9/10", "999/1000"]).map(Fraction),
)
def test_against_rational_arithmetic(shares, allowed):
    found = p_value(np.array(shares, float), float(allowed))
    assert found == pytest.approx(float(exact(shares, allowed)), rel=1e-10)


@pytest.mark.parametrize(
    ("k", "above", "allowed"),
    [(29, 0, 0.1), (1000, 0, 0.3), (30_000, 0, 1e-4), (10**6, 3, 1e-5), (50_000, 2420, 0.05)],
)
def test_single_values_give_a_binomial_tail(k, above, allowed):
    found = p_value((np.arange(k) < above).astype(float), allowed)
    assert found == pytest.approx(stats.binom.cdf(above, k, allowed), rel=1e-9)


@pytest.mark.parametrize("k", [5, 300])
def test_against_simulation(k, rng):
    shares, draws = rng.beta(0.3, 3, k), 20_000
    sums = rng.exponential(size=(draws, k + 1)) @ (np.append(shares, 1) - 0.11)
    p = p_value(shares, 0.11)
    assert abs(np.mean(sums >= 0) - p) < 4 * np.sqrt(p * (1 - p) / draws)


@given(st.lists(st.lists(st.integers(0, 6), min_size=1, max_size=5), min_size=4, max_size=10))
def test_the_bound_is_the_least_value_that_passes(batches):
    def passes(t):
        shares = [Fraction(sum(y > t for y in batch), len(batch)) for batch in batches]
        return exact(shares, Fraction(1, 2)) <= Fraction(1, 8)

    values = np.hstack(batches).astype(float)
    numbers = np.repeat(np.arange(len(batches)), list(map(len, batches)))
    assert upper_bound(values, numbers, 0.5, 0.875) == min(filter(passes, values))
