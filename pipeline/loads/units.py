"""A load is per metre of a wall, or on a whole body."""

from typing import NamedTuple

from flumeloads.theory.glossary import UNITS


class LoadUnits(NamedTuple):
    """The endings of column names."""

    per_metre: bool
    force: str
    moment: str
    impulse: str

    def text(self, load: str) -> str:
        """The printed unit of the "force", the "moment" or the "impulse"."""
        return UNITS[f"_{getattr(self, load)}"]


PER_METRE = LoadUnits(True, "n_per_m", "nm_per_m", "ns_per_m")
WHOLE_BODY = LoadUnits(False, "n", "nm", "ns")
