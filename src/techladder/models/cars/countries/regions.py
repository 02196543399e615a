"""One region of a study of vehicles: some of the Outlook's places, added up, with the reference values for them."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from techladder.arrays import Floats
from techladder.models.cars.countries.outlook import Outlook
from techladder.models.cars.countries.reference import Reference, Value, Vehicle, vehicles
from techladder.models.cars.schema import ELECTRIC
from techladder.models.turnover import fleet

_REPORTING = 0.8  # of a region's sales, for a later year to count as observed; the rest keep their last figures
Given = tuple[str, str, Value]  # a technology, or blank for all, and a parameter


class Region:
    """Arrays follow `vehicles`, and paths `years`, which go on after the start year as far as the region reports."""

    def __init__(self, outlook: Outlook, markets: pd.DataFrame, places: Sequence[str], reference: Reference) -> None:
        self.reference, self.vehicles, start = reference, vehicles(outlook.mode), reference.year
        own = [markets.loc[place] for place in places]
        self.sizes = [(outlook.codes.get(p, ""), rows.sales[start]) for p, rows in zip(places, own, strict=True)]
        weights, last = [size for _, size in self.sizes], start
        while np.average([last + 1 in rows.index for rows in own], weights=weights) >= _REPORTING:
            last += 1
        self.years = np.arange(min(rows.index[0] for rows in own), last + 1)
        self.now = start - self.years[0]
        self.sales = np.sum([np.interp(self.years, rows.index, rows.sales) for rows in own], axis=0)
        self.plugged = np.array([sum(self._sold(rows, name) for rows in own) / self.sales for name in ELECTRIC])
        self.has_fleet = all(rows.fleet_share[start] > 0 for rows in own)
        self.observed = np.sum([self._fleet(rows) for rows in own], axis=0)
        turnover = self.observed[0] / self.sales[: self.now + 1][-10:].mean()
        self.lifetime = round(float(np.clip(turnover, self["least_lifetime"].number, self["most_lifetime"].number)), 1)

    def __getitem__(self, parameter: str) -> Value:
        return self.of(parameter, None)

    def of(self, parameter: str, vehicle: Vehicle | None) -> Value:
        return self.reference.mean(parameter, vehicle, self.sizes)

    def part(self, vehicle: Vehicle) -> float:
        """Its segment's part of all sales."""
        return self.of("part_of_sales", vehicle).number if vehicle.segment else 1.0

    def _sold(self, rows: pd.DataFrame, powertrain: str) -> Floats:
        return np.interp(self.years, rows.index, rows[f"{powertrain}_sales"].fillna(0.0), left=0.0)

    def _fleet(self, rows: pd.DataFrame) -> Floats:
        """All vehicles, plug-in hybrids and battery vehicles. A stock that is not reported is all that was sold."""
        last = rows.loc[self.reference.year]
        plugged = [last[f"{name}_fleet"] for name in ELECTRIC]
        counted = np.nansum(plugged) / last.fleet_share if last.fleet_share > 0 else 0.0
        sold = [self._sold(rows, name)[: self.now + 1].sum() for name in ELECTRIC]
        total = counted or last.sales * self["fleet_over_sales"].number
        return np.array([total, *np.where(np.isnan(plugged), sold, plugged)])

    def _electric(self, plug_in: Floats, battery: Floats) -> dict[str, Floats]:
        """Plug-in hybrids count as battery vehicles in a class that has none of its own."""
        apart = any(vehicle.powertrain == "plug-in" for vehicle in self.vehicles)
        return {"plug-in": plug_in, "battery": battery} if apart else {"battery": plug_in + battery}

    def shares(self) -> Floats:
        """Of each segment's sales, as (technology, year). The Outlook has one electric share for all segments."""
        known = self._electric(*self.plugged)
        rest = np.maximum(1 - self.plugged.sum(axis=0), 0.0)
        found = {v: known[v.powertrain] for v in self.vehicles if v.powertrain in known}
        found |= {v: self._other_engine(v, rest) for v in self.vehicles if v.powertrain in ("hybrid", "gas")}
        taken = {v: sum(s for other, s in found.items() if other.segment == v.segment) for v in self.vehicles}
        return np.array([found.get(v, np.maximum(1 - taken[v], 0.0)) for v in self.vehicles])

    def _other_engine(self, vehicle: Vehicle, rest: Floats) -> Floats:
        if vehicle.powertrain == "hybrid":
            since = self.years - self.reference.year
            return np.asarray(rest * expit(logit(self["hybrid_share"].number) + self["hybrid_growth"].number * since))
        sold = self.reference.path("gas_sales", self.sizes, self.years)
        return (
            rest * self["gas_share"].number
            if sold is None
            else np.minimum(sold / self.sales / self.part(vehicle), rest)
        )

    def fleet(self) -> tuple[Floats, bool]:
        """By technology, and whether it had to be moved to one that can come from the sales."""
        markets = np.array([[self.part(vehicle) * self.sales[self.now]] for vehicle in self.vehicles])
        sold = fleet.sales_by_age(self.shares().T[: self.now + 1, :, None], markets)
        left = fleet.survival_by_age(np.array([self.lifetime]), np.array([self["survival_shape"].number]))
        steady = (sold * left).sum(axis=0)[:, 0] + 1e-12
        totals = self._electric(*self.observed[1:]) | {"": max(self.observed[0] - self.observed[1:].sum(), 0.0)}
        kinds = np.array([v.powertrain if v.powertrain in ELECTRIC else "" for v in self.vehicles])
        wanted = steady * [totals[kind] / steady[kinds == kind].sum() for kind in kinds]
        least, most = (bound[:, 0] for bound in fleet.fleet_range(sold, left))
        stock = wanted.clip(least, np.maximum(0.99 * most, least))
        return stock, bool(np.abs(stock - wanted).sum() > 1e-3 * wanted.sum())

    def parameters(self) -> Iterator[Given]:
        """Those that may differ between regions."""
        yield "", "biofuel_share", self["biofuel_share"]
        yield "", "lifetime", Value(self.lifetime, "yr", "assumed: the fleet over ten years' mean sales, within bounds")
        yield from self._of_a_class() if self.vehicles[0].segment else self._of_cars()

    def _of_cars(self) -> Iterator[Given]:
        yield from (("", name, self[name]) for name in ("distance", "fuel_duty"))
        base, litres = self["combustion_price"], self["rated_fuel_use"]
        pack = self["battery_cost"].number * self["battery_markup"].number
        for car in self.vehicles:
            names = ("price_ratio", "floor_ratio", "battery_size", "fuel_ratio")
            ratio, floor, size, burnt = (self.of(name, car) for name in names)
            price = max(ratio.number * base.number, size.number * pack + self["least_rest"].number * base.number)
            yield car.name, "price", Value(price, "USD/car", (base if car.powertrain == "combustion" else ratio).source)
            yield car.name, "floor_price", Value(floor.number * base.number, "USD/car", floor.source)
            yield car.name, "battery_size", size
            if burnt.number:
                source = f"{litres.source}; on the road assumed"
                yield car.name, "fuel_use", Value(burnt.number * litres.number, "l/100km", source)

    def _of_a_class(self) -> Iterator[Given]:
        """No prices are published, so they are built up from a body at the region's price level, and a battery."""
        level, duty = self["price_level"].number, self["fuel_duty"]
        markup = max(level * self["battery_markup"].number, self["least_markup"].number)
        yield "", "battery_markup", Value(markup, "1", "assumed")
        yield "", "fuel_duty", duty._replace(number=duty.number * self["duty_ratio"].number)
        for vehicle in self.vehicles:
            body, size = level * self.of("base_price", vehicle).number, self.of("battery_size", vehicle)
            price = body * self.of("price_ratio", vehicle).number + size.number * markup * self["battery_cost"].number
            yield vehicle.name, "price", Value(price, "USD/vehicle", "assumed")
            floor = body * self.of("floor_ratio", vehicle).number
            yield vehicle.name, "floor_price", Value(floor, "USD/vehicle", "assumed")
            yield vehicle.name, "battery_size", size
            yield vehicle.name, "distance", self.of("distance", vehicle)
            if vehicle.powertrain == "gas":
                yield vehicle.name, "fuel_duty", self["gas_duty"]
                yield vehicle.name, "biofuel_share", Value(0.0, "1", "assumed")
