"""Before a folder is resumed: do the laws and functions still give the answers that it holds?

A function's answers may depend on a helper, a cache, a file or another package, so no look at the
function itself can tell whether it has changed. But a block's samples can always be drawn again.
So we *replay* the function on every stored block, and compare. If all the answers agree, the
folder holds just what the present function would have put there, whatever was edited.

If some differ, then the function has changed, or else its answers are random. We tell the two
apart by repeating that block, to see whether the function agrees even with itself.

A law needs no replay. Each stored interval has its true content beside it, which another law would
not reproduce.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from mtilib._validation import Floats
from mtilib._warnings import ReproducibilityWarning, warn
from mtilib.study.blocks import LOWER, TRUE_CONTENT, UPPER, each_block, run_block, true_content
from mtilib.study.description import is_fully_described
from mtilib.study.design import Design
from mtilib.study.folder import another_design
from mtilib.study.jobs import Pool
from mtilib.study.store import FolderStore

# The last digits depend on the processor. So an end may be out by a share of the interval's width
# plus a share of its own size. A true content may be out by 1e-7. That is far more than rounding
# usually moves it, and a change of law that moves it less could hardly alter an attainment.
_OF_WIDTH, _OF_END, _OF_CONTENT = 1e-10, 1e-13, 1e-7
# A function that tosses a coin on just one sample hides it in so many repeats once in 1,024 times.
_REPEATS = 10


def require_same_answers(design: Design, store: FolderStore, pool: Pool, progress: bool) -> None:
    """Refuse the folder if a law or a function has changed, and warn of a random function."""
    for name, block in each_block(design):
        if (stored := store.get(name)) is not None:
            error = np.abs(true_content(block.law, stored) - stored[:, TRUE_CONTENT])
            if np.any(error > _OF_CONTENT):  # false for NaN, which is no interval
                raise another_design(store.folder, f"laws: {block.law_name!r} has changed")
    for label, method in design.methods.items():
        if not is_fully_described(method):
            _replay(label, design, store, pool, progress)


def _replay(label: str, design: Design, store: FolderStore, pool: Pool, progress: bool) -> None:
    """Replay one method, until its blocks run out or one of them differs."""
    position = list(design.methods).index(label)
    jobs = {
        name: partial(run_block, block, {label: design.methods[label]})
        for name, block in each_block(design)
        if store.get(name) is not None
    }
    if not jobs:
        return
    mismatches: list[tuple[str, int]] = []  # a block's name, and how many of its answers differ
    with tqdm(total=len(jobs), desc=f"checking {label}", unit="block", disable=not progress) as bar:

        def compare(name: str, replayed: Floats) -> None:
            stored = store.get(name)
            if stored is not None and (count := _differs(replayed[0], stored[position]).sum()):
                mismatches.append((name, count))
            bar.update()

        # The pool takes jobs a few at a time, and calls `compare` in between. So once that has
        # found a mismatch, this generator gives the pool no more.
        pool.run((job for job in jobs.items() if not mismatches), compare)
    if not mismatches:
        return

    # The repeats are a single job, so that they run in one process, and where the study runs.
    name, count = mismatches[0]
    if not pool.executor.submit(_varies_as_much, jobs[name], count).result():
        raise another_design(store.folder, f"methods: {label!r} no longer gives the stored answers")
    warn(
        f"The method {label!r} cannot be identified by its answers, which change from call to "
        "call. The folder is resumed on trust: if you changed the method, use a new one. To make "
        "it repeatable, draw its random numbers from a parameter named rng.",
        ReproducibilityWarning,
    )


def _varies_as_much(work: Callable[[], Floats], count: int) -> bool:
    """Whether the answers to at least ``count`` samples vary when one block is repeated.

    The stored answers of an unchanged function are just one more repeat, so they should differ on
    no more samples than all the repeats together. Randomness on a few samples is therefore no
    excuse for a change on many.
    """
    (first,) = work()
    varied = np.zeros(first.shape[1], dtype=bool)
    for _ in range(_REPEATS):
        (again,) = work()
        varied |= _differs(again, first)
    return bool(varied.sum() >= count)


def _differs(one: Floats, other: Floats) -> NDArray[np.bool_]:
    """For each sample, whether two results of one method differ in either end."""
    one, other = one[[LOWER, UPPER]], other[[LOWER, UPPER]]
    width = np.ptp(np.where(np.isfinite(other), other, 0), axis=0)  # an open end counts as 0
    agrees = np.isclose(one, other, rtol=_OF_END, atol=_OF_WIDTH * width, equal_nan=True)
    return ~(agrees[LOWER] & agrees[UPPER])
