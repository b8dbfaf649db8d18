"""Before a folder is resumed: do the user's functions still give the answers that it holds?

A function's answers may depend on a helper, a cache, a file or another package, so no look at the
function itself can tell whether it has changed. But a block's samples can always be drawn again.
So we *replay* the function on every stored block, and compare. If all the answers agree, the
folder holds just what the present function would have put there, whatever was edited.

If some differ, then the function has changed, or else its answers are random. We tell the two
apart by repeating that block, to see whether the function agrees even with itself.
"""

from collections.abc import Callable
from functools import partial
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from mtilib._validation import Floats
from mtilib._warnings import ReproducibilityWarning, warn
from mtilib.study.blocks import LOWER, UPPER, each_block, run_block
from mtilib.study.description import is_fully_described
from mtilib.study.design import Design
from mtilib.study.jobs import Pool
from mtilib.study.store import FolderStore

_ROUNDING = 1e-10  # as a share of the larger end, since the last digits depend on the processor
# A function that tosses a coin on just one sample hides it in so many repeats once in 1,024 times.
_REPEATS = 10


def require_same_answers(design: Design, store: FolderStore, pool: Pool, progress: bool) -> None:
    """Refuse the folder if a function has changed, and warn of one whose answers are random."""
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

    def compare(name: str, replayed: Floats) -> None:
        stored = store.get(name)
        if stored is not None and (count := _differs(replayed[0], stored[position]).sum()):
            mismatches.append((name, count))
        bar.update()

    with tqdm(total=len(jobs), desc=f"checking {label}", unit="block", disable=not progress) as bar:
        pool.run(takewhile(lambda _: not mismatches, jobs.items()), compare)
    if not mismatches:
        return

    # The repeats are a single job, so that they run in one process, and where the study runs.
    name, count = mismatches[0]
    is_random: dict[str, bool] = {}
    pool.run([(name, partial(_varies_as_much, jobs[name], count))], is_random.__setitem__)
    if not is_random[name]:
        raise ValueError(
            f"{store.folder} holds a study with another design (differing in methods: {label!r} "
            "no longer gives the stored answers), and was left untouched. Restore the method, or "
            "choose a new folder."
        )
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
        if varied.sum() >= count:
            return True
    return False


def _differs(one: Floats, other: Floats) -> NDArray[np.bool_]:
    """For each sample, whether two results of one method differ in either end."""
    one, other = one[[LOWER, UPPER]], other[[LOWER, UPPER]]
    larger_end = np.where(np.isfinite(other), np.abs(other), 0).max(axis=0)
    agrees = np.isclose(one, other, rtol=0, atol=_ROUNDING * larger_end, equal_nan=True)
    return ~(agrees[LOWER] & agrees[UPPER])
