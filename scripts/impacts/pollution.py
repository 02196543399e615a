"""Each country's emission factors, and the deaths that its emissions cause."""

import pandas as pd

from techladder.study.model import BUILT_IN

YEAR = 2022
SPECIES = ["SO2", "NOx", "BC", "OC"]
GENERATION = "2025/owid_electricity_production_by_source_joined.csv"
_CODES = {"OWID_KOS": "XKX", "SRB (KOSOVO)": "XKX"}
_FUELS = {
    **dict.fromkeys(("hard_coal", "brown_coal", "coal_coke"), "coal"),
    **dict.fromkeys(("heavy_oil", "diesel_oil", "light_oil"), "oil"),
    **{"natural_gas": "gas", "biomass": "bioenergy"},
}
# g CO2/kWh that power plants can emit; assumed. Beyond it, CEDS counts boilers for heat, or lacks some plant.
_PLAUSIBLE_CO2 = {"coal": (700, 1300), "gas": (350, 650), "oil": (550, 1000)}
_ROAD_FUELS = {"light_oil": "petrol", "diesel_oil": "diesel", "natural_gas": "gas"}
_CO2_OF_FUEL = {"petrol": 249.5, "diesel": 266.8, "gas": 202.0}  # g/kWh, from the IPCC's guidelines of 2006
_LEAST_TWH, _LEAST_KT_CO2 = 0.05, 20  # below these, a ratio is mostly rounding
_NEIGHBOURS = {"XKX": "SRB", "ESH": "MAR"}  # for countries that TM5-FASST does not list


def generation(data, year):
    """TWh by country and fuel, with each country's name."""
    table = pd.read_csv(data / GENERATION).dropna(subset="Code").replace({"Code": _CODES})
    table = table[(table.Code.str.len() == 3) & (table.Year <= year)].sort_values("Year")
    latest = table.groupby("Code").last().drop(columns="Year")
    return latest.rename(columns=str.lower).rename(columns={"entity": "name"}).fillna(0.0)


def places(data):
    """The countries that generate, with their continents and whether they are in the OECD."""
    table = pd.read_csv(BUILT_IN / "countries/figures/countries.csv", index_col="place").rename_axis("country")
    return table[table.index.isin(generation(data, YEAR).index)]


def inventory(data, year, sectors, fuels):
    """kt by fuel and country."""
    table = pd.read_csv(data / "impacts/ceds_power_road.csv.gz").replace({"iso3": _CODES})
    table = table[(table.year == year) & table.sector.isin(sectors)]
    return table.groupby([table.fuel.map(fuels), "iso3"])[["CO2", *SPECIES]].sum()


def power_factors(data, oecd, year=YEAR):
    """g/kWh generated, by fuel and country. Cogeneration is listed under heat, so heat is counted."""
    emitted, made, found = inventory(data, year, ["power", "heat"], _FUELS), generation(data, year), {}
    for fuel, (least, most) in _PLAUSIBLE_CO2.items():
        rates = emitted.loc[fuel].div(made[fuel], axis=0)
        rates = rates[(made[fuel].reindex(rates.index) > _LEAST_TWH) & (emitted.loc[fuel].CO2 > _LEAST_KT_CO2)]
        found[fuel] = _filled(rates[SPECIES].mul(rates.CO2.clip(least, most) / rates.CO2, axis=0), oecd)
    # Biomass has no CO2 to check against, and most countries' particles are far above those of a filtered boiler.
    rates = emitted.loc["bioenergy"].loc["USA", SPECIES] / made.bioenergy["USA"]
    found["bioenergy"] = pd.DataFrame({**rates, "basis": "USA"}, index=oecd.index)
    return pd.concat(found, names=["fuel", "country"])


def road_factors(data, oecd):
    """g/kWh of fuel, and the TWh that are burnt."""
    emitted, found = inventory(data, YEAR, ["road"], _ROAD_FUELS), {}
    for fuel, carbon in _CO2_OF_FUEL.items():
        burnt = emitted.loc[fuel].CO2 / carbon
        rates = emitted.loc[fuel][SPECIES].div(burnt, axis=0)[emitted.loc[fuel].CO2 > _LEAST_KT_CO2]
        found[fuel] = _filled(rates, oecd).assign(twh=burnt.reindex(oecd.index, fill_value=0.0))
    return pd.concat(found, names=["fuel", "country"])


def _filled(rates, oecd):
    """A country without the fuel takes the median of those inside the OECD, or of those outside it."""
    rates = rates.reindex(oecd.index)
    basis = rates.SO2.notna().map({True: "own", False: "median"})
    return rates.fillna(rates.groupby(oecd).transform("median")).assign(basis=basis)


def deaths_per_kt(data, codes):
    """A few regions' response to NOx is slightly negative, and is taken as zero."""
    regions = pd.read_csv(data / "impacts/fasst_regions.csv.gz", index_col="iso3").fasst_region
    rates = pd.read_csv(data / "impacts/deaths_per_kt_derived.csv.gz", index_col="fasst_region")[SPECIES]
    return rates.loc[regions[[_NEIGHBOURS.get(code, code) for code in codes]]].clip(0).set_axis(codes)
