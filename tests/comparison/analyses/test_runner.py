"""How the contributions of synthetic analyses are gathered."""

import pandas as pd
import pytest
from comparison.studies import Stub, setting, study

from flumeloads.pipeline.common.tables import from_rows
from flumeloads.pipeline.comparison.analyses import runner
from flumeloads.pipeline.comparison.analyses.runner import FurtherAnalysis, run_analyses
from flumeloads.pipeline.comparison.analyses.study import Contribution, Lacking
from flumeloads.pipeline.comparison.tables import COMPARISON


def lacking(wanted):
    def run(_):
        raise Lacking("Add it.", wanted=wanted)

    return run


@pytest.mark.parametrize("kind", ["caisson", "pile", "wall"])
def test_each_suited_analysis_runs_in_turn_and_sees_what_those_before_it_gave(monkeypatch, kind):
    first = Contribution({}, {"own": pd.DataFrame()}, {"added": [7]}, [{"method": "new", "count": 1}])
    table = {
        "unsuited": FurtherAnalysis("", lacking(True), ()),
        "quiet": FurtherAnalysis("quiet one", lacking(False), (kind,)),
        "loud": FurtherAnalysis("loud one", lacking(True), (kind,)),
        "first": FurtherAnalysis("", lambda _: first, (kind,)),
        "second": FurtherAnalysis("", lambda given: Contribution({"saw": given.column("added")[0]}), (kind,)),
        "prototype": FurtherAnalysis(
            "", lambda given: Contribution({"rows": len(given.tables["comparison"])}), (kind,)
        ),
    }

    def theory(_, events, *__):
        return Stub(table=from_rows([{"method": "theory", "count": events["added"][0]}], COMPARISON))

    monkeypatch.setattr(runner, "compare_with_theory", theory)
    monkeypatch.setattr(runner, "ANALYSES", table)
    given = study(case=setting({"kind": kind}))
    comparison, found, tables = run_analyses(given)
    assert comparison.table["count"].tolist() == [7]
    assert found.pop("not_analysed") == {"quiet": "Add it.", "loud": "Add it."}
    assert found == {"quiet": None, "loud": None, "first": {}, "second": {"saw": 7}, "prototype": {"rows": 2}}
    assert given.log.warnings == ["No loud one. Add it."]
    assert tables["comparison"]["method"].tolist() == ["theory", "new"] and "own" in tables
    assert ("curling_factor" in tables["events"]) == (kind == "pile")
