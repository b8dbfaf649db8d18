"""The pilot fit of the default band: a robust centre and scale of y at each x.

The centre is Huber's regression, and the scale is a regression of the residuals' sizes. Each is
tried with several bases, and the one with the least loss wins, after a price for each basis
function. See "The library's own curves" in the chapter "Tolerance bands".
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mtilib._validation import Floats
from mtilib.bands.basis import Curve, least_squares, make_basis

# These were chosen on simulated scenarios other than those that the chapter on bands reports.
_HUBER = 1.2  # residuals beyond this many scales count by their size, and not its square
_CAP = 5  # and for the scale, as no more than this many
_PRICE = 2.2  # the gain in log-likelihood that one more basis function must bring
_SIZES = (2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24)  # the numbers of basis functions that are tried
_PAIRS_EACH = 12  # but with at least this many pairs for each function


@dataclass(frozen=True)
class Scale:
    """A positive function of x: the ``curve`` itself or, if ``logarithmic``, its exponential."""

    curve: Curve
    logarithmic: bool
    log_least: float
    log_most: float
    fences: Floats

    def __call__(self, x: Floats) -> Floats:
        if not self.logarithmic:
            return np.maximum(self.curve(x), np.exp(self.log_least))
        # Far out, it does not fall, and it rises only along its tangent.
        at_fence = self.curve(np.clip(x, *self.fences))
        bend = np.clip(at_fence, self.log_least, self.log_most)
        return np.exp(bend) * (1 + np.maximum(self.curve(x) - bend, 0))


def _centre(design: Floats, y: Floats, s: Floats, residuals: Floats, steps: int) -> Floats:
    """Huber's regression, by reweighting from the given residuals."""
    for _ in range(steps):
        coefficients = least_squares(design, 1 / (s * np.maximum(abs(residuals), _HUBER * s)), y)
        residuals = y - design @ coefficients
    return coefficients


def _huber_loss(z: Floats) -> float:
    size = np.abs(z)
    return float(np.where(size < _HUBER, (size**2 / _HUBER + _HUBER) / 2, size).sum())


def _fences(x: Floats) -> Floats:
    """Tukey's fences for each predictor, or none where it is mostly one value."""
    # Not 1.5, which on a regular grid of x would leave rounding to decide.
    quartiles = np.quantile(x, [0.25, 0.75], axis=0, method="nearest")
    span = np.diff(quartiles, axis=0)
    return quartiles + np.array([[-1.55], [1.55]]) * np.where(span > 0, span, np.inf)


def central(x: Floats) -> NDArray[np.bool_]:
    """Which pairs may shape a curve. A lone far x would draw the whole band onto its own y."""
    low, high = _fences(x)
    inside = np.all((x >= low) & (x <= high), axis=1)
    return inside | (inside.mean() < 0.5)  # if most pairs are far out, all of them may


def _one_scale(x: Floats, sizes: Floats, df: int, logarithmic: bool) -> tuple[float, Scale]:
    """The mean of ``sizes`` as a curve, by Fisher scoring as if they were exponential.

    Its negative log-likelihood, plus the price of its basis, is returned before it.
    """
    basis, floor = make_basis(x, df), sizes.mean() / 100
    design, s = basis(x), np.full(sizes.size, sizes.mean())
    for _ in range(8):
        if logarithmic:
            fitted = least_squares(design, s**0, np.log(s) + np.minimum(sizes / s, 20) - 1)
            s = np.exp(np.clip(design @ fitted, np.log(floor / 10), np.log(sizes.max())))
        else:
            fitted = least_squares(design, s**-2, sizes)
            s = np.maximum(design @ fitted, np.maximum(s / 4, floor))
    log_least, log_most = np.log(s.min() / 2), np.log(s.max())
    scale = Scale(Curve(basis, fitted), logarithmic, log_least, log_most, _fences(x))
    price = _PRICE * (design.shape[1] + logarithmic / 2)
    return float(np.sum(np.log(s) + sizes / s)) + price, scale


def fit_scale(x: Floats, residuals: Floats, s: Floats, df: int | None) -> Scale:
    """The best of a constant, a line, and exponentials of splines. ``s`` is a rough first guess."""
    inner = central(x)
    x, sizes = x[inner], np.clip(np.abs(residuals), 1e-9, _CAP * s)[inner]
    most = df or _most_df(x)
    forms = [(1, False), (min(2, most), False)]
    if df is None or df > 2:  # with df = 2 the limits are to be straight
        forms += [(size, True) for size in (2, 3, 4, 6) if size <= most]
    return min((_one_scale(x, sizes, *form) for form in forms), key=lambda fit: fit[0])[1]


def _most_df(x: Floats) -> int:
    return 2 if x.shape[1] > 1 else max(2, min(len(x) // _PAIRS_EACH, np.unique(x).size))


def typical_size(residuals: Floats) -> float:
    """Robust, and positive even where most residuals are zero."""
    sizes = np.abs(residuals)
    return float(np.median(sizes[sizes > 0])) if sizes.any() else 1.0


def fit_pilot(x: Floats, y: Floats, df: int | None) -> tuple[Curve, Scale, int]:
    """The centre, the scale, and the centre's ``df``, which is chosen if it is None.

    ``y`` must be about 1 in size.
    """
    inner, asked = x[central(x)], df
    sizes = [df] if df else [size for size in _SIZES if size <= _most_df(inner)]
    bases = {size: make_basis(inner if size > 2 else x, size) for size in sizes}

    # A first fit, with a basis of middling size, gives a rough scale to judge the others by.
    design, residuals = bases[sizes[min(4, len(sizes) - 1)]](x), y
    for _ in range(3):
        s = np.full(y.size, max(typical_size(residuals), 1e-9))
        residuals = y - design @ _centre(design, y, s, residuals, 2)
    s = fit_scale(x, residuals, 3 * s, asked or min(3, sizes[-1]))(x)

    def tried(size: int) -> tuple[float, int, Floats]:
        design = bases[size](x)
        left = y - design @ _centre(design, y, s, residuals, 4)
        return _huber_loss(left / s) + _PRICE * design.shape[1], size, left

    _, df, residuals = min(map(tried, sizes), key=lambda fit: fit[0])
    scale, basis = fit_scale(x, residuals, s, asked), bases[df]
    coefficients = _centre(basis(x), y, scale(x), residuals, 4)
    return Curve(basis, coefficients), scale, df
