"""Prose with computed numbers, figures and tables, the same in the book and in JupyterLab.

Each function displays its output in the running notebook. While the book is being built, ``table``
also keeps the paper's tables as files, and records them for the audit.
"""

import base64
import inspect
import io
import re
from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mtilib._chapter.records import output, record, slug
from mtilib._formatting import percent_near

# The characters of our tables that plain LaTeX cannot read.
_TEX = str.maketrans({"−": "$-$", "–": "--", "μ": r"$\mu$", "†": r"\dag{}"})


def show(mime: str, text: str) -> None:
    from IPython.display import display

    display({mime: text, "text/plain": "(rich output)"}, raw=True)


def say(text: str) -> None:
    """Markdown prose, so that a sentence can quote numbers that were just computed."""
    show("text/markdown", inspect.cleandoc(text))


def _caption(caption: str, paper: str | None) -> str:
    lead = f"**The paper's {paper}, regenerated.** " if paper else ""
    return lead + " ".join(caption.split())


def as_png(fig: Figure) -> bytes:
    stream = io.BytesIO()
    fig.savefig(stream, format="png", dpi=150, facecolor="white")
    plt.close(fig)
    return stream.getvalue()


def data_url(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()


class ShownFigure(NamedTuple):
    """The arguments of ``figure``, with the picture itself, and its caption as plain text."""

    fig: Figure
    png: bytes
    caption: str
    alt: str
    paper: str | None
    name: str | None
    narrow: Figure | None


def _figure_html(shown: ShownFigure) -> str:
    return (
        f'<figure><img alt="{escape(shown.alt)}" src="{data_url(shown.png)}" width="750">'
        f"<figcaption>{escape(re.sub('[*`]', '', shown.caption))}</figcaption></figure>"
    )


# The forms in which a figure is displayed, by media type. The book's build adds one of its own.
FIGURE_FORMS: dict[str, Callable[[ShownFigure], str]] = {"text/html": _figure_html}


def figure(
    fig: Figure,
    caption: str,
    *,
    paper: str | None = None,
    name: str | None = None,
    narrow: Figure | None = None,
) -> None:
    """Show a figure. ``paper`` or ``name`` is its label for ``{numref}``, and names its file.

    On a phone, the book shows ``narrow`` in its place, or else the same figure laid out again.
    """
    from IPython.display import display

    caption = _caption(caption, paper)
    alt = re.sub(r"[$*`\\]", "", caption)
    shown = ShownFigure(fig, as_png(fig), caption, alt, paper, name, narrow)
    display({mime: form(shown) for mime, form in FIGURE_FORMS.items()}, raw=True)
    if narrow:
        plt.close(narrow)


def _cell_text(value: Any, spec: str) -> str:
    """A float in the format ``spec``, and anything else as it is."""
    if not isinstance(value, float | np.floating):
        return str(value)
    as_percent = re.fullmatch(r"\.(\d)%", spec)
    shown = percent_near(float(value), int(as_percent[1])) if as_percent else format(value, spec)
    shown = re.sub(r"^-(?=0(\.0*)?%?$)", "", shown)  # a rounded zero has no sign
    return shown.replace("-", "−")  # a browser would break a number at a hyphen


def _as_text(frame: pd.DataFrame, formats: str | Mapping[str, str]) -> pd.DataFrame:
    """``formats`` is one format for every float, or one for each named column."""
    # A name on the column axis would be printed as a stray heading.
    frame = frame.rename_axis(columns=[None] * frame.columns.nlevels)
    if any(frame.index.names) and frame.columns.nlevels == 1:
        frame = frame.reset_index()  # one header row, not two
    specs = dict.fromkeys(frame, formats) if isinstance(formats, str) else formats
    formatters = {name: partial(_cell_text, spec=specs.get(name, ".4g")) for name in frame}
    cells = pd.DataFrame({name: frame[name].map(formatters[name]) for name in frame})
    cells = cells.set_axis(frame.columns, axis=1).rename(columns=str)  # keep the heading's levels
    return cells.rename(index=str) if _has_labels(cells) else cells


def _has_labels(frame: pd.DataFrame) -> bool:
    """Whether the index is worth showing, which mere row numbers are not."""
    return not isinstance(frame.index, pd.RangeIndex) or bool(frame.index.name)


def table_html(
    frame: pd.DataFrame, formats: str | Mapping[str, str], anchor: str = "", links: bool = False
) -> str:
    """The table alone. With ``links``, its cells are HTML already, and are not escaped."""
    cells = _as_text(frame, formats)
    identity = f' id="{anchor}"' if anchor else ""
    html = cells.to_html(index=_has_labels(cells), escape=not links, border=0)
    html = html.replace('<table class="dataframe">', "<table>")  # the theme would recolour it
    return f'<div class="chapter-table" tabindex="0"{identity}>{html}</div>'


def table(
    frame: pd.DataFrame,
    caption: str,
    formats: str | Mapping[str, str] = ".4g",
    *,
    paper: str | None = None,
    name: str | None = None,
    fold: bool = False,
    links: bool = False,
) -> None:
    """Show a table, anchored at ``paper`` or ``name``. The paper's are kept as CSV and LaTeX.

    With ``fold``, only the caption shows until it is clicked. With ``links``, cells may hold HTML.
    """
    anchor = slug(paper or name or "")
    if paper and (path := output("paper", f"{anchor}.csv")):
        frame.to_csv(path, index=_has_labels(frame))
    if paper and (path := output("paper", f"{anchor}.tex")):
        cells = _as_text(frame, formats)
        latex = cells.to_latex(index=_has_labels(cells), escape=True)
        path.write_text(latex.translate(_TEX), encoding="utf-8")
        record("exhibit", paper=paper, anchor=anchor)
    html = table_html(frame, formats, anchor, links)
    if fold:
        show("text/html", f"<details><summary>{escape(caption)}</summary>{html}</details>")
    else:
        show("text/html", html)
        say(f'<div class="caption-line">\n\n{_caption(caption, paper)}\n\n</div>')
