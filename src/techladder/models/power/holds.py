"""Which policy keeps a technology from growing, for notices of any engine."""

from typing import NamedTuple

import numpy as np

from techladder.arrays import UNLIMITED
from techladder.models.power.system import PowerSystem


class Cause(NamedTuple):
    why: str
    help: str

    def __str__(self) -> str:
        return f"{self.why}. {self.help}."


def held_by_policy(
    system: PowerSystem, cell: tuple[int, int], year: int, capacity: float, share: float
) -> Cause | None:
    """For a technology and region, which has this `capacity` and `share` of it in the `year` from the start."""
    policies = {
        name: system.policies[name][(slice(1, year + 1), *cell)]
        for name in ("phase_out", "ban", "capacity_cap", "max_share")
    }
    if year == 0:
        return Cause("it is due in the start year, which is observed", "Give it a later year")
    for kind in ("phase_out", "ban"):
        if policies[kind].any():
            since = system.years[1 + int(np.argmax(policies[kind]))]
            return Cause(f"a {kind} stops its building from {since}", f"Lift the {kind}")
    for kind, reached in (("capacity_cap", capacity), ("max_share", share)):
        if policies[kind][-1] < UNLIMITED and reached > 0.8 * policies[kind][-1]:
            return Cause(f"its {kind} holds it back", f"Raise the {kind}")
    return None
