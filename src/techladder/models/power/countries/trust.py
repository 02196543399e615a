"""How far each region's forecast can be trusted: the year of its data, whose figures it has, and past errors."""

from functools import cache

import numpy as np

from techladder.models.power.countries.figures import LAST_YEAR
from techladder.models.power.countries.origins import HEADINGS, origins, records_of
from techladder.models.power.countries.template import template
from techladder.models.power.countries.trade import import_share
from techladder.present.totals import name_of_sum
from techladder.present.trust import Trust
from techladder.study.countries import country_name
from techladder.study.model import Study

# All assumed.
_SMALLEST = 0.5  # TWh a year; the statistics come in steps of 0.01, and one plant changes such a mix
_MOST_IMPORTED = 2.0  # times its own generation
_MATTERS = 0.5  # of a region's generation, which a country must have for its warnings to be the region's
_METHODS = ("model", "frozen", "linear")


def trust_of(study: Study) -> dict[str, Trust]:
    """For the regions that name their countries, and for all of them together."""
    rows = [row for row in records_of(study, "regions") if row.get("countries") and row.get("observed_until")]
    if not rows:
        return {}
    whose, found = origins(study), {}
    for row in rows:
        codes, year = row["countries"].split(), int(float(row["observed_until"]))
        figures = {HEADINGS[basis]: items for basis, items in whose.get(row["region"], {}).items() if items}
        found[row["region"]] = Trust(warnings_of(codes, year), [_data(study, year, year), _record(codes)], figures)
    if len(rows) == len(study.regions) > 1:
        years = [int(float(row["observed_until"])) for row in rows]
        codes = [code for row in rows for code in row["countries"].split()]
        found[name_of_sum(list(found))] = Trust([], [_data(study, min(years), max(years)), _record(codes)], {})
    return found


def warnings_of(codes: list[str], year: int) -> list[str]:
    """Why the data of these countries, which end in `year`, cannot carry a forecast."""
    sizes, at_war = _sizes(), {row["country"] for row in template("conflicts.csv")}
    total, found = sum(sizes.get(code, 0.0) for code in codes), []
    for code in codes:
        if sizes.get(code, 0.0) < _MATTERS * total or code not in sizes:
            continue
        if code in at_war:
            found.append(f"War or armed conflict has wrecked or divided the grid of {country_name(code)}.")
        if total < _SMALLEST:
            found.append(f"It generates only {1000 * total:.0f} GWh a year, so one plant can change its whole mix.")
        if (share := import_share(code)) > _MOST_IMPORTED:
            found.append(f"It imports {share / (1 + share):.0%} of its power, so its neighbours decide its future.")
        if year == _last_years()[code] < LAST_YEAR:
            found.append(f"Its statistics end in {year}, and are carried forward unchanged.")
    return found


def _data(study: Study, first: int, last: int) -> str:
    years = str(last) if first == last else f"{first} or {last}, as each region has reported"
    priced = min(study.settings.start_year, LAST_YEAR)
    return (
        f"Generation is observed up to {years}. Costs and fuel prices are those of {priced}, unless you changed them."
    )


def _record(codes: list[str]) -> str:
    errors = {row["country"]: row for row in template("starts/hindcasts.csv")}
    known = [code for code in codes if code in errors and code in _sizes()]
    if not known:
        return "Its history is too short for a hindcast, so nothing tests this forecast."
    weights = [_sizes()[code] for code in known]
    model, frozen, linear = (np.average([float(errors[c][key]) for c in known], weights=weights) for key in _METHODS)
    whose = "this country's generation" if len(codes) == 1 else "these countries' generation"
    verdict = "" if round(model, 1) < round(min(frozen, linear), 1) else " Here it did no better than a simple rule."
    return (
        f"In hindcasts of five and ten years, the diffusion engine put {model:.1f}% of {whose} in the wrong fuel, "
        f"against {frozen:.1f}% for no change and {linear:.1f}% for a linear trend.{verdict}"
    )


@cache
def _sizes() -> dict[str, float]:
    """Each country's TWh when it last reported."""
    sizes: dict[str, float] = {}
    for row in template("starts/generation.csv"):
        sizes[row["country"]] = sizes.get(row["country"], 0.0) + float(row["last_year"])
    return sizes


@cache
def _last_years() -> dict[str, int]:
    return {row["country"]: int(row["year"]) for row in template("starts/countries.csv")}
