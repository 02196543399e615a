"""A run's fleets set against hours: the load that they leave, and a whole year on a user's profile."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import TYPE_CHECKING

import numpy as np

from techladder.arrays import Floats
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.days.layout import band_means
from techladder.models.power.days.surplus import after_batteries
from techladder.models.power.hourly.shapes import STORAGE_DURATION, Profile
from techladder.models.power.system import PowerSystem
from techladder.present.summary import FOCUS_YEAR

if TYPE_CHECKING:
    from techladder.models.power.hourly.simulation import Hours

# They sum to the last. Wind and solar are before curtailment, and charging and curtailment are negative.
FLOWS = (
    *("must-run", "wind", "solar", "reservoirs", "flexible plant", "imports", "batteries", "seasonal storage"),
    *("unserved", "charging", "curtailed", "demand"),
)


class Fleets:
    """As (year, region), in multiples of mean demand.

    `given` has a result's variables, and may have `working_power` and `working_storage` in GW, where an engine
    counts on less than the capacity at the year's end.
    """

    def __init__(self, system: PowerSystem, given: Mapping[str, Floats], years: Sequence[int]) -> None:
        self.system, self.years, self.demand = system, list(years), given["demand"] / TWH_PER_GW_YEAR
        generators, nothing = system.catalogue.generators, np.zeros((len(years), 2, len(system.catalogue.regions)))
        groups = np.array(
            [t.role if t.role != "variable" else "solar" if t.fuel == "solar" else "wind" for t in generators]
        )

        def total(amounts: Floats, group: str) -> Floats:
            return np.asarray(amounts[:, groups == group].sum(axis=1) / self.demand)

        output = _offered(given, np.isin(groups, ("solar", "wind"))) / TWH_PER_GW_YEAR
        power = given["working_power"] if "working_power" in given else _power(system, given)
        stores = given.get("working_storage", given.get("storage_capacity", nothing))
        slack, dams = np.nan_to_num(system.values["reservoir_slack"][0], nan=1.0), total(output, "reservoir")
        pumped = system.stock.pumped[np.array(years) - system.years[0]]
        self.solar, self.wind = total(output, "solar"), total(output, "wind")
        self.storage = STORAGE_DURATION * (stores[:, 0] + pumped) / self.demand
        # Over the hours, net imports stand in as a steady flow, and firm imports as what they can rise to.
        self.net_imports = given.get("net_imports", 0.0) / given["demand"]
        self.must_run = total(output, "baseload") + (1 - slack) * dams
        self.flexible, self.imports = (
            total(power, "flexible"),
            (given.get("firm_imports", 0.0) / self.demand - self.net_imports).clip(0),
        )
        self.water, self.turbines = slack * dams, (total(power, "reservoir") - (1 - slack) * dams).clip(0)
        self.seasonal_power = stores[:, 1] / self.demand
        self.seasonal_energy = 1000 * given.get("storage_output", nothing)[:, 1] / self.demand

    def bands(self) -> Floats:
        """GW as (year, band, region)."""
        demand, solar, wind = np.moveaxis(self.system.hours.days.shapes, 1, -1)
        net = (
            demand
            - self.solar[..., None] * solar
            - self.wind[..., None] * wind
            - (self.must_run + self.net_imports)[..., None]
        )
        left = after_batteries(net, self.storage[..., None] / STORAGE_DURATION)
        return np.moveaxis(band_means(left, left) * self.demand[..., None], -1, 1)

    def hours(self, year: int, region: int, profile: Profile) -> "Hours":
        from techladder.models.power.hourly.simulation import Reservoir, SeasonalStore, simulate

        at, efficiency = (year, region), self.system.values["efficiency"][-1, region]
        seasonal = SeasonalStore(self.seasonal_power[at], self.seasonal_energy[at], efficiency)
        return simulate(
            *(profile, self.solar[at], self.wind[at], self.storage[at], self.must_run[at]),
            net_imports=self.net_imports[at],
            flexible=self.flexible[at] + self.imports[at],
            reservoir=Reservoir(self.turbines[at], self.water[at]),
            seasonal=seasonal if seasonal.energy > 0 else None,
        )


def _offered(given: Mapping[str, Floats], variable: np.ndarray) -> Floats:
    """Output before curtailment, and before the losses of storage, which fall on wind and solar as curtailment does."""
    blame = (given["curtailment"] + 1e-12 * given["generation"]) * variable[:, None]
    losses = given["storage_losses"][:, None] if "storage_losses" in given else 0.0
    return given["generation"] + given["curtailment"] + losses * blame / (blame.sum(axis=1, keepdims=True) + 1e-300)


def _power(system: PowerSystem, given: Mapping[str, Floats]) -> Floats:
    availability = np.nan_to_num(system.values["availability"][: len(system.generation)], nan=1.0)
    return np.maximum(given["capacity"] * availability, given["generation"] / TWH_PER_GW_YEAR)


def load_results(system: PowerSystem, given: Mapping[str, Floats], years: Sequence[int]) -> dict[str, Floats]:
    """`residual_load` where the engine has no bands of its own, and a year of hours for each region with a profile."""
    found, profiles = {"own_hours": np.array(system.hours.own, float)}, system.hours.profiles
    fleets = Fleets(system, given, years)
    if "band_load" not in given:
        found["residual_load"] = fleets.bands()
    if profiles:
        year = int(np.abs(np.array(years) - (system.options.hourly_year or FOCUS_YEAR)).argmin())
        each = [_year_of_hours(fleets, year, region, profile) for region, profile in sorted(profiles.items())]
        found |= {name: np.stack([own[name] for own in each], axis=-1) for name in each[0]}
    return found


def _year_of_hours(fleets: Fleets, year: int, region: int, profile: Profile) -> dict[str, Floats]:
    hours, demand = fleets.hours(year, region, profile), fleets.demand[year, region]
    week, own = hours.hardest_week(), np.minimum(hours.flexible, fleets.flexible[year, region])
    stores = np.array([hours.battery, hours.seasonal])
    flows = [
        *(
            hours.must_run,
            hours.wind,
            hours.solar,
            hours.reservoir,
            own,
            hours.flexible - own + fleets.net_imports[year, region],
            *stores.clip(0),
        ),
        *(hours.unserved, stores.clip(max=0).sum(axis=0), -hours.curtailed, hours.demand),
    ]
    day = f"{profile.start + timedelta(hours=week.start):%Y%m%d}" if profile.start else 0
    figures = {
        **{"hourly_year": fleets.years[year], "week_start": week.start + 1, "week_date": int(day)},
        "week_power": demand * np.array(flows).T[week],
        "unserved_energy": 1000 * TWH_PER_GW_YEAR * demand * hours.unserved.mean(),
        "unserved_hours": np.count_nonzero(hours.unserved),
        "unserved_peak": demand * hours.unserved.max(),
    }
    return {name: np.asarray(value, float) for name, value in figures.items()}
