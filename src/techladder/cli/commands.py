"""Commands that refuse an option given twice, where the parser would keep only the last."""

from collections import Counter
from typing import Any

import typer
from typer.core import TyperCommand

from techladder.cli.console import reporting_errors
from techladder.errors import Place, Problems

# Options that may be repeated, but once for each name: how to split each into its name, "=" and its value.
_NAMED = {
    "--set": str.partition,
    "--set-power": str.partition,
    "--label": str.rpartition,
    "--country": str.rpartition,
}


class App(typer.Typer):
    def command(self, name: str | None = None, **options: Any) -> Any:
        return super().command(name, cls=_StrictCommand, **options)


class _StrictCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        values, _, given = self.make_parser(ctx).parse_args(args=list(args))
        problems = Problems()
        for option, times in Counter(given).items():
            flag = option.opts[-1]
            if option.multiple and flag in _NAMED:
                _check_names(flag, values[option.name], problems)
            elif times > 1 and not (option.multiple or getattr(option, "is_flag", False)):
                problems.add(Place(flag), f"this is given {times} times, but takes one value. Keep one.")
        with reporting_errors(as_json=bool(values.get("as_json"))):
            problems.raise_if_any()
        return super().parse_args(ctx, args)


def _check_names(flag: str, texts: list[str], problems: Problems) -> None:
    seen: dict[str, str] = {}
    for text in texts:
        name, _, value = (part.strip() for part in _NAMED[flag](text, "="))
        if seen.setdefault(name, value) != value:
            what = f'"{name}"' if name else "this"
            problems.add(Place(flag), f'{what} is given as both "{seen[name]}" and "{value}". Keep one.')
