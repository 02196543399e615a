"""An ensemble's fan charts, headline figures and files, for any model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from techladder.errors import Problems
from techladder.files.iamc import Percentiles, percentiles_to_bytes
from techladder.present import assumptions
from techladder.present.lines import ORDER
from techladder.present.marks import Band, Chart
from techladder.present.page import render
from techladder.present.palette import SCENARIO_COLOURS
from techladder.present.regional import scoped_notices
from techladder.present.summary import FOCUS_YEAR, milestones
from techladder.present.totals import choose_region, whole_name
from techladder.present.trust import Trust
from techladder.study.model import Study
from techladder.study.tables.records import read_records
from techladder.study.uncertainty import UNCERTAINTY_LAYOUT

_BANDS = (Band("5%", "95%", 0.15), Band("10%", "90%", 0.17), Band("25%", "75%", 0.22))
_FANS = "The line is the median. The bands hold the middle 50%, 80% and 90% of futures."
_ASKED_YEARS = (2030, 2035, 2040, 2050)
UNCERTAINTY_COLUMNS = ("name", "input", "change", "distribution", "numbers", "unit", "source")
_EMISSIONS = {
    "emissions": ("Emissions", "Mt CO2", 1.0),
    "cumulative_emissions": ("Cumulative emissions", "Gt CO2", 1e-3),
}
HALVED = {"chance_halved": "Emissions are at most half those of {start}"}


class Focus(NamedTuple):
    """What is shown beside emissions: a percentage, and one chance."""

    share: str
    words: str
    heading: str
    chance: str
    chance_heading: str


@dataclass(frozen=True)
class EnsembleReport:
    """What a model shows of its ensembles."""

    fans: Mapping[str, tuple[str, str, float]]  # outcomes beside emissions, with their title, unit and scale
    price: str  # the one of them that the summary gives
    focus: Focus
    questions: Mapping[str, str]  # chances, in words
    percentiles: Callable[[xr.Dataset, str], list[Percentiles]]
    derived: Callable[[xr.Dataset], xr.Dataset] = lambda data: data  # adds outcomes that select from others
    with_own_charts: Callable[[xr.Dataset, dict[str, Chart]], dict[str, Chart]] = lambda data, fans: fans
    trust: Callable[[Study], Mapping[str, Trust]] = lambda study: {}  # by region

    def charts(self, data: xr.Dataset) -> dict[str, Chart]:
        fans = {
            name: fan(title, unit, with_whole(data, name) * scale, SCENARIO_COLOURS[2])
            for name, (title, unit, scale) in {**_EMISSIONS, **self.fans}.items()
        }
        return self.with_own_charts(data, fans)

    def summary(self, data: xr.Dataset, region: str | None = None) -> pd.DataFrame:
        """The 10%, 50% and 90% quantiles of headline figures, and chances, by scenario and year."""
        where: Any = {"region": choose_region(data, region), "year": sorted({*milestones(data)[1:], *_asked(data)})}
        data, share = self.derived(data), self.focus.share
        figures = {
            name: with_whole(data, name) * (100 if name == share else 1) for name in ("emissions", share, self.price)
        }
        columns = {
            f"{name}_{q}": v.sel(quantile=q / 100, drop=True) for name, v in figures.items() for q in (10, 50, 90)
        }
        columns |= {name: with_whole(data, name) for name in (self.focus.chance, "chance_net_zero") if name in data}
        frame = xr.Dataset(columns).sel(where, drop=True).to_dataframe(["scenario", "year"])
        frame.attrs["units"] = {"emissions": "Mt CO2", share: "%", self.price: self.fans[self.price][1], "chance": "1"}
        return frame

    def files(self, data: xr.Dataset, study: Study) -> dict[str, bytes]:
        years, data = _asked(data), self.derived(data)
        asked = {
            words.format(start=int(data.year[0])): with_whole(data, name) for name, words in self.questions.items()
        }
        focus = FOCUS_YEAR if FOCUS_YEAR in years else years[-1]
        trust = self.trust(study)
        warned = " ".join(found.warning(region) for region, found in trust.items())  # the page says these once
        notices = [notice for notice in str(data.attrs["notices"]).splitlines() if notice not in warned]
        page = render(
            "ensemble.html",
            self.charts(data),
            **{"settings": study.settings, "study": study, "data": data, "years": years, "focus": focus},
            regions=with_whole(data, "emissions").region.values.tolist(),
            scenarios=data.scenario.values.tolist(),
            answers={q: v.sel(year=years).transpose("region", "scenario", "year").values for q, v in asked.items()},
            emissions=_ranges(with_whole(data, "emissions"), focus),
            shares=_ranges(100 * with_whole(data, self.focus.share), focus),
            share_words=self.focus.words,
            percent=lambda chance: percent(chance, data.sizes["member"]),
            failed=int(data.failed.sum()),
            columns=UNCERTAINTY_COLUMNS,
            declared=declared_inputs(study),
            notices=scoped_notices(notices, data, whole_name(data)),
            trust=trust,
            assumptions=assumptions,
        )
        return {"report.html": page.encode(), "iamc.csv": percentiles_to_bytes(data, self.percentiles)}


def with_whole(data: xr.Dataset, name: str) -> xr.DataArray:
    """A variable by region, with the world's first. That one was summed within each member."""
    if data.sizes["region"] == 1:
        return data[name]
    return xr.concat([data[f"world_{name}"].expand_dims(region=[whole_name(data)]), data[name]], "region")


def fan(title: str, unit: str, values: xr.DataArray, colour: str) -> Chart:
    names = ["Median" if q == 0.5 else f"{q:.0%}" for q in values["quantile"].values]
    values = values.rename(quantile="series").assign_coords(series=names).transpose(*ORDER)
    return Chart(title, _FANS, unit, values, {"Median": colour}, bands=_BANDS)


def _asked(data: xr.Dataset) -> list[int]:
    first, last = int(data.year[0]), int(data.year[-1])
    return [*(year for year in _ASKED_YEARS if first < year < last and year in data.year.values), last]


def percent(chance: float, members: int) -> str:
    """No chance is told from 0 or 1 more finely than 3 / members, the 95% bound after seeing no case."""
    least = min(int(np.ceil(300 / members)), 50)
    if min(chance, 1 - chance) < least / 100:
        return f"under {least}%" if chance < 0.5 else f"over {100 - least}%"
    return f"{chance:.0%}"


def _ranges(values: xr.DataArray, year: int) -> np.ndarray:
    return values.sel(year=year, quantile=[0.1, 0.5, 0.9]).transpose("region", "scenario", "quantile").values


def declared_inputs(study: Study) -> list[list[str]]:
    table = study.tables[study.settings.tables["uncertainty"]]
    rows = []
    for record in (read_records(table, UNCERTAINTY_LAYOUT, Problems()) if table else None) or []:
        given = [f"{key} {record.text(key)}" for key in UNCERTAINTY_LAYOUT.optional if record.has_number(key)]
        rows.append(
            [", ".join(given) if column == "numbers" else record.text(column) for column in UNCERTAINTY_COLUMNS]
        )
    return rows
