"""Edited, half-replaced, moved and shared result folders, and a full disk, through the commands and Python."""

import json
import ntpath
import os
import shutil
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

import numpy as np
import pandas as pd
import pytest
from places import TESTS

from flumeloads.pipeline import InputError, load_results, run
from flumeloads.pipeline.cli import demo
from flumeloads.pipeline.common.strict_json import RelativePaths, relative_path
from flumeloads.pipeline.jobs import demo as samples
from flumeloads.pipeline.records import ingest, reuse
from flumeloads.pipeline.records.new_case import draft
from flumeloads.pipeline.records.store.samples import SampleWriter
from flumeloads.pipeline.synthetic import WallTest

PRIVATE = "private folder"


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("source") / PRIVATE).mkdir()
    case = WallTest(waves=4, still_start_s=3, still_end_s=3).write(folder)
    shutil.copy(TESTS / "promises/release_1/calibration.json", folder)
    case.write_text(case.read_text() + '\n[coefficients]\ncalibration = "calibration.json"\n')
    run(case.rename(folder / "case.toml"), folder / "out", report=False)
    return folder


@pytest.fixture
def home(source, tmp_path, monkeypatch):
    """The inputs and their results, moved together."""
    monkeypatch.chdir(shutil.copytree(source, tmp_path / PRIVATE))
    return tmp_path / PRIVATE


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@contextmanager
def room_for(size_bytes):
    """The system itself then refuses to write, inside Arrow too."""
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize(
    ("arguments", "file"),
    [
        (("run", "case.toml", "-o", "out"), "out/events.csv"),
        (("run", "case.toml", "-o", "out"), "out/record.parquet"),
        (("compare", "out", "out", "-o", "both"), "both/ratios.csv"),
    ],
)
def test_a_command_replaces_an_edited_file_only_with_force(home, cli, arguments, file):
    assert cli(*arguments, "--no-report").exit_code == 0
    written = bytearray((home / file).read_bytes())
    (home / file).write_bytes(written[:999] + b"edit" + written[1003:])
    before = snapshot(home)
    refused = cli(*arguments, "--no-report")
    assert refused.exit_code == 2 and "--force" in refused.stderr and snapshot(home) == before
    assert cli(*arguments, "--no-report", "--force").exit_code == 0
    assert (home / file).read_bytes() == written


def test_python_replaces_an_edited_file_only_with_force(home):
    (home / "out/events.csv").write_text("edited")
    with pytest.raises(InputError, match="force=True"):
        run("case.toml", "out", report=False)
    assert len(run("case.toml", "out", report=False, force=True).events) == len(load_results("out").events) == 4


def test_the_demo_replaces_an_edited_file_only_with_force(home, cli, monkeypatch):
    forced = []
    monkeypatch.setattr(samples, "copy_samples", lambda *_: [home / "case.toml"])
    monkeypatch.setattr(demo, "run_demo_campaign", lambda _, force: forced.append(force) or True)
    monkeypatch.setattr("flumeloads.pipeline.output.report.run.sections.write_report", lambda *_: None)
    (shutil.copytree("out", home / "demo/results/case") / "events.csv").write_text("edited")
    assert "--force" in cli("demo", "-o", "demo").stderr
    assert cli("demo", "-o", "demo", "--force").exit_code == 0 and forced == [True]


def test_every_reader_takes_a_half_replaced_folder(home, cli, monkeypatch):
    old, replace, copies = load_results("out"), os.replace, []

    def copy_first(source, target):
        if Path(target).name == "summary.json":
            copies.extend(shutil.copytree(home / "out", home / name) for name in ("loaded", "compared"))
        replace(source, target)

    (home / "case.toml").write_text((home / "case.toml").read_text().replace('"kPa"', '"kPa", gain = 2'))
    monkeypatch.setattr(os, "replace", copy_first)
    run("case.toml", "out", report=False)
    monkeypatch.setattr(os, "replace", replace)
    assert (copies[0] / "envelope.csv").read_bytes() == (home / "out/envelope.csv").read_bytes()
    pd.testing.assert_frame_equal(load_results("loaded").envelope, old.envelope)
    assert cli("compare", "compared", "out", "-o", "both", "--no-report").exit_code == 0
    ratio = json.loads((home / "both/summary.json").read_text("utf-8"))["non_impulsive"]["ratio"]
    assert max(ratio, 1 / ratio) == pytest.approx(2, rel=0.05)


@pytest.mark.parametrize("size_bytes", [50_000, 500_000])
def test_a_full_disk_is_a_clear_error_and_changes_nothing(home, cli, size_bytes):
    before = snapshot(home)
    with room_for(size_bytes):
        results = [cli("run", "case.toml", "-o", "out", "--force"), cli("demo", "-o", home.parent / "demo")]
        with pytest.raises(InputError, match="no space left"):
            run("case.toml")
    assert all(result.exit_code == 2 and "no space left" in result.stderr for result in results)
    assert snapshot(home) == before and not list(home.parent.rglob("*.partial"))


def test_a_record_of_many_blocks_reports_the_first_failure(tmp_path):
    with room_for(300_000), pytest.raises(OSError, match="too large"), SampleWriter(tmp_path / "r", ["a"]) as writer:
        for _ in range(5):
            writer.write(dict.fromkeys(("time_s", "a"), np.zeros(1 << 16)))


def test_no_stored_file_names_the_users_folders(home, cli):
    assert cli("run", home / "case.toml", "-o", home / "results/full").exit_code == 0
    assert (
        cli("compare", home / "out", home / "results/full", "-o", home / "results/both", "--no-report").exit_code == 0
    )
    assert not [path for path, data in snapshot(home).items() if PRIVATE.encode() in data]
    summary = load_results("results/full").summary
    assert summary["case"]["record"]["path"] == summary["inputs"][0]["path"] == "../../synthetic_wall.csv"
    assert any("from ../../calibration.json" in step["note"] for step in summary["steps"])
    assert json.loads((home / "results/both/summary.json").read_text("utf-8"))["second"]["folder"] == "../full"


def test_a_moved_folder_opens_and_its_record_serves_again_until_the_build_changes(home, monkeypatch):
    results = load_results("out")
    assert len(results.signals) == results.summary["record"]["samples"]
    monkeypatch.setattr(ingest, "open_sources", lambda *_, **__: 1 / 0)
    again = run("case.toml", "out", report=False)
    assert again.summary == results.summary and len(again.signals) == len(results.signals)
    monkeypatch.setattr(reuse, "build", lambda: "another")
    with pytest.raises(ZeroDivisionError):
        run("case.toml", "out", report=False)


def test_paths_are_rewritten_in_sentences_but_not_in_what_only_looks_like_one(tmp_path):
    record, channel = tmp_path / "my data" / "a.h5", str(tmp_path / "p1")
    relative = RelativePaths(tmp_path / "out", [record])
    assert relative.within({"path": [str(record)], "column": channel}) == {
        "path": ["../my data/a.h5"],
        "column": channel,
    }
    sentence = relative.within(f"Took {record}.gz, '{tmp_path / 'b.sws'}' and {record}.")
    assert sentence.replace("\\", "/") == "Took ../my data/a.h5.gz, '../b.sws' and ../my data/a.h5."


def test_a_path_on_another_windows_drive_keeps_only_its_name(monkeypatch):
    class Resolved(PureWindowsPath):
        def resolve(self):
            return self

    monkeypatch.setattr(os.path, "relpath", ntpath.relpath)
    assert relative_path(Resolved("D:/users/me/a.csv"), Resolved("C:/out")) == "a.csv"


@pytest.mark.parametrize(("size_bytes", "left"), [(3000, []), (15_000, ["a.toml"])])
def test_init_on_a_full_disk_leaves_no_part_of_a_file(cli, tmp_path, monkeypatch, size_bytes, left):
    (record := tmp_path / "a.csv").write_text("time,P [Pa]\n0,1\n0.1,2\n0.2,1\n")
    monkeypatch.setattr(draft, "TO_FILL", "FILL IN" * 200)  # so that the case is larger than the stored record
    with room_for(size_bytes):
        result = cli("init", record, "-o", tmp_path / "new" / "a.toml")
    assert result.exit_code == 2 and "no space" in result.stderr
    assert [path.name for path in (tmp_path / "new").iterdir()] == left


@pytest.mark.parametrize("text", ["", "\n# Corrections by hand\n"])
def test_an_empty_corrections_file_is_refused(cli, home, text):
    (home / "case.toml").write_text('corrections = "c.toml"\n' + (home / "case.toml").read_text())
    (home / "c.toml").write_text(text)
    assert "is empty" in cli("run", "case.toml", "-o", "out", "--no-report").stderr
    (home / "c.toml").write_text('format_version = "1"')
    assert cli("run", "case.toml", "-o", "out", "--no-report").exit_code == 0


def test_nothing_is_staged_in_a_folder_that_only_its_owner_may_read(cli, home, monkeypatch):
    """On Windows, a file keeps the rights of the folder in which it was made."""
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: (modes.append(mode), mkdir(path, mode)))
    assert cli("run", "case.toml", "-o", "new", "--no-report").exit_code == 0
    assert set(modes) == {0o777}
