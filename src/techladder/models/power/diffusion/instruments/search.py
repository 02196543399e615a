"""Runs a scenario again and again, until its prices and premiums meet its goals. Each member finds its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.diffusion.instruments.goals import Goal, Outturn, goals_of
from techladder.models.power.diffusion.instruments.paths import SETTLED, Path
from techladder.models.power.diffusion.lanes import own_memory
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.diffusion.solving import solve

TOLERANCE = 0.01  # of a limit
# By how much a limit that sets a price may be passed, round by round. At last prices only rise, which ends any cycle.
_LEEWAY = (SETTLED,) * 14 + (TOLERANCE,) * 11 + (np.inf,) * 7


@dataclass(frozen=True)
class Pursuit:
    """A goal, each member's path of prices, and what the last run measured."""

    goal: Goal
    paths: list[Path]
    measured: Floats  # (member, limit)


@dataclass(frozen=True)
class Steered:
    """The policies of `setup` include what was found. Arrays are (member or 1, year, [generator,] region)."""

    setup: Setup
    premium: Floats
    missed: Floats  # the largest part of a limit by which it is missed; 0 within the tolerance
    pursuits: list[Pursuit]


def steer(setup: Setup, members: int = 1) -> Steered:
    goals = goals_of(setup)
    pursuits = _search(setup, goals, members) if goals else []
    added = _added(setup, goals, [_levels(each.paths) for each in pursuits])
    years, _, regions = shape = (len(setup.system.years), *setup.system.generation.shape)
    missed = np.zeros((members if goals else 1, years, regions))
    for each in pursuits:
        gap, judged = each.goal.gap(each.measured), each.goal.years
        for region in each.goal.regions:
            missed[:, judged, region] = np.maximum(missed[:, judged, region], np.where(gap > TOLERANCE, gap, 0.0))
    premium = added["premium"][:, :, : shape[1]] if "premium" in added else np.zeros((1, *shape))
    return Steered(_with(setup, added), premium, missed, pursuits)


def _search(setup: Setup, goals: list[Goal], members: int) -> list[Pursuit]:
    def run(levels: Sequence[Floats]) -> list[Floats]:
        outturn = _outturn(_with(setup, _added(setup, goals, levels)), members)
        return [goal.measure(outturn) for goal in goals]

    def at_ceiling(kind: str) -> list[Floats]:
        return run([np.full((1, goal.shape.effects.shape[-1]), 1.0 * (goal.kind == kind)) for goal in goals])

    measured, most = at_ceiling(""), {kind: at_ceiling(kind) for kind in {goal.kind for goal in goals}}
    aims = [goal.eased(most[goal.kind][g]) for g, goal in enumerate(goals)]
    paths = [
        [Path(goal.shape, *lacks) for lacks in zip(goal.lack(measured[g]), goal.lack(most[goal.kind][g]), strict=True)]
        for g, goal in enumerate(aims)
    ]
    for leeway in _LEEWAY:
        if not sum(_step(Pursuit(*each), leeway) for each in zip(aims, paths, measured, strict=True)):
            break
        measured = run([_levels(own) for own in paths])
    return [Pursuit(*each) for each in zip(goals, paths, measured, strict=True)]


def _step(pursuit: Pursuit, leeway: float) -> int:
    """How many paths moved. One that is settled stays as it is, however long other members take."""
    moved, goal = 0, pursuit.goal
    for path, gap, lack in zip(pursuit.paths, goal.gap(pursuit.measured), goal.lack(pursuit.measured), strict=True):
        errors = path.errors(gap)
        if np.isfinite(gap).all() and (errors.max() > SETTLED or errors.min() < -leeway):
            path.step(lack, held=(errors < 0) & (errors > -leeway) & (leeway > SETTLED))
            moved += 1
    return moved


def _levels(paths: list[Path]) -> Floats:
    return np.array([path.levels for path in paths])


def _added(setup: Setup, goals: list[Goal], levels: Sequence[Floats]) -> dict[str, Floats]:
    """By kind of policy, as (member or 1, year, technology, region). The prices of goals that overlap add up."""
    prices = [goal.prices(own) for goal, own in zip(goals, levels, strict=True)]
    shape = (max(map(len, prices), default=1), *setup.central.system.policies["feed_in"].shape)
    added = {kind: np.zeros(shape) for kind in {_instrument(goal) for goal in goals}}
    for goal, own in zip(goals, prices, strict=True):
        year, technology, region = np.ix_(goal.paid.tolist(), goal.technologies, goal.regions)
        added[_instrument(goal)][:, year, technology, region] += own[..., None, None]
    return added


def _instrument(goal: Goal) -> str:
    return "premium" if goal.is_target else "carbon_price"


def _with(setup: Setup, added: dict[str, Floats]) -> Setup:
    own = setup.system.policies
    policies = own | {kind: own.get(kind, 0) + (each[0] if len(each) == 1 else each) for kind, each in added.items()}
    policies["stated_carbon_price"] = own["carbon_price"]  # investors foresee this alone
    return replace(setup, system=replace(setup.system, policies=policies))


def _outturn(setup: Setup, members: int) -> Outturn:
    solution, count = solve(setup, members, brief=True, memory=own_memory()), len(setup.system.generation)
    generation = solution.plants("generation")[:, :, :count] * TWH_PER_GW_YEAR
    factor = setup.system.values["emission_factor"][..., None, :count, :]
    demand = solution.grid("demand") * TWH_PER_GW_YEAR + setup.system.held_imports
    return Outturn(generation, generation * factor, demand, solution.plants("capacity"))
