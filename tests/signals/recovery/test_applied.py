"""The readings are synthetic: closed forms, or SciPy's `lsim` on a known force."""

import numpy as np
import pandas as pd
import pytest
from built import signals_of, values_of
from scipy.signal import lsim
from signals.pieces import codes, in_blocks, with_channels, with_timeline

from flumeloads.pipeline import InputError
from flumeloads.pipeline.case.schema import Ringing
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.signals.recovery.applied import recover_force
from flumeloads.pipeline.signals.recovery.response import band_of

TIME_S = np.arange(4000) / 1000
CELL = Ringing(frequency_hz=35, damping_ratio=0.03, band_hz=150)
ONE_MODE, TWO_MODES = [(35, 0.03, 1)], [(35, 0.03, 0.7), (90, 0.02, 0.3)]


def noise(count, size=1.0):
    return np.random.default_rng(0).normal(0, size, count)


def recovered(values, settings=CELL, kinds="force", period_s=2.0):
    signals = recover_force(signals_of(values, kinds=kinds), settings, period_s, log := Log())
    return values_of(signals), log.steps[-1]


@pytest.mark.parametrize("frequency_hz", [2, 35, 100, 150, 200])
def test_a_sine_comes_back_with_its_phase_and_the_gain_of_the_band(frequency_hz):
    force, ratio = np.exp(2j * np.pi * frequency_hz * TIME_S), frequency_hz / 35
    gain = 1 / (1 + (np.tan(np.pi * frequency_hz / 1000) / np.tan(np.pi * 0.15)) ** 8)
    (found,), _ = recovered((force / (1 - ratio**2 + 0.06j * ratio)).real)
    np.testing.assert_allclose(found[200:-200], gain * force.real[200:-200], atol=2e-3)


def test_a_steady_force_is_kept_to_the_ends_also_without_damping():
    assert recovered(np.full(50, 7.0), Ringing(frequency_hz=35, damping_ratio=0))[0] == pytest.approx(7)


def test_only_forces_and_moments_in_line_change_and_the_reading_is_kept():
    signals = signals_of(values := [noise(500)] * 4, kinds=["force", "moment", "force", "pressure"])
    after = recover_force(with_channels(signals, angle_deg=[0, None, -90, None]), CELL, 2.0, log := Log())
    assert list((values_of(after) != values_of(signals)).any(axis=1)) == [True, True, False, False]
    np.testing.assert_allclose(after.recovery.reading.read(range(4), 0, 500), values, rtol=1e-6)
    assert (log.steps[0]["channels"], codes(log)) == (["F1", "M2"], ["ringing_removed"])


def test_neither_blocks_nor_frames_leave_a_seam():
    signals, settings = signals_of(values := noise(70_000), kinds="force"), Ringing(frequency_hz=35, damping_ratio=0.03)
    whole, parts = (recover_force(in_blocks(signals, size), settings, 2.0, Log()) for size in (70_000, 777))
    np.testing.assert_array_equal(values_of(parts), values_of(whole))
    direct = np.convolve(values, whole.recovery.taps, "same")
    np.testing.assert_allclose(values_of(whole)[0, 1000:-1000], direct[1000:-1000], atol=1e-5)


@pytest.mark.parametrize("missing", ["values", "rows"])
def test_what_a_gap_reaches_is_missing(missing):
    signals = signals_of(np.where((TIME_S == 2) & (missing == "values"), np.nan, 7.0), kinds="force")
    signals = with_timeline(signals, gaps_s=((1.999, 2.0),) * (missing == "rows"))
    after = recover_force(signals, CELL, 2.0, Log())
    reach = len(after.recovery.taps) // 2
    assert list(np.flatnonzero(np.isnan(values_of(after)[0]))) == list(
        range(2000 - reach, 2000 + reach + (missing == "values"))
    )


@pytest.mark.parametrize(("kind", "even"), [("pressure", True), ("moment", True), ("force", False)])
def test_it_needs_a_force_and_even_steps(kind, even):
    with pytest.raises(InputError, match="needs a force channel"):
        recover_force(with_timeline(signals_of(TIME_S, kinds=kind), even=even), CELL, 2.0, Log())


@pytest.mark.parametrize("key", ["frequency_hz", "band_hz"])
def test_it_reaches_to_four_tenths_of_the_rate(key):
    assert np.isfinite(recovered(TIME_S, CELL.model_copy(update={key: 400}))[0]).all()
    with pytest.raises(InputError, match="up to 400 Hz"):
        recovered(TIME_S, CELL.model_copy(update={key: 401}))


@pytest.mark.parametrize("size", [0.1, 10])
def test_the_band_ends_where_the_loads_spectrum_meets_the_noise(size):
    """A Gaussian of width s has the amplitude A s √(2π) e^(−2π²s²f²), and noise has σ √Σw² under a window w."""
    peaks = [2000 * number for number in range(1, 6)]
    values = noise(12_000, size) + sum(3000 * np.exp(-(((np.arange(12_000) - at) / 4) ** 2) / 2) for at in peaks)
    floor = size * np.linalg.norm(np.kaiser(171, 14))
    expected_hz = 1000 * np.sqrt(np.log(3000 * 4 * np.sqrt(2 * np.pi) / floor) / (2 * np.pi**2 * 4**2))
    assert band_of(signals_of(values).reader([0]), 12_000, peaks, 35, 1000) == pytest.approx(expected_hz, rel=0.15)


def test_noise_alone_is_not_raised():
    _, step = recovered(
        np.sin(np.pi * np.arange(20_000) / 1000) * 50 + noise(20_000), CELL.model_copy(update={"band_hz": None})
    )
    assert step["band_hz"] >= 35 * 2**0.5
    assert step["noise_gain"] < 1


def decays(frequencies_hz, damping_ratio=0.03, size=1000):
    """One after each wave's start, between still water."""
    age_s = np.arange(2000) / 1000
    turns = [2 * np.pi * frequency_hz * age_s for frequency_hz in frequencies_hz]
    rings = [size * np.exp(-damping_ratio * turn) * np.sin(np.sqrt(1 - damping_ratio**2) * turn) for turn in turns]
    values = np.concatenate([0 * age_s, *(ring + 500 * np.sin(np.pi * age_s) for ring in rings), 0 * age_s])
    return values + noise(len(values))


@pytest.mark.parametrize(("frequency_hz", "damping_ratio"), [(12, 0.02), (35, 0.03), (35, 0.1), (200, 0.01)])
def test_auto_finds_the_frequency_and_damping_of_four_decays(frequency_hz, damping_ratio):
    _, step = recovered(decays([frequency_hz] * 4, damping_ratio), "auto")
    assert step["frequency_hz"] == pytest.approx(frequency_hz, rel=0.002)
    assert step["damping_ratio"] == pytest.approx(damping_ratio, rel=0.05)


@pytest.mark.parametrize("frequencies_hz", [[35, 35, 35, 35.3], [35, 35, 35, 35, 20]])
def test_auto_bears_a_little_scatter_and_one_stray_in_five(frequencies_hz):
    assert recovered(decays(frequencies_hz), "auto")[1]["frequency_hz"] == pytest.approx(35, rel=0.002)


@pytest.mark.parametrize("frequencies_hz", [[35, 35, 35, 37], [35, 35, 35, 35, 20, 27], [30, 32, 34, 36, 38, 40]])
def test_auto_takes_no_air_pocket_for_the_structure(frequencies_hz):
    with pytest.raises(InputError, match="differently from wave to wave"):
        recovered(decays(frequencies_hz), "auto")


def test_auto_finds_the_structure_under_stronger_air_pockets_if_it_outlasts_them():
    values = decays([35] * 5, size=300) + decays([14, 17, 21, 25, 55], 0.2, 2000)
    assert recovered(values, "auto")[1]["frequency_hz"] == pytest.approx(35, rel=0.005)
    with pytest.raises(InputError, match="air pocket"):
        recovered(decays([35] * 5, size=300) + decays([14, 17, 21, 25, 55], 0.03, 2000), "auto")


@pytest.mark.parametrize(
    "values",
    [decays([35] * 3), decays([35] * 5, size=2), decays([35] * 5, 0), decays([35] * 5, 0.2), np.zeros(99)],
    ids=["three", "faint", "steady", "damped", "flat"],
)
def test_auto_refuses_without_four_clear_decays(values):
    with pytest.raises(InputError, match="it takes 4"):
        recovered(values, "auto")


def hammer_test(folder, modes=ONE_MODE, blows_s=(0.1,), contact_s=0.004, accelerates=False):
    """In volts of either sign, with an offset and noise."""
    time_s = np.arange(4000) / 2000
    blow, response = sum(2000 * np.sin(np.pi * np.clip((time_s - at) / contact_s, 0, 1)) ** 2 for at in blows_s), 0
    for frequency_hz, damping_ratio, share in modes:
        turning = 2 * np.pi * frequency_hz
        mode = [1, 0, 0] if accelerates else [turning**2], [1, 2 * damping_ratio * turning, turning**2]
        response += share * lsim(mode, blow, time_s)[1]
    columns = {"time_s": time_s, "tip": blow + 9 + noise(4000)[::-1], "cell": (40 - response + noise(4000)) / 300}
    pd.DataFrame(columns).to_csv(path := folder / "hammer.csv", index=False)
    return path


@pytest.mark.parametrize(("modes", "blows_s"), [(ONE_MODE, [0.1]), (TWO_MODES, [0.1]), (TWO_MODES, [0.1, 0.13, 1.8])])
def test_a_hammer_test_gives_its_modes_in_any_unit(tmp_path, modes, blows_s):
    _, step = recovered(TIME_S, Ringing(hammer=hammer_test(tmp_path, modes, blows_s)))
    np.testing.assert_allclose([list(mode.values()) for mode in step["modes"]], modes, rtol=0.02)


def test_an_accelerometer_gives_the_main_mode_if_the_case_says_what_it_is(tmp_path):
    path = hammer_test(tmp_path, accelerates=True)
    _, step = recovered(TIME_S, Ringing(hammer=path, response="acceleration"))
    assert (step["frequency_hz"], step["damping_ratio"]) == pytest.approx((35, 0.03), rel=0.02)
    with pytest.raises(InputError, match='response = "acceleration"'):
        recovered(TIME_S, Ringing(hammer=path))


def test_the_blow_limits_the_band(tmp_path):
    """A squared sine of length T has a tenth of its spectrum's top left at 1.65 / T."""
    _, step = recovered(decays([35] * 4, size=1e5), Ringing(hammer=hammer_test(tmp_path, contact_s=0.02)))
    assert step["band_hz"] == pytest.approx(1.65 / 0.02, rel=0.03)
    with pytest.raises(InputError, match="harder tip"):
        recovered(TIME_S, Ringing(hammer=hammer_test(tmp_path, contact_s=0.06)))


def test_columns_are_chosen_by_name_or_place_and_add_up(tmp_path):
    test = pd.read_csv(path := hammer_test(tmp_path))
    test.assign(cell=test["cell"] + noise(4000, 9), other=-noise(4000, 9)).to_csv(path, index=False)
    _, step = recovered(TIME_S, Ringing(hammer=path, force_column=2, response_column=["cell", 4]))
    assert step["frequency_hz"] == pytest.approx(35, rel=0.002)
    with pytest.raises(InputError, match="holds tip, cell, other"):
        recovered(TIME_S, Ringing(hammer=path))


@pytest.mark.parametrize(
    ("change", "keys", "message"),
    [
        ({}, {"force_column": "cell"}, "no blow"),
        ({}, {"force_column": "tipp"}, "no channel in column 'tipp'"),
        ({}, {"force_column": "tip", "response_column": "tip"}, "another as response_column"),
        ({"tip": 1.0}, {}, "no blow"),
        ({"cell": noise(4000)}, {}, "not that of a structure"),
        ({"cell": 0.0}, {}, "not that of a structure"),
        ({"cell": np.where(np.arange(4000) == 900, np.nan, 1)}, {}, "values are missing"),
    ],
)
def test_a_faulty_hammer_test_is_refused(tmp_path, change, keys, message):
    pd.read_csv(path := hammer_test(tmp_path)).assign(**change).to_csv(path, index=False)
    with pytest.raises(InputError, match=message):
        recovered(TIME_S, Ringing(hammer=path, **keys))
