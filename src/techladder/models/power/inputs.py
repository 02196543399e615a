"""The inputs of a power system that levers can vary, and the system with them varied."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from techladder.arrays import UNLIMITED, Floats
from techladder.models.power.catalogue import Catalogue, Technology
from techladder.models.power.plans import AddedDemand
from techladder.models.power.policies import (
    ADDED_DEMAND,
    FOR_ALL_BY_DEFAULT,
    FOR_STORES,
    IN_GIGAWATTS,
    KINDS,
    LIMIT_KINDS,
    SHARES,
    TARGET,
)
from techladder.models.power.system import PowerSystem
from techladder.study.inputs import Input, Inputs, Refused
from techladder.study.levers import CHANGES, Cells, LeverValues
from techladder.study.parameters import Parameter

_INSTEAD = {"learning_exponent": "learning_rate", "risk_premium": "discount_rate"}
_LIMITS = ("capacity_cap", "max_share", "min_share", "fuel_price_cap")  # absent unless set, so they take no shift
_worldwide = partial(Parameter, unit="1", meaning="", most=1, by_region=False)


def inputs_of(system: PowerSystem) -> Inputs:
    catalogue, values, regions = system.catalogue, system.values, len(system.catalogue.regions)
    fuels = [k for k, resource in enumerate(catalogue.resources) if resource.affects == "fuel_cost"]
    priced, curved = ({catalogue.resources[k].name: [k] for k in rows} for rows in (fuels, system.curves))
    largest = system.spillover[~np.eye(len(system.spillover), dtype=bool)].max(initial=0.0)
    growth = Parameter("demand_growth", "1/yr", "", least=-0.2, most=0.2)
    others = [
        Input(Parameter("demand", "TWh/yr", "", positive=True), system.demand[:, None], changes=("factor",)),
        Input(growth, np.zeros((1, regions)), changes=("shift",), compounds=True),
        Input(Parameter("fuel_prices", "USD/MWh_th", "", most=1e4), system.fuel_prices, priced, fuels),
        Input(
            _worldwide("supply_curves", least=-1),
            system.curve_positions.repeat(regions, axis=1),
            curved,
            list(system.curves),
            ("value", "shift"),
        ),
        Input(_worldwide("spillover"), np.full((1, regions), largest), changes=("factor",)),
        Input(_worldwide("discount_rate"), values["study_rate"], least=-values["risk_premium"]),
    ]
    assert ADDED_DEMAND.value is not None
    added = system.added_demand.total[:, None]
    if abroad := system.trade.names[regions:]:
        prices = system.trade.neighbours["price"][: len(system.years), :, None].repeat(regions, axis=2)
        spec = Parameter("neighbour_prices", "USD/MWh", "", most=1e4, positive=True, by_region=False)
        others.append(Input(spec, prices, {name: [n] for n, name in enumerate(abroad)}))
    known = _parameters(system) | _policies(system) | _goals(system) | {each.spec.name: each for each in others}
    known["policies.added_demand"] = Input(ADDED_DEMAND.value, added, check=_one_region)
    return Inputs(known, system.years, catalogue.regions, catalogue.groups)


def _one_region(cells: Cells) -> None:
    if len(cells.regions) > 1:
        raise Refused("an added_demand is for one region. Name it.")


def _names(catalogue: Catalogue, listed: list[Technology]) -> dict[str, list[int]]:
    """A fuel goes by its lower-case name, so "coal" is all coal plant and "Coal" the technology."""
    return {t.name: [i] for i, t in enumerate(listed)} | {f: rows for f, rows in catalogue.fuels.items() if rows}


def _parameters(system: PowerSystem) -> dict[str, Input]:
    values, names = system.values, _names(system.catalogue, system.catalogue.technologies)

    def check(cells: Cells) -> None:
        name = cells.input.removeprefix("parameters.")
        if name in _INSTEAD:
            raise Refused(f"vary parameters.{_INSTEAD[name]} in place of {name}.")
        if name == "learning_rate" and np.isnan(values["experience"][list(cells.rows)]).any():
            raise Refused("learning cannot vary for a technology without experience. Give it one, or leave it out.")

    bounds: dict[str, Any] = {
        "capital_cost": {"least": values["capital_cost"] * values["floor_cost"] / values["reference_cost"]},
        "floor_cost": {"most": values["reference_cost"]},
    }
    return {
        f"parameters.{name}": Input(
            spec,
            values[_INSTEAD.get(name, name)],
            names if spec.by_technology else {},
            check=check,
            **bounds.get(name, {}),
        )
        for name, spec in system.parameters.items()
    }


def _policies(system: PowerSystem) -> dict[str, Input]:
    def check(cells: Cells) -> None:
        name = cells.input.removeprefix("policies.")
        if name in IN_GIGAWATTS and len(cells.rows) * len(cells.regions) > 1:
            raise Refused(f"{name} is in GW, and so is for one technology in one region. Name both.")
        if name in SHARES and len(cells.rows) > 1:
            raise Refused(f"a {name} is for one technology, not for the sum of several. Name one.")

    catalogue = system.catalogue
    plants, with_stores = (_names(catalogue, listed) for listed in (catalogue.plants, catalogue.technologies))
    year = Parameter("phase_out", "yr", "", least=system.years[0] + 1, most=2500)
    phase_out = Input(year, system.policies["phase_out_due"], plants, (), ("value",), is_date=True)
    return {"policies.phase_out": phase_out} | {
        f"policies.{name}": Input(
            *(
                kind.value,
                system.policies[name],
                with_stores if name in FOR_STORES[system.grids is not None] else plants,
            ),
            unnamed=range(len(catalogue.plants) * (name in FOR_ALL_BY_DEFAULT)),
            changes=("value", "factor") if name in _LIMITS else CHANGES,
            due=system.policies.get(f"{name}_due"),
            check=check,
        )
        for name, kind in KINDS.items()
        if kind.value
    }


def _goals(system: PowerSystem) -> dict[str, Input]:
    """The scenario's own caps, budgets and targets, a row for each. Levers change their values, and add none."""
    regions, found = len(system.catalogue.regions), {}
    rows = {
        name: [each.value[:, None].repeat(regions, axis=1) for each in system.emission_limits if each.kind == name]
        for name in LIMIT_KINDS
    } | {TARGET.name: [each.share for each in system.generation_targets]}
    for kind in (*LIMIT_KINDS.values(), TARGET):
        assert kind.value is not None
        values = np.stack(rows[kind.name] or [np.full((len(system.years), regions), np.nan)], axis=1)
        values = np.fmax.reduce(values) if kind.name == "emission_budget" else values
        spec = replace(kind.value, most=1) if kind is TARGET else replace(kind.value, by_region=False)
        changes = CHANGES if kind is TARGET else ("value", "factor", "shift")  # a floor under a cap would loosen it
        found[f"policies.{kind.name}"] = Input(spec, values, changes=changes, check=partial(_require_goal, values))
    return found


def _require_goal(values: Floats, cells: Cells) -> None:
    if np.isnan(values[..., list(cells.regions)]).all():
        name = cells.input.removeprefix("policies.")
        raise Refused(f'the scenario has no {name} there to change. Add one under "policies".')


def _with_goals(system: PowerSystem, new: dict[str, Floats]) -> dict[str, Any]:
    limits, targets = list(system.emission_limits), list(system.generation_targets)
    for name in (name for name in LIMIT_KINDS if f"policies.{name}" in new):
        for row, at in enumerate(at for at, each in enumerate(system.emission_limits) if each.kind == name):
            value = new[f"policies.{name}"][..., row, 0]
            value = value[..., None] if name == "emission_budget" else value
            limits[at] = replace(limits[at], value=np.where(np.isnan(limits[at].value), np.nan, value))
    if (shares := new.get(f"policies.{TARGET.name}")) is not None:
        targets = [replace(each, share=shares[..., row, :]) for row, each in enumerate(targets)]
    return {"emission_limits": limits, "generation_targets": targets}


def with_inputs(system: PowerSystem, inputs: Inputs) -> PowerSystem:
    """An array that varies by member gains a first axis."""
    new = {key: array[0] if len(array) == 1 else array for key, array in inputs.varied.items()}
    values, policies = (
        own
        | {
            key.removeprefix(family): array
            for key, array in new.items()
            if key.removeprefix(family) in own and key.startswith(family)
        }
        for own, family in ((system.values, "parameters."), (system.policies, "policies."))
    )
    if (due := new.get("policies.phase_out")) is not None:
        policies |= {"phase_out": 1.0 * (due < UNLIMITED), "phase_out_due": due}
    dearer = (values["capital_cost"] / system.values["capital_cost"]).mean(axis=-1, keepdims=True)
    values["reference_cost"] = system.values["reference_cost"] * dearer
    fields: dict[str, Any] = {"fuel_prices": new.get("fuel_prices", system.fuel_prices)}
    fields["demand"] = new["demand"][..., 0, :] if "demand" in new else system.demand
    if "demand_growth" in new:
        fields["demand"] = fields["demand"] * (1 + new["demand_growth"]) ** np.arange(len(system.years))[:, None]
    if "policies.added_demand" in new:  # what a lever adds is flat
        total, own = new["policies.added_demand"][..., 0, :], system.added_demand
        fields["demand"] = fields["demand"] + total - own.total
        fields["added_demand"] = AddedDemand(total, (own.flat + total - own.total).clip(0))
    if "neighbour_prices" in new:
        fields["trade"] = system.trade.with_prices_abroad(new["neighbour_prices"][..., 0])
    if "supply_curves" in new:
        fields["curve_positions"] = new["supply_curves"][..., :1]
    if "spillover" in new:
        factor = (new["spillover"] / inputs.known["spillover"].values)[..., :1]
        fields["spillover"] = system.spillover * np.where(np.eye(len(system.spillover)), 1.0, factor)
    if "discount_rate" in new:
        rise = np.nan_to_num(new["discount_rate"] - system.values["study_rate"])
        values |= {"study_rate": new["discount_rate"], "discount_rate": (values["discount_rate"] + rise).clip(0, 1)}
    return replace(system, values=values, policies=policies, **fields, **_with_goals(system, new))


def limit_draws(system: PowerSystem, inputs: Inputs, levers: LeverValues) -> list[Floats]:
    """Each lever's numbers, with a floor that was drawn above its member's capital cost lowered to it."""
    costs = [pair for pair in levers if pair[0].cells.input == "parameters.capital_cost"]
    cost = with_inputs(system, inputs.vary(costs)).values["reference_cost"][..., 0]
    limited = []
    for lever, numbers in levers:
        if lever.cells.input == "parameters.floor_cost" and costs:
            rows = list(lever.cells.rows)
            floor = system.values["floor_cost"][rows, 0]
            most = {"factor": cost[..., rows] / np.maximum(floor, 1e-30), "shift": cost[..., rows] - floor}
            numbers = np.minimum(numbers, most.get(lever.change, cost[..., rows]).min(axis=-1))
        limited.append(np.asarray(numbers))
    return limited
