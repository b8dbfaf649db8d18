"""Limits for one column of a file that move with others."""

import argparse
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from mtilib._anova import ranks
from mtilib._durations import as_clock
from mtilib._formatting import for_json, percent_near, span
from mtilib._warnings import ModelFitWarning, warn
from mtilib.bands import ToleranceBand, tolerance_band
from mtilib.bands.band import NEGATIVE
from mtilib.bands.diagnostics import BAD_FIT
from mtilib.cli import batches, pairs, reading, samples
from mtilib.cli.common import add_statement, count, note, utf8
from mtilib.cli.doubts import Wording, check_order, strength
from mtilib.cli.pairs import Predictor
from mtilib.cli.table.samples import Sample, read_samples
from mtilib.independence import IndependenceCheck, untested

if TYPE_CHECKING:
    import pandas as pd


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_name = partial(add, metavar="NAME", type=utf8)
    add_name("--x", action="append", required=True, help="numbers, or words; repeat for several")
    add_name("--column", required=True, help="the column to set limits for: its name or number")
    add_statement(parser)
    where = "where to give the limits; with several --x, repeat it for each point"
    add("--at", metavar="X1,X2", type=utf8, action="append", help=where)
    add("--log", action="store_true", help="fit the logarithms, so that the limits are positive")
    add_name("--by", action="append", help="one band for each group; repeat to cross")
    add_name("--batch", help="the column of lots, subjects or days, if rows are not independent")
    add("--df", metavar="D", type=count("df"), help="2 for straight limits (default: a curve)")
    add("--seed", metavar="S", type=count("seed", 0), default=0, help="of the random split (0)")
    reading.add_arguments(parser)


def _shown(value: float | str, predictor: Predictor, digits: int) -> str:
    if isinstance(value, str):
        return value
    return as_clock(f"{value:.{digits}g}", predictor.duration_format)


def _snapped(limit: float, y: Sample) -> float:
    """The library moves a limit out by a hair. If it was one of the values, we show that value."""
    nearest = float(y.values[np.abs(y.values - limit).argmin()])
    hair = 1e-9 * abs(nearest) or 1e-6 * min(np.abs(y.values[y.values != 0]), default=1)
    return nearest if abs(nearest - limit) < hair else limit


def _text(band: ToleranceBand, table: list[Any], predictors: list[Predictor], y: Sample) -> str:
    names = ", ".join(each.name for each in predictors)
    lines = [band.statement(f"({names})" if predictors[1:] else names, y.name)]
    for point, lower, upper in table:
        values = zip(predictors, point, strict=True)
        place = ", ".join(f"{x.name} = {_shown(value, x, 15)}" for x, value in values)
        limits = span(_snapped(lower, y), _snapped(upper, y), band.side, y.duration_format)
        lines.append(f"  at {place}: {limits}")
    lines.append("Share of the held-out pairs inside, as a rough check of evenness:")
    for part in band.held_out:
        x = predictors[part["predictor"] - 1]
        first, last = (_shown(part[end], x, 10) for end in ("from", "to"))
        stretch = f"= {first}" if first == last else f"from {first} to {last}"
        inside, below, above = (percent_near(part[key], 0) for key in ("content", "below", "above"))
        lines.append(
            f"  {x.name} {stretch}: {inside} of {part['n']} ({below} below, {above} above)"
        )
    return "\n".join(lines)


def _order(band: ToleranceBand, x: "pd.DataFrame", y: Sample, n_bands: int) -> IndependenceCheck:
    """Test the order of the residuals, unless the file's order would pattern them in any case."""
    # A file that is sorted by the response puts a drift into the residuals, whatever the sampling.
    if not (by_response := check_order(y)).tested:
        return by_response
    order, name = check_order(y._replace(values=band.residuals), n_bands), _slow_predictor(x)
    if name is None or not strength(order):
        return order
    # Neighbouring rows have like x, so they share the curve's error there, even if independent.
    if any(text.startswith(BAD_FIT) for text in band.notes):
        return untested(f"neighbouring rows are alike in {name}, and the curve fits badly")
    warn(
        f"Neighbouring rows are alike in {name}, and in their residuals too. The curve may be "
        "missing part of the pattern, which costs only width: look at it with --plot. But if one "
        "reading can sway the next, the rows are not independent, and the stated confidence is "
        "too high: give --batch NAME.",
        ModelFitWarning,
    )
    return replace(order, drift_flagged=False, serial_flagged=False)


def _slow_predictor(x: "pd.DataFrame") -> str | None:
    """The first whose rank moves by under a tenth from row to row. By chance it is a third."""
    for name, column in x.items():
        if np.abs(np.diff(ranks(column.factorize(sort=True)[0]))).mean() < 0.1:
            return str(name)
    return None


def _plot(bands: dict[str, ToleranceBand], x: Predictor, y: Sample, file: Any) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 0.5 + 3.5 * len(bands)), layout="constrained")
    across, up = (each.name + " (seconds)" * bool(each.duration_format) for each in (x, y))
    axes = figure.subplots(len(bands), squeeze=False)[:, 0]
    for ax, (title, band) in zip(axes, bands.items(), strict=True):
        band.plot(ax, x=across, y=up)
        if title:
            heading = f"{title}\n{ax.get_title('left')}"
            ax.set_title(heading, loc="left", fontsize=10, parse_math=False)
    figure.savefig(file, dpi=200)
    note(f"wrote {file}")


def run(args: argparse.Namespace) -> int:
    query = reading.query(args)._replace(
        predictors=args.x, columns=[args.column], by=args.by or (), batch=args.batch
    )
    predictors, responses = pairs.split_roles(read_samples(args.file, query, note), query.missing)
    asked = pairs.parse_points(args.at or [], predictors)
    samples.require_few_panels(args, responses, "bands")
    options = {key: getattr(args, key) for key in ("content", "confidence", "side", "df", "log")}

    def analyse(y: Sample, lead: str) -> samples.Outcome[ToleranceBand]:
        x = pairs.frame(predictors, y.rows)
        batch = None if args.batch is None else batches.numbers(y)[1]
        band = tolerance_band(x, y.values, rng=args.seed, batches=batch, **options)
        points = asked or pairs.usual_points(x)
        table = list(zip(points, *np.array(band.limits(points)).tolist(), strict=True))
        pairs.warn_if_lonely(x, points)
        is_negative = any(-np.inf < lower < 0 for _, lower, _ in table)
        if is_negative and y.values.min() > 0 and NEGATIVE not in band.notes:
            note(lead + NEGATIVE)
        at = [
            {"x": point if point[1:] else point[0], "lower": for_json(a), "upper": for_json(b)}
            for point, a, b in table
        ]
        fields = band.to_dict() | {"predictors": list(x.columns), "seed": args.seed, "at": at}
        residuals, text = y._replace(values=band.residuals), _text(band, table, predictors, y)
        if band.n_batches is None:
            return samples.Outcome(
                band, fields, text, residuals, _order(band, x, y, len(responses))
            )
        return samples.Outcome(band, fields, text, batches.one_row_each(residuals))

    remedy = " If the rows come in batches, give --batch NAME."
    wording = Wording("residuals about the band", has_batches=True, remedy=remedy)
    if args.batch is not None:
        wording = Wording("batches")
    bands, status = samples.answer_each(args, responses, analyse, "band", wording)
    if args.plot and bands:
        _plot(bands, predictors[0], responses[0], args.plot)
    return status
