"""Results by region, with the whole study as one more."""

import numpy as np
import xarray as xr

from techladder.errors import Place, Problems
from techladder.study.labels import Labels


def whole_name(data: xr.Dataset | xr.DataArray) -> str:
    """What the sum of the regions is called: the region's own name if there is one only."""
    names = [str(name) for name in data.region.values]
    return names[0] if len(names) == 1 else "All regions" + "*" * ("All regions" in names)


def summed(values: xr.DataArray) -> xr.DataArray:
    """`values` with their sum over regions first. The sum is unknown where a part is."""
    if values.sizes["region"] == 1:
        return values
    parts = values.transpose("region", ...)
    coords = {name: coord for name, coord in parts.coords.items() if "region" not in coord.dims}
    coords["region"] = xr.DataArray([whole_name(values), *map(str, parts.region.values)], dims="region")
    stacked = np.concatenate([parts.values.sum(axis=0, keepdims=True), parts.values])  # xr.concat is far slower
    return xr.DataArray(stacked, coords, parts.dims, parts.name, parts.attrs)


def averaged(values: xr.DataArray, weights: xr.DataArray) -> xr.DataArray:
    """`values` with their weighted mean over regions first."""
    return summed(values * weights) / summed(weights)


def by_fuel(values: xr.DataArray) -> xr.DataArray:
    fuels = list(dict.fromkeys(map(str, values.fuel.values)))
    parts = [values.isel(technology=(values.fuel == fuel).values).sum("technology") for fuel in fuels]
    return xr.concat(parts, "fuel").assign_coords(fuel=fuels)


def choose(kind: str, name: str | None, names: list[str]) -> str:
    """The name that the user means, or the first if they gave none."""
    if name is None:
        return names[0]
    labels, problems = Labels(kind, names), Problems()
    index = labels.find(name, Place(kind), problems)
    problems.raise_if_any()
    return labels[index or 0]


def choose_region(data: xr.Dataset, name: str | None) -> str:
    whole = whole_name(data)
    names = list(dict.fromkeys([whole, *map(str, data.region.values)]))
    return whole if name in ("World", "world") else choose("region", name, names)
