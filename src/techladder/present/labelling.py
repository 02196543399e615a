"""Labelled arrays, made quickly. The explorer needs fifty on every move, nearly always with the same labels."""

from collections.abc import Hashable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

# A coordinate's name, its dimensions (one or none) and its labels.
_Coordinate = tuple[Hashable, tuple[Hashable, ...], tuple[Any, ...]]


def with_labels(
    values: xr.Variable, labels: Mapping[Any, ArrayLike], kept: Mapping[Any, xr.Variable] | None = None
) -> xr.DataArray:
    """`labels` are by dimension, and `kept` are coordinates of another array."""
    coordinates = [(name, own.dims, tuple(own.values.ravel().tolist())) for name, own in (kept or {}).items()]
    coordinates += [(name, (name,), tuple(np.asarray(own).tolist())) for name, own in labels.items()]
    found = _blank(values.dims, values.shape, tuple(coordinates)).copy(deep=False, data=values.values)
    found.attrs = values.attrs
    return found


@lru_cache(maxsize=256)
def _blank(
    dimensions: tuple[Hashable, ...], shape: tuple[int, ...], coordinates: tuple[_Coordinate, ...]
) -> xr.DataArray:
    """Building its indexes takes thirty times as long as copying it."""
    labels = {name: (along, np.array(own if along else own[0])) for name, along, own in coordinates}
    return xr.DataArray(np.broadcast_to(0.0, shape), labels, dimensions)
