"""Small synthetic stand-ins for what the earlier stages hand to the comparison. Each sample is its own bin."""

from types import SimpleNamespace as Stub

import numpy as np
import pandas as pd
import pytest

from flumeloads.pipeline.case.schema import Analysis, Coefficients, Experiments, Structure, Waves
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.comparison.analyses.study import Lacking, Study
from flumeloads.pipeline.comparison.setting import Setting
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.loads.events.finding import AS_FOUND
from flumeloads.pipeline.loads.rule import PER_METRE
from flumeloads.pipeline.loads.section import section_of
from flumeloads.pipeline.signals.site import Site
from flumeloads.pipeline.signals.spool import Workspace

NAN = np.nan
BERM = {"berm_depth_m": 2.0, "berm_width_m": 1.0}
PILE = {"kind": "pile", "diameter_m": 0.4}


def near(expected, rel=1e-6, abs=1e-9):
    """Numbers within the tolerance, and words or flags among them exactly."""
    if isinstance(expected, dict):
        return {name: near(value, rel, abs) for name, value in expected.items()}
    if isinstance(expected, tuple):
        return tuple(near(value, rel, abs) for value in expected)
    if expected is None or isinstance(expected, str | bool):
        return expected
    return pytest.approx(expected, rel=rel, abs=abs, nan_ok=True)


def period_of(length_m, depth_m=3.0):
    """By the dispersion relation, σ² = g k tanh kd."""
    k = 2 * np.pi / length_m
    return 2 * np.pi / np.sqrt(9.81 * k * np.tanh(k * depth_m))


def setting(structure=None, coefficients=None, **changes):
    usual = {"depth_m": 3.0, "foot_depth_m": 3.0, "density_kg_m3": 1000.0, "reflection_coefficient": 0.9}
    usual |= {"angle_deg": 0.0, "from_swash": False, "whole_body": False}
    usual |= dict.fromkeys(("significant_height_m", "breaker_type", "nominal_crest_m"))
    return Setting(Structure(**structure or {}), Coefficients(**coefficients or {}), **usual | changes)


def event_table(count, **columns):
    usual = {"event": np.arange(1, count + 1), "excluded": False, "impulsive": False, "flags": None}
    return pd.DataFrame(usual | {"load_type": "pulsating"} | columns)


def two_waves_and_two_impacts(**changes):
    sizes = np.array([1.0, 2.0, 4.0, 3.0])
    usual = {"impulsive": [False, False, True, True], "wave_height_m": sizes / 10, "wave_period_s": period_of(12)}
    usual |= {"peak_force_n_per_m": 10 * sizes, "peak_moment_nm_per_m": 20 * sizes, "peak_force_n": 30 * sizes[::-1]}
    usual |= {"peak_moment_nm": 40 * sizes, "peak_pressure_pa": 50 * sizes, "spike_force_n": 60 * sizes}
    usual |= {"breaker_height_m": 1.5, "breaker_depth_m": 2.5, "chosen_rise_time_s": sizes / 100, "crest_m": sizes / 5}
    return event_table(4, **usual | changes)


def event(start=0, stop=1, *, peak=1.0, slow=1.0, peak_s=0.0, start_s=0.0, by_hand=AS_FOUND, **more):
    shape = Stub(peak=Stub(value=peak, time_s=peak_s), start=Stub(time_s=start_s))
    span = Stub(start=start, stop=stop, quasi_static_peak=slow, by_hand=by_hand)
    usual = {"lead": start, "start": start, "stop": stop, "shape": shape, "span": span, "rise": Stub(start_s=start_s)}
    return Stub(**usual | {"quasi_static_peak": slow} | more)


def stored_run(tables=None, name="synthetic", *, structure=None, scale=None, stated=None, **changes):
    """A wall in 1 m of water. `changes` replace entries of the summary, or add to them."""
    summary = {
        "format_version": 2,
        "name": name,
        "case": {"structure": Structure(**structure or {}).model_dump(), "waves": Waves(**stated or {}).model_dump()},
        "inputs": [{"sha256": name}],
        "record": {"simulated": False},
        "water": {"depth_m": 1.0, "foot_z_m": -1.0, "density_kg_m3": 1000.0, "gravity_m_s2": 9.81},
        "waves": {},
        "loads": {"per_metre": True, "source": "pressure_line"},
        "events": {"rise_time": "zero_crossing", "regular": False, "reflection_coefficient": 0.9},
        "findings": [],
    }
    summary["case"] |= {"scale": scale, "experiments": Experiments().model_dump()}
    for key, value in changes.items():
        summary[key] = summary.get(key, {}) | value if isinstance(value, dict) else value
    return StoredRun(summary, tables or {})


def envelope(z_m, **columns):
    names = [f"P{number}" for number in range(1, len(z_m) + 1)]
    return pd.DataFrame({"channel": names, "z_m": z_m, "angle_deg": NAN, "max_pa": 1.0} | columns)


def channel(kind, values, name="G", x_m=None, z_m=None, angle_deg=None, unit=None):
    place = {"x_m": x_m, "y_m": None, "z_m": z_m, "angle_deg": angle_deg, "face": None, "direction": None}
    return Stub(kind=kind, values=values, name=name, unit=unit, **place)


def _spool(rows):
    values = np.array(rows, float)
    return Stub(read=lambda rows, start, stop: values[list(rows), start:stop], length=values.shape[-1])


def signals(time_s, *channels, raw_range=None):
    spool, workspace = _spool([np.broadcast_to(one.values, len(time_s)) for one in channels]), Workspace()

    def between(rows, start_s, end_s):
        start, stop = np.searchsorted(time_s, [start_s, end_s])
        return time_s[start:stop], spool.read(rows, start, stop)

    return Stub(
        channels=channels,
        raw_range=raw_range,
        spool=spool,
        workspace=workspace,
        start=0,
        stop=len(time_s),
        timeline=Stub(read=lambda start, stop: time_s[start:stop], step_s=time_s[1] - time_s[0], workspace=workspace),
        rows=lambda *kinds: [row for row, one in enumerate(channels) if one.kind in kinds],
        reader=lambda rows: lambda start, stop: spool.read(rows, start, stop),
        between=between,
    )


def loads(time_s=(0.0, 0.01), force=0.0, moment=NAN, *, period_s=2.0, **more):
    time_s, step_s = np.asarray(time_s), time_s[1] - time_s[0]
    force, moment = (np.broadcast_to(values, len(time_s)).astype(float) for values in (force, moment))
    grid = Stub(time_s=time_s, step_s=step_s, mean=lambda read: read(0, len(time_s)), bins=lambda s: round(s / step_s))
    usual = {
        "grid": grid,
        "mean": force,
        "quasi_static": force,
        "spool": _spool([force, moment]),
        "read": lambda start, stop: (time_s[start:stop], force[start:stop], moment[start:stop]),
        "scale": Stub(period_s=period_s, load_period_s=period_s),
        "timeline": Stub(step_s=step_s),
        "rule": Stub(source="pressure_line", direction="horizontal", section=None, beside={}),
    }
    return Stub(**usual | {"noise": 0.0, "has_force": True} | more)


def study(events=None, case=None, *, options=None, stated=None, scale=None, site=None, **parts):
    """`parts` are those of the measurement and of its events."""
    events, case = event_table(1) if events is None else events, case or setting()
    found = Stub(
        table=events,
        each=parts.pop("each", [event()] * len(events)),
        envelope=parts.pop("envelope", None),
        sensors=parts.pop("sensors", None),
        detection={"crest_source": "a synthetic gauge"},
    )
    place = {"x_m": 10.0, "foot_z_m": -case.foot_depth_m, "swash_point": None, "gauge_depth_m": None} | (site or {})
    usual = {"loads": loads(), "units": PER_METRE, "waves": Stub(incident=None), "record": Stub(swash=None)}
    measurement = Stub(
        events=found, face_events=None, site=Site(None, structure=case.structure, **place), **usual | parts
    )
    options, stated = Experiments(**options or {}), Waves(**stated or {})
    log = Log()
    if measurement.loads and "signals" in parts and parts["signals"].rows("uplift"):
        measurement.loads.rule.section = section_of(parts["signals"], measurement.site, log)
    return Study(measurement, case, options, stated, Analysis(), scale, log, {"events": events})


def lacks(words, function, *arguments):
    """Checks that the function refuses in these words, and says whether that is worth a warning."""
    with pytest.raises(Lacking, match=words) as refusal:
        function(*arguments)
    return refusal.value.wanted


def warns(given, words):
    return any(words in warning for warning in given.log.warnings)
