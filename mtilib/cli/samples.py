"""What the commands that read a file have in common: one answer for each column and group.

The table reader turns a file into samples. The command supplies a function that analyses one of
them. ``answer_each`` calls it for each, adds its doubts about the sampling, and prints the answers.
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from mtilib.cli import reading
from mtilib.cli.common import UsageError, print_json, utf8
from mtilib.cli.doubts import Answered, Wording, add_sampling_doubts, check_order, library_warnings
from mtilib.cli.table.samples import Sample
from mtilib.cli.table.source import Query
from mtilib.independence import IndependenceCheck

Answer = TypeVar("Answer")
_MOST_PANELS = 24


class Outcome(NamedTuple, Generic[Answer]):
    """A sample's answer, with its JSON and its words.

    ``units`` is what the answer takes to be independent, if the command should look into that.
    Their order is tested, unless ``order`` already gives the verdict.
    """

    answer: Answer
    fields: dict[str, Any]
    text: str
    units: Sample | None
    order: IndependenceCheck | None = None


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


def require_few_panels(args: argparse.Namespace, samples: list[Sample], plural: str) -> None:
    if args.plot and len(samples) > _MOST_PANELS:
        raise ValueError(f"--plot draws 1 to {_MOST_PANELS} {plural}, not {len(samples)}.")


def answer_each(
    args: argparse.Namespace,
    samples: list[Sample],
    analyse: Callable[[Sample, str], Outcome[Answer]],
    noun: str,
    wording: Wording,
    with_column: bool = False,
) -> tuple[dict[str, Answer], int]:
    """Print each sample's answer. Return the answers by title, and the exit status.

    Of several samples, one that has no answer does not stop the rest. Its line says "no ``noun``".
    """
    is_list = with_column or bool(args.by)
    answers, objects, lines, answered, status = {}, [], [], [], 0
    for sample in samples:
        lead, title, labels = _labels(sample, with_column)
        try:
            if is_list and not sample.values.size:
                raise ValueError("This group has no values: all its cells are empty or NA.")
            with library_warnings(lead) as doubts:
                answer, fields, text, units, order = analyse(sample, lead)
        except ValueError as error:
            if not is_list:
                raise
            objects.append(labels | _failure_fields(sample, error))
            lines.append(f"{lead}no {noun}. {error}")
            status = 1
            continue

        if units is not None:
            order = check_order(units, len(samples)) if order is None else order
            answered.append(Answered(units, lead, order, doubts))
        answers[title if title not in answers else f"{title} ({len(lines) + 1})"] = answer
        objects.append(labels | fields | {"warnings": doubts})
        lines.append(lead + text)

    add_sampling_doubts(answered, wording)  # which extends each list of doubts in `objects`
    if args.json:
        print_json(objects if is_list else objects[0])
    else:
        print(*lines, sep="\n")
    return answers, status
