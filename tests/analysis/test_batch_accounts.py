"""A batch keeps the same accounts as its members do when each is run in full."""

import numpy as np
import pytest

import techladder
from techladder.analysis.appraisal.totals import yearly
from techladder.analysis.members import Runner, members_of
from techladder.analysis.sampling import draw, uncertainty_of
from techladder.models.power.outcomes import accounts_kept
from techladder.study.levers import side_by_side
from tests.builders import EVERY_POLICY, ROOT, SHARES, command

ISLAND = ROOT / "examples/island"
SCHEMES = [
    {"kind": "contract", "technology": "Onshore wind", "value": 90, "from": 2027, "term": 15},
    {"kind": "production_credit", "fuel": "solar", "value": 15, "from": 2027, "term": 5},
    {"kind": "auction", "technology": "Utility solar", "region": "India", "value": 40, "from": 2028, "term": 20},
    {"kind": "concessional_finance", "fuel": "wind", "region": "India", "value": 0.02, "from": 2027, "term": 20},
    {"kind": "fuel_price_cap", "fuel": "coal", "region": "Indonesia", "value": 1.8, "unit": "USD/GJ", "from": 2027},
    {"kind": "compensation", "technology": "Coal", "value": 0.5},
]
TARGET = {"kind": "generation_target", "fuel": ["wind", "solar"], "value": 0.3, "from": 2027, "year": 2034}


def with_policies(name, policies, **overrides):
    return techladder.load(name, overrides={"scenarios": {"own": {"policies": policies}}, "end_year": 2036} | overrides)


STUDIES = {
    "trade and schemes": lambda: with_policies("world", EVERY_POLICY + SCHEMES),
    "shares": lambda: with_policies("world", EVERY_POLICY, **SHARES),
    "a country with a target": lambda: with_policies("Poland", [TARGET]),
    "one region by shares": lambda: techladder.load(ISLAND),
}


@pytest.mark.parametrize("case", STUDIES)
def test_each_account_of_each_member_is_that_of_its_own_run(case):
    study = STUDIES[case]()
    name, draws = study.scenarios[-1], draw(study, 3, 0)
    levers = side_by_side([(lever, draws[:, i]) for i, lever in uncertainty_of(study).levers[name]])
    runner = Runner.of(study, name, accounts=True)
    batch, failures = runner.run(levers, slice(0, 3))
    assert not failures and np.ptp(batch["world_resource_cost"][:, -1]) > 0
    for member in (0, 2):
        run = runner.engine.simulate(runner.ready.varied(members_of(levers, slice(member, member + 1))))[0]
        for account in (*accounts_kept("wholesale_price" in batch), "tariff"):
            expected = yearly(run, account)
            np.testing.assert_allclose(
                batch[account][member], expected, rtol=1e-4, atol=1e-5 * np.abs(expected).max(), err_msg=account
            )


def test_an_ensemble_keeps_the_accounts_unless_told_not_to(tmp_path):
    kept = techladder.ensemble(ISLAND, 32, scenarios="subsidy").data
    assert (
        command("ensemble", ISLAND, "-n", 32, "--scenario", "subsidy", "--no-accounts", "--out", tmp_path).exit_code
        == 0
    )
    brief = techladder.open_result(tmp_path).data
    assert {"tariff", "public_purse", "world_resource_cost", "jobs", "deaths", "fuel_imports"} <= set(kept) - set(brief)
    np.testing.assert_allclose(brief.world_emissions, kept.world_emissions, rtol=1e-5)
    purse = kept.world_public_purse.sel(quantile=0.5).squeeze()
    assert purse.sel(year=2026) == 0 and purse.sel(year=2028) < 0 < purse.sel(year=2040)  # a subsidy, and then a tax
