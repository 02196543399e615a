"""The calendar that all grids share, so that any two of them can be linked."""

from dataclasses import dataclass

import numpy as np

from techladder.arrays import Floats

SERIES = ("demand", "solar", "wind")
DAY_COUNTS = np.array([33] * 11 + [2])  # the days of the year that each stands for; the last is the hardest
DAYS, STEPS = len(DAY_COUNTS), 6
SLICES = DAYS * STEPS
STEP_HOURS = 24 / STEPS
DAY_WEIGHTS = DAY_COUNTS / DAY_COUNTS.sum()
SLICE_WEIGHTS = np.repeat(DAY_WEIGHTS / STEPS, STEPS)
PLANES = 16
PLANE_TERMS = ("base", "solar", "wind", "storage")

BAND_HOURS = np.array([0.02, 0.08, 0.15, 0.25, 0.25, 0.25])  # shares of the year, from the highest load down
BANDS = len(BAND_HOURS)


@dataclass(frozen=True, eq=False)
class Days:
    """One grid, or several along a last axis."""

    shapes: Floats  # (series, slice); each has a mean of 1 over the year
    planes: Floats  # (term, plane): firm need is the largest base - solar - wind - storage, over mean demand


def yearly_mean(values: Floats) -> Floats:
    """Of an array whose first axis is the slice."""
    return np.tensordot(SLICE_WEIGHTS, values, 1)


def band_means(values: Floats, by: Floats) -> Floats:
    """The means of `values` in each band, with the slices sorted from the highest `by` down. Slices are last."""
    order = np.argsort(-by, axis=-1, kind="stable")
    hours = SLICE_WEIGHTS[order]
    ends, ordered = hours.cumsum(axis=-1), np.take_along_axis(values, order, axis=-1)
    up_to = [(np.clip(edge - (ends - hours), 0, hours) * ordered).sum(axis=-1) for edge in BAND_HOURS.cumsum()]
    return np.diff(np.stack(up_to, axis=-1), axis=-1, prepend=0.0) / BAND_HOURS
