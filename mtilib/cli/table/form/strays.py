"""Rows that are not data. Their cells show comments, units, specification limits and totals, and
their values show the sum or the mean of the others.

A tolerance limit is an extreme value, so a single such row can become the answer.
"""

import re
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from itertools import compress

import numpy as np

from mtilib._validation import Floats, Ints
from mtilib.cli.table.form.cells import has_digit, is_datum, is_missing, is_number, rows_to_judge
from mtilib.cli.table.form.row_rules import ASK, LEAVE_OUT, SUMMARY, TOTAL, Neighbours, Rule
from mtilib.cli.table.plain_table import Sheet, Table, cell, label
from mtilib.cli.table.source import HEAD_ROWS, Note, Query, Row, plain, spell_rows

_REACH = 40  # how many rows are judged at each end
Run = dict[int, Rule]  # some rows of a sheet, each with the rule that applies to it

# What can happen to an odd row, as the user is told of it.
_LEAVE_OUT = "row {first} {why}, and was left out; --keep {rows} reads it"
_MENTION = "row {first} {why}, but was read; --skip {rows} leaves it out"
_ASK = "Row {first} {why}. If it is not data, give --skip {rows}. If it is, give --keep {rows}."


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
        if verdict == _ASK:
            raise ValueError(message)
        self.note(message)
        if verdict == _LEAVE_OUT:
            self.is_data[odd] = False


def _comments(table: Table) -> Ints:
    """A comment starts with # or //, and in a column of numbers also with %, ! or a semicolon."""
    mark = r"\s*(#(?![A-Z/\d_]+[!?]$|N/A$|ERROR|#+$)|//)"
    mark += r"|\s*[%!;]" if 0 in table.numeric else ""
    shapes = set(filter(re.compile(mark).match, table.shapes(0)))
    marked = table.having(0, shapes)
    if marked.size > table.rows.size / 2:  # identifiers such as #12
        marked = table.having(0, set(filter(re.compile("#( |$)").match, shapes)))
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
    odd = table.having(k, set(filter(rule, table.shapes(k))))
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
        verdicts.give(_ASK, short[~np.array(whole, bool)], "lacks a cell, and nothing shows which")
    elif short.size < table.rows.size / 10:
        with_value = compress(short, sheet.texts(table.measured[0], short))
        verdicts.give(_MENTION, with_value, "has too few cells")


def judge_by_cells(table: Table, query: Query, verdicts: Verdicts) -> list[Run]:
    """Leave out the rows that are plainly not data, and return those that are still in doubt."""
    verdicts.give(_LEAVE_OUT, _comments(table), "is a comment")
    runs, neighbours = _judge_ends(verdicts.data(table), query)
    for run in runs:  # what lies beyond a row that is not data is not data either
        depth = max((k + 1 for k, rule in enumerate(run.values()) if rule in LEAVE_OUT), default=0)
        if outer := list(run)[:depth]:
            verdicts.give(_LEAVE_OUT, outer, run[min(outer)].value)
    middle = _judge_middle(verdicts.data(table), neighbours.identifier)
    verdicts.give(_LEAVE_OUT, (i for i in middle if middle[i] in LEAVE_OUT), Rule.LABEL.value)
    if table.sheet.delimiter:
        _check_widths(verdicts.data(table), query, verdicts)
    return [*runs, middle]


# A value that is written to a last digit of d meets a given statistic by luck about d / SD of the
# time. The less else there is against a row, the rarer such luck must be for the match to count.
_SOME_LUCK, _LITTLE_LUCK, _NO_LUCK = 0.1, 0.003, 1e-4


def _last_digit(value: float) -> float:
    return 10.0 ** min(int(Decimal(f"{value:.12g}").normalize().as_tuple().exponent), 0)


def _rounds_to(statistic: float, value: float) -> bool:
    return abs(value - statistic) <= max(0.5001 * _last_digit(value), 1e-9 * abs(value))


def _summarises(value: float, rest: Floats, luck: float, loosely: bool = False) -> bool:
    """Whether it is the sum or the mean of ``rest``; ``loosely``, any usual statistic."""
    low, high, total = rest.min(), rest.max(), rest.sum()
    if value and not 2 * low - high <= value <= 2 * high - low:  # so far out, a match is no luck
        return _rounds_to(total, value) or (loosely and value == rest.size)
    others = [np.median(rest), rest.std(ddof=1), low, high] if loosely else []
    matches = any(_rounds_to(each, value) for each in (total, total / rest.size, *others))
    return matches and _last_digit(value) < luck * rest.std()


def _reason_to_ask(odd: Floats, rest: Floats, only_gaps: bool) -> str:
    few = odd.size <= 3
    # Among many rows, or rows that only lack a cell, one may well hold the extreme by chance.
    margin = 0 if few and not only_gaps else np.ptp(rest) / 4
    if odd.min() < rest.min() - margin or odd.max() > rest.max() + margin:
        return ", and lies beyond their values"
    may_be_summary = any(_summarises(x, rest, _SOME_LUCK / odd.size, few) for x in odd)
    return ", and may be a summary of them" if may_be_summary else ""


def _weigh(run: Run, rows: Ints, values: Floats, verdicts: Verdicts) -> None:
    """Settle a run of doubtful rows. Those without a value can do no harm."""
    in_run = np.isin(rows, list(run))
    if not in_run.any():
        return
    odd, rest, rules = values[in_run], values[~in_run], [run[i] for i in rows[in_run]]
    is_summary = rest.size > 2 and any(_summarises(x, rest, _LITTLE_LUCK) for x in odd)
    if is_summary and not set(rules) <= {Rule.GAP, Rule.NEW_LABEL}:
        return verdicts.give(_LEAVE_OUT, rows[in_run], "belongs to a summary of the rows of data")
    reason = _reason_to_ask(odd, rest, set(rules) == {Rule.GAP}) if rest.size >= 5 else ""
    verdict = _ASK if reason or ASK.intersection(rules) else _MENTION
    verdicts.give(verdict, rows[in_run], rules[0].value + reason)


def _luck_allowed(row: list[str], rest: Floats, below: Floats) -> float:
    """More is allowed if the row's label, or a standard deviation below it, backs the match."""
    label = next((text for text in row if not is_datum(text)), "0")
    is_precise = below.size > 0 and _last_digit(below[0]) < below[0] / 10
    if SUMMARY.match(label.lower()) or (is_precise and _rounds_to(rest.std(ddof=1), below[0])):
        return _SOME_LUCK
    return _NO_LUCK if below.size or has_digit(label) else _LITTLE_LUCK


def _check_arithmetic(table: Table, rows: Ints, values: Floats, verdicts: Verdicts) -> None:
    """A summary under a bare column, or under names, shows only in its value."""
    for k in range(min(6, rows.size - 10), 0, -1):
        rest, value, below = values[:-k], values[-k], values[-k:][1:]
        could_be = _summarises(value, rest, _SOME_LUCK)
        if could_be and _summarises(value, rest, _luck_allowed(table.sheet[rows[-k]], rest, below)):
            verdicts.give(_ASK, rows[-k:], "is the sum or the mean of the rows above it")
    is_count = rows.size > 10 and not table.names and values[0] == rows.size - 1
    if is_count and _summarises(values[0], values[1:], 0, loosely=True):
        verdicts.give(_ASK, rows[:1], "is the number of the rows below it")


def judge_by_values(table: Table, values: Floats, doubtful: list[Run], verdicts: Verdicts) -> None:
    def remaining() -> tuple[Ints, Floats]:
        keep = verdicts.is_data[table.rows] & ~np.isnan(values)
        return table.rows[keep], values[keep]

    with np.errstate(all="ignore"):  # a sum of huge values may overflow, and then matches nothing
        for run in filter(None, doubtful):
            _weigh(run, *remaining(), verdicts)
        if table.counts is None:
            _check_arithmetic(table, *remaining(), verdicts)
