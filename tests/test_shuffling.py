"""A split must be as good as random, for any data in any order and with one fixed seed."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from mtilib import tolerance_band, tolerance_interval
from mtilib._shuffling import shuffled_rows
from mtilib.datasets import engel

quiet = pytest.mark.filterwarnings("ignore:The band is uneven")


@given(st.integers(0, 2**32), st.integers(1, 60), st.integers(1, 3), st.integers(0, 3))
def test_neither_order_nor_units_matter(seed, n, columns, decimals):
    rng = np.random.default_rng(seed)
    table = rng.normal(size=(n, columns)).round(decimals)
    order, other = shuffled_rows(table, 0), rng.permutation(table)
    assert sorted(order) == list(range(n))
    assert np.array_equal(table[order], other[shuffled_rows(other, 0)])
    assert np.array_equal(order, shuffled_rows(32 + 1.8 * table, 0))


@pytest.mark.parametrize("varies", ["the seed", "the data"])
def test_the_smallest_value_lands_anywhere_with_equal_chance(varies, rng):
    def place(seed):
        if varies == "the seed":
            return shuffled_rows(np.arange(20.0)[:, None], seed).argmin()
        return shuffled_rows(np.sort(rng.random((20, 1)), axis=0), 0).argmin()

    assert stats.chisquare(np.bincount([place(seed) for seed in range(2000)])).pvalue > 1e-3


@pytest.mark.slow
@quiet
def test_a_band_on_two_groups_sorted_by_y_keeps_its_guarantee(rng):
    hits = 0
    for x in rng.integers(0, 2, (300, 350)):
        y = 10 * x + rng.normal(size=350)
        lower, upper = tolerance_band(x[y.argsort()], np.sort(y), 0.9).limits([0, 1])
        hits += np.mean(stats.norm.cdf(upper, [0, 10]) - stats.norm.cdf(lower, [0, 10])) >= 0.9
    assert hits >= stats.binom.ppf(0.001, 300, 0.95)


@quiet
def test_the_same_pairs_in_another_order_give_the_same_band(rng):
    x = rng.random(400).round(1)
    y = (x + rng.exponential(size=400)).round(1)
    band = tolerance_band(x, y, 0.9)
    for order in (y.argsort(), x.argsort()[::-1], rng.permutation(400)):
        other = tolerance_band(x[order], y[order], 0.9)
        assert np.array_equal(other.limits(x), band.limits(x))
        assert other.to_dict() == band.to_dict()


@pytest.mark.slow
def test_split_on_sorted_samples_has_its_beta_law(rng):
    found = [
        tolerance_interval(np.sort(y), content=0.8, method="split", rng=0)
        for y in rng.random((1000, 200))
    ]
    gaps = int(np.sum(stats.binom.sf(np.arange(150), 150, 0.2) >= 0.95))
    widths = [result.width for result in found]
    assert stats.kstest(widths, stats.beta(151 - gaps, gaps).cdf).pvalue > 1e-3


def test_split_keeps_the_shuffle_that_its_chapter_makes_by_hand():
    food = engel()["food"].to_numpy()
    rest = np.random.default_rng(2026).permutation(food)[round(len(food) / 4) :]
    for content in (0.5, 0.7, 0.8, 0.9):
        result = tolerance_interval(food, content=content, method="split", rng=2026)
        gaps = int(np.sum(stats.binom.sf(np.arange(rest.size), rest.size, 1 - content) >= 0.95))
        held = np.sum((rest >= result.lower) & (rest <= result.upper))
        assert result.lower in rest and result.upper in rest and held >= rest.size + 2 - gaps
