"""The variables of a result of vehicles."""

from techladder.models.variables import Variable

_CAR, _REGION, _MONEY = ("year", "technology", "region"), ("year", "region"), "billion USD/yr"
CAR_VARIABLES = {
    "sales_share": Variable(_CAR, "1", "Share of all new vehicles"),
    "segment_share": Variable(_CAR, "1", "Share of its own segment's, in a study with segments"),
    "sales": Variable(_CAR, "million cars/yr", "New vehicles"),
    "scrapping": Variable(_CAR, "million cars/yr", "Vehicles that leave the fleet"),
    "fleet": Variable(_CAR, "million cars", "Vehicles at the end of the year"),
    "travel": Variable(_CAR, "billion km/yr", "Distance driven"),
    "oil_use": Variable(_CAR, "EJ/yr", "Oil burnt, without biofuel"),
    "gas_use": Variable(_CAR, "EJ/yr", "The same for gas, in a study that has it"),
    "electricity_use": Variable(_CAR, "TWh/yr", "Electricity at the socket"),
    "generation_needed": Variable(_CAR, "TWh/yr", "The same with grid losses"),
    "emissions": Variable(_CAR, "Mt CO2/yr", "Exhaust CO2"),
    "cumulative_emissions": Variable(_CAR, "Mt CO2", "Their sum since the start year, by the trapezoid rule"),
    "grid_emissions": Variable(_CAR, "Mt CO2/yr", "CO2 of charging, at the grid's mean intensity"),
    "new_car_co2": Variable(_REGION, "g CO2/km", "Mean rated CO2 of new vehicles"),
    "battery_demand": Variable(_CAR, "GWh/yr", "Batteries in new vehicles"),
    "battery_experience": Variable(("year",), "GWh", "All batteries made by the end of the year"),
    "battery_cost": Variable(("year",), "USD/kWh", "Cost of a pack"),
    "price": Variable(_CAR, "USD/car", "List price, before policies"),
    "ownership_cost": Variable(_CAR, "USD/km", "Total cost of ownership of a new vehicle, with policies"),
    "electricity_price": Variable(_REGION, "USD/MWh", "What drivers pay to charge"),
    "carbon_price": Variable(_REGION, "USD/t CO2", "Carbon price on exhaust CO2"),
    "investment": Variable(_CAR, _MONEY, "New vehicles at list prices"),
    "fuel_bill": Variable(_CAR, _MONEY, "Fuel before tax, and electricity"),
    "resource_cost": Variable(_CAR, _MONEY, "`investment`, `fuel_bill` and maintenance"),
    "subsidy_cost": Variable(_CAR, _MONEY, "Purchase subsidies less purchase taxes"),
    "fuel_tax_revenue": Variable(_CAR, _MONEY, "From `fuel_duty` and `fuel_tax`"),
    "carbon_revenue": Variable(_CAR, _MONEY, "From the carbon price"),
    "consumer_cost": Variable(_CAR, _MONEY, "What drivers pay: `resource_cost` plus revenues, less `subsidy_cost`"),
    "air_pollution": Variable(("year", "pollutant", "technology", "region"), "kt/yr", "SO2, NOx, BC and OC"),
    "deaths": Variable(_CAR, "deaths/yr", "Early deaths from the fine particles that these form"),
    "fuel_imports": Variable(_CAR, _MONEY, "The imported part of the oil and gas, before tax"),
    "counted_electricity": Variable(_REGION, "TWh/yr", "The vehicles' electricity that a power study's demand holds"),
}
