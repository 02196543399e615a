"""What a sector tells the core about its studies, and the inputs that all sectors share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from techladder.arrays import Flags, Floats
from techladder.impacts.countries import Countries
from techladder.study.parameters import PARAMETERS_LAYOUT, Parameter
from techladder.study.policies import Kind
from techladder.study.regions import REGIONS_LAYOUT
from techladder.study.tables.records import Layout

regional = partial(Parameter, by_technology=False)
worldwide = partial(Parameter, by_technology=False, by_region=False)
Fault = tuple[str, Flags, str]  # a parameter or driver, where it is wrong, and why

SHARED_PARAMETERS = (
    Parameter("cost_spread", "1", "Standard deviation of the logarithm of the cost of ownership", least=0.02, most=2),
    Parameter("barrier", "1", "Non-price cost, added to that logarithm (gamma)", 0.0, least=-3, most=3),
    Parameter("lasting_support", "1", "The part of a barrier below 0 that does not fade", 1.0, most=1),
    Parameter("barrier_fading", "1/yr", "The rate at which `crowding` and barriers fade", 0.0, most=1),
    Parameter("surprise", "1", "Added once to the log-odds of its share, for ensembles", 0.0, least=-5, most=5),
    Parameter("lifetime", "yr", "Mean age at scrapping", least=3, most=30),
    Parameter("survival_shape", "1", "Weibull shape of that age", least=2, most=10),
    Parameter("risk_premium", "1", "Added to `discount_rate` to give the buyers' own", 0.0, most=1),
    Parameter("crowding", "1", "Added to that logarithm, times the share of sales of its `family`", 0.0, most=2),
    regional("substitution_speed", "1/yr", "A: the fastest growth of the log-odds of a share", most=4),
    regional("seed_share", "1", "Presence that every technology has beyond its share", most=0.1),
    regional("grid_losses", "1", "The part of generation that does not reach the socket", 0.0, most=0.5),
    Parameter("barrier_spread", "1", "How far `calibrate` lets a barrier leave the pooled one", 0.1, least=0.001),
)
GRID_DRIVERS = (
    regional("electricity_price", "USD/MWh", "What owners pay for electricity", most=5000),
    regional("grid_intensity", "g CO2/kWh", "CO2 of generation", least=-2000, most=2000),
)
PHASE_OUT = Kind(
    "phase_out",
    "The joint share of each `technology` named falls at least evenly to none in `year`",
    dated=True,
    of_sales=True,
    scopes=("region", "technology"),
)
_BY_TECHNOLOGY = Layout(("technology", "year", "value", "unit"), ("region",), by_year="value")
OPTIONAL_TABLES = {
    "calibration": PARAMETERS_LAYOUT,
    "observed": _BY_TECHNOLOGY,
    "counted_electricity": Layout(("year", "value", "unit"), ("region",), by_year="value"),
}


@dataclass(frozen=True)
class Sector:
    """Every technology is of one of the `types`, which the table `technologies` gives in the column `type_column`."""

    noun: str  # for messages
    unit: str  # of the fleet
    type_column: str
    types: tuple[str, ...]
    groups: Mapping[str, tuple[str, ...]]  # further names for sets of types
    mandated: tuple[str, ...]  # what a mandate may name; each is part of the one before, so that none conflict
    familiar: tuple[str, ...]  # the types that are one family unless the table says otherwise
    parameters: tuple[Parameter, ...]
    drivers: tuple[Parameter, ...]  # the first is the size of each segment: its yearly sales, or its stock
    kinds: Mapping[str, Kind]
    unnamed: Mapping[str, str]  # the group that a kind of policy means if it names no technology; "" for all
    # From the parameters and drivers by name, and a function that flags the technologies of some types:
    faults: Callable[[Mapping[str, Floats], Callable[..., Flags]], list[Fault]]
    # Parameters that need not be given, from each technology's type and column `fuel`, and each region's countries:
    shipped: Callable[[list[str], list[str], list[Countries]], Mapping[str, Floats]] = lambda types, fuels, regions: {}
    fuels: tuple[str, ...] = ()  # that the column may name

    @property
    def size(self) -> str:
        return self.drivers[0].name

    @property
    def replaces_stock(self) -> bool:
        """Whether sales are whatever keeps the stock at its given size."""
        return self.size != "sales"

    @property
    def required_tables(self) -> dict[str, Layout]:
        fuel = ("fuel",) if self.fuels else ()
        return {
            "regions": REGIONS_LAYOUT,
            "technologies": Layout(("technology", self.type_column), ("segment", "family", "iamc", *fuel)),
            "parameters": PARAMETERS_LAYOUT,
            "history": _BY_TECHNOLOGY,
            "fleet": _BY_TECHNOLOGY,
            "drivers": Layout(("driver", "year", "value", "unit"), ("region", "segment"), by_year="value"),
        }
