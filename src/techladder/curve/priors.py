"""What Christiansson (1995) offers where there is no history: classes of progress ratio, and potentials."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from techladder.errors import input_error, suggest
from techladder.study.tables.files import read_table
from techladder.study.tables.records import column_key
from techladder.study.tables.table import cell_text

if TYPE_CHECKING:
    import pandas as pd

_HERE = Path(__file__).parent


@dataclass(frozen=True)
class Prior:
    """A class of technology, with its steepest, mean and shallowest progress ratio."""

    name: str
    meaning: str
    progress_ratios: tuple[float, float, float]
    source: str

    @property
    def learning_rates(self) -> tuple[float, float, float]:
        """Lowest, mean and highest."""
        high, mean, low = (round(1 - ratio, 10) for ratio in self.progress_ratios)
        return low, mean, high


def priors() -> list[Prior]:
    rows = [list(map(cell_text, cells)) for _, cells in read_table(_HERE / "classes.csv").rows[1:]]
    return [Prior(row[0], row[1], (float(row[2]), float(row[3]), float(row[4])), row[6]) for row in rows]


def prior(name: str) -> Prior:
    """One of "big-plants", "modules" and "continuous-operation"."""
    found = {column_key(each.name): each for each in priors()}
    if column_key(name) not in found:
        raise input_error("class", f'unknown class "{name}". {suggest(name, [each.name for each in found.values()])}')
    return found[column_key(name)]


def potentials() -> "pd.DataFrame":
    """Yearly renewable potentials of 11 regions by 2020-2030 and by 2100, as they were seen in 1995."""
    import pandas as pd

    return pd.read_csv(_HERE / "potentials.csv", keep_default_na=False)
