"""Has a study's rule of investment fit it to its history."""

import logging
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

from techladder.arrays import Floats
from techladder.errors import Place, Problems, input_error, listing
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.diffusion.trends import next_year
from techladder.models.power.system import PowerSystem
from techladder.study.tables.files import read_table
from techladder.study.tables.table import Cell, cell_text

log = logging.getLogger("techladder")
LEAST_YEARS = 4  # three changes, the fewest that say anything of their own scatter
_MATCH = 0.02  # how far, as a share of demand, history's last year may be from the study's generation


@cache
def default_settings() -> dict[str, float]:
    rows = read_table(Path(__file__).with_name("calibration_settings.csv")).rows[1:]
    return {cell_text(cells[0]): float(cells[1]) for _, cells in rows}


def calibrate(setup: Setup, place: Place) -> tuple[list[list[Cell]], pd.DataFrame]:
    system, settings = setup.system, default_settings()
    rule, runs = import_module(f"{__package__}.{setup.options.investment}.fitting"), _runs(system, place)
    histories = [run if len(run) >= LEAST_YEARS else None for run in runs]
    is_stated = setup.options.investment == "orders" and np.isfinite(system.values["start_pace"]).any()
    replaced: tuple[str, ...]
    if is_stated and all(len(run) < LEAST_YEARS for run in runs):
        log.info("The history is too short to fit trends to, so the building under way is kept, and support is fitted.")
        (fitted, shares), replaced, histories = rule.refit(setup, settings), ("support",), list(runs)
    else:
        _require_years(system, histories, place)
        _require_agreement(setup, histories, place)
        (fitted, shares), replaced = rule.fit(setup, histories, settings), getattr(rule, "PARAMETERS", ())
    source = f"fitted: to the history up to {system.years[0] + system.options.follow_next_year}"
    rows: list[list[Cell]] = [["technology", "fuel", "region", "parameter", "value", "unit", "source", "note"]]
    for *names, value, note in fitted:
        unit = system.parameters[names[-1]].unit
        rows.append([*names, float(f"{value:.4g}") if unit == "GW/yr" else round(float(value), 3), unit, source, note])
    trends = _comparison(system, histories, shares)
    trends.attrs["parameters"] = replaced  # earlier rows of these go, even if none replace them
    trends.attrs["from_one_change"] = all(len(run) < LEAST_YEARS for run in runs)
    return rows, trends


def _comparison(system: PowerSystem, histories: list[Floats | None], shares: Floats) -> pd.DataFrame:
    found = {}
    for r, (region, history) in enumerate(zip(system.catalogue.regions, histories, strict=True)):
        if history is None or not len(history):
            continue
        trend, output = _trend(history), system.generation[:, r]
        for f, (fuel, members) in enumerate(system.catalogue.fuels.items()):
            if now := output[members].sum() / output.sum():
                found[region, fuel] = 100 * np.array([now, trend[f] - now, shares[f, r] - now])
    index = pd.MultiIndex.from_tuples(list(found), names=["region", "fuel"])
    return pd.DataFrame(list(found.values()), index, ["share", "trend", "model"])


def _trend(history: Floats) -> Floats:
    """Next year's shares by fuel. A short history continues its last change."""
    if len(history) >= LEAST_YEARS:
        return next_year(history, default_settings()).shares
    shares = history[-2:] / history[-2:].sum(axis=1, keepdims=True)
    return np.asarray((2 * shares[-1] - shares[0]).clip(0))


def _runs(system: PowerSystem, place: Place) -> list[Floats]:
    """Each region's unbroken run of years up to the start year, as (year, fuel)."""
    if system.history is None:
        raise input_error(place, 'calibration needs the table "history": generation by region, fuel and year.')
    row, found = {year: index for index, year in enumerate(system.history.years)}, []
    for region in range(len(system.catalogue.regions)):
        observed, year = system.history.generation[..., region], system.years[0]
        while year in row and observed[row[year]].sum() > 0:
            year -= 1
        found.append(observed[[row[y] for y in range(year + 1, system.years[0] + 1)]])
    return found


def _require_years(system: PowerSystem, histories: list[Floats | None], place: Place) -> None:
    short = [name for name, run in zip(system.catalogue.regions, histories, strict=True) if run is None]
    needed = f"every fuel in each of {system.years[0] - LEAST_YEARS + 1}-{system.years[0]}"
    if len(short) == len(histories):
        raise input_error(place, f"the history is too short to calibrate. It needs at least {needed}.")
    if short:
        log.warning(f"The history of {listing(short)} lacks {needed}, so nothing is fitted to it.")


def _require_agreement(setup: Setup, histories: list[Floats | None], place: Place) -> None:
    system, problems = setup.system, Problems()
    for r, (region, run) in enumerate(zip(system.catalogue.regions, histories, strict=True)):
        for f, (fuel, members) in enumerate(system.catalogue.fuels.items() if run is not None else ()):
            start, seen = system.generation[members, r].sum(), 0.0 if run is None else run[-1, f]
            if abs(start - seen) > _MATCH * system.demand[0, r]:
                problems.add(
                    place,
                    f"in {system.years[0]}, {fuel} in {region} is {seen:,.5g} TWh in the history but {start:,.5g} "
                    "in the table of generation. Make them agree.",
                )
    problems.raise_if_any()
