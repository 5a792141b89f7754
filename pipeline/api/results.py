"""A run's results, for a program or a notebook. A stored run is worked out again for its samples."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from flumeloads.pipeline.api.frames import signals_frame
from flumeloads.pipeline.case.corrections import Corrections
from flumeloads.pipeline.case.schema import Case, Coefficients, FittedHammer, Ringing, Structure
from flumeloads.pipeline.case.table import with_paths
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget
from flumeloads.pipeline.common.text import html_summary
from flumeloads.pipeline.common.version import VERSION
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.output.digest import digest_rows
from flumeloads.pipeline.output.manifest import RECORD, SUMMARY
from flumeloads.pipeline.output.reading import of_one_run, read_run, read_summary, read_table, unchanged
from flumeloads.pipeline.output.writing import Outcome
from flumeloads.pipeline.records.reuse import readable
from flumeloads.pipeline.signals.spool import Workspace
from flumeloads.pipeline.stages import analyse
from flumeloads.pipeline.statistics.result import WeibullFit
from flumeloads.theory.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from flumeloads.pipeline.output.report.run.view import Run

_BEFORE_THE_RECORD = ("calibration", "time", "merge")
_SAME_RESULT: Budget[float] = 1e-6  # the share by which stored and repeated numbers may differ on another machine


@dataclass(frozen=True, eq=False, repr=False)
class Results(Mapping[str, pd.DataFrame]):
    """Each table of a run by its file's stem, as ``results["events"]`` or ``results.events``; `summary`; and `folder`.

    A folder holds no cleaned samples, so its `signals` and plots are worked out again from its `record.parquet` when
    they are first asked for.

    Examples
    --------
    >>> from flumeloads.pipeline import run
    >>> results = run("configs/synthetic_caisson.toml")
    >>> results
    <Results of 'synthetic_caisson': ... events, ... tables, ... warning(s)>
    >>> list(results.signals.columns)
    ['time_s', 'WG', 'Fx', 'My']
    >>> results.plot("force_history").get_xlabel()
    'Time $t$ (s)'
    >>> results.plot_event(3).get_title("left")
    '(a) The whole event'
    """

    tables: dict[str, pd.DataFrame]
    summary: dict[str, Any]
    folder: Path | None
    _held: Outcome | None = None

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.tables[name]

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name not in vars(self).get("tables", ()):
            raise AttributeError(f"The results have no table {name!r}.")
        return self.tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.tables)

    def __len__(self) -> int:
        return len(self.tables)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]

    def __reduce__(self) -> tuple[Any, ...]:
        return Results, (self.tables, self.summary, self.folder)

    def __repr__(self) -> str:
        counts = f"{len(self['events'])} events, {len(self)} tables, {len(self.summary['warnings'])} warning(s)"
        return f"<Results of {self.summary['name']!r}: {counts}>"

    def _repr_html_(self) -> str:
        rows = [*digest_rows(self.summary, self.tables, verbose=True), ("Tables", ", ".join(self.tables))]
        return html_summary(self.summary["name"], rows, self.summary["warnings"])

    @cached_property
    def signals(self) -> pd.DataFrame:
        """`time_s` and the cleaned channels in SI, over the analysis window."""
        measurement, log = self._outcome.measurement, Log.from_dict(self.summary)
        return signals_frame(measurement.signals, measurement.record, log)

    @cached_property
    def weibull(self) -> WeibullFit | None:
        """The fit of the peaks, with `cdf`, `quantile` and `plot`; None where none was made."""
        return StoredRun(self.summary, self.tables).weibull

    def plot(self, name: str, ax: "Axes | None" = None) -> "Axes":
        """Draw a figure of the report.

        Parameters
        ----------
        name
            As in the folder `figures/`, such as ``"envelope"``, ``"force_history"`` or ``"weibull"``.
        ax
            The axes to draw on; by default a new figure's. For a figure of several panels it becomes the first, and
            the others share its place.

        Returns
        -------
        Axes
            `ax`, or the first panel.
        """
        from flumeloads.pipeline.output.report.run.publishing import plot_chart

        return plot_chart(self._outcome, name, ax)

    def plot_event(self, event: int | str, ax: "Axes | None" = None) -> "Axes":
        """Draw one event's load, pressures and measures. `event` is its number in `events`; `ax` is as in `plot`."""
        from flumeloads.pipeline.output.report.run.publishing import plot_event

        return plot_event(self._outcome, event, ax)

    def event_samples(self, event: int | str) -> pd.DataFrame:
        """Give every sample of one event, from where the search for its rise begins to its end.

        Parameters
        ----------
        event
            Its number in `events`, or ``"largest"``.

        Returns
        -------
        DataFrame
            In SI: `time_s`; the force, its quasi-static part and the moment, named as in `loads`; and each cleaned
            pressure, as its channel's name with `_pa`. What is unknown is NaN.
        """
        from flumeloads.pipeline.output.report.run.publishing import event_row, event_samples

        return event_samples(self._run, event_row(self._run, event))

    def save_events(
        self,
        events: int | str | Iterable[int | str],
        folder: str | PathLike[str],
        *,
        format: str = "pdf",
        width: str = "double",
        force: bool = False,
    ) -> list[Path]:
        """Save each event's figure, and its `event_samples` as CSV, as `flumeloads event` does.

        Parameters
        ----------
        events
            One or several, each a number in `events` or ``"largest"``.
        folder
            Any but a result folder. What was saved there before stays, unless it is saved again.
        format
            ``"pdf"``, ``"svg"`` or ``"png"``.
        width
            A journal's ``"single"`` column of 90 mm, or its ``"double"`` one of 190 mm.
        force
            Replace a file that was edited since it was saved.

        Returns
        -------
        list of Path
            The files, each named after the test and the event.
        """
        from flumeloads.pipeline.output.report.run.publishing import Destination, save_events

        destination = Destination(Path(folder), format, width, force)
        return save_events(self._run, one_or_several(events), destination)

    def save_figures(
        self,
        names: str | Iterable[str],
        folder: str | PathLike[str],
        *,
        format: str = "pdf",
        width: str = "double",
        force: bool = False,
    ) -> list[Path]:
        """Save figures of the report for a journal. `names` are as in `plot`, or ``"all"``; see `save_events`."""
        from flumeloads.pipeline.output.report.run.publishing import Destination, save_figures

        destination = Destination(Path(folder), format, width, force)
        return save_figures(self._run, one_or_several(names), destination)

    def methods(self) -> str:
        """Give the report's methods paragraph, and under it the references that it cites, as plain text."""
        from flumeloads.pipeline.output.report.run.methods import methods_text

        return methods_text(self._run)

    @cached_property
    def _run(self) -> "Run":
        """With the steps that came before `record.parquet`, which working a folder out again does not repeat."""
        from flumeloads.pipeline.output.report.run.view import Run

        own = self._outcome.summary
        earlier = [step for step in self.summary["steps"] if step["step"] in _BEFORE_THE_RECORD and not self._held]
        return Run(**vars(replace(self._outcome, summary=own | {"steps": [*earlier, *own["steps"]]})))

    @cached_property
    def _outcome(self) -> Outcome:
        if self._held:
            return self._held
        if self.folder is None:
            raise InputError("These results were copied without their samples. Give `run` an output folder.")
        return of_one_run(self.folder, partial(replayed, self.folder, self.summary))


def one_or_several(given: Any) -> list[Any]:
    """A list, in which a single name or number stands alone."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def load_run(folder: str | PathLike[str]) -> Results:
    """The results in one test's folder."""
    run = read_run(Path(folder))
    return Results(dict(run.tables), run.summary, run.folder)


def replayed(folder: Path, summary: dict[str, Any]) -> Outcome:
    if read_summary(folder) != summary:
        raise InputError(f"{folder} now holds other results than these. Open them with load_results.")
    if (description := readable(folder / RECORD)) is None:
        raise InputError(f"{folder / RECORD} is missing or damaged, and the samples come from it. Run its case again.")
    record = description.record
    with unchanged(folder / SUMMARY):
        case, coefficients = Case.model_validate(summary["case"]), Coefficients.model_validate(summary["coefficients"])
        corrections = Corrections.model_validate(summary.get("corrections") or {"exclude": case.exclude})
    case = _with_fitted_hammer(with_paths(case, folder.resolve().joinpath), summary["steps"])
    # The summary fills in every default, but a SWASH case that leaves out x_m means the obvious point.
    if record.swash and record.swash.obvious_point and case.structure.x_m == 0:
        case = case.model_copy(update={"structure": Structure(**case.structure.model_dump(exclude={"x_m"}))})
    if not summary["record"].get("has_structure", True):
        case = case.model_copy(update={"structure": Structure()})
    outcome = analyse(case, record, coefficients, corrections, Workspace.for_channels(len(record.channels)), Log())
    stored, repeated = read_table(folder, "events").select_dtypes(float), outcome.tables["events"]
    if len(stored) != len(repeated) or not np.allclose(
        stored, repeated.reindex(columns=stored.columns), _SAME_RESULT, 0, equal_nan=True
    ):
        warnings.warn(
            f"flumeloads {VERSION} measures this record differently from the tables in {folder}, which "
            f"{summary['version']} wrote. Signals and plots show the new reading: run the case again to match them.",
            stacklevel=2,
        )
    return outcome


def _with_fitted_hammer(case: Case, steps: list[dict[str, Any]]) -> Case:
    """The test's file may have moved or changed since."""
    ringing, step = case.conditioning.ringing, next((s for s in steps if s["step"] == "ringing_removed"), None)
    if not (step and isinstance(ringing, Ringing) and ringing.hammer):
        return case
    fitted = FittedHammer(hammer=ringing.hammer, modes=step["modes"], band_hz=step["band_hz"])
    return case.model_copy(update={"conditioning": case.conditioning.model_copy(update={"ringing": fitted})})
