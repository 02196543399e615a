"""The present values of an appraisal, on made-up runs that are summed by hand."""

import numpy as np
import pytest
import xarray as xr

from techladder.analysis.appraisal.totals import totals_of

RATE = 0.5625  # so a year's discount is 0.64, and half a year's 0.8


def measures(years=(2020, 2021, 2022), **paths):
    """Each path is given for the regions A and B. Each measure is of their sum, and then of each."""
    given = {"emissions": np.zeros((2, len(years)))} | paths
    variables = {name: (("region", "year"), np.array(path, float)) for name, path in given.items()}
    found = totals_of(xr.Dataset(variables, {"region": ["A", "B"], "year": list(years)}), RATE).measures
    return {name: values.tolist() for name, values in found.items()}


def test_plant_that_is_left_at_the_end_is_worth_its_book_value_to_owners_and_to_all():
    found = measures(
        resource_cost=[[7, 100, 0], [7, 0, 0]],
        owner_earnings=[[7, -100, 0], [7, 0, 0]],
        plant_value=[[9, 80, 50], [9, 9, 0]],
    )
    left = 50 * 0.64 * 0.64 * 0.8  # at the end of 2022, whose flows fall in its middle
    assert found["spending"] == pytest.approx([64, 64, 0])
    assert found["residual_value"] == pytest.approx([left, left, 0])
    assert found["resource_cost"] == pytest.approx([64 - left, 64 - left, 0])
    assert found["owner_earnings"] == pytest.approx([left - 64, left - 64, 0])


def test_the_public_purse_gains_taxes_and_pays_subsidies():
    found = measures(
        carbon_revenue=[[0, 100, 0], [0, 0, 0]],
        fuel_tax_revenue=[[0, 25, 0], [0, 0, 0]],
        subsidy_cost=[[0, 0, 0], [0, 50, 0]],
    )
    assert found["public_purse"] == pytest.approx([48, 80, -32])


def test_a_year_stands_for_all_since_the_one_before():
    path = [[10, 20, 40], [0, 0, 0]]
    found = measures((2020, 2021, 2024), emissions=path, grid_emissions=path, fuel_bill=path, stranded_value=path)
    for name in ("discounted_emissions", "fuel_bill", "stranded_value"):
        assert found[name][0] == pytest.approx(20 * 0.64 + 3 * 40 * 0.64**4), name
    assert found["cumulative_emissions"][0] == found["grid_emissions"][0] == 15 + 3 * 30


def test_the_price_of_power_is_weighted_by_discounted_demand():
    found = measures(electricity_price=[[1, 50, 100], [1, 20, 20]], demand=[[1, 16, 25], [1, 48, 75]])
    assert found["electricity_price"] == pytest.approx([33.75, 75, 20])  # 25 in 2022 weighs as much as 16 in 2021
