"""A band's midpoint and half-width, from a model that the user fits.

The model may answer with two curves or with one. Two give the midpoint and the half-width at each
x. One gives the midpoint of a band of constant width.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from mtilib._validation import Floats
from mtilib.bands.curves import typical_size


class ModelCurves:
    """Fits ``model`` to the fitting part. Called with new x, it gives midpoints and half-widths.

    It keeps what ``model`` returned, and so can be pickled if that can. ``x_is_vector`` says that
    the user gave x as a vector and not as a column, so that the model is given it in the same way.
    """

    def __init__(self, model: Callable[..., Any], x: Floats, y: Floats, x_is_vector: bool) -> None:
        self.x_is_vector = x_is_vector
        self.fitted = model(self._as_given(x), y.copy())
        answer = self._predict(x)
        # We settle the layout here, on many points, because an answer for two would fit either.
        self.ends_in_columns = answer.shape == (len(x), 2)
        lower, upper = self._ends(answer, len(x))
        # A score is divided by the half-width, so that must stay positive where the curves cross.
        # The floor is a tenth of its median. With one curve, the floor is the half-width itself.
        median_width = float(np.median(upper - lower))
        self.floor = median_width / 20 if median_width > 0 else typical_size(y - lower)

    def __call__(self, x: Floats) -> Floats:
        lower, upper = self._ends(self._predict(x), len(x))
        return np.array([(lower + upper) / 2, np.maximum((upper - lower) / 2, self.floor)])

    def _as_given(self, x: Floats) -> Floats:
        """A copy, so that a model which changes its argument does no harm."""
        return (x[:, 0] if self.x_is_vector else x).copy()

    def _predict(self, x: Floats) -> Floats:
        """The model's answer at x, as an array in one of the layouts that we accept."""
        predict = getattr(self.fitted, "predict", self.fitted)
        if not callable(predict):
            raise ValueError(
                f"model(x, y) returned a {type(self.fitted).__name__}. It must return a function "
                "from new x to (lower, upper), or to one central curve."
            )
        given, n = predict(self._as_given(x)), len(x)
        try:
            answer = np.asarray(given, dtype=float)
        except (TypeError, ValueError):
            answer = np.array(np.nan)  # which is refused below
        is_one_curve = answer.shape in ((n,), (n, 1))
        is_two_curves = answer.shape in ((2, n), (n, 2), (2, n, 1))
        if not (is_one_curve or is_two_curves) or not np.isfinite(answer).all():
            raise ValueError(
                "The model's curves must be (lower, upper) or one central curve, with a finite "
                "number for each x. Check what it returns, also beyond the x that it was fitted on."
            )
        return answer

    def _ends(self, answer: Floats, n: int) -> tuple[Floats, Floats]:
        """The lower and the higher curve at each of n points. A single curve is both."""
        curves = answer.T if self.ends_in_columns else answer.reshape(-1, n)
        return curves.min(axis=0), curves.max(axis=0)
