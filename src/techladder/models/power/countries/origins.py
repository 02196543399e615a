"""Which of a study's figures are each region's own, as the source columns of its tables say."""

from collections.abc import Iterator

from techladder.study.model import Study
from techladder.study.tables.table import cell_text

Origins = dict[str, dict[str, list[str]]]
HEADINGS = {
    "own": "Its own",
    "estimated": "Estimated from its own data",
    "borrowed": "Borrowed from its region or the world",
    "assumed": "Assumed",
}
_TABLES = {
    "capacity": "capacity",
    "ages": "ages",
    "additions": "additions",
    "projects": "projects",
    "pumped_storage": "pumped storage",
}
_PARAMETERS = {
    "capacity_factor": "capacity factor",
    "capital_cost": "capital cost",
    "risk_premium": "cost of capital",
    "emission_factor": "emission factor",
    "lifetime": "lifetime",
}
_ALWAYS = {
    "own": ["generation"],
    "borrowed": ["fuel prices", "learning rates"],
    "assumed": ["demand growth", "potentials", "O&M", "efficiencies", "lead times"],
}


def origins(study: Study) -> Origins:
    """By region and basis, the figures of the plant that generates there, as in "capacity (Coal, Solar)"."""
    found: Origins = {}
    tables = {key: list(records_of(study, key)) for key in (*_TABLES, "generation", "parameters")}
    given = {(row["technology"], row["region"], row["parameter"]): row["source"] for row in tables["parameters"]}
    for region in study.regions:
        said = [
            (_basis(row["source"]), label, row.get("technology", ""))
            for key, label in _TABLES.items()
            for row in tables[key]
            if row["region"] == region and not row.get("closes")
        ]
        names = [row["technology"] for row in tables["generation"] if row["region"] == region]
        said += [("assumed", "capacity", "")] * (not tables["capacity"])
        for key, label in _PARAMETERS.items():
            for name in names:
                if source := given.get((name, region, key)) or given.get(("", region, key)):
                    said.append((_basis(source), label, name))
                elif source := given.get((name, "", key), "assumed" * (key == "risk_premium")):
                    said.append(("assumed" if _basis(source) == "assumed" else "borrowed", label, name))
        found[region] = {basis: [*_ALWAYS.get(basis, []), *_listed(said, basis)] for basis in HEADINGS}
    return found


def origins_text(found: Origins) -> str:
    return "\n\n".join(
        "\n- ".join([f"{region}:", *(f"{HEADINGS[key]}: {'; '.join(items)}." for key, items in own.items() if items)])
        for region, own in found.items()
    )


def records_of(study: Study, key: str) -> Iterator[dict[str, str]]:
    file = study.settings.tables.get(key)
    if file and (table := study.tables[file]):
        (_, header), *rows = table.rows
        for _, cells in rows:
            yield dict(zip(map(cell_text, header), map(cell_text, cells), strict=False))


def _basis(source: str) -> str:
    return next((basis for basis in ("estimated", "borrowed", "assumed") if source.startswith(basis)), "own")


def _listed(said: list[tuple[str, str, str]], basis: str) -> list[str]:
    names: dict[str, list[str]] = {}
    for _, label, name in (each for each in said if each[0] == basis):
        names.setdefault(label, []).extend(filter(None, [name]))
    return [f"{label} ({', '.join(listed)})" if listed else label for label, listed in names.items()]
