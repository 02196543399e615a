"""The public data files, summed or averaged over the study's regions."""

from functools import cache, cached_property
from pathlib import Path

import pandas as pd
import pycountry

from scripts.countries.sources import GENERATION
from techladder.errors import Problems
from techladder.generation import read_generation
from techladder.models.power.catalogue import FUELS
from techladder.models.power.countries.study import members_of

HERE = Path(__file__).parent
STUDY = HERE.parents[1] / "src/techladder/studies/world"
YEAR = 2024
FROM_2022_DOLLARS = 1.06  # assumed, after the US GDP deflator
FROM_1975_DOLLARS = 4.5  # likewise

_ALONE = {
    "CHN": "China",
    "USA": "United States",
    "IND": "India",
    "JPN": "Japan",
    "DEU": "Germany",
    "BRA": "Brazil",
    "RUS": "Russia",
    "CAN": "Canada",
    "KOR": "South Korea",
    "FRA": "France",
    "GBR": "United Kingdom",
    "IDN": "Indonesia",
    "ZAF": "South Africa",
}
_REST = {
    "Africa": "Rest of Africa",
    "Asia": "Rest of Asia",
    "Europe": "Rest of Europe",
    "Latin America and Caribbean": "Rest of Latin America",
    "Middle East": "Middle East",
    "North America": "Rest of Europe",  # only Greenland is left
    "Oceania": "Oceania",
}
_NOT_AS_EMBER = {
    **dict.fromkeys(("TCA", "BMU"), "Rest of Latin America"),
    **dict.fromkeys(("ESH", "SHN"), "Rest of Africa"),
    "GIB": "Rest of Europe",
    "NIU": "Oceania",
    "TLS": "Rest of Asia",
}
_OLD_NAMES = {
    "Cape Verde": "CPV",
    "Cote dIvoire": "CIV",
    "Korea, Democratic Peoples Republic of": "PRK",
    "Lao Peoples Democratic Republic": "LAO",
    "Libyan Arab Jamahiriya": "LBY",
    "Macedonia, the former Yugoslav Republic of": "MKD",
    "Netherlands Antilles": "ANT",
    "Palestinian Territory, Occupied": "PSE",
    "Republic of Korea": "KOR",
    "Reunion": "REU",
    "Russia": "RUS",
    "Swaziland": "SWZ",
    "Timor Leste": "TLS",
    "Turkey": "TUR",
    "UK": "GBR",
    "Yugoslavia, Federal Republic of": "SRB",
}


@cache
def iso3(name):
    return _OLD_NAMES.get(name) or pycountry.countries.lookup(name).alpha_3


def number(cell):
    """IRENA writes some numbers as text with spaces."""
    return float("".join(str(cell).split()))


class Sources:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.assumed = pd.read_csv(HERE / "regional_assumptions.csv", comment="#", index_col="region")
        self.regions = list(self.assumed.index)
        self.technologies = list(pd.read_csv(STUDY / "technologies.csv").technology)
        self.problems = Problems()
        self.later = read_generation(self.folder / GENERATION, self.problems).until(YEAR + 1)
        self.table = self.later.until(YEAR)

    def csv(self, name):
        return pd.read_csv(self.folder / name, comment="#" if name.startswith("potentials") else None)

    def irena(self, sheet):
        path = self.folder / "learning/irena_costs_in_2022_datafile.xlsx"
        return pd.read_excel(path, sheet_name=sheet, header=None, engine="calamine")

    @cached_property
    def region_of(self):
        ember = self.csv("power/ember_country_overview_yearly.csv").dropna(subset="country_code")
        ember = ember.drop_duplicates("country_code").set_index("country_code")
        rest = ember.ember_region.map(_REST).where(ember.eu_flag != 1, "Rest of EU")
        return rest.to_dict() | _NOT_AS_EMBER | _ALONE

    @cached_property
    def countries(self):
        """Each region's ISO3 codes. Every country that has ever reported is in one."""
        codes = [code for code, seen in zip(self.table.codes, self.table.reported, strict=True) if seen.any()]
        return {region: [code for code in codes if self.region_of[code] == region] for region in self.regions}

    @cached_property
    def history(self):
        """TWh by (year, fuel), with a column for each region."""
        values = self.table.by_region(self.countries, self.problems)
        index = pd.MultiIndex.from_product([self.table.years, FUELS])
        return pd.DataFrame(values.reshape(len(index), -1), index, self.regions).loc[2000:]

    @cached_property
    def members(self):
        """Each region's countries, with their figures."""
        return members_of(self.table, self.countries, self.later)

    @cached_property
    def commodity_prices(self):
        """Yearly means, in the dollars of the day."""
        path = self.folder / "prices/worldbank_pink_sheet_monthly.xlsx"
        table = pd.read_excel(path, sheet_name="Monthly Prices", header=4, engine="calamine", index_col=0)
        table = table.iloc[1:, :9].apply(pd.to_numeric, errors="coerce")
        return table.groupby(table.index.str[:4].astype(int)).mean()

    def total(self, by_country):
        """Sums by region. Territories that generate nothing on record belong to none."""
        return by_country.groupby(by_country.index.map(self.region_of)).sum().reindex(self.regions).fillna(0.0)

    def capacity(self, year):
        """IRENA's GW by region."""
        table = pd.read_parquet(self.folder / "power/irena_capacity_2000_2024_thirdparty.parquet")
        table = table[table.year == year].set_index("iso3").drop(columns="year").fillna(0.0)
        return self.total(table.rename(columns=lambda name: name.removeprefix("capacity_gw_")))
