"""Says where a plan, which is made for the periods' years alone, departs from what the study gives year by year."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from techladder.arrays import UNLIMITED, Flags, Floats
from techladder.errors import listing
from techladder.models.power.cancellations import cancelled_projects
from techladder.models.power.holds import Cause, held_by_policy
from techladder.models.power.least_cost.frame import Frame
from techladder.models.power.least_cost.limits import due_by_year, goals
from techladder.models.power.least_cost.pipeline import Pipeline, arriving_projects
from techladder.models.power.parameters import NO_LIMIT
from techladder.models.power.policies import KINDS, OF_ORDERS

_PRICES = ("carbon_price", "feed_in", "fuel_tax")
_MISREAD = 0.05  # of a price's sum over the years, or of an input's value in one year
_SLACK = 0.01  # of a limit, between periods: a chord passes a curved path by a little
_NOISE = 1e-5
_STRAIGHT = "is read in the periods' years and taken to run straight between them, which misses its values in"
_ADD_YEARS = "Add its years to least_cost.periods, or set least_cost.step to 1."


def plan_notices(frame: Frame, pipeline: Pipeline, capacity: Floats, output: Floats) -> list[str]:
    """`capacity` and `output` are the plan's, as (period, technology, region)."""
    found = [*_without_effect(frame), *_between_periods(frame), *_misread(frame), *_partial_bans(frame)]
    found += cancelled_projects(frame.system, arriving_projects(frame, pipeline))
    found += _never_built(frame, pipeline, capacity)
    return list(dict.fromkeys([*found, *_missed_capacity(frame, capacity), *_passed_sums(frame, output)]))


def _without_effect(frame: Frame) -> Iterator[str]:
    first, last = frame.periods.years[[0, -1]]
    if frame.values["demand_elasticity"].any():
        yield "the planner takes demand as given, so demand_elasticity has no effect."
    if (favoured := frame.values["non_price_cost"].any(axis=1)).any():
        names = listing([frame.technologies[index].name for index in np.flatnonzero(favoured)])
        yield f"the planner counts costs and policies alone, so the non_price_cost of {names} has no effect."
    for kind in (*_PRICES, "capital_subsidy", "ban"):
        if ((frame.yearly(kind)[0] != 0) & (frame.yearly(kind)[1] == 0)).any():
            yield f"a {kind} ends in {first}, which is observed and not planned, so it has no effect."
    system = frame.system
    idle = [
        kind
        for kind in OF_ORDERS
        if kind in KINDS and np.isin(system.policies[kind], (0, UNLIMITED), invert=True).any()
    ]
    idle += ["capacity_plan"] * bool(system.plans) + [f"a {each.kind} for a sum" for each in system.joint_targets[:1]]
    if idle := idle + ["the flat shape of added_demand"] * bool(system.added_demand.flat.any()):
        yield f"the planner does not read {listing(idle, 10)}, so the plan is made without. See --engine diffusion."
    for kind in ("capacity_target", "kick_start"):
        if ((frame.yearly(kind)[-1] > 0) & (frame.yearly(f"{kind}_due")[-1] > last)).any():
            yield f"a {kind} is due after {last}, so it has no effect. Set least_cost.horizon to its year or later."
    if frame.system.policies["capital_subsidy"][:, frame.shape[1] :].any():
        yield "storage is not built with fixed dispatch, so its capital_subsidy has no effect."
    if frame.system.stock.arrivals(len(frame.system.years))[:, frame.shape[1] :].any():
        yield "storage is not built with fixed dispatch, so its projects have no effect."


def _never_built(frame: Frame, pipeline: Pipeline, capacity: Floats) -> Iterator[str]:
    """Technologies that are absent whatever they cost."""
    values = frame.values
    cannot_grow = (values["max_growth"] < NO_LIMIT) & (values["seed_additions"] == 0)
    causes = {
        "max_growth multiplies a capacity of zero. Give it seed_additions": cannot_grow.all(axis=1),
        "its lead_time ends after the last year. Shorten it, or set a later least_cost.horizon": (
            ~pipeline.open_years.any(axis=(0, 2))
        ),
    }
    absent = (capacity <= _NOISE).all(axis=(0, 2)) & ~pipeline.projects.any(axis=(0, 2))
    for cause, holds in causes.items():
        for index in np.flatnonzero(absent & holds):
            yield f"{frame.technologies[index].name} can never be built, since {cause}."


def _between_periods(frame: Frame) -> Iterator[str]:
    in_force = [(kind, frame.yearly(kind) != 0) for kind in _PRICES]
    in_force += [(kind, abs(frame.yearly(kind)) < UNLIMITED) for kind in ("capacity_cap", "max_share", "min_share")]
    in_force += [("phase_out's date", due_by_year(frame, "phase_out") > 0)]
    in_force += [(each.kind, ~np.isnan(each.value)) for each in frame.system.emission_limits if "cap" in each.kind]
    in_force += [("generation_target", ~np.isnan(each.share)) for each in frame.system.generation_targets]
    for kind, years in in_force:
        if _skipped(frame, years).any():
            one = "an" if kind.startswith("e") else "a"
            yield f"{one} {kind} falls between two periods, so it has no effect. Add its years to least_cost.periods."


def _skipped(frame: Frame, in_force: Flags) -> Flags:
    """The years in force that have none in force in a planned year on either side."""
    seen = in_force[frame.periods.since_start]
    seen[0] = False
    skipped = in_force & (frame.periods.yearly(seen.astype(float)) == 0)
    skipped[0] = False
    return skipped


def _misread(frame: Frame) -> Iterator[str]:
    periods, system = frame.periods, frame.system
    for kind in _PRICES:
        given = frame.yearly(kind) * ~_skipped(frame, frame.yearly(kind) != 0) * frame.policies[kind][1:].any(axis=0)
        error = abs(periods.yearly(given[periods.since_start]) - given)
        wrong = error.sum(axis=0) > _MISREAD * abs(given).sum(axis=0)
        if wrong.any():
            years = _years(frame, (error > _MISREAD * abs(given) + _NOISE) & wrong)
            yield f"a {kind} {_STRAIGHT} {years}. {_ADD_YEARS}"
    inputs = {"demand": system.demand, "energy_demand": frame.task.network.demand, "fuel_prices": system.fuel_prices}
    for table, given in inputs.items():
        off = abs(periods.yearly(given[periods.since_start]) - given) > 2 * _MISREAD * abs(given) + _NOISE
        if off.any():
            yield f'the table "{table}" {_STRAIGHT} {_years(frame, off)}. {_ADD_YEARS}'


def _partial_bans(frame: Frame) -> Iterator[str]:
    part, years = frame.while_building("ban", "phase_out"), frame.periods.years
    for holds, outcome in ((True, "holds for all of it"), (False, "does not stop building in it")):
        cells = (part > 0) & (part < 1) & (frame.banned == holds)
        for period in np.flatnonzero(cells.any(axis=(1, 2))):
            kinds = " or ".join(k for k in ("ban", "phase_out") if frame.while_building(k)[period][cells[period]].any())
            yield (
                f"the {kinds} of {_plants(frame, cells[period])} covers part of the period "
                f"{years[period - 1] + 1}-{years[period]}, and {outcome}. "
                "Add the year before it starts, and its last, to least_cost.periods."
            )


def _missed_capacity(frame: Frame, capacity: Floats) -> Iterator[str]:
    capacity = frame.periods.yearly(capacity)
    share = capacity / np.maximum(capacity[:, : frame.generators].sum(axis=1, keepdims=True), _NOISE)
    gone = np.where(due_by_year(frame, "phase_out") > 0, 0.0, UNLIMITED)
    limits = {  # a floor is a ceiling on the negative
        "capacity_cap": (capacity, frame.yearly("capacity_cap")),
        "max_share": (share, frame.yearly("max_share")),
        "phase_out": (capacity, gone),
        "capacity_target": (-capacity, -due_by_year(frame, "capacity_target")),
        "kick_start": (-share, -due_by_year(frame, "kick_start")),
        "min_share": (-share, -frame.yearly("min_share")),
    }
    for kind, (reached, most) in limits.items():
        unit = "of all capacity" if "share" in kind or kind == "kick_start" else "GW"
        # A goal that is due between two periods is set for the later one.
        dated = kind in ("capacity_target", "kick_start")
        short = dated and (reached[frame.periods.since_start] + goals(frame, kind) > _NOISE)[1:].any(axis=0)
        for over, text in _breaches(frame, reached, most, unit, short, lambda cells: _why(frame, cells.any(axis=0))):
            yield f"the {kind} of {_plants(frame, np.asarray(over.any(axis=0)))} is missed in {text}"


def _passed_sums(frame: Frame, output: Floats) -> Iterator[str]:
    output = frame.periods.yearly(output)
    for limit in frame.system.emission_limits:
        if limit.kind == "emission_cap":
            emitted = (output * frame.values["emission_factor"])[:, limit.technologies][..., limit.regions].sum((1, 2))
            for _, text in _breaches(frame, emitted, np.nan_to_num(limit.value, nan=UNLIMITED), "Mt CO2/yr"):
                yield f"the emission_cap ({limit.place}) is missed in {text}"
    for target in frame.system.generation_targets:
        share = 100 * output[:, target.technologies].sum(axis=1) / frame.periods.yearly(frame.whole_demand)
        least, counted = (
            np.nan_to_num(-100 * target.share, nan=UNLIMITED),
            np.isin(range(frame.shape[1]), target.technologies),
        )

        def why(cells: Flags, counted: Flags = counted) -> str:
            return _why(frame, np.outer(counted, cells.any(axis=0)))

        for short, text in _breaches(frame, -share, least, "points", False, why):
            regions = listing([frame.catalogue.regions[region] for region in np.flatnonzero(short.any(axis=0))])
            yield f"the generation_target ({target.place}) of {regions} is missed in {text}"
    for (index, region), most in frame.task.network.fuel_limits.items():
        users = [technology.resource == index for technology in frame.technologies]
        burnt = (output * frame.intakes)[:, users].sum(axis=1)
        for _, text in _breaches(frame, burnt.sum(axis=1) if region is None else burnt[:, region], most, "TWh/yr"):
            yield f"the limit on {frame.catalogue.resources[index].name} is missed in {text}"


def _breaches(
    frame: Frame,
    reached: Floats,
    most: Floats,
    unit: str,
    held_back: Flags | bool = False,
    why: Callable[[Flags], str] | None = None,
) -> Iterator[tuple[Flags, str]]:
    """Where a yearly path passes its ceiling, and the words for it, for each cause."""
    if not (reached > most).any():
        return
    excess, year = reached - most, np.arange(len(most)).reshape(-1, *[1] * (most.ndim - 1))
    planned = np.isin(year, frame.periods.since_start[1:])
    over = excess > _NOISE + np.where(planned, _NOISE, _SLACK) * abs(most)
    held_back = np.asarray(held_back | (over & planned).any(axis=0))
    held = over & held_back
    causes = {
        why(held) if why and held.any() else "The plan cannot keep it.": held,
        "The start year is observed, not planned.": over & ~held_back & (year == 0),
        f"It can bind only in the periods' years, and the plan runs straight between them. {_ADD_YEARS}": (
            over & ~held_back & (year > 0) & ~_skipped(frame, abs(most) < UNLIMITED)
        ),
    }
    for cause, cells in causes.items():
        if cells.any():
            yield cells, f"{_years(frame, cells)}, by up to {excess[cells].max():,.3g} {unit}. {cause}"


def _why(frame: Frame, cells: Any) -> str:
    """What holds back the first of these (technology, region) that anything is known to."""
    last = len(frame.system.years) - 1
    for i, region in np.argwhere(cells).tolist():
        name, values = frame.technologies[i].name, frame.values
        cause = held_by_policy(frame.system, (i, region), last, np.inf, np.inf)
        for limit in (limit for limit in ("max_additions", "max_growth") if values[limit][i, region] < NO_LIMIT):
            cause = cause or Cause(f"its {limit} holds it back", f"Raise the {limit}")
        if cause:
            return f"As for {name}, {cause}"
    if any(frame.technologies[i].resource in frame.system.curves for i in np.flatnonzero(cells.any(axis=1))):
        return "Its resource is used up. Extend its supply curve."
    return "It cannot be built in time. Give it a later year."


def _plants(frame: Frame, cells: Flags) -> str:
    """Of (technology, region)."""
    names = [frame.technologies[index].name for index in np.flatnonzero(cells.any(axis=1))]
    return f"{listing(names)} in {listing([frame.catalogue.regions[r] for r in np.flatnonzero(cells.any(axis=0))])}"


def _years(frame: Frame, cells: Flags) -> str:
    years = frame.periods.years[0] + np.flatnonzero(cells.reshape(len(cells), -1).any(axis=1))
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    return listing([f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs])
