"""Employment factors by kind of plant, and each country's multiplier and jobs in fuel supply."""

import numpy as np
import pandas as pd

YEAR = 2023  # that the multipliers are interpolated to
STAGES = {"construction": "construction_jobs", "manufacturing": "manufacturing_jobs", "om": "operation_jobs"}
# Our kinds, with their rows in the editions of 2015 and 2025. Oil plant is taken to be like gas plant.
_ROWS = {
    "coal": ["coal", "hard_coal"],
    "gas": ["gas"],
    "oil": ["gas"],
    "nuclear": ["nuclear"],
    "hydro": ["hydro_large", "hydro"],
    "wind": ["onshore_wind"],
    "offshore wind": ["offshore_wind"],
    "solar": ["solar_pv", "solar_utility"],
    "rooftop solar": ["solar_pv", "solar_rooftop"],
    "concentrated solar": ["solar_thermal"],
    "bioenergy": ["biomass"],
    "other": ["geothermal"],
    "ocean": ["ocean"],
}
_EURASIA = "ALB ARM AZE BGR BIH BLR GEO HRV KAZ KGZ MDA MKD MNE ROU RUS SRB TJK TKM UKR UZB XKX"
_BY_CODE = {
    **dict.fromkeys(_EURASIA.split(), "Eastern Europe/Eurasia"),
    **dict.fromkeys(("AUS", "JPN", "KOR", "NZL"), "OECD Pacific"),
    **{"CHN": "China", "HKG": "China", "MAC": "China", "IND": "India", "MEX": "OECD North America"},
    **{"ISR": "OECD Europe", "TUR": "OECD Europe"},
}
_BY_CONTINENT = {
    **{"Africa": "Africa", "Middle East": "Middle East", "Asia": "Non-OECD Asia", "Oceania": "Non-OECD Asia"},
    **{"Europe": "OECD Europe", "North America": "OECD North America", "Latin America and Caribbean": "Latin America"},
}


def plant_factors(data):
    """The geometric mean of the editions that have the kind."""
    table = pd.read_csv(data / "impacts/rutovitz_factors.csv.gz")
    rows = {kind: table[table.technology.isin(names)] for kind, names in _ROWS.items()}
    factors = pd.DataFrame({kind: np.exp(np.log(own[list(STAGES)]).mean()) for kind, own in rows.items()}).T
    sources = [
        "geometric mean of Rutovitz et al. (2015, 2025)" if len(own) > 1 else "Rutovitz et al. (2015)"
        for own in rows.values()
    ]
    return factors.rename(columns=STAGES).assign(source=sources).rename_axis("kind")


def by_country(data, continents):
    """Oil's supply is taken to employ as many as that of gas."""
    table = pd.read_csv(data / "impacts/rutovitz_regions.csv.gz", index_col="region")
    own = table.loc[[_BY_CODE.get(code) or _BY_CONTINENT[continent] for code, continent in continents.items()]]
    own = own.fillna(table.loc["World"]).set_axis(continents.index)
    factors = pd.read_csv(data / "impacts/rutovitz_factors.csv.gz", index_col="technology")
    multiplier = own.multiplier_2020 + (own.multiplier_2030 - own.multiplier_2020) * (YEAR - 2020) / 10
    supply = {"coal": own.coal_jobs_per_pj, "gas": own.gas_jobs_per_pj, "oil": own.gas_jobs_per_pj}
    return multiplier, pd.DataFrame(supply).assign(bioenergy=factors.fuel_jobs_per_pj["biomass"])
