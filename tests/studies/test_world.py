"""`world` has to be believable to someone who knows the sector."""

import re

import numpy as np
import pandas as pd
import pytest

import techladder
from techladder.present.totals import by_fuel
from techladder.study.model import BUILT_IN
from techladder.study.tables.files import read_table
from tests.builders import setup_of

# TWh in 2024: Our World in Data's own row for the world, which the study's sums of countries do not use.
OBSERVED = {"coal": 10587, "gas": 6796, "nuclear": 2765, "hydro": 4419, "wind": 2497, "solar": 2131}


def test_it_covers_the_globe_from_2024_to_2070(world):
    data = world.data
    assert (data.sizes["region"], int(data.year[0]), int(data.year[-1])) == (20, 2024, 2070)
    assert data.sizes["technology"] >= 20
    assert {"China", "United States", "India", "Japan", "Germany", "Brazil"} <= set(data.region.values)
    assert list(data.scenario.values) == ["current-policies", "carbon-price", "net-zero", "national-targets"]


def test_2024_is_as_observed(either_world):
    data = either_world.data.sel(year=2024)
    start = by_fuel(data.generation).sum("region")
    for fuel, observed in OBSERVED.items():
        np.testing.assert_allclose(start.sel(fuel=fuel), observed, rtol=0.02)
    # Ember gives 473 g/kWh over the life cycle; combustion alone is about a tenth less.
    np.testing.assert_allclose(data.emissions.sum(["region", "technology"]), 13_300, rtol=0.05)


def first_years_excess(world, whole, as_share):
    """How much further each fuel moves in 2025 than it was seen to in that year or any of the ten before."""
    past = world.data.observed_generation.sel(observed_year=slice(2014, 2025)).rename(fuel_group="fuel")
    past = past.fillna(past.sel(observed_year=2024, drop=True))
    first = by_fuel(world.data.generation.sel(year=[2024, 2025]))
    if whole:
        past, first = past.sum("region"), first.sum("region")
    # A region's tiny fleets move in lumps, so it is allowed a quarter of a point of its demand on top.
    allowance = 0 if whole else 0.0025 * (1 if as_share else past.sum("fuel")[-1])
    if as_share:
        past, first = past / past.sum("fuel"), first / first.sum("fuel")
    return abs(first.diff("year")) - abs(past.diff("observed_year")).max("observed_year") - allowance


@pytest.mark.parametrize("as_share", [False, True])
@pytest.mark.parametrize("whole", [True, False])
def test_the_first_year_of_shares_moves_no_more_than_the_last_ten_did(world_by_shares, whole, as_share):
    """Targets are left out, since this rule meets them at whatever pace they take."""
    excess = first_years_excess(world_by_shares, whole, as_share).drop_sel(scenario="national-targets")
    is_wind_output = (excess.fuel == "wind") & (not as_share)  # which may pass its record by a hundredth of the world's
    assert (excess <= 2.7 * is_wind_output).all(), excess.to_series().nlargest(5)


@pytest.mark.parametrize("as_share", [False, True])
@pytest.mark.parametrize("whole", [True, False])
def test_the_first_year_of_orders_moves_no_more_than_the_last_ten_did(world, whole, as_share):
    """Wind and solar set records, since 2024's additions run for their first full year. Their growth rates do not."""
    excess = first_years_excess(world, whole, as_share).drop_sel(fuel=["solar"] if as_share else ["solar", "wind"])
    assert (excess <= 0).all(), excess.to_series().nlargest(5)
    for fuel in ("solar", "wind"):
        past = world.data.observed_generation.sel(observed_year=slice(2014, 2024), fuel_group=fuel).sum("region")
        first = by_fuel(world.data.generation.sel(year=[2024, 2025])).sel(fuel=fuel).sum("region")
        assert np.log(first).diff("year").max() <= np.log(past).diff("observed_year").max()


def test_working_dams_do_not_vanish(either_world):
    hydro = either_world.data.sel(technology="Hydro")
    system = setup_of(either_world.study).system
    dated = system.stock.closing(system.years)[1:, system.catalogue.technology_labels.get("Hydro")]
    assert (hydro.capacity.diff("year") >= -dated - 1e-6).all() and dated.sum() < 0.01 * hydro.capacity[0, 0].sum()
    assert (hydro.generation >= 0.85 * hydro.generation.sel(year=[2024, 2025]).min("year")).all()  # the drier year


def solar_share_and_battery_hours(data):
    hours = 4 * data.storage_capacity.sel(storage="Battery") / (data.demand / 8.76)
    return by_fuel(data.generation).sel(fuel="solar") / data.generation.sum("technology"), hours


def test_solar_comes_with_storage_and_curtailment_and_pays_for_them(either_world):
    data = either_world.data
    share, hours = solar_share_and_battery_hours(data)
    assert share.sel(year=slice(2050)).max() < 0.85 and share.max() < 0.9
    assert (hours > 0).all() and (hours - hours.sel(year=2024)).where(share > 0.4).min() > 0
    lost = data.curtailment.sum("technology") + data.storage_losses
    assert (lost / data.demand).where(share > 0.4).min() > 0.01
    assert data.integration_cost.sel(technology="Utility solar").where(share > 0.4).min() > 0
    learnt = data.storage_capital_cost.sel(year=2050) / data.storage_capital_cost.sel(year=2024)
    assert (learnt < 0.9).all() and (learnt.sel(storage="Battery") < 0.7).all()


def test_residual_dispatch_sizes_storage_for_solar_and_firm_plant_for_the_daily_peak(world_by_shares):
    data = world_by_shares.data
    share, hours = solar_share_and_battery_hours(data)
    assert hours.where(share > 0.4).min() > 1.5
    assert data.integration_cost.sel(technology="Utility solar").where(share > 0.4).min() > 3
    firm = data.capacity.where(~data.fuel.isin(["wind", "solar"])).sum("technology")
    assert (
        (firm + data.storage_capacity.sum("storage")) / ((data.demand - data.net_imports) / 8.76)
    ).min() > 1.3 - 1e-9


def test_firm_capacity_is_near_the_hardest_hours_need_and_any_lack_is_said(world):
    cover = (world.data.firm_capacity / world.data.firm_need).min("year")
    assert cover.drop_sel(scenario="net-zero").min() > 0.98
    lacking = cover.to_series().loc[lambda each: each < 0.995]
    for scenario, region in lacking.index:
        assert any(notice.startswith(f"{scenario}: firm capacity") and region in notice for notice in world.notices)


def test_coal_and_gas_run_less_as_wind_and_solar_grow(either_world):
    fossil = either_world.data.where(either_world.data.fuel.isin(["coal", "gas"]))[["generation", "capacity"]]
    fossil = fossil.sum(["region", "technology"])
    use = fossil.generation / fossil.capacity
    assert (use.sel(year=2050) < 0.8 * use.sel(year=2024)).all()


def test_stronger_policy_cuts_more_and_net_zero_gets_there(either_world):
    emissions = either_world.data.emissions.sum(["region", "technology"]).sel(year=slice(2028, None))
    assert (emissions.drop_sel(scenario="current-policies") < emissions.sel(scenario="current-policies")).all()
    assert emissions.sel(scenario="net-zero", year=2050) < 1000
    # Net zero also electrifies, so its policies are compared at the others' demand.
    alike = techladder.load(either_world.study, overrides={"scenarios.net-zero.tables.demand": "demand.csv"})
    strongest = techladder.run(alike, "net-zero").data.emissions.sum(["scenario", "region", "technology"])
    assert (strongest < emissions.sel(scenario="carbon-price")).all()


def test_shares_reach_net_zero_without_overshooting_it(world_by_shares):
    assert world_by_shares.data.emissions.sel(scenario="net-zero", year=2050).sum() > -1000


def test_only_phase_outs_and_targets_give_cause_for_a_notice_and_three_at_most(world):
    expected = "net-zero: .*phase-out|national-targets: the capacity_target of .* is missed"
    assert len(world.notices) <= 3
    assert [notice for notice in world.notices if not re.match(expected, notice)] == []


NAMES_ONLY = ("regions", "technologies", "resources", "carriers", "markets", "measures", "conflicts", "classes")


@pytest.mark.parametrize("path", sorted(BUILT_IN.glob("*/*.csv")), ids=lambda path: f"{path.parent.name}/{path.name}")
def test_every_figure_has_a_unit_and_a_source(path):
    table = pd.read_csv(path, dtype=str)
    if path.stem.removesuffix("_apart") in NAMES_ONLY:
        names = table.drop(columns="observed_until", errors="ignore")
        assert names.apply(pd.to_numeric, errors="coerce").isna().all(axis=None)
    elif path.parent.name == "impacts" and path.stem not in ("sources", "constants"):  # described column by column
        described = pd.read_csv(path.with_name("sources.csv")).dropna().column.str.split(", ").explode()
        assert set(pd.read_csv(path).select_dtypes("number")) <= set(described)
    elif path.parent.name == "grids" and path.stem in (
        "index",
        "countries",
    ):  # the tables that these list hold shares of demand
        assert table.source.notna().all()
        assert set(pd.read_csv(path).select_dtypes("number")) <= {"demand_twh"}
    else:
        assert table.source.notna().all() and table.filter(like="unit").shape[1] > 0
        assert table.filter(like="unit").drop(columns="change_unit", errors="ignore").notna().all(axis=None)


def test_the_shipped_tables_are_what_the_script_derives(data_folder):
    pytest.importorskip("pyarrow")
    from scripts.world.__main__ import STUDY, derive

    for name, content in derive(data_folder).items():
        assert content == (STUDY / name).read_bytes(), name


def test_the_shipped_calibration_is_what_calibrate_gives(either_world):
    def values(rows):
        """Shares name dams by their fuel, and orders by their technology."""
        named = {("", "hydro", "normal_year"): ("Hydro", "", "normal_year")}
        return {
            (region, *named.get((a, b, name), (a, b, name))): float(value) for a, b, region, name, value, *_ in rows
        }

    shipped = values(row for _, row in read_table(BUILT_IN / "world/calibration.csv").rows[1:])
    fitted = values(techladder.calibrate(either_world.study).rows[1:])
    if "wholesale_price" not in either_world.data:  # the shares' own normal year for dams does not know 2025
        fitted, shipped = (
            {key: x for key, x in each.items() if "normal_year" not in key} for each in (fitted, shipped)
        )
    assert fitted == pytest.approx(shipped, abs=0.02)


def test_no_region_builds_wind_and_solar_in_booms_and_busts(world):
    """Where reservoirs leave little fuel to displace, as in Brazil, value must not fall off a cliff."""
    built = by_fuel(world.data.capacity_additions).sel(fuel=["wind", "solar"], year=slice(2030, None)).sum("fuel")
    swings = abs(np.log(built + 0.002 * world.data.demand / 8.76).diff("year", 2)).mean("year")
    assert swings.max() < 0.2, swings.to_series().nlargest(3)
