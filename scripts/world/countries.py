"""The tables that imported studies start from: one technology for each fuel, with costs as of each year.

A hindcast must not see later costs, so each year's figures rest on data up to that year.
"""

import numpy as np
import pandas as pd

from scripts.countries.sources import GENERATION
from scripts.world import costs
from scripts.world.sources import FROM_2022_DOLLARS, HERE, YEAR, number
from techladder.study.tables.files import read_table

YEARS = list(range(1990, YEAR + 1))
FROM_2008_DOLLARS, INFLATION = 1.42, 0.023  # assumed
OUTSIDE_GROWTH = 0.08  # assumed
_AS_IN_WORLD = {
    "": "",
    "Coal": "Coal",
    "Gas": "Gas combined cycle",
    "Oil": "Oil",
    "Nuclear": "Nuclear",
    "Hydro": "Hydro",
    "Wind": "Onshore wind",
    "Solar": "Utility solar",
    "Bioenergy": "Biomass",
    "Other renewables": "Geothermal",
    "Battery": "Battery",
    "Hydrogen storage": "Hydrogen storage",
}
_IN_TABLE_A1 = {
    "Coal": "Coal",
    "Gas": "CCGT",
    "Oil": "Oil",
    "Nuclear": "Nuclear",
    "Hydro": "Hydro",
    "Bioenergy": "Solid Biomass",
    "Other renewables": "Geothermal",
}
_FACTORS = {"Wind": 0.3, "Solar": 0.15}  # assumed
_UPKEEP = {"Wind": 0.025, "Solar": 0.016}  # assumed fractions of capital cost


def parameters(world_rows):
    """What does not change with the year: `world`'s assumptions, and for hindcasts the plant costs of 2010."""
    header, *rows = world_rows
    names = {theirs: ours for ours, theirs in _AS_IN_WORLD.items()}
    dated = {(name, "capital_cost") for name in (*_IN_TABLE_A1, *_UPKEEP, "Battery")}
    dated |= {(name, p) for name in _UPKEEP for p in ("learning_rate", "experience")}
    kept = [[names[row[0]], *row[1:]] for row in rows if row[0] in names and row[1] == ""]
    kept = [row for row in kept if (row[0], row[2]) not in dated]
    paper = read_table(HERE.parents[1] / "src/techladder/studies/mercure-2012/parameters.csv")
    printed = {(cells[0], cells[2]): cells[3] for _, cells in paper.rows}
    source = "Mercure (2012), Table A1, in dollars of 2024"
    for name, theirs in _IN_TABLE_A1.items():
        cost = float(printed[theirs, "capital_cost"]) * FROM_2008_DOLLARS
        kept.append(costs.row(name, "capital_cost", cost, "USD/kW", source))
    kept += [costs.row(name, "capacity_factor", value, "1", "assumed") for name, value in _FACTORS.items()]
    kept += [costs.row(name, "outside_growth", OUTSIDE_GROWTH, "1/yr", "assumed") for name in _UPKEEP]
    return [header, *sorted(kept, key=lambda row: list(_AS_IN_WORLD).index(row[0]))]


def parameters_apart(sources, world_rows):
    """What offshore wind and rooftop solar do not share with their fuel, in a study that tells them apart."""
    header, *rows = world_rows
    kept = [row for row in rows if row[0] in ("Offshore wind", "Rooftop solar") and row[1] == ""]
    kept = [row for row in kept if row[0] == "Offshore wind" or row[2] not in ("learning_rate", "experience")]
    costs_of = {row[0]: row[3] for row in kept if row[2] == "capital_cost"}
    kept += [
        costs.row(name, "fixed_om", costs.UPKEEP[name] * cost, "USD/kW/yr", "assumed")
        for name, cost in costs_of.items()
    ]
    added = (sources.capacity(YEAR) - sources.capacity(YEAR - 3)).wind_offshore.sum() / 3
    kept.append(costs.row("Offshore wind", "outside_additions", added, "GW/yr", "IRENA: the mean of three years"))
    return [header, *sorted(kept, key=lambda row: row[0])]


def parameters_by_year(sources):
    world = sources.csv(GENERATION).query("Entity == 'World'").set_index("Year")
    rows = []
    for name, irena in (("Solar", "Solar photovoltaic"), ("Wind", "Onshore wind")):
        built = world[name].sort_index() / (8.76 * _FACTORS[name])
        series = sources.csv(f"learning/{name.lower()}_lcoe_vs_cumulative_generation.csv")
        series = series.set_index(series.columns[1])
        capital = _capital_by_year(sources, irena, series.iloc[:, 0], built)
        logs = [np.log(series.loc[:year].iloc[:, [2, 0]].to_numpy().T) for year in YEARS]
        rates = pd.Series([1 - 2 ** np.polyfit(*points, 1)[0] for points in logs], YEARS)
        world_source = "world generation in Our World in Data, over the capacity factor"
        rows += [
            [name, "capital_cost", "USD/kW", capital, "IRENA (2023); before 2010 and after 2022, extended"],
            [name, "fixed_om", "USD/kW/yr", capital * _UPKEEP[name], "assumed"],
            [name, "learning_rate", "1", rates, "fitted: Carnegie's series of cost and output, up to the year"],
            [name, "experience", "GW", built, world_source],
            [name, "outside_additions", "GW/yr", built.diff().clip(lower=0), world_source],
        ]
    cells = sources.csv("learning/owid_liion_cell_price.csv").set_index("Year").iloc[:, -1].reindex(YEARS).bfill()
    rows.append(
        ["Battery", "capital_cost", "USD/kW", 500 + 5.1 * cells, "cell prices in Our World in Data; the rest assumed"]
    )
    body = [[*row[:3], *(float(f"{value:.4g}") for value in row[3][YEARS]), row[4]] for row in rows]
    return [["technology", "parameter", "unit", *map(str, YEARS), "source"], *body]


def _capital_by_year(sources, name, levelised, built):
    """IRENA covers 2010-2022. Earlier years follow levelised cost, and later ones IRENA's own experience curve."""
    table = sources.irena("Fig 1.11")
    known = table[table[2] == name].set_index(3)[5].map(number) * FROM_2022_DOLLARS
    slope = np.polyfit(np.log(built[known.index]), np.log(known), 1)[0]
    before = levelised.loc[YEARS[0] : 2009] * known[2010] / levelised[2010]
    return pd.concat([before, known, known[2022] * (built.loc[2023:] / built[2022]) ** slope])


def fuel_prices_by_year(sources):
    """Each year's mean price for each of `world`'s regions, which a country takes from the one that it is in."""
    by_year = [costs.fuel_prices(sources, year) for year in YEARS]
    rows = []
    for series in zip(*by_year, strict=True):
        real = [1 + INFLATION * (row[-1] != "assumed") for row in series]
        prices = [
            round(round(row[2], 2) * r ** (YEAR - year), 2) for row, r, year in zip(series, real, YEARS, strict=True)
        ]
        source = series[-1][-1].replace(f"mean of {YEAR}", "yearly means, inflation assumed")
        rows.append([*series[0][:2], "USD/GJ", *prices, source])
    return [["resource", "region", "unit", *map(str, YEARS), "source"], *rows]
