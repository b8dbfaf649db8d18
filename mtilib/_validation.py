"""Argument checks shared by every public function, which import this module as ``check``.

A check takes what the user gave, and returns it as a plain float, int, string or array of floats.
Otherwise it raises a ``ValueError`` that names the argument and says what to do.

The checks of single values come first, and then those of arrays. Much of the second part guards
against one danger. Floats keep about 16 digits, so converting long numbers, such as times in
nanoseconds, could merge different values without a word. We refuse integers above 2**53. We
also refuse other exact numbers, such as Decimals, that would merge, but look for that only if the
whole sample is ``crowded``. Otherwise the digits that are lost are tiny beside its range.

Each check of a sample builds on the one before:

- ``vector`` refuses what is not a flat list of numbers. It lets NaN and infinity through.
- ``view`` also refuses infinity and an empty sample, and refuses or leaves out NaN.
- ``sample`` is a copy of that.
"""

import difflib
import math
import numbers
from collections.abc import Collection, Iterable
from datetime import timedelta
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mtilib._warnings import LowConfidenceWarning, warn

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Seed: TypeAlias = "int | np.random.Generator | None"

# The limits that book/api.md states.
MOST_PLANNED = 10**15  # a sample size in a Beta law, which floats must still count
MOST_COUNTED = 10**12  # a sample size in the scan law, whose memory grows as its root
MOST_HELD = 10**8  # a sample that the library must draw or write out
MOST_STEPS = 10**9  # draws, replications, iterations and ranks
MOST_EXACT = 2**53  # past this, a float skips integers

_SECOND = np.timedelta64(1, "s")

# The endings of messages that are given in more than one place.
TOO_LONG = (
    "above 2**53, where floating point cannot tell neighbours apart. Subtract a common origin "
    "first, such as the earliest time, or use a coarser unit."
)
_BEYOND_A_LIMIT = (
    "Leaving out a value for its size would bias the interval. For an upper bound, one below a "
    "known limit may be set to that limit; for a lower bound, one above it."
)


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)


def _is_finite(value: Any) -> bool:
    try:
        return _is_number(value) and math.isfinite(value)
    except OverflowError:  # an integer too large for any float
        return False


def finite(name: str, value: Any) -> float:
    if not _is_finite(value):
        raise ValueError(f"{name} must be a finite number, not {value!r}.")
    return float(value)


def positive(name: str, value: Any) -> float:
    if finite(name, value) <= 0:
        raise ValueError(f"{name} must be positive, not {value}.")
    return float(value)


def whole(name: str, value: Any, least: int = 1, most: float = MOST_STEPS) -> int:
    """A whole number from ``least`` to ``most``. It may be written as a float, such as 1e6."""
    # An int may be too large for a float, and should then be told of the limit.
    is_whole = type(value) is int or (_is_finite(value) and value == int(value))
    if not is_whole or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    if value > most:
        raise ValueError(f"{name} is limited to {most:,}, and is {int(value):,}. Choose less.")
    return int(value)


def probability(name: str, value: Any) -> float:
    """A share strictly between 0 and 1."""
    share = finite(name, value)
    if not 0 < share < 1:
        looks_like_percent = 1.001 < share < 99.999  # so that the hint never shows 1% or 100%
        hint = f" For {share:g}%, give {share / 100:g}." if looks_like_percent else ""
        raise ValueError(f"{name} must lie strictly between 0 and 1, not {share:.15g}.{hint}")
    return share


def confidence_level(value: Any) -> float:
    """A probability, with a warning if it is so low that alpha was probably meant."""
    level = probability("confidence", value)
    if level < 0.5:
        warn(
            f"confidence={level:g} asks for a statement that may be wrong more often than right. "
            f"If {level:g} is your alpha, give confidence={1 - level:g}.",
            LowConfidenceWarning,
        )
    return level


def cell(n: Any, content: Any, confidence: Any, most: int) -> tuple[int, float, float]:
    """A sample size of at most ``most``, with a content and a confidence."""
    return whole("n", n, most=most), probability("content", content), confidence_level(confidence)


def generator(rng: Seed) -> "np.random.Generator":
    """The source of randomness that a user's ``rng`` stands for."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(f"rng must be a seed of at least 0 or a Generator, not {rng!r}.") from None


def choice(name: str, value: Any, allowed: Collection[str]) -> str:
    """One of the ``allowed`` words. The error suggests the nearest."""
    if not isinstance(value, str) or value not in allowed:
        near = difflib.get_close_matches(str(value).lower(), allowed, n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise ValueError(f"{name} must be one of {', '.join(allowed)}; not {value!r}.{hint}")
    return value


def crowded(values: Floats) -> bool:
    """Whether the values lie so close together, for their size, that rounding could matter.

    That is when they share about their first eight digits, which are half of a float's. Only then
    is it worth the time that ``require_distinct`` takes.
    """
    # These skip NaN. If there is no other value they give NaN, and the answer is False.
    low, high = (float(end.reduce(values, initial=np.nan)) for end in (np.fmin, np.fmax))
    return high - low < 1e-8 * max(abs(low), abs(high))


def require_distinct(name: str, exact: Iterable[Any], values: Floats) -> None:
    """Refuse ``exact`` numbers if some that differ became equal as the floats ``values``."""
    if len(set(exact)) > np.unique(values).size:
        raise ValueError(
            f"{name} holds numbers that differ only past their 16th digit, where floating point "
            "cannot tell them apart. Subtract a common origin first, such as the earliest time."
        )


def _from_objects(name: str, items: NDArray[Any]) -> Floats:
    """Python objects as floats, one at a time, with NaN for None and for ``pandas.NA``."""
    values = np.empty(items.size)
    for position, item in enumerate(items):
        # pandas.NA is recognised by name, so that a list never costs an import of pandas.
        if item is None or type(item).__name__ in ("NAType", "NaTType"):
            values[position] = np.nan
        elif isinstance(item, timedelta):
            values[position] = item / timedelta(seconds=1)
        elif isinstance(item, np.timedelta64):
            values[position] = item / _SECOND
        elif isinstance(item, numbers.Integral) and abs(int(item)) > MOST_EXACT:
            raise ValueError(f"{name} holds {item}, an integer {TOO_LONG}")
        elif _is_number(item):
            values[position] = float(item)
        else:
            raise ValueError(
                f"{name} must be numeric, but position {position} holds {item!r}. Convert it to a "
                f"number, or to NaN if nothing was measured. {_BEYOND_A_LIMIT}"
            )
    kinds = {isinstance(item, timedelta | np.timedelta64) for item in items[~np.isnan(values)]}
    if len(kinds) > 1:
        raise ValueError(f"{name} mixes timedeltas and plain numbers. Give them all one way.")
    if crowded(values):
        require_distinct(name, items[~np.isnan(values)], values[~np.isnan(values)])
    return values


def _refuse_misread_items(name: str, given: Any, array: NDArray[Any]) -> None:
    """Raise if the input ``given`` holds a bool, or an integer that a float may not hold exactly.

    ``array`` is NumPy's reading of it. For a list of mixed types, that has already turned True into
    1 and rounded the integers, so we must go back to the original items. We look for bools only in
    the outermost list, so [[True, 2.0]] passes.
    """
    was_floats = getattr(getattr(given, "dtype", None), "kind", None) == "f"
    if was_floats or not array.size:
        return
    low, high = np.fmin.reduce(array, axis=None).item(), np.fmax.reduce(array, axis=None).item()
    has_bool = isinstance(given, list | tuple) and not {bool, np.bool_}.isdisjoint(map(type, given))
    if has_bool or max(-low, high) >= MOST_EXACT:
        _from_objects(name, np.asarray(given, object).ravel())  # for the errors that it raises


def vector(name: str, y: ArrayLike) -> Floats:
    """Floats, with NaN if masked, and timedeltas in seconds. It may be the caller's own array."""
    try:
        array = np.asarray(y)
    except ValueError:  # nested lists of unequal lengths
        raise ValueError(f"{name} must be one-dimensional: pass a flat list of numbers.") from None
    if array.ndim != 1:
        found = f"has shape {array.shape}" if array.ndim else f"is a {type(y).__name__}"
        raise ValueError(
            f"{name} must be one-dimensional, but it {found}. Pass one column, as a list or an "
            "array."
        )
    if isinstance(y, np.ma.MaskedArray):
        values = np.full(y.size, np.nan)
        values[~np.ma.getmaskarray(y)] = vector(name, y.compressed())
        return values
    if array.dtype.kind == "m":  # timedeltas
        return array / _SECOND
    if array.dtype.kind in "OUS":  # objects or text
        # NumPy reads [1, "two"] as two strings, so we go back to the items as they were given.
        return _from_objects(name, np.asarray(y, object))
    if array.dtype.kind not in "fiu":  # floats, signed integers or unsigned integers
        raise ValueError(
            f"{name} must be numeric, not of type {array.dtype}. Convert it to numbers."
        )
    _refuse_misread_items(name, y, array)
    return np.asarray(array, dtype=np.float64)


def one_order(name: str, other: Any, y: Any) -> None:
    """Rows are paired by position, which is surely a slip if two pandas indexes disagree."""
    are_indexed = hasattr(y, "iloc") and hasattr(other, "iloc")
    if are_indexed and not y.index.equals(other.index) and set(y.index) == set(other.index):
        raise ValueError(f"y and {name} have their rows in different orders. Sort both alike.")


def sample(y: ArrayLike, nan_policy: str = "raise") -> Floats:
    """A finite copy of ``y`` that the caller may reorder. Masked entries are left out."""
    return view(y, nan_policy).copy()


def view(y: ArrayLike, nan_policy: str = "raise") -> Floats:
    """As ``sample``, but for reading only, since it may be the caller's own array."""
    choice("nan_policy", nan_policy, ("raise", "omit"))
    if isinstance(y, np.ma.MaskedArray) and y.ndim == 1:
        y = y.compressed()
    values = vector("y", y)
    # If the sum is finite then so is every value. NumPy's quickest way to add them up is einsum,
    # which also gives no warning of overflow.
    if not math.isfinite(np.einsum("i->", values)):
        values = _without_missing(values, nan_policy)
    if values.size == 0:
        raise ValueError("y is empty: it holds no values to work with. Pass the observations.")
    return values


def _without_missing(values: Floats, nan_policy: str) -> Floats:
    """For values whose sum is not finite: leave out NaN if that is allowed, or else say why."""
    if infinite := np.count_nonzero(np.isinf(values)):
        raise ValueError(
            f"y holds {infinite} infinite value(s). Put the measured values there. "
            + _BEYOND_A_LIMIT
        )
    missing = np.isnan(values)
    if not math.isfinite(np.einsum("i->", values[~missing])):
        raise ValueError("y holds values too large to add up. Change their unit.")
    if nan_policy == "raise":
        raise ValueError(
            f"y holds {missing.sum()} missing value(s) (NaN). "
            'If they are missing for reasons unrelated to their size, pass nan_policy="omit".'
        )
    return values[~missing]


def finite_array(name: str, value: ArrayLike) -> Floats:
    """A copy, as floats, of finite numbers in any shape."""
    array = np.asarray(value)
    if array.dtype.kind not in "fiu" or not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite numbers.")
    _refuse_misread_items(name, value, array)
    return array.astype(np.float64, order="C")


def _limit(name: str, value: float | None, open_end: float) -> float:
    """One end of an interval, which is the infinite ``open_end`` if it is given so or as None."""
    if value is None or (isinstance(value, float | np.floating) and value == open_end):
        return open_end
    if isinstance(value, timedelta | np.timedelta64):
        value = vector(name, [value])[0]
    try:
        finite(name, value)
    except ValueError as error:
        raise ValueError(f"{error} For an open end, give None or {open_end}.") from None
    return float(vector(name, [value])[0])  # which refuses an integer that is too long


def limits(lower: Any, upper: Any, *, allow_whole_line: bool = False) -> tuple[float, float]:
    """The ends of a closed interval. An open end, given as None, becomes infinite."""
    lower, upper = _limit("lower", lower, -math.inf), _limit("upper", upper, math.inf)
    if math.isinf(lower) and math.isinf(upper) and not allow_whole_line:
        raise ValueError("Both ends are open, so every value is inside. Give a finite one.")
    if lower > upper:
        raise ValueError(
            f"lower must not exceed upper, but they are {lower} and {upper}. Swap them."
        )
    return lower, upper
