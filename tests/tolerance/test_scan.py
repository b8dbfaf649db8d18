import itertools
import math
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mtilib
from mtilib import retained_count, scan_probability
from mtilib.tolerance import (
    dkw_band_count,
    family_confidence,
    full_range_probability,
    monte_carlo_count,
    simulate_scan,
)


def by_enumeration(n, c, windows):
    """Every walk of every length, in rational arithmetic, with no reflection."""
    d, total = 1 - c, Fraction(0)
    for steps in range(n + 1):
        weight = math.comb(n, steps) * d**steps * (1 - 2 * d) ** (n - steps)
        for walk in itertools.product((0, 1), repeat=steps):
            states = [(t - sum(walk[:t]), sum(walk[t:])) for t in range(steps + 1)]
            total += weight * (not any(x <= i and y <= r for x, y in states for i, r in windows))
    return float(total)


def test_reference_values(data):
    for r in pd.read_csv(data / "scan.csv").itertuples():
        assert retained_count(r.n, r.content, r.confidence) == r.k
        assert scan_probability(r.n, r.k, r.content) == pytest.approx(r.p_at_k, abs=1e-12)
        assert scan_probability(r.n, r.k - 1, r.content) == pytest.approx(
            r.p_at_k_minus_1, abs=1e-12
        )


@pytest.mark.parametrize("c", [Fraction(1, 2), Fraction(3, 5), Fraction(9, 10)])
def test_rational_arithmetic(c):
    for k in range(1, 10):
        windows = [(i, 9 - k - i) for i in range(10 - k)]
        assert scan_probability(9, k, float(c)) == pytest.approx(
            by_enumeration(9, c, windows), abs=1e-14
        )


@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1, max_size=4),
    st.sampled_from([4, 5, 6]),
)
def test_any_family_against_enumeration(windows, eighths):
    expected = by_enumeration(7, Fraction(eighths, 8), windows)
    assert family_confidence(7, eighths / 8, windows) == pytest.approx(expected, abs=1e-13)


def test_large_family_is_the_scan_law():
    family = [(i, 260 - i) for i in range(261)]
    assert family_confidence(3000, 0.9, family) == pytest.approx(
        scan_probability(3000, 2740, 0.9), abs=1e-11
    )


@pytest.mark.parametrize("c", [0.5001, 0.9, 0.9999])
def test_a_million_values_in_forty_digits(c):
    n = 10**6
    k = retained_count(n, c, 0.95)
    with mpmath.workdps(40):
        m, p = n - k, 2 * (1 - mpmath.mpf(c))
        # Survival needs N > 2m + 1, and B(m; 2m + 1, 1/2) = 1/2 starts the recurrences.
        N = 2 * m + 1
        cdf, pmf = mpmath.mpf(0.5), mpmath.binomial(N, m) / mpmath.mpf(2) ** N
        mass, total = mpmath.binomial(n, N) * p**N * (1 - p) ** (n - N), 0
        while min(n, n * p + 12 * mpmath.sqrt(n * p * (1 - p)) + 50) > N:
            cdf, pmf = cdf - pmf / 2, pmf * (N + 1) / (2 * (N + 1 - m))
            mass, N = mass * (n - N) / (N + 1) * p / (1 - p), N + 1
            total += mass * (1 - 2 * cdf - (N - 2 * m - 1) * pmf)
    assert scan_probability(n, k, c) == pytest.approx(float(total), abs=1e-11)


@given(st.integers(2, 10**5), st.floats(0.5, 0.999), st.floats(0.5, 0.999999))
def test_count_is_the_smallest_that_suffices(n, c, confidence):
    n = max(n, mtilib.min_sample_size(c, confidence))
    k = retained_count(n, c, confidence)
    assert scan_probability(n, k - 1, c) < confidence <= scan_probability(n, k, c)


@pytest.mark.parametrize("c", [0.2, 0.7])
def test_kernel_against_a_plain_scan(c):
    gaps = np.random.default_rng(1).standard_exponential((200, 31))
    u = (gaps.cumsum(axis=1) / gaps.sum(axis=1, keepdims=True))[:, :-1]
    plain = [max(np.sum((row >= s) & (row <= s + c)) for s in row) for row in u]
    assert simulate_scan(30, c, 200, rng=1).tolist() == plain


def test_exact_law_against_simulation(rng):
    draws = simulate_scan(80, 0.7, 40_000, rng=rng)
    gaps = [np.mean(draws < k) - scan_probability(80, k, 0.7) for k in range(50, 81)]
    assert np.abs(gaps).max() < math.sqrt(math.log(2 / 1e-4) / 80_000)


@pytest.mark.parametrize("calibrate", [monte_carlo_count, dkw_band_count])
def test_simulated_counts_are_safe_and_close(calibrate):
    found = calibrate(200, 0.9, 0.95, rng=1)
    assert 0 <= found.retained - retained_count(200, 0.9, 0.95) <= 1
    assert 0.95 <= found.lower_probability <= scan_probability(200, found.retained, 0.9)
    assert calibrate(50, 0.9, 0.95, rng=1).lower_probability == full_range_probability(50, 0.9)


@pytest.mark.slow
@pytest.mark.parametrize(("content", "theirs"), [(0.90, 467), (0.95, 487)])
def test_the_authors_stopping_rule_goes_on_to_their_count(content, theirs):
    early = monte_carlo_count(500, content, 0.95, rng=2026)
    late = monte_carlo_count(500, content, 0.95, stop="authors", rng=2026)
    assert late.retained == theirs <= early.retained and late.samples >= early.samples


@pytest.mark.slow
@pytest.mark.parametrize(("n", "calibration"), [(60, "monte-carlo"), (6000, "dkw-bound")])
def test_low_content_names_its_fallback_and_is_valid(n, calibration, rng):
    result = mtilib.tolerance_interval(rng.random(n), content=0.3)
    assert result.calibration == calibration and "Below content 0.5" in str(result)
    u, k = np.sort(rng.random((1500, n)), axis=1), result.retained
    assert np.mean((u[:, k - 1 :] - u[:, : n - k + 1]).min(axis=1) > 0.3) > 0.93
    with pytest.warns(UserWarning, match="lower bound"):
        assert 0.95 <= scan_probability(n, k, 0.3) <= 1
