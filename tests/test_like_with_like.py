"""A synthetic record that is built from a method's own diagram must give that method a ratio of 1.

The diagram is sampled at the sensors with `Diagram.at`, so the record owes nothing to the comparison's own cutting.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flumeloads import theory
from flumeloads.pipeline import run
from flumeloads.theory import METHODS

WAVES, RATE_HZ, RISE_S = 7, 400, 0.04
LOADS = [name for name in METHODS if METHODS[name].compared and name not in ("breaker-height", "klammer-design")]
SLAMS, ON_A_WALL = ("wienke", "campbell-weynberg"), [name for name in LOADS if "wall" in METHODS[name].structures]


@dataclass(frozen=True)
class Flume:
    depth_m: float
    berm: float | None
    """Its depth over the bed's; `base` is the share of the way from there to the bed at which the base lies."""
    base: float
    freeboard: float | None
    top_sensor: float
    """Both in wave heights."""
    sensors: int
    kind: str
    gauges: str
    gauge_shift: float

    @property
    def height_m(self):
        return 0.16 * self.depth_m

    @property
    def period_s(self):
        return round(6.5 * np.sqrt(self.depth_m / 9.81), 1)

    @property
    def foot_m(self):
        return self.depth_m * (self.berm or 1)

    @property
    def time_s(self):
        return np.arange(round((WAVES + 6) * self.period_s * RATE_HZ)) / RATE_HZ

    def cycle(self, phase_shift=0.0):
        """Unit waves, with three periods of still water at either end."""
        turns = self.time_s / self.period_s - 3 - phase_shift / (2 * np.pi)
        return np.sin(2 * np.pi * turns) * ((turns >= 0) & (turns <= WAVES))

    def spike(self):
        """A triangle of height 1 from each upward zero crossing. Its area is RISE_S."""
        return np.interp(self.time_s % self.period_s, [0, RISE_S, 2 * RISE_S], [0, 1, 0]) * (self.cycle() > 1e-9)

    def mound(self):
        if not self.berm:
            return {}
        base_m = self.foot_m + self.base * (self.depth_m - self.foot_m)
        return {"berm_depth_m": self.foot_m, "base_depth_m": base_m, "berm_width_m": 0.3 * self.depth_m}


flumes = st.builds(
    Flume,
    depth_m=st.floats(0.4, 1.2),
    berm=st.none() | st.floats(0.5, 0.9),
    base=st.floats(0, 1),
    freeboard=st.none() | st.floats(0.2, 2),
    top_sensor=st.floats(-0.5, 2),
    sensors=st.integers(10, 18),
    kind=st.sampled_from(["wall", "caisson"]),
    gauges=st.sampled_from(["none", "at the structure", "array"]),
    gauge_shift=st.floats(0, 1),
)


def analysed(flume, structure, channels, reflection, **waves):
    """`channels` holds each one's entry and its values."""
    k = theory.wave_number(flume.period_s, flume.depth_m)
    places = {"none": [], "at the structure": [0.0], "array": -(0.6 + flume.gauge_shift + np.array([0, 0.9, 2])) / k}
    for number, x_m in enumerate(places[flume.gauges]):
        # The array's waves are steady, so that each event's own is the nominal one.
        turn = 2 * np.pi * flume.time_s / flume.period_s
        steady = np.sin(turn - k * x_m) + reflection * np.sin(turn + k * x_m)
        channels[f"G{number}"] = ({"kind": "elevation", "x_m": float(x_m)}, flume.height_m / 2 * steady)
    waves |= {"reflection_coefficient": reflection}
    if flume.gauges == "none":
        waves |= {"height_m": flume.height_m, "period_s": flume.period_s}
    units = {"pressure": "Pa", "elevation": "m", "force": "N", "moment": "N m"}
    case = {"water": {"depth_m": flume.depth_m}, "structure": structure, "waves": waves}
    case |= {"channels": {name: entry | {"unit": units[entry["kind"]]} for name, (entry, _) in channels.items()}}
    frame = pd.DataFrame({"time_s": flume.time_s} | {name: values for name, (_, values) in channels.items()})
    return run(case | {"conditioning": {"zero": "none", "faults": False, "spikes": False}}, record=frame)


def wall_diagram(method, flume):
    """The pressure at any height, and its course in time."""
    wave, water = (flume.height_m, flume.period_s), {"density_kg_m3": 1000}
    if method == "goda":
        return theory.goda(*wave, flume.depth_m, **flume.mound(), **water).diagram().at, flume.cycle()
    if method not in ("klammer", "pressure-impulse"):
        return METHODS[method].function(*wave, flume.foot_m, **water).diagram().at, flume.cycle()
    berm = {key: value for key, value in flume.mound().items() if key.startswith("berm")}
    breaker_m, breaker_depth_m = 3 * flume.height_m, theory.effective_depth(flume.period_s, flume.depth_m, **berm)
    if method == "klammer":
        # Eq. 25 and 26, holding the force of eq. 22.
        force = 2.235 * 9810 * breaker_m**2 * np.sqrt(breaker_depth_m / 9.81) / RISE_S
        corners, at_swl = [-flume.foot_m, 0, 0.8 * breaker_m], force / (0.725 * flume.foot_m + 0.4 * breaker_m)
        return lambda z_m: at_swl * np.interp(z_m, corners, [0.45, 1, 0]), flume.spike() + 0.02 * flume.cycle()
    height_m, speed = flume.foot_m + 0.8 * breaker_m, np.sqrt(9.81 * (breaker_depth_m + breaker_m))
    impulse = theory.pressure_impulse(speed, height_m, breaker_m / height_m, depth_m=flume.foot_m, **water)
    return impulse.diagram().at, (flume.spike() + 0.02 * flume.cycle()) / RISE_S


@pytest.mark.parametrize("method", ON_A_WALL)
@settings(max_examples=6)
@given(flume=flumes)
def test_a_wall_loaded_by_a_methods_own_diagram(method, flume):
    impact = method in ("klammer", "pressure-impulse")
    top_m = flume.height_m * min(flume.top_sensor, flume.freeboard or np.inf) * (1 + 2 * impact)
    pressure_at, course = wall_diagram(method, flume)
    # Sensors close together about still water, where the diagrams have their corners and linear theory its end.
    corners = [0, 1e-5, *(flume.height_m * np.linspace(-0.5, 5, 23))]
    z_m = np.union1d(np.linspace(-flume.foot_m, top_m, flume.sensors), [z for z in corners if z < top_m])
    channels = {f"P{n}": ({"kind": "pressure", "z_m": z}, pressure_at(z) * course) for n, z in enumerate(z_m.tolist())}
    structure = {"kind": flume.kind, **flume.mound()}
    structure |= {"freeboard_m": flume.freeboard * flume.height_m * (1 + 2 * impact)} if flume.freeboard else {}
    breaker = {"breaker_height_m": 3 * flume.height_m} if impact else {}
    table = analysed(flume, structure, channels, 1.0, **breaker).comparison
    quantities = ["impulse_ns_per_m"] if method == "pressure-impulse" else ["force_n_per_m", "moment_nm_per_m"]
    rows = table[(table["method"] == method) & table["quantity"].isin(quantities)]
    assert rows["ratio"].tolist() == pytest.approx([1] * len(quantities), abs=0.01)
    assert rows[["z_from_m", "z_to_m"]].to_numpy().ravel() == pytest.approx([-flume.foot_m, top_m] * len(rows))
    if flume.berm and "berm_depth_m" not in METHODS[method].parameters and not impact:
        assert not rows["in_range"].any() and rows["note"].str.contains("berm").all()


@pytest.mark.parametrize("method", [name for name in LOADS if name not in ON_A_WALL])
@settings(max_examples=2)
@given(flume=flumes)
def test_a_body_loaded_by_a_methods_own_diagram(method, flume):
    flume = Flume(**vars(flume) | {"berm": None})
    size = {"width_m" if method == "square-caisson" else "diameter_m": 0.3 * flume.depth_m}
    wave = {"crest_m": flume.height_m} if method in SLAMS else {"height_m": flume.height_m, "period_s": flume.period_s}
    result = METHODS[method].function(**wave, depth_m=flume.depth_m, **size, density_kg_m3=1000)
    force, moment = (load(result.diagram()) for load in (theory.Diagram.force, theory.Diagram.moment))
    if "largest_moment" in result.diagrams:
        moment = result.diagram("largest_moment").moment()
    course = flume.spike() + 0.02 * flume.cycle() if method in SLAMS else flume.cycle()
    channels = {"F": ({"kind": "force"}, force * course), "M": ({"kind": "moment"}, moment * course)}
    structure = {"kind": "caisson" if "width_m" in size else "pile", **size}
    table = analysed(flume, structure, channels, 0.0, **wave if method in SLAMS else {}).comparison
    rows = table[(table["method"] == method) & table["quantity"].isin(["force_n", "moment_nm"])]
    assert rows["ratio"].tolist() == pytest.approx([1] * (1 if method in SLAMS else 2), abs=0.01)


def steady_wall(pressures, **tables):
    flume = Flume(0.5, None, 0, None, 0, 0, "wall", "none", 0)
    frame = pd.DataFrame({"time_s": flume.time_s} | {name: values(flume) for name, (_, values) in pressures.items()})
    channels = {name: entry | {"unit": "Pa"} for name, (entry, _) in pressures.items()}
    waves = {"height_m": flume.height_m, "period_s": flume.period_s} | tables.pop("waves", {})
    case = {"water": {"depth_m": 0.5}, "channels": channels, "waves": waves, "conditioning": {"zero": "none"}}
    return run(case | tables, record=frame).comparison.set_index(["method", "quantity"]).sort_index()


def test_the_trough_and_the_uplift_of_a_methods_own_diagram():
    """Sainflou's face at crest and trough; under the base, the lecture notes' triangle from ρ g H / cosh kd."""
    face, bed = (method(0.08, 1.5, 0.5, density_kg_m3=1000) for method in (theory.sainflou, theory.linear_wall))

    def pressure(z_m):
        crest, trough = (face.diagram(name).at(z_m) for name in ("crest", "trough"))
        return lambda flume: np.where(flume.cycle() > 0, crest, -trough) * flume.cycle()

    sensors = {f"P{n}": ({"kind": "pressure", "z_m": n / 50 - 0.5}, pressure(n / 50 - 0.5)) for n in range(32)}
    sensors["U"] = ({"kind": "uplift", "x_m": 0.0}, lambda flume: bed.pressure_bed_pa * flume.cycle())
    ratios = steady_wall(sensors, structure={"base_width_m": 0.4})["ratio"]
    assert ratios["sainflou", "trough_force_n_per_m"].item() == pytest.approx(1, abs=0.01)
    for quantity in ("uplift_n_per_m", "uplift_moment_nm_per_m"):
        assert ratios["goda-style", quantity].item() == pytest.approx(1, abs=0.002)
        assert ratios["goda", quantity].item() > 1


def test_only_goda_is_in_range_for_oblique_waves():
    sensors = {f"P{n}": ({"kind": "pressure", "z_m": -n / 4}, lambda flume: 500 * flume.cycle()) for n in range(3)}
    table = steady_wall(sensors, waves={"angle_deg": 60}).query("count > 0")
    assert set(table.query("in_range == True").index.get_level_values("method")) == {"goda"}
    assert table.query("in_range == False")["note"].str.contains("60°").all()
