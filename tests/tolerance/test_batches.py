import pickle
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter

import mtilib
from mtilib import DependenceWarning, InfeasibleError, batch_interval

SIDES = ["two-sided", "lower", "upper"]
LOTS = np.repeat(np.arange(60), 5)


@pytest.fixture
def y(rng):
    return np.exp(rng.normal(size=60)[LOTS] / 2 + rng.normal(size=300) / 2).round(2)


def ends(*args, **options):
    result = batch_interval(*args, **{"content": 0.9} | options)
    return result.lower, result.upper


@pytest.mark.parametrize("side", ["lower", "upper"])
@pytest.mark.parametrize(("n", "content"), [(29, 0.9), (46, 0.9), (500, 0.95), (3000, 0.999)])
def test_single_values_give_the_bound_of_wilks(n, content, side, rng):
    y = rng.gamma(2, size=n).round(2)
    wilks = mtilib.tolerance_interval(y, content=content, side=side, method="wilks")
    assert ends(y, np.arange(n), content=content, side=side) == (wilks.lower, wilks.upper)


# Each of these draws one batch. The truth is a very large sample of batches.
HARD = {
    "constant batches": lambda rng: np.full(6, rng.gamma(2)),
    "rare bad batches": lambda rng: rng.normal(size=8) + 50 * (rng.random() < 0.11),
    "high values in small batches": lambda rng: (
        rng.normal(5, 1, 1) if rng.random() < 0.15 else rng.normal(size=20)
    ),
    "sizes follow the values": lambda rng: rng.normal(m := rng.normal(), 0.3, 1 + 9 * (m < 0)),
    "heavy ties": lambda rng: rng.poisson(rng.gamma(0.5), 5) / 10,
}


@pytest.mark.slow
@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("case", HARD)
def test_attainment(case, side, rng):
    pool = [HARD[case](rng) for _ in range(5000)]  # the population, drawn from with replacement
    values, weights = np.hstack(pool), np.hstack([np.full(b.size, 1 / b.size) for b in pool])
    trials, misses = 250, 0
    for _ in range(trials):
        drawn = [pool[i] for i in rng.integers(len(pool), size=50)]
        labels = np.repeat(np.arange(50), [b.size for b in drawn])
        lower, upper = ends(np.hstack(drawn), labels, confidence=0.9, side=side)
        misses += weights @ ((values >= lower) & (values <= upper)) < 0.9 * len(pool) - 1e-9
    assert misses <= stats.binom.ppf(0.9995, trials, 0.1)


def test_the_interval_is_short_on_skewed_data(rng):
    batch = np.repeat(np.arange(2000), 5)
    scores = (rng.normal(size=2000)[batch] + rng.normal(size=10_000)) / np.sqrt(2)
    lower, upper = ends(stats.expon.ppf(stats.norm.cdf(scores)), batch)
    assert np.log(10) < upper - lower < 0.9 * np.log(19)  # the shortest, and the central


@pytest.mark.parametrize("side", SIDES)
def test_order_labels_and_units_do_not_matter(side, y, rng):
    expected, order = ends(y, LOTS, side=side), rng.permutation(300)
    for labels in (
        LOTS * 0.5,
        [f"lot {99 - i}" for i in LOTS],
        np.char.add("lot ", LOTS.astype(str)),
        [(i % 7, i // 7) for i in LOTS],
        [date(2026, 1, 1) + timedelta(int(i)) for i in LOTS],
        [str(i // 2) if i % 2 else int(i // 2) for i in LOTS],  # 1 and "1" differ
        pd.Categorical(LOTS, range(100)),
    ):
        shuffled = pd.Series(labels).iloc[order]
        assert ends(y[order], shuffled, side=side) == pytest.approx(expected, rel=1e-12)
        assert ends(y, labels, side=side) == pytest.approx(expected, rel=1e-12)
    assert ends(1024 * y, LOTS, side=side) == pytest.approx(1024 * np.array(expected))


def test_the_split_depends_on_the_seed_and_on_the_values(y, rng):
    from mtilib.tolerance.batches.two_sided import pilot_batches

    assert len({ends(y, LOTS, rng=seed) for seed in range(5)}) > 1
    # Sorted files must not all send the same ranks to the pilot.
    pilots = [pilot_batches(np.sort(rng.normal(size=300)), LOTS, 9, 0) for _ in range(200)]
    assert stats.chisquare(np.bincount(np.hstack(pilots), minlength=60)).pvalue > 1e-4


def test_rounded_data_get_one_interval_in_any_unit_and_under_any_labels(rng):
    lots = np.repeat(np.arange(60), 4)
    for _ in range(60):
        y = np.round(20 + 3 * (rng.normal(size=60)[lots] + rng.normal(size=240))) / 10
        celsius = np.array(ends(y, lots))
        assert ends(y, 59 - lots) == pytest.approx(celsius)
        assert ends(1.8 * y + 32, lots) == pytest.approx(1.8 * celsius + 32)


def test_a_pilot_of_one_batch_gives_no_absurd_interval(rng):
    lots = np.repeat(np.arange(30), 5)
    for _ in range(30):
        y = np.round(rng.normal(size=30)[lots] + rng.normal(size=150) / 2)
        assert np.ptp(ends(y, lots)) <= 2.001 * np.ptp(y)


def test_a_tiny_content(y):
    assert y.min() <= ends(y, LOTS, content=1e-17, side="upper")[1] < np.median(y)


def test_a_model_warns_of_one_giant_batch(y):
    with pytest.warns(mtilib.ApproximationWarning, match="very unequal"):
        ends(y, np.minimum(LOTS, 10), method="normal", side="upper")


def test_two_series_must_be_in_one_order(y):
    with pytest.raises(ValueError, match="different orders"):
        ends(pd.Series(y)[::-1], pd.Series(LOTS))
    assert ends(y, pd.MultiIndex.from_arrays([LOTS % 7, LOTS // 7])) == pytest.approx(ends(y, LOTS))


def test_a_constant_sample():
    assert ends(np.full(300, 0.1), LOTS) == (0.1, 0.1)


@pytest.mark.parametrize(
    ("source", "options", "expected", "digits"),
    [
        ("cmh17", {"content": 0.9, "side": "lower"}, [63.2, np.inf], 1),
        ("cmh17", {"content": 0.99, "side": "lower"}, [34.6, np.inf], 1),
        ("hoffman_kringle", {"content": 0.95, "confidence": 0.9}, [0.846, 1.114], 3),
        ("hoffman_kringle", {"content": 0.667, "confidence": 0.9}, [0.914, 1.046], 3),
    ],
)
def test_published_examples(source, options, expected, digits, data):
    table = pd.read_csv(data / "batches.csv").query("source == @source")
    result = batch_interval(table["value"], table["batch"], method="normal", **options)
    assert np.round([result.lower, result.upper], digits).tolist() == expected
    assert result.achieved_confidence is None and "Normal batch effect" in result.assumption
    logs = ends(np.exp(table["value"]), table["batch"], method="lognormal", **options)
    assert np.log(logs[0]) == pytest.approx(result.lower)


def test_a_model_with_single_values_is_the_plain_normal_bound():
    plain = mtilib.tolerance_interval([3, 5], content=0.9, side="upper", method="normal")
    assert ends([3, 5], [1, 2], side="upper", method="normal")[1] == pytest.approx(plain.upper)


def test_the_statement(y):
    result = pickle.loads(pickle.dumps(batch_interval(y, LOTS, 0.9)))
    assert isinstance(result, mtilib.ToleranceInterval) and result.achieved_confidence == 0.95
    assert "in 60 batches" in str(result) and "a value from a new batch" in str(result)
    assert result.to_dict()["n_batches"] == 60 and "60 batches" in result._repr_html_()


@pytest.mark.parametrize(("side", "needed"), [("upper", 29), ("two-sided", 30)])
def test_the_number_of_batches_needed(side, needed, y):
    assert np.isfinite(ends(y[: 5 * needed], LOTS[: 5 * needed], side=side)[1])
    with pytest.raises(InfeasibleError, match=f"needs {needed}.*normal or lognormal") as caught:
        ends(y[: 5 * needed - 5], LOTS[: 5 * needed - 5], side=side)
    assert caught.value.min_n == needed


@pytest.mark.parametrize(
    ("batches", "options", "message"),
    [
        ([*LOTS[:-1], None], {}, "missing batch label, the first at position 299"),
        (np.r_[np.nan, LOTS[1:]], {"nan_policy": "omit"}, "missing batch label"),
        (np.ma.masked_equal(LOTS, 3), {}, "missing batch label"),
        (["", *map(str, LOTS[1:])], {}, "missing batch label"),
        ([(None, 1), *zip(LOTS[1:], LOTS[1:], strict=True)], {}, "missing batch label"),
        (np.timedelta64(5, "D"), {}, "one label for each value"),
        (LOTS[1:], {}, "300 values and batches has 299"),
        (["a"] * 300, {}, "single batch"),
        (["a"] * 300, {"method": "normal"}, "single batch"),
        (301, {}, "longer than the series"),
        (200, {}, "only one block"),
        (20, {}, "Too few blocks.*a series of 600 values"),
        (0, {}, "whole number"),
        (2.5, {}, "whole number"),
        (True, {}, "whole number"),
        ("lot", {}, "one label for each value"),
        (np.c_[LOTS, LOTS], {}, "list\\(zip"),
        ([[i] for i in LOTS], {}, "must be a number, a text"),
        (LOTS, {"method": "tcsp"}, "gaffke, normal, lognormal"),
    ],
)
def test_bad_input(batches, options, message, y):
    with pytest.raises(ValueError, match=message):
        ends(y, batches, **options)


def test_missing_values(y):
    holed = np.where(LOTS == 7, np.nan, y)
    with pytest.raises(ValueError, match="nan_policy"):
        ends(holed, LOTS)
    assert ends(holed, LOTS, nan_policy="omit") == ends(y[LOTS != 7], LOTS[LOTS != 7])
    with pytest.raises(ValueError, match="positive"):
        ends(y - 1, LOTS, method="lognormal")


def test_a_series_claims_no_guarantee(rng):
    y = rng.normal(size=1207)
    result = batch_interval(y, 20, 0.9, side="upper")
    assert result.upper == ends(y, np.minimum(np.arange(1207) // 20, 59), side="upper")[1]
    assert (result.n_batches, result.achieved_confidence) == (60, None)
    assert "stationary" in str(result) and "nearly independent" in result.assumption


@pytest.mark.parametrize("in_the_spread", [False, True])
def test_dependent_blocks_get_a_length_that_is_enough(in_the_spread, rng):
    slow = lfilter([0.24], [1, -0.97], rng.normal(size=50_000))
    y = np.exp(slow) * rng.normal(size=slow.size) if in_the_spread else slow
    with pytest.warns(DependenceWarning, match=r"Use blocks of \d+"):
        result = batch_interval(y, 10, 0.9)
    assert batch_interval(y, result.suggested_block, 0.9).suggested_block is None


@pytest.mark.filterwarnings("ignore::mtilib.DependenceWarning")
def test_independent_blocks_are_seldom_warned_of(rng):
    results = (batch_interval(rng.normal(size=300), 5, 0.9, side="upper") for _ in range(300))
    assert sum(r.model_rejected for r in results) <= stats.binom.ppf(0.999, 300, 0.01)
