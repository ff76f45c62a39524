import re

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam.errors import AdamError
from tests.render.samples import events, listing, report
from tlf.render.layout import NOTES_FOLLOW, paginate
from tlf.render.model import Column, Section, Table, Text
from tlf.render.pages import Rows
from tlf.render.text import width, wrap


def rows_of(page):
    return page.body.panel.rows[page.body.start : page.body.stop]


def cells(page, key="0"):
    return rows_of(page)[key].to_list()


def one_column(values, align="left", **extra):
    return Table([Column("a", "A", align)], pl.DataFrame({"a": values, **extra}))


def assert_fits(document):
    """Counts each page's lines from its text, not from the heights that the layout noted."""
    geometry = document.geometry
    for page in document.pages:
        if isinstance(page.body, Rows):
            panel, rows = page.body.panel, rows_of(page)
            assert panel.indent + panel.size <= geometry.columns
            for slot in panel.slots:
                assert all(width(line) <= slot.width for cell in rows[slot.key] for line in cell.split("\n"))
                assert all(width(line) < slot.size for line in slot.heading)
            texts = rows.select(slot.key for slot in panel.slots).rows()
            lines = sum(max(cell.count("\n") for cell in row) + 1 for row in texts) + rows["_gap"].sum()
            lines += panel.span_lines + max(panel.heading_lines, 1) + 1
        else:
            lines = len(page.body.lines)
        around = document.head + document.title + [""] + page.page_by + page.foot
        assert all(width(line) <= geometry.columns for line in around)
        assert page.space >= 1
        assert len(around) + lines + page.space <= geometry.lines


@pytest.mark.parametrize(
    ("text", "room", "lines"),
    [
        ("Application site pruritus", 16, ["Application site", "pruritus"]),
        ("on 2014-01-02", 11, ["on", "2014-01-02"]),
        ("NAUSEA/VOMITING", 10, ["NAUSEA/", "VOMITING"]),
        ("abcdefgh", 3, ["abc", "def", "gh"]),
        ("a\n  b", 10, ["a", "  b"]),
        ("頭痛と発熱", 4, ["頭痛", "と発", "熱"]),
    ],
)
def test_wrapping(text, room, lines):
    assert wrap(text, room) == lines


def test_numbers_line_up_on_the_decimal_point():
    values = ["5", "123.45", "-0.1", "<0.001", "12 (50%)", "(1.5, 2.5)", "1,234.5", "NE", None]
    shown = cells(paginate(report(one_column(values, "decimal"))).pages[0])
    assert shown == [
        "    5",
        "  123.45",
        "   -0.1",
        "   <0.001",
        "   12 (50%)",
        "   (1.5, 2.5)",
        "1,234.5",
        "   NE",
        "",
    ]


def test_a_number_is_not_wrapped_by_a_narrow_width():
    table = Table([Column("a", "A", "decimal", width=3)], pl.DataFrame({"a": ["12 (100.0%)"]}))
    assert cells(paginate(report(table)).pages[0]) == ["12 (100.0%)"]


def test_every_record_of_a_listing_appears_once_and_in_order():
    document = paginate(report(listing(500)))
    assert [cell for page in document.pages for cell in cells(page, "6")] == [f"R{n:06}" for n in range(500)]
    assert_fits(document)


def test_repeats_are_blank_within_their_parent_and_shown_again_on_each_page():
    columns = [Column("a", suppress_repeats=True), Column("b", suppress_repeats=True), Column("c")]
    rows = pl.DataFrame({"a": ["1", "1", "1", *["2"] * 60], "b": ["x", "x", "y", *["y"] * 60], "c": "v"})
    first, second = paginate(report(Table(columns, rows))).pages
    shown = rows_of(first).select("0", "1", "2").rows()
    assert shown[:5] == [("1", "x", "v"), ("", "", "v"), ("", "y", "v"), ("2", "y", "v"), ("", "", "v")]
    assert rows_of(second).select("0", "1").rows()[:2] == [("2", "y"), ("", "")]


def test_a_block_stays_on_one_page_and_a_blank_line_sets_it_apart():
    blocks = [row // 10 for row in range(70)]
    pages = paginate(report(one_column([str(block) for block in blocks], _block=blocks))).pages
    assert [len(cells(page)) for page in pages] == [30, 30, 10]
    assert rows_of(pages[1])["_gap"].eq(1).arg_true().to_list() == [10, 20]


@pytest.mark.parametrize("before", range(32, 40))
def test_no_heading_is_stranded(before):
    labels = ["row"] * before + ["heading"] * 2 + ["row"] * 5
    pages = paginate(report(one_column(labels, _heading=[label == "heading" for label in labels]))).pages
    assert len(pages) == 2
    assert [cells(page)[-1] for page in pages] == ["row", "row"]


def test_a_group_that_runs_over_is_named_again():
    table = one_column(["Cardiac", "Palpitations", *["Mild"] * 50], _indent=[0, 1, *[2] * 50])
    page = paginate(report(table)).pages[1]
    top = [" ".join(cell.split()) for cell in cells(page)[:3]]
    assert top == ["Cardiac (continued)", "Palpitations (continued)", "Mild"]


def test_eight_arms_fit_across_in_smaller_type():
    assert paginate(report(events(2, 3))).geometry.font_size == 9
    document = paginate(report(events(2, 8)))
    assert (document.geometry.font_size, len(document.panels)) == (8, 1)


def test_too_many_columns_continue_with_the_stub_and_whole_spans():
    document = paginate(report(events(4, 12, spans=True)))
    left, right = document.panels
    assert [int(slot.key) for slot in left.slots] == [0, 1, 2, 3, 4, 5, 6]
    assert [int(slot.key) for slot in right.slots] == [0, 7, 8, 9, 10, 11, 12]
    assert [(span.lines, span.columns) for span in right.spans] == [
        ([], 1),
        (["Cohort 3"], 3),
        (["Cohort 4"], 3),
    ]
    for first, second in zip(document.pages[::2], document.pages[1::2], strict=True):
        assert (first.body.panel, second.body.panel) == (left, right)
        assert cells(first) == cells(second)
    assert_fits(document)


def test_a_row_taller_than_a_page_loses_nothing():
    words = [f"word{number}" for number in range(3000)]
    document = paginate(report(one_column([" ".join(words)])))
    assert " ".join(cell for page in document.pages for cell in cells(page)).split() == words
    assert_fits(document)


def test_sections_start_pages_and_carry_their_own_lines():
    sections = [Section(one_column([name]), [f"Test: {name}"], [f"Note on {name}"]) for name in "AB"]
    pages = paginate(report(*sections, footnotes=["All"], source="Source: X")).pages
    assert [(page.page_by, cells(page), page.foot) for page in pages] == [
        (["Test: A"], ["A"], ["All", "Note on A", "Source: X"]),
        (["Test: B"], ["B"], ["All", "Note on B", "Source: X"]),
    ]


def test_long_titles_and_footnotes_are_counted():
    assert_fits(
        paginate(report(listing(100), title="Long title " * 40, footnotes=["A long note. " * 30] * 3))
    )


def test_footnotes_that_would_fill_the_page_get_their_own():
    notes = [f"Note {number}" for number in range(30)]
    table, own = paginate(report(one_column(["a"]), footnotes=notes)).pages
    assert (table.foot[0], own.body.lines) == (NOTES_FOLLOW, notes)


def test_a_title_that_fills_the_page_is_refused():
    with pytest.raises(AdamError, match="Table 1 leave no room"):
        paginate(report(Text("x"), title="line\n" * 50))


@pytest.mark.parametrize("sections", [[], [one_column(pl.Series([], dtype=pl.String))]])
def test_no_rows_is_said(sections):
    (page,) = paginate(report(*sections)).pages
    assert page.body.lines[-1] == "No data to report"


TEXT = st.lists(
    st.sampled_from(["a", "12.5", " ", "\n", "\t", "-", "頭", "long" * 9, "two words " * 5]), max_size=6
)
TEXT = TEXT.map("".join)
COLUMNS = st.builds(
    dict,
    heading=TEXT,
    align=st.sampled_from(["left", "center", "right", "decimal"]),
    span=st.sampled_from(["", "Span", "A spanning heading"]),
    stub=st.booleans(),
    width=st.none() | st.integers(8, 200),
)


@given(st.lists(COLUMNS, min_size=1, max_size=9), st.lists(TEXT, min_size=1, max_size=8), st.integers(1, 50))
def test_any_table_fits_its_pages_and_keeps_its_text(settings, texts, count):
    columns = [Column(f"c{place}", **setting) for place, setting in enumerate(settings)]
    values = {
        column.key: [texts[(row + i) % len(texts)] for row in range(count)]
        for i, column in enumerate(columns)
    }
    document = paginate(
        report(Table(columns, pl.DataFrame({**values, "_block": [n // 7 for n in range(count)]})))
    )
    assert_fits(document)
    for place, column in enumerate(columns):
        panel = next(panel for panel in document.panels if str(place) in [slot.key for slot in panel.slots])
        shown = "".join(
            cell for page in document.pages if page.body.panel is panel for cell in cells(page, str(place))
        )
        assert re.sub(r"\s", "", shown) == re.sub(r"\s", "", "".join(values[column.key]))


def test_a_hanging_indent_gives_way_to_a_word_that_needs_the_whole_line():
    assert wrap("an abcdefgh of it", 8, hang=1) == ["an", "abcdefgh", " of it"]


def test_a_heading_of_several_rows_is_named_again_by_its_label():
    page = paginate(report(one_column(["Cardiac", "", *["Term"] * 50], _indent=[0, 0, *[1] * 50]))).pages[1]
    assert " ".join(cells(page)[0].split()) == "Cardiac (continued)"


def test_stacked_records_are_parted_by_a_blank_line():
    (page,) = paginate(report(one_column(["Start/\nEnd"] * 3))).pages
    assert rows_of(page)["_gap"].to_list() == [0, 1, 1]
