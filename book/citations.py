"""A Sphinx extension for citations such as "Wilks (1941)", and a bibliography that matches them."""

from dataclasses import dataclass, field
from typing import Any

import pybtex.plugin
import sphinxcontrib.bibtex.plugin
from pybtex.style import template
from pybtex.style.formatting import toplevel, unsrt
from pybtex.style.template import join, optional, optional_field, sentence, tag, words
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

STYLE = "name_and_year"


@dataclass
class Citations(AuthorYearReferenceStyle):
    """The year goes in round brackets."""

    bracket_textual: BracketStyle = field(default_factory=lambda: BracketStyle("(", ")"))


class Bibliography(unsrt.Style):
    """In the order of the authors' surnames, each entry opening with its authors and its year."""

    default_name_style = "lastfirst"
    default_sorting_style = "author_year_title"

    def _entry(self, entry: Any, *source: Any) -> Any:
        authors = template.names("author", sep=", ", sep2=" and ", last_sep=" and ")
        return toplevel[
            sentence[words[authors, join["(", template.field("year"), ")"]]],
            *source,
            sentence[optional_field("note")],
            optional[self.format_doi(entry)],
        ]

    def _part_of(self, entry: Any, whole: str) -> Any:
        pages = optional_field("pages", apply_func=unsrt.dashify)
        place = sentence[tag("em")[template.field(whole)], optional_field("volume"), pages]
        return self._entry(entry, sentence[template.field("title")], place)

    def get_article_template(self, entry: Any) -> Any:
        return self._part_of(entry, "journal")

    def get_inproceedings_template(self, entry: Any) -> Any:
        return self._part_of(entry, "booktitle")

    def get_book_template(self, entry: Any) -> Any:
        title = sentence[tag("em")[template.field("title")]]
        return self._entry(entry, title, sentence[optional_field("publisher")])

    get_misc_template = get_unpublished_template = get_book_template


def setup(app: Any) -> dict[str, bool]:
    sphinxcontrib.bibtex.plugin.register_plugin(
        "sphinxcontrib.bibtex.style.referencing", STYLE, Citations
    )
    pybtex.plugin.register_plugin("pybtex.style.formatting", STYLE, Bibliography, force=True)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
