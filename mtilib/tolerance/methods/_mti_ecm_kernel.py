"""The compiled search of ``mti-ecm``, over fitted contents and tilts.

The chapter "The validation study" has this search in plain Python, but for the cap on a fit's mass
(``greatest_mass``). Here y is the sorted sample, z is y standardised, and q is a fitted content.

An interval's *mass* is the number of values that it holds, plus its probability under the base
measure. It passes the Dirichlet-process check if its mass reaches a level that depends on the
threshold. The search takes several such levels, so that a calibration need make each fit only once.

A content at which no fit could pass is skipped. Without that, the paper's study takes two or three
times as long.
"""

import math

import numpy as np

from mtilib._compiling import compiled
from mtilib._validation import Floats
from mtilib.fitting._kernels import ecm
from mtilib.tolerance.bayes.dirichlet import BASE_SPREAD

# A Normal base measure's mean and standard deviation in the units of y, or None for the default.
Base = tuple[float, float] | None

# The authors' settings of ECM, for standardised data. In the algorithm "ECM for a mean-tilted
# interval" (notebooks/ecm.py), the rate is omega, which weighs the loss against the prior. The
# roots' prior has mean mu_0 and precision 1 / s_0^2. The floor is the least that |e_i| may count
# as, which keeps a weight finite when a root lands on a value.
_RATE, _PRIOR_MEAN, _PRIOR_PRECISION, _FLOOR, _ITERATIONS = 1.0, 0.0, 1e-4, 1e-8, 100
# A root this near a value, in standard deviations, is moved onto it, so that rounding does not
# decide whether the value is inside.
_SNAP = 1e-6
_ROUNDING = 1e-9  # allowed for in nq, and at the edges of the range of tilts


@compiled()
def _shortest_start(z: Floats, k: int) -> int:
    """Where the shortest window of k sorted values begins."""
    return int(np.argmin(z[k - 1 :] - z[: z.size - k + 1]))


@compiled()
def _tilts(z: Floats, q: float) -> tuple[float, float, float]:
    """The tilts of the lowest, the shortest and the highest window of nq values.

    As nq need not be whole, each window's sum is interpolated between those of k and k + 1 values.
    Interpolating their means could put the shortest window's tilt outside the other two.
    """
    n, size = z.size, z.size * q
    k = min(max(int(size), 1), n - 1)
    fraction = size - k
    i, j = _shortest_start(z, k), _shortest_start(z, k + 1)
    lowest = z[:k].sum() + fraction * z[k]
    shortest = (1 - fraction) * z[i : i + k].sum() + fraction * z[j : j + k + 1].sum()
    highest = z[n - k :].sum() + fraction * z[n - k - 1]
    return lowest / size, shortest / size, highest / size  # z has mean 0, so a mean is a tilt


@compiled()
def _fit(z: Floats, q: float, tilt: float, a: float, b: float) -> tuple[float, float]:
    """The ordered roots that ECM reaches from the start (a, b)."""
    trace = np.empty((_ITERATIONS + 1, 3))  # ecm writes each step's roots and objective here
    last = ecm(z, (q, tilt, _RATE, _PRIOR_MEAN, _PRIOR_PRECISION), _FLOOR, a, b, trace)
    a, b, _ = trace[last]
    return min(a, b), max(a, b)


@compiled()
def _normal_probability(a: float, b: float, mean: float, sd: float) -> float:
    """The probability from a to b, by ``erf`` because numba cannot call SciPy's Normal law."""
    unit = sd * math.sqrt(2)
    return (math.erf((b - mean) / unit) - math.erf((a - mean) / unit)) / 2


@compiled()
def _search_sample(
    y: Floats, contents: Floats, offsets: Floats, needed_masses: Floats, base: Base
) -> tuple[Floats, Floats]:
    """For each needed mass, the lower and the upper end of the shortest fit that has it, or NaN.

    We make one fit for each content and each of the ``offsets``, which are added to the shortest
    window's tilt. All the work is on the scale of z, where the roots are called a and b. Only
    ``lower`` and ``upper``, and their widths, are in the units of y.
    """
    n = y.size
    lowers, uppers = np.full(needed_masses.size, np.nan), np.full(needed_masses.size, np.nan)
    best_widths = np.full(needed_masses.size, np.inf)
    if y[0] == y[-1]:
        return lowers, uppers
    centre = y.mean()
    # Dividing by a power of two loses no digit, and then no square overflows or underflows.
    unit = 2.0 ** np.floor(np.log2(y[-1] - y[0]))
    scale = unit * math.sqrt((((y - centre) / unit) ** 2).sum() / (n - 1))
    z = (y - centre) / scale
    base_mean, base_sd = 0.0, BASE_SPREAD
    if base is not None:
        base_mean, base_sd = (base[0] - centre) / scale, base[1] / scale
    ties = np.count_nonzero(z[1:] == z[:-1])

    for q in contents:
        # At the loss's minimum, the values between the roots count 1 each, a value on a root counts
        # some fraction, and the total is nq. With a fraction on each root, a converged fit thus
        # touches at most ceil(nq) + 1 values, and those tied with them. The base measure adds at
        # most 1. We credit no fit with more, so that skipping a content never changes the answer.
        # For nq = 4.5 the counts might be 0.2, 1, 1, 1, 1, 0.3: six values, and a mass of up to 7.
        # The chapter on ECM (notebooks/ecm.py) explains how a value comes to be counted in part.
        greatest_mass = math.ceil(n * q) + 2 + ties
        if greatest_mass < needed_masses.min():  # no fit at this content can pass
            continue
        lowest_tilt, central_tilt, highest_tilt = _tilts(z, q)
        k = min(math.ceil(n * q - _ROUNDING), n)
        start = _shortest_start(z, k)

        for offset in np.append(offsets, -central_tilt):  # the last gives the tilt 0
            tilt = central_tilt + offset
            if not lowest_tilt - _ROUNDING <= tilt <= highest_tilt + _ROUNDING:
                continue
            # Sliding the shortest window by the offset gives it roughly the tilt that we want.
            a, b = _fit(z, q, tilt, z[start] + offset, z[start + k - 1] + offset)
            first, last = np.searchsorted(z, a - _SNAP), np.searchsorted(z, b + _SNAP) - 1
            if last < first:  # the fit holds no value
                continue
            lower = y[first] if z[first] <= a + _SNAP else centre + scale * a
            upper = y[last] if z[last] >= b - _SNAP else centre + scale * b
            mass = last - first + 1 + _normal_probability(a, b, base_mean, base_sd)

            passes = min(mass, greatest_mass) >= needed_masses
            wins = passes & (upper - lower < best_widths)
            lowers[wins], uppers[wins], best_widths[wins] = lower, upper, upper - lower
    return lowers, uppers


@compiled()
def search(
    rows: Floats, contents: Floats, offsets: Floats, needed_masses: Floats, base: Base
) -> tuple[Floats, Floats]:
    """``_search_sample`` for each row. It is compiled so that a study's threads run freely."""
    shape = (len(rows), needed_masses.size)
    lowers, uppers = np.empty(shape), np.empty(shape)
    for i in range(len(rows)):
        lowers[i], uppers[i] = _search_sample(rows[i], contents, offsets, needed_masses, base)
    return lowers, uppers
