"""Carbon prices, targets for 2030, and today's costs of plant."""

import numpy as np
import pandas as pd

from scripts.countries.sources import by_hand
from techladder.models.power.countries.figures import LAST_YEAR

_JOINED_EU_ETS = {"BGR": 2007, "ROU": 2007, "NOR": 2008, "ISL": 2008, "HRV": 2013, "CHE": 2020}
_TARGETS = {
    "Solar": "solar",
    "Onshore Wind": "onshore_wind",
    "Offshore Wind": "offshore_wind",
    "Wind": "wind",
    "Hydro": "hydro",
    "Bioenergy": "bioenergy",
    "Other Renewables": "other",
}
HUBS_OUTSIDE_EU = ("CAN", "CHE", "GBR", "NOR", "USA")  # assumed, as is that all of the EU buys at hubs
_AREAS = ("CHN", "IND", "USA", "EU")


def _money():
    """Dollars of the last year for a unit of each currency, by year."""
    table = by_hand("money.csv").set_index("series").drop(columns="source").rename(columns=int)
    prices = table.loc["US prices"]
    per_euro = table.drop("US prices")
    return per_euro.loc["USD"] / per_euro * prices[LAST_YEAR] / prices


def carbon_prices(sources):
    """USD/t that a power plant pays on average, with the schemes that make it up."""
    money, members = _money(), dict.fromkeys(sources.countries.index[sources.countries.eu], 0) | _JOINED_EU_ETS
    values = pd.DataFrame(0.0, sources.codes, money.columns)
    keys = pd.DataFrame("", sources.codes, money.columns)
    for _, row in by_hand("carbon_prices.csv").iterrows():
        prices = row[money.columns].set_axis(money.columns).dropna().astype(float)
        prices = prices * money.loc[row.currency, prices.index] * row.paid
        if prices.isna().any():
            raise ValueError(f"money.csv lacks a year of {row.currency} that carbon_prices.csv needs.")
        spans = {row.place: prices}
        if row.place == "EU":
            spans = {code: prices.loc[first:] for code, first in members.items()} | {"GBR": prices.loc[:2020]}
        for code, paid in spans.items():
            if paid.empty:  # it joined later
                continue
            values.loc[code, paid.index] += paid
            keys.loc[code, paid.index] += f"+{row.source}"
    return {"power": (values, keys.map(lambda key: key.removeprefix("+")))}


def targets(sources, capacity):
    """Rows of country, kind, GW and source. Targets for several kinds together cannot be placed, and are left out."""
    table = sources.csv("country/ember_2030_targets.csv").rename(columns={"Country code": "code"})
    table = table[(table.metric == "capacity_total_gw") & table.code.isin(sources.codes) & (table.value > 0)]
    table = table.assign(kind=table.fuel_category.map(_TARGETS)).dropna(subset="kind")
    latest = table.groupby(["code", table.kind.str.rpartition("_")[2]]).collection_year.transform("max")
    table = table[table.collection_year == latest]
    for code, rows in table.groupby("code"):
        found = rows.groupby("kind").value.mean().to_dict()  # some countries give two variants
        source = "target" if (rows.target_type == "Explicit").all() else "target_implied"
        keys = dict.fromkeys(found, source)
        wind = found.pop("wind", None)
        if wind is not None and "onshore_wind" not in found:
            land, sea = (np.nan_to_num(capacity[k][0].loc[code, LAST_YEAR]) for k in ("onshore_wind", "offshore_wind"))
            at_sea = found.setdefault("offshore_wind", wind * sea / (land + sea) if sea else 0.0)
            found["onshore_wind"] = wind - at_sea
            keys = dict.fromkeys(("onshore_wind", "offshore_wind"), "target_split" if at_sea else source) | keys
        yield from ((code, kind, gw, keys[kind]) for kind, gw in found.items() if gw > 0)


def plant_costs(sources, additions):
    """Rows of place, kind, USD/kW of the last year, and source."""
    table, dollars = by_hand("plant_costs.csv"), _money().loc["USD"]
    found = {(r.place, r.kind): (r.cost * dollars[r.dollar_year], r.source) for r in table.itertuples()}
    eu = sources.countries.index[sources.countries.eu]
    for kind in table.kind.unique():
        if ("World", kind) not in found:
            built = additions[kind][0].iloc[:, -10:].sum(axis=1)
            weights = np.array([built[eu].sum() if place == "EU" else built[place] for place in _AREAS])
            costs = [found[place, kind][0] for place in _AREAS]
            elsewhere = (built.sum() - weights.sum()) / len(_AREAS)
            found["World", kind] = np.average(costs, weights=weights + elsewhere), "cost_world"
    return [(*key, *found[key]) for key in sorted(found)]
