"""The countries and groups that a user asks for, found in a table of generation."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from techladder.errors import Place, Problems, listing, suggest
from techladder.generation import Generation
from techladder.models.power.countries.template import world_regions
from techladder.study.countries import country_code
from techladder.study.labels import fold

MOST_SEPARATE = 20
_OPTION = Place("--regions")


def find_countries(table: Generation, names: str | Iterable[str], place: Place) -> list[str]:
    """ISO3 codes, from codes or names; text may list several with commas."""
    problems = Problems()
    found = [_country(table, name, place, problems) for name in _items(names)]
    if not found:
        problems.add(place, "the list is empty. Give ISO3 codes, such as DEU,FRA.")
    problems.raise_if_any()
    return list(dict.fromkeys(filter(None, found)))


def choose_regions(
    table: Generation, wanted: str | Iterable[str] | Mapping[str, Sequence[str]] | None
) -> dict[str, list[str]]:
    """Each region's countries. A lone country keeps the name or code that it was asked for by."""
    present = [
        code for code, size in zip(table.codes, np.nansum(table.filled()[:, -1], axis=-1), strict=True) if size > 0
    ]
    groups: dict[str, list[str]] = {}
    for code in present:
        groups.setdefault(world_regions().get(code, "Other countries"), []).append(code)
    separate = {table.names[table.codes.index(code)]: [code] for code in present}
    if wanted is None:
        return separate if len(present) <= MOST_SEPARATE else groups
    if not isinstance(wanted, Mapping) and list(map(fold, wanted := _items(wanted))) == ["all"]:
        return separate
    known = {fold(name): codes for name, codes in groups.items()} | {"world": present}
    regions: dict[str, list[str]] = {}
    problems = Problems()
    for name, members in wanted.items() if isinstance(wanted, Mapping) else map(_group, _items(wanted)):
        codes = [
            c
            for member in members
            for c in known.get(fold(member)) or [_country(table, member, _OPTION, problems) or ""]
        ]
        if not name or not codes or fold(name) in map(fold, regions):
            problems.add(_OPTION, f'"{name}" needs a name of its own and some countries, as in Nordics=NOR+SWE.')
        if twice := [code for code in codes if code and any(code in others for others in regions.values())]:
            problems.add(_OPTION, f'{listing(twice)} would be counted twice, in "{name}" and in an earlier region.')
        regions[name] = list(dict.fromkeys(filter(None, codes)))
    if not regions:
        problems.add(_OPTION, "the list is empty. Give countries, such as DEU,FRA.")
    problems.raise_if_any()
    return regions


def _items(names: str | Iterable[str]) -> list[str]:
    texts = [names] if isinstance(names, str) else list(names)
    return [item.strip() for text in texts for item in re.split("[,;]", text) if item.strip()]


def _group(item: str) -> tuple[str, list[str]]:
    name, equals, members = item.partition("=")
    return name.strip(), [member.strip() for member in (members if equals else name).split("+") if member.strip()]


def _country(table: Generation, name: str, place: Place, problems: Problems) -> str | None:
    codes = {fold(label): code for code, own in zip(table.codes, table.names, strict=True) for label in (code, own)}
    code = codes.get(fold(name)) or codes.get(fold(country_code(name) or ""))
    if code is None:
        hint = suggest(name, table.codes if len(name) <= 3 else table.names)
        problems.add(
            place, f'{table.file} has no country "{name}" (its rows for groups of countries are not used). {hint}'
        )
    return code
