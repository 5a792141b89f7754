"""The coefficients that a case asks for."""

from flumeloads.pipeline.case.schema import Case, Coefficients
from flumeloads.pipeline.log import Log


def case_coefficients(case: Case, log: Log) -> Coefficients:
    """The case's own numbers, and for the rest those of its calibration file."""
    return case.coefficients
