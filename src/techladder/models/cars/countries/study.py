"""The tables of a study of cars, from the Outlook up to its start year and the reference values of that year."""

from collections.abc import Iterator, Mapping, Sequence
from string import Template

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from techladder.arrays import Floats
from techladder.errors import Problems, input_error, listing
from techladder.models.cars import fleet
from techladder.models.cars.countries.outlook import Outlook
from techladder.models.cars.countries.reference import FOLDER, Reference, Value
from techladder.models.cars.countries.sense import note_doubts
from techladder.models.cars.schema import PARAMETERS, POWERTRAINS
from techladder.study.document import as_yaml
from techladder.study.tables.files import read_table
from techladder.study.tables.table import Cell, Table, table_of

FIRST_YEAR, LAST_YEAR = 2012, 2100  # of the reference values, and of the drivers
TECHNOLOGIES = COMBUSTION, HYBRID, PLUG_IN, BATTERY = ("Combustion", "Hybrid", "Plug-in hybrid", "Battery electric")
IEA = "IEA, Global EV Outlook"
Rows = list[list[Cell]]


class Region:
    """Some of the Outlook's places, added up. Arrays follow `TECHNOLOGIES`."""

    def __init__(self, outlook: Outlook, markets: pd.DataFrame, places: Sequence[str], reference: Reference) -> None:
        self.reference, own = reference, [markets.loc[place] for place in places]
        self.years = np.arange(min(rows.index[0] for rows in own), own[0].index[-1] + 1)
        self.sizes = [(outlook.codes.get(p, ""), rows.sales.iloc[-1]) for p, rows in zip(places, own, strict=True)]
        self.sales = np.sum([np.interp(self.years, rows.index, rows.sales) for rows in own], axis=0)
        plugged = [sum(self._sold(rows, f"{name}_sales") for rows in own) / self.sales for name in POWERTRAINS[2:]]
        since = self.years - self.years[-1]
        hybrid = expit(logit(self["hybrid_share"].number) + self["hybrid_growth"].number * since)
        rest = np.maximum(1 - plugged[0] - plugged[1], 0.0)
        self.shares = np.array([rest * (1 - hybrid), rest * hybrid, *plugged])
        self.has_fleet = all(rows.fleet_share.iloc[-1] > 0 for rows in own)
        self.observed = np.sum([self._fleet(rows) for rows in own], axis=0)
        turnover = self.observed[0] / self.sales[-10:].mean()
        self.lifetime = round(float(np.clip(turnover, self["least_lifetime"].number, self["most_lifetime"].number)), 1)

    def __getitem__(self, parameter: str) -> Value:
        return self.reference.mean(parameter, "", self.sizes)

    def _sold(self, rows: pd.DataFrame, column: str) -> Floats:
        return np.interp(self.years, rows.index, rows[column].fillna(0.0), left=0.0)

    def _fleet(self, rows: pd.DataFrame) -> Floats:
        """All cars, plug-in hybrids and battery cars. A stock that is not reported is all that was sold."""
        last = rows.iloc[-1]
        plugged = [last[f"{name}_fleet"] for name in POWERTRAINS[2:]]
        counted = np.nansum(plugged) / last.fleet_share if last.fleet_share > 0 else 0.0
        sold = [self._sold(rows, f"{name}_sales").sum() for name in POWERTRAINS[2:]]
        total = counted or last.sales * self["fleet_over_sales"].number
        return np.array([total, *np.where(np.isnan(plugged), sold, plugged)])

    def fleet(self) -> tuple[Floats, bool]:
        """By technology, and whether it had to be moved to one that can come from the sales."""
        sold = fleet.sales_by_age(self.shares.T[..., None], self.sales[-1])
        left = fleet.survival_by_age(np.array([self.lifetime]), np.array([self["survival_shape"].number]))
        unplugged = (sold * left).sum(axis=0)[:2, 0] + 1e-12
        rest = max(self.observed[0] - self.observed[1:].sum(), 0.0)
        wanted = np.array([*(rest * unplugged / unplugged.sum()), *self.observed[1:]])
        least, most = (bound[:, 0] for bound in fleet.fleet_range(sold, left))
        cars = wanted.clip(least, np.maximum(0.99 * most, least))
        return cars, bool(np.abs(cars - wanted).sum() > 1e-3 * wanted.sum())

    def parameters(self) -> Iterator[tuple[str, str, Value]]:
        """Those that may differ between regions."""
        for name in ("distance", "fuel_duty", "biofuel_share"):
            yield "", name, self[name]
        yield "", "lifetime", Value(self.lifetime, "yr", "assumed: the fleet over ten years' mean sales, within bounds")
        base, litres = self["combustion_price"], self["rated_fuel_use"]
        pack = self["battery_cost"].number * self["battery_markup"].number
        for car in TECHNOLOGIES:
            ratio, floor, size, burnt = (
                self.reference.mean(name, car, self.sizes)
                for name in ("price_ratio", "floor_ratio", "battery_size", "fuel_ratio")
            )
            price = max(ratio.number * base.number, size.number * pack + self["least_rest"].number * base.number)
            yield car, "price", Value(price, "USD/car", (base if car == COMBUSTION else ratio).source)
            yield car, "floor_price", Value(floor.number * base.number, "USD/car", floor.source)
            yield car, "battery_size", size
            if burnt.number:
                yield (
                    car,
                    "fuel_use",
                    Value(burnt.number * litres.number, "l/100km", f"{litres.source}; on the road assumed"),
                )


def study_tables(outlook: Outlook, chosen: Mapping[str, Sequence[str]], problems: Problems) -> dict[str, Rows]:
    """`outlook` ends in the start year, in which every chosen place has sales."""
    start, markets = outlook.years[-1], outlook.markets
    if start < FIRST_YEAR:
        raise input_error(
            outlook.file, f"prices of cars are known from {FIRST_YEAR}, so a study cannot start in {start}."
        )
    note_doubts(outlook, [place for places in chosen.values() for place in places], problems)
    reference = Reference(start)
    regions = {name: Region(outlook, markets, places, reference) for name, places in chosen.items()}
    places: Rows = [[name, " ".join(code for code, _ in each.sizes)] for name, each in regions.items()]
    cars: Rows = [[car, powertrain] for car, powertrain in zip(TECHNOLOGIES, POWERTRAINS, strict=True)]
    return {
        "regions": [["region", "countries"], *places],
        "technologies": [["technology", "powertrain"], *cars],
        "parameters": _parameters(regions, reference),
        "history": _history(regions, start),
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


def _history(regions: Mapping[str, Region], start: int) -> Rows:
    years = range(min(each.years[0] for each in regions.values()), start + 1)
    rows: Rows = [["region", "technology", "unit", *map(str, years), "source"]]
    for name, each in regions.items():
        for car, shares in zip(TECHNOLOGIES, each.shares, strict=True):
            source = IEA if car in (PLUG_IN, BATTERY) else f"{IEA}; the part of hybrids assumed"
            blanks = [""] * (len(years) - len(shares))
            rows.append([name, car, "%", *blanks, *(_short(100 * share, 6) for share in shares), source])
    return rows


def _fleets(regions: Mapping[str, Region], start: int, problems: Problems) -> Rows:
    rows: Rows = [["region", "technology", "unit", str(start), "source"]]
    moved = []
    for name, each in regions.items():
        cars, was_moved = each.fleet()
        moved += [name] * was_moved
        source = (
            f"{IEA}; hybrids assumed" if each.has_fleet and not was_moved else f"{IEA} where it can; the rest assumed"
        )
        rows += [[name, car, "million cars", _short(n, 5), source] for car, n in zip(TECHNOLOGIES, cars, strict=True)]
    if moved:
        problems.notice(
            f"The reported fleet of {listing(moved)} cannot come from its sales. The nearest that can is used."
        )
    return rows


def _drivers(regions: Mapping[str, Region], reference: Reference, start: int) -> Rows:
    years = np.array([*range(start, start + 10), *range(start + 10 + -start % 5, LAST_YEAR + 1, 5)])
    since, steady = years - start, np.ones(len(years))

    def grown(rate: float, half_life: str) -> Floats:
        slowing = np.log(2) / reference.of(half_life).number
        return np.exp(rate * -np.expm1(-slowing * since) / slowing)

    def row(driver: str, region: str, first: Value, path: Floats, why: str = "") -> list[Cell]:
        return [driver, region, first.unit, *(_short(first.number * factor, 5) for factor in path), first.source + why]

    rows: Rows = [["driver", "region", "unit", *map(str, years), "source"]]
    for name, each in regions.items():
        growth = grown(each["sales_growth"].number, "sales_half_life")
        rows.append(row("sales", name, Value(each.sales[-1], "million cars/yr", IEA), growth, "; growth assumed"))
    rows.append(row("fuel_price", "", reference.of("fuel_price"), steady))
    rows += [row("electricity_price", name, each["electricity_price"], steady) for name, each in regions.items()]
    cleaner = (1 - reference.of("grid_cleaning").number) ** since
    rows += [
        row("grid_intensity", n, each["grid_intensity"], cleaner, "; its fall assumed") for n, each in regions.items()
    ]
    own = sum(
        each.sales[-1] * share * reference.mean("battery_size", car, each.sizes).number
        for each in regions.values()
        for car, share in zip(TECHNOLOGIES, each.shares[:, -1], strict=True)
    )
    cars, others = reference.of("car_batteries"), reference.of("other_batteries")
    others = others._replace(number=others.number + max(cars.number - own, 0.0))
    growth = grown(reference.of("battery_growth").number, "battery_half_life")
    rows.append(row("other_batteries", "", others, growth, "; growth assumed"))
    return [*rows, row("grid_batteries", "", reference.of("grid_batteries"), growth)]


def study_files(
    tables: Mapping[str, Rows], name: str, start: int, end: int, alone: bool = False
) -> tuple[str, list[Table]]:
    """The text of study.yaml, and its tables. With `alone`, it has only the scenario without policies."""
    template = Template((FOLDER / "template.yaml").read_text(encoding="utf-8"))
    text = template.substitute(
        name=as_yaml({"name": name}).strip(), start=start, end=end, next=start + 3, later=start + 15
    )
    text = text.partition("  carbon-price:")[0] if alone else text
    uncertainty = read_table(FOLDER.parent / "uncertainty.csv", "uncertainty.csv")
    return text, [*(table_of(f"{key}.csv", rows) for key, rows in tables.items()), uncertainty]
