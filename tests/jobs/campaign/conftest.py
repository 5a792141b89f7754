import shutil
from dataclasses import replace

import pytest

from flumeloads.pipeline.jobs.campaign import running
from flumeloads.pipeline.synthetic.campaign import sample_tests, write_campaign


@pytest.fixture(scope="session")
def small_source(tmp_path_factory):
    """Six short synthetic tests, with too few impacts for the slow Weibull of a group."""
    folder = tmp_path_factory.mktemp("small")
    write_campaign([replace(test, breaking_share=0.3) for test in sample_tests(6, waves=10)], folder, folder)
    return folder


@pytest.fixture
def small(small_source, tmp_path):
    return shutil.copytree(small_source, tmp_path / "small")


@pytest.fixture(scope="session")
def campaign(cli):
    """Run the base case and table in a folder, into its `out`. Without `--jobs` it starts no process."""

    def run(folder, *options, out="out", report=False):
        arguments = folder / "base.toml", folder / "tests.csv", "-o", folder / out, *["--no-report"] * (not report)
        with pytest.MonkeyPatch.context() as patch:
            if "--jobs" not in options:
                patch.setattr(running, "run_in_processes", lambda work, jobs, _: ((job, work(job)) for job in jobs))
            return cli("campaign", *arguments, *options)

    return run
