"""Which regions a policy, a parameter or a notice concerns, so that a page can follow the region that it shows."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import xarray as xr

from techladder.errors import Problems
from techladder.study.labels import fold
from techladder.study.model import Study
from techladder.study.regions import REGIONS_LAYOUT, read_regions
from techladder.study.tables.records import Record, read_records

# A result's attribute, as JSON: for a notice that sums up several regions, what there is to say of each.
REGIONAL_NOTICES = "regional_notices"
_CUT_SHORT = re.compile(r" and \d+ more\b")


class Scoped(NamedTuple):
    """A row or a text that is shown `only` for some regions, or for all `but` some."""

    content: Sequence[str]
    only: list[str] | None = None
    but: list[str] | None = None


def region_records(study: Study) -> list[Record]:
    file = study.settings.tables.get("regions")
    table = study.tables[file] if file else None
    return (read_records(table, REGIONS_LAYOUT, Problems()) if table else None) or []


def members_by_name(study: Study) -> dict[str, list[str]]:
    """The regions that each region's or group's folded name stands for."""
    regions, groups = read_regions(region_records(study))
    members = {group: [regions[index] for index in indices] for group, indices in groups.items()}
    return members | {fold(name): [name] for name in regions}


def regional_notices(data: xr.Dataset) -> dict[str, dict[str, str]]:
    return dict(json.loads(data.attrs.get(REGIONAL_NOTICES, "{}")))


def with_regional_notices(data: xr.Dataset, parts: Mapping[str, Mapping[str, str]]) -> xr.Dataset:
    return data.assign_attrs({REGIONAL_NOTICES: json.dumps(parts)}) if parts else data


def notices_by_region(
    notices: Sequence[str], regions: Sequence[str], parts: Mapping[str, Mapping[str, str]]
) -> dict[str, list[str]]:
    """A notice is for the regions that it names. One that names none, or whose list is cut short, is for all."""
    found: dict[str, list[str]] = {region: [] for region in regions}
    longest_first = "|".join(map(re.escape, sorted(regions, key=len, reverse=True)))
    for notice in notices:
        named = set(re.findall(rf"(?<![\w-])(?:{longest_first})(?![\w-])", notice))
        everywhere = not named or _CUT_SHORT.search(notice)
        for region, text in (parts.get(notice) or dict.fromkeys(regions if everywhere else named, notice)).items():
            found[region].append(text)
    return found


def scoped_notices(notices: Sequence[str], data: xr.Dataset, whole: str) -> list[Scoped]:
    """Each notice for the `whole` study, and then what is said of single regions."""
    regions = data.region.values.tolist()
    if len(regions) == 1:
        return [Scoped([notice]) for notice in notices]
    shown: dict[str, list[str]] = {notice: [whole] for notice in notices}
    for region, own in notices_by_region(notices, regions, regional_notices(data)).items():
        for text in own:
            shown.setdefault(text, []).append(region)
    return [Scoped([text], None if len(only) > len(regions) else only) for text, only in shown.items()]
