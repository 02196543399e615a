"""Switching between fuels as their prices move, after Anderson and Winne (2004)."""

import numpy as np
from numpy.typing import ArrayLike

from techladder.arrays import Floats


def substitution_parameter(*, cost_spread: ArrayLike) -> Floats:
    """The steepness `a` of the logistic curve whose price ratios have this standard deviation. Appendix 4."""
    return np.pi / np.sqrt(3) / np.asarray(cost_spread, float)


def traditional_use(
    *, income: ArrayLike, population: ArrayLike, efficiency: ArrayLike, elasticity: ArrayLike
) -> Floats:
    """Use of traditional biomass, with it and each driver given over its first year's: equation F6.

    The paper's equation B1, but better stoves burn less.
    """
    poorer = np.asarray(income, float) ** -np.asarray(elasticity, float)
    return poorer * np.asarray(population, float) / np.asarray(efficiency, float)


def net_accumulation(*, emissions: Floats, removal: Floats) -> Floats:
    """What remains of emissions after the first year, along the first axis: equation F8."""
    held = np.zeros_like(emissions)
    for year in range(1, len(held)):
        held[year] = (1 - removal) * held[year - 1] + emissions[year]
    return held
