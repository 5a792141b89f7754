"""What a fit reports. A value too large for a float is None."""

import math
import sys
from dataclasses import asdict, dataclass
from typing import Any

from flumeloads.pipeline.statistics.goodness import Goodness

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Quantile:
    probability: float
    value: float | None
    low: float | None
    high: float | None
    """The 95 % interval."""


@dataclass(frozen=True)
class Maximum:
    """The largest value in a storm of so many waves."""

    waves: int
    value: float | None
    """Its median: as likely to be passed as not."""
    low: float | None
    high: float | None
    """The 95 % interval of that median, not the scatter from storm to storm."""
    mean: float | None
    """None where the tail is too heavy to have a mean, as it is for every α under 1."""


@dataclass(frozen=True)
class Alternative:
    distribution: str
    parameters: dict[str, float | None]
    goodness_of_fit: Goodness | None
    quantiles: dict[float, float | None]
    """By probability."""

    @property
    def label(self) -> str:
        return {"log_normal": "log-normal", "gev": "GEV"}[self.distribution]


@dataclass(frozen=True)
class WeibullFit:
    """F(x) = 1 − exp{−[γ (ln x − β)]^α}, Klammer's eq. 24, for one value of the sample."""

    variable: str
    count: int
    alpha: float
    beta: float
    gamma: float
    goodness_of_fit: Goodness
    quantiles: tuple[Quantile, ...]
    wave_count: int
    """The waves that gave the `count` values."""
    expected_maxima: tuple[Maximum, ...]
    alternatives: tuple[Alternative, ...]
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Plain lists and dictionaries, ready for strict JSON."""
        fields = {name: list(value) if isinstance(value, tuple) else value for name, value in asdict(self).items()}
        for law in fields["alternatives"]:
            law["quantiles"] = [{"probability": p, "value": value} for p, value in law["quantiles"].items()]
        return {"format_version": FORMAT_VERSION, **fields}


def from_logarithm(logarithm: float) -> float | None:
    return math.exp(logarithm) if logarithm < math.log(sys.float_info.max) else None
