"""The corrected form of the paper's equation 6, in which substitutes also trade with each other.

Arrays are (member, technology, region). Odds are logarithms, so that no tax is large enough to lose their order.
"""

from typing import NamedTuple

import numpy as np

from techladder.arrays import Flags, Floats, Indices
from techladder.models.markets.network import MarketGraph
from techladder.models.markets.prices import HIGHEST_RATIO, mean_price

_TRACE = 1e-200  # a share that was ever above zero can come back
_ROUNDING = 1e-9


class Choice(NamedTuple):
    """What investors want, and the least and most that each technology gets."""

    odds: Floats
    low: Floats
    high: Floats

    def shares(self, starts: Indices, is_marker: Flags) -> Floats:
        """In proportion to the odds, between the bounds. The marker takes what nothing else can."""
        market = np.searchsorted(starts, np.arange(len(is_marker)), side="right") - 1

        def total(values: Floats) -> Floats:
            sums = np.add.reduceat(values, starts, axis=1)
            return sums if len(starts) == 1 else sums[:, market]

        fixed = np.isneginf(self.odds) | (self.low >= self.high)
        shares = self.low * fixed
        while True:
            free = np.where(fixed, -np.inf, self.odds)
            weights = np.exp(free - np.maximum(np.maximum.reduceat(free, starts, axis=1), -1e300)[:, market])
            left = np.maximum(1 - total(shares * fixed), 0.0)
            shares = np.where(fixed, shares, weights * left / np.maximum(total(weights), 1.0))
            bounded = np.minimum(np.maximum(shares, self.low), self.high)
            if not (np.abs(miss := bounded - shares) > 0).any():
                rest = 1 - total(shares)
                return shares + is_marker * rest * (rest > _ROUNDING)
            # Only the side that is further out is sure to stay out once the others have made up for it.
            settled = (miss != 0) & (np.sign(miss) * total(miss) >= 0)
            shares, fixed = np.where(settled, bounded, shares), fixed | settled


def log_of(shares: Floats) -> Floats:
    return np.log(shares, out=np.full(shares.shape, -np.inf), where=shares > 0)


class Logit:
    """`untaxed` holds the shares that costs and demonstrations alone would give. No price policy is remembered."""

    def __init__(
        self, network: MarketGraph, steepness: Floats, asymmetry: Floats, shares: Floats, prices: Floats
    ) -> None:
        self.network, self.is_marker = network, network.is_marker[:, None]
        self.steepness, self.untaxed = steepness, shares
        self.asymmetry = np.broadcast_to(asymmetry, shares.shape) if (asymmetry != 1).any() else None
        # One slope for a market: then mean emissions change by minus the slope times their variance, and never rise.
        slopes = steepness / np.maximum(prices, np.maximum(prices[:, network.marker] / HIGHEST_RATIO, _ROUNDING))
        self.tax_slope = mean_price(network, slopes, (shares + _ROUNDING) * ~self.is_marker)[:, network.market]

    def choose(
        self, by_cost: Floats, by_policy: Floats, tax: Floats, ready: Flags, floors: Floats, seed: Floats
    ) -> Choice:
        """`by_cost` is this year's change in each price ratio, and `by_policy` all that policies add to the ratio.

        Equation F4.

        `tax` is in USD/GJ above the marker's. Of the `floors` that demonstrations set, at most `seed` is remembered.
        """
        lasting = Choice(self._pushed(by_cost), *self._bounds(ready, np.minimum(floors, seed)))
        moved = lasting.shares(self.network.starts, self.is_marker)
        self.untaxed = np.maximum(moved, _TRACE * (self.untaxed > 0))
        return Choice(self._pushed(by_policy) - self.tax_slope * tax, *self._bounds(ready, floors))

    def _bounds(self, ready: Flags, floors: Floats) -> tuple[Floats, Floats]:
        """A technology that is not `ready` keeps its share."""
        low = np.where(ready, floors, np.maximum(self.untaxed, floors))
        low = low / np.maximum(np.add.reduceat(low, self.network.starts, axis=1), 1.0)[:, self.network.market]
        return low, np.where(ready, np.inf, low)

    def _pushed(self, change: Floats) -> Floats:
        odds, push = log_of(self.untaxed), self.steepness * change
        if self.asymmetry is None:
            return odds + push
        against = odds - np.maximum(odds[:, self.network.marker], np.log(_TRACE))
        for exponent in np.unique(self.asymmetry[self.asymmetry != 1]):
            own = (self.asymmetry == exponent) & (push != 0) & (self.untaxed > 0)
            push[own] = _asymmetric_gain(against[own], push[own], exponent)
        return odds + push


def _asymmetric_gain(odds: Floats, push: Floats, exponent: float) -> Floats:
    """The rise in the odds against the marker, from a table of the integral: equation F5."""
    grid = np.append(np.linspace(-30, 30, 6001), 3000)
    pieces = np.diff(grid) * (1 + np.exp(-(grid[1:] + grid[:-1]) / 2)) ** (exponent - 1)
    integral = np.concatenate([-np.cumsum(pieces[2999::-1])[::-1], [0], np.cumsum(pieces[3000:])])
    return np.interp(np.interp(odds, grid, integral) + push, integral, grid) - odds.clip(grid[0])
