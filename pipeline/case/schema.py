"""The case file's tables and keys. `docs/reference/case-file.md` describes each."""

from itertools import groupby
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, StrictBool, field_validator, model_validator

from flumeloads.pipeline.case.corrections import Correction, Exclusion, Inclusion
from flumeloads.pipeline.case.source import ChannelSection, Position, RecordSection
from flumeloads.pipeline.case.table import CaseTable, NotNegative, Number, Positive, Share
from flumeloads.pipeline.common.origins import Defined
from flumeloads.theory import normalise_breaker_type

FORMS = 'give { frequency_hz = 35, damping_ratio = 0.03 }, { hammer = "file" } or "auto"'
_OF_A_HAMMER = ("force_column", "response_column", "response", "time_column", "sample_rate_hz")
RiseTimeDefinition = Literal["zero_crossing", "onset", "half_peak"]
FaceEnd = Literal["hold", "zero", "none"]
PULSATING_LIMIT: Defined[float] = 1.2  # the peak over the quasi-static maximum, up to which a load is pulsating
IMPACT_LIMIT: Defined[float] = 2.5  # the same, above which it is an impact


class Ringing(CaseTable):
    frequency_hz: Positive | None = None
    """The natural frequency of the structure on its load cells, as it stands in the water. Give it with
    `damping_ratio`, and without `hammer`."""
    damping_ratio: float | None = Field(default=None, ge=0, lt=1, strict=True)
    """The damping of that mode, as a share of critical damping."""
    hammer: Path | None = None
    """The record of a hammer test, in any format that flumeloads reads. Up to six modes are fitted to it."""
    force_column: Position | str | None = None
    """The hammer's force in that record, by name or by position from 1. Without it the first of two channels is
    taken."""
    response_column: Position | str | list[Position | str] | None = None
    """The load cells' reading in that record. A list of columns is summed. Without it the other of two channels is
    taken."""
    response: Literal["force", "acceleration"] | None = None
    """What answered the hammer. Without it a force is taken. An acceleration gives only the main mode."""
    time_column: Position | str | None = None
    """The column of time in the hammer test, where it is not found by itself."""
    sample_rate_hz: Positive | None = None
    """The sampling rate of a hammer test that holds no time."""
    band_hz: Positive | None = None
    """The frequency up to which the force is recovered. A sharper force comes back too low. Without it the band ends
    where noise overtakes the load."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.frequency_hz, self.damping_ratio).count(None) != (2 if self.hammer else 0):
            raise ValueError(FORMS)
        if not self.hammer and (stray := [key for key in _OF_A_HAMMER if getattr(self, key) is not None]):
            raise ValueError(f"{stray[0]} describes a hammer test; leave it out, or give hammer")
        return self


class FittedHammer(Ringing):
    """A hammer test as a stored run fitted it, so that the run can be repeated without the file."""

    modes: list[dict[str, float]]


class Experiments(CaseTable):
    steady_tolerance: float = Field(default=0.05, gt=0, lt=1, strict=True)
    """The share by which wave height and force may vary in the steady part of a test with regular waves."""
    breaking_steepness: Positive = 0.25
    """The slope of a wave's front above which it counts as breaking, at a gauge that lacks SWASH's own flag for
    breaking."""
    kinematics: Literal["linear", "stream_function"] = "linear"
    """The wave theory that gives velocities and accelerations for the fit of a pile's drag and inertia coefficients."""
    celerity_m_s: Positive | None = None
    """The breakers' measured celerity, which is then taken for every slam on a pile. Without it √(g (d + η_b)) is
    taken, with the depth d and the crest height η_b."""
    impact_time_s: Number | None = None
    """A time within the impact whose pressures are shown step by step. Without it the largest impact is shown."""
    large_flume_scale: Positive = 1.0
    """The size of the large flume of Klammer et al. (1996) over the size of this test. Their formula for an impact's
    duration (eq. 23) is in seconds at that flume's scale, and this ratio brings it to yours by Froude's law."""
    velocity_profile: list[tuple[Number, Positive]] | None = Field(default=None, min_length=1)
    """The water's measured velocities at impact, as `[z_m, velocity_m_s]` pairs with one pair for each height. They
    give the impacting mass, and overrule velocity channels."""

    @field_validator("velocity_profile")
    @classmethod
    def _one_velocity_at_each_height(cls, pairs: list[tuple[float, float]] | None) -> list[tuple[float, float]] | None:
        if pairs and len({z_m for z_m, _ in pairs}) < len(pairs):
            raise ValueError("a height occurs twice; give one [z_m, velocity_m_s] pair for each height")
        return pairs and sorted(pairs)


class Water(CaseTable):
    depth_m: float | None = Field(default=None, ge=0, le=11_000, strict=True)
    """The depth of still water at the structure, or at the toe of its berm if it has one. Give 0 for a wall that stands
    dry. Required, unless the record is from SWASH."""
    density_kg_m3: float = Field(default=1000.0, ge=500, le=2500, strict=True)
    """The density of the water in the test."""


class FaceSection(CaseTable):
    points_m: list[tuple[Number, Number]] = Field(min_length=2)
    """The face's outline as `[[x, z], …]`, listed so that the water lies to the left when the waves come from the left.
    A wall goes upwards, and an underside against the waves."""
    ends: tuple[FaceEnd, FaceEnd] = ("hold", "hold")
    """What acts before the first sensor and after the last: that sensor's pressure with `"hold"`, a pressure that falls
    to zero at the face's end with `"zero"`, and nothing with `"none"`."""

    @field_validator("points_m")
    @classmethod
    def _has_a_length(cls, points: list[tuple[float, float]]) -> list[tuple[float, float]]:
        points = [point for point, _ in groupby(points)]
        if len(points) < 2:
            raise ValueError("a face needs two different points")
        return points


class Structure(CaseTable):
    kind: Literal["wall", "pile", "caisson"] = "wall"
    """What the waves load."""
    x_m: Number = 0.0
    """The structure's position on the same axis as the gauges. A solver's files may give it. In a SWASH record it picks
    the output point at the structure."""
    heights_from: Literal["still_water", "bed"] = "still_water"
    """The level from which the channels' `z_m`, `points_m`, `pivot_m` and the `velocity_profile` count. With
    `"bed"`, one table of sensors serves every water level. The results always count from still water."""
    pivot_m: tuple[Number, Number] | None = None
    """The point `[x, z]` about which the moment of the `[faces]` is taken. Without it the first point of the first face
    is taken."""
    diameter_m: Positive | None = None
    """The diameter of a pile."""
    width_m: Positive | None = None
    """The side of a caisson. On a wall, it is the width of the plate that the force channels measure."""
    structure_height_m: Positive | None = None
    """The height from the structure's base, or else from its foot, to its top. Predicted pressure diagrams are cut
    there."""
    freeboard_m: NotNegative | None = None
    """The height of the structure's top above still water. It is another way to give the top."""
    base_width_m: Positive | None = None
    """The width of the base from toe to heel. Uplift and stability need it."""
    base_depth_m: Positive | None = None
    """The depth of the wall's base under still water, where it stands on a mound."""
    base_height_m: NotNegative | None = None
    """The height of that base above the bed, in place of `base_depth_m`. It may lie above still water."""
    berm_depth_m: Positive | None = None
    """The depth of water over a berm in front of the wall."""
    berm_height_m: NotNegative | None = None
    """The height of that berm above the bed, in place of `berm_depth_m`. It may lie above still water."""
    berm_width_m: NotNegative | None = None
    """The width of that berm. It is required with `berm_depth_m`."""
    berm_slope: NotNegative | None = None
    """The number m in the berm's slope 1:m. Without it the slope is taken as steep."""
    bed_slope: NotNegative = 0.0
    """The slope of the bed in front of the structure, as rise over run. Goda's formula uses it."""
    mass_kg_per_m: Positive | None = None
    """The mass of a caisson with its fill, in air and at the record's scale. With `base_width_m` it adds each event's
    safety factors and sliding distance; see docs/stability.md."""
    friction: Positive = 0.6
    """The coefficient of friction between the caisson's base and the mound."""
    natural_period_s: Positive | None = None
    """The structure's natural period, at the record's scale. It adds each impact's dynamic load
    factor."""
    damping_ratio: float | None = Field(default=None, ge=0, lt=1, strict=True)
    """The structure's damping, as a share of critical damping. Without it the response is undamped."""

    @model_validator(mode="after")
    def _gives_each_level_once(self) -> Self:
        for part in ("berm", "base"):
            if None not in (getattr(self, f"{part}_depth_m"), getattr(self, f"{part}_height_m")):
                raise ValueError(f"{part}_depth_m and {part}_height_m give the same level; keep one")
        return self

    def level_m(self, part: Literal["berm", "base"], depth_m: float) -> float | None:
        """The height of the berm or the base above still water; None where the case gives none."""
        under_m, height_m = getattr(self, f"{part}_depth_m"), getattr(self, f"{part}_height_m")
        return -under_m if under_m else None if height_m is None else round(height_m - depth_m, 9)

    @property
    def berm(self) -> dict[str, float | None]:
        """The inputs of Klammer's eq. 13."""
        return {key: getattr(self, key) for key in ("berm_depth_m", "berm_width_m", "berm_slope")}


class Waves(CaseTable):
    height_m: Positive | None = None
    """The nominal height of the incident waves. It is taken for every event whose own wave the gauges do not give."""
    period_s: Positive | None = None
    """The nominal period of the incident waves, which is used in the same way."""
    breaker_height_m: Positive | None = None
    """One breaker height H_b for every event. Without it each event takes the height of its own incident wave, capped
    by the breaking criterion of Klammer et al. (1996, eq. 12)."""
    breaker_depth_m: Positive | None = None
    """The depth d_b at which the waves break. Without it the depth at the structure is taken or, over a berm, the
    effective depth of Klammer et al. (1996, eq. 13)."""
    reflection_coefficient: Share | None = None
    """The structure's reflection coefficient, for where the gauges do not measure it. Without either, 0.9 is taken."""
    breaker_type: str | None = None
    """One of `"well_developed_plunging"`, `"plunging"` and `"flip_through"`. It picks the coefficients that Klammer et
    al. (1996) give for that type. Without it their design values are taken."""
    angle_deg: float = Field(default=0.0, ge=0, le=90, strict=True)
    """The angle between the waves' direction and the normal of the wall, or of a caisson's side. Give 45 for a caisson
    with a corner to the waves."""
    direction: Literal["+x", "-x"] | None = None
    """The way the incident waves travel on the record's x axis. Without it `"+x"` is taken, unless a SWASH run shows
    otherwise. See docs/waves.md."""
    crest_m: Positive | None = None
    """One crest height η_b above still water for every event on a pile. Without it each event takes its own wave's
    crest."""
    crest_gauge: str | None = None
    """The name of the gauge that gives the crest heights at a pile. Without it the gauge at the pile is taken."""
    gauges: list[str] | None = None
    """The names of the gauges that the wave analysis may use. Without it all are used."""
    gauge_depth_m: Positive | None = None
    """The depth of still water at the gauges. Without it the depth comes from a solver's files, or else is the depth at
    the structure."""
    sea_state: str | None = Field(default=None, min_length=1)
    """A name for the sea. A design takes the tests that share it as repeats, whatever waves they measured."""
    hours_per_year: float | None = Field(default=None, gt=0, le=8784, strict=True)
    """How long this sea lasts in a year, at the prototype's scale if there is one. A design for a return period needs
    it."""

    @field_validator("breaker_type")
    @classmethod
    def _one_of_klammers(cls, name: str | None) -> str | None:
        return None if name is None else normalise_breaker_type(name)


class Scale(CaseTable):
    length: Positive
    """The prototype's size over the model's, such as 20 for a model at 1:20."""
    density_kg_m3: Positive | None = None
    """The density of the prototype's water. Without it the model's is taken."""


class Conditioning(CaseTable):
    zero: Literal["auto", "none", "hydrostatic", "mean"] = "auto"
    """How each channel's zero is found. `"auto"` reads it from still water and among the waves. `"none"` takes the
    values as recorded, `"hydrostatic"` subtracts only the pressure of still water, and `"mean"` subtracts each
    channel's mean."""
    still_water_s: list[tuple[Number, Number]] | None = None
    """The stretches of still water, as pairs of start and end such as `[[0, 8], [610, 620]]`. Without it they are found
    in the record."""
    drift: StrictBool = True
    """Whether to follow the zero as it drifts through the record. With `false` the first zero is kept throughout."""
    hum: StrictBool = True
    """Whether to remove hum: steady lines from the mains or from other equipment."""
    hum_hz: Positive | None = None
    """The frequency of the mains, whose line is removed even if it is unsteady. Without it 50 and 60 Hz are tried."""
    spikes: StrictBool = True
    """Whether to remove electrical spikes and dropouts, and a solver's start-up."""
    spike_threshold: Positive = 10.0
    """The size of the smallest electrical spike, in standard deviations of the channel's noise."""
    faults: StrictBool = True
    """Whether to look for dead, stuck and clipped sensors."""
    dead_channels: list[str] = Field(default_factory=list)
    """The names of channels to leave out as dead."""
    ringing: Ringing | Literal["auto"] | None = None
    """Recovers the force that the water applied from load cells that ring; see docs/ringing.md. Give `{ frequency_hz =
    35, damping_ratio = 0.03 }` for one known mode, `{ hammer = "file" }` for a hammer test, or `"auto"` to find one
    mode from the decay after the impacts. Without it the reading is taken as the force."""
    low_pass_hz: Positive | None = None
    """The cut-off of a low-pass filter that delays nothing. There is no filter without it, since one lowers and slows
    every impact."""

    @field_validator("ringing", mode="before")
    @classmethod
    def _is_one_form(cls, given: object) -> object:
        """Left to the union, a mistake would be told once for each form."""
        if isinstance(given, str) and given.strip().casefold() == "auto":
            return "auto"
        if isinstance(given, dict | Ringing):
            return Ringing.model_validate(given)
        if given is None or given is False:
            return None
        raise ValueError(FORMS)


class Analysis(CaseTable):
    load: Literal["horizontal", "vertical"] | None = None
    """The force whose events are found. Without it the horizontal one is taken, unless the record gives only a vertical
    one."""
    force_from: Literal["pressures", "force_channels"] | None = None
    """Which of the two gives the analysed force, where the record has both. The other is reported beside it. Without it
    a wall or `[faces]` take the pressures, and a pile or a caisson the force channels."""
    start_s: Number | None = None
    """The start of the window that is analysed, on the record's clock. Without it the window starts with the record."""
    end_s: Number | None = None
    """The end of that window, which must lie after its start. Without it the window ends with the record."""
    rise_time: RiseTimeDefinition = "zero_crossing"
    """The definition of the rise time that feeds the impulses, the coefficients and the comparison with theory. The
    rise starts at the last upward zero crossing, or where the impulsive part leaves the slow load under it, or is
    twice the time from half the peak to the peak."""
    threshold: Positive | None = None
    """The smallest load that is an event, in the force's SI unit, or in Pa where one sensor stands for the force.
    Without it the threshold follows from the record's loads and noise."""
    min_separation_s: Positive | None = None
    """Humps of the force that are closer in time than this are one event. It must be shorter than the record. Without
    it the separation follows from the waves' period."""
    quasi_static_window_s: Positive | None = None
    """The time scale that parts the impulsive from the slow, quasi-static load. A shorter window leaves more of a peak
    quasi-static. It may be ten periods long at most. Without it about a quarter of a wave period is taken."""
    pulsating_limit: float = Field(default=PULSATING_LIMIT, ge=1, le=100, strict=True)
    """A load is `pulsating` while its peak is at most this many times its quasi-static maximum."""
    impact_limit: float = Field(default=IMPACT_LIMIT, ge=1, le=100, strict=True)
    """A load is an `impact` when its peak is more than this many times its quasi-static maximum. Between the two limits
    it is `slightly_breaking`. This limit must not lie under `pulsating_limit`."""

    @model_validator(mode="after")
    def _is_ordered(self) -> Self:
        if self.impact_limit < self.pulsating_limit:
            raise ValueError("impact_limit must not lie under pulsating_limit")
        if self.start_s is not None and self.end_s is not None and self.end_s <= self.start_s:
            raise ValueError("end_s must lie after start_s")
        return self


class Coefficients(CaseTable):
    calibration: Path | None = None
    """A campaign's `calibration.json`. It supplies the coefficients that this table does not give; see
    docs/campaign.md."""
    group: str | None = None
    """The group of tests in that file to take them from, as `KEY=VALUE` or as the value alone. Without it the values of
    all tests together are taken."""
    k: Positive | None = None
    """The mass parameter k of Klammer et al. (1996), which is the share of the breaker's mass that takes part in the
    impact. Without it `[waves] breaker_type` picks the published value."""
    k_rfh: Positive | None = None
    """The shape parameter k_rFh of Klammer et al. (1996), which is the rise impulse over that of a straight rise to the
    same peak. Without it `[waves] breaker_type` picks the published value."""
    curling_factor: float | None = Field(default=None, gt=0, le=1, strict=True)
    """The curling factor λ, which is the share of the crest's height that slams into a pile. Without it 0.46 is
    taken."""
    slamming_coefficient: Positive | None = None
    """The slamming coefficient C_s of a pile. Without it 6.28 is taken."""
    drag_coefficient: Positive | None = None
    """The drag coefficient C_D of Morison's equation. Without it 1 is taken."""
    inertia_coefficient: Positive | None = None
    """The inertia coefficient C_M of Morison's equation. Without it 2 is taken."""


class Report(CaseTable):
    figure_format: Literal["png", "pdf", "svg"] = "png"
    """The format of the files in `figures/`."""
    notes: str | None = None
    """Your own text, which the report shows."""


class Case(CaseTable):
    format_version: Literal[1] = 1
    """The version of the case format. A case opens in every later release."""
    name: str
    """The test's name in the results."""
    record: RecordSection
    """This table says where the record is, and what its file leaves open about how to read it. See docs/formats.md."""
    water: Water = Field(default_factory=Water)
    """This table describes the still water. A SWASH record's own depth and density overrule it, with a warning where
    they differ."""
    structure: Structure = Field(default_factory=Structure)
    """This table describes what the waves load. A case with gauges alone, and no key in this table, has no
    structure."""
    faces: dict[str, FaceSection] = Field(default_factory=dict)
    """Each `[faces.NAME]` is a loaded face of the cross-section, with pressure sensors on it. Without any, the sensors
    lie on one vertical wall and under its base. See docs/faces.md."""
    waves: Waves = Field(default_factory=Waves)
    """This table gives what you know of the incident waves, and which gauges measure them. See docs/waves.md."""
    scale: Scale | None = None
    """With this table a run also gives its results at the prototype's size, by Froude's law."""
    channels: dict[str, ChannelSection] = Field(default_factory=dict)
    """This table has an entry for each channel, such as `P1 = { kind = "pressure", z_m = -0.3 }`. The entry's name is
    the name of a column, with or without its unit and in any letter case, and becomes the channel's name in the
    results. Where two files or TDMS groups use one name, write `"file/name"` (without the suffix) or `"group/name"`.
    Each entry takes the keys below."""
    conditioning: Conditioning = Field(default_factory=Conditioning)
    """This table controls how laboratory channels are cleaned before any load is computed. See docs/conditioning.md."""
    analysis: Analysis = Field(default_factory=Analysis)
    """This table controls how events are found, classed and measured. See docs/measuring.md."""
    coefficients: Coefficients = Field(default_factory=Coefficients)
    """This table replaces published coefficients in the comparison with theory."""
    experiments: Experiments = Field(default_factory=Experiments)
    """This table holds the settings of the further analyses of walls, piles and caissons. See docs/experiments.md."""
    exclude: list[Exclusion] = Field(default_factory=list)
    """Each `[[exclude]]` rejects one event that you judge false. The event stays listed, but leaves the envelope, the
    fit and the comparison. An entry that matches no event is an error. See docs/how-to/correct.md."""
    include: list[Inclusion] = Field(default_factory=list)
    """Each `[[include]]` adds an event that the automatic search missed. The load there is measured like any other, and
    flagged `included`."""
    correct: list[Correction] = Field(default_factory=list)
    """Each `[[correct]]` overrules the type, the start or the peak of one event, and must give at least one of them.
    All that follows from them is measured again, and the event is flagged `corrected`. An entry that matches no event
    is an error."""
    corrections: Path | None = None
    """A TOML file that holds further `[[exclude]]`, `[[include]]` and `[[correct]]` entries, such as the one that the
    report saves. Its entries come after the case's own, so they win where both set one value."""
    report: Report = Field(default_factory=Report)
    """This table shapes the report and its figures. See docs/report.md."""
