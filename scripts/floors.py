"""Prints pip constraints that hold every dependency at the oldest version that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

TOOLS = ("dev", "docs")


def floors(pyproject: str) -> list[str]:
    """Of all that a user can install. The tools for development may be of any version."""
    project = tomllib.loads(pyproject)["project"]
    extras = (needs for extra, needs in project["optional-dependencies"].items() if extra not in TOOLS)
    return [_pinned(need) for needs in (project["dependencies"], *extras) for need in needs]


def _pinned(need: str) -> str:
    if not (found := re.match(r"([\w.-]+)(?:\[.*\])?>=([\d.]+)", need)):
        raise ValueError(f"{need} has no floor")
    return f"{found[1]}=={found[2]}"


if __name__ == "__main__":
    print(*floors((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8")), sep="\n")
