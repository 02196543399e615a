"""The hindcasts of cars, and the IEA's own projections, as rows for the docs."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from scripts.cars.reference import YEAR, world_regions
from techladder.analysis.car_hindcasting import WINDOW, baselines, scored
from techladder.errors import Problems
from techladder.models.cars.countries.outlook import read_outlook
from techladder.models.cars.hindcast_report import METHODS
from techladder.study.countries import country_code

ORIGINS, EDITIONS = (2017, 2019, 2021), (2022, 2023, 2024)
PROJECTED, REST = ["China", "USA", "Europe", "India"], "Rest of the world"
_EUROPE = ["Germany", "France", "United Kingdom", "Rest of EU", "Rest of Europe"]


@cache
def read(data):
    return read_outlook(data / "cars/iea_gevo_2025.xlsx", country_code, Problems()).until(YEAR, "year")


@cache
def hindcasts(data):
    origins = {*ORIGINS, *(edition - 1 for edition in EDITIONS)}
    return {origin: scored(read(data), origin, YEAR - origin, None, Problems()) for origin in origins}


def scores(data):
    rows = []
    for markets, part in (("All 45", lambda found: found), ("Without China", lambda found: found["without_china"])):
        found = [part(hindcasts(data)[origin].scores()) for origin in ORIGINS]
        errors = [[each["share_error"], *each["baselines"].values()] for each in found]
        for origin, row in zip([*ORIGINS, "**Mean**"], [*errors, np.mean(errors, axis=0)], strict=True):
            rows.append([markets, origin, *(f"{error:.1f}" for error in row)])
    return ["Markets", "Origin", *METHODS.values()], rows


def beside_the_iea(data):
    """On the IEA's five regions. Each moves, in log-odds, as the hindcast's countries in it do together."""
    markets = read(data).markets
    sizes, electric = (markets[name].unstack().loc[[*PROJECTED, "World"]] for name in ("sales", "electric"))
    for table in (sizes, electric):
        table.loc[REST] = table.loc["World"] - table.loc[PROJECTED].sum()
    sizes, shares = sizes.drop("World"), (electric / sizes).drop("World")
    rows = []
    for edition in EDITIONS:
        origin = edition - 1
        simple = baselines(shares.loc[:, origin - WINDOW + 1 : origin], sizes[origin], YEAR - origin)
        ours = expit(logit(shares[origin]) + _moves(hindcasts(data)[origin].data)[shares.index])
        forecasts = [ours, _stated_policies(data, edition)[shares.index], *(each[:, -1] for each in simple.values())]
        errors = [100 * np.average(abs(each - shares[YEAR]), weights=sizes[YEAR]) for each in forecasts]
        rows.append([f"{edition}, {origin}", *(f"{error:.1f}" for error in errors)])
    model, *others = METHODS.values()
    return ["Edition, origin", model, "IEA", *others], rows


def _moves(data):
    european = [*" ".join(world_regions().countries[_EUROPE]).split(), "ISR"]
    groups = {"CHN": "China", "USA": "USA", "IND": "India"} | dict.fromkeys(european, "Europe")
    sold = data.sales.isel(scenario=0, year=[0, -1])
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
