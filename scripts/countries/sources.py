"""The public data files, as frames of (country, year) that end in a chosen year."""

from functools import cache, cached_property
from pathlib import Path

import numpy as np
import pandas as pd
import pycountry

from techladder.models.power.countries.figures import FIRST_YEAR, LAST_YEAR

HERE = Path(__file__).parent
TWH_PER_GW = 8.76
GENERATION = "2025/owid_electricity_production_by_source_joined.csv"

_CODES = {"OWID_KOS": "XKX", "Congo (the)": "COG"}
_NAMES = {
    "DR Congo": "COD",
    "Korea": "KOR",
    "Republic of Korea": "KOR",
    "Saint Helena, Ascension, and Tristan da Cunha": "SHN",
    "The Gambia": "GMB",
    "UK": "GBR",
    "Virgin Islands (U.S.)": "VIR",
}
_NOT_WANTED = {"World", "African Union", "BRICS", "EU27", "G20", "G7", "OECD", "Micronesia"}
_NOT_AS_EMBER = {
    **dict.fromkeys(("BMU", "TCA"), "Latin America and Caribbean"),
    **dict.fromkeys(("ESH", "SHN"), "Africa"),
    "GIB": "Europe",
    "NIU": "Oceania",
    "TLS": "Asia",
}
_IRENA_PRODUCTS = {
    "hydro": "Renewable hydropower",
    "solar": "Solar energy",
    "biomass": "Bioenergy",
    "geothermal": "Geothermal energy",
    "other_renewable": "Marine energy",
    "wind_onshore": "Onshore wind energy",
    "wind_offshore": "Offshore wind energy",
    "pumped": "Pumped hydro",
    "photovoltaic": "Solar photovoltaic",
    "utility_solar": "On-grid utility-scale photovoltaic (>1 000 kW)",
}
_GEM_TYPES = {
    "Utility-scale solar": "utility_solar",
    "Coal": "coal",
    "Oil and gas": "oil_and_gas",
    "Hydropower": "hydro",
    "Bioenergy": "bioenergy",
    "Geothermal": "other",
    "Wind": "onshore_wind",
}


def by_hand(name):
    """One of the small tables beside this script, for figures that no data file holds."""
    table = pd.read_csv(HERE / name, comment="#")
    return table.rename(columns=lambda column: int(column) if column.isdigit() else column)


def number(cell):
    """IRENA writes some numbers as text with spaces."""
    return pd.to_numeric("".join(str(cell).split()), errors="coerce")


@cache
def _workbook(path, sheet, header):
    return pd.read_excel(path, sheet_name=sheet, header=header, engine="calamine")


class Sources:
    """`last` hides later years of every series, which is how the tests show that no figure depends on them."""

    def __init__(self, folder, last=LAST_YEAR):
        self.folder, self.years = Path(folder), list(range(FIRST_YEAR, last + 1))
        owid = self.csv(GENERATION).dropna(subset="Code")
        owid["Code"] = owid.Code.replace(_CODES)
        self._owid = owid[owid.Code.str.len() == 3]
        self.codes = sorted(set(self._owid.Code))
        self._names = dict(zip(self._owid.Entity, self._owid.Code, strict=True)) | _NAMES

    def csv(self, name):
        return pd.read_csv(self.folder / name)

    def irena_sheet(self, sheet):
        return _workbook(self.folder / "learning/irena_costs_in_2022_datafile.xlsx", sheet, None)

    def iso3(self, names):
        """Codes for names, and NaN for sums of countries. A name that nobody knows is an error."""
        found = {
            name: self._names.get(name) or pycountry.countries.lookup(name).alpha_3 for name in set(names) - _NOT_WANTED
        }
        return names.map(found)

    def wide(self, table, code, year, value, years=None):
        return table.pivot_table(value, code, year, "sum").reindex(index=self.codes, columns=years or self.years)

    @cached_property
    def countries(self):
        ember = self.csv("power/ember_country_overview_yearly.csv").dropna(subset="country_code")
        ember = ember.drop_duplicates("country_code").set_index("country_code").reindex(self.codes)
        region = pd.Series(_NOT_AS_EMBER).combine_first(ember.ember_region)
        return pd.DataFrame({"region": region, "eu": ember.eu_flag == 1, "oecd": ember.oecd_flag == 1})

    def reported(self, fuel):
        """TWh, and NaN where the file is blank."""
        column = next(column for column in self._owid if column.lower().startswith(fuel))
        return self.wide(self._owid.dropna(subset=column), "Code", "Year", column)

    def generation(self, fuel):
        """TWh, with blanks carried forward as the importer carries them."""
        return self.reported(fuel).ffill(axis=1).fillna(0.0)

    @cached_property
    def _irena(self):
        table = pd.read_parquet(self.folder / "power/irena_capacity_2000_2024_thirdparty.parquet")
        return table.assign(iso3=table.iso3.replace(_CODES))

    @cached_property
    def _renewables(self):
        table = _workbook(self.folder / "2025/irena_statistics_extract_2026H1.xlsx", 0, 0)
        return table.assign(code=table["Region/area (ISO 3)"], gw=table.Value / 1000)

    def irena(self, column, years=None):
        """GW. Hydro is without pure pumped storage. `fossil`, all that is not renewable, is of the 2025 edition."""
        if column in _IRENA_PRODUCTS:
            rows = self._renewables[self._renewables["Product Name"] == _IRENA_PRODUCTS[column]]
            return self.wide(rows, "code", "Year", "gw", years).fillna(0.0)
        return self.wide(self._irena, "iso3", "year", f"capacity_gw_{column}").ffill(axis=1).fillna(0.0)

    @cached_property
    def _merged(self):
        return self.csv("fleet/ember_irena_by_fuel_vervestacks.csv.gz")

    def merged(self, fuel, column):
        """A column of the file that merges Ember and IRENA. It writes 0 for what is missing, so 0 is NaN here."""
        rows = self._merged[(self._merged.model_fuel == fuel) & (self._merged[column] > 0)]
        return self.wide(rows, "iso_code", "year", column)

    def _gem(self, name):
        table = self.csv(f"fleet/gem_{name}_2026-08.csv")
        return table.assign(code=self.iso3(table.Country)).dropna(subset="code")

    @cached_property
    def _gem_series(self):
        flows, stock = self._gem("additions_retirements"), self._gem("capacity_by_year")
        return {"capacity": (stock, ""), "additions": (flows, ""), "retirements": (flows, " retired")}

    def gem(self, series, kind, years=None):
        """GW of capacity, additions or retirements. Its hydro includes pumped storage."""
        table, suffix = self._gem_series[series]
        column = next(name for name, ours in _GEM_TYPES.items() if ours == kind) + suffix
        return self.wide(table, "code", "Year", column, years).fillna(0.0).abs()

    @cached_property
    def under_construction(self):
        """GW by (country, kind) in August 2026."""
        table = self._gem("pipeline").pivot_table("Construction", "code", "Source", "sum")
        return table.rename(columns=_GEM_TYPES).reindex(self.codes).fillna(0.0)

    @cached_property
    def age_bands(self):
        """GW by (kind, country) and the lowest age of each ten-year band, in August 2026."""
        table = self._gem("age_by_country")
        table = table.assign(kind=table.Type.map(_GEM_TYPES), age=table["Age Category"].str.extract(r"(\d+)")[0])
        return table.pivot_table("Capacity (GW)", ["kind", "code"], "age", "sum").rename(columns=int).fillna(0.0)

    @cached_property
    def coal_units(self):
        """Units that ran at some time from 2000 to July 2023, and whose dates are known."""
        table = _workbook(self.folder / "fleet/gem_coal_units_2023-07.xlsx", "Units", 0)
        table = table[(table.Status == "operating") | (table.Status == "retired") & table["Retired year"].notna()]
        joules = table["Heat rate (Btu per kWh)"] * 1.055e-6  # TJ/MWh
        return pd.DataFrame(
            {
                "code": self.iso3(table.Country),
                "gw": table["Capacity (MW)"] / 1000,
                "built": table["Start year"],
                "closed": table["Retired year"],
                "planned": table["Planned retirement"],
                "co2": joules * table["Emission factor (kg of CO2 per TJ)"] / 1000,
            }
        ).dropna(subset="built")

    @cached_property
    def reactors(self):
        """Every unit, built or not. The file dates a Japanese restart as a start, so first operation is used."""
        table = _workbook(self.folder / "fleet/gem_nuclear_units_2025-09.xlsx", "Data", 0)

        def year(column):
            return pd.to_numeric(table[column].astype(str).str[:4], errors="coerce")

        begun, start, first = year("Construction Start Date"), table["Start Year"], year("Commercial Operation Date")
        restart = (table["Country/Area"] == "Japan") & (start - begun > 25)
        ran = table.Status.isin(["operating", "retired", "mothballed"]) | restart
        first = first.where(first - begun < 10, begun + 5)  # assumed, where that date too is the restart's
        ended = table["Retirement Year"]
        return pd.DataFrame(
            {
                "code": self.iso3(table["Country/Area"]),
                "plant": table["Project Name"].str.removesuffix(" nuclear power plant"),
                "gw": table["Capacity (MW)"] / 1000,
                "begun": begun,
                "built": start.mask(restart, first).where(ran),
                "closed": ended.where((table.Status == "retired") & (ended <= LAST_YEAR)),
                "planned": ended.where(ended > LAST_YEAR),
                "building": (table.Status == "construction") & ~restart,
                "never_begun": table.Status.isin(["announced", "pre-construction", "shelved"]),
                "announced": start,
                "cancelled": table["Cancellation Year"],
            }
        )

    def standing(self, units, weight=1.0):
        """GW of units at the end of each year, each times its weight."""
        years = np.array(self.years)
        stands = (units.built.to_numpy()[:, None] <= years) & ~(units.closed.to_numpy()[:, None] <= years)
        table = pd.DataFrame(stands * (units.gw * weight).to_numpy()[:, None], units.code, self.years)
        return table.groupby(level=0).sum().reindex(self.codes).fillna(0.0)
