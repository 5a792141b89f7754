"""The groups that a campaign is calibrated in."""

from collections.abc import Sequence
from typing import Any

from flumeloads.pipeline.campaign.keys import LABEL, Key, find_key, short_name, unknown_key, value_at
from flumeloads.pipeline.campaign.listing import ListedTest
from flumeloads.theory.errors import InputError

UNSET = "unset"
_BREAKER_TYPE: Key = ("waves", "breaker_type")
_RISE_TIME: Key = ("analysis", "rise_time")


def split_names(grouping: str) -> list[str]:
    return [name.strip() for name in grouping.split(",")]


def choose_groupings(asked: Sequence[str], tests: list[ListedTest]) -> dict[str, list[Key]]:
    """Each grouping's keys by its name: those asked for, breaker types if given, and rise times if they differ."""
    groupings = [[_key(name, tests) for name in split_names(grouping)] for grouping in asked]
    cases = [test.case for test in tests if test.case]
    if any(case.waves.breaker_type for case in cases):
        groupings.append([_BREAKER_TYPE])
    if len({case.analysis.rise_time for case in cases}) > 1:
        groupings.append([_RISE_TIME])
    return {",".join(map(short_name, keys)): keys for keys in groupings}


def _key(name: str, tests: list[ListedTest]) -> Key:
    key = find_key(name) or (LABEL, name)
    if key[0] == LABEL and not any(key[1] in test.labels for test in tests):
        raise InputError(f"--group-by: {unknown_key(name)}")
    return key


def group_of(test: ListedTest, keys: list[Key], depth_m: float | None) -> str:
    """`depth_m` is the depth that the run took, which a SWASH record gives in place of the case."""
    settings: dict[str, Any] = {**(test.case.model_dump(mode="json") if test.case else {}), LABEL: test.labels}
    if depth_m is not None:
        settings["water"]["depth_m"] = depth_m
    return ",".join(_text(value_at(settings, key)) for key in keys)


def _text(value: Any) -> str:
    if value is None or value == "":
        return UNSET
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)
