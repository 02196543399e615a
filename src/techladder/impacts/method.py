"""Factors times activity.

Activity is (year, technology, region), and `factors` are the parameters, as (technology, region). Either may have a
leading axis of members.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from techladder.arrays import Floats
from techladder.impacts.parameters import POLLUTANTS

Factors = Mapping[str, Floats]
MW_PER_GW = 1000.0
PJ_PER_TWH = 3.6


def _yearly(factor: Floats) -> Floats:
    return factor[..., None, :, :]


def _controlled(factors: Factors, energy: Floats, years: Sequence[int]) -> Floats:
    """The energy that would pollute as much under the start year's controls."""
    if not factors["pollution_control"].any():
        return energy
    elapsed = (np.array(years) - years[0])[:, None, None]
    return energy * (1 - _yearly(factors["pollution_control"])) ** elapsed


def air_pollution(factors: Factors, *, energy: Floats, years: Sequence[int]) -> Floats:
    """Equation J2: kt/yr as (year, pollutant, technology, region), from TWh/yr generated, or burnt on the road."""
    energy = _controlled(factors, energy, years)
    emitted = [energy * _yearly(factors[f"{name.lower()}_factor"]) for name in POLLUTANTS]
    return np.stack(np.broadcast_arrays(*emitted), axis=-3)


def deaths(factors: Factors, *, energy: Floats, years: Sequence[int]) -> Floats:
    """Equation J3: early deaths a year, from the same energy."""
    per_twh = sum(factors[f"{name}_factor"] * factors[f"{name}_deaths"] for name in map(str.lower, POLLUTANTS))
    return _controlled(factors, energy, years) * _yearly(np.asarray(per_twh))


def fuel_imports(factors: Factors, *, fuel_bill: Floats) -> Floats:
    """Equation J4, in the unit of the bill, which is before tax."""
    return fuel_bill * _yearly(factors["import_share"])


def construction_jobs(factors: Factors, *, building: Floats, relative_cost: Floats) -> Floats:
    """Equation J5: job-years a year, from GW/yr and the capital cost over the start year's."""
    return MW_PER_GW * building * relative_cost * _yearly(factors["construction_jobs"])


def manufacturing_jobs(factors: Factors, *, building: Floats, relative_cost: Floats) -> Floats:
    """Equation J5 for the plant's equipment, wherever it is made."""
    return MW_PER_GW * building * relative_cost * _yearly(factors["manufacturing_jobs"])


def operation_jobs(factors: Factors, *, capacity: Floats, relative_cost: Floats) -> Floats:
    """Equation J6, from GW. Dearer sites for new plant add no staff to the plant that stands."""
    return MW_PER_GW * capacity * np.minimum(relative_cost, 1.0) * _yearly(factors["operation_jobs"])


def fuel_jobs(factors: Factors, *, fuel_use: Floats) -> Floats:
    """Equation J7: jobs in supplying the fuel that is not imported, from TWh/yr of fuel."""
    return PJ_PER_TWH * fuel_use * _yearly(factors["fuel_jobs"] * (1 - factors["import_share"]))
