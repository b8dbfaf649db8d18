"""The share of the population within limits that were fixed beforehand, as a specification is."""

import argparse
from dataclasses import replace

from mtilib.cli import reading, samples
from mtilib.cli.common import UsageError, note, number, share
from mtilib.cli.doubts import Wording
from mtilib.cli.table.samples import Sample, read_samples
from mtilib.tolerance import ContentBound, content_within


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--lower", metavar="L", type=number("lower"), help="the lowest value that is acceptable")
    add("--upper", metavar="U", type=number("upper"), help="the highest value that is acceptable")
    add("--confidence", type=share("confidence"), default=0.95, help="(0.95)")
    add("--json", action="store_true", help="print JSON")
    samples.add_arguments(parser)
    reading.add_arguments(parser)


def _only_limit(lower: float | None, upper: float | None) -> str | None:
    """Which limit was given, if only one was."""
    if lower is None and upper is None:
        raise UsageError("give the specification with --lower, --upper or both")
    if lower is None:
        return "upper"
    if upper is None:
        return "lower"
    if lower > upper:
        raise UsageError(f"--lower {lower:.15g} exceeds --upper {upper:.15g}; swap them")
    return None


def run(args: argparse.Namespace) -> int:
    # With one limit, the reader may replace a non-detect in a way that can only lower the share.
    query = samples.query(args)._replace(bound=_only_limit(args.lower, args.upper), for_share=True)

    def analyse(sample: Sample, lead: str) -> samples.Outcome[ContentBound]:
        bound = content_within(
            sample.values, args.lower, args.upper, args.confidence, counts=sample.counts
        )
        bound = replace(bound, duration_format=sample.duration_format)
        return samples.Outcome(bound, bound.to_dict(), bound.statement(sample.name), sample)

    found = read_samples(args.file, query, note)
    return samples.answer_each(args, found, analyse, "share", Wording(), samples.by_column(args))[1]
