"""Small synthetic records with known answers, on which `thresholds.py` tries each rule."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.api.arguments import case_for_frame
from flumeloads.pipeline.campaign import coefficients as fits
from flumeloads.pipeline.case.corrections import Corrections
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.strict_json import plain
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.comparison.two_runs import brought_to, check_likeness, length_ratios, ratio_table
from flumeloads.pipeline.output.writing import Outcome
from flumeloads.pipeline.records.ingest import ingest_frame
from flumeloads.pipeline.signals.spool import Workspace
from flumeloads.pipeline.stages import analyse
from flumeloads.pipeline.statistics.weibull import fit_weibull
from flumeloads.pipeline.synthetic import WallTest
from flumeloads.pipeline.synthetic.caisson import CaissonTest
from flumeloads.pipeline.synthetic.hard_walls import HardWall
from flumeloads.pipeline.synthetic.pile import PileTest
from flumeloads.pipeline.synthetic.settings import WallSettings
from flumeloads.theory import wave_number

UNITS = {"pressure": "Pa", "elevation": "m", "force": "N", "moment": "N m"}
WALL = WallTest(waves=9, rate_hz=500.0, breaking_share=0.6, rise_time_s=(0.02, 0.06), still_start_s=4, still_end_s=4)
EVENTS, CLEANING = (
    ("signals", "loads"),
    (
        "signals/spikes",
        "signals/faults",
        "signals/hum",
        "signals/plausibility",
        "signals/zero",
        "signals/curve",
        "signals/noise",
        "signals/survey",
    ),
)


@dataclass(frozen=True)
class Trial:
    """`run` gives whether the known answer holds, and all that was found. `folders` are those whose rules it tries."""

    name: str
    folders: tuple[str, ...]
    run: Callable[[], tuple[bool, Any]]


@dataclass(frozen=True)
class Test:
    frame: pd.DataFrame
    settings: dict[str, Any]

    @cached_property
    def read(self) -> tuple[Any, Any]:
        case = case_for_frame(plain(self.settings), Path("trial"))
        return case, ingest_frame(self.frame, case, Log())

    def outcome(self) -> Outcome:
        case, record = self.read
        return analyse(case, record, case.coefficients, Corrections(), Workspace(threads=1), Log())

    def trial(self, name: str, folders: tuple[str, ...], holds: Callable[[Outcome], bool]) -> Trial:
        def run() -> tuple[bool, Any]:
            outcome = self.outcome()
            return holds(outcome), [outcome.summary, {n: t.to_dict("list") for n, t in outcome.tables.items()}]

        return Trial(name, folders, run)


def near(found: Any, truth: Any, tolerance: float) -> bool:
    return bool(np.median(np.abs(np.asarray(found, float) / truth - 1)) <= tolerance)


def wall_test(test: WallTest, spoil: Callable[[pd.DataFrame], object] = len, **tables: Any) -> Test:
    frame = pd.DataFrame(test.arrays()).drop(columns=list(test.gauges))
    spoil(frame)
    channels = {name: {"kind": "pressure", "z_m": z_m, "unit": "Pa"} for name, z_m in test.sensors.items()}
    return Test(frame, {"water": {"depth_m": test.depth_m * test.length_factor}, "channels": channels, **tables})


def wall(name: str, folders: tuple[str, ...], test: WallTest, spoil: Any = len, step: str | None = None) -> Trial:
    """Every wave once and in its class, peaks within 2 %, rise times within 8 %, and only the expected repair."""

    def holds(outcome: Outcome) -> bool:
        events, truth = outcome.tables["events"], test.truth()
        steps = {each["step"] for each in outcome.summary["steps"]} & {"dead", "stuck", "clipped"}
        if len(events) != test.waves or steps != ({step} - {None}):
            return False
        classed = ((events["load_type"] == "impact") == truth["is_impact"]).all()
        peaks = near(events["peak_force_n_per_m"], truth["peak_force_n_per_m"], 0.02)
        return bool(classed and peaks and near(events["rise_time_s"], truth["rise_time_s"], 0.08))

    return wall_test(test, spoil).trial(name, folders, holds)


def hard_wall(kind: str, folders: tuple[str, ...]) -> Trial:
    """Every wave once, and eight in ten intervals of the peak and of the rise time hold the truth."""
    test = HardWall(kind, WallSettings(waves=16, rate_hz=250.0, rise_time_s=(0.03, 0.06), seed=1))

    def holds(outcome: Outcome) -> bool:
        events, truth = outcome.tables["events"], test.truth
        return len(events) == len(truth) and all(
            truth[name.format("")].between(events[name.format("_low")], events[name.format("_high")]).mean() >= 0.8
            for name in ("peak_force{}_n_per_m", "rise_time{}_s")
        )

    return Test(test.frame, test.case).trial(kind, folders, holds)


def force(name: str, time_s: Any, load: Any, count: int, depth_m: float = 0.6) -> Trial:
    noisy = load + np.random.default_rng(0).normal(0, 0.002 * np.abs(load).max(), len(load))
    settings = {"water": {"depth_m": depth_m}, "channels": {"F": {"kind": "force", "unit": "N/m"}}}
    test = Test(pd.DataFrame({"time_s": time_s, "F": noisy}), settings)
    return test.trial(name, EVENTS, lambda outcome: len(outcome.tables["events"]) == count)


def load_trials() -> Iterator[Trial]:
    def setting(column: str, rows: slice, value: Callable[[pd.Series], Any]) -> Callable[[pd.DataFrame], None]:
        return lambda frame: frame.loc.__setitem__((rows, column), value(frame.loc[rows, column]))

    yield wall("clean wall", EVENTS, WALL)
    yield wall("noisy wall", EVENTS, replace(WALL, seed=1, noise_pa=50.0))
    yield wall("dirty wall", EVENTS, replace(WALL, seed=2).dirty())
    yield wall("air pockets", EVENTS, replace(WALL, seed=3, ringing=0.9, period_scatter=0.15, height_scatter=0.35))
    yield wall("no still water", CLEANING, replace(WALL, seed=4, still_start_s=0, still_end_s=0, offset_pa=300.0))
    yield wall("dead sensor", CLEANING, WALL, setting("P3", slice(None), lambda p: 0.0), "dead")
    yield wall("stuck sensor", CLEANING, WALL, setting("P3", slice(4000, 7000), lambda p: p.iloc[0]), "stuck")
    yield wall(
        "clipped sensor", CLEANING, WALL, setting("P8", slice(None), lambda p: p.clip(None, 0.8 * p.max())), "clipped"
    )
    for kind in ("drift_curved", "drift_submerged", "thermal", "tide", "set_up"):
        yield hard_wall(kind, ("signals/zero",))
    yield hard_wall("spikes_up", ("signals/spikes",))
    yield hard_wall("spikes_all", ("signals/spikes",))
    yield hard_wall("clip_low", ("signals/plausibility",))
    time_s = np.arange(0, 30, 0.004)
    waves = np.sin(np.pi * time_s) * ((time_s > 4) & (time_s < 26))
    yield force("ringing load cell", time_s, 100 * waves * (1 + 0.15 * np.sin(2 * np.pi * 11 * time_s)), 11)
    yield force("double humps", time_s, 100 * (waves + 0.3 * np.abs(waves) * np.cos(2 * np.pi * time_s)), 11)
    ages = np.maximum(time_s[:, None] - [4, 9, 11.5, 19], 0)
    yield force("bores", time_s, (ages / 0.2 * np.exp(-ages / 0.6)) @ [300, 500, 400, 60], 4, depth_m=0)


def sea(name: str, positions_m: list[float], spread: float, spoil: Any = len, **waves: Any) -> Trial:
    """Linear waves with an Hm0 of 0.1 m about a period of 1.8 s, of which 0.6 comes back from a wall at x = 0."""
    random, time_s = np.random.default_rng(0), np.arange(0, 150, 0.04)
    frequency = 1 / 1.8 + spread * np.arange(-40, 41) / 40
    size = np.exp(-4 * np.linspace(-1, 1, 81) ** 2) * np.exp(2j * np.pi * random.random(81))
    phases, number = np.exp(2j * np.pi * np.outer(time_s, frequency)), wave_number(1 / frequency, 0.6)
    size *= 0.1 / (4 * (phases @ size).real.std())
    frame = pd.DataFrame({"time_s": time_s})
    for place, x_m in enumerate(positions_m):
        at_gauge = size * (np.exp(-1j * number * x_m) + 0.6 * np.exp(1j * number * x_m))
        frame[f"G{place}"] = (phases @ at_gauge).real + random.normal(0, 0.0005, len(time_s))
    spoil(frame)
    channels = {f"G{n}": {"kind": "elevation", "x_m": x_m, "unit": "m"} for n, x_m in enumerate(positions_m)}
    test = Test(frame, {"water": {"depth_m": 0.6}, "structure": {"kind": "wall"}, "channels": channels, "waves": waves})
    return test.trial(
        name, ("waves",), lambda outcome: near(outcome.summary["waves"]["incident_hm0_m"] or 0, 0.1, 0.05)
    )


def wave_trials() -> Iterator[Trial]:
    def gaps(frame: pd.DataFrame) -> None:
        frame.loc[[*range(900, 903), *range(2000, 2150)], "G1"] = np.nan

    def still_water(frame: pd.DataFrame) -> None:
        frame.iloc[:, 1:] *= np.clip((frame[["time_s"]].to_numpy() - 20) / 3, 0, 1)

    array = [-4.0, -3.62, -3.05]
    yield sea("irregular sea", array, 0.25)
    yield sea("regular waves", array[:2], 0.0)
    yield sea("gaps in a gauge", array, 0.25, gaps)
    yield sea("still water first", array, 0.25, still_water)
    yield sea("many gauges", [-12.0, -11.5, -8.0, *array, -2.0, 0.0], 0.25)
    yield sea("one far gauge", [-12.0], 0.25, reflection_coefficient=0.6)
    yield sea("gauges in deeper water", array, 0.25, gauge_depth_m=0.7)


def body_test(test: PileTest | CaissonTest, names: tuple[str, ...] = ("",)) -> Test:
    channels = {name: pair for name, pair in test.channels().items() if name.startswith(names)}
    frame = pd.DataFrame({name: values for name, (_, values) in channels.items()})
    entries = {name: entry | {"unit": UNITS[entry["kind"]]} for name, (entry, _) in channels.items()}
    return Test(frame, test.tables() | {"record": {"sample_rate_hz": test.rate_hz}, "channels": entries})


def paper_trials() -> Iterator[Trial]:
    pile, caisson, papers = PileTest(waves=14, breakers=4, seed=3), CaissonTest(), ("comparison",)

    def pile_holds(outcome: Outcome) -> bool:
        fit, slam = outcome.summary["morison_fit"], outcome.summary["slamming"]["curling_slamming_product"]["median"]
        found = [fit["drag_coefficient"] / pile.drag_coefficient, fit["inertia_coefficient"] / pile.inertia_coefficient]
        return all(near(x, 1, 0.05) for x in (*found, slam / pile.curling_factor / pile.slamming_coefficient))

    def caisson_holds(outcome: Outcome) -> bool:
        return near(outcome.summary["regular_waves"]["mass_coefficient"] or 0, caisson.mass_coefficient, 0.02)

    gauged = body_test(pile)
    gauged.frame["far"] = pile.elevation_m(-1.5)
    gauged.settings["channels"]["far"] = {"kind": "elevation", "x_m": -1.5, "unit": "m"}
    yield gauged.trial("pile", papers, pile_holds)
    yield body_test(caisson).trial("caisson", papers, caisson_holds)
    more = {
        "structure": {"natural_period_s": 0.1, "mass_kg_per_m": 900, "base_width_m": 0.8},
        "scale": {"length": 20},
        "waves": {"height_m": 0.16, "period_s": 1.8},
    }
    whole = wall_test(WALL, experiments={"velocity_profile": [[-0.6, 0.05], [0.1, 2]]}, **more)
    yield whole.trial("wall, with every analysis", papers, lambda outcome: len(outcome.summary["not_analysed"]) == 2)
    filtered = wall_test(WALL, conditioning={"low_pass_hz": 100})
    yield filtered.trial("low-pass", ("signals/condition",), lambda o: len(o.tables["events"]) == WALL.waves)
    outcomes = [wall_test(replace(WALL, length_factor=factor)).outcome() for factor in (1.0, 1.03)]

    def two_runs() -> tuple[bool, Any]:
        log, (first, second) = Log(), (StoredRun(o.summary, o.tables) for o in outcomes)
        ratio, *_ = length_ratios(first, second, None, log)
        runs = (brought_to(first, ratio, 1000), brought_to(second, 1, 1000))
        check_likeness(*runs, log)
        table = ratio_table(runs, runs[1].envelope["z_m"].to_numpy())
        return near(table["non_impulsive_ratio"].dropna(), 1, 0.01), [table.to_dict("list"), log.warnings]

    yield Trial("two scales", ("comparison/two_runs",), two_runs)


def fit_trials() -> Iterator[Trial]:
    def weibull(count: int) -> tuple[bool, Any]:
        fit = fit_weibull(np.exp(1 + np.random.default_rng(1).weibull(2, count) / 1.5), probabilities=0.99)
        return fit.quantiles[0].low <= np.exp(1 + np.log(100) ** 0.5 / 1.5) <= fit.quantiles[0].high, fit.to_dict()

    def laws() -> tuple[bool, Any]:
        random = np.random.default_rng(0)
        rise_s, scatter = np.exp(random.normal(-3.3, 0.6, 60)), np.exp(random.normal(0, 0.1, 60))
        events = pd.DataFrame(
            {"test": np.arange(60) // 10, "relative_rise_time": rise_s, "triangle_rise_time_s": rise_s}
        )
        events["relative_force"], events["triangle_duration_s"] = (
            scatter / rise_s,
            rise_s - scatter * np.expm1(-30 * rise_s),
        )
        found = fits.force_law(events), fits.duration_law(events), fits.pooled_weibull(events[:30], "relative_force")
        return near(found[0]["best_fit"]["exponent"]["value"], -1, 0.05) and near(
            found[1]["rate_per_s"]["value"], 30, 0.2
        ), found

    for count in (15, 60, 1000):
        yield Trial(f"{count} peaks", ("statistics",), lambda count=count: weibull(count))
    yield Trial("pooled laws", ("campaign",), laws)


def stamps(name: str, time: Any, true_s: Any, missing: int = 0, **record: Any) -> Trial:
    values = 2000 * np.sin(np.arange(len(time)) / 50)
    values[100 : 100 + missing] = -999
    settings = {"record": record, "channels": {"P": {"kind": "pressure", "unit": "Pa"}}}

    def run() -> tuple[bool, Any]:
        log, frame = Log(), pd.DataFrame({"n": np.arange(len(time)), "time": time, "P": values})
        record = ingest_frame(frame, case_for_frame(settings, Path("trial")), log)
        (block,) = record.blocks(["P"])
        on_time = np.abs(block["time_s"] - true_s).max() < 0.1 * record.step_s
        return bool(on_time and np.isnan(block["P"]).sum() == missing), [record.step_s, record.gaps_s, log.warnings]

    return Trial(name, ("records",), run)


def time_trials() -> Iterator[Trial]:
    random, even_s = np.random.default_rng(0), np.arange(3000) / 400
    gapped_s, uneven_s = even_s + 0.5 * (even_s > 3), np.cumsum(0.002 + 0.001 * np.sin(even_s))
    yield stamps("exception values", even_s, even_s, missing=3, sample_rate_hz=401)
    yield stamps("a gap", gapped_s, gapped_s)
    yield stamps("stamps to a millisecond", even_s.round(3), even_s)
    yield stamps("stamps that repeat", even_s.round(2), even_s)
    yield stamps("jitter", even_s + random.normal(0, 0.0002, 3000), even_s)
    yield stamps("jitter that crosses", even_s + random.uniform(-0.0016, 0.0016, 3000), even_s)
    yield stamps("uneven steps", uneven_s, uneven_s)
    yield stamps("Excel's days", 45_000 + even_s / 86_400, even_s)


def recovery_trials() -> Iterator[Trial]:
    """A cell of 35 Hz. The water's own peaks are those of the same waves on pressure sensors."""
    settings = WallSettings(waves=12, breaking_share=0.7, seed=1)
    cell, water = HardWall("load_cell", settings), HardWall("clean", settings).truth["peak_force_n_per_m"]

    def holds(outcome: Outcome) -> bool:
        events = outcome.tables["events"]
        return len(events) == len(water) and near(events["peak_force_n_per_m"], water, 0.02)

    test = Test(cell.frame, cell.case | {"conditioning": {"ringing": "auto"}})
    yield test.trial("a ringing load cell", ("signals/recovery",), holds)


def all_trials() -> list[Trial]:
    return [*load_trials(), *recovery_trials(), *wave_trials(), *paper_trials(), *fit_trials(), *time_trials()]
