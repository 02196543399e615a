"""The joint figures and files of sectors and power. The power sector's variables start with `power_`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import cycle
from typing import Any, ClassVar

import pandas as pd
import xarray as xr

from techladder.economics.finance import GJ_PER_MWH
from techladder.files.iamc import IamcSeries, Percentiles, name_part, to_bytes, with_world
from techladder.models.turnover.views import Views, everywhere
from techladder.present.ensemble_report import HALVED, EnsembleReport, Focus
from techladder.present.lines import ORDER, by_scenario
from techladder.present.listings import Part
from techladder.present.marks import Chart
from techladder.present.page import render_run
from techladder.present.palette import CATEGORY_COLOURS, FUEL_COLOURS
from techladder.present.summary import (
    FOCUS_YEAR,
    Figure,
    change_in_words,
    milestones,
    paths_by_region,
    rounded,
    summary_frame,
)
from techladder.present.totals import choose_region, summed
from techladder.study.model import Study

EJ_PER_TWH = GJ_PER_MWH / 1000
_JOINT = "Emissions|CO2|Electricity and Modelled Sectors"
FIGURES = {
    "joint_emissions": Figure("Together", "Mt CO2"),
    "power_emissions": Figure("Power", "Mt CO2"),
    "emissions": Figure("Sectors", "Mt CO2"),
    "electricity_use": Figure("Their use", "TWh"),
    "added_demand": Figure("Added demand", "TWh"),
    "power_demand": Figure("Demand", "TWh"),
    "power_battery_cost": Figure("Grid batteries", "USD/kW"),
    "power_firm_need": Figure("Firm need", "GW"),
    "unmodelled_emissions": Figure("Not modelled", "Mt CO2"),
}
_LINES = {
    "joint_emissions": ("Joint emissions", "Power plants, exhausts and boilers. Charging is part of the first."),
    "electricity_use": ("The sectors' electricity", "At the socket."),
    "added_demand": ("Demand that the sectors add", "Beyond what the power study holds, with grid losses."),
    "power_firm_need": ("Firm capacity needed", "In the hardest hour. It depends on when people charge and heat."),
    "power_battery_cost": ("Cost of grid batteries", "The mean of the regions."),
}
_PARTS = [
    Part("Emissions", ["sectors", "joint_emissions", "grid_emissions"]),
    Part("What they exchange", [*list(_LINES)[1:], "battery_cost"]),
    Part("", ["sales", "fleet"]),
]
_REST = (
    "Not modelled is the rest of the CO2 of 2021, without land use and bunkers (Climate Watch). It is held constant "
    "as a yardstick, and is no forecast."
)
_METHOD = (
    "Power and the sectors are run in turn until they agree. What the sectors use beyond the part that the power "
    "study's demand already holds is added to that demand, and charging and heating change its shape. The change in "
    "the cost of power and its carbon intensity reach the sectors, and vehicles and the grid add to one experience of "
    "batteries. The assumptions below are those of the first study."
)
ENSEMBLE = EnsembleReport(
    {
        "power_emissions": ("Emissions of power plants", "Mt CO2", 1.0),
        "sector_emissions": ("Emissions of the sectors", "Mt CO2", 1.0),
        "sector_electricity_use": ("The sectors' electricity", "TWh", 1.0),
        "resource_cost": ("Resource cost", "billion USD", 1.0),
        "power_price": ("Cost of power", "USD/MWh", 1.0),
    },
    "power_price",
    Focus("demand_share", "of power goes to the sectors", "Of demand", "chance_halved", "Chance CO2\nhas halved"),
    HALVED,
    lambda data, usd: [
        Percentiles("emissions", _JOINT, "Mt CO2/yr"),
        Percentiles("power_emissions", "Emissions|CO2|Energy|Supply|Electricity", "Mt CO2/yr"),
    ],
)


def _with_sectors(data: xr.Dataset) -> xr.Dataset:
    """Earlier releases coupled cars alone, and stored no variables by sector."""
    if "sector" in data.dims:
        return data
    own = {f"sector_{name}": data[name].sum("technology") for name in ("emissions", "electricity_use")}
    return data.assign({name: values.expand_dims(sector=["cars"], axis=-1) for name, values in own.items()})


def figures(data: xr.Dataset) -> xr.Dataset:
    data = _with_sectors(data)
    found = {name: data[f"sector_{name}"].sum("sector") for name in ("emissions", "electricity_use")}
    found |= {name: data[name] for name in FIGURES if name in data and name not in found}
    whole = {name: summed(each) if "region" in each.dims else everywhere(data, each) for name, each in found.items()}
    return xr.Dataset(whole).reset_coords(drop=True).transpose("region", "scenario", "year")


def _present(data: xr.Dataset) -> dict[str, Figure]:
    return {name: each for name, each in FIGURES.items() if name in data or f"sector_{name}" in data}


def _by_source(data: xr.Dataset) -> Chart:
    data = _with_sectors(data)
    parts = {"Power": data.power_emissions}
    parts |= {str(name).capitalize(): data.sector_emissions.sel(sector=name) for name in data.sector.values}
    colours = dict(zip(parts, cycle([FUEL_COLOURS["coal"], FUEL_COLOURS["oil"], *CATEGORY_COLOURS]), strict=False))
    caption = "Removals count against power. The rest is unknown, since the power study names no countries."
    if "unmodelled_emissions" in data:
        parts["Not modelled"], colours["Not modelled"], caption = data.unmodelled_emissions, "#d9d9d9", _REST
    values = xr.Dataset({name: summed(each).reset_coords(drop=True) for name, each in parts.items()})
    stacked, columns = values.to_dataarray("series").transpose(*ORDER), 4 if data.sizes["scenario"] == 4 else 3
    return Chart("Emissions by sector", caption, "Mt CO2", stacked, colours, True, columns=columns, on_first=True)


@dataclass(frozen=True)
class CoupledViews:
    """`own` and `series` show the first study's variables, where the result has them."""

    own: Views
    series: Callable[[xr.Dataset, str], Iterator[IamcSeries]]
    HEADINGS: ClassVar = {name: f"{figure.label}\n{figure.unit}" for name, figure in list(FIGURES.items())[:7]}

    def summary(self, data: xr.Dataset, region: str | None = None) -> pd.DataFrame:
        return summary_frame(figures(data), _present(data), choose_region(data, region), milestones(data))

    def charts(self, data: xr.Dataset) -> dict[str, Chart]:
        found, own = figures(data), self.own.charts(data) if "technology" in data.dims else {}
        lines = {n: by_scenario(*said, FIGURES[n].unit, found[n]) for n, said in _LINES.items() if n in found}
        shown = {name: chart for name, chart in own.items() if any(name in part.charts for part in _PARTS)}
        return {"sectors": _by_source(data), **shown, **lines}

    def _series(self, data: xr.Dataset, usd: str) -> Iterator[IamcSeries]:
        data = _with_sectors(data)
        if "technology" in data.dims:
            yield from self.series(data, usd)
        if "powertrain" in data.coords and "segment" not in data.coords:
            joint = with_world(data.joint_emissions.values)
            yield "Emissions|CO2|Electricity and Light-Duty Vehicles", "Mt CO2/yr", joint
        yield _JOINT, "Mt CO2/yr", with_world(data.joint_emissions.values)
        for name in data.sector.values:
            own = data.sel(sector=name)
            yield f"{_JOINT}|{name_part(name)}", "Mt CO2/yr", with_world(own.sector_emissions.values)
            use = with_world(own.sector_electricity_use.values * EJ_PER_TWH)
            yield f"Final Energy|Electricity|Modelled Sectors|{name_part(name)}", "EJ/yr", use
        yield "Emissions|CO2|Energy|Supply|Electricity", "Mt CO2/yr", with_world(data.power_emissions.values)
        yield "Secondary Energy|Electricity", "EJ/yr", with_world(data.power_demand.values * EJ_PER_TWH)

    def files(self, data: xr.Dataset, study: Study) -> dict[str, bytes]:
        years, names = milestones(data), ", ".join(_with_sectors(data).sector.values)
        focus = FOCUS_YEAR if FOCUS_YEAR in years[1:] else years[-1]

        def card(scenario: str, paths: dict[str, Any]) -> list[tuple[str, str]]:
            joint = paths["joint_emissions"]
            lines = [
                (rounded(joint[focus]), f"Mt CO₂ together, {change_in_words(joint, focus)}"),
                (rounded(paths["power_emissions"][focus]), "from power plants"),
                (rounded(paths["emissions"][focus]), f"from {names}"),
            ]
            if "unmodelled_emissions" in paths:
                lines.append((rounded(paths["unmodelled_emissions"][focus]), "more today are not modelled"))
            return lines

        title = f"{names.capitalize()} and power together"
        content = {"regions": paths_by_region(figures(data)), "years": years, "figures": _present(data), "card": card}
        words = {"subject": "Coupled", "when": f"in {focus}", "method": _METHOD, "parts": _PARTS, "heading": title}
        page = render_run("run.html", self.charts(data), data, study, self.own.sector.kinds, **content, **words)
        return {"report.html": page.encode(), "iamc.csv": to_bytes(data, self._series, {})}
