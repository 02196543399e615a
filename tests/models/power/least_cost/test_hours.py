"""Plans with hourly dispatch, against the days that they have to obey."""

import numpy as np
import pytest

import techladder
from techladder.models.power.days import library
from tests.models.power.least_cost.planning import plan
from tests.models.power.market.test_days import delivered, need

MEAN, MARGIN, AVAILABLE, SLACK = 100 / 8.76, 0.1, 0.9, 0.4
FREE = {"variable_om": 0}
PLANTS = {
    "base": {"generation": 10, "capital_cost": 7000, "variable_om": 5, "capacity_factor": 0.9},
    "dam": FREE | {"generation": 10, "role": "reservoir", "capital_cost": 9000, "capacity_factor": 0.4},
    "mid": {"generation": 55, "role": "flexible", "capital_cost": 1000, "variable_om": 50, "emission_factor": 0.4},
    "peak": {"generation": 5, "role": "flexible", "capital_cost": 500, "variable_om": 90, "capacity_factor": 0.1}
    | {"emission_factor": 0.6},
    "sun": FREE | {"generation": 10, "role": "variable", "fuel": "solar", "capital_cost": 450, "capacity_factor": 0.15},
    "air": FREE | {"generation": 10, "role": "variable", "fuel": "wind", "capital_cost": 1300, "capacity_factor": 0.3},
    "battery": FREE | {"role": "daily_storage", "capital_cost": 500, "efficiency": 0.87},
    "hydrogen": FREE | {"role": "seasonal_storage", "capital_cost": 2500, "efficiency": 0.4, "capacity_factor": 0.12},
}
DATED = ["technology", "year", "value", "unit"]


def hourly(policies=(), grid="DEU", plants=PLANTS, shared=None, **more):
    return plan(
        plants,
        years=20,
        policies=policies,
        power={"dispatch": "hourly"},
        shared={"availability": AVAILABLE, "reservoir_slack": SLACK, "reserve_margin": MARGIN, "fixed_om": 20}
        | (shared or {}),
        tables={"regions": [["region", "grid"], ["A", grid]]} | more,
    )


def carbon(price):
    return [{"kind": "carbon_price", "value": price}]


def against_days(data, grid="DEU", pumped=0.0):
    """What the days deliver less what the plan takes, and firm capacity less the need, over mean demand."""
    made, capacity = (
        {name: x.sel(technology=name).values for name in x.technology.values}
        for x in (data.generation / 100, data.capacity / MEAN)
    )
    battery, hydrogen = data.storage_capacity.values.T / MEAN
    steady = (1 - SLACK) * made["dam"]
    must_run, storage = made["base"] + steady, 4 * (battery + pumped / MEAN)
    days, fleets = (
        library.shipped()[grid],
        np.array([0.15 * capacity["sun"], 0.3 * capacity["air"], storage, must_run]).T,
    )
    taken = made["sun"] + made["air"] - data.storage_output.sel(storage="hydrogen").values / 100
    firm = AVAILABLE * (capacity["mid"] + capacity["peak"] + capacity["dam"] + hydrogen) - steady
    needed = np.array([need(days, *each[:3]) - each[3] for each in fleets])
    return np.array([delivered(days, *each) for each in fleets]) - taken, firm - (1 + MARGIN) * needed


@pytest.mark.parametrize(("grid", "price"), [("DEU", 0), ("DEU", 400), ("IND", 150), ("USA", 2000)])
def test_a_plan_takes_what_the_days_deliver_and_keeps_their_firm_need(grid, price):
    """A plan mixes the points of a lattice, so it errs on the safe side of the days themselves."""
    data = hourly(carbon(price), grid)
    unused, spare = against_days(data, grid)
    assert abs(unused[0]) < 1e-3 and abs(unused).max() < 0.01
    assert spare.min() > -1e-3 and (price > 0 or spare[-1] < 0.05)
    assert data.generation[0].values == pytest.approx([10, 10, 55, 5, 10, 10])
    assert data.generation.sum("technology").values == pytest.approx(100)


def test_peakers_run_less_than_mid_merit_plant():
    last = hourly().isel(year=-1)
    mid, peak = (last.generation / last.capacity / 8.76).sel(technology=["mid", "peak"]).values
    assert 0 < peak < 0.15 < 0.3 < mid <= AVAILABLE


def test_seasonal_storage_gives_back_no_more_than_the_surplus_allows():
    data = hourly([{"kind": "emission_cap", "value": {2025: 20, 2040: 0}}]).isel(year=-1)
    given = data.storage_output.sel(storage="hydrogen")
    # The start year's plant yields a little more than its capacity factor, as it delivered that much.
    gross = (data.capacity.sel(technology=["sun", "air"]) * [0.15, 0.3] * 8.76).sum()
    kept = data.generation.sel(technology=["sun", "air"]).sum()
    assert given > 0.1 and data.storage_losses > 1.5 * given
    assert gross.item() == pytest.approx((kept + data.storage_losses + data.curtailment.sum()).item(), rel=1e-3)


def test_storage_starts_as_observed_and_takes_policies():
    def batteries(kind, **more):
        policies = [*carbon(200), {"kind": kind, "technology": "battery", **more}]
        data = hourly(policies, capacity=[DATED, ["battery", 2020, 1, "GW"]])
        return data.storage_capacity.sel(storage="battery").values

    assert batteries("ban") == pytest.approx(np.exp(-np.arange(5) / 4))
    assert batteries("capacity_cap", value=2).max() == pytest.approx(2)
    assert batteries("capacity_target", value=90, year=2030)[2] == pytest.approx(90)


def test_pumped_storage_stands_in_for_batteries():
    without, with_it = hourly(carbon(200)), hourly(carbon(200), pumped_storage=[DATED[1:], [2020, 2, "GW"]])
    assert (without - with_it).storage_capacity.sel(storage="battery")[-1] == pytest.approx(2, abs=0.01)


def test_a_region_that_starts_short_keeps_its_lack_as_imports():
    data = hourly(plants=PLANTS | {"peak": PLANTS["peak"] | {"capacity_factor": 0.8}})
    spare = against_days(data)[1]
    assert spare[0] < -0.05 and spare[0] - 0.03 < spare[-1] < 0
    assert "misses the need for firm capacity in A" in data.notices


def test_plant_that_a_region_lacks_waits_for_its_lead_time():
    cheap = FREE | {"capital_cost": 100, "lead_time": 8}
    assert (hourly(plants=PLANTS | {"new": cheap}).capacity.sel(technology="new")[:3] > 0).values.tolist() == [0, 0, 1]


def test_a_grid_that_cannot_be_kept_firm_says_so():
    bans = [{"kind": "ban", "technology": ["base", "dam", "mid", "peak", "battery", "hydrogen"]}]
    with pytest.raises(techladder.InfeasibleError, match="held back by the ban on"):
        hourly(bans)


@pytest.mark.parametrize(
    "support", [{"kind": "feed_in", "value": 80}, {"kind": "generation_target", "value": 0.7, "year": 2030}]
)
def test_support_for_wind_builds_no_idle_solar(support):
    data = hourly([support | {"technology": "air"}]).isel(year=slice(1, None))
    sun, air = (data.sel(technology=name) for name in ("sun", "air"))
    assert (sun.capacity_additions < 1e-6).all() or (sun.generation > 0.3 * sun.capacity * 0.15 * 8.76).all()
    days, stored = library.shipped()["DEU"], 4 * data.storage_capacity.sel(storage="battery").values / MEAN
    alone = [
        delivered(days, 0, wind, size, 0) for wind, size in zip(0.3 * air.capacity.values / MEAN, stored, strict=True)
    ]
    assert (air.generation - data.storage_output.sel(storage="hydrogen") <= 100 * np.array(alone) + 0.5).all()


def test_closed_storage_stays_closed():
    """A passing cap closes batteries that would be of use again later, when none may be built."""
    policies = [
        {"kind": "carbon_price", "value": 400, "until": 2027},
        {"kind": "carbon_price", "value": 400, "from": 2038},
        {"kind": "ban", "technology": "battery", "from": 2026},
        {"kind": "capacity_cap", "technology": "battery", "value": 1, "from": 2030, "until": 2032},
    ]
    data = hourly(policies, shared={"retirement_shape": 4}).sel(storage="battery")
    assert (
        data.storage_capacity.sel(year=2025) > 1.5 and data.storage_capacity.sel(year=slice(2030, None)).max() < 1.001
    )
