"""Shares of new investment in the printed form. Arrays are (member, technology, region), markers included."""

import numpy as np

from techladder.arrays import Floats
from techladder.models.markets.network import MarketGraph

LARGEST_STEP = 0.5  # of a x the change in price ratio
_TRACE = 1e-200  # a share that was ever above zero can come back


class Shares:
    def __init__(self, network: MarketGraph, steepness: Floats, asymmetry: Floats, exact: bool, printed: bool) -> None:
        self.starts, self.market, self.marker = network.starts, network.market, network.marker
        self.is_marker = network.is_marker[:, None]
        self.steepness, self.exact, self.printed = steepness, exact, printed
        self.asymmetry = asymmetry if (asymmetry != 1).any() else None

    def total(self, values: Floats) -> Floats:
        """Each technology's market's sum."""
        return np.add.reduceat(values, self.starts, axis=1)[:, self.market]

    def moved(self, shares: Floats, change: Floats, room: Floats) -> Floats:
        """After a `change` in each price ratio; `room` is the S-hat of the paper's equations 10 and 11.

        Each market takes as many steps as it needs, so that members and regions never affect each other.
        """
        push = self.steepness * change
        largest = np.maximum.reduceat(np.abs(push), self.starts, axis=1)[:, self.market]
        steps = np.ceil(largest / LARGEST_STEP)
        for step in range(int(steps.max())):
            stepped = self._step(shares, push / steps.clip(1), room)
            shares = np.where(step < steps, stepped, shares)
        return shares

    def _step(self, shares: Floats, push: Floats, room: Floats) -> Floats:
        change = first = self._slope(shares, push, room)
        if self.exact:  # Runge-Kutta, so that the size of a step leaves no trace of its own
            second = self._slope(shares + first / 2, push, room)
            third = self._slope(shares + second / 2, push, room)
            change = (first + 2 * (second + third) + self._slope(shares + third, push, room)) / 6
        shares = np.maximum(shares + change, _TRACE * (shares > 0))
        return shares / self.total(shares)

    def _slope(self, shares: Floats, push: Floats, room: Floats) -> Floats:
        """The paper's equation 6, written with the marker's share. Above its limit, dearer never gains. Equation F9."""
        scope = room * shares[:, self.marker] - (1 - room) * shares
        if not self.printed:
            scope = np.where(push < 0, np.maximum(scope, 0.0), scope)
        gains = push * scope * (shares if self.asymmetry is None else shares.clip(0) ** self.asymmetry)
        return np.where(self.is_marker, -self.total(gains), gains)

    def at_least(self, shares: Floats, floors: Floats) -> Floats:
        """Demonstrations take their shares from all others alike."""
        floors = floors / np.maximum(self.total(floors), 1.0)
        spare = np.maximum(shares - floors, 0.0)
        lifted = floors + spare * (1 - self.total(floors)).clip(0) / np.maximum(self.total(spare), _TRACE)
        return np.where(self.total(np.maximum(floors - shares, 0.0)) > 0, lifted, shares)
