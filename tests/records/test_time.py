"""Synthetic stamps of a known clock. Each row's value is its true sample number."""

import numpy as np
import pytest

from flumeloads.pipeline.api.frames import read_record
from flumeloads.pipeline.records.store import samples
from flumeloads.theory.errors import InputError

ROWS = np.arange(3000)
NOISE = np.random.default_rng(1).uniform(-1, 1, len(ROWS))


@pytest.fixture(autouse=True, params=[257, 1 << 16])
def block_rows(request, monkeypatch):
    monkeypatch.setattr(samples, "BLOCK_ROWS", request.param)


def text(stamps, values=ROWS, style="{:.7f}"):
    return "time,n\n" + "".join(f"{style.format(t)},{n}\n" for t, n in zip(stamps, values, strict=True))


@pytest.mark.parametrize(
    ("rate_hz", "jitter", "style"),
    [
        (1000, 0.1, "{:.7f}"),
        (1000, 0.45, "{:.7f}"),
        (1000, 0.65, "{:.7f}"),
        (1000, 0, "{:.2f}"),
        (1024, 0, "{:.3f}"),
        (960, 0, "{:.3f}"),
        (300, 0, "{:.3f}"),
        (2000, 0, "{:.3f}"),
        (40, 0, "{:.2e}"),
        (100, 0, "{:.0f}"),
    ],
)
def test_jittered_and_rounded_stamps_become_the_even_clock(read, rate_hz, jitter, style):
    frame = read(text((ROWS + jitter * NOISE) / rate_hz, style=style))
    assert (frame.attrs["even"], frame.attrs["gaps_s"]) == (True, ())
    np.testing.assert_allclose(frame["time_s"] * rate_hz, ROWS, atol=0.11)
    np.testing.assert_array_equal(frame["n"], ROWS)


@pytest.mark.parametrize(
    ("lost", "jitter", "style"),
    [
        ([1500], 0, "{:.3f}"),
        ([2], 0, "{:.3f}"),
        ([700], 0.1, "{:.7f}"),
        (range(900, 1100), 0.3, "{:.7f}"),
        (range(900, 1100), 0, "{:.2f}"),
    ],
)
def test_gaps_stay_gaps(read, lost, jitter, style):
    kept = np.delete(ROWS, lost)
    frame = read(text((kept + jitter * NOISE[kept]) / 1000, kept, style))
    assert frame.attrs["even"]
    np.testing.assert_allclose(frame.attrs["gaps_s"], [[(lost[0] - 1) / 1000, (lost[-1] + 1) / 1000]], atol=1e-4)
    np.testing.assert_allclose(frame["time_s"], kept / 1000, atol=1e-4)


@pytest.mark.parametrize(
    "order",
    [ROWS[::-1], np.roll(ROWS, 1000), np.argsort(NOISE), np.repeat(ROWS, 2), np.r_[0:2000, 1500:3000]],
    ids=["reversed", "moved", "shuffled", "doubled", "written again"],
)
def test_rows_out_of_order_or_repeated(read, order):
    frame = read(text(order / 1000, order))
    np.testing.assert_allclose(frame, np.column_stack([ROWS / 1000, ROWS]))
    assert frame.attrs["warnings"]


@pytest.mark.parametrize("steps", [1 + 0.6 * NOISE, np.where(ROWS < 100, 2, 1)], ids=["random", "halved"])
def test_uneven_steps_keep_their_times(read, steps):
    stamps = np.round(np.cumsum(steps) / 1000, 7)
    frame = read(text(stamps))
    assert not frame.attrs["even"]
    np.testing.assert_array_equal(frame["time_s"], stamps)


@pytest.mark.parametrize("offset", [0, 0.0003])
def test_two_runs_in_one_file_are_refused_by_line(read, offset):
    with pytest.raises(InputError, match="line 2002: time goes back"):
        read(text(np.r_[ROWS[:2000] / 1000, ROWS[:1000] / 1000 + offset]))


def test_a_stuck_clock_is_refused_by_line(read):
    with pytest.raises(InputError, match=r"line 1003: the time 1 s comes again"):
        read(text(np.r_[ROWS[:1000], np.full(500, 1000), ROWS[1001:2501]] / 1000))


def test_a_slower_channel_in_every_tenth_row(read):
    frame = read("time,P,gauge\n" + "".join(f"{n / 100},1,{'' if n % 10 else 2 * n}\n" for n in range(101)))
    np.testing.assert_allclose(frame["gauge"], 2 * np.arange(101))


def test_slower_channels_come_to_the_pressures_clock_and_no_peak_is_lowered(tmp_path, case_of):
    spike, slow, fast = np.where(ROWS == 1001, 500, 0), np.arange(0, 2, 0.02), np.arange(15_000) / 5000
    (tmp_path / "p.csv").write_text(text(ROWS / 1000, spike))
    (tmp_path / "g.csv").write_text(text(slow, 2 * slow))
    (tmp_path / "f.csv").write_text(text(fast, np.where(np.arange(15_000) == 5007, 80, 0)))
    channels = {
        "g/n": {"kind": "elevation", "unit": "m"},
        "P": {"kind": "pressure", "unit": "Pa", "column": "p/n"},
        "F": {"kind": "force", "unit": "N", "column": 6},
    }
    frame = read_record(case_of([tmp_path / f"{name}.csv" for name in "gpf"], channels))
    np.testing.assert_array_equal(frame["P"], spike)
    np.testing.assert_allclose(frame["g/n"], np.where(ROWS <= 1980, ROWS / 500, np.nan), atol=1e-9)
    np.testing.assert_array_equal(frame["F"], np.where(ROWS == 1001, 80, 0))


def test_a_factor_in_the_name_of_time_gets_a_warning(tmp_path):
    (path := tmp_path / "a.csv").write_text(text(ROWS / 2).replace("time", "Time(1/1000 s)"))
    assert any("seems to hold a factor" in warning for warning in read_record(path).attrs["warnings"])


def test_uneven_times_with_three_digits_are_spread_within_their_last_digit(read):
    time_s = np.cumsum(0.02 + 0.006 * np.sin(ROWS / 200))
    frame = read(text(time_s, style="{:.2E}"))
    assert frame["n"].tolist() == ROWS.tolist() and "time_repaired" in {f["code"] for f in frame.attrs["findings"]}
    assert np.abs(frame["time_s"] - time_s)[time_s > 11].max() < 0.025


def test_a_digitised_curve_keeps_both_points_of_one_time(read):
    time_s = np.cumsum(np.where(ROWS == 1000, 0, 1.1 + NOISE)) / 1000
    frame = read(text(time_s))
    assert frame["n"].tolist() == ROWS.tolist() and (np.diff(frame["time_s"]) > 0).all()
    np.testing.assert_allclose(frame["time_s"], time_s, atol=6e-4)


def test_stamps_that_come_in_bursts_give_no_false_rate(read):
    assert not read(text((ROWS // 4 * 4 + ROWS % 4 / 100) / 1000)).attrs["even"]


def test_a_pause_among_uneven_steps_is_a_gap(read):
    time_s = np.cumsum(np.exp(2 * np.sin(ROWS / 40))) / 1000 + (ROWS > 256)
    np.testing.assert_allclose(read(text(time_s)).attrs["gaps_s"], [time_s[256:258]], atol=1e-7)


def test_three_digits_of_a_time_that_starts_before_zero_give_the_round_rate(read):
    time_s = np.arange(2200) / 40 - 9.425
    assert read(text(time_s + 1e-9, ROWS[:2200], "{:.2E}")).attrs["step_s"] == 0.025
