"""Has a study's engine fit it to its history, and keeps the result as a table."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from techladder import api
from techladder.files.paths import user_path
from techladder.files.spreadsheet import csv_bytes
from techladder.preparing import loaded, with_table
from techladder.refitting import fitted_rows
from techladder.study.model import Study
from techladder.study.reading import Source
from techladder.study.tables.table import Cell, table_of
from techladder.study.writing import update_table

if TYPE_CHECKING:
    import pandas as pd

TABLE_FILE = "calibration.csv"


@dataclass(frozen=True, eq=False)
class Calibration:
    """The fitted `rows`, and the `study` with them in place.

    `trends` has, by region and fuel, the share of generation in percent, and the change in points that history
    suggests for the next year beside the one that the fitted model gives.
    """

    study: Study
    rows: list[list[Cell]]
    trends: "pd.DataFrame"

    def csv(self) -> bytes:
        """The table as a study's calibration.csv."""
        return csv_bytes(self.rows)

    def save(self, folder: str | Path) -> Path:
        """Write the calibrated study into a new folder, or only its table into the folder that it came from."""
        folder = user_path(folder)
        if self.study.folder is not None and folder.resolve() == self.study.folder.resolve():
            return update_table(self.study, "calibration", self.csv())
        return api.new_study(folder, self.study) / TABLE_FILE


def calibrate(study: Source) -> Calibration:
    """Fit what no input states, so that each region's first years continue the trends in the `history` table.

    Only years up to the start year are used, and with `power.follow_next_year` the one after it.
    """
    study = loaded(study)
    rows, trends = fitted_rows(study)
    file = study.settings.tables.get("calibration")
    name = file.file if file and file.file.lower().endswith(".csv") else TABLE_FILE
    return Calibration(with_table(study, "calibration", table_of(name, rows)), rows, trends)
