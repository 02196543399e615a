"""Cars coupled to power, on studies that are small enough to work out by hand."""

import numpy as np
import pytest

import techladder
from tests.builders import RESIDUAL, STORES, command, ordered, small, uncertain
from tests.models.cars.showroom import CARS, DRIVERS, showroom

COAL = {"fuel": "coal", "role": "flexible", "generation": 100, "fuel_cost": 20, "emission_factor": 0.9}
# It learns as the cars' batteries do, and its experience is replaced by theirs.
BATTERY = STORES["Battery"] | {"learning_rate": 0.2, "experience": 1, "lifetime": 500}


def power(plants, battery="Battery", dispatch="residual"):
    stores = {battery: BATTERY, "Cavern": STORES["Cavern"]} if battery else {}
    return small(plants | stores, shared=RESIDUAL, power={"dispatch": dispatch})


def sunny(battery="Battery"):
    """Solar takes over a grid so large that the cars' demand is nothing to it, and needs many batteries."""
    solar = {"fuel": "solar", "role": "variable", "generation": 10_000, "capacity_factor": 0.2, "variable_om": 5}
    return power({"Coal": COAL | {"generation": 40_000}, "Sun": solar}, battery)


def coupled(grid):
    return techladder.couple(showroom(), grid).data.squeeze()


def test_joint_emissions_are_those_of_the_coal_and_the_petrol_that_are_burnt():
    data = coupled(power({"Coal": COAL}))
    charging = data.electricity_use.sum("technology")
    coal = 0.9 * (100 + charging - charging[0])
    petrol = 2.3 * data.oil_use.sum("technology") / 0.0335  # kg CO2 and GJ in a litre
    assert charging[-1] > 10 and petrol.min() > 1
    np.testing.assert_allclose(data.joint_emissions, coal + petrol, rtol=1e-3)
    assert data.joint_cumulative_emissions[-1] == pytest.approx(np.trapezoid(coal + petrol), rel=1e-3)


def test_a_gigawatt_of_grid_batteries_is_four_gigawatt_hours_of_experience():
    data, alone = coupled(sunny()), techladder.run(sunny()).data.squeeze()
    standing = alone.storage_capacity.sel(storage="Battery")
    built = standing[-1] - standing[0] + np.trapezoid(standing) / 500
    in_cars = data.battery_demand[1:].sum()
    assert 4 * built > in_cars
    assert data.battery_experience[-1] - 500 - in_cars == pytest.approx(4 * built.item(), rel=0.01)


def test_batteries_that_were_ordered_at_an_earlier_price_count_for_their_size():
    """Projects put up 100 GW a year, and batteries are too dear for anyone to build more."""
    battery = BATTERY | {"capital_cost": 90_000, "variable_om": 9000}
    projects = [["technology", "year", "value", "unit"], *(["Battery", year, 100, "GW"] for year in (2022, 2023))]
    plants = {"Coal": COAL | {"generation": 40_000, "capital_cost": 900}, "Battery": battery}
    grid = ordered(plants, tables={"projects": projects}, years=4)
    data = techladder.couple(showroom(end_year=2024), grid).data.squeeze()
    outside = data.battery_experience.diff("year") - data.battery_demand.sum("technology")
    assert outside.values == pytest.approx([0, 400, 400, 0], abs=1)


@pytest.mark.parametrize("grid", [sunny, lambda: power({"Coal": COAL})], ids=["many grid batteries", "none"])
def test_grid_batteries_cost_a_fifth_less_with_each_doubling_of_all_batteries(grid):
    data = coupled(grid())
    doublings = np.log2(data.battery_experience[-1].item() / 500)
    assert doublings > 1 and data.power_battery_cost[-1] == pytest.approx(900 * 0.8**doublings, rel=0.01)


def test_the_batteries_are_found_by_their_role():
    usual, renamed = coupled(sunny()), coupled(sunny("Li-ion 2.0"))
    assert usual.equals(renamed)


@pytest.mark.parametrize("battery", ["Battery", None])
def test_a_power_study_that_builds_no_batteries_is_told_what_it_needs(battery):
    with pytest.raises(techladder.InputError, match=r"--power: .*role daily_storage, and power\.dispatch"):
        coupled(power({"Coal": COAL}, battery, dispatch="fixed"))


def test_two_halves_of_a_fleet_do_what_the_whole_does():
    def half(name, others):
        drivers = [["", key, unit, value, value] for key, (value, unit) in DRIVERS.items()]
        drivers += [["A", "sales", "million cars/yr", 1, 1], ["", "other_batteries", "GWh/yr", others, others]]
        cars = {car: (own[0], own[1], own[2] / 2, own[3]) for car, own in CARS.items()}
        return showroom(
            cars=cars, name=name, tables={"drivers": [["region", "driver", "unit", "2020", "2050"], *drivers]}
        )

    others = 0.04 * 15 + 0.06 * 60  # each half's batteries in the start year
    whole = coupled(sunny())
    halves = techladder.couple([half("east", others), half("west", others)], sunny()).data.squeeze()
    for name in ("joint_emissions", "power_battery_cost", "power_demand"):
        np.testing.assert_allclose(halves[name], whole[name], rtol=1e-3)
    np.testing.assert_allclose(
        halves.sector_electricity_use, whole.sector_electricity_use.values[:, None] * [0.5, 0.5], rtol=5e-3
    )


@pytest.mark.parametrize(
    ("sectors", "message"),
    [
        (lambda: [showroom(), showroom()], "small would be counted twice"),
        (lambda: [showroom(end_year=2040)], "end_year is 2040 in small and 2050"),
        (lambda: [showroom(regions=("B",))], "has no region B"),
        (lambda: [sunny()], "no study of vehicles or heating"),
        (list, "the list is empty"),
    ],
)
def test_studies_that_do_not_fit_are_refused(sectors, message):
    with pytest.raises(techladder.InputError, match=message):
        techladder.couple(sectors(), sunny())


TAX = {"only": {}, "tax": {"policies": [{"kind": "carbon_price", "value": 200, "from": 2022}]}}


def uncertain_pair(draws=None):
    """Both have an input named Fuel. The cars have one more."""

    def table(*rows):
        return {"uncertainty": [list(rows[0]), *(list(row.values()) for row in rows)]}

    def wide(name, key):
        return uncertain(name, key, "factor", "uniform", low=0.5, high=1.5)

    cars = showroom(
        end_year=2028, scenarios=TAX, tables=table(wide("Fuel", "fuel_price"), wide("Km", "parameters.distance"))
    )
    tables = table(wide("Fuel", "parameters.fuel_cost"))
    how = {"name": "grid", "years": 8, "shared": RESIDUAL, "power": {"dispatch": "residual"}, "scenarios": TAX}
    grid = small({"Coal": COAL} | STORES | {"Battery": BATTERY}, tables=tables, **how)
    if draws is None:
        return cars, grid
    own = [{"Fuel": draws["small: Fuel"], "Km": draws["small: Km"]}, {"Fuel": draws["grid: Fuel"]}]
    return [techladder.load(study, overrides={"draws": some}) for study, some in zip((cars, grid), own, strict=True)]


def test_a_member_of_a_coupled_ensemble_is_the_coupled_run_of_its_draws(tmp_path):
    techladder.couple(*uncertain_pair(), scenarios="only").save(tmp_path / "run")
    assert command("ensemble", tmp_path / "run", "-n", 4, "--scenario", "tax", "--out", tmp_path / "out").exit_code == 0
    found = techladder.open_result(tmp_path / "out")
    draws = found.data.inputs.sel(member=3).to_series().to_dict()
    alone = techladder.couple(*uncertain_pair(draws), scenarios="tax").data.joint_emissions.sel(year=2028)
    assert draws["small: Fuel"] == draws["grid: Fuel"] != draws["small: Km"]
    assert found.data.member_world_emissions.sel(member=3).item() == pytest.approx(alone.item())
    with pytest.raises(techladder.InputError, match="several studies"):
        found.member_study(3)
    with pytest.raises(techladder.InputError, match="--scheduler: a coupled run cannot"):
        techladder.ensemble(found, 4, scheduler="")


def test_a_coupled_appraisal_splits_among_the_studies_and_counts_charging_once():
    cars, grid = uncertain_pair()
    run = techladder.couple(cars, grid)
    found, data = techladder.appraise(run, "tax", "only", members=2, discount_rate=0), run.data.squeeze("region")
    emitted = data.joint_cumulative_emissions.sel(year=2028).values
    assert sorted(found.parts.index) == ["Policies for power", "Policies for small"]
    assert found.change["cumulative_emissions"] == pytest.approx(emitted[1] - emitted[0])
    total = found.data.total.isel(region=0).sel(scenario="tax")
    assert total.sel(measure="carbon_revenue") == pytest.approx(
        0.2 * data.joint_emissions.sel(scenario="tax", year=slice(2022, None)).sum()
    )
    coal, petrol = data.power_generation * 20 / 1000, data.oil_use.sum("technology") / 0.0335 * 0.7
    assert total.sel(measure="fuel_bill") == pytest.approx(
        (coal + petrol).sel(scenario="tax")[1:].sum().item(), rel=1e-3
    )
