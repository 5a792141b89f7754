"""A synthetic force with an offset, a spike, hum and a cut crest, each of a known size."""

import numpy as np
import pytest
from built import signals_of, values_of
from signals.pieces import placed, point_of, record_of, sine

from flumeloads.pipeline import InputError
from flumeloads.pipeline.case.schema import Conditioning
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.store.record import Channel, SwashRun
from flumeloads.pipeline.signals.condition import condition, windowed
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.signals.spool import Workspace

WAVES = placed(5000, 1000, 100 * sine(3000, 500)) + np.random.default_rng(0).normal(0, 0.1, 5000)
HUMMING = 40 + WAVES + sine(5000, 10)
SOILED = np.minimum(HUMMING, 120) + placed(5000, 500, [-300])


def conditioned(values, simulated=False, **settings):
    record, site = record_of({"F": values}, [Channel("F", "force", "N/m")], 0.002), Site(0.6, simulated=simulated)
    return condition(record, site, Conditioning(**settings), Workspace(), log := Log()), log


@pytest.mark.parametrize(
    ("settings", "steps"),
    [
        ({"low_pass_hz": 100}, "spikes clipped hum zero low_pass"),
        ({"spikes": False, "hum": False}, "clipped zero"),
        ({"faults": False, "spike_threshold": 5000}, "hum zero"),
        ({"simulated": True}, "zero"),
    ],
)
def test_the_steps_run_in_order_unless_switched_off_or_simulated(settings, steps):
    assert [step["step"] for step in conditioned(SOILED, **settings)[1].steps] == steps.split()


def test_offset_spike_and_hum_go_and_the_spike_is_marked():
    signals, _ = conditioned(HUMMING + placed(5000, 500, [-300]))
    assert np.abs(values_of(signals)[0] - WAVES).max() < 0.5
    assert [(mark.flag, mark.start_s) for mark in signals.marks] == [("spike_removed", 1)]
    assert list(signals.zero_uncertainties) == [0]


def test_three_samples_are_the_fewest():
    assert values_of(conditioned([1, 2, 4], zero="none")[0]).tolist() == [[1, 2, 4]]
    with pytest.raises(InputError, match=r"synthetic.csv: 2 sample\(s\) are too few"):
        conditioned([1, 2])


def test_a_dead_channel_must_exist():
    with pytest.raises(InputError, match="'G', which is no channel"):
        conditioned([1, 2, 4], dead_channels=["F", "G"])


def test_swashs_level_is_taken_as_it_is():
    point = point_of(level="level")
    record = record_of({"level": [5, 6, 5]}, swash=SwashRun((point,), None, 9.81))
    signals = condition(record, Site(1, swash_point=point), Conditioning(), Workspace(), Log())
    assert values_of(signals).tolist() == [[5, 6, 5]]


@pytest.mark.parametrize(
    ("start_s", "end_s", "start", "stop"),
    [(0.3, 0.5, 3, 6), (0.3 + 1e-9, 0.7 - 1e-9, 3, 8), (0.3 + 1e-6, None, 4, 10), (None, 0.7 - 1e-6, 0, 7)],
)
def test_a_window_holds_both_its_ends_despite_rounding(start_s, end_s, start, stop):
    signals = windowed(signals_of(np.zeros(10), 10), start_s, end_s, log := Log())
    assert (signals.start, signals.stop) == (start, stop)
    assert (log.steps[0]["start_s"], log.steps[0]["end_s"]) == (start / 10, (stop - 1) / 10)


def test_no_window_is_no_step():
    assert windowed(signals := signals_of(np.zeros(10)), None, None, log := Log()) is signals
    assert not log.steps


@pytest.mark.parametrize(("start_s", "end_s", "left"), [(0.3, 0.4, 2), (5, 6, 0)])
def test_a_window_of_under_three_samples_is_refused(start_s, end_s, left):
    with pytest.raises(InputError, match=rf"leave {left} sample.* from 0 to 0.9 s"):
        windowed(signals_of(np.zeros(10), 10), start_s, end_s, Log())
