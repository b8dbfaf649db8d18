"""Laws and results survive pickle, and a seed keeps giving the values that stored studies used."""

import pickle
from dataclasses import asdict

import numpy as np
import pytest
from scipy import stats

from mtilib.population import (
    illustration_law,
    normal_mixture,
    population_window,
    quantile_windows,
    shortest_path_derivatives,
    study_laws,
    tilt_path,
)
from mtilib.population.adapter import frozen

LAWS = study_laws() | {
    "illustration": illustration_law(),
    "mixture": normal_mixture([1, 2], [0, 3], [1, 2]),
}
# Recorded from draws(law) at commit 30f6e2a.
DRAWS = {
    "normal": [0.3455841921, 0.8216181435, 0.3304370762],
    "t3": [0.1611942022, -0.5895212621, -0.274467684],
    "exponential": [0.0730290264, -0.6915468559, 4.3754368726],
    "asymmetric-laplace": [-0.275479712, 1.9985014794, -0.8334490552],
    "two-piece-normal": [-0.1630426943, 1.9218334448, -1.0265289908],
    "beta": [-0.1580394235, 2.298404326, 0.5002840868],
    "gamma": [-0.3364318658, -0.4536722404, -0.4703052999],
    "lognormal": [-0.1518134854, 0.1434769259, -0.1586248821],
    "illustration": [0.1959420405, 1.3333442157, -0.9196633286],
    "mixture": [0.3936855368, 4.8107117333, 0.4463745724],
}


def draws(law):
    return law.rvs(3, random_state=np.random.default_rng(1))


def pickled(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize("name", LAWS)
def test_a_seed_gives_the_recorded_draws(name):
    assert draws(LAWS[name]) == pytest.approx(DRAWS[name], abs=1e-9)


@pytest.mark.parametrize("name", LAWS)
def test_a_law_survives_pickle(name):
    law, copy = LAWS[name], pickled(LAWS[name])
    assert np.array_equal(draws(copy), draws(law))
    assert population_window(copy) == population_window(law)


def test_normal_components_keep_their_parameters_through_pickle():
    law = frozen(stats.Mixture([stats.Normal(mu=-2), stats.Normal(mu=3, sigma=0.5)]))
    assert np.array_equal(draws(pickled(law)), draws(law))


def test_results_survive_pickle():
    law = stats.gamma(4)
    for result in (
        population_window(law),
        tilt_path(law, points=3),
        quantile_windows(law, [0, 0.1]),
        shortest_path_derivatives(law),
    ):
        np.testing.assert_equal(asdict(pickled(result)), asdict(result))
