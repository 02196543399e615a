"""Costs, learning, the cost of capital and fuel prices, as rows for the study's tables."""

import numpy as np

from scripts.world.sources import FROM_2022_DOLLARS, YEAR, number
from techladder.models.power.countries import traits
from techladder.models.power.countries.figures import world_plant_costs
from techladder.models.power.countries.fleets import VARIABLE
from techladder.models.power.countries.parameters import UNITS
from techladder.models.power.countries.plant import cited

ATB = "NREL ATB 2024 (moderate), in PyPSA technology-data"
PYPSA = "PyPSA technology-data (2025)"
IRENA = "IRENA (2023)"
# All assumed.
STORAGE_FEE, CAPTURE_RATE = 15.0, 0.95  # USD for each tonne of CO2 piped and stored; the fraction captured
GJ_PER_TONNE_COAL, GJ_PER_BARREL, GJ_PER_MMBTU = 25.1, 6.1, 1.055
BIO_PRICES = {"biomass": 4.0, "biogas": 8.0}  # USD/GJ
SMALL_REACTOR_PREMIUM, FLOATING_PREMIUM, ROOFTOP_PREMIUM = 1.2, 1.6, 1.5
BIOGAS_PREMIUM, BIOGAS_OM, BIO_CAPTURE_OM = 1.0, 6.0, 12.0  # against solid biomass; USD/MWh

# The kind of plant whose figures each technology takes.
_KINDS = {
    "coal": ["Coal", "Coal with CCS"],
    "gas": ["Gas combined cycle", "Gas with CCS"],
    "oil": ["Oil", "Gas turbine"],
    "nuclear": ["Nuclear", "Small modular reactor"],
    "hydro": ["Hydro"],
    "onshore_wind": ["Onshore wind"],
    "offshore_wind": ["Offshore wind", "Floating offshore wind"],
    "solar": ["Utility solar", "Rooftop solar"],
    "bioenergy": ["Biomass", "Biomass with CCS", "Biogas"],
    "other": ["Geothermal", "Enhanced geothermal"],
    "battery": ["Battery"],
}
# Assumed: fixed O&M over capital cost.
UPKEEP = {
    "Utility solar": 0.016,
    "Rooftop solar": 0.012,
    "Onshore wind": 0.025,
    "Offshore wind": 0.023,
    "Floating offshore wind": 0.02,
}
# In the ATB table: a technology's name, and that of the plant whose cost it is set against.
_IN_ATB = {
    "Coal with CCS": ("Coal-95%-CCS", "coal"),
    "Gas with CCS": ("NG 2-on-1 Combined Cycle (F-Frame) 95% CCS", "NG 2-on-1 Combined Cycle (F-Frame)"),
    "Enhanced geothermal": ("Geothermal - NF EGS / Binary", "geothermal"),
}
_CARBON = {"Coal": "coal", "Gas combined cycle": "gas", "Gas turbine": "gas", "Oil": "oil"}
_CAPTURED = {"Coal with CCS": "coal", "Gas with CCS": "gas"}


def row(technology, parameter, value, unit, source, region=""):
    return [technology, region, parameter, float(f"{value:.4g}"), unit, source]


def _atb(sources):
    atb = sources.csv("costs/pypsa_US_atb_costs_2025.csv")
    atb = atb[(atb.scenario == "Moderate") & (atb.financial_case == "Market") & atb.source.str.contains("ATB")]
    return atb.pivot_table(index="technology", columns="parameter", values="value").fillna(0.0)


def _premiums(sources):
    """Capital cost over that of the technology's kind, and the words to add to its source."""
    cost = _atb(sources).investment
    ratios = {name: cost[theirs] / cost[plain] for name, (theirs, plain) in _IN_ATB.items()}
    ratios["Biomass with CCS"] = 1 + (cost["Coal-95%-CCS"] - cost["coal"]) / cost["biomass"]
    assumed = {
        "Small modular reactor": SMALL_REACTOR_PREMIUM,
        "Floating offshore wind": FLOATING_PREMIUM,
        "Rooftop solar": ROOFTOP_PREMIUM,
        "Biogas": BIOGAS_PREMIUM,
    }
    return {name: (ratio, "; premium from NREL ATB 2024") for name, ratio in ratios.items()} | {
        name: (ratio, "; premium assumed") for name, ratio in assumed.items()
    }


def plant_costs(sources, assumed):
    """Capital cost for all regions and for each, and each region's fixed O&M."""
    rows, premiums = [], _premiums(sources)
    for kind, names in _KINDS.items():
        world = world_plant_costs()[kind]
        regional = {region: traits.plant_cost(countries, kind) for region, countries in sources.members.items()}
        for name in names:
            premium, said = premiums.get(name, (1.0, ""))
            if name in UPKEEP:
                upkeep = UPKEEP[name] * world.value * premium
            else:
                upkeep = assumed.get((name, "fixed_om")) or assumed[names[0], "fixed_om"] * premium
            rows.append(row(name, "capital_cost", world.value * premium, "USD/kW", cited(world) + said))
            for region, (cost, source) in regional.items():
                rows.append(row(name, "capital_cost", cost * premium, "USD/kW", source + said, region))
                own = upkeep * traits.upkeep_ratio(cost / world.value, kind)
                rows.append(row(name, "fixed_om", own, "USD/kW/yr", traits.UPKEEP_SOURCE, region))
    return rows


def regional_traits(sources, factors):
    """Lives, costs of capital, coal's emissions and the capacity `factors`."""
    found = {(region, name, "capacity_factor"): trait for (region, name), trait in factors.items()}
    for region, countries in sources.members.items():
        found[region, "", "risk_premium"] = traits.risk_premium(countries, "coal")
        found[region, "", "market_pricing"] = traits.market_pricing(countries)
        for kind in (*VARIABLE, "battery"):
            found |= {(region, name, "risk_premium"): traits.risk_premium(countries, kind) for name in _KINDS[kind]}
        found[region, "Coal", "emission_factor"] = traits.emission_factor(countries, "coal")
        found[region, "Nuclear", "idle_capacity"] = traits.idle_capacity(countries, "nuclear")
        for name in ("Coal", "Nuclear"):
            found |= {(region, name, key): trait for key, trait in traits.life(countries, name.lower()).items()}
    return [row(name, key, t.value, UNITS[key], t.source, region) for (region, name, key), t in found.items() if t]


def emissions_and_capture(sources, assumed):
    """Emission factors, and the variable O&M of plant that has none among the assumptions."""
    europe = sources.csv("costs/pypsa_costs_2025.csv").set_index(["technology", "parameter"]).value
    variable, fee = _atb(sources).VOM * FROM_2022_DOLLARS, "CO2 storage assumed"
    removed = -assumed["Biomass with CCS", "emission_factor"]
    rows = [
        row("Biomass with CCS", "variable_om", BIO_CAPTURE_OM + removed * STORAGE_FEE, "USD/MWh", "assumed"),
        row("Biomass with CCS", "captured", removed, "t CO2/MWh", "assumed: all that it removes"),
        row("Biogas", "variable_om", BIOGAS_OM, "USD/MWh", "assumed"),
        row("Small modular reactor", "variable_om", assumed["Nuclear", "variable_om"], "USD/MWh", "assumed"),
    ]
    for name, fuel in (_CARBON | _CAPTURED).items():
        emitted = europe[fuel, "CO2 intensity"] / assumed[name, "efficiency"]
        stored = emitted * CAPTURE_RATE * (name in _CAPTURED)
        source = f"{PYPSA}, over efficiency" + ("; capture of 95% assumed" if stored else "")
        rows.append(row(name, "emission_factor", emitted - stored, "t CO2/MWh", source))
        if stored:
            cost = variable[_IN_ATB[name][0]] + stored * STORAGE_FEE
            rows.append(row(name, "variable_om", cost, "USD/MWh", f"{ATB}; {fee}"))
            rows.append(row(name, "captured", stored, "t CO2/MWh", source))
    return rows


def _long_run_learning(sources, name):
    table = sources.csv(f"learning/{name}_lcoe_vs_cumulative_generation.csv")
    return 1 - 2 ** np.polyfit(np.log(table.iloc[:, 3]), np.log(table.iloc[:, 0]), 1)[0]


def renewables(sources):
    """The learning of wind and solar, and concentrated solar's costs."""
    now, rows = sources.capacity(YEAR).sum(), []
    for kind, experience, curve in (
        ("solar", now.solar, "solar"),
        ("onshore_wind", now.wind_onshore, "wind"),
        ("offshore_wind", now.wind_offshore, "wind"),
    ):
        fitted = f"fitted: Carnegie's series of {curve} cost and output, to 2022"
        for name in _KINDS[kind]:
            rows.append(row(name, "learning_rate", _long_run_learning(sources, curve), "1", fitted))
            if name != "Floating offshore wind":
                rows.append(row(name, "experience", experience, "GW", "IRENA capacity statistics"))
    world = sources.irena("Table H.1").set_index(1)
    towers = number(world.loc["CSP", 3]) * FROM_2022_DOLLARS
    return [
        *rows,
        row("Concentrated solar", "capital_cost", towers, "USD/kW", IRENA),
        row("Concentrated solar", "fixed_om", towers * 0.015, "USD/kW/yr", "assumed"),
        row("Concentrated solar", "capacity_factor", number(world.loc["CSP", 6]) / 100, "1", IRENA),
    ]


def fuel_prices(sources, year):
    """As (resource, region, USD/GJ, source)."""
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
    return [*found, ("biomass", "", BIO_PRICES["biomass"], "assumed")]
