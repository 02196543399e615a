"""Fits days that leave the same load as the hours do, whatever wind, solar and batteries are built.

Batteries shift power only within a representative day. The target is chronological, so the fitted days make up for
what real batteries carry from one day to the next.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from techladder.arrays import Floats, Indices
from techladder.models.power.days.layout import DAY_COUNTS, DAY_WEIGHTS, DAYS, SERIES, SLICE_WEIGHTS, SLICES, STEPS
from techladder.models.power.hourly.shapes import ROUND_TRIP, STORAGE_DURATION

YEAR = 365
_FLEETS_ALONE, _FLEETS_JOINED = 1500, 300  # random fleets for each grid, and for each set of linked grids
_CLUSTER_ROUNDS, _FIT_ROUNDS = 15, 250
_FEATURE_WEIGHTS = np.array([2.0, 0.5, 1.0])  # of demand, solar and wind in the distance between two days
_HARD_DAY_MIX = np.array([1.0, -0.3, -0.4])  # the hardest days have the highest peak of this net load
_LEAST_TARGET = 2e-4  # of mean demand; smaller loads count as this in the relative error
_RESTRAINT = 3e-6  # the pull towards the clusters, which keeps each day looking like a real one


class Fleets(NamedTuple):
    """Random fleets, per unit of mean demand."""

    mix: sparse.csr_array  # (fleet, grid and series): the net load is this times the series
    level: Floats  # the load that cheaper plant serves
    power: Floats  # of the battery
    target: Floats  # the mean load left above `level`, after the battery, in chronological hours


def fit_shapes(hours: Floats, sizes: Floats, linked: Sequence[Sequence[int]] = ()) -> Floats:
    """Shapes as (grid, series, slice), from one year as (grid, series, hour).

    `sizes` is mean demand, and each of `linked` lists grids that should also be right as one node.
    """
    hours = np.take(hours, np.arange(YEAR * 24), axis=-1, mode="wrap")
    hours = hours / hours.mean(axis=-1, keepdims=True)
    start = _clustered(hours, sizes).reshape(-1, SLICES)
    fleets = _random_fleets(hours, sizes, linked)
    highest = hours.max(axis=-1).reshape(-1, 1)
    # Nights stay dark, and no step passes the year's highest hour.
    most = np.where(start > 1e-3, np.broadcast_to(highest, start.shape), start)
    found = optimize.minimize(
        _misfit,
        start.ravel(),
        args=(fleets, start),
        jac=True,
        method="L-BFGS-B",
        bounds=optimize.Bounds(0.0, most.ravel()),
        options={"maxiter": _FIT_ROUNDS, "ftol": 0.0, "gtol": 0.0},
    )
    return _normalised(found.x.reshape(start.shape)).reshape(len(hours), len(SERIES), SLICES)


def _normalised(shapes: Floats) -> Floats:
    return shapes / (shapes @ SLICE_WEIGHTS)[:, None]


def _clustered(hours: Floats, sizes: Floats) -> Floats:
    """The mean day of each cluster, stretched so that each series has the spread of its hours."""
    year = hours.reshape(*hours.shape[:2], YEAR, STEPS, -1).mean(axis=-1)
    labels = _clusters(year, sizes / sizes.sum())
    means = np.stack([year[:, :, labels == day].mean(axis=2) for day in range(DAYS)], axis=2)
    shapes = means.reshape(-1, SLICES)
    for shape, series in zip(shapes, hours.reshape(len(shapes), -1), strict=True):
        order = shape.argsort(kind="stable")
        edges = np.r_[0.0, SLICE_WEIGHTS[order].cumsum()] * len(series)
        energy = np.interp(edges, np.arange(len(series) + 1), np.r_[0.0, np.sort(series).cumsum()])
        shape[order] = np.diff(energy) / np.diff(edges)
    return shapes


def _clusters(year: Floats, shares: Floats) -> Indices:
    """k-means with clusters of the sizes `DAY_COUNTS`, in the order of the seasons."""
    peaks = np.einsum("g,s,gsdt->dt", shares, _HARD_DAY_MIX, year).max(axis=1)
    usual = np.sort(np.argsort(peaks, kind="stable")[: -DAY_COUNTS[-1]])
    features = np.einsum("g,s,gsdt->dgst", np.sqrt(shares), _FEATURE_WEIGHTS, year[:, :, usual]).reshape(len(usual), -1)
    seats = np.repeat(np.arange(DAYS - 1), DAY_COUNTS[:-1])
    chosen = seats
    for _ in range(_CLUSTER_ROUNDS):
        centres = np.array([features[chosen == day].mean(axis=0) for day in range(DAYS - 1)])
        distances = ((features[:, None] - centres) ** 2).sum(axis=-1)
        chosen = seats[optimize.linear_sum_assignment(distances[:, seats])[1]]
    # From midwinter to midsummer, so that grids which were fitted apart still share their seasons.
    winter = np.bincount(chosen, np.cos(2 * np.pi * (usual + 10) / YEAR))
    labels = np.full(YEAR, DAYS - 1)
    labels[usual] = (-winter).argsort(kind="stable").argsort()[chosen]
    return labels


def _random_fleets(hours: Floats, sizes: Floats, linked: Sequence[Sequence[int]]) -> Fleets:
    random = np.random.default_rng(0)
    groups = [([grid], _FLEETS_ALONE) for grid in range(len(hours))] + [(list(each), _FLEETS_JOINED) for each in linked]
    blocks = []
    for grids, count in groups:
        variable = random.uniform(0, 1.5, (count, 1, 1)) * random.dirichlet([1.2, 1.2], (count, 1))
        mix = np.zeros((count, len(hours), len(SERIES)))
        mix[:, grids, 0] = 1.0
        mix[:, grids, 1:] = -variable * random.uniform(0.7, 1.3, (count, len(grids), 2))
        mix[:, grids] *= (sizes[grids] / sizes[grids].sum())[:, None]
        blocks.append(sparse.csr_array(mix.reshape(count, -1)))
    matrix = sparse.vstack(blocks, format="csr")
    series, count = hours.reshape(matrix.shape[1], -1).T, matrix.shape[0]
    peak = np.max([(matrix @ day.T).max(axis=1) for day in np.split(series, YEAR)], axis=0)
    # Levels near zero decide curtailment, and those near the peak decide the highest prices.
    kind = random.random(count)
    low, anywhere, high = random.uniform(0, 0.4, count), random.random(count), random.uniform(0.6, 1, count)
    level = np.select([kind < 0.45, kind < 0.8], [low, anywhere * peak], high * peak)
    stored_hours = 10 * random.uniform(-0.5, 1, count).clip(0) ** 2
    power = stored_hours / STORAGE_DURATION
    return Fleets(matrix, level, power, _left_in_hours(matrix, series, level, power))


def _left_in_hours(mix: sparse.csr_array, series: Floats, level: Floats, power: Floats) -> Floats:
    stored, left = np.zeros(len(level)), np.zeros(len(level))
    for hour in series:
        lack = mix @ hour - level
        given = np.minimum(np.clip(lack, 0, power), stored)
        stored = np.minimum(stored - given + ROUND_TRIP * np.clip(-lack, 0, power), STORAGE_DURATION * power)
        left += np.maximum(lack, 0) - given
    return left / len(series)


def _misfit(flat: Floats, fleets: Fleets, start: Floats) -> tuple[float, Floats]:
    """The mean squared error in the load left, over that load, and its gradient: equations D1 and D2."""
    raw = flat.reshape(start.shape)
    shapes = _normalised(raw)
    lack = (fleets.mix @ shapes - fleets.level[:, None]).reshape(-1, DAYS, STEPS)
    power = fleets.power[:, None, None]
    wanted = np.einsum("fds->fd", np.clip(lack, 0, power))
    spare = ROUND_TRIP * np.einsum("fds->fd", np.clip(-lack, 0, power))
    shifted = np.minimum(np.minimum(wanted, spare), power[..., 0] * STORAGE_DURATION * STEPS / 24)
    left = (np.einsum("fds->fd", np.maximum(lack, 0)) - shifted) @ DAY_WEIGHTS / STEPS
    error = (left - fleets.target) / (fleets.target + _LEAST_TARGET)
    served = (shifted == wanted)[..., None] & (lack < power)
    charging = (shifted == spare)[..., None] & (lack < 0) & (lack > -power)
    slope = ((lack > 0) & ~served) + ROUND_TRIP * charging
    by_shape = fleets.mix.T @ (error[:, None] * slope.reshape(-1, SLICES)) * SLICE_WEIGHTS
    # Through the division by the mean.
    gradient = (by_shape - (by_shape * shapes).sum(axis=1, keepdims=True) * SLICE_WEIGHTS) / (raw @ SLICE_WEIGHTS)[
        :, None
    ]
    pull = _RESTRAINT * _FLEETS_ALONE * (raw - start)
    value = error @ (left - fleets.target) + (pull * (raw - start)).sum()
    return float(value) / 2, (gradient + pull).ravel()
