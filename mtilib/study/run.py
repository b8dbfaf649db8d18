"""Running a study: turning its design into jobs, and their results into a ``Study``.

A new study and a resumed one take the same path. Each has a store, and computes whatever the store
lacks. That happens in two rounds, because ``mti-ecm`` must be calibrated by simulation in each cell
before any block of that cell can use it.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import loky
import numpy as np
from tqdm import tqdm

from mtilib import _validation as check
from mtilib._validation import Floats
from mtilib.study.blocks import each_block, run_block, threshold_name
from mtilib.study.description import describe
from mtilib.study.design import DEFAULT_METHODS, PAPER_CELLS, Design, Method, checked_design
from mtilib.study.folder import FolderLock, open_store, prepare_folder
from mtilib.study.jobs import Job, Pool, make_pool
from mtilib.study.replay import require_same_answers
from mtilib.study.results import Study, summary_csv
from mtilib.study.store import MemoryStore, Store, current_versions
from mtilib.tolerance import InfeasibleError
from mtilib.tolerance.methods.mti_ecm import calibrated_threshold
from mtilib.tolerance.methods.rule import Cell


def run_study(
    *,
    laws: Mapping[str, Any] | Iterable[str] | None = None,
    cells: Iterable[tuple[int, float]] = PAPER_CELLS,
    methods: Mapping[str, Any] | Iterable[Any] = DEFAULT_METHODS,
    replications: int = 1000,
    confidence: float = 0.95,
    seed: int = 2026,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    client: Any = None,
    progress: bool = True,
) -> Study:
    """Apply every method to the same samples, and measure each interval under the true law.

    The defaults are the paper's design. The result for a law, a cell and a method never depends on
    the workers, or on what else is in the study. A law under another name gets other samples, and
    a method under another name gets other random numbers, if it draws any.

    Parameters
    ----------
    laws : dict or list of str, optional
        Continuous ``scipy.stats`` laws by name, or names from
        :func:`~mtilib.population.study_laws`. By default, all of those.
    cells : list of (n, content)
        The sample sizes, each with the share of the population to be held. Where a method has too
        few values, every replication counts as a miss.
    methods : list or dict
        Each is a method's name, a :class:`Method`, or a function from a sample to
        ``(lower, upper)``, to an object with those attributes, or to None. A function that has
        parameters named ``content``, ``confidence`` or ``rng`` is given them. The keys of a dict
        name the methods in the results.
    replications : int
        The number of samples for each law and cell.
    confidence : float
        The confidence that every method is asked for.
    seed : int
        A whole number, from which all the samples follow.
    out : path, optional
        A new or empty folder for the results. The same call resumes an interrupted run there. It
        first runs your own functions again on every finished sample, to see that they still give
        the stored answers. A folder warns when the package versions differ from those that made it.
    workers : int, optional
        How many threads or processes share the work. By default, one for each core.
    client : ``distributed.Client``, optional
        Run on this Dask cluster instead.
    progress : bool
        Show a progress bar on standard error.

    Returns
    -------
    Study
        Its ``summary`` has a row for each law, cell and method.

    Raises
    ------
    ValueError
        If ``out`` holds another study, holds other files and no study, or is in use by another
        run. The folder is then left untouched.

    Warns
    -----
    ReproducibilityWarning
        If the folder or a worker has other package versions, if a function's answers are random so
        that they cannot be checked, or if the folder cannot be locked.

    References
    ----------
    De Leon, A., Prado, R. and Sansó, B. (2026). Mean-Tilted Intervals: Short Tolerance Intervals.
    Manuscript, University of California, Santa Cruz. Section 7.

    Morris, T. P., White, I. R. and Crowther, M. J. (2019). Using simulation studies to evaluate
    statistical methods. Statistics in Medicine 38, 2074-2102.

    Examples
    --------
    On exponential samples TCSP is shorter than Wilks's interval, which trims both ends alike.

    >>> study = run_study(laws=["exponential"], cells=[(500, 0.9)], methods=["tcsp", "wilks"],
    ...                   replications=200, progress=False)
    >>> tcsp, wilks = study.summary["width_median"]
    >>> tcsp < wilks
    True
    """
    design = checked_design(laws, cells, methods, replications, confidence, seed)
    workers = loky.cpu_count() if workers is None else check.whole("workers", workers, most=4096)
    description = describe(design)
    pool = make_pool(design, workers, client)
    with pool.executor:
        if out is None:
            memory = MemoryStore(description, current_versions(), blocks={})
            return _complete(design, memory, pool, progress)
        folder = Path(out)
        prepare_folder(folder)
        with FolderLock(folder):
            store = open_store(folder, description)
            require_same_answers(design, store, pool, progress)
            study = _complete(design, store, pool, progress)
            store.finish(summary_csv(study.summary))
            return study


def _complete(design: Design, store: Store, pool: Pool, progress: bool) -> Study:
    """Compute what the store lacks: the thresholds first, since the blocks use them."""
    # Each cell is calibrated once, here. Otherwise every worker would repeat that slow simulation.
    cells = design.cells if _labels_to_calibrate(design) else ()
    calibrations = [(threshold_name(j), partial(_calibrate, cell)) for j, cell in enumerate(cells)]
    total = len(calibrations) + sum(1 for _ in each_block(design))
    with tqdm(total=total, desc="study", unit="block", disable=not progress) as bar:

        def missing(jobs: Iterable[Job]) -> Iterator[Job]:
            for name, work in jobs:
                if store.get(name) is None:
                    yield name, work
                else:
                    bar.update()

        def keep(name: str, result: Floats) -> None:
            store.put(name, result)
            bar.update()

        pool.run(missing(calibrations), keep)
        pool.run(missing(_block_jobs(design, store)), keep)
    return Study(store)


def _labels_to_calibrate(design: Design) -> list[str]:
    """The methods that are ``mti-ecm`` under our own rule, with no threshold given."""
    ecm = {k: m for k, m in design.methods.items() if isinstance(m, Method) and m.name == "mti-ecm"}
    return [label for label in ecm if ecm[label].options in ({}, {"rule": "calibrated"})]


def _calibrate(cell: Cell) -> Floats:
    """The threshold, as an array for the store. It is NaN if the cell allows no interval."""
    try:
        return np.array([calibrated_threshold(cell)])
    except InfeasibleError:
        return np.array([np.nan])


def _block_jobs(design: Design, store: Store) -> Iterator[Job]:
    """A job for each block, in which ``mti-ecm`` is given its cell's stored threshold.

    A NaN threshold is never used: ``mti-ecm`` refuses so small a sample before it looks at that.
    """
    methods_in = {cell: dict(design.methods) for cell in design.cells}
    for j, cell in enumerate(design.cells):
        if (threshold := store.get(threshold_name(j))) is not None:
            for label in _labels_to_calibrate(design):
                methods_in[cell][label] = Method("mti-ecm", threshold=float(threshold[0]))
    for name, block in each_block(design):
        yield name, partial(run_block, block, methods_in[block.cell])
