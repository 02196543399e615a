"""Plant under construction, by its year of arrival."""

from collections import Counter

import numpy as np
import pandas as pd

from scripts.countries.fleet import gas_share_of_new, labelled
from techladder.models.power.countries.figures import FIRST_YEAR, LAST_YEAR
from techladder.models.power.countries.fleets import WIND

# All assumed. The parts of the pipeline that arrive in each year from 2026:
SCHEDULE = {
    "coal": [0.26, 0.23, 0.2, 0.16, 0.15],
    "oil_and_gas": [0.3, 0.3, 0.25, 0.15],
    "hydro": [0.125] * 8,
    "bioenergy": [0.4, 0.35, 0.25],
    "other": [0.4, 0.35, 0.25],
}
# The part of GEM's hydro pipeline that is pumped storage; elsewhere, its part in the last ten years' building.
PUMPED = {"CHN": 0.8, "IND": 0.45, "AUS": 1.0, "IDN": 0.3, "VNM": 0.85, "MAR": 1.0, "ARE": 1.0, "GRC": 0.8}
# The same for wind at sea, where the last five years do not tell, or GEM misses the small farms on land.
AT_SEA = {"DEU": 0.8, "DNK": 0.9, "NLD": 0.9, "POL": 0.8, "USA": 0.25, "FRA": 0.65, "KOR": 0.5}
SEA_SCHEDULE = [0.4, 0.35, 0.25]
STALLED = 20  # years since construction began, after which a reactor is not counted on
OVERDUE = 3  # years over which late reactors arrive
LONGEST = 10  # years, for the usual time to build
RECORD = 20  # years of finished reactors that give the usual time to build


def arrivals(sources, capacity):
    """Figures in GW by kind: what GEM saw arrive, up to 2025, and then its pipeline on a schedule."""
    seen, found = list(range(FIRST_YEAR + 1, LAST_YEAR + 2)), {}
    years = list(range(seen[0], seen[-1] + max(map(len, SCHEDULE.values())) + 1))
    for kind, parts in SCHEDULE.items():
        table = sources.gem("additions", kind, seen).reindex(columns=years, fill_value=0.0)
        table[years[len(seen) :][: len(parts)]] = np.outer(sources.under_construction[kind], parts)
        found[kind] = table
    gas = gas_share_of_new(sources).reindex(columns=years).ffill(axis=1)
    both = found.pop("oil_and_gas")
    found |= {"gas": both * gas, "oil": both * (1 - gas)}
    pumped, dams = (capacity[kind][0].diff(axis=1).clip(lower=0).fillna(0.0) for kind in ("pumped_storage", "hydro"))
    recent = pumped.iloc[:, -10:].sum(axis=1)
    part = pd.Series(PUMPED).combine_first(recent / (recent + dams.iloc[:, -10:].sum(axis=1))).fillna(0.0)
    # GEM and IRENA may date a plant a year apart, so the past is split on three years around each.
    near_pumped, near_dams = (table.T.rolling(3, center=True, min_periods=1).sum().T for table in (pumped, dams))
    parts = (near_pumped / (near_pumped + near_dams)).fillna(0.0).reindex(columns=years)
    stored = found["hydro"] * parts.T.fillna(part).T
    found |= {"hydro": found["hydro"] - stored, "pumped_storage": stored.loc[:, LAST_YEAR + 1 :]}
    figures = {kind: labelled(table, "arrivals") for kind, table in found.items()}
    return figures | {"offshore_wind": labelled(_at_sea(sources, capacity, years), "arrivals_at_sea")}


def _at_sea(sources, capacity, years):
    """GEM lists wind as one, so offshore takes its part of recent building."""
    land, sea = (capacity[kind][0].iloc[:, -6:].diff(axis=1).clip(lower=0).sum(axis=1) for kind in WIND)
    part = pd.Series(AT_SEA).combine_first(sea / (land + sea)).fillna(0.0)
    due = range(LAST_YEAR + 2, LAST_YEAR + 2 + len(SEA_SCHEDULE))
    building = (sources.under_construction["onshore_wind"] * part).reindex(sources.codes)
    return pd.DataFrame(np.outer(building, SEA_SCHEDULE), sources.codes, due).reindex(columns=years, fill_value=0.0)


def reactors_building(sources):
    """GW by (country, origin, year of arrival). Before the last origin, no real date of arrival is used."""
    units, found = sources.reactors, Counter()
    for origin in sources.years:
        done = units[units.built.between(origin - RECORD + 1, origin)]
        times = (done.built - done.begun).where(lambda years: years <= STALLED).dropna()
        usual = times.groupby(done.code).median()[times.groupby(done.code).size() >= 3]
        for unit in _building(units, origin).itertuples():
            due = np.ceil(unit.begun + min(usual.get(unit.code, times.median()), LONGEST))
            earliest = origin + 1
            if origin == LAST_YEAR:  # the file, of September 2025, tells which had not arrived by then
                due = unit.built if unit.built == earliest else np.fmax(due, unit.announced)
                earliest += unit.building
            years = [int(due)] if due >= earliest else range(earliest, earliest + OVERDUE)
            for year in years:
                found[unit.code, origin, year] += unit.gw / len(years)
    return pd.Series(found).sort_index()


def _building(units, origin):
    if origin == LAST_YEAR:
        return units[units.building | (units.built > origin)]
    begun = units.begun.between(origin - STALLED, origin) & ~units.never_begun
    return units[begun & ~(units.built <= origin) & ~(units.cancelled <= origin)]
