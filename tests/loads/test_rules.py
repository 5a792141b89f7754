"""Expected values are closed forms."""

import numpy as np
import pytest
from built import analyse, line, steps, wall, warned
from hypothesis import given
from hypothesis import strategies as st

from flumeloads.pipeline import InputError
from flumeloads.pipeline.loads.weights import line_weights, section_weights


@given(st.lists(st.integers(1, 100), min_size=2, max_size=12, unique=True), st.floats(-5, 5))
def test_a_straight_diagram_is_integrated_exactly(centimetres, slope):
    z = np.array(centimetres) / 100
    low, high = z.min(), z.max()
    force = high + slope * (low**2 + (high**2 - low**2) / 2)
    moment = high**2 / 2 + slope * (low**3 / 2 + (high**3 - low**3) / 3)
    assert line_weights(z, 0.0) @ (1 + slope * z) == pytest.approx([force, moment])


@pytest.mark.parametrize("angles", [[0, 90, 180, 270], [0, 45, 90, 135, 180], [0, 20, 90, 180, 300], [0, -60, -180]])
def test_a_ring_gives_pi_r_for_a_cosine_and_nothing_for_a_uniform_pressure(angles):
    angle = np.array(angles, float)
    assert section_weights(angle, 0.4) @ (700 + np.cos(np.radians(angle))) == pytest.approx(np.pi * 0.2)


@pytest.fixture(scope="module")
def load():
    built = wall(waves=12, share=0)
    return built.time_s, built.pressure_pa[0], built.truth["amplitude_pa"].to_numpy()


CELLS = {name: {"kind": "force", "unit": "N"} for name in ("A", "B")}


def test_force_channels_are_summed_and_a_walls_are_taken_per_metre(tmp_path, load):
    time_s, signal, amplitude = load
    columns = {"A": 0.25 * signal, "B": 0.75 * signal}
    plate = analyse(tmp_path, time_s, columns, CELLS, structure={"width_m": 0.5}).events
    pile = analyse(tmp_path, time_s, columns, CELLS, structure={"kind": "pile"}).events
    assert plate["peak_force_n_per_m"].to_numpy() == pytest.approx(2 * amplitude, rel=0.005)
    assert pile["peak_force_n"].to_numpy() == pytest.approx(amplitude, rel=0.005)
    assert pile["peak_moment_nm"].isna().all()
    with pytest.raises(InputError, match="width_m"):
        analyse(tmp_path, time_s, columns, CELLS)


def test_one_sensor_gives_its_events_and_no_force(tmp_path, load):
    time_s, signal, amplitude = load
    results = analyse(tmp_path, time_s, {"P1": signal}, line([-0.1]))
    assert results.sensor_events["peak_pressure_pa"].to_numpy() == pytest.approx(amplitude, rel=0.005)
    assert results.events["peak_force_n_per_m"].isna().all()
    assert results.loads["force_n_per_m"].isna().all()
    assert results.summary["weibull"]["variable"] == "peak_pressure_pa"


def test_a_line_of_sensors_on_a_pile_is_not_its_total_force(tmp_path, load):
    time_s, signal, _ = load
    results = analyse(tmp_path, time_s, {"P1": signal, "P2": signal}, line([-0.5, 0]), structure={"kind": "pile"})
    assert "peak_force_n" not in results.events
    assert warned(results, "not its total force")


def test_a_sensor_under_the_bed_is_refused(tmp_path, load):
    with pytest.raises(InputError, match=r"P1 at z_m = -0\.9 lies below the bed"):
        analyse(tmp_path, load[0], {"P1": load[1], "P2": load[1]}, line([-0.9, 0]))


def test_a_ringing_load_cell_is_reported_with_its_frequency(tmp_path, load):
    time_s, signal, amplitude = load
    tables = {"channels": {"A": CELLS["A"]}, "structure": {"kind": "pile"}}
    ringing = analyse(
        tmp_path, time_s, {"A": signal + 0.1 * np.abs(signal) * np.sin(2 * np.pi * 11 * time_s)}, **tables
    )
    assert steps(ringing, "ringing")[0]["frequency_hz"] == pytest.approx(11, abs=0.3)
    assert len(ringing.events) == len(amplitude)
    assert not steps(analyse(tmp_path, time_s, {"A": signal}, **tables), "ringing")
