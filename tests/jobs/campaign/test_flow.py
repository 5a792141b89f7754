import csv
import gzip
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
from places import CHECKOUT

from flumeloads.pipeline.case.loading import load_case
from flumeloads.pipeline.jobs.campaign import receipts
from flumeloads.pipeline.jobs.campaign.receipts import RECEIPT, Job, current_state, run_job


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def pooled(folder):
    names = sorted(set(pd.read_parquet(folder / "events.parquet")["test"]))
    assert names == json.loads((folder / "calibration.json").read_text(encoding="utf-8"))["tests"]
    return [int(name[-2:]) for name in names]


def test_only_what_changed_is_run_again(small, campaign):
    assert "6 run, 0 unchanged" in campaign(small).stdout
    first = (small / "out" / "calibration.json").read_bytes()
    (small / "synthetic-01.csv.gz").touch()
    assert "0 run, 6 unchanged" in campaign(small).stdout
    assert (small / "out" / "calibration.json").read_bytes() == first

    (small / "out" / "calibration.json").write_text("edited")
    assert "--force" in campaign(small).stderr and (small / "out" / "calibration.json").read_text() == "edited"
    assert "0 run, 6 unchanged" in campaign(small, "--force").stdout
    assert (small / "out" / "calibration.json").read_bytes() == first

    edit(small / "tests.csv", "02.csv.gz,0.4,", "02.csv.gz,0.41,")
    (small / "out" / "tests" / "synthetic-03" / "events.csv").unlink()
    (small / "out" / "tests" / "synthetic-04" / RECEIPT).write_text("{")
    (small / "synthetic-05.csv.gz").write_bytes(gzip.compress(b"F,WG1\nno,numbers\n"))
    table = (small / "tests.csv").read_text().splitlines()
    (small / "tests.csv").write_text("\n".join(table[:-1]))
    result = campaign(small)
    assert result.exit_code == 1 and "3 run, 1 unchanged, 1 failed" in result.stdout
    assert pooled(small / "out") == [1, 2, 3, 4]
    assert [row["status"] for row in rows(small / "out" / "tests.csv")] == ["ok"] * 4 + ["failed"]


def test_a_changed_corrections_file_runs_its_own_test_again(small, campaign):
    header, first, second, *_ = (small / "tests.csv").read_text().splitlines()
    (small / "tests.csv").write_text(f"{header},corrections\n{first},first.toml\n{second},\n")
    (small / "first.toml").write_text("format_version = 1\n")
    assert "2 run, 0 unchanged" in campaign(small).stdout
    before = pd.read_parquet(small / "out" / "events.parquet")
    time_s = before["peak_time_s"][before["test"] == "synthetic-01"].iloc[3]

    (small / "first.toml").write_text(f'[[exclude]]\ntime_s = {time_s}\nreason = "a splash"\n')
    assert "1 run, 1 unchanged" in campaign(small).stdout
    after = pd.read_parquet(small / "out" / "events.parquet")
    assert after.loc[after["excluded"], ["test", "peak_time_s"]].to_numpy().tolist() == [["synthetic-01", time_s]]


def test_a_record_that_keeps_its_size_and_time_is_seen_to_change(tmp_path, monkeypatch):
    monkeypatch.setattr(receipts, "_SETTLED_NS", 0)
    (path := tmp_path / "r.csv").write_text("1,2")
    earlier, status = receipts.fingerprint(path), path.stat()
    assert (receipts.fingerprint(path, earlier) is earlier) == (os.name == "posix")
    time.sleep(0.05)
    path.write_text("1,3")
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert receipts.fingerprint(path, earlier)["sha256"] != earlier["sha256"]


def test_a_new_version_or_swash_deck_outdates_a_test(tmp_path):
    shutil.copytree(CHECKOUT / "sample_data" / "swash_wall", tmp_path / "sample_data" / "swash_wall")
    (tmp_path / "configs").mkdir()
    case = load_case(Path(shutil.copy(CHECKOUT / "configs" / "swash_wall.toml", tmp_path / "configs")))
    assert run_job(job := Job(case, tmp_path / "out")) is None and current_state(job)
    assert current_state(newer := Job(case, job.folder, version="99")) is None
    assert "Install the same" in run_job(newer)
    with (tmp_path / "sample_data" / "swash_wall" / "wall_irregular.sws").open("a") as deck:
        deck.write("$ changed\n")
    assert current_state(job) is None


def test_broken_and_oddly_named_cases_stop_no_other(small, cli):
    base = (small / "base.toml").read_text() + "[water]\ndepth_m = 0.4\n"
    names = {"a": "../../up", "b": "../../up", "c": "=1+1 <script>$x^{$", "lost": "lost"}
    for number, (stem, name) in enumerate(names.items(), 1):
        record = f'[record]\npath = "{"none" if stem == "lost" else f"synthetic-0{number}"}.csv.gz"'
        (small / f"{stem}.toml").write_text(f'name = "{name}"\n' + base.replace("[record]", record))
    (small / "garbled.toml").write_bytes(b"\xff[[ =")
    before = set(small.iterdir())
    cases = [small / f"{stem}.toml" for stem in (*names, "garbled", "absent")]
    result = cli("campaign", *cases, "-o", small / "out")
    listed = rows(small / "out" / "tests.csv")
    assert result.exit_code == 1 and [row["status"] for row in listed] == ["ok"] * 3 + ["failed"] * 3
    assert [row["name"] for row in listed[:3]] == ["../../up (a)", "../../up (b)", "'=1+1 <script>$x^{$"]
    for row, file in zip(listed[3:], ("none.csv.gz", "garbled.toml", "absent.toml"), strict=True):
        assert file in row["cause"] and file in result.stderr
    assert set(small.iterdir()) - before == {small / "out"}
    page = (small / "out" / "report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;$x" in page and "<script>$x" not in page and "garbled.toml" in page


def test_a_campaign_whose_tests_all_fail_still_lists_them(tmp_path, cli):
    (tmp_path / "a.toml").write_text("[[")
    assert cli("campaign", tmp_path / "a.toml", "-o", tmp_path / "out").exit_code == 1
    assert rows(tmp_path / "out" / "tests.csv")[0]["status"] == "failed" and pooled(tmp_path / "out") == []


def test_the_table_is_never_overwritten(small, campaign):
    table = (small / "tests.csv").read_bytes()
    result = campaign(small, out=".")
    assert result.exit_code == 2 and "is an input" in result.stderr
    assert (small / "tests.csv").read_bytes() == table and not (small / "tests").exists()


@pytest.mark.parametrize("arguments", [[], ["none.toml"], ["a.toml", "b.toml", "t.csv"], ["a.toml", "--jobs", "0"]])
def test_a_wrong_command_line_is_bad_input(cli, tmp_path, arguments):
    assert cli("campaign", *arguments, "-o", tmp_path / "out").exit_code == 2


def test_a_killed_campaign_resumes_with_nothing_lost(small, campaign):
    command = [sys.executable, "-c", "from flumeloads.pipeline.cli.main import main; main()", "campaign"]
    with subprocess.Popen(
        [*command, "base.toml", "tests.csv", "-o", "out", "-j1"], cwd=small, stdout=subprocess.PIPE
    ) as run:
        while len(list(small.glob(f"out/tests/*/{RECEIPT}"))) < 2 and run.poll() is None:
            time.sleep(0.005)
        run.kill()
        # The pipe closes only when the worker has gone too.
        run.communicate(timeout=30)
    done = len(list(small.glob(f"out/tests/*/{RECEIPT}")))
    assert 2 <= done < 6 and f"{6 - done} run, {done} unchanged" in campaign(small).stdout
    campaign(small, out="whole")
    for name in ("calibration.json", "validation.csv", "events.parquet"):
        assert (small / "out" / name).read_bytes() == (small / "whole" / name).read_bytes()
    assert not list(small.rglob(".*.flumeloads[-.]*"))
