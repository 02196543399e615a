"""What only the shares equation gives and warns of."""

from dataclasses import replace

import numpy as np

from techladder.arrays import Floats
from techladder.errors import listing
from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.diffusion.solving import Solution, solve
from techladder.models.power.system import PowerSystem

SAFE_STEP = 0.25  # the fastest rate of substitution times the length of a step
STEP_ERROR = 0.01  # of a region's generation
HARD_STRETCH = 2.0  # a fleet that has to be doubled in a year is not one that investors chose


def own_results(setup: Setup, solution: Solution, plants: dict[str, Floats]) -> tuple[dict[str, Floats], list[str]]:
    system = setup.system
    own = {name: array[:, : len(system.generation)] for name, array in plants.items()}
    generation, unused = own["generation"] * TWH_PER_GW_YEAR, np.maximum(own["unused"], 0.0) * TWH_PER_GW_YEAR
    losses = solution.grid("storage_losses")[0] * TWH_PER_GW_YEAR
    variable = np.array([technology.role == "variable" for technology in system.catalogue.generators])[:, None]
    lost_in_storage = np.minimum(losses / np.maximum((unused * variable).sum(axis=1), 1e-300), 1.0)
    variables = {
        "curtailment": unused * (1 - variable * lost_in_storage[:, None]),
        "lcoe": own["lcoe"],
        "lcoe_spread": np.sqrt(own["variance"]),
        "integration_cost": own["integration"],
        "net_imports": system.held_imports,
    }
    return variables, [
        *_never_built(system, plants["capacity"]),
        *_stretched(setup.system, solution),
        *_coarse_steps(setup, generation),
    ]


def _never_built(system: PowerSystem, capacity: Floats) -> list[str]:
    """A seed that fails has its own notice, and what is banned throughout was not meant to be built."""
    generators, policies = system.catalogue.generators, system.policies
    seeded = policies["kick_start"] + policies["capacity_target"]
    allowed = (policies["ban"] + policies["phase_out"])[1:] == 0
    names = [
        technology.name
        for index, technology in enumerate(generators)
        if allowed[:, index].any() and not (capacity[:, index].any() or seeded[:, index].any())
    ]
    if not names:
        return []
    return [
        f"{listing(names, most=len(names))} can never be built, since a share of zero stays zero. "
        "A technology with no industry needs a kick_start or a capacity_target."
    ]


def _stretched(system: PowerSystem, solution: Solution) -> list[str]:
    agility = system.values["agility"][: len(system.catalogue.generators)]
    stretch = solution.grid("stretch")[0, 1:] ** (agility.max(axis=0) / agility.min(axis=0))
    return [
        f"{system.catalogue.regions[region]} meets demand in {system.years[1 + int(stretch[:, region].argmax())]} "
        f"only by growing its remaining technologies about {stretch[:, region].max():,.0f}-fold in that year. "
        "Check that this build rate is believable."
        for region in np.flatnonzero((stretch > HARD_STRETCH).any(axis=0))
    ]


def _coarse_steps(setup: Setup, generation: Floats) -> list[str]:
    """Where shares can move far in one step, a second run with half the step measures what that costs."""
    system, count = setup.system, generation.shape[1]
    values = {name: array[:count] for name, array in system.values.items()}
    growth = values["substitution_speed"] * values["speed_factor"] / values["lead_time"]
    fastest = (setup.boost[..., None] * growth[:, None] / values["lifetime"]).max()
    if system.steps_per_year >= 4 and fastest / system.steps_per_year <= SAFE_STEP:
        return []
    finer = solve(replace(setup, system=replace(system, steps_per_year=2 * system.steps_per_year)))
    moved = np.abs(finer.plants("generation")[0, :, :count] * TWH_PER_GW_YEAR - generation).max(axis=1)
    error = (moved / generation.sum(axis=1)).max()
    if error <= STEP_ERROR:
        return []
    return [
        f"with twice the steps_per_year, a technology's share of generation moves by {100 * error:.1f} points. "
        "Raise steps_per_year until this notice goes."
    ]
