"""What a model gives the explorer: controls, each standing for an entry of a scenario, and what to show."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from techladder.arrays import Floats
from techladder.present.goals import Pursued
from techladder.present.marks import Chart
from techladder.present.summary import FOCUS_YEAR, Figure, rounded

Entry = dict[str, Any]  # as written under a scenario's `policies`, if it has a `kind`, or else its `adjust`
CARBON, SUBSIDIES, PHASE_OUTS, DEMONSTRATIONS = "Carbon price", "Subsidies", "Phase-outs", "Demonstrations"
TARGETS = "Targets and caps"
LEARNING, FUEL_PRICES, ECONOMY = "Learning rates", "Fuel prices", "Demand and finance"


class Moved(NamedTuple):
    value: float
    start: int  # the year in which changes begin
    all_values: Mapping[str, float]  # of the controls that were moved in the same region
    inherited: Mapping[str, float]  # in a region: of those that were moved for all regions


class Range(NamedTuple):
    least: float
    most: float
    step: float
    unit: str


@dataclass(frozen=True)
class Control:
    """`default` is None where no one number describes the scenario."""

    key: str
    group: str
    label: str
    range: Range
    default: float | None
    entry: Callable[[Moved], Entry | list[Entry]] = field(repr=False)
    hint: str = ""
    featured: bool = True  # shown before it is asked for
    regional: bool = True
    follows: str | None = None  # the control whose value it takes until it is moved itself

    def entries(self, moved: Moved) -> list[Entry]:
        found = self.entry(moved)
        return found if isinstance(found, list) else [found]

    def fault(self, value: float) -> str | None:
        least, most, _, unit = self.range
        if least <= value <= most and (unit or value == int(value)):
            return None
        return f"Enter a {'number' if unit else 'year'} from {least:g} to {most:g}."

    def in_words(self, value: float) -> str:
        return f"{self.label}: {value:g}{'' if self.range.unit.startswith('%') else ' '}{self.range.unit}".strip()

    def for_page(self) -> dict[str, Any]:
        plain = {each.name: getattr(self, each.name) for each in fields(self) if each.name not in ("entry", "range")}
        return plain | self.range._asdict()


@dataclass(frozen=True)
class Scope:
    """Where and when controls act. `region` is "" for all regions."""

    years: range
    regions: list[str]
    region: str

    @property
    def near(self) -> int:
        return min(-(-(self.years[0] + 5) // 5) * 5, self.years[-1])

    @property
    def far(self) -> int:
        return FOCUS_YEAR if self.near < FOCUS_YEAR <= self.years[-1] else self.years[-1]

    @property
    def columns(self) -> list[int]:
        return [self.regions.index(self.region)] if self.region else list(range(len(self.regions)))

    def key(self, name: str) -> str:
        return f"{name}.{self.region}" if self.region else name


def lever(key: str, change: str, value: Any, **years: int) -> Entry:
    """A number is rounded, so that the file shows 0.07 and not 0.07000000000000001."""
    dates = {"from" if name == "start" else name: year for name, year in years.items()}
    return {"input": key, "change": change, "value": value if isinstance(value, dict) else round(value, 12), **dates}


def span(values: Floats, unit: str) -> str:
    low, high = rounded(float(np.min(values))), rounded(float(np.max(values)))
    return (low if low == high else f"{low} to {high}") + unit


Drawers = dict[str, Callable[[xr.Dataset], Chart]]  # a chart is drawn only when the page asks for it


class Factors(NamedTuple):
    """From the unit of an ensemble's outcome to those that it is shown in."""

    chart: float = 1.0
    card: float = 1.0


class Look(NamedTuple):
    """What an engine shows in the explorer."""

    variables: tuple[str, ...]  # all that the charts and figures read
    charts: Callable[[xr.Dataset], Drawers]
    figures: Callable[[xr.Dataset], xr.Dataset]  # by region, scenario and year; a rough one also has its bounds
    headlines: Mapping[str, Figure]
    banded: Mapping[str, Factors]  # charts of an ensemble's outcome
    controls: Callable[[Any, Scope], Iterator[Control]]  # from a prepared scenario
    planner: str | None = None  # the engine that finds the least-cost plan
    goals: Callable[[Any, xr.Dataset], Iterable[Pursued]] = lambda prepared, data: ()  # of one scenario's results
    terms: Mapping[str, str] = {}  # the page's words for the keys in the engine's messages
    advice: Mapping[str, str] = {}  # what the page can do, by a pattern in the engine's advice; the rest is left out


def some(figures: Mapping[str, Figure], *names: str) -> dict[str, Figure]:
    return {name: figures[name] for name in names}
