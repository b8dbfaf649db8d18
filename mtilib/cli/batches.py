"""``--batch`` and ``--block``: an interval for values that are not independent."""

import argparse
from dataclasses import replace
from typing import Any

import numpy as np

from mtilib._anova import group_means, ranks
from mtilib._validation import Ints
from mtilib.cli.common import UsageError, count, note, utf8
from mtilib.cli.table.form.cells import is_missing
from mtilib.cli.table.samples import Sample
from mtilib.tolerance.batches import BATCH_METHODS, BatchInterval, batch_interval


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("values that are not independent")
    add = group.add_mutually_exclusive_group().add_argument
    add("--batch", metavar="NAME", type=utf8, help="the column of lots, subjects or days")
    add(
        "--block",
        metavar="ROWS",
        type=count("block"),
        help="cut a series into blocks of so many values",
    )


def are_given(args: argparse.Namespace) -> bool:
    return args.batch is not None or args.block is not None


def checked_method(args: argparse.Namespace, options: dict[str, Any]) -> str:
    """The method, if it and the other flags can go with batches."""
    if not are_given(args):
        raise UsageError("the method gaffke needs --batch or --block")
    flag, method = "--block" if args.block else "--batch", args.method or "gaffke"
    if method not in BATCH_METHODS:
        raise UsageError(f"with {flag}, the method must be one of {', '.join(BATCH_METHODS)}")
    clashes = [*options, "counts"] if args.counts is not None else list(options)
    if args.pool and args.block:  # pooled columns have no one order in time
        clashes.append("pool")
    if clashes:
        raise UsageError(f"--{clashes[0]} cannot be used with {flag}")
    return method


def _labels(sample: Sample) -> tuple[list[str], Ints]:
    table, k = sample.table, sample.table.batch
    assert k is not None
    labels, place = table.sheet.labels(k, sample.rows - 1)
    lacks_label = np.array(list(map(is_missing, labels)))[place]
    if lacks_label.any():
        raise ValueError(
            f"Row {sample.rows[lacks_label].min()} has a value, but its batch is missing from the "
            f"column {table.title(k)} ({lacks_label.sum()} such row(s)). Write the batch in every "
            "row, or leave those rows out with --skip."
        )
    return labels, place


def numbers(sample: Sample) -> tuple[list[str], Ints]:
    """The batches' labels, and each value's place among them."""
    labels, place = _labels(sample)
    if len(set(map(str.casefold, labels))) < len(labels):
        note("warning: some batches' labels differ only in letter case, and count as two batches")
    return labels, place


def interval(sample: Sample, block: int | None, options: dict[str, Any]) -> BatchInterval:
    if block:
        return batch_interval(sample.values, block, **options)
    labels, place = numbers(sample)
    return replace(batch_interval(sample.values, place, **options), _labels=labels)


def one_row_each(sample: Sample) -> Sample | None:
    """Each batch's mean rank, at its first row. It is now these that should be independent."""
    labels, place = _labels(sample)
    if len(labels) < 10:  # too few to test
        return None
    means = group_means(ranks(sample.values), place)
    firsts = np.unique(place, return_index=True)[1]
    return sample._replace(values=means, rows=sample.rows[firsts])
