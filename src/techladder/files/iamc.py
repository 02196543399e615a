"""Results in the IAMC format, with the names of the IAM Consortium's common definitions."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np
import xarray as xr

from techladder.arrays import Floats
from techladder.files.spreadsheet import labelled_csv_bytes
from techladder.version import __version__

_HEADER = ("Model", "Scenario", "Region", "Variable", "Unit")
IamcSeries = tuple[str, str, Floats]  # variable, unit, and values as (year, region) with the world last


class Percentiles(NamedTuple):
    """An ensemble's outcome under an IAMC name. `where` selects along its other dimensions."""

    outcome: str
    variable: str
    unit: str
    scale: float = 1.0
    where: Mapping[str, str] = {}


def to_bytes(
    data: xr.Dataset, of_one: Callable[[xr.Dataset, str], Iterable[IamcSeries]], common: Mapping[str, str]
) -> bytes:
    """The World, and each parent variable, is the sum of its parts. Prices and costs are weighted means.

    `common` maps our own names and units to common ones that mean just the same. Both are written.
    """
    regions = [str(region) for region in data.region.values]
    columns = [*enumerate(regions), *([] if regions == ["World"] else [(len(regions), "World")])]
    rows = []
    for scenario in data.scenario.values:
        series = _with_common_names(of_one(data.sel(scenario=scenario), f"USD_{data.attrs['dollar_year']}"), common)
        for column, region in columns:
            head = [f"techladder {__version__}", str(scenario), region]
            rows += [([*head, name, unit], values[:, column]) for name, unit, values in series]
    return labelled_csv_bytes([*_HEADER, *map(str, data.year.values)], rows)


def _with_common_names(own: Iterable[IamcSeries], common: Mapping[str, str]) -> list[IamcSeries]:
    series = list(own)
    written = {name for name, _, _ in series}
    series += [
        (common[name], common.get(unit, unit), values)
        for name, unit, values in series
        if name in common and common[name] not in written
    ]
    return sorted(series, key=lambda each: each[0])


def percentiles_to_bytes(data: xr.Dataset, named: Callable[[xr.Dataset, str], list[Percentiles]]) -> bytes:
    """An ensemble's quantiles, named as in the IPCC's sixth assessment. They do not add up, nor should they."""
    regions = [str(region) for region in data.region.values]
    chosen, rows = named(data, f"USD_{data.attrs['dollar_year']}"), []
    for name, variable, unit, scale, where in chosen:
        regional = data[name].sel(where).transpose("region", "scenario", "quantile", "year").values
        by_region = dict(zip(regions, regional, strict=True)) | {"World": data[f"world_{name}"].sel(where).values}
        for region, values in by_region.items():
            for (s, scenario), (q, quantile) in product(
                enumerate(data.scenario.values), enumerate(data["quantile"].values)
            ):
                labels = [
                    f"techladder {__version__}",
                    scenario,
                    region,
                    f"{variable}|{100 * quantile:.1f}th Percentile",
                    unit,
                ]
                rows.append((labels, values[s, q] * scale))
    return labelled_csv_bytes([*_HEADER, *map(str, data.year.values)], rows)


def name_part(name: object) -> str:
    return str(name).replace("|", "/")


def tree(root: str, unit: str, names: list[str], values: Floats) -> Iterator[IamcSeries]:
    members: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        parts = name.split("|")
        for depth in range(len(parts) + 1):
            members.setdefault("|".join([root, *parts[:depth]]), []).append(index)
    for variable, chosen in members.items():
        yield variable, unit, with_world(values[..., chosen].sum(axis=2))


def with_world(values: Floats) -> Floats:
    return np.concatenate([values, values.sum(axis=1, keepdims=True)], axis=1)


def weighted_mean(values: Floats, weights: Floats) -> Floats:
    weights = weights + 1e-12  # a technology that is nowhere yet gets the plain mean
    return with_world((values * weights).sum(axis=2)) / with_world(weights.sum(axis=2))
