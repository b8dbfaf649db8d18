"""The interval methods by name. ``rule.py`` says what a method must provide."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from mtilib import _validation as check
from mtilib.tolerance.calibration.planning import SIDES
from mtilib.tolerance.methods import (
    auto,
    centred,
    dp,
    hanson_koopmans,
    mti_ecm,
    normal,
    peel,
    sharp,
    split,
    tcsp,
    wilks,
    young_mathew,
)
from mtilib.tolerance.methods.rule import Cell, Rule

# A builder is a class or a function that takes a Cell, and returns a Rule. Its other parameters are
# the method's options.
_BUILDERS: dict[str, Callable[..., Rule]] = {
    "tcsp": tcsp.tcsp,
    "sharp": sharp.sharp,
    "wilks": wilks.wilks,
    "min-max": wilks.min_max,
    "split": split.Split,
    "hybrid": dp.Hybrid,
    "young-mathew": young_mathew.YoungMathew,
    "mti-ecm": mti_ecm.mti_ecm,
    "dp": dp.Dirichlet,
    "peel": peel.peel,
    "auto": auto.auto,
    "centred": centred.Centred,
    "normal": normal.Normal,
    "lognormal": normal.Lognormal,
    "hanson-koopmans": hanson_koopmans.HansonKoopmans,
}
# These have no form for a one-sided bound. Any other builder must look at ``cell.side``.
TWO_SIDED_ONLY = ("split", "young-mathew", "mti-ecm", "centred")

METHODS = tuple(_BUILDERS)
# The one-sided bounds of these methods are order statistics. Raising a value can then only raise
# an upper bound, which is why the command lets them take a non-detect at its detection limit.
# The tests of depth (test_ordered.py) and of huge tables (test_counts.py) also run over this list.
BY_RANK = ("tcsp", "sharp", "wilks", "min-max", "peel", "auto")


def check_method(method: str, side: str, options: Mapping[str, Any]) -> None:
    """Refuse a method, side or option that no sample could make right."""
    check.choice("method", method, METHODS)
    if check.choice("side", side, SIDES) != "two-sided" and method in TWO_SIDED_ONLY:
        raise ValueError(
            f"The method {method} gives two-sided intervals only. For a one-sided bound use the "
            "method wilks, which is exact."
        )
    if method == "hanson-koopmans" and side == "two-sided":
        raise ValueError("The method hanson-koopmans is one-sided. Set the side to lower or upper.")
    _, *known = inspect.signature(_BUILDERS[method]).parameters  # the first is the cell
    if unknown := [name for name in options if name not in known]:
        takes = f"Its options are: {', '.join(known)}." if known else "It takes none."
        raise ValueError(f"The method {method} has no option {unknown[0]!r}. {takes}")
    if method == "centred" and options.get("centre") is None:
        raise ValueError(
            "The method centred needs a centre that was fixed before the data were seen, such as a "
            "nominal size. Give it as centre=, or as --centre to the command interval."
        )


def make_rule(method: str, cell: Cell, options: Mapping[str, Any]) -> Rule:
    """Calibrate a method for a cell."""
    check_method(method, cell.side, options)
    return _BUILDERS[method](cell, **options)
