"""Official plans: capacity that is built as it is listed, and demand on top of the table's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from techladder.arrays import Floats
from techladder.errors import Place, Problems
from techladder.models.power.catalogue import Catalogue
from techladder.models.power.policies import ADDED_DEMAND, FOR_STORES, PLAN, technologies_of
from techladder.study.policies import points_of, schedule, valued
from techladder.study.regions import regions_of
from techladder.study.schema import Policy
from techladder.study.tables.records import column_key
from techladder.study.units import Money, UnitError, conversion_factor

_YEARLY_PLAN = valued(PLAN.name, "GW/yr", PLAN.meaning)


@dataclass(frozen=True)
class Plan:
    technology: int
    region: int
    installed: bool  # its values are the GW that stand, and otherwise those that are built
    points: dict[int, float]  # by years from the start
    span: range  # the same years, in which it takes the place of investors
    place: Place


@dataclass(frozen=True)
class AddedDemand:
    """TWh/yr as (year, region)."""

    total: Floats
    flat: Floats  # the part that is the same in all hours


def read_plans(
    policies: Sequence[tuple[Policy, Place]], catalogue: Catalogue, years: range, money: Money, problems: Problems
) -> list[Plan]:
    """A later plan for the same plant replaces an earlier one."""
    found = {}
    for policy, place in policies:
        if column_key(policy.kind) != PLAN.name:
            continue
        kind = _YEARLY_PLAN if _is_yearly(policy.unit, money) else PLAN
        regions = regions_of(policy, catalogue.regions, catalogue.groups, place, problems)
        technologies = technologies_of(policy, kind, catalogue, place, problems, FOR_STORES[True])
        if schedule(policy, kind, years, money, place, problems) is None or not regions or not technologies:
            continue
        points = {year - years[0]: value for year, value in points_of(policy, kind, years, money, []).items()}
        if len(regions) * len(technologies) > 1:
            problems.add(place, "a capacity_plan is for one technology in one region. Write one for each.")
        elif not isinstance(policy.value, dict) or policy.growth is not None or policy.start is not None:
            problems.add(
                place,
                'a capacity_plan lists its years, as in "value: {2030: 20, 2035: 45}", with no "from" or "growth".',
            )
        elif min(points) < 1:
            problems.add(place, f"{years[0]} is observed, so a capacity_plan starts in {years[0] + 1} or later.")
        else:
            end = min((policy.until or years[0] + max(points)) + 1, policy.repealed or years[-1] + 100) - years[0]
            span = range(1 if kind is PLAN else min(points), end)
            found[technologies[0], regions[0]] = Plan(technologies[0], regions[0], kind is PLAN, points, span, place)
    return list(found.values())


def _is_yearly(unit: str | None, money: Money) -> bool:
    try:
        conversion_factor(unit or "GW", "GW", money)
    except UnitError:
        return True
    return False


def read_added_demand(
    policies: Sequence[tuple[Policy, Place]], catalogue: Catalogue, years: range, money: Money, problems: Problems
) -> AddedDemand:
    """Several add up. The start year is observed, so it has none."""
    total, flat = np.zeros((2, len(years), len(catalogue.regions)))
    for policy, place in policies:
        if column_key(policy.kind) != ADDED_DEMAND.name:
            continue
        regions = regions_of(policy, catalogue.regions, catalogue.groups, place, problems)
        laid = schedule(policy, ADDED_DEMAND, years, money, place, problems)
        if len(regions) > 1:
            problems.add(place, "an added_demand is for one region. Write one for each.")
        elif laid is not None:
            path = (laid.value * laid.in_force)[1:, None]
            total[1:, regions] += path
            flat[1:, regions] += path * (policy.shape != "load")
    return AddedDemand(total, flat)
