"""The partial moments of a continuous law, from which its tilts and its risks are computed.

Write t = y - median. The partial moment P_k(x) is the integral of t^k dF(y) from the median to x,
and we need it for k = 1 and 2. Every array of moments here has these two along its first axis.

A solver asks for P_k at hundreds of points in each step, which is too many for SciPy's adaptive
integrators. So we cut the line into panels once, and tabulate the integral up to each edge. Any
later point then needs only one quadrature, from the edge below it.

In the body of the law we integrate by parts, because F is bounded and continuous even where the
density is not. Let G be the signed tail probability, which is 1 - F above the median and -F below
it. Then dG = -dF on each side, and so

    P_k(x) = I_k(x) - t^k G(x),   where I_k(x) is the integral of k t^(k-1) G from the median to x.

An unbounded tail is tabulated from the density instead, since far out 1 - F has no digits left.
That needs a smooth density, so the body must take in every bump. We find bumps from the quantiles,
and so one that holds less than about 1e-11 of the probability can be missed, in whole or in part.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from mtilib._validation import Floats

# The Gauss-Lobatto rule with n = 16 nodes on [-1, 1] (Abramowitz and Stegun, formula 25.4.32).
# Its nodes include a panel's ends, so a corner of F just inside one of them is not missed.
_LEGENDRE = np.polynomial.Legendre.basis(15)
_NODES = np.concatenate(([-1.0], _LEGENDRE.deriv().roots().real, [1.0]))
_WEIGHTS = 2 / (16 * 15 * _LEGENDRE(_NODES) ** 2)

# The first panels end at the quantiles of these levels, which close in on 0 and 1 by factors of 10.
_TAIL_LEVELS = 10.0 ** np.arange(-12, -1)
_LEVELS = np.concatenate((_TAIL_LEVELS, np.linspace(0.025, 0.975, 39), 1 - _TAIL_LEVELS[::-1]))

# Refinement stops at either limit, which a law reaches if its own F is too noisy for our tolerance.
_MOST_HALVINGS, _MOST_PANELS = 62, 4000
_MOST_TAIL_PANELS = 160  # the last is 1e48 times as long as the first


def _integrate(f: Callable[[Floats], Floats], start: Floats, stop: Floats) -> Floats:
    """The integral of f from each start to its stop. f gets a panel's nodes on the last axis."""
    half = (stop - start) / 2
    return f((start + half)[..., None] + half[..., None] * _NODES) @ _WEIGHTS * half


class PartialMoments:
    """The table of a ``StandardLaw``.

    Attributes
    ----------
    median : float
        The point about which every moment is taken.
    edges, integrals : ndarray
        The edges of the panels in order, with the median once for each side, and I_k at each.
    lowest, highest : ndarray
        P_k at the two ends of the support.
    mean, mean_square : float
        The means of t and of t^2. One that does not exist is infinite or NaN.
    """

    # Far out, a quantile or a product may be infinite, and two heavy tails give inf - inf.
    @np.errstate(all="ignore")
    def __init__(self, law: Any) -> None:
        self.law, self.median = law, float(law.ppf(0.5))
        spread = float(np.ptp(law.ppf([0.25, 0.75])))
        quantiles = self._body_quantiles(spread)
        knots = np.unique([*law.support, *quantiles, self.median])
        body = self._refine(knots[np.isfinite(knots)], spread)

        # Each side is summed outwards, so that a huge tail does not swamp the centre. So the left
        # side is reversed on the way in, and again on the way out.
        below, above = body[body <= self.median][::-1], body[body >= self.median]
        left, left_moments, self.lowest = self._side(below, law.support[0], quantiles[::-1])
        right, right_moments, self.highest = self._side(above, law.support[1], quantiles)
        self.edges = np.concatenate((left[::-1], right))
        moments = np.hstack((left_moments[:, ::-1], right_moments))
        # The sides give P_k, but `at` continues an integral from an edge, so we store I_k.
        self.integrals = moments + self._boundary_term(self.edges, law.cdf(self.edges))
        self.mean, self.mean_square = self.highest - self.lowest

    def at(self, x: Floats, cdf: Floats) -> Floats:
        """P_k(x), where ``cdf`` is F(x).

        If x was computed as a quantile, pass its exact level as ``cdf``. A small error in x then
        changes I_k and t^k G by the same amount, and so cancels to first order.
        """
        inside = np.clip(x, self.edges[0], self.edges[-1])
        panel = np.searchsorted(self.edges, inside, side="right") - 1
        integral = self.integrals[:, panel] + _integrate(self._by_parts, self.edges[panel], inside)
        moments = integral - self._boundary_term(inside, cdf)
        moments[:, x <= self.edges[0]] = self.lowest[:, None]
        moments[:, x >= self.edges[-1]] = self.highest[:, None]
        return moments

    def _boundary_term(self, x: Floats, cdf: Floats) -> Floats:
        """t^k G(x)."""
        t = x - self.median
        return np.array([t, t * t]) * np.where(t > 0, 1 - cdf, -cdf)

    def _by_parts(self, x: Floats) -> Floats:
        """k t^(k-1) G(x), the integrand of I_k."""
        t, cdf = x - self.median, self.law.cdf(x)
        # G jumps at the median, so a node on the median takes the side of the rest of its panel.
        is_above = t.mean(axis=-1, keepdims=True) > 0
        tail = np.where(is_above, 1 - cdf, -cdf)
        return np.array([tail, 2 * t * tail])

    def _by_density(self, x: Floats) -> Floats:
        """t^k f(x), the integrand of P_k. Far out, a density that is not finite has overflowed."""
        t = x - self.median
        first = t * np.nan_to_num(self.law.pdf(x), posinf=0.0)
        return np.array([first, t * first])

    def _body_quantiles(self, spread: float) -> Floats:
        """The quantiles that lie in the body, in order. ``spread`` is the interquartile range."""
        # `beyond` is the probability further out than each quantile, on its own side.
        quantiles, beyond = self.law.ppf(_LEVELS), np.minimum(_LEVELS, 1 - _LEVELS)
        # A light tail is all body, since it may end in a jump of the density that the declared
        # support does not show, as pearson3(2) does. Rounding in F costs about 1e-16 t, which is
        # harmless this near. The exponential law's last quantile is 25 spreads out.
        is_near = np.abs(quantiles - self.median) < 50 * spread
        # Further out, a panel is smooth if the rule finds its probability from the density. One
        # that reaches to a rare, distant component fails by far more than these tolerances.
        found = _integrate(self.law.pdf, quantiles[:-1], quantiles[1:])
        mass = np.diff(self.law.cdf(quantiles))
        has_bump = (np.abs(found - mass) > 1e-6 * mass + 1e-14) & ~(is_near[:-1] & is_near[1:])
        # A heavy tail starts one level past the last bump, or else one past 1e-5. Levels are a
        # factor of 10 apart, so a factor of 20 admits just one more, whatever their rounding.
        # `last_bump` is the least `beyond` at an end of any panel with a bump, and at most 1e-5.
        last_bump = np.minimum(beyond[:-1], beyond[1:]).min(where=has_bump, initial=1e-5)
        return np.unique(quantiles[is_near | (beyond > last_bump / 20)])

    def _refine(self, knots: Floats, spread: float) -> Floats:
        """The body's edges. Each panel is halved until its halves add up to the whole, for I_1."""
        edges, start, stop = knots, knots[:-1], knots[1:]
        for _ in range(_MOST_HALVINGS):
            middle = (start + stop) / 2
            edges = np.union1d(edges, middle)
            starts, stops = np.array([start, start, middle]), np.array([stop, middle, stop])
            whole, left, right = _integrate(self._by_parts, starts, stops)[0]
            done = np.abs(whole - left - right) <= 1e-14 * (spread + stop - start)
            if done.all() or start.size > _MOST_PANELS:
                break
            start = np.concatenate((start[~done], middle[~done]))
            stop = np.concatenate((middle[~done], stop[~done]))
        return edges

    def _side(self, body: Floats, end: float, quantiles: Floats) -> tuple[Floats, Floats, Floats]:
        """The edges on one side of the median, P_k at each, and P_k at the support's ``end``.

        ``body`` starts at the median and runs outwards, and so do the edges that are returned.
        ``quantiles`` run the same way, and their last gap is the length of a tail's first panel.
        """
        pieces = _integrate(self._by_parts, body[:-1], body[1:])
        integrals = np.hstack((np.zeros((2, 1)), np.cumsum(pieces, axis=1)))
        moments = integrals - self._boundary_term(body, self.law.cdf(body))
        if np.isfinite(end):
            return body, moments, moments[:, -1]
        tail_edges, gains, remainder = self._tail(body[-1], quantiles[-1] - quantiles[-2])
        moments = np.hstack((moments, moments[:, [-1]] + np.cumsum(gains, axis=1)))
        return np.concatenate((body, tail_edges)), moments, moments[:, -1] + remainder

    def _tail(self, start: float, step: float) -> tuple[Floats, Floats, Floats]:
        """Panels that double in length: their far edges, what each adds to P_k, and what is left.

        The first runs from ``start`` to ``start + step``, so a negative step gives the left tail.
        """
        gains = np.empty((2, 0))
        # We go no further than we must, since a density may be slow or wrong far out. Taking four
        # panels at a time saves calls to it.
        for count in range(4, _MOST_TAIL_PANELS + 1, 4):
            edges = start + step * (2.0 ** np.arange(count + 1) - 1)
            # The four new panels lie between the last five edges.
            gains = np.hstack((gains, _integrate(self._by_density, edges[-5:-1], edges[-4:])))
            if abs(gains[1, -1]) <= 1e-15 * abs(gains[1].sum()):  # P_2 is the slower to settle
                return edges[1:], gains, np.zeros(2)
        # The density must fall like a power of t, so the further gains form a geometric series. A
        # ratio of 1, as for the Cauchy law's mean, diverges, and the margin allows for rounding.
        ratio = gains[:, -1] / gains[:, -2]
        series = np.where(ratio < 1 - 1e-6, ratio / np.maximum(1 - ratio, 1e-6), np.inf)
        return edges[1:], gains, gains[:, -1] * series
