"""One test, as a local process or a Dask worker runs it."""

from flumeloads.pipeline.common.build import build
from flumeloads.pipeline.common.files import FullDiskError, full_disk_reported
from flumeloads.pipeline.comparison.stored_run import StoredRun
from flumeloads.pipeline.jobs.campaign.fingerprints import fingerprint
from flumeloads.pipeline.jobs.campaign.receipts import Job, packed, swash_recipe, write_receipt
from flumeloads.pipeline.output.manifest import own_files
from flumeloads.theory.errors import InputError


class StopsCampaign(str):
    """A cause that is no fault of its test. To pool the other tests would replace good results by poorer ones."""


def run_job(job: Job) -> str | None:
    """The cause of the test's failure, or None."""
    try:
        with full_disk_reported(job.folder):
            _run(job)
    except FullDiskError as error:
        return StopsCampaign(error)
    except InputError as error:
        return str(error)
    except OSError as error:
        return f"{error.filename or job.folder}: {error.strerror or error}. Check the path, its rights and the disk."
    except MemoryError:
        return "The memory ran out. Run fewer tests at a time, with --jobs."
    except Exception as error:
        return f"flumeloads failed ({type(error).__name__}: {error}). `flumeloads run` on this case shows where."
    return None


def _run(job: Job) -> None:
    from flumeloads.pipeline.flow import run_case

    if job.version != build():
        raise InputError(f"The worker has flumeloads {build()}, not {job.version}. Install the same on every machine.")
    if not job.folder.parent.is_dir():
        raise InputError(f"The worker cannot see {job.folder.parent}. Put the results on a shared file system.")
    # Taken before the run, so that a record which changes during it is seen to have changed.
    inputs = [fingerprint(path) for path in job.inputs]
    outcome = run_case(job.case, job.folder, report=job.report, force=job.force)
    receipt = {"order": job.order, "report": job.report, "inputs": inputs, "files": own_files(job.folder)}
    run = StoredRun(outcome.summary, outcome.tables)
    receipt["swash"] = swash_recipe(job.case) if run.from_swash else None
    write_receipt(job.folder, receipt | {"test": packed(run)})
