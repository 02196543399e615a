import csv
import dataclasses

import numpy as np
import pandas as pd
import pytest

from scripts.countries.__main__ import derive, series
from scripts.countries.ages import weibull
from scripts.countries.sources import Sources
from techladder.models.power.countries import figures
from techladder.models.power.countries.figures import KINDS, carbon_prices, codes, figures_of, world_plant_costs

YEARS = range(2000, 2025)


@pytest.fixture(scope="module")
def everything():
    return {year: [figures_of(code, year) for code in codes()] for year in YEARS}


def total(countries, field, kind, year=None):
    values = [getattr(country, field)[kind].value for country in countries if kind in getattr(country, field)]
    return sum(value.get(year, 0.0) if year else value for value in values)


@pytest.mark.parametrize(
    ("kind", "published", "within"),
    [
        ("solar", 1865, 0.01),  # IRENA (2025)
        ("onshore_wind", 1053, 0.01),
        ("offshore_wind", 79.4, 0.05),
        ("hydro", 1283, 0.01),
        ("bioenergy", 151, 0.02),
        ("other", 15.9, 0.03),
        ("pumped_storage", 150, 0.03),
        ("coal", 2175, 0.01),  # Global Energy Monitor (2025)
        ("nuclear", 420, 0.02),  # IEA (2025), with idle reactors
        ("battery", 166, 0.01),
    ],
)
def test_the_worlds_capacity_in_2024_is_the_published_one(everything, kind, published, within):
    assert total(everything[2024], "capacity", kind) == pytest.approx(published, rel=within)


def test_the_world_builds_what_it_was_seen_to(everything):
    world = everything[2024]
    assert total(world, "additions", "coal", 2024) == pytest.approx(43, rel=0.03)
    assert total(world, "additions", "solar", 2024) == pytest.approx(453, rel=0.02)
    assert all(35 <= total(world, "projects", "coal", year) <= 100 for year in range(2025, 2031))
    assert sum(total(world, "projects", "nuclear", year) for year in range(2025, 2050)) == pytest.approx(82, rel=0.05)


def test_countries_are_as_an_analyst_knows_them():
    britain, japan = figures_of("GBR", 2024), figures_of("JPN", 2010)
    assert figures_of("POL", 2024).capacity["solar"].value == pytest.approx(21.7, abs=0.05)
    assert britain.capacity["coal"].value == 0 and "coal" not in britain.projects
    assert figures_of("DEU", 2023).capacity["nuclear"].value == 0
    assert japan.capacity["nuclear"].value == pytest.approx(49, rel=0.02)  # before any reactor was idled
    assert figures_of("CHN", 2024).capacity["gas"].value == pytest.approx(144, rel=0.1)
    assert figures_of("USA", 2023).emission_intensity["coal"].value == pytest.approx(1.05, rel=0.03)  # EIA: 2.31 lb/kWh
    assert figures_of("XKX", 2024).capacity["coal"].value == pytest.approx(1.29, rel=0.02)
    assert figures_of("TWN", 2024).capacity["pumped_storage"].value == pytest.approx(2.6, rel=0.02)


def test_ages_sum_to_capacity_and_flows_to_its_change(everything):
    for year, countries in everything.items():
        for now, before in zip(countries, everything.get(year - 1, countries), strict=True):
            assert sorted([*now.capacity, *now.unknown]) == sorted(KINDS)
            for kind, capacity in now.capacity.items():
                ages = now.ages[kind].value if capacity.value else {}
                assert abs(sum(ages.values()) - capacity.value) < 1e-8, (now.code, year, kind)
                assert all(gw > 0 and built <= year for built, gw in ages.items()), (now.code, year, kind)
                if year > 2000 and kind in before.capacity:
                    net = now.additions[kind].value[year] - now.retirements[kind].value[year]
                    assert abs(capacity.value - before.capacity[kind].value - net) < 2e-4, (now.code, year, kind)


def test_announced_closures_are_of_plant_that_stands(everything):
    closing = [(country, kind, found.value) for country in everything[2024] for kind, found in country.closures.items()]
    assert {(country.code, kind) for country, kind, _ in closing} >= {("DEU", "coal"), ("GBR", "nuclear")}
    for country, kind, closures in closing:
        assert all(closure.year > 2024 for closure in closures)
        for built in {closure.built for closure in closures}:
            assert sum(c.gw for c in closures if c.built == built) <= country.ages[kind].value[built] + 1e-9


def test_a_year_sees_later_plant_only_within_its_time_to_build(everything):
    longest = {"coal": 3, "gas": 2, "oil": 1, "hydro": 4, "bioenergy": 2, "other": 2, "nuclear": 10}
    for year in YEARS[:-1]:
        for country in everything[year]:
            assert not (country.closures or country.targets or country.plant_cost or country.coal_exit)
            for flows in (*country.additions.values(), *country.retirements.values()):
                assert max(flows.value, default=year) <= year
            for kind, due in country.projects.items():
                assert year < min(due.value) <= max(due.value) <= year + longest[kind], (country.code, year, kind)
    assert not any(kind in ("onshore_wind", "solar") for country in everything[2024] for kind in country.projects)


def test_a_reactors_real_delay_is_not_foreseen():
    """Flamanville 3 was begun in 2007, and arrived in 2024."""
    assert "nuclear" not in figures_of("FRA", 2006).projects
    [(year, gw)] = figures_of("FRA", 2008).projects["nuclear"].value.items()
    assert gw == 1.65 and year < 2018


def test_a_borrowed_figure_names_its_lender(everything):
    assert figures_of("DEU", 2024).capacity_factor["solar"].own
    borrowed = figures_of("TCD", 2024).capacity_factor["solar"]
    assert (borrowed.own, borrowed.basis, borrowed.lender) == (False, "borrowed", "Africa")
    for country in everything[2010] + everything[2024]:
        for field in dataclasses.fields(country):
            value = getattr(country, field.name)
            for figure in value.values() if isinstance(value, dict) else []:
                assert figure.source and (figure.basis != "borrowed" or figure.lender), (country.code, field.name)


def test_every_country_has_plausible_figures_for_2024(everything):
    for country in everything[2024]:
        assert set(country.plant_cost) == set(world_plant_costs()) == set(KINDS)
        assert 0.07 <= country.capacity_factor["solar"].value <= 0.35
        assert 0.12 <= country.capacity_factor["onshore_wind"].value <= 0.62
        assert 0.34 / 0.49 <= country.emission_intensity["coal"].value <= 0.36 / 0.26  # t/MWh of fuel, over efficiency
        assert all(0.01 < rate.value < 0.3 for rate in country.cost_of_capital.values())
        assert 30 < country.lives["coal"].value.median < 60 and 45 < country.lives["nuclear"].value.median < 80


def test_britain_pays_the_support_on_top_and_croatia_pays_once_it_has_joined():
    britain, germany, croatia = map(carbon_prices, ("GBR", "DEU", "HRV"))
    assert britain[2012] == germany[2012]
    assert britain[2017].value - germany[2017].value == pytest.approx(18 * 1.289 * 1.25, rel=0.02)
    assert croatia[2012].value == 0 < croatia[2013].value


def test_later_years_get_the_last_with_a_note_and_bad_requests_an_error():
    later = figures_of("KEN", 2026)
    assert "2024" in later.notes[0] and dataclasses.replace(later, notes=()) == figures_of("KEN", 2024)
    with pytest.raises(ValueError, match="begin in 2000"):
        figures_of("KEN", 1999)
    with pytest.raises(ValueError, match='"Kenya"'):
        figures_of("Kenya", 2020)


def test_the_survival_fit_recovers_a_known_life_from_a_window_of_years():
    random = np.random.default_rng(1)
    life = 50 / np.log(2) ** (1 / 4) * random.weibull(4, 20_000)
    entered = random.uniform(0, 50, life.size)
    life, entered = life[life > entered], entered[life > entered]
    fit = weibull(entered, np.minimum(life, entered + 20), life < entered + 20, np.ones(life.size))
    assert fit == pytest.approx((50, 4), rel=0.04)


def test_no_plant_runs_more_than_all_year(everything, data_folder):
    sources = Sources(data_folder)
    assert list(codes()) == sources.codes
    for fuel in ("coal", "gas", "oil", "nuclear", "hydro", "wind", "solar", "bioenergy", "other"):
        kinds = [kind for kind in KINDS if kind.endswith(fuel)]
        stock = pd.DataFrame(
            {
                year: [sum(c.capacity[k].value if k in c.capacity else np.inf for k in kinds) for c in countries]
                for year, countries in everything.items()
            },
            codes(),
        )
        ran = np.maximum(stock, stock.shift(axis=1).fillna(0.0))
        most = 0.35 if fuel == "solar" else 1.0
        assert (sources.generation(fuel) <= (ran + 0.001) * 8.76 * most + 0.005).all(axis=None), fuel


def test_wind_and_solar_are_irenas(everything, irena):
    unknown = []
    for country in everything[2024]:
        for kind in irena:
            if (gw := irena[kind].get(country.code, 0.0)) > 1:
                if kind in country.unknown:
                    unknown.append((country.code, kind))
                else:
                    assert country.capacity[kind].value == pytest.approx(gw, rel=0.001)
    assert unknown == [("PAK", "solar")]  # 3.7 GW cannot have made 18.8 TWh


@pytest.mark.slow
def test_the_script_reproduces_the_tables(data_folder):
    assert derive(data_folder) == {path.name: path.read_text("utf-8") for path in figures.FOLDER.glob("*.csv")}


@pytest.mark.slow
def test_figures_up_to_a_year_are_the_same_when_later_years_are_hidden(data_folder):
    def cells(header, *rows):
        if "origin" in header:
            return {(row[0], *map(float, row[1:])) for row in rows if int(row[1]) <= 2016}
        found = ((row[:3], year, cell) for row in rows for year, cell in zip(header[3:], row[3:], strict=True))
        return {
            (*key, int(y), cell if cell == "?" else float(cell)) for key, y, cell in found if cell and int(y) <= 2016
        }

    for name, rows in series(Sources(data_folder, last=2016))[0].items():
        shipped = cells(*csv.reader((figures.FOLDER / name).read_text("utf-8").splitlines()))
        assert shipped and cells(*rows) == shipped, name
