"""A design as JSON, which a folder records so that a later run can be compared with it.

A law is described by a few of its quantiles, and one of the library's methods by its name and
options. Both forms are part of the stored format: to change one would lock users out of their
folders. Two laws can share those rounded quantiles, so ``replay.py`` also checks each law against
the stored results.

A user's function has no useful description, since its answers may depend on anything that it can
reach. It is recorded only as a function, and ``replay.py`` identifies it by its answers.
"""

from typing import Any

import numpy as np

from mtilib.study.design import AnyMethod, Design, Method
from mtilib.tolerance.methods import auto

Description = dict[str, Any]

_FUNCTION = "function"
_PLAIN_VALUE = int | float | str | np.generic | None
_QUANTILE_LEVELS = [0.01, 0.2, 0.45, 0.7, 0.99]


def describe(design: Design) -> Description:
    """Laws and methods are lists of pairs, since blocks refer to them by their position."""
    return {
        "laws": [[name, _describe_law(law)] for name, law in design.laws.items()],
        "cells": [[cell.n, cell.content] for cell in design.cells],
        "methods": [[label, _describe_method(method)] for label, method in design.methods.items()],
        "replications": design.replications,
        "confidence": design.confidence,
        "seed": design.seed,
    }


def _describe_law(law: Any) -> list[str]:
    """Rounded to eight digits, because the last ones depend on the processor."""
    return [f"{quantile:.8g}" for quantile in law.ppf(_QUANTILE_LEVELS)]


def _describe_method(method: AnyMethod) -> dict[str, Any] | str:
    if not isinstance(method, Method):
        return _FUNCTION
    options = {key: _describe_option(value) for key, value in method.options.items()}
    edition = {"edition": auto.EDITION} if method.name == "auto" else {}
    return {"method": method.name, **options, **edition}


def _describe_option(value: Any) -> Any:
    if hasattr(value, "ppf"):
        return _describe_law(value)
    if isinstance(value, _PLAIN_VALUE):
        return value.item() if isinstance(value, np.generic) else value
    return type(value).__qualname__  # such as a Decimal, which JSON cannot hold


def _is_well_described(option: Any) -> bool:
    if hasattr(option, "ppf"):
        # Eight digits say little of a law, such as norm(1e9, 2), that spends them on its location.
        # We ask that about five are left for its shape.
        quantiles = option.ppf(_QUANTILE_LEVELS)
        return np.ptp(quantiles) > 1e-3 * np.abs(quantiles).max()
    return isinstance(option, _PLAIN_VALUE)


def is_fully_described(method: AnyMethod) -> bool:
    """Whether we trust the description to identify a method, and so need not replay it."""
    return isinstance(method, Method) and all(map(_is_well_described, method.options.values()))


def differing_parts(stored: Description, asked: Description) -> list[str]:
    """The parts in which two descriptions differ, such as ``["laws", "seed"]``."""
    # Earlier releases recorded a function's name and a hash of its source. That hash changes with
    # a comment and misses a change in a helper, so we pay no attention to it.
    methods = [
        [label, method if isinstance(method, dict) else _FUNCTION]
        for label, method in stored.get("methods", [])
    ]
    stored = stored | {"methods": methods}
    return [part for part in asked if asked[part] != stored.get(part)]


def edition_of_auto(description: Description) -> int | None:
    """Which rule the method ``auto`` followed, or None if the study does not use it."""
    for _, method in description.get("methods", []):
        if isinstance(method, dict) and method.get("method") == "auto":
            return method.get("edition", 1)  # the first edition wrote no number
    return None
