"""`design_load` for Python programs: the same job as `flumeloads design`."""

from os import PathLike
from pathlib import Path

from flumeloads.pipeline.api.results import Results
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.design.design import Design, design_of
from flumeloads.pipeline.design.force import Request
from flumeloads.pipeline.output.design_files import loads_of, read_tests, refuse_other_results, write_design
from flumeloads.pipeline.output.sources import check_sources
from flumeloads.theory.errors import InputError


def design_load(
    results: Results | str | PathLike[str],
    output: str | PathLike[str] | None = None,
    *,
    probability: float | None = None,
    storm_waves: int | None = None,
    storm_hours: float | None = None,
    return_years: float | None = None,
    seed: int = 0,
    report: bool = True,
    force: bool = False,
) -> Design:
    """The design force of a test or a campaign, with its history, its diagram and what it does to the structure.

    Parameters
    ----------
    results
        What `run` or `run_campaign` returned, or the result folder of a test or a campaign.
    output
        The folder for the page, the JSON and the tables. Without it nothing is written.
    probability
        The probability that one impact stays under the force, or one wave in a sea with under ten impacts. It is
        0.996 unless this or one of the next three is given.
    storm_waves
        The design force is then the median of the largest load in so many waves.
    storm_hours
        The same for a storm of so many hours, at the prototype's scale if there is one.
    return_years
        The design force is then passed once in so many years, by all the seas with their `hours_per_year`.
    seed
        The seed of the interval and of the simulated storms.
    report
        Whether the folder gets `report.html` and `figures/`.
    force
        Whether to replace files in the folder that were edited.

    Returns
    -------
    Design
        In SI. A sample that cannot carry the probability raises `InputError`, which says how many waves would.

    References
    ----------
    docs/design.md gives the method, and docs/reference/results.md the keys and the tables.

    Examples
    --------
    >>> from flumeloads.pipeline import design_load, run
    >>> design = design_load(run("configs/synthetic_wall.toml"), probability=0.99)
    >>> design.summary["basis"], design.summary["sample"]["count"]
    ('impacts', 44)
    """
    request, log = Request(probability, storm_waves, storm_hours, return_years, seed), Log()
    if output is not None:
        refuse_other_results(Path(output))
    if isinstance(results, Results):
        name, tests = results.summary["name"], [StoredRun(results.summary, results.tables, results.folder)]
        check_sources(tests, log)
    elif isinstance(results, str | PathLike):
        name, tests = read_tests(Path(results), log)
    else:
        raise InputError(f"Give what `run` or `run_campaign` gave, or a result folder, not a {type(results).__name__}.")
    design = design_of(name, tests, request, log, loads_of)
    if output is not None:
        write_design(design, Path(output), report=report, force=force)
    return design
