"""Lays a scenario out in the kernel's memory."""

from typing import Any

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.diffusion.kernel.records import POLICY, ROW
from techladder.models.power.diffusion.lanes import Memory, Tiling
from techladder.models.power.diffusion.packing import UNUSED, Packer
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.diffusion.shares import layout
from techladder.models.power.diffusion.shares.layout import Blocks, Rules
from techladder.models.power.fleet import Fleet, dispatch_groups, starting_fleet
from techladder.models.power.start import intakes
from techladder.models.power.system import PowerSystem

_GROUPS = {
    **{"baseload": layout.MUST_RUN, "reservoir": layout.RESERVOIR},
    **{"solar": layout.SOLAR, "wind": layout.WIND, "flexible": layout.FLEXIBLE},
}
_ROLES = {
    "baseload": layout.BASELOAD_ROLE,
    "flexible": layout.FLEXIBLE_ROLE,
    "reservoir": layout.FLEXIBLE_ROLE,
    "variable": layout.VARIABLE_ROLE,
}
_PLANT_VALUES = (
    *("capital_cost", "fixed_om", "variable_om", "fuel_cost", "emission_factor"),
    *("capital_spread", "om_spread", "fuel_spread"),
)
_GRID_VALUES = (
    *("solar_limit", "wind_limit", "solar_storable", "wind_storable", "cycled_fraction", "seasonal_storable"),
    *(
        "reservoir_slack",
        "backup_fraction",
        "firm_requirement",
        "dispatch_spread",
        "limit_width",
        "cap_width",
        "reserve_years",
    ),
    *("peak_height", "peak_energy", "storage_power", "storage_energy", "demand_elasticity"),
)


def make_rules(setup: Setup, brief: bool) -> Rules:
    system = setup.system
    return Rules(
        steps=system.steps_per_year,
        generators=len(system.catalogue.generators),
        own_distribution=setup.options.preference == "own",
        full_replacement=setup.options.replacements == "full",
        grid_limits=system.options.grid_limits,
        price_by_capacity=setup.options.price_weights == "capacity",
        elastic=bool(system.values["demand_elasticity"].any()),
        brief=brief,
        boost=np.ascontiguousarray(setup.boost),
        tightens=setup.tightens,
    )


def _groups(system: PowerSystem) -> Indices:
    """Stores play no part in fixed dispatch."""
    stores = [layout.STORE] * len(system.catalogue.stores) if system.options.dispatch == "residual" else []
    return np.array([_GROUPS[name] for name in dispatch_groups(system)] + stores)


class SharesPacker(Packer):
    """Builds the blocks for the members of one scenario."""

    def __init__(self, setup: Setup, tiling: Tiling, memory: Memory) -> None:
        self.groups = _groups(setup.system)
        super().__init__(setup.system, tiling, memory, len(self.groups), 1 / setup.system.steps_per_year)

    def pack(self) -> Blocks:
        system, fleet = self.system, starting_fleet(self.system)
        resources, segments = self._resources()
        return Blocks(
            plants=self._plants(fleet),
            resources=resources,
            segments=segments,
            groups=self._filled(
                layout.GROUP, (layout.GROUPS,), kept=1.0, next_kept=1.0, per_kept=1.0, per_next_kept=1.0
            ),
            gates=self._filled(ROW, (8,), value=1.0),
            grids=self._grids(fleet),
            learning=self._learning(),
            spillover=self._by_member(system.spillover[..., : self.count, : self.count], 2),
            demand=self._timeline(system.demand / TWH_PER_GW_YEAR, ()),
            fuel_prices=self._timeline(system.fuel_prices, (len(system.catalogue.resources),)),
            policies=self._policies(),
        )

    def _policies(self) -> Any:
        system, tiling = self.system, self.tiling
        varies = any(array.ndim > 3 for array in (*system.policies.values(), *system.shared_policies.values()))
        shape = (tiling.blocks if varies else 1, 1 + len(system.years), tiling.tiles, self.count)
        records = self.memory.records(shape, POLICY)
        for years, arrays in ((slice(1), system.shared_policies), (slice(1, None), system.policies)):
            for name in POLICY.names or ():
                tiling.put(records[name][:, years], self._policy(arrays, name)[..., : self.count, :], tile_axis=2)
        return records

    def _plants(self, fleet: Fleet) -> Any:
        values, system = self.values, self.system
        survival = np.exp(-self.dt / values["lifetime"])
        plants = self._filled(
            layout.PLANT,
            (self.count,),
            **{name: values[name] for name in _PLANT_VALUES},
            non_price_cost=values["non_price_cost"] + values["lasting_barrier"],
            passing_cost=values["barrier"] - values["lasting_barrier"],
            saturation=np.isin(self.groups, (layout.SOLAR, layout.WIND))[:, None] / values["saturation_share"],
            fading=np.exp(-self.dt * values["barrier_fading"]),
            normal_year=values["normal_year"],
            capital_charge=self._capital_charge(),
            intake=intakes(system)[..., : self.count, :],
            new_factor=values["capacity_factor"],
            growth=values["substitution_speed"] * values["speed_factor"] / values["lead_time"],
            retirement=1 / values["lifetime"],
            survival=survival,
            wear=self.dt / values["lifetime"] / -np.expm1(-self.dt / values["lifetime"]),
            least_kept=self._least_kept(survival),
            agility=values["agility"] / values["agility"][..., : self.generators, :].min(axis=-2, keepdims=True),
            learnt=1.0,
            next_learnt=1.0,
        )
        starting = dict.fromkeys(("capacity", "old_capacity", "wanted", "lowest", "highest"), fleet.capacity) | {
            "old_factor": fleet.old_factor,
            "new_factor": fleet.new_factor,
            "availability": fleet.availability,
            "base_odds": fleet.old_factor / (fleet.availability - fleet.old_factor),
        }
        for name, row in starting.items():
            self.tiling.put(plants[name][:, :, : self.generators], row)
        self._describe(plants)
        return plants

    def _least_kept(self, survival: Floats) -> Floats:
        """With residual dispatch, plant that costs next to nothing to run is never closed early."""
        if self.system.options.dispatch == "fixed":
            return np.zeros_like(survival)
        groups, closure = self.groups[:, None], np.exp(-self.values["fastest_closure"] * self.dt)
        kept = np.where(groups == layout.FLEXIBLE, np.minimum(survival, closure), survival)
        return np.where(groups == layout.RESERVOIR, 1.0, kept)

    def _describe(self, plants: Any) -> None:
        system, catalogue = self.system, self.system.catalogue
        technologies = catalogue.technologies[: self.count]
        forced = np.moveaxis(system.policies["kick_start"] + system.policies["capacity_target"], -2, 0)
        plants["group"] = self.groups
        plants["role"] = [_ROLES.get(t.role, 0) for t in technologies]
        plants["resource"] = [len(catalogue.resources) if t.resource is None else t.resource for t in technologies]
        plants["burns"] = [catalogue.burns(t) for t in technologies]
        # A technology that is nowhere and is never seeded can be left out of the work.
        present = [system.generation[i].any() or forced[i].any() for i in range(self.generators)]
        plants["competes"] = present + [True] * (self.count - self.generators)
        plants["claimants"] = [self._claimants(t.resource, forced) for t in technologies]

    def _claimants(self, resource: int | None, forced: Floats) -> int:
        """How many targets and seeds may reach for what is left of one resource at once."""
        catalogue = self.system.catalogue
        users = [i for i, t in enumerate(catalogue.generators) if resource is not None and t.resource == resource]
        if resource is None or not users:
            return 1
        claims = forced[users].reshape(len(users), -1, forced.shape[-1]).any(axis=1).sum(axis=0)
        return max(int(claims.sum() if catalogue.resources[resource].is_pooled else claims.max()), 1)

    def _grids(self, fleet: Fleet) -> Any:
        values, stores = self.values, self.count > self.generators
        efficiency = values["efficiency"]
        grids = self._filled(
            layout.GRID,
            (),
            **{name: values[name][..., 0, :] for name in _GRID_VALUES},
            **dict.fromkeys(("demand_response", "scale", "slope", "tightness", "stretch"), 1.0),
            daily_efficiency=efficiency[..., self.generators, :] if stores else UNUSED,
            seasonal_efficiency=efficiency[..., self.generators + 1, :] if stores else UNUSED,
            base_variable_share=fleet.variable_share[..., 0, :],
            supply_adjustment=-np.expm1(-self.dt / values["supply_lag"][..., 0, :]),
            demand_adjustment=-np.expm1(-self.dt / values["demand_lag"][..., 0, :]),
            demand=self.system.demand[..., 0, :] / TWH_PER_GW_YEAR,
        )
        grids["span"] = self.tiling.spans
        grids["lanes"] = self.tiling.lanes
        return grids


def pack(setup: Setup, tiling: Tiling, memory: Memory, brief: bool) -> tuple[Blocks, Rules]:
    return SharesPacker(setup, tiling, memory).pack(), make_rules(setup, brief)
