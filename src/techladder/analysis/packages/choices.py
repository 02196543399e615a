"""The levers of a package, each with the range that is searched."""

import csv
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from techladder.analysis.asking import NUMBER, Timing, timed_lever
from techladder.arrays import Floats
from techladder.economics.finance import HOURS_PER_YEAR
from techladder.errors import input_error
from techladder.study.inputs import Inputs
from techladder.study.levers import Lever

Levers = str | Iterable[str] | Mapping[str, tuple[float, float] | None]
MOST_LEVERS = 12
_RANGE = re.compile(rf"({NUMBER})\s*(%?)\s*(?::|\.\.|,)\s*({NUMBER})\s*(%?)")
_DIGITS, _FINEST = 3, 1e-4  # values are tried as they are reported: to so many digits, and this part of their range


@dataclass(frozen=True)
class Choice:
    key: str  # as the user wrote it
    lever: Lever
    low: float
    high: float
    is_date: bool
    is_wide: bool  # the range is a default, in which most answers lie near zero

    def value_at(self, position: Floats) -> Floats:
        """From 0 to 1 along the range. Positions beyond give its ends, so that a search can rest there."""
        part = position.clip(0, 1) ** (2 if self.is_wide else 1)
        value = self.low + (self.high - self.low) * part
        if self.is_date:
            return value.round()
        # A narrow range far from zero needs more digits.
        size = np.clip(np.abs(value), _FINEST * (self.high - self.low) * 10 ** (_DIGITS - 1), self.high - self.low)
        decimals = (_DIGITS - 1 - np.floor(np.log10(size))).astype(int)
        return np.clip(
            [round(*each) for each in zip(value.tolist(), decimals.tolist(), strict=True)], self.low, self.high
        )

    def entry(self, value: float) -> dict[str, Any]:
        """As a scenario's `adjust` has it."""
        lever = self.lever
        years = {"from": lever.start, "by": lever.by, "until": lever.until}
        own = {"input": lever.key, "change": lever.change, "value": int(value) if self.is_date else value}
        return own | {key: year for key, year in years.items() if year}


def find_choices(inputs: Inputs, levers: Levers, timing: Timing, year: int) -> list[Choice]:
    """A goal such as a capacity target is due in `year`, unless `timing` says otherwise."""
    if isinstance(levers, Mapping):
        ranges = list(levers.items())
    else:
        ranges = [_parsed(text) for text in ([levers] if isinstance(levers, str) else levers)]
    if not 1 <= len(ranges) <= MOST_LEVERS:
        raise input_error("--lever", f"name between 1 and {MOST_LEVERS} levers, such as --lever carbon_price.")
    choices = [
        _choice(inputs, key, between, timed_lever(inputs, key, timing, year, "--lever")) for key, between in ranges
    ]
    for at, choice in enumerate(choices):
        if twin := next((each for each in choices[:at] if each.lever.cells == choice.lever.cells), None):
            raise input_error("--lever", f'"{twin.key}" and "{choice.key}" are the same lever. Keep one.')
    return choices


def _parsed(text: str) -> tuple[str, tuple[float, float] | None]:
    key, has_range, between = (part.strip() for part in text.partition("="))
    if not has_range:
        return key, None
    if (match := _RANGE.fullmatch(between)) is None:
        raise input_error(f"--lever {text}", "write KEY or KEY=LOW:HIGH, such as carbon_price=0:200.")
    per = 100 if match[2] or match[4] else 1
    return key, (float(match[1]) / per, float(match[3]) / per)


def _choice(inputs: Inputs, key: str, between: tuple[float, float] | None, lever: Lever) -> Choice:
    place, is_date = f"--lever {key}", inputs.known[lever.cells.input].is_date
    if not lever.cells.input.startswith("policies."):
        advice = "Name a policy, such as concessional_finance for cheaper capital, or try values of it with `sweep`."
        raise input_error(place, f"this is an assumption, which the search could change for free. {advice}")
    low, high = between or _usual_range(inputs, lever, is_date, place)
    least = lever.start or inputs.years[1] if is_date else lever.least
    if not least <= low < high <= lever.most:
        unit = "" if is_date or lever.unit == "1" else f" {lever.unit}"
        limits = f"{max(least, 0):g} and {lever.most:.4g}{unit}"
        raise input_error(place, f"give a lower value and then a higher one, between {limits}.")
    if is_date and (low % 1 or high % 1):
        raise input_error(place, "give whole years.")
    return Choice(key, lever, float(low), float(high), is_date, is_wide=between is None and not is_date)


def usual_ranges() -> list[dict[str, str]]:
    with Path(__file__).with_name("ranges.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _usual_range(inputs: Inputs, lever: Lever, is_date: bool, place: str) -> tuple[float, float]:
    usual = {f"policies.{row['policy']}": float(row["most"]) for row in usual_ranges()}
    if (most := usual.get(lever.cells.input)) is None:
        raise input_error(place, f"give the range to search, in {lever.unit}, as {place}=LOW:HIGH.")
    if is_date:
        return lever.start or inputs.years[1], inputs.years[-1] + most
    if lever.cells.input == "policies.auction":
        mean_demand = inputs["demand"][0, -1, 0, list(lever.cells.regions)].sum() * 1000 / HOURS_PER_YEAR
        most = float(f"{most * mean_demand:.2g}")
    return 0.0, min(most, lever.most)
