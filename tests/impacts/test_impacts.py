"""Jobs, air pollution and fuel imports, against sums by hand and figures from elsewhere."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import techladder
from scripts.impacts.__main__ import tables
from techladder.errors import InputError
from techladder.impacts import method
from techladder.impacts.countries import FOLDER, column, rows
from techladder.impacts.factors import PlantKind, power_factors, road_factors
from techladder.models.power.impacts import impacts_of
from tests.builders import small
from tests.files.test_iamc import exported, written

COAL = {"generation": 8.76, "fuel": "coal", "emission_factor": 1, "efficiency": 0.36, "fuel_cost": 25}
OWN = {
    **{"so2_factor": 2, "nox_factor": 1, "bc_factor": 0, "oc_factor": 0, "so2_deaths": 10, "nox_deaths": 5},
    **{"import_share": 0.4, "construction_jobs": 10, "manufacturing_jobs": 4, "operation_jobs": 0.2, "fuel_jobs": 50},
}
CODES = [row["country"] for row in rows("countries")]


def system_of(study):
    return study.prepared.scenarios[study.scenarios[0]].unchanged.system


def coal_in(regions, **more):
    table = [["region", "countries"], *map(list, regions.items())]
    return small({"Coal": COAL}, years=2, regions=list(regions), tables={"regions": table}, **more)


@pytest.mark.parametrize("engine", ["diffusion", "least-cost"])
def test_a_plant_with_its_own_factors(engine):
    """2 GW make 8.76 TWh from 87.6 PJ of coal, which costs 219 million USD."""
    data = techladder.run(small({"Coal": COAL | OWN}, years=10), engine=engine).data
    last = data.sel(year=2030).squeeze()
    built = 1000 * float(last.capacity_additions)
    assert built > 50
    assert last.air_pollution.values == pytest.approx([17.52, 8.76, 0, 0])
    assert float(last.deaths) == pytest.approx(219)
    assert float(last.fuel_imports) == pytest.approx(0.0876)
    assert float(last.fuel_jobs) == pytest.approx(2628)
    assert float(last.manufacturing_jobs) == pytest.approx(4 * built)
    assert float(last.jobs) == pytest.approx(10 * built + 400 + 2628, rel=1e-4)
    found = exported(written(data), 2030)
    assert found["Emissions|Sulfur|Energy|Supply|Electricity"] == (0.01752, "Mt SO2/yr")
    assert found["Health|Premature Deaths|PM2.5|Electricity"] == (219e-6, "million/yr")
    assert found["Employment|Energy Supply|Electricity"] == (float(last.jobs) / 1e6, "million")
    assert found["Fuel Imports|Electricity"] == (0.0876, "billion USD_2020/yr")


def test_work_falls_with_cost_and_pollution_with_controls():
    plant = COAL | OWN | {"capital_cost": 1000, "learning_rate": 0.2, "experience": 1, "pollution_control": 0.1}
    data = techladder.run(small({"Coal": plant}, years=10)).data.squeeze().sel(year=2030)
    cheaper = float(data.capital_cost) / 1000
    assert cheaper < 0.9
    assert float(data.jobs - data.construction_jobs - data.fuel_jobs) == pytest.approx(400 * cheaper)
    assert float(data.construction_jobs / data.capacity_additions) == pytest.approx(10_000 * cheaper)
    assert float(data.deaths) == pytest.approx(219 * 0.9**10)


def test_factors_follow_a_regions_countries_or_its_name():
    data = techladder.run(coal_in({"A": "IND", "india": "", "B": "usa", "North": "", "C": "JPN"})).data
    start = data.isel(scenario=0, year=0, technology=0)
    # Deaths for each TWh of coal, as a separate calculation from the same sources gave them.
    assert (start.deaths / 8.76).values[:3] == pytest.approx([66, 66, 1.4], rel=0.03)
    assert float(start.deaths.sel(region="North")) / 8.76 == pytest.approx(18, rel=0.1)
    assert start.own_factors.values.tolist() == [1, 1, 1, 0, 1]
    assert start.fuel_imports.sel(region=["B", "C"]).values == pytest.approx([0, 0.219])


def test_a_user_replaces_one_factor_in_their_own_unit_and_keeps_the_rest():
    study = coal_in({"A": "IND", "B": "IND"})
    changes = {"parameters.so2_factor.Coal.A": "500 kg/GWh", "parameters.construction_jobs.A": "2000 job-years/GW"}
    data = techladder.run(techladder.load(study, overrides=changes)).data.isel(scenario=0, year=1, technology=0)
    assert (data.air_pollution.sel(pollutant="SO2") / 8.76).values == pytest.approx([0.5, 5.3], rel=0.01)
    assert np.ptp(data.air_pollution.sel(pollutant="NOx").values) == 0
    assert float((data.construction_jobs / data.capacity_additions)[0]) == pytest.approx(2000)


@pytest.mark.parametrize(
    ("name", "value", "said"), [("import_share", 40, "write 0.4"), ("construction_jobs", "3 jobs/MW", "job-years/MW")]
)
def test_a_wrong_factor_is_refused(name, value, said):
    with pytest.raises(InputError, match=said):
        techladder.load(coal_in({"A": "IND"}), overrides={f"parameters.{name}": value})


def test_kinds_of_plant_are_told_apart():
    names = {"Coal": COAL, "Caught": COAL | {"captured": 0.9}}
    names |= {name: {"fuel": "wind", "generation": 1} for name in ("Wind", "Floating offshore")}
    values = system_of(small(names, years=2, regions=["Germany"])).values
    assert values["so2_factor"][:, 0] == pytest.approx([0.45, 0.0226, 0, 0], rel=0.01)
    # Rutovitz et al. print 4.7 and 1.54 on land, and 15.6 and 13.68 at sea.
    assert values["manufacturing_jobs"][2:, 0] == pytest.approx(np.sqrt([4.7 * 1.54, 15.6 * 13.68]), rel=0.01)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.sets(st.sampled_from(CODES), max_size=6))
def test_a_region_kills_as_many_as_its_countries(others):
    codes = tuple(sorted(others | {"POL"}))
    energy = column("power", "twh", "coal")[[CODES.index(code) for code in codes]]
    totals = []
    for regions, made in (([codes], energy.sum(keepdims=True)), ([(code,) for code in codes], energy)):
        factors = power_factors([PlantKind("coal", "coal")], regions) | {"pollution_control": np.zeros((1, 1))}
        totals.append(method.deaths(factors, energy=made[None, None], years=[2023]).sum())
    assert totals[0] == pytest.approx(totals[1], rel=1e-3)


def test_members_are_each_as_they_would_be_alone():
    system = system_of(coal_in({"A": "IND", "B": "DEU"}))
    random = np.random.default_rng(0)
    names = ["generation", "capacity", "capacity_additions", "capital_cost", "fuel_cost"]
    results = {name: random.uniform(1, 2, (4, 3, 1, 2)) for name in names}
    drawn = {name: random.uniform(0.1, 0.9, (4, 1, 2)) for name in ("so2_factor", "efficiency", "pollution_control")}

    def impacts(at):
        varied = system.values | {name: array[at] for name, array in drawn.items()}
        own = replace(system, values=varied)
        return impacts_of(own, {name: array[at] for name, array in results.items()}, system.years)

    for name, together in impacts(slice(None)).items():
        assert together[2] == pytest.approx(impacts(2)[name])


def test_road_fuels():
    factors = road_factors(["petrol", "diesel", "electricity"], [("USA",), ("DEU",)])
    assert (factors["nox_factor"][1] > 3 * factors["nox_factor"][0]).all()
    assert factors["import_share"].tolist() == [[0, 1], [0, 1], [0, 0]]
    assert not factors["nox_factor"][2].any()


def test_the_shipped_tables_are_what_the_script_derives(data_folder):
    for name, text in tables(data_folder).items():
        assert (FOLDER / name).read_text(encoding="utf-8") == text, name
