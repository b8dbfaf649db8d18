"""``dp`` and ``hybrid``: the shortest window that passes the Dirichlet-process check.

Under a Dirichlet-process prior, the posterior probability that a window holds the content rises
with one number, its *mass*. That is the number of values in the window, plus the prior's
concentration times the share of the base measure in it. So the check asks for a least mass. This
is route 2 of the chapter "Other routes to a short interval".
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mtilib import _validation as check
from mtilib._validation import Floats, Seed
from mtilib.tolerance.bayes.dirichlet import base_cdf, checked_base, mass_probability, required_mass
from mtilib.tolerance.calibration.planning import InfeasibleError, first_size
from mtilib.tolerance.methods.rule import Cell, Picked, Rule
from mtilib.tolerance.methods.tcsp import tcsp
from mtilib.tolerance.ordered import OrderedSamples

_NO_WINDOW = np.nan, np.nan


@dataclass
class Dirichlet(Rule):
    """The fields are the cell and the options. It is a dataclass so that ``Hybrid`` shares them."""

    cell: Cell
    threshold: float | None = None
    concentration: float = 1.0
    base: Any = None

    # These two have no annotation, so they are not fields, and a user cannot give them as options.
    calibration = "posterior"
    least_count = 1  # the fewest values that a window may hold, which Hybrid raises

    def __post_init__(self) -> None:
        self.base = checked_base(self.base)
        self.concentration = check.positive("concentration", self.concentration)
        level = self.cell.confidence if self.threshold is None else self.threshold
        self.level = check.probability("threshold", level)
        self.total_mass = self.cell.n + self.concentration
        self.least_mass = required_mass(self.total_mass, self.cell.content, self.level)
        if self.base is None:
            self.notes = ("The prior's base measure is scaled to the sample (empirical Bayes).",)

    def _shortest_passing(self, values: Floats) -> tuple[float, float]:
        """The ends of the shortest window of these sorted values with enough mass and count."""
        prior_mass = self.concentration * base_cdf(values, values, self.base)
        count_below = np.searchsorted(values, values, "left")
        count_up_to = np.searchsorted(values, values, "right")
        mass_below, mass_up_to = count_below + prior_mass, count_up_to + prior_mass

        if self.cell.side == "lower":  # the highest value that has enough at or above it
            enough_mass = self.total_mass - mass_below >= self.least_mass
            enough_values = values.size - count_below >= self.least_count
            passing = values[enough_mass & enough_values]
            return (passing[-1], np.inf) if passing.size else _NO_WINDOW

        lower = values
        if self.cell.side == "upper":  # the only lower end is minus infinity, with nothing below it
            lower, count_below, mass_below = np.array([-np.inf]), np.array([0]), np.array([0.0])
        # For each lower end, the position of the first upper end that gives enough of both.
        last = np.maximum(
            np.searchsorted(mass_up_to, mass_below + self.least_mass),
            np.searchsorted(count_up_to, count_below + self.least_count),
        )
        exists = last < values.size
        if not exists.any():
            return _NO_WINDOW
        lower, upper = lower[exists], values[last[exists]]
        best = np.argmin(upper - lower)
        return lower[best], upper[best]

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        lower, upper = np.array([self._shortest_passing(row) for row in samples.rows()]).T
        return Picked(lower, upper)

    def failure(self) -> ValueError:
        def range_always_passes(n: int) -> bool:
            """The range has a mass of at least n, even if the base measure adds nothing."""
            return mass_probability(n, n + self.concentration, self.cell.content) >= self.level

        needed = first_size(range_always_passes, self.cell.content, "concentration")
        return InfeasibleError(
            f"Too few values: no window of these {self.cell.n} passes the Dirichlet-process check "
            f"at threshold {self.level:.16g}. Any {needed} values would do; or lower the "
            "content.",
            needed,
        )


class Hybrid(Dirichlet):
    """Its guarantee is TCSP's, because its interval contains a window of TCSP's count."""

    def __post_init__(self) -> None:
        scan = tcsp(self.cell)  # a Tcsp or a FixedRanks: unlike other rules, both have `retained`
        super().__post_init__()
        self.least_count = scan.retained
        self.achieved_confidence, self.calibration = scan.achieved_confidence, scan.calibration
        self.notes += scan.notes
