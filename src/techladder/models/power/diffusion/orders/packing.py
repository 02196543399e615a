"""Lays a scenario out for the kernel of orders."""

from typing import Any

import numpy as np

from techladder.arrays import Flags, Floats
from techladder.economics.survival import wear
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.diffusion.kernel.records import POLICY, ROW
from techladder.models.power.diffusion.lanes import Memory, Tiling
from techladder.models.power.diffusion.orders import layout
from techladder.models.power.diffusion.orders.layout import Blocks, Rules
from techladder.models.power.diffusion.orders.start import HIGHEST_USE, default_pace
from techladder.models.power.diffusion.packing import Packer
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.fleet import intakes
from techladder.models.power.hourly.layout import AXES, BANDS, CHANNELS
from techladder.models.power.system import AHEAD

KEPT_INDUSTRY = 0.5  # of the pace that would renew a fleet, at which its industry can always start again; assumed


class OrdersPacker(Packer):
    def __init__(self, setup: Setup, tiling: Tiling, memory: Memory, brief: bool) -> None:
        super().__init__(setup.system, tiling, memory, len(setup.system.catalogue.technologies), 1.0)
        self.central, self.start, self.brief = setup.central, setup.central.start, brief
        self.old_left = setup.old_left
        projects = setup.system.stock.projects
        listed = np.zeros((1, self.count)) if projects is None else np.asarray(projects.any(axis=2))
        self.last_projects = (listed * np.arange(len(listed))[:, None]).max(axis=0).astype(int)  # 0 for none
        self.lead = np.maximum(self.values["lead_time"], 1.0)

    def pack(self) -> Blocks:
        system, values, years = self.system, self.values, len(self.system.years)
        span, plants = years + int(np.ceil(self.lead.max())) + AHEAD + 1, self._plants()
        resources, segments = self._resources(seen=self._remembered())
        growth = (system.demand[..., -1:, :] / system.demand[..., -2:-1, :]) ** np.arange(1, AHEAD + 1)[:, None]
        growth = growth if system.demand_bend is None else growth * system.demand_bend
        demand = np.concatenate([system.demand, system.demand[..., -1:, :] * growth], axis=-2)
        life, shape = (values[name][..., None, :, :] for name in ("lifetime", "retirement_shape"))
        new_left = np.exp(-wear(age=np.arange(years)[:, None, None], lifetime=life, shape=shape))
        return Blocks(
            *(plants, resources, segments, self._grids(), self._learning(), self._by_member(system.spillover, 2)),
            fuel_prices=self._timeline(system.fuel_prices, (len(system.catalogue.resources),)),
            demand=self._timeline(demand / TWH_PER_GW_YEAR, ()),
            **self._policy_changes(),
            old_left=self._by_year(self.old_left[..., : years + AHEAD, :, :]),
            new_worn=self._by_year(-np.diff(new_left, axis=-3, prepend=1.0)[..., ::-1, :, :].swapaxes(-3, -2)),
            projects=self._by_year(system.stock.arrivals(min(span, self.last_projects.max() + 2))),
            pumped=self._pumped(),
            balances=self._scratch(layout.BALANCE, 2),
            axes=self._scratch(layout.AXIS, len(AXES)),
            found=self._scratch(ROW, len(CHANNELS) + 1),  # and one for a lane's channels side by side
            bands=self._scratch(layout.BAND, BANDS),
            first_ranks=self._scratch(ROW, self.generators, self.generators),
            arrivals=self._scratch(ROW, self.count, span),
            cohorts=self._scratch(ROW, self.count, years),
        )

    def _policy_changes(self) -> dict[str, Any]:
        """The rows of policies that differ from the year before. The start year has those of all scenarios."""
        system, kinds, changes, values = self.system, POLICY.names or (), [], []
        for kind, name in enumerate(kinds):
            own = self._policy(system.policies, name)[..., 1:, :, :]
            first = np.broadcast_to(self._policy(system.shared_policies, name), (*own.shape[:-3], 1, *own.shape[-2:]))
            path = np.concatenate([first, own], axis=-3)
            differs = (own != path[..., :-1, :, :]).any(axis=-1).reshape(-1, *own.shape[-3:-1]).any(axis=0)
            year, plant = np.nonzero(np.concatenate([np.full((1, self.count), True), differs]))
            changes.append(np.stack([year, plant * len(kinds) + kind], axis=1))
            values.append(path[..., year, plant, :])
        blocks = self.tiling.blocks if any(each.ndim > 2 for each in values) else 1
        rows, end = self.memory.records((blocks, sum(map(len, changes)), self.tiling.tiles), ROW), 0
        for each in values:
            end += each.shape[-2]
            self.tiling.put(rows["value"][:, end - each.shape[-2] : end], each, tile_axis=2)
        live = self._scratch(POLICY, self.count)
        return {
            "changes": np.concatenate(changes),
            "changed_policies": rows,
            "policies": live,
            "policy_rows": live.view(ROW),
        }

    def _scratch(self, dtype: np.dtype, *shape: int) -> Any:
        return self.memory.records((1, self.tiling.tiles, *shape), dtype)[0]

    def _by_year(self, values: Floats) -> Any:
        """From ([member,] year, plant, region), with one block for all where it does not vary."""
        rows = self.memory.records(
            (self.tiling.blocks if values.ndim > 3 else 1, self.tiling.tiles, *values.shape[-3:-1]), ROW
        )
        self.tiling.put(rows["value"], values)
        return rows

    def _pumped(self) -> Any:
        pumped = np.pad(self.system.stock.pumped, ((0, AHEAD), (0, 0)), "edge")
        rows = self.memory.records((1, len(pumped), self.tiling.tiles), ROW)
        self.tiling.put(rows["value"], pumped, tile_axis=2)
        return rows

    def _memory(self) -> Floats:
        return np.asarray(-np.expm1(-1 / np.maximum(self.values["price_memory"], 1e-6)))

    def _remembered(self) -> Floats:
        """The price of each resource that contracts held in the year before the start, and of the stand-in."""
        earlier, memory = np.pad(self.system.earlier_fuel_prices, ((0, 0), (0, 1), (0, 0))), self._memory()
        seen = earlier[0]
        for prices in earlier[1:]:
            seen = seen + memory * (prices - seen)
        return seen

    def _plants(self) -> Any:
        values, system, start, catalogue = self.values, self.system, self.start, self.system.catalogue
        given, technologies = system.values["start_pace"], catalogue.technologies
        pace = np.where(np.isnan(given), default_pace(self.central.system, start), given)
        plants = self._filled(
            layout.PLANT,
            (self.count,),
            **{name: values[name] for name in layout.PLANT_VALUES},
            **dict.fromkeys(("learnt", "next_learnt", "kept_later", "support_left"), 1.0),
            **dict.fromkeys(("capacity", "old_capacity"), start.capacity),
            **{"lead": self.lead, "whole_lead": np.ceil(self.lead), "reach": np.exp(values["industry_growth"])},
            **{"old_factor": start.old_factor, "log_odds": start.log_odds, "observed": start.generation},
            capital_charge=self._capital_charge(),
            intake=intakes(system),
            new_factor=values["capacity_factor"],
            availability=np.maximum(
                np.nan_to_num(system.values["availability"], nan=1.0), start.old_factor / HIGHEST_USE
            ),
            kept_industry=KEPT_INDUSTRY / values["lifetime"],
            start_pace=pace,
            fading=np.exp(-values["favour_fading"]),
            passing_favour=values["favour"] - values["lasting_favour"],
            working=start.working,
        )
        plants["group"] = [layout.GROUPS.index(name) for name in start.groups]
        plants["resource"] = [len(catalogue.resources) if t.resource is None else t.resource for t in technologies]
        plants["burns"] = [catalogue.burns(t) for t in technologies]
        leads = np.moveaxis(self.lead, -2, 0).reshape(self.count, -1)
        plants["shortest_lead"], plants["longest_lead"] = np.floor(leads.min(axis=1)), np.ceil(leads.max(axis=1))
        plants["last_project"] = self.last_projects
        plants["competes"] = self._present(pace) | (not self.brief)
        return plants

    def _present(self, pace: Floats) -> Flags:
        """An ensemble can leave out baseload that is nowhere and never gets an industry."""
        system = self.system
        found = [self.start.capacity, pace, self.values["industry_seed"], self.last_projects[:, None]]
        found += [system.policies["kick_start"], system.policies["capacity_target"]]
        anywhere = [array.any(axis=-1).reshape(-1, self.count).any(axis=0) for array in found]
        return np.asarray(np.any(anywhere, axis=0) | np.isin(self.start.groups, ("flexible", "battery", "seasonal")))

    def _grids(self) -> Any:
        values, start = self.values, self.start
        assert self.system.grids is not None
        grids = self._filled(
            layout.GRID,
            (),
            **{name: values[name][..., 0, :] for name in layout.GRID_VALUES},
            **{"outlet": start.outlet, "imports": start.imports, "flattening": start.flattening},
            table=self.system.grids.stacked[1],
            seasonal_efficiency=values["efficiency"][..., -1, :],
            memory=self._memory()[..., 0, :],
            supply_adjustment=-np.expm1(-1 / values["supply_lag"][..., 0, :]),
            demand_adjustment=-np.expm1(-1 / values["demand_lag"][..., 0, :]),
            demand_response=1.0,
        )
        grids["span"], grids["lanes"] = self.tiling.spans, self.tiling.lanes
        return grids


def pack(setup: Setup, tiling: Tiling, memory: Memory, brief: bool) -> tuple[Blocks, Rules]:
    system = setup.system
    assert system.grids is not None
    rules = Rules(
        len(system.catalogue.generators),
        bool(system.values["demand_elasticity"].any()),
        system.grids.stacked[0].ravel(),
    )
    return OrdersPacker(setup, tiling, memory, brief).pack(), rules
