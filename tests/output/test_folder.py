import errno
import json
from pathlib import Path

import filelock
import pytest

from flumeloads.pipeline import InputError
from flumeloads.pipeline.output import manifest, swap
from flumeloads.pipeline.output.folder import staged
from flumeloads.pipeline.output.manifest import MANIFEST


def fill(folder, files, **options):
    with staged(folder, **options) as (new, _):
        for name, text in files.items():
            (new / name).parent.mkdir(exist_ok=True)
            (new / name).write_text(text)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_a_second_run_replaces_the_products_files_and_no_others(tmp_path):
    fill(tmp_path / "out", {"a.csv": "1", "figures/old.png": "1", "report.html": "1"})
    (tmp_path / "out/figures/mine.png").write_text("mine")
    fill(tmp_path / "out", {"a.csv": "2"})
    assert contents(tmp_path) == {"out/a.csv": "2", "out/figures/mine.png": "mine"}


def test_a_users_file_with_a_results_name_is_not_overwritten(tmp_path):
    (tmp_path / "a.csv").write_text("mine")
    with pytest.raises(InputError, match="not written by flumeloads"):
        fill(tmp_path, {"a.csv": "1", "b.csv": "1"})
    assert contents(tmp_path) == {"a.csv": "mine"}


def test_an_interrupted_run_leaves_the_earlier_results(tmp_path):
    fill(tmp_path / "out", {"a.csv": "1"})
    with pytest.raises(KeyboardInterrupt), staged(tmp_path / "out") as (new, _):
        (new / "a.csv").write_text("half")
        raise KeyboardInterrupt
    assert contents(tmp_path) == {"out/a.csv": "1"}


def test_a_file_that_cannot_be_moved_undoes_the_moves_before_it(tmp_path, monkeypatch):
    fill(tmp_path / "out", {"a.csv": "1", "b.csv": "1"})
    replace = Path.replace

    def locked(source, target):
        if source.parts[-2:] == ("new", "b.csv"):
            raise PermissionError("open in a spreadsheet")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(PermissionError):
        fill(tmp_path / "out", {"a.csv": "2", "b.csv": "2"})
    assert contents(tmp_path) == {"out/a.csv": "1", "out/b.csv": "1"}


def test_an_input_in_the_folder_is_never_changed(tmp_path):
    fill(tmp_path / "out", {"record.parquet": "1"})
    fill(tmp_path / "out", {"record.parquet": "2", "a.csv": "2"}, inputs=[tmp_path / "out/record.parquet"])
    assert contents(tmp_path) == {"out/record.parquet": "1", "out/a.csv": "2"}


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path):
    fill(tmp_path / "out", {"a.csv": "1"})
    (tmp_path / "thesis.txt").write_text("mine")
    (tmp_path / "out" / MANIFEST).write_text(json.dumps({"files": ["a.csv", "../thesis.txt"]}))
    fill(tmp_path / "out", {"a.csv": "2"})
    assert contents(tmp_path / "out") == {"a.csv": "2", "earlier-results/a.csv": "1"}
    assert (tmp_path / "thesis.txt").read_text() == "mine"


@pytest.mark.parametrize("edited", ["a.csv", "report.html"], ids=["replaced", "removed"])
def test_an_edited_file_stays_unless_forced(tmp_path, edited):
    fill(tmp_path / "out", {"a.csv": "1", "report.html": "1"})
    (tmp_path / "out" / edited).write_text("x")
    with pytest.raises(InputError, match=f"{edited}.*--force"), staged(tmp_path / "out"):
        pytest.fail("the work began")
    assert contents(tmp_path / "out") == {"a.csv": "1", "report.html": "1", edited: "x"}
    fill(tmp_path / "out", {"a.csv": "2"}, force=True)
    assert contents(tmp_path) == {"out/a.csv": "2"}


@pytest.mark.parametrize("large_bytes", [0, 100])
def test_an_edit_during_the_run_is_seen(tmp_path, monkeypatch, large_bytes):
    monkeypatch.setattr(manifest, "_LARGE_BYTES", large_bytes)
    fill(tmp_path / "out", {"a.csv": "1"})
    with pytest.raises(InputError, match="--force"), staged(tmp_path / "out"):
        (tmp_path / "out/a.csv").write_text("edited")
    assert contents(tmp_path) == {"out/a.csv": "edited"}


def test_force_does_not_reach_a_users_file(tmp_path):
    fill(tmp_path / "out", {"a.csv": "1"})
    (tmp_path / "out/b.csv").write_text("mine")
    with pytest.raises(InputError, match="not written by flumeloads"):
        fill(tmp_path / "out", {"b.csv": "2"}, force=True)


def test_results_without_checksums_go_beside_a_folder_that_has_the_name(tmp_path):
    fill(tmp_path / "out", {"report.html": "1", "figures/a.png": "1", "earlier-results/a.csv": "mine"})
    (tmp_path / "out" / MANIFEST).write_text(json.dumps({"files": ["report.html", "figures/a.png"]}))
    fill(tmp_path / "out", {})
    kept = {"earlier-results-2/report.html": "1", "earlier-results-2/figures/a.png": "1"}
    assert contents(tmp_path / "out") == {"earlier-results/a.csv": "mine", **kept}


def test_a_second_run_is_refused_while_the_first_works(tmp_path, monkeypatch):
    monkeypatch.setattr(swap, "_WAIT_S", 0)
    with staged(tmp_path / "out") as (new, _):
        (new / "a.csv").write_text("first")
        with pytest.raises(InputError, match="another run"):
            fill(tmp_path / "other/../out", {"a.csv": "second"})
        fill(tmp_path / "out2", {"a.csv": "elsewhere"})
    assert contents(tmp_path) == {"out/a.csv": "first", "out2/a.csv": "elsewhere"}


def test_a_disk_without_locks_still_takes_results(tmp_path, monkeypatch):
    def unsupported(*_, **__):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(filelock.FileLock, "acquire", unsupported)
    fill(tmp_path / "out", {"a.csv": "1"})
    assert contents(tmp_path) == {"out/a.csv": "1"}
