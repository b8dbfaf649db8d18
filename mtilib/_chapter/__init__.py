"""What the book's notebooks use to speak, draw and check. It is no part of the public interface.

It ships in the package so that a handout runs wherever mtilib and a Jupyter kernel are installed.
"""

from mtilib._chapter.checks import check
from mtilib._chapter.explorer import explorer
from mtilib._chapter.page import figure, say, setup, table
from mtilib._chapter.roads import integral, minimise_risk
from mtilib._chapter.shell import shell

__all__ = [
    "check",
    "explorer",
    "figure",
    "integral",
    "minimise_risk",
    "say",
    "setup",
    "shell",
    "table",
]
