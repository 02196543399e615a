"""Numba's vectors against NumPy."""

import numpy as np
import pytest
from numba import carray, njit

from techladder.models.power.compiling import powers
from techladder.models.power.compiling.tables import pointer
from techladder.models.power.compiling.vectors import LANES, select, vector
from techladder.models.power.diffusion.lanes import Memory


def operations(x, y):
    comparisons = (x < y) + 2 * (x >= 1) + 4 * ((x > 1) & (y > 1)) + 8 * ((x > 1) | (y == 0))
    return np.exp(y), np.log(x), x ** (y / 100), np.minimum(x, 2) - np.maximum(-y, np.abs(y) / 2), comparisons


_operations = njit(operations)


@njit
def by_vectors(memory, count):
    rows = carray(pointer(memory, 0, vector), (8, count))
    for at in range(count):
        found = _operations(rows[0, at], rows[1, at])
        for row in range(5):
            rows[2 + row, at] = found[row]
        rows[7, at] = select(rows[1, at] > 0, rows[0, at], 3)


def test_every_operation_gives_what_numpy_does():
    assert np.exp in powers.FORMS
    rng, rows = np.random.default_rng(0), Memory().numbers(8 * 4000).reshape(8, -1)
    x, y = np.exp(rng.normal(0, [[1], [20]], (2, 2000))).ravel(), rng.uniform(-1, 1, 4000) ** 5 * 300
    x[0], y[0] = 1.0, 0.0
    rows[:2] = x, y
    by_vectors(rows.ravel(), 4000 // LANES)
    for found, expected in zip(rows[2:], [*operations(x, y), np.where(y > 0, x, 3)], strict=True):
        assert found == pytest.approx(expected, rel=1e-12, abs=1e-300)
