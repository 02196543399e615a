"""The tables of a study of home heating. No sales are published, so they are inferred from the stock."""

from collections.abc import Mapping
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from techladder.arrays import Floats
from techladder.models.heat.countries.balances import since_last_break
from techladder.models.heat.schema import BOUGHT_FUELS, PUMP
from techladder.models.turnover.fleet import AGES, survival
from techladder.study.model import BUILT_IN
from techladder.study.tables.table import Cell

FOLDER = BUILT_IN / "heat"
WINDOW, LAST_YEAR = 5, 2100  # years of the pumps' trend; the end of the drivers
EUROSTAT = "Eurostat, nrg_d_hhq"
Rows = list[list[Cell]]


@cache
def _reference() -> pd.DataFrame:
    """A row without a country or technology is for all others."""
    files = (FOLDER / "countries" / name for name in ("assumed.csv", "prices.csv"))
    rows = pd.concat(pd.read_csv(file, keep_default_na=False, dtype={"unit": str}) for file in files)
    return rows.set_index(["country", "technology", "name"]).sort_index()


@cache
def _heaters() -> dict[str, str]:
    """The technology of each kind of heater."""
    rows = pd.read_csv(FOLDER / "technologies.csv")
    return dict(zip(rows.heater, rows.technology, strict=True))


def _row(name: str, heater: str = "", country: str = "") -> pd.Series:
    keys = ((place, label, name) for place in (country, "") for label in (_heaters().get(heater, ""), ""))
    return next(_reference().loc[key] for key in keys if key in _reference().index)


def _value(name: str, heater: str = "", country: str = "") -> float:
    return float(_row(name, heater, country).value)


def useful_heat(balance: pd.Series) -> dict[str, float]:
    """TWh from each kind of heater: equation H4."""
    pumps_use = balance.ambient / (_value("efficiency", PUMP) - 1)
    bought = {name: balance[name] for name in BOUGHT_FUELS}
    bought |= {"resistance": max(balance.electricity - pumps_use, 0.0), PUMP: pumps_use}
    return {name: bought[name] * _value("efficiency", name) for name in _heaters()}


def growth_of(rows: pd.DataFrame) -> float:
    """Of ambient heat, in logarithms a year, over the `WINDOW` years to the last of a country's `rows`."""
    recent = since_last_break(rows.loc[rows.index[-1] - WINDOW + 1 :])
    return max(float(np.polyfit(recent.index, np.log(recent.ambient), 1)[0]), 0.0) if len(recent) > 1 else 0.0


def sales_shares(heat: Mapping[str, float], growth: float, usual_growth: float) -> Floats:
    """As (heater, year), for those years: equation H5.

    A boom raises the level of sales, but their trend is at most the `usual_growth` of all countries.
    """
    life, ages, total = np.array(_value("lifetime")), np.arange(float(AGES)), sum(heat.values())
    left = survival(age=ages, lifetime=life, shape=np.array(_value("survival_shape")))
    sold = heat[PUMP] / (left * np.exp(-growth * ages)).sum()
    odds = logit(min(sold * life / (total - heat["district"]), _value("most_pump_sales")))
    pumps = expit(odds + min(growth, usual_growth) * np.arange(1 - WINDOW, 1))
    district, others = heat["district"] / total, total - heat["district"] - heat[PUMP]
    shares = {name: (1 - district) * (1 - pumps) * own / others for name, own in heat.items()}
    return np.array(list((shares | {PUMP: (1 - district) * pumps, "district": district + 0 * pumps}).values()))


def study_tables(balances: pd.DataFrame, names: Mapping[str, str], start: int) -> dict[str, Rows]:
    """`names` are those of the regions, by ISO3 code. Each has a balance in `start`, and none later is read."""
    history: Rows = [["region", "technology", "unit", *map(str, range(start - WINDOW + 1, start + 1)), "source"]]
    fleet: Rows = [["region", "technology", "unit", str(start), "source"]]
    capacity, growth = {}, {code: growth_of(balances.xs(code).loc[:start]) for code in names}
    now = balances.xs(start, level="year").loc[list(names)]
    usual = float(np.average(list(growth.values()), weights=now.ambient))
    for code, name in names.items():
        heat = useful_heat(now.loc[code])
        stock, sold = 1000 * np.array(list(heat.values())) / _value("hours"), sales_shares(heat, growth[code], usual)
        capacity[code] = stock.sum()
        for technology, shares, own in zip(_heaters().values(), sold, stock, strict=True):
            history.append([name, technology, "%", *map(_short, 100 * shares), f"assumed: inferred from {EUROSTAT}"])
            fleet.append([name, technology, "GW", _short(own), f"{EUROSTAT}; efficiencies and hours assumed"])
    places: Rows = [[name, code] for code, name in names.items()]
    return {
        "regions": [["region", "countries"], *places],
        "parameters": _parameters(names),
        **{"history": history, "fleet": fleet, "drivers": _drivers(names, capacity, start)},
    }


def _short(number: float) -> float:
    return float(f"{number:.5g}")


def _parameters(names: Mapping[str, str]) -> Rows:
    general = _reference().xs("").reset_index()
    general = general[general.table == "parameters"]
    rows: Rows = [[r.technology, "", r.name, r.value, r.unit, r.source] for r in general.itertuples()]  # type: ignore[list-item]
    for code, region in names.items():
        level = _value("price_level", country=code)
        for heater, technology in _heaters().items():
            own = {name: _row(name, heater, code) for name in ("price", "floor_price", "maintenance")}
            scaled = {name: row for name, row in own.items() if row.value and level != 1}
            rows += [
                [technology, region, name, _short(level * r.value), r.unit, "assumed"] for name, r in scaled.items()
            ]
            if (code, technology, "fuel_duty") in _reference().index:
                rows.append(
                    [technology, region, "fuel_duty", *_row("fuel_duty", heater, code)[["value", "unit", "source"]]]
                )
    return [["technology", "region", "parameter", "value", "unit", "source"], *rows]


def _drivers(names: Mapping[str, str], capacity: Mapping[str, float], start: int) -> Rows:
    years = np.array([start, *range(start + 5 + -start % 5, LAST_YEAR + 1, 5)])
    falling = {name: (1 - _value(name)) ** (years - start) for name in ("renovation", "cleaning")}
    rows: Rows = [["driver", "region", "unit", *map(str, years), "source"]]
    for code, region in names.items():
        needed = map(_short, capacity[code] * falling["renovation"])
        rows.append(["capacity", region, "GW", *needed, f"{EUROSTAT}; its fall assumed"])
    drivers = _reference()[_reference().table == "drivers"].reset_index()
    for r in drivers[drivers.country.isin(["", *names])].to_dict("records"):
        is_falling = r["name"].endswith("intensity")
        path = map(_short, r["value"] * (falling["cleaning"] if is_falling else np.ones(len(years))))
        source = r["source"] + ("; its fall assumed" if is_falling else "")
        rows.append([r["name"], names.get(r["country"], ""), r["unit"], *path, source])
    return rows
