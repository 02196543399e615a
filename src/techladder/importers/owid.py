"""Turns a downloaded table of generation into a calibrated study."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from techladder import api
from techladder.analysis.calibration import calibrate
from techladder.errors import Problems, input_error
from techladder.files.atomic import write_files
from techladder.files.paths import user_path
from techladder.generation import Generation, Pairs, read_generation
from techladder.generation.sense import Regions, note_jumps, note_later_years
from techladder.importers.imported import REPORT_FILE
from techladder.models.power.countries import demand
from techladder.models.power.countries.figures import LAST_YEAR
from techladder.models.power.countries.following import last_reported, next_generation
from techladder.models.power.countries.origins import origins as origins
from techladder.models.power.countries.origins import origins_text as origins_text
from techladder.models.power.countries.region_choice import choose_regions
from techladder.models.power.countries.study import Further, checked_year, country_files
from techladder.models.power.countries.trade import net_imports
from techladder.models.power.diffusion.calibration import LEAST_YEARS
from techladder.preparing import from_memory
from techladder.study.model import Study
from techladder.study.reading.locating import STUDY_FILE

log = logging.getLogger("techladder")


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
    detailed: bool = False,
) -> Study:
    """A calibrated study from a table of generation by country, year and fuel, written to `out` if given.

    There, import.txt says which figures are each region's own, and which are borrowed.

    `regions` lists countries (ISO3 codes or names) and groups such as "Nordics=NOR+SWE", or maps names to
    countries; "all" makes a region of each. Without it, a file of up to 20 countries gives one region each, and a
    larger one the regions of `world`. `year` is the start year; by default the latest that most of them report.
    From 2024 on, regions that report one year more than others follow their observations in it. A `detailed` study
    tells onshore from offshore wind, and utility from rooftop solar.

    Where the file does not tell, `labels` maps its labels to fuels, "total" or "skip", `country` names its one
    country or maps its names to ISO3 codes, and `unit` is that of its generation.
    """
    problems = Problems()
    how = {"sheet": sheet, "decimal": decimal, "encoding": encoding}
    table = read_generation(user_path(file), problems, labels=labels, country=country, unit=unit, wanted=regions, **how)
    if regions is not None and not isinstance(regions, str | Mapping):
        regions = list(regions)  # it is read twice
    year, follows = _start_year(table, choose_regions(table, regions), problems) if year is None else (year, False)
    table, later = table.until(checked_year(table, year, "--year")), table.until(year + 1) if follows else None
    if detailed and year < LAST_YEAR:
        raise input_error(
            "--detailed", f"the study starts in {year}, but that split is known only from {LAST_YEAR} on."
        )
    chosen = choose_regions(table, regions)
    (later or table).note_doubts([code for codes in chosen.values() for code in codes], problems)
    note_jumps(later or table, chosen, problems, "--year")
    imported = net_imports(table, chosen)
    used = table.by_region(chosen, Problems()).sum(axis=1) + imported
    used_next = next_generation(later, chosen).sum(axis=0) + imported[-1] if later else None
    path = demand.assumed_demand(used[-1], demand.recent_growth(used), year, used_next)
    name, further = Path(out).name if out else "imported", Further(detailed, later)
    files = country_files(table, chosen, path, demand.SOURCE, problems, name, further=further)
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


def _start_year(table: Generation, regions: Regions, problems: Problems) -> tuple[int, bool]:
    """With whether the year after it is followed, as it is where regions' last years differ and fleets are known."""
    start = table.latest_year([code for codes in regions.values() for code in codes])
    last = {last_reported(table, codes) for codes in regions.values()}
    if start > LAST_YEAR and min(last) < start:
        start -= 1
    follows = start >= LAST_YEAR and max(last) > start
    note_later_years(table, regions, start + follows, problems)
    return start, follows
