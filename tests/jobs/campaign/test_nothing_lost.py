"""A campaign's folder that is edited, moved, short of space, or of another build."""

import errno
import shutil

import pytest

from flumeloads.pipeline import flow
from flumeloads.pipeline.case.loading import load_case
from flumeloads.pipeline.common import version
from flumeloads.pipeline.jobs.campaign import receipts, running
from flumeloads.pipeline.jobs.campaign.receipts import fingerprint
from flumeloads.pipeline.output.manifest import MANIFEST

PRIVATE = "private folder"


@pytest.fixture(scope="module")
def done(small_source, campaign, tmp_path_factory):
    folder = shutil.copytree(small_source, tmp_path_factory.mktemp("done") / PRIVATE)
    (folder / "tests.csv").write_text("\n".join((folder / "tests.csv").read_text().splitlines()[:3]))
    assert "2 run" in campaign(folder).stdout
    return folder


@pytest.fixture
def moved(done, tmp_path):
    return shutil.copytree(done, tmp_path / PRIVATE)


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def change_first_test(folder):
    (folder / "tests.csv").write_text((folder / "tests.csv").read_text().replace(".gz,0.4,", ".gz,0.41,", 1))


def test_a_moved_campaign_is_not_run_again_and_names_none_of_the_users_folders(moved, cli):
    with (moved / "tests.csv").open("a") as table:
        table.write("\nlost,absent.csv,0.4,0.2,2,\nwrong,absent.csv,-1,0.2,2,\n")
    result = cli("campaign", moved / "base.toml", moved / "tests.csv", "-o", moved / "out", "--group-by", "record.path")
    assert "0 run, 2 unchanged, 2 failed" in result.stdout
    assert not [path for path, data in snapshot(moved).items() if PRIVATE.encode() in data]
    listed = (moved / "out/tests.csv").read_text("utf-8")
    assert "../tests.csv, line 2" in listed and "../absent.csv" in listed


def test_an_edited_test_stops_the_campaign_only_if_it_must_run_again(moved, campaign):
    events = moved / "out/tests/synthetic-01/events.csv"
    events.write_text("edited")
    assert "0 run" in campaign(moved).stdout and events.read_text() == "edited"
    assert "1 run" in campaign(moved, "--force").stdout and events.read_text() != "edited"
    events.write_text("edited")
    change_first_test(moved)
    before, refused = snapshot(moved), campaign(moved)
    assert refused.exit_code == 2 and "--force" in refused.stderr and snapshot(moved) == before


def test_a_full_disk_stops_the_campaign_and_keeps_its_results(moved, campaign, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("flumeloads.pipeline.output.writing.write_results", full)
    change_first_test(moved)
    before, result = snapshot(moved / "out/tests/synthetic-01"), campaign(moved)
    assert result.exit_code == 2 and "no space left" in result.stderr
    assert (
        snapshot(moved / "out/tests/synthetic-01") == before and "failed" not in (moved / "out/tests.csv").read_text()
    )


def test_a_receipt_does_not_vouch_for_another_runs_files(moved, campaign):
    base = (moved / "base.toml").read_text().replace("[record]", '[record]\npath = "synthetic-03.csv.gz"')
    (moved / "other.toml").write_text(base + "[water]\ndepth_m = 0.45\n")
    flow.run_case(load_case(moved / "other.toml"), moved / "out/tests/synthetic-01", report=False)
    assert "1 run, 1 unchanged" in campaign(moved).stdout


def test_another_build_of_the_same_version_redoes_every_test(moved, campaign, monkeypatch):
    for module in (running, receipts):
        monkeypatch.setattr(module, "build", lambda: f"{version.VERSION}+other")
    assert "2 run, 0 unchanged" in campaign(moved).stdout


def test_a_build_follows_its_source_but_not_its_place_or_line_ends(tmp_path, monkeypatch):
    builds = []
    for place, source in enumerate([b"k = 1\n", b"k = 1\r\n", b"k = 2\n"]):
        (tmp_path / str(place) / "theory").mkdir(parents=True)
        (tmp_path / str(place) / "theory/a.py").write_bytes(source)
        monkeypatch.setattr(version, "_HOME", tmp_path / str(place))
        builds.append(version.build.__wrapped__())
    assert builds[0] == builds[1] != builds[2]


def test_a_record_that_is_a_folder_changes_with_its_files_but_not_with_results_in_it(tmp_path):
    for name in ("probes", "results"):
        (tmp_path / name).mkdir()
    (tmp_path / "probes/p").write_text("1")
    first = fingerprint(tmp_path)
    for name in (MANIFEST, "events.csv"):
        (tmp_path / "results" / name).write_text("1")
    assert fingerprint(tmp_path) == first
    (tmp_path / "probes/p").write_text("1 2")
    assert fingerprint(tmp_path) != first
