"""The charts, headline figures and report of any sector."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from techladder.models.turnover.results import Results
from techladder.models.turnover.sector import Sector
from techladder.present.lines import ORDER, by_scenario
from techladder.present.listings import Part
from techladder.present.marks import Chart
from techladder.present.page import render_run
from techladder.present.palette import CATEGORY_COLOURS, DASHES
from techladder.present.summary import (
    FOCUS_YEAR,
    Figure,
    change_in_words,
    milestones,
    paths_by_region,
    rounded,
    summary_frame,
)
from techladder.present.totals import averaged, choose_region, region_names, summed
from techladder.study.model import Study

Drawer = Callable[[xr.Dataset], Chart]


def total(data: xr.Dataset, name: str) -> xr.DataArray:
    """Air pollution is that of nitrogen oxides."""
    values = data[name].sel(pollutant="NOx", drop=True) if name == "air_pollution" else data[name]
    return summed(values.sum("technology"))


def public_revenue(data: xr.Dataset) -> xr.DataArray:
    return summed((data.fuel_tax_revenue + data.carbon_revenue - data.subsidy_cost).sum("technology"))


def everywhere(data: xr.Dataset, values: xr.DataArray) -> xr.DataArray:
    """A figure of the whole world, for a chart that follows the choice of region."""
    return values.expand_dims(region=region_names(data))


@dataclass(frozen=True)
class Views:
    sector: Sector
    results: Results
    colours: Mapping[str, str]  # by type
    figures: Mapping[str, Figure]
    lines: Mapping[str, tuple[str, str, str]]  # totals that get a chart, with its title, caption and unit
    cost: tuple[str, str, str]  # the same for the cost that learns
    parts: list[Part]
    method: str
    stock: str = "fleet"  # the sector's word for it

    def leading_share(self, data: xr.Dataset, name: str = "sales") -> xr.DataArray:
        """In percent."""
        leads = np.isin(data[self.sector.type_column], self.results.leading)
        return 100 * total(data.isel(technology=leads), name) / total(data, name)

    def figures_of(self, data: xr.Dataset) -> xr.Dataset:
        found = {
            f"{self.results.prefix}_share": self.leading_share(data),
            f"{self.results.prefix}_fleet_share": self.leading_share(data, "fleet"),
            **{name: total(data, name) for name in self.figures if name in data},
            "cumulative_emissions": total(data, "cumulative_emissions") / 1000,
            "public_revenue": public_revenue(data),
        }
        return xr.Dataset(found).transpose("region", "scenario", "year")

    def summary(self, data: xr.Dataset, region: str | None = None) -> pd.DataFrame:
        found = self.figures_of(data)
        return summary_frame(found, self._among(found), choose_region(data, region), milestones(data))

    def _among(self, found: xr.Dataset) -> dict[str, Figure]:
        """An earlier release's result lacks some."""
        return {name: figure for name, figure in self.figures.items() if name in found}

    def _by_technology(
        self, data: xr.Dataset, title: str, caption: str, unit: str, values: xr.DataArray, stacked: bool
    ) -> Chart:
        """The first technology of each type has its colour."""
        unused, spare = dict(self.colours), cycle(c for c in CATEGORY_COLOURS if c not in self.colours.values())
        pairs = zip(data.technology.values.tolist(), data[self.sector.type_column].values.tolist(), strict=True)
        colours = {name: unused.pop(own, "") or next(spare) for name, own in pairs}
        values = values.reset_coords(drop=True).rename(technology="series").transpose(*ORDER)
        dashes = {} if stacked else dict(zip(colours, cycle(DASHES), strict=False))
        columns = 4 if data.sizes["scenario"] == 4 else 3
        return Chart(title, caption, unit, values, colours, stacked, dashes, columns=columns)

    def _sales(self, data: xr.Dataset) -> Chart:
        shares = 100 * summed(data.sales) / total(data, "sales")
        return replace(self._by_technology(data, "Sales", "Shares of all that is sold.", "%", shares, True), top=100)

    def _fleet(self, data: xr.Dataset) -> Chart:
        unit = data.fleet.attrs["units"]
        return self._by_technology(
            data, self.stock.capitalize(), "At the end of the year.", unit, summed(data.fleet), True
        )

    def _ownership(self, data: xr.Dataset) -> Chart:
        caption = "When new, with taxes and subsidies. Buyers also weigh non-price costs, which are not shown."
        costs, unit = averaged(data.ownership_cost, data.sales.sum("technology")), data.ownership_cost.attrs["units"]
        return self._by_technology(data, "Total cost of ownership", caption, unit, costs, False)

    @cached_property
    def drawers(self) -> dict[str, Drawer]:
        def line(name: str) -> Drawer:
            return lambda data: by_scenario(*self.lines[name], total(data, name))

        share = (f"{self.results.words.capitalize()} in sales", "Their share of all that is sold.", "%")
        money = ("Public money", "Taxes on fuel, carbon and purchases, less subsidies.", "billion USD")
        return {
            "sales": self._sales,
            "emissions": line("emissions"),
            f"{self.results.prefix}_share": lambda data: by_scenario(*share, self.leading_share(data)),
            "fleet": self._fleet,
            **{name: line(name) for name in self.lines},
            "public_revenue": lambda data: by_scenario(*money, public_revenue(data)),
            "ownership_cost": self._ownership,
            self.results.cost: lambda data: by_scenario(*self.cost, everywhere(data, data[self.results.cost])),
        }

    def drawers_for(self, data: xr.Dataset) -> dict[str, Drawer]:
        """Without the totals that the result lacks."""
        return {name: draw for name, draw in self.drawers.items() if name in data or name not in self.lines}

    def charts(self, data: xr.Dataset) -> dict[str, Chart]:
        return {name: draw(data) for name, draw in self.drawers_for(data).items()}

    def page(self, data: xr.Dataset, study: Study, subject: str) -> bytes:
        years = milestones(data)
        first, focus = years[0], FOCUS_YEAR if FOCUS_YEAR in years[1:] else years[-1]

        def card(scenario: str, paths: dict[str, Any]) -> list[tuple[str, str]]:
            fleet = paths[f"{self.results.prefix}_fleet_share"]
            change = f"of the {self.stock} are {self.results.words}, against {rounded(fleet[first])}% in {first}"
            return [
                (rounded(paths["emissions"][focus]), f"Mt CO₂, {change_in_words(paths['emissions'], focus)}"),
                (f"{rounded(fleet[focus])}%", change),
                (rounded(paths["electricity_use"][focus]), "TWh of electricity"),
            ]

        found = self.figures_of(data)
        content = {"regions": paths_by_region(found), "years": years, "figures": self._among(found)}
        words = {"subject": subject, "when": f"in {focus}", "method": self.method, "parts": self.parts, "card": card}
        return render_run("run.html", self.charts(data), data, study, self.sector.kinds, **content, **words).encode()
