"""The jobs, air pollution and fuel imports of an appraisal, each to two figures and with a range."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from techladder.impacts.countries import constant
from techladder.present.appraisal_tables import IMPACTS
from techladder.present.listings import Listing
from techladder.present.summary import significant

_ERRORS = {**dict.fromkeys(("jobs", "construction_jobs", "fuel_jobs"), "jobs"), "deaths": "deaths"}
_NOISE = 1e-6  # of the baseline


def _scaled(name: str, change: float) -> np.ndarray:
    return np.sort([change * constant(f"{end}_{_ERRORS.get(name, 'air_pollution')}") for end in ("least", "most")])


def impacts(whole: pd.DataFrame, column: str, futures: pd.DataFrame) -> pd.DataFrame:
    """The baseline, the change in `column`, and its range, which the factors' error sets. `futures` may be empty."""
    rows, changes = {}, whole[column]
    for name in (name for name in IMPACTS if name in whole.index and whole.baseline[name] + abs(changes[name])):
        change = changes[name] if abs(changes[name]) > _NOISE * whole.baseline[name] else 0.0
        if name == "fuel_imports":
            between = [change, change] if futures.empty else futures.loc[name, ["low", "high"]].tolist()
            # Where one fuel replaces another, the net change in the bill hides how much of it has moved.
            moved = max(abs(changes["fuel_bill"]), abs(change))
            between += np.array([-1, 1]) * constant("import_share_error") * moved
        elif name == "jobs" and change:  # gains and losses have errors of their own, which need not cancel
            kinds = [changes.get(kind, 0.0) for kind in ("construction_jobs", "fuel_jobs")]
            between = np.sum([_scaled(name, each) for each in (*kinds, change - sum(kinds))], axis=0)
        else:
            between = _scaled(name, change)
        rows[name] = [whole.baseline[name], change, *between]
    return pd.DataFrame.from_dict(rows, "index", columns=["baseline", "change", "low", "high"])


def _signed(value: float) -> str:
    return ("+" if value > 0 else "") + significant(value, 2)


def _range(row: pd.Series) -> str:
    return f"{_signed(row.low)} to {_signed(row.high)}"


def sentences(found: pd.DataFrame) -> Iterator[str]:
    said = {
        "jobs": "Gross jobs {} by {} in a mean year ({}).",
        "deaths": "Early deaths from air pollution {} by {} over all years ({}).",
        "fuel_imports": "Fuel imports {} by {} billion USD ({}).",
    }
    for name, words in said.items():
        if name in found.index and (change := found.change[name]):
            low, high = found.low[name], found.high[name]
            between = " to ".join(significant(end, 2) for end in sorted([abs(low), abs(high)]))
            if min(low, change) < 0 < max(high, change):
                between = f"the range is {_range(found.loc[name])}"
                between += ", so the sign is unsure" if low < 0 < high else ""
            yield words.format("rise" if change > 0 else "fall", significant(abs(change), 2), between)


def listing(found: pd.DataFrame, column: str) -> Listing:
    rows = []
    for name, row in found.iterrows():
        label, unit = IMPACTS[str(name)]
        label = label if label[0].isupper() else "\N{NO-BREAK SPACE}" * 4 + label
        rows.append([label, unit, significant(row.baseline, 2), _signed(row.change), _range(row)])
    note = (
        "Jobs are gross and direct, not net employment. Pollution and deaths are sums over the years. Ranges are "
        "judgements of the factors' error, and no confidence intervals."
    )
    return Listing(
        "Jobs, air and imports", ["", "Unit", "Baseline", column.capitalize(), "Range"], rows, note, labels=2
    )
