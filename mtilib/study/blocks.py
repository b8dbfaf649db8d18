"""One block of replications: the unit of work, of randomness and of storage."""

import hashlib
import inspect
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from mtilib._validation import Floats
from mtilib.study.design import AnyMethod, Design, Method
from mtilib.tolerance import InfeasibleError
from mtilib.tolerance.methods import make_rule
from mtilib.tolerance.methods.mti_ecm import calibrated_threshold
from mtilib.tolerance.methods.rule import Cell
from mtilib.tolerance.ordered import OrderedSamples

# A block is an array (method, field, replication).
FIELDS = ("lower", "upper", "true_content", "fell_back")


def block_sizes(n: int, replications: int) -> list[int]:
    """Fixed by the stored format: it decides which random numbers a replication gets."""
    rows = min(max(250_000 // n, 1), 1000)
    return [min(rows, replications - first) for first in range(0, replications, rows)]


def block_name(law: int, cell: int, block: int) -> str:
    return f"law{law}-cell{cell}-block{block}"


def threshold_name(cell: int) -> str:
    return f"threshold-cell{cell}"


class Block(NamedTuple):
    """Which samples a block holds."""

    name: str
    law: Any
    cell: Cell
    seed: int
    number: int
    rows: int


def each_block(design: Design) -> Iterator[tuple[str, Block]]:
    """Every block of a study, with its name in the store."""
    for j, (n, content) in enumerate(design.cells):
        cell = Cell(n, content, design.confidence)
        for i, (name, law) in enumerate(design.laws.items()):
            for b, rows in enumerate(block_sizes(n, design.replications)):
                yield block_name(i, j, b), Block(name, law, cell, design.seed, b, rows)


def stream(seed: int, *key: object) -> np.random.Generator:
    """A generator that depends on names, not on positions, so other choices cannot move it."""
    words = np.frombuffer(hashlib.sha256(repr(key).encode()).digest(), dtype="<u4")
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=words.tolist()))


def draw(name: str, law: Any, cell: Cell, seed: int, block: int, rows: int) -> Floats:
    rng = stream(seed, name, cell.n, cell.content, block)
    return np.asarray(law.rvs(size=(rows, cell.n), random_state=rng), dtype=float)


def calibrate(cell: Cell) -> Floats:
    """The threshold of ``mti-ecm``; NaN where the cell is too small for any interval."""
    try:
        return np.array([calibrated_threshold(cell)])
    except InfeasibleError:
        return np.array([np.nan])


def _ends(answer: Any, label: str) -> tuple[float, float]:
    if answer is None:
        return np.nan, np.nan
    try:
        lower, upper = map(
            float, (answer.lower, answer.upper) if hasattr(answer, "upper") else answer
        )
    except (TypeError, ValueError):
        raise ValueError(
            f"The method {label!r} returned {answer!r}. Return (lower, upper) or None."
        ) from None
    if lower > upper:
        raise ValueError(f"The method {label!r} returned a lower end above its upper end.")
    return lower, upper


def _apply(
    function: Callable[..., Any], label: str, samples: Floats, offered: dict[str, Any], out: Floats
) -> None:
    """Call a user's function on each sample, with those of the ``offered`` keywords it names."""
    wanted = inspect.signature(function).parameters
    keywords = {key: value for key, value in offered.items() if key in wanted}
    for row, sample in enumerate(samples):
        try:
            out[:2, row] = _ends(function(sample.copy(), **keywords), label)
        except InfeasibleError:
            continue


def run_block(block: Block, methods: dict[str, AnyMethod], first: int | None = None) -> Floats:
    """Every method on every sample of the block, or on its ``first`` few."""
    name, law, cell, seed, number, _ = block
    samples = draw(*block)[:first]
    ordered = OrderedSamples(np.sort(samples, axis=1))
    result = np.full((len(methods), len(FIELDS), len(samples)), np.nan)
    result[:, 3] = 0
    for out, (label, method) in zip(result, methods.items(), strict=True):
        rng = stream(seed, name, cell.n, cell.content, number, label)
        if not isinstance(method, Method):
            offered = {"content": cell.content, "confidence": cell.confidence, "rng": rng}
            _apply(method, label, samples, offered, out)
            continue
        try:
            picked = make_rule(method.name, cell, method.options).pick(ordered, rng)
        except InfeasibleError:
            continue
        out[0], out[1] = picked.lower, picked.upper
        if picked.fell_back is not None:
            out[3] = picked.fell_back
    with np.errstate(over="ignore"):
        result[:, 2] = np.diff(law.cdf(result[:, :2]), axis=1)[:, 0]
    return result
