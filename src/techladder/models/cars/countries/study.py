"""The tables of a study of vehicles, from the Outlook and the reference values of its start year."""

from collections.abc import Mapping, Sequence
from string import Template

import numpy as np

from techladder.arrays import Floats
from techladder.errors import Problems, input_error, listing
from techladder.models.cars.countries.outlook import Outlook
from techladder.models.cars.countries.reference import FOLDER, Reference, Value, vehicles
from techladder.models.cars.countries.regions import Region
from techladder.models.cars.countries.sense import note_doubts
from techladder.models.cars.schema import ELECTRIC, PARAMETERS
from techladder.study.document import as_yaml
from techladder.study.model import BUILT_IN
from techladder.study.tables.files import read_table
from techladder.study.tables.table import Cell, Table, table_of

FIRST_YEAR, LAST_YEAR = 2012, 2100  # of the reference values, and of the drivers
IEA = "IEA, Global EV Outlook"
_ASSUMED = {"hybrid": "hybrids", "gas": "gas outside China"}
Rows = list[list[Cell]]


def study_tables(
    outlook: Outlook, chosen: Mapping[str, Sequence[str]], start: int, problems: Problems
) -> dict[str, Rows]:
    """Every chosen place has sales in `start`. Any later years of `outlook` are followed as observations."""
    if start < FIRST_YEAR:
        message = f"prices of cars are known from {FIRST_YEAR}, so a study cannot start in {start}."
        raise input_error(outlook.file, message)
    note_doubts(outlook, [place for places in chosen.values() for place in places], problems)
    reference, markets = Reference(start, outlook.mode), outlook.markets
    regions = {name: Region(outlook, markets, places, reference) for name, places in chosen.items()}
    places: Rows = [[name, " ".join(code for code, _ in each.sizes)] for name, each in regions.items()]
    listed = [("technology", "powertrain", "segment", "family", "fuel", "iamc"), *vehicles(outlook.mode)]
    columns = [column for column in zip(*listed, strict=True) if any(column[1:])]
    first, last = min(each.years[0] for each in regions.values()), max(each.years[-1] for each in regions.values())
    return {
        "regions": [["region", "countries"], *places],
        "technologies": [list(row) for row in zip(*columns, strict=True)],
        "parameters": _parameters(regions, reference),
        "history": _shares(regions, range(first, start + 1)),
        **({"observed": _shares(regions, range(start + 1, last + 1))} if last > start else {}),
        "fleet": _fleets(regions, start, problems),
        "drivers": _drivers(regions, reference, start),
    }


def _short(number: float, digits: int = 4) -> float:
    return float(f"{number:.{digits}g}")


def _parameters(regions: Mapping[str, Region], reference: Reference) -> Rows:
    known, general = {parameter.name for parameter in PARAMETERS}, reference.general()
    found = [(car, "", name, value) for (car, name), value in sorted(general.items()) if name in known]
    for region, each in regions.items():
        for car, name, value in each.parameters():
            if (car, name) not in general or not np.isclose(general[car, name].number, value.number):
                found.append((car, region, name, value))
    rows: Rows = [[*key, _short(value.number), value.unit, value.source] for *key, value in found]
    return [["technology", "region", "parameter", "value", "unit", "source"], *rows]


def _source(region: Region) -> str:
    assumed = [_ASSUMED[each.powertrain] for each in region.vehicles if each.powertrain in _ASSUMED]
    return IEA + "".join(f"; the part of {words} assumed" for words in assumed)


def _shares(regions: Mapping[str, Region], years: range) -> Rows:
    rows: Rows = [["region", "technology", "unit", *map(str, years), "source"]]
    for name, each in regions.items():
        for vehicle, shares in zip(each.vehicles, each.shares(), strict=True):
            known = dict(zip(each.years, shares, strict=True))
            cells: list[Cell] = [_short(100 * known[year], 6) if year in known else "" for year in years]
            if known.keys() & set(years):
                rows.append([name, vehicle.name, "%", *cells, IEA if vehicle.powertrain in ELECTRIC else _source(each)])
    return rows


def _fleets(regions: Mapping[str, Region], start: int, problems: Problems) -> Rows:
    rows: Rows = [["region", "technology", "unit", str(start), "source"]]
    moved = []
    for name, each in regions.items():
        stock, was_moved = each.fleet()
        moved += [name] * was_moved
        source = _source(each) if each.has_fleet and not was_moved else f"{IEA} where it can; the rest assumed"
        pairs = zip(each.vehicles, stock, strict=True)
        rows += [[name, vehicle.name, "million vehicles", _short(count, 5), source] for vehicle, count in pairs]
    if moved:
        problems.notice(
            f"The reported fleet of {listing(moved)} cannot come from its sales. The nearest that can is used."
        )
    return rows


def _drivers(regions: Mapping[str, Region], reference: Reference, start: int) -> Rows:
    years = np.array([*range(start, start + 10), *range(start + 10 + -start % 5, LAST_YEAR + 1, 5)])
    steady, segments = np.ones(len(years)), {each.segment: each for each in vehicles(reference.mode)}

    def grown(rate: float, half_life: str, last: int = start) -> Floats:
        slowing = np.log(2) / reference.of(half_life).number
        return np.exp(rate * -np.expm1(-slowing * np.maximum(years - last, 0)) / slowing)

    def row(driver: str, region: str, first: Value, path: Floats, why: str = "", segment: str = "") -> list[Cell]:
        values = [_short(first.number * factor, 5) for factor in path]
        return [driver, region, segment, first.unit, *values, first.source + why]

    rows: Rows = [["driver", "region", "segment", "unit", *map(str, years), "source"]]
    for name, each in regions.items():
        growth = grown(each["sales_growth"].number, "sales_half_life", each.years[-1])
        sales = np.interp(years, each.years, each.sales) * growth
        for segment, vehicle in segments.items():
            part = Value(each.part(vehicle), "million vehicles/yr", IEA)
            rows.append(row("sales", name, part, sales, "; growth assumed", segment))
    rows.append(row("fuel_price", "", reference.of("fuel_price"), steady))
    if any(each.powertrain == "gas" for each in vehicles(reference.mode)):
        rows.append(row("gas_price", "", reference.of("gas_price"), steady))
    rows += [row("electricity_price", name, each["electricity_price"], steady) for name, each in regions.items()]
    cleaner = (1 - reference.of("grid_cleaning").number) ** (years - start)
    rows += [
        row("grid_intensity", n, each["grid_intensity"], cleaner, "; its fall assumed") for n, each in regions.items()
    ]
    own = sum(
        each.sales[each.now] * each.part(vehicle) * share * each.of("battery_size", vehicle).number
        for each in regions.values()
        for vehicle, share in zip(each.vehicles, each.shares()[:, each.now], strict=True)
    )
    cars, others = reference.of("car_batteries"), reference.of("other_batteries")
    outside = others.number + (max(cars.number - own, 0.0) if reference.mode == "cars" else cars.number - own)
    growth = grown(reference.of("battery_growth").number, "battery_half_life")
    rows.append(row("other_batteries", "", others._replace(number=max(outside, 0.0)), growth, "; growth assumed"))
    rows.append(row("grid_batteries", "", reference.of("grid_batteries"), growth))
    return rows if any(segments) else [[*each[:2], *each[3:]] for each in rows]


def study_files(
    tables: Mapping[str, Rows], name: str, start: int, end: int, alone: bool = False, mode: str = "cars"
) -> tuple[str, list[Table]]:
    """The text of study.yaml, and its tables. With `alone`, it has only the scenario without policies."""
    template = Template((FOLDER / "template.yaml").read_text(encoding="utf-8"))
    text = template.substitute(
        name=as_yaml({"name": name}).strip(), start=start, end=end, next=start + 3, later=start + 15
    )
    text = text.partition("  carbon-price:")[0] if alone else text
    if "observed" not in tables:
        text = "".join(line for line in text.splitlines(keepends=True) if not line.startswith("  observed:"))
    uncertainty = read_table(BUILT_IN / mode / "uncertainty.csv", "uncertainty.csv")
    return text, [*(table_of(f"{key}.csv", rows) for key, rows in tables.items()), uncertainty]
