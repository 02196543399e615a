"""The commands that work from observed history: `calibrate` and `hindcast`."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import techladder
from techladder.cli import cars, options
from techladder.cli.console import print_json, print_table, reporting_errors
from techladder.cli.options import Decimal, Encoding, GenerationFile, Sheet

_METHODS = {"model": "techladder", "frozen": "Frozen mix", "linear": "Linear trend"}
_COUNTRIES_SHOWN = 12


def calibrate_command(
    study: options.StudyArgument,
    settings: options.Settings = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write a calibrated copy here, and leave the study as it is.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Fit a study's non-price costs and speeds to its history, and write them as a table that you can edit."""
    with reporting_errors(as_json):
        loaded = techladder.load(study, overrides=options.parse_settings(settings))
        calibration = techladder.calibrate(loaded)
        path = calibration.save(out or loaded.folder or options.unused_folder(f"{loaded.name}-calibrated"))
    trends = calibration.trends
    if as_json:
        return print_json({"table": str(path), "trends": trends.reset_index().to_dict("records")})
    misses = trends.loc[(trends.model - trends.trend).abs().sort_values(ascending=False).index[:8]]
    rows = [[*key, f"{row.share:.1f}", f"{row.trend:+z.2f}", f"{row.model:+z.2f}"] for key, row in misses.iterrows()]
    columns = [*map(str.capitalize, trends.index.names), "Share\n%", "Trend\npoints/yr", "Model\npoints/yr"]
    if not trends.attrs.get("from_one_change"):  # which is mostly weather, and says nothing of the fit
        print_table("Where the first year is furthest from the trend", columns, rows, labels=2)
    print(f"\nWrote {path}. Next: techladder run {options.as_typed(path.parent)}")


def hindcast_command(
    file: GenerationFile,
    origin: Annotated[int, typer.Option(metavar="YEAR", help="The last year that the model may see.")],
    horizon: Annotated[int, typer.Option(metavar="N", help="Years to forecast.")],
    countries: Annotated[str | None, typer.Option(metavar="ISO3,...", help="The 40 largest if absent.")] = None,
    investment: Annotated[
        str, typer.Option(metavar="RULE", help="orders, or shares for the equations of Mercure (2012).")
    ] = "orders",
    sector: Annotated[
        Literal["power", "cars", "vans", "trucks", "two-wheelers", "heat"],
        typer.Option(
            case_sensitive=False,
            help="For vehicles, FILE is the IEA's Global EV Outlook; for heat, nrg_d_hhq.",
        ),
    ] = "power",
    informed: Annotated[
        bool, typer.Option("--informed", help="Also see the fuel and carbon prices that followed.")
    ] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write result.nc and a report here.")] = None,
    labels: options.FuelLabels = None,
    country: options.Country = None,
    unit: options.GenerationUnit = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    as_json: options.Json = False,
) -> None:
    """Forecast past years, and score the forecast against what happened."""
    with reporting_errors(as_json):
        hindcast = techladder.hindcast(
            file,
            origin=origin,
            horizon=horizon,
            countries=countries,
            sector=sector,
            informed=informed,
            investment=investment,
            labels=labels,
            country=country,
            unit=unit,
            sheet=sheet,
            decimal=decimal,
            encoding=encoding,
        )
        if out is not None:
            hindcast.save(out)
    scores = hindcast.scores()
    if as_json:
        return print_json(scores | {"notices": hindcast.notices})
    (_print_scores if sector == "power" else cars.print_scores)(scores)
    if out is not None:
        print(f"\nReport: {out / 'report.html'}")


def _print_scores(scores: dict[str, Any]) -> None:
    countries = list(scores["by_country"].items())
    errors = [
        (
            f"All {len(countries)} countries" if countries[1:] else "Total",
            {"model": scores["mix_error"]} | scores["baselines"],
        ),
        *((f"  of which {fuel}", found) for fuel, found in scores["by_fuel"].items()),
        *countries[:_COUNTRIES_SHOWN],
    ]
    target = scores["origin"] + scores["horizon"]
    title = f"Mix error in {target}, forecast from {scores['origin']}: points of generation in the wrong fuel"
    print_table(title, ["", *_METHODS.values()], [[name, *(f"{e[m]:.2f}" for m in _METHODS)] for name, e in errors])
    if scores["informed"]:
        print("\nThe forecast knew the fuel and carbon prices that followed.")
    print(f"\nThe 80% band held {scores['coverage']:.0%} of the observed shares above 1%.")
    if countries[_COUNTRIES_SHOWN:]:
        print(f"{len(countries) - _COUNTRIES_SHOWN} more countries are in --json and in the report of --out.")
