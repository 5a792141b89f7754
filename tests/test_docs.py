"""The manual's examples run, its links lead somewhere, and its generated pages are those of today's code."""

import doctest
import os
import re
import shlex
import shutil
import tomllib
import typing
from pathlib import Path

import pytest
from pydantic import BaseModel

import flumeloads.pipeline
import flumeloads.theory
from flumeloads.pipeline.case.schema import Case
from flumeloads.pipeline.common.findings import SEVERITIES
from flumeloads.pipeline.loads.events.flags import FLAGS
from generate.case_file import descriptions
from generate.pages import FOLDER as REFERENCE
from generate.pages import PAGES as GENERATED

ROOT = Path(__file__).parents[1]
PAGES = sorted([ROOT / "README.md", *(ROOT / "docs").rglob("*.md"), *(ROOT / "sample_data").rglob("*.md")])
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def section_type(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(section_type, typing.get_args(annotation))), None)


def check_keys(settings, model=Case):
    assert set(settings) <= set(model.model_fields)
    for name, value in settings.items():
        if section := section_type(model.model_fields[name].annotation):
            for table in (
                value.values() if name in ("channels", "faces") else value if isinstance(value, list) else [value]
            ):
                if table != "auto":
                    check_keys(table, section)


def run_command(cli, line):
    """Returns what the command printed. A comment `# status N` gives the status that the page expects."""
    arguments = shlex.split(line, comments=True)[1:]
    result = cli(*arguments)
    expected = re.search(r"# status (\d)", line)
    assert result.exit_code == (int(expected[1]) if expected else 0), f"{line}\n{result.output}"
    return result.output


@each_page
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    for name in ("configs", "sample_data"):
        shutil.copytree(ROOT / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__example__"}
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if file := re.match(r"# file: (\S+)\n", block):
            Path(file[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(file[1]).write_text(block[file.end() :], "utf-8")
        elif language == "toml":
            check_keys(tomllib.loads(block))
        elif ">>>" in block and page.parent == REFERENCE:
            continue  # a docstring's example, which tests/api and tests/theory run
        elif language == "python" and ">>>" in block:
            example = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
            assert not runner.run(example, clear_globs=False).failed
            names = example.globs
        elif language == "python":
            exec(block, names)
        elif language == "sh":
            for line in block.replace("\\\n", " ").splitlines():
                if line.startswith("flumeloads "):
                    run_command(cli, line)


@each_page
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)", BLOCK.sub("", page.read_text("utf-8"))
    ):
        path = Path(os.path.normpath(page.parent / target)) if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)$", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings], (
                target
            )


@pytest.mark.parametrize("name", GENERATED)
def test_a_generated_page_is_up_to_date(name):
    text = GENERATED[name]()
    assert (REFERENCE / name).read_text("utf-8") == text, "Run `make docs`, and commit the page."
    assert "`make docs`" in text.split("\n\n")[1]


def test_a_case_key_without_a_description_stops_the_generator():
    class Table(BaseModel):
        depth_m: float
        """The depth."""
        width_m: float

    with pytest.raises(ValueError, match="under width_m,"):
        descriptions(Table)


def test_the_case_page_gives_limits_and_defaults():
    """As the schema declares them: `ge=500, le=2500`, a positive number, and a position from 1 or a name."""
    page = GENERATED["case-file.md"]()
    assert "| `density_kg_m3` | number ≥ 500 and ≤ 2500 | `1000` |" in page
    assert "| `length` | number > 0 | required |" in page
    assert "| `column` | whole number ≥ 1 or text | – |" in page


def test_every_finding_can_be_raised_and_every_raised_one_is_listed():
    source = "".join(
        path.read_text("utf-8") for path in (ROOT / "pipeline").rglob("*.py") if path.name != "findings.py"
    )
    assert {code for code in SEVERITIES if f'"{code}"' not in source} <= {"earlier_release"}
    assert set(re.findall(r'warn\(\s*"(\w+)"', source)) | set(FLAGS) <= set(SEVERITIES)


@pytest.mark.parametrize(("package", "page"), [(flumeloads.pipeline, "api.md"), (flumeloads.theory, "methods.md")])
def test_every_public_name_is_described(package, page):
    assert set(package.__all__) <= set(re.findall(r"`(\w+)`", GENERATED[page]()))
