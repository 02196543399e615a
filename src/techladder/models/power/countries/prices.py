"""The fuel prices that a region's plant pays."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.catalogue import FOSSIL_FUELS
from techladder.models.power.countries.figures import FIRST_YEAR, codes, figures_of
from techladder.models.power.countries.fleet_tables import Rows
from techladder.models.power.countries.fleets import Country
from techladder.models.power.countries.template import nearest_cost_year, template, world_regions
from techladder.models.power.tables import EARLIER_YEARS

# Fitted on hindcasts. Away from gas hubs, contracts and regulation let plant pay p0 (p / p0) ** PASS_THROUGH of a
# world price p that was p0 in the start year.
PASS_THROUGH = 0.15


def fuel_price_rows(regions: Mapping[str, Sequence[Country]], start: int, known: int, end: int) -> Rows:
    """Prices are as observed up to `known`, and then hold until `end`."""
    years = sorted({*range(start - EARLIER_YEARS, known + 1), end})
    columns = [nearest_cost_year(min(year, known)) for year in years]
    given = template("fuel_prices_by_year.csv")
    rows: Rows = [["resource", "region", "unit", *map(str, years), "source"]]
    for fuel, source in {row["resource"]: row["source"] for row in given}.items():
        paths = {row["region"]: np.array([float(row[c]) for c in columns]) for row in given if row["resource"] == fuel}
        if fuel not in FOSSIL_FUELS:
            rows.append([fuel, "", "USD/GJ", *paths[""].tolist(), source])
            continue
        for region, countries in regions.items():
            damped = "; away from gas hubs, the part of each move that plant pays is fitted"
            said = source + damped * (not all(map(_at_hub, countries)))
            rows.append([fuel, region, "USD/GJ", *_paid(countries, fuel, paths).round(2).tolist(), said])
    return rows


def _paid(countries: Sequence[Country], fuel: str, paths: Mapping[str, Floats]) -> Floats:
    """A country has the prices of its part of the world, and a group the mean of its countries' by their burn.

    Equation R4.
    """
    typical, paid = np.median(list(paths.values()), axis=0), []
    for country in countries:
        path = paths.get(world_regions().get(country.code, ""), typical)
        paid.append(path[EARLIER_YEARS] * (path / path[EARLIER_YEARS]) ** (1.0 if _at_hub(country) else PASS_THROUGH))
    weights = [country.output[fuel] for country in countries]
    weights = weights if any(weights) else [sum(country.output.values()) for country in countries]
    return np.asarray(np.average(paid, axis=0, weights=weights))


def _at_hub(country: Country) -> bool:
    return country.figures.gas_hub.value if country.figures else _was_at_hub(country.code)


@cache
def _was_at_hub(code: str) -> bool:
    return code in codes() and figures_of(code, FIRST_YEAR).gas_hub.value
