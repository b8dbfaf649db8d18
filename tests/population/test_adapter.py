import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import mtilib
from mtilib import plots
from mtilib.population import expected_loss, normal_mixture, tilt_path
from mtilib.study import Method, run_study
from mtilib.tolerance import dp_content_probability, dp_shortest_posterior

GAMMA = stats.make_distribution(stats.gamma)
TWO = stats.Mixture([stats.Normal(mu=-2), stats.Normal(mu=3, sigma=0.5)], weights=[0.3, 0.7])
PAIRS = {
    "standard": (stats.Normal(), stats.norm()),
    "normal": (stats.Normal(mu=1e9, sigma=2), stats.norm(1e9, 2)),
    "made": (GAMMA(a=2), stats.gamma(2)),
    "shifted": (3 * GAMMA(a=2) + 1, stats.gamma(2, 1, 3)),
    "transformed": (stats.exp(stats.Normal()), stats.lognorm(1)),
    "truncated": (stats.truncate(stats.Normal(), 0, 2), stats.truncnorm(0, 2)),
    "mixture": (TWO, normal_mixture([0.3, 0.7], [-2, 3], [1, 0.5])),
}


@pytest.mark.parametrize("name", PAIRS)
@pytest.mark.parametrize("target", ["shortest", "mean-preserving", "equal-tailed"])
def test_both_kinds_give_the_same_window(name, target):
    new, old = (mtilib.population_window(law, 0.8, target) for law in PAIRS[name])
    for field in ("lower", "upper", "tilt"):
        assert getattr(new, field) == pytest.approx(getattr(old, field), abs=1e-6)


def test_wherever_a_law_goes(rng):
    (new, old), y = PAIRS["made"], rng.gamma(2, size=100)
    figure = Figure()
    for use in (
        lambda law: expected_loss(law, 0.5, 3, content=0.8),
        lambda law: tilt_path(law, points=3).width,
        lambda law: dp_content_probability(y, 0, 4, content=0.9, base=law),
        lambda law: mtilib.tolerance_interval(y, content=0.9, method="dp", base=law).width,
        lambda law: plots.plot_tilt_profile(ax := figure.subplots(), law) or ax.get_ylim(),
        lambda law: plots.plot_windows(ax := figure.subplots(), law, {}, (0, 5)) or ax.get_ylim(),
    ):
        assert use(new) == pytest.approx(use(old))
    drawn = dp_shortest_posterior(y, content=0.8, concentration=1e4, base=new, draws=2, rng=1)
    assert drawn.upper == pytest.approx(mtilib.population_window(old, 0.8).upper, abs=0.2)


@pytest.mark.slow
def test_a_study_is_repeatable_in_processes_and_has_the_beta_law(tmp_path):
    design = {
        "laws": {"two": TWO, "gamma": GAMMA(a=2)},
        "cells": [(50, 0.9)],
        "methods": {
            "range": lambda y: (y.min(), y.max()),
            "theirs": Method("mti-ecm", rule="authors", base=stats.Normal(sigma=4)),
        },
        "replications": 300,
        "progress": False,
    }
    one, two = run_study(workers=1, **design), run_study(workers=2, out=tmp_path, **design)
    assert one.replications.equals(two.replications)
    held = one.replications.query("method == 'range'")["true_content"]
    assert stats.kstest(held, stats.beta(49, 2).cdf).pvalue > 0.001


# SciPy has had discrete random variables since 1.16.
DISCRETE = [stats.Binomial(n=5, p=0.5)] if hasattr(stats, "Binomial") else []


@pytest.mark.parametrize(
    "law", [*DISCRETE, stats.Normal(mu=np.arange(2)), GAMMA(a=-1), stats.Normal]
)
def test_what_is_no_continuous_law_is_refused(law):
    with pytest.raises(ValueError, match="continuous|valid value"):
        mtilib.population_window(law, 0.8)
