"""Samples small enough for work by hand, and the steps that several problems take with them."""

import numpy as np

from book.exams.problem import Values


def skewed_sample(rng: np.random.Generator, n: int) -> np.ndarray:
    """Distinct whole numbers in increasing order, with a long upper tail."""
    return np.sort(rng.lognormal(3.4, 0.55, n).astype(int)) + np.arange(n)


def windows(y: np.ndarray, k: int) -> np.ndarray:
    """The two ends of every window of ``k`` values, from the lowest window up."""
    return np.column_stack([y[: len(y) - k + 1], y[k - 1 :]])


def lead(scores: np.ndarray) -> float:
    """How far the least score is below the next."""
    least, runner_up = np.sort(scores)[:2]
    return float(runner_up - least)


def distinct_values(rng: np.random.Generator, n: int, largest: int) -> np.ndarray:
    """Distinct whole numbers in increasing order."""
    return np.sort(rng.choice(np.arange(1, largest + 1), n, replace=False))


def worked_loss(y: np.ndarray, a: int, b: int, c: float) -> Values:
    """The summed loss with no tilt, and the steps on the way to it."""
    products = (y - a) * (y - b)
    outside, inside = products[products > 0].sum(), -products[products < 0].sum()
    return {
        "products": products,
        "outside": outside,
        "inside": inside,
        "left_out": 1 - c,
        "loss": c * outside + (1 - c) * inside,
    }
