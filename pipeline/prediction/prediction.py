"""A method, the values that it was given, and its answer."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from flumeloads.theory import Method, Result
from flumeloads.theory.errors import InputError, ParameterError

FORMAT_VERSION = 1


class Prediction(NamedTuple):
    method: Method
    inputs: dict[str, Any]
    """With the defaults that were taken, and without what was left out."""
    result: Result

    def answers(self) -> dict[str, Any]:
        return {**self.result.quantities(), "in_range": self.result.in_range, "reason": self.result.reason}


def option_name(parameter: str) -> str:
    return "--" + parameter.replace("_", "-")


def with_defaults(method: Method, values: Mapping[str, Any]) -> dict[str, Any]:
    merged = {**method.defaults, **values}
    return {name: merged[name] for name in method.parameters if merged.get(name) is not None}


def predict_one(method: Method, options: Mapping[str, Any]) -> Prediction:
    if missing := [name for name in method.required if name not in options]:
        needs = "".join(f"\n  {option_name(name)}: {method.meaning(name)}" for name in missing)
        names = ", ".join(missing)
        raise InputError(f"{method.name} has no default for {names}. Give a table with --cases, or these:{needs}")
    inputs = with_defaults(method, options)
    try:
        return Prediction(method, inputs, method.function(**inputs))
    except ParameterError as error:
        raise option_error(error) from None


def option_error(error: ParameterError) -> InputError:
    return InputError(f"{option_name(error.name)}: {error.name} {error.problem}")
