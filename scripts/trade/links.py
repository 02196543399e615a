"""Capacity between countries: Ember's table in Europe, and the Global Transmission Database elsewhere."""

from pathlib import Path

import pandas as pd

from techladder.study.countries import country_code

EMBER = "Ember, Europe electricity interconnection data"
GTD = "Global Transmission Database 1.0"
STANDING = 2024
_PLANS_UNTIL = 2040  # the database gives 2045 to projects without a date
_EARLIEST_PLAN = 2026  # assumed: those dated before were not yet finished in `STANDING`
# Assumed: countries whose exchanges trade with each other by the hour. Elsewhere most flows follow contracts.
_COUPLED = """
ALB AUT BEL BGR BIH CHE CYP CZE DEU DNK ESP EST FIN FRA GBR GRC HRV HUN IRL ITA
LTU LUX LVA MKD MLT MNE NLD NOR POL PRT ROU SRB SVK SVN SWE XKX
"""
COUPLED = _COUPLED.split()
HURDLE = 2.0  # assumed
COLUMNS = ["from", "to", "year", "forward", "back", "source"]


def country_links(data):
    """Each border's GW both ways, in `STANDING` and from each later year in which a plan changes it."""
    europe = _ember(data / "trade")
    elsewhere = _database(data / "trade")
    in_europe = set(zip(europe["from"], europe["to"], strict=True))
    elsewhere = elsewhere[[pair not in in_europe for pair in zip(elsewhere["from"], elsewhere["to"], strict=True)]]
    links = pd.concat([europe, elsewhere]).sort_values(["from", "to", "year"])
    coupled = links["from"].isin(COUPLED) & links["to"].isin(COUPLED)
    links["hurdle"] = HURDLE * ~coupled
    before = links.groupby(["from", "to"])[["forward", "back"]].shift(fill_value=0.0)
    return links[(links[["forward", "back"]] != before).any(axis=1)].reset_index(drop=True)


def _oriented(rows, source):
    """From (from, to, year, MW forward, MW back), with each pair in the order of the alphabet."""
    turned = [(a, b, year, x, y) if a < b else (b, a, year, y, x) for a, b, year, x, y in rows]
    table = pd.DataFrame(turned, columns=COLUMNS[:-1]).astype({"forward": float, "back": float})
    table[["forward", "back"]] /= 1000
    return table.assign(source=source)


def _ember(folder):
    table = pd.read_csv(folder / "ember_europe_ntc_2024_2030_2040.csv")
    hubs = ["BW", "CW", "NW"]  # offshore, and not Botswana or Curacao
    table = table[~table.From.isin(hubs) & ~table.To.isin(hubs)]
    rows = [(country_code(r.From), country_code(r.To), r.Year, r.NTC_F, r.NTC_B) for r in table.itertuples()]
    links = _oriented(rows, EMBER).sort_values("year")
    # Kosovo's borders are left out of the plans, and do not close.
    kosovo = (links["from"] == "XKX") | (links["to"] == "XKX")
    return links[~kosovo | (links.year == STANDING)]


def _database(folder):
    def read(name):
        return pd.read_csv(folder / f"gtd_national_{name}.csv").replace("KOS", "XKX").itertuples(index=False)

    standing = _oriented([(a, b, STANDING, x, y) for a, b, x, y in read("existing")], GTD)
    corrected = pd.read_csv(Path(__file__).with_name("corrections.csv")).itertuples(index=False)
    corrected = _oriented([(a, b, STANDING, x, y) for a, b, x, y, _ in corrected], "assumed")
    standing = pd.concat([standing, corrected]).drop_duplicates(["from", "to"], keep="last")
    dated = [row for row in read("planned") if row.year_planned.isdigit() and int(row.year_planned) <= _PLANS_UNTIL]
    planned = _oriented([(a, b, max(int(year), _EARLIEST_PLAN), x, y) for a, b, x, y, year in dated], GTD)
    steps = pd.concat([standing, planned]).groupby(["from", "to", "year"], as_index=False)
    links = steps.agg({"forward": "sum", "back": "sum", "source": "first"})
    links[["forward", "back"]] = links.groupby(["from", "to"])[["forward", "back"]].cumsum().round(3)
    return links
