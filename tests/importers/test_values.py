"""Each figure of a small file ends up where it belongs, by sums that are done by hand."""

import json
from math import exp, log

import pandas as pd
import pytest

import techladder

COSTS = """technology,parameter,value,unit
CCGT,investment,900000,EUR/MW
CCGT,efficiency,50,%
CCGT,VOM,4,EUR/MWh
CCGT,lifetime,25,years
CCGT,discount rate,7,%
CCGT,CF,0.6,per unit
gas,fuel,30,EUR/MWh_th
gas,CO2 intensity,0.2,tCO2/MWh_th
coal,fuel,10,EUR/MWh_th
coal,CO2 intensity,0.34,tCO2/MWh_th
biomass,investment,2500,EUR/kW
biomass,efficiency,0.4,per unit
biomass,fuel,8,EUR/MWh_th
biomass,CO2 intensity,0.37,tCO2/MWh_th
"""
SCENARIOS = """Model,Scenario,Region,Variable,Unit,2030,2040
m,low,North,Price|Carbon,USD_2020/t CO2,10,20
m,low,South,Price|Carbon,USD_2020/t CO2,1,2
m,high,North,Price|Carbon,USD_2020/t CO2,100,200
m,low,North,Secondary Energy|Electricity,EJ/yr,3,4
m,high,North,Secondary Energy|Electricity,EJ/yr,5,6
"""


def test_a_plant_of_pypsa_burns_its_own_fuel_and_biomass_counts_as_neutral(tmp_path):
    (tmp_path / "in.csv").write_text(COSTS)
    techladder.import_pypsa_costs(tmp_path / "in.csv", tmp_path / "o", price_year=2020)
    values = pd.read_csv(tmp_path / "o/parameters.csv", index_col=[0, 1]).value
    gas = {"capital_cost": 900, "efficiency": 0.5, "variable_om": 4, "lifetime": 25, "discount_rate": 0.07}
    gas |= {"capacity_factor": 0.6, "fuel_cost": 60, "emission_factor": 0.4}
    assert values["CCGT"].to_dict() == pytest.approx(gas)
    assert values["biomass"].to_dict() == pytest.approx({"capital_cost": 2500, "efficiency": 0.4, "fuel_cost": 20})


def test_each_iamc_scenario_and_region_keeps_its_own_figures(tmp_path):
    (tmp_path / "in.csv").write_text(SCENARIOS)
    techladder.import_iamc(tmp_path / "in.csv", tmp_path / "o")

    def prices(name):
        lines = (tmp_path / f"o/carbon_price-{name}.yaml").read_text().splitlines()[1:]
        policies = [json.loads(line.removeprefix("  - ")) for line in lines]
        return [(policy["region"], policy["value"]) for policy in policies]

    assert prices("1-low") == [("North", {"2030": 10, "2040": 20}), ("South", {"2030": 1, "2040": 2})]
    assert prices("2-high") == [("North", {"2030": 100, "2040": 200})]
    assert pd.read_csv(tmp_path / "o/demand-2-high.csv")[["2030", "2040"]].values.tolist() == [[5, 6]]


@pytest.mark.parametrize(("observed", "assumed"), [(0.03, 0.03), (0.09, 0.06), (-0.02, 0.005)])
def test_demand_grows_at_its_recent_rate_within_bounds_and_that_halves_in_25_years(tmp_path, observed, assumed):
    rows = [f"Cuba,{year},{10 * exp(observed * (year - 2020))}" for year in (2019, 2020)]
    (tmp_path / "in.csv").write_text("\n".join(["Country,Year,Gas (TWh)", *rows]))
    techladder.import_owid(tmp_path / "in.csv", tmp_path / "o")
    demand = pd.read_csv(tmp_path / "o/demand.csv").iloc[0]
    whole = assumed * 25 / log(2)  # the integral of the rate over all time
    assert [demand["2045"], demand["2070"]] == pytest.approx([10 * exp(whole / 2), 10 * exp(0.75 * whole)], rel=1e-4)
