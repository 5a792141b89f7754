"""The experiments' main results in a line each, for the terminal."""

from typing import Any


def experiment_lines(summary: dict[str, Any]) -> list[tuple[str, str]]:
    """Labels and their texts."""
    lines = []
    if (design := summary.get("design_diagram")) and summary["record"]["simulated"]:
        total = f"; {design['total_force_n']:,.0f} N in all" if design["total_force_n"] else ""
        slam = f"slam of {design['slamming_pressure_pa']:,.0f} Pa under a crest of {design['crest_m']:.3g} m"
        lines.append(("Design", slam + total))
    if breaking := summary.get("breaking"):
        lines.append(("Breaking", f"{breaking['at_pier']} of {breaking['waves']} waves at the pier"))
    if fit := summary.get("morison_fit"):
        lines.append(("Morison", f"C_D {fit['drag_coefficient']:.2f}, C_M {fit['inertia_coefficient']:.2f}"))
    if slamming := summary.get("slamming"):
        lines.append(("Slamming", f"median λ C_s {slamming['curling_slamming_product']['median']:.2f}"))
    if test := summary.get("regular_waves"):
        found = f"{test['mass_coefficient']:.3f}" if test["accepted"] else "unknown, as the test is rejected"
        lines.append(("Regular", f"mass coefficient {found}; theory {test['predicted_mass_coefficient']:.3f}"))
    if standing := summary.get("standing_wave"):
        lines.append(("Standing", f"{standing['closest']} comes closest to the phase-averaged force"))
    return lines
