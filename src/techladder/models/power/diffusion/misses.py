"""Says which targets, auctions and plans a run misses: where, when, by how much, why, and what would help."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from techladder.arrays import Floats
from techladder.errors import listing
from techladder.models.power.diffusion.orders.plans import installed_path
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.holds import Cause, held_by_policy

_MET = 0.995
_SEEDED = 0.5  # a seed is a share of the fleet one step earlier, so it falls a little short where the fleet grows
_RESOURCE = Cause("its resource is nearly used up", "Extend its supply curve")
_GROWTH = Cause("its industry cannot grow that fast", "Start earlier, or raise industry_growth")
_LEAD_TIME = Cause("too little can be built within its lead time", "Start earlier, or list projects")
_CLOSURES = Cause("plant that does not pay closes too late to be replaced", "Add a min_share")
_NO_INDUSTRY = Cause("it has no industry", "Add a kick_start")


class Miss(NamedTuple):
    gap: float  # as a part of what was asked
    kind: str
    cell: tuple[int, int]
    year: int  # from the start
    cause: Cause


def missed_floors(setup: Setup, plants: dict[str, Floats]) -> dict[str, dict[str, str]]:
    """One notice if anything is missed, and its part for each region."""
    misses = sorted([*_targets(setup, plants), *_auctions(setup, plants), *_plans(setup, plants)], reverse=True)
    by_region: dict[str, list[Miss]] = {}
    for miss in misses:
        by_region.setdefault(setup.system.catalogue.regions[miss.cell[1]], []).append(miss)
    parts = {region: _in_words(setup, own) for region, own in by_region.items()}
    return {_in_words(setup, misses): parts} if misses else {}


def _in_words(setup: Setup, misses: list[Miss]) -> str:
    """A sentence for each kind and cause."""
    system, groups = setup.system, dict[tuple[str, Cause], dict[tuple[int, int], Miss]]()
    for miss in misses:
        groups.setdefault((miss.kind, miss.cause), {}).setdefault(miss.cell, miss)
    sentences = []
    for (kind, cause), by_cell in groups.items():
        worst, *others = by_cell.values()
        names = [(system.catalogue.technologies[i].name, system.catalogue.regions[r]) for i, r in by_cell]
        also = listing(
            [f"{name} in {region} ({miss.gap:.0%})" for (name, region), miss in zip(names[1:], others, strict=True)], 4
        )
        sentences.append(
            f"the {kind} of {names[0][0]} is missed in {names[0][1]} in {system.years[worst.year]}, by {worst.gap:.0%}"
            + (f", as are those of {also}" if others else "")
            + f": {cause}"
        )
    return " ".join([sentences[0], *(f"T{each[1:]}" for each in sentences[1:])])


def why_no_more(setup: Setup, plants: dict[str, Floats], cell: tuple[int, int], first: int, year: int) -> Cause:
    """Why a technology in a region is no larger in `year`, when it has been sought since the year `first`."""
    capacity = plants["capacity"][year, :, cell[1]]
    share = capacity[cell[0]] / capacity[: len(setup.system.generation)].sum()
    if cause := held_by_policy(setup.system, cell, year, capacity[cell[0]], share):
        return cause
    if setup.options.investment != "orders":
        return _RESOURCE if capacity[cell[0]] > 0 else _NO_INDUSTRY
    ordering = slice(max(first, 1), year + 1 - int(np.ceil(setup.system.values["lead_time"][cell])))
    if ordering.stop <= ordering.start:
        return _LEAD_TIME
    if plants["held_by_resource"][(ordering, *cell)].any():
        return _RESOURCE
    if plants["orders"][(ordering, *cell)].any():
        return _GROWTH
    if plants["closed_early"][(slice(year + 1), *cell)].any():
        return _CLOSURES
    return _GROWTH if capacity[cell[0]] > 0 else _NO_INDUSTRY


def is_only_slow(cause: Cause, setup: Setup) -> bool:
    """Whether nothing is known to hold plant back but the pace of investors, which a floor would have overruled."""
    return cause == (_GROWTH if setup.options.investment == "orders" else _RESOURCE)


def _targets(setup: Setup, plants: dict[str, Floats]) -> Iterator[Miss]:
    system, capacity = setup.system, plants["capacity"]
    share = capacity / capacity[:, : len(system.generation)].sum(axis=1, keepdims=True)
    for kind, reached, enough in (("capacity_target", capacity, _MET), ("kick_start", share, _SEEDED)):
        asked, due = (system.policies[name][:, : capacity.shape[1]] for name in (kind, f"{kind}_due"))
        for year, i, r in np.argwhere(
            (due == np.array(system.years)[:, None, None]) & (reached < enough * asked)
        ).tolist():
            cause = why_no_more(setup, plants, (i, r), int(np.argmax(asked[:, i, r] > 0)), year)
            yield Miss(1 - reached[year, i, r] / asked[year, i, r], kind, (i, r), year, cause)


def _auctions(setup: Setup, plants: dict[str, Floats]) -> Iterator[Miss]:
    asked = setup.system.policies["auction"]
    for year, i, r in np.argwhere(plants["orders"] < _MET * asked).tolist() if "orders" in plants else ():
        capacity = plants["capacity"][year, :, r]
        fallback = _RESOURCE if plants["held_by_resource"][year, i, r] else _GROWTH
        cause = held_by_policy(setup.system, (i, r), year, capacity[i], capacity[i] / capacity.sum()) or fallback
        if year > 0:
            yield Miss(1 - plants["orders"][year, i, r] / asked[year, i, r], "auction", (i, r), year, cause)


def _plans(setup: Setup, plants: dict[str, Floats]) -> Iterator[Miss]:
    for plan in setup.system.plans if "orders" in plants else ():
        cell = plan.technology, plan.region
        asked = installed_path(setup, plan) if plan.installed else [plan.points.get(year, 0.0) for year in plan.span]
        reached = plants["capacity" if plan.installed else "arrived"][:, plan.technology, plan.region]
        for year, wanted in zip(range(plan.span.start, len(reached)), asked, strict=False):
            if reached[year] < _MET * wanted:
                cause = held_by_policy(setup.system, cell, year, np.inf, 0.0) or _RESOURCE
                yield Miss(1 - reached[year] / wanted, "capacity_plan", cell, year, cause)
