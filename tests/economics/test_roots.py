import numpy as np
import pytest

from techladder.economics.roots import bisect


def test_each_root_is_bracketed_to_the_width_that_the_halvings_give():
    squares = np.array([0.5, 2.0, 9.5])
    low, high = bisect(lambda x: x**2 < squares, 0.0, 4.0, halvings=30)
    assert (low < np.sqrt(squares)).all() and (np.sqrt(squares) <= high).all()
    assert (high - low == 4 / 2**30).all()


def test_a_root_outside_the_bracket_gives_the_nearer_end():
    low, high = bisect(lambda x: x < np.array([-5.0, 5.0]), 0.0, 1.0, halvings=60)
    assert low == pytest.approx([0, 1]) and high == pytest.approx([0, 1])
