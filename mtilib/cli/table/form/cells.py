"""How one cell is spelled: as a number, a duration, a missing value, or a value beyond a limit."""

import re
from functools import lru_cache

from mtilib._durations import seconds
from mtilib._validation import Ints
from mtilib.cli.table.plain_table import POINT, Sheet
from mtilib.cli.table.source import Query, Row

UNCALCULATED = "a formula with no saved result"
BELOW, ABOVE = -1, 1  # the side of a limit on which a censored value lies

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", ".", "—"}
# Typographic digits and signs become plain, and every spelling of a thousands space becomes " ".
SPELLINGS = dict(zip("０１２３４５６７８９．，－＋", "0123456789.,-+", strict=True))
SPELLINGS |= dict.fromkeys("−–‐‑", "-") | dict.fromkeys("\xa0\u202f\u2009'’", " ")
SPELLINGS |= dict.fromkeys("\u200b\ufeff", "")
_TIDY = str.maketrans(SPELLINGS)

# A censored cell is one or more of these marks, with or without a limit: <0.4, ND (0.4), <LOD.
# In the patterns of marks, # stands for the limit.
_LIMIT = re.compile(r"((?<![a-z])-)?[.,]?\d([\d.,:]| \d)*(e[+-]?\d+)?")
_NAME_OF_LIMIT = r"[lu]?lo[dq]|[a-z]{1,2}l"
_MARKS = {
    BELOW: rf"([<≤] ?({_NAME_OF_LIMIT})?|n ?d|bdl|bql|blq|l?lo[dq]|trace|(not|non|un) ?detect[a-z]*"
    r"|uj?(?= ?#)|(?<=# )uj?|(lt|less than)(?= #)|[a-z ]*below [a-z ]*(limit|lo[dq])[a-z ]*)",
    ABOVE: rf"([>≥] ?({_NAME_OF_LIMIT})?|tntc|over ?range|(gt|(more|greater) than)(?= #)"
    r"|[a-z ]*above [a-z ]*(limit|lo[dq])[a-z ]*)",
}
_CENSORED = {side: re.compile(f"(# )?({m} ?){{1,3}}(# ?{m}?)?") for side, m in _MARKS.items()}


def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    """Thousands may be grouped in threes, or in India's way, as in 12,34,567."""
    whole = rf"\d+|\d{{1,3}}([{group} ]\d{{3}})+|\d{{1,2}}([{group}]\d\d)+[{group}]\d{{3}}"
    point = f"[{decimal}{POINT}]"
    return re.compile(rf"[+-]?(({whole})({point}\d*)?|{point}\d+)([eE][+-]?\d+)?", re.ASCII)


NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}  # by decimal mark
has_digit = re.compile(r"\d").search


def tidy(text: str) -> str:
    return text.translate(_TIDY).strip()


@lru_cache(maxsize=20_000)
def decimal_marks(text: str) -> set[str]:
    """The decimal marks with which this cell is a number."""
    marks = {mark for mark, pattern in NUMBER.items() if pattern.fullmatch(tidy(text))}
    if len(marks) == 2 and (small := re.match(r"[+-]?0\d*([.,])", tidy(text))):
        return {small[1]}  # nobody writes thousands after a leading zero
    return marks


def is_number(text: str) -> bool:
    return bool(decimal_marks(text))


def is_missing(text: str) -> bool:
    return tidy(text).lower() in _MISSING


@lru_cache(maxsize=20_000)
def censoring(text: str) -> tuple[int, str]:
    """The side of a limit on which the cell's value lies, or 0, and the limit if it is given."""
    text = tidy(text).lower()
    words = " ".join(re.findall(r"[<≤>≥#]|[^\W\d]+", _LIMIT.sub("#", text.replace("#", "x"))))
    for side, pattern in _CENSORED.items():
        if len(words) < 100 and pattern.fullmatch(words):
            return side, limit[0] if (limit := _LIMIT.search(text)) else ""
    # In "<0.5 mg/L" the side is clear, but the limit is not a plain number.
    if re.match(r"[<≤>≥].*\d", text):
        return (BELOW if text[0] in "<≤" else ABOVE), ""
    return 0, ""


def is_value(text: str) -> bool:
    return is_number(text) or text == UNCALCULATED or seconds(tidy(text)) is not None


def is_datum(text: str) -> bool:
    """Whether the cell could only stand among the data: a value, or a mark in place of one."""
    return is_value(text) or is_missing(text) or bool(censoring(text)[0])


def is_remark(row: Row) -> bool:
    return row[0].startswith("# ")


def rows_to_judge(sheet: Sheet, rows: Ints, query: Query) -> list[Row]:
    """These rows, with the user's own words for a missing value written as NA."""
    codes = {tidy(code).lower() for code in query.missing if not is_number(code)}
    return [["NA" if tidy(t).lower() in codes else t for t in row] for row in sheet.read(rows)]
