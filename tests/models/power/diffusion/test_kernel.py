"""The compiled loop of shares against plain NumPy, and against itself in other arrangements."""

import logging
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

import techladder
from techladder.models.power.diffusion.kernel import maths
from techladder.models.power.diffusion.solving import solve
from tests.builders import SHARES, setup_of, small, world_with_every_policy
from tests.models.power.diffusion.reference import Reference

GRID = {"power.grid_limits": True, "parameters.peak_height": 0.3, "parameters.peak_energy": 0.05}
STUDIES = {
    "paper": lambda: techladder.load("mercure-2012", overrides={"steps_per_year": 6}),
    "world": lambda: techladder.load("world", overrides=SHARES),
    "every feature": lambda: world_with_every_policy(**SHARES, **GRID, **{"parameters.demand_elasticity": -0.3}),
}


@pytest.mark.parametrize("name", STUDIES)
def test_kernel_agrees_with_plain_numpy(name):
    study = STUDIES[name]()
    scenario = "net-zero" if name == "world" else study.scenarios[-1]
    data = techladder.run(study, scenario).data.isel(scenario=0, year=slice(1, None))
    for variable, expected in Reference(setup_of(study, scenario)).run().items():
        # The kernel's normal distribution is good to 7e-7, which decades of growth magnify.
        np.testing.assert_allclose(data[variable], expected, rtol=2e-4, atol=1e-3, err_msg=variable)


def test_fast_functions_have_their_stated_accuracy():
    z = np.linspace(-8, 8, 4001)
    assert np.abs([maths.exponential(x) / np.exp(x) - 1 for x in z / 4]).max() < 1e-12
    assert np.abs([maths.exponential(x) / np.exp(x) - 1 for x in z * 2.5]).max() < 1e-6
    assert np.abs([0.5 + float(maths.normal_half(np.float32(x))) for x in z] - ndtr(z)).max() < 7e-7


def test_a_member_is_the_same_alone_and_in_a_batch():
    setup = setup_of(techladder.load("world", overrides=SHARES | {"end_year": 2040}), "net-zero")
    system = setup.system
    costs = system.values["capital_cost"] * np.random.default_rng(1).uniform(0.7, 1.3, (9, 23, 20))

    def generation(costs):
        varied = replace(system, values=system.values | {"capital_cost": costs})
        return solve(replace(setup, system=varied), len(costs)).plants("generation")

    together = generation(costs)
    np.testing.assert_array_equal(generation(costs[6:7])[0], together[6])
    assert not np.allclose(together[5], together[6])


def test_regions_beyond_one_tile_share_learning_and_stocks():
    def first_region(count):
        plants = {
            "Old": {"generation": 900 / count, "variable_om": 60},
            "New": {
                "generation": 100 / count,
                "capital_cost": 3000,
                "learning_rate": 0.2,
                "experience": 30,
                "variable_om": 1,
            },
        }
        data = techladder.run(small(plants, regions=[f"R{n}" for n in range(count)])).data
        return data.share.isel(scenario=0, region=[0, -1]).values

    np.testing.assert_allclose(first_region(170), first_region(2), rtol=1e-9)


@pytest.mark.parametrize("name", ["mercure-2012", "world"])
def test_a_compiled_engine_does_not_claim_to_compile(name, caplog):
    study = techladder.load(name, overrides={"end_year": 2030, "scenarios": {"none": {}}})
    techladder.run(study)
    caplog.clear()
    with caplog.at_level(logging.INFO, "techladder"):
        techladder.run(study)
    assert "Compiling" not in caplog.text
