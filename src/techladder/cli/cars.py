"""What the command line has for vehicles and heating: `couple`, `import gevo`, and the scores of their hindcast."""

from pathlib import Path
from typing import Annotated, Any

import typer

import techladder
from techladder.cli import options
from techladder.cli.console import print_json, print_listing, print_table, reporting_errors

_COUNTRIES_SHOWN = 12


def couple_command(
    studies: Annotated[
        list[str] | None, typer.Argument(metavar="STUDY...", help="Studies of vehicles or heating; cars if absent.")
    ] = None,
    power: Annotated[str, typer.Option(metavar="STUDY", help="A power study that holds their regions.")] = "world",
    scenarios: options.Scenarios = None,
    settings: options.Settings = None,
    power_settings: Annotated[
        list[str] | None, typer.Option("--set-power", metavar="KEY=VALUE", help="As --set, for the power study.")
    ] = None,
    out: options.Out = None,
    charts: options.Charts = None,
    as_json: options.Json = False,
) -> None:
    """Run sectors and power together. --set changes the first study, and its end_year that of all."""
    from techladder.analysis.coupling.studies import SHARED_KEYS
    from techladder.result import terminal_tables

    with reporting_errors(as_json):
        changes = options.parse_settings(settings)
        shared = {key: value for key, value in changes.items() if key in SHARED_KEYS}
        source, *more = studies or ["cars"]
        first = techladder.load(source, overrides=changes, scenarios=scenarios)
        sectors = [first, *(techladder.load(each, overrides=shared) for each in more)]
        names = [study.name for study in sectors]
        second = techladder.load(power, overrides=shared | options.parse_settings(power_settings))
        result = techladder.couple(sectors, second, scenarios=scenarios)
        out = out or options.default_folder(f"{'-'.join(names)}-and-{second.name}")
        result.save(out, charts=charts)
    if as_json:
        summary = result.summary()
        content = {
            "study": first.name,
            "studies": names,
            "power": second.name,
            "scenarios": result.data.scenario.values.tolist(),
        }
        figures = {"units": summary.attrs["units"], "summary": summary.reset_index().to_dict("records")}
        return print_json(content | {"out": str(out)} | figures | {"notices": result.notices})
    print_listing(*terminal_tables(result)[0]._replace(title=f"{', '.join(names).capitalize()} and power together"))
    print(f"Report: {out / 'report.html'}\nData:   {out / 'result.nc'}, {out / 'iamc.csv'}")


def gevo_command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The data file of the IEA's Global EV Outlook.")],
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="A new or empty folder.")],
    regions: Annotated[
        list[str] | None, typer.Option(metavar="LIST", help="Countries and groups: DEU,France,Nordics=NOR+SWE+FIN.")
    ] = None,
    year: Annotated[int | None, typer.Option(help="The start year; the file's latest if absent.")] = None,
    sheet: options.Sheet = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    """Make a calibrated study of any countries' cars from the IEA's Global EV Outlook."""
    with reporting_errors(as_json):
        study = techladder.import_gevo(
            file, out, regions=regions, year=year, sheet=sheet, decimal=decimal, encoding=encoding
        )
    names, start = study.regions, study.settings.start_year
    if as_json:
        return print_json({"out": str(out), "regions": names, "start_year": start, "notices": study.notices})
    print(f"Wrote a study of the cars of {', '.join(names)} from {start} to {out}.")
    print("It took the history of cars, and left out projections, other vehicles, fuel cells and groups of countries.")
    print("Running costs, hybrids and the growth of sales are assumed: check them in its tables.")
    print(f"Next: techladder run {options.as_typed(out)}")


def print_scores(scores: dict[str, Any]) -> None:
    countries = list(scores["by_country"].items())
    totals = {f"All {len(countries)} countries" if countries[1:] else "Total": scores}
    totals |= {"  without China": scores["without_china"]} if "without_china" in scores else {}
    errors = [(name, {"model": each["share_error"]} | each["baselines"]) for name, each in totals.items()]
    rows = [[name, *(f"{error:.2f}" for error in own.values())] for name, own in errors + countries[:_COUNTRIES_SHOWN]]
    target = scores["origin"] + scores["horizon"]
    title = f"Error in the {scores['measure']} in {target}, from {scores['origin']}, in points"
    print_table(title, ["", "techladder", *(name.replace("_", " ").capitalize() for name in scores["baselines"])], rows)
    print(f"\nThe 80% band held {scores['coverage']:.0%} of the observed shares.")
    if countries[_COUNTRIES_SHOWN:]:
        print(f"{len(countries) - _COUNTRIES_SHOWN} more countries are in --json and in the report of --out.")
