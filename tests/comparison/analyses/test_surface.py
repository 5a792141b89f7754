"""Which synthetic gauge stands for the surface at a body at x = 10 m, in waves 12 m long."""

import numpy as np
import pytest
from comparison.studies import NAN, Stub, channel, loads, near, period_of, signals, study

from flumeloads.pipeline.comparison.analyses.study import surface_at_body

TIME_S = np.arange(3.0)


def surface(gauges, incident=None):
    waves = Stub(incident=incident and {"time_s": [0, 2], "elevation_m": incident}, summary={"source": "the array"})
    record = signals(TIME_S, *(channel("elevation", size * TIME_S, f"at {x_m}", x_m) for x_m, size in gauges.items()))
    return surface_at_body(study(signals=record, waves=waves, loads=loads(TIME_S, period_s=period_of(12))))


def test_the_nearest_gauge_that_moves_is_taken():
    found = surface({None: 1, 14: 2, 10: 0, 7: 3, 4: 4})
    assert (found.source, found.ahead_m, found.elevation_m.tolist()) == ("the gauge at 7", 3, [0, 3, 6])
    assert surface({10: 0}) is None


@pytest.mark.parametrize(("x_m", "abreast"), [(9.401, True), (9.399, False), (10.599, True), (10.601, False)])
def test_a_gauge_within_a_twentieth_of_a_wavelength_is_preferred_to_the_carried_waves(x_m, abreast):
    found = surface({x_m: 1}, [4, 6])
    assert [found.ahead_m, *found.elevation_m] == near([10 - x_m, 0, 1, 2] if abreast else [0, 4, 5, 6])


def test_carried_waves_serve_without_a_gauge_and_a_far_gauge_without_them():
    assert surface({}, [4, 6]).source == "the array"
    assert surface({2: 1}, [NAN, NAN]).ahead_m == 8
