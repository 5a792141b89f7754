"""Synthetic text records. Each expected value is the one written into the file."""

import gzip
import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flumeloads.pipeline.api.frames import read_record
from flumeloads.pipeline.records.formats.text import decoding
from flumeloads.pipeline.records.store import limits
from flumeloads.theory.errors import InputError

TIMES = {
    "Time [s]": lambda ms: f"{ms / 1000:.3f}",
    "t [ms]": str,
    "Zeit": lambda ms: f"23:59:59.{ms + 990:03d}" if ms < 10 else f"00:00:00.{ms - 10:03d}",
    "timestamp": lambda ms: f"2024-02-01T12:00:00.{ms:03d}",
    "Date time": lambda ms: f"01/02/2024 23:59:59.{ms + 990:03d}" if ms < 10 else f"02/02/2024 00:00:00.{ms - 10:03d}",
}


@settings(max_examples=80)
@given(
    seed=st.integers(0, 1000),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,", "|."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from([[], ["Test 12, 3 µs; wall", ""], ["# made by a logger", "Rate: 1000"]]),
    time=st.sampled_from(list(TIMES)),
    style=st.sampled_from(["{:.4f}", "{:.5e}", "{:.5E}D"]),
    flags=st.sets(st.sampled_from(["units row", "index", "gzip", "blank row", "trailing", "quotes"])),
)
def test_random_dialects_are_read_back(seed, marks, encoding, end, title, time, style, flags):
    separator, decimal = marks
    values = np.round(np.random.default_rng(seed).uniform(-9, 9, (30, 2)), 4)
    cell = lambda v: style[:-1].format(v).replace("E", "D") if style[-1] == "D" else style.format(v)  # noqa: E731
    names = [time, "P 1", "WG 2"] if "units row" in flags else [time, "P 1 [kPa]", "WG 2 (cm)"]
    rows = [names, *([["[ms]" if "ms" in time else "[s]", "kPa", "cm"]] if "units row" in flags else [])]
    rows += [[c.replace(".", decimal) for c in (TIMES[time](ms), *map(cell, row))] for ms, row in enumerate(values)]
    if "index" in flags:
        rows = [
            [label, *row] for label, row in zip(["index", "-"][: len(rows) - 30] + list(range(30)), rows, strict=True)
        ]
    quote = '"' * ("quotes" in flags)
    joint = "   " if separator == " " else separator
    lines = [joint.join(f"{quote}{c}{quote}" for c in row) + joint * ("trailing" in flags) for row in rows]
    lines[10:10] = [""] * ("blank row" in flags)
    data = (end.join([*title, *lines]) + end).encode(encoding)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "record"
        path.write_bytes(gzip.compress(data) if "gzip" in flags else data)
        frame = read_record(path)
    assert list(frame) == ["time_s", "P 1", "WG 2"]
    np.testing.assert_allclose(
        frame.to_numpy(), np.column_stack([np.arange(30) / 1000, values * [1000, 0.01]]), atol=1e-9
    )


@pytest.mark.parametrize(
    "text",
    [
        "Time P 1 WG 2\n0.0 1 4\n0.1 2 5\n0.2 3 6\n",
        "Time [s] P 1 [Pa] WG 2 [m]\n0.0 1 4\n0.1 2 5\n0.2 3 6\n",
        "time,P 1,WG 2\n0,0.0,1,4\n1,0.1,2,5\n2,0.2,3,6\n",
        ",Sensors,\ntime,P 1,WG 2\nGain,1,1\n0.0,1,4\n# pause\n0.1,2,5\n,,\n0.2,3,6\nEnd of data\n",
        'time,P 1,WG 2,note\n0.0,1,4,a\n0.1,2,5\ntime,P 1,WG 2,note\n0.2,3,6,"b, c"\n',
        "P 1;time;WG 2\n1;0,0;4\n2;0,1;5\n0,3+001;0,2;6\n".replace("0,3+001", "0.3+001"),
    ],
)
def test_odd_layouts(read, text):
    frame = read(text)
    np.testing.assert_allclose(frame[["time_s", "P 1", "WG 2"]], [[0, 1, 4], [0.1, 2, 5], [0.2, 3, 6]])


def test_no_header_and_no_time(read):
    assert read("0.0 5\n0.5 7\n1.0 6\n").to_dict("list") == {"time_s": [0, 0.5, 1], "column_2": [5, 7, 6]}
    assert read("P\n5\n7\n6\n", sample_rate_hz=2)["time_s"].tolist() == [0, 0.5, 1]
    with pytest.raises(InputError, match="holds no time"):
        read("index,P\n0,5\n1,7\n2,6\n")


@pytest.mark.parametrize(("last", "count"), [("0.3,4.25", 4), ("0.3,4.2", 3), ("0.3,", 3), ("0.", 3), ("0.3,-", 3)])
def test_a_cut_last_row_is_dropped(read, last, count):
    frame = read(f"time,P\n0.0,1.25\n0.1,2.25\n0.2,3.25\n{last}")
    assert (len(frame), bool(frame.attrs["warnings"])) == (count, count == 3)


def test_a_cut_gzip_file_gives_what_it_has(read):
    data = gzip.compress(("time,P\n" + "".join(f"{n / 100},{n}\n" for n in range(5000))).encode())
    frame = read(data[: len(data) // 2])
    assert 1000 < len(frame) < 5000
    assert frame["P"].tolist() == list(range(len(frame)))
    assert "cut off" in frame.attrs["warnings"][-1]


@pytest.mark.parametrize("line", [2, 3, 400])
@pytest.mark.parametrize(
    ("row", "problem"), [("{},1.5,x7", "not a number"), ("{},1.5", "cells"), ("{},1,5,2", "cells")]
)
def test_a_bad_row_is_refused_by_its_line(read, monkeypatch, line, row, problem):
    monkeypatch.setattr(decoding, "PIECE_BYTES", 1000)
    lines = ["time,a,b", *(f"{n / 10},1.5,2.5" for n in range(500))]
    lines[line - 1] = row.format((line - 2) / 10)
    with pytest.raises(InputError, match=f"line {line}: .*{problem}"):
        read("\n".join(lines) + "\n")


def test_ambiguous_numbers_are_refused_until_the_case_decides(read):
    text, channels = "time\tP\n0.0\t987.5\n0.1\t1,234\n0.2\t1,234.5\n", {"P": {"kind": "pressure", "unit": "Pa"}}
    with pytest.raises(InputError, match=r"line 3.*ambiguous"):
        read(text, channels)
    assert read(text, channels, decimal=".")["P"].tolist() == [987.5, 1234, 1234.5]
    with pytest.raises(InputError, match="ambiguous"):
        read("time,P\n0,0,1,5\n0,1,2,5\n0,2,3,5\n")


def test_exception_values_are_missing_unless_the_signal_passes_through_them(read):
    wave = np.round(300 * np.sin(np.arange(4000) / 200))
    assert (wave == -99).any()
    dirty = wave.copy()
    dirty[300], dirty[1500:1600], dirty[2000] = -99, -99, -1e6
    cells = ["*****" if n == 50 else f"{value:g}" for n, value in enumerate(dirty)]
    frame = read("P\n" + "\n".join(cells) + "\n", sample_rate_hz=100)
    wave[[50, 300, 2000, *range(1500, 1600)]] = np.nan
    np.testing.assert_array_equal(frame["P"], wave)


LVM = """LabVIEW Measurement\t
Separator\tTab
Decimal_Separator\t,
X_Columns\tNo
***End_of_Header***\t

Channels\t2\t\t
Y_Unit_Label\tkPa\tmm\t
X_Dimension\tTime\tTime\t
X0\t0,0E+0\t0,0E+0\t
Delta_X\t0,100000\t0,100000\t
***End_of_Header***\t\t\t
X_Value\tA\tB\tComment
\t1,000\t4,000\tstart
\t2,000\t5,000

Channels\t2\t\t
X0\t2,0E-1\t2,0E-1\t
***End_of_Header***\t\t\t
X_Value\tA\tB\tComment
\t3,000\t6,000
"""
CATMAN = "HBM_CATMAN_DATAFILE_40\n\n2024-01-01\nCHANNELS: 3\nSEPARATOR: 59\n\nTime 1 CH=1;A CH=2;B CH=3\ns;kPa;mm\ndt =100 ms;dt =100 ms;dt =100 ms\n0 Zero;1 Zero;2 Zero\n\n0,0;1;4\n0,1;2;5\n0,2;3;6\n"  # noqa: E501
DUALSPHYSICS = " ;PosX [m]:;1;2\n ;PosZ [m]:;0;0\nPart;Time [s];A [kPa];B [mm]\n0;0;1;4\n1;0.1;2;5\n2;0.2;3;6\n"
OPENFOAM = (
    "# Probe 0 (1 0 0)\n# Probe 1 (1 0 1)\n# Time 0 1\n 0 1000 .004\n 0 1000 .004\n .1 2000 .005\n .2 3000 .006\n"
)


@pytest.mark.parametrize(
    ("text", "name"), [(LVM, "LabVIEW"), (CATMAN, "catman"), (DUALSPHYSICS, "DualSPHysics"), (OPENFOAM, "OpenFOAM")]
)
def test_programs_dialects(read, text, name):
    frame = read(text)
    assert name in frame.attrs["format"]
    np.testing.assert_allclose(frame, [[0, 1000, 0.004], [0.1, 2000, 0.005], [0.2, 3000, 0.006]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"time,P\n", "no row of numbers"),
        (b"time,P\n0,1\n", "no time series"),
        (bytes(range(256)), "not text"),
        (gzip.compress(b"1" * 3 * limits.LINE_BYTES), "line is longer"),
        (b"1," * (limits.COLUMNS + 1) + b"1\n", "columns are more"),
        (b"title\n" * 6000 + b"0,1\n1,2\n", "first 5,000 lines"),
    ],
    ids=range(7),
)
def test_limits_and_non_records(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


BODY = "".join(f"{n / 100:.2f},{100 + n}.5,{200 + n}.5\n" for n in range(50))


@pytest.mark.parametrize(
    "second", ["1,2,3", "0,1,2", "0,40123,40124", ",0.05,0.1", "z,0.05,0.1", "-1,5,6\n-2,0,0\n-3,0.1,0.2"]
)
def test_a_second_header_row_is_no_sample(read, second):
    frame = read(f"time,P1,P2\n{second}\n{BODY}")
    assert frame["P1"].tolist() == [100.5 + n for n in range(50)]
    assert [finding["code"] for finding in frame.attrs["findings"]] == ["rows_left_out"]


@pytest.mark.parametrize("separator", [",", "\t", " "])
def test_a_header_with_more_names_than_cells_is_named_as_that(read, separator):
    frame = read(f"time,P1,P2,P3\n{BODY}".replace(",", separator))
    assert any("4 names" in warning and "3 cells" in warning for warning in frame.attrs["warnings"])
