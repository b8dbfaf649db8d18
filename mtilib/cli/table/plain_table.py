"""A file's cells as text, and the table among them. Nothing here guesses."""

import difflib
import shlex
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, compress, count, islice, zip_longest

import numpy as np

from mtilib._validation import Ints
from mtilib.cli.table.source import HEAD_ROWS, Row, plain

END = "\0"  # stands between cells; no text file holds it
POINT = "\2"  # the decimal point of a number that a workbook stores, which no flag may reinterpret
Span = tuple[int, int, int]  # a merged cell: its column, its first row and its last
Rows = Iterable[Sequence[str]]
_BLOCK = 256
TO_SHAPE = str.maketrans("023456789", "111111111")


def label(text: str) -> str:
    """A cell as a name. It stays text, so 01, 1 and 1.0 are three labels."""
    return " ".join(text.replace(POINT, ".").split())


def cell(row: Row, j: int) -> str:
    return row[j] if j < len(row) else ""


class Sheet:
    """Every row of a file. ``delimiter`` is None for a workbook.

    A million separate strings would take ten times the file's size. So the rows are kept in
    blocks, and the cells of each column in a block are joined into one string.
    """

    def __init__(self, rows: Rows, delimiter: str | None, merged: Sequence[Span] = ()) -> None:
        self.delimiter, self.merged, self._blocks = delimiter, merged, []
        remaining, widths, filled = iter(rows), array("i"), bytearray()
        while block := list(islice(remaining, _BLOCK)):
            columns = list(zip_longest(*block, fillvalue="")) or [("",) * len(block)]
            self._blocks.append(list(map(END.join, columns)))
            widths.fromlist(list(map(len, block)))
            is_filled = map(bool, map(str.strip, map("".join, block)))
            filled.extend(b"\1" * len(block) if all(map(str.strip, columns[0])) else is_filled)
        self.widths, self.filled = np.array(widths), np.frombuffer(filled, bool)

    def column(self, j: int, rows: Ints) -> Iterator[str]:
        """Cell ``j`` of these rising ``rows``, joined by ``END``, a block at a time."""
        starts = np.searchsorted(rows, np.arange(len(self._blocks) + 1) * _BLOCK)
        for k in np.flatnonzero(np.diff(starts)).tolist():
            joined = cell(self._blocks[k], j) or END * (_BLOCK - 1)
            wanted = rows[starts[k] : starts[k + 1]]
            if wanted.size < _BLOCK:
                joined = END.join(map(joined.split(END).__getitem__, (wanted % _BLOCK).tolist()))
            yield joined

    def texts(self, j: int, rows: Ints) -> Iterator[str]:
        return chain.from_iterable(joined.split(END) for joined in self.column(j, rows))

    def read(self, rows: Ints) -> list[Row]:
        """These rising ``rows``, each with as many cells as it has in the file."""
        widths = self.widths[rows].tolist()
        padded = zip(*(self.texts(j, rows) for j in range(max([1, *widths]))), strict=True)
        return [list(row[:width]) for row, width in zip(padded, widths, strict=True)]

    def __getitem__(self, i: int) -> Row:
        return self.read(np.array([i]))[0]

    def labels(self, j: int, rows: Ints) -> tuple[list[str], Ints]:
        """The column's distinct labels, in order of appearance, and each row's place among them."""
        source = np.arange(self.widths.size)  # a merged label holds for all the rows that it spans
        for column, first, last in self.merged:
            if column == j:
                source[first : last + 1] = first
        sources, back = np.unique(source[rows], return_inverse=True)
        texts, labels = defaultdict[str, int](count().__next__), dict[str, int]()
        place = np.fromiter(map(texts.__getitem__, self.texts(j, sources)), np.intp)
        label_of = np.array([labels.setdefault(label(text), len(labels)) for text in texts])
        return list(labels), label_of[place[back]]


@dataclass(frozen=True)
class Table:
    """The rows of a sheet that are data, and the names of their columns, if there is a header.

    ``numeric`` lists the columns that hold mostly numbers, and ``flags`` those that were found to
    mark non-detects. The rest are those that the user named: ``measured`` with --column, ``by``
    with --by, ``chosen`` with --where, and so on. Any ``predictors`` of numbers are measured too.
    """

    sheet: Sheet
    rows: Ints
    names: list[str]
    width: int
    numeric: Sequence[int] = ()
    measured: Sequence[int] = ()
    by: Sequence[int] = ()
    chosen: Sequence[int] = ()
    counts: int | None = None
    batch: int | None = None
    flags: Sequence[int] = ()
    predictors: Sequence[int] = ()

    @property
    def others(self) -> list[int]:
        """The columns that are neither measured nor counts."""
        return [k for k in range(self.width) if k not in (*self.measured, self.counts)]

    def only(self, keep: np.ndarray | slice) -> "Table":
        return replace(self, rows=self.rows[keep])

    def labels(self, j: int) -> tuple[list[str], Ints]:
        return self.sheet.labels(j, self.rows)

    def shapes(self, j: int) -> set[str]:
        """The cells with every digit made 1. A million numbers have a few dozen such shapes."""
        blocks = {joined.translate(TO_SHAPE) for joined in self.sheet.column(j, self.rows)}
        return set(chain.from_iterable(joined.split(END) for joined in blocks))

    def having(self, j: int, wanted: set[str]) -> Ints:
        """The rows whose cell has one of these shapes."""
        blocks = self.sheet.column(j, self.rows) if wanted else ()
        shapes = chain.from_iterable(joined.translate(TO_SHAPE).split(END) for joined in blocks)
        return np.fromiter(compress(self.rows, map(wanted.__contains__, shapes)), np.intp)

    def head(self, j: int) -> Row:
        return [label(text) for text in self.sheet.texts(j, self.rows[:HEAD_ROWS])]

    def title(self, j: int) -> str:
        """The column as a sentence names it."""
        return repr(cell(self.names, j)) if cell(self.names, j) else str(j + 1)

    def argument(self, j: int, suffix: str = "") -> str:
        """The column as the user would type it after a flag."""
        is_unique = cell(self.names, j) and self.names.count(self.names[j]) == 1
        return shlex.quote((self.names[j] if is_unique else str(j + 1)) + suffix)

    def locate(self, wanted: str, flag: str) -> int:
        """The column with this name, or else with this number."""
        for match in (str.strip, plain):
            places = [j for j, name in enumerate(self.names) if match(name) == match(wanted)]
            if len(places) == 1:
                return places[0]
            if places:
                both = " and ".join(str(j + 1) for j in places)
                raise ValueError(f"Columns {both} are all named {wanted!r}. Give {flag} a number.")
        if wanted.isdecimal() and 1 <= int(wanted) <= self.width:
            return int(wanted) - 1
        raise ValueError(self._no_such_column(wanted, flag))

    def _no_such_column(self, wanted: str, flag: str) -> str:
        if not self.names:
            return f"No header names the columns, so give {flag} a number from 1 to {self.width}."
        known = {plain(name): name for name in self.names if name}
        near = difflib.get_close_matches(plain(wanted), known, n=1)
        near = near or [name for name in known if plain(wanted) in name]
        hint = f" Did you mean {known[near[0]]!r}?" if near else ""
        listed = ", ".join(map(repr, known.values()))
        return f"There is no column {wanted!r}.{hint} The columns are: {listed}."
