"""Every expected place is worked out from the synthetic case beside it."""

import numpy as np
import pytest
from output.report.run.drawing import WAVE, charts_of, noise, panels_of, part, texts

from flumeloads.pipeline.output.report.run.sketch import spread

CAISSON = {
    "kind": "caisson",
    "x_m": 10,
    "base_width_m": 0.5,
    "structure_height_m": 0.7,
    "base_depth_m": 0.45,
    "berm_depth_m": 0.4,
    "berm_width_m": 0.2,
    "berm_slope": 1.5,
    "bed_slope": 0.05,
}


def sketch(places, **tables):
    kinds = {"P": ("pressure", "Pa", 500), "U": ("uplift", "Pa", 200), "G": ("elevation", "m", 0.05)}
    channels = {name: {"kind": kinds[name[0]][0], "unit": kinds[name[0]][1], **at} for name, at in places.items()}
    columns = {name: kinds[name[0]][2] * (WAVE + noise(0.002, seed)) for seed, name in enumerate(places)}
    return charts_of(columns, channels, **tables).get("sketch")


def edges(axes, name):
    return [np.round(edge, 6).ravel().tolist() for edge in part(axes, name).get_segments()]


@pytest.mark.parametrize("way", [1, -1])
def test_a_caisson_on_a_berm_stands_where_the_case_puts_it(way):
    def x(behind_m):
        return round(10 + way * behind_m, 6)

    places = {
        "P1": {"z_m": -0.5},
        "P2": {"z_m": -0.1},
        "P3": {"z_m": 0.3},
        "U1": {"x_m": x(0.1)},
        "U2": {"x_m": x(0.8)},
    }
    waves = {"direction": "+x" if way > 0 else "-x", "gauge_depth_m": 0.7}
    chart = sketch(places | {"G": {"x_m": x(-60)}}, structure=CAISSON, waves=waves)
    near, far = panels_of(chart)
    assert part(near, "sensors").get_xydata() == pytest.approx(np.array([(10, -0.1), (x(0.1), -0.45)]))
    assert part(near, "misplaced").get_xydata() == pytest.approx(np.array([(10, -0.5), (10, 0.3), (x(0.8), -0.45)]))
    assert "P1 lies under the base, P3 lies above the crest, U2 lies off the base." in chart.caption
    crest, berm_slope = [10, 0.25, x(0.5), 0.25], [x(-0.5), -0.6, x(-0.2), -0.4]
    bed_slope = [x(-2.5), -0.7, x(-0.5), -0.6]
    assert all(edge in edges(far, "given") for edge in (crest, berm_slope, bed_slope))
    assert "Not given" not in chart.caption
    assert edges(far, "gauges")[0][0] == x(-60)
    assert ("Waves →" if way > 0 else "← Waves") in texts(near)
    assert np.ptp(near.transData.transform([(0, 0), (1, 1)]), axis=0).std() == pytest.approx(0, abs=1e-6)


def test_a_height_in_millimetres_stays_in_view_and_what_is_not_given_is_dashed():
    chart = sketch({"P1": {"z_m": -0.3}, "P2": {"z_m": 120}, "G": {}})
    (axes,) = panels_of(chart)
    assert axes.get_ylim()[0] < -0.6 < 120 < axes.get_ylim()[1]
    assert {"P1  −0.3", "P2  +120"} <= set(texts(axes))
    assert max(max(edge[1::2]) for edge in edges(axes, "given")) == 120
    assert max(max(edge[1::2]) for edge in edges(axes, "open")) > 120
    assert "the crest (freeboard_m), the width of the base (base_width_m)." in chart.caption
    assert chart.caption.endswith("for lack of a position: G.")


def test_a_ring_goes_round_the_pile_from_the_side_that_faces_the_waves():
    ring = {f"P{angle}": {"z_m": -0.2, "angle_deg": angle} for angle in (0, 60, 180)}
    side, plan = panels_of(sketch(ring | {"G": {"x_m": 0}}, structure={"kind": "pile", "diameter_m": 0.2}))
    assert part(side, "sensors").get_xdata() == pytest.approx([-0.1, -0.05, 0.1])
    assert part(plan, "ring").get_xydata() == pytest.approx(np.array([(-1, 0), (-0.5, np.sqrt(0.75)), (1, 0)]))
    assert {"P0, P60, P180  −0.2", "G  gauge"} <= set(texts(side))


def test_gauges_alone_get_no_structure_and_without_places_no_sketch():
    (flume,) = panels_of(sketch({"G1": {"x_m": 2}, "G2": {"x_m": 2.7}}))
    assert [edge[0] for edge in edges(flume, "gauges")] == [2, 2.7]
    assert not flume.findobj(lambda artist: artist.get_gid() == "structure")
    assert sketch({"G": {}}) is None


def test_names_that_collide_move_apart_about_their_mean_and_stay_inside():
    assert spread(np.array([0.0, 5, 5, 5, 8]), 1, 10).tolist() == [0.5, 4, 5, 6, 8]
