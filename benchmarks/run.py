"""What ``make bench`` prints. First the waits, then ratios to baselines timed in the same run."""

import compileall
import csv
import os
import platform
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import mtilib
from mtilib.fitting import sample_posterior
from mtilib.fitting._kernels import ecm
from mtilib.population import study_laws, tilt_path
from mtilib.study import DEFAULT_METHODS, PAPER_CELLS, blocks, run_study
from mtilib.tolerance import monte_carlo_count, sharp_family
from mtilib.tolerance.calibration.scan import scan_count
from mtilib.tolerance.methods.rule import Cell
from mtilib.tolerance.methods.sharp import _family

CHEAP = [method for method in DEFAULT_METHODS if method != "mti-ecm"]
rng = np.random.default_rng(2026)
WAITS: list[str] = []
RATIOS: list[str] = []


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The best of several runs, each with the calibration caches emptied."""
    times = []
    for _ in range(repeats):
        scan_count.cache_clear()
        _family.cache_clear()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    seconds(work, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def wait(what: str, elapsed: float) -> None:
    if elapsed < 0.001:
        shown = "under a millisecond"
    else:
        shown = f"{elapsed:.0f} s" if elapsed >= 10 else f"{elapsed:.2g} s"
    WAITS.append(f"| {what} | {shown} |")


def row(what: str, result: str) -> None:
    RATIOS.append(f"| {what} | {result} |")


def ratio(what: str, ours: float, baseline: float) -> None:
    row(what, f"{ours / baseline:,.2f}")


def calibration() -> None:
    exact = seconds(lambda: mtilib.retained_count(1000, 0.9, 0.95), 50)
    simulated = seconds(lambda: monte_carlo_count(1000, 0.9, 0.95, rng=rng))
    wait("Find TCSP's exact count, for 1,000 values", exact)
    ratio("Monte Carlo count / exact count, n = 1000", simulated, exact)
    million = seconds(lambda: mtilib.retained_count(10**6, 0.9, 0.95))
    ratio("Exact count, n = 1e6 / n = 1000", million, exact)

    def billion() -> int:
        return mtilib.retained_count(10**9, 0.9, 0.95)

    ratio("Exact count, n = 1e9 / n = 1000", seconds(billion, 2), exact)
    row("Its peak memory", f"{peak_bytes(billion) / 1e6:.0f} MB")
    slowest = seconds(lambda: sharp_family(1200, 0.9, 0.95, skew="right"), 2)
    ratio("Slowest `sharp` calibration / Monte Carlo count", slowest, simulated)


def intervals() -> None:
    y = rng.lognormal(size=10**7)
    ours, sort = seconds(lambda: mtilib.tolerance_interval(y)), seconds(lambda: np.sort(y))
    wait("Compute TCSP for ten million values, in Python", ours)
    ratio("TCSP / `np.sort`, n = 1e7", ours, sort)
    ratio("TCSP / copying the array", ours, seconds(y.copy))
    peeled = seconds(lambda: mtilib.tolerance_interval(y, method="peel"))
    ratio("`peel` / TCSP, n = 1e7", peeled, ours)
    copies = peak_bytes(lambda: mtilib.tolerance_interval(y)) / y.nbytes
    row("TCSP's peak memory / the array's", f"{copies:.2f}")
    part = y[: 10**6]
    fit, sort = seconds(lambda: mtilib.fit_mti(part), 9), seconds(lambda: np.sort(part), 9)
    ratio("Exact MTI fit / `np.sort`, n = 1e6", fit, sort)
    wait("Trace a law's windows at 200 tilts", seconds(lambda: tilt_path(stats.t(3))))


def batches() -> None:
    def cost(n: int, side: str) -> tuple[float, int]:
        batch = np.sort(rng.integers(n // 20, size=n))  # of unequal sizes
        y = np.exp(rng.normal(size=n // 20)[batch] + rng.normal(size=n))
        work = partial(mtilib.batch_interval, y, batch, side=side)
        return seconds(work) / seconds(y.argsort), peak_bytes(work)

    for side in ("upper", "two-sided"):
        against_sort, peak = cost(10**6, side)
        what = f"`batch_interval` / `np.argsort`, 1e6 values in 50,000 batches, {side}"
        row(what, f"{against_sort:.2f}")
    row(
        "Its peak memory, 1e6 / 1e5 values",
        f"{peak / cost(10**5, side)[1]:.1f} ({peak / 1e6:.0f} MB)",
    )


def bands() -> None:
    def cost(n: int) -> tuple[float, int]:
        x = rng.random(n)
        y = 3 * np.sin(5 * x) + (0.3 + 1.7 * x**2) * rng.lognormal(0, 0.75, n)
        work = partial(mtilib.tolerance_band, x, y, 0.9)
        return seconds(work, 3), peak_bytes(work)

    small, medium, large = map(cost, (1000, 10**5, 10**6))
    wait("Fit a band to 1,000 pairs", small[0])
    wait("Fit a band to a million pairs", large[0])
    ratio("Default band, n = 1e6 / n = 1e5", large[0], medium[0])
    row("The same, in peak memory", f"{large[1] / medium[1]:.1f} ({large[1] / 1e6:.0f} MB)")


def iterations() -> None:
    z, trace = np.sort(rng.normal(size=1000)), np.empty((21, 3))

    def twenty_steps() -> int:
        return ecm(z, (0.8, 0.0, 1.0, 0.0, 1e-4), 1e-8, -3.0, 3.5, trace)

    each = seconds(twenty_steps, 200) / (twenty_steps() * z.size)
    row("ECM iteration, per observation", f"{1e9 * each:.2f} ns")
    sweeps = seconds(lambda: sample_posterior(z, draws=5000, warmup=0, chains=2, rng=1))
    drawing = seconds(
        lambda: [(rng.standard_normal(10**5), rng.random(10**5))[0][0] for _ in range(100)]
    )
    ratio("10,000 Gibbs sweeps / their random numbers, n = 1000", sweeps, drawing)


def process(*args: str) -> tuple[float, float]:
    """The seconds and peak megabytes of one Python process."""
    # Started from this large process, a child would report our peak memory as its own.
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    printed = subprocess.check_output([sys.executable, "-c", launcher, sys.executable, *args])
    elapsed, peak = map(float, printed.split())
    return elapsed, peak / (1e6 if sys.platform == "darwin" else 1e3)


def reading(folder: Path) -> None:
    y = rng.lognormal(size=10**6)
    frame = pd.DataFrame({"lot": [f"L{i % 7}" for i in range(y.size)], "x": (y * y).round(2)})
    frame = frame.assign(y=y.round(4)).rename_axis("id").reset_index()
    compileall.compile_dir(Path(mtilib.__file__).parent, quiet=1)  # as pandas is, once installed

    def command_seconds(file: Path) -> float:
        command = "-m", "mtilib", "interval", str(file), "--column", "y"
        return min(process(*command)[0] for _ in range(5))

    def against(what: str, file: Path, baseline: str) -> float:
        ours = command_seconds(file)
        ratio(what, ours, min(process("-c", baseline)[0] for _ in range(5)))
        return ours

    def tenfold(file: Path) -> None:
        header, body = file.read_text().split("\n", 1)
        (long := folder / "long.csv").write_text(f"{header}\n{body * 10}")
        runs = (process("-m", "mtilib", "interval", str(f), "--column", "y") for f in (file, long))
        (seconds_1, peak_1), (seconds_10, peak_10) = runs
        ratio("The command on those four columns, 1e7 rows / 1e6 rows", seconds_10, seconds_1)
        row("The same, in peak memory", f"{peak_10 / peak_1:.1f} ({peak_10:.0f} MB)")

    file = folder / "table.csv"
    frame[:1000].to_csv(file, index=False)
    wait("Run `mtilib interval` on a CSV file of 1,000 rows", command_seconds(file))
    for name, table, form in (
        ("one column", pd.DataFrame({"y": y}), {}),
        ("four columns", frame, {}),
        ("with quotes", frame, {"quoting": csv.QUOTE_NONNUMERIC}),
        ("with spaces", frame, {"sep": " "}),
    ):
        table.to_csv(file, index=False, **form)
        baseline = f"import pandas; pandas.read_csv({str(file)!r}, sep={form.get('sep', ',')!r})"
        ours = against(f"`mtilib interval` / `pandas.read_csv`, 1e6 rows, {name}", file, baseline)
        if name == "four columns":
            wait("The same on a million rows", ours)
            tenfold(file)
    file = folder / "long.xlsx"
    frame[:200_000].to_excel(file, index=False)
    book = f"python_calamine.load_workbook({str(file)!r})"
    baseline = f"import python_calamine; {book}.get_sheet_by_index(0).to_python()"
    what = "`mtilib interval` / `python-calamine` alone, 200,000 rows of `.xlsx`"
    wait("The same on a workbook of 200,000 rows", against(what, file, baseline))


def study(folder: Path) -> None:
    def draw_and_sort() -> None:
        for name, law in study_laws().items():
            for n, content in PAPER_CELLS:
                for block, rows in enumerate(blocks.block_sizes(n, 1000)):
                    blocks.draw(name, law, Cell(n, content, 0.95), 2026, block, rows).sort()

    cheap = seconds(lambda: run_study(methods=CHEAP, workers=1, progress=False), 2)
    ratio(
        "Study without `mti-ecm` / drawing and sorting, one core", cheap, seconds(draw_and_sort, 2)
    )
    whole, tenfold = (
        process("-m", "mtilib", "study", "--out", str(folder / size), "--replications", size)
        for size in ("1000", "10000")
    )
    wait("Run the paper's whole study, with `mtilib study`", whole[0])
    row("The whole study's peak memory", f"{whole[1]:.0f} MB")
    ratio("Ten times the replications: time", tenfold[0], whole[0])
    row("Ten times the replications: peak memory", f"{tenfold[1] / whole[1]:.2f}")


def main() -> None:
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}, NumPy {np.__version__}"
    )
    print("Measuring takes a few minutes.", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        reading(Path(folder))
        calibration()
        intervals()
        batches()
        bands()
        iterations()
        study(Path(folder))
    print("\n| To do this | You wait |\n|---|---|", *WAITS, sep="\n")
    print("\n| Measurement | Result |\n|---|---|", *RATIOS, sep="\n")


if __name__ == "__main__":
    main()
