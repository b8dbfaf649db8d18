"""What a study is: laws, cells, methods, a number of replications, a confidence and a seed.

A *law* is a distribution to draw from, and a *cell* is a sample size with a content. Each law and
cell gets the same number of *replications*, which are samples that every method is given.
``checked_design`` turns the many forms that ``run_study`` accepts into one ``Design``.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mtilib import _validation as check
from mtilib.population import study_laws
from mtilib.population.adapter import frozen, require_parameters
from mtilib.tolerance.methods import check_method
from mtilib.tolerance.methods.rule import Cell

# The paper crosses four sizes with three contents. In the three cells that are missing here, even
# the sample's whole range falls short of 95% confidence.
PAPER_CELLS = (
    (50, 0.90),
    (100, 0.90),
    (100, 0.95),
    *((n, content) for n in (500, 1000) for content in (0.90, 0.95, 0.99)),
)
DEFAULT_METHODS = ("tcsp", "sharp", "mti-ecm", "young-mathew", "min-max", "wilks")


class Method:
    """A method of :func:`mtilib.tolerance_interval` with its options, for use in a study.

    A study applies it to many samples at once. That is much faster than a function of your own
    that calls :func:`~mtilib.tolerance_interval` on each sample.

    Parameters
    ----------
    name : str
        The name of a method that gives two-sided intervals.
    **options
        The method's own options, as :func:`~mtilib.tolerance_interval` lists them.

    Examples
    --------
    >>> Method("young-mathew", candidate="shortest")
    Method('young-mathew', candidate='shortest')
    """

    def __init__(self, name: str, **options: Any) -> None:
        check_method(name, "two-sided", options)
        self.name = name
        self.options = {key: frozen(value) for key, value in options.items()}  # one may be a law
        if hasattr(base := self.options.get("base"), "ppf"):
            require_parameters("base", base)

    def __repr__(self) -> str:
        options = "".join(f", {key}={value!r}" for key, value in sorted(self.options.items()))
        return f"Method({self.name!r}{options})"


# One of the library's methods, or a user's own function.
AnyMethod = Method | Callable[..., Any]


@dataclass(frozen=True)
class Design:
    """A study's checked arguments. A method's key is its *label*, which the results show."""

    laws: dict[str, Any]
    cells: tuple[Cell, ...]
    methods: dict[str, AnyMethod]
    replications: int
    confidence: float
    seed: int


def checked_design(
    laws: Any, cells: Any, methods: Any, replications: int, confidence: float, seed: int
) -> Design:
    confidence = check.confidence_level(confidence)
    design = Design(
        cells=_distinct_cells(cells, confidence),
        laws=_named_laws(laws),
        methods=_labelled_methods(methods),
        replications=check.whole("replications", replications),
        confidence=confidence,
        seed=check.whole("seed", seed, least=0, most=math.inf),
    )
    if not (design.laws and design.cells and design.methods):
        raise ValueError("A study needs at least one law, one cell and one method.")
    return design


def _distinct_cells(pairs: Any, confidence: float) -> tuple[Cell, ...]:
    cells = []
    for pair in pairs:
        if np.shape(pair) != (2,):
            raise ValueError("cells must be a list of pairs (n, content), such as [(100, 0.9)].")
        n, content = pair
        n = check.whole("n", n, most=check.MOST_HELD)
        cells.append(Cell(n, check.probability("content", content), confidence))
    return tuple(dict.fromkeys(cells))


def _named_laws(laws: Any) -> dict[str, Any]:
    if laws is None:
        return study_laws()
    if isinstance(laws, Mapping):
        return {str(name): _checked_law(name, law) for name, law in laws.items()}
    if not isinstance(laws, Iterable):
        raise ValueError("laws must be a list of names, or a dict from names to laws.")
    names = [laws] if isinstance(laws, str) else laws
    known = study_laws()
    # A stream is keyed by the repr of a name, which differs for NumPy's strings, so we use str.
    return {str(name): known[check.choice("Each law", name, known)] for name in names}


def _checked_law(name: str, law: Any) -> Any:
    law = frozen(law)
    # We never call pdf, but it is what tells a continuous law from a discrete one.
    if not all(hasattr(law, needed) for needed in ("rvs", "cdf", "ppf", "pdf")):
        raise ValueError(f"The law {name!r} must be a continuous scipy.stats law.")
    require_parameters(f"The law {name!r}", law)
    return law


def _labelled_methods(methods: Any) -> dict[str, AnyMethod]:
    """Each method under its key in a dict, or else under its own name."""
    if isinstance(methods, str | Method) or callable(methods):
        methods = [methods]
    pairs = methods.items() if isinstance(methods, Mapping) else ((None, m) for m in methods)
    labelled: dict[str, AnyMethod] = {}
    for key, given in pairs:
        method = Method(given) if isinstance(given, str) else given
        if not isinstance(method, Method) and not callable(method):
            raise ValueError(f"A method must be a name, a Method or a function, not {method!r}.")
        own_name = getattr(method, "name", None) or getattr(method, "__name__", "custom")
        label = str(own_name if key in (None, "") else key)
        if label in labelled:
            raise ValueError(f"The method {label!r} is listed twice. Give each its own name.")
        labelled[label] = method
    return labelled
