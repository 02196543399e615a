"""Quasi-random draws of a study's uncertain inputs."""

import warnings

import numpy as np
from scipy import special, stats

from techladder import limits
from techladder.analysis.memory import require_room
from techladder.arrays import Floats
from techladder.errors import input_error
from techladder.preparing import prepare
from techladder.study.model import Study
from techladder.study.uncertainty import Distribution, Uncertainty

MOST_MEMBERS = limits.MEMBERS.most
_EDGE = 1e-12


def uncertainty_of(study: Study) -> Uncertainty:
    found = prepare(study).uncertainty
    if not found.inputs:
        raise input_error(
            study.document.place(("tables",)),
            'the study declares no uncertain input. Add the table "uncertainty"; `world` has one to copy.',
        )
    return found


def check_counts(members: int, seed: int, option: str = "-n", least: int = 2) -> None:
    if not least <= members <= MOST_MEMBERS:
        raise input_error(f"{option} {members}", f"this must be between {least} and {MOST_MEMBERS:,}.")
    if not 0 <= seed < 2**63:
        raise input_error(f"--seed {seed}", "a seed is a whole number from 0 up.")


def draw(study: Study, members: int, seed: int) -> Floats:
    """(member, input), from a scrambled Sobol sequence. A larger ensemble starts with a smaller one's members."""
    inputs = len(uncertainty_of(study).inputs)
    require_room(members * inputs, f"-n {members}", f"Run fewer members, or declare fewer than {inputs:,} inputs.")
    return from_uniform(study, sobol_points(inputs, members, seed))


def sobol_points(inputs: int, members: int, seed: int) -> Floats:
    sobol = stats.qmc.Sobol(inputs, seed=seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # powers of two are best balanced, but any count is unbiased
        return np.asarray(sobol.random(members))


def from_uniform(study: Study, uniform: Floats) -> Floats:
    """Independent uniform numbers as inputs: correlated through a Gaussian copula, and cut off at their bounds."""
    uncertainty = uncertainty_of(study)
    draws = uniform.clip(_EDGE, 1 - _EDGE)
    linked = np.flatnonzero((uncertainty.correlation != 0).sum(axis=0) > 1)
    if len(linked):
        mixing = np.linalg.cholesky(uncertainty.correlation[np.ix_(linked, linked)])
        draws[:, linked] = special.ndtr(np.einsum("mi,ji->mj", special.ndtri(draws[:, linked]), mixing))
    for index, uncertain in enumerate(uncertainty.inputs):
        law, arguments = _law(uncertain.distribution)
        low, high = law.cdf([uncertain.least, uncertain.most], *arguments)
        inside = (low + draws[:, index] * (high - low)).clip(_EDGE, 1 - _EDGE)
        draws[:, index] = law.ppf(inside, *arguments).clip(uncertain.least, uncertain.most)
    for start in range(0, len(draws), 4096):
        _limit(study, uncertainty, draws[start : start + 4096])
    return draws


def _limit(study: Study, uncertainty: Uncertainty, draws: Floats) -> None:
    for scenario, ready in prepare(study).scenarios.items():
        if (limit := ready.engine.limit_draws) is not None:
            levers = uncertainty.levers[scenario]
            limited = limit(ready.unchanged, ready.inputs, [(lever, draws[:, index]) for index, lever in levers])
            for (index, _), numbers in zip(levers, limited, strict=True):
                draws[:, index] = np.minimum(draws[:, index], numbers)


def _law(distribution: Distribution) -> tuple[stats.rv_continuous, tuple[float, ...]]:
    first, last = distribution.numbers[0], distribution.numbers[-1]
    if distribution.kind == "triangular":
        return stats.triang, ((distribution.numbers[1] - first) / (last - first), first, last - first)
    if distribution.kind == "lognormal":
        return stats.lognorm, (last, 0.0, float(np.exp(first)))
    return (stats.norm, (first, last)) if distribution.kind == "normal" else (stats.uniform, (first, last - first))
