"""Numbers for the problems on targets and the loss. A poor draw gives None."""

import math

import numpy as np

import mtilib
from book.exams.problem import Values
from book.exams.samples import distinct_values, worked_loss
from mtilib.fitting import sample_tilt_range


def targets(rng: np.random.Generator) -> Values:
    scale, c = 30 * rng.integers(4, 21), rng.choice([0.5, 0.6, 0.7, 0.8])
    equal_u, constant = (1 - c) / 2, (1 - c**2) / 3
    preserving_u = (math.sqrt(c**2 + 4 * constant) - c) / 2
    return {
        "scale": scale,
        "mean": scale / 3,
        "c": c,
        "equal_u": equal_u,
        "equal_top": equal_u + c,
        "equal": scale * np.square([equal_u, equal_u + c]),
        "shortest": scale * c**2,
        "constant": constant,
        "preserving_u": preserving_u,
        "preserving": scale * np.square([preserving_u, preserving_u + c]),
        "shortest_mean": scale * c**2 / 3,
        "bias": scale * constant,
    }


def tilt(rng: np.random.Generator) -> Values:
    mean, c = rng.integers(30, 90), rng.integers(60, 91) / 100
    upper = -mean * math.log(1 - c)
    lowest = -(1 - c) * upper / c
    return {
        "mean": mean,
        "c": c,
        "left_out": 1 - c,
        "upper": upper,
        "retained": mean + lowest,
        "lowest": lowest,
        "highest": -mean * math.log(c),
        "inside": round(lowest * rng.uniform(0.3, 0.7)),
        "beyond": round(lowest * rng.uniform(1.3, 1.7)),
    }


def loss(rng: np.random.Generator) -> Values | None:
    n, c = 6, rng.choice([0.6, 0.7, 0.75])
    y = distinct_values(rng, n, 20)
    m, half_width = int(rng.integers(8, 13)), int(rng.integers(3, 7))
    a, b, rank = m - half_width, m + half_width, math.ceil(n * c)
    distances = np.sort(np.abs(y - m))
    on_a_root = half_width in distances
    misses_on_both_sides = y[0] < a and b < y[-1]
    if on_a_root or not misses_on_both_sides or len(set(distances)) < n:
        return None
    if np.sum(distances < half_width) < 2:
        return None
    h = distances[rank - 1]
    return worked_loss(y, a, b, c) | {
        "c": c,
        "y": y,
        "a": a,
        "b": b,
        "m": m,
        "distances": distances,
        "nc": n * c,
        "rank": rank,
        "h": h,
        "best_a": m - h,
        "best_b": m + h,
    }


def exact_fit(rng: np.random.Generator) -> Values | None:
    n, c = 8, float(rng.choice([0.55, 0.6, 0.7]))
    y, delta = distinct_values(rng, n, 30), float(rng.choice([-1.5, -1, -0.5, 0.5, 1, 1.5]))
    lowest, highest = sample_tilt_range(y, content=c)
    mean_is_short = y.sum() % 4 == 0
    # Equal and opposite tilts would reward a false appeal to symmetry.
    lopsided = abs(lowest + highest) >= 0.2
    if not (mean_is_short and lopsided and lowest + 0.5 < delta < highest - 0.5):
        return None
    fit = mtilib.fit_mti(y, content=c, tilt=delta)
    a, b, nc = round(fit.lower), round(fit.upper), n * c
    inner, wanted = y[(a < y) & (y < b)], nc * (y.mean() + delta)
    share_left, sum_left = nc - len(inner), wanted - inner.sum()
    q_b = (sum_left - a * share_left) / (b - a)
    q_a = share_left - q_b
    if min(q_a, q_b) < 0.1 or max(q_a, q_b) > 0.9:
        return None
    return {
        "n": n,
        "c": c,
        "y": y,
        "mean": y.mean(),
        "nc": nc,
        "whole": int(nc),
        "part": nc % 1,
        "low_sum": nc * (y.mean() + lowest),
        "high_sum": nc * (y.mean() + highest),
        "lowest": lowest,
        "highest": highest,
        "tilt": delta,
        "a": a,
        "b": b,
        "inner": inner,
        "wanted": wanted,
        "share_left": share_left,
        "sum_left": sum_left,
        "q_a": q_a,
        "q_b": q_b,
        "beyond": math.floor(lowest) - 2,
    }


def ecm_step(rng: np.random.Generator) -> Values | None:
    rate, c = 2, rng.choice([0.6, 0.7, 0.75])
    # Two of the six numbers are the roots, so no root starts on a value.
    numbers = distinct_values(rng, 6, 14)
    y, (a, b) = numbers[[0, 2, 3, 5]], numbers[[1, 4]]
    products, distances = (y - a) * (y - b), y - b
    weights = rate / (2 * np.abs(products))
    pulls, slope = weights * distances**2, rate * (c - 0.5)
    eta = pulls @ y + slope * distances.sum()
    new_a = eta / pulls.sum()
    if abs(new_a - a) < 0.1 or abs(distances.sum()) < 2 or new_a < 0.5:
        return None
    return {
        "c": c,
        "y": y,
        "a": a,
        "b": b,
        "products": products,
        "weights": weights,
        "distances": distances,
        "distance_sum": distances.sum(),
        "pulls": pulls,
        "precision": pulls.sum(),
        "weighted": pulls @ y,
        "slope": slope,
        "eta": eta,
        "new_a": new_a,
    }
