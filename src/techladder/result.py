"""The result of a run."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import xarray as xr

from techladder.formats import iamc, netcdf
from techladder.formats.atomic import write_files
from techladder.study.model import Study

if TYPE_CHECKING:
    import altair as alt
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Labelled results in `data`, and the `study` that made them."""

    data: xr.Dataset
    study: Study

    @property
    def notices(self) -> list[str]:
        """What the user should know about this run, such as a target that was missed."""
        return str(self.data.attrs["notices"]).splitlines()

    def summary(self, region: str | None = None) -> "pd.DataFrame":
        """Headline figures by scenario and year, for one region or the sum of all."""
        from techladder.present.summary import summary_frame

        return summary_frame(self.data, region)

    def chart(self, name: str, *, region: str | None = None, scenario: str | None = None) -> "alt.TopLevelMixin":
        """One of the report's charts, such as "generation". Its `save` writes PNG, SVG, PDF or HTML."""
        from techladder.present.charts import altair_chart

        return altair_chart(self.data, name, region, scenario)

    def save(self, folder: str | Path, *, charts: str | None = None) -> None:
        """Write result.nc, iamc.csv and report.html, and each chart too if `charts` is "png" or "svg"."""
        from techladder.present.charts import chart_files
        from techladder.present.hindcast_report import hindcast_html
        from techladder.present.report import report_html

        files = chart_files(self.data, charts) if charts else {}
        page = hindcast_html(self.data) if "mix_error" in self.data else report_html(self.data, self.study)
        files["report.html"] = page.encode()
        files["iamc.csv"] = iamc.to_bytes(self.data, self.study.settings.dollar_year)
        files[netcdf.RESULT_FILE] = netcdf.to_bytes(self.data)
        write_files(Path(folder).expanduser(), files)

    def __repr__(self) -> str:
        return f"<Result of {self.study.name}: {', '.join(map(str, self.data.scenario.values))}>"
