"""The pilot fit of the default band: a robust centre and scale of y at each x.

The centre is Huber's regression, and the scale is a regression of the residuals' sizes. Each is
tried with several bases, and the one with the least loss wins, after a price for each basis
function. "The library's own curves", in the chapter "Tolerance bands", gives the outline.

The centre resists a wild y, but not a far x. It is fitted to all the pairs, and Huber's loss does
not limit their leverage, so one far pair can tilt a line. The scale leaves such pairs out.

No theorem fixes the numbers here, and the guarantee rests on none of them: a poor choice costs only
width and evenness. A safeguard only keeps a fit finite. No loop tests for convergence, so each
count of steps trades time for a more settled fit.

Of the numbers marked "tuned", the chapter records only that they were chosen on ten simulated
scenarios, none of them among its own. It gives neither those ten nor the criterion, so take each as
a workable value, and not as an optimum. To judge a change, compare width and evenness before and
after it on the chapter's scenarios.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import huber

from mtilib._validation import Floats
from mtilib.bands.basis import Curve, least_squares, make_basis

# Tuned. Lowering either resists wild values better, but wastes more of what ordinary values tell.
_HUBER = 1.2  # for the centre, a residual beyond this many scales counts by size, not by its square
_CAP = 5  # for the scale, a residual counts as no more than this many rough scales
# Tuned. A rough scale that is constant is too small at the wide end of a fan, where the cap would
# then cut honest residuals. So it is first multiplied by this, at the cost of a looser cap on all.
FAN_ALLOWANCE = 3
# Tuned. Raising either gives smoother curves, which follow less of the noise and of the real shape.
_PRICE = 2.2  # the gain in log-likelihood that one more basis function must bring
_PAIRS_EACH = 12  # a basis is tried only if there are this many pairs for each function
_DFS = (2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24)  # the numbers of basis functions tried for the centre
_TINY = 1e-9  # a safeguard: the least size of a residual, since sizes are divided by and logged


@dataclass(frozen=True)
class Scale:
    """A positive function of x: the ``curve`` itself or, if ``logarithmic``, its exponential.

    Scores are divided by it, so it must neither vanish nor explode where pairs are few.

    - ``log_least`` is the logarithm of a floor. Wherever the curve would give less, the scale is
      level at the floor. That can bend a straight scale, even within the range of the data.
    - ``log_most`` is the logarithm of the largest fitted value. Above it, an exponential gives way
      to its tangent, and so grows only as fast as the curve.
    - ``fences`` holds a low and a high x. Beyond them there are almost no pairs, and a falling
      exponential would sink to the floor on no evidence. So there it stays at its value on the
      fence, and a rising one goes on along its tangent.
    """

    curve: Curve
    logarithmic: bool
    log_least: float
    log_most: float
    fences: Floats

    def __call__(self, x: Floats) -> Floats:
        if not self.logarithmic:
            return np.maximum(self.curve(x), np.exp(self.log_least))
        # The tangent to exp at b is exp(b) (1 + t - b). Where no limit applies, b is the curve's
        # own value t, and this is just exp(t).
        within_fences = self.curve(np.clip(x, *self.fences))
        b = np.clip(within_fences, self.log_least, self.log_most)
        return np.exp(b) * (1 + np.maximum(self.curve(x) - b, 0))


def _centre(design: Floats, y: Floats, s: Floats, residuals: Floats, steps: int) -> Floats:
    """The coefficients of Huber's regression, by reweighting from the given residuals.

    With k = ``_HUBER``, a residual r has the loss huber(k, r / s) / k, which grows as |r| / s far
    out. The weight is that loss's slope divided by r, which is 1 / (s max(|r|, k s)).
    """
    for _ in range(steps):
        coefficients = least_squares(design, 1 / (s * np.maximum(abs(residuals), _HUBER * s)), y)
        residuals = y - design @ coefficients
    return coefficients


def _fences(x: Floats) -> Floats:
    """Tukey's fences for each predictor, or none where it is mostly one value."""
    # Tukey puts them 1.5 interquartile ranges beyond the quartiles. On a regular grid, an x could
    # lie exactly there, and rounding would decide its side. So we use 1.55.
    quartiles = np.quantile(x, [0.25, 0.75], axis=0, method="nearest")
    span = np.diff(quartiles, axis=0)
    return quartiles + np.array([[-1.55], [1.55]]) * np.where(span > 0, span, np.inf)


def central(x: Floats) -> NDArray[np.bool_]:
    """Which pairs have no far-out x. A lone far pair would pinch the band onto its own y.

    Only these place a spline's knots, fit the scale and move the band's edges. The centre's
    coefficients are fitted to all the pairs.
    """
    low, high = _fences(x)
    inside = np.all((x >= low) & (x <= high), axis=1)
    # With several predictors, most pairs may be far out in one or another. Too few would then be
    # left to fit, so every pair counts as central.
    return inside | (inside.mean() < 0.5)


def _one_scale(x: Floats, sizes: Floats, df: int, logarithmic: bool) -> tuple[float, Scale]:
    """The priced loss of one form of scale, and that scale: the mean s of ``sizes`` at each x.

    The sizes are treated as exponential, so the loss is the sum of log s + size / s. Each step of
    Fisher scoring is a regression. For log s, it has equal weights and the response
    log s + size / s - 1. For s itself, it has the weights 1 / s^2, and the sizes are the response.
    """
    # Every bound in the loop is a safeguard. Without a floor, s would collapse onto a run of zero
    # residuals, and their weights would swamp the rest.
    basis, floor = make_basis(x, df), sizes.mean() / 100
    design, s = basis(x), np.full(sizes.size, sizes.mean())
    for _ in range(8):
        if logarithmic:
            # A size over 20 times its s would make the step overshoot. No weight depends on s
            # here, so the floor can be lower.
            response = np.log(s) + np.minimum(sizes / s, 20) - 1
            fitted = least_squares(design, np.ones_like(s), response)
            s = np.exp(np.clip(design @ fitted, np.log(floor / 10), np.log(sizes.max())))
        else:
            # A line may dip below zero on its way, so one step can cut s to a quarter at most.
            fitted = least_squares(design, s**-2, sizes)
            s = np.maximum(design @ fitted, np.maximum(s / 4, floor))
    # Tuned: at a new x the scale may fall to half of its least fitted value. A lower floor would
    # follow a fan further towards its point, at the risk of pinching the band there.
    log_least, log_most = np.log(s.min() / 2), np.log(s.max())
    scale = Scale(Curve(basis, fitted), logarithmic, log_least, log_most, _fences(x))
    # Tuned: an exponential pays for half a function more, so that a line wins a close contest.
    price = _PRICE * (design.shape[1] + (0.5 if logarithmic else 0))
    return float(np.sum(np.log(s) + sizes / s)) + price, scale


def fit_scale(x: Floats, residuals: Floats, rough: Floats | float, df: int | None) -> Scale:
    """The best of a constant, a line, and the exponentials of a line and of splines.

    No form has more than ``df`` functions. The ``rough`` scale serves only to cap wild residuals.
    """
    inner = central(x)
    x, sizes = x[inner], np.clip(np.abs(residuals), _TINY, _CAP * rough)[inner]
    most = df or _most_df(x)
    forms = [(1, False), (min(2, most), False)]
    if df is None or df > 2:  # df = 2 asks for lines, and an exponential is none
        # Tuned: sizes are noisy, so the scale is offered fewer functions than the centre.
        forms += [(count, True) for count in (2, 3, 4, 6) if count <= most]
    return min((_one_scale(x, sizes, *form) for form in forms), key=lambda fit: fit[0])[1]


def _most_df(x: Floats) -> int:
    """The largest basis that these x can support. Several predictors get only a plane."""
    return 2 if x.shape[1] > 1 else max(2, min(len(x) // _PAIRS_EACH, np.unique(x).size))


def typical_size(residuals: Floats) -> float:
    """Robust, and positive even where most residuals are zero."""
    sizes = np.abs(residuals)
    return float(np.median(sizes[sizes > 0])) if sizes.any() else 1.0


def fit_pilot(x: Floats, y: Floats, df: int | None) -> tuple[Curve, Scale, int]:
    """The centre, the scale, and the centre's ``df``, which is chosen if it is None.

    ``y`` must be about 1 in size. A given ``df`` fixes the centre's basis and caps the scale's, at
    every step. Each ``df or ...`` below supplies that step's own limit when none is given.
    """
    inner = x[central(x)]
    dfs = [df] if df else [count for count in _DFS if count <= _most_df(inner)]
    # A spline's knots must lie where the pairs are. A line has no knots, and takes from x only its
    # units, so it gets all of them: a predictor might be constant among the central pairs.
    bases = {count: make_basis(inner if count > 2 else x, count) for count in dfs}

    # 1. A first centre, with a constant scale that is renewed as the residuals shrink. Tuned: it
    # has up to six functions. Fewer would leave a wave in the residuals, and more would fit noise.
    middling = max(count for count in dfs if count <= (df or 6))
    design, residuals = bases[middling](x), y
    for _ in range(3):
        s = np.full(y.size, max(typical_size(residuals), _TINY))
        residuals = y - design @ _centre(design, y, s, residuals, steps=2)

    # 2. A rough scale. Tuned: it has up to three functions, so that it cannot hide a poor centre by
    # widening just where that centre misses.
    s = fit_scale(x, residuals, FAN_ALLOWANCE * s, df or min(3, max(dfs)))(x)

    # 3. The centre's basis. Each is judged against that one scale, so that their losses compare.
    # Every trial starts from step 1's residuals, which are replaced only after the last trial.
    def tried(count: int) -> tuple[float, int, Floats]:
        design = bases[count](x)
        left = y - design @ _centre(design, y, s, residuals, steps=4)
        return huber(_HUBER, left / s).sum() / _HUBER + _PRICE * design.shape[1], count, left

    _, chosen, residuals = min(map(tried, dfs), key=lambda fit: fit[0])

    # 4. The final scale, from the winner's residuals, and the centre once more under that scale.
    scale, basis = fit_scale(x, residuals, s, df), bases[chosen]
    coefficients = _centre(basis(x), y, scale(x), residuals, steps=4)
    return Curve(basis, coefficients), scale, chosen
