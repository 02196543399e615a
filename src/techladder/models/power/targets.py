"""Targets that a premium meets: for a share of generation, or for the capacity of several technologies or regions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from techladder.arrays import Flags, Floats
from techladder.errors import Place, Problems
from techladder.models.power.catalogue import Catalogue
from techladder.models.power.policies import KINDS, TARGET, technologies_of
from techladder.study.policies import points_of, schedule
from techladder.study.regions import regions_of
from techladder.study.schema import Policy
from techladder.study.tables.records import column_key
from techladder.study.units import Money


@dataclass(frozen=True)
class GenerationTarget:
    """The technologies' delivered generation, summed, is at least `share` of demand in each region on its own."""

    technologies: list[int]
    share: Floats  # ([member,] year, region); NaN where it does not bind: before its first date, and in other regions
    paid: Flags  # (year, region): from `from` to `until`, when a premium may be paid to reach it
    place: Place
    first_date: int


@dataclass(frozen=True)
class JointTarget:
    """The sum over its technologies and regions reaches `value`: GW of capacity, or a share of their demand."""

    kind: str
    technologies: list[int]
    regions: list[int]
    value: Floats  # (year,); NaN where it does not bind
    paid: Flags  # (year,)
    place: Place


def read_targets(
    policies: Sequence[tuple[Policy, Place]], catalogue: Catalogue, years: range, money: Money, problems: Problems
) -> tuple[list[GenerationTarget], list[JointTarget]]:
    """A share is linear between its dates and held after the last. A capacity binds at its dates."""
    regional: list[GenerationTarget] = []
    joint: list[JointTarget] = []
    year, unheard = np.array(years), Problems()  # `lay_policies` reports the usual faults
    for policy, place in policies:
        kind = {TARGET.name: TARGET, "capacity_target": KINDS["capacity_target"]}.get(column_key(policy.kind))
        if kind is None or schedule(policy, kind, years, money, place, unheard) is None:
            continue
        technologies = technologies_of(policy, kind, catalogue, place, unheard)
        regions = regions_of(policy, catalogue.regions, catalogue.groups, place, unheard)
        if kind is not TARGET and len(technologies) * len(regions) <= 1:
            continue
        points = points_of(policy, kind, years, money, [])
        _check(policy, kind.name, points, years, place, problems)
        last = policy.until or (years[-1] if kind is TARGET else max(points))
        paid = (
            (year >= (policy.start or policy.announced or years[0]))
            & (year <= last)
            & (year < (policy.repealed or np.inf))
        )
        value = np.where(paid, np.interp(year, list(points), list(points.values()), left=np.nan), np.nan)
        if kind is not TARGET:
            if max(technologies) >= len(catalogue.generators):
                problems.add(place, "a capacity_target for storage is for one store in one region. Write one for each.")
            value[~np.isin(year, list(points)) & (year < max(points))] = np.nan
        if kind is TARGET and not policy.together:
            cells = paid[:, None] & np.isin(range(len(catalogue.regions)), regions)
            _add(
                regional,
                GenerationTarget(technologies, np.where(cells, value[:, None], np.nan), cells, place, min(points)),
            )
        else:
            joint.append(JointTarget(kind.name, technologies, regions, value, paid, place))
    return [target for target in regional if not np.isnan(target.share).all()], joint


def _check(policy: Policy, kind: str, points: dict[int, float], years: range, place: Place, problems: Problems) -> None:
    if kind == TARGET.name and (most := max(points.values())) > 1 + 1e-12:
        advice = 'Write a share of demand, such as 0.5, or 50 with unit: "%"'
        problems.add(place, f"a generation_target cannot be above 100%, and this is {most * 100:g}%. {advice}.")
    if min(points) > years[-1] and (policy.start or years[0]) <= years[-1] and not problems.cut_short:
        problems.notice(f"{place}: this {kind} has no effect, as it is due after {years[-1]}.")


def _add(found: list[GenerationTarget], new: GenerationTarget) -> None:
    """On the same technologies and regions, it replaces a target of the same first date, and joins one of another."""
    for earlier in (each for each in found if each.technologies == new.technologies):
        if earlier.first_date == new.first_date:
            earlier.share[new.paid], earlier.paid[new.paid] = np.nan, False
            continue
        both = np.s_[:, new.paid.any(axis=0)]
        sooner, later = sorted((earlier, new), key=lambda each: each.first_date)
        new.share[both] = np.where(np.isnan(later.share), sooner.share, later.share)[both]
        new.paid[both] |= earlier.paid[both]
        earlier.share[both], earlier.paid[both] = np.nan, False
    found.append(new)
