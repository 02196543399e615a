"""Studies of countries start from their real fleets, as those stood in the start year."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import techladder
from techladder.analysis.hindcasting import study_as_of
from techladder.errors import Problems
from techladder.generation import Generation, read_generation
from techladder.models.power.catalogue import FUELS
from techladder.models.power.countries.study import country_files
from techladder.preparing import from_memory
from tests.builders import command


@pytest.fixture(scope="module")
def published(owid):
    return read_generation(owid, Problems())


def built(table, regions):
    """The study's first scenario, without calibrating it."""
    totals = table.by_region(regions, Problems())[-1].sum(axis=0)
    files = country_files(table, regions, {table.years[-1] + 30: totals}, "assumed", Problems(), "test")
    study = from_memory("study.yaml", *files, Problems())
    return study.prepared.scenarios[study.scenarios[0]].unchanged.system


def of(system, array, technology, region=0):
    return array[..., [each.name for each in system.catalogue.technologies].index(technology), region]


def small(code, last, capacity=None, **output):
    years = range(last - 7, last + 1)
    values = np.tile([float(output.get(fuel, 0)) for fuel in FUELS], (1, len(years), 1))
    given = np.full_like(values, np.nan)
    for fuel, path in (capacity or {}).items():
        given[0, -len(path) :, FUELS.index(fuel)] = path
    return built(Generation("mine.csv", [code], [code], years, values, given, years), {code: [code]})


@pytest.mark.parametrize("year", [2001, 2024])
@pytest.mark.slow
def test_every_country_has_a_fleet_that_could_have_made_its_generation(published, year):
    table = published.until(year)
    codes = [code for code, output in zip(table.codes, table.filled()[:, -1], strict=True) if output.sum() > 0]
    system = built(table, {code: [code] for code in codes})
    count = len(system.generation)
    capacity, added = np.nan_to_num(system.capacity), np.nan_to_num(system.stock.additions[-1, :count])
    assert len(codes) > 190
    assert ((capacity > 0) == (system.generation > 0)).all()
    assert (system.generation <= (capacity - added / 2) * 8.76).all()
    assert np.nansum(system.stock.cohorts.capacity) == pytest.approx(
        capacity.sum() + np.nansum(system.stock.stores), 1e-4
    )


def test_britain_closes_its_last_coal_and_poland_has_its_solar(published):
    system = built(published.until(2024), {"GBR": ["GBR"], "POL": ["POL"], "JPN": ["JPN"]})
    standing = system.stock.standing(system.values, [2024, 2025])
    assert of(system, standing, "Coal").tolist() == [1, 0]
    assert of(system, system.capacity, "Solar", 1) == pytest.approx(21.7, rel=0.01)  # IRENA
    assert of(system, system.capacity, "Nuclear", 2) == pytest.approx(13.3, rel=0.1)  # the 14 restarted reactors
    assert of(system, system.policies["carbon_price"], "Coal", 1) == pytest.approx(70, rel=0.02)


def test_capacity_in_the_users_file_wins():
    system = small("POL", 2024, {"solar": [10, 14, 17]}, coal=90, solar=15)
    assert of(system, system.capacity, "Solar") == 17
    assert of(system, system.stock.additions, "Solar")[-2:].tolist() == [4, 3]


@pytest.mark.parametrize("code", ["ZZZ", "CHN"])
def test_capacity_is_inferred_for_an_unknown_country_and_for_a_small_part_of_one(code):
    system = small(code, 2024, coal=8.76 * 0.55)
    assert of(system, system.capacity, "Coal") == pytest.approx(1)
    assert not system.stock.projects.any()


@pytest.mark.parametrize(("code", "fossil", "green"), [("KEN", 0.135, 0.12), ("DEU", 0.042, 0.036)])
def test_investors_pay_the_countrys_own_cost_of_capital(code, fossil, green):
    """The figures are those of 2024 in costs_of_capital.csv. Germany's are below the study's rate."""
    system = small(code, 2024, gas=10, solar=2)
    rates = [of(system, system.values["discount_rate"], name) for name in ("Gas", "Hydro", "Solar", "Wind", "Battery")]
    assert rates == pytest.approx([fossil, fossil, green, green, green])


@pytest.mark.parametrize(("hours", "expected"), [(0.5, 33.083), (0.2, 33.083 * 0.2 / 0.8)], ids=["in use", "idle"])
def test_idle_reactors_are_left_out(hours, expected):
    """Japan has 33.083 GW on record. If it runs for under 40% of the hours, those in use are taken to run for 80%."""
    system = small("JPN", 2024, gas=800, nuclear=33.083 * 8.76 * hours)
    assert of(system, system.capacity, "Nuclear") == pytest.approx(expected, rel=1e-3)


def test_capacity_that_could_not_have_made_the_generation_is_raised():
    system = small("JPN", 2024, gas=800, nuclear=40 * 8.76 * 0.98)
    assert of(system, system.capacity, "Nuclear") == pytest.approx(40, rel=1e-3)


def test_start_years_beyond_the_figures():
    assert np.isnan(small("POL", 1999, coal=130).capacity).all()
    later = small("POL", 2026, coal=90, solar=25)
    assert of(later, later.capacity, "Solar") > 25


def tables_of(study):
    return study.document.text, {file.file: table.rows for file, table in study.tables.items()}


@pytest.mark.parametrize("informed", [False, True])
def test_a_hindcast_sees_nothing_of_the_later_mix_or_capacity(published, informed):
    values, later = published.values.copy(), published.years.index(2013)
    values[:, later:, :3] = values[:, later:, 2::-1]
    capacity = np.where(np.array(published.years)[:, None] > 2012, 500.0, np.full_like(values, np.nan))
    changed = replace(published, values=values, capacity=capacity, capacity_years=published.years)
    (first, seen), (second, other) = (
        study_as_of(table, 2012, 10, "GBR,USA,JPN", Problems(), informed) for table in (published, changed)
    )
    assert not seen.equals(other)
    assert tables_of(first) == tables_of(second)


def test_only_an_informed_hindcast_sees_later_prices(published):
    studies = (study_as_of(published, 2012, 10, "GBR,JPN", Problems(), informed)[0] for informed in (False, True))
    blind, informed = (study.prepared.scenarios["current-trends"].unchanged.system for study in studies)
    assert (blind.fuel_prices == blind.fuel_prices[0]).all()
    assert (blind.policies["carbon_price"] == blind.policies["carbon_price"][0]).all()
    assert not blind.policies["phase_out"].any() and not informed.policies["phase_out"].any()
    assert (informed.earlier_fuel_prices == blind.earlier_fuel_prices).all()
    britain, japan = informed.fuel_prices[-1, 0] / informed.fuel_prices[0, 0]
    assert britain > 2 and 1 < japan < 1.2  # coal more than doubled on both markets by 2022
    assert of(informed, informed.policies["carbon_price"], "Coal")[-1] > 90


@pytest.fixture
def by_fuel(irena, published):
    irena = irena[irena.index.isin(published.codes)]  # without sums of countries
    return pd.DataFrame({"Solar": irena.solar, "Wind": irena.onshore_wind + irena.offshore_wind})


def test_wind_and_solar_are_irenas_in_every_country_with_over_1_gw(published, by_fuel):
    large = by_fuel[(by_fuel > 1).any(axis=1)]
    system = built(published.until(2024), {code: [code] for code in large.index})
    ours = pd.DataFrame({name: of(system, system.capacity, name, slice(None)) for name in large}, large.index)
    misses = (ours.fillna(0.0) / large - 1).where(large > 1).stack().dropna()
    assert len(misses) == (large > 1).sum().sum() > 0
    # Here the file's generation contradicts IRENA: 19 TWh from under 4 GW, and next to nothing from over 1 GW.
    assert list(misses[misses.abs() > 0.05].index) == [("PAK", "Solar"), ("SYR", "Solar")]


def test_the_world_starts_from_its_real_fleet(by_fuel):
    system = techladder.load("world").prepared.scenarios["current-policies"].unchanged.system
    fuels = np.array([technology.fuel for technology in system.catalogue.technologies])
    for name in by_fuel:
        ours = np.nansum(system.capacity[fuels[: len(system.capacity)] == name.lower()])
        assert ours == pytest.approx(by_fuel[name].sum(), rel=0.05)
    assert np.nansum(system.stock.additions[-1, fuels == "solar"]) == pytest.approx(453, rel=0.05)  # IRENA
    assert np.nansum(system.stock.stores) == pytest.approx(166, rel=0.15)  # IEA
    coal = system.stock.projects[:, fuels == "coal"].sum(axis=(1, 2))
    assert (coal[1:7] > 35).all() and (coal < 100).all() and not coal[7:].any()
    assert system.stock.projects[:, fuels == "nuclear"].sum() == pytest.approx(82, rel=0.05)
    projects = system.stock.projects[:, ~np.isin(fuels, ["nuclear", "wind"])]  # those two keep their own schedules
    assert (projects[2:] <= np.maximum(2 * projects[1:-1], 1.5)).all()


def test_the_import_says_what_is_borrowed(owid, tmp_path):
    done = command("import", "owid", owid, "--out", tmp_path / "s", "--regions", "Kenya")
    for text in (done.output, (tmp_path / "s/import.txt").read_text()):
        own, borrowed = (next(line for line in text.splitlines() if word in line) for word in ("Its own", "Borrowed"))
        assert "capacity (" in own and "cost of capital" in own
        assert "capital cost" in borrowed and "capital cost" not in own


def test_the_example_price_comes_on_top_of_the_one_in_force(published):
    files = country_files(
        published.until(2024), {"NO: 1": ["POL"]}, {2050: np.array([200.0])}, "assumed", Problems(), ""
    )
    scenarios = from_memory("study.yaml", *files, Problems()).prepared.scenarios
    before, after = (scenarios[name].unchanged.system.policies["carbon_price"][:, 0, 0] for name in scenarios)
    assert (after - before)[[0, 2, 3, -1]] == pytest.approx([0, 0, 20, 150])
