"""What a reader of a design must know of the runs and the sample behind it."""

import re
from collections.abc import Sequence

from flumeloads.pipeline.common.findings import Finding
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.design.force import ENOUGH_TO_COMPARE, DesignForce, Request
from flumeloads.pipeline.design.pooling import Pool, named
from flumeloads.pipeline.design.sample import Sample
from flumeloads.pipeline.loads.events.flags import FLAGS, has_flag
from flumeloads.pipeline.statistics.weibull import EXTRAPOLATION

_BEAR_ON_THE_FORCE = (
    *("ringing", "ringing_removed", "low_pass", "sampling_slow", "sensors_sparse", "foot_unmeasured"),
    *("unit_guessed", "component_guessed", "earlier_release"),
)
_LOWER_THE_PEAK = ("top_sensor_wet", "clipped", "gap", "few_samples_on_rise", "sensor_missing", "sensor_stuck")
_FOLDERS = re.compile(r"(?<![\w./\\])(?:[A-Za-z]:)?[/\\](?:[^\s/\\][^/\\\n,:;]*[/\\])+")
"""Of an absolute path, which messages of format 1 can hold."""


def repeat_findings(tests: Sequence[StoredRun], log: Log) -> None:
    """Every serious one; and of each caution that bears on the force, the first test's."""
    cautions: dict[tuple[str, str], list[tuple[StoredRun, str]]] = {}
    for test in tests:
        for found in test.summary["findings"]:
            code, message = found["code"], found["message"]
            message = _FOLDERS.sub("", message) if test.summary["format_version"] == 1 else message
            if found["severity"] == "serious":
                log.findings.append(Finding(code, "serious", f"{test.name}: {message}"))
            elif code in _BEAR_ON_THE_FORCE:
                kind = message if code == "earlier_release" or len(tests) == 1 else ""
                cautions.setdefault((code, kind), []).append((test, message))
    for (code, _), ((first, message), *more) in cautions.items():
        others = list(dict.fromkeys(test for test, _ in more if test is not first))
        log.warn(code, f"{first.name}: {message}" + (f" Likewise in {named(others)}." if others else ""))


def doubt_sample(pool: Pool, sample: Sample, force: DesignForce, request: Request, log: Log) -> None:
    test, count, noun = pool.reference, len(sample.events), sample.noun
    if test.setting.from_swash:
        log.warn("design_doubtful", "The loads are simulated by SWASH, which resolves no impacts. None is included.")
    elif test.summary["record"]["simulated"]:
        log.warn("design_doubtful", "The loads are simulated. A solver's peaks depend on its mesh and its time step.")
    for flag in _LOWER_THE_PEAK:
        if flagged := int(has_flag(sample.events, flag).sum()):
            log.warn("design_doubtful", f"{flagged} of the {count} {noun}s {FLAGS[flag]}. The design may be too low.")
    for flag in ("excluded", "spike_suspected", "swash_breaking"):
        if flagged := sum(int(has_flag(each.events, flag).sum()) for each in pool.tests):
            log.warn("design_assumes", f"{flagged} event(s) flagged {flag} count neither as loads nor as waves.")
    if larger := int((sample.others[sample.force] > force.value).sum()):
        log.warn("design_doubtful", f"{larger} wave(s) that are not in the sample gave more than the design force.")
    elif sample.basis == "impacts" and (larger := int((sample.others[sample.force] > sample.peaks.max()).sum())):
        log.warn(
            "design_doubtful",
            f"The design force rests on the impacts only, but {larger} other wave(s) gave more than any impact. Such "
            "waves may govern at this probability.",
        )
    passing = [each for each in pool.left_out if (pool.at_size(each)[each.force][each.valid] > force.value).any()]
    if passing := [each for each in passing if each.has_force]:
        log.warn("design_doubtful", f"Tests that are left out measured more than the design force: {named(passing)}.")
    if force.fit is None or force.probability is None:
        unused = " The probability or storm that was asked for does not change it." if request.is_given else ""
        log.warn(
            "design_assumes",
            f"The waves are regular and give no impacts. The force is the mean of {count} peaks and its interval is "
            f"the mean's: it is no extreme value, and says nothing of an irregular sea.{unused}",
        )
        return
    if sample.basis == "waves":
        log.warn("design_assumes", "Impacts are too few to govern, so the probability is that of one wave of any type.")
    if (1 - force.probability) * (count + 1) < 1:
        log.warn("fit_extrapolated", f"The design force is rarer than one in the {count} {noun}s: {EXTRAPOLATION}")
    if round(force.over_fit, 6) != 1:
        log.warn(
            "design_assumes",
            f"The highest {noun}s do not follow the fit of the whole sample. The design force is from a fit of them "
            f"alone, which gives {force.over_fit:.2f} times as much.",
        )
    for warning in force.fit.warnings:
        if not warning.endswith(EXTRAPOLATION):
            log.warn("design_doubtful", f"Of the fit, at the test's own scale: {warning}")
    if 1 < (tests := sample.events["test"].nunique()) < ENOUGH_TO_COMPARE:
        log.warn("design_doubtful", f"{tests} tests say little of how tests differ, so the interval may be too narrow.")
