"""``auto``: ``sharp``, or ``peel`` with a safety net, chosen before the data are seen.

Peeling may drop more values than TCSP, but a pile of tied values can lead it astray. The net is a
TCSP window at a very high confidence, which we return if it is the shorter. The chapter "Peeling"
derives both the net and the choice between the two methods.
"""

import numpy as np

from mtilib._validation import Seed
from mtilib.tolerance.calibration.planning import gap_confidence, spare_gaps
from mtilib.tolerance.calibration.scan import proved_count, scan_count
from mtilib.tolerance.methods.peel import peel
from mtilib.tolerance.methods.rule import Cell, Picked, Rule
from mtilib.tolerance.methods.sharp import sharp, worth_sharpening
from mtilib.tolerance.methods.tcsp import Tcsp
from mtilib.tolerance.ordered import OrderedSamples

# Raise this whenever the rule changes, so that no stored study mixes the answers of two rules.
EDITION = 2

# The chapter on peeling says how these two were chosen. Neither affects the guarantee.
# The least share of alpha that is set aside for the net.
_NET_SHARE = 0.08
# Unless peel may drop this many more values than TCSP, its two blind opening steps cost too much.
_LEAST_EXTRA_DROPS = 2


class PeelWithNet(Rule):
    """The shorter of the peeled window and the net, which is a shortest window of a larger count.

    By Bonferroni's inequality, the chance that either holds too little is at most the sum of
    their two chances. Otherwise both hold enough, and so the data may choose between them.
    """

    def __init__(self, peeling: Rule, net: Tcsp, achieved_confidence: float) -> None:
        self.peeling, self.net = peeling, net
        self.depth = max(peeling.depth, net.depth)
        self.achieved_confidence = achieved_confidence
        self.fallback_note = (
            "The limits are those of peel's safety net, the shortest window of "
            f"{net.retained} values."
        )

    def pick(self, samples: OrderedSamples, rng: Seed) -> Picked:
        peeled, net = self.peeling.pick(samples, rng), self.net.pick(samples, rng)
        assert peeled.ranks is not None and net.ranks is not None
        net_is_shorter = net.upper - net.lower < peeled.upper - peeled.lower
        low, high = np.where(net_is_shorter, net.ranks, peeled.ranks)
        return Picked.by_rank(samples, low, high)._replace(fell_back=net_is_shorter)


def _peel_level(confidence: float) -> float:
    """The confidence that peeling must reach, so as to leave the net its share of alpha."""
    return confidence + _NET_SHARE * (1 - confidence)


def peel_with_net(cell: Cell, skew: str | None) -> Rule:
    """Peel at a slightly higher confidence, and spend what that leaves of alpha on the net.

    Say that 0.95 is asked for. Peeling must then reach ``peel_level``, which is 0.954. If its count
    in fact gives a ``peel_confidence`` of 0.96, the net may fail with chance ``net_alpha`` = 0.01.
    If the net's count in fact gives 0.993, then together they achieve at least 0.96 - 0.007.
    """
    n, content, confidence, _ = cell
    # A "level" is a confidence that we ask for. A count then gives a confidence at least as high.
    peel_level = _peel_level(confidence)
    # Counts are whole numbers, so peeling usually overshoots its level. The net gets that too.
    peel_confidence = gap_confidence(n, spare_gaps(n, content, peel_level), content)
    net_alpha = peel_confidence - confidence

    # A net that keeps every value is never the shorter, so in a small sample we do without one.
    # Either even the whole range falls short of one of the two levels, and there is no count to
    # look for, or there is a count and it is n.
    range_confidence = gap_confidence(n, 2, content)
    if range_confidence <= max(peel_level, 1 - net_alpha):
        return peel(cell, skew)
    net_count = proved_count(n, content, 1 - net_alpha)
    if net_count.retained == n:
        return peel(cell, skew)

    peeling = peel(cell._replace(confidence=peel_level), skew)
    achieved_confidence = peel_confidence - (1 - net_count.probability)
    return PeelWithNet(peeling, Tcsp(cell, net_count), achieved_confidence)


def _peel_is_better(n: int, content: float, confidence: float) -> bool:
    if not worth_sharpening(n, content):
        return True
    # A window that leaves out g gaps drops g - 2 values.
    peel_drops = spare_gaps(n, content, _peel_level(confidence)) - 2
    tcsp_drops = n - scan_count(n, content, confidence).retained
    return peel_drops - tcsp_drops >= _LEAST_EXTRA_DROPS


def gap_level(cell: Cell) -> float:
    """The confidence at which ``auto`` counts its spare gaps in this cell.

    A regression band sets aside some of its (x, y) pairs, and runs ``auto`` on their residuals. It
    uses this level to find the fewest that give as many spare gaps, and fits to the rest.
    """
    n, content, confidence, side = cell
    peels = side == "two-sided" and _peel_is_better(n, content, confidence)
    if peels and isinstance(peel_with_net(cell, None), PeelWithNet):
        return _peel_level(confidence)
    return confidence


def auto(cell: Cell, skew: str | None = None) -> Rule:
    if cell.side != "two-sided":
        # A bound has no place to choose, so `peel` peels nothing and returns Wilks's rule.
        rule, chosen = peel(cell, skew), "peel"
    elif _peel_is_better(cell.n, cell.content, cell.confidence):
        rule, chosen = peel_with_net(cell, skew), "peel"
    else:
        rule, chosen = sharp(cell, skew), "sharp"
    rule.chosen = chosen
    return rule
