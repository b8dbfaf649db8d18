"""A look at the one assumption behind every guarantee, through the order of the observations.

There are two tests on the ranks: one for a drift along the rows, and one for a likeness between
neighbours. A sorted file would fail both and yet say nothing about how it was sampled, so we first
try to recognise one. See "A look at independence" in the chapter "When the sample is small, or in
doubt".
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincc, ndtr

from mtilib import _validation as check
from mtilib._validation import Floats

_LEAST = 10  # fewer values cannot reach a small p-value in any order
_PIECES, _PIECE = 200, 500  # for speed, a longer sample is judged by 200 pieces of 500 values

# The next nine constants tell sorted groups of five or more values from spikes that decay. They
# were tuned by hand on simulated series, and have no derivation. None affects an interval. They
# trade one mistake against the other, and tests/test_independence.py has such series for both:
#
# - Sorted groups that are missed get tested, and raise a false alarm. That is watched by
#   test_sorted_groups_are_not_taken_for_spikes and test_a_few_tiny_groups_are_not_taken_for_spikes.
# - A decay that is taken for sorted groups is "not tested", and a true alarm is lost. That is
#   watched by test_spikes_that_decay_are_flagged.
#
# Raising _LEAST_PAIRS, _EVEN_MARGIN or _MANY_SHORT_RUNS, or lowering any other, moves towards the
# second mistake. The tests hold _SHORT_RUN, _EVEN and _FAIRLY_EVEN from both sides. They leave the
# rest much room, so add a series that shows the need before you change one.
#
# A run is a stretch of rows with no step back.
_ROWS_PER_STEP_BACK = 4  # independent values step back about every second row
_ONWARD_PER_STEP_BACK = 1.5  # 1, 2, 3, 1, 2, 3, ... has two steps onward for each one back
_LENGTH_OF_STEP_BACK = 1.25  # in onward steps; for independent values it is 1
_SHORT_RUN = 3  # rows; a group this small is unusual, but spikes this close are common
_MANY_SHORT_RUNS = 0.1  # as a share of all runs
_LEAST_PAIRS = 8  # fewer pairs of steps are often even by chance, when the values are rounded
_EVEN = 0.35  # sorted samples have an unevenness of about 0.5, and of 0.4 if coarsely rounded
_EVEN_MARGIN = 0.4  # for chance in a mean of k pairs, whose standard error is about 0.3 / sqrt(k)
_FAIRLY_EVEN = 0.44  # noise makes a decay less even, but also cuts it into short runs

# E|z|^3 = 3 sqrt(3) / 4 for standardised ranks without ties, which are uniform.
_UNTIED_THIRD_MOMENT = 1.3
_LEAST_SKEW = 1e-3  # keeps the gamma law's shape finite; the law is then all but Normal

_NOTHING_SEEN = (
    "The order shows no drift and no serial dependence. That does not prove independence."
)


@dataclass(frozen=True)
class IndependenceCheck:
    """What the order of a sample shows. ``print`` it for the finding in plain words.

    Attributes
    ----------
    drift, serial : float
        The correlation of the ranks with their position, and with the next rank. Both are 0 if
        there are fewer than ten values, or all are equal.
    p_value : float
        The smaller of the two tests' p-values, doubled. It is 1 if ``tested`` is False.
    tested : bool
        False if the values are sorted, as a whole or within groups, all equal, or fewer than ten.
    flagged : bool
        Whether the p-value is below the level. False never shows that they are independent.
    message : str
        The finding, in words.
    drift_flagged, serial_flagged : bool
        Which of the two tests raised the flag.
    """

    drift: float
    serial: float
    p_value: float
    tested: bool
    flagged: bool
    message: str
    drift_flagged: bool = field(default=False, repr=False)
    serial_flagged: bool = field(default=False, repr=False)

    def statement(self, subject: str = "values") -> str:
        """The finding in words, for whatever was tested.

        Parameters
        ----------
        subject : str
            What a flag is said to be about, in the plural, such as ``"residuals"``.

        Returns
        -------
        str
            The ``message``, with that subject if the sample was flagged.
        """
        if not self.flagged:
            return self.message
        seen = []
        if self.drift_flagged:
            way = "drift up" if self.drift > 0 else "drift down"
            seen.append(f"{way} along the rows (rank correlation with position {self.drift:.2f})")
        if self.serial_flagged:
            way = "resemble their neighbours" if self.serial > 0 else "alternate high and low"
            seen.append(f"{way} (lag-one rank autocorrelation {self.serial:.2f})")
        # Values that drift or cluster tell less than independent ones. Alternating ones may not.
        tell_less = self.drift_flagged or self.serial > 0
        return (
            f"The {subject} {' and '.join(seen)}. If the rows are in the order of sampling, the "
            "observations are not independent, and the stated confidence "
            f"{'is likely' if tell_less else 'may be'} too high."
        )

    def __str__(self) -> str:
        return self.message


def _unevenness(values: Floats) -> Floats:
    """For each two rises in a row, how much they differ: from 0 if equal, up to 1.

    Neighbouring gaps in a sorted independent sample are nearly independent exponentials with one
    mean (Pyke 1965, "Spacings", JRSS B 27). So |a - b| / (a + b) is uniform, with mean 1/2.

    Ties need a correction, which is our own rule of thumb and is not in the chapter. A rise to a
    value that is repeated m times stands for m gaps, so we divide it by m. Two such means are more
    alike than two single gaps, by a factor of about sqrt(m), so we multiply their ratio by that and
    cap it at 1. If both have the same m, that keeps the mean near 1/2. If not, we just use their
    average m, which errs towards "uneven", and so towards not testing.

    For 0, 1, 4, 4 the gaps are 1 and 3 / 2, and the average m is 1.5. We get 0.2 sqrt(1.5) = 0.24.
    """
    changes = np.flatnonzero(values[1:] != values[:-1]) + 1
    repeats = np.diff(changes, append=values.size)
    scaled = values / np.abs(values).max()  # so that no difference overflows
    gaps = (scaled[changes] - scaled[changes - 1]) / repeats

    both_rise = (gaps[:-1] > 0) & (gaps[1:] > 0)
    first, second = gaps[:-1][both_rise], gaps[1:][both_rise]
    mean_repeats = (repeats[:-1] + repeats[1:])[both_rise] / 2
    ratios = np.abs(first - second) / (first + second)
    return np.minimum(ratios * np.sqrt(mean_repeats), 1)


def _has_rising_runs(steps: Floats) -> bool:
    """Whether there are many small steps up, and a few longer ones back."""
    onward, back = steps[steps > 0], -steps[steps < 0]
    runs_are_long = steps.size + 1 >= _ROWS_PER_STEP_BACK * back.size
    mostly_onward = onward.size >= _ONWARD_PER_STEP_BACK * back.size
    back_is_longer = bool(np.median(back) > _LENGTH_OF_STEP_BACK * np.median(onward))
    return runs_are_long and mostly_onward and back_is_longer


def _has_many_short_runs(steps: Floats) -> bool:
    """The first run and the last do not count as short, since the sample may cut them off."""
    ends = np.flatnonzero(steps < 0)
    short = int(np.count_nonzero(np.diff(ends) <= _SHORT_RUN))
    more_than_a_stray = short > 1
    large_share = short > _MANY_SHORT_RUNS * (ends.size + 1)
    return more_than_a_stray and large_share


def _is_sorted_within_groups(values: Floats) -> bool:
    """For values that both rise and fall: whether they look like sorted samples, end to end.

    Spikes that decay also move one way in runs. But a decay's steps are even, where the gaps of a
    sorted sample are irregular. So rising runs count as sorted groups, unless they show one of two
    signs of decay. A smooth decay has steps that are clearly too even. Noise hides some of that
    evenness, so we accept less of it if the noise has also cut many runs short.

    For example, a run 1, 2, 7, 8, 20 has the gaps 1, 5, 1, 12, and an unevenness of 0.73. A decay
    100, 80, 64, 51 has the gaps 20, 16, 13, and an unevenness of 0.11.
    """
    # Steps are counted in places among the distinct values, so skewness and ties do not matter.
    steps = np.diff(np.unique(values, return_inverse=True)[1]).astype(float)
    mostly_falls = np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0)
    if mostly_falls:
        values, steps = -values, -steps
    if not _has_rising_runs(steps):
        return False

    pairs = _unevenness(values)
    many_short_runs = _has_many_short_runs(steps)
    if pairs.size == 0:  # no run rises twice, so only the lengths of the runs are left to go by
        return not many_short_runs
    unevenness = float(pairs.mean())
    enough_pairs = pairs.size >= _LEAST_PAIRS
    even = unevenness < _EVEN - _EVEN_MARGIN / math.sqrt(pairs.size)
    fairly_even = unevenness < _FAIRLY_EVEN
    smooth_decay = enough_pairs and even
    noisy_decay = many_short_runs and fairly_even
    return not (smooth_decay or noisy_decay)


def _serial_p_value(z: Floats, serial: float) -> float:
    """The two-sided p-value of ``serial`` among all orders of z, which has mean 0 and variance 1.

    The statistic is S / n, where S is the sum of the n - 1 products of neighbours. Its mean and
    variance over all orders are exact. They follow the argument of Wald and Wolfowitz (1943, Ann.
    Math. Statist. 14), without their product of the last value and the first:

    - The scores add to 0, so two of them have a mean product of -1 / (n - 1), and E S = -1.
    - S^2 has n - 1 terms like a^2 b^2, 2 (n - 2) like a^2 b c, and (n - 2)(n - 3) like a b c d.
      With m4 the mean of z^4, their means add to E S^2 = (n^2 - (n + 1) m4) / (n - 1).

    The tail is approximate. Where most values are tied, a few rare ones that meet by chance make
    S large far more often than the Normal law says. So the larger of two tails is taken: the
    Normal's, and that of a gamma law with the skewness of S (Pearson's type III approximation).
    """
    n = z.size
    mean_square = (n * n - (n + 1) * float(np.mean(z**4))) / (n - 1)
    # The variance is near 0 if all values but one are tied; the floor keeps it positive.
    variance = max(mean_square - 1, 1 / n) / n**2
    score = abs(serial + 1 / n) / math.sqrt(variance)

    # A product of two scores has third moment m3^2, so a sum of n has skewness m3^2 / sqrt(n).
    # Rare values on both sides cancel in m3 and still lengthen the tails. A rule of thumb covers
    # them: use the excess of the absolute third moment over that of untied ranks, if it is larger.
    # It has no derivation, but is right at two extremes: it is 0 without ties, and close to m3 if
    # the rare values are all on one side. Without it, 200 values of which 2% are -1, 2% are 1 and
    # the rest 0 raise five times too many false alarms, as the tests of false alarms would show.
    # A rare high value beside a rare low one makes S very negative, so we use this long tail for
    # both signs. Where it is too long, we lose some true alarms, but raise no false ones.
    signed = abs(np.mean(z**3))
    excess = np.mean(np.abs(z) ** 3) - _UNTIED_THIRD_MOMENT
    skew = max(signed, excess) ** 2 / math.sqrt(n)

    # A gamma law of shape k has mean k, variance k and skewness 2 / sqrt(k).
    shape = 4 / max(skew, _LEAST_SKEW) ** 2
    gamma_tail = gammaincc(shape, shape + score * math.sqrt(shape))
    return 2 * float(max(ndtr(-score), gamma_tail))


def untested(cause: str, drift: float = 0, serial: float = 0) -> IndependenceCheck:
    """The result for a sample whose order says nothing. ``cause`` follows "because"."""
    message = f"Independence was not tested, because {cause}."
    return IndependenceCheck(drift, serial, 1, tested=False, flagged=False, message=message)


def check_independence(
    y: ArrayLike, *, level: float = 0.001, nan_policy: str = "raise"
) -> IndependenceCheck:
    """Test values, in the order in which they were taken, for drift and for serial dependence.

    Both tests use ranks, and so suit any distribution. Independent values are flagged at a rate of
    about ``level``. Above 100,000 values it looks at 200 evenly spaced pieces of 500.

    Values that are sorted, as a whole or within groups, are not tested. Spikes that decay, like a
    river's flow, are told from sorted groups by their even steps, and are tested. That can fail
    if the series is short or coarsely rounded, and it is then reported as not tested. Many tiny
    sorted groups of small counts can be taken for spikes.

    Parameters
    ----------
    y : array_like
        The observations, in the order of sampling.
    level : float
        The p-value below which the sample is flagged.
    nan_policy : {"raise", "omit"}
        Whether a missing value (NaN) is an error, or is left out.

    Returns
    -------
    IndependenceCheck
        The two correlations, and whether the sample was tested and flagged. Print it for the
        finding in words.

    References
    ----------
    Wald, A. and Wolfowitz, J. (1943). An exact test for randomness in the non-parametric case
    based on serial correlation. Annals of Mathematical Statistics 14, 378-388.

    Examples
    --------
    Flights on one day share their weather. Shuffling hides that, and does not cure it.

    >>> from mtilib.datasets import air_time
    >>> minutes = air_time()["air_time"]
    >>> check_independence(minutes).flagged
    True
    >>> check_independence(np.random.default_rng(1).permutation(minutes)).flagged
    False
    """
    values, level = check.view(y, nan_policy), check.probability("level", level)
    subject = "the values"
    if values.size > _PIECES * _PIECE:
        subject = f"the values that were looked at ({_PIECES} pieces of {_PIECE})"
        values = np.concatenate([part[:_PIECE] for part in np.array_split(values, _PIECES)])
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks, n = (np.cumsum(counts) - counts / 2)[which], values.size  # ties share a middle rank
    if n < _LEAST:
        return untested("there are fewer than ten values")
    if counts.size == 1:
        return untested(f"all {subject} are equal")

    z, place = ((v - v.mean()) / v.std() for v in (ranks, np.arange(n)))
    drift, serial = float(z @ place / n), float(z[1:] @ z[:-1] / n)
    never_falls = np.all(ranks[1:] >= ranks[:-1])
    never_rises = np.all(ranks[1:] <= ranks[:-1])
    if never_falls or never_rises:
        return untested(f"{subject} are sorted", drift, serial)
    if _is_sorted_within_groups(values):
        return untested(f"{subject} seem to be sorted within groups", drift, serial)

    # Over all orders, Spearman's correlation has mean 0 and variance 1 / (n - 1), with any ties.
    p_drift = 2 * float(ndtr(-abs(drift) * math.sqrt(n - 1)))
    p_serial = _serial_p_value(z, serial)
    # There are two tests, so by Bonferroni's inequality each p-value is doubled.
    p_value = min(2 * p_drift, 2 * p_serial, 1)
    found = IndependenceCheck(
        drift,
        serial,
        p_value,
        tested=True,
        flagged=p_value < level,
        message=_NOTHING_SEEN,
        drift_flagged=2 * p_drift < level,
        serial_flagged=2 * p_serial < level,
    )
    return replace(found, message=found.statement())
