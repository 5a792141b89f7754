"""Units as laboratories spell them, and their factors to SI."""

import re
import unicodedata
from typing import NamedTuple

_FOOT, _INCH, _POUND, _WATER_COLUMN = 0.3048, 0.0254, 4.4482216152605, 9806.65


class Unit(NamedTuple):
    si: str
    factor: float


_SPELLINGS: dict[str, dict[str, float]] = {
    "Pa": {
        "Pa PA pa N/m2 kg/m/s2 kg/ms2": 1,
        "mPa": 1e-3,
        "hPa mbar": 100,
        "kPa kN/m2": 1e3,
        "dbar": 1e4,
        "bar barg": 1e5,
        "MPa MPA N/mm2 MN/m2": 1e6,
        "psi psig": _POUND / _INCH**2,
        "psf lb/ft2": _POUND / _FOOT**2,
        "atm": 101_325,
        "mH2O mwc mWS": _WATER_COLUMN,
        "cmH2O cmwc cmWS": _WATER_COLUMN / 100,
        "mmH2O mmwc mmWS": _WATER_COLUMN / 1000,
        "inH2O": _WATER_COLUMN * _INCH,
        "ftH2O": _WATER_COLUMN * _FOOT,
    },
    "m": {"m": 1, "dm": 0.1, "cm": 0.01, "mm": 1e-3, "ft": _FOOT, "in": _INCH},
    "N": {"N kgm/s2": 1, "daN": 10, "kN": 1e3, "MN": 1e6, "mN": 1e-3, "kgf": 9.80665, "lbf": _POUND},
    "N/m": {"N/m": 1, "mN/m": 1e-3, "kN/m N/mm": 1e3, "MN/m": 1e6, "lbf/ft": _POUND / _FOOT},
    "N m": {"Nm NM": 1, "kNm": 1e3, "MNm": 1e6, "Ncm": 0.01, "Nmm mNm": 1e-3, "lbfft ftlbf": _POUND * _FOOT},
    "N m/m": {"Nm/m NM/M": 1, "mNm/m": 1e-3, "kNm/m": 1e3, "MNm/m": 1e6},
    "m/s": {"m/s": 1, "cm/s": 0.01, "mm/s": 1e-3, "ft/s": _FOOT},
    "s": {
        "s": 1,
        "ms millis": 1e-3,
        "μs us": 1e-6,
        "ns NS": 1e-9,
        "min minutes": 60,
        "h hours": 3600,
        "days": 86_400,
    },
}
_PREFIXES = {"mega": "M", "kilo": "k", "hecto": "h", "deka": "da", "deca": "da", "deci": "d", "centi": "c"}
_PREFIXES |= {"milli": "m", "micro": "μ", "nano": "n"}
_SYMBOLS = {"pascal": "Pa", "newton": "N", "meter": "m", "metre": "m", "second": "s", "sec": "s", "bar": "bar"}
_SYMBOLS |= {"feet": "ft", "foot": "ft", "inches": "in", "inch": "in", "gram": "g"}
_IN_WORDS = re.compile(f"({'|'.join(_PREFIXES)}|)({'|'.join(_SYMBOLS)})s?", re.IGNORECASE | re.ASCII)
_UNITS = {
    spelling: Unit(si, float(factor))
    for si, factors in _SPELLINGS.items()
    for spellings, factor in factors.items()
    for spelling in spellings.split()
}
_LOOKALIKES = ("nm", "nm/m", "Ns", "pA")
"""Units of other things, which differ from one above only by letter case."""
_BY_LETTERS: dict[str, dict[str, Unit | None]] = {}
for _spelling in (*_UNITS, *_LOOKALIKES):
    _BY_LETTERS.setdefault(_spelling.casefold(), {})[_spelling] = _UNITS.get(_spelling)
TIME_SPELLINGS = {"d": "days", "day": "days", "hr": "h", "hrs": "h", "hour": "h", "minute": "min", "mins": "min"}
"""These count only on a column of time, since a channel's name may end in them."""
_ELECTRICAL = frozenset({"v", "mv", "volt", "volts", "ma", "mv/v", "counts"})
_OTHERS = frozenset({"-", "%", "°c", "degc", "°", "deg", "rad", "hz", "g", "kg", "m/s2", "μm/m", "ml", "l/s"})

SI_UNITS_OF_KIND = {
    "pressure": ("Pa",),
    "uplift": ("Pa",),
    "elevation": ("m",),
    "runup": ("m",),
    "force": ("N", "N/m"),
    "moment": ("N m", "N m/m"),
    "velocity": ("m/s",),
}


def find_unit(text: str | None) -> Unit | None:
    """None where the spelling is unknown, has no SI value here, or has several readings.

    Letter case is free where it tells no units apart (KPA, mbar). Where it does, the prefix must show its case: Mpa is
    MPa, but mpa may be either.
    """
    spelling = _plain(text or "")
    alike = _BY_LETTERS.get(spelling.casefold(), {})
    if spelling in alike:
        return alike[spelling]
    readings = set(alike.values())
    if len(readings) > 1 and not (spelling.islower() or spelling.isupper()):
        readings = {unit for name, unit in alike.items() if name[0] == spelling[0]}
    return readings.pop() if len(readings) == 1 else None


def is_electrical(text: str | None) -> bool:
    """Whether it is a raw signal's unit, such as volts, which needs a gain."""
    return _plain(text or "").casefold() in _ELECTRICAL


def is_unit(text: str) -> bool:
    """Whether it is a unit at all, even one without an SI value here."""
    letters = _plain(text).casefold()
    return letters in _BY_LETTERS or letters in _ELECTRICAL or letters in _OTHERS


def spellings_of(si_units: tuple[str, ...]) -> list[str]:
    """The usual spelling of each unit that converts to one of those."""
    return [spellings.split()[0] for si in si_units for spellings in _SPELLINGS[si]]


def _plain(text: str) -> str:
    """In symbols, and with a stroke for each negative power: the CF conventions' `kilonewton meter-2` is `kN/m2`."""
    text = re.sub(r"(?i)(of.)?water", "H2O", unicodedata.normalize("NFKC", text).replace("−", "-"))
    text = _IN_WORDS.sub(lambda word: _PREFIXES.get(word[1].lower(), "") + _SYMBOLS[word[2].lower()], text)
    text = re.sub(r"[\s_]per[\s_]", "/", re.sub(r"[\^*]", "", text))
    text = re.sub(r"((?<![a-zA-Z])mm|ft|[ms])-([12])", lambda power: f"/{power[1]}{power[2].strip('1')}", text)
    return re.sub(r"[\s·⋅.\[\]()]|(?<=N)-", "", text)
