"""The caps, budgets and targets of a diffusion run, as the explorer shows them."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from techladder.arrays import Floats
from techladder.models.power.diffusion.instruments.goals import Goal, Outturn, goals_of
from techladder.models.power.diffusion.instruments.search import TOLERANCE
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.system import PowerSystem
from techladder.present.goals import Pursued

_KINDS = {  # name, unit, and the factor to it
    "emission_cap": ("Cap", "Mt CO2", 1),
    "emission_budget": ("Budget", "Mt CO2", 1),
    "generation_target": ("Target", "%", 100),
    "capacity_target": ("Capacity target", "GW", 1),
}


def pursued(setup: Setup, data: xr.Dataset) -> Iterator[Pursued]:
    def plain(name: str) -> Floats:
        return data.variables[name].transpose("year", ..., "region").values

    system = setup.system
    for goal in goals_of(setup):
        measured = goal.measure(Outturn(*(plain(name)[None] for name in Outturn._fields)))
        name, unit, factor = _KINDS[goal.kind]
        judged = goal.years[-1:] if goal.kind == "emission_budget" else goal.years
        asked, reached, gap = np.full((3, len(system.years)), np.nan)
        asked[judged], reached[judged], gap[judged] = goal.limit[0], measured[0], goal.gap(measured)[0]
        if goal.is_target:
            price = plain("target_premium")[:, goal.technologies][..., goal.regions].max(axis=(1, 2))
            words = "a premium of up to {} USD/MWh"
        else:
            faced, stated = plain("carbon_price"), system.policies["carbon_price"].max(axis=1)
            price = np.where(faced > stated, faced, 0.0)[:, goal.regions].max(axis=1)
            words = "a carbon price of up to {} USD/t"
        demand = plain("demand")[:, goal.regions].sum(axis=1)
        yield Pursued(
            name=name,
            unit=unit,
            regions=[system.catalogue.regions[region] for region in goal.regions],
            asked=factor * asked,
            reached=factor * reached,
            missed=gap > TOLERANCE,
            price=price,
            price_words=words,
            chart=_chart(system, goal),
            weight=demand if unit == "%" else np.ones_like(demand),
        )


def _chart(system: PowerSystem, goal: Goal) -> str:
    fuels = system.catalogue.fuels
    if goal.kind == "emission_cap" and len(goal.technologies) == len(system.catalogue.plants):
        return "emissions"
    if goal.kind == "generation_target" and set(goal.technologies) == {*fuels["wind"], *fuels["solar"]}:
        return "wind_and_solar"
    return ""
