"""The variables of a wedges result."""

from techladder.models.variables import Variable

_YEAR, _OWN, _GROUP = ("year", "region"), ("year", "technology", "region"), ("year", "group", "region")
_COST = ("year", "technology", "category", "region")
WEDGE_VARIABLES = {
    "baseline": Variable(_YEAR, "Mt CO2/yr", "Business as usual"),
    "target": Variable(_YEAR, "Mt CO2/yr", "The target, or where that is higher, the baseline less measures under way"),
    "needed": Variable(_GROUP, "Mt CO2/yr", "The reduction that the target calls for"),
    "supplied": Variable(_GROUP, "Mt CO2/yr", "What the measures of each group give"),
    "uncovered": Variable(_YEAR, "Mt CO2/yr", "Emissions above the target"),
    "trendline": Variable(_OWN, "Mt CO2/yr", "What each measure is planned to give"),
    "reduction": Variable(_OWN, "Mt CO2/yr", "What each measure gives, after scaling to close the gap"),
    "emissions": Variable(_YEAR, "Mt CO2/yr", "The baseline less all reductions"),
    "cost": Variable(_COST, "billion USD/yr", "Spending, with learning"),
    "cost_without_learning": Variable(_COST, "billion USD/yr", "Spending at first costs"),
    "relative_cost": Variable(("year", "technology", "learner", "region"), "1", "Each unit cost over its first value"),
    "gdp": Variable(_YEAR, "billion USD/yr", "GDP"),
    "gdp_share": Variable(_YEAR, "1", "Spending over GDP"),
    "gdp_ceiling": Variable(_YEAR, "1", "The most that `gdp_share` should be"),
    "clean_power": Variable(_OWN, "TWh/yr", "Generation in place of coal, and for other measures"),
    "energy_use": Variable(_OWN, "TWh/yr", "Clean power that a measure takes"),
    "clean_capacity": Variable(_OWN, "GW", "Clean power plant that stands"),
    "clean_additions": Variable(_OWN, "GW/yr", "What is built of it, replacements included"),
    "plants": Variable(_OWN, "1", "Other plants that stand"),
    "discount_factor": Variable(_YEAR, "1", "The value in the start year of a dollar spent"),
}
