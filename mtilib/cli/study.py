"""Run the validation study, or resume it."""

import argparse
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from mtilib.cli.common import UsageError, count, note
from mtilib.tolerance import METHODS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", required=True, metavar="DIR", type=Path, help="a new folder, or one to resume")
    add("--replications", type=count("replications"), help="per law and cell (default: 1000)")
    add("--seed", type=count("seed", 0), help="a whole number (default: 2026)")
    add("--methods", metavar="A,B", help=f"some of: {', '.join(METHODS)}")
    add("--workers", type=count("workers"), help="default: one for each core")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")


def _connect(address: str | None) -> AbstractContextManager[Any]:
    if address is None:
        return nullcontext()
    try:
        from distributed import Client
    except ImportError:
        raise UsageError(
            '--scheduler needs Dask: run pip install ".[cluster]" in a clone'
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(
            f"no Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from None
    if not client.nthreads():
        note(f"waiting for workers; start one with `dask worker {address}`")
    return client


def run(args: argparse.Namespace) -> int:
    from concurrent.futures import CancelledError

    from mtilib.study import run_study

    given = {key: getattr(args, key) for key in ("replications", "seed", "workers")}
    if args.methods is not None:
        given["methods"] = list(dict.fromkeys(name.strip() for name in args.methods.split(",")))
        if unknown := [name for name in given["methods"] if name not in METHODS]:
            raise UsageError(f"unknown method {unknown[0]!r}; choose from {', '.join(METHODS)}")
    if args.scheduler and args.workers:
        raise UsageError("--workers is for this machine; with --scheduler the cluster decides")
    options = {key: value for key, value in given.items() if value is not None}
    with _connect(args.scheduler) as client:
        try:
            summary = run_study(out=args.out, client=client, **options).summary
        except CancelledError:
            raise ValueError(
                "the cluster dropped the work. Check it, then run the same command to resume."
            ) from None
    rates = summary.groupby("method", sort=False)["attainment"].agg(["min", "max"])
    for method, (low, high) in rates.iterrows():
        print(f"{method}: attainment from {low:.1%} to {high:.1%}")
    print(f"Widths and Monte Carlo errors are in {args.out / 'summary.csv'}")
    return 0
