"""A frequency table gives what its observations would."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mtilib import tolerance_interval
from mtilib.tolerance import METHODS
from mtilib.tolerance.methods import BY_RANK, TWO_SIDED_ONLY


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.integers(-9, 9), st.integers(0, 60)), max_size=25),
    st.sampled_from(
        [
            m
            for m in METHODS
            if m not in ("split", "mti-ecm", "normal", "lognormal", "hanson-koopmans", "centred")
        ]
    ),
    st.sampled_from(["two-sided", "two-sided", "lower", "upper"]),
    st.sampled_from([1, 40]),
)
def test_against_the_observations_written_out(pairs, method, side, times):
    y, counts = np.array([(0, 20), *pairs]).T * [[1], [times]]
    side = "two-sided" if method in TWO_SIDED_ONLY else side
    asked = {"content": 0.6, "method": method, "side": side}
    counted = tolerance_interval(y, counts=counts, **asked).to_dict()
    written = tolerance_interval(np.repeat(y, counts), **asked).to_dict()
    assert counted.pop("tilt") == pytest.approx(written.pop("tilt"), abs=1e-12)
    assert counted == written


@pytest.mark.parametrize("method", [*BY_RANK, "young-mathew"])
def test_a_billion_observations_take_little_memory(method):
    asked = {"counts": np.full(1000, 10**6), "method": method, "content": 0.9}
    tracemalloc.start()
    result = tolerance_interval(np.arange(1000) ** 2, **asked)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.n == 10**9 and peak < 2e7
    assert np.sqrt(result.upper) - np.sqrt(result.lower) + 1 >= 900


def test_missing_and_masked_values_take_their_counts_with_them():
    y = np.ma.array([1, np.nan, 3, 4], mask=[0, 0, 1, 0])
    result = tolerance_interval(y, counts=[50, 7, 9, 50], nan_policy="omit")
    assert (result.n, result.lower, result.upper) == (100, 1, 4)
    assert result.plot().get_legend_handles_labels()[1][0] == "data (n = 100)"


@pytest.mark.parametrize(
    ("counts", "method", "message"),
    [
        ([50, 50.5], "tcsp", "void the guarantee"),
        ([150, -1], "tcsp", "whole numbers"),
        ([150, np.nan], "tcsp", "whole numbers"),
        ([150], "tcsp", "one count for each"),
        ([0, 0], "tcsp", "empty"),
        ([1e12, 1e12], "tcsp", "add up to more"),
        ([1e9, 1], "dp", "every observation in memory"),
    ],
)
def test_refusals(counts, method, message):
    with pytest.raises(ValueError, match=message):
        tolerance_interval([1, 2], counts=counts, method=method)
