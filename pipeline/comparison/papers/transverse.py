"""The force across the waves, which Mogridge and Jamieson measured beside the one in line with them."""

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.comparison.papers.study import Contribution, Lacking, Study, spread
from flumeloads.pipeline.loads.rule import direction_shares


def transverse_force(study: Study) -> Contribution:
    signals = study.measurement.signals
    rows = signals.rows("force")
    _, across = direction_shares([signals.channels[row] for row in rows])
    if not across.any() or not study.setting.whole_body:
        raise Lacking("It needs the force on a whole body across the waves. Give that channel angle_deg = 90.")
    study.loads(wanted=True)
    used, shares = np.array(rows)[across != 0].tolist(), across[across != 0]

    def read(start: int, stop: int) -> Floats:
        return np.asarray((shares[:, None] * signals.spool.read(used, start, stop)).sum(axis=0, keepdims=True))

    (high,), (low,) = study.extremes(read)
    columns = {"transverse_force_n": np.fmax(high, -low)}
    summary = {
        "transverse_force_n": spread(columns["transverse_force_n"]),
        "transverse_share": spread(columns["transverse_force_n"] / study.column("peak_force_n")),
    }
    return Contribution(summary, event_columns=columns)
