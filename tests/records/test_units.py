"""Expected values are the units' definitions: 1 bar = 100 kPa, 1 in = 25.4 mm, 1 lb = 0.45359237 kg, g = 9.80665."""

import pytest

from flumeloads.pipeline.records.columns.units import find_unit, is_unit

POUND_N = 0.45359237 * 9.80665
FACTORS = {
    "Pa": {"hPa": 1e2, "mbar": 1e2, "kPa": 1e3, "dbar": 1e4, "bar": 1e5, "MPa": 1e6, "atm": 101_325}
    | {"psi": POUND_N / 0.0254**2, "psf": POUND_N / 0.3048**2, "mH2O": 9806.65, "cmH2O": 98.0665, "mmH2O": 9.80665}
    | {"inH2O": 9.80665 * 25.4},
    "m": {"dm": 0.1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254},
    "N": {"daN": 10, "kN": 1e3, "MN": 1e6, "mN": 1e-3, "kgf": 9.80665, "lbf": POUND_N},
    "N/m": {"kN/m": 1e3, "N/mm": 1e3, "MN/m": 1e6, "lbf/ft": POUND_N / 0.3048},
    "N m": {"kN m": 1e3, "MN m": 1e6, "N cm": 0.01, "N mm": 0.001, "lbf ft": POUND_N * 0.3048},
    "N m/m": {"kN m/m": 1e3, "MN m/m": 1e6},
    "m/s": {"cm/s": 0.01, "mm/s": 0.001, "ft/s": 0.3048},
    "s": {"ms": 1e-3, "µs": 1e-6, "ns": 1e-9, "min": 60, "h": 3600, "days": 24 * 3600},
}


@pytest.mark.parametrize("si", FACTORS)
def test_each_unit_has_its_defined_size(si):
    for spelling, factor in {si: 1, **FACTORS[si]}.items():
        assert find_unit(spelling) == (si, pytest.approx(factor, rel=1e-12)), spelling


@pytest.mark.parametrize(
    ("spellings", "unit"),
    [
        ("KPA kpa Kpa KPa", ("Pa", 1e3)),
        ("MBAR mBar Mbar", ("Pa", 100)),
        ("PA pa", ("Pa", 1)),
        ("mPa", ("Pa", 1e-3)),
        ("MPa Mpa MPA", ("Pa", 1e6)),
        ("mN/m", ("N/m", 1e-3)),
        ("mNm/m", ("N m/m", 1e-3)),
        ("Nm NM N-m N·m", ("N m", 1)),
        ("knm KNM", ("N m", 1e3)),
        ("MM", ("m", 1e-3)),
        ("nm nm/m Ns pA mpa mn mn/m", None),
    ],
)
def test_letter_case_counts_where_it_tells_units_apart(spellings, unit):
    for spelling in spellings.split():
        assert find_unit(spelling) == unit, spelling
        assert is_unit(spelling)


@pytest.mark.parametrize(
    ("spellings", "unit"),
    [
        ("kg m-1 s-2, N m-2, N.m-2, N m^-2, N m**-2, N m⁻², pascals, newton per meter2", ("Pa", 1)),
        ("kN m-2, kilopascal, kilonewtons metre-2", ("Pa", 1e3)),
        ("decibar, decibars", ("Pa", 1e4)),
        ("hectopascals, millibar", ("Pa", 100)),
        ("Megapascal, N mm-2", ("Pa", 1e6)),
        ("metres of water, mH2O", ("Pa", 9806.65)),
        ("centimeter, centimetres", ("m", 0.01)),
        ("millimeters", ("m", 1e-3)),
        ("kN m-1, kNm-1", ("N/m", 1e3)),
        ("N m m-1", ("N m/m", 1)),
        ("newton metre", ("N m", 1)),
        ("m s-1, ms-1, meters per second, m sec-1", ("m/s", 1)),
        ("cm s-1", ("m/s", 0.01)),
        ("milliseconds, msec, MSEC", ("s", 1e-3)),
    ],
)
def test_the_spellings_of_the_cf_conventions(spellings, unit):
    assert [find_unit(spelling) for spelling in spellings.split(", ")] == [unit] * len(spellings.split(", "))
