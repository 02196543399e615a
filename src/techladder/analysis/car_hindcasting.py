"""Forecasts of past shares of electric vehicles in sales, scored against what happened."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from techladder import api
from techladder.analysis.calibration import calibrate
from techladder.analysis.share_forecasts import LEAST_YEARS, WINDOW, band, with_scores
from techladder.errors import Problems, input_error, listing
from techladder.files.paths import user_path
from techladder.models.cars.countries.outlook import Outlook, listed, read_outlook
from techladder.models.cars.countries.study import study_files, study_tables
from techladder.models.cars.schema import ELECTRIC
from techladder.preparing import from_memory
from techladder.result import SalesHindcast
from techladder.study.countries import country_code
from techladder.study.model import Study
from techladder.study.reading.locating import STUDY_FILE

_LONGEST = 7  # every horizon of cars up to this one is scored on the same countries; other classes have too few


def hindcast_cars(
    file: str | Path, mode: str, origin: int, horizon: int, countries: str | Iterable[str] | None, **how: str | None
) -> SalesHindcast:
    problems = Problems()
    outlook = read_outlook(user_path(file), country_code, problems, mode, **how)
    return scored(outlook, origin, horizon, countries, problems)


def scored(
    outlook: Outlook, origin: int, horizon: int, countries: str | Iterable[str] | None, problems: Problems
) -> SalesHindcast:
    past, target = outlook.until(origin, "--origin"), origin + horizon
    if horizon < 1 or target not in outlook.years:
        most = outlook.years[-1] - origin
        message = f"{outlook.file} ends in {outlook.years[-1]}, so from {origin} the horizon "
        raise input_error(f"--horizon {horizon}", message + (f"must be 1 to {most}." if most else "has no room."))
    names = _countries(outlook, origin, target, countries)
    study = study_as_of(past, names, target, problems)
    data = api.run(study, scenarios=study.scenarios[0]).data
    observed, sizes = (outlook.markets[name].unstack().loc[names] for name in ("sales_share", "sales"))
    data = data.assign_attrs(sector=outlook.mode, measure=f"electric share of {outlook.mode} sold")
    forecast, bounds = electric_share(data), band(study, "electric_share")
    return SalesHindcast(with_scores(data, forecast, bounds, observed, sizes, "million cars/yr"), study)


def electric_share(data: xr.Dataset) -> np.ndarray:
    """Of the first scenario, as (region, year)."""
    return data.sales_share.isel(scenario=0, technology=np.isin(data.powertrain, ELECTRIC)).sum("technology").values.T


def study_as_of(past: Outlook, names: list[str], end: int, problems: Problems) -> Study:
    """Calibrated. `past` ends at the origin, so nothing later can be seen."""
    origin = past.years[-1]
    tables = study_tables(past, {past.codes[name]: [name] for name in names}, origin, problems)
    text, held = study_files(tables, f"{past.mode}-hindcast-{origin}-{end}", origin, end, True, past.mode)
    return calibrate(from_memory(STUDY_FILE, text, held, problems)).study


def _countries(outlook: Outlook, origin: int, target: int, wanted: str | Iterable[str] | None) -> list[str]:
    reported = outlook.markets.sales.unstack().notna()

    def has_trend(year: int) -> pd.Series:
        return reported.loc[:, year - WINDOW + 1 : year].sum(axis=1) >= LEAST_YEARS

    if wanted is not None:
        names = outlook.find(listed(wanted), [origin, target], "--countries")
        if short := [name for name in names if not has_trend(origin)[name]]:
            message = f"{listing(short)}: a trend needs sales in {LEAST_YEARS} of the {WINDOW} years to {origin}."
            raise input_error("--countries", message)
        return names
    usable = reported[origin] & has_trend(origin)
    steady = usable & has_trend(target - _LONGEST)
    for flags in (steady, usable) if outlook.mode == "cars" else (usable,):
        if names := [name for name in outlook.reporting(target) if flags[name]]:
            return names
    message = f"no country in {outlook.file} has sales in {LEAST_YEARS} of the {WINDOW} years to then, and in {target}."
    raise input_error(f"--origin {origin}", message)
