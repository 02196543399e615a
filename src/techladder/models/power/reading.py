"""Builds a `PowerSystem` from one scenario of a study."""

from collections.abc import Sequence

import numpy as np

from techladder.arrays import Floats
from techladder.economics.supply import CURVE_POSITIONS
from techladder.errors import Place, Problems
from techladder.impacts.countries import countries_of
from techladder.models.power import catalogue as names
from techladder.models.power import consistency, tables
from techladder.models.power.announcements import read_announcements
from techladder.models.power.catalogue import STORAGE_ROLES, Catalogue
from techladder.models.power.curves import CURVES_LAYOUT, read_curves
from techladder.models.power.grids import Grids, note_typical, read_grids
from techladder.models.power.impacts import with_factors
from techladder.models.power.options import PowerOptions
from techladder.models.power.parameters import POWER_PARAMETERS
from techladder.models.power.plans import read_added_demand, read_plans
from techladder.models.power.policies import PolicyArrays, emission_limits, lay_policies
from techladder.models.power.stock import STOCK_LAYOUTS, check_projects, read_stock
from techladder.models.power.system import AHEAD, PowerSystem
from techladder.models.power.tables import EARLIER_YEARS
from techladder.models.power.targets import read_targets
from techladder.models.power.trade import TRADE_LAYOUTS, read_trade
from techladder.models.power.values import complete_values
from techladder.study.labels import Labels
from techladder.study.model import Case
from techladder.study.parameters import PARAMETERS_LAYOUT, ParameterSet
from techladder.study.reader import Reader, Readings
from techladder.study.regions import REGIONS_LAYOUT
from techladder.study.schema import Policy
from techladder.study.tables.records import Layout, Record

REQUIRED_TABLES = {
    "regions": REGIONS_LAYOUT,
    "technologies": names.TECHNOLOGIES_LAYOUT,
    "parameters": PARAMETERS_LAYOUT,
    "generation": tables.FLEET_LAYOUT,
    "demand": tables.DEMAND_LAYOUT,
}
OPTIONAL_TABLES = {
    "capacity": tables.FLEET_LAYOUT,
    "history": tables.HISTORY_LAYOUT,
    "resources": names.RESOURCES_LAYOUT,
    "supply_curves": CURVES_LAYOUT,
    "fuel_prices": tables.PRICES_LAYOUT,
    "spillover": tables.SPILLOVER_LAYOUT,
    "calibration": PARAMETERS_LAYOUT,
    "substitution": tables.SUBSTITUTION_LAYOUT,
    **STOCK_LAYOUTS,
    **TRADE_LAYOUTS,
    "profiles": Layout(("hour", "demand", "solar", "wind"), ("region",)),
    **tables.NETWORK_LAYOUTS,
    **tables.VINTAGE_LAYOUTS,
}
STRUCTURAL_TABLES = ("regions", "technologies", "resources", "history", "carriers")


class PowerReader(Reader):
    """An engine finds the parameters and tables that only it uses in `given` and `rows`."""

    def __init__(self, case: Case, readings: Readings, problems: Problems, *, reads_hours: bool = True) -> None:
        """An engine that `reads_hours` takes hourly dispatch as it is; another has the formula in its place."""
        super().__init__(case, readings, problems, REQUIRED_TABLES, OPTIONAL_TABLES, STRUCTURAL_TABLES)
        self.options: PowerOptions = case.section("power")
        if self.options.dispatch == "hourly" and not reads_hours:
            self.options = self.options.model_copy(update={"dispatch": "residual"})
        elif self.options.dispatch != "hourly" and "profiles" in case.tables:
            problems.add(
                case.table_places["profiles"], "profiles are for power.dispatch: hourly. Set that, or remove them."
            )
        self.catalogue = self._read_catalogue()
        labels = self.catalogue.technology_labels
        self.check_size(len(labels), len(self.catalogue.regions), case.settings.steps_per_year)
        self.given = ParameterSet(POWER_PARAMETERS, labels, self.catalogue.regions, self.catalogue.fuels)

    def _read_table(self, key: str, layout: Layout, required: bool) -> list[Record] | None:
        return [] if key == "profiles" else super()._read_table(key, layout, required)  # they have their own reader

    def read(self) -> PowerSystem | None:
        """The system, or None if anything was wrong."""
        case, catalogue, problems = self.case, self.catalogue, self.problems
        if not catalogue.generators or not catalogue.regions:
            return None
        values, demand = self._values(), self._demand()
        countries = self.once("regions", countries_of, self.rows("regions"))
        capacity, capacity_places = self._fleet("capacity", "GW", catalogue.technology_labels)
        known, policies = self.records["resources"] is not None, case.policies
        curve_rows = self.rows("supply_curves") if known else []
        prices = self._fuel_prices() if known else np.empty(0)
        hours = self._hours()
        foreseen = range(case.years[0], case.years[-1] + AHEAD + 1)
        trade = read_trade(self, catalogue.regions, foreseen, demand[0], policies)
        stated = policies, catalogue, case.years, self.money, problems
        added, (regional_targets, joint_targets) = read_added_demand(*stated), read_targets(*stated)
        demand = demand + added.total
        generated = demand - trade.net_imports[: len(demand)]
        judged = (
            generated[:1] if self.options.dispatch == "hourly" else generated
        )  # a market finds later imports itself
        consistency.check_net_imports(judged, catalogue, case.years, self.place("net_imports"), problems)
        consistency.check_exports(demand, demand - generated, catalogue, self.place("net_imports"), problems)
        system = PowerSystem(
            catalogue=catalogue,
            options=self.options,
            years=case.years,
            steps_per_year=case.settings.steps_per_year,
            parameters=self.given.known,
            values=values if problems.count > self._start else with_factors(values, catalogue, countries),
            countries=countries,
            generation=self._generation(generated[0], trade.net_imports[0]),
            capacity=capacity[: len(catalogue.generators)],
            stock=self.once(
                " ".join(["capacity", *STOCK_LAYOUTS]),
                read_stock,
                self,
                catalogue,
                capacity,
                self.options.follow_next_year,
            ),
            grids=hours if self.options.dispatch == "hourly" else None,
            hours=hours,
            demand=demand if self.options.dispatch == "hourly" else generated,
            trade=trade,
            demand_bend=self._demand_bend(),
            fuel_prices=prices[EARLIER_YEARS:],
            earlier_fuel_prices=prices[:EARLIER_YEARS],
            curves=self.once("supply_curves", read_curves, curve_rows, catalogue, self.money, problems),
            curve_positions=self._curve_positions(),
            spillover=self._spillover(),
            policies=self._policies(policies, case.years),
            announcements=read_announcements(policies, catalogue, case.years, self.money),
            emission_limits=emission_limits(*stated),
            generation_targets=regional_targets,
            joint_targets=joint_targets,
            plans=read_plans(*stated),
            added_demand=added,
            shared_policies=self._policies(case.shared_policies, case.years[:1]),
            history=self.once("history", tables.read_history, self.rows("history"), catalogue.regions, self.money),
        )
        if problems.count == self._start:
            consistency.check_capacity(system, capacity_places, problems)
            check_projects(self, catalogue, demand)
        return system if self.faultless else None

    def _read_catalogue(self) -> Catalogue:
        regions, technologies = self.rows("regions"), self.rows("technologies")
        catalogue = names.read_catalogue(regions, technologies, self.records["resources"], self.problems)
        if technologies and not catalogue.generators:
            self.problems.add(self.place("technologies"), "no technology generates. Add one.")
        for role in STORAGE_ROLES if self.options.dispatch != "fixed" and technologies else ():
            if not any(technology.role == role for technology in catalogue.technologies):
                message = f"{self.options.dispatch} dispatch needs a technology with the role {role}. Add one."
                self.problems.add(self.place("technologies"), message)
        return catalogue

    def _values(self) -> dict[str, Floats]:
        self.fill(self.given, "parameters", "calibration")
        rate, place = self.case.settings.discount_rate, self.place("parameters")
        return complete_values(self.given, self.catalogue, self.options, rate, place, self.problems)

    def _demand_bend(self) -> Floats | None:
        """Investors look beyond the last year, and should see there what a longer run would show them."""
        if self.options.dispatch != "hourly" or self.problems.count:
            return None
        rows, years = self.rows("demand"), range(self.case.years[-1] - 1, self.case.years[-1] + AHEAD + 1)
        return self.once("demand", tables.read_demand_ahead, rows, self.catalogue.regions, years, self.money)

    def _demand(self) -> Floats:
        regions, years = self.catalogue.regions, self.case.years
        if self.records["demand"] is None:
            return np.full((len(years), len(regions)), np.nan)
        rows, table = self.rows("demand"), self.place("demand")
        return self.once("demand", tables.read_demand, rows, table, regions, years, self.money, self.problems)

    def _hours(self) -> Grids:
        grids = self.once("profiles", read_grids, self, self.catalogue.regions)
        if self.options.dispatch == "hourly":
            self.once("profiles", note_typical, self, self.catalogue.regions, grids)
        year, years = self.options.hourly_year, self.case.years
        if year is not None:
            place = self.case.place("power", "hourly_year")
            if year not in years:
                self.problems.add(place, f"hourly_year is {year}. Choose one from {years[0]} to {years[-1]}.")
            elif "profiles" not in self.case.tables:
                self.problems.notice(f'{place}: hourly_year has no effect without the table "profiles".')
        return grids

    def _fleet(self, table: str, unit: str, plants: Labels) -> tuple[Floats, consistency.Places]:
        labels, year = (plants, self.catalogue.regions), self.case.years[0]
        return self.once(table, tables.read_fleet, self.rows(table), unit, *labels, year, self.money, self.problems)

    def _generation(self, generated: Floats, net_imports: Floats) -> Floats:
        before = self.problems.count
        generation = np.nan_to_num(self._fleet("generation", "TWh/yr", self.catalogue.generator_labels)[0])
        if self.problems.count > before or self.records["generation"] is None or "generation" in self._damaged:
            return generation
        place = self.place("generation")
        return consistency.match_demand(generation, generated, net_imports, self.catalogue, place, self.problems)

    def _fuel_prices(self) -> Floats:
        before, rows = self.problems.count, self.rows("fuel_prices")
        prices = self.once(
            "fuel_prices", tables.read_fuel_prices, rows, self.catalogue, self.case.years, self.money, self.problems
        )
        if self.problems.count == before and self.records["fuel_prices"] is not None:
            consistency.check_fuel_costs(self.catalogue, self.given, prices[EARLIER_YEARS:], self.problems)
        return np.nan_to_num(prices)

    def _curve_positions(self) -> Floats:
        chosen, labels = self.options.supply_curves, self.catalogue.resource_labels
        if isinstance(chosen, str):
            return np.full((len(labels), 1), CURVE_POSITIONS[chosen])
        positions = np.zeros((len(labels), 1))
        for name, curve in chosen.items():
            index = labels.find(name, self.case.place("power", "supply_curves", name), self.problems)
            if index is not None:
                positions[index] = CURVE_POSITIONS[curve]
        return positions

    def _spillover(self) -> Floats:
        labels, columns = self.catalogue.technology_labels, ("technology", "learns_from")
        return tables.read_pairs(self.rows("spillover"), columns, labels, np.eye(len(labels)), 1, self.money)

    def _policies(self, policies: Sequence[tuple[Policy, Place]], years: range) -> PolicyArrays:
        return lay_policies(
            policies, self.catalogue, years, self.money, self.problems, self.case.section("power").dispatch
        )
