"""The printed book, read back from the PDF that `make site` wrote."""

import re
import unicodedata

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from book import handouts
from book.publish.pdf import breaks, chapters

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("pdf")]


def squeezed(text):
    """Without spaces and hyphens, since a line may break anywhere, and without ligatures."""
    return re.sub(r"[\s\u00ad\u2010-]", "", unicodedata.normalize("NFKC", text))


@pytest.fixture(scope="module")
def pages(site):
    """The text of each page, by its printed number."""
    reader = PdfReader(site / "downloads/mtilib-book.pdf")
    return {number: page.extract_text() for number, page in enumerate(reader.pages, 1)}


@pytest.fixture(scope="module")
def book(site):
    return chapters.read(site)


@pytest.fixture(scope="module")
def openings(pages, book):
    """The page on which the table of contents says that each chapter opens."""
    contents = "\n".join(map(squeezed, "\n".join(pages[n] for n in range(3, 12)).splitlines()))
    titles = {each.name: each.place + each.title for each in book} | {"subject-index": "Index"}
    return {
        name: int(re.search(rf"^{re.escape(squeezed(title))}(\d+)$", contents, re.M)[1])
        for name, title in titles.items()
    }


def pages_of(name, openings):
    later = [page for page in openings.values() if page > openings[name]]
    return range(openings[name], min(later))


def text_of(name, pages, openings):
    return "\n".join(pages[number] for number in pages_of(name, openings))


def test_the_contents_give_each_chapters_page(pages, book, openings):
    assert list(openings.values()) == sorted(set(openings.values()))
    for chapter in book:
        heading = f"{chapter.kind} {chapter.place} " * bool(chapter.place) + chapter.title
        assert squeezed(pages[openings[chapter.name]]).startswith(squeezed(heading))


def test_the_contents_give_each_sections_page(pages, openings):
    contents = "\n".join(pages[number] for number in range(3, openings["index"]))
    sections = re.findall(r"^(\d+\.\d+) ?(.+?) ?(\d+)$", contents, re.M)
    assert len(sections) > 5 * len(handouts.chapters())
    for number, title, page in sections:
        assert squeezed(number + title)[:15] in squeezed(pages[int(page)])


def test_even_pages_are_headed_by_their_chapter(pages, book, openings):
    for chapter in book:
        for number in pages_of(chapter.name, openings)[1:]:
            if number % 2 == 0:
                assert squeezed(f"{number}{chapter.full_title}") in squeezed(pages[number])


def test_tables_are_numbered_in_order(pages, book, openings):
    for chapter in book:
        if chapter.place:
            text = text_of(chapter.name, pages, openings)
            numbers = re.findall(rf"^Table {chapter.place}\.(\d+)", text, re.M)
            assert numbers == [str(i) for i, _ in enumerate(chapter.article.select("table"), 1)]


def test_the_map_of_the_paper_gives_pages_in_the_right_chapters(pages, book, openings):
    (page,) = (chapter for chapter in book if chapter.name == "paper")
    targets = [link["href"][1:].partition("--")[0] for link in page.article.select("td a[href]")]
    printed = re.findall(r"\(p\.(\d+)\)", squeezed(text_of("paper", pages, openings)))
    assert len(targets) > 20
    for target, number in zip(targets, printed, strict=True):
        assert int(number) in pages_of(target, openings)


@pytest.mark.parametrize(
    ("entry", "words"),
    [("Scan statistic", "scan statistic"), ("Peeling", "peel"), ("Wilks, S. S.", "Wilks")],
)
def test_the_index_leads_to_pages_that_mention_the_entry(pages, openings, entry, words):
    index = " ".join(text for number, text in pages.items() if number >= openings["subject-index"])
    found = re.search(rf"{re.escape(squeezed(entry))}((?:,\d+)+)", squeezed(index))
    for number in found[1].lstrip(",").split(","):
        assert squeezed(words).lower() in squeezed(pages[int(number)]).lower()


def test_citations_and_the_bibliography_both_go_by_name_and_year(pages, openings):
    assert "Wilks(1941)" in squeezed(text_of("first_interval", pages, openings))
    assert "Wilks,S.S.(1941)" in squeezed(text_of("references", pages, openings))
    assert not re.search(r"\[[A-Za-z]{2,4}\d\d\]", "".join(pages.values()))


def test_every_solution_is_at_the_back(pages, openings):
    exercises = sum(number.startswith("Exercise") for number in handouts.numbers().values())
    assert text_of("solutions", pages, openings).count("Solution to") == exercises
    assert "".join(pages.values()).count("Solution to") == exercises


@pytest.mark.parametrize(
    "words", ["Check passed", "Show the", "Hide the", "explorer below", "slider", r"\(", r"\frac"]
)
def test_nothing_is_left_from_the_web(pages, words):
    assert [number for number, text in pages.items() if words in " ".join(text.split())] == []


def test_no_statement_is_split_between_pages(pages, book, openings):
    long_statements = 0
    for chapter in book:
        own_pages = [squeezed(pages[number]) for number in pages_of(chapter.name, openings)]
        for listing in chapter.article.select(".cell_input pre"):
            lines = listing.get_text().splitlines()
            ends = breaks.statement_ends(listing.get_text())
            for start, end in zip([0, *ends], ends, strict=False):
                statement = squeezed("".join(lines[start:end]))
                assert any(statement in page for page in own_pages), statement
                long_statements += end - start > 5
    assert long_statements > 20


def test_a_page_may_end_only_after_a_whole_statement():
    code = "def f(x):\n    return x\n\n# a comment\ny = f(\n    1\n); z = 2\nprint(y)\n"
    assert breaks.statement_ends(code) == [2, 7, 8]
    article = BeautifulSoup(f'<div class="cell_input"><pre>{code}</pre></div>', "html.parser")
    breaks.mark(article)
    assert article.get_text() == code and len(article.select(".statement")) == 3
