"""What the climate model keeps from one run to the next."""

import numpy as np
import pytest

from techladder.economics import climate


def test_a_run_does_not_depend_on_those_before_it(monkeypatch):
    pytest.importorskip("fair")
    years = np.arange(2024, 2041)
    falling, flat = np.linspace(42_000, 0, len(years)), np.full(len(years), 42_000.0)
    monkeypatch.setattr(climate, "_BALANCES", {})
    first, other, again = (climate.outlook(years, path, 450)["warming"] for path in (falling, flat, falling))
    np.testing.assert_array_equal(again, first)
    assert (other[:, -1] > first[:, -1]).all()
