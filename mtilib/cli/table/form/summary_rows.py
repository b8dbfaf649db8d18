"""Rows that their values show not to be data, such as the sum or the mean of the others."""

from decimal import Decimal

import numpy as np

from mtilib._validation import Floats, Ints
from mtilib.cli.table.form.cells import has_digit, is_datum
from mtilib.cli.table.form.non_data_rows import ASK, LEAVE_OUT, MENTION, Run, Verdicts
from mtilib.cli.table.form.row_rules import DOUBTFUL, SUMMARY, Rule
from mtilib.cli.table.plain_table import Table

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


def _reason_to_ask(odd: Floats, rest: Floats, rules: set[Rule]) -> str:
    if rest.size < 5:
        return ""
    few = odd.size <= 3
    # Among many rows, or rows that only lack a cell, one may well hold the extreme by chance. And
    # a product may be called Total, so that word counts only for a value far beyond the others.
    margin = 0 if few and not rules <= {Rule.GAP, Rule.WORD} else np.ptp(rest) / 4
    margin = max(np.ptp(rest), np.abs(rest).max()) if rules == {Rule.WORD} else margin
    if odd.min() < rest.min() - margin or odd.max() > rest.max() + margin:
        return ", and lies beyond their values"
    loosely = few and rules != {Rule.WORD}
    may_be_summary = any(_summarises(x, rest, _SOME_LUCK / odd.size, loosely) for x in odd)
    return ", and may be a summary of them" if may_be_summary else ""


def _holds_a_summary(odd: Floats, rest: Floats) -> bool:
    return rest.size > 2 and any(_summarises(x, rest, _LITTLE_LUCK) for x in odd)


def _weigh(run: Run, rows: Ints, values: Floats, verdicts: Verdicts) -> None:
    """Settle a run of doubtful rows. Those without a value can do no harm."""
    in_run = np.isin(rows, list(run))
    started_late = len(run) > 10 and set(run.values()) == {Rule.GAP}  # so long a run is no footer
    if started_late or not in_run.any():
        return
    odd, rest, rules = values[in_run], values[~in_run], [run[i] for i in rows[in_run]]
    stands_out = set(rules) & {*DOUBTFUL, Rule.APART} or rules == [Rule.WORD]
    if stands_out and _holds_a_summary(odd, rest):
        return verdicts.give(LEAVE_OUT, rows[in_run], "belongs to a summary of the rows of data")
    reason = _reason_to_ask(odd, rest, set(rules))
    if reason or DOUBTFUL.intersection(rules):
        return verdicts.give(ASK, rows[in_run], rules[0].value + reason)
    if set(rules) != {Rule.WORD}:
        verdicts.give(MENTION, rows[in_run], rules[0].value)


def _luck_allowed(row: list[str], rest: Floats, below: Floats) -> float:
    """More is allowed if the row's label, or a standard deviation below it, backs the match."""
    label = next((text for text in row if not is_datum(text)), "0")
    is_precise = below.size > 0 and _last_digit(below[0]) < below[0] / 20
    if SUMMARY.search(label) or (is_precise and _rounds_to(rest.std(ddof=1), below[0])):
        return _SOME_LUCK
    return _NO_LUCK if below.size or has_digit(label) else _LITTLE_LUCK


def _check_arithmetic(table: Table, rows: Ints, values: Floats, verdicts: Verdicts) -> None:
    """A summary under a bare column, or under names, shows only in its value."""
    for k in range(min(6, rows.size - 10), 0, -1):
        rest, value, below = values[:-k], values[-k], values[-k:][1:]
        could_be = _summarises(value, rest, _SOME_LUCK)
        if could_be and _summarises(value, rest, _luck_allowed(table.sheet[rows[-k]], rest, below)):
            verdicts.give(ASK, rows[-k:], "is the sum or the mean of the rows above it")
    is_count = rows.size > 10 and not table.names and values[0] == rows.size - 1
    if is_count and _summarises(values[0], values[1:], 0, loosely=True):
        verdicts.give(ASK, rows[:1], "is the number of the rows below it")


def judge_by_values(table: Table, values: Floats, doubtful: list[Run], verdicts: Verdicts) -> None:
    def remaining() -> tuple[Ints, Floats]:
        keep = verdicts.is_data[table.rows] & ~np.isnan(values)
        return table.rows[keep], values[keep]

    with np.errstate(all="ignore"):  # a sum of huge values may overflow, and then matches nothing
        for run in filter(None, doubtful):
            _weigh(run, *remaining(), verdicts)
        if table.counts is None:
            _check_arithmetic(table, *remaining(), verdicts)
