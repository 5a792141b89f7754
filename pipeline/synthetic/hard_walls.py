"""The synthetic wall with the faults and the loads that make a record hard to measure, and its true answers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter, lsim

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.synthetic.loading import Sea, WallLoading
from flumeloads.pipeline.synthetic.settings import DENSITY_KG_M3, WallSettings
from flumeloads.theory import GRAVITY

KINDS = (
    *("clean", "air_pockets", "double_peaks", "wall_ringing", "load_cell", "set_up", "tide"),
    *("drift_curved", "drift_one_end", "drift_submerged", "thermal", "no_still_water"),
    *("spikes_up", "spikes_all", "clip_low", "dead_sensor"),
)
_WEIGHT = DENSITY_KG_M3 * GRAVITY
_BREAKER_HEIGHT_M = 0.25
_TRUTH_POINTS = 4000


@dataclass(frozen=True)
class HardWall:
    """Every sensor has an offset, the hydrostatic part and noise, besides what its `kind` adds."""

    kind: str
    base: WallSettings
    cell_modes: tuple[tuple[float, float, float], ...] = ((35.0, 0.03, 1.0),)
    """Of the kind `load_cell`: each mode's frequency in Hz, damping ratio and share of the static reading."""

    @cached_property
    def frame(self) -> pd.DataFrame:
        settings, random = self._settings, self._settings.random("faults")
        time_s = np.arange(int(self._sea.duration_s * settings.rate_hz) + 1) / settings.rate_hz
        if self.kind == "load_cell":
            force = self._force(time_s) + random.normal(50, settings.noise_pa / 4, len(time_s))
            return pd.DataFrame({"time_s": time_s, "F": force})
        pressure = self._pressures(time_s)
        pressure += self._fault(time_s, pressure, random) + random.normal(0, settings.noise_pa, pressure.shape)
        if self.kind == "clip_low":
            pressure = np.maximum(pressure, -500)
        if self.kind == "dead_sensor":
            pressure[:, random.integers(2, 10)] = 0
        pressure += self._still_water(np.zeros(1)) + random.normal(0, 400, len(self._z_m))
        return pd.DataFrame({"time_s": time_s} | dict(zip(settings.sensors, pressure.T, strict=True)))

    @property
    def case(self) -> dict[str, Any]:
        sensors = {name: {"kind": "pressure", "z_m": z, "unit": "Pa"} for name, z in self._settings.sensors.items()}
        return {
            "water": {"depth_m": self._settings.depth_m},
            "waves": {"breaker_height_m": _BREAKER_HEIGHT_M},
            "channels": {"F": {"kind": "force", "unit": "N/m"}} if self.kind == "load_cell" else sensors,
        }

    @cached_property
    def truth(self) -> pd.DataFrame:
        """A row for each wave, read off the noise-free force on a fine grid. For a load cell that is its reading."""
        return self._truth_of(self._force)

    @cached_property
    def applied_truth(self) -> pd.DataFrame:
        """The same for the force that the water applies to a load cell."""
        return self._truth_of(self._loading.force)

    def hammer_test(self) -> pd.DataFrame:
        """One half sine of 2 kN and 4 ms on the load cell, and two seconds of its noisy reading at 5 kHz."""
        time_s, random = np.arange(0, 2, 1 / 5000), self._settings.random("hammer")
        blow = 2000 * np.sin(np.pi * np.clip((time_s - 0.1) / 0.004, 0, 1))
        noise = random.normal(0, self._settings.noise_pa / 4, (2, len(time_s)))
        return pd.DataFrame(
            {"time_s": time_s, "hammer": blow + noise[0], "F": self._read(blow, time_s) + 50 + noise[1]}
        )

    def _truth_of(self, force_at: Callable[[Floats], Floats]) -> pd.DataFrame:
        sea, loading, rows = self._sea, self._loading, []
        for up_s, period_s, rise_s, breaks in zip(sea.up_s, sea.period_s, loading.rise_s, loading.breaks, strict=True):
            time_s = up_s + np.linspace(-0.1, 2 * rise_s + 0.02 if breaks else 0.4 * period_s, _TRUTH_POINTS)
            force = force_at(time_s)
            top = int(force.argmax())
            start = int(np.flatnonzero(force[:top] <= 0)[-1])
            start_s = np.interp(0, force[start : start + 2], time_s[start : start + 2])
            impulse = np.trapezoid(force[start : top + 1], time_s[start : top + 1])
            hump_s = up_s + np.linspace(0, period_s / 2, _TRUTH_POINTS // 10)
            slow = self._load(loading.standing_wave(hump_s, self._level_m(hump_s)), hump_s).max()
            rows.append((breaks, time_s[top], force[top], time_s[top] - start_s, impulse, slow))
        names = ["is_impact", "peak_time_s", "peak_force_n_per_m", "rise_time_s", "rise_impulse_ns_per_m"]
        truth = pd.DataFrame(rows, columns=[*names, "quasi_static_force_n_per_m"])
        momentum = 4.47 * DENSITY_KG_M3 * _BREAKER_HEIGHT_M**2 * np.sqrt(GRAVITY * self._settings.depth_m)
        return truth.assign(k=truth["rise_impulse_ns_per_m"] / momentum)

    def _force(self, time_s: Floats) -> Floats:
        if self.kind == "load_cell":
            return np.asarray(np.interp(time_s, *self._cell_reading))
        return self._load(self._pressures(time_s), time_s)

    def _load(self, pressure: Floats, time_s: Floats) -> Floats:
        """A tide moves the still water that the load is taken from. Set-up does not."""
        moved = self._still_water(self._level_m(time_s) * (self.kind == "tide")) - self._still_water(np.zeros(1))
        return np.asarray(np.trapezoid(pressure - moved, self._z_m))

    def _pressures(self, time_s: Floats) -> Floats:
        loading, wave = self._loading, self._sea.wave_at(time_s)
        pressure, peak_s = loading.pressures(time_s, self._level_m(time_s)), self._sea.up_s + loading.rise_s
        if self.kind == "double_peaks":
            earlier_s = time_s - 2.5 * loading.rise_s[wave]
            pressure += 0.6 * (loading.pressures(earlier_s) - loading.standing_wave(earlier_s))
        elif self.kind == "wall_ringing":
            impulsive = (loading.pressures(peak_s) - loading.standing_wave(peak_s))[wave]
            turn = 2 * np.pi * self._settings.random("wall").uniform(15, 45) * np.maximum(time_s - peak_s[wave], 0)
            pressure -= 0.3 * impulsive * (np.sin(turn) * np.exp(-0.03 * turn))[:, None]
        return pressure

    def _level_m(self, time_s: Floats) -> Floats:
        first_s, last_s = self._sea.down_s[[0, -1]]
        if self.kind == "set_up":
            return np.asarray(0.015 * np.clip((time_s - first_s) / 3, 0, 1) * np.clip(last_s + 1 - time_s, 0, 1))
        return (0.04 if self.kind == "tide" else 0.0) * time_s / self._sea.duration_s

    def _still_water(self, level_m: Floats) -> Floats:
        return _WEIGHT * np.maximum(level_m[:, None] - self._z_m, 0)

    def _fault(self, time_s: Floats, pressure: Floats, random: np.random.Generator) -> Floats:
        count, gone = len(self._z_m), time_s[:, None] / time_s[-1]
        added = np.zeros(pressure.shape)
        if self.kind in ("drift_curved", "drift_submerged"):
            warming = random.uniform(100, 300, count) * ((self._z_m < -0.15) | (self.kind == "drift_curved"))
            added = -warming * np.expm1(-gone / 0.25)
        elif self.kind == "drift_one_end":
            added = random.uniform(-100, 400, count) * gone
        elif self.kind == "thermal":
            wetted = np.diff(pressure + self._still_water(np.zeros(1)) > 1, axis=0, prepend=True).astype(float)
            wetted *= (pressure + self._still_water(np.zeros(1)) > 1) * (time_s[:, None] > 0)
            recovery, onset = np.exp(-1 / (self._settings.rate_hz * np.array([1.0, 0.02])))
            pulled = lfilter([1], [1, -recovery], wetted, axis=0).clip(max=1)
            added = -random.uniform(300, 600, count) * lfilter([1 - onset], [1, -onset], pulled, axis=0)
        elif self.kind in ("spikes_up", "spikes_all"):
            for first in random.integers(100, len(time_s) - 100, self._settings.waves // 2):
                rows, shape = slice(first, first + (width := random.integers(2, 4))), random.uniform(0.6, 1, width)
                if self.kind == "spikes_all":
                    added[rows] += 5000 * shape[:, None]
                else:
                    added[rows, random.integers(count)] += 30_000 * shape
        return added

    @cached_property
    def _cell_reading(self) -> tuple[Floats, Floats]:
        time_s = np.arange(0, self._sea.duration_s + 1, 1 / 4000)
        return time_s, self._read(self._loading.force(time_s), time_s)

    def _read(self, force: Floats, time_s: Floats) -> Floats:
        reading = np.zeros(len(time_s))
        for frequency_hz, damping_ratio, share in self.cell_modes:
            turning = 2 * np.pi * frequency_hz
            reading += share * lsim(([turning**2], [1, 2 * damping_ratio * turning, turning**2]), force, time_s)[1]
        return reading

    @cached_property
    def _settings(self) -> WallSettings:
        changes: dict[str, dict[str, Any]] = {
            "air_pockets": {"ringing": 0.9},
            "drift_one_end": {"still_end_s": 0},
            "no_still_water": {"still_start_s": 0, "still_end_s": 0},
        }
        return replace(self.base, **changes.get(self.kind, {}))

    @property
    def _z_m(self) -> Floats:
        return self._settings.model_heights_m

    @cached_property
    def _sea(self) -> Sea:
        return Sea(self._settings)

    @cached_property
    def _loading(self) -> WallLoading:
        return WallLoading(self._settings, self._sea)
