"""The tables of a power-sector study that hold paths and matrices."""

import numpy as np

from techladder.arrays import Floats
from techladder.errors import Place, Problems, listing
from techladder.models.power.catalogue import FUELS, Catalogue
from techladder.models.power.system import History
from techladder.study.labels import Labels
from techladder.study.series import Series, read_series
from techladder.study.tables.records import Layout, Record
from techladder.study.units import Money

EARLIER_YEARS = 10  # of fuel prices that investors and contracts remember
DEMAND_LAYOUT = Layout(("year", "value", "unit"), ("region",), by_year="value")
FLEET_LAYOUT = Layout(("technology", "year", "value", "unit"), ("region",), by_year="value")
HISTORY_LAYOUT = Layout(("fuel", "year", "value", "unit"), ("region",), by_year="value")
PRICES_LAYOUT = Layout(("resource", "year", "value", "unit"), ("region",), by_year="value")
SPILLOVER_LAYOUT = Layout(("technology", "learns_from", "value", "unit"))
SUBSTITUTION_LAYOUT = Layout(("gainer", "loser", "value", "unit"))
_CARRIER_PATH = Layout(("carrier", "year", "value", "unit"), ("region",), by_year="value")
# What only the least-cost engine reads. The first group changes the system itself, so no other engine can run it.
NETWORK_LAYOUTS = {
    "carriers": Layout(("carrier", "level", "sector")),
    "flows": Layout(("technology", "flow", "carrier"), ("value", "unit")),
    "energy_demand": _CARRIER_PATH,
    "converter_output": FLEET_LAYOUT,
    "stocks": Layout(("carrier", "initial", "most", "unit"), ("region",)),
    "fuel_limits": PRICES_LAYOUT,
    "carbon_storage": Layout(("site", "quantity", "quantity_unit", "value", "value_unit"), ("yearly",)),
    "capture_chain": Layout(("stage", "capital_cost", "unit", "lifetime"), ("fixed_om",)),
}
VINTAGE_LAYOUTS = {
    "survival": Layout(("until", "value", "unit"), ("technology",)),
    "vintages": Layout(("year", "value", "unit"), ("technology",), by_year="value"),
}
# Factors by which a year may differ from the one before without a notice; assumed.
_DEMAND_JUMP = 2.0
_HISTORY_JUMP = 5.0  # a small grid's own generation can treble when imports stop


def read_demand(
    records: list[Record], table: Place, regions: Labels, years: range, money: Money, problems: Problems
) -> Floats:
    demand, before = np.full((len(years), len(regions)), np.nan), problems.count
    found = read_series(records, {"region": regions}, "TWh/yr", money)
    if problems.count == before and (missing := [r for i, r in enumerate(regions) if (i,) not in found]):
        problems.add(table, f"there is no demand for {listing(missing)}. Add a row for each region.")
    for (region,), series in found.items():
        assert region is not None
        demand[:, region] = series.on(years, f"demand in {regions[region]}", problems, jump=_DEMAND_JUMP)
        if 0 in series.points.values():
            problems.add(series.place, f"demand in {regions[region]} is 0 in some year, but must be above 0.")
    return demand


def read_demand_ahead(records: list[Record], regions: Labels, years: range, money: Money) -> Floats:
    """As (year, region), the demand of `years` from the third on, over what the growth of the first two would give.

    It is 1 where the table ends too early. `read_demand` reports the faults.
    """
    bend = np.ones((len(years) - 2, len(regions)))
    for (region,), series in read_series(records, {"region": regions}, "TWh/yr", money).items():
        if series.points and max(series.points) >= years[-1] and min(series.points.values()) > 0:
            before, last, *later = series.on(years, "demand", Problems())
            bend[:, region] = np.array(later) / (last * (last / before) ** np.arange(1, len(later) + 1))
    return bend


def read_fleet(
    records: list[Record], unit: str, plants: Labels, regions: Labels, year: int, money: Money, problems: Problems
) -> tuple[Floats, dict[tuple[int, int], Place]]:
    """Generation or capacity in the start year, NaN where there is no row, and the place of each row."""
    fleet = np.full((len(plants), len(regions)), np.nan)
    keys = {"technology": plants, "region": regions}
    places, lacking = {}, []
    for (technology, region), series in read_series(records, keys, unit, money).items():
        assert technology is not None and region is not None
        places[technology, region] = series.place
        if year in series.points:
            fleet[technology, region] = series.points[year]
        elif not series.faulty:
            lacking.append(series.place)
    for place in lacking[:1] if len(lacking) == len(places) else lacking:
        problems.add(place, f"there is no value for the start year, {year}. Add one, or change start_year.")
    return fleet, places


def read_history(records: list[Record], regions: Labels, money: Money) -> History | None:
    found = read_series(records, {"fuel": Labels("fuel", FUELS), "region": regions}, "TWh/yr", money)
    years = sorted({year for series in found.values() for year in series.points})
    generation = np.full((len(years), len(FUELS), len(regions)), np.nan)
    for (fuel, region), series in found.items():
        generation[np.searchsorted(years, list(series.points)), fuel, region] = list(series.points.values())
    # A fuel without a row is one that the region does not use; a gap within a row stays unknown.
    has_rows = ~np.isnan(generation).all(axis=0)
    generation[:, ~has_rows & has_rows.any(axis=0)] = 0.0
    for region, name in enumerate(regions):
        totals = generation[..., region].sum(axis=1).tolist()
        if whole := {year: total for year, total in zip(years, totals, strict=True) if total > 0}:
            path = Series(records[0].table.place(), whole)
            path.note_jumps(f"the sum of the fuels in {name}", _HISTORY_JUMP, records[0].problems)
    return History(years, generation) if years else None


def read_fuel_prices(
    records: list[Record], catalogue: Catalogue, years: range, money: Money, problems: Problems
) -> Floats:
    """From `EARLIER_YEARS` before the start, and NaN for a resource without a price.

    A row for one region replaces the row for all. Before its first year, a price is taken to have been the same.
    """
    prices = np.full((EARLIER_YEARS + len(years), len(catalogue.resources), len(catalogue.regions)), np.nan)
    keys = {"resource": catalogue.resource_labels, "region": catalogue.regions}
    found = read_series(records, keys, "USD/MWh_th", money, blank_is_all="region")
    for (index, region), series in sorted(found.items(), key=lambda item: item[0][1] is not None):
        assert index is not None
        resource = catalogue.resources[index]
        if resource.affects not in ("fuel_cost", ""):
            problems.add(series.place, f"{resource.name} is not a fuel, so it has no price. Remove the row.")
        path = np.nan_to_num(series.on(years, f"the price of {resource.name}", problems))
        given, values = zip(*sorted(series.points.items()) or [(years[0], 0.0)], strict=True)
        path = np.append(np.interp(np.arange(years[0] - EARLIER_YEARS, years[0]), given, values), path)
        prices[:, index, slice(None) if region is None else [region]] = path[:, None]
    return prices


def read_pairs(
    records: list[Record], columns: tuple[str, str], labels: Labels, start: Floats, most: float, money: Money
) -> Floats:
    """The matrix `start` with the cells that the table names, each between 0 and `most`."""
    matrix, seen = start.copy(), dict[tuple[int, int], Place]()
    for record in records:
        row, column = (record.label(name, labels) for name in columns)
        value = record.quantity("value", "1", money)
        if row is None or column is None or value is None:
            continue
        if row == column:
            record.fail(f"{labels[row]} is paired with itself. Remove the row.")
        elif not 0 <= value <= most:
            record.fail(f"value is {value:g}, but must be between 0 and {most:g}.")
        elif seen.setdefault((row, column), record.place) != record.place:
            record.fail(f"this pair is already given at {seen[row, column]}. Keep one.")
        matrix[row, column] = value
    return matrix
