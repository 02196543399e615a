"""The draws of a coupled run's studies. Inputs of one name in several, such as the price of fuel, move together."""

import numpy as np

from techladder.analysis.coupling.as_engine import in_study
from techladder.analysis.coupling.studies import Coupled
from techladder.analysis.sampling import from_uniform, sobol_points, uncertainty_of
from techladder.arrays import Floats
from techladder.preparing import prepare
from techladder.study.labels import fold
from techladder.study.levers import Lever
from techladder.study.uncertainty import Uncertain


def joint_inputs(coupled: Coupled) -> list[tuple[str, Uncertain]]:
    """Each study's in turn, with a name that says whose it is."""
    return [(f"{s.name}: {each.name}", each) for s in coupled.studies for each in prepare(s).uncertainty.inputs]


def joint_draws(coupled: Coupled, members: int, seed: int) -> Floats:
    """As (member, input)."""
    names = [[fold(name) for name in prepare(study).uncertainty.names] for study in coupled.studies]
    every = list(dict.fromkeys(name for own in names for name in own))
    if not every:
        uncertainty_of(coupled.sectors[0])  # raises, and says which table to add
    uniform, pairs = sobol_points(len(every), members, seed), zip(coupled.studies, names, strict=True)
    return np.hstack([from_uniform(study, uniform[:, [*map(every.index, own)]]) for study, own in pairs if own])


def joint_levers(coupled: Coupled, scenario: str) -> list[tuple[int, Lever]]:
    """Each with the column of the draws that sets it."""
    found, before = [], 0
    for index, study in enumerate(coupled.studies):
        uncertainty = prepare(study).uncertainty
        own = uncertainty.levers[coupled.scenario_of(study, scenario)]
        found += [(before + column, in_study(index, lever)) for column, lever in own]
        before += len(uncertainty.inputs)
    return found
