"""Synthetic channels with known answers, and a short way to clean them through the public `condition`."""

import numpy as np
import pandas as pd

from flumeloads.pipeline import condition

WEIGHT = 9810.0
Z_M = np.array([-0.5, -0.3, -0.05, 0.03, 0.3])
GAUGE, FORCE = {"kind": "elevation", "unit": "m"}, {"kind": "force", "unit": "N/m"}


def sensor(z_m=None, **more):
    return {"kind": "pressure", "unit": "Pa", **({} if z_m is None else {"z_m": float(z_m)}), **more}


def clock(seconds, rate_hz=100):
    return np.arange(round(seconds * rate_hz)) / rate_hz


def waves(time_s, start_s=-np.inf, end_s=np.inf, period_s=2.0):
    """A sine of amplitude 1 between these times."""
    return np.sin(2 * np.pi * time_s / period_s) * ((time_s > start_s) & (time_s < end_s))


def noise(like, size, seed=0):
    return np.random.default_rng(seed).normal(0, size, np.shape(like))


def hydrostatic(surface_m, z_m=Z_M):
    """Each sensor's excess over still water under this surface."""
    return WEIGHT * (np.maximum(surface_m - z_m[:, None], 0) - np.maximum(-z_m[:, None], 0))


class Cleaned:
    """The rows of `values`, named A, B and so on, after `condition`."""

    def __init__(self, time_s, values, channels=None, depth_m=0.6, order=None, **settings):
        values = np.atleast_2d(values)
        channels = [sensor(z_m) for z_m in Z_M] if channels is None else channels
        channels = [channels] * len(values) if isinstance(channels, dict) else channels
        names, order = [chr(65 + row) for row in range(len(values))], range(len(values)) if order is None else order
        frame = pd.DataFrame({"time_s": time_s} | {names[row]: values[row] for row in order})
        cleaned = condition(frame, {names[row]: channels[row] for row in order}, depth_m=depth_m, **settings)
        self.values, self._attrs = cleaned[names].to_numpy().T, cleaned.attrs
        self.codes = {finding["code"] for finding in cleaned.attrs["findings"]}

    def steps(self, *names):
        return [step for step in self._attrs["steps"] if step["step"] in names]

    def error(self, truth):
        return np.nanmax(np.abs(self.values - truth))
