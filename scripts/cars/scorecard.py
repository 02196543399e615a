"""The hindcasts of vehicles, and the IEA's own projections, as rows for the docs."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from scripts.cars.reference import YEAR, world_regions
from scripts.cars.world import read
from techladder.analysis.car_hindcasting import scored
from techladder.analysis.share_forecasts import LEAST_YEARS, WINDOW, baselines
from techladder.errors import Problems
from techladder.models.cars.countries.outlook import MODES, read_outlook
from techladder.models.turnover.hindcast_views import METHODS
from techladder.study.countries import country_code

FIRST_ORIGIN, LAST_CHOSEN, LAST_YEAR = 2017, 2023, 2025  # settings were chosen on targets up to LAST_CHOSEN
HORIZONS, EDITIONS = (1, 3, 5), (2022, 2023, 2024)
PROJECTED, REST = ["China", "USA", "Europe", "India"], "Rest of the world"
_EUROPE = ["Germany", "France", "United Kingdom", "Rest of EU", "Rest of Europe"]


@cache
def hindcast(data, mode, origin):
    """To the last year, for all countries that have a trend at the origin."""
    outlook = read(data, mode)
    sizes = outlook.markets.sales.unstack()
    usable = sizes[origin].notna() & (sizes.loc[:, origin - WINDOW + 1 : origin].count(axis=1) >= LEAST_YEARS)
    names = [name for name in outlook.reporting(LAST_YEAR) if usable[name]]
    found = scored(outlook, origin, LAST_YEAR - origin, names, Problems()).data
    return found.assign(size=(("region", "year"), sizes.loc[names, origin:].to_numpy()))


def errors(data, mode, without=()):
    """A row for each origin and target: the mean errors in points, and how many countries' bands hold."""
    rows = []
    for origin in range(FIRST_ORIGIN, LAST_YEAR):
        found = hindcast(data, mode, origin).drop_sel(region=list(without), errors="ignore")
        for target in range(origin + 1, LAST_YEAR + 1):
            then = found.sel(year=target, observed_year=target).dropna("region", subset=["size"])
            seen, (low, high) = then.observed_share, then.forecast_band
            means = 100 * abs(then.forecast_share - seen).weighted(then["size"]).mean("region")
            counts = {"held": int(((low <= seen) & (seen <= high)).sum()), "countries": len(seen)}
            rows.append({"target": target, "horizon": target - origin, **counts, **means.to_series()})
    return pd.DataFrame(rows)


def _row(some):
    """Means over origins, with the least in bold."""
    means = some[list(METHODS)].mean()
    cells = [f"**{error:.1f}**" if error == means.min() else f"{error:.1f}" for error in means]
    return [*cells, f"{some.held.sum() / some.countries.sum():.0%}"]


def _markets(data, mode):
    return {"All": errors(data, mode), "Without China": errors(data, mode, ["CHN"])}


def scores(data):
    found = _markets(data, "cars").items()
    rows = [[name, years, *_row(some)] for name, each in found for years, some in each.groupby("horizon")]
    return ["Markets", "Years ahead", *METHODS.values(), "Band holds"], rows


def chosen_and_checked(data):
    rows = []
    for name, each in _markets(data, "cars").items():
        for targets, chosen in ((f"To {LAST_CHOSEN}", True), ("Later", False)):
            own = each[(each.target <= LAST_CHOSEN) == chosen]
            rows += [[name, targets, years, *_row(own[own.horizon == years])] for years in HORIZONS]
    return ["Markets", "Targets", "Years ahead", *METHODS.values(), "Band holds"], rows


def other_classes(data):
    rows = [
        [f"`{mode}`", name, years, *_row(each[each.horizon == years])]
        for mode in MODES
        if mode != "cars"
        for name, each in _markets(data, mode).items()
        for years in HORIZONS
    ]
    return ["Study", "Markets", "Years ahead", *METHODS.values(), "Band holds"], rows


def beside_the_iea(data):
    """On the IEA's five regions. Each moves, in log-odds, as the hindcast's countries in it do together."""
    markets = read_outlook(data / "cars/iea_gevo_2025.xlsx", country_code, Problems()).markets
    sizes, electric = (markets[name].unstack().loc[[*PROJECTED, "World"]] for name in ("sales", "electric"))
    for table in (sizes, electric):
        table.loc[REST] = table.loc["World"] - table.loc[PROJECTED].sum()
    sizes, shares = sizes.drop("World"), (electric / sizes).drop("World")
    rows = []
    for edition in EDITIONS:
        origin = edition - 1
        simple = baselines(shares.loc[:, origin - WINDOW + 1 : origin], sizes[origin], YEAR - origin)
        ours = expit(logit(shares[origin]) + _moves(hindcast(data, "cars", origin))[shares.index])
        forecasts = [ours, _stated_policies(data, edition)[shares.index], *(each[:, -1] for each in simple.values())]
        errors = [100 * np.average(abs(each - shares[YEAR]), weights=sizes[YEAR]) for each in forecasts]
        rows.append([f"{edition}, {origin}", *(f"{error:.1f}" for error in errors)])
    model, *others = METHODS.values()
    return ["Edition, origin", model, "IEA", *others], rows


def _moves(data):
    european = [*" ".join(world_regions().countries[_EUROPE]).split(), "ISR"]
    groups = {"CHN": "China", "USA": "USA", "IND": "India"} | dict.fromkeys(european, "Europe")
    sold = data.sales.isel(scenario=0).sel(year=[data.year[0], YEAR])
    electric, every = (
        part.sum("technology").to_pandas().T.groupby(lambda code: groups.get(code, REST)).sum()
        for part in (sold.isel(technology=[2, 3]), sold)
    )
    return logit(electric / every).diff(axis=1).iloc[:, -1]


def _stated_policies(data, edition):
    """Linear between the edition's last year and 2025."""
    table = pd.read_csv(data / f"cars/older-editions/iea_gevo_{edition}.csv")
    table = table.query("parameter == 'EV sales share' and mode == 'Cars' and category == 'Projection-STEPS'")
    shares = table.pivot(index="region", columns="year", values="value") / 100
    return shares[edition - 1] + (shares[2025] - shares[edition - 1]) * (YEAR - edition + 1) / (2026 - edition)
