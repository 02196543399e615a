"""Says where the grid could not follow a scenario in time."""

from collections.abc import Iterator

import numpy as np

from techladder.arrays import Flags, Floats
from techladder.errors import listing
from techladder.models.power.cancellations import cancelled_projects
from techladder.models.power.diffusion.setup import Setup
from techladder.models.power.diffusion.solving import Solution
from techladder.models.power.system import PowerSystem

NOTABLE = 0.005  # of a region's capacity, or of its firm need
NOTABLY_LATE = 0.05  # of a region's firm need


def notices_of(setup: Setup, solution: Solution, plants: dict[str, Floats]) -> list[str]:
    system, firm, need = setup.system, solution.grid("firm_capacity")[0], solution.grid("firm_need")[0]
    notices = [
        *_kept_open(system, plants),
        *_past_dates(system, plants, need),
        *cancelled_projects(system, plants["arrived"]),
    ]
    return [*notices, *_emergencies(system, plants), *_short_of_firm(system, firm, need), *_shed(system, solution)]


def _past_dates(system: PowerSystem, plants: dict[str, Floats], need: Floats) -> Iterator[str]:
    """Plant that stays open past the closing dates in the table `ages`."""
    closed = system.stock.closing(system.years).cumsum(axis=0)
    # Only as far as the fleet has yet to shrink by those dates, since age makes plant overdue too.
    gone = (plants["added"][1:].cumsum(axis=0) - plants["capacity"][1:] + plants["capacity"][0]).clip(0)
    kept = np.minimum(plants["overdue"][1:], closed[1:] - gone)
    late = np.pad(kept > NOTABLY_LATE * need[1:, None], ((1, 0), (0, 0), (0, 0)))
    for i in np.flatnonzero(late.any(axis=(0, 2))):
        most = (kept[:, i] * late[1:, i]).sum(axis=1).max()
        yield (
            f"up to {_gigawatts(most)} GW of {system.catalogue.technologies[i].name} stays open past its closing dates "
            f"{_where(system, late[:, i])}, since demand could not be served without it."
        )


def _gigawatts(value: float) -> str:
    """Three figures, with no exponent from a thousand on."""
    return f"{float(f'{value:.3g}'):,g}"


def _where(system: PowerSystem, flags: Flags) -> str:
    """From (year, region)."""
    years = np.array(system.years)[flags.any(axis=1)]
    when = f"in {years[0]}" if len(years) == 1 else f"between {years[0]} and {years[-1]}"
    return f"in {listing([system.catalogue.regions[r] for r in np.flatnonzero(flags.any(axis=0))])} {when}"


def _kept_open(system: PowerSystem, plants: dict[str, Floats]) -> Iterator[str]:
    capacity = plants["capacity"]
    past = system.policies["phase_out_due"] <= np.array(system.years)[:, None, None]
    past[0] = False
    late = past & (capacity > 1e-6 * capacity.sum(axis=1, keepdims=True))
    kept = [
        f"{_gigawatts((capacity[:, i] * late[:, i]).sum(axis=1).max())} GW of {system.catalogue.technologies[i].name} "
        f"stays open past its phase-out {_where(system, late[:, i])}"
        for i in np.flatnonzero(late.any(axis=(0, 2)))
    ]
    if kept:
        yield f"up to {'; '.join(kept)}. Demand needs it. Announce the phase-out earlier, or add firm capacity."


def _emergencies(system: PowerSystem, plants: dict[str, Floats]) -> Iterator[str]:
    notable = plants["emergency"] > NOTABLE * plants["capacity"].sum(axis=1, keepdims=True)
    for i in np.flatnonzero(notable.any(axis=(0, 2))):
        built = _gigawatts(plants["emergency"][:, i].sum())
        yield (
            f"orders fall behind demand {_where(system, notable[:, i])}, so {built} GW "
            f"of {system.catalogue.technologies[i].name} is built as an emergency, without its lead time."
        )


def _short_of_firm(system: PowerSystem, firm: Floats, need: Floats) -> list[str]:
    short = firm < (1 - NOTABLE) * need
    if not short.any():
        return []
    worst = (1 - firm[short] / need[short]).max()
    return [f"firm capacity is up to {worst:.0%} short of the hardest hour's need {_where(system, short)}."]


def _shed(system: PowerSystem, solution: Solution) -> list[str]:
    part = solution.grid("shortfall")[0] / solution.grid("demand")[0]
    if part.max() <= 1e-7:
        return []
    return [
        f"up to {100 * part.max():.2g}% of demand goes unserved {_where(system, part > 1e-7)}, since no flexible "
        "plant may be built. The results' demand is what is served."
    ]
