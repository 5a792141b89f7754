"""A design's main figures in words, for the terminal and the top of the page."""

from collections.abc import Iterator
from typing import Any

from flumeloads.pipeline.output.report.quantities import counted, number, quantity, unit_of


def headline(summary: dict[str, Any]) -> Iterator[tuple[str, str, str]]:
    """A label, a value and a note for each."""
    values, sample = summary[summary["at_scale"]], summary["sample"]
    unit = "n_per_m" if "force_n_per_m" in values else "n"
    scale = f"prototype, 1:{summary['length_ratio']:g}" if summary["prototype"] else "at the test's own scale"

    def shown(name: str) -> str:
        return quantity(values.get(name), unit_of(name))

    force, ends = shown(f"force_{unit}"), f"{shown(f'force_low_{unit}')} to {shown(f'force_high_{unit}')}"
    if summary["basis"] == "pile_diagram":
        yield "Design force", force, f"of the diagram with its slam, at no probability; {scale}"
    elif summary["basis"] == "regular_waves":
        scatter = shown(f"standard_deviation_{unit}")
        yield "Mean force", force, f"of {sample['count']} regular waves, standard deviation {scatter}; {scale}"
    else:
        yield "Design force", force, f"95 % interval {ends}; {_rarity(summary)}; {scale}"
        reach = f"the design force over the largest measured in the {counted(sample['waves'], 'wave')} of its sea"
        if sample["times_the_sample"] > 1:
            reach += f"; a test would need {number(sample['times_the_sample'], 2)} times as many to meet it once"
        yield "Against the data", f"{sample['over_largest_measured']:.2f}", reach
    if summary["sea_states"] > 1:
        yield "Governing sea", summary["governing_sea_state"], f"of {summary['sea_states']} sea states"
    if "vertical_force_n_per_m" in values:
        both = f"{shown('horizontal_force_n_per_m')} horizontal"
        yield "On the faces", f"{shown('vertical_force_n_per_m')} upwards", f"at the same instant as {both}"
    if "local_pressure_pa" in values:
        yield "Local pressure", shown("local_pressure_pa"), "the highest of the envelope, for the members"
    if sample and "diagram_total_force_n" in values:
        yield "Pile's diagram", shown("diagram_total_force_n"), f"with a slam of {shown('diagram_slamming_force_n')}"
    if "rise_time_s" in values:
        spread = f"90 % from {shown('rise_time_low_s')} to {shown('rise_time_high_s')}"
        yield "Rise time", shown("rise_time_s"), f"of the measured loads, carried to the design force; {spread}"
        triangle = f"of the triangle with the same peak, which lasts {shown('triangle_duration_s')}"
        yield "History's rise", shown("triangle_rise_time_s"), triangle
    if "bagnold_force_n_per_m" in values:
        yield "With an air cushion", shown("bagnold_force_n_per_m"), "by Bagnold's law"
    if "dynamic_load_factor" in values:
        yield "Load factor", shown("dynamic_load_factor"), f"as a static {shown(f'equivalent_static_force_{unit}')}"
    if "sliding_safety_factor" in values:
        yield "Sliding safety", shown("sliding_safety_factor"), f"overturning {shown('overturning_safety_factor')}"
    if "storm_sliding_m" in values:
        storm = f"mean for {values['sliding_storm_waves']:,} waves; 5 % of storms pass {shown('storm_sliding_high_m')}"
        yield "Sliding in a storm", shown("storm_sliding_m"), storm
    if "goda_force_n_per_m" in values:
        yield "Goda's design", shown("goda_force_n_per_m"), f"for a wave of {shown('goda_height_m')}"


def _rarity(summary: dict[str, Any]) -> str:
    if summary["return_years"]:
        return f"passed once in {summary['return_years']:g} year(s)"
    waves, hours = summary["equivalent_storm_waves"], summary["equivalent_storm_hours"]
    storm = f"in half the storms of {counted(round(waves), 'wave')}" + (f", or {number(hours, 2)} h" if hours else "")
    if summary["storm_waves"]:
        return f"passed {storm}"
    return (
        f"passed by one {summary['basis'].removesuffix('s')} in {number(summary['sample']['one_in'], 2)}, and {storm}"
    )
