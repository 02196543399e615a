"""Finds which columns of a user's table hold the year, the cost and production."""

import re
from collections.abc import Mapping

from techladder.errors import Problems, listing, suggest
from techladder.study.labels import fold
from techladder.study.tables.table import Table, cell_text

_WORDS = {
    "year": r"^(time|date|jahr|année|año)$|\byears?\b",
    "technology": r"\b(tech|technology|product|entity|name|series|country)\b",
    "cost": r"\b(costs?|prices?|lcoe|capex|kosten|preis|prix|coût)\b|(\$|usd|eur|€) ?(/|per)",
    "prior": r"\b(previous|prior)\b",
    "cumulative": r"\b(cum|cumul\w*|kumul\w*|experience)\b|\b(installed|total)\b.*\b(capacity|base|production)\b",
    "yearly": r"\b(yearly|annual|additions|production|shipments|sales|output)\b",
}
# A header goes to the first role that fits, so "Total installed cost" is a cost and "Price per year" no year.
_ORDER = ("cost", "prior", "cumulative", "yearly", "year", "technology")
_OPTIONS = {
    "year": "--year",
    "technology": "--by",
    "cost": "--cost",
    "cumulative": "--cumulative",
    "yearly": "--yearly",
}


def role_of(header: str) -> str | None:
    words = fold(re.sub(r"[_.]", " ", header))
    name = re.split(r"[(\[]", words)[0].strip()  # a unit in brackets says less than the name
    if re.search(r"\b(yearly|annual|additions)\b", name) and not re.search(_WORDS["cost"], name):
        return "yearly"
    found = (role for text in (name, words) for role in _ORDER if re.search(_WORDS[role], text))
    return next(found, None)


def header_of(table: Table, named: list[str]) -> tuple[int, list[str]]:
    """The index and text of the row that looks most like a header."""
    rows = [[cell_text(cell) for cell in cells] for _, cells in table.rows[:30]]
    wanted = {fold(name) for name in named}
    scores = [
        sum(role_of(text) is not None or fold(text) in wanted for text in row) * (sum(map(bool, row)) > 1)
        for row in rows
    ]
    best = scores.index(max(scores)) if scores else 0
    return best, rows[best] if rows else []


def choose_columns(table: Table, given: Mapping[str, str | None], problems: Problems) -> dict[str, str]:
    """The header for each role. Where the headers leave a choice, the user is asked to make it."""
    index, header = header_of(table, [name for name in given.values() if name])
    place, header = table.place(table.rows[index][0] if table.rows else None), [text for text in header if text]
    chosen: dict[str, str] = {}
    for role, name in ((role, name) for role, name in given.items() if name):
        fits = [h for h in header if fold(h) == fold(name)] or [h for h in header if fold(name) in fold(h)]
        if len(fits) == 1:
            chosen[role] = fits[0]
        else:
            hint = f"It could be {listing(fits)}." if fits else suggest(name, header)
            problems.add(place, f'{_OPTIONS[role]} "{name}" names no single column. {hint}')
    problems.raise_if_any()
    for role in ("year", "technology", "cost", "cumulative", "yearly", "prior"):
        settled = "cumulative" in chosen if role in ("yearly", "prior") else role == "cumulative" and "yearly" in chosen
        fits = [text for text in header if role_of(text) == role and text not in chosen.values()]
        fits = [text for text in fits if "normali" not in fold(text)] or fits  # such a column only restates another
        if role in chosen or settled or not fits:
            continue
        if len(fits) > 1:
            option = _OPTIONS.get(role, "--cumulative")
            problems.add(place, f"the {role} could be any of: {listing(fits, most=8)}. Choose one with {option}.")
        chosen[role] = fits[0]
    for role, what in (("cost", "the cost"), ("cumulative", "cumulative (or yearly) production")):
        if role not in chosen and not (role == "cumulative" and "yearly" in chosen):
            problems.add(
                place, f"no column looks like {what}. Name it with {_OPTIONS[role]}, from: {listing(header, 12)}."
            )
    problems.raise_if_any()
    return chosen
