"""The compiled loops of ECM and of the Gibbs sampler.

With roots a and b, each value has the product e = (z - a)(z - b), and the loss has a corner
wherever a product is zero. Both algorithms remove the corners by giving each value a hidden weight,
after which each root has a Normal law given the other. ECM takes the mean of each weight's law and
of each root's, where the sampler takes a random draw. The chapters "Empirical balance and ECM" and
"The generalized posterior" derive the formulas.

Nothing is checked here. The values ``z`` are standardised, and ``Problem`` describes the settings.
"""

import math

import numpy as np

from mtilib._compiling import compiled
from mtilib._validation import Floats
from mtilib.fitting._problem import Settings

# Reordering the sums lets the loops use vector instructions, which makes ECM several times faster.
# NumPy's error model spares each division a test for zero.
_compiled = compiled(fastmath={"reassoc", "contract"}, error_model="numpy")

_NEGLIGIBLE_STEP = 1e-12  # in standard deviations


@_compiled
def conditional(
    z: Floats, settings: Settings, weights: Floats, other: float
) -> tuple[float, float]:
    """The mean and the precision of one root's Normal law, given the weights and the other root.

    The mean is a weighted mean of the prior mean and the values, shifted on behalf of the content
    and the tilt. The chapters write it as eta / Lambda, and call each distance A.
    """
    c, tilt, rate, prior_mean, prior_precision = settings
    total_weight = weighted_sum = total_distance = 0.0
    for i in range(z.size):
        distance = z[i] - other
        total_weight += weights[i] * distance * distance
        weighted_sum += weights[i] * distance * distance * z[i]
        total_distance += distance
    shift = rate * ((c - 0.5) * total_distance + z.size * c * tilt)
    precision = prior_precision + total_weight
    return (prior_precision * prior_mean + weighted_sum + shift) / precision, precision


@_compiled
def e_step(
    z: Floats, settings: Settings, floor: float, a: float, b: float, weights: Floats
) -> float:
    """Fill in the expected weights at (a, b), and return the objective there.

    A weight would be infinite for a value on a root, so no product counts as less than ``floor``.
    """
    c, tilt, rate, prior_mean, prior_precision = settings
    loss = 0.0
    for i in range(z.size):
        e = (z[i] - a) * (z[i] - b)
        loss += abs(e) / 2 + (c - 0.5) * e - c * tilt * (a + b - 2 * z[i])
        weights[i] = rate / 2 / max(abs(e), floor)
    return rate * loss + prior_precision * ((a - prior_mean) ** 2 + (b - prior_mean) ** 2) / 2


@_compiled
def ecm(z: Floats, settings: Settings, floor: float, a: float, b: float, trace: Floats) -> int:
    """Run ECM from (a, b) until it stalls or ``trace`` is full, and return the iterations taken.

    Row i of ``trace`` receives a, b and the objective after i iterations.
    """
    weights = np.empty(z.size)
    objective = e_step(z, settings, floor, a, b, weights)
    trace[0] = a, b, objective
    for iteration in range(1, len(trace)):
        step_a = conditional(z, settings, weights, b)[0] - a
        step_b = conditional(z, settings, weights, a + step_a)[0] - b
        # Because of the floor a step may go uphill, so we halve it until the objective falls. The
        # trial that succeeds leaves the weights ready for the next iteration.
        while abs(step_a) + abs(step_b) > _NEGLIGIBLE_STEP:
            trial = e_step(z, settings, floor, a + step_a, b + step_b, weights)
            if trial < objective:
                break
            step_a, step_b = step_a / 2, step_b / 2
        else:  # no step went downhill
            return iteration - 1
        a, b, objective = a + step_a, b + step_b, trial
        trace[iteration] = a, b, objective
    return len(trace) - 1


@_compiled
def draw_weights(
    z: Floats, a: float, b: float, rate: float, normals: Floats, uniforms: Floats, weights: Floats
) -> None:
    """Fill in weights from the inverse Gaussian law with mean rate / (2 |e|) and shape rate^2 / 4.

    The method is that of Michael, Schucany and Haas (1976, The American Statistician 30, 88-90).
    For such a weight w, shape (w - mean)^2 / (mean^2 w) is a squared standard Normal. We draw that,
    and solve for w. The two solutions multiply to mean^2, and we take the smaller with probability
    mean / (mean + smaller). It is all written in reciprocals, because the mean is infinite for a
    value on a root. NumPy's ``wald`` does not allow for that.
    """
    for i in range(z.size):
        s = 2 * abs((z[i] - a) * (z[i] - b)) / rate  # 1 / mean
        g = 2 * (normals[i] / rate) ** 2  # the squared Normal, over twice the shape
        d = s + g + math.sqrt(g * (g + 2 * s))  # 1 / smaller
        # In these terms the equation is (1/w - s)^2 = 2g/w, and d is its larger root in 1/w. The
        # smaller weight, 1/d, has the probability (1/s) / (1/s + 1/d) = d / (d + s). The other
        # weight is mean^2 / smaller = d / s^2.
        weights[i] = 1 / d if uniforms[i] * (d + s) <= d else d / (s * s)


@_compiled
def gibbs(
    z: Floats, settings: Settings, roots: Floats, normals: Floats, uniforms: Floats, draws: Floats
) -> None:
    """Make a sweep for each row of ``draws``, and write the roots there. ``roots`` is updated too.

    A sweep uses a row of n ``uniforms``, and a row of n + 2 ``normals``. The last two of those are
    for the roots, and the rest are for the weights.
    """
    _, _, rate, _, _ = settings
    weights = np.empty(z.size)
    for sweep in range(len(draws)):
        draw_weights(z, roots[0], roots[1], rate, normals[sweep], uniforms[sweep], weights)
        for j in range(2):
            mean, precision = conditional(z, settings, weights, roots[1 - j])
            roots[j] = mean + normals[sweep, z.size + j] / math.sqrt(precision)
            draws[sweep, j] = roots[j]
