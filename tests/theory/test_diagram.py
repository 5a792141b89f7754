"""Expected values are the geometry of a triangle and a rectangle."""

import numpy as np
import pytest

from flumeloads.theory import InputError, breaker_height, linear_wall
from flumeloads.theory.diagram import straight_diagram


def test_a_triangle():
    diagram = straight_diagram((-2, 6), (1, 0))
    assert (diagram.force(), diagram.moment(), diagram.at(-1)) == pytest.approx((9, 9, 4))


def test_zero_above_and_unknown_below():
    diagram = straight_diagram((-2, 0), (0, 0), (0, 5), (1, 5))
    np.testing.assert_array_equal(diagram.at([-3, -2 - 1e-12, -0.1, 0.1, 1, 1.1]), [np.nan, 0, 0, 5, 5, 0])


def test_a_missing_diagram_is_refused():
    with pytest.raises(InputError, match="It has: crest"):
        linear_wall(1, 8, 5).diagram("trough")
    with pytest.raises(InputError, match="It has: none"):
        breaker_height(8, 5).diagram()
