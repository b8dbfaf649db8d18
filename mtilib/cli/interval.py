"""A tolerance interval for a column of a file."""

import argparse
from dataclasses import replace
from typing import Any

from mtilib.cli import batches, reading, samples
from mtilib.cli.common import UsageError, add_statement, count, note, number, share
from mtilib.cli.doubts import Wording
from mtilib.cli.table.samples import Sample, read_samples
from mtilib.tolerance import METHODS, ToleranceInterval, tolerance_interval
from mtilib.tolerance.methods import BY_RANK, check_method
from mtilib.tolerance.methods.mti_ecm import RULES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_statement(parser)
    names = (*METHODS, "gaffke")
    methods = f"{', '.join(names)} (tcsp; centred with --centre; gaffke with --batch or --block)"
    parser.add_argument("--method", choices=names, metavar="METHOD", help=methods)
    samples.add_arguments(parser)
    batches.add_arguments(parser)
    add = parser.add_argument_group("options of some methods").add_argument
    add(
        "--centre",
        "--center",
        metavar="A",
        type=number("centre"),
        help="centred: a centre fixed beforehand, such as the nominal size",
    )
    add("--skew", choices=("right", "left"), help="auto, peel, sharp: the skew, known beforehand")
    add("--order", type=count("order"), help="wilks, hanson-koopmans: the rank, from each end")
    add("--threshold", type=share("threshold"), help="dp, hybrid, mti-ecm: the posterior threshold")
    add("--rule", choices=RULES, help="mti-ecm: our own rule (the default), or the paper's")
    add(
        "--seed", type=count("seed", 0), default=0, help="split, gaffke: seeds the random split (0)"
    )
    reading.add_arguments(parser)


def _options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of ``tolerance_interval``, or of ``batch_interval``."""
    given = {key: getattr(args, key) for key in ("centre", "skew", "order", "threshold", "rule")}
    options = {key: value for key, value in given.items() if value is not None}
    if batches.are_given(args) or args.method == "gaffke":
        method = batches.checked_method(args, options)
    else:
        method = args.method or ("tcsp" if args.centre is None else "centred")
        try:
            check_method(method, args.side, options)
        except ValueError as error:
            raise UsageError(str(error)) from None
    statement = {"content": args.content, "confidence": args.confidence, "side": args.side}
    return options | statement | {"method": method, "rng": args.seed}


def _rows_of_limits(sample: Sample, result: ToleranceInterval, lead: str) -> list[int | None]:
    """Note and return the first row that holds each limit; None if it is no value of the file."""
    first_rows: list[int | None] = []
    said = []
    for side, limit in (("lower", result.lower), ("upper", result.upper)):
        rows = sample.rows[sample.values == limit]
        first_rows.append(int(rows.min()) if rows.size else None)
        if rows.size:
            others = f" (and {rows.size - 1} more)" if rows.size > 1 else ""
            said.append(f"the {side} limit is from row {rows.min()}{others}")
    if said:
        note(lead + ", and ".join(said))
    return first_rows


def run(args: argparse.Namespace) -> int:
    options = _options(args)
    # A non-detect, such as "<5", is known only to lie below its detection limit. If an upper bound
    # is an order statistic, putting 5 in its place can only raise the bound, which is safe. So for
    # such methods we tell the reader the side, and it decides which cells it may replace.
    is_rank_bound = args.side != "two-sided" and options["method"] in (*BY_RANK, "gaffke")
    query = samples.query(args)._replace(
        bound=args.side if is_rank_bound else None, batch=args.batch
    )

    def analyse(sample: Sample, lead: str) -> samples.Outcome[ToleranceInterval]:
        result: ToleranceInterval
        if batches.are_given(args):
            result = batches.interval(sample, args.block, options)
            units = None if args.block else batches.one_row_each(sample)  # the library tests blocks
        else:
            result = tolerance_interval(sample.values, counts=sample.counts, **options)
            units = sample
        result = replace(result, duration_format=sample.duration_format)
        fields = result.to_dict() | {"rows": _rows_of_limits(sample, result, lead)}
        return samples.Outcome(result, fields, result.statement(sample.name), units)

    found = read_samples(args.file, query, note)
    samples.require_few_panels(args, found, "intervals")
    remedy = " For a series, give --block ROWS; for batches, --batch NAME."
    wording = Wording(has_batches=True, remedy=remedy) if args.batch is None else Wording("batches")
    results, status = samples.answer_each(
        args, found, analyse, "interval", wording, samples.by_column(args)
    )
    if args.plot and results:  # if there are none, each sample's failure has been reported
        from mtilib.plots.interval import interval_figure

        label = None if samples.by_column(args) else found[0].name  # None: the columns differ
        figure = interval_figure(results, label or "value", common_scale=label is not None)
        figure.savefig(args.plot, dpi=200)
        note(f"wrote {args.plot}")
    return status
