"""A synthetic crown wall with a parapet, above still water on a rubble slope. Its loads follow a rule of our own.

`python -m flumeloads.pipeline.synthetic.crown_wall`, in the checkout, remakes the shipped sample and its case.
"""

from pathlib import Path
from typing import Any

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.synthetic.files import Channels, ramp, write_test
from flumeloads.pipeline.synthetic.settings import DENSITY_KG_M3
from flumeloads.theory import GRAVITY, wavelength

_DEPTH_M, _BASE_M, _BASE_WIDTH_M, _PERIOD_S, _HM0_M = 0.6, 0.62, 0.2, 1.6, 0.12
_RATE_HZ, _DURATION_S, _STILL_S = 400.0, 90.0, 8.0
_REFLECTION, _RUN_UP, _SLAM_S, _JET_M_S, _NOISE_PA = 0.3, 2.4, 0.02, 8.0, 4.0
_SENSORS = {
    "wall": {"P1": (0.0, 0.63), "P2": (0.0, 0.66), "P3": (0.0, 0.69), "P4": (0.0, 0.72)},
    "parapet": {"P5": (-0.005, 0.735), "P6": (-0.02, 0.75), "P7": (-0.035, 0.765)},
    "base": {"U1": (0.01, _BASE_M), "U2": (0.08, _BASE_M), "U3": (0.15, _BASE_M)},
}
_TABLES: dict[str, dict[str, Any]] = {
    "water": {"depth_m": _DEPTH_M},
    "structure": {"heights_from": "bed", "mass_kg_per_m": 200.0, "friction": 0.6},
    "faces.wall": {"points_m": [[0.0, _BASE_M], [0.0, 0.73]]},
    "faces.parapet": {"points_m": [[0.0, 0.73], [-0.04, 0.77]]},
    "faces.base": {"points_m": [[_BASE_WIDTH_M, _BASE_M], [0.0, _BASE_M]], "ends": ["zero", "hold"]},
}


def crown_wall_channels(seed: int = 3) -> Channels:
    """Three gauges in a linear sea, and the pressures under the water that runs up the wall."""
    random, time_s = np.random.default_rng(seed), np.arange(0, _DURATION_S, 1 / _RATE_HZ)
    relative = np.sort(random.uniform(0.7, 1.6, 60))
    amplitudes = np.sqrt(relative**-5 * np.exp(-1.25 * relative**-4))
    amplitudes *= _HM0_M / 4 / np.sqrt(amplitudes @ amplitudes / 2)
    phases = 2 * np.pi * (np.outer(time_s, relative / _PERIOD_S) + random.random(len(relative)))
    numbers = 2 * np.pi / wavelength(_PERIOD_S / relative, _DEPTH_M)
    envelope = ramp(time_s, _STILL_S, _DURATION_S - _STILL_S, 3 * _PERIOD_S)

    def incident(x_m: float) -> Floats:
        return np.asarray(envelope * (np.cos(phases - numbers * x_m) @ amplitudes))

    run_up_m = _RUN_UP * incident(0.0)

    def pressure(x_m: float, height_m: float) -> Floats:
        """Hydrostatic under the run-up, after a slam that climbs the wall. Both fade under the base."""
        over_m, slam = run_up_m + _DEPTH_M - height_m, np.zeros(len(time_s))
        for at in np.flatnonzero(np.diff((run_up_m > _BASE_M - _DEPTH_M).astype(int)) > 0):
            reach_m = over_m[at : at + round(_PERIOD_S / 2 * _RATE_HZ)].max()
            age_s = time_s - time_s[at] - (height_m - _BASE_M) / _JET_M_S
            slam += (25 - 800 * min(x_m, 0.0)) * max(reach_m, 0) * np.exp(-((age_s / _SLAM_S - 3) ** 2))
        whole = DENSITY_KG_M3 * (GRAVITY * np.maximum(over_m, 0) + slam)
        return np.asarray(whole * (1 - max(x_m, 0.0) / _BASE_WIDTH_M) + random.normal(0, _NOISE_PA, len(time_s)))

    channels: Channels = {
        f"WG{number}": ({"kind": "elevation", "x_m": x_m}, incident(x_m) + _REFLECTION * incident(-x_m))
        for number, x_m in enumerate((-3.0, -2.7, -2.2), 1)
    }
    for face, sensors in _SENSORS.items():
        for name, (x_m, z_m) in sensors.items():
            channels[name] = ({"kind": "pressure", "face": face, "x_m": x_m, "z_m": z_m}, pressure(x_m, z_m))
    return channels


if __name__ == "__main__":
    folders = Path("sample_data"), Path("configs")
    print(write_test("synthetic_crown_wall", _RATE_HZ, _TABLES, crown_wall_channels(), *folders))
