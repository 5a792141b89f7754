"""A method, the values that it was given or that a calibration gives, and its answer."""

from collections.abc import Collection, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from flumeloads.pipeline.campaign.calibration_file import PAIRING_VERSION, PARAMETERS, Calibration
from flumeloads.pipeline.common.log import Log
from flumeloads.pipeline.jobs.predict.plausibility import with_slips
from flumeloads.theory import Method, Result, normalise_breaker_type
from flumeloads.theory.errors import InputError, ParameterError
from flumeloads.theory.methods import Compared

FORMAT_VERSION = 1


class Prediction(NamedTuple):
    method: Method
    inputs: dict[str, Any]
    """With the defaults that were taken, and without what was left out."""
    result: Result
    factors: Mapping[str, float] = MappingProxyType({})
    """A calibration's model factors, by result."""

    def calibrated(self) -> dict[str, Any]:
        return {f"calibrated_{name}": factor * getattr(self.result, name) for name, factor in self.factors.items()}

    def answers(self) -> dict[str, Any]:
        result = self.result
        return {**result.quantities(), **self.calibrated(), "in_range": result.in_range, "reason": result.reason}


def option_name(parameter: str) -> str:
    """`--height-m` for `height_m`."""
    return "--" + parameter.replace("_", "-")


def with_defaults(method: Method, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values that the method will take, in the order of its parameters."""
    merged = {**method.defaults, **values}
    return {name: merged[name] for name in method.parameters if merged.get(name) is not None}


def check_published(method: Method, given: Collection[str], factors: Mapping[str, float]) -> None:
    """Refuse a model factor together with coefficients other than those for which it was fitted."""
    if factors and (own := [name for name in PARAMETERS if name in given]):
        raise InputError(
            f"The calibration's model factor is for the published coefficients of {method.name}. "
            f"Leave out {own[0]}, or --calibration."
        )


def predict_one(method: Method, options: Mapping[str, Any], factors: Mapping[str, float]) -> Prediction:
    """The prediction for one case. A missing or impossible value is refused by its option."""
    if missing := [name for name in method.required if name not in options]:
        needs = "".join(f"\n  {option_name(name)}: {method.meaning(name)}" for name in missing)
        names = ", ".join(missing)
        raise InputError(f"{method.name} has no default for {names}. Give a table with --cases, or these:{needs}")
    check_published(method, options, factors)
    inputs = with_defaults(method, options)
    try:
        return Prediction(method, inputs, with_slips(method.function(**inputs), inputs), factors)
    except ParameterError as error:
        raise option_error(error) from None


def option_error(error: ParameterError) -> InputError:
    """The same error, naming the parameter's option."""
    return InputError(f"{option_name(error.name)}: {error.name} {error.problem}")


def from_calibration(
    method: Method, calibration: Calibration, options: Mapping[str, Any], log: Log
) -> tuple[dict[str, Any], dict[str, float]]:
    """The options with the method's calibrated parameters added, and, where it has none, its model factors."""
    weibull = calibration.weibull()
    # The three parameters of one law are not mixed with another's.
    offered = calibration.parameters() | ({} if weibull.keys() & options.keys() else weibull)
    offered = {name: value for name, value in offered.items() if name in method.parameters}
    factors = {} if offered else calibration.model_factors(method.name)
    if not offered and not factors:
        raise InputError(
            f"{calibration} holds nothing for {method.name}: none of its tests suits the method. "
            "Leave out --calibration, or give another."
        )
    taken = {name: value for name, value in offered.items() if name not in options}
    listed = [f"{name} = {value:.4g}" for name, value in taken.items()]
    listed += [f"the model factor {factor:.4g} for {name}" for name, factor in factors.items()]
    note = f"Took {', '.join(listed) or 'nothing'} from {calibration}."
    if "k_rfh" in taken and (rise_time := calibration.entry("rise_time")):
        note += f" They are for the {rise_time} rise time."
    if (own := calibration.factor_name(method.name)) != method.name:
        note += f" They are those of {own}, for the highest wave of a sea against its F_1/250."
    elif factors and method.compared is Compared.DESIGN_WAVES:
        log.warn(
            "calibration_unsuited",
            "The model factors are of single waves, and can be several times too low for the design wave of a sea. For "
            "that, run a campaign of irregular seas of 250 waves or more with this release.",
        )
    log.step("calibration", note)
    if any(calibration.entry("model_factors", own, name, "in_range") is False for name in factors):
        log.warn("calibration_unsuited", f"The model factors come from events outside the range of {method.name}.")
    if factors and calibration.pairing_version != PAIRING_VERSION:
        log.warn(
            "calibration_outdated",
            f"{calibration} is from a release with an earlier pairing, which set whole predictions beside the measured "
            "part. Its model factors are too low where the sensors, a berm or the freeboard cut the diagram. "
            "Run the campaign again.",
        )
    kinematics = "stream_function" if method.compared is Compared.STEADY_WAVES else "linear"
    fitted = calibration.entry("kinematics")
    if "drag_coefficient" in taken and (fitted or ["linear"]) != [kinematics]:
        note = f"C_D and C_M were not all fitted with the kinematics of {method.name}. In steep waves that matters."
        log.warn("calibration_unsuited", f'{note} Calibrate with [experiments] kinematics = "{kinematics}".')
    if "alpha" in taken and (probability := calibration.first_wide_quantile()):
        note = f"From the probability {probability:g} on, the calibration's interval spans over a factor of ten."
        log.warn("no_design_value", f"{note} A force there is no design value: pool more impacts.")
    if "k" in taken and "breaker_type" in options:
        _warn_of_type(calibration, options["breaker_type"], log)
    return {**taken, **options}, factors


def _warn_of_type(calibration: Calibration, breaker_type: str, log: Log) -> None:
    group = None if breaker_type.casefold() == "design" else f"breaker_type={normalise_breaker_type(breaker_type)}"
    if group and group != calibration.group:
        advice = f" For that type's, add --group {group}." if group in calibration.groups else ""
        log.warn("setting_overruled", f"The calibration's k and k_rFh overrule those of --breaker-type.{advice}")
