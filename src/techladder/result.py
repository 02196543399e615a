"""Results: labelled data, with the study that made them."""

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from techladder.errors import Place, input_error
from techladder.files import netcdf
from techladder.files.atomic import write_files
from techladder.files.paths import user_path
from techladder.files.result_workbook import WORKBOOK, result_workbook
from techladder.preparing import load
from techladder.present import (
    appraisal_report,
    appraisal_tables,
    climate_report,
    optimum_report,
    sensitivity_report,
    sweep_report,
    threshold_report,
)
from techladder.present import charts as drawing
from techladder.present.ensemble_report import Focus
from techladder.present.listings import Listing
from techladder.present.notebook import result_html
from techladder.present.summary import rounded
from techladder.present.totals import choose_region
from techladder.registry import find_engine
from techladder.study.model import Study

if TYPE_CHECKING:
    import altair as alt


_REPORTS = {
    "sensitivity": sensitivity_report,
    "threshold": threshold_report,
    "climate": climate_report,
    "appraisal": appraisal_report,
    "optimum": optimum_report,
    "sweep": sweep_report,
}


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Labelled results in `data`, and the `study` that made them."""

    data: xr.Dataset
    study: Study

    @property
    def _view(self) -> Any:
        """What shows this kind of result: it has `charts`, `summary` and `files`."""
        kind, report = self.data.attrs["kind"], find_engine(self.data.attrs["engine"], Place("result.nc")).report
        return report if kind == "run" else _REPORTS.get(kind) or getattr(report, kind.upper())

    @property
    def notices(self) -> list[str]:
        """What the user should know about this run, such as a target that was missed."""
        return str(self.data.attrs["notices"]).splitlines()

    def summary(self, region: str | None = None) -> pd.DataFrame:
        """Headline figures, for one region or the sum of all."""
        return self._view.summary(self.data, region)

    def findings(self) -> dict[str, Any]:
        """What is not a path over the years, as plain values: such as each least-cost plan's cost and gap."""
        return self._view.findings(self.data, self.study) if hasattr(self._view, "findings") else {}

    def chart(self, name: str, *, region: str | None = None, scenario: str | None = None) -> "alt.TopLevelMixin":
        """One of the report's charts, such as "generation". Its `save` writes PNG, SVG, PDF or HTML."""
        return drawing.altair_chart(self._view.charts(self.data), name, region, scenario, self.data)

    def save(
        self, folder: str | Path, *, charts: str | None = None, excel: bool = False, region: str | None = None
    ) -> None:
        """Write result.nc, iamc.csv and report.html, and each chart if `charts` is "png", "svg" or "csv".

        The charts are of `region`, or of all regions. With `excel`, also result.xlsx: a sheet for each variable.
        """
        drawn = drawing.chart_files(self._view.charts(self.data), charts, region, self.data) if charts else {}
        files = self._view.files(self.data, self.study)
        files |= {f"chart-{name}" if name in files else name: content for name, content in drawn.items()}
        if excel:
            files[WORKBOOK] = self._workbook()
        elif (earlier := user_path(WORKBOOK, user_path(folder))).exists():
            logging.getLogger("techladder").warning(f"{earlier} is from an earlier run. Add --excel to replace it.")
        write_files(user_path(folder), files | {netcdf.RESULT_FILE: netcdf.to_bytes(self.data)})

    def _workbook(self) -> bytes:
        return result_workbook(self.data, self.summary())

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.study.name}: {dict(self.data.sizes)}>"

    def _repr_html_(self) -> str:
        return result_html(self.data, self.study, self._view, lambda: terminal_tables(self))


class Hindcast(Result):
    """A run whose data also hold the observed generation, the forecast shares and their errors."""

    @property
    def mix_error(self) -> float:
        """Percentage points of generation in the wrong fuel in the target year, countries weighted by size."""
        return float(self.data.mix_error.sel(forecast="model")[-1])

    @property
    def baselines(self) -> dict[str, float]:
        """The same for holding the origin's mix (`frozen`), and for its five-year trend (`linear`)."""
        return {name: float(self.data.mix_error.sel(forecast=name)[-1]) for name in ("frozen", "linear")}

    @property
    def coverage(self) -> float:
        """How often the 80% band holds the observed share in the target year, over fuels above 1% in a country."""
        return float(self.data.band_coverage[-1])

    @property
    def informed(self) -> bool:
        """Whether the forecast knew the fuel and carbon prices that followed its origin."""
        return bool(self.data.attrs.get("informed", 0))

    def scores(self) -> dict[str, Any]:
        """Every figure for the target year, as plain values."""
        data, origin = self.data.isel(year=-1), int(self.data.year[0])

        def table(errors: xr.DataArray) -> Any:
            return pd.DataFrame(errors.transpose(..., "forecast").to_pandas()).to_dict("index")

        return {
            **{"origin": origin, "horizon": int(data.year) - origin, "countries": data.region.values.tolist()},
            "informed": self.informed,
            **{"mix_error": self.mix_error, "baselines": self.baselines, "coverage": self.coverage},
            **{"by_fuel": table(data.mix_error_by_fuel), "by_country": table(data.mix_error_by_region)},
        }


class SalesHindcast(Result):
    """A run of vehicles or heating whose data also hold an observed share, and forecasts of it."""

    @property
    def share_error(self) -> float:
        """The mean absolute error in the target year, in points, with countries weighted by their sales."""
        return float(self.scores()["share_error"])

    @property
    def baselines(self) -> dict[str, float]:
        """The same for a frozen share, a linear trend, and logistic curves of own or pooled slopes."""
        return dict(self.scores()["baselines"])

    def scores(self) -> dict[str, Any]:
        """Every figure for the target year, as plain values."""
        return dict(self._view.scores(self.data))


class Ensemble(Result):
    """Quantiles and chances over many members, with each member's inputs and headline outcomes."""

    @property
    def failed(self) -> dict[str, int]:
        """How many members failed in each scenario."""
        return dict(
            zip(self.data.scenario.values.tolist(), self.data.failed.sum("member").values.tolist(), strict=True)
        )

    def member_study(self, member: int) -> Study:
        """The study with one member's draws, which `techladder.run` runs in full."""
        if member not in range(self.data.sizes["member"]):
            raise input_error(f"--member {member}", f"the members are numbered 0 to {self.data.sizes['member'] - 1}.")
        if "power_study" in self.data.attrs:
            raise input_error(f"--member {member}", "a member of a coupled ensemble is several studies, not one.")
        draws = zip(self.data.input.values.tolist(), self.data.inputs.values[member].tolist(), strict=True)
        return load(self.study, overrides={"draws": dict(draws)})


class Sensitivity(Result):
    """Sobol indices of one outcome, by input."""


class Threshold(Result):
    """The response of an outcome to a lever, and the least of the lever that reaches a target."""

    @property
    def value(self) -> float | None:
        """The smallest value that reaches the target; None if it is out of reach."""
        return None if np.isnan(self.data.attrs["value"]) else float(self.data.attrs["value"])

    @property
    def monotonic(self) -> bool:
        """Whether the outcome moves one way only as the lever rises."""
        return bool(self.data.attrs["monotonic"])

    @property
    def answer(self) -> str:
        """The finding in words."""
        return str(self._view.answer(self.data))


class Appraisal(Result):
    """What a scenario changes against a baseline. `summary` has the accounts, and `findings` all as plain values."""

    @property
    def change(self) -> dict[str, float | None]:
        """The scenario less the baseline, by measure. A cost for each tonne is None where none is avoided."""
        return dict(appraisal_tables.findings(self.data)["change"])

    @property
    def parts(self) -> pd.DataFrame:
        """Each difference between the two, with its Shapley value in every measure."""
        return appraisal_tables.parts(self.data)

    def _workbook(self) -> bytes:
        return self._view.workbook(self.data)


class Optimum(Appraisal):
    """The cheapest package for a target, appraised against the scenario without it. `study` has it as a scenario."""

    @property
    def package(self) -> dict[str, float]:
        """The value of each lever."""
        return optimum_report.package(self.data)

    @property
    def resource_cost(self) -> float:
        """The present value with the package, in billion USD. `change` has what it adds."""
        return float(self.summary().scenario["resource_cost"])

    @property
    def probability(self) -> float | None:
        """How often it meets the targets in futures that the search did not use; None if nothing is uncertain."""
        return float(self.data.attrs["probability"]) if "checked_outcome" in self.data else None

    @property
    def frontier(self) -> pd.DataFrame:
        """The cheapest package that was found for each outcome, in central runs."""
        return optimum_report.frontier(self.data)


class Sweep(Result):
    """The outcomes of every combination of some values. `summary` is the table, with a row for each."""

    def _workbook(self) -> bytes:
        return sweep_report.workbook(self.data)


class Climate(Result):
    """CO2 concentration and warming by scenario, quantile and year."""


def terminal_tables(result: Result, region: str | None = None) -> list[Listing]:
    """A run's summary, and then whatever else its engine has found."""
    view, summary = result._view, result.summary(region)
    headings = {name: heading for name, heading in view.HEADINGS.items() if name in summary}
    rows = [
        [scenario if year == summary.index[0][1] else "", str(year), *(rounded(row[name]) for name in headings)]
        for (scenario, year), row in summary.iterrows()
    ]
    title = result.study.settings.title or result.study.name
    title += f": {choose_region(result.data, region)}" if region else ""
    first = Listing(title, ["Scenario", "Year", *headings.values()], rows, labels=2)
    return [first, *(view.tables(result.data, result.study) if hasattr(view, "tables") else [])]


def ensemble_focus(result: Ensemble) -> Focus:
    return result._view.focus


KINDS = {
    "run": Result,
    "hindcast": Hindcast,
    "sales_hindcast": SalesHindcast,
    "coupled": Result,
    "ensemble": Ensemble,
    "coupled_ensemble": Ensemble,
    "sensitivity": Sensitivity,
    "threshold": Threshold,
    "climate": Climate,
    "appraisal": Appraisal,
    "optimum": Optimum,
    "sweep": Sweep,
}
