"""The command `explore`."""

import sys
from typing import Annotated

import typer

import techladder
from techladder.cli import options
from techladder.cli.console import print_json, reporting_errors


def explore_command(
    study: options.StudyArgument = "world",
    port: Annotated[int | None, typer.Option(metavar="N", help="8350 if absent and free; 0 for any free one.")] = None,
    settings: options.Settings = None,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
    as_json: options.Json = False,
) -> None:
    """Move policies in a browser, and watch the results change."""

    def ready(address: str) -> None:
        if as_json:
            print_json({"address": address})
        else:
            print(f"The explorer is at {address}\nPress Ctrl-C to stop it.")
        sys.stdout.flush()

    with reporting_errors(as_json):
        loaded = techladder.load(study, overrides=options.parse_settings(settings))
        techladder.explore(loaded, port=port, browser=browser, ready=ready)
