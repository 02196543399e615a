"""Whether caps and targets are met, and at what price."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from techladder.arrays import Flags, Floats
from techladder.errors import listing
from techladder.present.summary import rounded


class Pursued(NamedTuple):
    """One cap or target of a run. Arrays are by year."""

    name: str  # such as "Cap"
    unit: str
    regions: list[str]
    asked: Floats  # NaN where it does not bind
    reached: Floats
    missed: Flags
    price: Floats  # 0 throughout if it is met without one
    price_words: str  # with a place for the number
    chart: str  # that draws `reached`, if any
    weight: Floats  # of its regions, in a mean with others of its kind


def verdict(goals: Sequence[Pursued], years: range, year: int) -> tuple[str, list[str]]:
    """A word and its details, for the goals of one name. Those that are met are told for the nearest to `year`."""
    missed = [goal for goal in goals if goal.missed.any()]
    dearest = max(goals, key=lambda goal: goal.price.max())
    worst = max(missed, key=lambda goal: np.nanmax(_gaps(goal))) if missed else dearest
    distance = np.where(np.isnan(worst.asked), np.inf, np.abs(np.array(years) - year))
    at = int(np.nanargmax(_gaps(worst)) if missed else distance.argmin())
    reached, asked = rounded(worst.reached[at]), rounded(worst.asked[at])
    pair = f"{reached}% against {asked}%" if worst.unit == "%" else f"{reached} against {asked} {worst.unit}"
    lines = [f"{_whose(worst, goals)}{pair} in {years[at]}"]
    if missed:
        lines.append(f"Missed in {_spans(np.array(years)[np.any([goal.missed for goal in missed], axis=0)])}")
    if dearest.price.any():
        price = dearest.price_words.format(rounded(dearest.price.max()))
        lines.append(f"{_whose(dearest, goals)}{price}, in {years[int(dearest.price.argmax())]}")
    else:
        lines.append("No further price helps" if missed else "It takes no further price")
    partly = 0 < len(missed) < len(goals)
    word = f"{len(goals) - len(missed)} of {len(goals)} met" if partly else "Missed" if missed else "Met"
    return word, [line[:1].upper() + line[1:] for line in lines]


def _gaps(goal: Pursued) -> Floats:
    return np.where(goal.missed, np.abs(goal.reached - goal.asked), np.nan)


def _whose(goal: Pursued, goals: Sequence[Pursued]) -> str:
    return f"{listing(goal.regions, 2)}: " if any(each.regions != goal.regions for each in goals) else ""


def _spans(years: Floats) -> str:
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    return listing([f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs])


def line_for(goals: Sequence[Pursued], regions: Sequence[str]) -> Floats | None:
    """What is asked of just these regions together, if the goals say that."""
    if own := [goal.asked for goal in goals if goal.regions == list(regions)]:
        return np.asarray((np.fmax if goals[0].unit == "%" else np.fmin).reduce(own))
    if sorted(region for goal in goals for region in goal.regions) != sorted(regions):
        return None
    total = np.sum([goal.asked * goal.weight for goal in goals], axis=0)
    return np.asarray(total / np.sum([goal.weight for goal in goals], axis=0) if goals[0].unit == "%" else total)
