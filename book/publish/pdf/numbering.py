"""Numbers for sections and tables, and references that a reader can follow on paper."""

import re
from typing import Any

from book.publish.pdf.chapters import Chapter, element

# The links that already name their target: "Fig. 2.3", "(2.5)", "chapter 11", "Wilks (1941)".
NUMBERED = re.compile(r"\d\.\d|\(\d|[Cc]hapters? \d|^\d+$")


def page_of(target: str) -> Any:
    """A place for the number of the page on which ``target`` lies. It is filled in later."""
    return element(f'<a class="page" href="#{target}">000</a>')


def _number_sections(chapter: Chapter) -> dict[str, str]:
    """Return what each section is now called, by its identifier."""
    called = {}
    for i, heading in enumerate(chapter.article.select("h2"), 1):
        numbers = [(heading, f"{chapter.place}.{i}")]
        for j, subheading in enumerate(heading.parent.select("h3"), 1):
            numbers.append((subheading, f"{chapter.place}.{i}.{j}"))
        for each, number in numbers:
            each.insert(0, element(f'<span class="section-number">{number} </span>'))
            called[each.parent["id"]] = f"§{number}"  # "Section" is kept for the paper's
    return called


def _caption_of(table: Any) -> list[Any]:
    """Take a computed table's caption from below it. Any other is named after its section."""
    box = table.find_parent(class_="chapter-table")
    following = box and (box.find_next_sibling() or box.parent.find_next_sibling())
    if following and "caption-line" in following.get("class", []):
        following.extract()
        return list((following.p or following).contents)
    heading = table.find_previous(["h1", "h2", "h3"])
    words = re.sub(r"^\w+(\.\d+)+ ", "", heading.get_text())
    return [words if words.endswith("?") else f"{words}."]


def _number_tables(chapter: Chapter) -> None:
    for i, table in enumerate(chapter.article.select("table"), 1):
        caption = element("<caption></caption>")
        if chapter.place:
            label = f'<span class="caption-number">Table {chapter.place}.{i} </span>'
            caption.append(element(label))
            caption.extend(_caption_of(table))
            table.insert(0, caption)


def _say_where_links_lead(chapter: Chapter, called: dict[str, str]) -> None:
    for link in chapter.article.select('a[href^="#"]'):
        target = link["href"][1:]
        cell = link.find_parent("td")
        if chapter.name == "paper" and cell:
            where = element('<span class="where"> (p.\u00a0</span>')
            where.extend([page_of(target), ")"])
            link.insert_after(where)
        elif target in called and not NUMBERED.search((cell or link).get_text()):
            link.insert_after(f" ({called[target]})")


def number(chapters: list[Chapter]) -> None:
    called = {}
    for chapter in chapters:
        if chapter.place:
            called[chapter.article["id"]] = f"{chapter.kind}\u00a0{chapter.place}"
            called |= _number_sections(chapter)
        _number_tables(chapter)
    for chapter in chapters:
        _say_where_links_lead(chapter, called)
        if chapter.place:
            label = f'<span class="place">{chapter.kind} {chapter.place} </span>'
            chapter.article.h1.insert(0, element(label))


def contents(chapters: list[Chapter]) -> str:
    """The table of contents: parts, chapters, and the sections of the numbered chapters."""

    def line(kind: str, place: str, title: str, target: str) -> str:
        return (
            f'<p class="{kind}"><span class="number">{place}</span>'
            f'<a class="words" href="#{target}">{title}</a>{page_of(target)}</p>'
        )

    lines, part = [], ""
    for chapter in chapters:
        if chapter.part != part:
            part = chapter.part
            lines.append(f'<p class="part">{part}</p>')
        lines.append(line("chapter", chapter.place, chapter.title, chapter.article["id"]))
        for heading in chapter.article.select("h2") if chapter.place.isdigit() else []:
            place, *title = heading.contents
            words = "".join(str(piece) for piece in title)
            lines.append(line("section", place.get_text(), words, heading.parent["id"]))
    return f'<nav id="contents--"><h1>Contents</h1>{"".join(lines)}</nav>'
