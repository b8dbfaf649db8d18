"""Warnings about numbers that were read as they stand, but may not be observations."""

import re

import numpy as np

from mtilib._validation import Floats
from mtilib.cli.table.meaning.companions import words
from mtilib.cli.table.plain_table import Table
from mtilib.cli.table.source import HEAD_ROWS, Note

# Repeated digits, the ends of integer types, and the huge numbers that instruments send.
_CODE = re.compile(
    r"-?(9{2,}|8{3,}|7{3,})(\.[789]+)?|-(1|9|9\.9+|9+8|1000+)"
    r"|-?3276[78]|65535|-?214748364[78]|.*e\+[2-9]\d"
)
_COUNT = re.compile(r"counts?|freq\w*|n|number|no|num|tally|cases|anzahl|effectif")


def warn_of_codes(values: Floats, note: Note) -> None:
    """Warn if the values at either end are usual codes for "missing", far from the rest."""
    for sign in (1, -1):  # the low end, and then the high end turned over
        rest, codes = sign * values, []
        while rest.size and _CODE.fullmatch(text := f"{sign * rest.min():.10g}"):
            codes.append((text, rest.min()))
            rest = rest[rest > rest.min()]
        for text, code in codes if rest.size else ():
            # A long tail reaches 99 by itself more often than it reaches exactly 9999.
            spread = np.quantile(rest, 0.75 if abs(code) >= 999 else 1) - rest.min()
            alone_negative = sign == 1 and code <= -9 and rest.min() >= 0
            if rest.min() - code > max(spread, 1) or alone_negative:
                note(
                    f"warning: {text} stands {np.sum(sign * values == code)} time(s), far from the "
                    f"rest, and was read as data; if it means missing, give --missing={text}"
                )


def _could_be_counts(table: Table, k: int) -> bool:
    """Whether the column holds whole numbers, which do not just number the rows."""
    texts = [re.sub(r"[ ,.](?=\d{3}\b)", "", text) for text in table.head(k)]
    return all(map(str.isdecimal, texts)) and not np.all(np.diff(np.array(texts, float)) > 0)


def warn_of_counts(table: Table, j: int, values: Floats, note: Note) -> None:
    """Warn if the rows list each value once, or in order, beside what may be its frequency."""
    values = values[:HEAD_ROWS]
    ordered = abs(np.sign(np.diff(values)).sum()) >= 0.8 * (values.size - 1)
    distinct = np.unique(values).size == values.size
    for k in set(table.numeric) - set(table.measured) if values.size > 2 else ():
        named = list(map(bool, map(_COUNT.fullmatch, words(table, k).split())))
        is_only_other = k == j + 1 and table.width <= 2 + len(table.by)
        signs = (named == [True] and distinct), (ordered and any(named))
        if (any(signs) or all((ordered, distinct, is_only_other))) and _could_be_counts(table, k):
            note(
                f"warning: the column {table.title(k)} looks like counts, but each row was read "
                f"as one observation; if it holds them, give --counts {table.title(k)}"
            )
