"""Arguments that are wrong, or at the edge of what floating point can hold."""

import numpy as np
import pytest
from scipy import stats

from mtilib import InfeasibleError, tolerance_interval
from mtilib.tolerance import (
    dkw_band_count,
    dp_content_probability,
    dp_shortest_posterior,
    endpoint_summary,
    family_confidence,
    max_confidence,
    mixture_shortest_posterior,
    monte_carlo_count,
    simulate_scan,
)
from mtilib.tolerance.methods import normal

Y = np.random.default_rng(0).gamma(2, size=100)


def interval(y=Y, **options):
    return tolerance_interval(y, content=0.9, **options)


@pytest.mark.parametrize(
    "base", [stats.norm(0, -1), stats.norm(np.nan), stats.norm([0, 1]), stats.poisson(2), "norm"]
)
@pytest.mark.parametrize(
    "call",
    [
        lambda base: interval(method="dp", base=base),
        lambda base: interval(method="hybrid", base=base),
        lambda base: interval(method="mti-ecm", rule="authors", base=base),
        lambda base: dp_content_probability(Y, 0, 3, content=0.9, base=base),
        lambda base: dp_shortest_posterior(Y, content=0.9, base=base),
    ],
)
def test_a_base_must_be_a_valid_continuous_law(call, base):
    with pytest.raises(ValueError, match="base must be a valid continuous"):
        call(base)


@pytest.mark.parametrize("seed", [-1, "a", 1.5])
@pytest.mark.parametrize(
    "call",
    [
        lambda seed: interval(method="split", rng=seed),
        lambda seed: simulate_scan(100, 0.9, 10, rng=seed),
        lambda seed: monte_carlo_count(100, 0.9, 0.95, rng=seed),
        lambda seed: dkw_band_count(100, 0.9, 0.95, rng=seed),
        lambda seed: dp_shortest_posterior(Y, content=0.9, rng=seed),
        lambda seed: mixture_shortest_posterior(Y, content=0.9, rng=seed),
    ],
)
def test_a_bad_seed_is_named(call, seed):
    with pytest.raises(ValueError, match="rng must be a seed"):
        call(seed)


@pytest.mark.parametrize("true", [True, np.True_])
def test_a_bool_is_not_a_number(true):
    with pytest.raises(ValueError, match="position 100 holds .*True"):
        interval([*Y, true])
    with pytest.raises(ValueError, match="threshold must be a finite number"):
        interval(method="mti-ecm", threshold=true)


def test_the_posterior_probability_takes_open_ends():
    def probability(lower, upper):
        return dp_content_probability(Y, lower, upper, content=0.9)

    assert 0 < probability(None, 4) == probability(-np.inf, 4) < 1
    assert probability(None, None) == probability(-np.inf, np.inf) == 1
    with pytest.raises(ValueError, match="upper must be a finite number"):
        probability(0, "4")


def test_a_misspelt_option_is_refused_even_with_nothing_to_fit():
    with pytest.raises(TypeError, match="drows"):
        endpoint_summary(range(50), content=0.9, drows=10)


def test_a_family_may_have_exactly_the_most_values_outside():
    one_window = max_confidence(1000, 0.7, order=140)
    assert family_confidence(1000, 0.7, [(139, 139)]) == pytest.approx(one_window)


def test_a_higher_order_is_advised_only_if_there_is_one():
    asked = {"y": [3.0] * 10, "method": "hanson-koopmans", "side": "lower"}
    with pytest.raises(ValueError, match=r"more digits\.$"):
        interval(**asked)
    with pytest.raises(ValueError, match="or raise the order"):
        interval(**asked, order=9)


@pytest.mark.parametrize("side", ["two-sided", "upper"])
def test_an_order_that_needs_more_values_is_named(side):
    with pytest.raises(InfeasibleError, match=r"of order 60 needs \d+.*A lower order needs fewer"):
        interval(method="wilks", order=60, side=side)


def test_no_size_is_promised_past_the_limit():
    with pytest.raises(ValueError, match="Lower the content or the concentration"):
        interval(method="dp", concentration=1e17)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("unit", [1e200, 1e-200])
@pytest.mark.parametrize("method", ["dp", pytest.param("mti-ecm", marks=pytest.mark.slow)])
def test_a_unit_whose_square_is_beyond_floating_point(method, unit):
    plain, scaled = (interval(y, method=method, threshold=0.9) for y in (Y, Y * unit))
    assert (scaled.lower / unit, scaled.upper / unit) == pytest.approx((plain.lower, plain.upper))
    assert dp_content_probability(Y * unit, 0, 4 * unit, content=0.9) == pytest.approx(
        dp_content_probability(Y, 0, 4, content=0.9)
    )


def test_a_content_next_to_one_takes_in_every_value():
    drawn = dp_shortest_posterior(Y, content=1 - 1e-16, draws=50, rng=1)
    assert np.all(drawn.lower <= Y.min()) and np.all(drawn.upper >= Y.max())


@pytest.mark.parametrize("content", [1e-5, 1e-7, 1e-17, 1e-300])
def test_the_normal_factor_at_a_tiny_content(content):
    """With a huge sample, the interval is 2k wide where the density is that at the mean."""
    k = normal.factor(10**8, content, 0.5, two_sided=True)
    assert 2 * k * stats.norm.pdf(0) / content == pytest.approx(1)
    assert tolerance_interval(Y[:2], content=content, method="normal").lower <= Y[:2].mean()


def test_a_smooth_posterior_scales_with_huge_values(rng):
    y, unit = rng.gamma(2, size=30), 2.0**600
    short_run = {"content": 0.8, "draws": 5, "warmup": 5, "rng": 1}
    usual, huge = (mixture_shortest_posterior(v, **short_run) for v in (y, unit * y))
    assert huge.upper / unit == pytest.approx(usual.upper)


def test_a_range_that_overflows_is_not_called_equal_values():
    with pytest.raises(ValueError, match="too far apart"):
        tolerance_interval([-1e308, 1e308, 0], content=0.9, method="normal")


@pytest.mark.parametrize(
    ("n", "content", "confidence", "shown"),
    [(59, 0.95, 0.9515, "95.15%"), (100, 0.5, 0.99999999999, "99.999999999%")],
)
def test_the_printed_guarantee_is_not_below_the_confidence_asked_for(n, content, confidence, shown):
    result = tolerance_interval(range(n), content=content, confidence=confidence, side="upper")
    assert f"the confidence is at least {shown})" in str(result)
    assert f"guaranteed</th><td>{shown}<" in result._repr_html_()


def test_an_order_may_be_as_large_as_a_frequency_table():
    asked = {"counts": [10**9, 10**9], "content": 0.9, "method": "hanson-koopmans", "side": "upper"}
    assert tolerance_interval([1, 2], order=2 * 10**9, **asked).upper == 2
