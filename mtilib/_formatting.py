"""Numbers as a statement prints them: rounding never makes a claim stronger."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any


def percent(share: float) -> str:
    """A share that the user asked for, in full."""
    if 0 < 1 - share < 1e-9:
        return f"{Decimal(repr(float(share))).scaleb(2):f}%"
    return f"{100 * share:.12g}%"


def percent_near(share: float, places: int = 1) -> str:
    """An estimated share, with more places where it would round to 100%."""
    while share < 1 and float(f"{share:.{places}%}"[:-1]) == 100:
        places += 1
    return f"{share:.{places}%}"


def percent_down(share: float) -> str:
    """A share that we computed, rounded down with two digits of its distance from 100%."""
    places = min(max(1, -math.floor(math.log10(max(1 - share, 1e-9))) - 1), 7)
    shown = math.floor(min(share, 1 - 1e-9) * 10 ** (places + 2) + 1e-6)
    return f"{shown / 10**places:.{places}f}%"


def limits(lower: float, upper: float) -> tuple[str, str]:
    """Both ends rounded outwards: six digits, or more where the width needs them."""
    width = upper - lower

    def show(value: float, rounding: str) -> str:
        if value == 0 or not math.isfinite(value):
            return f"{value + 0.0:g}"
        magnitude = math.floor(math.log10(abs(value)))
        digits = 17
        if 0 < width < math.inf:
            digits = max(6, magnitude + 1, magnitude - math.floor(math.log10(width)) + 4)
        elif width:
            digits = max(10, magnitude + 1)
        context = Context(prec=min(digits, 17), rounding=rounding)
        rounded = context.normalize(Decimal(repr(value)))
        return f"{rounded:f}" if -5 <= magnitude < 15 else f"{rounded:e}"

    return show(lower, ROUND_FLOOR), show(upper, ROUND_CEILING)


def span(lower: float, upper: float, side: str) -> str:
    """The limits in a few words, without an open end."""
    low, high = limits(lower, upper)
    where = {"two-sided": f"{low} to {high}", "lower": f"{low} or more", "upper": f"{high} or less"}
    return where[side]


def for_json(value: Any) -> Any:
    """A result's field as JSON can hold it, which is with no infinity and no tuple."""
    if isinstance(value, float) and math.isinf(value):
        return None
    return list(value) if isinstance(value, tuple) else value
