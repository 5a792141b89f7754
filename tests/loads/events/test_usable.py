"""Which synthetic events count for each use, as the definitions say."""

import numpy as np
import pandas as pd
import pytest

from flumeloads.pipeline.loads.events import usable

USES = (usable.kept, usable.valid, usable.exact_peak, usable.known_impulse, usable.whole_history)


@pytest.mark.parametrize(
    ("flags", "known", "counts"),
    [
        (None, True, [1, 1, 1, 1, 1]),
        ("excluded", True, [0, 0, 0, 0, 0]),
        ("spike_suspected", True, [1, 0, 0, 0, 0]),
        ("swash_breaking", True, [1, 0, 0, 0, 1]),
        ("clipped", True, [1, 1, 0, 1, 0]),
        ("gap", True, [1, 1, 1, 1, 0]),
        ("gap", False, [1, 1, 0, 0, 0]),
    ],
)
def test_each_use_takes_what_it_can_bear(flags, known, counts):
    columns = dict.fromkeys(("peak_force_high_n", "whole_impulse_ns"), 1.0 if known else np.nan)
    events = pd.DataFrame({"flags": [flags], "excluded": flags == "excluded"} | columns)
    assert [use(events).item() for use in USES] == counts
