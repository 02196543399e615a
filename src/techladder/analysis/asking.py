"""The targets and levers that a user names in a search."""

import re
from dataclasses import dataclass, replace

import numpy as np

from techladder.analysis.measures import Measure, find_measure
from techladder.arrays import Floats
from techladder.errors import Place, Problems, input_error
from techladder.models.variables import Outcomes
from techladder.study.inputs import Inputs
from techladder.study.labels import fold
from techladder.study.levers import Lever
from techladder.study.tables.records import column_key
from techladder.study.units import Money, UnitError, conversion_factor

NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_TARGET = re.compile(rf"(.+?)\s*([<>])=?\s*({NUMBER})\s*([^\d,.].*)?")


@dataclass(frozen=True)
class Goal:
    measure: Measure
    sign: float  # 1 if the outcome is to be at least `level`, -1 if at most
    level: float

    def met(self, values: Floats) -> Floats:
        """1 or 0. A run that failed has not met it."""
        return np.asarray(self.sign * (values - self.level) >= 0, float)


def find_goal(outcomes: Outcomes, target: str, year: int | None, region: str | None, money: Money) -> Goal:
    match = _TARGET.fullmatch(target.strip())
    if match is None:
        raise input_error("--target", f'"{target}" is not a target. Write "emissions<=2000" or "share.solar>=50%".')
    measure = find_measure(outcomes, match[1], year, region, "--target")
    try:
        level = float(match[3]) * conversion_factor(match[4] or measure.unit, measure.unit, money)
    except UnitError as error:
        raise input_error("--target", str(error)) from error
    if measure.unit == "1" and level > 1:
        raise input_error("--target", f"a share is at most 1. If you mean {level:g}%, write the percent sign.")
    return Goal(measure, 1.0 if match[2] == ">" else -1.0, level)


@dataclass(frozen=True)
class Timing:
    """A lever acts from `start`, is in full by the year `by`, and is gone after `until`."""

    start: int | None = None
    by: int | None = None
    until: int | None = None


def find_lever(inputs: Inputs, key: str, timing: Timing, option: str = "--lever", as_factor: bool = False) -> Lever:
    """A key may leave out "policies."; the change is the first that the input takes."""
    keys = [key] if key.startswith(("policies.", "parameters.")) else [f"policies.{key}", key]
    refusals = list[Problems]()
    for candidate in keys:
        changes = ("at_least", "value") if candidate.startswith("policies.") else ("value", "factor", "shift")
        for change in ("factor",) if as_factor else changes:
            refusals.append(Problems())
            wanted = Lever(candidate, change, Place(option), timing.by, timing.start, timing.until)
            found = inputs.find(wanted, refusals[-1])
            if len(found) > 1:
                raise input_error(option, "a lever is one number. Leave out the .* to move all regions together.")
            if found:
                return found[0]
    is_other = key.partition(".")[0] in {name.partition(".")[0] for name in inputs.known}
    refusals[-1 if is_other and len(keys) > 1 else 0].raise_if_any()
    raise AssertionError("a refused lever has a problem")


def timed_lever(inputs: Inputs, key: str, timing: Timing, year: int, option: str, as_factor: bool = False) -> Lever:
    """One of several levers, with as much of their shared `timing` as it takes. A goal is due in `year` unless told."""
    parts = [column_key(fold(part)) for part in key.split(".")]
    names = (".".join(parts[:2]), f"policies.{parts[0]}", parts[0])
    known = next((inputs.known[name] for name in names if name in inputs.known), None)
    if known and known.is_date:
        timing = Timing(timing.start)
    elif known and known.values.ndim < 3:
        timing = Timing()
    elif known and known.due is not None:
        timing = replace(timing, by=timing.by or year)
    return find_lever(inputs, key, timing, option, as_factor)
