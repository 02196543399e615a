"""Applies levers to a power system, for one case or for many ensemble members at once."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from techladder.arrays import Floats
from techladder.study.changes import UNLIMITED, changed, phased_in
from techladder.study.power.levers import Target
from techladder.study.power.policies import KINDS
from techladder.study.power.system import PowerSystem
from techladder.study.uncertainty import Lever, Request

Setting = tuple[Lever, Floats | float]  # a number, or one for each member


def vary(system: PowerSystem, settings: Sequence[Setting]) -> PowerSystem:
    """The system with each lever set. An array that varies by member gains a first axis."""
    varied = _Varied(system)
    for lever, numbers in settings:
        varied.apply(lever.request, lever.target, np.asarray(numbers, float))
    return varied.finish()


def limit(system: PowerSystem, settings: Sequence[Setting]) -> list[Floats]:
    """Each lever's numbers, with a floor that was drawn above its member's capital cost lowered to it."""
    costs = [setting for setting in settings if setting[0].target.name == "capital_cost"]
    cost = vary(system, costs).values["reference_cost"][..., 0]
    limited = []
    for lever, numbers in settings:
        if lever.target.name == "floor_cost" and costs:
            rows = list(lever.target.rows)
            floor = system.values["floor_cost"][rows, 0]
            most = {"factor": cost[..., rows] / np.maximum(floor, 1e-30), "shift": cost[..., rows] - floor}
            numbers = np.minimum(numbers, most.get(lever.request.change, cost[..., rows]).min(axis=-1))
        limited.append(np.asarray(numbers))
    return limited


class _Varied:
    """Copies an array when it is first changed."""

    def __init__(self, system: PowerSystem) -> None:
        self.system = system
        self.arrays: dict[tuple[str, str], Floats] = {}

    def array(self, field: str, name: str, number: Floats) -> Floats:
        original = getattr(self.system, field)[name] if name else getattr(self.system, field)
        found = self.arrays.get((field, name), original)
        if found is original or (number.ndim and found.ndim == original.ndim):
            found = self.arrays[field, name] = np.broadcast_to(found, (*number.shape, *original.shape)).copy()
        return found

    def apply(self, request: Request, target: Target, number: Floats) -> None:
        cells: Any = (..., np.array(target.rows)[:, None], np.array(target.regions))
        each = number[..., None, None]
        if target.family == "parameters":
            self._change("values", target.name, cells, request, number, each)
        elif target.family == "policies" and KINDS[target.name].dated and request.change != "factor":
            self._set_goal(request, target, cells, number)
        elif target.family in ("policies", "fuel_prices"):
            weight = phased_in(request, self.system.years)[:, None, None]
            self._change(target.family, target.name, cells, request, number, each[..., None], weight)
        elif target.family == "demand":
            self._change(
                "demand", "", (..., cells[2]), request, number, each, phased_in(request, self.system.years)[:, None]
            )
        elif target.family == "demand_growth":
            self.array("demand", "", number)[..., cells[2]] *= (1 + each) ** np.arange(len(self.system.years))[:, None]
        elif target.family == "supply_curves":
            self._change("curve_positions", "", (..., cells[1], [0]), request, number, each)
        elif target.family == "spillover":
            self.array("spillover", "", number)[...] *= np.where(np.eye(len(self.system.spillover)), 1.0, each)
        else:
            rate = self.system.values["study_rate"]
            self.array("values", "discount_rate", number)[...] += np.nan_to_num(
                changed(rate, request.change, each) - rate
            )

    def _change(
        self, field: str, name: str, cells: Any, request: Request, number: Floats, each: Floats, weight: Any = 1.0
    ) -> None:
        array = self.array(field, name, number)
        array[cells] = changed(array[cells], request.change, each, weight)

    def _set_goal(self, request: Request, target: Target, cells: Any, number: Floats) -> None:
        years = np.array(self.system.years)
        working = ((years >= (request.start or years[1])) & (years <= (request.by or 0)))[:, None, None]
        self._change("policies", target.name, cells, request, number, number[..., None, None, None], 1.0 * working)
        due = self.array("policies", f"{target.name}_due", np.zeros(()))
        due[cells] = np.where(working, request.by or 0, due[cells])

    def finish(self) -> PowerSystem:
        system, varied = self.system, self.arrays
        values = system.values | {name: array for (field, name), array in varied.items() if field == "values"}
        policies = system.policies | {name: array for (field, name), array in varied.items() if field == "policies"}
        # Each lever is valid alone; several on one input could add up to a value that is not.
        for field, name in varied:
            spec = system.parameters[name] if field == "values" else KINDS[name].value if name in KINDS else None
            if spec is not None:
                array, least = varied[field, name], max(spec.least, 1e-9) if spec.positive else spec.least
                np.clip(array, least, spec.most, out=array, where=np.abs(array) < UNLIMITED)
        dearer = (values["capital_cost"] / system.values["capital_cost"]).mean(axis=-1, keepdims=True)
        values["reference_cost"] = system.values["reference_cost"] * dearer
        others: dict[str, Any] = {field: array for (field, name), array in varied.items() if not name}
        if "curve_positions" in others:
            others["curve_positions"] = others["curve_positions"].clip(-1, 1)
        return replace(system, values=values, policies=policies, **others)
