"""What a region's past says of the building under way, and the favour that keeps it going."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from techladder.arrays import Flags, Floats
from techladder.models.power.catalogue import FUELS, TWH_PER_GW_YEAR
from techladder.models.power.diffusion.orders.layout import MOST_BORNE
from techladder.models.power.diffusion.orders.start import Start, default_pace
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.diffusion.solving import solve
from techladder.models.power.diffusion.trends import HYDRO, Fitted, line_through, mean_change, recency
from techladder.models.power.hourly.layout import CHANNELS
from techladder.models.power.hourly.shapes import STORAGE_DURATION
from techladder.models.power.system import AHEAD, PowerSystem

PARAMETERS = ("start_pace", "start_growth", "dispatch_trend", "normal_year", "favour", "industry_seed")
HARDLY_KEPT = 0.5  # of further output, below which favour is limited; assumed
_FAVOURS = np.linspace(-4, 6, 201)


class Opening(NamedTuple):
    """How investors see the start year, as (technology, region)."""

    advantage: Floats  # the logarithm of value over cost
    width: Floats  # of the distribution of that between projects
    most: Floats  # GW/yr at the fastest pace
    replaced: Floats  # GW/yr that wear out
    cost: Floats  # of flexible plant, over the spread that the choice among them turns on


def fit(setup: Setup, histories: list[Floats | None], settings: Mapping[str, float]) -> tuple[list[Fitted], Floats]:
    """The fitted values, and the shares of generation by fuel that they give in the first year."""
    system, start = setup.system.held_at_start(years=AHEAD + 1), setup.central.start
    closed = _closed(system, start, histories)
    system = replace(system, values=system.values | {"industry_seed": system.values["industry_seed"] * ~closed})
    found = under_way(system, start, histories, settings)
    system = replace(system, values=system.values | found)
    first = solve(replace(setup, system=system))
    found["favour"] = favours(system, start, Opening(*(first.plants(name)[0, 0] for name in Opening._fields)), settings)
    output = first.plants("generation")[0, 1]
    shares = np.array([output[members].sum(axis=0) for members in system.catalogue.fuels.values()]) / output.sum(axis=0)
    # An industry that is absent and cannot enter by itself has no past to be judged by.
    judged = (start.capacity > 0) | np.isin(start.groups, ("solar", "wind", "battery"))[:, None]
    judged |= (start.groups == "flexible")[:, None] & (system.values["industry_seed"] > 0)
    judged &= [history is not None for history in histories]
    names, rows = system.catalogue.technology_labels, []
    for r, region in enumerate(system.catalogue.regions):
        for name, values in found.items():
            stated = judged[:, r] & (values[:, r] != system.parameters[name].default)
            rows += [Fitted(names[i], "", region, name, values[i, r]) for i in np.flatnonzero(stated)]
        note = "the region has given this fuel up"
        rows += [Fitted(names[i], "", region, "industry_seed", 0.0, note) for i in np.flatnonzero(closed[:, r])]
    return rows, shares


def _closed(system: PowerSystem, start: Start, histories: list[Floats | None]) -> Flags:
    """A fuel that a region has given up does not come back by itself. One that never passed 2% was only tried."""
    closed = np.zeros(start.capacity.shape, bool)
    fuels = [FUELS.index(technology.fuel) for technology in system.catalogue.generators]
    for region, history in enumerate(histories):
        if history is not None:
            shares = history[:, fuels] / history.sum(axis=1, keepdims=True)
            closed[: len(fuels), region] = (shares.max(axis=0) > 0.02) & (shares[-1] == 0)
    return closed & (start.groups == "flexible")[:, None]


def under_way(
    system: PowerSystem, start: Start, histories: list[Floats | None], settings: Mapping[str, float]
) -> dict[str, Floats]:
    """The parameters that carry each region's recent past into its first years."""
    values, generators = system.values, system.catalogue.generators
    pace, recent = default_pace(system, start), system.stock.additions
    growth, drift, normal = np.zeros_like(pace), np.zeros_like(pace), np.ones_like(pace)
    fuel_of = np.array([FUELS.index(technology.fuel) for technology in generators])
    committed, fuel_of_all = _committed(system), np.append(fuel_of, [-1, -1])[:, None]
    for region, history in enumerate(histories):
        if history is None:
            continue
        output, count = history / TWH_PER_GW_YEAR, len(generators)
        part = start.generation[:count, region] / np.maximum(output[-1, fuel_of], 1e-30)
        gains = mean_change(output, settings["memory"])[0]
        level, gains[HYDRO] = line_through(output[:, HYDRO], settings["hydro_memory"], output[-1, HYDRO])
        gains[HYDRO] = line_through(output[:, HYDRO], settings["hydro_trend_memory"], output[-1, HYDRO])[1]
        burnt = np.unique(fuel_of[start.groups[:count] == "flexible"])
        shares = np.log((output + 1e-30) / (output[:, burnt].sum(axis=1, keepdims=True) + 1e-30) + 0.03)
        shifts = mean_change(shares, settings["drift_memory"])[0]
        for i, (fuel, group) in enumerate(zip(fuel_of, start.groups, strict=False)):
            factor = values["capacity_factor"][i, region]
            if group == "flexible":
                drift[i, region] = settings["drift_kept"] * shifts[fuel]
            elif group in ("solar", "wind"):
                gained = np.diff(output[-len(recent) - 1 :, fuel]).clip(0) * part[i] / factor
                built = recent[:, i, region] if np.isfinite(recent[-3:, i, region]).all() else gained
                smallest = values["industry_seed"][i, region] * output[-1].sum() / factor
                pace[i, region], growth[i, region] = _momentum(built[np.isfinite(built)], smallest, settings)
            else:
                trend = settings["trend_kept"] * max(gains[fuel], 0.0) * part[i] / factor
                is_listed = FUELS[fuel] == "nuclear" and system.stock.projects is not None
                pace[i, region] = 0.0 if is_listed else max(trend - committed[i, region], 0.0)
                normal[i, region] = level / output[-1, fuel] if fuel == HYDRO and output[-1, fuel] > 0 else 1.0
    for region in np.flatnonzero(np.isfinite(recent[-3:, -2]).all(axis=0)).tolist():  # batteries
        built = recent[:, -2, region]
        smallest = values["industry_seed"][-2, region] * start.generation[:, region].sum()
        pace[-2, region], growth[-2, region] = _momentum(built[np.isfinite(built)], smallest, settings)
    normal = np.where(fuel_of_all == HYDRO, normal, values["normal_year"])
    return {"start_pace": pace, "start_growth": growth, "dispatch_trend": drift, "normal_year": normal}


def _committed(system: PowerSystem) -> Floats:
    """The mean of the projects that arrive before any order can."""
    lead = np.maximum(system.values["lead_time"], 1)
    due = np.arange(int(lead.max()) + 2)[:, None, None]
    return np.asarray((system.stock.arrivals(len(due)) * np.clip(lead - due + 1, 0, 1)).sum(axis=0) / lead)


def _momentum(built: Floats, smallest: float, settings: Mapping[str, float]) -> tuple[float, float]:
    """The pace in the last year, and the part of its growth that carries on."""
    logs = np.log(built + smallest + 1e-12)
    rise = float(mean_change(logs[:, None], settings["growth_memory"])[0][0])
    growth = float(np.clip(settings["growth_kept"] * rise, -0.1, settings["fastest_growth"]))
    weights = recency(len(built), settings["pace_memory"])
    return float(weights @ (built * np.exp(growth * np.arange(len(built))[::-1]))), growth


def favours(system: PowerSystem, start: Start, opening: Opening, settings: Mapping[str, float]) -> Floats:
    """`system` has the parameters of `under_way`."""
    values = system.values
    pace = values["start_pace"] * np.exp(values["start_growth"] * (1 + settings["growth_years"])) + _committed(system)
    tried = _FAVOURS[:, None, None]
    borne = tried.clip(0, (-opening.advantage).clip(0, MOST_BORNE) + values["lasting_favour"].clip(0))
    pays = 1 / (1 + np.exp(-((opening.advantage + borne) / opening.width).clip(-50, 50)))
    eager = 1 / (1 + np.exp(-(values["pace_odds"] + tried + opening.advantage)))
    ordered = pays * (opening.most * eager + opening.replaced * (start.groups != "reservoir")[:, None])
    floor = settings["least_pace"] * opening.most + 1e-12  # paces below this all look alike
    misfit = np.log((ordered + floor) / (pace + floor)) ** 2 + (tried / settings["favour_spread"]) ** 2
    # Nobody goes on supporting plant whose output the grid can hardly take, however fast it was built.
    misfit = np.where(tried > _FAVOURS[-1] * (_kept(system, start) / HARDLY_KEPT) ** 2, np.inf, misfit)
    flexible = (start.groups == "flexible")[:, None]
    return np.where(flexible, _among_flexible(system, start, opening, settings), _FAVOURS[misfit.argmin(axis=0)])


def _kept(system: PowerSystem, start: Start) -> Floats:
    """The part of further wind or solar output that the grid would deliver, after some years more at today's pace."""
    assert system.grids is not None
    further = AHEAD * (system.values["start_pace"] + _committed(system)) * system.values["capacity_factor"]
    offered, demand = start.old_factor * start.capacity + further, start.generation.sum(axis=0)
    sun, air, base, dams = (offered[start.groups == g].sum(axis=0) for g in ("solar", "wind", "baseload", "reservoir"))
    must_run = np.minimum((base + (1 - system.values["reservoir_slack"][0]) * dams) / demand, 1.0)
    storage = STORAGE_DURATION * (start.working[-2] + system.stock.pumped[0]) / demand
    found, kept = system.grids.look_up(sun / demand, air / demand, storage, must_run), np.ones_like(offered)
    for group in ("solar", "wind"):
        kept[start.groups == group] = found[:, CHANNELS.index(f"{group}_kept")]
    return kept


def _among_flexible(system: PowerSystem, start: Start, opening: Opening, settings: Mapping[str, float]) -> Floats:
    """The favour at which orders are split as recent and committed building was."""
    present = (start.groups == "flexible")[:, None] & ((start.capacity > 0) | (system.values["industry_seed"] > 0))
    built = np.nansum(system.stock.additions, axis=0) + system.stock.arrivals(5).sum(axis=0)
    built = (built + settings["fleet_weight"] * start.capacity) * present
    shares = built / (built.sum(axis=0) + 1e-30)
    dearer = opening.cost - (opening.cost * shares).sum(axis=0)
    # A dear plant that is hardly built, or hardly run, has shown no favour that would outweigh its cost.
    used = np.minimum(shares, start.generation / ((start.generation * present).sum(axis=0) + 1e-30))
    shown = np.where(dearer > 0, used / (used + 0.02), 1.0)
    favour = np.log(shares + 0.01) + settings["gap_kept"] * dearer * shown
    # Where its cost explains why a plant is absent, no barrier is needed to.
    explained = np.minimum(np.log(0.01) + settings["gap_kept"] * dearer, 0.0)
    favour = np.where(start.capacity > 0, favour, explained)
    favour = favour - (favour * shares).sum(axis=0)
    return np.asarray(np.where(present, favour, 0.0).clip(-30, 30))
