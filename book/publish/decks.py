"""Run the source of a lecture, and cut it into slides.

A source is a ``py:percent`` notebook in ``book/slides``. CONTRIBUTING.md describes its few marks.
"""

import contextlib
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import jinja2
import jupytext
import matplotlib.pyplot as plt

from book import build, course, handouts
from mtilib._chapter.records import read_records
from mtilib.plots.style import STYLE

SOURCES = build.ROOT / "book" / "slides"
PAUSE, NOTES = ". . .", "Notes:"
# A figure is stretched to the width of a slide, so its labels are drawn larger than in the book.
SLIDE_STYLE: Any = STYLE | {
    "figure.figsize": (10, 4),
    "font.size": 14,
    "axes.titlesize": 14,
    "legend.fontsize": 13,
}


@dataclass
class Code:
    """A cell that the class sees, with what it printed."""

    source: str
    printed: str


@dataclass
class Slide:
    """Its ``steps`` appear one after another. Each is a list of Markdown texts and code."""

    heading: str
    steps: list[list[str | Code]] = field(default_factory=lambda: [[]])
    notes: str = ""


@dataclass
class Deck:
    """``figures`` holds, as PNG and by label, the pictures that the source itself drew."""

    name: str
    slides: list[Slide]
    figures: dict[str, bytes]

    @property
    def title(self) -> str:
        return self.slides[0].heading.lstrip("# ")


def deck_names() -> list[str]:
    return sorted(path.stem for path in SOURCES.glob("*.py"))


def _names_from_the_book() -> dict[str, Any]:
    """What a slide's text may quote besides the deck's own variables."""
    kept: dict[str, dict[str, str]] = {}
    for record in read_records(build.BUILD):
        if record["kind"] == "numbers":
            kept.setdefault(record["chapter"], {}).update(record["numbers"])
    numbers = handouts.numbers()
    return {
        "book": SimpleNamespace(**{name: SimpleNamespace(**kept[name]) for name in kept}),
        "chapter": handouts.chapter_number,
        "number": numbers.__getitem__,
        "reading": lambda lecture: course.LECTURES[lecture - 1].reading_in_words(),
        "homework": lambda lecture: course.LECTURES[lecture - 1].homework_in_words(),
    }


def _run(source: str, variables: dict[str, Any], place: Path) -> str:
    """Run one cell, and return what it printed. A warning counts as a failure."""
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        warnings.simplefilter("error", RuntimeWarning)
        exec(compile(source, f"a cell of {place.name}", "exec"), variables)
    return printed.getvalue().rstrip()


def _open_figures() -> Iterator[tuple[str, bytes]]:
    for label in plt.get_figlabels():
        stream = io.BytesIO()
        plt.figure(label).savefig(stream, format="png", dpi=150)
        yield label, stream.getvalue()
    plt.close("all")


def _add_text(slides: list[Slide], text: str) -> None:
    """A heading starts a slide, a pause starts a step, and notes run to the next heading."""
    for part in re.split(r"(?m)^(?=##? )", text):
        if part.startswith("#"):
            heading, _, part = part.partition("\n")
            slides.append(Slide(heading))
        shown, *notes = re.split(rf"(?m)^{NOTES}", part)
        if not part.strip():
            continue
        slide = slides[-1]
        first, *later = re.split(rf"(?m)^{re.escape(PAUSE)}$", shown)
        slide.steps[-1].append(first)
        slide.steps += [[step] for step in later]
        slide.notes += "".join(notes)


def read(name: str) -> Deck:
    """Run the cells in order. Text is filled in with the values that are current at its place."""
    path, deck = SOURCES / f"{name}.py", Deck(name, [], {})
    # TeX is full of "{%" and "{#", which Jinja would otherwise take for its own.
    jinja = jinja2.Environment(
        undefined=jinja2.StrictUndefined,
        block_start_string="<%",
        comment_start_string="<#",
    )
    from_the_book = _names_from_the_book()
    variables: dict[str, Any] = {}
    plt.switch_backend("agg")
    with plt.rc_context(SLIDE_STYLE):
        for cell in jupytext.read(path).cells:
            if cell.cell_type == "markdown":
                text = jinja.from_string(cell.source).render(variables | from_the_book)
                _add_text(deck.slides, text)
                continue
            printed = _run(cell.source, variables, path)
            deck.figures.update(_open_figures())
            if "remove-input" not in cell.metadata.get("tags", []):
                deck.slides[-1].steps[-1].append(Code(cell.source, printed))
    return deck
