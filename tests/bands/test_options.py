"""Bands with categories, logarithms and batches, and what they report of their misses."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mtilib import InfeasibleError, batch_interval, tolerance_band

pytestmark = pytest.mark.filterwarnings(
    "ignore::mtilib.ModelFitWarning", "ignore::mtilib.ExtrapolationWarning"
)


@pytest.fixture
def sites(rng):
    """Site b is far from the others, which a line through their codes could not show."""
    x = pd.DataFrame({"t": rng.random(1500), "site": rng.choice(list("abc"), 1500)})
    is_b = x["site"] == "b"
    return x, 3 * x["t"] + 20 * is_b + (1 + 2 * is_b) * rng.normal(size=1500)


def test_each_label_has_its_own_level_and_spread(sites):
    band = tolerance_band(*sites, 0.9)
    assert band.limits([0.5, "a"]) == pytest.approx((1.5 - 1.7, 1.5 + 1.7), abs=0.6)
    assert band.limits([0.5, "b"]) == pytest.approx((21.5 - 5, 21.5 + 5), abs=1.2)
    assert [part["from"] for part in band.held_out[5:]] == ["a", "b", "c"]
    assert pickle.loads(pickle.dumps(band)).to_dict() == json.loads(json.dumps(band.to_dict()))
    with pytest.raises(ValueError, match="site has no label 'd'"):
        band.limits([0.5, "d"])


@pytest.mark.parametrize("kind", [list, np.array, pd.Categorical, lambda v: pd.array(v, "string")])
def test_labels_of_any_type(kind, sites):
    site, y = sites[0]["site"], sites[1]
    assert tolerance_band(kind(list(site)), y).limits("b") == tolerance_band(site, y).limits("b")


def test_bins_are_a_category(sites):
    bins = pd.cut(sites[0]["t"], [0, 0.5, 1])
    as_text = tolerance_band(bins.astype(str), sites[1])
    assert tolerance_band(bins, sites[1]).limits(bins[0]) == as_text.limits(str(bins[0]))


def test_missing_labels_and_flags_can_be_left_out(sites):
    x, y = sites
    x["flag"] = pd.array(x["t"] > 0.7, "boolean")
    expected = tolerance_band(x[900:], y[900:]).limits([0.5, "c", False])
    x.loc[1:898, "site"], x.loc[899, "flag"], x.loc[0, "site"], y[0] = None, None, "aa", np.nan
    band = tolerance_band(x, y, nan_policy="omit")
    assert band.limits([0.5, "c", False]) == expected
    with pytest.raises(ValueError, match="no label 'aa'"):
        band.limits([0.5, "aa", False])


@pytest.mark.parametrize("side", ["two-sided", "lower", "upper"])
def test_log_is_the_band_of_the_logarithms(side, rng):
    x = rng.random(400)
    y = np.exp(-5 * x + rng.normal(size=400))
    band = tolerance_band(x, y, side=side, log=True)
    lower, upper = band.limits(x)
    inside = ((lower <= y) & (y <= upper))[band.calibrating]
    assert inside.sum() == band.scores.retained and "log scale" in str(band)
    assert np.all(lower == -np.inf if side == "upper" else lower > 0)
    fit = ~band.calibrating
    seen = []
    tolerance_band(x, y, side=side, log=True, model=lambda x, z: seen.extend(z) or np.zeros_like)
    assert sorted(seen) == pytest.approx(np.sort(np.log(y[fit])))


def test_only_positive_data_with_a_negative_limit_get_the_hint(rng):
    x = rng.random(400)
    y = np.exp(-5 * x + rng.normal(size=400))
    for values, options, hinted in (
        (y, {"df": 2}, True),
        (y, {"df": 2, "log": True}, False),
        (y, {"df": 2, "side": "upper"}, False),
        (y - 1, {"df": 2}, False),
        (y + 100, {"df": 2}, False),
    ):
        assert ("log=True" in str(tolerance_band(x, values, **options))) == hinted


def test_the_shares_below_and_above_are_counts_of_held_out_pairs(rng):
    x = rng.random(3000)
    y = x + rng.exponential(size=3000)
    band = tolerance_band(x, y, 0.9)
    (lower, upper), held = band.limits(x[band.calibrating]), y[band.calibrating]
    assert (band.below, band.above) == (np.mean(held < lower), np.mean(held > upper))
    assert band.above > 3 * band.below and f"{band.above:.1%} above" in str(band)
    assert sum(p["n"] * p["above"] for p in band.held_out) == pytest.approx(np.sum(held > upper))


def test_a_plot_says_when_it_draws_only_some_pairs(rng):
    x = rng.random(10_001)
    for n, title in ((10_001, "a random 10,000 of 10,001 pairs are drawn"), (10_000, "")):
        ax = tolerance_band(x[:n], x[:n] + rng.normal(size=n)).plot()
        assert ax.get_legend().get_title().get_text() == title
        assert sum(len(dots.get_offsets()) for dots in ax.collections[:2]) == 10_000


def subjects(rng, n_batches=60, size=8):
    batch = np.repeat(np.arange(n_batches), size)
    x, noise = rng.random(batch.size), rng.normal(size=batch.size)
    return x, np.sin(5 * x) + 0.96 * rng.normal(size=n_batches)[batch] + 0.28 * noise, batch


@pytest.mark.slow
@pytest.mark.parametrize("side", ["two-sided", "upper"])
def test_batches_restore_the_confidence(side, rng):
    grid, hits = (np.arange(200) + 0.5) / 200, np.zeros(2)
    for _ in range(200):
        x, y, batch = subjects(rng)
        for k, labels in enumerate((None, batch)):
            limits = tolerance_band(x, y, 0.9, side=side, batches=labels).limits(grid)
            hits[k] += np.diff(stats.norm.cdf(limits - np.sin(5 * grid)), axis=0).mean() >= 0.9
    assert hits[0] < 170 < stats.binom.ppf(0.001, 200, 0.95) <= hits[1]


def test_batches_stay_whole_in_any_order_and_under_any_names(rng):
    x, y, batch = subjects(rng)
    band, order = tolerance_band(x, y, 0.9, batches=batch), rng.permutation(x.size)
    assert not set(batch[band.calibrating]) & set(batch[~band.calibrating])
    renamed = tolerance_band(x[order], y[order], 0.9, batches=[f"s{99 - b}" for b in batch[order]])
    assert np.array(renamed.limits(x)) == pytest.approx(np.array(band.limits(x)), abs=1e-6)
    assert band.n_batches == 60 and "new batches" in str(band) and json.dumps(band.to_dict())


def test_one_sided_batches_use_the_bound_for_batches(rng):
    x, y, batch = subjects(rng)
    hours = pd.Series(pd.to_timedelta(y, unit="h"))
    band = tolerance_band(x, hours, 0.9, side="lower", batches=pd.Series(batch))
    scores, labels = band.residuals[band.calibrating], batch[band.calibrating]
    assert band.scores.lower == batch_interval(scores, labels, 0.9, side="lower").lower


def test_the_batches_needed_are_enough(rng):
    with pytest.raises(InfeasibleError, match="Too few batches") as few:
        x, y, batch = subjects(rng, 12)
        tolerance_band(x, y, 0.9, batches=batch)
    x, y, batch = subjects(rng, few.value.min_n)
    assert tolerance_band(x, y, 0.9, batches=batch).achieved_confidence >= 0.95


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda batch: 8, "one label for each pair"),
        (lambda batch: np.c_[batch, batch], "one label for each pair"),
        (lambda batch: batch[1:], "479 labels"),
        (lambda batch: [None, *batch[1:]], "missing batch label"),
        (lambda batch: pd.Series(batch)[::-1], "different orders"),
    ],
)
def test_bad_batches(change, message, rng):
    x, y, batch = subjects(rng)
    with pytest.raises(ValueError, match=message):
        tolerance_band(x, pd.Series(y), 0.9, batches=change(batch))


def test_a_label_that_was_not_fitted_is_named(rng):
    site = np.array(["z", *rng.choice(["a", "b"], 299)])
    y, outcomes = 100 * (site == "z") + rng.normal(size=300), set()
    for seed in range(12):
        band = tolerance_band(site, y, rng=seed)
        assert ("No pair with x = 'z'" in str(band)) == band.calibrating[0]
        outcomes.add(band.calibrating[0])
    assert len(outcomes) == 2


def test_a_masked_predictor_has_no_limits(rng):
    band = tolerance_band(rng.random((300, 2)), rng.random(300))
    with pytest.raises(ValueError, match="Missing values"):
        band.limits(np.ma.masked_values([0.9, 0.5], 0.9))


def test_sorting_tied_batches_changes_nothing(rng):
    x, batch = rng.integers(3, size=480), np.arange(480) // 8
    y = (rng.random(480) < 0.3) * rng.lognormal(size=480)
    bands = [tolerance_band(x[i], y[i], 0.9, batches=batch[i]) for i in (slice(None), y.argsort())]
    assert bands[0].limits(1) == bands[1].limits(1)
