"""What a run can find, by its stable code. `docs/reference/findings.md` is generated from the table here.

`serious`: a headline number may be wrong by a tenth or more, beyond its stated interval. `caution`: something was
repaired or guessed, or a result is uncertain. `note`: worth knowing.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from flumeloads.pipeline.common.origins import Defined

Severity = Literal["serious", "caution", "note"]
SERIOUS_ERROR: Defined[float] = 0.1  # the share by which a headline number may be wrong where a finding is serious


class Explanation(NamedTuple):
    meaning: str
    advice: str


CODES: dict[tuple[Severity, str], dict[str, Explanation]] = {
    ("serious", "The record and its largest loads"): {
        "record_changed": Explanation(
            "The file changed while it was being read.", "Run again once the file is complete."
        ),
        "corrections_shared": Explanation(
            "Several tests of a campaign get the same corrections, as from their base case. Each entry then changes"
            " whichever event lies at its time in the other tests.",
            "Give each test its own file, in the column `corrections` of the table of tests.",
        ),
        "solver_failed": Explanation(
            "SWASH left an error file beside its output.",
            "Correct the simulation, or set `[analysis] end_s` to a time before it failed.",
        ),
        "runs_mixed": Explanation(
            "A solver's restart folder may be left from an older run, so the record may join two different runs.",
            "Remove the folder that is out of date, or list the files that count as `[record] path`.",
        ),
        "wrong_quantity": Explanation(
            "The file holds OpenFOAM's `p_rgh`, which is not the pressure on the structure.", "Sample `p` instead."
        ),
        "closed_boundary": Explanation(
            "SWASH's output point lies on the wall itself, where SWASH gives only half of the non-hydrostatic "
            "pressure.",
            "Put the point one cell in front of the wall.",
        ),
        "gauges_disagree": Explanation(
            "The gauges fit no incident and reflected waves so well that the incident Hm0 is known to a tenth.",
            "Check each gauge's `x_m` and `gain`, and `gauge_depth_m`. Leave one out with `[waves] gauges`.",
        ),
        "implausible_setting": Explanation(
            "A setting is far out of proportion to the depth or the waves, as a wrong unit makes it.",
            "Give it in the unit that ends its name. The message names the likely slip.",
        ),
        "implausible_size": Explanation(
            "The pressures or the waves are too large or too small for the water depth.",
            "Check each channel's `unit` and `gain`, and `depth_m`.",
        ),
        "reversed_polarity": Explanation(
            "The signs look reversed: sensors in the air only fall, the load's peaks point down, or a solver's force "
            "counts against the waves.",
            "Give the channels `gain = -1`. No sign is changed unless the case says so.",
        ),
        "reversed_sensor": Explanation("One sensor falls when the others rise.", "Give that sensor `gain = -1`."),
        "face_reversed": Explanation(
            "A face seems to be listed backwards, which turns its force round.",
            "List its `points_m` with the water on the left. The report's sketch shows each face's wet side.",
        ),
        "sensor_off_face": Explanation(
            "A pressure sensor lies on no face, so the force lacks it.",
            "Correct its position or `points_m`, or take it out of `[channels]`.",
        ),
        "face_unmeasured": Explanation(
            "A face has no sensor, so the forces lack its load.", "Check the sensors' `face`, or take the face out."
        ),
        "force_extrapolated": Explanation(
            "Over half of the force lies beyond the sensors, or a sensor in the air is held down through the water.",
            "Check `depth_m`, `heights_from`, `points_m` and `ends`, and that all lengths are in metres.",
        ),
        "still_water_in_waves": Explanation(
            "The stretch that the case gives as still water lies among the waves, so the zero is wrong.",
            "Correct `[conditioning] still_water_s`, or leave it out.",
        ),
        "no_events": Explanation(
            "No load rises over the threshold, so there are no events.",
            "Check the channels and the analysis window, or set `[analysis] threshold`.",
        ),
        "largest_load_doubtful": Explanation(
            "The largest event is clipped, or may be an electrical spike.",
            "Look at its trace, and reject it with `[[exclude]]` if it is false.",
        ),
    },
    ("serious", "Checks of the results against each other"): {
        "extremes_unexplained": Explanation(
            "Cleaning moved a channel's lowest or highest value by over a tenth of its range, beyond what the "
            "listed steps explain.",
            "Turn the steps off in `[conditioning]`, one by one, to find which did it.",
        ),
        "loads_against_waves": Explanation(
            "The slow load does not follow the incident waves, or follows them clearly better at another time. Each "
            "event then has another wave's height, which spoils k and every ratio.",
            "Give `[record] time_offsets_s`, or check the `x_m` of the gauges and the structure.",
        ),
        "period_differs": Explanation(
            "The case's period, or the gauges' peak period, lies a tenth outside the usual times from one load to the "
            "next. Few loads are allowed a factor of three, and those that only the higher waves give thirty.",
            "Check `[waves] period_s`, and the unit of the record's time.",
        ),
        "events_against_waves": Explanation(
            "There are a tenth more events than the gauges count waves, or a tenth fewer than they count waves of over "
            "half the significant height. Without gauges, there are a tenth fewer events than swings in the load.",
            "Look at the force history, and set `[analysis] threshold` or `min_separation_s`.",
        ),
        "force_against_pressures": Explanation(
            "Outside the impacts, the force from the pressure sensors differs from that of the force channels by a "
            "tenth, and by more than the peaks' intervals.",
            "Check the units, the signs, the sensors' heights and `width_m`.",
        ),
        "ringing_in_peak": Explanation(
            "After the largest load, the force channels ring with a tenth of its peak more than its interval allows.",
            "If that is the structure on its load cells, set `[conditioning] ringing`; see docs/ringing.md.",
        ),
        "sensor_against_neighbours": Explanation(
            "Under crests that cover three sensors, the middle one's quasi-static pressure is off by a factor of 1.4 "
            "from what the sensors above and below it allow. Or the lowest sensor reads over three times the two "
            "above it.",
            "Check the gains, units and heights of all three.",
        ),
        "heights_against_spectrum": Explanation(
            "At a gauge, the significant wave height H1/3 is not 0.6 to 1.25 times the spectral height Hm0.",
            "Analyse a window in which the waves are steady.",
        ),
        "reflection_over_one": Explanation(
            "The reflection coefficient is above 1.1.",
            'If the incident waves travel towards smaller `x_m`, set `[waves] direction = "-x"`.',
        ),
        "ratio_implausible": Explanation(
            "A measured load is under a tenth of, or over ten times, what a method within its range predicts. Local "
            "pressures do not count here.",
            "Check the units, the structure's sizes and the waves.",
        ),
    },
    ("serious", "The design"): {
        "impacts_unseen": Explanation(
            "Few or none of a sea's waves struck, but a storm's highest could break.",
            "Test more waves of that sea, or also design for an impact by `predict klammer`.",
        ),
        "sea_not_designed": Explanation(
            "A sea state has no design, and might govern.", "Remove the cause that the message names."
        ),
        "sea_state_mixed": Explanation(
            "Tests with unlike waves or depths share a `sea_state`.", "Give each sea its own name."
        ),
        "other_sea_governs": Explanation(
            "Another sea than that of the largest force governs the moment, a safety or the sliding.",
            "Take that result from `sea_states.csv`.",
        ),
        "rarer_seas_untested": Explanation(
            "The severest tested sea comes more than once in the return period.", "Test the rarer, higher seas too."
        ),
        "design_uncertain": Explanation(
            "The interval spans over a factor of ten, the largest load lies far above the law, or a return period "
            "lies far beyond the tests.",
            "Look at the largest loads, and test more waves.",
        ),
        "results_stale": Explanation(
            "The results were edited, or their case, tables or record have changed since the run.",
            "Run the test or the campaign again.",
        ),
    },
    ("caution", "Reading the record"): {
        "file_cut_off": Explanation(
            "The file ends in the middle of a row or a segment.", "Copy the file again, if the rest exists."
        ),
        "rows_left_out": Explanation(
            "Some rows were passed over: text, repeated rows, rows without a time, or rows that a solver's restart "
            "replaced.",
            "Check the line that the message names.",
        ),
        "layout_guessed": Explanation(
            "The column names, the separators or the sheet had to be guessed.",
            "Check the channels, and set the key that the message names.",
        ),
        "time_guessed": Explanation(
            "The time column, its unit or its origin was guessed.", "Set `[record] time_column` or `time_unit`."
        ),
        "time_repaired": Explanation(
            "Rows were sorted by time, or time stamps were moved onto an even clock, or equal ones were spread.",
            "Check that the sampling rate is the one you recorded at.",
        ),
        "time_uneven": Explanation(
            "The time steps are uneven, so spikes and hum are not looked for.",
            "Check the export. If the record is a solver's output, nothing is needed.",
        ),
        "unit_guessed": Explanation(
            "A channel has no unit, or the scale in its file cannot be applied.",
            "Give the channel its `unit` and `gain`.",
        ),
        "samples_missing": Explanation(
            "Values or whole rows are missing.", "Nothing is needed. The events that they touch are flagged `gap`."
        ),
        "channels_chosen": Explanation(
            "Some of a solver's probes, forces or files, or some rows of the table of channels, were not taken.",
            "To take others, list them under `[channels]`.",
        ),
        "kinematic_pressure": Explanation(
            "OpenFOAM gave pressure divided by density, or a force for the density `rhoInf`, so it was scaled to the "
            "case's density.",
            "Check `[water] density_kg_m3`.",
        ),
        "channels_left_out": Explanation(
            "Some series in the file have no time, and were not read.", "Export them with their time."
        ),
        "setting_overruled": Explanation(
            "The case and the file disagree, or two corrections do. The message says which was taken.",
            "Make them agree.",
        ),
        "setting_ignored": Explanation(
            "A setting in the case does not apply to this record.", "Remove it from the case."
        ),
        "density_guessed": Explanation(
            "A solver's output does not give the water's density, so one was assumed.",
            "Add the output or the key that the message names; see docs/swash.md.",
        ),
        "position_guessed": Explanation(
            "The record leaves a position or the direction of the waves open, so it was guessed.",
            "Add the output or the key that the message names.",
        ),
        "layers_lacking": Explanation(
            "SWASH's output lacks something that the pressures over the depth need.",
            "Add the output that the message names; see docs/swash.md.",
        ),
        "earlier_release": Explanation(
            "This is a warning from a stored file that was written before findings had codes.",
            "Run the case again to get its code.",
        ),
    },
    ("caution", "Cleaning the channels"): {
        "spike_removed": Explanation(
            "Electrical spikes, dropouts or a solver's first rows were replaced, using the samples beside them.",
            "To keep them, set `[conditioning] spikes = false`.",
        ),
        "spike_suspected": Explanation(
            "An event peaks in two or three samples that no other sensor confirms. It stays out of the fit and the "
            "comparison.",
            "If the peak is a real load, set `[conditioning] spikes = false`.",
        ),
        "sensor_missing": Explanation(
            "A channel is dead, or outside its `valid_s`, and was left out there.",
            "If the channel works, set `[conditioning] faults = false`.",
        ),
        "sensor_stuck": Explanation(
            "A channel is stuck at one value for a while, and was left out there.",
            "If the channel works, set `[conditioning] faults = false`.",
        ),
        "clipped": Explanation(
            "A channel reaches the upper limit of its range, so its peaks are lower bounds.",
            "Repeat the test with a wider range.",
        ),
        "clipped_low": Explanation(
            "A channel reaches the lower limit of its range, so its troughs are too shallow.",
            "Repeat the test with a wider range.",
        ),
        "interference_removed": Explanation(
            "A steady line that is not the mains' was subtracted as hum.",
            "If it is a load, set `[conditioning] hum = false`.",
        ),
        "hum_not_removed": Explanation(
            "Hum was seen, or its removal was asked for, but it could not be removed.",
            "Set `[conditioning] low_pass_hz` if the hum matters.",
        ),
        "low_pass": Explanation(
            "The case's low-pass filter lowers and slows the impacts.", "Raise the cut-off, or leave the filter out."
        ),
        "no_still_water": Explanation(
            "The record holds no still water, so the zero had to be read among the waves.",
            "Set `[conditioning] zero` or `still_water_s` if you know better.",
        ),
        "rest_level_changed": Explanation(
            "The water rests far higher or lower after the waves than before them.",
            "If that is drift of the sensors, give both rests in `[conditioning] still_water_s`.",
        ),
        "zero_drifts": Explanation(
            "A channel's zero moves by over 2 % of the waves' size, and was followed.",
            "To keep one zero throughout, set `[conditioning] drift = false`.",
        ),
        "tide": Explanation(
            "The level of still water moves by over 2 % of the waves' size, and was followed.",
            "To keep one level throughout, set `[conditioning] drift = false`.",
        ),
        "thermal_shock": Explanation(
            "Sensors read lower each time the water wets them. Only part of that can be removed.",
            "Shield the sensors' faces, and read the events' intervals.",
        ),
        "zero_uncertain": Explanation(
            "The zero's uncertainty is over 5 % of an event's peak, or over 15 % of its rise time.",
            'Record still water at both ends, or set `[analysis] rise_time = "onset"`.',
        ),
    },
    ("caution", "Loads and events"): {
        "no_force": Explanation(
            "The channels give no force.", "Give the pressure sensors their `z_m`, or add force channels."
        ),
        "line_on_pile": Explanation(
            "One line of sensors on a pile gives the vertical integral of pressure, which is not the pile's total "
            "force.",
            "Add force channels, or rings of sensors.",
        ),
        "component_guessed": Explanation(
            "Force or moment channels seem to lie along different axes and some were left out, or their sign is "
            "unsure.",
            "Give each of them its `angle_deg` or `gain`.",
        ),
        "sensor_unused": Explanation(
            "A sensor takes no part in any force.", "Give the outline under `[faces]`, or add what the message names."
        ),
        "wall_assumed": Explanation(
            "The pressure sensors do not lie one above the other, but are taken as a vertical wall.",
            "Give the outline under `[faces]`.",
        ),
        "lines_differ": Explanation(
            "A line of sensors differs by over a tenth from the mean of its face's lines.",
            "Read each line's load in `face_events.csv`, and check the gains.",
        ),
        "foot_unmeasured": Explanation(
            "The lowest sensor stands in the upper half of the water, and its pressure is taken down to the foot.",
            "Check that `z_m` counts from still water, not from the bed.",
        ),
        "ringing": Explanation(
            "The force channels ring and their peaks include that, or the recovered force still rings.",
            "Set `[conditioning] ringing`, or check its constants with a hammer test; see docs/ringing.md.",
        ),
        "ringing_removed": Explanation(
            "The applied force was recovered from the load cells' reading, up to a highest frequency. A sharper force"
            " comes back too low.",
            "Compare the reading with the recovered force in the report, and the rise times with that frequency.",
        ),
        "waves_without_event": Explanation(
            "Over a tenth of the waves give no event: they peak under zero, are too small, or share one.",
            "Check the zero, and `threshold` and `min_separation_s` in `[analysis]`.",
        ),
        "top_sensor_wet": Explanation(
            "Some events load the highest sensor, so the load above it is missing from their force.",
            "Take their forces as lower bounds, or add higher sensors.",
        ),
        "few_samples_on_rise": Explanation(
            "Some events rise in fewer than five samples, so their peaks are uncertain.",
            "Read their intervals, or record at a higher rate.",
        ),
        "gap": Explanation(
            "Some events have missing samples.", "Filter the report's table by this flag, and look at their traces."
        ),
        "incomplete": Explanation(
            "Some events are cut by an end of the record, or show no start of their rise.",
            "Look at their traces. Give a start with `[[correct]]` where you can see one.",
        ),
        "swash_breaking": Explanation(
            "Some waves break in SWASH, whose jump in pressure as breaking ends looks like an impact but is none.",
            "Do not read these peaks as impacts. They stay out of the fit and the comparison.",
        ),
        "runup_missing": Explanation(
            "Some events lack the run-up gauge, so their total impulse ends at the quasi-static maximum.",
            "Check the run-up gauge in those events.",
        ),
        "excluded": Explanation(
            "The case rejects some events with `[[exclude]]`.",
            "Check the reasons in `events.csv`, and state them when you publish.",
        ),
        "included": Explanation(
            "The case adds some events with `[[include]]`, or names a load that is an event already.",
            "Check the reasons in `events.csv`, and state them when you publish.",
        ),
        "corrected": Explanation(
            "The case changes the type, start or peak of some events with `[[correct]]`. A moved peak leaves the "
            "rest of its load in the sensors' peaks, the envelope, a pile's slam and the structure's response.",
            "Check the reasons in `events.csv`, and state them when you publish.",
        ),
        "borderline_type": Explanation(
            "A quasi-static window 1.5 times longer or shorter would change some events' load type.",
            "Look at them. Set `[analysis] quasi_static_window_s` or the limits of the types, or give a type with "
            "`[[correct]]`.",
        ),
        "sampling_slow": Explanation(
            "The sampling rate is too low for the largest loads.",
            "Repeat the test at a higher rate, and until then take the peaks as lower bounds.",
        ),
        "sensors_sparse": Explanation(
            "The sensors stand too far apart to fix the force well.",
            "Repeat the test with more sensors where the waves strike.",
        ),
    },
    ("caution", "Waves"): {
        "gauge_silent": Explanation("A gauge shows no waves, and was left out.", "Check the gauge."),
        "gauge_gap": Explanation("A gauge lacks a stretch of samples, and was left out there.", "Check the gauge."),
        "few_waves": Explanation(
            "The gauges hold too few waves for a peak period.", "Use the heights of the single waves."
        ),
        "not_separated": Explanation(
            "The gauges cannot separate incident from reflected waves, most often because of their spacing.",
            "Check their `x_m` and the depth. Space them 0.1 to 0.4 wavelengths apart.",
        ),
        "separation_doubtful": Explanation(
            "The gauges' spacing resolves only part of the waves' energy, or linear waves fit the gauges badly.",
            "Check their `x_m`, their calibration and the depth. Space them 0.1 to 0.4 wavelengths apart.",
        ),
        "incident_unknown": Explanation(
            "The gauges do not give the incident waves at the structure.",
            "Add a gauge, or give `[waves] height_m` and `period_s`.",
        ),
        "incident_estimated": Explanation(
            "The gauges give only an estimate of the incident waves.",
            "Add a gauge, or give `[waves] height_m` and `period_s`.",
        ),
        "reflection_assumed": Explanation(
            "The reflection was neither measured nor stated, so 0.9 was taken.", "Set `[waves] reflection_coefficient`."
        ),
        "breaker_height_capped": Explanation(
            "The breaking criterion of Klammer et al. (1996, eq. 12) lowers the breaker height of some impacts, which"
            " raises their mass parameter k.",
            "If the waves break on a slope, give `[waves] breaker_depth_m`.",
        ),
        "breaker_height_doubtful": Explanation(
            "The breaker height or the breaker depth lacks an input, or lies outside its formula's range.",
            "Give `[waves] breaker_height_m` or `period_s`.",
        ),
    },
    ("caution", "The fit and the comparison with theory"): {
        "no_fit": Explanation(
            "There are too few events of one kind to fit a distribution.",
            "Test for longer, or pool several tests in a campaign.",
        ),
        "fit_sample": Explanation(
            "Something other than the impacts' relative force was fitted, or events were left out. The message says "
            "what.",
            "Read the quantiles as those of that sample.",
        ),
        "fit_doubtful": Explanation(
            "The fit has one of the weaknesses that docs/statistics.md describes, such as few values or a poor match.",
            "Read the intervals, and compare with the other distributions.",
        ),
        "no_design_value": Explanation(
            "A quantile's interval spans over a factor of ten, or the fitted sample lacks the largest loads.",
            "Gather more impacts before you design with it.",
        ),
        "out_of_range": Explanation(
            "A method was applied outside its range of validity.", "Read the `note` in `comparison.csv`."
        ),
        "not_analysed": Explanation(
            "One of the further analyses in docs/experiments.md lacks an input that the case seems meant to give.",
            "Add what the message names.",
        ),
        "analysis_assumes": Explanation(
            "One of those analyses assumed an input.", "Check the assumption, or add what the message names."
        ),
        "analysis_doubtful": Explanation(
            "One of those analyses fits the record badly, or its result is otherwise uncertain.",
            "Check what the message names before you use the result.",
        ),
    },
    ("caution", "Stability and design"): {
        "stability_assumes": Explanation(
            "The caisson's stability rests on a guess, such as Goda's uplift or the default friction, or lacks some "
            "of the load.",
            "Add what the message names. Where load is lacking, read the sliding as a lower bound.",
        ),
        "stability_lost": Explanation(
            "The caisson slides, tips, is lifted or floats.",
            "Check that `mass_kg_per_m` is in air and at the record's scale. Then look at the distance, since a brief"
            " impact may hardly move the caisson.",
        ),
        "design_assumes": Explanation(
            "The design took something that the tests do not give, such as Goda's uplift or the shape of a diagram, "
            "or it left tests or events out.",
            "Check that this suits your structure.",
        ),
        "design_doubtful": Explanation(
            "The design force may be off: peaks are clipped or cover only part of the wall, a milder sea struck "
            "seldom, or the loads are simulated.",
            "Correct the cause, or test more waves.",
        ),
    },
    ("caution", "Campaigns, two runs and the demo"): {
        "calibration_unsuited": Explanation(
            "The calibration does not suit this test, or was made from this same test.",
            "Take another calibration, or another `group` of it.",
        ),
        "calibration_outdated": Explanation(
            "The calibration's model factors come from predictions that were not cut to the measured heights, so they"
            " may be too low.",
            "Run the campaign again.",
        ),
        "calibration_extrapolated": Explanation(
            "A calibration is applied to waves or a geometry that its tests did not cover, at any scale.",
            "Test those conditions, or do not rely on the calibrated value.",
        ),
        "tests_repeated": Explanation(
            "A campaign lists a test twice, gives two tests one name, or has tests that share a record.",
            "Find them in `tests.csv`. Tests that share a record are not independent, so keep only one.",
        ),
        "tests_failed": Explanation(
            "Some tests of a campaign failed, and are not pooled.", "Read their `cause` in `tests.csv`."
        ),
        "scale_guessed": Explanation(
            "Two compared runs state no scale, so it was taken from their depths.",
            "Give the cases a `[scale]`, or give `--length-ratio`.",
        ),
        "runs_differ": Explanation(
            "At one scale, two compared runs still differ in depth, diameter or wave height, so they are not the same"
            " test.",
            "Check the scale, and that you chose the right runs.",
        ),
        "file_kept": Explanation(
            "The demo kept a sample file that you had changed.", "Delete the file to get the shipped one."
        ),
    },
    ("note", "The record"): {
        "solver_time_steps": Explanation("The solver's time steps are uneven, as is usual.", "Nothing is needed."),
    },
    ("note", "The fit"): {
        "fit_extrapolated": Explanation(
            "Some quantiles lie beyond the largest value in the sample.", "Read them with their intervals."
        ),
        "far_from_breaking": Explanation(
            "A design's sea gave few or no impacts, and a storm's highest wave is too low to break.",
            "Check that no berm or slope makes it break sooner.",
        ),
        "inputs_unchecked": Explanation(
            "A design's results were moved away from their inputs, so a change to those cannot be seen.",
            "Run the case again if it has changed.",
        ),
        "regular_peaks": Explanation(
            "Regular waves without impacts got a mean and a scatter in place of a fit.",
            "Read `regular_peaks` in `summary.json`.",
        ),
    },
}
"""By severity and topic."""
SEVERITIES: dict[str, Severity] = {code: severity for (severity, _), codes in CODES.items() for code in codes}


@dataclass(frozen=True)
class Finding:
    code: str
    severity: Severity
    message: str


def uncoded(warnings: list[str]) -> list[dict[str, str]]:
    """The findings of a stored file that holds only their messages."""
    return [{"code": "earlier_release", "severity": "caution", "message": message} for message in warnings]
