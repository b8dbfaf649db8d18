"""Run the validation study, or resume it."""

# The docstring above is the command's help. Every command loads this module to build its parser, so
# the study, which needs pandas and scipy.stats, is imported only inside the functions that use it.

import argparse
import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from mtilib._formatting import percent_near
from mtilib.cli.common import UsageError, count, note
from mtilib.tolerance import METHODS
from mtilib.tolerance.methods.mti_ecm import RULES

# The command cannot give centred its centre, and a study has no place for a one-sided method.
_OFFERED = [name for name in METHODS if name not in ("centred", "hanson-koopmans")]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", required=True, metavar="DIR", type=Path, help="a new folder, or one to resume")
    add("--replications", type=count("replications"), help="per law and cell (default: 1000)")
    add("--seed", type=count("seed", 0), help="a whole number (default: 2026)")
    add("--methods", metavar="A,B", help=f"some of: {', '.join(_OFFERED)}")
    add("--rule", choices=RULES, help="mti-ecm: our own rule (the default), or the paper's")
    add("--workers", type=count("workers"), help="default: one for each core")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")


@contextmanager
def _cluster(address: str) -> Iterator[Any]:
    """A client of the scheduler at this address. Dask's failures become messages of one line."""
    try:
        from distributed import Client, KilledWorker
        from distributed.client import ClosedClientError
        from distributed.comm import CommClosedError
    except ImportError:
        raise UsageError('--scheduler needs Dask: pip install ".[cluster]" in a clone') from None
    # When the connection ends, these log tracebacks that say no more than our own message.
    for name in ("distributed", "distributed.client", "tornado.application", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(
            f"no Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from None
    with client:
        if not client.nthreads():
            note(f"waiting for workers; start one with `dask worker {address}`")
        # Which of these Dask raises depends on what it was doing when it lost the cluster. A
        # RuntimeError may have another cause, so the message quotes the error.
        dropped = (CancelledError, ClosedClientError, CommClosedError, KilledWorker, RuntimeError)
        try:
            yield client
        except dropped as error:
            raise ValueError(
                f"the work on the cluster stopped ({error!r}). Check that the cluster runs and "
                "that its workers have mtilib, then run the same command to resume."
            ) from None


def _methods(listed: str | None, rule: str | None) -> list[Any]:
    """The methods that ``--methods`` and ``--rule`` ask for."""
    from scipy import stats

    from mtilib.study import DEFAULT_METHODS, Method

    given = DEFAULT_METHODS if listed is None else listed.split(",")
    names = list(dict.fromkeys(name.strip() for name in given))  # each once, in order
    if unknown := [name for name in names if name not in _OFFERED]:
        raise UsageError(f"unknown method {unknown[0]!r}; choose from {', '.join(_OFFERED)}")
    if rule is not None and "mti-ecm" not in names:
        raise UsageError("--rule is an option of mti-ecm; add that to --methods")
    if rule != "authors":
        return names
    # The study's laws are standardised, so we can use the authors' base measure for the Dirichlet
    # process, which is fixed at N(0, 4^2). See the option `base` in tolerance/methods/mti_ecm.py.
    theirs = Method("mti-ecm", rule=rule, base=stats.norm(0, 4))
    return [theirs if name == "mti-ecm" else name for name in names]


def run(args: argparse.Namespace) -> int:
    from mtilib.study import run_study

    methods = _methods(args.methods, args.rule)
    if args.scheduler and args.workers:
        raise UsageError("--workers is for this machine; with --scheduler the cluster decides")
    # A flag that was not given is not passed on, so that the library's default applies.
    flags = {"replications": args.replications, "seed": args.seed, "workers": args.workers}
    options = {key: value for key, value in flags.items() if value is not None}
    with _cluster(args.scheduler) if args.scheduler else nullcontext() as client:
        summary = run_study(methods=methods, out=args.out, client=client, **options).summary
    rates = summary.groupby("method", sort=False)["attainment"].agg(["min", "max"])
    for method, (low, high) in rates.iterrows():
        print(f"{method}: attainment from {percent_near(low)} to {percent_near(high)}")
    if "lognormal" in methods:
        note("lognormal gives no interval for a negative value, and every law here has the mean 0")
    print(f"Widths and Monte Carlo errors are in {args.out / 'summary.csv'}")
    return 0
