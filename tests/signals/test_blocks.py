"""No result depends on how the samples are walked."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from flumeloads.pipeline.case.corrections import Corrections
from flumeloads.pipeline.case.loading import load_case
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.ingest import ingest
from flumeloads.pipeline.signals.spool import Workspace
from flumeloads.pipeline.stages import analyse as analyse_record
from flumeloads.pipeline.synthetic import WallTest

TEST = WallTest(waves=4, still_start_s=3, still_end_s=3, seed=2, breaking_share=0.6).dirty()
FIRST_IMPACT = int(TEST.truth()["peak_time_s"][TEST.truth()["is_impact"]][0] * TEST.rate_hz)
FIRST_SPIKE = round(TEST.spikes()["time_s"][0] * TEST.rate_hz)


@pytest.fixture(scope="module")
def analyse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("blocks")
    case = load_case(TEST.write(folder))
    record = ingest(case, folder / "record.parquet", Log())

    @cache
    def tables(on_disk=True, **settings):
        workspace = Workspace(folder if on_disk else None, **settings)
        outcome = analyse_record(case, record, case.coefficients, Corrections(), workspace, log := Log())
        return list(outcome.tables.values()), log

    return tables


@pytest.mark.parametrize(
    ("block_samples", "threads"),
    [(FIRST_IMPACT - 2, 1), (FIRST_IMPACT + 1, 2), (FIRST_SPIKE, 3), (FIRST_SPIKE + 1, 2), (1501, 4)],
    ids=["edge on a rise", "edge at a peak", "spike first", "spike last", "blocks shorter than a wave"],
)
def test_block_size_thread_count_and_place_change_nothing(analyse, block_samples, threads):
    whole, whole_log = analyse(on_disk=False, block_samples=10**7)
    parts, parts_log = analyse(block_samples=block_samples, threads=threads)
    assert np.sum(whole[0]["load_type"] == "impact") == TEST.truth()["is_impact"].sum()
    for one, other in zip(whole, parts, strict=True):
        pd.testing.assert_frame_equal(one, other, check_exact=True)
    assert whole_log == parts_log
