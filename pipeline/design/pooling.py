"""Which tests of a campaign speak for one structure in one sea, and their events at the size of the severest.

Repeats of the severest test count in full, by Froude's law, and they alone give the share of waves that are impacts.
A finding says if a test that is left out passed the design force.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Studied
from flumeloads.pipeline.common.tables import scaled
from flumeloads.pipeline.common.text import first_few
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.loads.events.flags import has_flag
from flumeloads.theory import InputError

_SAME_SIZE: Studied[float] = 0.02  # by which the depths and the structures of repeated tests may differ
_SAME_SEA: Studied[float] = 0.1  # the same for their typical wave heights and periods
_MOST_NAMED: Budget[int] = 5  # tests in a message
_OF_SOME_TESTS = ("sliding_m", "uplift_at_peak_force_n_per_m", "uplift_force_n_per_m", "uplift_moment_nm_per_m")
_SHAPE = ("diameter_m", "width_m", "berm_depth_m", "berm_width_m")


@dataclass(frozen=True)
class Pool:
    reference: StoredRun
    """The severest test. The design is for its structure and its sea."""
    repeats: list[StoredRun]
    """It, and those like it."""
    carried: list[StoredRun]
    """Other tests on a wall, whose impacts count by their relative force."""
    left_out: list[StoredRun]

    @property
    def tests(self) -> list[StoredRun]:
        return [*self.repeats, *self.carried]

    def events(self) -> pd.DataFrame:
        """The true events at the reference's size, with the columns `test`, `impact` and `carried`."""
        parts = []
        for number, test in enumerate(self.tests):
            carried = test in self.carried
            own = self.at_size(test)[test.impacts if carried else test.valid]
            parts.append(own.assign(test=number, carried=carried))
        return pd.concat(parts, ignore_index=True)

    def at_size(self, test: StoredRun) -> pd.DataFrame:
        return self.resized(test, test.events_with(f"whole_impulse_{test.units.impulse}", *_OF_SOME_TESTS)).assign(
            impact=test.impacts
        )

    def resized(self, test: StoredRun, table: pd.DataFrame) -> pd.DataFrame:
        """By Froude's law; for a carried test, by the ratio of the H_b, which keeps F / (ρ g H_b²)."""
        length = test.ratios[0] / self.reference.ratios[0]
        density = self.reference.setting.density_kg_m3 / test.setting.density_kg_m3
        if test in self.carried:
            length *= _breaker_m(self.reference) / _breaker_m(test)
        return scaled(table, length, density)


def pool(tests: Sequence[StoredRun], log: Log) -> Pool:
    _refuse_mixtures(tests)
    tests = _independent(tests, log)
    reference = max(tests, key=lambda test: (test.has_force, np.nan_to_num(_breaker_m(test)), _largest(test)))
    repeats = [test for test in tests if test is reference or _repeats(test, reference)]
    others = [test for test in tests if test not in repeats]
    carried = [test for test in others if _breaker_m(test) > 0 and _same_source(test, reference)]
    found = Pool(reference, repeats, carried, [test for test in others if test not in carried])
    if others:
        log.warn(
            "design_assumes",
            f"The tests differ in depth, waves or structure. The design is for the severest, {named(repeats)}. "
            "For another, give its folder in tests/.",
        )
    if carried:
        log.warn(
            "design_doubtful",
            f"The impacts of {len(carried)} other test(s) are brought to its size by the ratio of their typical H_b, "
            f"{_breaker_m(reference) / reference.ratios[0]:.3g} m in that test. That takes F / (ρ g H_b²) to follow "
            "one law in all of them, whatever their depth, period and breaker type.",
        )
    if found.left_out:
        log.warn("design_assumes", f"These tests cannot be pooled with it, and are left out: {named(found.left_out)}.")
    return found


def named(tests: Sequence[StoredRun]) -> str:
    return first_few([test.name for test in tests], _MOST_NAMED)


def _refuse_mixtures(tests: Sequence[StoredRun]) -> None:
    loaded = [test for test in tests if test.has_force]
    kinds = {(test.setting.structure.kind, test.units.text("force")): test for test in loaded}
    if len(kinds) > 1:
        listed = " and ".join(f"a {kind} in {unit} ({test.name})" for (kind, unit), test in kinds.items())
        raise InputError(f"The tests measure {listed}. Run a campaign for each, or give one test's folder in tests/.")
    if 0 < len(bare := [test for test in loaded if test.scale is None]) < len(loaded):
        raise InputError(
            f"Some tests have a [scale], but not {named(bare)}. Give each its [scale] length, 1 at full size."
        )


def _independent(tests: Sequence[StoredRun], log: Log) -> list[StoredRun]:
    kept: list[StoredRun] = []
    for test in tests:
        if not any(_same_waves(test, other) for other in kept):
            kept.append(test)
    if again := [test for test in tests if test not in kept]:
        log.warn("design_assumes", f"These tests hold the same waves as another, and are left out: {named(again)}.")
    return kept


def _same_waves(*both: StoredRun) -> bool:
    """One record, and the same peaks but for those changed by hand. A peak that was moved differs at two times."""
    records = {tuple(source["sha256"] for source in test.summary["inputs"]) for test in both}
    if len(records) > 1:
        return False
    first, second = (set(test.events["peak_time_s"].round(1)) for test in both)
    return len(first ^ second) <= 2 * sum(int(has_flag(test.events, "included", "corrected").sum()) for test in both)


def _breaker_m(test: StoredRun) -> float:
    """The typical H_b of a wall's impacts at prototype scale; NaN without any."""
    return test.typical("breaker_height_m", test.impacts & test.events["relative_force"].notna().to_numpy())


def _largest(test: StoredRun) -> float:
    peaks = scaled(test.events[[test.force]], *test.ratios)[test.force][test.valid]
    return float(peaks.max()) if len(peaks) else 0.0


def _same_source(test: StoredRun, reference: StoredRun) -> bool:
    """A solver's loads are never pooled with measured ones."""
    return test.has_force and test.summary["record"]["simulated"] == reference.summary["record"]["simulated"]


def _repeats(test: StoredRun, reference: StoredRun) -> bool:
    """The waves are the cases' where both state them, since a short record's own scatter."""
    both, keys = (test, reference), ("height_m", "period_s")
    stated = all(each.summary["case"]["waves"][key] for each in both for key in keys)

    def sizes(one: StoredRun) -> list[float]:
        lengths = (one.setting.depth_m, one.setting.top_m, *(getattr(one.setting.structure, name) for name in _SHAPE))
        return [(length or 0.0) * one.ratios[0] for length in lengths] + [one.setting.angle_deg]

    def sea(one: StoredRun) -> list[float]:
        if not stated:
            return [one.typical(f"wave_{key}", one.valid) for key in keys]
        waves, length = one.summary["case"]["waves"], one.ratios[0]
        return [waves["height_m"] * length, waves["period_s"] * sqrt(length)]

    return (
        _same_source(test, reference)
        and test.regular == reference.regular
        and np.allclose(sizes(test), sizes(reference), _SAME_SIZE)
        and np.allclose(sea(test), sea(reference), _SAME_SIZE if stated or test.regular else _SAME_SEA, equal_nan=True)
    )
