"""Force and moment channels along different axes. Only their parts in line with the waves may be summed.

A channel without an angle is in line unless its name says otherwise. One that is called transverse, vertical or the
like, or that is a total beside its components, is left out. Of names along x, y and z, the axis with by far the
largest range is taken. Where none stands out, the run asks for the angles.
"""

import re
from collections.abc import Sequence

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Studied
from flumeloads.pipeline.records.columns.names import AXIS
from flumeloads.pipeline.records.store.record import Channel
from flumeloads.pipeline.signals.signals import Signals
from flumeloads.theory.errors import InputError

_CLEARLY_IN_LINE: Studied[float] = 3.0  # times the range of any other component

_NEVER_IN_LINE = re.compile(r"transv|lateral|cross|sway|vert|lift|heave|(?<![a-z])f_?v(?![a-z])")
_MAGNITUDE = re.compile(r"total|magnitude|resultant|(?<![a-z])(mag|norm|abs)(?![a-z])")
_MEND = 'Give each its angle_deg, 0 in line with the waves and 90 across, or direction = "vertical".'


def direction_shares(channels: Sequence[Channel]) -> tuple[Floats, Floats]:
    """Of each channel: in line with the waves, and across them."""
    angle = np.radians([channel.angle_deg or 0.0 for channel in channels])
    return np.cos(angle).round(9), np.sin(angle).round(9)


def in_line_shares(signals: Signals, kind: str, log: Log) -> dict[int, float]:
    """By row, for the channels of that kind which take part. One without an angle is judged by its name."""
    channels = {
        row: signals.channels[row] for row in signals.rows(kind) if signals.channels[row].direction != "vertical"
    }
    shares = dict(zip(channels, direction_shares([*channels.values()])[0].tolist(), strict=True))
    shares = {row: share for row, share in shares.items() if share}
    names = {row: channels[row].name.casefold() for row in shares}
    axes = {row: found[1] for row, name in names.items() if (found := AXIS.search(name))}
    judged = {row for row in shares if channels[row].angle_deg is None and channels[row].direction is None}
    left = {row for row in judged if _NEVER_IN_LINE.search(names[row])}
    left |= {row for row in judged - set(axes) if axes and _MAGNITUDE.search(names[row])}
    stated = {axis for row, axis in axes.items() if row not in judged}
    axes = {row: axis for row, axis in axes.items() if row in judged - left}
    in_line = stated or _dominant(axes, signals, kind)
    left |= {row for row, axis in axes.items() if axis not in in_line}
    if left and left != set(shares):
        taken, others = (", ".join(channels[r].name for r in sorted(rows)) for rows in (set(shares) - left, left))
        log.warn("component_guessed", f"By their names, {taken} give the {kind} in line, and not {others}. {_MEND}")
        return {row: share for row, share in shares.items() if row not in left}
    return shares


def _dominant(axes: dict[int, str], signals: Signals, kind: str) -> set[str]:
    """Of the axes that the names tell, the one in line with the waves."""
    if len(set(axes.values())) < 2:
        return set(axes.values())
    assert signals.raw_range is not None
    sizes = dict.fromkeys(axes.values(), 0.0)
    for row, axis in axes.items():
        sizes[axis] += np.nan_to_num(np.ptp(signals.raw_range[row]))
    main, rival, *_ = sorted(sizes, key=sizes.__getitem__, reverse=True)
    if sizes[main] < _CLEARLY_IN_LINE * sizes[rival] or (kind == "force" and main == "z"):
        names = ", ".join(signals.channels[row].name for row in axes)
        raise InputError(f"[channels] {names} seem to lie along different axes, and cannot be summed. {_MEND}")
    return {main}
