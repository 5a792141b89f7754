"""The catalogue of results describes every name that the commands write, and no other."""

import json
import re
import shutil

import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest
from built import analyse
from places import CONFIGS, TESTS

from flumeloads.pipeline import design_load, run
from flumeloads.pipeline.common.catalogue import read_chapters
from flumeloads.pipeline.loads.events.flags import FLAGS
from flumeloads.pipeline.synthetic import WallTest
from flumeloads.pipeline.synthetic.pile import PileTest
from flumeloads.theory.glossary import split_unit

PARTS = [part for chapter in read_chapters() for part in chapter.parts]


def path_of(*places):
    """A load on a whole body has the name of one per metre, without that ending."""
    return tuple(step.removesuffix("_per_m") for step in "/".join(places).split("/"))


DESCRIBED = {path_of(part.at, name) for part in PARTS for names in part.names for name in names.split(", ")}
FREE = {path_of(part.at, name) for part in PARTS for name in part.free}
SAME = {path_of(part.at, name): path_of(place) for part in PARTS for name, place in part.same.items()}


def starts_with(path, pattern):
    return len(path) >= len(pattern) and all(a == b or b[0] == "<" for a, b in zip(path, pattern, strict=False))


def spellings(path):
    yield path
    for pattern, place in SAME.items():
        if starts_with(path, pattern) and len(path) > len(pattern):
            yield from spellings(place + path[len(pattern) :])


def is_described(path):
    """What is null stands for the names that it would hold."""
    return any(
        any(starts_with(each, free) for free in FREE)
        or any(len(each) <= len(name) and starts_with(each, name[: len(each)]) for name in DESCRIBED)
        for each in spellings(path)
    )


def names_in(place, value):
    if isinstance(value, pd.DataFrame):
        value = dict.fromkeys(value)
    if isinstance(value, dict) and "p10" in value:
        yield from (f"spread/{key}" for key in value)
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield from names_in(f"{place}/{key.replace('/', '')}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from names_in(place, inner)
    yield place


def files_in(folder):
    readers = {".csv": pd.read_csv, ".parquet": pd.read_parquet, ".json": lambda path: json.loads(path.read_bytes())}
    return {path.name: readers.get(path.suffix, lambda _: None)(path) for path in folder.glob("[!.]*")}


def files_of(results):
    tables = {f"{name}.{'parquet' if name == 'loads' else 'csv'}": table for name, table in results.items()}
    return tables | {"summary.json": results.summary}


def synthetic_caisson(folder):
    """A wall with all that the samples lack: uplift, velocities, a mass, a natural period and a scale."""
    test = WallTest(waves=30, breaking_share=0.7, rate_hz=500.0, still_start_s=4.0, still_end_s=4.0)
    columns = test.arrays()
    time_s = columns.pop("time_s")
    columns |= {"U": 0.5 * columns["P1"], "V": columns["P5"].clip(-2000, 2000) / 1000 + np.sin(time_s) / 100}
    channels = {name: {"kind": "pressure", "z_m": z_m, "unit": "Pa"} for name, z_m in test.sensors.items()}
    channels |= {name: {"kind": "elevation", "x_m": x_m, "unit": "m"} for name, x_m in test.gauges.items()}
    channels |= {"U": {"kind": "uplift", "x_m": 0, "unit": "Pa"}, "V": {"kind": "velocity", "z_m": 0, "unit": "m/s"}}
    structure = {"mass_kg_per_m": 1150, "base_width_m": 0.8, "natural_period_s": 0.06, "damping_ratio": 0.05}
    case = analyse(folder, time_s, columns, channels, structure=structure, scale={"length": 16}).summary["case"]
    return run(case, folder / "caisson")


def synthetic_standing_wave(folder):
    time_s = np.arange(0, 20, 0.01)
    force = 500 * np.sin(2 * np.pi * time_s / 1.3) + np.random.default_rng(0).normal(0, 1, len(time_s))
    channels = {"F": {"kind": "force", "unit": "N/m"}}
    return analyse(folder, time_s, {"F": force}, channels, waves={"height_m": 0.11, "period_s": 1.3})


def synthetic_pile_with_rings(folder):
    """Two whole rings of sensors, and a force across the waves."""
    test = PileTest(waves=8, breakers=2, rate_hz=200.0)
    force, noise = test.channels()["Fx"][1], np.random.default_rng(0).normal(0, 1, len(test.time_s))
    columns = {"Fx": force, "Fy": 0.2 * force}
    channels = {name: {"kind": "force", "unit": "N", "angle_deg": a} for name, a in (("Fx", 0), ("Fy", 90))}
    for z_m in (-0.4, -0.2):
        for angle in (0, 90, 180):
            name = f"P{z_m}_{angle}"
            columns[name] = (9000 - 10 * angle) * test.elevation_m() + noise
            channels[name] = {"kind": "pressure", "z_m": z_m, "angle_deg": angle, "unit": "Pa"}
    return analyse(folder, test.time_s, columns, channels, **test.tables())


@pytest.fixture(scope="module")
def written(sample_results, cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("catalogue")
    caisson = synthetic_caisson(folder)
    runs = [*sample_results.values(), synthetic_standing_wave(folder), synthetic_pile_with_rings(folder)]
    record = json.loads(pyarrow.parquet.read_schema(caisson.folder / "record.parquet").metadata[b"flumeloads"])
    found = [("run", files) for files in (files_in(caisson.folder), *map(files_of, runs))]
    found += [("run/record.parquet/metadata", record), ("flag", dict.fromkeys(FLAGS))]

    designs = {"caisson": caisson} | {name: sample_results[name] for name in ("synthetic_pile", "synthetic_caisson")}
    designs["crown_wall"] = sample_results["synthetic_crown_wall"]
    for name, results in designs.items():
        design_load(results, folder / f"design-{name}", report=name == "caisson")
        found.append(("design", files_in(folder / f"design-{name}")))

    run(CONFIGS / "synthetic_pile.toml", folder / "pile", report=False)
    shutil.copytree(folder / "pile", folder / "twin")
    (folder / "my.py").write_text("def load(depth_m, a=1):\n    return a * depth_m")
    tests = pd.read_csv(CONFIGS / "campaign/tests.csv")[:3]
    tests["record"] = f"{CONFIGS}/campaign/" + tests["record"]
    scaled = {"name": "with pressures and a scale", "case": TESTS / "promises/release_2/case.toml"}
    pd.concat([tests, pd.DataFrame([scaled])]).to_csv(folder / "tests.csv", index=False)
    commands = {
        "compare": (folder / "pile", folder / "twin"),
        "campaign": (CONFIGS / "campaign/base.toml", folder / "tests.csv", "--jobs", 1),
        "calibrate": (folder / "campaign", "--formula", folder / "my.py:load", "--measured", "max_force_n_per_m"),
    }
    for command, arguments in commands.items():
        assert cli(command, *arguments, "-o", folder / command).exit_code == 0
        found.append((command, files_in(folder / command)))
    fit = cli("fit", caisson.folder / "events.csv", "--column", "peak_force_n_per_m", "--json")
    found.append(("fit/json", json.loads(fit.stdout)))
    return {path_of(name) for place, value in found for name in names_in(place, value)}


def test_all_that_is_written_is_described(written):
    lacking = sorted("/".join(path) for path in written if not is_described(path))
    assert not lacking, f"Describe these in pipeline/common/catalogue/: {lacking}"


def test_all_that_is_described_is_written(written):
    paths = {each for path in written for each in spellings(path)}
    unseen = sorted("/".join(name) for name in DESCRIBED if not any(starts_with(path, name) for path in paths))
    assert not unseen, f"No record here gives these. Remove them from the catalogue, or add one that does: {unseen}"


def test_no_name_ends_in_a_unit_of_which_only_a_part_is_known():
    """`rate_n_per_m_s` would be scaled as a velocity."""
    names = {name for part in PARTS for name in ", ".join(part.names).split(", ")}
    cut_short = re.compile(r"_(per|n|ns|nm|pa|kg)$").search
    assert cut_short(split_unit("rate_n_per_m_s")[0])
    found = [name for name in names if split_unit(name)[1] and cut_short(split_unit(name)[0])]
    assert found == ["duration_law/rate_per_s"], "only that coefficient of a fitted law, which is never scaled"
