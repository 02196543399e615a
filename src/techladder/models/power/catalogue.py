"""The names in a power-sector study: its regions, technologies and resources."""

from dataclasses import dataclass

from techladder.economics.finance import HOURS_PER_YEAR
from techladder.errors import Place, Problems
from techladder.study.fuels import FOSSIL_FUELS as FOSSIL_FUELS
from techladder.study.fuels import FUELS as FUELS
from techladder.study.labels import Labels
from techladder.study.regions import read_regions
from techladder.study.tables.records import Layout, Record, unique

STORAGE_ROLES = ("daily_storage", "seasonal_storage")
ROLES = ("baseload", "flexible", "reservoir", "variable", "converter", *STORAGE_ROLES)
_LATER_ROLES = ("converter", *STORAGE_ROLES)  # in the order that they follow the generators
EFFECTS = ("fuel_cost", "capital_cost", "capacity_factor")

TWH_PER_GW_YEAR = HOURS_PER_YEAR / 1000
ROUNDING = 0.005  # the gap between demand and generation that rounded tables can explain

TECHNOLOGIES_LAYOUT = Layout(("technology", "fuel", "role"), ("resource", "iamc"))
RESOURCES_LAYOUT = Layout(("resource", "kind", "scope", "affects"), ("shape",))


@dataclass(frozen=True)
class Technology:
    name: str
    fuel: str
    role: str
    resource: int | None
    iamc: str
    place: Place


@dataclass(frozen=True)
class Resource:
    name: str
    is_stock: bool
    is_pooled: bool  # one curve for the world, not one for each region
    affects: str
    is_stepped: bool  # each row of its curve is a grade that ends at its quantity
    place: Place


@dataclass(frozen=True)
class Catalogue:
    """Technologies that generate come first, then converters, then the stores in the order of `STORAGE_ROLES`."""

    regions: Labels
    groups: dict[str, list[int]]
    technologies: list[Technology]
    resources: list[Resource]

    @property
    def generators(self) -> list[Technology]:
        return [t for t in self.technologies if t.role not in _LATER_ROLES]

    @property
    def converters(self) -> list[Technology]:
        """Those that make another carrier than electricity."""
        return [t for t in self.technologies if t.role == "converter"]

    @property
    def plants(self) -> list[Technology]:
        return [*self.generators, *self.converters]

    @property
    def stores(self) -> list[Technology]:
        return self.technologies[len(self.plants) :]

    @property
    def fuels(self) -> dict[str, list[int]]:
        """The generators of each fuel."""
        return {fuel: [i for i, t in enumerate(self.generators) if t.fuel == fuel] for fuel in FUELS}

    @property
    def technology_labels(self) -> Labels:
        return Labels("technology", (t.name for t in self.technologies))

    @property
    def generator_labels(self) -> Labels:
        return Labels("technology", (t.name for t in self.generators))

    @property
    def resource_labels(self) -> Labels:
        return Labels("resource", (r.name for r in self.resources))

    def burns(self, technology: Technology) -> bool:
        """Whether the technology buys a resource as fuel."""
        return technology.resource is not None and self.resources[technology.resource].affects == "fuel_cost"


def read_catalogue(
    regions: list[Record], technologies: list[Record], resources: list[Record] | None, problems: Problems
) -> Catalogue:
    """`resources` is None if that table could not be read; names of resources then go unchecked."""
    found = [_resource(record) for record in unique(resources or [], "resource")]
    labels = None if resources is None else Labels("resource", (resource.name for resource in found))
    listed = [_technology(record, labels) for record in unique(technologies, "technology")]
    listed.sort(key=lambda t: _LATER_ROLES.index(t.role) if t.role in _LATER_ROLES else -1)
    for role in STORAGE_ROLES:
        for extra in [t for t in listed if t.role == role][1:]:
            problems.add(extra.place, f"{extra.name} is a second {role}. Keep one.")
    return Catalogue(*read_regions(regions), listed, found)


def _resource(record: Record) -> Resource:
    kind = record.choice("kind", ("stock", "flow"))
    scope = record.choice("scope", ("world", "region"))
    affects = record.choice("affects", EFFECTS)
    if kind == "stock" and affects not in ("fuel_cost", ""):
        record.fail("a stock is a fuel, so it must affect fuel_cost. Sites are flows.")
    shape = record.choice("shape", ("line", "steps")) if record.text("shape") else "line"
    return Resource(record.text("resource"), kind == "stock", scope == "world", affects, shape == "steps", record.place)


def _technology(record: Record, resources: Labels | None) -> Technology:
    role = record.choice("role", ROLES)
    stores = role in STORAGE_ROLES
    if stores and record.text("resource"):
        record.fail("a store uses no resource. Leave the cell blank.")
    named = resources is not None and record.text("resource") and not stores
    return Technology(
        name=record.text("technology"),
        fuel="other" if stores or (role == "converter" and not record.text("fuel")) else record.choice("fuel", FUELS),
        role=role,
        resource=record.label("resource", resources) if named and resources is not None else None,
        iamc=record.text("iamc"),
        place=record.place,
    )
