"""A solver's table, whose columns its reader names, and of which nothing is guessed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from flumeloads.pipeline.case.source import Reading
from flumeloads.pipeline.common.arrays import Floats
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.records.columns.si_values import blank_exceptions
from flumeloads.pipeline.records.columns.source import Modelled, Place, Source
from flumeloads.pipeline.records.columns.time_columns import timed_sources
from flumeloads.pipeline.records.formats.text.cells import split
from flumeloads.pipeline.records.formats.text.decoding import TextFile, WithoutBrackets
from flumeloads.pipeline.records.formats.text.delimited import text_grid
from flumeloads.pipeline.records.formats.text.header import Row
from flumeloads.pipeline.records.formats.text.layout import SAMPLE_LINES, Layout
from flumeloads.pipeline.records.store import limits
from flumeloads.theory.errors import InputError

Described = tuple[str, Modelled | None]
"""A column's label, and what it is."""
NOT_IN_LINE = "it is not in line with waves along x"
PART_OF_TOTAL = "it is a part of the total"
_HEAD_ROWS = 50


class NoRowsYet(InputError):
    """The solver has written only the header, or a part of the first row."""


@dataclass(frozen=True)
class SolverTable:
    file: TextFile
    lines: list[str]
    separator: str | None = None

    @classmethod
    def at(cls, path: Path, options: Reading, brackets: bool = True) -> "SolverTable":
        file = (WithoutBrackets if brackets else TextFile)(path, options.encoding)
        return cls(file, file.head(SAMPLE_LINES))

    def first_row(self, after: int = 0) -> int:
        """The first line from `after` on that starts with a number. A last line may be half written, and is not it."""
        for at, line in enumerate(self.lines[after:-1], after):
            if line.lstrip(" -")[:1].isdigit():
                return at
        raise NoRowsYet(f"{self.file.path}: it holds no rows yet. Let the solver run, or leave the file out.")

    def cells(self, line: int) -> Row:
        return split(self.lines[line], self.separator)

    def numbers(self, line: int, skip: int = 0) -> list[float]:
        return to_numbers(self.cells(line)[skip:], f"{self.file.path}, line {line + 1}")

    def sources(self, first: int, columns: Sequence[Described], name: str, options: Reading, log: Log) -> list[Source]:
        """`columns` describes every cell of a row, and labels the time as such."""
        labels, path = [label for label, _ in columns], self.file.path
        limits.check_columns(path, len(labels))
        if (width := len([cell for cell in self.cells(first) if cell])) != len(labels):
            raise InputError(
                f"{path}, line {first + 1}: the row holds {width} values, and the header calls for {len(labels)}. "
                "Give the file as the solver wrote it."
            )
        rows = (self.cells(line) for line in range(first, min(first + _HEAD_ROWS, len(self.lines))))
        head = [row for row in rows if row and not row[0].startswith("#")]
        units: list[str | None] = [None] * width
        layout = Layout(self.separator, ".", True, labels, units, tuple(range(width)), self.lines[:first], head)
        grid = text_grid(self.file, layout, name, log)
        described = tuple(
            replace(
                column,
                model=model and replace(model, first=_first_value(values)),
                remark=model.remark if model else None,
            )
            for column, (_, model), values in zip(grid.template.columns, columns, grid.head, strict=True)
        )
        template = replace(grid.template, columns=described, exact_times=True, restarts=True)
        time = next(at for at, label in enumerate(labels, 1) if label.casefold().startswith("time"))
        stated = options.model_copy(update={"time_column": time, "time_unit": options.time_unit or "s"})
        return timed_sources(replace(grid, template=template), stated, log)


def _first_value(values: Floats) -> float:
    blank_exceptions(values := values.copy(), None)
    return float(values[np.argmax(np.isfinite(values))])


def to_numbers(cells: Iterable[str], where: object) -> list[float]:
    """The cells that are not empty. `where` names them in a refusal."""
    try:
        return [float(cell) for cell in cells if cell]
    except ValueError as error:
        raise InputError(f"{where}: {error}. Give the file as the solver wrote it.") from None


def to_place(point: Sequence[float], up: str = "z") -> Place:
    """From a model's x, y and z, of which the last may be lacking."""
    x, y, z = (*point, float("nan"), float("nan"))[:3]
    return Place(x, z, y) if up == "y" else Place(x, y, z)


def force_component(axis: str, unit: str = "N", place: Place | None = None) -> Modelled:
    """A force along that axis, of which only x counts unasked."""
    return Modelled("force", unit, place, passed_over=None if axis == "x" else NOT_IN_LINE)
