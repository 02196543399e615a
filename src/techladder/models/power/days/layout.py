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
    return np.asarray(SLICE_WEIGHTS @ values.reshape(SLICES, values.size // SLICES)).reshape(values.shape[1:])


def band_means(values: Floats, by: Floats) -> Floats:
    """The means of `values` in each band, with the slices sorted from the highest `by` down. Slices are last."""
    order = np.argsort(-by, axis=-1, kind=None if by is values else "stable")  # its own ties may fall in any order
    hours, ordered = SLICE_WEIGHTS[order], np.take_along_axis(values, order, axis=-1)
    ends, sums, edges = hours.cumsum(axis=-1), (hours * ordered).cumsum(axis=-1), BAND_HOURS.cumsum()
    split = np.stack([np.argmax(ends >= edge - 1e-12, axis=-1) for edge in edges], axis=-1)  # the slice at each edge
    end, total, value = (np.take_along_axis(each, split, axis=-1) for each in (ends, sums, ordered))
    return np.diff(total - (end - edges) * value, axis=-1, prepend=0.0) / BAND_HOURS
