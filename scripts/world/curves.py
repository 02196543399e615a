"""Cost-supply curves, each with low, central and high quantities."""

import numpy as np
import pandas as pd

from scripts.world.sources import FROM_1975_DOLLARS, iso3

HEADER = [
    *("resource", "region", "quantity_low", "quantity", "quantity_high", "quantity_unit"),
    *("value", "value_unit", "source"),
]
# All assumed. Triples are low, central and high.
POWER_SHARE = {"coal": 0.65, "gas": 0.4, "oil": 0.04}  # of each stock; the rest goes to other sectors
STOCK_RANGE = np.array([0.5, 1.0, 1.5])
USABLE_WIND = np.array([0.15, 0.3, 0.6])  # of the technical potential
USABLE_LAND, MW_PER_KM2, SOLAR_PERFORMANCE = np.array([0.02, 0.05, 0.1]), 45.0, 0.8
LEAST_SOLAR = np.array([1.0, 1.6, 2.5])  # times demand in 2050: roofs and farmland, where open land is scarce
LEAST_ROOM = np.array([1.5, 2.5, 4.0])  # times today's wind output
BIOGAS_SHARE = 0.2  # against solid biomass
NUCLEAR_SHARE = 0.2  # of demand in 2050: what sites, cooling water and consent allow


def _rows(resource, region, quantities, unit, values, value_unit, source):
    """`quantities` holds running totals as (point, low/central/high)."""
    return [
        [resource, region, *(float(f"{q:.4g}") for q in triple), unit, float(f"{value:.4g}"), value_unit, source]
        for triple, value in zip(quantities, values, strict=True)
    ]


def fuel_curves(sources):
    table, rows = sources.csv("potentials/A11.fos_curves.csv"), []
    for resource, name in (("coal", "coal"), ("gas", "natural gas"), ("oil", "crude oil")):
        grades = table[table.subresource == name].groupby("grade").agg({"available": "sum", "extractioncost": "mean"})
        before = (grades.available.cumsum() - grades.available) * POWER_SHARE[resource]
        source = "GCAM, after Rogner (1997); power's share and the range assumed"
        costs = grades.extractioncost * FROM_1975_DOLLARS
        rows += _rows(resource, "", np.outer(before, STOCK_RANGE), "EJ", costs, "USD/GJ", source)
    return rows


def bio_curves(sources, generation):
    """The regions sum to a quarter of the 3,146-3,918 Mtoe in Christiansson (1995), Appendix A."""
    rows, steps, solid = [], np.array([0.0, 0.3, 0.7, 1.0]), sources.assumed.biomass_ej
    burnt = generation.Biogas * 0.0036 / 0.38
    for resource, potential, costs in (
        ("biomass", solid, [3, 4.5, 9, 20]),
        ("biogas", np.maximum(BIOGAS_SHARE * solid, 1.6 * burnt), [7, 9, 15, 25]),
    ):
        for region, most in potential.items():
            rows += _rows(
                resource, region, np.outer(steps, most * np.array([0.7, 1, 1.6])), "EJ/yr", costs, "USD/GJ", "assumed"
            )
    return rows


def nuclear_curves(generation, later_demand):
    rows = []
    for region, now in generation.Nuclear.items():
        left = max(NUCLEAR_SHARE * later_demand[region] - now, 0.6 * now) * np.array([0.5, 1, 1.6])
        quantities = now + np.outer([0, 0.5, 1], left)
        rows += _rows("nuclear sites", region, quantities, "TWh/yr", [5000, 7500, 14000], "USD/kW", "assumed")
    return rows


def wind_curves(sources, generation):
    classes = sources.csv("potentials/A20.wind_class_CFs.csv").set_index("wind_class").CF.iloc[:0:-1]
    land, sea = (sources.csv(f"potentials/NREL_{name}_energy.csv") for name in ("onshore", "offshore"))
    sea = sea[(sea.distance_to_shore != "far") | (sea.depth_class != "deep")]  # the North Sea's banks are far out
    rows = []
    for resource, table, output in (
        ("onshore sites", land[land.distance != "far"], generation["Onshore wind"]),
        ("shallow sea", sea[sea.depth_class != "deep"], generation["Offshore wind"]),
        ("deep sea", sea[sea.depth_class == "deep"], generation["Offshore wind"] * 0),
    ):
        potential = sources.total(table.set_index(table.IAM_country.map(iso3))[classes.index]) * 1000
        for region, by_class in potential.iterrows():
            by_class = by_class[by_class > 0.005 * by_class.sum()]
            source = "NREL (Eurek et al. 2017); the usable part assumed"
            if by_class.empty:
                rows += _rows(resource, region, [[0, 0, 0]], "TWh/yr", [classes.min()], "1", source)
                continue
            scale = np.maximum(USABLE_WIND, LEAST_ROOM * output[region] / by_class.sum())
            # A class's capacity factor holds at its middle.
            points = [0.0, *(by_class.cumsum() - by_class / 2), by_class.sum()]
            factors = classes[by_class.index].to_numpy()
            values = [factors[0], *factors, factors[-1] - 0.02]
            rows += _rows(resource, region, np.outer(points, scale), "TWh/yr", values, "1", source)
    return rows


def solar_curves(sources, later_demand, factors):
    table = sources.csv("potentials/Smith_irradiance_ctry_kwh.csv")
    sunshine = sources.total(table.set_index(table.iso.str.upper().replace({"ROM": "ROU"})).irradiance)
    rows = []
    for region, daily in sunshine.items():
        on_land = USABLE_LAND * daily * MW_PER_KM2 * SOLAR_PERFORMANCE * 365 / 1e6
        potential = np.maximum(on_land, LEAST_SOLAR * later_demand[region])
        values = factors[region, "Utility solar"].value * np.array([1.0, 0.92, 0.75])
        source = "GCAM irradiance; the usable land and the fall in yield assumed"
        rows += _rows("solar sites", region, np.outer([0, 0.5, 1], potential), "TWh/yr", values, "1", source)
    return rows


def hydro_curves(sources, generation, plants):
    table = sources.csv("potentials/Hydropower_potential.csv").dropna(subset="iso")
    table = table.set_index(table.iso.str.upper().replace({"ROM": "ROU"}))
    technical = table.Technical_GWh.fillna(table.Technical_MW * 8.76 * 0.4)
    economic = table.Economic_GWh.fillna(table.Economic_MW * 8.76 * 0.4).fillna(technical * 0.6)
    totals = sources.total(pd.DataFrame({"economic": economic, "technical": technical.fillna(economic)})) / 1000
    rows = []
    for region, now in generation.Hydro.items():
        dams = plants[region, "Hydro"]
        committed = now * sum(dams.projects.values()) / dams.capacity
        central = max(totals.economic[region] - now, 0.1 * now, 2.5 * committed)
        left = np.array([central / 2, central, max(totals.technical[region] - now, 1.5 * central)])
        source = "World Hydro Potential and Development, in GCAM; the rise in cost assumed"
        rows += _rows(
            "rivers", region, now + np.outer([0, 0.5, 1], left), "TWh/yr", [2000, 2800, 5000], "USD/kW", source
        )
    return rows


def small_curves(generation):
    """No data at hand, so potentials are set against today's output and demand."""
    rows, demand = [], generation.sum(axis=1)
    for resource, potential, costs in (
        ("geothermal fields", np.maximum(5 * generation.Geothermal, 0.003 * demand), [4000, 5000, 9000]),
        ("hot rock", 0.08 * demand, [10000, 12000, 18000]),
        ("tides and waves", 0.03 * demand, [9000, 11000, 16000]),
    ):
        for region, most in potential.items():
            quantities = np.outer([0, 0.5, 1], most * np.array([0.5, 1, 2]))
            rows += _rows(resource, region, quantities, "TWh/yr", costs, "USD/kW", "assumed")
    return rows
