"""The start year on its grid, such that the engine reproduces the observed generation."""

from dataclasses import dataclass

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.fleet import dispatch_groups
from techladder.models.power.hourly.layout import BAND_HOURS, BANDS, CHANNELS
from techladder.models.power.hourly.shapes import STORAGE_DURATION
from techladder.models.power.system import AHEAD, PowerSystem

FULL_USE = 0.995  # of availability; a soft merit order never quite reaches it
MOST_CURTAILED = 0.05  # of wind and solar in the start year, about the most that large grids report; assumed
SHAVING_ROUNDS = 12
HIGHEST_USE = 0.95  # of availability, for a plant that is observed near or above it
_FLATTENINGS = (0.0, 0.25, 0.5, 0.75, 1.0)
_MOST_BENT = 3.0  # how far load bands may move a plant's log-odds of running before they count as too steep


@dataclass(frozen=True)
class Start:
    """Arrays of (technology, region), stores included, and then of (region,). Energy is in mean GW."""

    groups: np.ndarray  # (technology,)
    capacity: Floats  # at the end of the year
    working: Floats  # over the year
    added: Floats
    generation: Floats
    old_factor: Floats  # before curtailment
    availability: Floats
    log_odds: Floats  # of running, for flexible plant
    outlet: Floats  # surplus that the tables would curtail, but that trade evidently took
    imports: Floats  # firm capacity that the region lacks, and evidently has from elsewhere
    flattening: Floats  # of the load bands, without which the observed plant could not have run as it did


def observed_start(system: PowerSystem) -> Start:
    values, count = system.values, len(system.catalogue.generators)
    groups = np.array([*dispatch_groups(system), "battery", "seasonal"])
    generation = np.pad(system.generation / TWH_PER_GW_YEAR, ((0, 2), (0, 0)))
    given = np.concatenate([system.capacity, np.nan_to_num(system.stock.stores)])
    added = np.nan_to_num(system.stock.additions[-1])
    capacity = np.where(np.isnan(given), generation / values["capacity_factor"] + added / 2, given)
    capacity[:count] *= generation[:count] > 0
    added = np.minimum(added, capacity)
    working = np.maximum(capacity - added / 2, np.minimum(generation, capacity))  # new plant stands for half the year
    old_factor = np.divide(generation, working, out=values["capacity_factor"].copy(), where=generation > 0)
    availability = np.maximum(np.nan_to_num(values["availability"], nan=1.0), old_factor / HIGHEST_USE)

    def total(amounts: Floats, *names: str) -> Floats:
        return np.asarray(amounts[np.isin(groups, names)].sum(axis=0))

    demand, slack, dams = generation.sum(axis=0), values["reservoir_slack"][0], total(generation, "reservoir")
    must_run = (total(generation, "baseload") + (1 - slack) * dams) / demand
    storage = STORAGE_DURATION * (total(working, "battery") + system.stock.pumped[0]) / demand
    observed = np.array([total(generation, name) for name in ("solar", "wind")]) / demand
    gross, found = _before_curtailment(system, observed, storage, must_run)
    for name, offered, seen in zip(("solar", "wind"), gross, observed, strict=True):
        old_factor[groups == name] *= np.divide(offered, seen, out=np.ones_like(seen), where=seen > 0)
    loads = found[:, :BANDS].T * demand
    outlet = (BAND_HOURS @ loads - (1 - must_run - observed.sum(axis=0)) * demand).clip(0)
    free = (total(working * availability, "reservoir") - (1 - slack) * dams).clip(0)
    firm = total(working * availability, "flexible", "seasonal") + free
    need = (1 + values["reserve_margin"][0]) * found[:, CHANNELS.index("firm_need")] * demand
    flexible = groups == "flexible"
    log_odds = np.zeros_like(capacity)
    loads = shaved(loads, free + total(working, "seasonal"), total(generation, "flexible"))
    log_odds[flexible], flattening = _running_odds(loads, (working * availability)[flexible], generation[flexible])
    availability = np.maximum(availability, old_factor / HIGHEST_USE)
    return Start(
        *(groups, capacity, working, added, generation, old_factor, availability, log_odds),
        *(outlet, (need - firm).clip(0), flattening),
    )


def _before_curtailment(
    system: PowerSystem, observed: Floats, storage: Floats, must_run: Floats
) -> tuple[Floats, Floats]:
    """Gross shares of solar and wind that deliver the observed ones, and the table's values there."""
    assert system.grids is not None
    gross = observed
    for _ in range(4):
        found = system.grids.look_up(gross[0], gross[1], storage, must_run)
        lost = (gross.sum(axis=0) - (1 - must_run - found[:, :BANDS] @ BAND_HOURS)).clip(0)
        blame = gross * (1.001 - found[:, [CHANNELS.index("solar_kept"), CHANNELS.index("wind_kept")]].T.clip(0, 1))
        gross = observed + np.minimum(lost * blame / (blame.sum(axis=0) + 1e-30), MOST_CURTAILED * observed)
    return gross, system.grids.look_up(gross[0], gross[1], storage, must_run)


def shaved(loads: Floats, power: Floats, left: Floats) -> Floats:
    """Load bands as (band, region), once plant of this `power` has cut the highest down to a mean of `left`."""
    level, step = np.zeros_like(left), loads[0] / 2
    for _ in range(SHAVING_ROUNDS):
        level = level + step * (BAND_HOURS @ (loads - np.clip(loads - level - step, 0, power)) < left)
        step = step / 2
    loads = loads - np.clip(loads - level - step, 0, power) + 1e-9 * left
    return np.asarray(loads * left / (BAND_HOURS @ loads + 1e-300))


def within_reach(loads: Floats, flattening: Floats, ceiling: Floats) -> Floats:
    """Load that flexible plant cannot serve in its band moves to the others, by the room that they have."""
    mean, most = BAND_HOURS @ loads, FULL_USE * ceiling
    loads = np.minimum(loads + flattening * (mean - loads), most)
    return np.asarray(loads + (most - loads) * (mean - BAND_HOURS @ loads) / (BAND_HOURS @ (most - loads) + 1e-300))


def _running_odds(loads: Floats, ceilings: Floats, generation: Floats) -> tuple[Floats, Floats]:
    """Each plant's log-odds, on the steepest bands that allow its observed output."""
    ceiling, plain = ceilings.sum(axis=0), _logit(generation, ceilings)
    weights, matters = ceilings / (ceiling + 1e-30), ceilings > 1e-3 * ceiling
    found, flattening, unsettled = np.zeros_like(ceilings), np.zeros_like(ceiling), np.ones(len(ceiling), bool)
    for part in _FLATTENINGS:
        bands = within_reach(loads, np.array(part), ceiling)
        odds, miss = _fitted(bands[:, None, unsettled], ceilings[:, unsettled], plain[:, unsettled])
        found[:, unsettled], flattening[unsettled] = odds - (odds * weights[:, unsettled]).sum(axis=0), part
        bent = np.abs(found - plain + (plain * weights).sum(axis=0))[:, unsettled]
        unsettled[unsettled] = (((bent > _MOST_BENT) | (miss > 1e-3)) & matters[:, unsettled]).any(axis=0)
        if not unsettled.any():
            break
    return found * (ceilings > 0), flattening


def _fitted(bands: Floats, ceilings: Floats, wanted: Floats) -> tuple[Floats, Floats]:
    """Fits the plants' odds and the bands' tightness in turn. Each region stops by itself."""
    ceiling = ceilings.sum(axis=0)
    odds, tightness, goals, moving = wanted, np.zeros_like(bands), _logit(bands, ceiling), np.ones(len(ceiling))
    for _ in range(100):
        output = (ceilings / (1 + np.exp(-odds - tightness))).sum(axis=1, keepdims=True)
        tightness = (tightness + moving * (goals - _logit(output, ceiling))).clip(-40, 40)
        miss = wanted - _logit(np.tensordot(BAND_HOURS, ceilings / (1 + np.exp(-odds - tightness)), 1), ceilings)
        odds, moving = (odds + moving * miss).clip(-40, 40), moving * (np.abs(miss).max(axis=0, initial=0.0) > 1e-5)
        if not moving.any():
            break
    return odds, np.abs(miss)


def _logit(part: Floats, whole: Floats) -> Floats:
    share = ((part + 1e-30) / (whole + 2e-30)).clip(1e-9, 1 - 1e-9)
    return np.asarray(np.log(share / (1 - share)))


def default_pace(system: PowerSystem, start: Start) -> Floats:
    """Building under way beyond the projects, where no `start_pace` is given."""
    recent, listed = system.stock.additions[-3:], system.stock.projects is not None
    growth = np.log(system.demand[1] / system.demand[0])
    steady = start.capacity * np.maximum(1 / system.values["lifetime"] + growth, 0.0)
    known = (~np.isnan(recent)).sum(axis=0)
    observed = np.where(known > 0, np.nansum(recent, axis=0) / np.maximum(known, 1), steady)
    quick = np.isin(start.groups, ("solar", "wind", "battery"))[:, None]
    return np.where(quick, np.where(np.isnan(recent[-1]), observed, recent[-1]), observed * (not listed))


def standing_ahead(system: PowerSystem) -> Floats:
    return system.stock.standing(system.values, range(system.years[0], system.years[-1] + AHEAD + 1))
