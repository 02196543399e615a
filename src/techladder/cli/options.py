"""Arguments and options that several commands share."""

from itertools import count
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from techladder.errors import Place, Problems

StudyArgument = Annotated[
    str, typer.Argument(metavar="STUDY", help="A built-in name, a country, a folder, a study.yaml or a result.nc.")
]
Scenarios = Annotated[
    list[str] | None, typer.Option("--scenario", metavar="NAME", help="Run only this scenario. May be repeated.")
]
EngineName = Annotated[str | None, typer.Option("--engine", metavar="NAME", help="In place of the study's engine.")]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help='Change a dotted key, such as end_year=2050 or "parameters.lifetime.Coal=30". May be repeated.',
    ),
]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Where to write; results/NAME if absent.")]
Charts = Annotated[
    Literal["png", "svg", "csv"] | None,
    typer.Option("--charts", case_sensitive=False, help="Also write each chart as a picture, or its data."),
]
ShownRegion = Annotated[
    str | None,
    typer.Option("--region", metavar="NAME", help="The region of the summary and of --charts; all if absent."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
GenerationFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="Generation by year and fuel: from OWID, Ember, IRENA or your own.")
]
FuelLabels = Annotated[
    list[str] | None,
    typer.Option("--label", metavar="LABEL=FUEL", help="What a label is: a fuel, total or skip. May be repeated."),
]
Country = Annotated[
    list[str] | None,
    typer.Option("--country", metavar="[NAME=]ISO3", help="The file's one country, or what a name in it is."),
]
GenerationUnit = Annotated[
    str | None, typer.Option("--unit", metavar="UNIT", help="Such as GWh, if the file does not say.")
]
Sheet = Annotated[str | None, typer.Option("--sheet", metavar="NAME", help="The sheet of a workbook.")]
Decimal = Annotated[str | None, typer.Option("--decimal", metavar="MARK", help='The decimal mark, "." or ",".')]
Encoding = Annotated[str | None, typer.Option("--encoding", metavar="NAME", help="The code page of a text file.")]


def parse_settings(settings: list[str] | None) -> dict[str, Any]:
    from techladder.study.document import parse_value

    overrides: dict[str, Any] = {}
    problems = Problems()
    for setting in settings or []:
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not (key and equals):
            problems.add(Place(f"--set {setting}"), "write KEY=VALUE, such as end_year=2050.")
        overrides.pop(key, None)
        overrides[key] = parse_value(value, key)
    problems.raise_if_any()
    return overrides


def default_folder(name: str) -> Path:
    """A study's name is the user's text, so only its plain characters go into a path."""
    return Path("results") / ("".join(c if c.isalnum() or c in "-_" else "-" for c in name).strip("-") or "study")


def unused_folder(name: str) -> Path:
    folders = (default_folder(name if n == 1 else f"{name}-{n}") for n in count(1))
    return next(folder for folder in folders if not folder.exists())


def as_typed(folder: Path) -> str:
    """The folder as it has to be typed, so as not to be taken for a built-in name or split at a space."""
    text = f"./{folder}" if len(folder.parts) == 1 else str(folder)
    return f'"{text}"' if " " in text else text
