"""Running heads. Chrome's CSS cannot follow the sections, so they are printed apart and laid on."""

from html import escape

from book.publish.pdf.chapters import Chapter


def _sheet(page: int, words: str | None) -> str:
    """A chapter's first page has no head, and its number stands at the foot."""
    if words is None:
        return f'<div class="sheet opening"><span>{page}</span></div>'
    side = "right" if page % 2 else "left"
    return f'<div class="sheet {side}"><span>{page}</span><i>{escape(words)}</i></div>'


def sheets(chapters: list[Chapter], pages: dict[str, int], count: int) -> str:
    """A sheet for each page. An even page names its chapter, and an odd page its section."""
    openings = {pages["contents--"]: "Contents"}
    openings |= {pages[chapter.article["id"]]: chapter.full_title for chapter in chapters}
    # Where several sections start on a page, the last of them is the one that runs on.
    sections = {
        pages[heading.parent["id"]]: heading.get_text()
        for chapter in chapters
        for heading in chapter.article.select("h2")
    }
    html, chapter_title, section_title = "", "", ""
    for page in range(1, count + 1):
        if page in openings:
            chapter_title = section_title = openings[page]
        section_title = sections.get(page, section_title)
        if page < min(openings):
            html += '<div class="sheet"></div>'
        elif page in openings:
            html += _sheet(page, None)
        else:
            html += _sheet(page, section_title if page % 2 else chapter_title)
    return html
