"""A study's regions, and the groups that policies name."""

from techladder.errors import Place, Problems
from techladder.study.labels import Labels, fold
from techladder.study.schema import Policy
from techladder.study.tables.records import Layout, Record, unique

REGIONS_LAYOUT = Layout(
    ("region",), ("group", "countries", "grid", "observed_until"), seldom=("grid", "observed_until")
)
Groups = dict[str, list[int]]


def read_regions(records: list[Record]) -> tuple[Labels, Groups]:
    records = unique(records, "region")
    regions = Labels("region", (record.text("region") for record in records))
    if len(regions) > 1 and (world := regions.get("World")) is not None:
        records[world].fail('"World" is the sum of the regions, so it cannot be one of several. Remove it.')
    groups: Groups = {}
    for index, record in enumerate(records):
        for name in map(fold, record.parts("group")):
            if regions.get(name) is not None:
                record.fail(f'the group "{name}" has the name of a region. Rename it.')
            groups.setdefault(name, []).append(index)
    return regions, groups


def regions_of(policy: Policy, regions: Labels, groups: Groups, place: Place, problems: Problems) -> list[int]:
    members = {"world": list(range(len(regions)))} | groups | {fold(r): [i] for i, r in enumerate(regions)}
    known = Labels("region", [*regions, *groups, "World"])
    names = [name for name in policy.region or ["World"] if known.find(name, place, problems) is not None]
    return sorted({index for name in names for index in members[fold(name)]})
