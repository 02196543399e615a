"""What a region's representative days need at each point of a lattice of fleets, per unit of mean demand."""

from functools import lru_cache

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.days.layout import BAND_HOURS, PLANES, SLICE_WEIGHTS, SLICES, band_means
from techladder.models.power.days.surplus import after_batteries

SOLAR = np.array([0, 0.05, 0.11, 0.17, 0.24, 0.31, 0.39, 0.48, 0.58, 0.7, 0.86, 1.08, 1.43, 2])  # before curtailment
WIND = np.array([0, 0.07, 0.15, 0.25, 0.36, 0.48, 0.61, 0.77, 1, 1.38, 2])
BATTERY = np.array([0, 1, 2.2, 3.6, 5.2, 7.2, 10, 14, 24]) / 4  # power
STEADY = np.array([-3, -0.3, 0, 0.13, 0.26, 0.39, 0.53, 0.68, 0.84, 1])  # must-run output and net imports on links
AXES = (SOLAR, WIND, BATTERY, STEADY)
SHAPE = tuple(map(len, AXES))
# The points that every mixture may use from the first.
FIRST = np.arange(np.prod(SHAPE)).reshape(SHAPE)[np.ix_([0, 6, -1], [0, 5, -1], [0, -1], [0, 2, 6, -1])].ravel()


def points_of(shapes: Floats, planes: Floats, following: float) -> Floats:
    """A row for each point. Its columns are 1, the four axes, the energy left in the highest band, the highest two
    and so on, firm need, the batteries' discharge, and what solar and what wind would deliver without the other.

    `following` is the part of must-run output that follows demand.
    """
    return _points(shapes.tobytes(), planes.tobytes(), round(following, 3))


@lru_cache(maxsize=64)
def _points(shapes: bytes, planes: bytes, following: float) -> Floats:
    demand, sun, wind = np.frombuffer(shapes).reshape(-1, SLICES).astype(np.float32)
    axes = np.stack(np.meshgrid(*AXES, indexing="ij"), axis=-1)
    solar_share, wind_share, power, steady = (axes[..., [n]].astype(np.float32) for n in range(len(AXES)))
    net = demand - steady * (1 + np.float32(following) * (demand - 1)) - solar_share * sun - wind_share * wind
    left = after_batteries(net, power)  # type: ignore[arg-type]
    energy = np.cumsum(band_means(left, left) * BAND_HOURS, axis=-1)
    whole = 1 - axes[..., -1:]  # where nothing is spilled; rounding must not pass it
    energy = np.where(np.abs(energy - whole) < 1e-5, whole, energy)
    discharge = (net.clip(0) - left) @ SLICE_WEIGHTS
    delivered = (energy[:1, :1, ..., -1] - energy[..., -1]).clip(0)
    base, *credits = np.frombuffer(planes).reshape(-1, PLANES)
    need = (base - axes[..., :3] @ np.array(credits)).max(axis=-1)
    alone = [np.broadcast_to(each, SHAPE) for each in (delivered[:, :1], delivered[:1])]
    columns = [np.ones((*SHAPE, 1)), axes, energy, np.stack([need, discharge, *alone], axis=-1)]
    return np.concatenate(columns, axis=-1).reshape(np.prod(SHAPE), -1)
