"""What every engine needs to read a dotted key as a lever."""

from collections.abc import Mapping, Sequence

import numpy as np

from techladder.arrays import Floats
from techladder.errors import suggest
from techladder.study.changes import UNLIMITED
from techladder.study.labels import Labels, fold
from techladder.study.regions import Groups
from techladder.study.tables.records import column_key
from techladder.study.uncertainty import Request


class Refused(ValueError):
    """Ends the reading of one key. The message is written for the user."""


def one_of(kind: str, word: str, choices: Sequence[str]) -> str:
    if column_key(word) not in choices:
        raise Refused(f'unknown {kind} "{word}". {suggest(word, choices)}')
    return column_key(word)


def select(
    rest: str, choices: Mapping[str, list[int]], default: list[int], regions: Labels, groups: Groups
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The rows and regions that the end of a key names. Names may hold dots themselves."""
    places = {"": list(range(len(regions)))} | groups | {fold(name): [r] for r, name in enumerate(regions)}
    labels, parts = Labels("name", choices), rest.split(".") if rest else []
    for cut in range(len(parts), -1, -1):
        first, second = ".".join(parts[:cut]), ".".join(parts[cut:])
        index = labels.get(first)
        if (index is not None or not first) and fold(second) in places:
            rows = default if index is None else choices.get(first, choices[labels[index]])
            return tuple(rows), tuple(places[fold(second)])
    wrong = ".".join(parts[1:]) if labels.get(parts[0]) is not None else parts[0]
    raise Refused(f'unknown name "{wrong}". {suggest(wrong, [*choices, *regions])}')


def check_timing(request: Request, years: range, over_time: bool) -> None:
    if (request.by or request.start or request.until) and not over_time:
        raise Refused(f"{request.key} is the same in all years, so it takes no year.")
    first = request.start or years[1]
    if not years[0] < first <= (request.by or first):
        raise Refused(f"a change starts after the start year, {years[0]}, and is complete no earlier than that.")
    if request.until is not None and request.until < (request.by or first):
        raise Refused(f"the change ends in {request.until}, before it is complete in {request.by or first}.")


def valid_range(
    name: str, change: str, now: Floats, least: Floats, most: Floats, may_be_absent: bool
) -> tuple[float, float]:
    """The numbers for which a change keeps every cell of `now` between its `least` and `most`."""
    used = np.abs(np.nan_to_num(now, nan=UNLIMITED)) < UNLIMITED
    if not may_be_absent and not (used.any() and (change != "factor" or now[used].any())):
        raise Refused(f"{name} is not given there, or is zero, so this {change} would have no effect.")
    if change in ("value", "at_least"):
        return float(least.max()) if change == "value" else -UNLIMITED, float(most.min())
    if change == "shift":
        return float((least - now)[used].max()), float((most - now)[used].min())
    used &= now != 0
    ratios = np.sort([least[used] / now[used], most[used] / now[used]], axis=0)
    return float(ratios[0].max(initial=0.0)), float(ratios[1].min(initial=UNLIMITED))
