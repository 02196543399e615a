"""Turns the IEA's Global EV Outlook file into a calibrated study of cars."""

import logging
from collections.abc import Mapping
from pathlib import Path

from techladder import api
from techladder.analysis.calibration import calibrate
from techladder.errors import Problems, listing
from techladder.files.paths import user_path
from techladder.models.cars.countries.outlook import Outlook, Wanted, read_outlook
from techladder.models.cars.countries.study import Rows, study_files, study_tables
from techladder.preparing import from_memory
from techladder.study.countries import country_code, is_sum
from techladder.study.model import Study
from techladder.study.reading.locating import STUDY_FILE

LAST_YEAR = 2070


def import_gevo(
    file: str | Path,
    out: str | Path | None = None,
    *,
    regions: Wanted | None = None,
    year: int | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Study:
    """A calibrated study of cars from the data file of any edition since 2022, written to `out` if given.

    `regions` lists countries (ISO3 codes or names) and groups such as "Nordics=NOR+SWE", or maps names to
    countries. Without it, every country is a region. The study starts in the last year that they all report, and
    follows each further as far as it reports. With `year`, it starts then and sees nothing later.
    """
    problems = Problems()
    outlook = read_outlook(user_path(file), country_code, problems, sheet=sheet, decimal=decimal, encoding=encoding)
    if regions is not None and not isinstance(regions, str | Mapping):
        regions = list(regions)  # it is read twice
    start = outlook.start_year(regions) if year is None else year
    whole, outlook = outlook, outlook.until(start, "--year")
    chosen = outlook.regions(regions, start)
    if regions is None:
        _note_left_out(outlook, start, problems)
    tables = study_tables(whole if year is None else outlook, chosen, start, problems)
    if "observed" in tables:
        _note_later_years(tables["observed"], start, problems)
    files = study_files(tables, Path(out).name if out else "imported", start, LAST_YEAR)
    study = from_memory(STUDY_FILE, *files, problems)
    if any(len(outlook.markets.loc[place]) > 1 for places in chosen.values() for place in places):
        study = calibrate(study).study
    else:
        logging.getLogger("techladder").warning(
            "With one year of sales the study is not calibrated: costs alone decide."
        )
    if out is not None:
        api.new_study(out, study)
    return study


def _note_later_years(observed: Rows, start: int, problems: Problems) -> None:
    later = list(dict.fromkeys(str(row[0]) for row in observed[1:]))
    problems.notice(
        f"The study starts in {start}, and follows the later sales of {listing(later)} as far as they go. "
        f"--year {observed[0][-2]} is available for those that reach it."
    )


def _note_left_out(outlook: Outlook, start: int, problems: Problems) -> None:
    places, reporting = outlook.rows.index.unique("place"), outlook.reporting(start)
    if unknown := [f'"{place}"' for place in places if place not in outlook.codes and not is_sum(place)]:
        problems.notice(
            f"{outlook.file}: left out as unknown: {listing(unknown, most=12)}. Write a country's ISO3 code to take it."
        )
    if late := [place for place in places if place in outlook.codes and place not in reporting]:
        problems.notice(
            f"{outlook.file}: left out for want of sales and their share in {start}: {listing(late, most=12)}."
        )
