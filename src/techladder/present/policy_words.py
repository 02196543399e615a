"""Policies and changed inputs as a reader outside the study would have them: a title, and a sentence."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from techladder.study.policies import Kind
from techladder.study.schema import LeverEntry, Policy

REPLACED = "Replaced by a later one: "  # starts the sentence of a policy that never acts
# What follows each is the plant that it applies to.
_POLICIES = {
    "phase_out": ("Phase-out", "of"),
    "ban": ("Ban", "on building"),
    "feed_in": ("Feed-in premium", "for"),
    "contract": ("Guaranteed price", "for new"),
    "production_credit": ("Production credit", "for new"),
    "concessional_finance": ("Cheap loans", "for new"),
    "auction": ("Auctions", "for"),
    "end_support": ("End of today's support", "for"),
    "kick_start": ("Demonstration", "of"),
    "max_share": ("Highest share", "for"),
    "min_share": ("Lowest share", "for"),
    "compensation": ("Compensation", "for closed"),
    "co2_limit": ("CO2 limit", "for"),
    **{name: (name.replace("_", " ").capitalize(), "on") for name in ("carbon_price", "fuel_tax", "fuel_price_cap")},
}
_LEVELS = {"concessional_finance": "{} off the cost of capital", "compensation": "{} of its book value"}
_INPUTS = {
    "fuel_prices": "Fuel price",
    "parameters.discount_rate": "Cost of capital",
    "discount_rate": "Cost of capital",
}
_SPELLED = {"om": "O&M", "co2": "CO2"}
_MOST_NAMED = 4  # technologies or regions, in a sentence


class Subject(NamedTuple):
    """What a dotted key changes."""

    family: str  # such as "fuel_prices" or "parameters.lifetime"
    scope: list[str]
    regions: list[str]

    @property
    def is_policy(self) -> bool:
        return self.family.startswith("policies.")


def subject_of(key: str, places: Sequence[str]) -> Subject:
    """`places` are the names of regions and their groups."""
    parts = key.removesuffix(".*").split(".")
    cut = 2 if parts[0] in ("policies", "parameters") else 1
    rest = parts[cut:]
    is_local = bool(rest) and rest[-1].casefold() in {name.casefold() for name in places}
    return Subject(".".join(parts[:cut]), rest[:-1] if is_local else rest, rest[-1:] if is_local else [])


def in_series(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _plain(name: str) -> str:
    words = " ".join(_SPELLED.get(word, word) for word in name.split("_"))
    return words[:1].upper() + words[1:]


def title_of(family: str, scope: Sequence[str], regions: Sequence[str], most: int = 2) -> str:
    """Such as "Phase-out of Coal in India". Lists longer than `most` are left out."""
    name = family.rpartition(".")[2]
    if family.startswith("policies."):
        noun, joint = _POLICIES.get(name, (_plain(name), "for"))
    else:
        noun, joint = _INPUTS.get(family, _plain(name)), "of"
    if family == "fuel_prices" and scope:
        noun = "Price"
    what = f" {joint} {in_series([each.replace('_', ' ') for each in scope])}" if 0 < len(scope) <= most else ""
    return noun + what + (f" in {in_series(regions)}" if 0 < len(regions) <= most else "")


def _in_full(family: str, scope: Sequence[str], regions: Sequence[str], has_regions: bool) -> str:
    scope = scope if len(scope) <= _MOST_NAMED else [f"{len(scope)} technologies"]
    regions = regions if len(regions) <= _MOST_NAMED else [f"{len(regions)} regions"]
    return title_of(family, scope, regions or (["all regions"] if has_regions else []), _MOST_NAMED)


def amount(value: float, unit: str, is_share: bool = True) -> str:
    if unit == "1":
        return f"{100 * value:.6g}%" if is_share else f"{value:.6g}"
    return f"{value:.6g}%" if unit == "%" else f"{value:,.6g} {unit}".strip()


def _path(value: Any, unit: str, is_share: bool = True) -> str:
    """A long path is told by its ends."""
    if not isinstance(value, dict):
        return amount(value, unit, is_share)
    points = [f"{amount(value[year], unit, is_share)} in {year}" for year in sorted(value)]
    return in_series(points) if len(points) <= 3 else f"from {points[0]} to {points[-1]}"


def scope_of(policy: Policy) -> list[str]:
    named = [*(policy.technology or []), *(policy.fuel or []), *(policy.market or [])]
    return [*named, policy.pollutant] if policy.pollutant else named


def policy_sentence(policy: Policy, subject: Subject, kind: Kind, has_regions: bool) -> str:
    """`has_regions` is whether the study has several."""
    said = []
    if policy.value is not None:
        level = _path(policy.value, policy.unit or (kind.value.unit if kind.value else ""))
        said.append(_LEVELS.get(kind.name, "{}").format(level) + (f" by {policy.year}" if policy.year else ""))
    if policy.growth:
        said.append(f"then growing {100 * policy.growth:.3g}% a year")
    if kind.name == "phase_out":
        said.append(_phasing_out(policy.start, f"{policy.year}", kind.of_sales))
    elif policy.start:
        said.append(f"from {policy.start}")
    details = {
        f"until {policy.until}": policy.until,
        f"for a term of {policy.term or 0:g} years": policy.term,
        f"announced in {policy.announced}": policy.announced,
        f"paid by {'the state' if policy.paid_by == 'state' else 'consumers'}": policy.paid_by,
        "for the regions together": policy.together,
    }
    said += [words for words, given in details.items() if given]
    title = _in_full(*subject, has_regions)
    return f"{title}: {', '.join(said)}." if said else f"{title}."


def _phasing_out(start: int | None, year: str, of_sales: bool) -> str:
    since = f" from {start}" if start else ""
    return (
        f"sales fall{since}, to none in {year}" if of_sales else f"no new plant{since}, and the last closes by {year}"
    )


def _is_share(subject: Subject) -> bool:
    return subject.is_policy or subject.family.endswith(("_rate", "_share", "_growth", "capacity_factor", "efficiency"))


def lever_sentence(entry: LeverEntry, subject: Subject, unit: str, has_regions: bool, of_sales: bool) -> str:
    """`unit` is the input's own."""
    title, value = _in_full(*subject, has_regions), entry.value
    if subject.family == "policies.phase_out" and not isinstance(value, dict):
        return f"{title}: {_phasing_out(entry.start, f'{value:g}', of_sales)}."
    unit = entry.unit or unit
    if isinstance(value, dict):
        level = ("changed by " if entry.change == "shift" else "") + _path(value, unit, _is_share(subject))
    elif entry.change == "factor":
        change = (value / 100 if unit == "%" else value) - 1
        level = f"{100 * abs(change):.4g}% {'lower' if change < 0 else 'higher'}"
    elif entry.change == "shift":
        level = f"{amount(abs(value), unit, _is_share(subject))} {'lower' if value < 0 else 'higher'}"
        level = level.replace("%", " percentage points")
    else:
        level = ("at least " if entry.change == "at_least" else "") + amount(value, unit, _is_share(subject))
    dates = {"by": entry.by, "starting in" if entry.by else "from": entry.start, "until": entry.until}
    return f"{title}: {' '.join([level, ', '.join(f'{word} {year}' for word, year in dates.items() if year)]).strip()}."


def setting_sentence(value: Any, subject: Subject, unit: str) -> str:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return f"{_in_full(*subject, False)}: {amount(value, unit, _is_share(subject)) if is_number else value}."
