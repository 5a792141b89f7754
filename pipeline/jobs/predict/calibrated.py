"""`predict --calibration`: a laboratory's own coefficients in place of the published ones."""

from collections.abc import Mapping
from typing import Any

from flumeloads.pipeline.campaign.calibration.stored import PAIRING_VERSION, Calibration
from flumeloads.pipeline.common.log import Log
from flumeloads.theory import Method, normalise_breaker_type
from flumeloads.theory.errors import InputError
from flumeloads.theory.methods import Compared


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
    log.step("calibration", note)
    if any(calibration.entry("model_factors", method.name, name, "in_range") is False for name in factors):
        log.warn("calibration_unsuited", f"The model factors come from events outside the range of {method.name}.")
    if factors and calibration.pairing_version != PAIRING_VERSION:
        log.warn(
            "calibration_outdated",
            f"{calibration} is from a release with an earlier pairing, which set whole predictions beside the measured "
            "part. Its model factors are too low where the sensors, a berm or the freeboard cut the diagram. "
            "Run the campaign again.",
        )
    own = "stream_function" if method.compared is Compared.STEADY_WAVES else "linear"
    fitted = calibration.entry("kinematics")
    if "drag_coefficient" in taken and (fitted or ["linear"]) != [own]:
        note = f"C_D and C_M were not all fitted with the kinematics of {method.name}. In steep waves that matters."
        log.warn("calibration_unsuited", f'{note} Calibrate with [experiments] kinematics = "{own}".')
    if "alpha" in taken and (probability := calibration.first_wide_quantile()):
        note = f"From the probability {probability:g} on, the calibration's interval spans over a factor of ten."
        log.warn("no_design_value", f"{note} A force there is no design value: pool more impacts.")
    if "k" in taken and "breaker_type" in options:
        _warn_of_type(calibration, options["breaker_type"], log)
    return {**taken, **options}, factors


def _warn_of_type(calibration: Calibration, breaker_type: str, log: Log) -> None:
    group = None if breaker_type.casefold() == "design" else f"breaker_type={normalise_breaker_type(breaker_type)}"
    if group and group != calibration.group:
        mend = f" For that type's, add --group {group}." if group in calibration.groups else ""
        log.warn("setting_overruled", f"The calibration's k and k_rFh overrule those of --breaker-type.{mend}")
