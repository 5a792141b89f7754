"""Synthetic impacts beside Klammer's Table 1."""

from comparison.studies import NAN, event_table, lacks, loads, near, setting, study

from flumeloads.pipeline.comparison.analyses.distribution import breaker_types


def wall(case=None, has_force=True, **columns):
    usual = {"impulsive": [False, True, True, True], "k": [9, 0.1, 0.2, 0.6], "impulse_ratio": [9, 0.3, NAN, 0.1]}
    return study(event_table(4, **usual | columns), setting(**case or {}), loads=loads(has_force=has_force))


def test_the_medians_of_the_impacts_are_set_beside_each_published_type():
    found = breaker_types(wall({"breaker_type": "plunging"}, impulse_ratio=[9, 0.5, NAN, 0.1]))
    table = found.tables["breaker_types"]
    assert table["breaker_type"].tolist() == ["well_developed_plunging", "plunging", "flip_through"]
    assert table["stated"].tolist() == [False, True, False]
    for name, median, published in (("k", 0.2, [0.11, 0.16, 0.28]), ("impulse_ratio", 0.3, [0.09, 0.15, 0.21])):
        assert table[f"published_{name}"].tolist() == published
        assert table[f"{name}_over_published"].tolist() == near([median / value for value in published])
        assert found.summary[name]["median"] == near(median)
    assert (found.summary["impacts"], found.summary["stated"]) == (3, "plunging")


def test_an_unknown_k_leaves_its_columns_empty():
    found = breaker_types(wall(k=NAN))
    assert found.summary["k"] is None and found.tables["breaker_types"]["measured_k"].isna().all()


def test_the_table_says_what_it_lacks():
    assert not lacks("per metre", breaker_types, wall({"whole_body": True}))
    assert not lacks("per metre", breaker_types, wall(has_force=False))
    assert not lacks("impacts", breaker_types, wall(impulsive=False))
