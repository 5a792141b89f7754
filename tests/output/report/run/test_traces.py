"""Decimation, against the extremes of the full signal."""

from types import SimpleNamespace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from flumeloads.pipeline.output.report.run.explorer import share_points
from flumeloads.pipeline.output.report.run.traces import decimated, event_trace, fewest_points


@given(st.integers(0, 99), st.integers(1, 3000), st.integers(1, 50))
def test_thinning_keeps_the_extremes_of_each_bin(seed, count, bins):
    values = np.random.default_rng(seed).normal(size=count).round(1)
    values[count // 3 : count // 2] = np.nan
    times, kept = decimated(np.arange(count), values, bins)
    assert len(kept) <= 2 * bins + 2
    assert np.array_equal(values[times], kept, equal_nan=True)
    assert (np.nanmin(kept), np.nanmax(kept)) == (np.nanmin(values), np.nanmax(values))


@given(st.integers(0, 99), st.integers(30, 1990), st.integers(fewest_points(5), 600))
def test_an_event_keeps_every_sensors_peak_within_its_points(seed, top, points):
    time_s, random = np.arange(2000) / 1000, np.random.default_rng(seed)
    load, pressure = random.normal(size=2000), random.normal(size=(5, 2000))
    load[top] = 50
    peak, start = SimpleNamespace(time_s=time_s[top]), SimpleNamespace(time_s=time_s[top] - 0.0105)
    event = SimpleNamespace(
        lead=0,
        start=0,
        first_time_s=0.0,
        shape=SimpleNamespace(peak=peak, onset=start, start=start),
        rise=SimpleNamespace(start_s=start.time_s),
    )
    trace = event_trace(event, SimpleNamespace(quasi_static_at=np.zeros_like), time_s, load, pressure, points)
    assert len(trace.time_s) <= points
    assert trace.load.max() == 50
    assert np.array_equal(trace.pressure.max(axis=1), pressure.max(axis=1))
    if points >= 200:
        assert set(time_s[top - 10 : top]) <= set(trace.time_s)


@given(st.integers(0, 5000), st.integers(-1000, 300_000))
def test_the_points_never_pass_their_total_and_the_largest_come_first(count, total):
    points = share_points(np.full(count, 1800), np.linspace(15, 1, count), np.arange(count), 60, total)
    assert points.sum() <= max(total, 0)
    assert np.count_nonzero(points) == min(count, max(total, 0) // 60)
    assert (np.diff(points) <= 0).all()
