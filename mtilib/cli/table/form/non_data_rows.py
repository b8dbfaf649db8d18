"""Rows that their cells show not to be data: comments, units, specification limits and totals.

A tolerance limit is an extreme value, so a single such row can become the answer.
"""

import re
from collections import Counter
from collections.abc import Iterable
from functools import partial
from itertools import compress

import numpy as np

from mtilib._validation import Ints
from mtilib.cli.table.form.cells import has_digit, is_datum, is_missing, is_number, rows_to_judge
from mtilib.cli.table.form.row_rules import NOT_DATA, ONLY_STATISTICS, SUMMARY, Neighbours, Rule
from mtilib.cli.table.plain_table import Sheet, Table, cell, label
from mtilib.cli.table.source import HEAD_ROWS, Note, Query, Row, plain, spell_rows

_REACH = 40  # how many rows are judged at each end
Run = dict[int, Rule]  # some rows of a sheet, each with the rule that applies to it

# What can happen to an odd row, as the user is told of it.
LEAVE_OUT = "row {first} {why}, and was left out; --keep {rows} reads it"
MENTION = "row {first} {why}, but was read; --skip {rows} leaves it out"
ASK = "Row {first} {why}. If it is not data, give --skip {rows}. If it is, give --keep {rows}."


class Verdicts:
    """Rows that the user named with --keep are read without a word."""

    def __init__(self, sheet: Sheet, query: Query, note: Note) -> None:
        self.sheet, self.note = sheet, note
        self.is_data, self.kept = np.ones_like(sheet.filled), np.zeros_like(sheet.filled)
        for rows in query.keep:
            self.kept[rows] = True

    def data(self, table: Table) -> Table:
        return table.only(self.is_data[table.rows])

    def give(self, verdict: str, rows: Iterable[int], why: str) -> None:
        if not (odd := [i for i in rows if not self.kept[i]]):
            return
        text = ", ".join(map(label, self.sheet[min(odd)])).rstrip(", ")
        others = f" the first of {len(odd)} such rows," if len(odd) > 1 else ""
        first = f"{min(odd) + 1}, {text[:67] + '...' * (len(text) > 67)!r},{others}"
        message = verdict.format(first=first, why=why, rows=spell_rows(odd))
        if verdict == ASK:
            raise ValueError(message)
        self.note(message)
        if verdict == LEAVE_OUT:
            self.is_data[odd] = False


def _comments(table: Table) -> Ints:
    """A comment starts with # or //, and in a column of numbers also with %, ! or a semicolon."""
    mark = r"\s*(#(?![A-Z/\d_]+[!?]$|N/A$|ERROR|#+$)|//)"
    mark += r"|\s*[%!;]" if 0 in table.numeric else ""
    if not any(sign in text for text in table.sheet.column(0, table.rows) for sign in "#/%!;"):
        return table.rows[:0]  # as in most files, and this is far quicker to see
    shapes = set(filter(re.compile(mark).match, table.shapes(0)))
    marked = table.having(0, shapes)
    if marked.size > table.rows.size / 2:  # identifiers such as #12
        marked = table.having(0, set(filter(re.compile("#( |$)").match, shapes)))
    return marked if marked.size < table.rows.size else marked[:0]


def _run_from_end(rows: list[tuple[int, Row]], neighbours: Neighbours, blanks: Ints) -> Run:
    """The odd ones among ``rows``, which go from one end inwards, as far as an ordinary one."""
    run, at_top = {}, rows[0][0] == neighbours.table.rows[0]
    for i, row in rows[:-1]:
        low, high = sorted((i, rows[-1][0]))
        if rule := neighbours.rule(row, at_top, any(low < blank < high for blank in blanks)):
            run[i] = rule
        elif not is_missing(cell(row, neighbours.j)):
            break
    return run


def _judge_ends(table: Table, query: Query) -> tuple[list[Run], Neighbours]:
    n, half = table.rows.size, HEAD_ROWS // 2
    places = np.union1d(table.rows[:half], table.rows[-half:])
    rows = rows_to_judge(table.sheet, places, query)
    seen = Counter(text for row in rows for text in set(map(plain, row)))
    reach, margin = min(_REACH, n // 2), min(_REACH, n // 3)
    neighbours = Neighbours(table, rows[margin : len(rows) - margin], seen)
    above = places[1:] - 1
    blanks = above[~table.sheet.filled[above]]
    in_the_middle = (blanks > places[reach]) & (blanks < places[-reach - 1])
    if blanks.size > min(3, n / 5) or in_the_middle.any():
        blanks = blanks[:0]  # empty rows are usual in this table, and set nothing apart
    numbered = list(zip(places.tolist(), rows, strict=True))
    ends = numbered[: reach + 1], numbered[: -reach - 2 : -1]
    return [_run_from_end(end, neighbours, blanks) for end in ends], neighbours


def _judge_middle(table: Table, neighbours: Neighbours, query: Query) -> Run:
    """Anywhere in the table, the rows with a word for a total, or a word for an identifier."""

    def is_odd(k: int, text: str) -> bool:
        is_word = k == neighbours.identifier and not has_digit(text) and not is_datum(text)
        return is_word or bool(SUMMARY.search(text))

    odd = table.rows[:0]
    for k in {0, neighbours.identifier or 0} - set(table.measured):
        odd = np.union1d(odd, table.having(k, set(filter(partial(is_odd, k), table.shapes(k)))))
    run = {}
    for i, row in zip(odd.tolist(), rows_to_judge(table.sheet, odd, query), strict=True):
        if rule := neighbours.rule(row):  # so far from the ends, only a total's word is trusted
            run[i] = rule if any(map(SUMMARY.search, row)) else Rule.NEW_LABEL
    return run


def _statistics_among_numbers(table: Table) -> Run:
    """Rows such as ``L01,Mean,99.8``, which follow each lot's numbered replicates."""
    run: Run = {}
    for k in set(table.numeric) & set(range(1, min(table.measured))) - {*table.by}:
        shapes = {text for text in table.shapes(k) if ONLY_STATISTICS.fullmatch(plain(text))}
        run |= dict.fromkeys(table.having(k, shapes).tolist(), Rule.STATISTIC)
    return run


def _check_widths(table: Table, query: Query, verdicts: Verdicts) -> None:
    """In a text file, a row with too many cells has shifted. So may one with too few."""
    sheet, widths = table.sheet, table.sheet.widths[table.rows]
    long, short = table.rows[widths > table.width], table.rows[widths < table.width]
    flag = "" if query.delimiter else ", or give --delimiter"
    for k in range(table.width, widths.max(initial=0)):
        for i in compress(long, map(str.strip, sheet.texts(k, long))):
            raise ValueError(
                f"Row {i + 1} has {sheet.widths[i]} cells, but the table has {table.width} "
                f"column(s). Quote any text that holds the delimiter{flag}. If the row is not "
                f"data, give --skip {i + 1}-{i + 1}."
            )
    if sheet.delimiter == " ":
        whole = [all(is_number(cell(row, k)) for k in table.numeric) for row in sheet.read(short)]
        verdicts.give(ASK, short[~np.array(whole, bool)], "lacks a cell, and nothing shows which")
    elif short.size < table.rows.size / 10:
        with_value = compress(short, sheet.texts(table.measured[0], short))
        verdicts.give(MENTION, with_value, "has too few cells")


def judge_by_cells(table: Table, query: Query, verdicts: Verdicts) -> list[Run]:
    """Leave out the rows that are plainly not data, and return those that are still in doubt."""
    verdicts.give(LEAVE_OUT, _comments(table), "is a comment")
    runs, neighbours = _judge_ends(verdicts.data(table), query)
    for run in runs:  # what lies beyond a row that is not data is not data either
        depth = max((k + 1 for k, rule in enumerate(run.values()) if rule in NOT_DATA), default=0)
        if outer := list(run)[:depth]:
            verdicts.give(LEAVE_OUT, outer, run[min(outer)].value)
    middle = _judge_middle(verdicts.data(table), neighbours, query)
    verdicts.give(LEAVE_OUT, (i for i in middle if middle[i] in NOT_DATA), Rule.LABEL.value)
    if table.sheet.delimiter:
        _check_widths(verdicts.data(table), query, verdicts)
    # Totals in the middle are weighed with one at the bottom, since each would hide the others.
    return [runs[0], _statistics_among_numbers(verdicts.data(table)) | middle | runs[1]]
