"""Given two of n, content and confidence, find the third."""

import argparse
from typing import Any

from mtilib._formatting import percent, percent_down
from mtilib.cli.common import UsageError, count, print_json, share
from mtilib.tolerance import max_confidence, max_content, min_sample_size
from mtilib.tolerance.calibration.planning import SIDES, ways_out

_KINDS = {
    "two-sided": "A two-sided interval between sample values",
    "lower": "A lower bound",
    "upper": "An upper bound",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--content", type=share("content"), help="the share of the population, such as 0.95")
    add("--confidence", type=share("confidence"), help="such as 0.95")
    add("--n", type=count("n"), help="the number of observations")
    add("--side", choices=SIDES, default="two-sided")
    add("--order", type=count("order"), default=1, help="use the ORDER-th value from each end")
    add("--json", action="store_true", help="print JSON")


def _solve(args: argparse.Namespace, side: str) -> tuple[dict[str, Any], str]:
    """All three numbers, and the end of a sentence that states them."""
    n, content, confidence = args.n, args.content, args.confidence
    if n is None:
        n = min_sample_size(content, confidence, side, args.order)
        words = (
            f"needs at least {n} independent observations, for {percent(content)} of the "
            f"population at {percent(confidence)} confidence"
        )
    else:
        # The number that we compute is rounded down, so that the sentence stays true.
        if content is None:
            content = max_content(n, confidence, side, args.order)
            held, level = percent_down(content), percent(confidence)
        else:
            confidence = max_confidence(n, content, side, args.order)
            held, level = percent(content), percent_down(confidence)
        words = (
            f"holds at least {held} of the population with {level} confidence, from {n} "
            "independent observations"
        )
    return {"n": n, "content": content, "confidence": confidence}, words


def run(args: argparse.Namespace) -> int:
    if [args.n, args.content, args.confidence].count(None) != 1:
        raise UsageError("give exactly two of --n, --content and --confidence")
    numbers, words = _solve(args, args.side)
    if args.json:
        print_json(numbers | {"side": args.side, "order": args.order})
        return 0
    order = f" (of order {args.order})" if args.order > 1 else ""
    print(f"{_KINDS[args.side]}{order} {words}.")
    if args.side == "two-sided" and args.order == 1:  # the method centred takes no order
        # That interval is an upper bound for the distance from the centre.
        _, words = _solve(args, "upper")
        print(f"An interval about a centre that was fixed beforehand (--centre) {words}.")
    print(ways_out(args.side))
    return 0
