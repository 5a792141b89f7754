"""A synthetic test of breaking waves on a wall: its record, what instruments add to it, and its case file.

Its true answers are measured on the continuous signal, with none of the product's analysis.
"""

import gzip
import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.csv

from flumeloads.pipeline.common.arrays import Columns, Floats
from flumeloads.pipeline.synthetic.loading import Sea, WallLoading, time_of_maximum
from flumeloads.pipeline.synthetic.settings import DENSITY_KG_M3, WallSettings
from flumeloads.theory import GRAVITY

_HUM_HARMONICS = {1: 1.0, 2: 0.15, 3: 0.3}
_GAUGE_M_PER_PA = 1e-5
"""A gauge's offset and drift, for each pascal of a pressure sensor's."""
_WAVES_AT_A_TIME = 200
_BLOCK_SAMPLES = 16_384


class Dirt:
    def __init__(self, settings: WallSettings, sample_count: int) -> None:
        self._settings, self._sample_count = settings, sample_count
        self._sensors = sensors = len(settings.sensors)
        random, gauges = settings.random("dirt"), len(settings.gauges)
        self._noise = np.repeat([settings.noise_pa, settings.gauge_noise_m], [sensors, gauges])[:, None]

        unit = np.repeat([1.0, _GAUGE_M_PER_PA], [sensors, gauges])[:, None]
        self._offset = settings.offset_pa * unit * random.choice([-1, 1], unit.shape)
        self._drift = settings.drift_pa * unit * random.uniform(-1, 1, unit.shape)
        self._hum_gain = settings.hum_pa * random.uniform(0.5, 1, (sensors, 1))
        self._hum_phase = random.uniform(0, 2 * np.pi, len(_HUM_HARMONICS))

        count = min(int(np.ceil(settings.spikes_per_wave * settings.waves)), sample_count) if settings.spike_pa else 0
        self.spike_samples = np.sort(random.choice(sample_count, count, replace=False))
        self.spike_sensors = random.integers(sensors, size=count)

    def add(self, channels: Floats, samples: np.ndarray, block: int) -> None:
        """Soil one block in place: a row for each sensor, then for each gauge."""
        settings = self._settings
        channels += self._noise * settings.random("noise", block).standard_normal(channels.shape, dtype=np.float32)
        if settings.offset_pa or settings.drift_pa:
            channels += self._offset + self._drift * (samples / self._sample_count)
        if settings.hum_pa:
            channels[: self._sensors] += self._hum_gain * self._hum(samples)
        here = (self.spike_samples >= samples[0]) & (self.spike_samples <= samples[-1])
        channels[self.spike_sensors[here], self.spike_samples[here] - samples[0]] += settings.spike_pa

    def _hum(self, samples: np.ndarray) -> Floats:
        # The mains keep their frequency at any scale, and an acquisition filter stops what would alias.
        cycles_per_sample = self._settings.hum_hz * self._settings.time_factor / self._settings.rate_hz
        hum = np.zeros(samples.size)
        for (order, size), phase in zip(_HUM_HARMONICS.items(), self._hum_phase, strict=True):
            if order * cycles_per_sample < 0.5:
                hum += size * np.sin(2 * np.pi * order * cycles_per_sample * samples + phase)
        return hum


def true_events(sea: Sea, loading: WallLoading, length_factor: float) -> Columns:
    # The force has the sign of the surface until the impact starts, so the two cross zero together.
    start, end = sea.up_s, loading.crest_s
    impact_top = time_of_maximum(loading.force, start, start + 1.25 * loading.rise_s)
    peak_time = np.where(loading.breaks, impact_top, end)
    peak, rise = loading.force(peak_time), peak_time - start
    rise_impulse = _impulse(loading, start, peak_time)
    total_impulse = rise_impulse + _impulse(loading, peak_time, end)

    length, time = length_factor, length_factor**0.5
    return {
        "is_impact": loading.breaks,
        "start_time_s": start * time,
        "peak_time_s": peak_time * time,
        "end_time_s": end * time,
        "peak_force_n_per_m": peak * length**2,
        "quasi_static_force_n_per_m": loading.quasi_static_peak * length**2,
        "rise_time_s": rise * time,
        "rise_impulse_ns_per_m": rise_impulse * length**2 * time,
        "total_impulse_ns_per_m": total_impulse * length**2 * time,
        "k": rise_impulse / loading.momentum,
        "k_rfh": 2 * rise_impulse / (peak * rise),
        "wave_height_m": sea.height_m * length,
        "wave_period_s": sea.period_s * time,
        "crest_m": sea.crest_m * length,
        "breaker_height_m": loading.breaker_height_m * length,
    }


def _impulse(loading: WallLoading, first_s: Floats, last_s: Floats) -> Floats:
    nodes, weights = np.polynomial.legendre.leggauss(128)
    middle, half = (first_s + last_s) / 2, (last_s - first_s) / 2
    parts = [slice(i, i + _WAVES_AT_A_TIME) for i in range(0, first_s.size, _WAVES_AT_A_TIME)]
    return np.concatenate([half[p] * (loading.force(middle[p, None] + half[p, None] * nodes) @ weights) for p in parts])


@dataclass(frozen=True, kw_only=True)
class WallTest(WallSettings):
    """The same settings always give the same record. `WallSettings` describes them."""

    def dirty(self) -> Self:
        """The same waves and noise, with offsets, drift, mains hum and single-sample spikes."""
        return replace(self, offset_pa=300.0, drift_pa=150.0, hum_pa=100.0, spike_pa=40_000.0)

    @property
    def sample_count(self) -> int:
        return int(self._sea.duration_s * self.rate_hz) + 1

    def truth(self) -> Columns:
        """A row for each wave, named as in `events.csv`. Heights and periods are by zero down-crossing."""
        return true_events(self._sea, self._loading, self.length_factor)

    def spikes(self) -> Columns:
        return {
            "time_s": self._dirt.spike_samples / self.rate_hz * self.time_factor,
            "channel": np.array(list(self.sensors), dtype=object)[self._dirt.spike_sensors],
        }

    def blocks(self) -> Iterator[dict[str, Floats]]:
        """`time_s` and every channel in SI, a bounded number of rows at a time."""
        names = [*self.sensors, *self.gauges]
        still_water_pa = DENSITY_KG_M3 * GRAVITY * np.maximum(-self.model_heights_m, 0) * self.hydrostatic
        for block, first in enumerate(range(0, self.sample_count, _BLOCK_SAMPLES)):
            samples = np.arange(first, min(first + _BLOCK_SAMPLES, self.sample_count))
            time = samples / self.rate_hz
            channels = np.empty((len(names), samples.size))
            channels[: len(self.sensors)] = (self._loading.pressures(time) + still_water_pa).T
            channels[len(self.sensors) :] = self._sea.at_gauges(time)
            self._dirt.add(channels, samples, block)
            yield {"time_s": time * self.time_factor, **dict(zip(names, channels * self.length_factor, strict=True))}

    def arrays(self) -> dict[str, Floats]:
        """The whole record in memory, in SI."""
        blocks = list(self.blocks())
        return {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}

    def write(self, folder: Path, *, gzipped: bool = False, decimals: int = 4, case_folder: Path | None = None) -> Path:
        """Write the record as CSV, with pressures in kPa to `decimals` places, and its case. Returns the case."""
        record = folder / f"{self.name}.csv{'.gz' if gzipped else ''}"
        case = (case_folder or folder) / f"{self.name}.toml"
        for path in (record, case):
            path.parent.mkdir(parents=True, exist_ok=True)
        with gzip.GzipFile(record, "wb", mtime=0) if gzipped else record.open("wb") as file:
            file.write(",".join(["time", *self.sensors, *self.gauges]).encode() + b"\n")
            for block in self.blocks():
                columns = {"time": block["time_s"].round(9)}
                columns |= {name: (block[name] / 1000).round(decimals) + 0.0 for name in self.sensors}
                columns |= {name: block[name].round(decimals + 1) + 0.0 for name in self.gauges}
                pyarrow.csv.write_csv(pa.table(columns), file, pyarrow.csv.WriteOptions(include_header=False))
        case.write_text(self._case(Path(os.path.relpath(record, case.parent))), encoding="utf-8", newline="\n")
        return case

    def _case(self, record: Path) -> str:
        lines = [
            f"# Synthetic, not measured: {self.waves} waves by flumeloads.pipeline.synthetic, seed {self.seed}.",
            f"name = {json.dumps(self.name, ensure_ascii=False)}",
            "\n[record]",
            f"path = {json.dumps(record.as_posix(), ensure_ascii=False)}",
            "\n[water]",
            f"depth_m = {self.depth_m * self.length_factor:.12g}",
            f"density_kg_m3 = {DENSITY_KG_M3:g}",
            "\n[structure]",
            'kind = "wall"',
            "\n[waves]",
            f"height_m = {self.height_m * self.length_factor:.12g}",
            f"period_s = {self.period_s * self.time_factor:.12g}",
            "\n[channels]",
            *(f'{name} = {{ kind = "pressure", z_m = {z}, unit = "kPa" }}' for name, z in self.sensors.items()),
            *(f'{name} = {{ kind = "elevation", x_m = {x}, unit = "m" }}' for name, x in self.gauges.items()),
        ]
        return "\n".join(lines) + "\n"

    @cached_property
    def _sea(self) -> Sea:
        return Sea(self)

    @cached_property
    def _loading(self) -> WallLoading:
        return WallLoading(self, self._sea)

    @cached_property
    def _dirt(self) -> Dirt:
        return Dirt(self, self.sample_count)
