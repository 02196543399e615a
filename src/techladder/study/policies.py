"""What every engine's policies share: the keys that a kind takes, its unit, and its path over the years."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from techladder.arrays import Flags, Floats
from techladder.errors import Place, Problems, suggest
from techladder.study.parameters import Parameter
from techladder.study.schema import Policy
from techladder.study.tables.records import column_key
from techladder.study.units import Money, UnitError, conversion_factor

_RARE = ("term", "shape", "together")
_SCOPES = ("region", "technology", "fuel", "market", "pollutant")


@dataclass(frozen=True)
class Kind:
    """A kind of policy. `value` is None if it takes none. A `dated` kind works towards its `year`."""

    name: str
    meaning: str
    value: Parameter | None = None
    dated: bool = False
    scopes: tuple[str, ...] = ("region", "technology", "fuel")  # the keys that may narrow it
    joint: bool = False  # it binds the sum of its regions
    foreseen: bool = False  # investors act on it once it is `announced`
    payer: str | None = None  # of what it pays out, unless `paid_by` names another
    takes: tuple[str, ...] = ()  # of the keys that few kinds have
    adds: bool = False  # to others of its kind, where most kinds replace them
    of_sales: bool = False  # it limits what is bought, and closes nothing


def valued(name: str, unit: str, meaning: str, *, most: float = 1e9, least: float = 0, **more: Any) -> Kind:
    return Kind(name, meaning, Parameter(name, unit, meaning, least=least, most=most), **more)


@dataclass(frozen=True)
class Schedule:
    """A policy year by year. `due` is the date that a dated policy is working towards."""

    in_force: Flags
    value: Floats
    due: Floats


def find_kind(policy: Policy, kinds: Mapping[str, Kind], place: Place, problems: Problems) -> Kind | None:
    kind = kinds.get(column_key(policy.kind))
    if kind is None:
        problems.add(place, f'unknown policy "{policy.kind}". {suggest(policy.kind, kinds)}')
    return kind


def schedule(
    policy: Policy, kind: Kind, years: range, money: Money, place: Place, problems: Problems, observed: int = 1
) -> Schedule | None:
    """Lay `policy` on `years`: absent before its first point, linear between points, then held or grown.

    The first `observed` years are given, so no policy changes them.
    """
    faults = _key_faults(policy, kind)
    points = {} if faults else points_of(policy, kind, years, money, faults)
    if not faults:
        laid = _dated(policy, kind, points, years) if kind.dated else _path(policy, points, years)
        if kind.value and laid.in_force.any() and (fault := kind.value.fault(laid.value[laid.in_force].max())):
            faults.append(f"with its growth, {fault}")
        is_cut_off = problems.cut_short and (policy.start or min(points)) > years[-1]
        if years[observed:] and not laid.in_force[observed:].any() and not is_cut_off:
            simulated = f"{years[observed]}-{years[-1]}"
            problems.notice(f"{place}: this {kind.name} has no effect, as it is not in force in {simulated}.")
        if policy.announced is not None and not kind.foreseen and not (kind.dated and policy.start is None):
            problems.notice(f'{place}: "announced" has no effect, as nobody acts ahead of this {kind.name}.')
        if policy.paid_by is not None and kind.payer is None:
            problems.notice(f'{place}: "paid_by" has no effect, as this engine books no payer for a {kind.name}.')
        if policy.repealed is not None:
            laid = replace(laid, in_force=laid.in_force & (np.array(years) < policy.repealed))
    for fault in faults:
        problems.add(place, fault)
    return None if faults else laid


def _key_faults(policy: Policy, kind: Kind) -> list[str]:
    by_year = isinstance(policy.value, dict)
    first = min(policy.value, default=None) if isinstance(policy.value, dict) else policy.year
    last = max(policy.value, default=None) if isinstance(policy.value, dict) else policy.year
    start = policy.start if policy.start is not None or kind.dated else first
    checks = {
        f'{kind.name} needs a "value".': kind.value is not None and policy.value in (None, {}),
        f'{kind.name} takes no "value" or "unit". Remove it.': kind.value is None
        and (policy.value is not None or policy.unit is not None),
        f'{kind.name} takes no "growth". Remove it.': policy.growth is not None and (kind.value is None or kind.dated),
        f'{kind.name} needs a "year" to be reached by.': kind.dated and policy.year is None and not by_year,
        f'{kind.name} takes no "year" here. Use "from" and "until", or give "value" by year.': policy.year is not None
        and (not kind.dated or by_year),
    }
    faults = [message for message, failed in checks.items() if failed]
    taken = (*kind.scopes, *kind.takes)
    unused = [key for key in (*_SCOPES, *_RARE) if getattr(policy, key) is not None and key not in taken]
    faults += [f'{kind.name} takes no "{key}" in this engine. Remove it.' for key in unused]
    if start is not None and policy.until is not None and policy.until < start:
        faults.append(f'"until" ({policy.until}) is before the policy starts ({start}).')
    if start is not None and policy.announced is not None and policy.announced > start:
        faults.append(f'"announced" ({policy.announced}) is after the policy starts ({start}).')
    if kind.dated and first is not None and policy.start is not None and policy.start > first:
        faults.append(f'"from" ({policy.start}) is after the date to be reached ({first}).')
    if kind.dated and last is not None and policy.until is not None and policy.until < last:
        faults.append(f'"until" ({policy.until}) is before the date to be reached ({last}).')
    if not kind.dated and first is not None and policy.start is not None and policy.start < first:
        faults.append(f'"from" is {policy.start}, but the first value is for {first}. Add one for {policy.start}.')
    return faults


def points_of(policy: Policy, kind: Kind, years: range, money: Money, faults: list[str]) -> dict[int, float]:
    first = policy.year or policy.start or years[0]
    if kind.value is None or policy.value is None:
        return {first: 1.0}
    given = policy.value if isinstance(policy.value, dict) else {first: policy.value}
    try:
        factor = conversion_factor(policy.unit or kind.value.unit, kind.value.unit, money)
    except UnitError as error:
        faults.append(str(error))
        return {}
    points = {year: given[year] * factor for year in sorted(given)}
    faults += filter(None, map(kind.value.fault, points.values()))
    return points


def _path(policy: Policy, points: dict[int, float], years: range) -> Schedule:
    year = np.array(years, float)
    value = np.interp(year, list(points), list(points.values()))
    value *= (1 + (policy.growth or 0.0)) ** np.maximum(year - max(points), 0)
    in_force = (year >= (policy.start or min(points))) & (year <= (policy.until or years[-1]))
    return Schedule(in_force, value, year)


def _dated(policy: Policy, kind: Kind, points: dict[int, float], years: range) -> Schedule:
    """Each year works towards the next date. A goal with a value lapses once met; one without stays."""
    year, dates = np.array(years, float), np.array(list(points), float)
    following = np.minimum(np.searchsorted(dates, year), len(dates) - 1)
    until = policy.until or (years[-1] if kind.value is None else dates[-1])
    in_force = (year >= (policy.start or policy.announced or years[0])) & (year <= until)
    return Schedule(in_force, np.array(list(points.values()))[following], np.maximum(dates[following], year))
