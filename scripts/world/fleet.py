"""Each region's plant, from its countries' figures, split into the study's technologies."""

from dataclasses import replace

import pandas as pd

from scripts.world.sources import YEAR
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.countries import traits
from techladder.models.power.countries.fleet_tables import region_plant
from techladder.models.power.countries.fleets import USES
from techladder.models.power.countries.plant import Cohort, Plant
from techladder.models.power.countries.technologies import ROOFTOP_YIELD, split_solar, utility_yield
from techladder.models.power.countries.traits import Trait

# All assumed.
TURBINE_SHARE, TURBINE_USE = 0.08, 0.3  # of gas generation; their capacity factor against combined cycles'
CSP_FACTOR, CSP_BUILT, MARINE_FACTOR = 0.28, 2015, 0.25
WHOLE = {
    "Coal": "coal",
    "Oil": "oil",
    "Nuclear": "nuclear",
    "Hydro": "hydro",
    "Onshore wind": "onshore_wind",
    "Offshore wind": "offshore_wind",
    "Battery": "battery",
}


def derive_plants(sources):
    """By (region, technology)."""
    found, marine = {}, sources.capacity(YEAR).other_renewable * MARINE_FACTOR * TWH_PER_GW_YEAR
    for region, countries in sources.members.items():
        kinds = {kind: region_plant(countries, [kind], YEAR) for kind in (*USES, "battery")}
        assumed = sources.assumed.loc[region]
        plants = {
            **{name: kinds[kind] for name, kind in WHOLE.items()},
            **_split(kinds["gas"], "Gas combined cycle", "Gas turbine", TURBINE_SHARE, TURBINE_USE),
            **_solar(kinds["solar"], assumed.csp_gw, traits.rooftop_share(countries).value),
            **_split(kinds["bioenergy"], "Biomass", "Biogas", assumed.biogas, 1.0),
            **_other(kinds["other"], marine[region]),
        }
        found |= {(region, name): plants[name] for name in sources.technologies if name in plants}
    return found


def _split(plant, main, second, share, use):
    """`second` makes `share` of the output, at `use` times the capacity factor of `main`."""
    size = share / use / (1 - share + share / use)
    sources = {(table, f"{text}; the split within the fuel assumed"): gw for (table, text), gw in plant.sources.items()}
    plant = replace(plant, sources=sources)
    return {main: plant.part(1 - size, 1 - share), second: plant.part(size, share)}


def _solar(solar, csp, rooftop):
    ages, additions = {Cohort(CSP_BUILT): csp} if csp else {}, {year: 0.0 for year in solar.additions if year <= YEAR}
    mirrors = Plant(csp * CSP_FACTOR * TWH_PER_GW_YEAR, ages, additions)
    panels = solar.part(1 - csp / solar.capacity, 1 - mirrors.generation / solar.generation)
    return {**split_solar(panels, rooftop), "Concentrated solar": mirrors}


def _other(other, marine):
    share = min(marine / other.generation, 1.0) if other.generation else 0.0
    parts = _split(other, "Geothermal", "Marine", share, MARINE_FACTOR / USES["other"].typical)
    return {
        name: replace(part, projects=other.projects if name == "Geothermal" else {}) for name, part in parts.items()
    }


def generation_of(plants):
    """TWh, as (region, technology)."""
    rows = {}
    for (region, name), plant in plants.items():
        rows.setdefault(region, {})[name] = plant.generation
    return pd.DataFrame.from_dict(rows, orient="index")


def capacity_factors(sources):
    """Of new plant, by (region, technology). Where there is none, the figure for all regions holds."""
    found, kinds = {}, WHOLE | {"Biomass": "bioenergy", "Biogas": "bioenergy", "Geothermal": "other"}
    for region, countries in sources.members.items():
        found |= {(region, name): traits.capacity_factor(countries, kind, YEAR) for name, kind in kinds.items()}
        mixed, source = traits.capacity_factor(countries, "solar", YEAR)
        factor = mixed * utility_yield(traits.rooftop_share(countries).value)
        for name, part in (("Utility solar", 1.0), ("Rooftop solar", ROOFTOP_YIELD)):
            found[region, name] = Trait(factor * part, f"{source}; the lower yield of roofs assumed")
    return {key: trait for key, trait in found.items() if trait}
