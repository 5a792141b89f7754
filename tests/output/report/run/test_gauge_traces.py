"""Synthetic waves of known height, period and celerity."""

import numpy as np
import pandas as pd
import pytest
from output.report.run.drawing import TIME_S, WAVE, charts_of, noise, panels_of, part, texts

from flumeloads.pipeline import run
from flumeloads.theory import wavelength


def gauges(**x_m):
    return {name: {"kind": "elevation", "unit": "m", "x_m": at} for name, at in x_m.items()}


def test_gauges_alone_are_drawn_in_the_waves_order_to_one_scale():
    swell = 1 + 0.5 * np.exp(-((TIME_S - 20.5) ** 2) / 4)
    columns = {"far": 0.02 * WAVE + noise(1e-5), "near": 0.04 * WAVE * swell + noise(1e-5, 1)}
    whole, close = panels_of(charts_of(columns, gauges(far=3, near=1))["gauge_traces"])
    assert texts(whole)[:2] == ["near", "far"]
    metre = np.ptp(part(close, "scale").get_ydata()) / float(texts(close)[0].removesuffix(" m"))
    heights_m = [path.get_extents().height / metre for path in part(whole, "bands").get_paths()]
    assert heights_m == pytest.approx([0.04 * np.ptp(WAVE * swell), 0.04], rel=0.01)
    assert close.get_xlim() == pytest.approx((14.5, 26.5), abs=0.3)


def test_waves_that_passed_the_gauge_before_the_record_are_marked():
    def frequency_hz(number):
        return np.sqrt(9.81 * number * np.tanh(0.6 * number)) / (2 * np.pi)

    number = 2 * np.pi / float(wavelength(2, 0.6))
    group_speed = 2 * np.pi * (frequency_hz(1.001 * number) - frequency_hz(0.999 * number)) / (0.002 * number)
    pile = {"kind": "pile", "diameter_m": 0.1, "x_m": 5}
    chart = charts_of({"G": 0.05 * np.sin(np.pi * TIME_S) + noise(1e-4)}, gauges(G=0), structure=pile)["waves"]
    measured, guessed = panels_of(chart)[1].lines
    assert guessed.get_label() == "Extrapolated"
    assert [guessed.get_xdata()[-1], measured.get_xdata()[0]] == pytest.approx([5 / group_speed] * 2, abs=0.1)
    assert "extrapolated" in chart.caption


def test_the_heights_of_a_sea_are_drawn_beside_rayleighs_and_on_a_foreshore_battjes_and_groenendijks():
    """On Rayleigh paper that law is H = Hm0 √(−ln P / 2). Hm0 0.13 m in 0.27 m on 1:100 gives H_1% = 0.171 m."""
    time_s, random = np.arange(0, 400, 0.05), np.random.default_rng(0)
    sea = np.cos(2 * np.pi * (np.outer(time_s, random.normal(0.8, 0.1, 300)) + random.random(300))).sum(axis=1)
    case = {"water": {"depth_m": 0.27}, "channels": gauges(G=0)}
    record = pd.DataFrame({"time_s": time_s, "G": 0.13 / 4 * sea / sea.std()})
    level, sloping = (
        run(case | {"structure": {"kind": "pile", "diameter_m": 0.05, "bed_slope": slope}}, record=record)
        .plot("wave_heights")
        .lines
        for slope in (0, 0.01)
    )
    assert len(level) == 2
    measured, rayleigh, shallow = (np.interp(np.sqrt(np.log(100)), *sorted_by_x(line)) for line in sloping)
    assert (rayleigh, shallow) == pytest.approx((0.13 * np.sqrt(np.log(100) / 2), 0.171), rel=0.01)
    assert measured == pytest.approx(rayleigh, rel=0.1)


def sorted_by_x(line):
    return line.get_xydata()[np.argsort(line.get_xdata())].T
