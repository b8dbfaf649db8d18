"""Print the Markdown of a paper or a key, as it was written or as a lecturer has edited it."""

import re
import tempfile
from collections.abc import Iterable
from pathlib import Path

from book.publish import browser, typeset

STYLE = Path(__file__).with_name("exam.css")
_PART = r"<p><strong>\([a-z]\)</strong>"
_ANSWER = "<p><strong>Answer.</strong>"
# Left alone, the browser may start a line with the comma or full stop that follows a formula.
_FORMULA_AND_STOP = re.compile(r'<span class="math inline">[^<]*</span>[,.:;?]')


def _part(html: str) -> str:
    question, opening, answer = html.partition(_ANSWER)
    worked = f'<div class="answer">{opening}{answer}</div>' if opening else ""
    return f'<div class="part"><div class="question">{question}</div>{worked}</div>'


def _problem(html: str) -> str:
    setting, *parts = re.split(f"(?={_PART})", html)
    number = re.match(r"<h2>(\d+)", html)
    style = f"--number: '{number[1] if number else ''}'"
    return f'<section style="{style}">{setting}{"".join(map(_part, parts))}</section>'


def page(markdown: str) -> str:
    """A whole HTML page. Each heading of level 2 starts a problem, and each bold (a) a part."""
    html = typeset.to_html(markdown)
    html = re.sub(r"\[(\d+ marks?)\]", r'<span class="marks">[\1]</span>', html)
    html = re.sub(r"_{10,}", '<span class="blank"></span>', html)
    html = re.sub(r"<p>(\([ivx]+\)) ", r'<p class="item"><span class="label">\1</span> ', html)
    html = _FORMULA_AND_STOP.sub(r'<span class="unbroken">\g<0></span>', html)
    head, *problems = re.split("(?=<h2>)", html)
    title = re.search("<h1>(.*?)</h1>", head)
    code = re.search(r"\*\*Paper code:\*\* ([\w-]+)", markdown)
    kind = "key" if _ANSWER in html else "paper"
    footer = f"{kind.capitalize()} {code[1]}" if code else ""
    # Without a title, the browser would write the file's name into the PDF.
    return (
        '<!doctype html><html lang="en-GB"><meta charset="utf-8">'
        f"<title>{title[1] if title else 'Examination'}</title>"
        f"<style>{typeset.font_faces()}{STYLE.read_text('utf-8')}"
        f'@page {{ @bottom-left {{ content: "{footer}"; }} }}</style>{typeset.mathjax_scripts()}'
        f'<body class="{kind}"><header>{head}</header>{"".join(map(_problem, problems))}</body>'
    )


def print_beside(files: Iterable[Path]) -> None:
    """Write a PDF beside each Markdown file."""
    with tempfile.TemporaryDirectory() as scratch, browser.printer() as tab:
        for file in files:
            html = Path(scratch, f"{file.stem}.html")
            html.write_text(page(file.read_text("utf-8")), "utf-8")
            browser.load(tab, html)
            browser.print_to(tab, file.with_suffix(".pdf"))
