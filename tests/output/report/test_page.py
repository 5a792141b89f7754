import os
import time
from functools import partial

import matplotlib as mpl
import numpy as np
import pytest

from flumeloads.pipeline.common.axes import plain_text
from flumeloads.pipeline.output.report.drawing import can_fork, in_two_processes
from flumeloads.pipeline.output.report.page import (
    MOST_TABLE_ROWS,
    Beside,
    Chart,
    Facts,
    Folded,
    Heading,
    KeyFigure,
    KeyFigures,
    Paragraph,
    Section,
    TextTable,
    Verbatim,
    Warnings,
    symbols,
    write_page,
)
from flumeloads.pipeline.output.report.quantities import number, quantity
from flumeloads.pipeline.output.report.style import legend, panels

MARKUP = '_<x>&"$\\frac{$'


def draw(sheet):
    (axes,) = panels(sheet)
    axes.plot([0, 1], label=plain_text(MARKUP))
    axes.set_xlabel(plain_text("Ύψος\nволны"))
    legend(sheet)


def test_every_block_shows_text_as_text(tmp_path):
    blocks = [
        *(block(MARKUP) for block in (Paragraph, Heading, Verbatim)),
        Paragraph(symbols("H_{b} of {}").format(MARKUP)),
        KeyFigures([KeyFigure(MARKUP, MARKUP, MARKUP)]),
        Beside([[Facts([(MARKUP, MARKUP)])], [Warnings([MARKUP], MARKUP)]]),
        Folded(MARKUP, [TextTable([MARKUP], [[MARKUP]], MARKUP), Chart("../a", MARKUP, draw)]),
    ]
    write_page(tmp_path, MARKUP, [Section(MARKUP, blocks)], subtitle=MARKUP, figure_format="svg")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<x>" not in page
    assert "H<sub>b</sub> of _&lt;x&gt;&amp;" in page
    (figure,) = (tmp_path / "figures").iterdir()
    assert "frac{" in figure.read_text("utf-8")


def test_the_users_matplotlib_settings_neither_count_nor_change(tmp_path):
    sections = [Section("A", [Chart("a", "", draw)])]
    write_page(tmp_path / "plain", "", sections)
    with mpl.rc_context({"text.usetex": True, "font.size": 30, "savefig.bbox": "tight"}):
        write_page(tmp_path / "styled", "", sections)
        assert mpl.rcParams["font.size"] == 30
    assert (tmp_path / "plain/report.html").read_bytes() == (tmp_path / "styled/report.html").read_bytes()


def test_a_long_table_is_cut_and_says_so(tmp_path):
    write_page(tmp_path, "", [Section("A", [TextTable(["n"], np.arange(2000)[:, None].tolist())])])
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.count("<td") == MOST_TABLE_ROWS
    assert "of 2000 rows" in page


@pytest.mark.parametrize(
    ("value", "text"), [(0.09996, "0.100"), (-1.2, "−1.20"), (12345.6, "12,346"), (7, "7"), (np.nan, "–"), (None, "–")]
)
def test_numbers_have_three_digits(value, text):
    assert number(value) == text


def test_units_take_a_prefix():
    shown = [quantity(*pair).replace("\u00a0", " ") for pair in ((12300.0, "N/m"), (2.5e6, "Pa"), (0.0123, "s"))]
    assert shown == ["12.3 kN/m", "2.50 MPa", "12.3 ms"]


@pytest.mark.skipif(not can_fork(), reason="needs Linux and two cores")
def test_a_second_process_shares_the_figures_and_one_that_dies_loses_none():
    first = os.getpid()

    def drawing(place, fatal):
        time.sleep(0.05)
        if fatal and os.getpid() != first:
            os._exit(1)
        return f"{place} {os.getpid() == first}".encode()

    shared = in_two_processes([partial(drawing, place, False) for place in range(20)])
    assert [int(each.split()[0]) for each in shared] == list(range(20))
    assert {each.split()[1] for each in shared} == {b"True", b"False"}
    assert in_two_processes([partial(drawing, place, True) for place in range(4)]) == [b"%d True" % n for n in range(4)]
