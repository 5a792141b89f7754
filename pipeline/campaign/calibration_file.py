"""`calibration.json`, read back for `predict` and for a later case.

It loads no large library, so that `predict` starts quickly.
"""

import json
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.common.origins import Budget, Defined
from flumeloads.theory import METHODS, InputError, froude_factor
from flumeloads.theory.arrays import Floats
from flumeloads.theory.piles.wienke import SLAMMING_COEFFICIENT

if TYPE_CHECKING:
    from flumeloads.pipeline.case.schema import Case, Coefficients

FORMAT_VERSION = 1
PAIRING_VERSION = 2
"""How predictions are set beside measurements. A file that does not say has 1, which did not cut the diagrams."""
OF_A_WALL = ("k", "k_rfh")
PARAMETERS = (*OF_A_WALL, "drag_coefficient", "inertia_coefficient", "curling_factor", "slamming_coefficient")
"""The calibrated values that a method takes under the same name."""
MEDIANS = (*PARAMETERS, "curling_slamming_product")
"""What `as_parameters` takes."""
_LARGEST_BYTES: Budget[int] = 32 << 20  # of the file; a thousand groups take about 30 MB
_BEYOND: Defined[float] = 0.02  # the share by which an input may lie outside a factor's data without a warning
_NO_CONDITIONS = ("depth_m", "time_s", "phase_deg", "base_width_m", "significant_height_m")
_ADVICE = "Give the calibration.json that `flumeloads campaign` wrote."


@dataclass(frozen=True)
class Calibration:
    """The overall coefficients of a file, or one group's."""

    path: Path
    sha256: str
    group: str | None
    groups: list[str]
    """All the file's groups, as KEY=VALUE."""
    content: dict[str, Any]
    pairing_version: Any = PAIRING_VERSION

    def __str__(self) -> str:
        return f"{self.path}, group {self.group}" if self.group else str(self.path)

    def parameters(self) -> dict[str, float]:
        return as_parameters({name: self._number(name, "value") for name in MEDIANS})

    def weibull(self) -> dict[str, float]:
        """α, β and γ, if they describe the relative force."""
        if self.entry("weibull", "variable") != "relative_force":
            return {}
        values = {name: self._number("weibull", name) for name in ("alpha", "beta", "gamma")}
        return values if all(map(math.isfinite, values.values())) else {}

    def first_wide_quantile(self) -> float | None:
        """The lowest probability at which the Weibull gives no design value."""
        quantiles = self.entry("weibull", "quantiles") or ()
        return next((each["probability"] for each in quantiles if each.get("for_design") is False), None)

    def factor_name(self, method: str) -> str:
        """A method for a design wave takes the factor of the seas' highest loads, where the file has that."""
        return f"{method}-design" if self.entry("model_factors", f"{method}-design") else method

    def model_factors(self, method: str) -> dict[str, float]:
        """By quantity."""
        own = self.factor_name(method)
        factors = {name: self._number("model_factors", own, name, "value") for name in METHODS[method].results}
        return {name: factor for name, factor in factors.items() if factor > 0}

    def beyond_its_data(self, method: str, inputs: Mapping[str, Any]) -> Iterator[str]:
        """A warning for each input that lies outside the data on which the method was calibrated."""
        own = self.factor_name(method)
        ranges = (self.entry("model_factors", own, name, "range") for name in METHODS[method].results)
        covered = next(filter(None, ranges), None)
        for name, values in at_unit_depth(method, inputs).items():
            try:
                low, high = map(float, covered[name] if covered and name in covered else (-math.inf, math.inf))
            except (TypeError, ValueError):
                raise InputError(f"{self}: the range of {own} must hold pairs of numbers. {_ADVICE}") from None
            outside = np.flatnonzero((values < low - _BEYOND * abs(low)) | (values > high + _BEYOND * abs(high)))
            if len(outside):
                size = np.broadcast_to(froude_factor(name, inputs["depth_m"]), values.shape)[outside[0]]
                cases = f" So it is in {len(outside)} of {len(values)} cases." if len(values) > 1 else ""
                yield (
                    f"{name} = {size * values[outside[0]]:.3g} lies outside the calibration's data, which at this "
                    f"depth range from {size * low:.3g} to {size * high:.3g} by Froude's law.{cases}"
                )

    def entry(self, *keys: str) -> Any:
        entry: Any = self.content
        for key in keys:
            if entry is not None and not isinstance(entry, dict):
                raise InputError(f'{self}: {".".join(keys)} is expected, as in "k": {{"value": 0.17}}. {_ADVICE}')
            entry = entry and entry.get(key)
        return None if entry == {} else entry

    def _number(self, *keys: str) -> float:
        value = self.entry(*keys)
        if value is None:
            return math.nan
        # Noise can leave a median drag or inertia below zero; no other value can be.
        signed = keys[-1] == "beta" or keys[0] in ("drag_coefficient", "inertia_coefficient")
        if type(value) not in (int, float) or not abs(value) < 1e100 or not (signed or value > 0):
            kind = "a number" if signed else "a number above zero"
            raise InputError(f"{self}: {'.'.join(keys)} must be {kind}, not {str(value)[:40]}. {_ADVICE}")
        return float(value)


def at_unit_depth(method: str, inputs: Mapping[str, Any]) -> dict[str, Floats]:
    """The waves and the geometry among a method's inputs, scaled to a depth of 1 m so that any two scales compare."""
    if inputs.get("depth_m") is None:
        return {}
    depth_m = np.asarray(inputs["depth_m"], float)
    given = {name: np.asarray(v, float) for name, v in inputs.items() if name.endswith(("_m", "_s", "_deg", "_slope"))}
    if "berm_depth_m" in METHODS[method].parameters:  # No berm is one at the bed.
        given["berm_depth_m"] = np.fmin(given.get("berm_depth_m", np.nan), depth_m)
    return {
        name: np.atleast_1d(v / froude_factor(name, depth_m)) for name, v in given.items() if name not in _NO_CONDITIONS
    }


def as_parameters(medians: Mapping[str, float]) -> dict[str, float]:
    """The medians that a method can take. Wienke's force is λ C_s, so λ is chosen to keep the measured product.

    If λ would then exceed 1, the slamming coefficient takes the excess.
    """
    parameters = {name: medians[name] for name in PARAMETERS if medians[name] > 0}
    slamming = parameters.get("slamming_coefficient", SLAMMING_COEFFICIENT)
    if medians["curling_slamming_product"] > 0:
        parameters["curling_factor"] = medians["curling_slamming_product"] / slamming
    if (curling := parameters.get("curling_factor", 0)) > 1:
        parameters |= {"curling_factor": 1.0, "slamming_coefficient": curling * slamming}
    return parameters


def read_calibration(path: Path, group: str | None = None) -> Calibration:
    """The overall coefficients of any release's file, or those of one group."""
    import hashlib  # Slow to load, and most predictions read no calibration.

    try:
        with path.open("rb") as file:
            raw = file.read(_LARGEST_BYTES + 1)
        content = json.loads(raw) if len(raw) <= _LARGEST_BYTES else None
    except OSError as error:
        raise InputError(f"{path}: the calibration cannot be read ({error.strerror}). {_ADVICE}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not JSON ({error}). {_ADVICE}") from None
    if len(raw) > _LARGEST_BYTES:
        raise InputError(f"{path}: it is larger than {_LARGEST_BYTES >> 20} MB, and so no calibration. {_ADVICE}")
    if not isinstance(content, dict) or not content.keys() & {*PARAMETERS, "model_factors"}:
        raise InputError(f"{path}: this is not a calibration, as it holds no coefficients. {_ADVICE}")
    if content.get("format_version") not in (FORMAT_VERSION, str(FORMAT_VERSION)):
        raise InputError(
            f"{path}: its format_version is {content.get('format_version')}, and this flumeloads reads "
            f"{FORMAT_VERSION}. Update flumeloads, or run the campaign again."
        )
    try:
        groups = {(key, value): dict(each[value]) for key, each in content.get("groups", {}).items() for value in each}
    except (AttributeError, TypeError, ValueError, IndexError):
        raise InputError(f"{path}: groups must hold coefficients by key and value. {_ADVICE}") from None
    names, checksum = [f"{key}={value}" for key, value in groups], hashlib.sha256(raw).hexdigest()
    pairing = content.get("pairing_version", 1)
    if group is None:
        return Calibration(path, checksum, None, names, content, pairing)
    found = [pair for pair in groups if group in (pair[1], "=".join(pair))]
    found = found or [pair for pair in groups if _is_named(*pair, group)]
    if len(found) != 1:
        choices = f"Give one of: {', '.join(names)}." if names else "Run the campaign with --group-by."
        raise InputError(f"{path}: {'several groups are' if found else 'no group is'} named '{group}'. {choices}")
    return Calibration(path, checksum, "=".join(found[0]), names, groups[found[0]], pairing)


def _is_named(key: str, value: str, name: str) -> bool:
    """VALUE or KEY=VALUE, however it is spelt: waves.breaker_type=Flip-through, or 0.60 for 0.6."""
    given_key, _, given_value = name.rpartition("=")
    if given_key and not f".{_spelt(given_key)}".endswith(f".{_spelt(key)}"):
        return False
    with suppress(ValueError):
        return float(given_value) == float(value)
    return _spelt(given_value) == _spelt(value)


def _spelt(text: str) -> str:
    return text.strip().casefold().replace("-", "_").replace(" ", "_")


def case_coefficients(case: "Case", log: Log) -> "Coefficients":
    """The case's own numbers, and for the rest those of its calibration file.

    From that it takes k and k_rFh, or a pile's four coefficients, and never a model factor. What a group lacks stays as
    published. The step `calibration` in the summary holds the values and the file's SHA-256.
    """
    own, kind = case.coefficients, case.structure.kind
    if own.calibration is None:
        if own.group is not None:
            raise InputError(f"Case {case.name!r}: [coefficients] group needs calibration, the file that holds it.")
        return own
    calibration = read_calibration(own.calibration, own.group)
    offered = {name: v for name, v in calibration.parameters().items() if (name in OF_A_WALL) == (kind != "pile")}
    taken = {name: value for name, value in offered.items() if getattr(own, name) is None}
    if taken.keys() & OF_A_WALL:
        _check_impacts(case, calibration, log)
    if not offered:
        log.warn(
            "calibration_unsuited", f"{calibration} holds no coefficients for a {kind}, so none were taken from it."
        )
    note = (
        f"Took {', '.join(f'{name} = {value:.4g}' for name, value in taken.items()) or 'nothing'} from {calibration}."
    )
    if overruled := sorted(offered.keys() - taken.keys()):
        note += f" The case gives its own {', '.join(overruled)}."
    log.step("calibration", note, path=calibration.path, sha256=calibration.sha256, group=calibration.group, **taken)
    if isinstance(tests := calibration.entry("tests"), list) and case.name in tests and taken:
        log.warn(
            "calibration_unsuited",
            f"{calibration} was calibrated on this test too, so the comparison with it is no validation.",
        )
    return own.model_copy(update=taken)


def _check_impacts(case: "Case", calibration: Calibration, log: Log) -> None:
    if (rise_time := calibration.entry("rise_time")) not in (None, case.analysis.rise_time):
        raise InputError(
            f"{calibration}: its k and k_rFh are for the {rise_time} rise time, but case {case.name!r} uses "
            f'{case.analysis.rise_time}. Set [analysis] rise_time = "{rise_time}", or use another group or calibration.'
        )
    if calibration.group is None and (group := f"breaker_type={case.waves.breaker_type}") in calibration.groups:
        log.warn(
            "calibration_unsuited",
            f'The overall k and k_rFh were taken. For this breaker type\'s, set [coefficients] group = "{group}".',
        )
