"""The commands `list`, `new` and `check`."""

from pathlib import Path
from typing import Annotated

import typer

import techladder
from techladder.cli.console import print_json, print_table, reporting_errors
from techladder.cli.options import Json, Settings, StudyArgument, as_typed, default_folder, parse_settings
from techladder.errors import listing


def list_command(as_json: Json = False) -> None:
    """List the built-in studies."""
    studies = techladder.list_studies()
    if as_json:
        return print_json({"studies": studies})
    rows = [[s["name"], s["engine"], f"{s['start_year']}-{s['end_year']}", listing(s["scenarios"])] for s in studies]
    print_table("", ["Study", "Engine", "Years", "Scenarios"], rows, labels=4)
    print("Every country is a study too: techladder run Vietnam")


def new_command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    source: Annotated[str, typer.Option("--from", metavar="STUDY", help="The study to copy.")] = "world",
    excel: Annotated[bool, typer.Option("--excel", help="Put all its tables into one workbook.")] = False,
    as_json: Json = False,
) -> None:
    """Make an editable, commented copy of a study."""
    with reporting_errors(as_json):
        study = techladder.load(source)
        folder = techladder.new_study(folder, study, excel=excel)
    if as_json:
        return print_json({"folder": str(folder), "files": sorted(path.name for path in folder.iterdir())})
    print(f"Copied {source}. Edit {folder / 'study.yaml'} and its tables, then: techladder run {as_typed(folder)}")
    print(
        f'It keeps the name "{study.name}", so a run replaces what is in {default_folder(study.name)}. '
        'To keep both, change "name" in study.yaml.'
    )


def check_command(study: StudyArgument, settings: Settings = None, as_json: Json = False) -> None:
    """Report every problem in a study, without running it."""
    with reporting_errors(as_json):
        loaded = techladder.load(study, overrides=parse_settings(settings))
    if as_json:
        return print_json(
            {"study": loaded.name, "scenarios": loaded.scenarios, "problems": [], "notices": loaded.notices}
        )
    print(f"{study} has no problems. Scenarios: {', '.join(loaded.scenarios)}.")
