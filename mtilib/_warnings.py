"""The kinds of warning that the library gives, so that a program can filter them by class."""

import inspect
import warnings


class LowConfidenceWarning(UserWarning):
    """The confidence is below one half, so it was probably meant as alpha."""


class ModelFitWarning(UserWarning):
    """The data contradict a method's model, or a band fits some of them badly."""


class DependenceWarning(UserWarning):
    """Neighbouring blocks of a series are alike, so the stated confidence may be too high."""


class ExtrapolationWarning(UserWarning):
    """A limit was computed beyond the data, where nothing supports it."""


class ApproximationWarning(UserWarning):
    """There is no exact formula for this case, so the answer is only a bound, or is rough."""


class ReproducibilityWarning(UserWarning):
    """A study may mix results that a single run, on one machine, would not have given."""


def warn(message: str, category: type[UserWarning]) -> None:
    """Give a warning, and attribute it to the line that called the library."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("mtilib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
