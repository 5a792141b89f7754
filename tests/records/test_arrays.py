"""Synthetic NetCDF and HDF5 files, written by their own libraries. Each expected value is the one written."""

import h5py
import netCDF4
import numpy as np
import pytest

from flumeloads.pipeline.api.frames import read_record
from flumeloads.pipeline.records.store import samples
from flumeloads.theory.errors import InputError

TIME = np.arange(600) / 100
A, B = np.sin(7 * TIME), np.cos(5 * TIME)
VARIANTS = pytest.mark.parametrize("variant", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF4"])


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(samples, "BLOCK_ROWS", 256)
    return tmp_path / "record"


def netcdf(path, variant, units="seconds since 2024-03-04 10:00:00", time=TIME, length=None):
    file = netCDF4.Dataset(path, "w", format=variant)
    file.createDimension("obs", length)
    clock = file.createVariable("obs", time.dtype, ("obs",))
    clock.units, clock[:] = units, time
    return file


def hdf5(path, arrays, attributes=None):
    with h5py.File(path, "w") as file:
        file.update(arrays)
        for name, own in (attributes or {}).items():
            file[name].attrs.update(own)
    return path


def warned(frame, words):
    return any(words in warning for warning in frame.attrs["warnings"])


@VARIANTS
def test_packed_values_are_unpacked_and_fill_values_are_missing(path, variant):
    with netcdf(path, variant) as file:
        packed = file.createVariable("P", "i2", ("obs",), fill_value=-7)
        packed.setncatts({"units": "kPa", "scale_factor": 0.001, "add_offset": 10.0})
        packed[:] = np.ma.masked_where(TIME == 1, 12 + A)
        bounded = file.createVariable("Q", "f4", ("obs",))
        bounded.setncatts({"missing_value": np.float32(0.1), "valid_max": np.float32(5)})
        bounded[:] = np.where(TIME == 2, 0.1, np.where(TIME == 3, 6, B))
        file.createVariable("unfinished", "i2", ("obs",))[:500] = np.arange(500) % 7
        unsigned = file.createVariable("unsigned", "i1", ("obs",))
        unsigned._Unsigned = "true"
        unsigned[:] = np.full(600, 200, "u1")
    frame = read_record(path)
    np.testing.assert_allclose(frame["P"], np.where(TIME == 1, np.nan, 1000 * (12 + A)), atol=0.51)
    np.testing.assert_allclose(frame["Q"], np.where((TIME == 2) | (TIME == 3), np.nan, B), atol=1e-7)
    np.testing.assert_array_equal(frame["unfinished"], np.where(TIME < 5, np.arange(600) % 7, np.nan))
    assert (frame["unsigned"] == 200).all()


@pytest.mark.parametrize(
    ("units", "time"),
    [
        ("days since 2024-01-01", 63 + (10 * 3600 + TIME) / 86_400),
        ("hour since 2024-3-4 12:00 +02:00", TIME / 3600),
        ("nanoseconds since 1970-01-01T00:00:00Z", 1_709_546_400 * 10**9 + np.arange(600) * 10**7),
    ],
)
def test_time_since_a_date_aligns_with_a_file_of_clock_times(path, tmp_path, case_of, units, time):
    """Each starts on 4 March 2024 at 10:00 UTC, and the text a second later."""
    with netcdf(path, "NETCDF4", units, time) as file:
        file.createVariable("P", "f8", ("obs",))[:] = A
    rows = (f"2024-03-04 10:00:{t:05.2f},{b}" for t, b in zip(TIME[100:], B[100:], strict=True))
    (text := tmp_path / "gauge.csv").write_text("\n".join(["time,WG", *rows, ""]))
    channels = {"P": {"kind": "pressure", "unit": "Pa"}, "WG": {"kind": "elevation", "unit": "m"}}
    frame = read_record(case_of([path, text], channels))
    np.testing.assert_allclose(frame, np.column_stack([TIME, A, np.where(TIME < 1, np.nan, B)]), atol=1e-6)


def test_packed_time_counts_from_its_first_value(path):
    packing = {"units": "seconds since 2024-03-04", "scale_factor": 0.01, "add_offset": 36_000.0}
    frame = read_record(hdf5(path, {"time": np.arange(600), "A": A}, {"time": packing}))
    np.testing.assert_allclose(frame["time_s"], TIME, atol=1e-12)


@VARIANTS
@pytest.mark.parametrize("axes", [("obs", "station"), ("station", "obs")])
def test_stations_name_the_columns(path, variant, axes):
    with netcdf(path, variant, length=600) as file:
        file.createDimension("station", 2)
        file.createDimension("letters", 4)
        file.createVariable("x", "f8", ("station",))[:] = [3, 4]
        file.createVariable("station_name", "S1", ("station", "letters"))[:] = np.array([[*"WG1\0"], [*"WG22"]], "S1")
        eta = file.createVariable("eta", "f8", axes)
        eta.units, eta[:] = "cm", np.stack([A, B], axis=axes.index("station"))
    frame = read_record(path)
    assert list(frame) == ["time_s", "WG1", "WG22"] and not frame.attrs["warnings"]
    np.testing.assert_allclose(frame, np.column_stack([TIME, A / 100, B / 100]), atol=1e-12)


@VARIANTS
@pytest.mark.parametrize("length", [None, 600])
def test_a_cut_file_is_refused_and_not_filled_with_zeros(path, variant, length):
    with netcdf(path, variant, length=length) as file:
        file.createVariable("P", "f8", ("obs",))[:] = A
    path.write_bytes(path.read_bytes()[:-80])
    with pytest.raises(InputError, match="damaged or cut short"):
        read_record(path)


@pytest.mark.parametrize(
    ("variant", "units", "words"),
    [("NETCDF3_64BIT_DATA", "s", "nccopy"), ("NETCDF4", "months since 2024-01-01", "no unit of time")],
)
def test_what_cannot_be_read_is_refused_with_its_mend(path, variant, units, words):
    with netcdf(path, variant, units) as file:
        file.createVariable("P", "f8", ("obs",))[:] = A
    with pytest.raises(InputError, match=words):
        read_record(path)


LAYOUTS = {
    "time above": ({"t": TIME, "run/A": A, "run/B": B[:, None]}, {}),
    "rate of the file": ({"run/A": A, "run/B": B}, {"/": {"Sample Rate": "100 Hz"}}),
    "rate as an array": ({"A": A, "B": B, "fs": 100}, {}),
    "own steps": ({"A": A, "B": B}, {"A": {"dt": np.float32(0.01)}, "B": {"dt": 0.01}}),
    "matrix": ({"data": np.column_stack([TIME, A, B])}, {"data": {"columns": ["time", "A", "B"]}}),
    "table": ({"data": np.rec.fromarrays([TIME * 1e3, A, B], names="time,A,B")}, {"data": {"units": ["ms", "m", "m"]}}),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_of_hdf5(path, layout):
    frame = read_record(hdf5(path, *LAYOUTS[layout]))
    assert list(frame) == ["time_s", "A", "B"] and not frame.attrs["warnings"]
    np.testing.assert_allclose(frame, np.column_stack([TIME, A, B]), atol=1e-12)


def test_each_of_marins_groups_has_its_own_time(path):
    arrays = {"100.00 Hz/Time": TIME, "100.00 Hz/P": A, "50.00 Hz/Time": 2 * TIME, "50.00 Hz/WAVE": 2 * TIME + 1}
    frame = read_record(hdf5(path, arrays, {"100.00 Hz/P": {"unit": "kPa"}}))
    np.testing.assert_allclose(frame[["time_s", "P", "WAVE"]], np.column_stack([TIME, 1000 * A, TIME + 1]), atol=1e-9)


@pytest.mark.parametrize(
    ("arrays", "attributes", "words"),
    [
        ({"100.00 Hz/A": A}, {}, "its name was taken for its rate"),
        ({"A": A, "time_A": TIME, "time_wg": 2 * TIME}, {}, "time_A was taken"),
        ({"A": A, "heights": [0.1, 0.2], "fs": 100}, {}, "heights have no time"),
        ({"A": A, "time": TIME, "field": np.zeros((600, 2, 2))}, {}, "field have no time"),
        ({"A": A, "time": TIME}, {"A": {"gain": 2.0}}, "'gain' was not applied"),
        ({"data": np.stack([A, B]), "names": [b"A", b"B"], "time": TIME}, {}, "named by 'names'"),
    ],
)
def test_each_guess_is_reported(path, arrays, attributes, words):
    frame = read_record(hdf5(path, arrays, attributes))
    np.testing.assert_allclose(frame[["time_s", "A"]], np.column_stack([TIME, A]), atol=1e-12)
    assert warned(frame, words)


def test_the_cases_rate_refines_only_the_group_that_it_agrees_with(path):
    hdf5(path, {"100.00 Hz/A": A, "50.00 Hz/WAVE": 2 * TIME}, {"100.00 Hz/A": {"unit": "Pa"}})
    frame = read_record(path, sample_rate_hz=100.004)
    np.testing.assert_allclose(frame[["time_s", "WAVE"]].T, [np.arange(600) / 100.004] * 2, atol=1e-4)


def test_without_time_the_rate_is_asked_for(path):
    with pytest.raises(InputError, match="rate"):
        read_record(hdf5(path, {"A": A}))
    np.testing.assert_allclose(read_record(path, sample_rate_hz=100)["time_s"], TIME)


def test_marins_file_equals_what_h5py_reads(shared):
    frame = read_record(path := shared / "formats/hdf5/wavemaker.h5m")
    with h5py.File(path) as file:
        np.testing.assert_array_equal(frame["Flap 3 Pos"], file["100.00 Hz/Flap 3 Pos"])
    assert frame.attrs["step_s"] == pytest.approx(0.01)


@pytest.mark.parametrize("size", [512, 4096])
def test_hdf5_after_a_user_block(tmp_path, size):
    with h5py.File(path := tmp_path / "a.h5", "w", userblock_size=size) as file:
        file["time"], file["P"] = np.arange(50) / 10, np.arange(50.0) % 7
    with path.open("r+b") as file:
        file.write(b"Flume 2, test 14\n")
    assert read_record(path)["P"].tolist() == [n % 7 for n in range(50)]
