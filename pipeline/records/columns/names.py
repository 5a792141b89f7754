"""Column names: the unit in them, how they are compared, and which of them mean time."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

from flumeloads.pipeline.records.columns.units import TIME_SPELLINGS, find_unit, is_unit

AXIS = re.compile(r"(?:^|[^a-z]|force|moment|(?<![a-z])[fm])([xyz])(?![a-z])")
"""Finds the x of `Fx` or `force_x`, in small letters."""
_LONGEST_NAME = 300
_BRACKETED = re.compile(r"(.*?)[\s_]*\[([^\[\]]*)\]\s*:?")
_APPENDED = re.compile(r"(.+?)[\s_]*[({<]([^()]*)[)}>]"), re.compile(r"(.+?)(?:\s+in\s+|\s*[,/]\s*|[\s_]+)([^\s_]+)")
_TIME_WORDS = "time|zeit|tijd|tiempo|temps|tempo|tid|czas|время|时间|時間"
_TIME = re.compile(
    rf"((elapsed|rel|relative|abs|absolute|test|run|sample|sim|simulation|date) ?)?({_TIME_WORDS})"
    r"(stamp)?([mu]?s|m?sec)?(\b.*|\d+)?|x value( \d+)?|tsec|elapsed"
)
_PERHAPS_TIME = re.compile(r"t|ts|s|ms|secs?|(milli)?seconds|millis")
_UNIT_WITHIN = re.compile(
    r"(?:[\W_]|time|stamp)([muµμ]s|msecs?|usecs?|(?:milli|micro)seconds|millisecs?|hrs|mins)(?![^\W_])", re.IGNORECASE
)
_HINT = re.compile(rf"t(\.?\d+| .+)?|.+\W({_TIME_WORDS})")
_RATE = re.compile(r"fs|sr|(sampl(e|ing)_?)(rate|freq(uency)?)(_?hz)?|(rate|fs)_?hz|rate", re.IGNORECASE)
_STEP = re.compile(r"dt|delta_?t|time_?step|wf_increment", re.IGNORECASE)
_COUNTER = re.compile(
    r"|#|index|idx|i|n|no\.?|nr\.?|row|part|scan|samples?( no\.?| number)?|unnamed: 0|index level 0"
    r"|time ?(step|index)"
)


def split_unit(label: str) -> tuple[str, str | None]:
    """`P1 [kPa]`, `P1 (kPa)` and `P1_kPa` all give `P1` and `kPa`. Only square brackets may hold an unknown unit."""
    label = label.strip()
    if len(label) > _LONGEST_NAME:
        return label, None
    if (found := _BRACKETED.fullmatch(label)) and found[1] and not found[2].isdigit():
        return found[1], found[2].strip() or None
    for pattern in _APPENDED:
        # In `P (1/1000 bar)` the last word is only a part of the unit.
        if (found := pattern.fullmatch(label)) and is_unit(found[2]) and found[1].count("(") == found[1].count(")"):
            return found[1], found[2].strip()
    return label, None


def folded(name: str) -> str:
    """The form in which names are compared: letter case, spaces and underscores do not count."""
    return re.sub(r"[\s_]+", " ", unicodedata.normalize("NFKC", name).casefold()).strip()


def is_time_name(label: str) -> bool:
    """Whether the name alone says that its column holds time."""
    if len(label) > _LONGEST_NAME or is_counter_name(label):
        return False
    return bool(_TIME.fullmatch(folded(split_unit(label)[0])))


def hints_at_time(label: str) -> bool:
    """Names such as `t2`, `t_wg` and `flow-time`, which are time only if their values tick like a clock."""
    return len(label) <= _LONGEST_NAME and bool(_HINT.fullmatch(folded(split_unit(label)[0])))


def time_unit_within(label: str) -> str | None:
    """The unit in `TimeMs`, `time.ms.` or `Time (ms) since start`. One that follows a number is a step's."""
    if (word := re.search(r"\((\w+)\)\s*$", label)) and word[1].lower() in TIME_SPELLINGS:
        return word[1]
    found = _UNIT_WITHIN.search(re.sub(r"\d\s*[^\W\d]+", "", label[:_LONGEST_NAME]))
    return found[1] if found else None


def may_be_time(label: str, unit: str | None) -> bool:
    """Whether its unit is one of time; or, lacking a unit, whether its name is such as `t`."""
    name, own_unit = split_unit(label)
    if stated := unit or own_unit:
        return (found := find_unit(stated)) is not None and found.si == "s"
    return bool(_PERHAPS_TIME.fullmatch(folded(name)))


def is_counter_name(label: str) -> bool:
    """Whether the name is one for the rows' numbers."""
    return bool(_COUNTER.fullmatch(folded(label)))


def is_rate_name(name: str) -> bool:
    """Of a single number that states the sample rate in Hz."""
    return bool(_RATE.fullmatch(name.replace(" ", "_")))


def is_step_name(name: str) -> bool:
    """Of a single number that states the time step in seconds."""
    return bool(_STEP.fullmatch(name.replace(" ", "_")))


def suggestion(wrong: str, choices: Iterable[str]) -> str:
    """The nearest match, if one is near, and the choices."""
    names = {folded(choice): choice for choice in choices}
    near = get_close_matches(folded(wrong), names, n=1, cutoff=0.5)
    listed = ", ".join(list(names.values())[:30]) + (", …" if len(names) > 30 else "")
    return (f"Did you mean '{names[near[0]]}'? " if near else "") + f"There are: {listed}."


def numbered(labels: Iterable[str]) -> list[str]:
    """Labels with `column_N` in place of the empty ones."""
    return [label or f"column_{position}" for position, label in enumerate(labels, 1)]
