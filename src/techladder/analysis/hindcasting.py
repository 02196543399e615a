"""Forecasts of the past, scored against what happened."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import xarray as xr

from techladder import api
from techladder.analysis.calibration import calibrate
from techladder.analysis.car_hindcasting import hindcast_cars
from techladder.analysis.ensembles import ensemble
from techladder.analysis.heat_hindcasting import hindcast_heat
from techladder.analysis.scoring import baseline_shares, score, score_bands
from techladder.arrays import Floats
from techladder.errors import Place, Problems, input_error, listing
from techladder.files.paths import user_path
from techladder.generation import Generation, Pairs, read_generation
from techladder.generation.sense import note_jumps
from techladder.models.power.catalogue import FUELS
from techladder.models.power.countries.region_choice import find_countries
from techladder.models.power.countries.study import OBSERVED, checked_year, country_files
from techladder.models.power.countries.trade import net_imports
from techladder.models.power.diffusion.calibration import LEAST_YEARS
from techladder.preparing import from_memory
from techladder.present.totals import by_fuel, choose
from techladder.result import Hindcast, SalesHindcast
from techladder.study.labels import fold
from techladder.study.model import Study
from techladder.study.reading.locating import STUDY_FILE

LARGEST = 40
MEMBERS = 256  # for the bands


def hindcast(
    file: str | Path,
    *,
    origin: int,
    horizon: int,
    countries: str | Iterable[str] | None = None,
    sector: str = "power",
    informed: bool = False,
    investment: str = "orders",
    labels: Pairs = None,
    country: Pairs = None,
    unit: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Hindcast | SalesHindcast:
    """Forecast `horizon` years from `origin`, knowing only each country's total generation after it.

    `countries` are ISO3 codes; by default the 40 largest in the last year that they all report. `labels`,
    `country` and `unit` are as for `import_owid`. If `informed`, it also knows the later fuel and carbon prices.

    With the `sector` "cars", "vans", "trucks" or "two-wheelers", `file` is the IEA's Global EV Outlook, and the
    electric share of sales is forecast. With "heat", it is Eurostat's nrg_d_hhq, for the ambient share of space heat.
    """
    problems = Problems()
    how = {"sheet": sheet, "decimal": decimal, "encoding": encoding}
    if (sector := choose("sector", sector, ["power", "cars", "vans", "trucks", "two-wheelers", "heat"])) != "power":
        given = {"--informed": informed, "--label": labels, "--country": country, "--unit": unit}
        for option, value in (given | {"--investment": investment != "orders"}).items():
            if value:
                raise input_error(option, f"this is for the power sector, not for {sector}. Remove it.")
        if sector == "heat":
            return hindcast_heat(file, origin, horizon, countries, **how)
        return hindcast_cars(file, sector, origin, horizon, countries, **how)
    table = read_generation(
        user_path(file), problems, labels=labels, country=country, unit=unit, wanted=countries, **how
    )
    study, observed = study_as_of(table, origin, horizon, countries, problems, informed, investment)
    return scored(study, observed)


def study_as_of(
    table: Generation,
    origin: int,
    horizon: int,
    countries: str | Iterable[str] | None,
    problems: Problems,
    informed: bool = False,
    investment: str = "orders",
    trades: bool = False,
) -> tuple[Study, xr.DataArray]:
    """The uncalibrated study, and the generation to score it against, whose attribute `informed` is 0 or 1.

    One that `trades` is told each country's demand in place of its generation, and has links to its neighbours.
    """
    checked_year(table, origin, "--origin")
    investment = fold(investment)
    if investment not in ("orders", "shares"):
        raise input_error(
            f"--investment {investment}", "this is orders, or shares for the equations of Mercure (2012)."
        )
    if horizon < 1 or origin + horizon > table.years[-1]:
        most = table.years[-1] - origin
        message = f"{table.file} ends in {table.years[-1]}, so from {origin} the horizon "
        raise input_error(f"--horizon {horizon}", message + (f"must be 1 to {most}." if most else "has no room."))
    codes = largest(table) if countries is None else find_countries(table, countries, Place("--countries"))
    rows, years = [table.codes.index(code) for code in codes], range(origin + 1, origin + horizon + 1)
    _require_years(table, rows, origin, years[-1])
    table.until(years[-1]).note_doubts(codes, problems)
    past, regions = table.until(origin), {code: [code] for code in codes}
    note_jumps(past, regions, problems, "--origin")
    note_jumps(table.until(years[-1]), regions, problems)
    later = _as_reported(table, rows, years, problems)
    totals = np.concatenate([past.filled()[rows, -1:].sum(axis=-1), later.sum(axis=-1)], axis=1)
    if trades:
        totals = totals + net_imports(table, regions)[table.years.index(origin) :][: horizon + 1].T
    # Years that a country skipped are bridged; rounding hides the order in which its fuels were summed.
    steps = np.arange(horizon + 1)
    demand = np.array([np.interp(steps[1:], steps[path > 0], path[path > 0]) for path in totals]).round(6)
    name = f"hindcast-{origin}-{years[-1]}"
    study = from_memory(
        STUDY_FILE,
        *country_files(
            past,
            regions,
            dict(zip(years, demand.T, strict=True)),
            OBSERVED,
            problems,
            name,
            informed,
            investment,
            trades,
        ),
        problems,
    )
    observed = np.concatenate([past.filled()[rows], later], axis=1)
    coordinates = {"region": codes, "observed_year": [*past.years, *years], "fuel_group": list(FUELS)}
    return study, xr.DataArray(observed, coordinates, attrs={"informed": int(informed)}).sel(
        observed_year=slice(origin - 15, None)
    )


def central(study: Study, observed: xr.DataArray) -> xr.Dataset:
    """A calibrated study's run, with its scores."""
    data = api.run(study, scenarios=study.scenarios[0]).data.drop_vars(["observed_generation", "observed_year"])
    modelled = by_fuel(data.generation.isel(scenario=0, drop=True)).rename(fuel="fuel_group")
    modelled = modelled.sel(fuel_group=list(FUELS))
    shares = {"model": modelled / modelled.sum("fuel_group"), **baseline_shares(observed, data.year)}
    return _merged(data, score(shares, observed))


def scored(study: Study, observed: xr.DataArray) -> Hindcast:
    study = calibrate(study).study
    futures = ensemble(study, MEMBERS, scenarios=study.scenarios[0]).data.isel(scenario=0, drop=True)
    data = _merged(central(study, observed), score_bands(futures, observed))
    return Hindcast(data.assign_attrs(kind="hindcast", informed=observed.attrs.get("informed", 0)), study)


def _merged(*parts: xr.Dataset) -> xr.Dataset:
    return xr.merge(parts, combine_attrs="override", compat="override", join="exact")


def largest(table: Generation, count: int = LARGEST) -> list[str]:
    """The largest countries in the last year that they all report."""
    reported, totals = table.reported, np.nansum(table.values, axis=-1)
    latest = np.maximum.accumulate(np.where(reported, np.arange(len(table.years)), 0), axis=1)
    sizes = np.take_along_axis(totals * reported, latest, axis=1).round(6)
    for year in reversed(range(len(table.years))):
        ranked = [row for row in np.argsort(-sizes[:, year], kind="stable")[:count] if sizes[row, year] > 0]
        if ranked and reported[ranked, year].all():
            return [table.codes[row] for row in ranked]
    raise input_error(
        table.file, "there is no year that all of its largest countries report. Name some with --countries."
    )


def _require_years(table: Generation, rows: list[int], origin: int, target: int) -> None:
    problems, first = Problems(), origin - LEAST_YEARS + 1
    has = table.reported & (np.nansum(table.values, axis=-1) > 0)
    needed = slice(max(first - table.years[0], 0), origin - table.years[0] + 1)
    if short := [table.codes[row] for row in rows if has[row, needed].sum() < LEAST_YEARS]:
        message = f"the history of {listing(short, most=12)} is too short to calibrate: it needs {first}-{origin}."
        problems.add(Place(table.file), f"{message} Choose a later origin, or other countries with --countries.")
    if unknown := [table.codes[row] for row in rows if not has[row, target - table.years[0]]]:
        message = f"there is no generation in {target} for {listing(unknown, most=12)} to score against."
        full = [year for year in range(origin + 1, target) if has[rows, year - table.years[0]].all()]
        shorter = f"--horizon {full[-1] - origin}" if full else "an earlier origin"
        problems.add(Place(table.file), f"{message} Choose {shorter}, or other countries with --countries.")
    problems.raise_if_any()


def _as_reported(table: Generation, rows: list[int], years: range, problems: Problems) -> Floats:
    """After the origin nothing is carried forward, which would let the later mix into the totals."""
    chosen = slice(years[0] - table.years[0], years[-1] - table.years[0] + 1)
    values, carried = table.values[rows, chosen], table.filled()[rows, chosen]
    gaps = np.where(np.isnan(values[:, -1]), carried[:, -1], 0.0).sum(axis=-1) / carried[:, -1].sum(axis=-1)
    if partial := [table.codes[row] for row, gap in zip(rows, gaps, strict=True) if gap > 0.01]:
        problems.notice(
            f"In {years[-1]}, {listing(partial)} left a fuel blank that it had before; it is scored without."
        )
    return np.where(table.reported[rows, chosen, None], np.nan_to_num(values), np.nan)
