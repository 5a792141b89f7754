from flumeloads.pipeline.loads.rule import PER_METRE, WHOLE_BODY


def test_a_walls_units_are_a_bodys_per_metre():
    for load, unit in [("force", "N"), ("moment", "N m"), ("impulse", "N s")]:
        assert (WHOLE_BODY.text(load), PER_METRE.text(load)) == (unit, f"{unit}/m")
