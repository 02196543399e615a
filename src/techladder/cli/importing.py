"""The commands under `import`."""

from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Annotated

import typer

import techladder
from techladder.cli import options
from techladder.cli.commands import App
from techladder.cli.console import print_json, reporting_errors
from techladder.cli.options import Decimal, Encoding, GenerationFile, Sheet
from techladder.errors import listing

if TYPE_CHECKING:
    from techladder.importers.imported import Imported

app = App(help="Make a study, or a table, from other people's files.", no_args_is_help=True)
NewFolder = Annotated[Path, typer.Option("--out", metavar="DIR", help="A new or empty folder.")]
Name = Annotated[str | None, typer.Option(metavar="NAME", help="Only the rows of this one.")]
_REGIONS_SHOWN = 3


@app.command("owid", context_settings={"allow_extra_args": True})
def owid_command(
    context: typer.Context,
    file: GenerationFile,
    out: NewFolder,
    regions: Annotated[
        list[str] | None, typer.Option(metavar="LIST", help="DEU,France,Nordics=NOR+SWE+FIN, or all for each country.")
    ] = None,
    year: Annotated[int | None, typer.Option(help="The start year; the file's latest if absent.")] = None,
    detailed: Annotated[
        bool, typer.Option("--detailed", help="Tell onshore from offshore wind, and utility from rooftop solar.")
    ] = False,
    labels: options.FuelLabels = None,
    country: options.Country = None,
    unit: options.GenerationUnit = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    as_json: options.Json = False,
) -> None:
    """Make a calibrated study of any countries from a downloaded table of generation."""
    if context.args and not regions:
        context.fail(f"Got an unexpected argument: {context.args[0]}")
    with reporting_errors(as_json):
        study = techladder.import_owid(
            file,
            out,
            regions=[*regions, *context.args] if regions else None,
            year=year,
            detailed=detailed,
            labels=labels,
            country=country,
            unit=unit,
            sheet=sheet,
            decimal=decimal,
            encoding=encoding,
        )
    from techladder.importers.owid import origins, origins_text

    names, found = study.regions, origins(study)
    if as_json:
        content = {"out": str(out), "regions": names, "start_year": study.settings.start_year, "figures": found}
        return print_json(content | {"notices": study.notices})
    print(f"Wrote a study of {listing(names, most=20)} from {study.settings.start_year} to {out}.")
    print("It took generation by fuel and its history, and left out the file's other countries and its sums.")
    print(f"\n{origins_text({name: found[name] for name in names[:_REGIONS_SHOWN]})}\n")
    print(f"{out / 'import.txt'} has this for every region, and each row of each table names its source.")
    print(f"Next: techladder run {options.as_typed(out)}")


@app.command("ftt")
def ftt_command(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="The folder with Inputs and Utilities.")],
    out: NewFolder,
    as_json: options.Json = False,
) -> None:
    """Make a study from the power inputs of FTT_StandAlone, with all its scenarios."""
    with reporting_errors(as_json):
        imported = techladder.import_ftt(folder, out)
    _print(imported, as_json, f"Next: techladder run {options.as_typed(out)}")


@app.command("pypsa-costs")
def pypsa_command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Such as costs_2030.csv of technology-data.")],
    out: NewFolder,
    technologies: Annotated[str | None, typer.Option(metavar="A,B", help="The usual power plants if absent.")] = None,
    price_year: Annotated[int | None, typer.Option(metavar="YEAR", help="The year of the file's money.")] = None,
    financial_case: Name = None,
    scenario: Name = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    as_json: options.Json = False,
) -> None:
    """Make tables of technologies and parameters from a cost table of PyPSA's technology-data."""
    with reporting_errors(as_json):
        imported = techladder.import_pypsa_costs(
            file,
            out,
            technologies=technologies.split(",") if technologies else None,
            price_year=price_year,
            financial_case=financial_case,
            scenario=scenario,
            sheet=sheet,
            decimal=decimal,
            encoding=encoding,
        )
    _print(imported, as_json, f"Wrote {out}. Copy the rows that you want into a study's tables.")


@app.command("iamc")
def iamc_command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table or workbook in the IAMC format.")],
    out: NewFolder,
    demand: Annotated[
        str | None, typer.Option(metavar="VARIABLE", help="Secondary Energy|Electricity if absent.")
    ] = None,
    carbon_price: Annotated[str | None, typer.Option(metavar="VARIABLE", help="Price|Carbon if absent.")] = None,
    baseline: Annotated[str | None, typer.Option(metavar="VARIABLE", help="Emissions|CO2 if absent.")] = None,
    model: Name = None,
    scenario: Name = None,
    region: Name = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    as_json: options.Json = False,
) -> None:
    """Take demand, carbon prices and emission baselines from an IAMC file."""
    with reporting_errors(as_json):
        imported = techladder.import_iamc(
            file,
            out,
            demand=demand,
            carbon_price=carbon_price,
            baseline=baseline,
            model=model,
            scenario=scenario,
            region=region,
            sheet=sheet,
            decimal=decimal,
            encoding=encoding,
        )
    _print(imported, as_json, f"Wrote {out}.")


def _print(imported: "Imported", as_json: bool, closing: str) -> None:
    if as_json:
        return print_json(
            {"out": str(imported.folder), **imported.counts, "taken": imported.taken, "left": imported.left}
        )
    print(*(fill(line, 110, subsequent_indent="  ") for line in str(imported).splitlines()), "", closing, sep="\n")
