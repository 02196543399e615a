import json

import numpy as np
import pytest

import techladder
from tests.builders import command


@pytest.fixture(scope="module")
def result():
    return techladder.run(techladder.load("generis-2007", overrides={"least_cost.restarts": 2}), ["bau", "450ppm"])


def test_it_has_the_reports_technologies_and_grades(result):
    listed = "ngcc ngccc ngt gastr gaschp gashp dot igcc igccc pc pcc coalchp biochp geohdr geohe hydro wind winof spv"
    assert {*listed.split(), "sth", "solhe", "lwr"} <= set(result.data.process.values)
    rows = result.study.tables[result.study.settings.tables["supply_curves"]].rows
    grades = [float(cells[1]) for _, cells in rows if cells[0] == "offshore sites"]
    assert (len(grades), grades[-1]) == (13, 13.32)


def test_every_carrier_balances(result):
    data = result.data.sel(region="World")
    left = (data.made - data.used).sum("process") - data.final_demand
    stocked = data.stock.diff("year") / 5
    assert abs(left.sel(carrier="electricity")).max() < 1e-4
    assert (left.isel(year=slice(1, None)) - stocked).min() > -1e-4
    assert data.made.sel(process="coalchp", carrier="district heat").values == pytest.approx(
        data.generation.sel(technology="coalchp").values
    )
    assert data.used.sel(process="gastr", carrier="pipeline gas").values == pytest.approx(
        0.03 * data.made.sel(process="gastr", carrier="pipeline gas").values
    )


def test_a_plant_that_burns_a_carrier_pays_for_it(result):
    data = result.data.sel(region="World", scenario="bau", year=2050, period=2050)
    price = data.energy_shadow_price.sel(carrier="liquid fuel").item()
    assert price > 20 and data.lcoe.sel(technology="dot") > data.fuel_cost.sel(technology="dot") == pytest.approx(
        3.03 * price
    )


def test_the_cap_covers_all_sectors_and_has_a_price(result):
    data = result.data.sel(region="World")
    emitted = data.process_emissions.sum("process").sel(scenario="450ppm", year=[2030, 2050, 2100])
    assert emitted.values == pytest.approx(np.array([5300, 3500, 1200]) * 44 / 12)
    assert data.carbon_shadow_price.sel(scenario="450ppm", period=2050) > 0
    assert not data.carbon_shadow_price.sel(scenario="bau").any()


def test_the_report_gives_each_gap_and_the_mitigation_cost(result, tmp_path, open_page):
    result.save(tmp_path)
    text = open_page(tmp_path / "report.html").inner_text("main")
    extra = result.data.total_cost.diff("scenario").item()
    assert "Proven gap" in text and f"{extra:,.0f}" in text and "Supply for heat" in text
    assert techladder.open_result(tmp_path).data.identical(result.data)


@pytest.mark.slow
def test_the_directions_of_the_report_hold():
    table = techladder.reproduce("generis-2007")
    status = table.set_index("quantity").status
    experiments = table[table.place.str.startswith("Section 4.3.")]
    assert len(experiments) == 5 and (experiments.status == "reproduced").all()
    assert status["The cap brings more offshore wind"] == "reproduced"
    assert status["Business as usual: pulverised coal leads up to 2090"] == "reproduced"
    assert status["Offshore wind lessens that rise"] == "undecided"
    assert set(status.filter(like="Fitted:")) == {"fitted", "missed"}


@pytest.mark.slow
def test_world_is_planned_beside_what_investors_build(tmp_path, world):
    options = ["--scenario", "carbon-price", "--set", "end_year=2040", "--set", "least_cost.restarts=0"]
    done = command("run", "world", "--engine", "least-cost", *options, "--out", tmp_path, "--json")
    assert json.loads(done.stdout)["plans"][0]["gap"] > 0
    data = techladder.open_result(tmp_path).data.squeeze("scenario")
    investors = world.data.sel(scenario="carbon-price", year=data.year)
    assert (data.generation.sum("technology") + data.net_imports).values == pytest.approx(investors.demand.values)
    assert data.compared_emissions.sel(engine="diffusion").values == pytest.approx(
        investors.emissions.sum("technology").values
    )
    paid = (data.compared_total_cost + data.compared_total_carbon_cost).sum("region")
    assert paid.sel(engine="least-cost") < paid.sel(engine="diffusion")
    assert data.storage_capacity.sel(year=2040).sum() > data.storage_capacity.sel(year=2024).sum()
