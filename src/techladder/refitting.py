"""Makes a study's table `calibration`, and brings what an earlier release stored up to date."""

from dataclasses import replace
from typing import TYPE_CHECKING

from techladder.errors import InputError, Problems, input_error
from techladder.models.interface import Engine
from techladder.registry import engines, model_of, settings_schema
from techladder.study.model import Study, resolve
from techladder.study.reader import Readings
from techladder.study.reading import read_opened
from techladder.study.reading.opened import Opened, held_source
from techladder.study.tables.records import Layout, column_key, read_records
from techladder.study.tables.table import Cell, Table, table_of
from techladder.study.writing import plain_cell
from techladder.version import REVISION

if TYPE_CHECKING:
    import pandas as pd

_STRUCTURAL = ("tables.", "diffusion.investment", "power.dispatch", "start_year")


def fitted_rows(study: Study) -> tuple[list[list[Cell]], "pd.DataFrame"]:
    """The whole table, and how well it fits."""
    problems, engine = Problems(), _calibrator(study)
    if engine is None or engine.calibrate is None:
        raise input_error(study.name, f"the {study.settings.engine} engine has nothing to fit to a history.")
    shared = engine.prepare(resolve(study, None, problems), Readings(), problems)
    problems.raise_if_any()
    rows, trends = engine.calibrate(shared, study.document.place(("tables", "history")))
    file = study.settings.tables.get("calibration")
    return rows + _others(study.tables[file] if file else None, rows, trends.attrs.get("parameters", ())), trends


def _calibrator(study: Study) -> Engine | None:
    return next((each for each in model_of(study.settings.engine).engines if each.calibrate), None)


def _others(earlier: Table | None, rows: list[list[Cell]], replaced: tuple[str, ...]) -> list[list[Cell]]:
    """The earlier table's rows for other parameters, such as those of another rule of investment."""
    header = list(map(str, rows[0]))
    if earlier is None or "parameter" not in header:
        return []
    fitted = {row[header.index("parameter")] for row in rows[1:]}.union(replaced)
    records = read_records(earlier, Layout(("parameter",), others_allowed=True), Problems()) or []
    kept = [record for record in records if column_key(record.text("parameter")) not in fitted]
    return [[plain_cell(record.cells.get(column, ""), earlier) for column in header] for record in kept]


def up_to_date(study: Study, problems: Problems) -> Study:
    """The study as today's engines need it. Its faults are left for the check that follows."""
    engine = engines().get(study.settings.engine)
    if engine is None or problems.count:
        return study
    case = resolve(study, None, Problems())
    if study.revision < REVISION and (change := engine.changed_since(case, study.revision)):
        problems.notice(f"The model has changed since this result was made, so its figures will differ: {change}")
    study = replace(study, revision=REVISION)
    if not engine.calibration_is_outdated(case):
        return study
    file = study.settings.tables["calibration"]
    try:
        rows = fitted_rows(_as_written(study))[0]
    except InputError:
        return study
    problems.notice(
        f"{file.file} was fitted for an earlier rule of investment, so it has been made again from the history, in "
        "place of its rows and any edits to them. To keep the new table, run `techladder calibrate`."
    )
    return replace(study, tables={**study.tables, file: table_of(file.file, rows)})


def _as_written(study: Study) -> Study:
    """Without the changes for this run, which a fit would otherwise undo."""
    kept = {key: value for key, value in study.overrides.items() if key.startswith(_STRUCTURAL)}
    return read_opened(Opened(study.document, held_source(study.tables), kept), settings_schema(), Problems())
