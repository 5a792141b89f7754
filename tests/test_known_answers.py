"""SWASH runs and measured records against the answers that come with them."""

import numpy as np
import pytest
from built import flagged, warned
from places import CONFIGS

from flumeloads.pipeline import run


def test_the_swash_wall():
    """The forces were integrated from the table by separate code; its six largest peaks end a breaking wave."""
    results = run(CONFIGS / "swash_wall.toml")
    force = results.loads["force_n_per_m"]
    assert [force.max(), force.min()] == pytest.approx([184_407, -57_118], rel=1e-3)
    assert len(results.events) == pytest.approx(250, rel=0.06)
    assert flagged(results, "swash_breaking")[results.events["peak_force_n_per_m"].nlargest(6).index].all()
    assert results.summary["water"]["density_kg_m3"] == pytest.approx(1023.04, abs=0.05)
    assert "does not resolve impacts" in results.comparison.query("method == 'klammer'")["note"].item()
    assert results.envelope["impact_max_pa"].isna().all()


def test_the_swash_pier():
    """From the table by separate code: 19.3 kPa at 858 s, under a crest of 2.02 m that would slam with 174 kPa."""
    results = run(CONFIGS / "swash_pier.toml")
    largest = results.events.loc[results.events["peak_pressure_pa"].idxmax()]
    slam = results.comparison.query("method == 'wienke' and quantity == 'pressure_pa'").iloc[0]
    assert len(results.events) + results.summary["events"]["waves_without_event"] == pytest.approx(245, rel=0.06)
    assert results.envelope["max_pa"].max() == pytest.approx(19_300, rel=0.01)
    assert largest["peak_time_s"] == pytest.approx(858, abs=0.5)
    assert largest["crest_m"] == pytest.approx(2.02, abs=0.01)
    assert slam["predicted"] == pytest.approx(174_000, rel=0.005)
    assert np.isnan(slam["measured"])


def test_the_small_standing_wave_in_swash(shared):
    """Integrated by separate code: +8,972 and −8,645 N/m; linear theory gives 9,011."""
    record = {"path": str(shared / "swash/wall_regular_small/layers.tab.gz")}
    results = run({"record": record, "structure": {"x_m": 159.5}, "water": {"density_kg_m3": 1000}})
    force = results.loads["force_n_per_m"]
    assert [force.max(), force.min()] == pytest.approx([8972, -8645], rel=0.01)
    assert results.comparison.query("method == 'linear-wall'")["ratio"].iloc[0] == pytest.approx(1, abs=0.05)
    assert warned(results, "density")


def test_the_ghent_bores(shared):
    """Against the events that M. Streicher's Impact-Analysis-Toolbox published for this record."""
    heights = [0.02, 0.09, 0.16, 0.23, 0.30, 0.37, 0.44, 0.51, 0.58, 0.70, 0.82, 0.94, 1.06]
    channels = {f"Sensor{n}": {"kind": "pressure", "z_m": z} for n, z in enumerate(heights, 1)}
    folder = shared / "records/ghent-wall"
    results = run({"record": {"path": str(folder / "pressures.txt.gz")}, "water": {"depth_m": 0}, "channels": channels})
    published = np.loadtxt(folder / "published-events.txt", skiprows=1)
    published, events = published[published[:, 1] > 0.2], results.events.query("peak_force_n_per_m > 200")
    assert events["peak_time_s"].to_numpy() == pytest.approx(published[:, 0], abs=0.01)
    assert events["peak_force_n_per_m"].to_numpy() == pytest.approx(1000 * published[:, 1], rel=0.03)
    # The force falls until 74.85 s, and has passed 1 kN/m by 75.0 s.
    assert 74.8 < events["start_time_s"].iloc[2] < 75.0


def test_the_sloshing_impacts(shared):
    """The four peaks of Souto-Iglesias and Botia-Vera's trace, some of them one sample wide."""
    record = {"path": str(shared / "records/sloshing/thinned-trace.txt")}
    results = run(
        {"record": record, "water": {"depth_m": 0.093}, "channels": {"Pressure": {"kind": "pressure", "z_m": 0}}}
    )
    impacts = results.sensor_events[results.events["load_type"] == "impact"]
    assert list(impacts["peak_pressure_pa"]) == pytest.approx([3683, 3890, 2663, 7148], rel=0.03)
    assert list(impacts["peak_time_s"]) == pytest.approx([2.375, 4.067, 5.672, 7.303], abs=0.001)


@pytest.mark.parametrize(("name", "reflection", "tolerance"), [("1012_1.csv", 0.0, 0.02), ("2012.csv", 0.63, 0.02)])
def test_reflection_in_the_ntnu_flume(shared, name, reflection, tolerance):
    """Over three periods from 33 s, by separate code: under 0.02 when empty, and 0.63 with the body."""
    channels = {f"WP_{n}": {"kind": "elevation", "x_m": x} for n, x in ((2, 4.95), (3, 5.2), (4, 5.5))}
    case = {
        "record": {"path": str(shared / "records/ntnu-flume" / name)},
        "water": {"depth_m": 1},
        "channels": channels,
    }
    results = run(case | {"structure": {"x_m": 7}, "analysis": {"start_s": 33, "end_s": 33 + 3 * 1.516}})
    assert results.summary["waves"]["reflection_coefficient"] == pytest.approx(reflection, abs=tolerance)
    assert results.events.empty


def test_the_slam_of_the_breaker_on_a_large_pile(shared):
    """About 520 N s over a straight bridge, by separate code. Campbell and Weynberg give 2.17505 ρ R² V λ η_b."""
    case = {"record": {"path": str(shared / "records/gwk-pile/expt_data_force.txt"), "time_column": 1}}
    case |= {"water": {"depth_m": 1.5}, "structure": {"kind": "pile", "diameter_m": 0.7}, "waves": {"crest_m": 0.998}}
    table = run(case | {"channels": {"force": {"kind": "force", "unit": "N"}}}).comparison
    (row,) = table.query("method == 'campbell-weynberg' and quantity == 'impulse_ns'").itertuples()
    assert row.measured == pytest.approx(520, rel=0.1)
    assert row.predicted == pytest.approx(2.17505 * 1000 * 0.35**2 * np.sqrt(9.81 * 2.498) * 0.46 * 0.998, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "count", "column", "largest"),
    [
        ("dam-break", 1, "peak_pressure_pa", 8959),
        ("digitised-pile", 10, "peak_force_n", 31.2),
        ("towed-pile", 2, "peak_pressure_pa", 1461),
        ("openfoam-pile", 2, "peak_force_n", 47.3),
        ("sph-sloshing", 4, "peak_pressure_pa", 6290),
    ],
)
def test_other_peoples_records_give_their_loads_and_nothing_serious(shared, name, count, column, largest):
    """The answers were read off the raw samples."""
    results = run(shared / "records" / name / "case.toml", report=False)
    assert (len(results.events), results.events[column].max()) == (count, pytest.approx(largest, rel=0.01))
    assert not [finding for finding in results.summary["findings"] if finding["severity"] == "serious"]
