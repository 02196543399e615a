"""The command `run`."""

from typing import Annotated

import typer

import techladder
from techladder.cli import options
from techladder.cli.console import print_json, print_listing, reporting_errors
from techladder.errors import input_error


def run_command(
    study: options.StudyArgument,
    scenarios: options.Scenarios = None,
    engine: options.EngineName = None,
    settings: options.Settings = None,
    out: options.Out = None,
    member: Annotated[
        int | None, typer.Option(metavar="K", help="With an ensemble's result as STUDY: run this member.")
    ] = None,
    prove: Annotated[bool, typer.Option("--prove", help="Least-cost: narrow the proven gap to the optimum.")] = False,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="For --prove, in each scenario; 100 if absent.")
    ] = None,
    excel: Annotated[bool, typer.Option("--excel", help="Also write the results as result.xlsx.")] = False,
    charts: options.Charts = None,
    region: options.ShownRegion = None,
    as_json: options.Json = False,
) -> None:
    """Run a study, and write result.nc, iamc.csv and report.html."""
    from techladder.result import terminal_tables

    with reporting_errors(as_json):
        source = study if member is None else _member(study, member)
        loaded = techladder.load(source, overrides=options.parse_settings(settings), scenarios=scenarios)
        result = techladder.run(loaded, scenarios=scenarios, engine=engine, prove=prove, time_limit=time_limit)
        out = out or options.default_folder(loaded.name + ("" if member is None else f"-member-{member}"))
        summary = result.summary(region)
        result.save(out, charts=charts, excel=excel, region=region)
    if as_json:
        content = {"study": loaded.name, "scenarios": result.data.scenario.values.tolist(), "out": str(out)}
        figures = {"units": summary.attrs["units"], "summary": summary.reset_index().to_dict("records")}
        return print_json(content | figures | result.findings() | {"notices": result.notices})
    for listing in terminal_tables(result, region):
        print_listing(*listing)
    written = ", ".join(str(out / name) for name in ("result.nc", "iamc.csv", *["result.xlsx"] * excel))
    print(f"Report: {out / 'report.html'}\nData:   {written}")


def _member(path: str, member: int) -> "techladder.Study":
    from techladder.result import Ensemble

    result = techladder.open_result(path)
    if not isinstance(result, Ensemble):
        raise input_error(f"--member {member}", f"{path} is not the result of an ensemble.")
    return result.member_study(member)
