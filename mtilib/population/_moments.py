"""Partial moments of any continuous law, tabulated once so that each later use is one panel."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mtilib._validation import Floats

# Gauss-Lobatto nodes include a panel's ends, so a corner of F just inside one is not missed.
_LEGENDRE = np.polynomial.Legendre.basis(15)
_NODES = np.concatenate(([-1.0], _LEGENDRE.deriv().roots().real, [1.0]))
_WEIGHTS = 2 / (16 * 15 * _LEGENDRE(_NODES) ** 2)
_TAIL_LEVELS = 10.0 ** np.arange(-12, -1.9)
_LEVELS = np.concatenate((_TAIL_LEVELS, np.linspace(0.025, 0.975, 39), 1 - _TAIL_LEVELS[::-1]))
_MOST_PANELS = 4000


def _gauss(f: Callable[[Floats], Floats], start: Floats, stop: Floats) -> Floats:
    half = (stop - start) / 2
    return f((start + half)[..., None] + half[..., None] * _NODES) @ _WEIGHTS * half


class PartialMoments:
    """P_k(x), the integral of (t - median)^k dF from the median to x, for k = 1 and 2.

    In the body it is integrated by parts, so the integrand is the distribution function: bounded
    and continuous even where the density is not. Infinite tails use the density, because many laws
    compute 1 - F there with no digits left.
    """

    def __init__(self, law: Any) -> None:
        self.law, self.median = law, float(law.ppf(0.5))
        support, quantiles = law.support, law.ppf(_LEVELS)
        spread = float(np.diff(law.ppf([0.25, 0.75]))[0])
        # The body runs further into a light tail, which may hide an edge that the law omits.
        light = np.abs(quantiles - self.median) < 50 * spread
        quantiles = np.unique(quantiles[light | (np.minimum(_LEVELS, 1 - _LEVELS) > 5e-7)])
        knots = np.concatenate((support, quantiles, [self.median]))
        edges, pieces = self._refine(np.unique(knots[np.isfinite(knots)]), spread)
        middle = np.searchsorted(edges, self.median)
        # Summed outwards from the median, so that a huge tail does not swamp the centre.
        left = -np.cumsum(pieces[:, :middle][:, ::-1], axis=1)[:, ::-1]
        integrals = np.hstack((left, np.zeros((2, 1)), np.cumsum(pieces[:, middle:], axis=1)))
        table = integrals - self._boundary_term(edges, law.cdf(edges))
        self.limits = table[:, [0, -1]]
        for side, sign in ((0, -1.0), (-1, 1.0)):
            if np.isinf(support[side]):
                step = abs(quantiles[side] - quantiles[side - int(sign)])
                far, gains, rest = self._tail(edges[side], sign * step)
                values = table[:, [side]] + np.cumsum(gains, axis=1)
                self.limits[:, side] = values[:, -1] + rest
                edges, table = np.concatenate((edges, far)), np.hstack((table, values))
                order = np.argsort(edges)
                edges, table = edges[order], table[:, order]
        self.edges, self.integrals = edges, table + self._boundary_term(edges, law.cdf(edges))
        with np.errstate(invalid="ignore"):
            self.total = self.limits[:, 1] - self.limits[:, 0]

    def _boundary_term(self, x: Floats, cdf: Floats) -> Floats:
        t = x - self.median
        return np.array([t, t * t]) * ((t > 0) - cdf)

    def _by_parts(self, x: Floats) -> Floats:
        t = x - self.median
        tail = (t.mean(axis=-1, keepdims=True) > 0) - self.law.cdf(x)  # one side for each panel
        return np.array([tail, 2 * t * tail])

    def _refine(self, knots: Floats, spread: float) -> tuple[Floats, Floats]:
        """Halve panels until the rule agrees with itself; return edges and integrals."""
        start, stop = knots[:-1], knots[1:]
        starts: list[Floats] = []
        pieces: list[Floats] = []
        while start.size:
            middle = (start + stop) / 2
            whole, left, right = np.moveaxis(
                _gauss(
                    self._by_parts, np.array([start, start, middle]), np.array([stop, middle, stop])
                ),
                1,
                0,
            )
            done = np.abs(whole - left - right)[0] <= 1e-14 * (spread + stop - start)
            if start.size > _MOST_PANELS or len(starts) > 120:
                done[:] = True  # the law's own rounding is larger than the tolerance
            starts += [start[done], middle[done]]
            pieces += [left[:, done], right[:, done]]
            start, stop = (
                np.concatenate((start[~done], middle[~done])),
                np.concatenate((middle[~done], stop[~done])),
            )
        edges = np.concatenate(starts)
        order = np.argsort(edges, kind="stable")
        return np.append(edges[order], knots[-1]), np.hstack(pieces)[:, order]

    def _tail(self, edge: float, step: float) -> tuple[Floats, Floats, Floats]:
        """Doubling panels: their far edges, their moments, and the moments beyond them."""

        def weighted(x: Floats) -> Floats:
            t = x - self.median
            with np.errstate(all="ignore"):
                first = t * np.nan_to_num(self.law.pdf(x), posinf=0.0)
                return np.array([first, t * first])

        gains = np.empty((2, 0))
        for count in range(4, 161, 4):
            edges = edge + step * (2.0 ** np.arange(count + 1) - 1)
            gains = np.hstack((gains, _gauss(weighted, edges[-5:-1], edges[-4:])))
            if abs(gains[1, -1]) <= 1e-15 * abs(gains[1].sum()):
                return edges[1:], gains, np.zeros(2)
        # A power tail: the panels form a geometric series, which converges or does not.
        ratio = gains[:, -1] / gains[:, -2]
        rest = np.where(ratio < 1 - 1e-6, ratio / np.maximum(1 - ratio, 1e-6), np.inf)
        return edges[1:], gains, gains[:, -1] * rest

    def at(self, x: Floats, cdf: Floats) -> Floats:
        """P_1 and P_2, stacked. Given F(x), a small error in x has no first-order effect."""
        inside = np.clip(x, self.edges[0], self.edges[-1])
        panel = np.searchsorted(self.edges, inside, side="right") - 1
        integral = self.integrals[:, panel] + _gauss(self._by_parts, self.edges[panel], inside)
        values = integral - self._boundary_term(inside, cdf)
        low, high = self.limits.T.reshape((2, 2) + (1,) * x.ndim)
        return np.where(x <= self.edges[0], low, np.where(x >= self.edges[-1], high, values))
