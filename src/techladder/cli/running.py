"""The command `run`."""

from typing import TYPE_CHECKING, Annotated

import typer

import techladder
from techladder.cli import options
from techladder.cli.console import print_json, print_table, reporting_errors
from techladder.errors import input_error

if TYPE_CHECKING:
    import pandas as pd

_HEADINGS = {
    "demand": "Demand\nTWh",
    "wind_and_solar": "Wind+sun\n%",
    "fossil": "Fossil\n%",
    "emissions": "Emissions\nMt CO2",
    "electricity_price": "Cost\nUSD/MWh",
    "investment": "Invested\nbn USD",
}


def run_command(
    study: options.StudyArgument,
    scenarios: options.Scenarios = None,
    engine: options.EngineName = None,
    settings: options.Settings = None,
    out: options.Out = None,
    member: Annotated[
        int | None, typer.Option(metavar="K", help="With an ensemble's result as STUDY: run this member.")
    ] = None,
    charts: options.Charts = None,
    as_json: options.Json = False,
) -> None:
    """Run a study, and write result.nc, iamc.csv and report.html."""
    with reporting_errors(as_json):
        source = study if member is None else _member(study, member)
        loaded = techladder.load(source, overrides=options.parse_settings(settings), scenarios=scenarios)
        result = techladder.run(loaded, scenarios=scenarios, engine=engine)
        out = out or options.default_folder(loaded.name + ("" if member is None else f"-member-{member}"))
        result.save(out, charts=charts)
    summary = result.summary()
    if as_json:
        content = {"study": loaded.name, "scenarios": result.data.scenario.values.tolist(), "out": str(out)}
        figures = {"units": summary.attrs["units"], "summary": summary.reset_index().to_dict("records")}
        return print_json(content | figures | {"notices": result.notices})
    _print_summary(loaded.settings.title or loaded.name, summary)
    print(f"\nReport: {out / 'report.html'}\nData:   {out / 'result.nc'}, {out / 'iamc.csv'}")


def _member(path: str, member: int) -> "techladder.Study":
    from techladder.result import Ensemble

    result = techladder.open_result(path)
    if not isinstance(result, Ensemble):
        raise input_error(f"--member {member}", f"{path} is not the result of an ensemble.")
    return result.member_study(member)


def _print_summary(title: str, summary: "pd.DataFrame") -> None:
    from techladder.present.summary import rounded

    first = summary.index[0][1]
    rows = [
        [scenario if year == first else "", str(year), *(rounded(row[name]) for name in _HEADINGS)]
        for (scenario, year), row in summary.iterrows()
    ]
    print_table(title, ["Scenario", "Year", *_HEADINGS.values()], rows, labels=2)
