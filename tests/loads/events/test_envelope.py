"""Expected values are the largest and least of synthetic numbers."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from built import signals_of
from loads.parts import near
from numpy import nan

from flumeloads.pipeline.loads.events.sensors import envelope_table, front_line, non_impulsive_pa

EVENTS = [SimpleNamespace(start=start, stop=start + 2) for start in (0, 2, 4)]
TABLE = pd.DataFrame({"excluded": [False, True, False], "impulsive": [True, True, False]})
SIGNALS = signals_of([[-1, 70, 99, -99, 30, -5], [-9, 8, -50, 50, 6, nan]], 1, z_m=[-1, 2])


@pytest.mark.parametrize(
    ("from_swash", "impacts", "others"),
    [(False, [70, 8], [30, 6]), (True, [nan, nan], [70, 8])],
    ids=["flume", "SWASH"],
)
def test_the_envelope_leaves_out_excluded_events_and_parts_the_impacts_from_the_rest(from_swash, impacts, others):
    sensors = SimpleNamespace(
        rows=[0, 1],
        peak_pa=np.array([[70.0, 8], [99, 50], [30, 6]]),
        quasi_static_pa=np.array([[20.0, 9], [90, 40], [29, 5]]),
    )
    envelope = envelope_table(EVENTS, TABLE, sensors, SIGNALS, from_swash)
    assert list(envelope["channel"]) == ["P1", "P2"]
    columns = ["z_m", "max_pa", "min_pa", "quasi_static_max_pa", "impact_max_pa", "non_impact_max_pa"]
    assert near(np.array([[-1, 2], [70, 8], [-5, -9], [29, 8], impacts, others])) == envelope[columns].to_numpy().T


def test_the_front_line_is_the_working_sensors_that_face_the_waves():
    envelope = pd.DataFrame({"max_pa": [1, nan, 1, 1], "angle_deg": [0, 0, nan, 1]})
    assert list(front_line(envelope)) == [True, False, True, False]


def test_the_non_impulsive_pressure_is_the_larger_of_the_slow_parts_and_the_other_waves():
    envelope = pd.DataFrame({"quasi_static_max_pa": [3, 5, 2], "non_impact_max_pa": [4, 1, nan]})
    assert list(non_impulsive_pa(envelope)) == [4, 5, 2]
