"""The duration of each impact's equivalent triangle against its rise time, beside Klammer's eq. 23."""

import numpy as np

from flumeloads.pipeline.experiments.study import Finding, Lacking, Study, spread
from flumeloads.pipeline.tables import Floats
from flumeloads.theory import triangle_duration


def scaled_duration(rise_time_s: Floats, large_flume_scale: float) -> Floats:
    return np.asarray(triangle_duration(rise_time_s * np.sqrt(large_flume_scale)) / np.sqrt(large_flume_scale))


def impact_duration(study: Study) -> Finding:
    rise_s, duration_s = study.events["triangle_rise_time_s"], study.events["triangle_duration_s"]
    timed = study.impacts() & (rise_s > 0) & (duration_s > 0)
    if study.setting.whole_body or not timed.any():
        raise Lacking("It needs impacts on a wall whose rise and end lie within the record.")
    scale = study.measurement.case.experiments.large_flume_scale
    columns = study.blank("predicted_duration_s")
    columns["predicted_duration_s"][timed] = scaled_duration(rise_s[timed], scale)
    note = "Eq. 23 is in seconds at the scale of the large flume (GWK). " + (
        f"It was brought to this test by Froude, at 1:{scale:g}."
        if scale != 1
        else "It was applied as it stands; [experiments] large_flume_scale brings it to a smaller test."
    )
    summary = {
        "duration_ratio": spread(duration_s / columns["predicted_duration_s"]),
        "large_flume_scale": scale,
        "note": note,
    }
    return Finding(summary, event_columns=columns)
