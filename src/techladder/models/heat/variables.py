"""The variables of a result of home heating."""

from techladder.models.variables import Variable

_HEATER, _REGION, _MONEY = ("year", "technology", "region"), ("year", "region"), "billion USD/yr"
HEAT_VARIABLES = {
    "sales_share": Variable(_HEATER, "1", "Share of all new heaters"),
    "segment_share": Variable(_HEATER, "1", "Share of its own segment's, in a study with segments"),
    "sales": Variable(_HEATER, "GW/yr", "New heaters"),
    "early_scrapping": Variable(_HEATER, "GW/yr", "Working heaters that are replaced, beyond the start year's rate"),
    "fleet": Variable(_HEATER, "GW", "Heaters at the end of the year"),
    "useful_heat": Variable(_HEATER, "TWh/yr", "Heat delivered"),
    "energy_use": Variable(_HEATER, "TWh/yr", "Fuel, district heat or electricity bought"),
    "gas_use": Variable(_HEATER, "EJ/yr", "Gas burnt"),
    "electricity_use": Variable(_HEATER, "TWh/yr", "Electricity at the meter"),
    "generation_needed": Variable(_HEATER, "TWh/yr", "The same with grid losses"),
    "emissions": Variable(_HEATER, "Mt CO2/yr", "CO2 of boilers"),
    "cumulative_emissions": Variable(_HEATER, "Mt CO2", "Their sum since the start year, by the trapezoid rule"),
    "grid_emissions": Variable(_HEATER, "Mt CO2/yr", "CO2 of electricity and district heat, at their mean intensity"),
    "price": Variable(_HEATER, "USD/kW", "Installed price, before policies"),
    "pump_price": Variable(("year",), "USD/kW", "That of heat pumps, as the mean of the regions"),
    "ownership_cost": Variable(_HEATER, "USD/MWh", "Levelised cost of a new heater's heat, with policies"),
    "electricity_price": Variable(_REGION, "USD/MWh", "Of electricity, before tax"),
    "carbon_price": Variable(_REGION, "USD/t CO2", "Carbon price on the CO2 of boilers"),
    "investment": Variable(_HEATER, _MONEY, "New heaters, before policies"),
    "fleet_value": Variable(_HEATER, "billion USD", "Book value of the heaters bought after the start year"),
    "fuel_bill": Variable(_HEATER, _MONEY, "Energy before tax"),
    "resource_cost": Variable(_HEATER, _MONEY, "`investment`, `fuel_bill` and maintenance"),
    "subsidy_cost": Variable(_HEATER, _MONEY, "Purchase subsidies less purchase taxes"),
    "fuel_tax_revenue": Variable(_HEATER, _MONEY, "From `fuel_duty` and `fuel_tax`"),
    "carbon_revenue": Variable(_HEATER, _MONEY, "From the carbon price"),
    "consumer_cost": Variable(_HEATER, _MONEY, "`resource_cost` plus revenues, less `subsidy_cost`"),
    "counted_electricity": Variable(_REGION, "TWh/yr", "The heaters' electricity that a power study's demand holds"),
}
