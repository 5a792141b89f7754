"""The references, their page and CITATION.cff agree with each other and with the package."""

import inspect
import re

import pytest
from places import CHECKOUT

from flumeloads import theory
from flumeloads.pipeline.common.version import VERSION
from flumeloads.theory.references import REFERENCES, SOURCES

CITATION = (CHECKOUT / "CITATION.cff").read_text("utf-8")


def test_the_citation_file_has_the_version_of_the_package():
    assert re.findall(r"^version: (\S+)$", CITATION, re.MULTILINE) == [VERSION]


def test_the_citation_file_cites_only_listed_works_with_their_years():
    entries = CITATION.split("\n  - type: ")[1:]
    assert entries
    for entry in entries:
        title = re.search(r'^ +title: "?(.+?)"?$', entry, re.MULTILINE)[1]
        (key,) = [key for key, work in REFERENCES.items() if title in work.citation]
        assert re.findall(r"year: (\d+)", entry) == re.findall(r"-(\d{4})$", key)


@pytest.mark.parametrize("key", REFERENCES)
def test_a_key_has_the_year_of_its_work(key):
    work = REFERENCES[key]
    assert (
        re.findall(r"-(\d{4})$", key) == re.findall(r"(\d{4})\)", work.short) == re.findall(r"(\d{4})\)", work.citation)
    )


def test_the_anchors_of_the_page_are_the_keys():
    page = (CHECKOUT / "docs/reference/references.md").read_text("utf-8")
    anchors = [heading.lower().replace(" ", "-") for heading in re.findall(r"^### (.+)$", page, re.MULTILINE)]
    assert sorted(anchors) == sorted(REFERENCES)


def test_sources_are_given_for_what_exists_and_nothing_else():
    functions = {name for name in theory.__all__ if inspect.isfunction(getattr(theory, name))}
    assert set(SOURCES) == functions - {method.function.__name__ for method in theory.METHODS.values()}


def test_a_method_cites_its_sources_in_full():
    assert theory.METHODS["goda"].references == ("goda-1985", "takahashi-1993", "kds")
    assert "Random seas and design of maritime structures" in theory.goda.__doc__
