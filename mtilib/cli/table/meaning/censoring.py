"""Censored values, such as non-detects. Their limit stands in for them, if that is safe."""

import re

import numpy as np

from mtilib._validation import Floats
from mtilib.cli.table.form.cells import ABOVE, BELOW
from mtilib.cli.table.form.numbers import Numbers, read_numbers
from mtilib.cli.table.meaning.companions import is_about, words
from mtilib.cli.table.meaning.flags import is_copy, marked_sides, warn_of_survivors
from mtilib.cli.table.plain_table import Table, cell, label
from mtilib.cli.table.source import Note, Query

_LIMIT = re.compile(r"(detect|quant|report).*lim|\b(l?lo[dq]|[mi]?dl|m?rl|pql)\b")


def _flag_columns(table: Table, query: Query) -> list[int]:
    if query.nondetects is None:
        return table.others
    return [] if query.nondetects == "none" else [table.locate(query.nondetects, "--nondetects")]


def _detection_limits(
    table: Table, below: np.ndarray, j: int, values: Floats, query: Query, note: Note
) -> Floats:
    """For the rows ``below``, the highest limit that any column gives, which is the safest."""
    limits = np.where(values == 0, np.nan, values)  # 0 is no limit
    for k in set(table.others) & set(table.numeric) if query.nondetects != "none" else ():
        is_limit = _LIMIT.search(words(table, k)) and is_about(table, k, j)
        if is_limit or is_copy(table, k, j):
            given = read_numbers(table.only(below), k, query, note).values
            if np.any(np.fmax(limits, given) > np.nan_to_num(limits, nan=-np.inf)):
                note(f"took the limits of non-detects from the column {table.title(k)}")
            limits = np.fmax(limits, given)
    return limits


def _refusal(where: str, count: int, side: int, unknown: bool, query: Query) -> ValueError:
    kind, bound = ("non-detect", "upper") if side == BELOW else ("value over the range", "lower")
    start = (
        f"{where}: a {kind}, known only to lie beyond a detection limit ({count} in all). Leaving "
        f"such values out would bias the {'share' if query.for_share else 'interval'}"
    )
    example = "<0.5" if side == BELOW else ">100"
    if query.bound == bound:
        return ValueError(f"{start}, and the limit is not given. Write it there, as {example}.")
    written = f", once it is written as in {example}" if unknown else ""
    by_ranks = f"--side {bound}, by a method of ranks such as tcsp"
    return ValueError(
        f"{start}. The limit can take their place only with "
        f"{f'--{bound} alone' if query.for_share else by_ranks}{written}. "
        "Otherwise use a method for censored data."
    )


def _place(table: Table, i: int, k: int, query: Query) -> str:
    """Where the mark of the table's row ``i`` stands."""
    text = f"Row {table.rows[i] + 1} holds {label(cell(table.sheet[table.rows[i]], k))!r}"
    ignore = "" if query.nondetects else " (--nondetects none ignores it)"
    return text if k in table.measured else f"{text} in the column {table.title(k)}{ignore}"


def settle(table: Table, j: int, numbers: Numbers, query: Query, note: Note) -> Floats:
    """The values, with a limit in place of each censored one if that can only widen the bound."""
    values, sides, marked_in = numbers.values.copy(), numbers.sides, np.full(table.rows.size, j)
    for k in _flag_columns(table, query):
        flags = marked_sides(table, k, j, values, told=query.nondetects is not None)
        if flags.any():
            marked_in[(flags != 0) & (sides == 0)] = k
            sides = np.where(sides, sides, flags)
    if query.bound != "lower" and query.nondetects is None:
        warn_of_survivors(table, j, note)
    if not sides.any():
        return values
    if (below := sides == BELOW).any():
        values[below] = _detection_limits(table, below, j, values[below], query, note)
    safe_side = {"upper": BELOW, "lower": ABOVE}.get(query.bound or "")
    for i in np.flatnonzero((sides != 0) & ((sides != safe_side) | np.isnan(values)))[:1]:
        where, count = _place(table, i, marked_in[i], query), np.sum(sides == sides[i])
        raise _refusal(where, count, sides[i], np.isnan(values[i]), query)
    kind, move = ("non-detect(s)", "raise") if below.any() else ("value(s) over the range", "lower")
    effect = "lower the share" if query.for_share else f"{move} the bound"
    note(f"put the limit in place of {np.count_nonzero(sides)} {kind}, which can only {effect}")
    return values
