"""The hindcasts of home heating, as rows for the docs."""

from functools import cache

from techladder.analysis.heat_hindcasting import scored
from techladder.models.heat.countries.balances import read_balances
from techladder.models.turnover.hindcast_views import METHODS

ORIGINS, TARGET = (2017, 2019, 2021), 2023


@cache
def read(data):
    return read_balances(data / "heat/eurostat_nrg_d_hhq.tsv")


def hindcast(data, origin):
    return scored(read(data), "Eurostat", origin, TARGET - origin, None).scores()


def scores(data):
    rows = []
    for origin in ORIGINS:
        found = hindcast(data, origin)
        errors = [found["share_error"], *found["baselines"].values()]
        cells = [f"**{error:.1f}**" if error == min(errors) else f"{error:.1f}" for error in errors]
        rows.append([origin, len(found["countries"]), *cells, f"{found['coverage']:.0%}"])
    return ["Origin", "Countries", *METHODS.values(), "Band holds"], rows
