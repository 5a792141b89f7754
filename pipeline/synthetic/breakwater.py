"""The records of a small synthetic programme. `python -m flumeloads.pipeline.synthetic.breakwater` remakes them.

Linear JONSWAP seas stand before a vertical breakwater, and the highest crests add an impact of a made-up size.
`configs/breakwater` holds the base case, the table of tests and the table of sensors.
"""

import gzip
from pathlib import Path

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.synthetic.files import ramp
from flumeloads.theory import GRAVITY, wave_number

SEAS = {"L1": (0.4, 0.08, 1.3), "L2": (0.4, 0.1, 1.5), "L3": (0.4, 0.12, 1.6)}
SEAS |= {"H1": (0.46, 0.09, 1.4), "H2": (0.46, 0.11, 1.5), "H3": (0.46, 0.135, 1.7)}
"""Each test's depth, Hm0 and peak period."""
_ABOVE_BED_M, _GAUGES_M = (0.02, 0.2, 0.32, 0.4, 0.47, 0.56, 0.72), (-3.0, -2.75, -2.4)
_RATE_HZ, _GAUGE_STEP, _PEAK_PERIODS, _STILL_S = 100, 5, 260, 10
_REFLECTION, _WEIGHT, _RISE_S = 0.85, 1000 * GRAVITY, 0.06


def records(depth_m: float, hm0_m: float, period_s: float, seed: int) -> tuple[Floats, Floats]:
    """The pressures at 100 Hz and the gauges at 20 Hz, each with a row for each channel."""
    random = np.random.default_rng(seed)
    time_s = np.arange(round(_PEAK_PERIODS * period_s + 2 * _STILL_S) * _RATE_HZ) / _RATE_HZ
    relative = np.fft.rfftfreq(len(time_s), 1 / _RATE_HZ)[1 : 2 * _PEAK_PERIODS + 100] * period_s
    peaked = 3.3 ** np.exp(-(((relative - 1) / np.where(relative < 1, 0.07, 0.09)) ** 2) / 2)
    spectrum = relative**-5 * np.exp(-1.25 * relative**-4) * peaked
    amplitudes = hm0_m * np.sqrt(spectrum / spectrum.sum() / 8) * np.exp(2j * np.pi * random.random(len(spectrum)))
    k = np.asarray(wave_number(period_s / relative, depth_m))

    def series(gain: Floats | float) -> Floats:
        whole = np.fft.irfft(np.append(0, amplitudes * gain), len(time_s)) * len(time_s) / 2
        return whole * ramp(time_s, _STILL_S, time_s[-1] - _STILL_S, 3 * period_s)

    at_wall, z_m = series(1 + _REFLECTION), np.array(_ABOVE_BED_M)[:, None] - depth_m
    heads = np.array(
        [series((1 + _REFLECTION) * np.cosh(k * min(h, depth_m)) / np.cosh(k * depth_m)) for h in _ABOVE_BED_M]
    )
    heads = np.where(at_wall > z_m, np.maximum(heads - np.maximum(z_m, 0), np.minimum(z_m, 0)), np.minimum(z_m, 0))
    crests = np.flatnonzero((at_wall[1:-1] > np.maximum(at_wall[:-2], at_wall[2:])) & (at_wall[1:-1] > 0.15 * depth_m))
    for crest in crests:
        pulse = np.interp(time_s - time_s[crest] + 0.1 * period_s, (-_RISE_S, 0, 1.5 * _RISE_S), (0, 1, 0))
        heads += (
            8
            * (at_wall[crest] - 0.15 * depth_m)
            * random.lognormal(0, 0.12)
            * pulse
            * np.exp(-np.abs(z_m) / np.where(z_m < 0, 0.25, 0.06))
        )
    gauges = np.array([series(np.exp(-1j * k * x_m) + _REFLECTION * np.exp(1j * k * x_m)) for x_m in _GAUGES_M])
    return _WEIGHT * heads, gauges[:, ::_GAUGE_STEP]


def write_records(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for seed, (name, sea) in enumerate(SEAS.items()):
        pressures_pa, gauges_m = records(*sea, seed)
        files = (
            ("pressures", "P", _RATE_HZ, (pressures_pa / 10).round() / 10),
            ("waves", "WG", _RATE_HZ / _GAUGE_STEP, (1000 * gauges_m).round(1)),
        )
        for kind, letters, rate_hz, values in files:
            header = ",".join(["time", *(f"{letters}{number + 1}" for number in range(len(values)))])
            with gzip.GzipFile(folder / f"{name}_{kind}.csv.gz", "wb", mtime=0) as file:
                rows = np.column_stack([np.arange(values.shape[1]) / rate_hz, *values]) + 0.0
                np.savetxt(file, rows, "%.7g", ",", header=header, comments="")


if __name__ == "__main__":
    write_records(Path("sample_data/breakwater"))
