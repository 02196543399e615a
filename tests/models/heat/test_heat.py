"""The laws of the model of home heating, its figures against closed forms, and its hindcast."""

from math import erf, log

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import techladder
from tests.builders import command, edit
from tests.models.heat.street import DRIVERS, HOMES, balances_file, heated, street

ANY_POLICY = st.one_of(
    st.fixed_dictionaries({"kind": st.just(kind), "from": st.integers(2021, 2045)} | more)
    for kind, more in {
        "purchase_subsidy": {"value": st.floats(0, 5000), "technology": st.sampled_from(list(HOMES))},
        "purchase_tax": {"value": st.floats(-1, 10), "technology": st.sampled_from(list(HOMES))},
        "fuel_tax": {"value": st.floats(-1, 10), "technology": st.sampled_from(["fossil", "electric"])},
        "carbon_price": {"value": st.floats(0, 1e4)},
        "sales_mandate": {"value": st.floats(0, 1)},
        "phase_out": {"year": st.just(2045), "technology": st.sampled_from(["fossil", "district"])},
    }.items()
)


@settings(max_examples=40)
@given(st.lists(ANY_POLICY, max_size=4))
def test_every_home_is_heated_and_the_money_balances_under_any_policies(policies):
    data = heated(policies)
    assert min(data.sales.min(), data.fleet.min(), data.early_scrapping.min()) >= 0
    assert (data.fleet.diff("year") <= (data.sales - data.early_scrapping)[1:] + 1e-9).all()
    np.testing.assert_allclose(data.useful_heat.sum("technology"), 200, rtol=1e-6)
    np.testing.assert_allclose(data.carbon_revenue, data.emissions * data.carbon_price / 1000, atol=1e-9)
    public = data.carbon_revenue + data.fuel_tax_revenue - data.subsidy_cost
    np.testing.assert_allclose(data.consumer_cost, data.resource_cost + public, atol=1e-8)


def test_a_steady_stock_of_boilers_has_accounts_that_can_be_done_by_hand():
    policies = [{"kind": "carbon_price", "value": 100}, {"kind": "fuel_tax", "value": 0.5}]
    boilers = {"Boiler": ("gas", 1, 100, HOMES["Boiler"][3])}
    data, gas = heated(policies, heaters=boilers, discount_rate=0).sel(year=2035).squeeze(), 200 / 0.9
    expected = {
        **{"sales": 5, "energy_use": gas, "gas_use": gas * 0.0036, "emissions": gas * 0.2, "investment": 3},
        **{"fuel_bill": gas * 0.06, "fuel_tax_revenue": gas * 0.075, "resource_cost": 3 + 2 + gas * 0.06},
        "ownership_cost": 600 / 20 / 2 + 20 / 2 + (135 + 20) / 0.9,
    }
    assert {name: data[name].item() for name in expected} == pytest.approx(expected, rel=1e-3)


def test_a_subsidy_scraps_the_boilers_whose_savings_now_repay_a_pump():
    heaters = {"Boiler": ("gas", 0.8, 85, HOMES["Boiler"][3]), "Pump": HOMES["Pump"]}
    subsidy = {"kind": "purchase_subsidy", "technology": "Pump", "value": 1400, "from": 2021}
    how = {"heaters": heaters, "shared": {"substitution_speed": 0}}
    data = heated([subsidy], **how).sel(year=2021, technology="Boiler")

    def repaid(price):
        """The part of owners for whom a pump and a fifth of its price cost less than running the boiler."""
        return (1 + erf(log((90 / 0.9 + 10) / (210 / 3 + 10 + price / 5 / 2)) / (2 * 0.3))) / 2

    working = data.fleet - data.sales + data.early_scrapping
    rate = 0.2 * (1 / 5 - 1 / 20) * (repaid(0) - repaid(1400))
    assert data.early_scrapping == pytest.approx(rate * working.item(), rel=1e-3)
    assert heated(**how).early_scrapping.max() < 1e-12


def test_a_ban_ends_sales_at_once_and_boilers_then_wear_out():
    boilers = heated([{"kind": "phase_out", "technology": "fossil", "from": 2026, "year": 2026}]).sel(
        technology="Boiler"
    )
    assert boilers.sales.sel(year=2025) > 1 and boilers.sales.sel(year=slice(2026, None)).max() == 0
    assert (boilers.fleet.sel(year=slice(2025, None)).diff("year") < 0).all() and boilers.fleet.sel(year=2035) > 10


def test_boilers_that_are_scrapped_early_lose_their_value():
    ban = {"kind": "phase_out", "technology": "fossil", "from": 2026, "year": 2026}
    tax = {"kind": "fuel_tax", "value": 3, "from": 2027}
    kept, taxed = (heated(policies).sel(technology="Boiler", year=2035) for policies in ([ban], [ban, tax]))
    assert taxed.fleet < 0.8 * kept.fleet
    assert (taxed.fleet_value / kept.fleet_value).item() == pytest.approx((taxed.fleet / kept.fleet).item())


def pump(**more):
    return {"heaters": HOMES | {"Pump": (*HOMES["Pump"][:3], HOMES["Pump"][3] | more)}}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (pump(efficiency=0.9), "efficiency of Pump in A must be above 1 for a heat pump"),
        (pump(emission_factor=0.3), "must be 0, since it burns nothing at home"),
        ({"drivers": DRIVERS | {"gas_price": (0, "USD/MWh")}}, "gas_price in A is needed for the heater gas"),
        ({"drivers": DRIVERS | {"capacity": (120, "GW")}}, "adds up to 100 GW, but the driver capacity is 120"),
        ({"policies": [{"kind": "sales_mandate", "value": 0.5, "technology": "district"}]}, 'for all "heat-pump"'),
    ],
)
def test_bad_input_gets_its_place_and_cause(given, message):
    with pytest.raises(techladder.InputError, match=message):
        street(**given)


def test_a_hindcast_is_scored_on_the_files_countries_and_sees_nothing_later(tmp_path):
    first, second = (
        techladder.hindcast(balances_file(tmp_path / f"{later}.tsv", later), origin=2019, horizon=4, sector="heat")
        for later in (1, 1.5)
    )
    assert first.scores()["countries"] == ["DEU", "GRC"]
    assert first.baselines["frozen"] == pytest.approx(2 * (1.1**9 - 1.1**5), rel=1e-4)
    assert first.share_error < 0.2 * first.baselines["frozen"] < second.share_error
    xr.testing.assert_equal(first.data.forecast_share, second.data.forecast_share)
    first.save(tmp_path / "out")
    assert "ambient share" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("2200.000", "-2200", "must be at least 0"), ("2200.000", "many", "2015: "), ("siec", "fuel", "not Eurostat's")],
)
def test_a_bad_file_is_refused(old, new, message, tmp_path):
    edit(balances_file(tmp_path / "homes.tsv"), old, new)
    done = command("hindcast", tmp_path / "homes.tsv", "--sector", "heat", "--origin", 2019, "--horizon", 4)
    assert done.exit_code == 2 and message in done.stderr
