"""Ensembles of a coupled run. Each member is iterated to its own agreement."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import xarray as xr
from scipy import stats

from techladder.analysis.coupling.joint import joint_results, shown_regions
from techladder.analysis.coupling.rounds import Agreement, agree
from techladder.analysis.coupling.studies import Coupled
from techladder.analysis.sampling import check_counts, from_uniform, uncertainty_of
from techladder.arrays import Floats
from techladder.economics.finance import running_total
from techladder.errors import InfeasibleError
from techladder.models.interface import Ready
from techladder.models.variables import Outcomes, Variable
from techladder.preparing import prepare
from techladder.study.labels import fold

_OUTCOMES = {
    "emissions": Variable((), "Mt CO2/yr", "Of power plants and the sectors"),
    "cumulative_emissions": Variable((), "Mt CO2", "Their sum since the start year"),
    "power_emissions": Variable((), "Mt CO2/yr", "Of power plants"),
    "sector_emissions": Variable((), "Mt CO2/yr", "Of exhausts and boilers"),
    "electricity_use": Variable((), "TWh/yr", "The sectors' electricity"),
    "power_demand": Variable((), "TWh/yr", "Demand for generation"),
    "demand_share": Variable((), "1", "The sectors' electricity over that demand"),
    "power_price": Variable((), "USD/MWh", "The cost of power"),
    "chance_halved": Variable((), "1", "Chance that emissions are at most half the start year's", is_chance=True),
}


@dataclass
class Futures:
    """Draws for every study. Inputs of one name in several studies, such as the price of fuel, move together."""

    coupled: Coupled
    members: int
    seed: int
    draws: list[Floats] = field(init=False)  # for each study, as (member, input)

    def __post_init__(self) -> None:
        check_counts(self.members, self.seed)
        studies = self.coupled.studies
        names = [[fold(name) for name in prepare(study).uncertainty.names] for study in studies]
        every = list(dict.fromkeys(name for own in names for name in own))
        if not every:
            uncertainty_of(studies[1])  # raises, and says which table to add
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # any count is unbiased
            uniform = stats.qmc.Sobol(len(every), seed=self.seed).random(self.members)
        self.draws = [
            from_uniform(study, uniform[:, [*map(every.index, own)]]) if own else np.empty((self.members, 0))
            for study, own in zip(studies, names, strict=True)
        ]

    def agreed(self, ready: Sequence[Ready], scenario: str, member: int) -> Agreement:
        drawn = []
        for study, draws in zip(self.coupled.studies, self.draws, strict=True):
            levers = prepare(study).uncertainty.levers[self.coupled.scenario_of(study, scenario)]
            drawn.append([(lever, float(draws[member, index])) for index, lever in levers])
        return agree(self.coupled.parties_from(ready, drawn), scenario)

    @property
    def outcomes(self) -> Outcomes:
        power = self.coupled.power
        years = list(range(power.settings.start_year, power.settings.end_year + 1))
        regions = [power.regions[column] for column in shown_regions(self.coupled)]
        headline = ("emissions", "cumulative_emissions", "power_emissions", "sector_emissions")
        return Outcomes.by_region(_OUTCOMES, {"year": years, "region": regions}, headline)

    def each_member(self, scenario: str) -> Iterable[dict[str, Floats] | str]:
        """Its outcomes, or why it failed."""
        for member in range(self.members):
            try:
                data = joint_results(self.coupled, self.agreed(self.coupled.ready(scenario), scenario, member))
            except (InfeasibleError, FloatingPointError) as error:
                yield str(error).rstrip(".")
            else:
                yield _outcomes_of(data)


def _outcomes_of(data: xr.Dataset) -> dict[str, Floats]:
    amounts = {
        "emissions": data.joint_emissions.values,
        "power_emissions": data.power_emissions.values,
        "sector_emissions": data.sector_emissions.values.sum(axis=-1),
        "electricity_use": data.sector_electricity_use.values.sum(axis=-1),
        "power_demand": data.power_demand.values,
        "power_price": data.power_price.values * data.power_demand.values,
    }
    found: dict[str, Floats] = {}
    for prefix, own in (("", amounts), ("world_", {name: array.sum(axis=1) for name, array in amounts.items()})):
        derived = {
            "cumulative_emissions": running_total(own["emissions"], data.year.values),
            "demand_share": own["electricity_use"] / own["power_demand"],
            "power_price": own["power_price"] / own["power_demand"],
            "chance_halved": 1.0 * (own["emissions"] <= own["emissions"][0] / 2),
        }
        found |= {prefix + name: array for name, array in (own | derived).items()}
    return found
