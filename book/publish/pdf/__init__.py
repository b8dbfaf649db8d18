"""The book as one PDF: its rendered pages, joined, numbered and printed by a browser.

The pages of the site are the source, so the PDF has the same formulas, figures and numbers, and
needs no TeX. A browser cannot say beforehand on which page a thing will fall. So, as with TeX, the
book is printed until its page numbers stop changing.
"""

import io
import logging
import sys
from pathlib import Path
from urllib.parse import unquote

import yaml
from playwright.sync_api import Page
from pypdf import PdfReader, PdfWriter

import mtilib
from book import build
from book.publish import browser, typeset
from book.publish.pdf import breaks, chapters, heads, index, numbering
from book.publish.pdf.chapters import Chapter

MOST_PRINTINGS = 4
DOCUMENT = """<!doctype html><html lang="en-GB" data-theme="light">
<meta charset="utf-8"><title>{title}</title>
<link rel="stylesheet" href="../_static/pygments.css"><style>{style}</style>{scripts}
<body>{body}</body></html>"""
FRONT = """<div class="cover"><p class="title">{title}</p>
<p class="subtitle">An independent reproduction of<br><i>Mean-Tilted Intervals: Short Tolerance
Intervals</i><br>by Antonio De Leon, Raquel Prado and Bruno Sansó (2026)</p><p>by {author}</p></div>
<div class="colophon"><p>This edition was computed with mtilib {version}. The text and the code are
under the MIT licence.</p><p>Each chapter is a notebook, and this edition prints the code that
builds each method. The web edition also has the code that draws the figures and checks the results,
the interactive pictures, and the reference for the library.</p></div>"""
INDEX = """<article id="subject-index--"><h1>Index</h1><p>A page in bold defines the term, or states
the result.</p><div class="index"></div></article>"""
# A browser would shrink the whole book to fit its widest table, so shrink that table instead.
FIT = """() => {
    for (const box of document.querySelectorAll("table, mjx-container[display] > mjx-math")) {
        const room = box.closest("section, article").clientWidth;
        const width = box.getBoundingClientRect().width;
        if (width > room) box.style.zoom = (room - 2) / width;
    }
    const edge = document.body.getBoundingClientRect().right + 2;
    return [...document.querySelectorAll("article :is(p, pre, table, mjx-math, img)")]
        .filter(box => box.getBoundingClientRect().right > edge || box.scrollWidth > edge)
        .map(box => box.closest("section, article").id);
}"""
FILL = """([pages, entries]) => {
    for (const link of document.querySelectorAll("a.page"))
        link.textContent = pages[link.getAttribute("href").slice(1)];
    document.querySelector(".index").innerHTML = entries;
}"""


def _open(tab: Page, site: Path, title: str, body: str, style_sheet: str) -> None:
    """The document stands among the pages for a moment, so that their images are found."""
    style = typeset.font_faces() + Path(__file__).with_name(style_sheet).read_text("utf-8")
    text = DOCUMENT.format(title=title, style=style, scripts=typeset.mathjax_scripts(), body=body)
    file = site / "book" / "whole.html"
    file.write_text(text, "utf-8")
    try:
        browser.load(tab, file)
    finally:
        file.unlink()


def _pages_of_targets(file: Path) -> dict[str, int]:
    """The page, counted from 1, of everything to which a link leads."""
    reader = PdfReader(file)
    return {
        unquote(name.lstrip("/")): (reader.get_destination_page_number(place) or 0) + 1
        for name, place in reader.named_destinations.items()
    }


def _links_to(targets: list[str]) -> str:
    """A browser records a target's page only if something links to it. These links take no room."""
    return f'<div class="targets">{"".join(f"<a href=#{target}></a>" for target in targets)}</div>'


def _print_until_settled(tab: Page, target: Path, mentions: list[index.Mention]) -> dict[str, int]:
    browser.print_to(tab, target)
    pages = _pages_of_targets(target)
    for _ in range(MOST_PRINTINGS - 1):
        tab.evaluate(FILL, [pages, index.entries(mentions, pages)])
        browser.print_to(tab, target, outline=True)
        expected, pages = pages, _pages_of_targets(target)
        if pages == expected:
            return pages
    sys.exit(f"The PDF's page numbers were still changing after {MOST_PRINTINGS} printings.")


def _add_heads(
    tab: Page, site: Path, target: Path, book: list[Chapter], pages: dict[str, int]
) -> None:
    # In copying a PDF, pypdf adds objects of its own, and then warns that their number has grown.
    logging.getLogger("pypdf._writer").setLevel(logging.ERROR)
    writer = PdfWriter(clone_from=io.BytesIO(target.read_bytes()))
    _open(tab, site, "Running heads", heads.sheets(book, pages, len(writer.pages)), "heads.css")
    overlay = PdfReader(io.BytesIO(tab.pdf(prefer_css_page_size=True)))
    for page, head in zip(writer.pages, overlay.pages, strict=True):
        page.merge_page(head)
        page.compress_content_streams()
    writer.compress_identical_objects()
    writer.write(target)


def write(site: Path, target: Path, tab: Page) -> None:
    config = yaml.safe_load((build.ROOT / "_config.yml").read_text("utf-8"))
    book = chapters.read(site)
    mentions = index.find(book)
    book.append(Chapter("subject-index", book[-1].part, "", "Index", chapters.element(INDEX)))
    numbering.number(book)
    for chapter in book:
        breaks.mark(chapter.article)

    sections = [h2.parent["id"] for chapter in book for h2 in chapter.article.select("h2")]
    body = [
        _links_to(["contents--", *sections, *(mention.target for mention in mentions)]),
        FRONT.format(title=config["title"], author=config["author"], version=mtilib.__version__),
        numbering.contents(book),
        *(str(chapter.article) for chapter in book),
    ]
    _open(tab, site, config["title"], "".join(body), "print.css")
    if too_wide := tab.evaluate(FIT):
        sys.exit(f"Something is too wide for the PDF's page in: {', '.join(too_wide)}. Break it.")
    pages = _print_until_settled(tab, target, mentions)
    _add_heads(tab, site, target, book, pages)
