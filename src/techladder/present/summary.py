"""Headline figures as tables and words."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

FOCUS_YEAR = 2050  # the year that most pledges name


class Figure(NamedTuple):
    label: str
    unit: str


def milestones(data: xr.Dataset) -> list[int]:
    first, last = int(data.year[0]), int(data.year[-1])
    return [first, *(year for year in (2030, 2050) if first < year < last and year in data.year.values), last]


def rounded(value: float) -> str:
    """Three significant digits at most: the model supports no more."""
    if abs(value) < 0.005:
        return "0"
    digits = 2 if abs(value) < 1 else 1 if abs(value) < 10 else 0
    return f"{float(f'{value:.3g}') if abs(value) >= 1000 else value:,.{digits}f}"


def significant(value: float, digits: int) -> str:
    """Written out in full, however large or small."""
    return f"{Decimal(f'{value + 0.0:.{digits}g}'):,f}"


def summary_frame(found: xr.Dataset, known: Mapping[str, Figure], region: str, years: list[int]) -> pd.DataFrame:
    frame = found.sel(region=region, year=years, drop=True).to_dataframe(["scenario", "year"])
    frame.attrs["units"] = {name: known[name].unit for name in frame}
    return frame


def paths_by_region(found: xr.Dataset) -> dict[str, dict[str, dict[str, Any]]]:
    """By region, scenario and figure: its value in each year."""
    years, arrays = found.year.values.tolist(), {str(name): array.values for name, array in found.items()}
    return {
        region: {
            scenario: {name: dict(zip(years, array[r, s].tolist(), strict=True)) for name, array in arrays.items()}
            for s, scenario in enumerate(found.scenario.values.tolist())
        }
        for r, region in enumerate(found.region.values.tolist())
    }


def change_in_words(emissions: dict[int, float], year: int) -> str:
    start = min(emissions)
    if emissions[year] < 0:
        return "a net removal"
    if emissions[start] <= 0:
        return f"against {rounded(emissions[start])} in {start}"
    change = emissions[year] / emissions[start] - 1
    if abs(change) < 0.005:
        return f"level with {start}"
    size = "over 99%" if -1 < change < -0.99 else f"{abs(change):.0%}"
    return f"{size} {'above' if change > 0 else 'below'} {start}"


def course(emissions: dict[int, float]) -> str:
    start, end = min(emissions), max(emissions)
    peak = max(emissions, key=lambda year: emissions[year])
    noise = 1e-9 * abs(emissions[peak])
    zero = next((year for year, value in emissions.items() if value <= noise and year > peak), None)
    if emissions[peak] <= 0:
        return "Emissions are never above zero."
    if peak == end:
        return f"Emissions are at their highest in {end}."
    opening = f"Emissions stay below their {start} level" if peak == start else f"Emissions peak in {peak}"
    return f"{opening} and reach zero in {zero}." if zero else f"{opening} and do not reach zero by {end}."


def gap_in_words(gap: float) -> str:
    """Rounded up, so that it stays a bound."""
    if gap < 1e-7:
        return "0%"
    scale = 10 ** (1 - np.floor(np.log10(100 * gap)))
    return f"{np.ceil(100 * gap * scale) / scale:g}%"
