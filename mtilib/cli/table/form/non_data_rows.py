"""Rows that their cells show not to be data: comments, units, specification limits and totals.

A tolerance limit is an extreme value, so a single such row can become the answer.
"""

import re
from collections import Counter
from itertools import compress

import numpy as np

from mtilib.cli.table.form.cells import is_datum, is_missing, is_number, rows_to_judge
from mtilib.cli.table.form.row_rules import LEAVE_OUT, TOTAL, Neighbours, Rule, has_digit
from mtilib.cli.table.form.verdicts import Verdicts
from mtilib.cli.table.plain_table import Table, cell
from mtilib.cli.table.source import HEAD_ROWS, Query, Row, plain

_REACH = 40  # how many rows are judged at each end
Run = dict[int, Rule]  # some rows of a sheet, each with the rule that applies to it


def _comments(table: Table) -> np.ndarray:
    """A comment starts with # or //, and in a column of numbers also with %, ! or a semicolon."""
    mark = r"\s*(#(?![A-Z/\d_]+[!?]$|N/A$|ERROR|#+$)|//" + "|[%!;]" * (0 in table.numeric) + ")"
    marked = table.matching(0, re.compile(mark).match)
    if marked.size > table.rows.size / 2:  # identifiers such as #12
        marked = table.matching(0, re.compile("#( |$)").match)
    return marked if marked.size < table.rows.size else marked[:0]


def _run_from_end(rows: list[tuple[int, Row]], neighbours: Neighbours, gaps: list[int]) -> Run:
    """The odd ones among ``rows``, which go from one end inwards, as far as an ordinary one."""
    run, at_top = {}, rows[0][0] == neighbours.table.rows[0]
    for i, row in rows[:-1]:
        low, high = sorted((i, rows[-1][0]))
        if rule := neighbours.rule(row, at_top, any(low < gap < high for gap in gaps)):
            run[i] = rule
        elif not is_missing(cell(row, neighbours.j)):
            break
    return run


def _judge_ends(table: Table, query: Query) -> tuple[list[Run], Neighbours]:
    n, half = table.rows.size, HEAD_ROWS // 2
    numbers = np.union1d(table.rows[:half], table.rows[-half:])
    rows = rows_to_judge(table.sheet, numbers, query)
    seen = Counter(text for row in rows for text in set(map(plain, row)))
    reach, margin = min(_REACH, n // 2), min(_REACH, n // 3)
    neighbours = Neighbours(table, rows[margin : len(rows) - margin], seen)
    gaps = numbers[1:][~table.sheet.filled[numbers[1:] - 1]] - 1  # the empty rows just above these
    inner = (gaps > numbers[reach]) & (gaps < numbers[-reach - 1])
    gaps = [] if gaps.size > min(3, n / 5) or inner.any() else gaps.tolist()  # they are usual here
    numbered = list(zip(numbers.tolist(), rows, strict=True))
    ends = numbered[: reach + 1], numbered[: -reach - 2 : -1]
    return [_run_from_end(end, neighbours, gaps) for end in ends], neighbours


def _judge_middle(table: Table, identifier: int | None) -> Run:
    """Anywhere in the table: a word in place of the identifier, or the label "Total"."""

    def rule(text: str) -> Rule | None:
        if TOTAL.fullmatch(plain(text)):
            return Rule.TOTAL if identifier is None else Rule.LABEL
        is_word = identifier is not None and not has_digit(text) and not is_datum(text)
        return Rule.NEW_LABEL if is_word else None

    k = identifier or 0
    odd = table.matching(k, rule)
    if k in table.measured or not 0 < odd.size < 0.4 * table.rows.size:
        return {}
    labels, place = table.sheet.labels(k, odd)
    # A label that is common, or stands on adjacent rows, names a group.
    groups = place[1:][(np.diff(odd) == 1) & (np.diff(place) == 0)]
    alone = zip(odd.tolist(), place, strict=True)
    return {i: rule(labels[m]) or Rule.NEW_LABEL for i, m in alone if m not in groups}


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
        verdicts.ask(short[~np.array(whole, bool)], "lacks a cell, and nothing shows which")
    elif short.size < table.rows.size / 10:
        with_value = compress(short, sheet.texts(table.measured[0], short))
        verdicts.mention(with_value, "has too few cells")


def judge_by_cells(table: Table, query: Query, verdicts: Verdicts) -> list[Run]:
    """Leave out the rows that are plainly not data, and return those that are still in doubt."""
    verdicts.leave_out(_comments(table), "is a comment")
    runs, neighbours = _judge_ends(verdicts.data(table), query)
    for run in runs:  # what lies beyond a row that is not data is not data either
        depth = max((k + 1 for k, rule in enumerate(run.values()) if rule in LEAVE_OUT), default=0)
        if outer := list(run)[:depth]:
            verdicts.leave_out(outer, run[min(outer)].value)
    middle = _judge_middle(verdicts.data(table), neighbours.identifier)
    verdicts.leave_out((i for i in middle if middle[i] in LEAVE_OUT), Rule.LABEL.value)
    if table.sheet.delimiter:
        _check_widths(verdicts.data(table), query, verdicts)
    return [*runs, middle]
