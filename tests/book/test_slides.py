"""The lectures as `make site` wrote them, and the plan of the course."""

import re

import nbformat
import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from book import build, course, handouts
from book.publish import browser, decks, slides

pytestmark = pytest.mark.slow

NAMES = decks.deck_names()


def page_of(site, name):
    return BeautifulSoup((site / f"slides/{name}.html").read_text("utf-8"), "html.parser")


def test_there_is_a_deck_for_each_plan():
    assert [f"lecture-{each.number}" for each in course.LECTURES] + ["one-lecture"] == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_a_deck_is_a_whole_lecture(name, site):
    page = page_of(site, name)
    sections = page.select(".slides > section")
    headings = [section.select_one("h1, h2").get_text() for section in sections]
    assert 25 <= len(sections) <= 30
    assert any(heading.startswith("Question") for heading in headings)
    assert any("summary" in heading.lower() for heading in headings[-3:])
    assert page.select(".fragment") and page.select("blockquote") and page.select("pre.printed")
    assert all(len(section.aside.get_text()) > 40 for section in sections)
    assert all(len(figure.figcaption.get_text()) > 20 for figure in page.select("figure"))
    shown = " ".join(" ".join(slide.get_text().split()) for slide in page.select(".slide"))
    assert "tolerance-calibrated shortest-path" in shown.lower()
    assert "$" not in shown and "on the board" not in shown


@pytest.mark.parametrize("name", NAMES)
def test_a_deck_links_to_explorers_that_exist(name, site):
    links = [link["href"].partition("#") for link in page_of(site, name).select(".slide a")]
    assert any(anchor.startswith("explorer-") for _, _, anchor in links)
    for path, _, anchor in links:
        text = (site / "slides" / path).read_text("utf-8")
        assert not anchor or f'id="{anchor}"' in text


@pytest.mark.parametrize("name", NAMES)
def test_the_live_code_runs_alone_and_prints_what_the_slides_show(name, site, run_cells):
    cells = nbformat.read(site / f"slides/{name}.ipynb", 4).cells
    printed = run_cells(cell for cell in cells if cell.cell_type == "code")
    shown = [output.get_text() for output in page_of(site, name).select("pre.printed")]
    assert printed.split() == " ".join(shown).split()


@pytest.mark.parametrize("name", NAMES)
def test_the_pdf_has_a_page_for_each_slide(name, site):
    file = site / f"slides/{name}.pdf"
    pages = [page.extract_text() for page in PdfReader(file).pages]
    assert len(pages) == len(page_of(site, name).select(".slide"))
    assert not re.search(r"\\[(\[]", "".join(pages)) and b"file:" not in file.read_bytes()


def test_a_slide_that_holds_too_much_stops_the_build(tmp_path, monkeypatch, require):
    require(browser.find_browser(), "there is no Chrome, Chromium or Edge")
    crowded = decks.Slide("## Crowded", [["A line.\n\n" * 30]])
    deck = decks.Deck("trial", [decks.Slide("# Title"), crowded], {})
    monkeypatch.setattr(decks, "read", lambda name: deck)
    with browser.printer() as tab, pytest.raises(SystemExit, match=r"more than fits: \[2\]"):
        slides.write(tmp_path, tab, ["trial"])


@pytest.mark.parametrize("lecture", course.LECTURES, ids=lambda each: each.number)
def test_the_instructors_page_has_the_same_plan(lecture):
    text = (build.ROOT / "book/instructor.md").read_text("utf-8")
    _, _, rest = text.partition(f"### Lecture {lecture.number}: {lecture.title}\n")
    section = rest.partition("\n#")[0]
    items = dict(re.findall(r"^- \*\*(.+?):\*\*(.*(?:\n  .*)*)", section, re.M))
    for item, names in (("Reading", lecture.reading), ("Further reading", lecture.further_reading)):
        assert tuple(re.findall(r"(\w+)\.ipynb", items[item])) == names
    for number, name in re.findall(r"\[chapter (\d+)\]\(\S+/(\w+)\.ipynb", section, re.I):
        assert int(number) == handouts.chapter_number(name)
    assert tuple(re.findall(r"\{numref\}`(\S+)`", items["Homework"])) == lecture.homework
    assert sum(map(int, re.findall(r"\((\d+)\)", items["Plan, in minutes"]))) == 75
