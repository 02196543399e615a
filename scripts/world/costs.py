"""Costs, learning, the cost of capital and fuel prices, as rows for the study's tables."""

import numpy as np
import pandas as pd

from scripts.world.sources import FROM_2022_DOLLARS, USD_PER_EUR, YEAR, iso3, number

ATB = "NREL ATB 2024 (moderate), in PyPSA technology-data"
PYPSA = "PyPSA technology-data (2025)"
IRENA = "IRENA (2023)"
# All assumed.
STORAGE_FEE, CAPTURE_RATE = 15.0, 0.95  # USD for each tonne of CO2 piped and stored; the fraction captured
GJ_PER_TONNE_COAL, GJ_PER_BARREL, GJ_PER_MMBTU = 25.1, 6.1, 1.055
BIO_PRICES = {"biomass": 4.0, "biogas": 8.0}  # USD/GJ
SMALL_REACTOR_PREMIUM, FLOATING_PREMIUM, ROOFTOP_PREMIUM = 1.2, 1.6, 1.5
US_NUCLEAR_COST = 9000.0

# The technology's name in the ATB table, and the regional factor that applies to it.
_FROM_ATB = {
    "Coal": ("coal", "coal_build"),
    "Coal with CCS": ("Coal-95%-CCS", "coal_build"),
    "Gas combined cycle": ("NG 2-on-1 Combined Cycle (F-Frame)", "gas_build"),
    "Gas with CCS": ("NG 2-on-1 Combined Cycle (F-Frame) 95% CCS", "gas_build"),
    "Biomass": ("biomass", "other_build"),
    "Geothermal": ("geothermal", "other_build"),
    "Enhanced geothermal": ("Geothermal - NF EGS / Binary", "other_build"),
}
_CARBON = {"Coal": "coal", "Gas combined cycle": "gas", "Gas turbine": "gas", "Oil": "oil"}
_CAPTURED = {"Coal with CCS": "coal", "Gas with CCS": "gas"}


def row(technology, parameter, value, unit, source, region=""):
    return [technology, region, parameter, float(f"{value:.4g}"), unit, source]


def by_region(technology, parameter, values, unit, source):
    return [row(technology, parameter, value, unit, source, region) for region, value in values.items()]


def _plant(technology, capital, upkeep, factors, source, regional_source):
    """Capital cost and fixed upkeep for all regions, then scaled to each."""
    return [
        row(technology, "capital_cost", capital, "USD/kW", source),
        *by_region(technology, "capital_cost", capital * factors, "USD/kW", regional_source),
        *by_region(technology, "fixed_om", capital * factors * upkeep, "USD/kW/yr", regional_source),
    ]


def thermal_costs(sources, assumed):
    atb = sources.csv("costs/pypsa_US_atb_costs_2025.csv")
    atb = atb[(atb.scenario == "Moderate") & (atb.financial_case == "Market") & atb.source.str.contains("ATB")]
    atb = atb.pivot_table(index="technology", columns="parameter", values="value").fillna(0.0)
    europe = sources.csv("costs/pypsa_costs_2025.csv").set_index(["technology", "parameter"]).value
    plants = {}  # capital cost, fixed upkeep as a fraction of it, variable upkeep, regional factor, source
    for technology, (name, factor) in _FROM_ATB.items():
        capital, variable = atb.loc[name, ["investment", "VOM"]] * FROM_2022_DOLLARS
        plants[technology] = [capital, atb.FOM[name] / 100, variable, factor, ATB]
    capture = plants["Coal with CCS"][0] - plants["Coal"][0]
    plants["Biomass with CCS"] = [
        plants["Biomass"][0] + capture,
        0.03,
        12.0,
        "other_build",
        f"{ATB}, with coal's capture",
    ]
    plants["Biogas"] = [3500.0, 0.04, 6.0, "other_build", "assumed"]
    for technology, name in (("Gas turbine", "OCGT"), ("Oil", "oil")):
        # European costs, raised to the United States' by the ratio that the two sources give for combined cycles.
        capital = europe["OCGT", "investment"] * plants["Gas combined cycle"][0] / europe["CCGT", "investment"]
        plants[technology] = [capital, europe[name, "FOM"] / 100, europe[name, "VOM"] * USD_PER_EUR, "gas_build", PYPSA]
    for technology, premium in (("Nuclear", 1.0), ("Small modular reactor", SMALL_REACTOR_PREMIUM)):
        plants[technology] = [US_NUCLEAR_COST * premium, 0.02, 4.0, "nuclear_build", "assumed"]
    stored = {"Biomass with CCS": -assumed["Biomass with CCS", "emission_factor"]}
    rows = []
    for technology, fuel in (_CARBON | _CAPTURED).items():
        emitted = europe[fuel, "CO2 intensity"] / assumed[technology, "efficiency"]
        stored[technology] = emitted * CAPTURE_RATE * (technology in _CAPTURED)
        source = f"{PYPSA}, over efficiency" + ("; capture of 95% assumed" if technology in _CAPTURED else "")
        rows.append(row(technology, "emission_factor", emitted - stored[technology], "t CO2/MWh", source))
    for technology, (capital, upkeep, variable, factor, source) in plants.items():
        rows += _plant(
            technology, capital, upkeep, sources.assumed[factor], source, f"{source}; regional factor assumed"
        )
        fee = stored.get(technology, 0.0) * STORAGE_FEE
        rows.append(
            row(technology, "variable_om", variable + fee, "USD/MWh", source + "; CO2 storage assumed" * bool(fee))
        )
    return rows


def _extended_cost(sources, name, experience):
    """IRENA's world cost of 2022, carried to today's experience along the slope fitted to 2010-2022."""
    table = sources.irena("Fig 1.11")
    table = table[table[2] == name]
    built, cost = (np.log(table[column].map(number).to_numpy()) for column in (4, 5))
    slope = np.polyfit(built, cost, 1)[0]
    return np.exp(cost[-1] + slope * (np.log(experience * 1000) - built[-1])) * FROM_2022_DOLLARS, np.exp(cost[-1])


def _long_run_learning(sources, name):
    table = sources.csv(f"learning/{name}_lcoe_vs_cumulative_generation.csv")
    return 1 - 2 ** np.polyfit(np.log(table.iloc[:, 3]), np.log(table.iloc[:, 0]), 1)[0]


def _regional_costs(sources):
    """IRENA's costs of 2022 by region, for solar, onshore wind, offshore wind and hydro."""
    solar = sources.irena("Fig. 3.7").iloc[7:].dropna(subset=[4, 6])
    solar = solar.set_index(solar[4].map(iso3))[[6, 8, 10, 12]].map(number).sum(axis=1)
    wind = sources.irena("Table 2.1").iloc[10:21].set_index(1)[6].map(number)
    sea = sources.irena("Table 4.2").iloc[9:19].set_index(2)[7].map(number)
    sea = sea.rename({"Republic of Korea*": "South Korea"})
    at_sea = [
        sea.get(r, sea["Asia" if r in ("India", "Indonesia", "Rest of Asia") else "Europe"]) for r in sources.regions
    ]
    hydro = sources.irena("Fig 6.5")
    hydro = hydro[hydro[2] == "2016-2022"].set_index(1)[4].map(number)
    regional = sources.assumed
    return (
        sources.mean(solar),
        regional.irena_wind.map(wind),
        pd.Series(at_sea, sources.regions),
        regional.irena_hydro.map(hydro),
    )


def renewable_costs(sources):
    now = sources.capacity(YEAR).sum()
    solar, wind, sea, hydro = _regional_costs(sources)
    source = f"{IRENA}, carried to {YEAR} along its fitted experience curve"
    rows = []
    for technology, name, experience, regional, premium, upkeep, curve in (
        ("Utility solar", "Solar photovoltaic", now.solar, solar, 1.0, 0.016, "solar"),
        ("Rooftop solar", "Solar photovoltaic", now.solar, solar, ROOFTOP_PREMIUM, 0.012, "solar"),
        ("Onshore wind", "Onshore wind", now.wind_onshore, wind, 1.0, 0.025, "wind"),
        ("Offshore wind", "Offshore wind", now.wind_offshore, sea, 1.0, 0.023, "wind"),
        ("Floating offshore wind", "Offshore wind", now.wind_offshore, sea, FLOATING_PREMIUM, 0.02, "wind"),
    ):
        cost, in_2022 = _extended_cost(sources, name, experience)
        said = source + "; premium assumed" * (premium != 1)
        factors = (regional / in_2022).fillna(1.0)
        rows += _plant(technology, cost * premium, upkeep, factors, said, f"{said}; upkeep assumed")
        fitted = f"fitted: Carnegie's series of {curve} cost and output, to 2022"
        rows.append(row(technology, "learning_rate", _long_run_learning(sources, curve), "1", fitted))
        if technology != "Floating offshore wind":
            rows.append(row(technology, "experience", experience, "GW", "IRENA capacity statistics"))
    world = sources.irena("Table H.1").set_index(1)
    dams, towers = (number(world.loc[name, 3]) * FROM_2022_DOLLARS for name in ("Hydropower", "CSP"))
    factors = (hydro * FROM_2022_DOLLARS / dams).fillna(1.0)
    rows += _plant("Hydro", dams, 0.02, factors, IRENA, f"{IRENA}; upkeep assumed")
    return [
        *rows,
        row("Concentrated solar", "capital_cost", towers, "USD/kW", IRENA),
        row("Concentrated solar", "fixed_om", towers * 0.015, "USD/kW/yr", "assumed"),
        row("Concentrated solar", "capacity_factor", number(world.loc["CSP", 6]) / 100, "1", IRENA),
    ]


def risk_premiums(sources):
    """Each region's cost of capital for solar, less the world's mean. One without a figure gets none."""
    table = sources.irena("Fig A1.1").iloc[3:].dropna(subset=[1, 2])
    rates = sources.mean(table.set_index(table[1].map(iso3))[2].map(number)).dropna()
    mean = np.average(rates, weights=sources.history.loc[YEAR].sum()[rates.index])
    return by_region("", "risk_premium", (rates - mean).round(3), "1", f"{IRENA}, cost of capital less its world mean")


def fuel_prices(sources, year, last_year):
    prices = sources.commodity_prices.loc[year]
    coal = {"Australia": prices["Coal, Australian"], "South Africa": prices["Coal, South African **"]}
    gas = {name: prices[f"Natural gas, {name}"] for name in ("US", "Europe")}
    gas["Japan"] = prices["Liquefied natural gas, Japan"]
    source, regional = f"World Bank commodity prices, mean of {year}", sources.assumed
    found = [
        (resource, region, price, f"{source}; regional factor assumed")
        for resource, series in (
            ("coal", regional.coal.map(coal) * regional.coal_factor / GJ_PER_TONNE_COAL),
            ("gas", regional.gas.map(gas) * regional.gas_factor / GJ_PER_MMBTU),
        )
        for region, price in series.items()
    ]
    found.append(("oil", "", prices["Crude oil, average"] / GJ_PER_BARREL, source))
    found += [(resource, "", price, "assumed") for resource, price in BIO_PRICES.items()]
    rows = [[resource, region, "USD/GJ", *[round(price, 2)] * 2, said] for resource, region, price, said in found]
    return [["resource", "region", "unit", str(year), str(last_year), "source"], *rows]
