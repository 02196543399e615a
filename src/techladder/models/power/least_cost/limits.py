"""Limits on building, policies that bind capacity, and limits on emissions."""

from dataclasses import dataclass

import numpy as np

from techladder.arrays import UNLIMITED, Flags, Floats, Indices
from techladder.errors import listing
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.least_cost.frame import Frame
from techladder.models.power.least_cost.links import add_imports
from techladder.models.power.least_cost.plant import Plant
from techladder.models.power.least_cost.program import ABSENT, Label, Program
from techladder.models.power.parameters import NO_LIMIT
from techladder.models.power.policies import EmissionLimit
from techladder.models.power.targets import GenerationTarget


@dataclass(frozen=True)
class EmissionRows:
    """One limit's rows, by period or one for all, and the weight of each period's emissions in them."""

    limit: EmissionLimit
    rows: Indices
    weights: Floats


def add_limits(program: Program, frame: Frame, plant: Plant, has_sites: Flags) -> Indices:
    """Gives the rows of targets and other floors on capacity, which give way to the rest."""
    policies, planned = frame.policies, frame.planned
    waiting = ~np.array([years.any(axis=0) for years in frame.periods.split(plant.pipeline.open_years)])
    for what, barred in (("the ban on", frame.banned), ("the lead_time of", waiting & ~frame.banned)):
        label = frame.label(what, "GW")
        rows = program.rows(frame.shape, upper=plant.pipeline.committed, where=planned & barred, label=label)
        program.add(rows, plant.added)
    cap = policies["capacity_cap"]
    label = frame.label("the capacity_cap on", "GW")
    plant.add_capacity(program, program.rows(frame.shape, upper=cap, where=planned & (cap < UNLIMITED), label=label))
    target, label = goals(frame, "capacity_target"), frame.label("the capacity_target for", "GW", 1)
    targets = program.rows(frame.shape, target, where=planned & (target > 0), label=label)
    plant.add_capacity(program, targets)
    seeds = goals(frame, "kick_start") * (has_sites & ~frame.banned)
    floors = [
        targets,
        _hold_share(program, frame, plant, "the kick_start for", np.where(seeds > 0, seeds, -UNLIMITED), 1.0),
        _hold_share(program, frame, plant, "the min_share of", policies["min_share"], 1.0),
    ]
    _hold_share(program, frame, plant, "the max_share of", policies["max_share"], -1.0)
    _phase_out(program, frame, plant)
    _limit_building(program, frame, plant)
    return np.concatenate([rows[rows != ABSENT] for rows in floors])


def due_by_year(frame: Frame, kind: str) -> Floats:
    """A dated policy's values in the single years that they are due, or kept by `until`; otherwise 0."""
    return frame.yearly(kind) * (frame.yearly(f"{kind}_due") == np.array(frame.system.years)[:, None, None])


def goals(frame: Frame, kind: str) -> Floats:
    """Each value in the first period at or after its date, and in those that `until` keeps it for."""
    due = due_by_year(frame, kind)
    fresh = due * (np.diff(due, axis=0, prepend=0) != 0)
    return np.maximum([years.max(axis=0) for years in frame.periods.split(fresh)], due[frame.periods.since_start])


def _hold_share(program: Program, frame: Frame, plant: Plant, what: str, share: Floats, sign: float) -> Indices:
    bound = frame.planned & (np.abs(share) < UNLIMITED)
    rows = program.rows(frame.shape, 0.0, where=bound, label=frame.label(what, "GW", 1))
    plant.add_capacity(program, rows, sign)
    for index in np.flatnonzero(bound.any(axis=(0, 2))):
        part = np.s_[:, : frame.generators]
        plant.add_capacity(program, rows[:, index, None], -sign * share[:, index, None], part)
    return rows


def _phase_out(program: Program, frame: Frame, plant: Plant) -> None:
    """Capacity keeps below the straight line from the period before to zero at the date."""
    in_force, years = frame.policies["phase_out"] > 0, frame.periods.years[:, None, None]
    left = np.where(in_force, frame.policies["phase_out_due"] - years, 0.0)
    gone = frame.while_building("phase_out") * frame.periods.steps[:, None, None]
    label = frame.label("the phase_out of", "GW")
    rows = program.rows(frame.shape, upper=0.0, where=frame.planned & in_force, label=label)
    plant.add_capacity(program, rows)
    plant.add_capacity(program, rows[1:], -(left / np.maximum(left + gone, 1e-9))[1:], np.s_[:-1])


def _limit_building(program: Program, frame: Frame, plant: Plant) -> None:
    label, most = frame.label("the max_additions of", "GW"), _most_additions(frame, plant)[..., None]
    label = Label(label.what, label.unit, [*label.axes[:2], ["the world"]])
    rows = program.rows(most.shape, upper=most, where=frame.planned & np.isfinite(most), label=label)
    program.add(rows, plant.added)
    factor, seeds = _growth(frame, plant)
    label = frame.label("the max_growth of", "GW")
    rows = program.rows(frame.shape, upper=seeds, where=frame.planned & np.isfinite(seeds), label=label)
    plant.add_capacity(program, rows)
    plant.add_capacity(program, rows[1:], -factor[1:], np.s_[:-1])


def _most_additions(frame: Frame, plant: Plant) -> Floats:
    most = frame.values["max_additions"][:, 0]
    allowed = np.where(most < NO_LIMIT, most, np.inf) * frame.periods.steps[:, None]
    return np.maximum(allowed, plant.pipeline.committed.sum(axis=2))


def _growth(frame: Frame, plant: Plant) -> tuple[Floats, Floats]:
    """Capacity is at most the first times that of the period before, plus the second: equation L6."""
    values, pipeline, split = frame.values, plant.pipeline, frame.periods.split
    limited = values["max_growth"] < NO_LIMIT
    factor, seeds = np.ones(frame.shape), np.zeros(frame.shape)
    if not limited.any():
        return factor, seeds + np.inf
    # Each year's seed grows for the rest of its period, as it would in periods of one year.
    for period, years in enumerate(zip(split(frame.system.demand), split(pipeline.open_years), strict=True)):
        for demand, is_open in zip(*years, strict=True):
            growth = 1 + values["max_growth"] * limited * is_open
            factor[period] *= growth
            seeds[period] = seeds[period] * growth + values["seed_additions"] * is_open * demand / TWH_PER_GW_YEAR
    return factor, np.where(limited, seeds + pipeline.projects, np.inf)


def most_built(frame: Frame, plant: Plant) -> Floats:
    """As (period, technology): GW that the world cannot have built more than by then, whatever it spends."""
    (factor, seeds), committed = _growth(frame, plant), plant.pipeline.committed
    capacity = [frame.start_capacity]
    for period in range(1, frame.shape[0]):
        capacity.append(capacity[-1] * factor[period] + seeds[period])
    added = committed + np.where(frame.banned, 0.0, np.array(capacity) / frame.standing_when_new)
    added = np.minimum(added.sum(axis=2), _most_additions(frame, plant))
    added[0] = 0.0
    return np.cumsum(added, axis=0)


def add_generation_target(
    program: Program, frame: Frame, plant: Plant, flows: Indices, target: GenerationTarget
) -> Indices:
    """As (period, region). The rows are in mean GW, so that they give way on a par with floors on capacity.

    Equation L8.
    """
    share = target.share[frame.periods.since_start]
    label = frame.label(f"the generation_target ({target.place})", "GW", 1, by_technology=False)
    binds, share = frame.planned[:, 0] & ~np.isnan(share), np.nan_to_num(share)
    # Demand is generation and net imports.
    rows = program.rows(share.shape, share * frame.unlinked / TWH_PER_GW_YEAR, where=binds, label=label)
    add_imports(program, frame, rows, flows, -share / TWH_PER_GW_YEAR)
    counted = np.isin(range(frame.generators), target.technologies)[:, None] - share[:, None]
    program.add(rows[:, None], plant.output[:, : frame.generators], counted / TWH_PER_GW_YEAR)
    return rows


def add_emission_limit(program: Program, frame: Frame, plant: Plant, limit: EmissionLimit) -> EmissionRows:
    """A cap in each period, or a budget over all its years: equation L8."""
    periods, regions, in_force = frame.periods, frame.catalogue.regions, ~np.isnan(limit.value)
    everywhere = len(limit.regions) == len(regions) > 1
    where = ["the world" if everywhere else listing([regions[region] for region in limit.regions])]
    what = f"the {limit.kind} ({limit.place})"
    if limit.kind == "emission_budget":
        first, last = np.array(frame.system.years)[in_force][[0, -1]]
        label, weights = Label(what, "Mt CO2", [[f"{first}-{last}"], where], 1), in_force @ periods.lines
        rows = program.rows((1, 1), upper=limit.value[in_force][0], label=label)
    else:
        label, weights = Label(what, "Mt CO2/yr", [periods.years.tolist(), where], 1), np.ones(len(periods))
        most = limit.value[periods.since_start, None]
        rows = program.rows(most.shape, upper=most, where=frame.planned[:, 0] & ~np.isnan(most), label=label)
    counted = np.zeros(frame.shape[1:])
    counted[np.ix_(limit.technologies, limit.regions)] = 1.0
    program.add(rows[..., None], plant.output, weights[:, None, None] * counted * frame.values["emission_factor"])
    return EmissionRows(limit, rows[:, 0], weights)
