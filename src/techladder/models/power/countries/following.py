"""The year after the start, as far as a region's countries have reported it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from techladder.arrays import Floats
from techladder.errors import Problems
from techladder.generation import Generation
from techladder.models.power.countries.figures import LAST_YEAR, next_additions
from techladder.models.power.countries.fleets import VARIABLE, Country, country_of

Regions = Mapping[str, Sequence[str]]
LEAST_REPORTED = (
    0.85  # assumed: the part of a region's generation that must be reported; the rest keeps its last values
)


def last_reported(table: Generation, codes: Sequence[str]) -> int:
    """The last year that counts as observed for these countries together."""
    rows = [table.codes.index(code) for code in codes]
    sizes = np.nansum(table.filled()[rows, -1], axis=-1)
    years = np.flatnonzero(sizes @ table.reported[rows] >= LEAST_REPORTED * sizes.sum())
    return table.years[years[-1] if len(years) else 0]


def next_generation(later: Generation, regions: Regions) -> Floats:
    """TWh as (fuel, region) in the last year of `later`, and NaN where too little of a region has reported it."""
    known = [last_reported(later, codes) == later.years[-1] for codes in regions.values()]
    return np.where(known, later.by_region(regions, Problems())[-1].round(6), np.nan)


def with_next_additions(country: Country, later: Generation, filled: Floats) -> Country:
    """With the wind and solar plant of the last year of `later`, made to agree with any generation in it."""
    year, plants = later.years[-1], dict(country.plants)
    after = country_of(later, filled, country.code) if later.reported[later.codes.index(country.code), -1] else None
    recorded = next_additions(country.code) if year == LAST_YEAR + 1 else {}
    for kind in VARIABLE:
        plant = plants[kind]
        if after:
            added = max(after.plants[kind].capacity - plant.capacity, 0.0)
        elif kind in recorded and not plant.source("capacity").startswith("assumed"):
            added = recorded[kind].value
        else:
            added = plant.additions.get(year - 1, 0.0)
        plants[kind] = replace(plant, additions=plant.additions | {year: added})
    return replace(country, plants=plants)
