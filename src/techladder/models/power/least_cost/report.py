"""A least-cost run: the power-sector report, with the plan's gap, its prices, and what investors would build."""

import re
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
import xarray as xr

from techladder.errors import Problems
from techladder.models.power.iamc import iamc_bytes
from techladder.models.power.present import report
from techladder.models.power.present.charts import by_source, stack
from techladder.models.power.present.ensemble_report import ENSEMBLE
from techladder.models.power.present.report import HEADINGS, summary
from techladder.present.lines import by_scenario
from techladder.present.listings import Listing
from techladder.present.marks import Chart
from techladder.present.palette import CATEGORY_COLOURS
from techladder.present.summary import gap_in_words
from techladder.present.totals import averaged, summed
from techladder.study.model import Study, resolve

__all__ = ["ENSEMBLE", "HEADINGS", "charts", "files", "findings", "iamc_bytes", "summary", "tables"]
MOST_DRAWN = 6  # scenarios
_WHO = {"diffusion": "investors", "least-cost": "planner"}


def charts(data: xr.Dataset) -> dict[str, Chart]:
    data = data.isel(scenario=slice(MOST_DRAWN))
    found = report.charts(data)
    local = " It is local: it holds near this plan." if data.energy_shadow_price.validity != "global" else ""
    weights = data.demand.sel(year=data.period.values)
    prices = {
        "marginal_cost": ("Shadow price of power", "What a further MWh of demand would cost.", "USD/MWh"),
        "carbon_shadow_price": ("Shadow price of carbon", "The tax that would stand in for the limits.", "USD/t CO2"),
    }
    paths = (data.energy_shadow_price.sel(carrier="electricity", drop=True), data.carbon_shadow_price)
    for (name, (title, caption, unit)), path in zip(prices.items(), paths, strict=True):
        if path.any():
            found[name] = by_scenario(title, caption + local, unit, averaged(path.rename(period="year"), weights))
    for sector in dict.fromkeys(data.sector.values.tolist()[1:]):
        found[_sector_chart(sector)] = _sector(data, sector)
    return found | (_compared(data) if "engine" in data.dims else {})


def _sector_chart(sector: str) -> str:
    return "supply_" + re.sub(r"\W+", "_", sector.casefold())


def _sector(data: xr.Dataset, sector: str) -> Chart:
    """Counted where energy enters the sector, so that nothing is counted again as it is passed on."""
    own = {"carrier": (data.sector == sector).values}
    net = (data.made - data.used).isel(own).sum("carrier")
    passed_on = (data.used.isel(own).sum("carrier") > 0.5 * data.made.isel(own).sum("carrier")).any(
        ["scenario", "year", "region"]
    )
    values = summed(net.clip(0).isel(process=(~passed_on & (net > 1e-6).any(["scenario", "year", "region"])).values))
    values = values.reset_coords(drop=True).rename(process="series").transpose("region", "scenario", "series", "year")
    colours = dict(zip(values.series.values.tolist(), cycle(CATEGORY_COLOURS), strict=False))
    caption = (
        "Energy that enters this sector's carriers, by the technology that makes it. Some may go on to another sector."
    )
    return Chart(f"Supply for {sector}", caption, "TWh", values, colours, stacked=True)


def _compared(data: xr.Dataset) -> dict[str, Chart]:
    def paired(values: xr.DataArray) -> xr.DataArray:
        pairs = [(s, e) for s in data.scenario.values for e in data.engine.values]
        parts = [values.sel(scenario=s, engine=e, drop=True) for s, e in pairs]
        return xr.concat(parts, "scenario").assign_coords(scenario=[f"{s}: {_WHO.get(e, e)}" for s, e in pairs])

    mix = stack(
        "Investors and a planner",
        "Electricity delivered each year, by fuel.",
        "TWh",
        by_source(paired(data.compared_generation), data),
    )
    cost = "Capital charges, O&M and fuel, without taxes or subsidies."
    return {
        "compared_generation": replace(mix, columns=2),
        "compared_emissions": by_scenario(
            "Emissions of each",
            "CO2 from power plants each year.",
            "Mt CO2",
            summed(paired(data.compared_emissions)),
            2,
        ),
        "compared_cost": by_scenario("Yearly cost of each", cost, "billion USD", summed(paired(data.compared_cost)), 2),
    }


def findings(data: xr.Dataset, study: Study) -> dict[str, Any]:
    """Each plan's cost and gap, and its extra cost over its reference, with the range that the two gaps allow."""
    costs, bounds = (data[name].to_series().to_dict() for name in ("total_cost", "lower_bound"))
    plans = []
    for name, gap in data.gap.to_series().items():
        plan = {"scenario": name, "total_cost": costs[name], "lower_bound": bounds[name], "gap": gap}
        plan["nearby_gap"] = data.get("nearby_gap", data.gap).sel(scenario=name).item()
        wanted = (resolve(study, name, Problems()).section("least_cost").reference or "").casefold()
        if other := next((each for each in costs if each.casefold() == wanted and each != name), None):
            plan |= {
                "reference": other,
                "extra_cost": costs[name] - costs[other],
                "extra_share": costs[name] / costs[other] - 1,
            }
            plan["extra_cost_range"] = [bounds[name] - costs[other], costs[name] - bounds[other]]
        plans.append(plan)
    return {"plans": plans}


def tables(data: xr.Dataset, study: Study) -> list[Listing]:
    return [*_plans(data, study), *report.tables(data, study)]


def _plans(data: xr.Dataset, study: Study) -> list[Listing]:
    plans = findings(data, study)["plans"]
    columns = ["Scenario", "Total cost\nbn USD", "Proven gap\nto the optimum", "Among\nnearby plans"]
    rows = [
        [plan["scenario"], f"{plan['total_cost']:,.0f}", *(gap_in_words(plan[key]) for key in ("gap", "nearby_gap"))]
        for plan in plans
    ]
    if any("reference" in plan for plan in plans):
        columns += ["Counted from", "Mitigation cost\nbn USD", "As a share\nof that cost", "Proven range\nbn USD"]
        for row, plan in zip(rows, plans, strict=True):
            row += _extra(plan) if "reference" in plan else [""] * 4
    note = (
        "Total cost is discounted to the start year, with taxes and subsidies. No plan is cheaper by more than the gap."
        " Nearby plans have at most twice this one's experience of each technology."
    )
    if max(plan["gap"] for plan in plans) > 0.001 and not study.settings.least_cost.prove:  # type: ignore[attr-defined]
        note += " These are the best plans found; --prove narrows the gaps."
    return [Listing("The plans", columns, rows, note), *([_differences(data)] if "engine" in data.dims else [])]


def _extra(plan: dict[str, Any]) -> list[str]:
    low, high = plan["extra_cost_range"]
    return [
        plan["reference"],
        f"{plan['extra_cost']:,.0f}",
        f"{plan['extra_share']:.1%}",
        f"{np.floor(low):,.0f} to {np.ceil(high):,.0f}",
    ]


def _differences(data: xr.Dataset) -> Listing:
    rows = []
    for name in data.scenario.values.tolist():
        totals = data.sel(scenario=name).sum("region")
        cost, carbon = totals.compared_total_cost.values, totals.compared_total_carbon_cost.values
        figures = np.array([cost, cost + carbon, totals.compared_total_emissions.values / 1000]).T
        # Three digits of the largest in each column, however small the system.
        places = (2 - np.floor(np.log10(np.abs(figures).max(axis=0) + 1e-12))).clip(0, 6).astype(int)
        rows += [
            [name, _WHO.get(who, who), *(f"{x:z,.{n}f}" for x, n in zip(each, places, strict=True))]
            for who, each in zip(data.engine.values, figures, strict=True)
        ]
        rows.append(
            ["", "difference", *(f"{x:+z,.{n}f}" for x, n in zip(figures[1] - figures[0], places, strict=True))]
        )
    columns = ["Scenario", "Built by", "Cost\nbn USD", "With carbon\nbn USD", "Emissions\nGt CO2"]
    note = (
        "All regions and years, by one rule for both: discounted capital charges (on the start year's fleet too), "
        "O&M and fuel. The planner has foresight and none of the investors' barriers."
    )
    return Listing("What investors build, and what a planner would", columns, rows, note, labels=2)


def files(data: xr.Dataset, study: Study) -> dict[str, bytes]:
    # A study that was written for another engine describes what that one shows.
    is_own = study.settings.engine == "least-cost" and "engine" not in study.overrides
    page = report.page(
        "plan.html",
        charts(data),
        data,
        study,
        description=study.settings.description if is_own else "",
        listings=_plans(data, study),
        most_drawn=MOST_DRAWN,
        sectors=list(map(_sector_chart, data.sector.values)),
    )
    return {"report.html": page.encode(), "iamc.csv": iamc_bytes(data)}
