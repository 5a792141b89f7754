"""Synthetic channels whose names and angles say along which axis they lie."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from built import signals_of

from flumeloads.pipeline import run
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.loads.rule import in_line_shares
from flumeloads.theory import InputError


def shares(names, sizes=None, kind="force"):
    """A name may end in `@` and its angle."""
    parts, log = [name.partition("@") for name in names.split()], Log()
    signals = signals_of(np.zeros((len(parts), 4)), kinds=kind)
    channels = [
        replace(channel, name=name, angle_deg=float(angle) if angle else None)
        for channel, (name, _, angle) in zip(signals.channels, parts, strict=True)
    ]
    ranges = np.outer(sizes or [10, *[1] * (len(parts) - 1)], [-1, 1])
    found = in_line_shares(replace(signals, channels=tuple(channels), raw_range=ranges), kind, log)
    return {channels[row].name: share for row, share in found.items()}, log.has("component_guessed")


@pytest.mark.parametrize("names", ["F1 F2", "Fx1 Fx2", "Fx_top F_bottom", "Fy", "F_total F2", "lift", "proxy body"])
def test_cells_along_one_axis_are_summed_without_a_word(names):
    assert shares(names) == (dict.fromkeys(names.split(), 1), False)


@pytest.mark.parametrize(
    "names",
    [
        *("Fx Fy", "Fy Fx Fz", "force_x force_y", "forceX forceY", "Fx Fy F_total", "Fh Fv", "drag lift"),
        *("F F_transverse", "force_x force_vertical", "Fx@0 Fy@90 Fz", "Fx@0 F_lateral"),
    ],
)
def test_only_the_first_of_these_is_in_line_and_the_guess_is_reported(names):
    assert shares(names) == ({names.split()[0].partition("@")[0]: 1}, True)


def test_a_stated_angle_gives_the_cosine_and_overrules_the_name():
    assert shares("Fx@60 Fy@-120 lift@0 F@90") == ({"Fx": 0.5, "Fy": -0.5, "lift": 1}, False)


def test_an_axis_is_in_line_only_if_all_its_cells_range_three_times_as_far_as_any_other():
    assert shares("Fx1 Fx2 Fy", [2, 1, 1])[0] == {"Fx1": 1, "Fx2": 1}
    with pytest.raises(InputError, match="cannot be summed"):
        shares("Fx Fy", [2.99, 1])


def test_a_force_along_z_is_never_guessed_to_be_in_line_but_a_moment_about_it_is():
    assert shares("Mz Mx", kind="moment")[0] == {"Mz": 1}
    with pytest.raises(InputError, match="cannot be summed"):
        shares("Fz Fx")


def test_a_caisson_turned_by_45_degrees_with_its_own_axes():
    """Built with 50 N in line and 2 N across."""
    time_s = np.arange(2000) / 100
    in_line, across = np.outer([50, 2], np.sin(2 * np.pi * time_s / 1.3) * (np.abs(time_s - 9.75) < 6.5))
    frame = pd.DataFrame({"time_s": time_s, "Fx": (in_line + across) / 2**0.5, "Fy": (in_line - across) / 2**0.5})
    channels = {name: {"kind": "force", "unit": "N", "angle_deg": turn} for name, turn in (("Fx", 45), ("Fy", -45))}
    case = {"water": {"depth_m": 0.6}, "structure": {"kind": "caisson", "width_m": 0.3}, "channels": channels}
    results = run(case | {"waves": {"height_m": 0.07, "period_s": 1.3, "angle_deg": 45}}, record=frame)
    medians = results.events[["peak_force_n", "transverse_force_n"]].median()
    assert medians.tolist() == pytest.approx([50, 2], rel=0.005)
    assert results.comparison["in_range"].all()
    with pytest.raises(InputError, match="across the waves"):
        run(case | {"channels": {"Fx": channels["Fx"] | {"angle_deg": 90}}}, record=frame)
