"""What ``interval`` and ``share`` have in common: one answer for each column and group.

The table reader turns a file into samples. The command supplies a function that analyses one of
them. ``report`` calls it for each, tests the order of the rows, and prints the answers.
"""

import argparse
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from mtilib.cli import reading
from mtilib.cli.common import UsageError, note, print_json, utf8
from mtilib.cli.table.samples import Sample
from mtilib.cli.table.source import Query
from mtilib.independence import IndependenceCheck, check_independence, untested
from mtilib.tolerance import ContentBound, ToleranceInterval

_FALSE_ALARMS = 0.001  # for the whole file, however many samples it holds

Answer = TypeVar("Answer", ToleranceInterval, ContentBound)
# From a sample, and the words that lead a note about it, to its answer and that answer's JSON.
Analysis = Callable[[Sample, str], tuple[Answer, dict[str, Any]]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_name = partial(parser.add_argument, metavar="NAME", type=utf8)
    add_name("--column", action="append", help="its name or number; repeat for several")
    add_name("--by", action="append", help="one answer for each group; repeat to cross")
    parser.add_argument("--pool", action="store_true", help="join the columns into one sample")
    add_name("--counts", help="the column that says how often each value was seen")


def query(args: argparse.Namespace) -> Query:
    if args.pool and len(args.column or ()) < 2:
        raise UsageError("--pool joins several columns; give --column once for each")
    return reading.query(args)._replace(
        columns=args.column or (), by=args.by or (), counts=args.counts, pool=args.pool
    )


def by_column(args: argparse.Namespace) -> bool:
    """Whether several columns each get their own answer."""
    return len(args.column or ()) > 1 and not args.pool


def _check_order(sample: Sample, level: float) -> IndependenceCheck:
    if sample.counts is not None:
        return untested("a frequency table keeps no order of sampling")
    return check_independence(sample.values, level=level)


def _labels(sample: Sample, with_column: bool) -> tuple[str, str, dict[str, Any]]:
    """What tells a sample from the others: at the start of a line, over a panel, and in JSON."""
    column, group = [sample.name] if with_column else [], " / ".join(sample.group.values())
    names = [*column, group] if sample.group else column
    lead = ", ".join(names) + ": " if names else ""
    title = ", ".join(column + [f"{name}: {label}" for name, label in sample.group.items()])
    fields: dict[str, Any] = {"column": sample.name} if with_column else {}
    if sample.group:
        fields["group"] = group
    if len(sample.group) > 1:
        fields["groups"] = sample.group
    return lead, title, fields


def _failure_fields(sample: Sample, error: ValueError) -> dict[str, Any]:
    n = sample.values.size if sample.counts is None else int(sample.counts.sum())
    return {"n": n, "error": str(error), "min_n": getattr(error, "min_n", None)}


def report(
    args: argparse.Namespace, samples: list[Sample], analyse: Analysis[Answer], noun: str
) -> tuple[dict[str, Answer], int]:
    """Print each sample's answer. Return the answers by title, and the exit status.

    Of several samples, one that has no answer does not stop the rest. Its line says "no ``noun``".
    """
    is_list = by_column(args) or bool(args.by)
    answers, objects, lines, not_tested, status = {}, [], [], [], 0
    for sample in samples:
        lead, title, labels = _labels(sample, by_column(args))
        try:
            if is_list and not sample.values.size:
                raise ValueError("This group has no values: all its cells are empty or NA.")
            with warnings.catch_warnings(record=True, action="always", category=UserWarning) as got:
                answer, fields = analyse(sample, lead)
        except ValueError as error:
            if not is_list:
                raise
            objects.append(labels | _failure_fields(sample, error))
            lines.append(f"{lead}no {noun}. {error}")
            status = 1
            continue

        doubts = [str(warning.message) for warning in got]
        order = _check_order(sample, _FALSE_ALARMS / len(samples))
        if order.flagged:
            doubts.append(order.message)
        if not order.tested:
            not_tested.append(lead + order.message)
        for doubt in doubts:
            note(f"warning: {lead}{doubt}")
        answers[title] = answer
        objects.append(labels | fields | {"warnings": doubts})
        lines.append(lead + answer.statement(sample.name))

    if not_tested:  # one line for the whole file, with the first sample's reason
        # "Nor was it" continues that sample's sentence, which says that the order was not tested.
        first, *others = not_tested
        note(f"{first} Nor was it in {len(others)} more sample(s)." if others else first)
    if args.json:
        print_json(objects if is_list else objects[0])
    else:
        print(*lines, sep="\n")
    return answers, status
