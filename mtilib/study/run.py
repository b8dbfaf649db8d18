"""Running a study's missing blocks on threads, processes or a Dask cluster."""

import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import loky
from tqdm import tqdm

from mtilib import _validation as check
from mtilib._validation import Floats
from mtilib.study import blocks
from mtilib.study.design import (
    DEFAULT_METHODS,
    DEFAULT_SEED,
    PAPER_CELLS,
    AnyMethod,
    Design,
    Method,
)
from mtilib.study.results import Study
from mtilib.study.store import FolderStore, MemoryStore, Store
from mtilib.tolerance.methods.rule import Cell

Job = tuple[str, Callable[[], Floats]]


def _needs_threshold(method: AnyMethod) -> bool:
    return isinstance(method, Method) and method.name == "mti-ecm" and not method.options


def _calibration_jobs(design: Design) -> Iterator[Job]:
    if any(map(_needs_threshold, design.methods.values())):
        for j, (n, content) in enumerate(design.cells):
            cell = Cell(n, content, design.confidence)
            yield blocks.threshold_name(j), partial(blocks.calibrate, cell)


def _block_jobs(design: Design, store: Store) -> Iterator[Job]:
    for j, (n, content) in enumerate(design.cells):
        cell, methods = Cell(n, content, design.confidence), dict(design.methods)
        if (found := store.get(blocks.threshold_name(j))) is not None:
            calibrated = Method("mti-ecm", threshold=float(found[0]))
            methods |= {name: calibrated for name, m in methods.items() if _needs_threshold(m)}
        for i, (name, law) in enumerate(design.laws.items()):
            for b, rows in enumerate(blocks.block_sizes(n, design.replications)):
                work = partial(blocks.run_block, name, law, cell, methods, design.seed, b, rows)
                yield blocks.block_name(i, j, b), work


@contextmanager
def _executor(design: Design, workers: int, client: Any) -> Iterator[tuple[Executor, int]]:
    """Somewhere to run jobs, and how many to keep in flight."""
    if client is not None:
        yield client.get_executor(pure=False), max(64, 4 * sum(client.nthreads().values()))
        return
    # The built-in methods release Python's lock; a user's function needs processes to scale.
    threads = workers == 1 or all(isinstance(m, Method) for m in design.methods.values())
    with (ThreadPoolExecutor if threads else loky.ProcessPoolExecutor)(workers) as executor:
        yield executor, 2 * workers


@contextmanager
def _held_interrupt() -> Iterator[Callable[[], None]]:
    """Hold Ctrl-C until the given function is called: Python drops one that lands in a __del__."""
    pressed: list[int] = []

    def release() -> None:
        if pressed:
            raise KeyboardInterrupt

    hold = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if hold:
        signal.signal(signal.SIGINT, lambda number, _: pressed.append(number))
    try:
        yield release
    finally:
        if hold:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    release()


def _run_missing(
    jobs: Iterable[Job], executor: Executor, in_flight: int, store: Store, bar: tqdm
) -> None:
    running: dict[Future[Floats], str] = {}

    def store_finished() -> None:
        for future in wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done:
            store.put(running.pop(future), future.result())
            bar.update()
        stop_if_interrupted()

    try:
        with _held_interrupt() as stop_if_interrupted:
            for name, work in jobs:
                stop_if_interrupted()
                if store.get(name) is None:
                    running[executor.submit(work)] = name
                else:
                    bar.update()
                while len(running) >= in_flight:
                    store_finished()
            while running:
                store_finished()
    finally:
        for future in running:
            future.cancel()


def run_study(
    *,
    laws: Mapping[str, Any] | Iterable[str] | None = None,
    cells: Iterable[tuple[int, float]] = PAPER_CELLS,
    methods: Mapping[str, Any] | Iterable[Any] = DEFAULT_METHODS,
    replications: int = 1000,
    confidence: float = 0.95,
    seed: int = DEFAULT_SEED,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    client: Any = None,
    progress: bool = True,
) -> Study:
    """Apply every method to the same samples, and measure each interval under the true law.

    The defaults are the paper's design. A result depends only on the seed, the law's name, the cell
    and the method: never on the workers, or on what else is in the study.

    Parameters
    ----------
    laws : dict or list of str, optional
        Frozen continuous ``scipy.stats`` laws by name, or names from
        :func:`~mtilib.population.study_laws`.
    cells : list of (n, content)
        Where a method has too few values, every replication counts as a miss.
    methods : list or dict
        Each is a method's name, a :class:`Method`, or a function from a sample to
        ``(lower, upper)``, to an object with those attributes, or to None. A function that has
        parameters named ``content``, ``confidence`` or ``rng`` is given them.
    replications, confidence, seed
        The number of samples for each law and cell, the tolerance confidence, and a whole number.
    out : path, optional
        A folder for the results. The same call resumes an interrupted run there.
    workers : int, optional
        By default, one for each core.
    client : ``distributed.Client``, optional
        Run on this Dask cluster instead.
    progress : bool
        Show a progress bar on standard error.

    Examples
    --------
    On exponential samples TCSP is shorter than Wilks's interval, which trims both ends alike.

    >>> study = run_study(laws=["exponential"], cells=[(500, 0.9)], methods=["tcsp", "wilks"],
    ...                   replications=200, progress=False)
    >>> tcsp, wilks = study.summary["width_median"]
    >>> tcsp < wilks
    True
    """
    design = Design.of(laws, cells, methods, replications, confidence, seed)
    workers = loky.cpu_count() if workers is None else check.whole("workers", workers)
    described = design.describe()
    store = MemoryStore(described) if out is None else FolderStore.prepare(Path(out), described)
    calibrations = list(_calibration_jobs(design))
    per_law = sum(len(blocks.block_sizes(n, design.replications)) for n, _ in design.cells)
    total = len(calibrations) + len(design.laws) * per_law
    with (
        _executor(design, workers, client) as (executor, in_flight),
        tqdm(total=total, desc="study", unit="block", disable=not progress) as bar,
    ):
        _run_missing(calibrations, executor, in_flight, store, bar)
        _run_missing(_block_jobs(design, store), executor, in_flight, store, bar)
    study = Study(store)
    if isinstance(store, FolderStore):
        store.finish(study.summary.to_csv(index=False, lineterminator="\n"))
    return study
