"""What a SWASH input file says about its output and its waves.

They travel away from the `BOUND` side or segment that makes them, or from the `SOURCE` line.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile
from math import cos, radians
from pathlib import Path

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.formats.text.decoding import TextFile
from flumeloads.pipeline.records.store import limits
from flumeloads.theory.errors import InputError

_WORD = re.compile(r"'[^']*'|[^\s,']+")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_SET = ("LEVEL", "NOR", "DEPMIN", "MAXMES", "MAXERR", "SEED", "GRAV", "RHOWAT")
_SECONDS = {"SE": 1.0, "MI": 60.0, "HR": 3600.0, "DA": 86_400.0}
# From north, anticlockwise, in the order in which SwashBounCond tries them.
_SIDES_DEG = {"NW": 45, "SW": 135, "SE": -135, "NE": -45, "N": 0, "W": 90, "S": 180, "E": -90}
_NORTH_DEG = 90.0
_WAVES, _WAVES_OR_TIDE = ("REG", "SPEC", "BIC"), ("SERI", "FOUR")
_START_BYTES = 1 << 16


@dataclass(frozen=True)
class Request:
    """A TABLE or BLOCK command."""

    point_set: str
    file_name: str
    keywords: list[str]
    interval_s: float | None


@dataclass(frozen=True)
class Deck:
    path: Path
    text: str

    def commands(self, start: str) -> Iterator[list[str]]:
        """The words after each keyword that starts so. SWASH lets keywords be cut short."""
        text = re.sub(r"\$[^$\n]*\$?|!.*", " ", self.text)
        text = re.sub(r"^(\s*SET\s*)(?=,)|(,)\s*(?=,)", r"\1\2 DEFAULT", text, flags=re.I | re.M)
        for line in re.sub(r"\s[&_]\s*\n|&\s*\n", " ", text).split("\n"):
            words = [word if word[0] == "'" else word.upper() for word in _WORD.findall(re.sub(r"\s*=\s*", "=", line))]
            if words and words[0].startswith(start):
                yield words[1:]

    def request(self, path: Path) -> Request | None:
        return next((r for r in self.requests() if r.file_name in (path.name, path.name.removesuffix(".gz"))), None)

    def requests(self) -> Iterator[Request]:
        for words in (*self.commands("TAB"), *self.commands("BLO")):
            quoted = [at for at, word in enumerate(words) if word[0] == "'"]
            if len(quoted) < 2:
                continue
            rest = words[quoted[1] + 1 :]
            end = next((at for at, word in enumerate(rest) if word.startswith("OUT")), len(rest))
            # The first time comes before the interval, and is no number in most codings.
            timing, interval_s = numbers_in(rest[end + 2 :]), None
            if len(timing) == 1 and timing[0] > 0:
                interval_s = timing[0] * _SECONDS.get(rest[-1][:2], 1.0)
            name = re.split(r"[\\/]", words[quoted[1]].strip("'"))[-1]
            yield Request(words[quoted[0]], name, rest[:end], interval_s)

    def positions_m(self, point_set: str) -> list[float] | None:
        """The x of each point, in the order of the table's rows."""
        for words in self.commands("POI"):
            if words[:1] == [point_set]:
                if len(words) > 2 and words[1].startswith("FILE"):
                    file = self.path.parent / words[2].strip("'")
                    words = _read(file).replace(",", " ").split() if file.is_file() else []
                return numbers_in(words)[::2] or None
        for words in self.commands("CUR"):
            if words[:1] == [point_set] and len(curve := numbers_in(words)) % 3 == 2:
                return _along_curve(curve)
        grid = self.grid()
        if grid and point_set == "'COMPGRID'" and grid[2] < limits.SWASH_COLUMNS:
            return [grid[0] + cell * grid[1] / grid[2] for cell in range(int(grid[2]) + 1)]
        for words in self.commands("GRO"):
            cells = numbers_in(words)
            if words[:1] == [point_set] and grid and len(cells) >= 2 and cells[1] - cells[0] < limits.SWASH_COLUMNS:
                return [grid[0] + (cell - 1) * grid[1] / grid[2] for cell in range(int(cells[0]), int(cells[1]) + 1)]
        for words in self.commands("FRA"):
            frame = numbers_in(words)
            if (
                words[:1] == [point_set]
                and len(frame) == 7
                and frame[2] == frame[6] == 0 < frame[5] < limits.SWASH_COLUMNS
            ):
                return [frame[0] + cell * frame[3] / frame[5] for cell in range(int(frame[5]) + 1)]
        return None

    def is_on_closed_boundary(self, x_m: float) -> bool:
        if (grid := self.grid()) is None:
            return False
        opened = {words[1][0] for words in self.commands("BOU") if len(words) > 1 and words[0].startswith("SIDE")}
        opened |= {words[0][0] for words in self.commands("SPON") if words}
        ends = [end for end, sides in ((grid[0], "WL"), (grid[0] + grid[1], "ER")) if not opened & set(sides)]
        return any(abs(x_m - end) < 0.01 * grid[1] / grid[2] for end in ends)

    def setting(self, name: str) -> float | None:
        return value if (value := self.signed_setting(name, 0.0)) > 0 else None

    def signed_setting(self, name: str, default: float) -> float:
        """By its name, or by its place among the values of SET."""
        value = default
        for words in self.commands("SET"):
            place = 0
            for word in words:
                if "=" in word:
                    place = next((at for at, key in enumerate(_SET) if word.startswith(key)), len(_SET))
                if _SET[place : place + 1] == (name,):
                    value = next(iter(numbers_in([word])), value)
                place += 1
        return value

    def has_centred_pressure(self) -> bool:
        """`NONHYD STANDARD` keeps the non-hydrostatic pressure at the layers' centres, and `BOX` at their bottoms."""
        return any(words[0].startswith("STA") for words in self.commands("NONH") if words)

    def exception_values(self) -> list[float]:
        """Named, or third after a quantity's two names."""
        values = []
        for words in self.commands("QUA"):
            values += numbers_in([word for word in words if word.startswith("EXCV=")])
            values += (
                numbers_in(list(takewhile(lambda word: "=" not in word, words)))[2:3] if "'" in "".join(words) else []
            )
        return values

    def grid(self) -> tuple[float, float, float] | None:
        """The start, length and number of cells of a flume's grid."""
        for words in self.commands("CGRID"):
            grid = numbers_in(words)
            if len(grid) == 7 and grid[2] == grid[6] == 0 < grid[5]:
                return grid[0], grid[3], grid[5]
        return None


def find_deck(table: Path, options: Reading) -> Deck | None:
    """The case's deck, or else the only one in the table's folder that writes this table."""
    if options.deck is not None:
        if not options.deck.is_file():
            raise InputError(f"{options.deck}: there is no such file. Correct [record] deck, or remove it.")
        return Deck(options.deck, _read(options.deck))
    decks = []
    for path in sorted(table.parent.glob("*.[sS][wW][sS]")):
        try:
            decks.append(Deck(path, _read(path)))
        except (OSError, InputError):
            continue
    writers = [deck for deck in decks if deck.request(table)]
    return writers[0] if len(writers) == 1 else None


def error_file(table: Path) -> str | None:
    """The gravest line of the Errfile that SWASH has left beside the table."""
    for path in sorted(table.parent.glob("Errfile*")):
        lines = [line.strip() for line in TextFile(path).head(1000) if line.strip()] if path.is_file() else []
        if errors := [line for line in lines if "error" in line.lower()]:
            return errors[-1][:200]
    return None


def _along_curve(curve: list[float]) -> list[float] | None:
    """A first corner, then the number of parts up to each further corner."""
    if sum(map(abs, curve[2::3])) >= limits.SWASH_COLUMNS:
        return None
    x_m = curve[:1]
    for start, parts, end in zip(curve[::3], curve[2::3], curve[3::3], strict=False):
        x_m += [start + (end - start) * part / parts for part in range(1, int(parts) + 1)]
    return x_m


def _read(path: Path) -> str:
    limits.check_size(path, path.stat().st_size, limits.DECK_BYTES, "Give SWASH's input file as the deck.")
    return "\n".join(TextFile(path).head(100_000)) + "\n"


def numbers_in(words: list[str]) -> list[float]:
    """The numbers among a command's words, with or without their names."""
    values = (word.rpartition("=")[2] for word in words)
    return [float(value) for value in values if _NUMBER.fullmatch(value)]


def wave_direction(deck: Deck, x_m: float | None) -> int | None:
    """+1 or −1 at that place. None where the deck makes no waves, or makes them on both sides of it."""
    for forcing in (_WAVES, _WAVES_OR_TIDE):
        ways = {_inwards(deck, words) for words in deck.commands("BOU") if any(w.startswith(forcing) for w in words)}
        for words in (*deck.commands("SOUR"), *deck.commands("LINE")):
            centre = numbers_in(words)[:1]
            ways.add(_sign(x_m - centre[0]) if centre and x_m is not None and words[0] != "X" else None)
        if ways:
            return ways.pop() if len(ways) == 1 else None
    return None


def _inwards(deck: Deck, words: list[str]) -> int | None:
    if words[0].startswith("SEG"):
        place, grid = numbers_in(words)[:1], deck.grid()
        if not place or grid is None:
            return None
        start_m, length_m, cells = grid
        return _sign((cells / 2 + 1 if words[1].startswith(("IJ", "GRI")) else start_m + length_m / 2) - place[0])
    side = words[words[0].startswith("SIDE")]
    angle_deg = next((angle for name, angle in _SIDES_DEG.items() if side.startswith(name)), None)
    north_deg = deck.signed_setting("NOR", _NORTH_DEG)
    return None if angle_deg is None else _sign(-round(cos(radians(north_deg + angle_deg)), 6))


def _sign(value: float) -> int | None:
    return (value > 0) - (value < 0) or None


def is_deck(path: Path) -> bool:
    """Whether it ends in .sws or has a `CGRID` command."""
    with path.open("rb") as file:
        return path.suffix.lower() == ".sws" or bool(re.search(rb"(?im)^\s*CGRID\s", file.read(_START_BYTES)))


def deck_outputs(path: Path, log: Log) -> list[Path]:
    """Its tables of time series at points that lie beside it; failing those, whatever else it wrote over time."""
    deck = find_deck(path, Reading(deck=path))
    assert deck is not None
    requests = list(deck.requests())
    at_points = {words[0] for words in deck.commands("POI") if words}
    written = {
        file: request.point_set in at_points
        for request in requests
        for ending in (".gz", "")
        if request.interval_s and (file := path.with_name(request.file_name + ending)).is_file()
    }
    if not written:
        names = ", ".join(request.file_name for request in requests) or "it has no TABLE command"
        raise InputError(
            f"{path}: this is a SWASH deck, and no output over time lies beside it ({names}). Run SWASH first, or "
            "give the output together with the deck."
        )
    taken = [file for file, of_points in written.items() if of_points] or list(written)[:1]
    if others := [file.name for file in written if file not in taken]:
        log.warn("channels_chosen", f"The deck also writes {', '.join(others)}, which were not taken.")
    return taken
