"""The water in which SWASH ran, which no table states: its first level, its density and gravity.

The deck's `INIT` gives it, unless the run starts from a file or from a steady flow. Otherwise it is the level of the
points that rest for the first second of a table. Water that a dam holds above other water or a dry bed does not count.
`signals/swash_site.py` checks the result against the mean level.

They are solved from p = ρ (g h + q) where a table holds the non-hydrostatic pressure q, which SWASH labels N/m²
although it is in m²/s². Failing that, ρ comes from the bed pressure of a record that starts in still water. Failing
that too, it is SWASH's default, unless the case's or the deck's density fits the mean bed pressure clearly better.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Derived, Studied
from flumeloads.pipeline.records.formats.swash.deck import Deck, numbers_in
from flumeloads.pipeline.records.formats.swash.output import Output

_SAME_LEVEL_M: Derived[float] = 1.5e-4  # a plain table prints levels to 0.1 mm, so equal ones may differ by that
_REST_S: Studied[float] = 1.0  # for which a level must stand to be at rest, and not on a crest
_REST_SAMPLES: Derived[int] = 3  # two samples may lie on either side of a crest
DENSITY_KG_M3, GRAVITY_M_S2 = 1023.04, 9.813
_PA_PER_HPA = 100
_STILL_M = 2e-5


def start_level_m(outputs: Sequence[Output]) -> float | None:
    """Where the deck puts the water, or else where the tables show it at rest. None where neither tells."""
    stated = next((initial_level_m(output.deck) for output in outputs if output.deck), None)
    return _rest_level_m(outputs) if stated is None else stated


def initial_level_m(deck: Deck) -> float | None:
    """The level that `INIT` gives, if any. It counts from `SET LEVEL`, which SWASH adds to the depths."""
    if any(words[0].startswith("WL") for words in deck.commands("READ") if words):
        return None
    words = [[], *deck.commands("INIT")][-1]
    if words and words[0].startswith(("HOTS", "REST", "STEA")):
        return None
    values = [word for word in words if not word.startswith("CON")][:1]
    return next(iter(numbers_in([word for word in values if "=" not in word or word.startswith("WLEV")])), 0.0)


def _rest_level_m(outputs: Sequence[Output]) -> float | None:
    resting, dry_beds = [], []
    for output in outputs:
        time_s = output.head.time_s
        count = max(_REST_SAMPLES, int(np.searchsorted(time_s, time_s[0] + _REST_S)) + 1)
        for point in range(len(output.x_m)):
            if (levels := output.first_levels(point)) is None or len(levels) < count:
                continue
            if np.ptp(levels[:count]) < _SAME_LEVEL_M:
                resting.append((time_s[0] + (output.origin_s or 0.0), float(levels[0])))
            elif np.isnan(levels[:count]).all() and (depth_m := output.depth_m(point)) is not None:
                dry_beds.append(-depth_m)
    earliest = [level for start_s, level in resting if start_s == min(resting)[0]]
    if not earliest:
        return None
    # Water that rests higher than other water, or than a dry bed, is held by a dam and tells nothing of the datum.
    dammed = max(earliest) - min(earliest + dry_beds) > 2 * _SAME_LEVEL_M
    level_m = float(np.median(earliest))
    return 0.0 if dammed or abs(level_m) < _SAME_LEVEL_M else round(level_m, 4)


def find_water(
    outputs: Sequence[Output], case_density_kg_m3: float, log: Log, start_level_m: float
) -> tuple[float | None, float]:
    """The run's density, which is None without pressures, and its gravity."""
    decks = [output.deck for output in outputs if output.deck]
    gravity = next((value for deck in decks if (value := deck.setting("GRAV"))), GRAVITY_M_S2)
    if not any("Press" in output.slots or "Pres_k" in output.slots for output in outputs):
        return None, gravity
    beds = [bed for output in outputs for bed in _at_the_bed(output)]
    for how, found in (
        ("solved from the pressure and its non-hydrostatic part", _solved(beds, gravity)),
        ("found from the still water at the start", _from_still_water(beds, gravity, start_level_m)),
    ):
        if found and 500 < found[0] < 2500:
            density, gravity = round(found[0], 2), round(found[1], 4)
            # A plain table's four decimals leave about this much uncertainty.
            density = DENSITY_KG_M3 if abs(density - DENSITY_KG_M3) < 0.05 else density
            log.step("swash", f"SWASH's density of {density:g} kg/m³ and gravity of {gravity:g} m/s² were {how}.")
            return density, gravity
    choices = {value: "The deck's" for deck in decks if (value := deck.setting("RHOWAT"))}
    choices |= {case_density_kg_m3: "The case's", DENSITY_KG_M3: "SWASH's default"}
    density, reason = DENSITY_KG_M3, "the table cannot show another"
    if beds := [bed for bed in beds if bed.size]:
        density, reason = _best_fitting(beds, gravity, list(choices), log), "it fits the mean bed pressure best"
    log.warn(
        "density_guessed",
        f"{choices[density]} density, {density:g} kg/m³, was taken for the run, since {reason}. "
        "With NHPRSK in the table it is known exactly.",
    )
    return density, gravity


def _best_fitting(beds: Sequence[Floats], gravity: float, choices: list[float], log: Log) -> float:
    """Waves bias the mean, so another density must beat the default by more than that, or fit all but exactly."""
    deepest_m = max(float(bed[1].mean()) for bed in beds)
    pressure, head, *_ = np.concatenate([bed for bed in beds if bed[1].mean() > 0.8 * deepest_m], axis=1)
    mean = float(pressure.sum() / (gravity * head.sum()))
    uncertainty = 0.002 * mean + 2 * float(np.std(pressure / (gravity * head))) / np.sqrt(1 + len(head) / 20)
    best = min(choices, key=lambda choice: abs(choice - mean))
    if abs(best - mean) > max(uncertainty, 0.025 * mean):
        log.warn(
            "density_guessed",
            f"The mean bed pressure suggests a density of {mean:.0f} kg/m³. "
            "If SWASH ran with another than its default, give it as [water] density_kg_m3.",
        )
    misfit = abs(best - mean)
    return best if misfit < 2e-4 * mean or misfit + uncertainty < abs(DENSITY_KG_M3 - mean) else DENSITY_KG_M3


def _at_the_bed(output: Output) -> Iterator[Floats]:
    """For each point, rows of its bed pressure, water depth, level and non-hydrostatic pressure while it is wet."""
    for point in range(len(output.x_m)):
        layered = "Pres_k" in output.slots and ("Nprs_k" in output.slots or "Press" not in output.slots)
        pressure = output.first_values("Pres_k" if layered else "Press", point)
        level, depth_m = output.first_levels(point), output.depth_m(point)
        if pressure is None or level is None or depth_m is None:
            continue
        rest = output.first_values("Nprs_k" if layered and "Nprs_k" in output.slots else "Nhpres", point)
        rows = np.array(
            [_PA_PER_HPA * pressure[:, -1], level + depth_m, level, level * np.nan if rest is None else rest[:, -1]]
        )
        yield rows[:, np.isfinite(rows[:3]).all(axis=0) & (rows[1] > 0)]


def _solved(beds: Sequence[Floats], gravity: float) -> tuple[float, float] | None:
    """p = ρ (g h + q). Where q is too small to part ρ from g, g is the deck's or the default."""
    rows = np.concatenate([np.empty((4, 0)), *beds], axis=1)
    pressure, head, _, rest = rows[:, np.isfinite(rows[3])]
    if len(pressure) < 3:
        return None
    density = float(np.sum(pressure) / np.sum(gravity * head + rest))
    terms = np.column_stack([head, rest])
    (weight, free), *_ = np.linalg.lstsq(terms, pressure)
    misfit, free_misfit = (
        np.std(pressure - density * (gravity * head + rest)),
        np.std(pressure - terms @ (weight, free)),
    )
    if free > 0 and misfit > 3 * free_misfit + 1e-7 * pressure.max():
        return float(free), float(weight / free)
    return density, gravity


def _from_still_water(beds: Sequence[Floats], gravity: float, level_m: float) -> tuple[float, float] | None:
    still = [bed[:, 0] for bed in beds if bed.shape[1] > 1 and (np.abs(bed[2, :2] - level_m) < _STILL_M).all()]
    if not still:
        return None
    pressure, head, *_ = max(still, key=lambda row: row[1])
    return float(pressure / (gravity * head)), gravity
