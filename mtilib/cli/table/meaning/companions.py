"""Which measurement a column of flags, limits or units is about, as PbCen is about PbConc."""

import re

from mtilib.cli.table.plain_table import Table, cell
from mtilib.cli.table.source import plain

# Words that say what a companion holds, and not whose it is.
_ROLE = re.compile(
    r"\b(is|d|nd|q|\w*(qual|flag|remark|rmk|detect|limit|comment|unit)\w*|cen|cens|censor\w*"
    r"|b[dq]l|l?lo[dq]|[mi]?dl|m?rl|pql|non|not|left|right|cd|code)\b"
)
_NO_MEASUREMENT = re.compile(rf"{_ROLE.pattern}|\b(id|no|number|date|year|sample|rownames)\b|^$")


def words(table: Table, k: int) -> str:
    """A column's name as plain words, without a unit in brackets. PbCen and pbcen are "pb cen"."""
    name = re.sub(r"\s*[(\[].*", "", cell(table.names, k))
    name = plain(re.sub(r"(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|\W", " ", name))
    return re.sub(r"\B(?=(cen|cens|censored|flag|qual|units?)$)", " ", name)


def measurements(table: Table, j: int) -> set[int]:
    """Column ``j``, and the numeric columns that are not named as identifiers or companions."""
    return {j} | {k for k in table.numeric if not _NO_MEASUREMENT.search(words(table, k))}


def kinship(table: Table, k: int, j: int) -> float:
    """How much of the two names is shared, from 0 to 1. A shared start counts for a little."""
    other = words(table, j).split()
    stem = [word for word in words(table, k).split() if word in other or not _ROLE.match(word)]
    shorter, longer = sorted(("".join(stem), "".join(other)), key=len)
    shared = len(set(stem) & set(other)) / max(len({*stem, *other}), 1)
    return shared or 0.1 * (len(shorter) > 1 and longer.startswith(shorter))


def is_about(table: Table, k: int, j: int) -> bool:
    """Column ``k`` is about ``j``, unless its name or its place gives it to another column."""
    if max(kinship(table, k, m) for m in measurements(table, j) - {k}) > kinship(table, k, j):
        return False
    # Where each measurement has a companion of the same name, ours is the nearest, or the next.
    namesakes = [m for m, name in enumerate(table.names) if name and name == cell(table.names, k)]
    return k == min(namesakes, key=lambda m: abs(m - j - 0.1), default=k)
