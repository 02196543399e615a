"""A scenario's `adjust` entries as levers with their numbers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from techladder.errors import Place, Problems
from techladder.study.schema import Adjustment
from techladder.study.uncertainty import Lever, Request
from techladder.study.units import Money, UnitError, conversion_factor

Find = Callable[[Request, Problems], list[Lever]]
Step = tuple[Request, float, float]  # the level to reach, and the number that gets there from the step before


def read_adjustments(
    adjustments: Iterable[tuple[Adjustment, Place]], find: Find, money: Money, problems: Problems
) -> list[tuple[Lever, float]]:
    found = []
    for adjustment, place in adjustments:
        for request, level, number in _steps(adjustment, place, problems):
            for lever in find(request, problems):
                try:
                    factor = conversion_factor(adjustment.unit or lever.unit, lever.unit, money)
                except UnitError as error:
                    problems.add(place, str(error))
                    continue
                if not lever.least <= level * factor <= lever.most:
                    problems.add(place, _out_of_range(lever, level * factor))
                found.append((lever, number * factor))
    return found


def in_order(settings: Sequence[tuple[Lever, Any]]) -> list[tuple[Lever, Any]]:
    """A value that is drawn outright goes first, or it would undo what a scenario does to that input."""
    return sorted(settings, key=lambda pair: not (pair[0].request.drawn and pair[0].request.change == "value"))


def _steps(adjustment: Adjustment, place: Place, problems: Problems) -> list[Step]:
    request = Request(adjustment.input, adjustment.change, place, adjustment.by, adjustment.start, adjustment.until)
    if not isinstance(adjustment.value, dict):
        return [(request, adjustment.value, adjustment.value)]
    if not adjustment.value or adjustment.by is not None or adjustment.change not in ("shift", "value"):
        problems.add(place, 'years with numbers are for the changes "shift" and "value", and take no "by".')
        return []
    points = sorted(adjustment.value.items())
    steps = [(replace(request, by=points[0][0]), points[0][1], points[0][1])]
    for (since, before), (year, level) in pairwise(points):
        number = level - before if adjustment.change == "shift" else level
        steps.append((replace(request, start=since + 1, by=year), level, number))
    return steps


def _out_of_range(lever: Lever, number: float) -> str:
    unit = "" if lever.unit == "1" else f" {lever.unit}"
    bound = f"at most {lever.most:.4g}" if number > lever.most else f"at least {lever.least:.4g}"
    return f"this {lever.request.change} of {lever.request.key} is {number:g}{unit}, but must be {bound}."
