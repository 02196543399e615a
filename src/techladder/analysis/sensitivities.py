"""Which uncertain inputs matter: Sobol indices, through SALib."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from scipy.sparse.csgraph import connected_components

from techladder import api
from techladder.analysis.measures import find_measure, measure_members
from techladder.analysis.members import Runner, thread_count
from techladder.analysis.memory import require_room
from techladder.analysis.sampling import MOST_MEMBERS, check_counts, from_uniform, uncertainty_of
from techladder.arrays import Floats
from techladder.errors import InfeasibleError, input_error
from techladder.preparing import choose_scenarios, loaded
from techladder.present.trust import as_attribute
from techladder.progress import Progress
from techladder.result import Sensitivity
from techladder.study.reading import Source
from techladder.study.uncertainty import Uncertainty

_INDICES = {
    "first_order": ("S1", "Share of the outcome's variance that the input explains alone"),
    "first_order_error": ("S1_conf", "Half the width of its 95% confidence interval"),
    "total": ("ST", "Share of the variance that involves the input, with its interactions"),
    "total_error": ("ST_conf", "Half the width of its 95% confidence interval"),
}


def sensitivity(
    study: Source,
    outcome: str = "emissions",
    *,
    year: int | None = None,
    region: str | None = None,
    scenario: str | None = None,
    samples: int = 256,
    seed: int = 0,
    engine: str | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Sensitivity:
    """Sobol indices of one outcome in one scenario (the first by default), from `samples` x (inputs + 2) runs.

    The draws of one input in different regions count as one input, and so do inputs that are correlated.
    """
    check_counts(samples, seed, least=8)
    if samples & (samples - 1):
        raise input_error(f"-n {samples}", f"Sobol samples come in powers of two. Try {1 << samples.bit_length()}.")
    study = loaded(study)
    [name] = choose_scenarios(study, scenario or study.scenarios[0])
    runner, uncertainty = Runner.of(study, name, engine, accounts=True), uncertainty_of(study)
    measure = find_measure(runner.outcomes, outcome, year, region, "--outcome")

    def model(uniform: Floats) -> Floats:
        draws = from_uniform(study, uniform)
        drawn = [(lever, draws[:, index]) for index, lever in uncertainty.levers[name]]
        values, failures = measure_members(runner, measure, drawn, len(draws), thread_count(threads), progress)
        if failures:
            raise InfeasibleError(
                f"{len(failures):,} of {len(draws):,} runs failed, and Sobol indices need them all. In the first, "
                f"{next(iter(failures.values()))}. Narrow the uncertain inputs, or loosen the scenario's limits."
            )
        if np.ptp(values) <= 1e-6 * np.abs(values).max():
            raise input_error("--outcome", f"{measure.label} is {values[0]:.4g} whatever the inputs. Choose another.")
        return values

    data = sobol_indices(model, _groups(uncertainty), samples, seed)
    data = data.assign_attrs(outcome=measure.label, outcome_unit=measure.unit, scenario=name)
    data = data.assign_attrs(trust=as_attribute(runner.engine.trust(study), measure.regions))
    return Sensitivity(api.stamped(data, study, runner.engine.name, [], kind="sensitivity", seed=seed), study)


def sobol_indices(model: Callable[[Floats], Floats], groups: list[str], samples: int, seed: int) -> xr.Dataset:
    """Indices by group for a `model` of uniform numbers as (run, input), largest total first."""
    try:
        from SALib.analyze import sobol as analyser
        from SALib.sample import sobol as sampler
    except ImportError as error:
        raise input_error(
            "sensitivity", 'this needs SALib. Run pip install ".[sensitivity]" in the folder of techladder.'
        ) from error
    names = list(dict.fromkeys(groups))
    if samples * (len(names) + 2) > MOST_MEMBERS:
        raise input_error(f"-n {samples}", f"with {len(names)} inputs that is more than {MOST_MEMBERS:,} runs.")
    # Each run's inputs are held twice: as uniform numbers, and as draws.
    require_room(2 * samples * (len(names) + 2) * len(groups), f"-n {samples}", "Take fewer samples.")
    if len(names) < 2:
        raise input_error("uncertainty", f'"{names[0]}" is the only independent input, so it explains everything.')
    problem: dict[str, Any] = {
        **{"num_vars": len(groups), "names": [f"x{i}" for i in range(len(groups))]},
        **{"bounds": [[0.0, 1.0]] * len(groups), "groups": groups},
    }
    values = model(sampler.sample(problem, samples, calc_second_order=False, seed=seed))
    found = analyser.analyze(problem, values, calc_second_order=False, num_resamples=200, seed=seed + 1)
    variables = {
        name: ("input", found[key], {"units": "1", "long_name": what}) for name, (key, what) in _INDICES.items()
    }
    data = xr.Dataset(variables, {"input": names}).sortby("total", ascending=False)
    return data.assign_attrs(runs=len(values), outcome_mean=values.mean(), outcome_deviation=values.std())


def _groups(uncertainty: Uncertainty) -> list[str]:
    """The indices assume independence, so inputs that are linked are taken together."""
    own = np.array([uncertain.group for uncertain in uncertainty.inputs])
    _, component = connected_components((uncertainty.correlation != 0) | (own[:, None] == own), directed=False)
    return [" + ".join(dict.fromkeys(own[component == index].tolist())) for index in component]
