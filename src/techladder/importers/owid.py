"""Turns a downloaded table of generation into a calibrated study."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from techladder import api
from techladder.analysis.calibration import calibrate
from techladder.arrays import Floats
from techladder.errors import Problems
from techladder.files.atomic import write_files
from techladder.files.paths import user_path
from techladder.importers.imported import REPORT_FILE
from techladder.models.power.countries.generation import Generation, Pairs, read_generation
from techladder.models.power.countries.generation.sense import Regions, note_jumps, note_later_years
from techladder.models.power.countries.generation.table import RECENT_YEARS
from techladder.models.power.countries.origins import origins as origins
from techladder.models.power.countries.origins import origins_text as origins_text
from techladder.models.power.countries.region_choice import choose_regions
from techladder.models.power.countries.study import checked_year, country_files
from techladder.models.power.countries.trade import net_imports
from techladder.models.power.diffusion.calibration import LEAST_YEARS
from techladder.preparing import from_memory
from techladder.study.model import Study
from techladder.study.reading.locating import STUDY_FILE

log = logging.getLogger("techladder")
LAST_YEAR = 2070
# Assumed: the last ten years' growth, within these bounds, which halves in this many years.
_GROWTH_BOUNDS, _GROWTH_HALF_LIFE = (0.005, 0.06), 25


def import_owid(
    file: str | Path,
    out: str | Path | None = None,
    *,
    regions: str | Iterable[str] | Mapping[str, Sequence[str]] | None = None,
    year: int | None = None,
    labels: Pairs = None,
    country: Pairs = None,
    unit: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Study:
    """A calibrated study from a table of generation by country, year and fuel, written to `out` if given.

    There, import.txt says which figures are each region's own, and which are borrowed.

    `regions` lists countries (ISO3 codes or names) and groups such as "Nordics=NOR+SWE", or maps names to
    countries; "all" makes a region of each. Without it, a file of up to 20 countries gives one region each, and a
    larger one the regions of `world`. `year` is the start year; by default the latest that most of them report.

    Where the file does not tell, `labels` maps its labels to fuels, "total" or "skip", `country` names its one
    country or maps its names to ISO3 codes, and `unit` is that of its generation.
    """
    problems = Problems()
    how = {"sheet": sheet, "decimal": decimal, "encoding": encoding}
    table = read_generation(user_path(file), problems, labels=labels, country=country, unit=unit, wanted=regions, **how)
    if regions is not None and not isinstance(regions, str | Mapping):
        regions = list(regions)  # it is read twice
    if year is None:
        year = _start_year(table, choose_regions(table, regions), problems)
    table = table.until(checked_year(table, year, "--year"))
    chosen = choose_regions(table, regions)
    table.note_doubts([code for codes in chosen.values() for code in codes], problems)
    note_jumps(table, chosen, problems, "--year")
    used = table.by_region(chosen, Problems()).sum(axis=1) + net_imports(table, chosen)
    demand = _assumed_demand(used, table.years[-1])
    why = "assumed: recent growth, slowing"
    files = country_files(table, chosen, demand, why, problems, name=Path(out).name if out else "imported")
    study = from_memory(STUDY_FILE, *files, problems)
    history = study.prepared.scenarios[study.scenarios[0]].unchanged.system.history
    if len(history.years) >= LEAST_YEARS:
        study = calibrate(study).study
    else:
        log.warning(f"With fewer than {LEAST_YEARS} years of history the study is not calibrated: costs alone decide.")
    if out is not None:
        report = f"Each row of each table names its source.\n\n{origins_text(origins(study))}\n"
        write_files(api.new_study(out, study), {REPORT_FILE: report.encode()})
    return study


def _start_year(table: Generation, regions: Regions, problems: Problems) -> int:
    start = table.latest_year([code for codes in regions.values() for code in codes])
    note_later_years(table, regions, start, problems)
    return start


def _assumed_demand(totals: Floats, start: int) -> dict[int, Floats]:
    """From observed totals as (year, region)."""
    recent = np.log(np.where(totals > 0, totals, np.nan)[-RECENT_YEARS:])
    changes = np.diff(recent, axis=0)
    counted = np.maximum((~np.isnan(changes)).sum(axis=0), 1)
    growth = np.clip(np.nansum(changes, axis=0) / counted, *_GROWTH_BOUNDS)
    years = range(start + 5 - start % 5, max(LAST_YEAR, start + 30) + 1, 5)
    rate = np.log(2) / _GROWTH_HALF_LIFE
    return {y: (totals[-1] * np.exp(growth * -np.expm1(-rate * (y - start)) / rate)).round(6) for y in years}
