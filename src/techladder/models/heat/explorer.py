"""The explorer of a study of home heating: its controls, charts and figures."""

from collections.abc import Iterator

from techladder.models.heat.report import VIEWS
from techladder.models.heat.schema import FOSSIL, PUMP
from techladder.models.turnover.controls import TAXES, added, end_date, mandate, price
from techladder.models.turnover.reading import Market
from techladder.present import common_controls as shared
from techladder.present.controls import SUBSIDIES, Control, Factors, Look, Range, Scope, some


def controls(market: Market, scope: Scope) -> Iterator[Control]:
    groups = market.catalogue.type_groups
    if PUMP in groups:
        key, span = f"policies.purchase_subsidy.{PUMP}", Range(0, 1500, 25, "USD/kW")
        yield added(scope, key, SUBSIDIES, "Added subsidy for heat pumps", span, 1, True)
        yield mandate(scope, PUMP, "heat pumps", featured=True)
        rate = float(market["learning_rate"][:, groups[PUMP]].max())
        yield shared.learning(PUMP, rate, "learning_rate", lambda own: own, featured=True)
    if "fossil" in groups:
        if len(groups["fossil"]) < len(market.catalogue.types):
            yield end_date(scope, [name for name in FOSSIL if name in groups], "Ban on new fossil boilers", "")
        yield added(
            scope, "policies.fuel_tax.fossil", TAXES, "Added tax on fossil fuel", Range(0, 200, 5, "%"), 100, True
        )
    yield from shared.carbon_price(scope, market.inputs["policies.carbon_price"][0])
    yield from (
        price(scope, f"{name}_price", f"Price of {name} before tax") for name in ("gas", "oil") if name in groups
    )
    yield price(scope, "electricity_price", "Price of electricity before tax")
    yield shared.discount_rate(float(market.inputs["discount_rate"].max()))


LOOK = Look(
    (
        *("sales", "fleet", "emissions", "cumulative_emissions", "grid_emissions", "gas_use", "electricity_use"),
        *("early_scrapping", "pump_price", "ownership_cost", "fuel_tax_revenue", "carbon_revenue", "subsidy_cost"),
    ),
    VIEWS.drawers_for,
    VIEWS.figures_of,
    some(VIEWS.figures, "emissions", "pump_share", "pump_fleet_share", "gas_use", "electricity_use", "public_revenue"),
    {"emissions": Factors(), "pump_share": Factors(100, 100), "electricity_use": Factors(), "gas_use": Factors()},
    controls,
)
