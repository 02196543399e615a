"""How the shares of one segment's sales move in a year. Arrays are (member, technology, region)."""

from typing import NamedTuple

import numpy as np

from techladder.arrays import UNLIMITED, Flags, Floats
from techladder.economics.roots import bisect

_HALVINGS = 26
_STEEPEST = 12.0  # log(1 + pressure) at which only the cleanest technology is left


class Buyers(NamedTuple):
    spread: Floats
    crowding: Floats
    alike: Floats  # (technology, technology): 1 for those whose shares crowd each other
    speed: Floats
    seed: Floats
    steps: int


def compete(shares: Floats, log_cost: Floats, buyers: Buyers) -> Floats:
    """A year of Mercure's (2012) shares equation, between lognormal costs whose means have these logarithms.

    Buyers of j meet i as often as i is present, and the part of them for whom it is cheaper changes over.
    Equations V2 and V3.
    """
    from scipy.special import ndtr  # slow to import, and every command imports this module

    count = shares.shape[1]
    i, j = np.triu_indices(count, 1)
    gains = np.eye(count)[:, i] - np.eye(count)[:, j]
    width, median = np.hypot(buyers.spread[:, i], buyers.spread[:, j]), log_cost - buyers.spread**2 / 2
    pace = buyers.speed / buyers.steps / (1 + count * buyers.seed)
    for _ in range(buyers.steps):
        felt, present = median + buyers.crowding * (buyers.alike @ shares), shares + buyers.seed
        prefer = ndtr((felt[:, j] - felt[:, i]) / width)
        flows = present[:, i] * shares[:, j] * prefer - present[:, j] * shares[:, i] * (1 - prefer)
        shares = np.maximum(shares + pace * (gains @ flows), 0.0)
    return shares


def surprised(shares: Floats, surprise: Floats) -> Floats:
    """Shares after a jump in their log-odds."""
    weights = shares * np.exp(surprise)
    return weights / weights.sum(axis=1, keepdims=True)


def ceilings(last: Floats, shares: Floats, end_dates: Floats, year: int) -> Floats:
    """Those that end on one date fall together, at least evenly from last year's share to none then: equation V4.

    So a plug-in hybrid may still gain on a combustion car while both are being phased out.
    """
    together, left = end_dates[:, None] == end_dates, end_dates - year
    before, now = ((together * array[:, None]).sum(axis=2) for array in (last, shares))
    kept = np.minimum(before * left / (left + 1) / np.maximum(now, 1e-300), 1.0)
    return np.where(end_dates < UNLIMITED, shares * kept, UNLIMITED)


def within(shares: Floats, ceiling: Floats) -> Floats:
    """What is above a ceiling goes to the technologies without one."""
    held = np.minimum(shares, ceiling)
    return held + (shares - held).sum(axis=1, keepdims=True) * _pro_rata(shares, ceiling >= UNLIMITED)


def mandated(shares: Floats, group: Flags, least: Floats, ceiling: Floats) -> Floats:
    """The `group` raised to its `least` share, by its members that have no ceiling: equation V4."""
    inside, free = (shares * group).sum(axis=1, keepdims=True), group & (ceiling >= UNLIMITED)
    short = np.maximum(least - inside, 0.0) * free.any(axis=1, keepdims=True)
    return np.maximum(shares + short * (_pro_rata(shares, free) - _pro_rata(shares, ~group)), 0.0)


def limited(shares: Floats, co2: Floats, limit: Floats, ceiling: Floats) -> Floats:
    """Shares with a mean `co2` of at most `limit`, or as near as they get: equation V5."""
    member, region = np.nonzero((shares * co2).sum(axis=1) > limit[:, 0])
    if not len(member):
        return shares
    # One member, whose regions are all those that are over the limit.
    own, grams, tops, most = (
        np.ascontiguousarray(np.broadcast_to(array, shares.shape)[member, :, region].T)[None]
        for array in (shares, co2, ceiling, limit)
    )
    free = tops >= UNLIMITED
    own, capped = own + 1e-30 * free, not free.all()
    excess = np.maximum(grams - np.where(free, grams, np.inf).min(axis=1), 0) / grams.max(axis=1)

    def tilted(level: Floats) -> Floats:
        weights = own * np.exp(-np.minimum(np.expm1(level) * excess, 200))
        weights /= weights.sum(axis=1)
        return within(weights, tops) if capped else weights

    def is_over_limit(level: Floats) -> Flags:
        return ((tilted(level) * grams).sum(axis=1) > most[:, 0])[0]

    _, level = bisect(is_over_limit, 0.0, _STEEPEST, halvings=_HALVINGS)
    shares = shares.copy()
    shares[member, :, region] = tilted(level)[0].T
    return shares


def _pro_rata(shares: Floats, among: Flags) -> Floats:
    """Weights that sum to 1 `among` some technologies, and are equal where those have no share."""
    weights = (shares + 1e-30) * among
    return weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
