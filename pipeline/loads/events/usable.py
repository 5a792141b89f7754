"""Which events count, and for what. Each set below is the one before it, less what its use cannot bear.

    kept        all but the rejected     what describes the record: envelopes, counts, the report's marks
    valid       whose peak is a wave's   the fit, designs and a sea's highest loads
    exact_peak  whose peak is known      the comparison of single waves with theory, and calibration

A clipped peak is valid but not exact. It stays in a fit as a lower bound, since the largest loads are those that clip
and a fit without them would lie lower still. In a ratio it would only bias the result.

The further analyses need an event's history rather than its peak, so they take `whole_history` or `known_impulse`.
"""

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.arrays import Mask
from flumeloads.pipeline.loads.events.flags import has_flag

SUSPECT_FLAGS = ("swash_breaking", "spike_suspected")
"""The peak of such an event may be no wave's."""
INVALID_FLAGS = ("excluded", *SUSPECT_FLAGS)


def kept(events: pd.DataFrame) -> Mask:
    """The events that the case does not reject."""
    return ~events["excluded"].to_numpy(bool)


def valid(events: pd.DataFrame) -> Mask:
    """The events whose peak is a wave's, though it may be a lower bound."""
    return kept(events) & ~has_flag(events, *INVALID_FLAGS)


def valid_impacts(events: pd.DataFrame, from_swash: bool) -> Mask:
    """SWASH resolves none, whatever its events look like."""
    return np.asarray(valid(events) & events["impulsive"].to_numpy(bool) & (not from_swash))


def exact_peak(events: pd.DataFrame) -> Mask:
    """The valid events whose peak was not clipped, and cannot lie in a gap."""
    return valid(events) & ~has_flag(events, "clipped") & ~_hidden_by_gap(events, "peak_force_high")


def known_impulse(events: pd.DataFrame) -> Mask:
    """The valid events whose load no gap hides. A clipped one gives a lower bound."""
    return valid(events) & ~_hidden_by_gap(events, "whole_impulse")


def whole_history(events: pd.DataFrame) -> Mask:
    """The events with every sample known. A wave that breaks in SWASH stays, as only its peak is false."""
    return kept(events) & ~has_flag(events, "clipped", "gap", "spike_suspected")


def _hidden_by_gap(events: pd.DataFrame, stem: str) -> Mask:
    return np.asarray(has_flag(events, "gap") & events.filter(like=stem).isna().all(axis=1).to_numpy())
