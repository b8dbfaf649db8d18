"""Where a line of prose, a listing or a table may be broken."""

import ast
import re
from itertools import pairwise
from typing import Any

import pyphen
from bs4.element import NavigableString

from book.publish.pdf.chapters import element

SOFT_HYPHEN = "\u00ad"
# Browsers fetch their own dictionaries from the network, so the hyphens are put in beforehand.
_DICTIONARY = pyphen.Pyphen(lang="en_GB", left=3, right=3)
_LONG_WORD = re.compile(r"(?<![\w-])[a-z]{7,}(?![\w-])")
# A table or an output of more lines than this would leave too large a gap if it were kept whole.
LONG = 14


def _hyphenate(article: Any) -> None:
    for paragraph in article.select("p:not(td p, th p, .admonition-title)"):
        for text in paragraph.find_all(string=_LONG_WORD):
            if not text.find_parent("code") and not text.find_parent(class_="math"):
                text.replace_with(
                    _LONG_WORD.sub(lambda word: _DICTIONARY.inserted(word[0], SOFT_HYPHEN), text)
                )


def _keep_punctuation_with_formulas(article: Any) -> None:
    """A browser would break a line between a formula and the bracket or comma that touches it."""
    for formula in article.select("span.math"):
        before, after = formula.previous_sibling, formula.next_sibling
        if isinstance(before, NavigableString) and before.endswith(("(", "“")):
            formula.insert(0, before[-1])
            before.replace_with(before[:-1])
        if isinstance(after, NavigableString) and (marks := re.match(r"[.,;:?)”]+|-\w+", after)):
            formula.append(marks[0])
            after.replace_with(after[marks.end() :])


def statement_ends(code: str) -> list[int]:
    """The lines, counted from 1, after which a page may end: those that end a whole statement."""
    return sorted({node.end_lineno or node.lineno for node in ast.parse(code).body})


def _keep_statements_whole(listing: Any) -> None:
    """Wrap each statement, with the comments above it, in a block that is never split."""
    lines = listing.decode_contents().rstrip("\n").split("\n")  # Pygments closes tags on each line
    ends = [0, *statement_ends(listing.get_text())[:-1], len(lines)]
    listing.clear()
    for start, end in pairwise(ends):
        statement = "".join(f"{line}\n" for line in lines[start:end])
        # Parsed inside a <pre>, or Beautiful Soup would collapse its indentation.
        listing.append(element(f'<pre><span class="statement">{statement}</span></pre>').span)


def mark(article: Any) -> None:
    _hyphenate(article)
    _keep_punctuation_with_formulas(article)
    for listing in article.select(".cell_input pre"):
        _keep_statements_whole(listing)
        listing["class"] = "may-break"
    for output in article.select("pre"):
        if output.get_text().count("\n") > 2 * LONG:
            output["class"] = [*output.get_attribute_list("class"), "may-break"]
    for table in article.select("table"):
        if len(table.select("tr")) > LONG or len(table.get_text()) > 100 * LONG:
            table["class"] = "may-break"
