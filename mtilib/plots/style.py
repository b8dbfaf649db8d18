"""Colours from Okabe and Ito's and Paul Tol's colour-blind-safe sets, each with its own marker.

A method looks the same in every figure of the book, the slides and the command. The markers keep
the methods apart in grey print. ``STYLE`` holds the book's settings for ``rcParams``.
"""

from collections.abc import Iterable
from itertools import cycle
from typing import Any

from cycler import cycler

_LOOKS = {
    "tcsp": ("#0072B2", "o"),
    "sharp": ("#009E73", "D"),
    "mti-ecm": ("#CC79A7", "s"),
    "young-mathew": ("#E69F00", "^"),
    "wilks": ("#D55E00", "v"),
    "min-max": ("#777777", "P"),
    "split": ("#56B4E9", "<"),
    "hybrid": ("#332288", ">"),
    "dp": ("#882255", "X"),
    "peel": ("#AA4499", "p"),
    "auto": ("#117733", "h"),
    "centred": ("#661100", "*"),
    "normal": ("#999933", "d"),
    "lognormal": ("#44AA99", "8"),
    "hanson-koopmans": ("#CC6677", "H"),
    "gaffke": ("#004488", "s"),
    "certify": ("#0072B2", "o"),  # the guarantee is TCSP's
    "band": ("#117733", "h"),  # it is calibrated by auto
    # Targets reuse the methods' colours. A shared colour need not mean a shared aim.
    "shortest": ("#0072B2", "o"),
    "equal-tailed": ("#D55E00", "v"),
    "mean-preserving": ("#CC79A7", "s"),
}
COLOURS = {name: colour for name, (colour, _) in _LOOKS.items()}
MARKERS = {name: marker for name, (_, marker) in _LOOKS.items()}
INK, SHADE = "#222222", "#D4D4D4"

STYLE: dict[Any, Any] = {
    "figure.figsize": (7.5, 3.2),
    "figure.constrained_layout.use": True,
    "figure.facecolor": "white",
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=[INK, "#777777", "#AAAAAA"], linestyle=["-", "--", ":"]),
    "legend.frameon": False,
    "legend.fontsize": 9,
}


def look(name: str) -> dict[str, Any]:
    """The colour and marker of one method or target; a dark star for a user's own."""
    return looks([name])[name]


def looks(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """The colour and marker of each name in a figure. A user's own take spare ones in turn."""
    # Four colours against five markers give twenty pairs before one repeats.
    spare = zip(cycle([INK, "#EE3377", "#33BBEE", "#997700"]), cycle("*x+12"))
    pairs = {name: _LOOKS.get(name) or next(spare) for name in names}
    return {name: {"color": colour, "marker": marker} for name, (colour, marker) in pairs.items()}


def as_typed(text: str) -> str:
    """Keep matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")
