"""Projects that a policy cancels, and technologies that can never be built, in each engine."""

import pytest

import techladder
from tests.builders import ordered, small

GAS = {"role": "flexible", "generation": 100, "capital_cost": 800, "fuel_cost": 30, "variable_om": 5, "lead_time": 2}
DEAR = {"capital_cost": 30_000, "variable_om": 10, "lead_time": 6}  # so no more of it is ordered
DAM = DEAR | {"role": "reservoir", "fuel": "hydro", "generation": 21.9}  # 5 GW
DATED = ["technology", "year", "value", "unit"]
ENGINES = [("diffusion", 1), ("least-cost", 1), ("least-cost", 5)]


def cancellations(plant, policy, engine, step):
    study = ordered(
        {"Gas": GAS, "New": plant},
        years=10,
        policies=[policy | {"technology": "New"}],
        tables={"projects": [DATED, ["New", 2023, 3, "GW"]]},
        least_cost={"step": step},
    )
    return [notice for notice in techladder.run(study, engine=engine).notices if "cancels" in notice]


@pytest.mark.parametrize(("engine", "step"), ENGINES)
@pytest.mark.parametrize(
    ("policy", "said"),
    [
        ({"kind": "phase_out", "from": 2021, "year": 2040}, "a phase-out cancels 3 GW"),
        ({"kind": "capacity_cap", "value": 0}, "a capacity_cap cancels 3 GW"),
        ({"kind": "capacity_cap", "value": 50}, None),
        ({"kind": "phase_out", "from": 2026, "year": 2040}, None),
        ({"kind": "ban"}, None),
    ],
)
def test_a_cancelled_project_is_named(policy, said, engine, step):
    expected = [f"only: {said} of projects of New in A in 2023."] if said else []
    assert cancellations(DEAR, policy, engine, step) == expected


@pytest.mark.parametrize(("plant", "cap"), [(DEAR, 1), (DAM, 6)])
@pytest.mark.parametrize("engine", ["diffusion", "least-cost"])
def test_a_cap_cancels_only_what_does_not_fit(plant, cap, engine):
    [notice] = cancellations(plant | {"lifetime": 80}, {"kind": "capacity_cap", "value": cap}, engine, 1)
    assert "cancels 2 GW" in notice


def test_the_planner_says_that_it_builds_no_storage_with_fixed_dispatch():
    tables = {"projects": [DATED, ["Battery", 2023, 3, "GW"]]}
    study = ordered(
        {"Gas": GAS}, years=5, tables=tables, power={"dispatch": "fixed"}, diffusion={}, engine="least-cost"
    )
    assert "its projects have no effect" in " ".join(techladder.run(study).notices)


def never_built(reactor=None, **options):
    """The notices of that, and the most GW that the reactor reaches."""
    plants = {"Gas": GAS, "Reactor": {"capital_cost": 500, "variable_om": 1} | (reactor or {})}
    result = techladder.run(small(plants, years=10, **options))
    said = [notice for notice in result.notices if "can never be built" in notice]
    return said, result.data.capacity.sel(technology="Reactor").max().item()


def test_the_shares_equation_names_a_technology_with_no_industry():
    [notice], built = never_built()
    assert built == 0 and "Reactor can never be built" in notice and "needs a kick_start" in notice


@pytest.mark.parametrize(
    "scenario",
    [
        {"policies": [{"kind": "kick_start", "technology": "Reactor", "value": 0.01, "year": 2023}]},
        {"adjust": [{"input": "policies.kick_start.Reactor", "change": "value", "value": 0.01, "by": 2023}]},
    ],
)
def test_a_seed_lets_it_in(scenario):
    said, built = never_built(scenarios={"seeded": scenario})
    assert said == [] and built > 0.2


def test_what_is_banned_is_not_missed():
    assert never_built(policies=[{"kind": "ban", "technology": "Reactor"}]) == ([], 0)


def test_the_planner_names_a_technology_that_cannot_start():
    [notice], built = never_built({"max_growth": 0.3}, engine="least-cost")
    assert built == 0 and "Reactor can never be built" in notice and "seed_additions" in notice
    said, built = never_built({"max_growth": 0.3, "seed_additions": 0.01}, engine="least-cost")
    assert said == [] and built > 1


def test_the_planner_names_a_technology_that_would_come_too_late():
    [notice], built = never_built({"lead_time": 12}, engine="least-cost", tables={"projects": [DATED]})
    assert built == 0 and "its lead_time ends after the last year" in notice


def test_the_planners_carbon_price_is_the_tax_plus_what_a_cap_takes():
    """The clean plant's 45 USD/MWh is 15 above the dirty one's, which emits a tonne, so a tonne is worth 15."""
    plants = {
        "Dirty": {"generation": 100, "variable_om": 30, "emission_factor": 1},
        "Clean": {"variable_om": 45, "emission_factor": 0},
    }
    policies = [{"kind": "emission_cap", "value": 50, "from": 2021}, {"kind": "carbon_price", "value": 4}]
    data = techladder.run(small(plants, years=10, policies=policies, engine="least-cost")).data.squeeze()
    assert data.carbon_shadow_price.values == pytest.approx([11, 11])
    assert data.carbon_price.values == pytest.approx([4, 15, 15])
