"""Tells a source that is new from one whose first years are missing."""

from typing import NamedTuple

import numpy as np

from techladder.arrays import Flags, Floats, Indices

# Shares of a country's generation. In Our World in Data's table no source starts with more than 9%.
_LARGE = 0.1
_SMALL = 0.01  # assumed: less than this hardly moves the growth of demand


class LateStart(NamedTuple):
    """The index of each country's `first` figure, and as (country, year) that figure in the blank year before it."""

    first: Indices
    missing: Floats  # too large to be new, and the total leaps by it
    doubtful: Floats  # may be new


def late_start(values: Floats, totals: Floats, unsure: Flags) -> LateStart:
    """All are (country, year). `unsure` marks the reported years in which no total shows that a blank is zero."""
    rows = np.arange(len(values))
    first = np.argmax(~np.isnan(values), axis=1)
    before = np.maximum(first - 1, 0)
    blank = (first > 0) & unsure[rows, before]
    figure = np.where(blank, values[rows, first], 0.0)
    total = totals[rows, first]
    adds_to_total = total - totals[rows, before] > figure / 2  # new plant mostly displaces other output
    is_large = figure > _LARGE * total
    is_missing = is_large & adds_to_total
    is_doubtful = ~is_missing & (is_large | (adds_to_total & (figure > _SMALL * total)))
    missing, doubtful = np.zeros_like(values), np.zeros_like(values)
    missing[rows, before] = np.where(is_missing, figure, 0.0)
    doubtful[rows, before] = np.where(is_doubtful, figure, 0.0)
    return LateStart(first, missing, doubtful)
