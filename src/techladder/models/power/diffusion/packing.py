"""Lays out in the kernel's memory what both rules of investment need."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import UNLIMITED, Floats
from techladder.economics.finance import annuity_factor, construction_factor
from techladder.economics.learning import learning_exponent
from techladder.economics.supply import quantities_at
from techladder.models.power.catalogue import EFFECTS, TWH_PER_GW_YEAR
from techladder.models.power.diffusion.kernel.records import LEARNING, RESOURCE, ROW, SEGMENT
from techladder.models.power.diffusion.lanes import Memory, Tiling
from techladder.models.power.policies import PolicyArrays
from techladder.models.power.system import PowerSystem

UNUSED = 0.5  # stands in for a parameter that the study's options leave without effect


def _stand_in(values: Floats) -> Floats:
    return np.nan_to_num(values, nan=UNUSED) if np.isnan(values).any() else values


class Packer:
    """Of the first `count` technologies, for steps of `dt` years."""

    def __init__(self, system: PowerSystem, tiling: Tiling, memory: Memory, count: int, dt: float) -> None:
        self.system, self.tiling, self.memory, self.dt = system, tiling, memory, dt
        self.count, self.generators = count, len(system.catalogue.generators)
        self.values = {name: _stand_in(value[..., :count, :]) for name, value in system.values.items()}

    def _capital_charge(self) -> Floats:
        rate = self.values["discount_rate"]
        charge = annuity_factor(rate=rate, lifetime=self.values["lifetime"])
        if self.system.options.construction_interest:
            return charge * construction_factor(rate=rate, lead_time=self.values["lead_time"])
        return charge

    def _filled(self, dtype: np.dtype, shape: tuple[int, ...], **rows: ArrayLike) -> Any:
        records = self.memory.records((self.tiling.blocks, self.tiling.tiles, *shape), dtype)
        varied = {name for name, values in rows.items() if np.ndim(values) > len(shape) + 1}
        for name in rows.keys() - varied:
            self.tiling.put(records[name][:1], rows[name])
        records.view(np.uint8)[1:] = records.view(np.uint8)[:1]  # many times faster than row by row
        for name in varied:
            self.tiling.put(records[name], rows[name])
        return records

    def _by_member(self, values: Floats, axes: int) -> Floats:
        shape = (self.tiling.blocks, self.tiling.per_block, *values.shape[-axes:])
        return np.broadcast_to(self.tiling.by_block(values, axes), shape).copy()

    def _timeline(self, values: Floats, shape: tuple[int, ...]) -> Any:
        rows = self.memory.records((self.tiling.blocks, values.shape[-2 - len(shape)], self.tiling.tiles, *shape), ROW)
        self.tiling.put(rows["value"], values, tile_axis=2)
        return rows

    def _resources(self, **rows: ArrayLike) -> tuple[Any, Any]:
        system, listed = self.system, self.system.catalogue.resources
        neutral = dict.fromkeys(
            ("next_capital", "mean_capital", "next_yield", "mean_yield", "per_next_yield", "per_mean_yield"), 1.0
        )
        resources = self._filled(RESOURCE, (len(listed) + 1,), allowed=UNLIMITED, **neutral, **rows)
        longest = max((len(curve.values) - 1 for curve in system.curves.values()), default=1)
        segments = self._filled(SEGMENT, (len(listed), longest))
        for k, curve in system.curves.items():
            position = system.curve_positions[..., k, None, :]
            points = quantities_at(position=position, low=curve.low, central=curve.central, high=curve.high)
            points, resource, count = points / TWH_PER_GW_YEAR, resources[:, :, k], len(curve.values) - 1
            resource["effect"], resource["segments"] = EFFECTS.index(listed[k].affects), count
            resource["is_stock"], resource["is_pooled"] = listed[k].is_stock, listed[k].is_pooled
            self.tiling.put(resource["potential"], points[..., -1, :])
            self.tiling.put(resource["first_value"], curve.values[0])
            own = segments[:, :, k, :count]
            self.tiling.put(own["start"], points[..., :-1, :])
            self.tiling.put(own["per_width"], 1 / np.maximum(np.diff(points, axis=-2), 1e-12))
            self.tiling.put(own["rise"], np.diff(curve.values, axis=0))
        return resources, segments

    def _learning(self) -> Any:
        values = {name: value[..., 0] for name, value in self.values.items()}
        experience = np.nan_to_num(self.system.values["experience"][..., : self.count, 0])
        growth = (1 + values["outside_growth"]) ** self.dt
        learning = np.zeros((self.tiling.blocks, self.tiling.per_block, self.count), LEARNING)
        for name, value in {
            "experience": experience,
            "initial": experience,
            "exponent": learning_exponent(learning_rate=values["learning_rate"]),
            "floor_share": np.minimum(values["floor_cost"] / values["reference_cost"], 1.0),
            "outside": values["outside_additions"] * self.dt * np.sqrt(growth),
            "outside_growth": growth,
        }.items():
            learning[name] = self.tiling.by_block(value, 1)
        return learning

    def _policy(self, arrays: PolicyArrays, name: str) -> Floats:
        if name in ("premium", "feed_in"):
            premium = arrays.get("premium", np.zeros(arrays["feed_in"].shape[-3:]))
            return premium if name == "premium" else arrays["feed_in"] + premium
        if name == "banned":
            return np.maximum(arrays["ban"], arrays["phase_out"])
        return arrays[name] - self.system.years[0] if name.endswith("_due") else arrays[name]
