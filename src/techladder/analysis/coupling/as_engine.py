"""A coupled run as one engine's scenario, so that ensembles and appraisals can run it like any other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import xarray as xr

from techladder.analysis.coupling.accounts import joint_accounts
from techladder.analysis.coupling.joint import shown_regions
from techladder.analysis.coupling.rounds import Party, agree
from techladder.analysis.coupling.studies import Coupled
from techladder.arrays import Floats
from techladder.economics.finance import running_total
from techladder.models.interface import Ready
from techladder.models.variables import Outcomes, Variable
from techladder.study.levers import Lever, LeverValues

_MONEY = "billion USD/yr"
_AMOUNTS = {
    "emissions": Variable((), "Mt CO2/yr", "Of power plants and the sectors"),
    "sector_emissions": Variable((), "Mt CO2/yr", "Of exhausts and boilers"),
    "sector_electricity_use": Variable((), "TWh/yr", "The sectors' electricity"),
    "demand": Variable((), "TWh/yr", "Demand for generation"),
    "resource_cost": Variable((), _MONEY, "Of power and the sectors"),
    "consumer_cost": Variable((), _MONEY, "What their consumers pay"),
}
_DERIVED = {
    "cumulative_emissions": Variable((), "Mt CO2", "The sum of emissions since the start year"),
    "power_emissions": Variable((), "Mt CO2/yr", "Of power plants"),
    "demand_share": Variable((), "1", "The sectors' electricity over that demand"),
    "power_price": Variable((), "USD/MWh", "The cost of power"),
    "chance_halved": Variable((), "1", "Chance that emissions are at most half the start year's", is_chance=True),
}


def in_study(index: int, lever: Lever) -> Lever:
    """The lever of one of `Coupled.studies`, as a `JointReady` takes it."""
    return replace(lever, key=f"{index}:{lever.key}")


@dataclass(frozen=True)
class JointReady(Ready):
    coupled: Coupled
    each: Sequence[Ready]  # a scenario of each of its studies

    def varied(self, more: LeverValues = ()) -> list[Party]:
        own: list[list[tuple[Lever, Floats | float]]] = [[] for _ in self.each]
        for lever, numbers in more:
            index, _, key = lever.key.partition(":")
            own[int(index)].append((replace(lever, key=key), numbers))
        return self.coupled.parties_from(self.each, own)


def joint_ready(coupled: Coupled, each: Sequence[Ready], scenario: str) -> JointReady:
    years, names = list(each[0].inputs.years), coupled.power.regions
    coordinates = {"year": years, "region": [names[column] for column in shown_regions(coupled)]}
    headline = ("emissions", "cumulative_emissions", "power_emissions", "sector_emissions")

    def simulate(parties: list[Party]) -> tuple[xr.Dataset, list[str]]:
        agreement = agree(parties, scenario)
        return joint_accounts(coupled, agreement), agreement.notices

    engine = replace(
        each[1].engine,
        simulate=simulate,
        describe=lambda _: Outcomes.by_region(_AMOUNTS | _DERIVED, coordinates, headline),
        extract=_extract,
        summarise=lambda _, raw: _summarise(raw, years),
        simulate_members=None,
        simulate_accounts=None,
    )
    return JointReady(engine, None, each[1].inputs, (), coupled, each)


def _extract(data: xr.Dataset) -> dict[str, Floats]:
    return {name: data[name].values for name in _AMOUNTS} | {"bill": (data.electricity_price * data.demand).values}


def _summarise(raw: Mapping[str, Floats], years: list[int]) -> dict[str, Floats]:
    found: dict[str, Floats] = {}
    for prefix, own in (("", dict(raw)), ("world_", {name: array.sum(axis=-1) for name, array in raw.items()})):
        derived: dict[str, Any] = {
            "cumulative_emissions": running_total(own["emissions"], years, axis=1),
            "power_emissions": own["emissions"] - own["sector_emissions"],
            "demand_share": own["sector_electricity_use"] / own["demand"],
            "power_price": own.pop("bill") / own["demand"],
            "chance_halved": 1.0 * (own["emissions"] <= own["emissions"][:, :1] / 2),
        }
        found |= {prefix + name: array for name, array in (own | derived).items()}
    return found
