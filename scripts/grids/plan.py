"""Which year stands for each country, and which countries make each region."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pycountry

from scripts.grids.series import Year, eskom_weather, measured_years, typical_weather
from techladder.models.power.days.layout import SERIES
from techladder.models.power.days.library import DEFAULT, FOLDER, OWN_SHARE
from techladder.models.power.hourly.shapes import profile_of

HERE = Path(__file__).parent
EUROPE = "GENeSYS-MOD"
HALF_YEAR = 26 * 168  # hours, in whole weeks
LEAST_DEMAND = 0.01  # TWh/yr, assumed where Ember gives none


def all_years(data):
    """The year behind each table of one node."""
    years = measured_years(data / "hourly")
    for row in pd.read_csv(HERE / "composed.csv").itertuples():
        years[row.table] = _compose(data / "hourly", row, years)
    own = {name: year for name, year in sorted(years.items()) if name not in _borrowed()}
    # Countries of one set keep their common clock. The others are put on local solar time.
    clocks = {year.source: 0 for year in own.values() if year.source.startswith(EUROPE)}
    return {name: _moved(year, clocks.get(year.source)) for name, year in own.items()}


def _moved(year, hours):
    hours = round(11.5 - _noon(year.profile.solar)) if hours is None else hours
    return replace(year, profile=profile_of(*(np.roll(getattr(year.profile, name), hours) for name in SERIES)))


def region_year(years, countries, codes):
    """The timing is that of its countries' mean. As one node, a continent would smooth its weather over lines that it
    lacks, so each series is given the spread that it has within a country."""
    shares, series = weights(countries, codes), []
    for name in SERIES:
        members = np.array([getattr(years[table].profile, name) for table in shares.index])
        mean = shares.to_numpy() @ members
        series.append((shares.to_numpy() @ np.sort(members))[mean.argsort(kind="stable").argsort()])
    members = countries.loc[codes]
    own = members.demand_twh[members.basis == "measured"].sum() / members.demand_twh.sum()
    source = f"Its countries, weighted by demand (Ember, 2023); {own:.0%} has measured hours"
    return Year(profile_of(*series), "mixed", source, "measured" if own >= OWN_SHARE else "assumed")


def all_countries(data, years):
    """Each country's table, its basis, and the demand that weights it."""
    tables = {name: name for name in years if name.isupper()} | _borrowed()
    if lacking := {country.alpha_3 for country in pycountry.countries} - tables.keys():
        raise ValueError(f"borrowed.csv gives no table for {sorted(lacking)}")
    ember = pd.read_csv(data / "power/ember_country_overview_yearly.csv").query("year <= 2023").sort_values("year")
    demand = ember.groupby("country_code").demand_twh.last()
    countries = pd.DataFrame({"table": tables}).sort_index().rename_axis("country")
    countries["basis"] = [years[name].basis if name == code else "assumed" for code, name in countries.table.items()]
    countries["demand_twh"] = demand.reindex(countries.index).fillna(0).clip(lower=LEAST_DEMAND).round(2)
    return countries


def all_regions(countries):
    """The countries of each region of `world` that has several, and of the default."""
    rows = pd.read_csv(FOLDER.parent / "world/regions.csv").itertuples()
    regions = {re.sub(r"\W+", "-", row.region.lower()): row.countries.split() for row in rows if " " in row.countries}
    return regions | {DEFAULT: list(countries.index)}


def weights(countries, codes):
    """The share of these countries' demand that each table stands for."""
    demand = countries.loc[codes].groupby("table").demand_twh.sum()
    return demand / demand.sum()


def _borrowed():
    return {
        code: row.table for row in pd.read_csv(HERE / "borrowed.csv").itertuples() for code in row.countries.split()
    }


def _compose(folder, row, years):
    """One country's demand under the weather of another place."""
    if row.weather == "eskom":
        (solar, wind), source = eskom_weather(folder), "Eskom, 2019"
    elif row.weather.startswith("weeks:"):
        solar, wind = typical_weather(folder, row.weather.removeprefix("weeks:"), row.hemisphere == "south")
        source = "the typical weeks of Agora's PtX Business Opportunity Analyser"
    else:
        solar, wind, source = years[row.weather].profile.solar, years[row.weather].profile.wind, row.weather
    lender = years[row.demand].profile
    moved = HALF_YEAR if row.demand_season == "opposite" else 0
    demand = np.roll(lender.demand, moved + round(_noon(solar) - _noon(lender.solar)))  # the sets' clocks differ
    words = f"Demand of {row.demand}{', moved half a year' if moved else ''} ({row.note}); weather from {source}"
    return Year(profile_of(demand, solar, wind), "mixed", words, "assumed")


def _noon(solar):
    return np.angle(solar @ np.exp(2j * np.pi * np.arange(len(solar)) / 24)) * 24 / (2 * np.pi)
