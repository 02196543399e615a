"""Writes each grid's representative days and firm need, with their index."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from scripts.grids.plan import EUROPE, all_countries, all_regions, all_years, region_year
from scripts.trade.links import country_links
from techladder.models.power.days.firm import fit_planes
from techladder.models.power.days.fitting import fit_shapes
from techladder.models.power.days.layout import DAY_COUNTS, DAYS, PLANE_TERMS, SERIES, STEP_HOURS, STEPS
from techladder.models.power.days.library import FOLDER

AREAS = 25  # random sets of linked grids that are fitted as one node
EUROPEAN_REGIONS = {"rest-of-eu": ("DEU", "FRA", "GBR"), "rest-of-europe": ("rest-of-eu",)}
SOURCE = "fitted: to the hours in index.csv"


def hourly_years(data):
    """Every grid's year, the table of countries, and the countries of each grid that is a region."""
    years = all_years(data)
    countries = all_countries(data, years)
    regions = all_regions(countries)
    return years | {name: region_year(years, countries, codes) for name, codes in regions.items()}, countries, regions


def zones(years):
    """Grids whose series are of the same weather, and so are fitted together."""
    europe = [name for name, year in years.items() if year.source.startswith(EUROPE) or name in EUROPEAN_REGIONS]
    asia = [name for name, year in years.items() if year.source == "OSeMOSYS Global"]
    return [europe, asia, *([name] for name in years if name not in europe + asia)]


def linked(zone, borders):
    """Each border within the zone, and larger areas that grow from one along the others."""
    pairs = sorted({tuple(sorted(map(zone.index, pair))) for pair in borders if set(pair) <= set(zone)})
    pairs = [pair for pair in pairs if pair[0] != pair[1]]
    random, areas = np.random.default_rng(0), []
    for _ in range(AREAS if len(pairs) > AREAS else 0):
        area = set(pairs[random.integers(len(pairs))])
        for _ in range(random.integers(2, 14)):
            touching = [pair for pair in pairs if len(area & set(pair)) == 1]
            area |= set(touching[random.integers(len(touching))])
        areas.append(sorted(area))
    return pairs + areas


def derive(data):
    """Contents by file name."""
    years, countries, regions = hourly_years(data)
    borders = [tuple(countries.table[[a, b]]) for a, b, *_ in country_links(data).itertuples(index=False)]
    borders += [(name, other) for name, others in EUROPEAN_REGIONS.items() for other in others]
    sizes = countries.groupby("table").demand_twh.sum().to_dict()
    sizes |= {name: countries.demand_twh[codes].sum() / 4 for name, codes in regions.items()}  # they count twice
    shapes = {}
    for zone in zones(years):
        hours = np.array([[getattr(years[name].profile, series) for series in SERIES] for name in zone])
        fitted = fit_shapes(hours, np.array([sizes[name] for name in zone]), linked(zone, borders))
        shapes |= zip(zone, fitted, strict=True)
    index = [(name, y.basis, y.year, y.source, " ".join(regions.get(name, ()))) for name, y in years.items()]
    tables = {
        "index.csv": pd.DataFrame(index, columns=["table", "basis", "year", "source", "countries"]),
        "countries.csv": countries.assign(source="Ember (2023)").reset_index(),
        "days.csv": pd.concat([_days(name, shapes[name]) for name in years]),
        "firm_need.csv": pd.concat([_planes(name, year) for name, year in years.items()]),
    }
    return {name: table.to_csv(index=False, lineterminator="\n").encode() for name, table in tables.items()}


def _days(name, shapes):
    when = {
        "day": np.repeat(np.arange(1, DAYS + 1), STEPS),
        "days_a_year": np.repeat(DAY_COUNTS, STEPS),
        "from_hour": np.tile(np.arange(STEPS) * int(STEP_HOURS), DAYS),
    }
    values = dict(zip(SERIES, shapes.round(4), strict=True))
    return pd.DataFrame({"table": name, **when, **values, "unit": "1", "source": SOURCE})


def _planes(name, year):
    terms = dict(zip(PLANE_TERMS, fit_planes(year.profile).round(4), strict=True))
    return pd.DataFrame({"table": name, **terms, "unit": "1", "source": SOURCE})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public data files")
    for name, content in derive(parser.parse_args().data).items():
        (FOLDER / name).write_bytes(content)


if __name__ == "__main__":
    main()
