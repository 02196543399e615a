"""Writes the tables of each country's own figures."""

import argparse
import csv
import io
from pathlib import Path

import numpy as np

from scripts.countries import ages, fleet, performance, policies, projects
from scripts.countries.sources import Sources, by_hand
from techladder.models.power.countries.figures import BAND, FIRST_YEAR, FOLDER


def megawatts(gw):
    """To a tenth below 100 MW, and whole above."""
    return round(gw * 1000, 1 if gw < 0.1 else 0)


def _by_year(figures, rounded):
    """A row for each place, kind and source, blank in the years that it does not cover and where the value is 0."""
    years = sorted({year for values, _ in figures.values() for year in values})
    rows = {}
    for kind, (values, keys) in figures.items():
        for place, numbers, names in zip(values.index, values.to_numpy(), keys.to_numpy(), strict=True):
            for year, value, source in zip(values.columns, numbers, names, strict=True):
                cell = "?" if source == "unknown" else not np.isnan(value) and rounded(value)
                if cell:
                    rows.setdefault((place, kind, source), {})[year] = cell
    years = [year for year in years if any(year in cells for cells in rows.values())]
    body = [[*key, *(cells.get(year, "") for year in years)] for key, cells in sorted(rows.items())]
    return [["place", "kind", "source", *years], *body]


def series(sources):
    """The tables by year that use nothing after each year, and the figures that other tables build on."""
    capacity = fleet.capacities(sources)
    capacity = {kind: (values.map(megawatts) / 1000, keys) for kind, (values, keys) in capacity.items()}
    additions = fleet.additions(sources, capacity)
    building = [[*key, megawatts(gw)] for key, gw in projects.reactors_building(sources).items()]
    tables = {
        "capacity.csv": _by_year(capacity, megawatts),
        "additions.csv": _by_year(additions, lambda gw: round(gw * 1000, 1)),
        "capacity_factors.csv": _by_year(performance.capacity_factors(sources), lambda value: round(value, 3)),
        "emission_intensities.csv": _by_year(performance.emission_intensities(sources), lambda value: round(value, 2)),
        "costs_of_capital.csv": _by_year(performance.costs_of_capital(sources), lambda value: round(value, 3)),
        "cost_ratios.csv": _by_year(performance.cost_ratios(sources), lambda value: round(value, 2)),
        "lives.csv": _by_year(ages.lives(sources), lambda value: round(value, 1)),
        "reactors_building.csv": [["place", "origin", "arrival", "mw"], *building],
    }
    return tables, capacity, additions


def _ages(sources, capacity):
    units = {"coal": ages.coal_units(sources), "nuclear": ages.reactors(sources)}
    bands = list(range(min(ages.OLDEST.values()) + BAND - 1, FIRST_YEAR + 1, BAND))
    # Versions of pandas differ in the last bit of these sums, which must not decide a tie.
    stock = [
        [code, kind, source, *(megawatts(round(gw.get(band, 0.0), 9)) or "" for band in bands)]
        for code, kind, source, gw in ages.first_stock(sources, capacity)
        if gw.max() >= 0.00005
    ]
    cohorts = [
        [code, kind, built, closed or "", megawatts(gw)]
        for kind, table in units.items()
        for (code, built, closed), gw in ages.cohorts(table).items()
    ]
    closures = [
        [code, kind, source, built, year, megawatts(gw)]
        for kind, table in units.items()
        for (code, built, year, source), gw in ages.closures(table).items()
    ]
    return {
        "first_stock.csv": [["place", "kind", "source", *bands], *sorted(stock, key=lambda row: row[:2])],
        "cohorts.csv": [["place", "kind", "built", "closed", "mw"], *cohorts],
        "closures.csv": [["place", "kind", "source", "built", "closing", "mw"], *closures],
    }


def _copied(name):
    table = by_hand(name).fillna("")
    return [list(table.columns), *table.to_numpy().tolist()]


def derive(data):
    """Text by file name."""
    sources = Sources(data)
    tables, capacity, additions = series(sources)
    countries = sources.countries
    hubs = countries.eu | countries.index.isin(policies.HUBS_OUTSIDE_EU)
    places = countries.assign(gas_hub=hubs).astype(dict.fromkeys(("eu", "oecd", "gas_hub"), int))
    targets = [[c, kind, source, megawatts(gw)] for c, kind, gw, source in policies.targets(sources, capacity)]
    costs = [[p, k, source, round(cost, -1)] for p, k, cost, source in policies.plant_costs(sources, additions)]
    later = sorted([code, kind, "irena", megawatts(gw)] for code, kind, gw in fleet.next_additions(sources))
    rooftops = performance.with_regions(sources, fleet.rooftop_shares(sources), "rooftop")
    at_sea = [[code, "offshore_wind", "sea", *values] for code, *values in performance.offshore_potentials(sources)]
    tables |= _ages(sources, capacity) | {
        "countries.csv": [["place", *places], *map(list, places.itertuples())],
        "arrivals.csv": _by_year(projects.arrivals(sources, capacity), lambda gw: round(gw * 1000)),
        "carbon_prices.csv": _by_year(policies.carbon_prices(sources), lambda value: round(value, 1)),
        "next_additions.csv": [["place", "kind", "source", "mw"], *later],
        "rooftop_shares.csv": _by_year({"solar": rooftops}, lambda value: round(value, 2)),
        "offshore_potentials.csv": [["place", "kind", "source", "twh", "capacity_factor"], *at_sea],
        "targets.csv": [["place", "kind", "source", "mw"], *targets],
        "plant_costs.csv": [["place", "kind", "source", "usd_per_kw"], *costs],
        "coal_exits.csv": _copied("coal_exits.csv"),
        "sources.csv": _copied("sources.csv"),
    }
    return {name: _text(rows) for name, rows in tables.items()}


def _text(rows):
    text = io.StringIO()
    cells = ([f"{cell:.10g}" if isinstance(cell, float) else cell for cell in row] for row in rows)
    csv.writer(text, lineterminator="\n").writerows(cells)
    return text.getvalue()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public data files")
    for name, text in derive(parser.parse_args().data).items():
        (FOLDER / name).write_bytes(text.encode())


if __name__ == "__main__":
    main()
