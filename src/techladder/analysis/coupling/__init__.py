"""Sectors and power, run in turn until they agree."""

from collections.abc import Iterable, Sequence

from techladder import api
from techladder.analysis.coupling.joint import joint_results
from techladder.analysis.coupling.rounds import agree
from techladder.analysis.coupling.studies import Coupled
from techladder.result import Result
from techladder.study.reading import Source


def couple(
    cars: Source | Sequence[Source] = "cars", power: Source = "world", *, scenarios: str | Iterable[str] | None = None
) -> Result:
    """Run a study of vehicles or heating, or a list of them, together with a power study.

    Each scenario of the first goes with the others' of the same name, or else with the nearest that it extends. The
    result has `joint_emissions`, `added_demand`, and variables that start with `sector_` and `power_`. A single study
    on the power study's regions and years keeps its own variables too.
    """
    coupled = Coupled.of(cars, power)
    names, notices, parts = coupled.scenarios(scenarios), coupled.notices(), []
    for name in names:
        agreement = agree(coupled.parties(name), name)
        parts.append(joint_results(coupled, agreement))
        notices += coupled.stand_ins(name) + agreement.notices
    partners = [coupled.scenario_of(coupled.power, name) for name in names]
    data = api.joined(parts, names).assign_coords(power_scenario=("scenario", partners))
    return Result(coupled.stamped(data, notices, "coupled"), coupled.sectors[0])
