"""Forecasts of the part of homes' space heat that pumps drew from their surroundings, scored against what happened."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from techladder import api
from techladder.analysis.calibration import calibrate
from techladder.analysis.share_forecasts import LEAST_YEARS, WINDOW, band, with_scores
from techladder.errors import Problems, input_error, listing
from techladder.files.paths import user_path
from techladder.models.heat.countries.balances import read_balances, since_last_break
from techladder.models.heat.countries.study import FOLDER, study_tables
from techladder.models.heat.schema import PUMP
from techladder.preparing import from_memory, load
from techladder.result import SalesHindcast
from techladder.study.countries import country_code
from techladder.study.document import as_yaml
from techladder.study.model import Study
from techladder.study.reading.locating import STUDY_FILE
from techladder.study.tables.files import read_table
from techladder.study.tables.table import table_of

_MEASURE = "ambient share of homes' space heat"
_SETTINGS = ("format_version", "engine", "steps_per_year", "discount_rate", "dollar_year")


def hindcast_heat(
    file: str | Path, origin: int, horizon: int, countries: str | Iterable[str] | None, **how: str | None
) -> SalesHindcast:
    return scored(read_balances(user_path(file), **how), str(file), origin, horizon, countries)


def with_a_trend(balances: pd.DataFrame, origin: int, target: int) -> list[str]:
    """Those that report both years and enough before the origin, with no break since. The largest come first."""
    sizes = {}
    for code in balances.index.unique("country"):
        rows = since_last_break(balances.xs(code).loc[:target])
        if {origin, target} <= set(rows.index) and len(rows.loc[origin - WINDOW + 1 : origin]) >= LEAST_YEARS:
            sizes[code] = rows.total[target]
    return sorted(sizes, key=lambda code: -sizes[code])


def scored(
    balances: pd.DataFrame, file: str, origin: int, horizon: int, countries: str | Iterable[str] | None
) -> SalesHindcast:
    """The share moves in proportion to the pumps' share of the stock."""
    target, last = origin + horizon, balances.index.unique("year").max()
    if horizon < 1 or target > last:
        raise input_error(
            f"--horizon {horizon}", f"{file} ends in {last}, so the target must be after {origin} and no later."
        )
    codes = _chosen(with_a_trend(balances, origin, target), countries, origin, target)
    study = _study_as_of(balances, codes, origin, target)
    data = api.run(study).data
    observed, sizes = (column.unstack().loc[codes] for column in (balances.ambient / balances.total, balances.total))
    stock = data.fleet.isel(scenario=0).transpose("technology", "region", "year")
    pumps = (stock.isel(technology=data.heater == PUMP).sum("technology") / stock.sum("technology")).values
    scale = observed[[origin]].to_numpy() / pumps[:, :1]
    forecast, bounds = ((scale * each).clip(0, 1) for each in (pumps, band(study, "pump_fleet_share")))
    data = data.assign_attrs(sector="heat", measure=_MEASURE)
    return SalesHindcast(with_scores(data, forecast, bounds, observed, sizes, "TWh/yr"), study)


def _chosen(usable: list[str], wanted: str | Iterable[str] | None, origin: int, target: int) -> list[str]:
    needs = (
        f"ambient heat in {origin}, in {target}, and in {LEAST_YEARS} of the {WINDOW} years to {origin}, with no break"
    )
    if wanted is None:
        if not usable:
            raise input_error(f"--origin {origin}", f"no country has {needs}.")
        return usable
    names = [name.strip() for name in (wanted.split(",") if isinstance(wanted, str) else wanted)]
    if (lacking := [f'"{name}"' for name in names if country_code(name) not in usable]) or not names:
        raise input_error(
            "--countries", f"each needs {needs}. Remove {listing(lacking)}, or choose from {', '.join(usable)}."
        )
    return list(dict.fromkeys(str(country_code(name)) for name in names))


def _study_as_of(balances: pd.DataFrame, codes: list[str], origin: int, target: int) -> Study:
    """Calibrated, with the built-in study's costs and no policies."""
    derived = study_tables(balances, {code: code for code in codes}, origin)
    tables = [table_of(f"{name}.csv", rows) for name, rows in derived.items()]
    tables += [read_table(FOLDER / name, name) for name in ("technologies.csv", "uncertainty.csv")]
    built_in = load(FOLDER).settings
    content = {key: getattr(built_in, key) for key in _SETTINGS}
    content |= {"name": f"heat-hindcast-{origin}-{target}", "start_year": origin, "end_year": target}
    content |= {
        "tables": {Path(table.name).stem: table.name for table in tables},
        "scenarios": {"current-policies": {}},
    }
    return calibrate(from_memory(STUDY_FILE, as_yaml(content), tables, Problems())).study
