"""Says which committed projects a policy cancels, whatever the engine."""

from collections.abc import Iterator

import numpy as np

from techladder.arrays import UNLIMITED, Flags, Floats
from techladder.errors import listing
from techladder.models.power.system import PowerSystem

_NOISE = 1e-6  # of a year's projects


def cancelled_projects(system: PowerSystem, arrived: Floats) -> Iterator[str]:
    """`arrived` is the new plant in GW, as (year, technology, region). What it lacks of the projects was cancelled."""
    count = arrived.shape[1]
    listed = system.stock.arrivals(len(system.years))[:, :count]
    phasing_out = system.policies["phase_out"][:, :count] > 0
    missing = np.where(phasing_out, listed, listed - arrived)
    missing[missing <= _NOISE * listed] = 0.0
    # A planner's cap acts on a whole period, and a phase-out also cancels what is due after it has lapsed.
    is_capped = (system.policies["capacity_cap"][:, :count] < UNLIMITED).any(axis=0)
    by_cap = is_capped & ~phasing_out
    by_phase_out = np.logical_or.accumulate(phasing_out, axis=0) & ~by_cap
    for policy, cause in (("phase-out", by_phase_out), ("capacity_cap", by_cap)):
        lost = np.where(cause, missing, 0.0)
        for index in np.flatnonzero(lost.any(axis=(0, 2))):
            amount = _rounded(lost[:, index].sum())
            name = system.catalogue.technologies[index].name
            yield f"a {policy} cancels {amount} GW of projects of {name} {_where(system, lost[:, index] > 0)}."


def _rounded(gigawatts: float) -> str:
    """To a tenth of a GW, or to two figures below 1."""
    return f"{round(gigawatts, 1):,g}" if gigawatts >= 1 else f"{gigawatts:.2g}"


def _where(system: PowerSystem, flags: Flags) -> str:
    """From (year, region)."""
    years = np.array(system.years)[flags.any(axis=1)]
    regions = listing([system.catalogue.regions[region] for region in np.flatnonzero(flags.any(axis=0))])
    if len(years) == 1:
        return f"in {regions} in {years[0]}"
    return f"in {regions} between {years[0]} and {years[-1]}"
