import hashlib
import json

import pytest

from flumeloads.pipeline.campaign.calibration_file import case_coefficients
from flumeloads.pipeline.case.loading import build_case
from flumeloads.pipeline.common.log import Log
from flumeloads.theory import InputError

CONTENT = {
    "format_version": "1",  # as a user may type it
    "rise_time": "zero_crossing",
    "k": {"value": 0.17},
    "k_rfh": {"value": 0.7},
    "curling_slamming_product": {"value": 3.14},
    "groups": {"breaker_type": {"flip_through": {"k": {"value": 0.3}}}, "depth_m": {"0.6": {"k": {"value": 0.1}}}},
}


def apply(folder, content=CONTENT, coefficients=(), **tables):
    (folder / "c.json").write_text(content if isinstance(content, str) else json.dumps(content))
    settings = {"record": {"path": "r.csv"}, "coefficients": {"calibration": "c.json", **dict(coefficients)}, **tables}
    return case_coefficients(build_case(settings, folder / "case.toml"), log := Log()), log


def test_the_cases_own_number_comes_first_and_the_log_says_what_was_taken(tmp_path):
    taken, log = apply(tmp_path, coefficients={"k_rfh": 0.9})
    assert (taken.k, taken.k_rfh, taken.curling_factor) == (0.17, 0.9, None)
    assert "k = 0.17" in log.steps[0]["note"] and "its own k_rfh" in log.steps[0]["note"]
    assert log.steps[0]["sha256"] == hashlib.sha256((tmp_path / "c.json").read_bytes()).hexdigest()


def test_a_pile_keeps_the_measured_product(tmp_path):
    taken, _ = apply(tmp_path, structure={"kind": "pile"})
    assert (taken.k, taken.curling_factor) == (None, pytest.approx(3.14 / 6.28))
    taken, _ = apply(tmp_path, CONTENT | {"slamming_coefficient": {"value": 2.0}}, structure={"kind": "pile"})
    assert (taken.curling_factor, taken.slamming_coefficient) == pytest.approx((1, 3.14))


@pytest.mark.parametrize(
    ("group", "k"), [("Flip-through", 0.3), ("waves.breaker_type=flip_through", 0.3), ("0.60", 0.1)]
)
def test_a_group_in_any_spelling(tmp_path, group, k):
    taken, _ = apply(tmp_path, coefficients={"group": group})
    assert (taken.k, taken.k_rfh) == (k, None)


def test_a_case_is_told_of_its_breaker_types_group(tmp_path):
    taken, log = apply(tmp_path, waves={"breaker_type": "flip-through"})
    assert taken.k == 0.17 and "breaker_type=flip_through" in log.warnings[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"content": "{"}, "not JSON"),
        ({"content": json.dumps(CONTENT) + " " * (32 << 20)}, "larger than 32 MB"),
        ({"content": [1]}, "not a calibration"),
        ({"content": CONTENT | {"format_version": 2}}, "format_version is 2"),
        ({"content": CONTENT | {"k": 0.2}}, "k.value is expected"),
        ({"content": CONTENT | {"k": {"value": -1}}}, "above zero"),
        ({"content": CONTENT | {"k": {"value": "0.2"}}}, "above zero"),
        ({"content": CONTENT | {"groups": [1]}}, "groups must hold"),
        ({"coefficients": {"group": "spilling"}}, "breaker_type=flip_through, depth_m=0.6"),
        ({"coefficients": {"calibration": "none.json"}}, "cannot be read"),
        ({"analysis": {"rise_time": "onset"}}, "zero_crossing rise time"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_calibration_is_refused(tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        apply(tmp_path, **options)
