"""Capacity factors, emission intensities, the cost of capital and installed costs, as known in each year."""

import numpy as np
import pandas as pd

from scripts.countries.fleet import HIGHEST_FACTOR, labelled, replaced
from scripts.countries.sources import TWH_PER_GW, number
from scripts.world.sources import iso3

# All assumed.
LOWEST_FACTOR = {"solar": 0.07, "onshore_wind": 0.12, "offshore_wind": 0.2}
LEAST_CAPACITY = 0.03  # GW: the rounding of generation swamps a smaller fleet
MEMORY, KEPT = 3, 5  # years over which a figure is averaged, and for which it outlasts its last report
INFLATION = 0.02  # that lenders of dollars expect
NET_CALORIFIC = 0.95  # GEM's heat rates are on the gross calorific value, and its emission factors on the net
OWN_USE = 0.07  # of a coal plant's output: heat rates are net of it, and generation is gross, but in the United States
USABLE_SEA, LEAST_SEA_FACTOR, LEAST_SEA = 0.3, 0.24, 0.1  # of the technical potential; of a site; TWh/yr
FLEET_EFFICIENCY = {"gas": 0.45, "oil": 0.35}


def with_regions(sources, figure, source):
    """Adds what a country without a figure borrows: the median of its region's countries, or of all."""
    values, keys = figure
    groups = values.groupby(sources.countries.region)
    medians = pd.concat([groups.median().where(groups.count() >= 2), values.median().to_frame("World").T])
    return pd.concat([values, medians]), pd.concat([keys, labelled(medians, source)[1]])


def _recent(table):
    return table.T.rolling(MEMORY, min_periods=1).sum().T


def _middle(capacity):
    """Plant built during a year runs for half of it."""
    return (capacity + capacity.shift(axis=1).fillna(capacity)) / 2


def _factor(generation, capacity, kind):
    middle = _middle(capacity)
    yearly = generation / middle / TWH_PER_GW
    highest = HIGHEST_FACTOR[kind.rpartition("_")[2]]
    # In a fleet that more than trebles, the month of building decides the year's output.
    good = (
        (middle >= LEAST_CAPACITY) & (capacity <= 1.5 * middle) & (yearly >= LOWEST_FACTOR[kind]) & (yearly <= highest)
    )
    return (_recent(generation.where(good)) / _recent(middle.where(good)) / TWH_PER_GW).ffill(axis=1, limit=KEPT)


def capacity_factors(sources):
    sea = sources.irena("wind_offshore")
    offshore = _factor(sources.merged("windoff", "irena_generation_twh"), sea, "offshore_wind")
    at_sea = (_middle(sea) * offshore.fillna(offshore.median()) * TWH_PER_GW).fillna(0.0)
    found = {
        "solar": _factor(sources.reported("solar"), sources.irena("solar"), "solar"),
        "onshore_wind": _factor(sources.reported("wind") - at_sea, sources.irena("wind_onshore"), "onshore_wind"),
        "offshore_wind": offshore,
    }
    return {kind: with_regions(sources, labelled(values, "factor"), "factor") for kind, values in found.items()}


def offshore_potentials(sources):
    """Rows of country, usable TWh/yr in shallow water, and the capacity factor of the best of it."""
    path = sources.folder / "potentials"
    factors = pd.read_csv(path / "A20.wind_class_CFs.csv", comment="#").set_index("wind_class").CF.iloc[::-1]
    factors = factors[factors >= LEAST_SEA_FACTOR]
    sea = pd.read_csv(path / "NREL_offshore_energy.csv", comment="#").query("depth_class != 'deep'")
    for code, by_class in (sea.groupby(sea.IAM_country.map(iso3))[factors.index].sum() * 1000).iterrows():
        if code in sources.codes and (usable := USABLE_SEA * by_class.sum()) >= LEAST_SEA:
            best = by_class.cumsum().clip(upper=usable).diff().fillna(min(by_class.iloc[0], usable))
            yield code, float(f"{usable:.3g}"), round(float(best @ factors / usable), 2)


def emission_intensities(sources):
    """t CO2/MWh. Ember's figures are of the life cycle, so gas and oil have only a figure for the world."""
    units = sources.coal_units.dropna(subset="co2")
    gross = np.where(units.code == "USA", 1.0, 1 - OWN_USE)
    coal = sources.standing(units, units.co2 * NET_CALORIFIC * gross) / sources.standing(units)
    found = {"coal": with_regions(sources, labelled(coal, "heat_rates"), "heat_rates")}
    carbon = sources.csv("costs/pypsa_costs_2025.csv").set_index(["technology", "parameter"]).value
    for fuel, efficiency in FLEET_EFFICIENCY.items():
        world = pd.DataFrame(carbon[fuel, "CO2 intensity"] / efficiency, ["World"], sources.years)
        found[fuel] = labelled(world, "fuel_carbon")
    return found


def costs_of_capital(sources):
    table = sources.csv("country/wacc_hatton.csv.gz")
    table = table.melt(["Country code", "Technology"], [c for c in table if c.isdigit()], "year").dropna()
    table = table.astype({"year": int}).drop_duplicates(["Country code", "Technology", "year"])

    def real(technology):
        nominal = sources.wide(table[table.Technology == technology], "Country code", "year", "value") / 100
        return (1 + nominal) / (1 + INFLATION) - 1

    found = {"wind_and_solar": (real("Solar PV") + real("Onshore Wind")) / 2, "fossil": real("Gas (unabated)")}
    irena = sources.csv("country/wacc_irena.csv").groupby("Country code")[["onshore wacc", "solar pv wacc"]].mean()
    irena = pd.DataFrame({year: irena.mean(axis=1) for year in sources.years if year >= 2021})
    irena = irena.reindex(index=sources.codes, columns=sources.years).astype(float)
    premium = {"wind_and_solar": 0.0, "fossil": (found["fossil"] - found["wind_and_solar"]).median()}
    return {
        kind: with_regions(
            sources, replaced(labelled(values, "wacc"), values.isna(), irena + premium[kind], "wacc_irena"), "wacc"
        )
        for kind, values in found.items()
    }


def cost_ratios(sources):
    world = sources.irena_sheet("Fig 1.11").iloc[9:]
    found = {}
    for kind, name, rows in (
        ("solar", "Solar photovoltaic", _solar_costs(sources)),
        ("onshore_wind", "Onshore wind", _onshore_costs(sources)),
        ("offshore_wind", "Offshore wind", _offshore_costs(sources)),
    ):
        table = pd.DataFrame(rows, columns=["name", "year", "cost"]).dropna()
        table = table.assign(code=sources.iso3(table.name), year=table.year.map(number), cost=table.cost.map(number))
        table = table.dropna().astype({"year": int}).drop_duplicates(["code", "year"])
        mean = world[world[2] == name].set_index(3)[5].map(number).reindex(sources.years)
        ratios = sources.wide(table, "code", "year", "cost") / mean
        ratios = ratios.T.rolling(MEMORY, min_periods=1).mean().T.where(ratios.notna()).ffill(axis=1, limit=KEPT)
        if kind == "offshore_wind":  # reported only twice, twelve years apart
            ratios = ratios.ffill(axis=1)
        found[kind] = with_regions(sources, labelled(ratios, "installed"), "installed")
    return found


def _by_year(sheet, header, columns):
    rows = sheet.iloc[header + 1 :].dropna(subset=1)
    return [(row[1], sheet.loc[header, column], row[column]) for _, row in rows.iterrows() for column in columns]


def _solar_costs(sources):
    rows = _by_year(sources.irena_sheet("Figure 3.4"), 4, range(2, 15))
    pairs, parts = sources.irena_sheet("Figure 3.5"), sources.irena_sheet("Fig. 3.6")
    rows += [tuple(pairs.loc[top : top + 2, column]) for top in (7, 16) for column in pairs.columns[2:]]
    totals = parts.loc[10:, 4:].map(number).sum()
    return rows + [(parts.loc[9, column], 2022, cost) for column, cost in totals.items()]


def _onshore_costs(sources):
    smaller = sources.irena_sheet("Fig 2.6").iloc[7:, 1:4]
    return _by_year(sources.irena_sheet("Fig 2.5"), 6, range(2, 41)) + list(map(tuple, smaller.to_numpy()))


def _offshore_costs(sources):
    table = sources.irena_sheet("Table 4.2").loc[9:18]
    table = table[~table[2].isin(["Asia", "Europe"])]
    early = table[~table[2].str.endswith("***")]  # that mark is on a figure of 2015
    return [
        (name.rstrip("*"), year, cost)
        for rows, year, column in ((early, 2010, 4), (table, 2022, 7))
        for name, cost in zip(rows[2], rows[column], strict=True)
    ]
