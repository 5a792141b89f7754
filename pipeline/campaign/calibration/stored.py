"""Reading `calibration.json`. It loads no large library, so that `predict` starts quickly."""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from flumeloads.theory import METHODS, InputError
from flumeloads.theory.piles.wienke import SLAMMING_COEFFICIENT

FORMAT_VERSION = 1
PAIRING_VERSION = 2
"""How predictions are set beside measurements. A file that does not say has 1, which did not cut the diagrams."""
OF_A_WALL = ("k", "k_rfh")
PARAMETERS = (*OF_A_WALL, "drag_coefficient", "inertia_coefficient", "curling_factor", "slamming_coefficient")
"""The calibrated values that a method takes under the same name."""
MEDIANS = (*PARAMETERS, "curling_slamming_product")
"""What `as_parameters` takes."""
_MEND = "Give the calibration.json that `flumeloads campaign` wrote."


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

    def model_factors(self, method: str) -> dict[str, float]:
        """By quantity."""
        factors = {name: self._number("model_factors", method, name, "value") for name in METHODS[method].results}
        return {name: factor for name, factor in factors.items() if factor > 0}

    def entry(self, *keys: str) -> Any:
        entry: Any = self.content
        for key in keys:
            if entry is not None and not isinstance(entry, dict):
                raise InputError(f'{self}: {".".join(keys)} is expected, as in "k": {{"value": 0.17}}. {_MEND}')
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
            raise InputError(f"{self}: {'.'.join(keys)} must be {kind}, not {str(value)[:40]}. {_MEND}")
        return float(value)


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
    import hashlib  # Slow to load, and most predictions read no calibration.

    try:
        raw = path.read_bytes()
        content = json.loads(raw)
    except OSError as error:
        raise InputError(f"{path}: the calibration cannot be read ({error.strerror}). {_MEND}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not JSON ({error}). {_MEND}") from None
    if not isinstance(content, dict) or not content.keys() & {*PARAMETERS, "model_factors"}:
        raise InputError(f"{path}: this is not a calibration, as it holds no coefficients. {_MEND}")
    if content.get("format_version") != FORMAT_VERSION:
        raise InputError(
            f"{path}: its format_version is {content.get('format_version')}, and this flumeloads reads "
            f"{FORMAT_VERSION}. Update flumeloads, or run the campaign again."
        )
    try:
        groups = {(key, value): dict(each[value]) for key, each in content.get("groups", {}).items() for value in each}
    except (AttributeError, TypeError, ValueError, IndexError):
        raise InputError(f"{path}: groups must hold coefficients by key and value. {_MEND}") from None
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
