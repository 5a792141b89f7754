"""The pressures that go with a design force: the simultaneous diagram, the local envelope, and Goda's beside them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Floats, known_max
from flumeloads.pipeline.common.origins import Budget
from flumeloads.pipeline.comparison.analyses.runner import cushioned_pressure
from flumeloads.pipeline.comparison.plans import NotApplicable, goda_inputs
from flumeloads.pipeline.comparison.sea_state import design_wave
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.design.histories import DesignLoad
from flumeloads.pipeline.loads.weights import FORCE_X, FORCE_Z, MOMENT_X, MOMENT_Z, face_weights
from flumeloads.pipeline.signals.faces import Point
from flumeloads.theory import Diagram, Goda, InputError, goda, klammer

_HEIGHTS: Budget[int] = 200  # at which Bagnold's law is applied
_DIGITS: Budget[int] = 3  # of a height in metres, to which one sensor's agrees between tests
_SLOW = "quasi_static_pressure_pa"
_OF_A_PILE = (
    *("crest_m", "celerity_m_s", "slamming_pressure_pa", "impact_bottom_m", "impact_top_m"),
    *("non_impulsive_force_n", "slamming_force_n", "total_force_n", "total_moment_nm"),
)


def add_goda(load: DesignLoad) -> Goda | None:
    """Goda's design for the tested sea."""
    test, events, log = load.design.sea.reference, load.design.sea.events, load.log
    if (setting := test.setting).whole_body:
        return None
    try:
        if reason := setting.undescribed if setting.depth_m else "the wall stands dry":
            raise NotApplicable(reason)
        inputs: dict[str, Any] = goda_inputs(setting)
        try:
            inputs |= design_wave(setting, events, bool(test.summary["events"].get("regular")))[0]
        except NotApplicable:
            height_m, period_s = events[["wave_height_m", "wave_period_s"]].dropna().median().tolist()
            if not height_m > 0:
                raise
            inputs |= {"height_m": height_m, "period_s": period_s, "significant_height_m": height_m}
            log.warn(
                "design_assumes",
                "The waves are all of about one height, so the design holds for such waves and not for an irregular "
                "sea. Goda's takes their own height, not 1.8 H_s.",
            )
        site = {name: getattr(setting, name) for name in ("depth_m", "base_width_m", "angle_deg", "density_kg_m3")}
        loads = goda(**inputs, **site)
    except (NotApplicable, InputError) as cause:
        log.warn("not_analysed", f"There is no Goda design beside it: {str(cause).rstrip('.')}.")
        return None
    if not loads.in_range:
        log.warn("out_of_range", f"The Goda design is outside its range: {loads.reason}.")
    diagram, top_m = loads.diagrams["crest"](), np.nan_to_num(load.values["force_top_m"], nan=np.inf)
    load.tables["goda_diagram"] = pd.DataFrame({"z_m": diagram.z_m, "pressure_pa": diagram.values})
    load.values |= {f"goda_{name}": inputs[name] for name in ("height_m", "period_s")}
    load.values |= {f"goda_{n}": getattr(loads, n) for n in ("force_n_per_m", "moment_nm_per_m", "uplift_n_per_m")}
    load.values["force_over_goda"] = load.force.value / diagram.cut(load.values["foot_z_m"], top_m).force()
    return loads


def add_diagram(load: DesignLoad, by_goda: Goda | None) -> None:
    """The pressures that act together and hold the design force, and its moment."""
    test, force = load.design.sea.reference, load.force.value
    column, events = (name := f"peak_moment_{test.units.moment}"), load.highest(name)
    moment = (events[column] / events[test.force]).median() * force
    if test.faces and test.units.per_metre:
        moment = _add_faces(load)
    elif shape := not test.setting.whole_body and _shape(load, by_goda):
        corners = np.append(True, (np.diff(shape.z_m) != 0) | (np.diff(shape.values) != 0))
        diagram = replace(shape, z_m=shape.z_m[corners], values=shape.values[corners] * force / shape.force())
        load.tables["pressure_diagram"] = pd.DataFrame({"z_m": diagram.z_m, "pressure_pa": diagram.values})
        moment = diagram.moment() if load.sources["diagram"] == "measured" or events.empty else moment
        z_m = np.union1d(diagram.z_m, np.linspace(diagram.z_m[0], diagram.z_m[-1], _HEIGHTS))
        slow_pa = diagram.at(z_m) * load.measured("quasi_static_force_n_per_m") / force
        if load.sources["diagram"] == "measured" and len(
            own := _simultaneous(load).groupby("z_m")[_SLOW].mean().dropna()
        ):
            slow_pa = np.interp(z_m, own.index, own)
        _add_peaks(load, np.asarray(diagram.at(z_m)), np.asarray(slow_pa), np.convolve(np.diff(z_m), [0.5, 0.5]))
    load.values[f"moment_{test.units.moment}"] = np.fmax(moment, load.measured(column))


def weights_of(test: StoredRun, diagram: pd.DataFrame, pivot_m: Point) -> Floats:
    """The five rows of `face_weights`, with a column for each row of a diagram on the test's faces."""
    along_m = [
        (replace(face, ends=("none", "none")), diagram["along_m"][diagram["face"] == face.name]) for face in test.faces
    ]
    return np.hstack([face_weights(face, own.to_numpy(), pivot_m) for face, own in along_m if len(own)])


def add_envelope(load: DesignLoad, seas: Sequence[DesignLoad]) -> None:
    """Each sensor's highest pressure in any sea, raised as that sea's design force stands over its largest load."""
    sea, parts = load.design.sea, []
    for each in seas:
        growth = np.fmax(1, each.force.value / each.design.sea.peaks.force.max())
        for test in each.design.sea.tests:
            own = sea.resized(test, _sensors(test, test.events[test.valid]))
            # Another water level leaves a sensor where it is.
            raised_m = test.setting.depth_m * test.ratios[0] / sea.reference.ratios[0] - sea.reference.setting.depth_m
            own = own.assign(
                z_m=(own["z_m"] + raised_m).round(_DIGITS + 3), pressure_pa=growth * own["peak_pressure_pa"]
            )
            parts.append(own.assign(sea_state=each.design.sea.name, place=own["z_m"].round(_DIGITS)))
    if (rows := pd.concat(parts).dropna(subset="pressure_pa").sort_values("pressure_pa")).empty:
        return
    highest = {"measured_pa": ("peak_pressure_pa", "max"), "quasi_static_pa": (_SLOW, "max")}
    highest |= {name: (name, "last") for name in ("z_m", "pressure_pa", "sea_state")}
    table = rows.groupby(["place", "channel"], dropna=False).agg(**highest).reset_index()
    table = table[["channel", "z_m", "pressure_pa", "measured_pa", "quasi_static_pa", "sea_state"]].copy()
    if load.sources["diagram"] == "measured":
        together = _simultaneous(load)["pressure_pa"]
        together *= max(1, load.values["peak_pressure_pa"] / together.max())
        table["pressure_pa"] = np.fmax(table["pressure_pa"], table["channel"].map(together))
    if sea.reference.faces:
        seats = pd.DataFrame(sea.reference.summary["cross_section"]["sensors"])
        table = table.merge(seats[["channel", "face", "along_m", "x_m"]], how="left")
    load.tables["pressure_envelope"], load.values["local_pressure_pa"] = table, table["pressure_pa"].max()
    if (scale := sea.reference.scale) and load.is_impact:
        cushioned = cushioned_pressure(table["pressure_pa"].to_numpy(), table["quasi_static_pa"].to_numpy(), scale)
        load.prototype_only["bagnold_local_pressure_pa"] = cushioned.max()


def add_pile_diagram(load: DesignLoad, test: StoredRun) -> None:
    """As the test's run gave it: the non-impulsive envelope plus the slam of the worst crest."""
    sea, stored = load.design.sea, {name: test.summary["design_diagram"][name] for name in _OF_A_PILE}
    diagram, values = (
        sea.resized(test, test.tables["design_diagram"]),
        sea.resized(test, pd.DataFrame([stored], dtype=float)).iloc[0],
    )
    load.tables["pile_diagram"] = diagram
    load.values |= {f"diagram_{name}": value for name, value in values.items()}
    load.values["peak_pressure_pa"] = diagram["design_pa"].max()
    if scale := sea.reference.scale:
        cushioned = cushioned_pressure(diagram["design_pa"].to_numpy(), diagram["non_impulsive_pa"].to_numpy(), scale)
        load.prototype_only["bagnold_peak_pressure_pa"] = known_max(cushioned)
    load.log.warn(
        "design_assumes",
        f"The pile's diagram is the envelope of {test.name} plus Wienke's slam at its worst crest, both over the "
        "whole diameter. It belongs to the tested waves, and to no probability.",
    )
    if (times := values["total_force_n"] / load.force.value) > 1:
        load.log.warn(
            "design_doubtful", f"The pile's diagram gives {times:.2f} times the force from the measured peaks."
        )
    if "force_history" in load.tables and load.is_impact:
        load.log.warn("design_doubtful", "The triangle is that of the whole wave's force, without the brief slam.")


def _add_faces(load: DesignLoad) -> float:
    """A diagram along each face, with a row at each corner and sensor. Returns its moment about the pivot."""
    test, sensors, parts = load.design.sea.reference, _simultaneous(load)[["pressure_pa", _SLOW]], []
    for face in test.faces:
        own = (
            sensors.reindex([seat.channel for seat in face.seats]).groupby([seat.along_m for seat in face.seats]).mean()
        )
        if (own := own.dropna(subset="pressure_pa")).empty:
            load.log.warn("design_doubtful", f"No sensor of the face {face.name} worked in the highest loads.")
            continue
        for end, along_m in zip(face.ends, face.corners_m[[0, -1]], strict=True):
            if end != "none" and along_m not in own.index:
                own.loc[along_m] = 0.0 if end == "zero" else np.nan
        inside_m = face.corners_m[(face.corners_m > own.index.min()) & (face.corners_m < own.index.max())]
        own = own.reindex(np.union1d(own.index, inside_m)).interpolate("index", limit_direction="both")
        x_m, z_m = face.at(own.index.to_numpy()).T
        parts.append(own.reset_index(names="along_m").assign(face=face.name, x_m=x_m, z_m=z_m))
    diagram = pd.concat(parts, ignore_index=True)
    weights = weights_of(test, diagram, tuple(test.summary["cross_section"]["pivot_m"]))
    analysed = weights[FORCE_Z if test.summary["loads"]["direction"] == "vertical" else FORCE_X]
    diagram["pressure_pa"] *= load.force.value / (analysed @ diagram["pressure_pa"])
    load.tables["pressure_diagram"] = diagram[["z_m", "pressure_pa", "face", "along_m", "x_m"]]
    load.sources["diagram"], loads = "measured", weights @ diagram["pressure_pa"]
    load.values |= {"horizontal_force_n_per_m": loads[FORCE_X], "vertical_force_n_per_m": loads[FORCE_Z]}
    _add_peaks(load, diagram["pressure_pa"].to_numpy(), diagram[_SLOW].to_numpy(), analysed)
    return float(loads[MOMENT_X] + loads[MOMENT_Z])


def _shape(load: DesignLoad, by_goda: Goda | None) -> Diagram | None:
    """The measured one; else Klammer's for impacts; else Goda's."""
    test, breaker_m = load.design.sea.reference, load.highest("breaker_height_m")["breaker_height_m"].median()
    setting = test.setting
    if test.summary["loads"]["source"] == "pressure_line":
        measured = _simultaneous(load).groupby("z_m")["pressure_pa"].mean().dropna()
        if len(measured) > 1:
            load.sources["diagram"], z_m = "measured", measured.index.to_numpy(float)
            return Diagram(z_m, measured.to_numpy()).cut(-setting.foot_depth_m, z_m[-1])
    if load.is_impact and breaker_m > 0 and setting.foot_depth_m > 0 and not setting.undescribed:
        # The rise time only sets the diagram's size.
        shape, source = klammer(breaker_m, setting.foot_depth_m, 1.0).diagrams["peak"](), "klammer"
        shape = shape.cut(-setting.foot_depth_m, np.inf if setting.top_m is None else setting.top_m)
    elif by_goda:
        shape, source = by_goda.diagrams["crest"](), "goda"
    else:
        load.log.warn("not_analysed", "There is no pressure diagram. It needs pressure sensors, or the incident waves.")
        return None
    load.sources["diagram"] = source
    load.log.warn("design_assumes", f"No line of sensors gave the force, so the diagram has {source.title()}'s shape.")
    return shape


def _sensors(test: StoredRun, events: pd.DataFrame) -> pd.DataFrame:
    columns = ["event", "channel", "z_m", "peak_pressure_pa", "pressure_at_peak_force_pa", _SLOW]
    return test.tables["sensor_events"].reindex(columns=columns).merge(events[["event"]], on="event")


def _simultaneous(load: DesignLoad) -> pd.DataFrame:
    """By channel: the highest loads' mean pressure at the peak, scaled to the design force. Sensors may move between
    tests, so the loads are those of the test that gave the largest."""
    sea, number = load.design.sea, load.sample["test"].iloc[0]
    test, events = sea.tests[number], load.highest().query(f"test == {number}")
    rows = sea.resized(test, _sensors(test, events)).merge(events[["event", sea.force]], on="event")
    rows["pressure_pa"] = rows["pressure_at_peak_force_pa"] * load.force.value / rows[sea.force]
    return rows.groupby("channel").agg({"z_m": "first", "pressure_pa": "mean", _SLOW: "max"})


def _add_peaks(load: DesignLoad, pressure_pa: Floats, slow_pa: Floats, weights_m: Floats) -> None:
    """A diagram's highest pressure, and its loads with an air cushion: never less than the quasi-static ones."""
    sea, load.values["peak_pressure_pa"] = load.design.sea, load.tables["pressure_diagram"]["pressure_pa"].max()
    if (scale := sea.reference.scale) and load.is_impact:
        cushioned, slow_force = (
            cushioned_pressure(pressure_pa, slow_pa, scale),
            load.measured("quasi_static_force_n_per_m"),
        )
        most_pa = [_sensors(test, test.events[test.valid])[_SLOW].max() * np.prod(test.ratios) for test in sea.tests]
        load.prototype_only |= {
            "bagnold_force_n_per_m": np.fmax(scale[0] * weights_m @ cushioned, slow_force * sea.to_prototype),
            "bagnold_peak_pressure_pa": np.nanmax([cushioned.max(), *most_pa]),
        }
