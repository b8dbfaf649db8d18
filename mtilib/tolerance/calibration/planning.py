"""What a sample size can support, by Wilks's law for one window of order statistics.

The n sorted values cut the population into n + 1 *gaps*. A window whose ranks are fixed beforehand
leaves out some number g of them: the sample's range leaves out two, and a bound at its largest
value leaves out one. The share of the population in those gaps has the Beta(g, n + 1 - g) law,
whatever the continuous population (Wilks 1941). That is ``gap_confidence``, and the functions that
follow it solve it for g, for n or for the content. The chapter "How many values to keep" proves
it, under "A window at fixed ranks".

The module ends with the error that tells a user what to do about a sample that is too small.
"""

from bisect import bisect_left
from collections.abc import Callable

from scipy.special import betaincinv

from mtilib import _validation as check
from mtilib._formatting import percent, percent_down
from mtilib.tolerance.calibration import binomial

SIDES = ("two-sided", "lower", "upper")


class InfeasibleError(ValueError):
    """The sample is too small for the statement that was asked for.

    Attributes
    ----------
    min_n : int
        The sample size that is needed. For the method ``"dp"``, where that depends on the values,
        it is a size that is always enough.
    """

    def __init__(self, message: str, min_n: int) -> None:
        super().__init__(message)
        self.min_n = min_n

    def __reduce__(self) -> tuple[type, tuple[str, int]]:
        """Pickle would otherwise call the constructor with the message alone."""
        return type(self), (str(self), self.min_n)


def gap_confidence(n: int, excluded: int, content: float) -> float:
    """The confidence of a window that leaves out ``excluded`` of the n + 1 gaps."""
    # Those gaps hold at most 1 - c just when at least as many of n uniforms lie below 1 - c.
    return binomial.above(excluded - 1, n, 1 - content)


def spare_gaps(n: int, content: float, confidence: float) -> int:
    """The most gaps that a window fixed in advance may leave out."""

    def one_more_is_too_many(gaps: int) -> bool:
        return gap_confidence(n, gaps + 1, content) < confidence

    # With a key that turns from False to True, bisect_left finds the first number where it is True.
    return bisect_left(range(n), True, key=one_more_is_too_many)


def first_size(is_enough: Callable[[int], bool], content: float, option: str) -> int:
    """The least sample size that is enough. If none is, the error advises a lower ``option``."""
    if not is_enough(check.MOST_PLANNED):
        raise ValueError(
            f"A statement on {percent(content)} of the population needs more than "
            f"{check.MOST_PLANNED:,} values, which is the limit. Lower the content or the {option}."
        )
    return bisect_left(range(check.MOST_PLANNED), True, key=is_enough)


def smallest_n(excluded: int, content: float, confidence: float) -> int:
    """The least sample size at which a window may leave out this many gaps."""

    def is_enough(n: int) -> bool:
        return gap_confidence(n, excluded, content) >= confidence

    return first_size(is_enough, content, "order")


def _largest_content(n: int, excluded: int, confidence: float) -> float:
    """The largest content at which a window may leave out this many gaps."""
    content = 1 - float(betaincinv(excluded, n + 1 - excluded, confidence))
    # Rounding may leave that a little too high, and a user who asked for it would then be refused.
    step = 2.0**-53  # the spacing of the floats just below 1
    while gap_confidence(n, excluded, content) < confidence:
        content, step = content - step, 2 * step
    return content


def excluded_gaps(side: str, order: int) -> int:
    """The gaps beyond limits at the ``order``-th value from each bounded end."""
    ends = 2 if check.choice("side", side, SIDES) == "two-sided" else 1
    return ends * check.whole("order", order, most=check.MOST_COUNTED)


def _checked_size(n: int, excluded: int) -> int:
    """A user's n, which must be large enough for the limits to exist."""
    n = check.whole("n", n, most=check.MOST_PLANNED)
    if n < excluded:
        raise InfeasibleError(
            f"Limits of this order and side need at least {excluded} values, not {n}.", excluded
        )
    return n


def min_sample_size(
    content: float, confidence: float, side: str = "two-sided", order: int = 1
) -> int:
    """The fewest observations for distribution-free limits that are values of the sample.

    A two-sided interval about a centre that was fixed beforehand (the method ``"centred"``) needs
    fewer: as many as a one-sided bound.

    Parameters
    ----------
    content, confidence : float
        The share of the population that the limits must hold, and the share of samples in which
        they must do so. Each is strictly between 0 and 1.
    side : {"two-sided", "lower", "upper"}
        An interval, or a single bound.
    order : int
        The limits are the ``order``-th value from each bounded end, so that ``order - 1`` wild
        values there do not move them.

    Returns
    -------
    int
        The sample size.

    References
    ----------
    Wilks, S. S. (1941). Determination of sample sizes for setting tolerance limits. Annals of
    Mathematical Statistics 12, 91-96.

    Examples
    --------
    A 95/95 interval takes 93 values; a 95/95 upper bound takes 59.

    >>> min_sample_size(0.95, 0.95), min_sample_size(0.95, 0.95, side="upper")
    (93, 59)
    """
    content = check.probability("content", content)
    return smallest_n(excluded_gaps(side, order), content, check.confidence_level(confidence))


def max_content(n: int, confidence: float, side: str = "two-sided", order: int = 1) -> float:
    """The largest content that ``n`` values support, with limits that are values of the sample.

    Parameters
    ----------
    n : int
        The sample size.
    confidence : float
        Strictly between 0 and 1.
    side : {"two-sided", "lower", "upper"}
        An interval, or a single bound.
    order : int
        The limits are the ``order``-th value from each bounded end, so that ``order - 1`` wild
        values there do not move them.

    Returns
    -------
    float
        The share of the population that the limits hold with this confidence.

    Raises
    ------
    InfeasibleError
        If ``n`` values are too few to have limits of this order.

    Examples
    --------
    With 95% confidence, the largest of 24 values exceeds 88% of the population.

    >>> round(max_content(24, 0.95, side="upper"), 4)
    0.8827
    """
    excluded = excluded_gaps(side, order)
    n = _checked_size(n, excluded)
    return _largest_content(n, excluded, check.confidence_level(confidence))


def max_confidence(n: int, content: float, side: str = "two-sided", order: int = 1) -> float:
    """The largest confidence that ``n`` values support, with limits that are values of the sample.

    Parameters
    ----------
    n : int
        The sample size.
    content : float
        The share of the population that the limits must hold, strictly between 0 and 1.
    side : {"two-sided", "lower", "upper"}
        An interval, or a single bound.
    order : int
        The limits are the ``order``-th value from each bounded end, so that ``order - 1`` wild
        values there do not move them.

    Returns
    -------
    float
        The probability that the limits hold at least ``content``.

    Raises
    ------
    InfeasibleError
        If ``n`` values are too few to have limits of this order.

    Examples
    --------
    The range of 25 values holds 90% of the population in fewer than three samples out of four.

    >>> round(max_confidence(25, 0.90), 3)
    0.729
    """
    excluded = excluded_gaps(side, order)
    n = _checked_size(n, excluded)
    return gap_confidence(n, excluded, check.probability("content", content))


def full_range_probability(n: int, content: float) -> float:
    """The exact probability that the range of ``n`` continuous values holds ``content``.

    Parameters
    ----------
    n : int
        The sample size.
    content : float
        The share c of the population, strictly between 0 and 1.

    Returns
    -------
    float
        The probability, which is ``1 - c**n - n * (1 - c) * c**(n - 1)``.

    Examples
    --------
    Forty-six values are just enough for 90% content at 95% confidence.

    >>> round(full_range_probability(46, 0.90), 4)
    0.952
    """
    n = check.whole("n", n, most=check.MOST_PLANNED)
    return gap_confidence(n, 2, check.probability("content", content))


def ways_out(side: str) -> str:
    """Advice for a sample that is too small: the methods that assume a shape, and their price."""
    text = (
        "The methods normal and lognormal work from 2 values, but their confidence holds only if "
        "the population has that shape, which a small sample cannot show."
    )
    if side != "two-sided":
        text += (
            " The method hanson-koopmans assumes no separate cluster and a tail no heavier than "
            "exponential, and usually gives a looser bound."
        )
    return text


def too_few(
    kind: str, n: int, excluded: int, content: float, confidence: float, advice: str
) -> InfeasibleError:
    """The error that gives the size needed, what ``n`` values do support, and then the ``advice``.

    ``kind`` names the limits, in words such as "the upper bound".
    """
    needed = smallest_n(excluded, content, confidence)
    message = (
        f"Too few values: for {percent(content)} of the population at {percent(confidence)} "
        f"confidence, {kind} needs {needed}, and the sample has {n}."
    )
    if n >= excluded:
        lower_content = percent_down(_largest_content(n, excluded, confidence))
        lower_confidence = percent_down(gap_confidence(n, excluded, content))
        message += (
            f" These {n} support content {lower_content} at {percent(confidence)} confidence, or "
            f"content {percent(content)} at {lower_confidence} confidence."
        )
    return InfeasibleError(f"{message} {advice}", needed)


def require_size(
    n: int, content: float, confidence: float, side: str = "two-sided", order: int = 1
) -> None:
    """Raise, with the ways out, unless ``n`` values support the statement."""
    excluded = excluded_gaps(side, order)
    if gap_confidence(n, excluded, content) >= confidence:
        return
    kind, advice = f"the {side} bound", ways_out(side)
    if side == "two-sided":
        kind = "an interval between two sample values"
        advice = (
            "If a centre was fixed beforehand, such as a nominal size, the method centred needs "
            f"only {smallest_n(1, content, confidence)}, for any distribution. {advice}"
        )
    if order > 1:
        kind, advice = f"{kind} of order {order}", "A lower order needs fewer."
    raise too_few(kind, n, excluded, content, confidence, advice)
