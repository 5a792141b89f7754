"""catman, Dewesoft, dfs0 and LabVIEW. Unless a test names its source, it expects the synthetic values it wrote."""

import datetime
import struct
import sys

import nptdms
import numpy as np
import pytest

from flumeloads.pipeline.api.frames import read_record
from flumeloads.pipeline.records.store import limits, samples
from flumeloads.theory.errors import InputError

TIME = np.arange(600) / 100
A, B = np.sin(7 * TIME), np.cos(5 * TIME)
vendors_library = pytest.mark.skipif(sys.platform == "darwin", reason="the vendor has no library for macOS")


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(samples, "BLOCK_ROWS", 256)
    return tmp_path / "måling"


def warned(frame, words):
    return any(words in warning for warning in frame.attrs["warnings"])


def catman(channels, storage=0):
    """From each channel's name, unit, step in ms and values."""

    def text(words):
        return struct.pack("<H", len(words)) + words.encode("cp1252")

    head, body = text("") * 33 + struct.pack("<HI", len(channels), 0) + bytes(4 * len(channels) + 4), b""
    for name, unit, step_ms, values in channels:
        head += struct.pack("<HI", 0, len(values)) + text(name) + text(unit) + text("")
        head += struct.pack("<HHdI", 0, 8, 0, 148) + struct.pack("<dd124xB7x", 0, step_ms, storage) + bytes(11)
        if storage == 2:
            body += struct.pack("<dd", values.min(), values.max())
            values = np.round((values - values.min()) / np.ptp(values) * 32_767)
        body += values.astype(["<f8", "<f4", "<u2"][storage]).tobytes()
    return struct.pack("<HI", 5012, 6 + len(head)) + head + body


@pytest.mark.parametrize("storage", [0, 1, 2])
def test_catman_in_each_precision_and_at_two_rates(path, storage):
    slow = TIME[::5]
    channels = [("Time 1", "s", 10, TIME), ("Zeit 2", "s", 50, slow), ("P", "kN/m²", 10, A), ("WG", "m", 50, slow)]
    path.write_bytes(catman(channels, storage))
    frame = read_record(path)
    np.testing.assert_allclose(frame["time_s"], TIME, atol=1e-12)
    np.testing.assert_allclose(frame["P"], 1000 * A, atol=0.04)
    np.testing.assert_allclose(frame["WG"][:-4], TIME[:-4], atol=1e-4)


def test_a_pause_in_catmans_time_overrules_its_step(path):
    time = TIME + 2 * (TIME >= 3)
    path.write_bytes(catman([("Time", "s", 10, time), ("P", "Pa", 10, A)]))
    np.testing.assert_allclose(read_record(path)["time_s"], time, atol=1e-9)


def test_a_cut_catman_file_is_refused(path):
    whole = catman([("Time", "s", 10, TIME), ("P", "Pa", 10, A)])
    for length in (50, 200, len(whole) - 1):
        path.write_bytes(whole[:length])
        with pytest.raises(InputError, match="damaged or cut short"):
            read_record(path)


@pytest.mark.parametrize(("name", "first"), [("2byte", 0.65017971), ("8byte", 0.59202677)])
def test_catmans_own_files(shared, name, first):
    """The values are those that APReader 1.1.3 reads."""
    frame = read_record(shared / f"formats/catman/{name}.bin")
    np.testing.assert_allclose(frame["time_s"], np.arange(100) / 300, atol=1e-12)
    assert frame["poti5k"][0] == pytest.approx(first, abs=1e-8)
    assert frame["Baumer encoder 2500"][99] == pytest.approx(0.222768005)
    assert frame["Thermocouple Type K"].isna().all()


@vendors_library
def test_dewesofts_own_file_equals_what_its_library_reads(shared, path):
    import dwdatareader

    path.write_bytes((shared / "formats/dewesoft/drive.d7d").read_bytes())
    frame = read_record(path)
    with dwdatareader.DWFile(str(path)) as file:
        np.testing.assert_allclose(frame[["time_s", "GPSvel"]].T, file["GPSvel"].scaled(), atol=1e-9)
    assert warned(frame, "ENG_RPM")


@vendors_library
def test_a_cut_dewesoft_file_is_refused_though_it_crashes_the_library(shared, read):
    with pytest.raises(InputError, match="damaged or cut short"):
        read((shared / "formats/dewesoft/drive.d7d").read_bytes()[:700_000])


def dfs0(path, axis, time, unit="eumUkiloPascal"):
    from mikecore import eum
    from mikecore.DfsBuilder import DfsBuilder
    from mikecore.DfsFactory import DfsFactory
    from mikecore.DfsFile import DfsSimpleType

    builder, factory = DfsBuilder.Create("synthetic"), DfsFactory()
    builder.SetDataType(0)
    builder.SetGeographicalProjection(factory.CreateProjectionUndefined())
    builder.SetTemporalAxis(axis(factory, eum.eumUnit))
    pressure = eum.eumQuantity(eum.eumItem.eumIPressure, eum.eumUnit[unit])
    builder.AddCreateDynamicItem("P", pressure, DfsSimpleType.Float, spatialAxis=factory.CreateAxisEqD0())
    builder.AddCreateDynamicItem("B", eum.eumQuantity(), DfsSimpleType.Double, spatialAxis=factory.CreateAxisEqD0())
    builder.CreateFile(str(written := path.with_name("written.dfs0")))
    file = builder.GetFile()
    for at, moment in enumerate(time):
        file.WriteItemTimeStepNext(moment, np.array([file.FileInfo.DeleteValueFloat if at == 7 else A[at]], "f4"))
        file.WriteItemTimeStepNext(moment, B[at : at + 1])
    file.Close()
    written.rename(path)


DAY = datetime.datetime(2024, 3, 4)
AXES = {
    "even": (lambda make, unit: make.CreateTemporalEqTimeAxis(unit.eumUmillisec, 2000, 10), TIME, 2),
    "calendar": (lambda make, unit: make.CreateTemporalEqCalendarAxis(unit.eumUsec, DAY, 0, 0.01), TIME, 0),
    "uneven": (lambda make, unit: make.CreateTemporalNonEqTimeAxis(unit.eumUminute), (2 + TIME) / 60, 2),
    "uneven calendar": (lambda make, unit: make.CreateTemporalNonEqCalendarAxis(unit.eumUsec, DAY), 2 + TIME, 2),
}


@vendors_library
@pytest.mark.parametrize("memory_bytes", [1 << 20, 0])
@pytest.mark.parametrize("form", AXES)
def test_dfs0_on_each_axis_whole_or_in_blocks(path, monkeypatch, form, memory_bytes):
    monkeypatch.setattr(limits, "IN_MEMORY_BYTES", memory_bytes)
    axis, time, start_s = AXES[form]
    dfs0(path, axis, time)
    frame = read_record(path)
    np.testing.assert_allclose(frame[["time_s", "B"]], np.column_stack([start_s + TIME, B]), atol=1e-9)
    np.testing.assert_allclose(frame["P"], np.where(np.arange(600) == 7, np.nan, 1000 * A), atol=1e-4)
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(InputError, match="damaged or cut short"):
        read_record(path)


@pytest.mark.parametrize(("unit", "size_pa"), [("eumUMetresOfWater", 9806.65), ("eumUFeetOfWater", 0.3048 * 9806.65)])
def test_dfs0s_columns_of_water_do_not_depend_on_the_cases_density(path, case_of, unit, size_pa):
    dfs0(path, *next(iter(AXES.values()))[:2], unit)
    frame = read_record(case_of(path, {"P": {"kind": "pressure"}}, {"water": {"density_kg_m3": 1025}}))
    np.testing.assert_allclose(frame["P"][8:], size_pa * A[8:], atol=1e-2)


@pytest.mark.parametrize(
    ("start", "module", "package"),
    [(b"DHI_DFS_", "mikecore.eum", "mikecore"), (b"MULTI_STREAM_FILE_VER", "dwdatareader", "dwdatareader")],
)
def test_a_missing_library_is_answered_with_its_command(read, monkeypatch, start, module, package):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=f"python -m pip install {package}$"):
        read(start)


def tdms_groups(path, names, starts_s):
    with nptdms.TdmsWriter(path) as writer:
        for name, start_s, values in zip(names, starts_s, np.split(A, 3), strict=True):
            start = np.datetime64("2024-03-04T10:00") + np.timedelta64(round(start_s * 1000), "ms")
            timing = {"wf_increment": 0.01, "wf_start_time": start}
            writer.write_segment([nptdms.ChannelObject(name, "P", values, timing)])


@pytest.mark.parametrize(
    ("names", "starts_s", "pause_s"),
    [("abc", (0, 2, 4), 0), ("abc", (0, 2.016, 3.99), 0), (["Untitled", "Untitled 1", "Untitled 2"], (0, 2, 7), 3)],
)
def test_tdms_groups_that_follow_one_another_are_one_channel(path, names, starts_s, pause_s):
    tdms_groups(path, names, starts_s)
    frame = read_record(path)
    np.testing.assert_allclose(frame, np.column_stack([TIME + pause_s * (TIME >= 4), A]), atol=1e-9)
    assert warned(frame, "were joined")


def test_unnamed_tdms_groups_with_a_channel_of_time_are_joined(path):
    with nptdms.TdmsWriter(path) as writer:
        for group, rows in (("Untitled", slice(400)), ("Untitled 1", slice(400, None))):
            writer.write_segment([nptdms.ChannelObject(group, n, v[rows]) for n, v in (("Time", TIME), ("P", A))])
    np.testing.assert_allclose(read_record(path), np.column_stack([TIME, A]), atol=1e-9)


def test_named_tdms_groups_with_pauses_stay_separate_tests(path, case_of):
    tdms_groups(path, ["Run 1", "Run 2", "Run 3"], (0, 60, 120))
    frame = read_record(case_of(path, {"P": {"kind": "pressure", "unit": "Pa", "column": "Run 2/P"}}))
    np.testing.assert_array_equal(frame["P"], A[200:400])


@pytest.mark.parametrize("kept", [0, 3, 28, 40])
def test_tdms_cut_in_a_header_gives_the_segments_before_and_a_warning(path, kept):
    tdms_groups(path, "aaa", (0, 0, 0))
    whole = path.read_bytes()
    path.write_bytes(whole[: whole.rindex(b"TDSm") + kept])
    frame = read_record(path)
    np.testing.assert_array_equal(frame["P"], A[:400])
    assert warned(frame, "cut off") == bool(kept)


@pytest.mark.parametrize("starts_s", [(0,), (0, 2, 4), (0, 5)])
@pytest.mark.parametrize("steps_s", [(0.01, 0.04), (0.04, 0.01)])
def test_lvm_channels_keep_their_own_rates_beside_one_x_column(read, steps_s, starts_s):
    """Each channel's value is its own time. X holds the first channel's."""
    lines = ["LabVIEW Measurement\t", "X_Columns\tOne", "***End_of_Header***", "X0\t0\t0"]
    lines += ["Delta_X\t{}\t{}".format(*steps_s), "***End_of_Header***", "X_Value\tA\tB\tComment"]
    for start_s in starts_s:
        for row in range(200):
            a, b = (f"{start_s + row * step:.6f}" if row * step < 1.999 else "" for step in steps_s)
            lines.append(f"{a}\t{a}\t{b}")
    frame = read("\n".join([*lines, ""])).dropna()
    assert frame["time_s"].iloc[-1] == pytest.approx(starts_s[-1] + 1.96)
    np.testing.assert_allclose(frame[["A", "B"]], frame[["time_s", "time_s"]], atol=1e-9)


@pytest.mark.parametrize(
    "form", ["%m/%d/%Y %I:%M:%S.%f %p", "%m-%d-%y %H:%M:%S.%f", "%b %d, %Y %H:%M:%S.%f", "%d %B %Y %H:%M:%S.%f"]
)
@pytest.mark.parametrize("day", [(3, 4), (3, 31)])
def test_dates_with_the_month_first_pass_midnight_and_align(tmp_path, case_of, form, day):
    start = datetime.datetime(2024, *day, 23, 59, 57)
    paths = {tmp_path / "P.csv": (form, 0), tmp_path / "WG.csv": ("%Y-%m-%d %H:%M:%S.%f", 100)}
    for path, (own_form, first) in paths.items():
        rows = (f"{start + datetime.timedelta(seconds=t):{own_form}};{t}" for t in TIME[first:])
        path.write_text("\n".join([f"time;{path.stem}", *rows, ""]))
    channels = {"P": {"kind": "pressure", "unit": "Pa"}, "WG": {"kind": "elevation", "unit": "m"}}
    frame = read_record(case_of(list(paths), channels))
    np.testing.assert_allclose(frame, np.column_stack([TIME, TIME, np.where(TIME < 1, np.nan, TIME)]), atol=1e-6)


@pytest.mark.parametrize(
    ("steps_s", "starts_s", "expected_s"),
    [
        ((0.01, 0.02, 0.02), (0, 0, 0), np.where(TIME < 2, TIME, 2 * TIME - 2)),
        ((0.01, 0.01, 0.01), (0, 2.01, 7), TIME + 3 * (TIME >= 4)),
        ((0.01, 0.01, 0.005), (0, 2, 4), np.where(TIME < 4, TIME, TIME / 2 + 2)),
    ],
)
def test_each_segment_of_a_tdms_channel_keeps_its_own_step_and_start(path, steps_s, starts_s, expected_s):
    with nptdms.TdmsWriter(path) as writer:
        for step_s, start_s, values in zip(steps_s, starts_s, np.split(A, 3), strict=True):
            start = np.datetime64("2024-03-04T10:00") + np.timedelta64(round(start_s * 1000), "ms")
            timing = {"wf_increment": step_s, "wf_start_time": start}
            writer.write_segment([nptdms.ChannelObject("run", "P", values, timing)])
    np.testing.assert_allclose(read_record(path), np.column_stack([expected_s, A]), atol=1e-9)
