"""The rules by which a row differs from a table's rows of data. ``book/files.md`` states them."""

import re
from collections import Counter
from enum import Enum
from itertools import filterfalse

import numpy as np

from mtilib.cli.table.form.cells import UNCALCULATED, has_digit, is_datum, is_missing, is_number
from mtilib.cli.table.plain_table import Table, cell, label
from mtilib.cli.table.source import Row, plain

# A word is never enough to leave a row out, since "Total" is also a breakfast cereal.
SUMMARY = re.compile(
    r"\b(sub-?)?(totals?|sum|summe|gesamt|mean|average|avg|median?|mittelwert|moyenne)\b", re.I
)
_STATISTIC = (
    r"n|count|\d*sd|cv|std|dev\w*|stdev|standard|min(imum)?|max(imum)?|range|grand"
    r"|[ul]sl|target|nominal|upper|lower|spec|limit"
)
ONLY_STATISTICS = re.compile(rf"[\W\d]*(({SUMMARY.pattern}|{_STATISTIC})\b[\W\d]*)+")
_UNIT = re.compile(r"\(.*\)|\[.*\]|[^\d#]*[/%°µμ]\S{0,8}")


class Rule(Enum):
    """The first that applies is a row's rule. Each value completes "Row 5 ..." in a message."""

    TEXT = "holds text and no values"
    LABEL = "has a label in place of an identifier"
    NO_NAME = "lacks the identifier or the label that the other rows have"
    STATISTIC = "names a statistic in a column of numbers"
    TOTAL = "is labelled as a total or an average"
    NEW_BLOCK = "stands apart from the other rows, under a new label"
    NEW_LABEL = "has a label unlike those of the other rows"
    APART = "stands apart from the other rows"
    GAP = "has an empty cell where the other rows have none"
    WORD = "has a word for a total or an average in its label"


NOT_DATA = {Rule.TEXT, Rule.LABEL}
DOUBTFUL = {Rule.NO_NAME, Rule.STATISTIC, Rule.TOTAL, Rule.NEW_BLOCK}


def _outline(text: str) -> str:
    """U017 and BSF1 have one outline, and so have all words, all numbers and all missing values."""
    if is_datum(text):
        return "" if is_missing(text) else "0"
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d]+( [^\W\d]+)*", "a", label(text)))


def _counts_up(texts: Row) -> bool:
    """Whether numbers are in order. Codes and dates are taken to be."""
    return not all(map(is_number, texts)) or texts == sorted(texts, key=lambda t: (len(t), t))


def _numbers_the_rows(texts: Row) -> bool:
    steps = np.diff([int(text) for text in texts if text.isdecimal()])
    return bool(np.sum(steps == 1) > 0.9 * len(texts))


def _are_identifiers(texts: Row) -> bool:
    """Whether these are specimen numbers, codes or dates, and not measurements or names."""
    ids = list(filter(has_digit, texts))
    alike = max(Counter(map(_outline, ids)).values(), default=0)
    are_numbered = len(ids) == len(texts) or alike >= 0.8 * len(texts)
    return are_numbered and (_counts_up(ids) or all(map(str.isdecimal, ids)))


class Neighbours:
    """What the ``middle`` rows of a table are like. ``seen`` counts the labels of all its rows."""

    def __init__(self, table: Table, middle: list[Row], seen: Counter[str]) -> None:
        self.table, self.seen, self.j = table, seen, table.measured[-1]
        self.texts = [[label(cell(row, k)) for row in middle] for k in range(table.width)]
        self.outlines = [set(map(_outline, texts)) for texts in self.texts]
        left = [k for k in range(self.j) if k not in table.measured]
        if _numbers_the_rows([cell(row, self.j) for row in middle]):
            left.append(self.j)
        self.identifier = next((k for k in left if _are_identifiers(self.texts[k])), None)
        # Every row of data needs its name: a running identifier, or else the label at its start.
        self.name = min(set(left) - set(table.numeric), default=None)
        if self.identifier is not None and _counts_up(self.texts[self.identifier]):
            self.name = self.identifier

    def _gaps(self, row: Row) -> set[int]:
        empty = (k for k in self.table.others if is_missing(cell(row, k)))
        return {k for k in empty if "" not in self.outlines[k]}

    def _is_text(self, row: Row, word: str, at_top: bool) -> bool:
        """A row of units, or a signature. A spoilt value in an ordinary row is not one."""
        value = cell(row, self.j).strip()
        if value != UNCALCULATED and any(is_datum(cell(row, j)) for j in self.table.measured):
            return False
        filled = {k: _outline(text) for k, text in enumerate(row[: self.table.width])}
        fits = [k for k, outline in filled.items() if outline and outline in self.outlines[k]]
        is_total = SUMMARY.match(value) or ONLY_STATISTICS.fullmatch(word)
        return any((is_total, at_top and _UNIT.fullmatch(value), len(row) > 1 and not fits))

    def _is_identifier(self, k: int, text: str) -> bool:
        """Among plain numbers 39b is an identifier, but P99 and "95% limit" are not."""
        ours = {_outline(text), _outline(re.sub(r"^(\w+)[a-z]$", r"\1", text))}
        fits = bool(ours & self.outlines[k]) or len(self.outlines[k]) > 3  # or anything goes
        return fits and bool(has_digit(text)) and not SUMMARY.search(text)

    def _is_complete(self, row: Row, says_what_it_is: bool) -> bool:
        """Whether the row looks like data, but for its identifier. A control would."""
        labelled = set(self.table.others) - {*self.table.numeric, self.identifier}
        has_usual_label = any(
            label(cell(row, k)) in self.texts[k] for k in labelled if cell(row, k)
        )
        has_more_cells = len(self.table.others) > 1 and not self._gaps(row)
        return has_more_cells and (has_usual_label or not says_what_it_is)

    def _by_identifier(self, text: str, row: Row, word: str, apart: bool) -> Rule | None:
        """For a row whose identifier's place holds ``text``, which is none."""
        if not word or plain(text) not in (word, "", "-"):
            return Rule.NO_NAME if has_digit(text) and self.seen[plain(text)] < 2 else None
        says_what_it_is = bool(SUMMARY.search(word) or ONLY_STATISTICS.fullmatch(word))
        may_be_a_code = has_digit(word) and not says_what_it_is
        may_be_a_name = SUMMARY.search(word) and not ONLY_STATISTICS.fullmatch(word)  # Total Bran
        may_be_data = (may_be_a_name or self._is_complete(row, says_what_it_is)) and not apart
        return Rule.NO_NAME if may_be_a_code or may_be_data else Rule.LABEL

    def _has_new_label(self, row: Row) -> bool:
        """Whether a column of numbers, or of a few labels, has a word that no other row has."""
        for k in set(self.table.others) - set(self.table.by):  # an odd group harms no other
            few = len(set(self.texts[k])) <= max(len(self.texts[k]) / 3, 1)
            is_new = not is_datum(cell(row, k)) and self.seen[plain(row[k])] < 2
            if is_new and (few or k in self.table.numeric):
                return True
        return False

    def _by_labels(self, row: Row, word: str, apart: bool) -> Rule | None:
        gaps = self._gaps(row) - set(self.table.by)
        is_own = word and self.seen[word] < 2  # unlike the grade "Average"
        is_statistic = is_own and ONLY_STATISTICS.fullmatch(word)
        applies = {
            Rule.NO_NAME: any(k == self.name and not cell(row, k).strip() for k in gaps),
            Rule.TOTAL: is_statistic and SUMMARY.search(word),
            Rule.NEW_BLOCK: apart and is_own,
            Rule.NEW_LABEL: is_statistic or self._has_new_label(row),
            Rule.APART: apart,
            Rule.GAP: gaps,
            Rule.WORD: SUMMARY.search(word),
        }
        return next(filter(applies.get, applies), None)

    def rule(self, row: Row, at_top: bool = False, apart: bool = False) -> Rule | None:
        """``apart`` says that an empty row lies between this row and the middle."""
        # The row's word is its first cell that is no value, such as a name or "Total".
        word = plain(next(filterfalse(is_datum, row), ""))
        if self.seen[word] > 1 and not SUMMARY.search(word):  # the name of a group
            word = ""
        if self._is_text(row, word, at_top):
            return Rule.TEXT
        if (k := self.identifier) is None:
            return self._by_labels(row, word, apart)
        if self._is_identifier(k, text := label(cell(row, k))):
            return None
        return self._by_identifier(text, row, word, apart) or self._by_labels(row, word, apart)
