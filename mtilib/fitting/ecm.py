"""The paper's ECM algorithm: several fixed starts, and a test of whether it arrived."""

import numpy as np

from mtilib._validation import Floats
from mtilib.fitting._problem import Problem

# Starts put these shares of the left-out mass below the window; none knows the exact solution.
_PLACES = (0.5, 0.1, 0.9)
_TOLERANCE = 5e-7


def run(problem: Problem, floor: float, iterations: int, start: Floats | None) -> Floats:
    """The rows (a, b, objective) of the start that ended lowest."""
    from mtilib.fitting._kernels import ecm

    traces = []
    for a, b in [problem.start(place) for place in _PLACES] if start is None else [start]:
        trace = np.empty((iterations + 1, 3))
        traces.append(trace[: ecm(problem.z, *problem.settings, floor, a, b, trace) + 1])
    return min(traces, key=lambda trace: trace[-1, 2]).copy()


def _best_partner(problem: Problem, other: float) -> float:
    """The exact minimiser over one root: the objective is convex in it, with corners at values."""
    z, (c, tilt, rate, m0, precision) = problem.z, problem.settings
    lever = z - other
    first_slope = -(c * lever.sum() - lever[lever < 0].sum()) - z.size * c * tilt
    slopes = rate * (first_slope + np.concatenate(([0.0], np.cumsum(np.abs(lever)))))
    zeros = m0 - slopes / precision  # where the derivative would vanish, on each piece
    piece = int(np.argmax(zeros <= np.append(z, np.inf)))
    return max(zeros[piece], z[piece - 1]) if piece else zeros[0]


def has_converged(problem: Problem, a: float, b: float) -> bool:
    """Whether exact minimisation over each root in turn finds almost nothing left to gain.

    A small step is no evidence: ECM also crawls beside a value that is not the answer. The roots
    are first moved apart if they coincide, since that is a saddle point.
    """
    reached = problem.objective(np.array(a), np.array(b))
    if abs(a - b) < 1e-6:
        a, b = problem.start(0.5)
    for _ in range(5):
        a = _best_partner(problem, b)
        b = _best_partner(problem, a)
    gain = reached - problem.objective(np.array(a), np.array(b))
    return bool(gain <= _TOLERANCE * problem.rate * problem.z.size)
