"""The rendered pages as the chapters of one document, without what belongs only to the web."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from bs4 import BeautifulSoup

from book import build, handouts

# A reader looks functions up at the keyboard, so the API reference stays on the site.
LEFT_OUT = "book/api"
WEB_ONLY = (
    "details.hide, details.check-line, .toggle, .on-screen, .explorer, .on-phone, .headerlink, "
    ".downloads, .toctree-wrapper, .citation > .label, script"
)
MOST_FOLDED_ROWS = 30


@dataclass
class Chapter:
    """``place`` is its number or its letter, and is empty in the front and back matter."""

    name: str
    part: str
    place: str
    title: str
    article: Any

    @property
    def full_title(self) -> str:
        return f"{self.kind} {self.place}. {self.title}" if self.place else self.title

    @property
    def kind(self) -> str:
        return "Chapter" if self.place.isdigit() else "Appendix"


def element(html: str) -> Any:
    return next(BeautifulSoup(html, "html.parser").children)


def anchor(page: str, fragment: str = "") -> str:
    """An identifier that is unique in the whole book."""
    return f"{Path(page).stem}--{fragment}"


def _unfold_tables(article: Any) -> None:
    """A folded table's summary becomes its caption. A listing of raw results stays on the web."""
    for folded in article.select("details"):
        if len(folded.select("tr")) > MOST_FOLDED_ROWS:
            folded.decompose()
            continue
        caption = folded.summary.extract()
        caption.name, caption["class"] = "div", ["caption-line"]
        folded.insert_after(caption)
        folded.unwrap()


def _article(site: Path, page: str, names: set[str]) -> Any:
    text = (site / f"{page}.html").read_text("utf-8")
    article: Any = BeautifulSoup(text, "html.parser").article
    for unwanted in article.select(WEB_ONLY):
        unwanted.decompose()
    for number in article.h1.select(".section-number"):
        number.decompose()
    _unfold_tables(article)
    for named in article.select("[id]"):
        named["id"] = anchor(page, named["id"])
    for link in article.select("a[href]"):
        path, _, fragment = link["href"].partition("#")
        if "://" in path:
            continue
        link["href"] = f"#{anchor(path or page, fragment)}"
        if Path(path or page).stem not in names:
            link.unwrap()
    article["id"] = anchor(page)
    return article


def _solutions(chapters: list[Chapter]) -> Chapter:
    """Paper cannot fold a solution away, so they all move to the back."""
    title = "Solutions to the exercises"
    article = element(f'<article id="{anchor("solutions")}"><h1>{title}</h1></article>')
    for chapter in chapters:
        if found := chapter.article.select("div.solution"):
            section = element(f'<section id="{anchor("solutions", chapter.name)}"></section>')
            section.append(element(f"<h2>{chapter.full_title}</h2>"))
            section.extend([solution.extract() for solution in found])
            article.append(section)
    return Chapter("solutions", chapters[-1].part, "", title, article)


def read(site: Path) -> list[Chapter]:
    """In the order of the table of contents, with the solutions before the glossary."""
    toc = yaml.safe_load((build.ROOT / "_toc.yml").read_text("utf-8"))
    part_of = {toc["root"]: ""} | {
        entry["file"]: part["caption"]
        for part in toc["parts"]
        for entry in part["chapters"]
        if entry["file"] != LEFT_OUT
    }
    names = [Path(page).stem for page in part_of]
    chapters = []
    for name, (page, part) in zip(names, part_of.items(), strict=True):
        article = _article(site, page, set(names))
        title = article.h1.get_text() if part else "Preface"
        article.h1.string = title
        chapters.append(Chapter(name, part, handouts.places().get(name, ""), title, article))
    chapters.insert(names.index("glossary"), _solutions(chapters))
    return chapters
