import json
import re
from collections import Counter
from io import BytesIO

import lxml.html
import numpy as np
import polars as pl
import pytest
from PIL import Image
from pypdf import PdfReader

from adam.errors import AdamError
from tests.render.programs import browser_dom, office_pdfs, page_texts
from tests.render.samples import AS_TYPED, events, listing, profile, report
from tlf.render import figures, html, index, pdf, png, rtf
from tlf.render.layout import paginate
from tlf.render.model import Column, Plot, Section, Table, Text


def typed(texts=AS_TYPED):
    table = Table([Column("a", texts[0], span=texts[-1])], pl.DataFrame({"a": texts}))
    return paginate(report(Section(table, texts), title=" ".join(texts), footnotes=texts))


def assert_as_typed(text):
    # In the title, the page-by lines, the cells and the footnotes.
    assert [item for item in AS_TYPED if text.count(item) < 4] == []


def html_pages(document):
    return json.loads("[" + html.write(document).decode().removeprefix("loaded(").removesuffix(");\n") + "]")[
        1
    ]


def test_rtf_escapes():
    text = rtf.write(typed([r"a{b}\par c", "µ≥", "\U0001d6fc"])).decode("ascii")
    assert r" a\{b\}\\par c\cell" in text
    assert r" \u181\'3f\u8805\'3f\cell" in text
    assert r" \u-10187\'3f\u-8452\'3f\cell" in text


def test_pdf_shows_text_as_typed():
    assert_as_typed(PdfReader(BytesIO(pdf.write(typed()))).pages[0].extract_text())


def test_pdf_takes_other_fonts_for_what_its_own_lacks():
    text = PdfReader(BytesIO(pdf.write(typed(["37℃", "頭痛"])))).pages[0].extract_text()
    assert "℃" in text
    assert "頭痛" in text


def test_pdf_refuses_a_character_that_it_cannot_show():
    with pytest.raises(AdamError, match=r"U\+0915"):
        pdf.write(typed(["क"]))


def test_html_shows_text_as_typed():
    page = lxml.html.fromstring(html_pages(typed())[0])
    assert_as_typed(page.text_content())
    assert page.findall(".//script") == []


def test_words_for_the_search():
    words = html.words(paginate(report(listing(30)))).split()
    assert {"01-701-1001", "aminotransferase", "comment", "safety", "counted"} <= set(words)
    assert not any(re.fullmatch(r"\d+\.\d+", word) for word in words)


@pytest.mark.parametrize("writer", [rtf, pdf, html])
def test_the_same_report_gives_the_same_bytes(writer):
    first = writer.write(paginate(report(events(2, 3), profile(1), *typed().report.sections)))
    writer.write(paginate(report(profile(2), Text("é"))))
    assert writer.write(paginate(report(events(2, 3), profile(1), *typed().report.sections))) == first


def test_the_bound_pdf_has_a_bookmark_for_each_display_and_page_by(tmp_path):
    sections = [Section(events(3, 2), ["Test: A"]), Section(Text("None"), ["Test: B"])]
    documents = {"One": paginate(report(Text("x"))), "Two": paginate(report(*sections))}
    for name, document in documents.items():
        (tmp_path / name).write_bytes(pdf.write(document))
    book = PdfReader(BytesIO(pdf.bind("Study", [(name, tmp_path / name) for name in documents])))
    one, two, (a, b) = book.outline
    places = [(mark.title, book.get_destination_page_number(mark)) for mark in (one, two, a, b)]
    assert places == [("One", 0), ("Two", 1), ("Test: A", 1), ("Test: B", len(documents["Two"].pages))]


def test_png_keeps_flat_colours_and_a_lone_one_and_nearly_keeps_the_rest():
    pixels = np.full((100, 300, 4), 255, np.uint8)
    pixels[:10, :256, :3] = np.arange(256)[:, None]
    pixels[10:20, :256, 0] = np.arange(256)
    pixels[50:, :100, :3] = (0, 114, 178)
    pixels[40, 280, :3] = (213, 94, 0)
    read = np.asarray(Image.open(BytesIO(png.encode(pixels, 200))).convert("RGBA"))
    assert (read[20:] == pixels[20:]).all()
    assert np.abs(read.astype(int) - pixels).max() <= 4


def test_the_pdf_holds_the_very_picture():
    document = paginate(report(profile(1)))
    (image,) = PdfReader(BytesIO(pdf.write(document))).pages[0].images
    drawn = Image.open(BytesIO(document.pages[0].body.png))
    assert image.image.convert("RGB").tobytes() == drawn.convert("RGB").tobytes()


def test_a_page_keeps_nothing_of_the_one_before():
    figures.draw(profile(1), 300, 200)
    blank = Image.open(BytesIO(figures.draw(Plot(lambda figure: None), 300, 200).png))
    assert [colour for _, colour in blank.convert("RGB").getcolors()] == [(255, 255, 255)]


@pytest.mark.slow
def test_libreoffice_has_our_pages_with_our_text_on_each(tmp_path):
    long = {"title": "A long title " * 25, "footnotes": ["A long note. " * 30] * 3}
    documents = {
        "listing": paginate(report(listing(1200))),
        "table": paginate(report(events(60, 3), **long)),
        "small": paginate(report(events(20, 8, spans=True))),
        "wide": paginate(report(events(10, 14, spans=True), paper="a4", footnotes=[], source="")),
        "figures": paginate(
            report(*(Section(profile(n), ["Test"] * n) for n in range(3)), Text("None"), **long)
        ),
        "bare": paginate(report(profile(1), profile(2), paper="a4", footnotes=[], source="")),
        "typed": typed(),
    }
    for name, document in documents.items():
        (tmp_path / f"{name}.rtf").write_bytes(rtf.write(document))
        (tmp_path / f"{name}-own.pdf").write_bytes(pdf.write(document))
        # A word processor that needs a line more for a page must not spill either.
        tighter = rtf.write(document).replace(rb"\margb800", rb"\margb1040")
        assert tighter != rtf.write(document)
        (tmp_path / f"{name}-tight.rtf").write_bytes(tighter)
    office_pdfs(tmp_path)
    for name, document in documents.items():
        theirs, ours = page_texts(tmp_path / f"{name}.pdf"), page_texts(tmp_path / f"{name}-own.pdf")
        assert len(theirs) == len(page_texts(tmp_path / f"{name}-tight.pdf")) == len(document.pages), name
        for number, (their, our) in enumerate(zip(theirs, ours, strict=True), 1):
            assert f"Page {number} of {len(theirs)}" in their
            assert Counter(their.split()) == Counter(our.split()), (name, number)
    assert_as_typed(page_texts(tmp_path / "typed.pdf")[0])


@pytest.mark.slow
def test_a_browser_opens_and_searches_the_index(tmp_path):
    entries = []
    for name, document in {"t-1": typed(), "l-1": paginate(report(listing(2000), id="l-1"))}.items():
        (tmp_path / f"{name}.js").write_bytes(html.write(document))
        title, pages = document.report.title, len(document.pages)
        entries.append(
            index.Entry(name, name, title, "Safety", pages, f"{name}.js", {}, html.words(document))
        )
    page = index.write("<b>Study", entries, [])

    def opened(name, script=""):
        (tmp_path / "index.html").write_bytes(
            page.replace(b"</body>", f"<script>{script}</script></body>".encode())
        )
        return lxml.html.fromstring(
            browser_dom(f"{(tmp_path / 'index.html').as_uri()}#{name}", tmp_path / "profile")
        )

    first = opened("t-1")
    assert first.findtext(".//h1") == "<b>Study"
    assert_as_typed(first.get_element_by_id("pages").text_content())
    whole = opened("l-1").get_element_by_id("pages")
    assert 1 <= len(whole.findall(".//article")) < 10 < len(whole) == entries[1].pages
    found = opened("l-1", "element('search').value = 'R001500'; search();")
    assert found.get_element_by_id("count").text == "1 of 2 displays"
    assert [mark.text for mark in found.findall(".//mark")] == ["R001500"]


def test_a_figure_refuses_a_character_that_it_cannot_show():
    with pytest.raises(AdamError, match="a label cannot be drawn"):
        figures.draw(Plot(lambda figure: figure.text(0.5, 0.5, "क")), 300, 200)
