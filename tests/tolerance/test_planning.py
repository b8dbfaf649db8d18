import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mtilib import InfeasibleError, max_confidence, max_content, min_sample_size, tolerance_interval


def test_nist_handbook_7_2_6_4():
    assert [round(max_confidence(25, c), 3) for c in (0.75, 0.9, 0.95, 0.99)] == [
        0.993,
        0.729,
        0.358,
        0.026,
    ]


def test_wilks_sizes_as_dakota_tests_them():
    assert [min_sample_size(0.95, 0.95, "lower", order) for order in (1, 2, 3)] == [59, 93, 124]
    assert [min_sample_size(0.95, 0.95, order=order) for order in (1, 2)] == [93, 153]


def test_the_papers_thresholds():
    assert [min_sample_size(c, 0.95) for c in (0.9, 0.95, 0.99)] == [46, 93, 473]


def test_envstats_help_page():
    assert max_content(24, 0.95, side="upper") == pytest.approx(0.8826538, abs=5e-8)


@pytest.mark.parametrize("method", ["tcsp", "sharp", "wilks", "hybrid"])
def test_meeker_hahn_escobar_table_j11(method):
    lower, upper = (
        tolerance_interval(range(1, 101), content=0.9, method=method, side=s)
        for s in ("lower", "upper")
    )
    assert (lower.lower, lower.ranks, lower.to_dict()["upper"]) == (5, (5, 101), None)
    assert (upper.lower, upper.upper, upper.retained) == (float("-inf"), 96, 96)


@given(st.integers(10, 3000), st.floats(0.5, 0.999), st.sampled_from(["two-sided", "upper"]))
def test_what_is_planned_can_be_asked_for(n, confidence, side):
    content = max_content(n, confidence, side)
    assert min_sample_size(content, confidence, side) == n
    assert (
        tolerance_interval(
            range(n), content=content, confidence=confidence, side=side, method="wilks"
        ).retained
        == n
    )


def test_too_few_values_says_what_they_support():
    with pytest.raises(
        InfeasibleError, match=r"needs 93.*content 78\.3% at 95%.*at 26\.4% conf"
    ) as caught:
        tolerance_interval(range(1, 21))
    assert pickle.loads(pickle.dumps(caught.value)).min_n == 93


def test_order_needs_enough_values():
    assert tolerance_interval(range(1, 154), method="wilks", order=2).ranks == (2, 152)
    with pytest.raises(InfeasibleError, match="153"):
        tolerance_interval(range(152), method="wilks", order=2)
    with pytest.raises(InfeasibleError, match="at least 4"):
        max_content(3, 0.95, order=2)
