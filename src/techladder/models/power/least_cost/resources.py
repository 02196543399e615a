"""Graded sites, graded fuels, and room for captured carbon."""

from dataclasses import dataclass

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.economics.supply import marginal_value, quantities_at, supply_grades
from techladder.models.power.least_cost.frame import PER_BILLION, Frame
from techladder.models.power.least_cost.plant import Plant
from techladder.models.power.least_cost.program import Label, Program, pick


@dataclass(frozen=True)
class Supply:
    """One resource. Its pools are the regions, or the world alone. Grades are (grade, pool)."""

    users: list[int]
    pools: Indices  # of each region
    quantities: Floats
    values: Floats
    base: Floats  # the curve's value in the start year, which changes count from
    widths: Floats
    grades: Floats

    def at(self, use: Floats) -> Floats:
        """The curve's value, as (period, region), for the use of each pool."""
        curves = zip(use.T, self.quantities.T, self.values.T, strict=True)
        found = [marginal_value(use=u * (1 - 1e-9), quantities=q, values=v) for u, q, v in curves]
        return np.array(found).T[:, self.pools]

    def pooled(self, regional: Floats) -> Floats:
        return regional.sum(axis=-1, keepdims=True) if len(self.base) < len(self.pools) else regional


@dataclass(frozen=True)
class Resources:
    supplies: dict[int, Supply]
    premiums: list[tuple[list[int], Indices, Floats]]  # users, their output by grade, and the extra USD/kW x GW for it

    def premium(self, values: Floats, shape: tuple[int, ...]) -> Floats:
        """Millions that the fleet cost more to build because of its sites."""
        total = np.zeros(shape)
        for users, variables, extra in self.premiums:
            total[:, users] = (pick(values, variables) * extra).sum(axis=2)
        return total


def add_resources(program: Program, frame: Frame, plant: Plant) -> Resources:
    found = Resources({}, [])
    on_sites = np.zeros((frame.shape[1], 1), bool)
    for index in frame.system.curves:
        supply = found.supplies[index] = _supply(frame, index)
        if frame.catalogue.resources[index].affects == "fuel_cost":
            _add_fuel(program, frame, plant, index, supply)
        else:
            on_sites[supply.users] = True
            _add_sites(program, frame, plant, index, found)
    program.add(plant.yields, plant.available, 1.0 * ~on_sites)
    _limit_fuels(program, frame, plant)
    _store_carbon(program, frame, plant)
    _carry_carbon(program, frame, plant)
    return found


def _users(frame: Frame, index: int) -> list[int]:
    return [i for i, technology in enumerate(frame.technologies) if technology.resource == index]


def _supply(frame: Frame, index: int) -> Supply:
    resource, curve, users = frame.catalogue.resources[index], frame.system.curves[index], _users(frame, index)
    regions = frame.shape[2]
    count = 1 if resource.is_pooled else regions
    position = frame.system.curve_positions[index]
    quantities = quantities_at(position=position, low=curve.low, central=curve.central, high=curve.high)[:, :count]
    use = (frame.start_yield * frame.intakes)[users].sum(axis=0) * (not resource.is_stock)
    use = use.sum(keepdims=True) if resource.is_pooled else use
    curves = list(zip(use, quantities.T, curve.values.T, strict=False))
    base = np.array([marginal_value(use=u, quantities=q, values=v) for u, q, v in curves])
    parts = [supply_grades(used=u, quantities=q, values=v) for u, q, v in curves]
    most = max(len(widths) for widths, _ in parts)
    widths = np.array([np.pad(w, (0, most - len(w))) for w, _ in parts]).T
    grades = np.array([np.pad(g, (0, most - len(g)), mode="edge") for _, g in parts]).T
    return Supply(users, np.arange(regions) % count, quantities, curve.values[:, :count], base, widths, grades)


def _pool_names(frame: Frame, supply: Supply) -> list[str]:
    return frame.catalogue.regions.names if len(supply.base) == frame.shape[2] else ["the world"]


def _add_sites(program: Program, frame: Frame, plant: Plant, index: int, found: Resources) -> None:
    """Capacity is spread over the grades afresh in each period, as in the report: equation L9."""
    resource, supply = frame.catalogue.resources[index], found.supplies[index]
    users, pools, periods = supply.users, supply.pools, frame.shape[0]
    ratio, open_ = (supply.grades / supply.base)[:, pools], supply.widths > 0
    shape = (periods, len(users), *ratio.shape)
    taken = program.variables(shape, where=frame.planned[..., None] & open_[:, pools])
    split = program.rows(plant.yields[:, users].shape, 0.0, 0.0, where=frame.planned)
    program.add(split, plant.available[:, users], -1.0)
    program.add(split[:, :, None], taken)
    axes = [frame.periods.years.tolist(), [""] * len(ratio), _pool_names(frame, supply)]
    label = Label(f"the potential of {resource.name}", "TWh/yr", axes)
    room = program.rows((periods, *open_.shape), upper=supply.widths, where=frame.planned & open_, label=label)
    program.add(room[:, None][..., pools], taken)
    yields_less = resource.affects == "capacity_factor"
    program.add(plant.yields[:, users, None], taken, 1 / ratio if yields_less else 1.0)
    if not yields_less:
        extra = (ratio - 1) * (frame.values["capital_cost"] / frame.new_yield)[users, None]
        program.charge(taken, (frame.weights * frame.rent * frame.paid)[:, users, None] * extra)
        found.premiums.append((users, taken, extra))


def _add_fuel(program: Program, frame: Frame, plant: Plant, index: int, supply: Supply) -> None:
    """A fuel's dearer grades, and the pace at which a stock may be used: equation L10."""
    resource, periods, users = frame.catalogue.resources[index], frame.periods, supply.users
    open_, years, names = supply.widths > 0, periods.years.tolist(), _pool_names(frame, supply)
    drawn = program.variables((len(periods), *open_.shape), where=open_)
    program.charge(drawn, frame.weights * (supply.grades - supply.base))
    label = Label(f"the supply of {resource.name}", "TWh/yr", [years, names])
    burnt = program.rows((len(periods), len(names)), upper=0.0, label=label)
    program.add(burnt[:, None], drawn, -1.0)
    program.add(burnt[:, None, supply.pools], plant.output[:, users], frame.intakes[users])
    if not resource.is_stock:
        program.add(program.rows(drawn.shape, upper=supply.widths, where=open_), drawn)
        return
    program.add(program.rows(open_.shape, upper=supply.widths, where=open_), drawn, periods.lengths[:, None, None])
    reserve = frame.values["reserve_years"].item(0)
    pace = program.rows(burnt.shape, upper=supply.widths.sum(axis=0), where=frame.planned[:, 0])
    total = program.variables(burnt.shape)
    summed = program.rows(burnt.shape, 0.0, 0.0)
    program.add(summed, total, -1.0)
    program.add(summed[:, None], drawn)
    program.add(pace[:, None], total[None], (periods.running_totals + reserve * np.eye(len(periods)))[..., None])


def _limit_fuels(program: Program, frame: Frame, plant: Plant) -> None:
    catalogue, years = frame.catalogue, frame.periods.years.tolist()
    for (index, region), path in frame.task.network.fuel_limits.items():
        where = "the world" if region is None else catalogue.regions[region]
        label = Label(f"the limit on {catalogue.resources[index].name}", "TWh/yr", [years, [""], [where]], 1)
        most = path[frame.periods.since_start, None, None]
        rows = program.rows(most.shape, upper=most, where=frame.planned, label=label)
        counted = np.zeros(frame.shape[1:])
        counted[_users(frame, index), slice(None) if region is None else region] = 1.0
        program.add(rows, plant.output, counted * frame.intakes)


def _carry_carbon(program: Program, frame: Frame, plant: Plant) -> None:
    """All captured CO2 passes each stage, whose capacity earns the study's rate until it has worn out, used or not.

    Equation L12.
    """
    (capital, upkeep, lifetime), periods = frame.task.network.capture_chain, frame.periods
    capacity = program.variables((len(periods), len(capital), frame.shape[2]))
    yearly = capital * (np.log1p(periods.rate) + 1 / lifetime) + upkeep
    program.charge(capacity, frame.weights * yearly[:, None])
    carried = program.rows(capacity.shape, 0.0)
    program.add(carried, capacity)
    program.add(carried[:, :, None], plant.output[:, None], -frame.values["captured"])
    lasting = program.rows(capacity[1:].shape, 0.0)
    program.add(lasting, capacity[1:])
    program.add(lasting, capacity[:-1], -np.exp(-periods.steps[1:, None] / lifetime)[..., None])


def _store_carbon(program: Program, frame: Frame, plant: Plant) -> None:
    """Captured CO2 goes to sites that have room: equation L11."""
    (room, cost, yearly), periods = frame.task.network.carbon_sites, frame.periods
    if len(room) == 0:
        return
    stored = program.variables((len(periods), len(room)), upper=yearly)
    program.charge(stored, periods.weights[:, None] * PER_BILLION * cost)
    program.add(program.rows(len(room), upper=room), stored, periods.lengths[:, None])
    label = Label("carbon storage", "Mt CO2/yr", [periods.years.tolist(), ["the world"]])
    captured = program.rows((len(periods), 1), upper=0.0, label=label)
    program.add(captured, stored, -1.0)
    program.add(captured[..., None], plant.output, frame.values["captured"])
