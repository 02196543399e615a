"""Says which caps, budgets and targets a run misses, by how much and why."""

from collections.abc import Iterator

import numpy as np

from techladder.arrays import Floats
from techladder.errors import listing
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.diffusion.instruments.goals import Goal
from techladder.models.power.diffusion.instruments.search import TOLERANCE, Pursuit, Steered
from techladder.models.power.diffusion.misses import is_only_slow, why_no_more
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.system import PowerSystem

_OF_TARGETS = {"price": "premium", "unit": "USD/MWh", "option": "highest_premium"}
_OF_LIMITS = {"price": "carbon price", "unit": "USD/t", "option": "highest_carbon_price"}
_STATE = {
    "ceiling": "The {price} is at its ceiling of {ceiling:,g} {unit} (diffusion.{option}).",
    "idle": "No {price} helps then.",
    "unsettled": "The search for the {price} did not settle.",
}
_SLOW = "investors build no faster, however well it pays. Start earlier, or add an auction or a capacity_target."


def missed_goals(steered: Steered, plants: dict[str, Floats]) -> Iterator[str]:
    """One notice for each policy and cause."""
    found: dict[tuple[str, str, str], list[str]] = {}
    for pursuit in steered.pursuits:
        goal, path = pursuit.goal, pursuit.paths[0]
        causes = np.select([~path.responds, path.at_ceiling], ["idle", "ceiling"], "unsettled")
        missed = goal.gap(pursuit.measured)[0] > TOLERANCE
        for cause in dict.fromkeys(causes[missed].tolist()):
            rows = np.flatnonzero(missed & (causes == cause))
            why = _STATE[cause].format(ceiling=goal.ceiling, **(_OF_TARGETS if goal.is_target else _OF_LIMITS))
            why += "" if cause == "unsettled" else f" {_cause(steered.setup, plants, goal, rows)}"
            miss = _miss(steered.setup.system, pursuit, rows)
            found.setdefault((goal.kind, str(goal.place), why), []).append(miss)
    for (kind, place, why), misses in found.items():
        yield f"the {kind} ({place}) is missed {'; '.join(misses)}. {why}"
    yield from dict.fromkeys(filter(None, map(_overdone, steered.pursuits)))


def _cause(setup: Setup, plants: dict[str, Floats], goal: Goal, rows: np.ndarray) -> str:
    """Of the plant that counts most towards the goal, in the last year that it is missed."""
    system, cells = setup.system, np.ix_(goal.technologies, goal.regions)
    year = int(goal.years[-1 if goal.kind == "emission_budget" else rows[-1]])
    weights = 1.0 if goal.is_target else system.values["emission_factor"][cells]
    amounts = plants["generation"][year][cells] * weights * TWH_PER_GW_YEAR
    at = np.unravel_index(amounts.argmax(), amounts.shape)
    cell = goal.technologies[at[0]], goal.regions[at[1]]
    name = f"{system.catalogue.technologies[cell[0]].name} in {system.catalogue.regions[cell[1]]}"
    if not goal.is_target:
        most = f"{name} emits most, {_amount(amounts[at])} Mt in {system.years[year]}"
        return f"{most}. Start earlier, or add a phase_out for it."
    cause = why_no_more(setup, plants, cell, int(goal.paid[0]), year)
    return f"As for {name}, the largest part, {_SLOW if is_only_slow(cause, setup) else cause}"


def _overdone(pursuit: Pursuit) -> str:
    """Where even the tightest year that sets the price has room to spare."""
    goal, errors = pursuit.goal, pursuit.paths[0].errors(pursuit.goal.gap(pursuit.measured)[0])
    if not errors.any() or errors[errors != 0].max() > -TOLERANCE:
        return ""
    return f"the {goal.kind} ({goal.place}) is more than met, since the search did not settle. A lower price may do."


def _miss(system: PowerSystem, pursuit: Pursuit, rows: np.ndarray) -> str:
    goal, names = pursuit.goal, system.catalogue.regions
    worst = rows[np.abs(pursuit.measured - goal.limit)[0, rows].argmax()]
    reached, limit, years = pursuit.measured[0, worst], goal.limit[0, worst], np.array(system.years)[goal.years]
    where = "" if len(goal.regions) == len(names) else f"in {listing([names[r] for r in goal.regions])} "
    if goal.kind == "emission_budget":
        return f"{where}by {_amount(reached - limit)} Mt CO2, with {_amount(reached)} against {_amount(limit)}"
    runs = np.split(years[rows], np.flatnonzero(np.diff(years[rows]) > 1) + 1)
    when = listing([f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs])
    if goal.kind == "capacity_target":
        return f"{where}in {when} ({_amount(reached)} against {_amount(limit)} GW in {years[worst]})"
    if goal.is_target:
        return f"{where}in {when} ({reached:.1%} against {limit:.1%} in {years[worst]})"
    figures = f"{_amount(reached)} against {_amount(limit)} in {years[worst]}"
    return f"{where}in {when}, by up to {_amount(reached - limit)} Mt CO2/yr ({figures})"


def _amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
