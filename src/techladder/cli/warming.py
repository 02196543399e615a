"""The command `climate`."""

from pathlib import Path
from typing import Annotated

import typer

import techladder
from techladder.cli import options
from techladder.cli.console import print_json, print_listing, reporting_errors


def climate_command(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="The folder of a run, or its result.nc.")],
    background: Annotated[
        str | None,
        typer.Option(
            metavar="CO2", help='What the run leaves out: constant, proportional, or Mt as "{2024: 30000, 2070: 0}".'
        ),
    ] = None,
    target: Annotated[float, typer.Option(metavar="PPM", help="The concentration to stay within.")] = 450,
    forcing_change: Annotated[
        float, typer.Option(metavar="W/m2", help="The change in all other forcing by 2100.")
    ] = 0.0,
    out: options.Out = None,
    charts: options.Charts = None,
    as_json: options.Json = False,
) -> None:
    """Turn a run's emissions into CO2 concentration and warming, with a range."""
    from techladder.present.climate_report import listing
    from techladder.study.document import parse_value

    with reporting_errors(as_json):
        found = techladder.climate(
            result, background and parse_value(background), target=target, forcing_change=forcing_change
        )
        out = out or options.default_folder(f"{found.study.name}-climate")
        found.save(out, charts=charts)
    if as_json:
        summary = found.summary()
        content = {"units": summary.attrs["units"], "summary": summary.reset_index().to_dict("records")}
        return print_json(content | {"background": found.data.attrs["background"], "out": str(out)})
    print_listing(*listing(found.data))
    print(f"Report: {out / 'report.html'}")
