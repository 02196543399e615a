"""What a region's past says of the building under way, and the support or barrier that keeps it going."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from techladder.arrays import Flags, Floats
from techladder.economics.elementwise import over
from techladder.economics.investment import ratio_for
from techladder.models.power.catalogue import FUELS, TWH_PER_GW_YEAR
from techladder.models.power.diffusion.orders.following import follow, observed_next_year
from techladder.models.power.diffusion.orders.investors import supported_hours, yearly_cost
from techladder.models.power.diffusion.orders.retired import translated_support
from techladder.models.power.diffusion.orders.signals import default_pace, listed_pace
from techladder.models.power.diffusion.orders.solving import Orders, solve_orders
from techladder.models.power.diffusion.orders.state import Plant
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.diffusion.trends import HYDRO, Fitted, line_through, mean_change, recency
from techladder.models.power.market.nodes import FLEXIBLE, RESERVOIR, SOLAR, WIND
from techladder.models.power.parameters import NEXT_YEAR
from techladder.models.power.start import Start
from techladder.models.power.system import AHEAD, PowerSystem

# Earlier rows of these go from the table, even if none replace them.
PARAMETERS: tuple[str, ...] = (
    "start_pace",
    "start_growth",
    "dispatch_trend",
    "normal_year",
    "support",
    "favour",
    "industry_seed",
)
PARAMETERS += tuple(each.name for each in NEXT_YEAR)


def fit(setup: Setup, histories: list[Floats | None], settings: Mapping[str, float]) -> tuple[list[Fitted], Floats]:
    """The fitted values, and the shares of generation by fuel that they give in the first year."""
    system, start = setup.system.held_at_start(years=AHEAD + 1), setup.central.start
    closed = _given_up(system, start, histories, settings)
    found = under_way(system, start, histories, settings)
    values = system.values | found | {"industry_seed": system.values["industry_seed"] * ~closed}
    next_year = follow(replace(setup, system=replace(system, values=values)))
    found["support"], shares = _fitted_support(
        replace(setup, system=replace(system, values=values | next_year)), settings
    )
    rows = _rows(system, _judged(start, values) & [history is not None for history in histories], found)
    names, regions = system.catalogue.technology_labels, system.catalogue.regions
    note = "the region has given this fuel up"
    rows += [Fitted(names[i], "", regions[r], "industry_seed", 0.0, note) for i, r in np.argwhere(closed).tolist()]
    followed, costs = np.isfinite(next_year["next_year_output"]), next_year.pop("next_year_costs")[0]
    rows += _rows(system, followed & (start.generation > 0), next_year)
    rows += [Fitted("", "", regions[r], "next_year_costs", costs[r]) for r in np.flatnonzero(costs != 1).tolist()]
    return sorted(rows, key=lambda row: regions.names.index(row.region)), shares


def refit(setup: Setup, settings: Mapping[str, float]) -> tuple[list[Fitted], Floats]:
    """The support alone, for a study that states its building under way."""
    system = setup.system.held_at_start(years=AHEAD + 1)
    found, shares = _fitted_support(replace(setup, system=system), settings)
    return _rows(system, _judged(setup.central.start, system.values), {"support": found}), shares


def _fitted_support(setup: Setup, settings: Mapping[str, float]) -> tuple[Floats, Floats]:
    """With the shares of generation by fuel in the first year."""
    first = solve_orders(setup, compiled=False)
    output = first.plants("generation")[0, 1]
    by_fuel = np.array([output[members].sum(axis=0) for members in setup.system.catalogue.fuels.values()])
    return support(setup.system, setup.central.start, first, settings), by_fuel / output.sum(axis=0)


def _judged(start: Start, values: Mapping[str, Floats]) -> Flags:
    """An industry that is absent and cannot enter by itself has no past to be judged by."""
    return (start.capacity > 0) | (values["industry_seed"] > 0)


def _rows(system: PowerSystem, judged: Flags, found: Mapping[str, Floats]) -> list[Fitted]:
    names = system.catalogue.technology_labels
    return [
        Fitted(names[i], "", region, name, fitted[i, r])
        for r, region in enumerate(system.catalogue.regions)
        for name, fitted in found.items()
        for i in np.flatnonzero(judged[:, r] & (fitted[:, r] != system.parameters[name].default))
    ]


def _given_up(
    system: PowerSystem, start: Start, histories: list[Floats | None], settings: Mapping[str, float]
) -> Flags:
    """A fuel that a region has given up does not come back by itself."""
    closed = np.zeros(start.capacity.shape, bool)
    fuels = [FUELS.index(technology.fuel) for technology in system.catalogue.generators]
    for region, history in enumerate(histories):
        if history is not None:
            shares = history[:, fuels] / history.sum(axis=1, keepdims=True)
            closed[: len(fuels), region] = (shares.max(axis=0) > settings["tried_share"]) & (shares[-1] == 0)
    return closed & (start.groups == FLEXIBLE)[:, None]


def under_way(
    system: PowerSystem, start: Start, histories: list[Floats | None], settings: Mapping[str, float]
) -> dict[str, Floats]:
    """The parameters that carry each region's recent past into its first years."""
    values, generators, recent = system.values, system.catalogue.generators, system.stock.additions
    pace, listed = default_pace(system, start), listed_pace(system, start)
    growth, normal = np.zeros_like(pace), np.ones_like(pace)
    fuel_of = np.array([FUELS.index(technology.fuel) for technology in generators])
    smallest = settings["least_pace"] * start.generation.sum(axis=0) / values["capacity_factor"]
    following = observed_next_year(system)
    for region, history in enumerate(histories):
        if history is None:
            continue
        output = history / TWH_PER_GW_YEAR
        part = start.generation[: len(generators), region] / np.maximum(output[-1, fuel_of], 1e-30)
        gains = mean_change(output, settings["memory"])[0]
        level = line_through(output[:, HYDRO], settings["hydro_memory"], output[-1, HYDRO])[0]
        if np.isfinite(following[HYDRO, region]):  # less what the year's new dams made
            dams = start.groups == RESERVOIR
            grown = over(
                (start.capacity + system.stock.arrivals(2)[1] / 2)[dams, region].sum(),
                start.working[dams, region].sum(),
            )
            flows = np.append(output[:, HYDRO], following[HYDRO, region] / max(float(grown), 1.0))
            level = line_through(flows, settings["hydro_memory"], output[-1, HYDRO])[0]
        gains[HYDRO] = line_through(output[:, HYDRO], settings["hydro_trend_memory"], output[-1, HYDRO])[1]
        for i, fuel in enumerate(fuel_of):
            cell = i, region
            gigawatts = part[i] / values["capacity_factor"][cell]  # for each mean GW of the fuel's output
            if start.groups[i] in (SOLAR, WIND):
                gained = np.diff(output[-len(recent) - 1 :, fuel]).clip(0) * gigawatts
                built = recent[:, i, region] if np.isfinite(recent[-3:, i, region]).all() else gained
                built = np.append(built, system.stock.next_additions[cell])
                whole, growth[cell] = _momentum(built[np.isfinite(built)], smallest[cell], settings)
                pace[cell] = max(whole - listed[cell] * np.exp(-growth[cell]), 0.0)
            elif start.groups[i] != FLEXIBLE:
                trend = settings["trend_kept"] * max(gains[fuel], 0.0) * gigawatts
                is_listed = FUELS[fuel] == "nuclear" and system.stock.projects is not None
                pace[cell] = 0.0 if is_listed else max(trend - listed[cell], 0.0)
                normal[cell] = level / output[-1, fuel] if fuel == HYDRO and output[-1, fuel] > 0 else 1.0
    for region in np.flatnonzero(np.isfinite(recent[-3:, -2]).all(axis=0)).tolist():  # batteries
        built = recent[:, -2, region]
        pace[-2, region], growth[-2, region] = _momentum(built[np.isfinite(built)], smallest[-2, region], settings)
    is_hydro = np.array([technology.fuel == "hydro" for technology in system.catalogue.technologies])[:, None]
    return {
        "start_pace": pace,
        "start_growth": growth,
        "normal_year": np.where(is_hydro, normal, values["normal_year"]),
    }


def _momentum(built: Floats, smallest: float, settings: Mapping[str, float]) -> tuple[float, float]:
    """The pace in the last year, and the part of its growth that carries on: equation 21a."""
    rise = float(mean_change(np.log(built + smallest)[:, None], settings["growth_memory"])[0][0])
    growth = float(np.clip(settings["growth_kept"] * rise, -settings["fastest_decline"], settings["fastest_growth"]))
    weights = recency(len(built), settings["pace_memory"])
    return float(weights @ (built * np.exp(growth * np.arange(len(built))[::-1]))), growth


def support(system: PowerSystem, start: Start, first: Orders, settings: Mapping[str, float]) -> Floats:
    """USD/MWh: the least support or barrier at which investors want the observed build rate. Equation 21."""
    values, plant = system.values, Plant()
    vars(plant).update(values | {name: first.plants(name)[0, 0] for name in first.names})
    # Flexible plant comes in lumps, so its rate is a mean of recent years, or else what keeps its share.
    recent, growth = system.stock.additions, np.log(system.demand[-1] / system.demand[0]) / (len(system.years) - 1)
    steady = start.generation / values["capacity_factor"] * (1 / values["lifetime"] + growth.clip(0))
    counted = np.isfinite(recent).sum(axis=0)
    mean = np.where(counted > 0, over(np.nansum(recent, axis=0), counted), steady)
    observed = np.where((start.groups == FLEXIBLE)[:, None], mean, plant.build_rate)
    multiple, leeway = over(observed, plant.usual_rate), settings["pace_tolerance"]
    least = np.where(multiple > leeway, ratio_for(multiple - leeway, plant.price_response), -np.inf)
    ratio = np.clip(plant.value_over_cost, least, ratio_for(multiple + leeway, plant.price_response))
    # A boom beyond what any scheme pays for is left to fade with the build rate.
    lacking = (
        np.minimum(ratio - plant.value_over_cost, settings["most_support"]) * yearly_cost(plant) * (plant.may_build > 0)
    )
    found = lacking / np.maximum(supported_hours(plant, lacking), supported_hours(plant, -1.0) * settings["least_use"])
    spec, lasting = system.parameters["support"], translated_support(values | {"favour": 0 * found}).round(6)
    return np.asarray(np.clip(found - lasting, spec.least, spec.most))
