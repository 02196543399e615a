"""The explorer of a study of vehicles: its controls, charts and figures."""

from collections.abc import Iterator

import xarray as xr

from techladder.models.cars.costs import rated_co2
from techladder.models.cars.report import VIEWS
from techladder.models.turnover.controls import RULES, TAXES, added, due_year, end_date, mandate, price, where
from techladder.models.turnover.reading import Market
from techladder.models.turnover.views import total
from techladder.present import common_controls as shared
from techladder.present.controls import (
    LEARNING,
    SUBSIDIES,
    Control,
    Entry,
    Factors,
    Look,
    Moved,
    Range,
    Scope,
    lever,
    some,
)
from techladder.present.ranges import with_import_range, with_range
from techladder.present.summary import Figure

_SUBSIDY_RANGES = (1500, 15_000, 150_000)  # USD; a slider ends at the first that is a quarter of the mean price


def controls(market: Market, scope: Scope) -> Iterator[Control]:
    groups, noun = market.catalogue.type_groups, "vehicles" if any(market.catalogue.segments) else "cars"
    words = {"battery": f"battery {noun}", "plug-in": "plug-in hybrids", "electric": f"electric {noun}"}
    for name in ("electric", "battery") if "plug-in" in groups else ("electric",):
        if name in groups:
            yield mandate(scope, name, words[name], featured=name == "electric")
    if len(market.catalogue.segments) == 1:
        yield _co2_limit(market, scope, noun)
    if "battery" in groups and (burning := [name for name in groups if name not in ("battery", "electric")]):
        hint = "Hybrids of both kinds included." if "hybrid" in groups else ""
        yield end_date(scope, burning, f"End of sales of {noun} with an engine", hint)
    most = next((top for top in _SUBSIDY_RANGES if 4 * top >= market["price"].mean()), _SUBSIDY_RANGES[-1])
    for name in (name for name in ("battery", "plug-in") if name in groups):
        key, span = f"policies.purchase_subsidy.{name}", Range(0, most, most // 60, "USD")
        yield added(scope, key, SUBSIDIES, f"Added subsidy for {words[name]}", span, 1, name == "battery")
    yield added(scope, "policies.fuel_tax", TAXES, "Added tax on fuel", Range(0, 200, 5, "%"), 100, True)
    key, label = "policies.purchase_tax.combustion", f"Added purchase tax on combustion {noun}"
    yield added(scope, key, TAXES, label, Range(0, 100, 1, "%"), 100, False)
    yield from shared.carbon_price(scope, market.inputs["policies.carbon_price"][0])
    yield _battery_learning(float(market["battery_learning_rate"].max()))
    yield price(scope, "fuel_price", "Price of fuel before tax")
    if "gas" in groups:
        yield price(scope, "gas_price", "Price of gas before tax")
    yield price(scope, "electricity_price", "Price of electricity")
    yield shared.growth("sales_growth", "Extra growth of sales", scope)
    yield shared.discount_rate(float(market.inputs["discount_rate"].max()))


def _co2_limit(market: Market, scope: Scope, noun: str) -> Control:
    """It falls from the rating of the thirstiest vehicle, so it starts without a jump."""
    top, due = round(float(rated_co2(market, 0)[..., scope.columns].max())), due_year(scope)

    def entry(moved: Moved) -> Entry:
        path = {moved.start: max(top, moved.value), due: moved.value}
        return {"kind": "co2_limit", "value": path} | where(scope)

    label, hint = f"Limit on new {noun}' CO2 in {due}", "Rated CO2, as a mean. It is reached evenly, and then holds."
    span = Range(0, max(200, 50 * (top // 50)), 5, "g/km")
    return Control("co2_limit", RULES, label, span, None, entry, hint, featured=False)


def _battery_learning(rate: float) -> Control:
    return Control(
        *("learning:battery", LEARNING, "Learning rate of batteries", Range(0, 45, 0.5, "%"), round(100 * rate, 1)),
        lambda moved: lever("parameters.battery_learning_rate", "shift", moved.value / 100 - rate),
        regional=False,
    )


def _figures(data: xr.Dataset) -> xr.Dataset:
    burnt = data.assign(bill=data.fuel_bill - data.electricity_use * data.electricity_price / 1000)
    deaths, imports, bill = (
        total(burnt, name).transpose("region", "scenario", "year").variable for name in (*_ROUGH, "bill")
    )
    ranges = with_range("deaths", deaths, "deaths") | with_import_range("fuel_imports", imports, bill)
    return VIEWS.figures_of(data).assign(ranges)


_ROUGH = {"deaths": Figure("Early deaths", "a year"), "fuel_imports": Figure("Fuel imports", "billion USD/yr")}
_CARDS = ("emissions", "electric_share", "electric_fleet_share", "oil_use", "electricity_use", "public_revenue")
LOOK = Look(
    (
        *("sales", "fleet", "emissions", "cumulative_emissions", "grid_emissions", "oil_use", "electricity_use"),
        *("battery_demand", "battery_cost", "ownership_cost", "fuel_tax_revenue", "carbon_revenue", "subsidy_cost"),
        *("deaths", "air_pollution", "fuel_imports", "fuel_bill", "electricity_price"),
    ),
    VIEWS.drawers_for,
    _figures,
    some(VIEWS.figures, *_CARDS) | _ROUGH,
    {"emissions": Factors(), "electric_share": Factors(100, 100), "electricity_use": Factors(), "oil_use": Factors()},
    controls,
)
