"""`run_campaign` for Python programs, and `load_results`, which opens a test's or a campaign's folder."""

import json
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from flumeloads.pipeline.api.results import Results, load_run, one_or_several
from flumeloads.pipeline.campaign.study import TESTS, CampaignStudy
from flumeloads.pipeline.comparison.key_results import KEY_RESULTS
from flumeloads.pipeline.jobs.campaign.running import Options, run_tests
from flumeloads.pipeline.output.campaign_files import folders_of_tests, is_campaign, read_campaign, read_runs
from flumeloads.pipeline.records.formats.small_table import SmallTable
from flumeloads.theory.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from flumeloads.pipeline.output.report.page import Section

_Case = str | PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True, eq=False, repr=False)
class Campaign(CampaignStudy):
    """A campaign's results: the frames `key_results`, `events` and `validation`, and in `tests` each test's `Results`.

    Every other table is there by its file's stem too, such as `prototype_key_results` and `pressure_diagrams`.
    ``tables["tests"]`` lists the tests with the cause of any failure, and `calibration` is `calibration.json`. The
    object stands for its `folder` wherever a path is taken.

    Examples
    --------
    >>> from flumeloads.pipeline import run_campaign
    >>> campaign = run_campaign(["configs/synthetic_caisson.toml"])
    >>> campaign, list(campaign.tests)
    (<Campaign of 1 tests: 0 failed, 0 with a serious finding>, ['synthetic_caisson'])
    """

    folder: Path
    _scratch: object = None
    """Without an output folder: the temporary one, which goes when nothing refers to it."""

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name not in vars(self).get("tables", ()):
            raise AttributeError(f"The campaign has no table {name!r}.")
        return self.tables[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]

    def __fspath__(self) -> str:
        return str(self.folder)

    def __repr__(self) -> str:
        ran, listed = self.tables[KEY_RESULTS], len(self.tables[TESTS])
        serious = (ran["serious_findings"] > 0).sum()
        return f"<Campaign of {listed} tests: {listed - len(ran)} failed, {serious} with a serious finding>"

    @cached_property
    def tests(self) -> dict[str, Results]:
        """The `Results` of each test that ran, by its name."""
        found = {name: load_run(folder) for name, folder in folders_of_tests(self.folder, self).items()}
        for results in found.values():
            vars(results)["_scratch"] = self._scratch
        return found

    def plot(self, name: str, ax: "Axes | None" = None) -> "Axes":
        """Draw a figure of the report, such as ``"force_against_height"`` or ``"exceedance"``; see `Results.plot`."""
        from flumeloads.pipeline.output.report.run.publishing import chosen_charts, on_axes

        return on_axes(chosen_charts(self._sections, [name])[0], ax)

    def save_figures(
        self,
        names: str | Iterable[str],
        folder: str | PathLike[str],
        *,
        format: str = "pdf",
        width: str = "double",
        force: bool = False,
    ) -> list[Path]:
        """Save figures of the report for a journal, as `Results.save_figures` does."""
        from flumeloads.pipeline.output.report.run.publishing import Destination, save_charts

        destination = Destination(Path(folder), format, width, force)
        return save_charts(self.folder.resolve().name, self._sections, one_or_several(names), destination)

    @cached_property
    def _sections(self) -> "list[Section]":
        from flumeloads.pipeline.output.report.campaign.page import campaign_sections

        return campaign_sections(self, read_runs(self.folder, self, "events"))


def run_campaign(
    cases: _Case | Iterable[_Case],
    output: str | PathLike[str] | None = None,
    *,
    table: str | PathLike[str] | pd.DataFrame | None = None,
    jobs: int | None = None,
    group_by: str | Iterable[str] = (),
    scheduler: str | None = None,
    report: bool = True,
    test_reports: bool = False,
    force: bool = False,
) -> Campaign:
    """Run many tests in parallel, give their key results, and validate the built-in formulas on them.

    Parameters
    ----------
    cases
        Case files, a folder of them, or their tables as mappings. With `table`, the one base case.
    output
        The result folder, in which a later call redoes only the tests that changed. Without it the results lie in a
        temporary folder for as long as they are in use, and have no report.
    table
        A file or a frame with a row for each test, whose cells overrule the base case. A frame's paths start at the
        working folder.
    jobs
        How many tests run at a time; by default one for each core.
    group_by
        Case keys or labels by which to calibrate as well.
    scheduler
        The address of a Dask scheduler whose workers run the tests.
    report
        Whether the folder gets `report.html` and `figures/`.
    test_reports
        Whether each test gets a report of its own too.
    force
        Whether to replace files in the folder that were edited.

    Returns
    -------
    Campaign
        A test that fails stops no other: it is left out, with a warning that gives its cause.

    References
    ----------
    docs/campaign.md describes the table of tests, and docs/reference/results.md the results.

    Examples
    --------
    >>> tests = pd.read_csv("configs/campaign/tests.csv")[:2]
    >>> tests["record"] = "configs/campaign/" + tests["record"]
    >>> campaign = run_campaign("configs/campaign/base.toml", table=tests, jobs=1)
    >>> campaign.key_results["depth_m"].tolist(), len(campaign.tests["synthetic-01"].events)
    ([0.4, 0.4], 18)
    """
    listed = [cases] if isinstance(cases, str | PathLike | Mapping) else one_or_several(cases)
    if wrong := [case for case in listed if not isinstance(case, str | PathLike | Mapping)]:
        raise InputError(f"A case is a file or a mapping, not a {type(wrong[0]).__name__}. Give a frame as `table`.")
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"jobs must be a whole number of 1 or more, not {jobs!r}.")
    scratch = tempfile.TemporaryDirectory(prefix="flumeloads-") if output is None else None
    folder = Path(scratch.name, "campaign") if scratch else Path(output or ".")
    options = Options(
        table=_small_table(table) if isinstance(table, pd.DataFrame) else None if table is None else Path(table),
        group_by=one_or_several(group_by),
        jobs=jobs,
        scheduler=scheduler,
        force=force,
        report=report and not scratch,
        test_reports=test_reports,
    )
    for test in run_tests([c if isinstance(c, Mapping) else Path(c) for c in listed], folder, options).failed:
        warnings.warn(f"Test {test.name} failed, and is left out. {test.cause}", stacklevel=2)
    return Campaign(**vars(read_campaign(folder)), folder=folder, _scratch=scratch)


def _small_table(frame: pd.DataFrame) -> SmallTable:
    """As if it had been saved in the working folder."""

    def text(cell: Any) -> str:
        if isinstance(cell, list | tuple):
            return json.dumps(cell, default=str, ensure_ascii=False)
        return "" if pd.isna(cell) else str(cell)

    frame = frame.reset_index() if frame.index.name else frame
    rows = [[text(cell) for cell in row] for row in frame.itertuples(index=False)]
    return SmallTable(Path("table").absolute(), list(map(str, frame.columns)), list(range(2, len(rows) + 2)), rows)


def load_results(folder: str | PathLike[str]) -> Results | Campaign:
    """Open the result folder of a test or of a campaign, whichever release wrote it.

    Parameters
    ----------
    folder
        The one that holds a test's `summary.json` or a campaign's `tests.csv`, or what `run_campaign` returned.

    Returns
    -------
    Results or Campaign
        The tables as they were stored, in SI; docs/reference/results.md describes them. A campaign that was interrupted
        raises `InputError`.

    Examples
    --------
    >>> from flumeloads.pipeline import run
    >>> folder = run("configs/synthetic_pile.toml", "pile-results", report=False).folder
    >>> len(load_results(folder).events)
    36
    """
    if not is_campaign(Path(folder)):
        return load_run(folder)
    return Campaign(
        **vars(read_campaign(Path(folder))), folder=Path(folder), _scratch=getattr(folder, "_scratch", None)
    )
