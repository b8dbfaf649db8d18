"""The paper's ECM algorithm, run from several starts, and a test of whether it has converged.

ECM stands for expectation and conditional maximisation (Meng and Rubin 1993). The iteration itself
is in ``_kernels.py``, and the chapter "Empirical balance and ECM" derives it.
"""

import numpy as np
from numpy.typing import ArrayLike

from mtilib import _validation as check
from mtilib._validation import Floats
from mtilib.fitting._problem import Problem

_PLACES = (0.5, 0.1, 0.9)  # of the default starts; see Problem.start
_FLOOR = 1e-8  # the authors' value, on the standardised scale
_ITERATIONS = 5000  # the authors allow 100, which the chapter shows are often too few

# For the test of convergence, on the standardised scale.
_COINCIDENT = 1e-6  # roots that are closer than this count as one
_ROUNDS = 5  # of exact minimisation over both roots
_TOLERANCE = 5e-7  # the most that those rounds may take off the loss, per observation


def run(
    problem: Problem, floor: float | None, max_iterations: int | None, start: ArrayLike | None
) -> Floats:
    """The standardised rows (a, b, objective) of the run that ended lowest.

    The options are those of ``fit_mti``, still unchecked and in the data's units.
    """
    from mtilib.fitting._kernels import ecm

    scale = problem.scale
    if start is None:
        starts = [problem.start(place) for place in _PLACES]
    else:
        roots = check.finite_array("start", start)
        if roots.shape != (2,):
            raise ValueError("start must be a pair (lower, upper).")
        starts = [tuple((roots - problem.centre) / scale)]
    floor = _FLOOR if floor is None else check.positive("floor", floor) / scale / scale
    limit = _ITERATIONS if max_iterations is None else check.whole("max_iterations", max_iterations)

    traces = []
    for a, b in starts:
        trace = np.empty((limit + 1, 3))
        iterations = ecm(problem.z, problem.settings, floor, a, b, trace)
        traces.append(trace[: iterations + 1].copy())  # the copy lets the unused rows be freed
    # Several starts often reach the same point, and then rounding decides whose trace is kept.
    return min(traces, key=lambda trace: trace[-1, 2])


def _best_root(problem: Problem, other: float) -> float:
    """The root that minimises the objective exactly, when the other root is held fixed.

    The n values cut the line into n + 1 pieces, on each of which the loss is linear in the root.
    Its slope rises by |z - other| as the root passes a value z, so the objective is convex.
    """
    z = problem.z
    c, tilt, rate, prior_mean, prior_precision = problem.settings
    distances = z - other
    # A value's product (z - root)(z - other) has the slope -distance in the root. It is weighted by
    # c, or by c - 1 if the value is inside, and the tilt adds the slope -c tilt for each value. A
    # root below all the data has inside it just those values that are below the other root.
    # So the three terms are: the -1 in the weight of those values, the c in all, and the tilt.
    first_slope = distances[distances < 0].sum() - c * distances.sum() - z.size * c * tilt
    slopes = first_slope + np.concatenate(([0.0], np.cumsum(np.abs(distances))))
    # With the prior's penalty, the objective on each piece is part of a parabola. The minimum is in
    # the first piece whose vertex is not beyond its right end: at the vertex, or else its left end.
    # A vertex solves rate * slope + prior_precision * (root - prior_mean) = 0.
    vertices = prior_mean - rate * slopes / prior_precision
    piece = np.argmax(vertices <= np.append(z, np.inf))
    left_end = z[piece - 1] if piece > 0 else -np.inf
    return max(vertices[piece], left_end)


def has_converged(problem: Problem, a: float, b: float) -> bool:
    """Whether exact minimisation over each root in turn finds almost nothing left to gain.

    A small step would be no evidence, because ECM also crawls beside a value that is not the
    answer.
    """
    reached = problem.objective(np.array(a), np.array(b))
    # Equal roots may be at a saddle point, which neither can leave alone, so we begin elsewhere.
    if abs(a - b) < _COINCIDENT:
        a, b = problem.start(0.5)
    for _ in range(_ROUNDS):
        a = _best_root(problem, b)
        b = _best_root(problem, a)
    gain = reached - problem.objective(np.array(a), np.array(b))
    return bool(gain <= _TOLERANCE * problem.rate * problem.z.size)
