"""A study's policies, parameters and sources in words, for the report."""

from collections import Counter
from collections.abc import Mapping

from techladder.errors import Problems
from techladder.present.regional import Scoped
from techladder.study.labels import fold
from techladder.study.model import Study
from techladder.study.parameters import PARAMETERS_LAYOUT
from techladder.study.policies import Kind
from techladder.study.schema import LeverEntry, Policy
from techladder.study.tables.records import Layout, column_key, read_body
from techladder.study.tables.table import Table, cell_text

_ANY_TABLE = Layout((), ("region", "technology", "resource", "unit", "value"), others_allowed=True)
POLICY_COLUMNS = ("Policy", "Where", "Applies to", "Level and dates", "Source")
LEVER_COLUMNS = ("Input", "Change", "Level and dates", "Source")
Members = Mapping[str, list[str]]  # the regions of each folded name
PARAMETER_COLUMNS = ("region", "technology", "fuel", "parameter", "value", "unit", "source")


def policy_rows(policies: list[Policy], kinds: Mapping[str, Kind]) -> list[list[str]]:
    return [_policy_row(policy, kinds[column_key(policy.kind)]) for policy in policies]


def _policy_row(policy: Policy, kind: Kind) -> list[str]:
    return [
        kind.name.replace("_", " ").capitalize()
        + (f" on {policy.pollutant}" if policy.pollutant else "")
        + (f" ({policy.name})" if policy.name else ""),
        ", ".join(policy.region or ["Everywhere"]),
        ", ".join([*(policy.technology or []), *(policy.fuel or [])] or ["All"])
        + (f" in {', '.join(policy.market)}" if policy.market else ""),
        _level(policy, kind),
        policy.source or "not stated",
    ]


def _level(policy: Policy, kind: Kind) -> str:
    measure = kind.value
    unit = policy.unit or (measure.unit if measure else "")

    def amount(value: float) -> str:
        return f"{100 * value:g}%" if unit == "1" else f"{value:g}%" if unit == "%" else f"{value:g} {unit}"

    if isinstance(policy.value, dict):
        parts = [f"{amount(value)} in {year}" for year, value in sorted(policy.value.items())]
    else:
        parts = [] if policy.value is None else [amount(policy.value)]
    parts += [f"growing {policy.growth:.2%} a year"] if policy.growth else []
    parts += [f"for {policy.term:g} years"] if policy.term else []
    parts += [f"paid by {'the state' if policy.paid_by == 'state' else 'consumers'}"] if policy.paid_by else []
    parts += [f"{policy.shape} shape"] if policy.shape else []
    parts += ["for the regions together"] if policy.together else []
    dates = {"announced": policy.announced, "from": policy.start, "by": policy.year, "until": policy.until}
    return ", ".join(parts + [f"{word} {year}" for word, year in dates.items() if year]) or "throughout"


def lever_rows(levers: list[LeverEntry]) -> list[list[str]]:
    rows = []
    for each in levers:
        points = each.value.items() if isinstance(each.value, dict) else [(each.by, each.value)]
        parts = [f"{value:g} {each.unit or ''}".strip() + (f" by {year}" if year else "") for year, value in points]
        parts += [f"{word} {year}" for word, year in (("from", each.start), ("until", each.until)) if year]
        rows.append([each.input, each.change.replace("_", " "), ", ".join(parts), each.source or "not stated"])
    return rows


def scoped_policies(policies: list[Policy], kinds: Mapping[str, Kind], members: Members, whole: str) -> list[Scoped]:
    rows = zip(policy_rows(policies, kinds), policies, strict=True)
    return [Scoped(row, _covered(policy.region or [], members, whole)) for row, policy in rows]


def scoped_levers(levers: list[LeverEntry], members: Members, whole: str) -> list[Scoped]:
    rows = zip(lever_rows(levers), levers, strict=True)
    return [Scoped(row, _covered([each.input.rpartition(".")[2]], members, whole)) for row, each in rows]


def _covered(names: list[str], members: Members, whole: str) -> list[str] | None:
    """None for all regions."""
    if not names or any(fold(name) not in members for name in names):
        return None
    return [whole, *(region for name in names for region in members[fold(name)])]


def scoped_parameters(study: Study, members: Members) -> list[Scoped]:
    """A region's row stands in place of the row for all regions, and next to it."""
    file = study.settings.tables.get("parameters")
    table = study.tables[file] if file else None
    alike: dict[tuple[str, ...], list[tuple[list[str], list[str]]]] = {}
    for cells in _columns(table, PARAMETERS_LAYOUT, *PARAMETER_COLUMNS) if table else []:
        region, *key = cells[:4]
        alike.setdefault(tuple(fold(part) for part in key), []).append((cells, members.get(fold(region), [])))
    return [
        Scoped(cells, own) if own else Scoped(cells, but=[region for _, others in rows for region in others])
        for rows in alike.values()
        for cells, own in rows
    ]


def sources(study: Study) -> dict[str, list[tuple[str, int]]]:
    """For each table of figures, its stated sources with the number of rows that each covers."""
    found = {
        table.name: Counter(source or "not stated" for (source,) in _columns(table, _ANY_TABLE, "source"))
        for table in filter(None, study.tables.values())
    }
    return {name: counts.most_common() for name, counts in found.items() if counts}


def _columns(table: Table, layout: Layout, *names: str) -> list[list[str]]:
    """These columns of each row, as text; no rows unless the table holds figures."""
    header, body = read_body(table, layout, Problems())
    places = [header.index(name) if name in header else -1 for name in names]
    rows = body if "value" in header or "unit" in header else []
    return [[cell_text(cells[at]) if 0 <= at < len(cells) else "" for at in places] for _, cells in rows]
