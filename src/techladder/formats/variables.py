"""Variables of a result, and their labels."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from techladder.arrays import Floats


class Variable(NamedTuple):
    dimensions: tuple[str, ...]  # as engines give them
    units: str
    meaning: str


def labelled(known: Mapping[str, Variable], arrays: Mapping[str, Floats], coordinates: Mapping[str, Any]) -> xr.Dataset:
    """Those of the `known` variables that `arrays` has. Only observations may have gaps."""
    broken = [
        name for name, array in arrays.items() if not name.startswith("observed") and not np.isfinite(array).all()
    ]
    if broken:
        raise FloatingPointError(f"The engine gave values that are not finite in {', '.join(broken)}.")
    variables = {
        name: (spec.dimensions, arrays[name], {"units": spec.units, "long_name": spec.meaning})
        for name, spec in known.items()
        if name in arrays
    }
    return xr.Dataset(variables, coordinates)
