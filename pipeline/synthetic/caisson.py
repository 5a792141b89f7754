"""A synthetic caisson or cylinder in regular waves, loaded as in Mogridge and Jamieson's eq. 11 and 14.

`python -m flumeloads.pipeline.synthetic.caisson`, in the checkout, remakes the shipped sample and its case.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from flumeloads.pipeline.synthetic.files import Channels, ramp, write_test
from flumeloads.pipeline.synthetic.settings import DENSITY_KG_M3
from flumeloads.theory import GRAVITY, wavelength

_STILL_PERIODS, _RAMP_PERIODS = 5, 4


@dataclass(frozen=True, kw_only=True)
class CaissonTest:
    name: str = "synthetic_caisson"
    seed: int = 0
    waves: int = 24
    """Of full height, between the ramps."""
    rate_hz: float = 100.0
    depth_m: float = 0.6
    height_m: float = 0.08
    period_s: float = 1.3
    size_m: float = 0.3
    square: bool = True
    mass_coefficient: float = 2.1
    phase_deg: float = 9.0
    gauge_x_m: float = 0.0
    swell: float = 0.0
    """The share by which the height swells and sinks, every ten waves."""
    noise: float = 0.002
    """Of each channel's amplitude."""

    def channels(self) -> Channels:
        periods = self.waves + 2 * (_STILL_PERIODS + _RAMP_PERIODS)
        cycle = np.arange(round(periods * self.period_s * self.rate_hz)) / (self.rate_hz * self.period_s)
        envelope = ramp(cycle, _STILL_PERIODS, periods - _STILL_PERIODS, _RAMP_PERIODS)
        envelope *= 1 + self.swell * np.sin(2 * np.pi * cycle / 10)
        length_m = float(wavelength(self.period_s, self.depth_m))
        kd, area_m2 = 2 * np.pi * self.depth_m / length_m, self.size_m**2 * (1 if self.square else np.pi / 4)
        scale = self.mass_coefficient * DENSITY_KG_M3 * area_m2 * self.height_m * length_m
        load = envelope * np.cos(2 * np.pi * cycle - np.radians(self.phase_deg))
        surface = envelope * np.sin(2 * np.pi * (cycle - self.gauge_x_m / length_m))
        noise = self.noise * np.random.default_rng(self.seed).standard_normal((3, len(cycle)))
        lever = GRAVITY / (4 * np.pi) * (kd * np.tanh(kd) + 1 / np.cosh(kd) - 1)
        return {
            "WG": ({"kind": "elevation", "x_m": self.gauge_x_m}, self.height_m / 2 * (surface + noise[0])),
            "Fx": ({"kind": "force"}, scale * np.pi / self.period_s**2 * (load + noise[1])),
            "My": ({"kind": "moment"}, scale * lever * (load + noise[2])),
        }

    def tables(self) -> dict[str, dict[str, Any]]:
        return {
            "water": {"depth_m": self.depth_m, "density_kg_m3": DENSITY_KG_M3},
            "structure": {"kind": "caisson", "width_m": self.size_m}
            if self.square
            else {"kind": "pile", "diameter_m": self.size_m},
            "waves": {"height_m": self.height_m, "period_s": self.period_s},
        }

    def write(self, folder: Path, case_folder: Path | None = None) -> Path:
        return write_test(self.name, self.rate_hz, self.tables(), self.channels(), folder, case_folder or folder)


if __name__ == "__main__":
    print(CaissonTest().write(Path("sample_data"), Path("configs")))
