"""How `world` answers policy, beside other models, for docs/scorecard.md."""

import techladder

US, BASE = "United States", "current-policies"
_CREDITS = [
    {"kind": "feed_in", "fuel": "wind", "value": 18},
    {"kind": "feed_in", "fuel": "solar", "value": 16},
    {"kind": "capital_subsidy", "technology": ["Battery", "Nuclear"], "value": 0.3},
]
SCENARIOS = {
    "credits": [policy | {"region": US, "from": 2025} for policy in _CREDITS],
    "flat": [{"kind": "carbon_price", "value": 112, "from": 2025}],
    "none": [{"kind": "carbon_price", "value": 0, "from": 2025}],
}
# Each figure's words, and the other models' median and range.
OTHERS = {
    "credit_share": ("US credits: wind and solar share in 2035, points", "+20 (-3 to 46)"),
    "credit_cut": ("US credits: cut in CO2 in 2035, %", "52 (28 to 72)"),
    "price_output": ("112 USD/t for ten years: wind and solar, TWh", "+2,389 (quartiles 1,900 to 4,688)"),
    "price_coal": ("112 USD/t for ten years: cut in unabated coal, %", "54 (quartiles 45 to 59)"),
    "net_zero_share": ("`net-zero`: wind and solar in 2050, % of generation without nuclear", "81 to 86"),
}


def figures():
    added = {f"scenarios.{name}": {"extends": BASE, "policies": own} for name, own in SCENARIOS.items()}
    study = techladder.load("world", overrides=added | {"end_year": 2050})
    data = techladder.run(study, [BASE, "net-zero", *SCENARIOS]).data
    made = data.generation.groupby("fuel").sum()
    variable = made.sel(fuel=["wind", "solar"]).sum("fuel")
    share = (100 * variable / made.sum("fuel")).sel(region=US, year=2035)
    emitted = data.emissions.sum("technology").sel(region=US, year=2035)
    coal = data.generation.sel(technology="Coal", year=2035).sum("region")
    world, late = variable.sum("region"), made.sel(scenario="net-zero", year=2050).sum("region")
    found = {
        "credit_share": share.sel(scenario="credits") - share.sel(scenario=BASE),
        "credit_cut": 100 * (1 - emitted.sel(scenario="credits") / emitted.sel(scenario=BASE)),
        "price_output": (world.sel(scenario="flat") - world.sel(scenario="none")).sel(year=2035),
        "price_coal": 100 * (1 - coal.sel(scenario="flat") / coal.sel(scenario="none")),
        "net_zero_share": 100 * late.sel(fuel=["wind", "solar"]).sum() / late.drop_sel(fuel="nuclear").sum(),
    }
    return {name: value.item() for name, value in found.items()}


def beside_other_models():
    rows = [[OTHERS[name][0], f"{value:,.0f}", OTHERS[name][1]] for name, value in figures().items()]
    return ["Effect", "techladder", "Other models: median (range)"], rows
