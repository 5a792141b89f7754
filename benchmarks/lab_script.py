"""The baseline: what a laboratory's own script does with the standard record. Usage: lab_script.py RECORD.csv DIR

It loads everything with pandas, filters with SciPy, and finds peaks with fixed thresholds.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal, stats

HEIGHTS_M = np.array([-0.6, -0.45, -0.3, -0.2, -0.12, -0.06, -0.02, 0.02, 0.06, 0.1, 0.15, 0.22, 0.32])
RATE_HZ = 1000

folder = Path(sys.argv[2])
table = pd.read_csv(sys.argv[1])
table.to_parquet(folder / "record.parquet")

time = table["time"].to_numpy()
pressure = 1000 * table.filter(regex=r"^P\d").to_numpy()
notch = signal.iirnotch(50, 30, fs=RATE_HZ)
pressure = signal.filtfilt(*notch, pressure - pressure[: 5 * RATE_HZ].mean(axis=0), axis=0)
slow_pressure = signal.sosfiltfilt(signal.butter(4, 3, fs=RATE_HZ, output="sos"), pressure, axis=0)

force = np.trapezoid(pressure, HEIGHTS_M, axis=1)
loads = {"time": time, "force": force, "slow": np.trapezoid(slow_pressure, HEIGHTS_M, axis=1)}
pd.DataFrame(loads).to_parquet(folder / "loads.parquet")

crossings = np.flatnonzero((force[:-1] <= 0) & (force[1:] > 0))
peaks, _ = signal.find_peaks(force, height=100, distance=RATE_HZ)
starts = crossings[np.searchsorted(crossings, peaks) - 1]
impulses = [np.trapezoid(force[a : b + 1], time[a : b + 1]) for a, b in zip(starts, peaks, strict=True)]
events = {"time": time[peaks], "force": force[peaks], "rise": time[peaks] - time[starts], "impulse": impulses}
pd.DataFrame(events).to_csv(folder / "events.csv")

envelope = {"z": HEIGHTS_M, "max": pressure.max(axis=0), "slow": slow_pressure.max(axis=0)}
pd.DataFrame(envelope).to_csv(folder / "envelope.csv")
print(len(peaks), stats.weibull_min.fit(np.log(force[peaks])))
