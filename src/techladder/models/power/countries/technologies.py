"""The technologies of a study of countries: one for each fuel, or with wind and solar told apart."""

from collections.abc import Mapping, Sequence

from techladder.models.power.catalogue import TWH_PER_GW_YEAR
from techladder.models.power.countries import traits
from techladder.models.power.countries.figures import offshore_potential
from techladder.models.power.countries.fleet_tables import region_plant
from techladder.models.power.countries.fleets import USES, WIND, Country
from techladder.models.power.countries.plant import Plant

Members = Mapping[str, Sequence[Country]]
Kinds = dict[str, tuple[str, ...]]  # each technology's kinds of plant
BY_FUEL: Kinds = {
    "Coal": ("coal",),
    "Gas": ("gas",),
    "Oil": ("oil",),
    "Nuclear": ("nuclear",),
    "Hydro": ("hydro",),
    "Wind": WIND,
    "Solar": ("solar",),
    "Bioenergy": ("bioenergy",),
    "Other renewables": ("other",),
    "Battery": ("battery",),
}
OFFSHORE, UTILITY, ROOFTOP = "Offshore wind", "Utility solar", "Rooftop solar"
PARTS: dict[str, Kinds] = {
    "Wind": {"Onshore wind": ("onshore_wind",), OFFSHORE: ("offshore_wind",)},
    "Solar": {UTILITY: ("solar",), ROOFTOP: ("solar",)},
}
ROOFTOP_YIELD = 0.9  # assumed, against utility solar


def kinds_of(members: Members, detailed: bool) -> Kinds:
    """A study in which no country has a coast to build off has no offshore wind."""
    if not detailed:
        return BY_FUEL
    kinds = {part: own for name, both in BY_FUEL.items() for part, own in PARTS.get(name, {name: both}).items()}
    if not any(sea_potential(countries) for countries in members.values()):
        del kinds[OFFSHORE]
    return kinds


def sea_potential(countries: Sequence[Country]) -> float:
    """TWh/yr. A country that the survey lacks has room for what stands and is being built, twice over."""
    total = 0.0
    for country in countries:
        surveyed, plant = offshore_potential(country.code), country.plants["offshore_wind"]
        coming = sum(plant.projects.values()) * USES["offshore_wind"].typical * TWH_PER_GW_YEAR
        total += max(surveyed[0].value if surveyed else 0.0, 2 * (plant.generation + coming))
    return total


def utility_yield(rooftop_share: float) -> float:
    """The capacity factor of utility solar over that of all solar."""
    return 1 / (1 - rooftop_share * (1 - ROOFTOP_YIELD))


def split_solar(solar: Plant, rooftop_share: float) -> dict[str, Plant]:
    on_roofs = rooftop_share * ROOFTOP_YIELD * utility_yield(rooftop_share)
    return {UTILITY: solar.part(1 - rooftop_share, 1 - on_roofs), ROOFTOP: solar.part(rooftop_share, on_roofs)}


def plants_of(countries: Sequence[Country], kinds: Kinds, year: int) -> dict[str, Plant]:
    """A region's plant, by technology."""
    plants = {name: region_plant(countries, own, year) for name, own in kinds.items()}
    if ROOFTOP in kinds:
        plants |= split_solar(plants[UTILITY], traits.rooftop_share(countries).value)
    return plants
