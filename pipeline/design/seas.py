"""The sea states of a programme: which tests are repeats of one sea, and the loads of all its waves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Defined
from flumeloads.pipeline.common.tables import scaled
from flumeloads.pipeline.common.text import first_few
from flumeloads.pipeline.comparison.key_results import wave_count
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.loads.events import usable
from flumeloads.pipeline.loads.events.flags import has_flag
from flumeloads.pipeline.statistics.exceedance import Peaks
from flumeloads.pipeline.statistics.peaks import between_ramps
from flumeloads.theory import InputError, froude_factor

SAME_SEA: Defined[tuple[float, float, float]] = (0.01, 0.05, 0.1)  # by which repeats differ in depth, Hm0 and period
_USUAL_WAVES: Defined[int] = 500  # of the tests that those figures are for; they go as 1 / √waves, up to twice
_MOST_NAMED: Budget[int] = 5  # tests in a message
_OF_SOME_TESTS = (
    *("load_type", "force_top_m", "breaker_depth_m", "whole_impulse_{impulse}", "total_impulse_{impulse}"),
    *("equivalent_static_force_{force}", "vertical_at_peak_force_{force}", "uplift_at_peak_force_n_per_m"),
    *("uplift_force_n_per_m", "uplift_moment_nm_per_m"),
)


@dataclass(frozen=True, eq=False)
class Sea:
    """One structure in one sea state. Its loads are at the size of its first test, which measured the largest."""

    name: str
    tests: list[StoredRun]

    @property
    def reference(self) -> StoredRun:
        return self.tests[0]

    @property
    def force(self) -> str:
        return self.reference.force

    @property
    def to_prototype(self) -> float:
        """The factor of a force."""
        return float(froude_factor(self.force, *self.reference.ratios))

    @cached_property
    def regular(self) -> bool:
        return all(test.regular for test in self.tests)

    @cached_property
    def events(self) -> pd.DataFrame:
        """The valid ones, with the columns `test`, `impact` and `breaking`. Regular waves lose their ramps."""
        parts, units = [], self.reference.units
        names = [name.format(force=units.force, impulse=units.impulse) for name in _OF_SOME_TESTS]
        for number, test in enumerate(self.tests):
            own = self.resized(test, test.events_with(*names))
            breaking = test.impacts | ((own["load_type"] == "slightly_breaking") & (not test.from_swash))
            own = own.assign(test=number, impact=test.impacts, breaking=breaking)[test.valid]
            parts.append(own.iloc[between_ramps(own[self.force].to_numpy())] if self.regular else own)
        return pd.concat(parts, ignore_index=True)

    @cached_property
    def waves(self) -> int:
        return len(self.events) if self.regular else sum(map(_counted_waves, self.tests))

    @cached_property
    def peaks(self) -> Peaks:
        force, breaking, test = (self.events[name].to_numpy() for name in (self.force, "breaking", "test"))
        return Peaks(force, breaking, has_flag(self.events, "clipped"), test, self.waves)

    @cached_property
    def state(self) -> "pd.Series[float]":
        """The tests' mean depth, Hm0, peak period and mean period, at prototype scale. The case's fill the gaps."""
        rows = []
        for test in self.tests:
            stated, measured = test.summary["case"]["waves"], _measured(test)
            nominal = np.array([0, stated["height_m"], stated["period_s"], None], float) * _sizes(test)
            # Without gauges, the waves are counted as the events are.
            nominal[-1] = test.events["peak_time_s"].diff().mean() * _sizes(test)[-1]
            rows.append(np.where(np.isnan(measured), nominal, measured))
        return pd.DataFrame(rows, columns=["depth_m", "hm0_m", "peak_period_s", "mean_period_s"]).mean()

    @property
    def hours_per_year(self) -> float | None:
        """Repeats count them once."""
        return max(filter(None, (_stated(test, "hours_per_year") for test in self.tests)), default=None)

    def resized(self, test: StoredRun, table: pd.DataFrame) -> pd.DataFrame:
        """A table of any test at this sea's size, by Froude's law."""
        length = test.ratios[0] / self.reference.ratios[0]
        return scaled(table, length, self.reference.setting.density_kg_m3 / test.setting.density_kg_m3)


def seas_of(tests: Sequence[StoredRun], log: Log) -> list[Sea]:
    """A test joins a sea whose name it shares, or else one with whose every test it agrees."""
    _refuse_mixtures(tests)
    groups: list[list[StoredRun]] = []
    for test in sorted(_independent(tests, log), key=lambda t: (not _stated(t, "sea_state"), -_largest(t), t.name)):
        alike = (group for group in groups if all(_are_repeats(test, other) for other in group))
        if group := next(alike, None):
            group.append(test)
        else:
            groups.append([test])
    seas: dict[str, Sea] = {}
    for group in groups:
        name = _stated(group[0], "sea_state") or min(test.name for test in group)
        name += f" ({group[0].name})" * (name in seas)
        seas[name] = Sea(name, sorted(group, key=_largest, reverse=True))
        if unlike := [test for test in group if (_differences(test, group[0]) > 2).any()]:
            log.warn(
                "sea_state_mixed",
                f"The depth or the waves of {named(unlike)} are far from those of {group[0].name}, but they share the "
                f"sea_state '{name}' and are pooled. The milder tests lower the design.",
            )
    if not all(_same_structure(group[0], groups[0][0]) for group in groups):
        log.warn("design_assumes", "The tests differ in their structure or their source. The design is the largest.")
    return list(seas.values())


def named(tests: Sequence[StoredRun]) -> str:
    """The first few of the tests' names, for a message."""
    return first_few([test.name for test in tests], _MOST_NAMED)


def _refuse_mixtures(tests: Sequence[StoredRun]) -> None:
    loaded = [test for test in tests if test.has_force]
    kinds = {(t.summary["loads"].get("direction", "horizontal"), t.setting.structure.kind, t.units): t for t in loaded}
    if len(kinds) > 1:
        listed = " and ".join(
            f"a {kind}'s {way} force in {u.text('force')} ({t.name})" for (way, kind, u), t in kinds.items()
        )
        raise InputError(f"The tests measure {listed}. Run a campaign for each, or give one test's folder in tests/.")
    if 0 < len(bare := [test for test in loaded if test.scale is None]) < len(loaded):
        raise InputError(
            f"Some tests have a [scale], but not {named(bare)}. Give each its [scale] length, 1 at full size."
        )


def _independent(tests: Sequence[StoredRun], log: Log) -> list[StoredRun]:
    """Of the runs of one record's waves, the one with the largest load."""
    kept: list[StoredRun] = []
    for test in sorted(tests, key=_largest, reverse=True):
        if not any(_same_waves(test, other) for other in kept):
            kept.append(test)
    if again := [test for test in tests if test not in kept]:
        log.warn("design_assumes", f"These tests hold the same waves as another, and are left out: {named(again)}.")
    return kept


def _same_waves(*both: StoredRun) -> bool:
    """One record, and the same peaks but for those changed by hand. A peak that was moved differs at two times."""
    records = {tuple(source["sha256"] for source in test.summary["inputs"]) for test in both}
    if len(records) > 1 or len({_stated(test, "sea_state") for test in both} - {None}) > 1:
        return False
    first, second = (set(test.events["peak_time_s"].round(1)) for test in both)
    return len(first ^ second) <= 2 * sum(int(has_flag(test.events, "included", "corrected").sum()) for test in both)


def _are_repeats(*both: StoredRun) -> bool:
    """Waves that no gauge measured agree with none: a case's nominal wave may be the base case's."""
    names = [_stated(test, "sea_state") for test in both]
    if not _same_structure(*both) or both[0].has_force != both[1].has_force:
        return False
    if all(names):
        return bool(names[0] == names[1])
    return (both[0].steady is None) == (both[1].steady is None) and bool((_differences(*both) <= 1).all())


def _differences(*both: StoredRun) -> np.ndarray:
    """In depth, Hm0 and peak period, over what repeats may differ by. Regular waves leave less open."""
    first, second = (_measured(test)[:3] for test in both)
    length = min(sqrt(_USUAL_WAVES / max(min(map(wave_count, both)), 1)), 2) if both[0].steady is None else 1 / 2
    return np.asarray(np.abs(first - second) / (np.maximum(first, second) + 1e-12) / SAME_SEA / [1, length, length])


def _same_structure(*both: StoredRun) -> bool:
    """Heights count from the bed. A solver's loads are never pooled with measured ones."""

    def sizes(test: StoredRun) -> np.ndarray:
        setting, structure = test.setting, test.setting.structure
        levels = [0.0 if z is None else z + setting.depth_m for z in (setting.top_m, -setting.foot_depth_m)]
        widths = [getattr(structure, name) or 0.0 for name in ("diameter_m", "width_m", "berm_width_m")]
        spans = [size for face in test.faces for size in np.ptp(face.points_m, axis=0)]
        return np.append(np.multiply(levels + widths + spans, test.ratios[0]), setting.angle_deg)

    first, second = map(sizes, both)
    alike = first.size == second.size and np.allclose(first, second, 2 * SAME_SEA[0])
    return alike and both[0].simulated == both[1].simulated


def _measured(test: StoredRun) -> np.ndarray:
    waves = test.summary["waves"]
    height_m = waves.get("incident_hm0_m") or waves.get("hm0_m")
    values = [test.setting.depth_m, height_m, waves.get("peak_period_s"), waves.get("incident_mean_period_s")]
    return np.asarray(np.array(values, float) * _sizes(test))


def _sizes(test: StoredRun) -> np.ndarray:
    return np.asarray(test.ratios[0] ** np.array([1, 1, 1 / 2, 1 / 2]))


def _stated(test: StoredRun, key: str) -> Any:
    return test.summary["case"]["waves"].get(key)


def _counted_waves(test: StoredRun) -> int:
    """A wave whose event is rejected or suspect counts neither as a load nor as a wave."""
    incident = test.summary["waves"].get("incident_wave_count") or 0
    return int(max(incident - np.sum(~usable.valid(test.events)), test.valid.sum()))


def _largest(test: StoredRun) -> float:
    return float(
        test.events[test.force][test.valid].to_numpy().max(initial=0) * froude_factor(test.force, *test.ratios)
    )
