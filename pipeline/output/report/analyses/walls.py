"""Klammer's analyses of impacts on a wall, and the uplift."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.common.axes import BLUE, GREY, INK, VERMILION
from flumeloads.pipeline.common.tables import to_rows
from flumeloads.pipeline.comparison.analyses.distribution import scaled_duration
from flumeloads.pipeline.output.report.analyses.spreads import spread_table
from flumeloads.pipeline.output.report.page import Block, Chart, Paragraph, TextTable, symbols
from flumeloads.pipeline.output.report.quantities import DisplayUnit, percent, unit_of
from flumeloads.pipeline.output.report.style import LOAD_STYLES, Sheet, legend, panels

_SHOWN_STEPS = (-12, -8, -4, 0, 4, 8, 12)
_NARROW_STEPS = (-4, 0, 4, 8)
_MOST_PROFILES = 200


def distribution_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    caption = (
        f"The pressure through event {found['event']}, beside the simplified diagram for the force of the same instant "
        "(Klammer's eq. 25–27). Times are from the peak; impact_steps.csv holds every step."
    )
    labels = {
        "bed_pressure_ratio": symbols("p_{b} / p_{max}; Klammer's eq. 26 has 0.45"),
        "relative_diagram_top": symbols("η* / H_{b}; Klammer's eq. 25 has 0.8"),
        "max_pressure_z_m": symbols("Height of p_{max}"),
    }
    chart = Chart("impact_steps", caption, partial(_draw_steps, tables["impact_steps"]), 3.2)
    return [chart, spread_table(found, labels)]


def _draw_steps(steps: pd.DataFrame, sheet: Sheet) -> None:
    """All on one axes, each step from its own zero line: seven small panels take three times as long to draw."""
    (axes,) = panels(sheet, titled=True)
    unit = DisplayUnit.fitting("Pa", steps["pressure_pa"])
    span = 1.08 * float(np.nanmax(unit(np.fmax(steps["pressure_pa"], steps["simplified_pa"]))))
    peak_s, time_unit = steps["time_s"][steps["step"] == 0].iloc[0], DisplayUnit.fitting("s", np.ptp(steps["time_s"]))
    shown = [step for step in (_NARROW_STEPS if sheet.narrow else _SHOWN_STEPS) if (steps["step"] == step).any()]
    for place, step in enumerate(shown):
        own = steps[(steps["step"] == step) & np.isfinite(steps["pressure_pa"])]
        zero, measured = place * span, place * span + unit(own["pressure_pa"])
        axes.fill_betweenx(own["z_m"], zero, measured, color=BLUE, alpha=0.25, linewidth=0)
        axes.plot(measured, own["z_m"], "o-", color=BLUE, markersize=2, linewidth=1, label="This test")
        if np.isfinite(own["simplified_pa"]).any():
            axes.plot(zero + unit(own["simplified_pa"]), own["z_m"], "--", color=VERMILION, label="Simplified diagram")
        axes.axvline(zero, color=GREY, linewidth=0.7)
        title = f"{(steps['time_s'][steps['step'] == step].iloc[0] - peak_s) / time_unit.size:+.3g} {time_unit.text}"
        axes.text(
            zero, 1.01, title.replace("-", "−") if step else "Peak", transform=axes.get_xaxis_transform(), va="bottom"
        )
    tick = float(f"{0.55 * span:.1g}")
    axes.set_xticks(
        [place * span + at for place in range(len(shown)) for at in (0, tick)], ["0", f"{tick:g}"] * len(shown)
    )
    axes.set(xlabel=unit.label("Pressure"), ylabel="Height $z$ (m)", xlim=(-0.1 * span, len(shown) * span))
    legend(sheet)


def duration_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    events = tables["events"][np.isfinite(tables["events"]["predicted_duration_s"])]

    def draw(sheet: Sheet) -> None:
        (axes,) = panels(sheet)
        unit = DisplayUnit.fitting("s", events["triangle_rise_time_s"])
        rise, whole = unit(events["triangle_rise_time_s"]), DisplayUnit.fitting("s", events["triangle_duration_s"])
        axes.plot(rise, whole(events["triangle_duration_s"]), linestyle="none", **LOAD_STYLES["impact"])
        along_s = events["triangle_rise_time_s"].max() * np.linspace(0.001, 1.1, 100)
        published_s = scaled_duration(np.asarray(along_s), found["large_flume_scale"])
        axes.plot(unit(along_s), whole(published_s), color=INK, label="Klammer, eq. 23")
        axes.set(xlabel=unit.label("Rise time of the triangle"), ylabel=whole.label("Duration"))
        axes.set(xlim=(0, None), ylim=(0, None))
        legend(sheet)

    return [
        Chart("impact_duration", f"Each impact's equivalent triangle. {found['note']}", draw, 2.8),
        spread_table(found, {"duration_ratio": "Duration over that of Klammer's eq. 23"}),
    ]


def breaker_type_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    table, names = tables["breaker_types"], ("k", "impulse_ratio")
    rows = [
        [f"Median of these {found['impacts']:,} impacts", *(x for n in names for x in (table[f"measured_{n}"][0], ""))]
    ]
    for row in to_rows(table):
        label = row["breaker_type"].replace("_", " ").capitalize() + (" (the case's)" if row["stated"] else "")
        rows.append([label, *(row[key] for n in names for key in (f"published_{n}", f"{n}_over_published"))])
    header = ["", "k", "Measured / published", symbols("I_{rFh} / I_{dFh}"), "Measured / published"]
    return [TextTable(header, rows, "Beside Table 1 of Klammer, Kortenhaus and Oumeraci")]


def pressure_impulse_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    table = tables["pressure_impulses"]
    largest = table["event"].iloc[table["measured_pa_s"].argmax()]

    def draw(sheet: Sheet) -> None:
        unit = DisplayUnit.fitting("Pa s", table["measured_pa_s"], table["predicted_pa_s"])
        one, every = panels(sheet, 2, sharey=True, gap_in=0.3, titled=True)
        medians = table.drop(columns="channel").groupby("z_m", as_index=False).median()
        for axes, own in ((one, table[table["event"] == largest]), (every, medians)):
            axes.plot(unit(own["measured_pa_s"]), own["z_m"], "o-", color=BLUE, label="This test")
            if own["predicted_pa_s"].notna().any():
                axes.plot(unit(own["predicted_pa_s"]), own["z_m"], "--", color=VERMILION, label="Cooker–Peregrine")
                axes.plot(unit(own["fitted_pa_s"]), own["z_m"], ":", color=INK, label="The same, with U and μ fitted")
            axes.set_xlabel(unit.label("Pressure impulse"))
        one.set(title=f"(a) The largest, event {largest}", ylabel="Height $z$ (m)")
        every.set_title(f"(b) Median of {table['event'].nunique():,} impacts")
        legend(sheet)

    caption = "Each sensor's ∫p dt through the impulsive part, over the slow pressure under it."
    if found["peak_pressure_variation"] is not None:
        caption += (
            f" From impact to impact its largest value varies by {percent(found['pressure_impulse_variation'])}, "
            f"and the peak pressure by {percent(found['peak_pressure_variation'])}."
        )
    labels = {
        "spike_impulse_ns_per_m": "Impulse of the impulsive part",
        "max_pressure_impulse_pa_s": "Largest pressure impulse",
        "impact_velocity_m_s": "Fitted speed U",
        "impact_fraction": "Fitted share μ",
    }
    return [Chart("pressure_impulse", caption, draw, 3.0), spread_table(found, labels)]


def mass_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    table = tables["impacting_mass"]
    z_m = table["z_m"][table["event"] == table["event"][0]].to_numpy()

    def draw(sheet: Sheet) -> None:
        every = panels(sheet, 3, sharey=True, gap_in=0.3)
        names = {
            "pressure_impulse_pa_s": "Impulse of the rise",
            "velocity_m_s": "Velocity",
            "impacting_length_m": "Thickness l(z)",
        }
        for axes, (name, label) in zip(every, names.items(), strict=True):
            unit = DisplayUnit.fitting(unit_of(name), table[name])
            each = unit(table[name]).reshape(-1, len(z_m))
            axes.plot(each[:_MOST_PROFILES].T, z_m, color=GREY, alpha=0.3, linewidth=0.6)[0].set_label("Each impact")
            known = np.isfinite(each).any(axis=0)
            axes.plot(np.nanmedian(each[:, known], axis=0), z_m[known], "o-", color=BLUE, label="Median")
            axes.set(xlabel=unit.label(label), xlim=(min(0, np.nanmin(each)), None))
        every[0].set_ylabel("Height $z$ (m)")
        legend(sheet)

    labels = {
        "impacting_mass_kg_per_m": "Impacting mass, up to the peak",
        "total_mass_kg_per_m": "Mass up to the highest run-up",
        "k_from_velocity": "k; the paper finds 0.11 to 0.28",
    }
    caption = "The thickness l(z) of the water that strikes: the pressure impulse over ρ times the velocity "
    caption += "(Klammer's eq. 17)."
    return [Chart("impacting_mass", caption, draw, 3.0), spread_table(found, labels)]


def uplift_blocks(found: dict[str, Any], tables: dict[str, pd.DataFrame]) -> list[Block]:
    history, events, row = tables["uplift_history"], tables["events"], found["event"] - 1
    since_s = history["time_s"] - events["peak_time_s"][row]
    reach_s = np.nan_to_num(events["uplift_rise_time_s"][row], nan=np.inf) + abs(events["uplift_lag_s"][row])
    history = history.assign(time_s=since_s)[(since_s > -2 * reach_s) & (since_s < 5 * reach_s)]
    force = next(name for name in history.columns if name.startswith("force_"))

    def draw(sheet: Sheet) -> None:
        trace, peaks = panels(sheet, 2, titled=True)
        unit = DisplayUnit.fitting(
            "N/m", history["uplift_force_n_per_m"], history[force] if force.endswith("_m") else 0
        )
        clock = DisplayUnit.fitting("s", history["time_s"])
        if force.endswith("_m"):
            trace.plot(clock(history["time_s"]), unit(history[force]), "--", color=GREY, lw=1, label="Horizontal")
        trace.plot(clock(history["time_s"]), unit(history["uplift_force_n_per_m"]), color=BLUE, label="Uplift")
        trace.set(
            title=f"The largest uplift, event {found['event']}",
            xlabel=clock.label("Time from the horizontal peak"),
            ylabel=unit.label("Force"),
        )
        peaks.axvline(0, color=GREY, linewidth=0.7)
        lag = DisplayUnit.fitting("s", events["uplift_lag_s"])
        for kind, style in LOAD_STYLES.items():
            if (own := (events["load_type"] == kind) & np.isfinite(events["uplift_lag_s"])).any():
                points = (lag(events["uplift_lag_s"][own]), unit(events["uplift_force_n_per_m"][own]))
                peaks.plot(*points, linestyle="none", **style)
        peaks.set(title="Every event", xlabel=lag.label("Lag behind the horizontal peak"), ylabel=unit.label("Uplift"))
        legend(sheet)

    labels = {
        "uplift_force_n_per_m": "Peak force",
        "uplift_moment_nm_per_m": "Peak moment about the heel",
        "uplift_at_peak_force_n_per_m": "Force at the horizontal peak",
        "uplift_rise_time_s": "Rise time",
        "uplift_rise_impulse_ns_per_m": "Impulse of the rise",
        "uplift_lag_s": "Lag behind the horizontal peak",
    }
    return [
        Paragraph(f"Per metre of a base {found['base_width_m']:g} m wide."),
        Chart("uplift", "The uplift beside the horizontal force.", draw, 2.9),
        spread_table(found, labels),
    ]
