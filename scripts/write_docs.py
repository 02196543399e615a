"""Rewrites the generated tables in docs/, each between `<!-- name -->` and `<!-- end -->`."""

import argparse
import logging
import re
from collections import defaultdict
from pathlib import Path

import pandas as pd

import techladder
from scripts import market_accuracy, market_scores, policy_scores, tariff_scores
from scripts import scorecard as power_scores
from scripts.cars import scorecard as car_scores
from scripts.cars import subsidies
from scripts.countries.sources import GENERATION
from scripts.heat import scorecard as heat_scores
from scripts.impacts import scorecard as impact_scores
from techladder import curve, limits
from techladder.analysis.coupling.joint import JOINT_VARIABLES
from techladder.analysis.packages.choices import usual_ranges
from techladder.impacts import countries as impact_tables
from techladder.impacts.parameters import POWER_IMPACTS
from techladder.models.cars import schema as cars
from techladder.models.cars.variables import CAR_VARIABLES
from techladder.models.exchange import QUANTITIES
from techladder.models.heat import schema as heat
from techladder.models.heat.variables import HEAT_VARIABLES
from techladder.models.markets import schema as markets
from techladder.models.markets.variables import MARKET_VARIABLES
from techladder.models.power import parameters as power
from techladder.models.power.diffusion import calibration
from techladder.models.power.least_cost.comparison import COMPARED_VARIABLES
from techladder.models.power.least_cost.variables import PLAN_VARIABLES
from techladder.models.power.policies import ALL_KINDS
from techladder.models.power.present.figures import FIGURES
from techladder.models.power.reading import OPTIONAL_TABLES, REQUIRED_TABLES
from techladder.models.power.variables import VARIABLES
from techladder.models.turnover import sector
from techladder.models.variables import CLIMATE_VARIABLES
from techladder.models.wedges import schema as wedges
from techladder.models.wedges.variables import WEDGE_VARIABLES
from techladder.present.summary import rounded
from techladder.registry import engines
from techladder.study import schema
from techladder.study.model import BUILT_IN

DOCS = Path(__file__).parents[1] / "docs"
CLAIM = "1 if so"  # the unit of a statement that a paper makes without a figure
EXAMPLES = {
    "indonesia-plan": ("Indonesia", ["plan", "reform"]),
    "germany-contracts": ("Germany", ["current-policies", "contracts", "eighty"]),
    "us-data-centres": ("United States", ["credits", "data-centres", "no-credits"]),
}
WORLD_FIGURES = ("demand", "wind_and_solar", "emissions", "electricity_price")
# Parameters that are listed on their engine's page. Any other is in the study format.
_SHARES_FROM = [parameter.name for parameter in power.INVESTORS].index("barrier")
_OF_BOTH_RULES = ("normal_year", "fastest_closure")
_OF_ANY_DISPATCH = ("availability", "reservoir_slack")
PARAMETER_GROUPS = {
    "market": power.MARKET,
    "orders": (*power.ORDERS, *power.LIFE_EXTENSION, *power.NEXT_YEAR),
    "instruments": power.INSTRUMENTS,
    "shares": [p for p in power.INVESTORS[_SHARES_FROM:] if p.name not in _OF_BOTH_RULES],
    "grid": [p for p in (*power.GRID_LIMITS, *power.RESIDUAL_DISPATCH) if p.name not in _OF_ANY_DISPATCH],
    "planner": power.PLANNER,
    "impacts": POWER_IMPACTS,
}


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |" for line in lines)


def keys(model, prefix=""):
    rows = [
        [
            f"`{prefix}{field.alias or name}`" + " (required)" * field.is_required(),
            field.description + ("" if field.is_required() else _default(field.default)),
        ]
        for name, field in model.model_fields.items()
    ]
    return table(["Key", "Meaning"], rows)


def _default(value):
    shown = str(value).lower() if isinstance(value, bool) else value
    return "" if value in (None, "", [], {}) else f" (default `{shown}`)"


def reference():
    sections = {name: section for engine in engines().values() for name, section in engine.sections.items()}
    layouts = REQUIRED_TABLES | OPTIONAL_TABLES
    grouped = {id(parameter) for group in (*PARAMETER_GROUPS.values(), power.RETIRED) for parameter in group}
    general = [parameter for parameter in power.POWER_PARAMETERS if id(parameter) not in grouped]
    return {
        "settings": keys(schema.Settings),
        **{f"{name}-settings": keys(section, f"{name}.") for name, section in sections.items()},
        "scenario": keys(schema.Scenario),
        "kinds": _kinds(ALL_KINDS),
        "tables": _tables(layouts, REQUIRED_TABLES),
        "parameters": _parameters(general),
        **{f"{name}-parameters": _as_shipped(PARAMETER_GROUPS[name]) for name in ("shares", "grid", "planner")},
        "world-constants": _as_shipped([p for p in general if p.name in _shipped_values("world")]),
        "market-constants": _constants(power.MARKET),
        "orders-constants": _constants(PARAMETER_GROUPS["orders"]),
        "instruments-constants": _constants(power.INSTRUMENTS),
        "impacts-parameters": _parameters(POWER_IMPACTS),
        **{
            f"impacts-{name}": table([key.capitalize() for key in found[0]], [row.values() for row in found])
            for name in ("sources", "constants")
            for found in [impact_tables.rows(name)]
        },
        "calibration-settings": _calibration_settings("orders"),
        "shares-calibration-settings": _calibration_settings("shares"),
        "lever-ranges": table(
            ["Policy", "Up to", "Unit", "Basis"],
            [[f"`{name}`", *rest] for name, *rest in map(dict.values, usual_ranges())],
        ),
        "variables": _variables(VARIABLES),
        "markets-kinds": _kinds(markets.KINDS),
        "markets-tables": _tables(markets.REQUIRED_TABLES | markets.OPTIONAL_TABLES, markets.REQUIRED_TABLES),
        "markets-parameters": _parameters(markets.PARAMETERS),
        "markets-variables": _variables(MARKET_VARIABLES),
        "cars-kinds": _kinds(cars.KINDS),
        "cars-tables": _tables(cars.VEHICLES.required_tables | sector.OPTIONAL_TABLES, cars.VEHICLES.required_tables),
        "cars-parameters": _parameters(cars.OWN_PARAMETERS),
        "turnover-parameters": _parameters(sector.SHARED_PARAMETERS),
        "turnover-settings": _settings(
            pd.read_csv(Path(sector.__file__).with_name("calibration_settings.csv"), dtype=str)
        ),
        "turnover-values": _turnover_values(),
        "coupling-quantities": table(
            ["Quantity", "Meaning"], [[_named(n, q.unit), q.meaning] for n, q in QUANTITIES.items()]
        ),
        "coupling-variables": _variables(JOINT_VARIABLES),
        "cars-drivers": _parameters(cars.DRIVERS, "Driver"),
        "cars-variables": _variables(CAR_VARIABLES),
        "heat-kinds": _kinds(heat.KINDS),
        "heat-parameters": _parameters(heat.OWN_PARAMETERS),
        "heat-drivers": _parameters(heat.DRIVERS, "Driver"),
        "heat-variables": _variables(HEAT_VARIABLES),
        "heat-values": _heat_values(),
        "wedges-kinds": _kinds(wedges.KINDS),
        "wedges-tables": _tables(wedges.REQUIRED_TABLES | wedges.OPTIONAL_TABLES, wedges.REQUIRED_TABLES),
        "wedges-parameters": _parameters(wedges.PARAMETERS),
        "wedges-variables": _variables(WEDGE_VARIABLES | CLIMATE_VARIABLES),
        "limits": table(
            ["What", "At most"],
            [[x.what.capitalize(), f"{x.most:,}"] for x in vars(limits).values() if isinstance(x, limits.Limit)],
        ),
        "plan-variables": _variables(PLAN_VARIABLES | COMPARED_VARIABLES),
    }


def _named(name, unit):
    """A fraction or a pure number shows no unit."""
    return f"`{name}`" if unit in ("", "1") else f"`{name}` ({unit})"


def _kinds(kinds):
    rows = [[_named(k.name, k.value.unit if k.value else ""), k.meaning] for k in kinds.values()]
    return table(["Policy", "Meaning"], rows)


def _tables(layouts, required):
    """Tables with the same columns share a row."""
    names = defaultdict(list)
    for name, layout in layouts.items():
        columns = ", ".join([*layout.required, *(f"*{column}*" for column in layout.optional)])
        names[columns].append(f"**`{name}`**" if name in required else f"`{name}`")
    rows = [[", ".join(alike), columns] for columns, alike in names.items()]
    return table(["Table (required in bold)", "Columns (optional in italics)"], rows)


def _parameters(parameters, what="Parameter"):
    """The heading says what they may differ by, and a row says so only where it departs from that."""
    scopes = list(map(_scope, parameters))
    usual = max(scopes, key=lambda scope: scopes.count(scope) * len(scope))
    rows = []
    for p in parameters:
        notes = [_scope(p)] * (_scope(p) != usual)
        notes += [f"default {p.default:g}"] if p.default is not None and p.default < power.NO_LIMIT else []
        notes += ["optional"] * (p.default == power.NO_LIMIT)
        rows.append([_named(p.name, p.unit), p.meaning + (f" ({'; '.join(notes)})" if notes else "")])
    return table([f"{what}, {usual}", "Meaning"], rows)


def _constants(parameters):
    """With the basis of each default."""
    rows = [
        [_named(p.name, p.unit), p.meaning, "" if p.default is None else f"{p.default:g}", _basis(p.name)]
        for p in parameters
    ]
    return table(["Parameter", "Meaning", "Default", "Basis"], rows)


def _basis(name):
    return power.CONSTANTS[name]["source"] if name in power.CONSTANTS else ""


def _shipped_values(study):
    """The rows of a built-in study's parameters that hold for all its technologies and regions."""
    rows = pd.read_csv(BUILT_IN / study / "parameters.csv", dtype=str, keep_default_na=False)
    return {row.parameter: row for row in rows.itertuples() if not row.technology and not row.region}


def _as_shipped(parameters):
    """With the value that `world`, or else the paper's study, gives each, and its basis."""
    shipped, rows = _shipped_values("mercure-2012") | _shipped_values("world"), []
    for p in parameters:
        default = "" if p.default is None else "no limit" if p.default == power.NO_LIMIT else f"{p.default:g}"
        given = [shipped[p.name].value, shipped[p.name].source] if p.name in shipped else ["", ""]
        rows.append([_named(p.name, p.unit), p.meaning, _scope(p).removeprefix("by "), default, *given])
    return table(["Parameter", "Meaning", "Set by", "Default", "Value", "Basis"], rows)


def _calibration_settings(rule):
    listed = pd.read_csv(Path(calibration.__file__).with_name("calibration_settings.csv"), dtype=str)
    of_rule = listed.meaning.str.startswith("Orders: ") == (rule == "orders")
    rows = []
    for row in listed[of_rule | listed.setting.isin(["memory", "hydro_memory"])].itertuples():
        meaning = row.meaning.removeprefix("Orders: ")
        rows.append([_named(row.setting, row.unit), meaning[0].upper() + meaning[1:], row.value, row.source])
    return table(["Setting", "Meaning", "Value", "Basis"], rows)


def _settings(listed):
    rows = [[_named(row.setting, row.unit), row.meaning, row.value, row.source] for row in listed.itertuples()]
    return table(["Setting", "Meaning", "Value", "Basis"], rows)


def _turnover_values():
    rows = pd.read_csv(BUILT_IN / "cars/parameters.csv", dtype=str, keep_default_na=False)
    shared = [parameter.name for parameter in sector.SHARED_PARAMETERS if parameter.name != "cost_spread"]
    rows = rows[rows.parameter.isin(shared) & (rows.region == "") & rows.technology.isin(["", "Battery electric"])]
    named = [
        _named(r.parameter, r.unit) + (" of electric and gas vehicles" if r.technology else "")
        for r in rows.itertuples()
    ]
    return table(["Parameter", "Value", "Basis"], zip(named, rows.value, rows.source, strict=True))


def _heat_values():
    """Those of all countries, with one row for all heaters that share a basis."""
    rows = pd.read_csv(BUILT_IN / "heat/countries/assumed.csv", dtype=str, keep_default_na=False).query("country == ''")
    rows["shown"] = (rows.technology + " " + rows.value).str.strip()
    found = rows.groupby(["name", "unit", "source"], sort=False).shown.agg("; ".join)
    return table(
        ["Input", "Value", "Basis"], [[_named(n, unit), text, basis] for (n, unit, basis), text in found.items()]
    )


def _scope(p):
    by = ["technology"] * p.by_technology + ["region"] * p.by_region
    return f"by {' and '.join(by)}" if by else "global"


def _variables(variables):
    """In groups that have the same dimensions."""
    groups = defaultdict(list)
    for name, v in variables.items():
        groups[", ".join(v.dimensions) or "scenario"].append([_named(name, v.units), v.meaning])
    rows = [row for by, group in groups.items() if group[1:] for row in [[f"**By {by}**", ""], *group]]
    lone = [[group[0][0], f"{group[0][1]} (by {by})"] for by, group in groups.items() if not group[1:]]
    return table(["Variable", "Meaning"], rows + [["**Others**", ""]] * bool(lone) + lone)


def results():
    summary = techladder.run("world").summary()
    rows = [
        [*key, *(rounded(row[name]) for name in WORLD_FIGURES)]
        for key, row in summary.iterrows()
        if key[1] in (2030, 2050) or key == summary.index[0]
    ]
    header = ["Scenario", "Year", *(f"{FIGURES[name].label}, {FIGURES[name].unit}" for name in WORLD_FIGURES)]
    found = {"world": table(header, rows), "other-models": table(*policy_scores.beside_other_models())}
    return found | {"examples": _examples(), "chosen": _chosen(), **reproductions(techladder.reproduce())}


def _examples():
    rows = []
    for name, (region, scenarios) in EXAMPLES.items():
        data = techladder.run(DOCS.parent / f"examples/{name}.yaml", scenarios).data.sel(region=region, year=2035)
        variable = data.generation.where(data.fuel.isin(["wind", "solar"])).sum("technology")
        shown = [100 * variable / data.generation.sum("technology"), data.emissions.sum("technology"), data.tariff]
        shown += [data.subsidy_cost, data.levy_cost]
        rows += [[region, each, *(rounded(path.sel(scenario=each).item()) for path in shown)] for each in scenarios]
    header = ["Wind and solar, %", "Emissions, Mt CO2", "Tariff, USD/MWh", "State, billion USD", "Levies, billion USD"]
    return table(["In 2035", "Scenario", *header], rows)


def reproductions(found):
    """The count of each status, the main figures of the two power models, and every miss and misprint."""
    counts = [
        [paper, ", ".join(f"{count} {status}" for status, count in rows.status.value_counts().items())]
        for paper, rows in found.groupby("paper", sort=False)
    ]
    mercure, bommhardt = (found[found.paper == paper] for paper in ("mercure-2012", "bommhardt-2007"))
    others = found.drop([*mercure.index, *bommhardt.index])
    return {
        "reproduced": table(["Paper", "Printed values"], counts),
        "mercure": table(
            ["Quantity", "Printed", "Ours"], [[_quantity(r), _value(r.printed), _ours(r)] for r in mercure.itertuples()]
        ),
        "bommhardt": _untuned_and_fitted(bommhardt),
        "misprints": table(["Quantity", "Printed", "Ours", "Why"], _faults(others)),
    }


def _untuned_and_fitted(found):
    """Every figure, and each claim that either set of inputs misses."""
    is_fitted = found.quantity.str.startswith("Fitted: ")
    fitted = {r.quantity.removeprefix("Fitted: ").casefold(): r for r in found[is_fitted].itertuples()}
    rows = []
    for r in found[~is_fitted].itertuples():
        twin = fitted.pop(r.quantity.casefold(), None)
        if r.unit != CLAIM or "missed" in (r.status, twin and twin.status):
            printed = "yes" if r.unit == CLAIM else _value(r.printed)
            rows.append([_quantity(r), printed, _ours(r), _ours(twin) if twin else ""])
    assert not fitted, f"no untuned row goes with {list(fitted)}"
    return table(["Quantity", "Printed", "Untuned", "Fitted"], rows)


def _faults(found):
    rows, last = [], None
    for r in found[found.status.isin(["misprint", "missed"])].itertuples():
        why = r.note.partition(": ")[2] if r.status == "misprint" else f"missed: {r.note}"
        rows.append(
            [f"{r.place}: {_quantity(r)}", _value(r.printed), _value(r.computed), why * (why != last) or "likewise"]
        )
        last = why
    return rows


def _quantity(r):
    return r.quantity if r.unit in ("1", "year", CLAIM) else f"{r.quantity}, {r.unit}"


def _value(number):
    return "none" if number != number else f"{float(f'{number:.4g}'):g}"


def _ours(r):
    if r.unit == CLAIM:
        return "missed" if r.status == "missed" else "yes"
    return f"{_value(r.computed)}, {r.status}"


def _chosen():
    engine = pd.read_csv(BUILT_IN / "countries/parameters.csv", keep_default_na=False)
    fitting = pd.read_csv(Path(calibration.__file__).with_name("calibration_settings.csv"))
    names = ", ".join(f"`{name}`" for name in engine[engine.source.str.contains("hindcasts")].parameter.unique())
    count = fitting.source.str.contains("hindcasts").sum()
    return f"The hindcasts were used to choose {names}, and {count} of calibration's {len(fitting)} settings."


def scorecard(data, whole=True):
    """Without `whole`, the tables that take minutes are left out."""
    file = data / "power/owid_electricity_production_by_source.csv"
    parts = {"scores": power_scores.largest, "weakest": power_scores.weakest, "followed": power_scores.followed}
    parts |= {"smaller": power_scores.smaller, "solar": power_scores.solar} if whole else {}
    parts |= {"origins": power_scores.other_origins} if whole else {}
    of_market = {
        "accuracy": market_accuracy.accuracy,
        "prices": market_scores.prices,
        "value-factors": market_scores.value_factors,
        "imports": market_scores.imports,
        "tariffs": tariff_scores.tariff_errors,
        "booms": tariff_scores.booms,
    }
    of_market |= {"vehicles-scores": car_scores.other_classes}
    found = {name: table(*part(data)) for name, part in of_market.items()} if whole else {}
    found |= {"newest": table(*power_scores.newest_year(data / GENERATION))}
    return (
        found
        | {name: table(*part(file)) for name, part in parts.items()}
        | sector_scores(data)
        | {
            "impacts-scores": table(*impact_scores.published(data)),
            "curves": "On the Santa Fe Institute's Performance Curve Database, as Carnegie compiled it: "
            + " ".join(curve.backtest(data / "learning/pcdb_87_technologies.csv").sentences()),
        }
    )


def sector_scores(data):
    parts = {
        "cars-scores": car_scores.scores,
        "cars-checked": car_scores.chosen_and_checked,
        "cars-iea": car_scores.beside_the_iea,
        "cars-subsidies": subsidies.responses,
        "heat-scores": heat_scores.scores,
    }
    return {name: table(*part(data)) for name, part in parts.items()}


def rewritten(blocks):
    """Each page's text with `blocks` filled in."""

    def fill(match):
        return f"<!-- {match[1]} -->\n{blocks[match[1]]}\n<!-- end -->" if match[1] in blocks else match[0]

    pattern = re.compile(r"<!-- ([\w-]+) -->\n.*?<!-- end -->", re.DOTALL)
    return {page: pattern.sub(fill, page.read_text(encoding="utf-8")) for page in DOCS.glob("*.md")}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="the public data files; without them, the scores stay")
    data = parser.parse_args().data
    logging.getLogger("techladder").setLevel(logging.ERROR)
    for page, text in rewritten(reference() | results() | (scorecard(data) if data else {})).items():
        page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
