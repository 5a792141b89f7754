"""What every method returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, ClassVar, dataclass_transform, get_args

import numpy as np
from numpy.typing import NDArray

from flumeloads.theory.arrays import Flags, Floats, Value, plain
from flumeloads.theory.diagram import Diagram
from flumeloads.theory.errors import InputError
from flumeloads.theory.validity import Limit


@dataclass_transform(frozen_default=True, kw_only_default=True, eq_default=False, field_specifiers=(field,))
class _Frozen:
    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls)


class Result(_Frozen):
    """What a method returns: its quantities, as floats for one case and arrays for many.

    `quantities()` gives them all by name, and `notes` what a reader must know beside some of them. `in_range` is false
    where a limit is broken, and `reason` says why. `checks` holds each limit with the value of its quantity.

    `diagram()` builds the main diagram, and `diagram(name)` another of those that `diagrams` names. Where the method
    was given `time_s` or `phase_deg`, the main diagram is the one at that instant.

    A subclass only lists its quantities, each as `name: Annotated[Value, "Its meaning"]`; it is a frozen dataclass.
    """

    checks: Mapping[Limit, Floats]
    """Each limit of the method, with the value of its quantity in every case."""
    diagrams: Mapping[str, Callable[[], Diagram]] = field(default_factory=dict)
    """By name, the main one first. Each is built only when it is called."""
    notes: ClassVar[Mapping[str, str]] = {}
    """What a reader must know beside a quantity."""

    def __post_init__(self) -> None:
        for name, value in self.quantities().items():
            object.__setattr__(self, name, plain(value))

    def __repr__(self) -> str:
        shown = {**self.quantities(), "in_range": self.in_range}
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in shown.items())})"

    @classmethod
    def names(cls) -> list[str]:
        return [entry.name for entry in fields(cls) if entry.name not in ("checks", "diagrams")]

    @classmethod
    def meaning(cls, name: str) -> str:
        """What a quantity is, with its note."""
        described = next(entry.type for entry in fields(cls) if entry.name == name)
        return str(get_args(described)[1]) + (f" ({cls.notes[name]})" if name in cls.notes else "")

    def quantities(self) -> dict[str, Value]:
        return {name: getattr(self, name) for name in self.names()}

    @cached_property
    def in_range(self) -> bool | Flags:
        broken = np.zeros(np.shape(getattr(self, self.names()[0])), dtype=bool)
        for limit, values in self.checks.items():
            broken |= limit.broken_by(values)
        return ~broken if broken.ndim else not broken

    @cached_property
    def reason(self) -> str | NDArray[Any]:
        """Why a case is out of range; empty where it is in range."""
        reasons = np.full(np.size(self.in_range), "", dtype=object)
        for limit, quantity in self.checks.items():
            values = np.broadcast_to(quantity, np.shape(self.in_range)).ravel()
            for case in np.flatnonzero(limit.broken_by(values)):
                reasons[case] += ("; " if reasons[case] else "") + limit.reason(values[case])
        return reasons.reshape(np.shape(self.in_range)) if np.ndim(self.in_range) else str(reasons[0])

    def diagram(self, name: str | None = None) -> Diagram:
        """The main diagram, or the one of that name."""
        if not self.diagrams or (name is not None and name not in self.diagrams):
            raise InputError(
                f"{type(self).__name__} has no such diagram. It has: {', '.join(self.diagrams) or 'none'}."
            )
        return self.diagrams[name or next(iter(self.diagrams))]()
