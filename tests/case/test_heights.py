"""One table of sensors for every water level. The synthetic wall has the same pressures however its case is written."""

import built
import numpy as np
import pandas as pd
import pytest

from flumeloads.pipeline import InputError, load_results, run
from flumeloads.pipeline.case.loading import build_case, from_still_water

WALL = built.wall(waves=5, rate_hz=200, share=0)
FRAME = pd.DataFrame({"time": WALL.time_s, **WALL.channels}).drop(columns="P1")


def table(folder, heights_m):
    rows = [f"P{number},pressure,Pa,{z_m:g}" for number, z_m in enumerate(heights_m, 2)]
    (path := folder / "sensors.csv").write_text("\n".join(["name,kind,unit,z_m", *rows]))
    FRAME.to_parquet(folder / "wall.parquet")
    return {"path": str(folder / "wall.parquet"), "channels_table": str(path)}


def test_heights_from_the_bed_give_what_heights_from_still_water_give_at_each_level(tmp_path):
    from_bed_m = built.HEIGHTS_M[1:] + 0.6
    for depth_m in (0.6, 0.5):  # The second run reuses the first one's record.
        case = {"water": {"depth_m": depth_m}, "record": table(tmp_path, from_bed_m - depth_m)}
        usual = run(case | {"structure": {"berm_depth_m": depth_m - 0.1, "berm_width_m": 0.2}})
        structure = {"heights_from": "bed", "berm_height_m": 0.1, "berm_width_m": 0.2}
        run(case | {"record": table(tmp_path, from_bed_m), "structure": structure}, tmp_path / "out", report=False)
        stored = load_results(tmp_path / "out")
        assert stored.envelope["z_m"].to_numpy() == pytest.approx(from_bed_m - depth_m)
        pd.testing.assert_frame_equal(stored.events, usual.events, rtol=1e-5)


def test_a_base_above_still_water_is_the_foot_and_no_formula_is_applied():
    time_s = np.arange(0, 20, 0.01)
    pressure = 1000 * np.maximum(np.sin(np.pi * time_s), 0) * (time_s > 4)
    case = {
        "water": {"depth_m": 0.5},
        "structure": {"heights_from": "bed", "base_height_m": 0.55},
        "waves": {"height_m": 0.1, "period_s": 2},
        "channels": built.line([0.6, 0.7]),
    }
    results = run(case, record=pd.DataFrame({"time": time_s, "P1": pressure, "P2": pressure}))
    assert results.events["peak_force_n_per_m"].to_numpy() == pytest.approx(1000 * 0.15, rel=0.01)
    assert results.comparison["ratio"].isna().all()


def test_the_velocity_profile_moves_once(tmp_path):
    settings = {"record": {"path": "a"}, "structure": {"heights_from": "bed"}}
    settings["experiments"] = {"velocity_profile": [[0.7, 2.0]]}
    case = from_still_water(from_still_water(build_case(settings | {"water": {"depth_m": 0.5}}, tmp_path)))
    assert case.experiments.velocity_profile == [(0.2, 2.0)]
    with pytest.raises(InputError, match="depth_m is missing"):
        from_still_water(build_case(settings, tmp_path))


def test_a_level_given_twice_is_refused(tmp_path):
    with pytest.raises(InputError, match="base_depth_m and base_height_m"):
        build_case({"record": {"path": "a"}, "structure": {"base_depth_m": 0.2, "base_height_m": 0.1}}, tmp_path)
