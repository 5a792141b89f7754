"""The phase average of a synthetic force, beside stand-in theories that are cosines too."""

import numpy as np
import pytest
from comparison.studies import NAN, Stub, event_table, lacks, loads, near, setting, study, warns

from flumeloads.pipeline.comparison.analyses import standing
from flumeloads.pipeline.comparison.analyses.standing import _reference, _shape, standing_wave

TIME_S = np.arange(7 * 72) / 36
PHASE = np.radians(np.arange(-180, 181, 5))


@pytest.fixture(autouse=True)
def theories(monkeypatch):
    """Each theory's amplitude, and why it is out of range."""
    table = {"sainflou": (50, ""), "miche_rundgren": (41, "too shallow"), "shtencel": (35, "")}
    for name in table:

        def theory(*wave, phase_deg, name=name, **_):
            assert wave == near((0.3, 2, 2.5))
            (size, reason), cosine = table[name], np.cos(np.radians(phase_deg))
            return Stub(
                quantities=lambda: {"force_at_phase_n_per_m": 10 + size * cosine}, in_range=not reason, reason=reason
            )

        monkeypatch.setattr(standing, name, theory)
    return table


def wall(sizes=(1,) * 6, case=None, has_force=True, incident=None, **columns):
    """Six whole waves of 2 s from t = 1 s, whose force swings by 40 about 10. The first and last events lie outside."""
    swing = 40 * np.sin(np.pi * (TIME_S - 1))
    force = 10 + swing * np.repeat([1, *sizes, 1], 72)[36:-36]
    usual = {"peak_time_s": [0.5, 1.5, 3.5, 5.5, 13.5], "wave_height_m": [9, 0.2, NAN, 0.4, 9]}
    return study(
        event_table(5, **usual | columns),
        setting(**{"depth_m": 2.5, "foot_depth_m": 2.5} | (case or {})),
        loads=loads(TIME_S, force, quasi_static=swing, has_force=has_force),
        waves=Stub(incident=incident),
    )


def test_the_force_is_averaged_about_its_crest_and_the_closest_theory_in_range_is_named():
    found = standing_wave(given := wall((0.99, 1.01) * 3))
    for name, size in {"sainflou": 50, "miche-rundgren": 41, "shtencel": 35}.items():
        expected = {"max_force_n_per_m": 10 + size, "min_force_n_per_m": 10 - size, "crest_force_n_per_m": 10 + size}
        expected |= {"peak_ratio": 50 / (10 + size), "rms_error": abs(size - 40) / np.sqrt(2) / 80}
        expected |= {"double_hump": False, "in_range": size != 41, "range_note": "too shallow" if size == 41 else None}
        assert found.summary["theories"].pop(name) == near(expected)
    expected = {"steady": True, "start_s": 1, "end_s": 13, "waves": 6, "force_variation": 0.02, "height_m": 0.3}
    expected |= {"period_s": 2, "max_force_n_per_m": 50, "min_force_n_per_m": -30, "crest_force_n_per_m": 50}
    assert found.summary == near(
        expected | {"depth_m": 2.5, "double_hump": False, "theories": {}, "closest": "shtencel"}
    )
    columns = [np.degrees(PHASE), 10 + 40 * np.cos(PHASE), 0.4 * np.abs(np.cos(PHASE)), 10 + 50 * np.cos(PHASE)]
    assert found.tables["standing_wave"].to_numpy().T[:4] == near(np.array(columns))
    assert given.log.warnings == []


def test_where_no_theory_is_in_range_the_closest_of_all_is_named(theories):
    theories.update(sainflou=(50, "no"), shtencel=(35, "no"))
    assert standing_wave(wall()).summary["closest"] == "miche-rundgren"


def test_on_a_berm_no_standing_wave_is_in_range_and_the_depth_is_that_at_the_foot():
    summary = standing_wave(wall(case={"depth_m": 3.0})).summary
    note = summary["theories"]["miche-rundgren"]["range_note"]
    assert note.startswith("the structure stands on a berm") and note.endswith("its foot; too shallow")
    assert not any(theory["in_range"] for theory in summary["theories"].values()) and summary["depth_m"] == 2.5


def test_a_clipped_wave_gives_neither_force_nor_height():
    given = wall((1, 5, 1, 1, 1, 1), flags=[None, None, "clipped", None, None], wave_height_m=[9, 0.2, 9, 0.4, 9])
    summary = standing_wave(given).summary
    assert (summary["waves"], summary["max_force_n_per_m"], summary["height_m"]) == near((5, 50, 0.3))


def test_waves_that_are_not_steady_are_averaged_with_a_warning():
    assert not standing_wave(given := wall((0.95, 1.05) * 3)).summary["steady"]
    assert warns(given, "varies by 10%")


@pytest.mark.parametrize(
    ("dip", "at_deg", "double"), [(0.2, 0, False), (2, 0, True), (9, 85, True), (9, -85, True), (9, 90, False)]
)
def test_a_double_hump_dips_by_more_than_its_uncertainty_within_a_quarter_period(dip, at_deg, double):
    force = np.r_[-40, np.full(72, 60.0)] - dip * (np.arange(-180, 181, 5) == at_deg)
    assert _shape(force, 1.0)["double_hump"] == double


@pytest.mark.parametrize(("unknown", "first"), [(0, 7), (2, 7), (3, 0)])
def test_the_cycles_are_those_of_the_incident_waves_unless_over_half_of_them_are_unknown(unknown, first):
    incident = {"time_s": np.arange(4.0), "elevation_m": np.array([7.0] * (4 - unknown) + [NAN] * unknown)}
    assert _reference(wall(incident=incident))[0] == near(first)


def test_the_average_says_what_it_lacks():
    assert not lacks("do not break", standing_wave, wall(impulsive=[True, True, False, False, False]))
    assert not lacks("per metre", standing_wave, wall(case={"whole_body": True}))
    assert not lacks("per metre", standing_wave, wall(has_force=False))
    assert lacks("incident wave height", standing_wave, wall(wave_height_m=NAN))
