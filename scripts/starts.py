"""Writes the figures from which the study of a named country starts, and each country's hindcast errors."""

import argparse
import logging
from pathlib import Path

import numpy as np
import pandas as pd

import techladder
from scripts import scorecard
from scripts.countries.sources import GENERATION
from techladder.errors import Problems
from techladder.models.power.catalogue import FUELS
from techladder.models.power.countries import demand, named
from techladder.models.power.countries.figures import LAST_YEAR
from techladder.models.power.countries.following import last_reported
from techladder.models.power.countries.potentials import assumed_limits
from techladder.models.power.countries.study import history_rows, members_of
from techladder.models.power.countries.template import FOLDER
from techladder.models.power.countries.trade import net_imports
from techladder.preparing import from_memory
from techladder.refitting import fitted_rows
from techladder.study.tables.table import table_of

_NAMES = {"COD": "Democratic Republic of the Congo", "FSM": "Micronesia"}


def _rounded(value):
    return float(f"{value:.4g}")


def generating(table):
    """The countries that generated anything when they last reported."""
    return [code for code, output in zip(table.codes, table.filled()[:, -1].sum(axis=-1), strict=True) if output > 0]


def start_of(table, code):
    """The country's `Start`, and the table `history` that it rests on."""
    name, year = _NAMES.get(code, table.names[table.codes.index(code)]), last_reported(table, [code])
    regions, start = {name: [code]}, max(year, LAST_YEAR)
    known, carried = table.until(year), table.until(start)
    history, rows = history_rows(carried, regions, named.SOURCE, Problems())
    last_two = np.nan_to_num(known.by_region(regions, Problems())[-2:, :, 0])
    generation = {fuel: tuple(map(_rounded, pair)) for fuel, pair in zip(FUELS, last_two.T, strict=True) if pair.any()}
    growth = demand.recent_growth(known.by_region(regions, Problems()).sum(axis=1) + net_imports(known, regions))
    imported = net_imports(carried, regions)[-1]
    most = max(demand.assumed_demand(history[-1].sum(axis=0) + imported, growth, start).values()) - imported
    limits = assumed_limits(history, members_of(carried, regions), most, start)
    limits = {resource: tuple(map(_rounded, pair)) for (resource, _), pair in limits.items()}
    return named.Start(code, name, year, generation, round(growth.item(), 4), limits), rows


def calibration_of(start, history):
    """Rows of country, technology, parameter and value, fitted to the whole `history`."""
    text, tables = named.files_from(start, None)
    tables = [table_of(each.name, history) if each.name == "history.csv" else each for each in tables]
    _, *rows = fitted_rows(from_memory("study.yaml", text, tables, Problems()))[0]
    return [[start.code, row[0], row[3], row[4]] for row in rows]


def starts(data):
    table = scorecard.generation(data / GENERATION)
    found = [start_of(table, code) for code in generating(table)]
    listed = [start for start, _ in found]
    rows = [row for start, history in found for row in calibration_of(start, history)]
    fitted = pd.DataFrame(rows, columns=["country", "technology", "parameter", "value"])
    by_fuel = [[s.code, fuel, *pair, "TWh/yr"] for s in listed for fuel, pair in s.generation.items()]
    limits = [[s.code, resource, *pair, "TWh/yr"] for s in listed for resource, pair in s.limits.items()]
    return {
        "countries": pd.DataFrame(
            [[s.code, s.name, s.year, s.growth] for s in listed], columns=["country", "name", "year", "growth"]
        ),
        "generation": pd.DataFrame(by_fuel, columns=["country", "fuel", "year_before", "last_year", "unit"]),
        "potentials": pd.DataFrame(limits, columns=["country", "resource", "used", "room", "unit"]),
        "calibration": fitted.pivot(index=["country", "technology"], columns="parameter", values="value").reset_index(),
    }


def hindcasts(data):
    """Each country's mean mix errors over the scorecard's cases, as far as it has the years for them."""
    file, parts = data / GENERATION, []
    for case in scorecard.CASES:
        found = scorecard.forecast(file, *case, scorecard.ranked(file, 1, 1000, *case))
        parts.append(found.mix_error_by_region.isel(year=-1).transpose("region", "forecast").to_pandas())
    errors = pd.concat(parts).groupby(level=0)
    table = errors.mean().round(1).assign(cases=errors.size(), unit="points")
    return {"hindcasts": table.rename_axis("country").reset_index()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public data files")
    data = parser.parse_args().data
    logging.getLogger(techladder.__name__).setLevel(logging.ERROR)
    (FOLDER / "starts").mkdir(exist_ok=True)
    for derive in (starts, hindcasts):
        for name, table in derive(data).items():
            table.to_csv(FOLDER / f"starts/{name}.csv", index=False, lineterminator="\n", float_format="%.10g")


if __name__ == "__main__":
    main()
