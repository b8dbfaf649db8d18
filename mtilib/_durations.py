"""Durations. They are read from text or timedeltas, held in seconds, and printed as a clock."""

import re
from datetime import timedelta
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

HOURS, MINUTES = "h:mm:ss", "m:ss"  # the two formats

_CLOCK = re.compile(
    r"((?P<days>\d+) days?,? )?(?P<sign>-?)((?P<hours>\d+):(?=[0-5]\d:))?"
    r"(?P<minutes>\d+):(?P<seconds>[0-5]\d)([.,](?P<fraction>\d+))?"
)
_ISO = re.compile(  # as in PT26H37M30S, which .ods files use
    r"(?P<sign>-?)P((?P<days>\d+)D)?T(?P<hours>\d+)H"
    r"(?P<minutes>\d+)M(?P<seconds>\d+)([.,](?P<fraction>\d+))?S"
)


def seconds(text: str) -> float | None:
    """The length of a duration, or None if the text is not one.

    >>> seconds("1:25.5"), seconds("00:29:42"), seconds("1 day, 0:00:01"), seconds("1:75")
    (85.5, 1782.0, 86401.0, None)
    """
    if not (found := _CLOCK.fullmatch(text) or _ISO.fullmatch(text)):
        return None
    part = found.groupdict("0")
    hours = 24 * int(part["days"]) + int(part["hours"])
    whole = 3600 * hours + 60 * int(part["minutes"]) + int(part["seconds"])
    return float(f"{part['sign']}{whole}.{part['fraction']}")  # so that it is rounded only once


def format_of(y: ArrayLike) -> str | None:
    """``HOURS`` if these values are timedeltas, of Python, NumPy or pandas, and otherwise None."""
    kind = getattr(getattr(y, "dtype", None), "kind", "O")
    if kind == "O":
        first = next((item for item in y if item is not None and item == item), None)  # type: ignore[union-attr]
        return HOURS if isinstance(first, timedelta | np.timedelta64) else None
    return HOURS if kind == "m" else None


def as_clock(number: str, duration_format: str | None) -> str:
    """A number of seconds that is already rounded and written out, in this format if there is one.

    >>> as_clock("6026", HOURS), as_clock("85.5", MINUTES), as_clock("-inf", HOURS)
    ('1:40:26', '1:25.5', '-inf')
    """
    if duration_format is None or not Decimal(number).is_finite():
        return number
    whole, point, fraction = f"{Decimal(number):f}".removeprefix("-").partition(".")
    minutes, rest = divmod(int(whole), 60)
    start = f"{minutes // 60}:{minutes % 60:02}" if duration_format == HOURS else str(minutes)
    return f"{'-' * number.startswith('-')}{start}:{rest:02}{point}{fraction}"
