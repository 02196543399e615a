"""An appraisal in tables for the eye."""

from collections.abc import Iterator

import numpy as np

from techladder.present import appraisal_impacts
from techladder.present import appraisal_tables as tables
from techladder.present.appraisal_figures import MASS, MONEY
from techladder.present.appraisal_tables import IMPACTS, MEASURES, PER_TONNE
from techladder.present.appraisal_words import Words
from techladder.present.listings import Listing
from techladder.present.summary import rounded

MOST_SHOWN = 8  # parts, in the brief
_MOST_PAIRS = 20
# How a rise reads, and how a fall does.
_READINGS = {
    **dict.fromkeys(("cumulative_emissions", "grid_emissions", "electricity_price", "tariff"), ("a rise", "a cut")),
    **dict.fromkeys(("resource_cost", "consumer_cost", "cost_per_tonne"), ("a cost", "a saving")),
    **dict.fromkeys(("public_purse", "owner_earnings"), ("a gain", "a loss")),
}


def in_brief(words: Words) -> list[Listing]:
    impacts = [appraisal_impacts.listing(words.impacts, words.figures.lead)] if len(words.impacts) else []
    return [split(words, MOST_SHOWN), accounts(words), *impacts]


def accounts(words: Words) -> Listing:
    figures, has_ranges = words.figures, not words.ranges.empty
    keys = ["baseline", *(["policies", "assumptions"] if words.is_mixed else [figures.lead]), "scenario"]
    rows = []
    for name, row in figures.accounts.drop(["discounted_emissions", *IMPACTS], errors="ignore").iterrows():
        label = (MEASURES | {"cost_per_tonne": PER_TONNE})[str(name)].label
        if not np.nan_to_num(row[keys].to_numpy(float)).any():
            continue
        cells = [figures.text(row[key], row.unit, sign=key in ("policies", "assumptions")) for key in keys]
        change = np.nan_to_num(row[figures.lead])
        cells.append(_READINGS[str(name)][int(change < 0)] if change and name in _READINGS else "")
        if has_ranges:
            between = words.range_of(words.ranges.loc[name], row.unit)
            cells += ["" if between == "0 to 0" else between, words.chance_of(words.ranges.loc[name]) if change else ""]
        rows.append([label if label[0].isupper() else "\N{NO-BREAK SPACE}" * 4 + label, figures.unit(row.unit), *cells])
    columns = ["", "Unit", *(key.capitalize() for key in keys), f"The {figures.lead}\nbring"]
    columns += ["80% range\nof that", "Sign\nholds"] if has_ranges else []
    note = "Figures are rounded so that they add up; the last digits of a level say nothing of its accuracy."
    if words.has_money:
        earners = (
            "the purse's net revenue and owners' earnings"
            if "owner_earnings" in figures.whole.index
            else "the purse's net revenue"
        )
        note = f"Resource cost is consumers' bills, less {earners}. {note}"
    return Listing("The accounts" if words.has_money else "The change", columns, rows, note, labels=2)


def split(words: Words, most: int | None = None) -> Listing:
    """The `most` largest parts, or all."""
    figures, mass = words.figures, words.mass
    frame = figures.parts if most is None else figures.largest(most)
    columns = ["Part", f"Emissions\n{mass}", f"Alone\n{mass}", f"Added last\n{mass}"]
    columns += [f"80% range\n{mass}", "Sign\nholds"] if "low" in frame else []
    columns += [f"Cost\n{figures.unit(MONEY)}", "For each tonne\nUSD"] if words.has_money else []
    rows = []
    for _, row in frame.iterrows():
        error = f" ± {figures.number(row.error, sign=False)}" if row.error > 0 else ""
        cells = [figures.text(row.cumulative_emissions, MASS) + error, *map(figures.number, row[["alone", "last"]])]
        cells += [words.range_of(row), words.chance_of(row)] if "low" in frame else []
        if words.has_money:
            cells += [
                figures.text(row.resource_cost, MONEY),
                "" if np.isnan(row.cost_per_tonne) else rounded(row.cost_per_tonne),
            ]
        rows.append([row.title + (" (assumption)" if row.kind == "input" and words.is_mixed else ""), *cells])
    note = "A part that cuts less when added last than alone overlaps with the others." if len(frame) > 1 else ""
    return Listing("What does the work", columns, rows, note)


def annex(words: Words) -> Iterator[Listing]:
    figures, data, mass = words.figures, words.data, words.mass
    if len(figures.parts) > MOST_SHOWN:
        yield split(words)._replace(title="All parts")
    if len(pairs := words.titled(tables.interactions(data))):
        columns = ["Part", "With", "They", *(f"{name}\n{mass}" for name in ("One at a time", "Together", "Gap"))]
        rows = []
        for row in pairs.values.tolist()[:_MOST_PAIRS]:
            apart, together = (round(figures.steps(value, MASS)) for value in row[3:5])
            rows.append([*row[:3], *(figures.text(steps, MASS) for steps in (apart, together, together - apart))])
        note = "The change in emissions when only these are added to the baseline."
        yield Listing("Pairs of parts", columns, rows, note, labels=3)
    if len(regions := tables.abroad(data)):
        columns = ["Region", *(f"{name}\n{mass}" for name in ("At home", "Abroad", "Abroad by learning alone"))]
        rows = [[str(name), *map(figures.number, row)] for name, row in regions.iterrows()]
        note = "The change in emissions if one region alone changes its policies. Caps shared with others stay out."
        yield Listing("What acts abroad", columns[: len(rows[0])], rows, note)
    if len(regions := tables.regions(data)) > 1:
        title = "The change by region"
        if words.is_mixed and "by_policies" in data:
            regions[:], title = data.by_policies.values, "What the policies change, by region"
        names = [name for name in regions if name in _READINGS]
        units = [MEASURES[name].unit for name in names]
        columns = [f"{MEASURES[name].label}\n{figures.unit(MEASURES[name].unit)}" for name in names]
        rows = [[str(name), *map(figures.number, row, units)] for name, row in regions[names].iterrows()]
        yield Listing(title, ["Region", *columns], rows, "Each figure is rounded on its own.")
