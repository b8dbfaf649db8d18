"""Limits for one column of a file that move with another."""

import argparse

import numpy as np

from mtilib._durations import as_clock
from mtilib._formatting import for_json, percent_near, span
from mtilib.bands import ToleranceBand, tolerance_band
from mtilib.cli import reading
from mtilib.cli.common import add_statement, count, note, number, print_json, utf8
from mtilib.cli.doubts import Answered, Wording, add_sampling_doubts, check_order, library_warnings
from mtilib.cli.table.samples import Sample, read_samples
from mtilib.independence import IndependenceCheck


def _points(text: str) -> list[float]:
    try:
        return list(map(number("at"), text.split(",")))
    except argparse.ArgumentTypeError:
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


def _print(band: ToleranceBand, table: list[list[float]], x: Sample, y: Sample) -> None:
    def at(point: float, digits: int) -> str:
        return as_clock(f"{point:.{digits}g}", x.duration_format)

    print(band.statement(x.name, y.name))
    for point, lower, upper in table:
        print(
            f"  at {x.name} = {at(point, 15)}: {span(lower, upper, band.side, y.duration_format)}"
        )
    print("Share of the held-out pairs inside, as a rough check of evenness:")
    for part in band.held_out:
        share = percent_near(part["content"], 0)
        stretch = f"from {at(part['from'], 10)} to {at(part['to'], 10)}"
        print(f"  {x.name} {stretch}: {share} of {part['n']}")


def _order(response: Sample, residuals: Sample) -> IndependenceCheck:
    """Test the order of the residuals, unless the file is sorted by them or by the response."""
    # A file that is sorted by the response puts a drift into the residuals, whatever the sampling.
    by_response = check_order(response)
    return check_order(residuals) if by_response.tested else by_response


def run(args: argparse.Namespace) -> int:
    query = reading.query(args)._replace(columns=[args.x, args.column])
    x, y = read_samples(args.file, query, note)
    # Each column has lost its own empty cells, so we pair the values by their rows in the file.
    rows, in_x, in_y = np.intersect1d(x.rows, y.rows, assume_unique=True, return_indices=True)
    predictor, response = x.values[in_x], y.values[in_y]
    if lone := x.rows.size + y.rows.size - 2 * rows.size:
        note(f"left out {lone} row(s) with only one of the two values, and used {rows.size} pairs")

    with library_warnings() as doubts:
        band = tolerance_band(
            predictor, response, args.content, args.confidence, args.side, args.df, rng=args.seed
        )
        points = args.at or np.unique(
            np.quantile(predictor, [0, 0.25, 0.5, 0.75, 1], method="nearest")
        )
        table = np.column_stack([points, *band.limits(points)]).tolist()
    residuals = y._replace(values=band.residuals, rows=rows)
    order = _order(y._replace(values=response), residuals)
    add_sampling_doubts(
        [Answered(residuals, "", order, doubts)], Wording("residuals about the band", has_by=False)
    )
    if args.json:
        at = [{"x": point, "lower": for_json(a), "upper": for_json(b)} for point, a, b in table]
        print_json(band.to_dict() | {"seed": args.seed, "at": at, "warnings": doubts})
    else:
        _print(band, table, x, y)
    if args.plot:
        from matplotlib.figure import Figure

        figure = Figure(figsize=(7.5, 4), layout="constrained")
        across, up = (each.name + " (seconds)" * bool(each.duration_format) for each in (x, y))
        band.plot(figure.subplots(), x=across, y=up)
        figure.savefig(args.plot, dpi=200)
        note(f"wrote {args.plot}")
    return 0
