"""Limits for one column of a file that move with another."""

import argparse
import warnings

import numpy as np

from mtilib import _validation as check
from mtilib._formatting import for_json, percent_near, span
from mtilib._validation import Floats
from mtilib.bands import ToleranceBand, tolerance_band
from mtilib.cli import reading
from mtilib.cli.common import add_statement, count, note, print_json, utf8
from mtilib.cli.table.samples import read_samples
from mtilib.independence import check_independence


def _points(text: str) -> list[float]:
    try:
        return [check.finite("at", float(part)) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError("give numbers between commas, as in 10,12.5,20") from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--x", metavar="NAME", type=utf8, required=True, help="the predictor: its name or number")
    add("--column", metavar="NAME", type=utf8, required=True, help="the column to set limits for")
    add_statement(parser)
    add("--at", metavar="X1,X2", type=_points, action="extend", help="where to give the limits")
    add("--df", metavar="D", type=count("df"), help="2 for a straight centre (default: chosen)")
    add("--seed", metavar="S", type=count("seed", 0), default=0, help="of the random split (0)")
    reading.add_arguments(parser)


def _print(band: ToleranceBand, table: list[list[float]], x: str, y: str) -> None:
    print(band.statement(x, y))
    for point, lower, upper in table:
        print(f"  at {x} = {point:.15g}: {span(lower, upper, band.side)}")
    print("Share of the held-out pairs inside, as a rough check of evenness:")
    for part in band.held_out:
        share = percent_near(part["content"], 0)
        print(f"  {x} from {part['from']:.10g} to {part['to']:.10g}: {share} of {part['n']}")


def _order_doubts(band: ToleranceBand, response: Floats) -> list[str]:
    """Test the order of the residuals, unless the file is sorted by them or by the response."""
    # A file that is sorted by the response puts a drift into the residuals, whatever the sampling.
    by_response = check_independence(response)
    order = check_independence(band.residuals) if by_response.tested else by_response
    if not order.tested:
        note(order.message)
    return [order.statement("residuals about the band")] if order.flagged else []


def run(args: argparse.Namespace) -> int:
    query = reading.query(args)._replace(columns=[args.x, args.column])
    x, y = read_samples(args.file, query, note)
    # Each column has lost its own empty cells, so we pair the values by their rows in the file.
    rows, in_x, in_y = np.intersect1d(x.rows, y.rows, assume_unique=True, return_indices=True)
    predictor, response = x.values[in_x], y.values[in_y]
    if lone := x.rows.size + y.rows.size - 2 * rows.size:
        note(f"left out {lone} row(s) with only one of the two values, and used {rows.size} pairs")

    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as got:
        band = tolerance_band(
            predictor, response, args.content, args.confidence, args.side, args.df, rng=args.seed
        )
        points = args.at or np.unique(
            np.quantile(predictor, [0, 0.25, 0.5, 0.75, 1], method="nearest")
        )
        table = np.column_stack([points, *band.limits(points)]).tolist()
    doubts = [str(warning.message) for warning in got] + _order_doubts(band, response)
    for doubt in doubts:
        note(f"warning: {doubt}")
    if args.json:
        at = [{"x": point, "lower": for_json(a), "upper": for_json(b)} for point, a, b in table]
        print_json(band.to_dict() | {"seed": args.seed, "at": at, "warnings": doubts})
    else:
        _print(band, table, x.name, y.name)
    if args.plot:
        from matplotlib.figure import Figure

        figure = Figure(figsize=(7.5, 4), layout="constrained")
        band.plot(figure.subplots(), x=x.name, y=y.name)
        figure.savefig(args.plot, dpi=200)
        note(f"wrote {args.plot}")
    return 0
