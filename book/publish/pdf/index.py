"""The index: where each term is defined or discussed, each result stated, and each work cited."""

import re
from collections import defaultdict
from collections.abc import Iterator
from html import escape
from itertools import groupby
from typing import Any, NamedTuple

from book.publish.pdf.chapters import Chapter

# These pages list things that are treated elsewhere.
NOT_INDEXED = {"index", "instructor", "paper", "notation", "solutions", "glossary", "references"}
# The index has every term of the glossary, and these, which are defined where they are used.
OTHER_TERMS = """Backtracking; Balance equations; Base measure; Bonferroni’s inequality;
Calibration; Concentration; Conformalized quantile regression; Convex order; Credible interval; E
step; Effective sample size; Envelope theorem; Equal-tailed; Equivariance; Fitted content;
Highest-density region; Monte Carlo error; MTI loss; MTI-ECM; Oracle; Pairing; Plug-in tilt;
Prediction interval; R-hat; Rank; Reflection; RQR-W; Split conformal prediction; Subgradient;
Surrogate; Ties; Tilt range; Wilks’s count; Young-Mathew"""


class Mention(NamedTuple):
    """``main`` marks a definition or a statement, whose page is printed in bold."""

    entry: str
    target: str
    main: bool


# An entry, the element that mentions it, and whether that is a main mention.
Found = tuple[str, Any, bool]


def _pattern(term: str) -> re.Pattern[str]:
    """The term or its plural, without the abbreviation that may follow it in brackets."""
    words = r"\s+".join(map(re.escape, re.sub(r" \(.*\)", "", term).removesuffix("s").split()))
    return re.compile(rf"\b{words}s?\b", re.IGNORECASE)


def _links(article: Any, targets: dict[str, str]) -> Iterator[tuple[Any, str]]:
    """The links that lead to one of the ``targets``, each with the words of its target."""
    for link in article.find_all("a", href=True):
        if words := targets.get(link["href"].removeprefix("#")):
            yield link, words


def _terms(article: Any, glossary: dict[str, str], terms: list[str]) -> Iterator[Found]:
    """Links to the glossary, headings that name a term, and the bold words that define one."""
    for link, term in _links(article, glossary):
        yield term, link, False
    headings, bold_words = article.find_all(["h1", "h2", "h3"]), article.find_all("strong")
    for term in terms:
        pattern = _pattern(term)
        yield from ((term, each, False) for each in headings if pattern.search(each.get_text()))
        yield from ((term, each, True) for each in bold_words if pattern.fullmatch(each.get_text()))


def _first_uses(articles: list[Any], terms: list[str]) -> Iterator[Found]:
    """For a term that is never marked, the first paragraph that uses it in each chapter."""
    for article in articles:
        paragraphs = [(paragraph.get_text(), paragraph) for paragraph in article.find_all("p")]
        for term in terms:
            pattern = _pattern(term)
            uses = (paragraph for words, paragraph in paragraphs if pattern.search(words))
            if first := next(uses, None):
                yield term, first, False


def _results(article: Any) -> Iterator[Found]:
    """Theorems and algorithms, under their names."""
    for title in article.select(".proof > .admonition-title"):
        found = re.fullmatch(r"(\w+) \S+\s+\((.+)\)", title.get_text().strip())
        if found:
            kind, name = found.groups()
            name = re.sub(r"^(The|An?) ", "", name)
            name = name[0].upper() + name[1:]
            yield name if kind == "Definition" else f"{name} ({kind.lower()})", title, True


def _authors(article: Any, works: dict[str, str]) -> Iterator[Found]:
    """An entry of the bibliography opens as in "Young, D. S. and Mathew, T. (2014)"."""
    for link, work in _links(article, works):
        authors = work.partition(" (")[0].replace(" and ", ", ")
        for name in re.split(r"(?<=\.), ", authors):
            yield name, link, False


def _functions(article: Any) -> Iterator[Found]:
    for code in article.select("code.py-func"):
        yield code.get_text().removeprefix("mtilib."), code, False


def find(chapters: list[Chapter]) -> list[Mention]:
    """Every mention, each with an identifier in the text to which the index can point."""
    pages = {chapter.name: chapter.article for chapter in chapters}
    glossary = {term["id"]: term.get_text() for term in pages["glossary"].select(".glossary > dt")}
    works = {
        work["id"]: " ".join(work.get_text().split())
        for work in pages["references"].select("div.citation")
    }
    terms = [*glossary.values(), *(" ".join(term.split()) for term in OTHER_TERMS.split(";"))]
    texts = [article for name, article in pages.items() if name not in NOT_INDEXED]
    found: list[Found] = []
    for text in texts:
        found += [*_terms(text, glossary, terms), *_results(text)]
        found += [*_authors(text, works), *_functions(text)]
    met = {entry for entry, _, _ in found}
    found += _first_uses(texts, [term for term in terms if term not in met])

    mentions = [Mention(term, target, False) for target, term in glossary.items()]
    for entry, place, main in found:
        target = place.attrs.setdefault("id", f"mention-{len(mentions)}")
        mentions.append(Mention(entry, target, main))
    return mentions


def _entry(words: str, mentions: list[Mention], pages: dict[str, int]) -> str:
    # Main mentions come last, so that they replace the others on their page.
    by_page = {pages[each.target]: each for each in sorted(mentions, key=lambda each: each.main)}
    links = ", ".join(
        f'<a href="#{mention.target}"{" class=main" if mention.main else ""}>{page}</a>'
        for page, mention in sorted(by_page.items())
    )
    shown = f"<code>{escape(words)}</code>" if words.endswith("()") else escape(words)
    return f"<p>{shown}, {links}</p>"


def entries(mentions: list[Mention], pages: dict[str, int]) -> str:
    """The entries in alphabetical order, given the page on which each mention fell."""
    by_entry = defaultdict(list)
    for mention in mentions:
        by_entry[mention.entry].append(mention)
    letters = groupby(sorted(by_entry, key=str.casefold), key=lambda words: words[0].upper())
    return "".join(
        f'<div class="letter">{"".join(_entry(w, by_entry[w], pages) for w in group)}</div>'
        for _, group in letters
    )
