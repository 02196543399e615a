"""Cars and power, run in turn until they agree on electricity and batteries."""

from collections.abc import Iterable, Iterator

import numpy as np
import xarray as xr
from scipy.optimize import brentq

from techladder import api
from techladder.arrays import Floats
from techladder.economics.finance import running_total
from techladder.errors import InfeasibleError, Place, Problems, input_error, listing
from techladder.models.interface import Ready
from techladder.models.power.hourly.shapes import STORAGE_DURATION
from techladder.models.power.system import PowerSystem
from techladder.preparing import choose_scenarios, loaded, prepare
from techladder.registry import model_of
from techladder.result import Result
from techladder.study.labels import Labels
from techladder.study.levers import Lever, LeverValues
from techladder.study.model import Study, lineage
from techladder.study.reading import Source
from techladder.study.reading.archive import archive

_ROUNDS, _AGREED = 12, 1e-3  # the largest change in a region's demand, over the cars' largest use there
_NEAR = 10  # years to the first of the two dates at which the sectors have just the same experience
_PLACE = Place("--power")


def couple(cars: Source = "cars", power: Source = "world", *, scenarios: str | Iterable[str] | None = None) -> Result:
    """Run scenarios of a study of cars, each with the power study's scenario of the same name.

    One that the power study lacks goes with the nearest that it extends. The result has the cars' variables,
    `joint_emissions`, `added_demand`, and the power sector's with names that start with `power_`.
    """
    cars, power = loaded(cars), loaded(power)
    _check(cars, power)
    names, notices = choose_scenarios(cars, scenarios), list(power.notices)
    partners = [_partner(cars, name, power, notices) for name in names]
    parts = []
    for name, partner in zip(names, partners, strict=True):
        data, said = _agreed(prepare(cars).scenarios[name], prepare(power).scenarios[partner], name)
        parts.append(data)
        notices += said
    data = api.joined(parts, names).assign_coords(power_scenario=("scenario", partners))
    data = api.stamped(data, cars, cars.settings.engine, list(dict.fromkeys(notices)), kind="coupled")
    return Result(data.assign_attrs(power_study=archive(power)), cars)


def _check(cars: Study, power: Study) -> None:
    if model_of(cars.settings.engine).name != "cars":
        raise input_error(cars.name, "this is no study of cars. Name that first, and the power study with --power.")
    if power.settings.engine != "diffusion":
        raise input_error(_PLACE, f"{power.name} must be a power study for the diffusion engine.")
    problems, ours, theirs = Problems(), cars.settings, power.settings
    for key in ("start_year", "end_year", "dollar_year"):
        if getattr(ours, key) != getattr(theirs, key):
            found = f"{getattr(ours, key)} in {cars.name} and {getattr(theirs, key)} in {power.name}"
            problems.add(_PLACE, f"{key} is {found}. Make them the same.")
    if missing := [name for name in cars.regions if Labels("region", power.regions).get(name) is None]:
        problems.add(_PLACE, f"{power.name} has no region {listing(missing)}. Each of the cars' needs one of its name.")
    problems.raise_if_any()


def _partner(cars: Study, name: str, power: Study, notices: list[str]) -> str:
    known = Labels("scenario", power.scenarios)
    for ancestor in reversed(lineage(cars, name, Problems())):
        if (index := known.get(ancestor)) is not None:
            notices += [f"{name} is coupled to the scenario {known[index]} of {power.name}."] * (ancestor != name)
            return known[index]
    raise input_error(
        _PLACE, f'{power.name} has no scenario "{name}", nor one that it extends. Add one, or choose with --scenario.'
    )


def _agreed(cars: Ready, power: Ready, name: str) -> tuple[xr.Dataset, list[str]]:
    """The cars run last, on the power of a round whose demand they no longer change."""
    grid = _Grid(power, cars)
    driven, _ = cars.engine.simulate(cars.varied())
    counted, notices = _counted(driven, name)
    added = _added(driven, counted)
    for _ in range(_ROUNDS):
        supplied, said = grid.run(added, driven)
        inputs = cars.inputs.vary(cars.levers)
        inputs = inputs.with_values(grid.for_cars(supplied, inputs["electricity_price"]))
        driven, more = cars.engine.simulate(cars.engine.with_inputs(cars.unchanged, inputs))
        before, added = added, _added(driven, counted)
        if (np.abs(added - before) <= _AGREED * _total(driven.generation_needed).max(axis=0)).all():
            joint = _joint(driven, grid.own(supplied), before, grid.battery)
            return joint, [*notices, *more, *(f"Power: {each}" for each in said)]
    raise InfeasibleError(f'In "{name}", cars and power do not agree on demand after {_ROUNDS} rounds.')


def _total(values: xr.DataArray) -> Floats:
    """As (year, region)."""
    return np.asarray(values.sum([d for d in values.dims if d not in ("year", "region")]).transpose("year", "region"))


def _counted(driven: xr.Dataset, name: str) -> tuple[Floats, list[str]]:
    if "counted_electricity" in driven:
        return _total(driven.counted_electricity), []
    notice = (
        f"{name}: without the table counted_electricity, power demand is taken to hold only what the cars used in "
        "the start year. If its growth includes more, that is counted twice."
    )
    return _total(driven.electricity_use)[:1], [notice]


def _added(driven: xr.Dataset, counted: Floats) -> Floats:
    """With grid losses. The start year's demand is observed, so it holds all that the cars use."""
    use = _total(driven.electricity_use)
    added = (use - counted) * _total(driven.generation_needed).sum(axis=0) / np.maximum(use.sum(axis=0), 1e-300)
    added[0] = 0.0
    return added


def _battery(system: PowerSystem) -> str:
    """The name of the store that learns with the cars' batteries."""
    stores = [] if system.options.dispatch == "fixed" else system.catalogue.stores
    for store in stores:
        if store.role == "daily_storage":
            return store.name
    raise input_error(
        _PLACE,
        "cars and power share the learning of batteries, but this power study builds none. It needs a technology "
        "with the role daily_storage, and power.dispatch must be hourly or residual.",
    )


class _Grid:
    """One scenario of power, which is changed only through levers. It counts batteries in GW, and cars in GWh."""

    def __init__(self, ready: Ready, cars: Ready) -> None:
        self.ready, self.years, self.cars = ready, ready.inputs.years, cars
        self.columns = [ready.inputs.regions.get(name) or 0 for name in cars.inputs.regions]
        problems = Problems()

        def lever(key: str, change: str, year: int | None = None) -> list[Lever]:
            return ready.inputs.find(Lever(key, change, _PLACE, year, year, year), problems)

        names = ("experience", "outside_additions", "outside_growth")
        self.battery = _battery(ready.unchanged.system)
        self.learning = [each for name in names for each in lever(f"parameters.{name}.{self.battery}", "value")]
        self.demand = [lever("demand.*", "factor", year) for year in self.years[1:]]
        problems.raise_if_any()
        self.alone = _total(ready.engine.simulate(ready.varied())[0].demand)[:, self.columns]

    def own(self, supplied: xr.Dataset) -> xr.Dataset:
        return supplied.isel(region=self.columns)

    def run(self, added: Floats, driven: xr.Dataset) -> tuple[xr.Dataset, list[str]]:
        factors = 1 + added / self.alone
        if (factors <= 0).any():
            raise input_error("counted_electricity", "it is more than all of a region's demand. Check its unit.")
        levers: LeverValues = [
            *zip(self.learning, self._vehicle_batteries(driven), strict=True),
            *self._demand_levers(factors),
        ]
        return self.ready.engine.simulate(self.ready.varied(levers))

    def _demand_levers(self, factors: Floats) -> Iterator[tuple[Lever, float]]:
        for by_region, own in zip(self.demand, factors[1:].tolist(), strict=True):
            yield from ((by_region[column], factor) for column, factor in zip(self.columns, own, strict=True))

    def _vehicle_batteries(self, driven: xr.Dataset) -> tuple[float, float, float]:
        """Power takes a level and a rate of growth. These give the cars' own total after ten years, and at the end."""
        others = self.cars.inputs.vary(self.cars.levers)["other_batteries"][0, :, 0, 0]
        made = np.cumsum((_total(driven.battery_demand).sum(axis=1) + others)[1:]) / STORAGE_DURATION
        near, steps = min(_NEAR, (len(made) + 1) // 2) - 1, np.arange(len(made)) + 0.5

        def miss(growth: float) -> float:
            path = np.cumsum((1 + growth) ** steps)
            return float(path[-1] / path[near] - made[-1] / max(made[near], 1e-300))

        growth = brentq(miss, -0.9, 1.0) if miss(-0.9) * miss(1.0) < 0 else 0.0
        experience = float(driven.battery_experience[0]) / STORAGE_DURATION
        return experience, made[-1] / ((1 + growth) ** steps).sum(), growth

    def for_cars(self, supplied: xr.Dataset, tariff: Floats) -> dict[str, Floats]:
        """Drivers pay their own tariff, plus the change in the cost of power since the start year."""
        own, stores = self.own(supplied), supplied.sel(storage=self.battery)
        cost, intensity = _total(own.electricity_price), 1000 * _total(own.emissions) / _total(own.demand)
        built = STORAGE_DURATION * _gigawatts_built(stores).sum(axis=1)
        built[0] = self.cars.inputs.vary(self.cars.levers)["grid_batteries"][0, 0, 0, 0]
        return {
            "electricity_price": np.maximum(tariff + (cost - cost[0])[:, None], 0.0),
            "grid_intensity": intensity[None, :, None],
            "grid_batteries": built[None, :, None, None],
        }


def _gigawatts_built(stores: xr.Dataset) -> Floats:
    """The shares equation reports only spending. That is divided by the year's mean cost, since the last is lower."""
    if "storage_additions" in stores:
        return _total(stores.storage_additions)
    cost = _total(stores.storage_capital_cost)
    cost_before = np.concatenate([cost[:1], cost[:-1]])
    return 1000 * _total(stores.storage_investment) / ((cost_before + cost) / 2)


def _joint(driven: xr.Dataset, supplied: xr.Dataset, added: Floats, battery: str) -> xr.Dataset:
    plants = _total(supplied.emissions)
    both, regional = plants + _total(driven.emissions), ("year", "region")
    battery_cost = _total(supplied.storage_capital_cost.sel(storage=battery)).mean(axis=1)
    found = {
        "joint_emissions": (regional, both, "Mt CO2/yr", "Of power plants and exhausts"),
        "joint_cumulative_emissions": (regional, running_total(both, driven.year), "Mt CO2", "Since the start year"),
        "added_demand": (regional, added, "TWh/yr", "What the cars add to the power study's demand"),
        "power_emissions": (regional, plants, "Mt CO2/yr", "Of power plants"),
        "power_net_imports": (regional, _total(supplied.net_imports), "TWh/yr", "Imports less exports of power"),
        "power_demand": (regional, _total(supplied.demand), "TWh/yr", "Demand for generation, with the cars'"),
        "power_generation": (regional, _total(supplied.generation), "TWh/yr", "Delivered generation"),
        "power_price": (regional, _total(supplied.electricity_price), "USD/MWh", "The cost of power"),
        "power_battery_cost": (("year",), battery_cost, "USD/kW", "Of grid batteries, as the mean of the regions"),
    }
    return driven.assign(
        {name: (at, a, {"units": unit, "long_name": said}) for name, (at, a, unit, said) in found.items()}
    )
