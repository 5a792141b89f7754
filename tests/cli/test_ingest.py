import pandas as pd


def test_a_bare_record_gives_every_numeric_channel_in_si(cli, tmp_path):
    (tmp_path / "run.csv").write_text("time,P [kPa],note,raw\n0,1,a,5\n0.5,2,b,6\n")
    assert cli("ingest", tmp_path / "run.csv", "-o", tmp_path / "new" / "r.parquet").exit_code == 0
    stored = pd.read_parquet(tmp_path / "new" / "r.parquet").to_dict("list")
    assert stored == {"time_s": [0, 0.5], "P": [1000, 2000], "raw": [5, 6]}


def test_a_failure_leaves_other_files_as_they_were(cli, tmp_path):
    record, output = tmp_path / "run.csv", tmp_path / "r.parquet"
    record.write_text("time,P\n0,1\n0.5,2\n")
    cli("ingest", record, "-o", output)
    assert cli("ingest", output, "-o", output).exit_code == 2
    assert cli("ingest", output, "-o", record).exit_code == 2
    before = output.read_bytes()
    record.write_text("time,P\n0,1\n0.5,2\n1,x3\n")
    assert cli("ingest", record, "-o", output).exit_code == 2
    assert (output.read_bytes(), sorted(tmp_path.iterdir())) == (before, [output, record])
