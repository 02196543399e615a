"""The firm capacity that serves every hour of a year, as the largest of a few planes.

No day can stand for the hardest week, so this is kept apart from them. The need is convex in solar, wind and storage,
so each plane that touches it lies below it everywhere.
"""

import itertools

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.days.layout import PLANES
from techladder.models.power.hourly.shapes import STORAGE_DURATION, Profile
from techladder.models.power.hourly.simulation import firm_needs

# Where the planes may touch: gross shares of demand, and battery power over mean demand.
_SOLAR = (0.0, 0.03, 0.08, 0.15, 0.25, 0.4, 0.55, 0.75, 1.0)
_WIND = (0.0, 0.05, 0.15, 0.3, 0.5, 0.75, 1.05)
_STORAGE = np.array([0.0, 0.04, 0.1, 0.2, 0.35, 0.55, 0.8, 1.1, 1.5, 2.0, 2.6])
_LEEWAY = 0.02  # of mean demand
_STEP = 1e-4  # of the differences that give slopes


def fit_planes(profile: Profile) -> Floats:
    """As (term, plane). The first touches the peak of demand, and the others leave the least squared gap."""

    def need(solar: float, wind: float, storage: Floats) -> Floats:
        net = profile.demand - solar * profile.solar - wind * profile.wind
        return np.asarray(firm_needs(net, STORAGE_DURATION * storage, np.zeros(len(storage))))

    points, needs, planes = [], [], []
    for solar, wind in itertools.product(_SOLAR, _WIND):
        here = need(solar, wind, _STORAGE)
        beside = [(solar + _STEP, wind, _STORAGE), (solar, wind + _STEP, _STORAGE), (solar, wind, _STORAGE + _STEP)]
        credits = np.array([here - need(*each) for each in beside]).clip(0) / _STEP
        point = np.array(np.broadcast_arrays(solar, wind, _STORAGE))
        points.append(point)
        needs.append(here)
        planes.append(np.vstack([here + (credits * point).sum(axis=0), credits]))
    candidates = np.hstack(planes)
    gaps = np.concatenate(needs) - (candidates[0, :, None] - candidates[1:].T @ np.hstack(points))
    # Slopes that were taken across a kink, as flat demand has, give a plane that passes above the need.
    below = np.flatnonzero(gaps.min(axis=1) > -_LEEWAY)
    return candidates[:, below[_closest(gaps[below])]]


def _closest(gaps: Floats) -> list[int]:
    """Rows of (plane, point), chosen one by one and then each replaced by the best other."""
    chosen = [int(gaps[:, 0].round(6).argmin())] * PLANES
    for place in [*range(1, PLANES)] * 3:
        others = gaps[chosen[:place] + chosen[place + 1 :]].min(axis=0)
        chosen[place] = int((np.minimum(gaps, others) ** 2).sum(axis=1).argmin())
    return chosen
