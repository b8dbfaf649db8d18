"""What the built book adds to a chapter's figure: a number, a file, and a layout for a phone.

The build loads this as an IPython extension into each chapter's kernel. A handout runs without it,
and shows the plain figure.
"""

import json
from html import escape
from typing import Any

from book.figures.narrow import make_narrow
from mtilib._chapter import page
from mtilib._chapter.records import output, record, slug


def _directive(shown: page.ShownFigure) -> str:
    """Keep the figure's files, and return the MyST directive from which Sphinx numbers it."""
    label = slug(shown.paper or shown.name or "")
    if label and (path := output("paper" if shown.paper else "figures", f"{label}.png")):
        path.write_bytes(shown.png)
    if shown.paper and (path := output("paper", f"{label}.pdf")):
        shown.fig.savefig(path, facecolor="white")
        record("exhibit", paper=shown.paper, anchor=label)
    record("figure", label=label, caption=shown.caption)

    for_phone = page.as_png(shown.narrow or make_narrow(shown.fig))
    if label and (path := output("figures", f"{label}-narrow.png")):
        path.write_bytes(for_phone)
    options = f":name: {label}\n" if label else ""
    options += f":alt: {json.dumps(shown.alt, ensure_ascii=False)}\n:class: chapter-figure on-desk"
    phone = f'<img class="on-phone" alt="{escape(shown.alt)}" src="{page.data_url(for_phone)}">'
    return f":::{{figure}} {page.data_url(shown.png)}\n{options}\n\n{shown.caption}\n\n{phone}\n:::"


def load_ipython_extension(shell: Any) -> None:
    # JupyterLab shows a figure's HTML. The book prefers this Markdown.
    page.FIGURE_FORMS["text/markdown"] = _directive
