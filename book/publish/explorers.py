"""The book's explorers on one page that needs no other file, for the course pack."""

from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup

from book import handouts

PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>The explorers</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
:root {{ --pst-color-border: #bbb; --pst-color-primary: #0072b2; --pst-color-background: white; }}
body {{ max-width: 50rem; margin: 2rem auto; padding: 0 1rem; font: 1rem/1.5 sans-serif; }}
{style}
</style>
<script>{plotly}</script><script>{script}</script>
<body><h1>The explorers</h1><p>Each belongs to a chapter, which explains what it shows. Make your
prediction before you move anything.</p>{sections}</body></html>"""


def page(site: Path) -> str:
    """``site`` holds the rendered book, from which the explorers and their numbers are taken."""
    sections = ""
    for number, name in enumerate(handouts.chapters(), 1):
        text = (site / "notebooks" / f"{name}.html").read_text("utf-8")
        if 'id="explorer-' in text:
            boxes: Any = BeautifulSoup(text, "html.parser").select(".explorer")
            sections += f"<h2>Chapter {number}: {handouts.title(name)}</h2>"
            sections += "".join(str(box) for box in boxes)
    static = site / "_static"
    return PAGE.format(
        style=(static / "book.css").read_text("utf-8"),
        plotly=(static / "plotly.min.js").read_text("utf-8"),
        script=(static / "explorer.js").read_text("utf-8"),
        sections=sections,
    )
