"""What the book's notebooks use to speak, draw and check. It is no part of the public interface.

It ships in the package so that a handout runs wherever mtilib and a Jupyter kernel are installed.
Handouts that were given out import it, so its names and arguments must keep working.
"""

from mtilib._chapter.checks import check, guard
from mtilib._chapter.explorer import explorer, peeling_game
from mtilib._chapter.page import figure, say, table
from mtilib._chapter.parameters import setup
from mtilib._chapter.real_columns import compare_on_columns, real_columns
from mtilib._chapter.records import keep
from mtilib._chapter.reference_solvers import integral, minimise_risk
from mtilib._chapter.shell import shell
from mtilib._formatting import percent
from mtilib._formatting import percent_near as share

__all__ = [
    "check",
    "compare_on_columns",
    "explorer",
    "figure",
    "guard",
    "integral",
    "keep",
    "minimise_risk",
    "peeling_game",
    "percent",
    "real_columns",
    "say",
    "setup",
    "share",
    "shell",
    "table",
]
