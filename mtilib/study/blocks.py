"""One block of replications: the unit of work, of randomness and of storage.

The replications of each law and cell are cut into blocks. A block draws its samples from a random
stream of its own, so it gives the same result wherever and whenever it is computed. That is what
lets a study be shared among workers, stopped and resumed.

The sizes, names and streams of the blocks are part of the stored format. To change one would change
the results for a given seed, or lock users out of their folders.
"""

import hashlib
import inspect
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mtilib._validation import Floats
from mtilib.study.design import AnyMethod, Design, Method
from mtilib.tolerance import InfeasibleError
from mtilib.tolerance.methods import make_rule
from mtilib.tolerance.methods.rule import Cell
from mtilib.tolerance.ordered import OrderedSamples

# A block's result is an array with the axes (method, field, replication). These are the positions
# of its four fields.
LOWER, UPPER, TRUE_CONTENT, FELL_BACK = range(4)

# A block's samples take about 2 MB at most, so memory does not grow with the replications. But a
# block holds at least one sample, which is larger than that if n is over 250,000.
_MOST_VALUES, _MOST_SAMPLES = 250_000, 1000


def block_sizes(n: int, replications: int) -> list[int]:
    """How many samples each block of one law and cell holds."""
    rows = min(max(_MOST_VALUES // n, 1), _MOST_SAMPLES)
    return [min(rows, replications - first) for first in range(0, replications, rows)]


def block_name(law: int, cell: int, block: int) -> str:
    """A block's name in the store, from the positions of its law and its cell in the design."""
    return f"law{law}-cell{cell}-block{block}"


def threshold_name(cell: int) -> str:
    """The name under which the store keeps a cell's threshold for ``mti-ecm``."""
    return f"threshold-cell{cell}"


class Block(NamedTuple):
    """All that is needed to draw a block's samples. It is block ``number`` of its law and cell."""

    law_name: str
    law: Any
    cell: Cell
    seed: int
    number: int
    rows: int


def each_block(design: Design) -> Iterator[tuple[str, Block]]:
    """Every block of a study, with its name in the store."""
    for j, cell in enumerate(design.cells):
        for i, (law_name, law) in enumerate(design.laws.items()):
            for b, rows in enumerate(block_sizes(cell.n, design.replications)):
                yield block_name(i, j, b), Block(law_name, law, cell, design.seed, b, rows)


def stream(seed: int, *key: object) -> np.random.Generator:
    """An independent generator for each key.

    A key is made of names and values, and not of positions in the design. So adding a law or a
    method to a study leaves the random numbers of the others as they were.
    """
    # A SeedSequence takes its key as 32-bit words.
    words = np.frombuffer(hashlib.sha256(repr(key).encode()).digest(), dtype="<u4")
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=words.tolist()))


def draw(law_name: str, law: Any, cell: Cell, seed: int, number: int, rows: int) -> Floats:
    """The samples of a ``Block``, with a row for each."""
    rng = stream(seed, law_name, cell.n, cell.content, number)
    return np.asarray(law.rvs(size=(rows, cell.n), random_state=rng), dtype=float)


def run_block(block: Block, methods: dict[str, AnyMethod]) -> Floats:
    """Every method on every sample of the block. The ends are NaN where there is no interval."""
    cell, samples = block.cell, draw(*block)
    ordered = OrderedSamples(np.sort(samples, axis=1))
    result = np.full((len(methods), 4, block.rows), np.nan)
    result[:, FELL_BACK] = False
    for fields, (label, method) in zip(result, methods.items(), strict=True):
        rng = stream(block.seed, block.law_name, cell.n, cell.content, block.number, label)
        if isinstance(method, Method):
            with suppress(InfeasibleError):
                picked = make_rule(method.name, cell, method.options).pick(ordered, rng)
                fields[LOWER], fields[UPPER] = picked.lower, picked.upper
                if picked.fell_back is not None:
                    fields[FELL_BACK] = picked.fell_back
        else:
            function = _with_keywords(method, cell, rng)
            for row, sample in enumerate(samples):
                with suppress(InfeasibleError):
                    answer = function(sample.copy())  # it may change what it is given
                    fields[LOWER, row], fields[UPPER, row] = _checked_ends(answer, label)
    result[:, TRUE_CONTENT] = true_content(block.law, result)
    return result


@np.errstate(over="ignore")  # some laws overflow on their way to a cdf of 0 or 1
def true_content(law: Any, result: Floats) -> Floats:
    """The probability that the law gives to each interval in a block's result."""
    return law.cdf(result[:, UPPER]) - law.cdf(result[:, LOWER])


def _with_keywords(function: Any, cell: Cell, rng: np.random.Generator) -> Callable[[Floats], Any]:
    """A user's function, given those of our keywords that it names."""
    offered = {"content": cell.content, "confidence": cell.confidence, "rng": rng}
    wanted = inspect.signature(function).parameters
    return partial(function, **{key: value for key, value in offered.items() if key in wanted})


def _checked_ends(answer: Any, label: str) -> tuple[float, float]:
    if answer is None:
        return np.nan, np.nan
    try:
        ends = (answer.lower, answer.upper) if hasattr(answer, "upper") else answer
        lower, upper = map(float, ends)
    except (TypeError, ValueError):
        raise ValueError(
            f"The method {label!r} returned {answer!r}. Return (lower, upper) or None."
        ) from None
    if lower > upper:
        raise ValueError(f"The method {label!r} returned a lower end above its upper end.")
    return lower, upper
