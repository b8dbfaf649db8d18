import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mtilib import tolerance_interval
from mtilib.tolerance.methods import BY_RANK
from mtilib.tolerance.ordered import checked_sample

N = 250_000
SAMPLES = {
    "skewed": lambda rng: rng.lognormal(size=N),
    "sorted": lambda rng: np.sort(rng.normal(size=N)),
    "rounded": lambda rng: rng.gamma(2, size=N).round(1),
    "mostly zero": lambda rng: rng.poisson(0.1, N),
    "periodic": lambda rng: rng.normal(size=N) * np.where(np.arange(N) % 5, 1, 9),
}


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(
    ("method", "side"), [("tcsp", "two-sided"), ("wilks", "upper"), ("wilks", "lower")]
)
def test_a_large_sample_gives_what_sorting_gives(name, method, side, rng):
    y = SAMPLES[name](rng)
    kept, ordered = y.copy(), np.sort(y)
    result = tolerance_interval(y, method=method, side=side)
    (low, high), k = result.ranks, result.retained
    assert (result.lower, result.upper) == tuple(np.r_[-np.inf, ordered, np.inf][[low, high]])
    first = {"upper": 0, "lower": N - k}.get(side, np.argmin(ordered[k - 1 :] - ordered[: 1 - k]))
    assert first == max(low - 1, 0) and 0.95 < k / N < 0.952
    assert result.tilt == pytest.approx(ordered[first : first + k].mean() - y.mean(), abs=1e-12)
    assert np.array_equal(y, kept)


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("depth", [1, 12_000, N // 6])
def test_the_tails_are_sorted_and_no_value_is_lost(name, depth, rng):
    y = SAMPLES[name](rng)
    sample, ordered = checked_sample(y, None, "raise"), np.sort(y)
    sample.sort_tails(depth)
    ranks = np.r_[1 : depth + 1, N + 1 - depth : N + 1]
    assert np.array_equal(sample.at(ranks)[0], ordered[ranks - 1])
    (row,) = sample.rows()
    assert np.array_equal(np.sort(row), ordered)
    if name in ("skewed", "periodic") and depth == 12_000:  # the second misleads the subsample
        assert np.array_equal(row, ordered) == (name == "periodic")


@pytest.mark.parametrize("ranks", [11, N - 10, np.array([1, 1000]), range(1, 12)])
def test_a_rank_beyond_the_sorted_depth_is_refused(ranks, rng):
    sample = checked_sample(rng.permutation(N) + 1, None, "raise")
    sample.sort_tails(10)
    assert sample.at(np.array([10, N - 9])).tolist() == [[10, N - 9]]
    with pytest.raises(IndexError, match="Only 10 ranks"):
        sample.at(ranks)


@pytest.mark.parametrize("method", [*BY_RANK, "young-mathew"])
def test_no_method_reads_beyond_its_depth(method, rng):
    y = rng.lognormal(size=N)
    partly_sorted = tolerance_interval(y, method=method)
    counted = tolerance_interval(y, counts=np.ones(N), method=method)
    assert (partly_sorted.lower, partly_sorted.upper) == (counted.lower, counted.upper)


@given(st.lists(st.tuples(st.integers(-5, 5), st.integers(1, 4)), min_size=1), st.data())
def test_a_table_answers_as_its_observations_would(pairs, data):
    y, counts = zip(*pairs, strict=True)
    table, written = checked_sample(y, counts, "raise"), np.sort(np.repeat(y, counts))
    ranks = np.arange(1, written.size + 1)
    assert table.at(ranks).tolist() == table.rows().tolist() == [written.tolist()]
    assert table.count(table.values < 1) == np.sum(written < 1)
    first, last = sorted(data.draw(st.sampled_from(ranks)) for _ in range(2))
    tilt = written[first - 1 : last].mean() - written.mean()
    assert table.tilt(first, last) == pytest.approx(tilt, abs=1e-12)
    changes = {0, *(np.flatnonzero(np.diff(written)) + 1)}
    changes |= {*(np.flatnonzero(np.diff(written[::-1])) + 1)}
    assert table.change_points(last).tolist() == sorted(i for i in changes if i < last)
