"""Expected values are the trapezoid rule and sums, worked by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from built import signals_of
from loads.parts import codes, near
from numpy import nan

from flumeloads.pipeline import InputError, run
from flumeloads.pipeline.case.schema import Structure
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.loads.rule import choose_rule, line_rule
from flumeloads.pipeline.records.store.record import Channel
from flumeloads.pipeline.signals.site import Site


def sensors(*heights_m, angles=(None,)):
    return [
        Channel(f"P {z_m} {angle}", "pressure", "Pa", z_m, angle_deg=angle) for z_m in heights_m for angle in angles
    ]


CELL, PLATE, MOMENT = Channel("F", "force", "N"), Channel("F", "force", "N/m"), Channel("M", "moment", "N m")
LINE, RINGS = sensors(-2, None), sensors(-2, 1, angles=(None, 90, 180))


def chosen(channels, depth_m=3.0, swash_point=None, **structure):
    signals, log = replace(signals_of(np.zeros((len(channels), 2))), channels=tuple(channels)), Log()
    site = Site(depth_m, foot_z_m=-depth_m, structure=Structure(**structure), swash_point=swash_point)
    return choose_rule(signals, site, log), log


def applied(rule, *values):
    return list(rule.apply(np.array(values, float)[:, None])[:, 0])


@pytest.mark.parametrize(
    ("channels", "case", "source", "rows", "per_metre", "findings"),
    [
        (LINE, {}, "pressure_line", [0, 1], True, []),
        ([*LINE, PLATE], {}, "pressure_line", [0, 1], True, []),
        ([*LINE, PLATE], {"swash_point": "a point"}, "swash_layers", [2], True, []),
        ([*LINE, CELL], {"kind": "pile"}, "force_channels", [2], False, []),
        ([*LINE, PLATE], {"kind": "caisson"}, "force_channels", [2], True, []),
        ([*sensors(0, 0), PLATE], {}, "force_channels", [2], True, []),
        (sensors(0, 0), {}, "one_sensor", [0, 1], True, ["no_force"]),
        (sensors(-2, -1.9), {"kind": "pile"}, "pressure_line", [0, 1], True, ["line_on_pile"]),
        (RINGS, {"kind": "pile", "diameter_m": 1}, "pressure_rings", [0, 1, 2, 3, 4, 5], False, []),
        (RINGS[:5], {"kind": "pile"}, "pressure_line", [0, 3], True, ["line_on_pile", "sensor_unused"]),
        (RINGS[:3], {"kind": "pile"}, "one_sensor", [0], True, ["no_force", "sensor_unused"]),
        (RINGS, {}, "pressure_line", [0, 3], True, ["sensor_unused"]),
        (RINGS, {"kind": "caisson"}, "pressure_line", [0, 3], True, ["sensor_unused"]),
    ],
)
def test_the_structure_and_the_channels_choose_the_rule(channels, case, source, rows, per_metre, findings):
    rule, log = chosen(channels, **case)
    assert (rule.source, rule.rows, rule.units.per_metre, codes(log)) == (source, rows, per_metre, findings)


def test_gauges_alone_give_no_rule():
    assert chosen([Channel("G", "elevation", "m")])[0] is None


def test_unused_force_channels_are_noted():
    assert [len(chosen(channels)[1].steps) for channels in (LINE, [*LINE, PLATE])] == [0, 1]


def test_a_sensor_without_a_height_stands_at_still_water():
    assert applied(chosen(LINE)[0], 10, 10) == near([30, 45])


def test_each_sample_takes_the_sensors_that_work_in_it():
    block = np.array([[2, 2, 2, nan, 2, nan, 2], [6, nan, nan, 6, 6, nan, 6], [4, 4, 8, 4, 4, 4, nan]])
    assert line_rule([0, 1, 2], np.array([0.0, 1, 2]), 0).apply(block)[0] == near([9, 6, 10, 11, 9, nan, 4])


def test_sensors_at_one_height_give_the_mean_of_those_that_work_and_no_moment():
    rule = chosen(sensors(0, 0))[0]
    assert rule.apply(np.array([[2, nan, nan], [6, 6, nan]])) == near(np.array([[4, 6, nan], [nan] * 3]))


def test_rings_give_the_whole_force_while_two_are_whole():
    rule = chosen(RINGS, kind="pile", diameter_m=2)[0]
    assert applied(rule, 1, 0, -1, 1, 0, -1) == near([4 * np.pi, 8 * np.pi])
    assert applied(rule, 1, 0, nan, 1, 0, -1) == near([nan, nan])
    assert applied(rule, *[nan] * 6) == near([nan, nan])
    with pytest.raises(InputError, match="diameter_m"):
        chosen(RINGS, kind="pile")


def test_force_channels_are_summed_and_a_walls_are_taken_per_metre():
    assert applied(chosen([CELL, PLATE, MOMENT], width_m=0.4)[0], 2, 3, 4) == near([5 + 3, 10])
    assert applied(chosen([CELL, CELL, MOMENT], kind="pile", width_m=0.4)[0], 2, 3, 4) == near([5, 4])
    assert applied(chosen([CELL, CELL], kind="pile")[0], 2, 3) == near([5, nan])
    assert applied(chosen([CELL, CELL, MOMENT], kind="pile")[0], 2, nan, 4) == near([nan, 4])


@pytest.mark.parametrize(("channels", "kind"), [([CELL], "wall"), ([CELL, PLATE], "pile")])
def test_a_force_per_metre_needs_the_plates_width(channels, kind):
    with pytest.raises(InputError, match="width_m"):
        chosen(channels, kind=kind)


def test_a_lowest_sensor_over_half_the_depth_leaves_the_foot_unmeasured():
    assert not chosen(sensors(-1.5, 1))[1].findings
    assert not chosen(sensors(0.5, 1), depth_m=0)[1].findings
    assert "z_m = -1.49, is held down 1.51 m" in chosen(sensors(-1.49, 1))[1].warnings[0]
    assert "z_m = 0, is held down 3 m" in chosen(sensors(0, 1))[1].warnings[0]


@pytest.mark.parametrize("channel", [{"kind": "pressure", "unit": "Pa"}, {"kind": "force", "unit": "N/m"}])
def test_a_sum_of_channels_is_the_same_in_any_order(channel):
    time_s, rng = np.arange(2000) / 100, np.random.default_rng(0)
    columns = {name: rng.uniform(50, 500) * np.sin(np.pi * time_s) + rng.normal(0, 9, 2000) for name in "ABCDE"}
    first, second = (
        run(
            {"water": {"depth_m": 0.6}, "channels": dict.fromkeys(names, channel)},
            record=pd.DataFrame({"time_s": time_s} | {name: columns[name] for name in names}),
        ).events["rise_time_s"]
        for names in ("ABCDE", "DBECA")
    )
    assert first.notna().sum() >= 9 and first.equals(second)
