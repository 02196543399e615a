"""Each country's net imports as a share of its generation."""

import numpy as np
import pandas as pd

from scripts.countries.sources import GENERATION
from techladder.errors import Problems
from techladder.generation import read_generation
from techladder.study.countries import country_code

YEARS = range(2000, 2025)
_LAST_OF_EIA = 2021
_OTHER_NAMES = {"Palestinian Territories": "PSE"}
# Ember's demand less generation stands for later years where it was this near to the EIA's figure in its last one.
_AGREEMENT = {"of generation": 0.03, "of trade": 0.35}
_OF_EMBERS_RELEASE = "power/owid_electricity_production_by_source.csv"  # or later revisions would pass for trade
_MOST_EXPORTED = 0.85  # of generation; the two publishers' totals differ


def _generation(file):
    table = read_generation(file, Problems())
    generation = pd.DataFrame(np.nansum(table.filled(), axis=-1), table.codes, table.years)[list(YEARS)]
    return generation.where(generation > 0)


def import_shares(data):
    generation = _generation(data / GENERATION)
    eia = pd.read_csv(data / "trade/eia_imports_exports_1980_2021.csv.gz", encoding="utf-8-sig")
    eia = eia[eia.Features.str.strip() == "net imports"]
    eia.index = [_OTHER_NAMES.get(name) or country_code(name) for name in eia.Country.str.strip()]
    eia = eia.loc[eia.index.notna(), [str(year) for year in YEARS if year <= _LAST_OF_EIA]].rename(columns=int)
    shares = eia.apply(pd.to_numeric, errors="coerce").reindex(generation.index) / generation
    ember = pd.read_csv(data / "power/ember_country_overview_yearly.csv").dropna(subset="country_code")
    demand = ember.pivot_table("demand_twh", "country_code", "year")
    implied = (demand / _generation(data / _OF_EMBERS_RELEASE)).reindex(generation.index) - 1
    last = shares[_LAST_OF_EIA]
    near = _AGREEMENT["of generation"] + _AGREEMENT["of trade"] * last.abs()
    trades = shares.loc[:, _LAST_OF_EIA - 5 :].abs().max(axis=1) > 0
    agrees = trades & ((implied[_LAST_OF_EIA] - last).abs() <= near)
    for year in range(_LAST_OF_EIA + 1, YEARS[-1] + 1):
        shares[year] = implied[year].where(agrees)
    shares = shares.ffill(axis=1).bfill(axis=1).fillna(0).clip(lower=-_MOST_EXPORTED).round(3) + 0.0
    return shares[shares.any(axis=1)].sort_index().rename_axis("country")
