"""A result can be sent to another process, or saved, and still works afterwards."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest

from mtilib import tolerance, tolerance_interval

# Evenly spread values, with so little skew that neither model's test of fit rejects them.
Y = 100 + np.sqrt(np.arange(10.0, 30.0, 0.4))
OPTIONS = {"centred": {"centre": 104}, "hanson-koopmans": {"side": "upper"}}


def restored(result):
    return pickle.loads(pickle.dumps(result))


def check_interval(result):
    copy = restored(result)
    assert copy == result and copy.to_dict() == result.to_dict()
    assert str(copy) == str(result) and copy._repr_html_() == result._repr_html_()
    ax = copy.plot()  # which needs the data
    plt.close(ax.figure)
    assert ax.get_legend_handles_labels()[1][0] == f"data (n = {result.n})"


@pytest.mark.parametrize(
    "method",
    [pytest.param(m, marks=pytest.mark.slow) if m == "mti-ecm" else m for m in tolerance.METHODS],
)
def test_an_interval_of_each_method(method):
    check_interval(
        tolerance_interval(Y, content=0.8, method=method, rng=1, **OPTIONS.get(method, {}))
    )


def test_an_interval_from_a_frequency_table():
    check_interval(tolerance_interval([1, 2, 5], counts=[300, 200, 4]))


def test_a_content_bound():
    bound = tolerance.content_within(Y, upper=105)
    copy = restored(bound)
    assert copy == bound and copy.to_dict() == bound.to_dict() and str(copy) == str(bound)


def test_a_simulated_count():
    count = tolerance.monte_carlo_count(50, 0.8, 0.9, look=100, rng=1)
    assert restored(count) == count


@pytest.mark.parametrize(
    "draw", [tolerance.dp_shortest_posterior, tolerance.mixture_shortest_posterior]
)
def test_a_shortest_posterior(draw):
    posterior = draw(Y, content=0.8, draws=5, rng=1)
    np.testing.assert_equal(vars(restored(posterior)), vars(posterior))


@pytest.mark.slow
def test_an_endpoint_summary():
    summary = tolerance.endpoint_summary(Y, content=0.6, draws=20, rng=1)
    copy = restored(summary)
    assert copy.interval == summary.interval and str(copy) == str(summary)
    assert np.array_equal(copy.posterior.extend(5).upper, summary.posterior.extend(5).upper)
