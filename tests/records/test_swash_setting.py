"""Still water, the waves' direction and run-up, from synthetic tables of a long wave of 0.1 m and 8 s in 2 m of water.

Its pressure is hydrostatic, so the largest force is ½ ρ g ((d + a)² − d²). The decks follow SWASH's source.
"""

import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from flumeloads.pipeline import run
from flumeloads.pipeline.api.frames import read_record
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.formats.swash.deck import Deck, wave_direction
from flumeloads.pipeline.records.ingest import ingest
from flumeloads.pipeline.signals.site import locate
from flumeloads.theory import InputError

DEPTH_M, AMPLITUDE_M, WEIGHT = 2.0, 0.1, 1023.04 * 9.813
TIME_S = np.arange(640) / 8
WAVE_M = AMPLITUDE_M * np.sin(np.pi * TIME_S / 4)
FROM_REST_M = WAVE_M * (TIME_S > 8)
GRID = "CGRID 0. 0. 0. 100. 0. 200 0\n"


def write_table(path, name, columns):
    names, units = zip(*(label.split() for label in columns), strict=True)
    head = f"%\n%\n% Run:A  Table:{name}  SWASH version: 7.01\n%\n% {' '.join(names)}\n% {' '.join(units)}\n%"
    np.savetxt(path, np.column_stack(np.broadcast_arrays(*columns.values())), "%.4f", header=head, comments="")
    return path


@pytest.fixture
def table(tmp_path):
    def table(level_m=0.0, wave_m=WAVE_M, deck=None, direction=1):
        if deck:
            command = "TABLE 'P' HEAD 'a.tab' TSEC XP WATL BOTL PRESS VEL OUTPUT 000000.000 0.125 SEC"
            (tmp_path / "a.sws").write_text(f"{GRID}{deck}\nPOINTS 'P' 50. 0.\n{command}\n")
        columns = {"Tsec [s]": TIME_S, "Xp [m]": 50, "Watlev [m]": level_m + wave_m, "Botlev [m]": DEPTH_M - level_m}
        columns |= {"Press [hPa]": WEIGHT * (DEPTH_M + wave_m) / 100, "X-vel [m/s]": direction * 2.2 * wave_m}
        return write_table(tmp_path / "a.tab", "P", columns | {"Y-vel [m/s]": 0})

    return table


@pytest.fixture
def site_of(case_of, tmp_path):
    def site_of(path, direction=None, stated_m=None):
        case, log = case_of(path), Log()
        record = ingest(case, tmp_path / "record.parquet", Log())
        source = SimpleNamespace(point=None, still_water_z_m=stated_m)
        site = locate(record, case.water, case.structure, source, None, log, direction)
        return site, [finding.code for finding in log.findings]

    return site_of


@pytest.mark.parametrize(
    ("given", "stated_m", "level_m", "codes"),
    [
        ({}, None, 0, []),
        ({"level_m": 0.3, "deck": "INIT CONST 0.3 0. 0."}, None, 0.3, []),
        ({"level_m": -0.01, "deck": "INITIAL WLEV = -0.01"}, None, -0.01, []),
        ({"deck": "INIT CONST VX=0.3"}, None, 0, []),
        ({"level_m": 0.01, "wave_m": FROM_REST_M}, None, 0.01, []),
        ({"level_m": 3, "wave_m": FROM_REST_M, "deck": "READINP WLEV 1. 'a.lev'"}, None, 3, []),
        ({"level_m": 0.3}, None, 0.3, ["no_still_water"]),
        ({"level_m": 0.3, "deck": "INIT HOTSTART 'hot'"}, None, 0.3, ["no_still_water"]),
        ({"wave_m": WAVE_M + 0.01}, None, 0, ["no_still_water"]),
        ({"wave_m": 5 * WAVE_M + 0.2}, None, 0, ["no_still_water"]),
        ({"wave_m": WAVE_M + 0.05, "deck": "INIT ZERO"}, None, 0, ["rest_level_changed"]),
        ({"deck": "INIT CONST 0.3"}, None, 0, ["rest_level_changed"]),
        ({"level_m": 0.3}, 0.3, 0.3, []),
        ({"deck": "SET LEVEL=0.2"}, 0.2, 0, []),
        ({"deck": "SET 0.2 90."}, 0.2, 0, []),
        ({"deck": "SET ,,0.2"}, 0, 0, []),
        ({"deck": "INIT ZERO"}, 0.01, 0.01, ["setting_overruled"]),
        ({}, 0.2, 0.2, ["implausible_size"]),
    ],
)
def test_the_level_of_still_water(table, site_of, given, stated_m, level_m, codes):
    site, found = site_of(table(**given), stated_m=stated_m)
    assert (site.swash_level_m, found) == (pytest.approx(level_m, abs=1e-4), codes)
    assert site.depth_m == pytest.approx(DEPTH_M - given.get("level_m", 0) + level_m, abs=1e-4)


def test_a_real_run_with_set_level_already_counts_from_still_water(tmp_path, case_of):
    """Unedited output, whose bed is 1 m under the datum at x = 10 m, and whose deck has SET LEVEL=0.2."""
    for name in ("renamed_overflow.tab", "formats_options.sws"):
        shutil.copy(Path(__file__).parent / "swash_output" / name, tmp_path)
    case = case_of(tmp_path / "renamed_overflow.tab", None, {"structure": {"x_m": 10}})
    site = locate(ingest(case, tmp_path / "a.parquet", Log()), case.water, case.structure, case.record, None, Log())
    assert (site.depth_m, site.swash_level_m) == (pytest.approx(1.2), 0)


def test_a_reservoir_over_a_dry_bed_is_not_still_water(tmp_path, case_of):
    levels = np.column_stack([np.where(TIME_S < 8, 0.5, 0.3), np.where(TIME_S < 9, -99, 0.1)]).ravel()
    columns = {"Tsec [s]": TIME_S.repeat(2), "Xp [m]": np.tile([5, 50], 640), "Watlev [m]": levels, "Botlev [m]": 0}
    points = read_record(write_table(tmp_path / "a.tab", "P", columns)).attrs["swash"]["points"]
    assert points[1]["start_level_m"] == 0


def test_neither_the_datum_nor_the_direction_changes_a_load(table):
    def summary(**given):
        record = {"path": str(table(wave_m=FROM_REST_M, **given))}
        return run({"record": record, "structure": {"kind": "pile", "diameter_m": 0.3}}, report=False).summary

    usual, turned = summary(), summary(level_m=0.7, direction=-1)
    force = WEIGHT * ((DEPTH_M + AMPLITUDE_M) ** 2 - DEPTH_M**2) / 2
    assert turned["loads"]["max_force_n_per_m"] == pytest.approx(force, rel=1e-3)
    assert turned["waves"]["gauges"][0]["x_m"] == 50
    for key in ("time_s", "max_force_n", "max_moment_nm"):
        assert turned["swash_morison"][key] == pytest.approx(usual["swash_morison"][key], rel=1e-5)


@pytest.mark.parametrize(
    ("commands", "direction"),
    [
        ("BOU SIDE W CCW BTYPE WEAK CON REG 0.2 8.", 1),
        ("BOUND SHAPESPEC JON 3.3\nBOUND EAST BTYPE WEAK UNIF SPECTRUM 1 8\nBOU SIDE W BTYPE SOMM", -1),
        ("BOU SIDE E BTYPE WEAK CON REG 0.2 8.\nBOU SIDE W BTYPE WLEV CON SERIES 'tide'", -1),
        ("BOU SIDE E BTYPE VEL CON SERIES 'paddle'", -1),
        ("SET NOR=270\nBOU SIDE E BTYPE WEAK CON REG 0.2 8.", 1),
        ("BOU SEGMENT XY 100. 0. 100. 0. BTYPE WEAK CON REG 0.2 8.", -1),
        ("BOU SEG IJ 1 1 1 1 BTYPE WEAK CON REG 0.2 8.", 1),
        ("SOURCE Y 80. 5. 2. REG 0.2 8.", -1),
        ("SOURCE Y 20. 5. 2. REG 0.2 8.", 1),
        ("BOU SIDE E BTYPE WEAK CON REG 0.2 8.\nBOU SIDE W BTYPE WEAK CON REG 0.2 8.", None),
        ("BOU SIDE N BTYPE WEAK CON REG 0.2 8.", None),
        ("INIT ZERO", None),
    ],
)
def test_the_deck_tells_the_direction(commands, direction):
    assert wave_direction(Deck(Path("a.sws"), f"{GRID}{commands}\n"), 50) == direction


@pytest.mark.parametrize(
    ("given", "stated", "direction", "codes"),
    [
        ({}, None, 1, []),
        ({"direction": -1}, None, -1, ["position_guessed"]),
        ({"direction": -1}, "-x", -1, []),
        ({"direction": -1, "deck": "BOU SIDE E CON REG 0.2 8."}, None, -1, []),
        ({"deck": "BOU SIDE E CON REG 0.2 8."}, "+x", 1, ["setting_overruled"]),
    ],
)
def test_the_case_comes_before_the_deck_and_the_deck_before_the_flow(table, site_of, given, stated, direction, codes):
    site, found = site_of(table(**given), stated)
    assert (site.direction, found) == (direction, codes)


def test_run_up_is_a_channel_and_no_point_or_wave(tmp_path, table, case_of):
    path = write_table(tmp_path / "runup.tab", "NOGRID", {"Tsec [s]": TIME_S, "Runlev [m]": 3 * WAVE_M})
    both = read_record(case_of([path, table()]))
    assert both.attrs["channels"]["shoreline_runup"]["kind"] == "runup"
    assert [point["name"] for point in both.attrs["swash"]["points"]] == ["x50"]
    waves = run({"record": {"path": str(path)}}, report=False).summary["waves"]
    assert (waves["gauges"][0]["mean_height_m"], waves["incident_hm0_m"]) == (pytest.approx(0.6, rel=0.01), None)


def layered(folder, scheme, shift, filled=1, bed=False):
    """A linear standing wave with kd = 1, with its non-hydrostatic pressure `shift` layers over the interfaces."""
    level = FROM_REST_M[:, None] / 10
    z = level - (level + DEPTH_M) * np.arange(6) / 5
    share = (np.arange(1, 6) - shift) / 5
    pressure = WEIGHT * (level - z[:, 1:] + level * (np.cosh(1 - share) / np.cosh(1) - 1)) / 100
    values = {"Tsec s": TIME_S[:, None], "Watlev m": level, "zk m": z, "Pres_k hPa": filled * pressure}
    values |= {"Press hPa": pressure[:, -1:]} if bed else {}
    quantities = "".join("{}\n{} unit\n{}\n-99\n".format(*name.split(), v.shape[1]) for name, v in values.items())
    header = f"SWASH 1\nTABLE\nQUANT\n{len(values)}\n{quantities}".strip()
    np.savetxt(folder / "a.tab", np.hstack(list(values.values())), header=header, comments="")
    command = f"TABLE 'P' HEAD 'a.tab' TSEC WATL ZK PRESSK {'PRESS' * bed} OUTPUT 000000.000 0.125 SEC"
    (folder / "a.sws").write_text(f"{GRID}VERT 5\nNONHYD {scheme}\nPOINTS 'P' 50. 0.\n{command}\n")
    return {"record": {"path": str(folder / "a.tab")}}


@pytest.mark.parametrize(("scheme", "shift"), [("BOX", 0), ("STANDARD", 0.5), ("sta 1.", 0.5)])
def test_both_schemes_give_linear_theorys_force(tmp_path, scheme, shift):
    """ρ g a tanh(kd) / k. Pressures from the centres, taken for those at the interfaces, give 5 % more."""
    events = run(layered(tmp_path, scheme, shift)).events
    assert events["peak_force_n_per_m"].max() == pytest.approx(WEIGHT * 0.01 * DEPTH_M * np.tanh(1), rel=0.01)


def test_a_scheme_that_leaves_the_layers_empty_is_named_and_the_bed_pressure_serves(tmp_path):
    with pytest.raises(InputError, match="DEPTHAVERAGED"):
        run(layered(tmp_path, "DEP", 0, filled=0))
    results = run(layered(tmp_path, "DEP", 0, filled=0, bed=True))
    straight = WEIGHT * 0.01 * DEPTH_M * (1 + 1 / np.cosh(1)) / 2
    assert results.events["peak_force_n_per_m"].max() == pytest.approx(straight, rel=0.01)
    assert "layers_lacking" in {finding["code"] for finding in results.summary["findings"]}
