"""What all tables of a case file share: their checked types, the only reading of a value, and the paths in them."""

import re
import unicodedata
from collections.abc import Callable
from copy import deepcopy
from pathlib import Path
from typing import Annotated, Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ModelWrapValidatorHandler, ValidationError, model_validator

Positive = Annotated[float, Field(gt=0, strict=True)]
NotNegative = Annotated[float, Field(ge=0, strict=True)]
Number = Annotated[float, Field(strict=True)]
Share = Annotated[float, Field(ge=0, le=1, strict=True)]
TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+|0,\d+|\d+,(\d\d?|\d{4,}))(e[-+]?\d+)?")
"""Not "1,800", which has two readings."""
_Table = TypeVar("_Table", bound=BaseModel)


class CaseTable(BaseModel):
    """A table of the case file. An unknown key is an error, never ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="wrap")
    @classmethod
    def _takes_the_only_reading(cls, values: Any, check: ModelWrapValidatorHandler[Self]) -> Self:
        """Such as of "WALL" or "1.8"."""
        try:
            return check(values)
        except ValidationError as error:
            repaired = deepcopy(values)
            for detail in error.errors():
                if isinstance(text := detail["input"], str):
                    reading = _reading(text, detail["type"], str(detail.get("ctx", {}).get("expected")))
                    _replace(repaired, detail["loc"], text, reading)
        return check(repaired)


def _reading(text: str, complaint: str, expected: str) -> object:
    plain = _plain(text).replace("−", "-")
    if complaint in ("float_type", "int_type") and _NUMBER.fullmatch(plain):
        return int(plain) if plain.isdecimal() else float(plain.replace(",", "."))
    if complaint == "literal_error":
        if plain.isdecimal() and plain in re.findall(r"(?<![\w'])\d+", expected):
            return int(plain)
        choices = [name for name in re.findall(r"'([^']*)'", expected) if _words(name) == _words(plain)]
        return choices[0] if len(choices) == 1 else text
    return TRUTH.get(plain, text) if complaint == "bool_type" else text


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().casefold()


def _words(text: str) -> str:
    return re.sub(r"(?<=\w)[\s-](?=\w)|(?<=\w)\.$", "_", _plain(text)).removesuffix("_")


def _replace(values: Any, location: tuple[int | str, ...], text: str, reading: object) -> None:
    """The location may also name members of a union, which are no keys."""
    for part in location:
        if (isinstance(values, dict) and part in values) or (isinstance(values, list) and isinstance(part, int)):
            own: Any = values
            if own[part] is text or (isinstance(own[part], str) and own[part] == text):
                own[part] = reading
            values = own[part]


def paths_in(value: object) -> list[Path]:
    """Every path in a table, whichever key holds it."""
    if isinstance(value, BaseModel | dict):
        value = list(dict(value).values())
    if isinstance(value, list):
        return [path for item in value for path in paths_in(item)]
    return [value] if isinstance(value, Path) else []


def with_paths(table: _Table, change: Callable[[Path], Path]) -> _Table:
    """A copy in which every path has been changed."""

    def changed(value: Any) -> Any:
        if isinstance(value, BaseModel):
            return with_paths(value, change)
        if isinstance(value, dict):
            return {key: changed(item) for key, item in value.items()}
        if isinstance(value, list):
            return [changed(item) for item in value]
        return change(value) if isinstance(value, Path) else value

    return table.model_copy(update={key: changed(value) for key, value in table if paths_in(value)})
