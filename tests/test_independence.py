import pickle
from itertools import permutations

import numpy as np
import pytest
from scipy import signal, stats

from mtilib import check_independence
from mtilib.cli import main
from mtilib.datasets import air_time
from mtilib.independence import _serial_p_value, _unevenness


def test_the_statistics_against_scipy(rng):
    y = rng.poisson(5, 200)
    found, ranks = check_independence(y), stats.rankdata(y) - 100.5
    assert found.drift == pytest.approx(stats.spearmanr(y, np.arange(200)).statistic)
    assert found.serial == pytest.approx(ranks[1:] @ ranks[:-1] / (ranks @ ranks))
    assert found == check_independence(np.exp(y))


def test_the_null_mean_and_variance_against_every_order():
    z = stats.zscore([1, 1, 3, 4, 5, 7, 7])
    every = [np.dot(p[1:], p[:-1]) / 7 for p in permutations(z)]
    assert _serial_p_value(z, np.mean(every) + 2 * np.std(every)) == pytest.approx(
        2 * stats.norm.sf(2), rel=0.01
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.standard_cauchy(100),
        lambda rng: rng.poisson(2, 100),
        lambda rng: rng.poisson(0.02, 300),
        lambda rng: rng.choice([-1, 0, 1], 200, p=[0.02, 0.96, 0.02]),
    ],
    ids=["continuous", "ties", "mostly zero", "rare on both sides"],
)
def test_false_alarms_are_about_one_in_a_thousand(draw, rng):
    p = np.array([check_independence(draw(rng)).p_value for _ in range(6000)])
    assert np.sum(p < 0.001) <= stats.poisson.ppf(0.999, 6) and np.sum(p < 0.05) > 60


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda e: e + np.linspace(0, 2, e.size), "drift up"),
        (lambda e: e - np.arange(e.size), "drift down"),
        (lambda e: signal.lfilter([1], [1, -0.5], e), "resemble their neighbours"),
        (lambda e: signal.lfilter([1], [1, 0.5], e), "alternate"),
        (lambda e: np.repeat(e, 2), "resemble"),
        (np.cumsum, "resemble"),
    ],
)
@pytest.mark.parametrize("n", [300, 250_000])
def test_what_was_seen_is_said(make, words, n, rng):
    found = check_independence(make(rng.normal(size=n)))
    assert found.flagged and words in str(found) and "too high" in str(found)


def test_the_finding_can_be_worded_for_another_subject(rng):
    found = check_independence(signal.lfilter([1], [1, 0.5], rng.normal(size=300)))
    assert (found.drift_flagged, found.serial_flagged) == (False, True)
    assert found.statement() == found.message
    assert found.statement("residuals").startswith("The residuals alternate high and low")
    not_tested = check_independence(range(50))
    assert not_tested.statement("residuals") == not_tested.message


def test_a_finding_survives_pickle(rng):
    found = check_independence(np.cumsum(rng.normal(size=300)))
    copy = pickle.loads(pickle.dumps(found))
    assert copy == found and copy.statement("errors") == found.statement("errors")


@pytest.mark.parametrize("groups", [1, 2, 12, 100])
@pytest.mark.parametrize("sign", [1, -1])
def test_sorted_values_say_nothing(groups, sign, rng):
    y = np.sort(rng.normal(size=(groups, 600 // groups)).round(1), axis=1) + rng.normal(
        size=(groups, 1)
    )
    found = check_independence(sign * y.ravel())
    assert not found.tested and not found.flagged and "sorted" in str(found)


@pytest.mark.parametrize(
    ("y", "cause"),
    [
        ([3, 1, 2], "fewer than ten values"),
        ([2] * 50, "all the values are equal"),
        (range(50), "the values are sorted."),
        ([9, 9, 7, 4, 4, 4, 3, 1, 0, 0], "the values are sorted."),
        ([1, 2, 9, 10, 30, 0, 5, 6, 20, 22], "sorted within groups"),
    ],
)
def test_why_nothing_was_tested_is_said(y, cause):
    found = check_independence(y)
    assert (found.tested, found.flagged, found.p_value) == (False, False, 1)
    assert cause in found.message


def test_what_holds_only_for_the_pieces_is_not_said_of_all_the_values():
    spikes_between_pieces, sorted_pieces = np.zeros(300_000), np.arange(300_000)
    for y, cause in ((spikes_between_pieces, "equal"), (sorted_pieces, "sorted")):
        y[[700, 5300, 200_500]] = 1
        assert f"looked at (200 pieces of 500) are {cause}." in str(check_independence(y))


def test_sorted_gaps_have_an_unevenness_of_one_half(rng):
    pairs = _unevenness(np.sort(rng.lognormal(size=10_000)))
    assert pairs.mean() == pytest.approx(0.5, abs=0.015)  # about five standard errors


def test_unevenness_by_hand():
    # The gaps are 1, 3, a fall, 2, and 8 over two rows.
    pairs = _unevenness(np.array([0.0, 1, 4, 0, 2, 10, 10]))
    assert pairs == pytest.approx([2 / 4, 2 / 6 * np.sqrt(1.5)])


def mirrors(y):
    return [y, -y, y[::-1], -y[::-1]]


def decay(inflow, kept=0.9):
    return signal.lfilter([1], [1, -kept], inflow)


def spikes(rng, n, rate=0.1):
    return rng.exponential(10, n) * (rng.random(n) < rate)


def drained(inflow):
    """A store that loses 2 in each step, and often lies empty."""
    level = np.cumsum(inflow - 2)
    return level - np.minimum.accumulate(level)


SERIES = {
    "decay": lambda rng, n: decay(spikes(rng, n)),
    "fast": lambda rng, n: decay(spikes(rng, n), 0.6),
    "slow and rare": lambda rng, n: decay(spikes(rng, n, 0.03), 0.98),
    "rounded": lambda rng, n: decay(spikes(rng, n)).round(),
    "noisy": lambda rng, n: decay(spikes(rng, n)) * rng.lognormal(0, 0.05, n),
    "skewed innovations": lambda rng, n: decay(rng.lognormal(0, 2, n)),
    "floor of zeros": lambda rng, n: drained(spikes(rng, n)),
    "sawtooth": lambda rng, n: np.cumsum(rng.normal(1, 0.2, n)) % 25,
}


@pytest.mark.parametrize("name", SERIES)
@pytest.mark.parametrize("n", [300, 5000])
def test_spikes_that_decay_are_flagged(name, n, rng):
    samples = [y for _ in range(10) for y in mirrors(SERIES[name](rng, n))]
    assert np.mean([check_independence(y).flagged for y in samples]) >= 0.9


def test_a_river_is_flagged(data):
    flow = np.loadtxt(data / "cases" / "spikes-a.csv", delimiter=",", skiprows=1, usecols=1)
    for y in mirrors(flow):
        found = check_independence(y)
        assert found.flagged and "resemble their neighbours" in found.message


GROUPS = {
    "alike": lambda rng, size: rng.normal(size=size),
    "unlike": lambda rng, size: rng.normal(rng.normal(), rng.lognormal(0, 0.3), size),
    "unequal sizes": lambda rng, size: rng.normal(size=rng.integers(5, 2 * size)),
    "skewed": lambda rng, size: rng.lognormal(0, 1.5, size),
    "rounded": lambda rng, size: rng.normal(0, 5, size).round(),
    "counts": lambda rng, size: rng.poisson(2, size),
}


# Five small counts often rise by 1, 1, 1, as evenly as a rounded decay. That is a stated limit.
TELLABLE = [
    (name, size) for name in GROUPS for size in (5, 30, 500) if (name, size) != ("counts", 5)
]


@pytest.mark.parametrize(("name", "size"), TELLABLE)
def test_sorted_groups_are_not_taken_for_spikes(name, size, rng):
    def sample():
        return np.concatenate([np.sort(GROUPS[name](rng, size)) for _ in range(20)])

    samples = [y for _ in range(10) for y in mirrors(sample())]
    assert np.mean([check_independence(y).tested for y in samples]) <= 0.1


def test_a_few_tiny_groups_are_not_taken_for_spikes(rng):
    y = np.concatenate([np.sort(rng.normal(size=size)) for size in [40, 2, 25, 3] * 10])
    assert not check_independence(y).tested


@pytest.mark.parametrize("size", [50, 125_000])
def test_a_long_file_in_sorted_groups_is_not_tested(size, rng):
    y = np.sort(rng.normal(size=(250_000 // size, size)), axis=1)
    assert not check_independence(y.ravel()).tested


def test_the_commands(capsys, tmp_path, rng):
    flights, file = air_time().assign(n=lambda f: range(len(f))), str(tmp_path / "f.csv")
    for table, flagged in (
        (flights, True),
        (flights.sample(frac=1, random_state=rng), False),
        (flights.sort_values("air_time"), False),
        (flights.sort_values(["month", "air_time"]), False),
    ):
        table.to_csv(file, index=False)
        for command in (["interval", file], ["band", file, "--x", "n", "--df", "2"]):
            assert main([*command, "--column", "air_time"]) == 0
            assert ("not independent" in capsys.readouterr().err) == flagged
