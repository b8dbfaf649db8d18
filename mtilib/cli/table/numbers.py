"""Cells to numbers: which mark is the decimal one, and what is wrong with a cell that is none."""

import re
from collections.abc import Iterable
from itertools import compress

import numpy as np

from mtilib._validation import Floats
from mtilib.cli.table.source import Note

MISSING = frozenset(
    form
    for word in ("", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", ".", "—")
    for form in (word, word.upper(), word.capitalize())
) | {"NaN"}
_CENSORED = re.compile(
    r"[<>≤≥]=?\s*(\S*\d.*|[a-z]*l\w*)|n\.?\s?d\.?|n/d|bdl|bql|blq|l?lo[dq]|(not|non)[ -]?detect\w*",
    re.IGNORECASE,
)
# Typographic minus signs become "-", and every spelling of a thousands space becomes " ".
_FULL_WIDTH = dict(zip("０１２３４５６７８９．，－＋", "0123456789.,-+", strict=True))
_TIDY = str.maketrans(
    _FULL_WIDTH | dict.fromkeys("−–‐‑", "-") | dict.fromkeys("\xa0\u202f\u2009'’", " ")
)
_SHAPE = bytes.maketrans(b"123456789", b"000000000")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"\d+|\d{{1,3}}([{group} ]\d{{3}})+|\d{{1,2}}([{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"[+-]?(({whole})([{decimal}]\d*)?|[{decimal}]\d+)([eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def tidy(cell: str) -> str:
    return cell.translate(_TIDY).strip().strip("\u200b\ufeff")


def _marks(cell: str) -> set[str]:
    """The decimal marks with which this tidy cell is a number."""
    marks = {mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)}
    if len(marks) == 2 and (small := re.match(r"[+-]?0\d*([.,])", cell)):
        return {small[1]}  # nobody writes thousands after a leading zero
    return marks


def is_number(cell: str) -> bool:
    return bool(_marks(tidy(cell)))


def is_datum(cell: str) -> bool:
    """Whether the cell could only stand among the data: a number, or a mark in place of one."""
    return is_number(cell) or tidy(cell) in MISSING or bool(_CENSORED.fullmatch(cell.strip()))


def _required(cells: Iterable[str]) -> set[str]:
    """The marks that some cell cannot be read without."""
    return {next(iter(marks)) for marks in map(_marks, cells) if len(marks) == 1}


def _settle(
    joined: str, shapes: set[str], nearby: list[str], delimiter: str | None, note: Note
) -> str:
    """The decimal mark of a column whose every separator is followed by exactly three digits."""
    if small := re.search(r"\0[+-]?0([.,])\d", "\0" + joined):
        return small[1]
    if len(required := _required(map(tidy, nearby))) == 1:
        return required.pop()
    example = next(re.finditer(r"[\d ]+[.,]\d{3}", joined))[0]
    seen = "," if "," in example else "."
    if seen == "." and delimiter == ",":
        return "."
    # Hundreds with no decimals beside them, as in 857 and 1,204, show thousands.
    hundreds = bool(shapes & {"111", "-111"})
    if seen == "." and delimiter != ";" and not hundreds:
        note(f"read the point in {example} as a decimal point; if it is not, give --decimal comma")
        return "."
    if hundreds and (seen == "," or delimiter == ";"):
        flag = "comma" if seen == "," else "point"
        note(f"read {example} as thousands; if it has decimals, give --decimal {flag}")
        return "." if seen == "," else ","
    flags = ("comma", "point") if seen == "," else ("point", "comma")
    raise ValueError(
        f"The numbers are ambiguous: in {example}, '{seen}' may mark decimals or thousands. "
        f"Give --decimal {flags[0]} if it marks decimals, or --decimal {flags[1]} for thousands."
    )


def _complaint(cell: str, row: int, decimal: str, first: bool) -> ValueError:
    start = f"Row {row} holds {cell.strip()[:60]!r}"
    if _CENSORED.fullmatch(cell.strip()):
        return ValueError(
            f"{start}, a value beyond a detection limit. Leaving such values out would bias the "
            "interval. For an upper bound (--side upper), replace each value below a limit by that "
            "limit, which can only raise the bound; otherwise use a method for censored data."
        )
    if is_number(cell):
        return ValueError(
            f"{start}, but this column is read with '{decimal}' as its decimal mark. "
            "Write all its numbers one way, or give --decimal."
        )
    hint = " If it is the column's name, give it with --column." if first else ""
    return ValueError(f"{start}, which is not a number. Correct the cell, or empty it.{hint}")


def _shapes(joined: str) -> set[str]:
    """The distinct cells with every digit made 1: a million cells have a few dozen."""
    shapes = set(joined.encode().translate(_SHAPE).split(b"\0"))
    return {shape.decode().replace("0", "1") for shape in shapes}


def decimal_mark(
    cells: list[str], delimiter: str | None, nearby: list[str], note: Note
) -> str | None:
    """The decimal mark of these tidy cells, or None if they are all whole numbers."""
    shapes = _shapes(joined := "\0".join(cells))
    required = _required(shapes)
    if len(required) == 2:  # the cells disagree: side with most of them
        return max(".,", key=lambda mark: sum(_marks(cell) == {mark} for cell in cells[:5000]))
    if required:
        return required.pop()
    if any(_marks(shape) and re.search("[.,]", shape) for shape in shapes):
        return _settle(joined, shapes, nearby, delimiter, note)
    return None


def parse(
    cells: list[str],
    first_row: int,
    decimal: str | None,
    delimiter: str | None,
    nearby: list[str],
    note: Note,
) -> Floats:
    """The cells as floats, NaN where missing. ``nearby`` cells help to settle the decimal mark."""
    original, joined = cells, "\0".join(cells)
    shapes = _shapes(joined)
    if any(tidy(shape) != shape for shape in shapes):
        cells = list(map(tidy, cells))
        shapes = _shapes(joined := "\0".join(cells))
    present, shapes, gaps = np.ones(len(cells), dtype=bool), shapes - MISSING, shapes & MISSING
    decimal = decimal or decimal_mark(cells, delimiter, nearby, note) or "."
    pattern = _PATTERNS[decimal]
    if not all(map(pattern.fullmatch, shapes)):
        bad = next(i for i, c in enumerate(cells) if c not in MISSING and not pattern.fullmatch(c))
        raise _complaint(original[bad], first_row + bad, decimal, first=bad == 0)
    if gaps:
        present = ~np.fromiter(map(MISSING.__contains__, cells), bool, len(cells))
    group = "," if decimal == "." else "."
    if any("," in shape or " " in shape or group in shape for shape in shapes):
        cells = joined.replace(group, "").replace(" ", "").replace(",", ".").split("\0")
    values = np.full(len(cells), np.nan)
    values[present] = np.fromiter(
        map(float, compress(cells, present.tolist()) if gaps else cells), float
    )
    if np.isinf(values).any():
        bad = int(np.argmax(np.isinf(values)))
        raise ValueError(
            f"Row {first_row + bad} holds {original[bad]!r}, which is too large. Correct it."
        )
    return values
