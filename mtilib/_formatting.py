"""Numbers as a statement prints them.

Rounding should not make a claim stronger. So limits are rounded outwards, a guaranteed share is
rounded down, and a share below 1 never prints as 100%. The one exception is a share that is within
1e-9 of a round figure, which we take to be that figure, spoilt by floating point.
"""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

from mtilib._durations import as_clock

_ALL_DIGITS = 17  # enough to tell any two floats apart


def percent(share: float) -> str:
    """A share that the user asked for, to twelve digits, so that 0.07 shows as 7%."""
    if 0 < 1 - share < 1e-9:  # twelve digits could lose its distance from 100%
        return f"{Decimal(repr(float(share))).scaleb(2):f}%"
    return f"{100 * share:.12g}%"


def percent_near(share: float, places: int = 1) -> str:
    """An estimated share, with more places where it would round to 100%."""
    while share < 1 and round(100 * float(share), places) == 100:
        places += 1
    return f"{share:.{places}%}"


def percent_down(share: float, asked: float = 0) -> str:
    """A share that we computed, rounded down with two digits of its distance from 100%.

    >>> percent_down(0.98337), percent_down(0.9998337), percent_down(1.0)
    ('98.3%', '99.983%', '99.9999999%')

    If it reaches a share that was ``asked`` for, it is never shown as less than that.

    >>> percent_down(0.95153), percent_down(0.95153, asked=0.9515)
    ('95.1%', '95.15%')
    """
    capped = min(share, 1 - 1e-9)  # closer to 1 than this, we do not vouch for the digits
    # For 0.9998337 the distance from 1 is 0.00017, whose first digit is in place 4. Two digits of
    # it take 5 places, which are 3 in a percentage. So `shown` is 99983, in units of 0.001%.
    first_digit = -math.floor(math.log10(1 - capped))
    places = min(max(first_digit - 1, 1), 7)
    # Without the small addition, a product that should be whole could fall just short of it.
    shown = math.floor(capped * 10 ** (places + 2) + 1e-6)
    hides_success = shown / 10 ** (places + 2) < asked <= share
    return percent(asked) if hides_success else f"{shown / 10**places:.{places}f}%"


def _rounded_end(end: float, width: float, rounding: str) -> str:
    """One end of an interval of this width, rounded in the direction that ``rounding`` names."""
    if end == 0 or not math.isfinite(end):
        return f"{end + 0.0:g}"  # adding zero turns -0.0 into 0.0
    magnitude = math.floor(math.log10(abs(end)))
    whole_digits = magnitude + 1
    if width == 0:
        digits = _ALL_DIGITS
    elif 0 < width < math.inf:
        # The last digit is no coarser than the fourth digit of the width.
        digits = max(6, whole_digits, magnitude - math.floor(math.log10(width)) + 4)
    else:  # a bound has no width to say which digits matter
        digits = max(10, whole_digits)
    context = Context(prec=min(digits, _ALL_DIGITS), rounding=rounding)
    # We start from the shortest decimal that names the float, so that 0.1 is not rounded up.
    rounded = context.normalize(Decimal(repr(end)))
    return f"{rounded:f}" if -5 <= magnitude < 15 else f"{rounded:e}"


def limits(lower: float, upper: float, duration_format: str | None = None) -> tuple[str, str]:
    """Both ends rounded outwards: six digits, or more where the width needs them.

    >>> limits(1 / 3, 2 / 3), limits(1000 + 1 / 3, 1000 + 2 / 3)
    (('0.333333', '0.666667'), ('1000.3333', '1000.6667'))
    """
    width = upper - lower
    low, high = _rounded_end(lower, width, ROUND_FLOOR), _rounded_end(upper, width, ROUND_CEILING)
    return as_clock(low, duration_format), as_clock(high, duration_format)


def span(lower: float, upper: float, side: str, duration_format: str | None = None) -> str:
    """The limits in a few words, without an open end."""
    low, high = limits(lower, upper, duration_format)
    where = {"two-sided": f"{low} to {high}", "lower": f"{low} or more", "upper": f"{high} or less"}
    return where[side]


def claim(name: str, low: str, high: str) -> str:
    """The words that follow "at least 90% of", for limits that are already written out.

    >>> claim("", "-inf", "7")
    'the population lies at or below 7'
    """
    subject = f"the population's values of {name} lie" if name else "the population lies"
    if low == "-inf":
        return f"{subject} at or below {high}"
    if high == "inf":
        return f"{subject} at or above {low}"
    return f"{subject} between {low} and {high}"


def for_json(value: Any) -> Any:
    """A result's field as JSON can hold it, which is with no infinity and no tuple."""
    if isinstance(value, float) and math.isinf(value):
        return None
    return list(value) if isinstance(value, tuple) else value
