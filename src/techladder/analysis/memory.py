"""How many members fit into memory.

This depends on the study alone, and never on the machine, so that a seed gives the same result everywhere.
"""

from collections.abc import Iterable

from techladder import limits
from techladder.errors import input_error
from techladder.models.variables import Outcomes

BLOCK = 1024  # members, unless the study is large
LEAST_BLOCK = 32  # the outer quantiles of fewer would lie too far in
_SHRINK = "Merge regions or technologies, or set an earlier end_year"


def member_megabytes(outcomes: Outcomes, names: Iterable[str]) -> float:
    """What a block holds of one member: a byte for each chance, and single precision for the rest."""
    return sum(outcomes.cells(name) * (1 if outcomes.variables[name].is_chance else 4) for name in names) / 1e6


def block_size(outcomes: Outcomes, members: int) -> int:
    """The most members in a block. It is a power of two, so that each block is balanced, or else holds them all."""
    each = member_megabytes(outcomes, outcomes.variables)
    fitting = int(limits.BLOCK_MEGABYTES.most / each)
    if members <= fitting or fitting >= BLOCK:
        return BLOCK
    if fitting < LEAST_BLOCK:
        advice = f"Each member takes {each:,.3g} MB. {_SHRINK}, or run at most {fitting} members."
        excess = limits.BLOCK_MEGABYTES.exceeded(each * min(members, LEAST_BLOCK), advice)
        raise input_error(f"-n {members}", str(excess))
    return 2 ** (fitting.bit_length() - 1)


def require_room(numbers: int, place: str, advice: str) -> None:
    """Refuses to keep too many numbers in double precision, before any is computed."""
    if excess := limits.ANALYSIS_MEGABYTES.exceeded(numbers * 8 / 1e6, advice):
        raise input_error(place, excess)
