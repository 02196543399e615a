"""One scenario of any sector, read and checked."""

from dataclasses import dataclass

import numpy as np

from techladder.arrays import Floats, Indices
from techladder.errors import Problems
from techladder.impacts.countries import Countries, countries_of
from techladder.impacts.factors import completed
from techladder.models.turnover import fleet, tables
from techladder.models.turnover.catalogue import Catalogue, read_catalogue
from techladder.models.turnover.policies import lay_policies
from techladder.models.turnover.sector import OPTIONAL_TABLES, Sector
from techladder.models.turnover.value import worth_by_vintage
from techladder.study.inputs import Input, Inputs
from techladder.study.labels import Labels
from techladder.study.model import Case
from techladder.study.parameters import Parameter, ParameterSet, require
from techladder.study.reader import Reader, Readings
from techladder.study.regions import read_regions

_FIXED = ("lifetime", "survival_shape", "barrier_spread")  # cohorts and calibration rest on them, so no lever does
_STRUCTURAL = ("regions", "technologies", "history", "observed", "fleet")
_COUNTED = Parameter("counted electricity", "TWh/yr", "")
_ROUNDING = 0.02  # by which a fleet may miss what its sales allow


@dataclass(frozen=True)
class Market:
    scenario: str
    catalogue: Catalogue
    inputs: Inputs
    steps: int  # in a year
    history: Floats  # (year, technology, region): shares of a segment's sales up to the start year, or NaN
    observed: Floats  # the same for the years after it
    fixed: dict[str, Floats]  # the parameters that no lever moves
    cohorts: fleet.Cohorts
    worth: Floats  # (technology, region, year, vintage): the part of a price that is not yet used up
    first_sales: Floats  # (technology, region): those of its whole segment in the start year
    end_dates: Floats  # (year, technology, region): the date of a phase-out that is under way
    counted: Floats | None  # (year, region): the sector's electricity that a power study's demand holds
    countries: list[Countries]  # of each region, as ISO3 codes

    def __getitem__(self, parameter: str) -> Floats:
        """As (member, technology, region). The first two may have length 1."""
        return self.inputs[f"parameters.{parameter}"]

    @property
    def last_observed(self) -> Indices:
        """As (technology, region), in years since the start year."""
        return np.asarray((~np.isnan(self.observed)).sum(axis=0))


def read_market(sector: Sector, case: Case, readings: Readings, problems: Problems) -> Market | None:
    reader = Reader(case, readings, problems, sector.required_tables, OPTIONAL_TABLES, _STRUCTURAL)
    regions, groups = read_regions(reader.rows("regions"))
    count, steps = len(reader.rows("technologies")), case.settings.steps_per_year
    reader.check_size(count, len(regions), steps * count)
    catalogue = read_catalogue(reader.rows("technologies"), sector)
    if catalogue is None or not regions:
        return None
    given = ParameterSet(sector.parameters, catalogue.technologies, regions, catalogue.groups)
    reader.fill(given, "parameters", "calibration")
    countries = countries_of(reader.rows("regions"))
    given.values |= completed(given.values, sector.shipped(catalogue.types, catalogue.fuels, countries))
    for name in given.known:
        require(given, name, range(len(catalogue.technologies)), "", reader.place("parameters"), problems)
    history = tables.read_history(reader, catalogue, regions)
    observed = tables.read_observed(reader, catalogue, regions)
    stock, drivers = tables.read_fleet(reader, catalogue, regions), tables.read_drivers(reader, catalogue, regions)
    rows = reader.rows("counted_electricity")
    counted = tables.read_path(reader, "counted_electricity", rows, _COUNTED, regions) if rows else None
    given_everywhere = 1 + int((~np.isnan(observed)).all(axis=(1, 2)).sum())
    policies, end_dates = lay_policies(reader, catalogue, regions, groups, given_everywhere)
    if not reader.faultless:
        return None
    _check_values(reader, given, drivers, catalogue)
    fixed = {name: given.values[name] for name in _FIXED}
    lifetime, shape = fixed["lifetime"], fixed["survival_shape"]
    first_sales = drivers[sector.size][0, catalogue.segment_of]
    if sector.replaces_stock:
        _check_size(reader, stock, first_sales, catalogue, regions)
        first_sales = first_sales / _by_segment(history[-1] * lifetime, catalogue)
    sold, left = fleet.sales_by_age(history, first_sales), fleet.survival_by_age(lifetime, shape)
    _check_fleet(reader, stock, fleet.fleet_range(sold, left), catalogue, regions)
    if not reader.faultless:
        return None
    return Market(
        scenario=case.scenario,
        catalogue=catalogue,
        inputs=Inputs(_inputs(case, given, catalogue, drivers) | policies, case.years, regions, groups),
        steps=steps,
        history=history,
        observed=observed,
        fixed=fixed,
        cohorts=fleet.cohorts_of(fleet.past_sales(sold, left, stock.stock), lifetime, shape, len(case.years)),
        worth=worth_by_vintage(lifetime, shape, case.settings.discount_rate, len(case.years)),
        first_sales=first_sales,
        end_dates=end_dates,
        counted=counted,
        countries=countries,
    )


def _by_segment(values: Floats, catalogue: Catalogue) -> Floats:
    """For each technology, the sum over its segment."""
    return np.array([values[own].sum(axis=0) for own in catalogue.segments.values()])[catalogue.segment_of]


def _inputs(case: Case, given: ParameterSet, catalogue: Catalogue, drivers: dict[str, Floats]) -> dict[str, Input]:
    sector, most = catalogue.sector, {"substitution_speed": case.settings.steps_per_year}
    inputs = {
        f"parameters.{p.name}": Input(
            p, given.values[p.name], catalogue.names if p.by_technology else {}, most=most.get(p.name, p.most)
        )
        for p in sector.parameters
        if p.name not in _FIXED
    }
    segments = {name: [row] for row, name in enumerate(catalogue.segments) if name}
    for driver in sector.drivers:
        inputs[driver.name] = Input(driver, drivers[driver.name], segments if driver.name == sector.size else {})
    everywhere = np.ones((1, len(given.regions)))
    if not sector.replaces_stock:
        growth = Parameter("sales_growth", "1/yr", "", least=-0.2, most=0.2)
        inputs["sales_growth"] = Input(growth, 0 * everywhere, changes=("shift",), compounds=True)
    rate = Parameter("discount_rate", "1", "", most=1, by_region=False)
    return inputs | {"discount_rate": Input(rate, case.settings.discount_rate * everywhere)}


def _check_values(reader: Reader, given: ParameterSet, drivers: dict[str, Floats], catalogue: Catalogue) -> None:
    steps = reader.case.settings.steps_per_year
    too_fast = given.values["substitution_speed"] > steps
    lowest = {name: path.min(axis=0) for name, path in drivers.items()}
    faults = catalogue.sector.faults(given.values | lowest, lambda *types: catalogue.having(*types)[:, None])
    faults.append(("substitution_speed", too_fast, f"is above steps_per_year, {steps}. Raise that."))
    for name, wrong, fault in faults:
        for technology, region in np.argwhere(wrong)[:1]:
            if name in drivers:
                reader.problems.add(reader.place("drivers"), f"{name} in {given.regions[region]} {fault}")
                continue
            whose = f" of {catalogue.technologies[technology]} in {given.regions[region]}"
            place = given.place(name, technology, region) or reader.place("parameters")
            reader.problems.add(place, f"{name}{whose * given.known[name].by_technology} {fault}")


def _check_size(reader: Reader, given: tables.Fleet, size: Floats, catalogue: Catalogue, regions: Labels) -> None:
    total, sector = _by_segment(given.stock, catalogue), catalogue.sector
    for cell in map(tuple, np.argwhere(np.abs(total - size) > _ROUNDING * size)[:1]):
        reader.problems.add(
            given.places.get(cell, reader.place("fleet")),
            f"the fleet of {regions[cell[1]]} adds up to {total[cell]:.4g} {sector.unit}, but the driver "
            f"{sector.size} is {size[cell]:.4g} in the start year. Make them the same.",
        )


def _check_fleet(
    reader: Reader, given: tables.Fleet, possible: tuple[Floats, Floats], catalogue: Catalogue, regions: Labels
) -> None:
    (least, most), stock, unit = possible, given.stock, catalogue.sector.unit
    size = unit.split()[0]
    for cell in map(tuple, np.argwhere((stock < least * (1 - _ROUNDING)) | (stock > most * (1 + _ROUNDING)))):
        why = (
            f"but {least[cell]:.4g} {size} were sold in the start year alone"
            if stock[cell] < least[cell]
            else f"but its sales and their history can leave at most {most[cell]:.4g} {size}"
        )
        reader.problems.add(
            given.places.get(cell, reader.place("fleet")),
            f"the fleet of {catalogue.technologies[cell[0]]} in {regions[cell[1]]} is {stock[cell]:.4g} {unit}, "
            f"{why}. Check the units of the fleet and of sales, and the shares in the history.",
        )
