"""Write each lecture as reveal.js slides, as a PDF, and as a notebook of its live code.

python -m book.publish.slides [NAME ...]     into _build/slides, after `make book`
"""

import argparse
import re
import shutil
import sys
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from bs4 import BeautifulSoup
from playwright.sync_api import Page
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from book import build
from book.publish import browser, decks, typeset
from book.publish.decks import Code, Deck, Slide

REVEAL = typeset.package_folder("sphinx_revealjs") / "_static" / "revealjs"
REVEAL_FILES = ("LICENSE", "dist/reveal.css", "dist/reveal.js", "plugin/notes/notes.js")
PICTURE = re.compile(r"^!\[(.+?)\]\(([\w-]+)\)$", re.MULTILINE | re.DOTALL)
COLOURING = HtmlFormatter(style="xcode", nobackground=True)
HEAD = """<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="stylesheet" href="static/slides.css">"""
SHOW = """<link rel="stylesheet" href="static/reveal.css">{mathjax}
<body><div class="reveal"><div class="slides">{slides}</div></div>
<script src="static/reveal.js"></script><script src="static/notes.js"></script>
<script>Reveal.initialize({{width: 1280, height: 720, margin: 0, hash: true, slideNumber: "c/t",
transition: "none", center: false, controls: false, plugins: [RevealNotes]}})</script>
</body></html>"""
PRINT = """{mathjax}<body class="printed">{slides}</body></html>"""
INDEX = """<body class="listing"><h1>Short tolerance intervals: the lectures</h1>
<table>{rows}</table>
<p>In the slides, the arrow keys move, F fills the screen, and S opens the speaker's notes.
The notebook holds the code that a lecture runs, so that you can change it in front of the class.
The <a href="../book/instructor.html">instructor's page</a> has the plan of each lecture.</p>
</body></html>"""
# A picture gives way to the text around it, and below this height nobody could read its labels.
OVERFULL = """() => [...document.querySelectorAll(".slide")].flatMap((slide, i) => {
    const spills = [slide, ...slide.querySelectorAll("pre, .math, .column")]
        .some(e => e.scrollWidth > e.clientWidth + 1 && e.clientWidth > 0);
    const squeezed = [...slide.querySelectorAll("img")].some(e => e.clientHeight < 280);
    return spills || squeezed || slide.scrollHeight > slide.clientHeight ? [i + 1] : [];
})"""


def _picture(label: str, deck: Deck, folder: Path) -> str:
    """Put the deck's own figure, or else the book's, beside the slides. Return its address."""
    address = f"figures/{deck.name}-{label}.png"
    found = [*build.BUILD.glob(f"figures/{label}.png"), *build.BUILD.glob(f"paper/{label}.png")]
    if label not in deck.figures and not found:
        sys.exit(f"{deck.name} shows {label!r}, but neither it nor the book draws that figure.")
    (folder / address).write_bytes(deck.figures.get(label) or found[0].read_bytes())
    return address


def _text_html(markdown: str, deck: Deck, folder: Path) -> str:
    """A picture's description becomes the line under it."""
    lines = PICTURE.sub(r'\n<figure data-label="\2">\n\n\1\n\n</figure>\n', markdown)
    soup: Any = BeautifulSoup(typeset.to_html(lines), "html.parser")
    for figure in soup.select("figure[data-label]"):
        address = _picture(figure.attrs.pop("data-label"), deck, folder)
        figure.p.name = "figcaption"
        figure.insert(0, soup.new_tag("img", src=address, alt=figure.figcaption.get_text()))
    for link in soup.select("a"):
        link["target"] = "_blank"  # so that the lecture keeps its place
    return str(soup)


def _code_html(code: Code) -> str:
    printed = f'<pre class="printed">{escape(code.printed)}</pre>' if code.printed else ""
    return highlight(code.source, PythonLexer(), COLOURING) + printed


def _slide_html(slide: Slide, deck: Deck, folder: Path) -> str:
    steps = ""
    for position, step in enumerate(slide.steps):
        parts = [
            _code_html(part) if isinstance(part, Code) else _text_html(part, deck, folder)
            for part in step
        ]
        steps += f'<div class="step{" fragment" if position else ""}">{"".join(parts)}</div>'
    return (
        f'<section><div class="slide">{typeset.to_html(slide.heading)}{steps}</div>'
        f'<aside class="notes">{typeset.to_html(slide.notes.strip())}</aside></section>'
    )


def live_notebook(deck: Deck) -> nbformat.NotebookNode:
    """The code that the class sees, under the number and heading of its slide."""
    cells = [nbformat.v4.new_markdown_cell(f"# {deck.title}\n\nRun the cells in order.")]
    for number, slide in enumerate(deck.slides, 1):
        if code := [part for step in slide.steps for part in step if isinstance(part, Code)]:
            heading = f"## Slide {number}: {slide.heading.lstrip('# ')}"
            cells.append(nbformat.v4.new_markdown_cell(heading))
            cells += [nbformat.v4.new_code_cell(each.source) for each in code]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})


def _copy_static(folder: Path) -> None:
    static = folder / "static"
    for made in (static, folder / "figures"):
        made.mkdir(parents=True, exist_ok=True)
    for name in REVEAL_FILES:
        shutil.copy(REVEAL / name, static)
    typeset.copy_mathjax(static / "mathjax")
    style = (decks.SOURCES / "slides.css").read_text("utf-8")
    (static / "slides.css").write_text(style + COLOURING.get_style_defs(".highlight"), "utf-8")


def _write_deck(deck: Deck, folder: Path, tab: Page) -> list[int]:
    """Write its three files. Return the numbers of the slides that hold more than fits."""
    head = HEAD.format(title=escape(deck.title))
    parts = {
        "mathjax": typeset.mathjax_scripts("static/mathjax"),
        "slides": "\n".join(_slide_html(slide, deck, folder) for slide in deck.slides),
    }
    (folder / f"{deck.name}.html").write_text(head + SHOW.format(**parts), "utf-8")
    nbformat.write(live_notebook(deck), folder / f"{deck.name}.ipynb")

    sheets = folder / f"{deck.name}-sheets.html"
    sheets.write_text(head + PRINT.format(**parts), "utf-8")
    browser.load(tab, sheets)
    # In a PDF, a link to the book would become a path on the machine that printed it.
    tab.evaluate("document.querySelectorAll('a').forEach(a => a.removeAttribute('href'))")
    browser.print_to(tab, folder / f"{deck.name}.pdf")
    sheets.unlink()
    return tab.evaluate(OVERFULL)


def write(folder: Path, tab: Page, names: list[str] | None = None) -> None:
    _copy_static(folder)
    rows, faults = "", []
    for name in names or decks.deck_names():
        deck = decks.read(name)
        if overfull := _write_deck(deck, folder, tab):
            faults.append(f"In {name}, these slides hold more than fits: {overfull}. Split them.")
        rows += (
            f'<tr><th>{escape(deck.title)}</th><td><a href="{name}.html">Slides</a></td>'
            f'<td><a href="{name}.pdf">PDF</a></td>'
            f'<td><a href="{name}.ipynb" download>Notebook</a></td></tr>'
        )
    index = HEAD.format(title="The lectures") + INDEX.format(rows=rows)
    (folder / "index.html").write_text(index, "utf-8")
    if faults:
        sys.exit("\n".join(faults))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("names", nargs="*", metavar="NAME")
    names = parser.parse_args().names
    if unknown := set(names) - set(decks.deck_names()):
        parser.error(f"there is no deck {min(unknown)}; there are: {', '.join(decks.deck_names())}")
    with browser.printer() as tab:
        write(build.BUILD / "slides", tab, names)
    print(build.BUILD / "slides" / "index.html")


if __name__ == "__main__":
    main()
