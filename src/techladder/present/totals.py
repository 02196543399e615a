"""Results by region, with the whole study as one more."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from techladder.errors import Place, Problems
from techladder.present.labelling import with_labels
from techladder.study.labels import Labels


def whole_name(data: xr.Dataset | xr.DataArray) -> str:
    """What the sum of the regions is called: the region's own name if there is one only."""
    return name_of_sum(_regions(data))


def name_of_sum(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else "All regions" + "*" * ("All regions" in names)


def summed(values: xr.DataArray) -> xr.DataArray:
    """`values` with their sum over regions first. The sum is unknown where a part is."""
    return values if values.sizes["region"] == 1 else _with_whole(values, sum_first(values.variable))


def averaged(values: xr.DataArray, weights: xr.DataArray) -> xr.DataArray:
    """`values` with their weighted mean over regions first."""
    for name in set(values.indexes) & set(weights.indexes):  # `xr.align` would copy every index to check this
        if not values.indexes[name].equals(weights.indexes[name]):
            raise ValueError(f"The values and their weights differ in {name}.")
    weighted = values.variable * weights.variable
    return _with_whole(values, sum_first(weighted) / sum_first(weights.variable))


def sum_first(values: xr.Variable) -> xr.Variable:
    """`summed` without labels. The explorer draws on every move, and labels cost more than the arithmetic."""
    parts = np.moveaxis(values.values, values.get_axis_num("region"), 0)
    stacked = parts if len(parts) == 1 else np.concatenate([parts.sum(axis=0, keepdims=True), parts])
    return xr.Variable(("region", *(name for name in values.dims if name != "region")), stacked, values.attrs)


def region_names(data: xr.Dataset | xr.DataArray) -> list[str]:
    """The labels that go with `sum_first`."""
    return list(dict.fromkeys([whole_name(data), *_regions(data)]))


def _regions(data: xr.Dataset | xr.DataArray) -> list[str]:
    return list(map(str, data.coords.variables["region"].values.tolist()))


def _with_whole(like: xr.DataArray, values: xr.Variable) -> xr.DataArray:
    return _relabelled(like, "region", values, region=region_names(like))


def _relabelled(like: xr.DataArray, dropped: str, values: xr.Variable, **labels: list[str]) -> xr.DataArray:
    kept = {name: coord for name, coord in like.coords.variables.items() if dropped not in coord.dims}
    found = with_labels(values, labels, kept)
    found.name = like.name
    return found


def by_fuel(values: xr.DataArray, fuels_of_plant: list[str] | None = None) -> xr.DataArray:
    own, parts = np.array(fuels_of_plant or values.fuel.values), values.variable.transpose("technology", ...)
    fuels = list(dict.fromkeys(map(str, own)))
    sums = np.stack([parts.values[own == fuel].sum(axis=0) for fuel in fuels])
    return _relabelled(values, "technology", xr.Variable(("fuel", *parts.dims[1:]), sums), fuel=fuels)


def choose(kind: str, name: str | None, names: list[str]) -> str:
    """The name that the user means, or the first if they gave none."""
    if name is None:
        return names[0]
    labels, problems = Labels(kind, names), Problems()
    index = labels.find(name, Place(kind), problems)
    problems.raise_if_any()
    return labels[index or 0]


def choose_region(data: xr.Dataset, name: str | None) -> str:
    names = region_names(data)
    return names[0] if name in ("World", "world") else choose("region", name, names)
