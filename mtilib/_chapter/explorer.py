"""A slider over frames computed in Python. The book's ``explorer.js`` draws them with Plotly."""

import json
from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np

from mtilib._chapter.page import show


def _plain(value: Any) -> Any:
    return np.round(value, 5).tolist()


def explorer(name: str, slider: str, scenes: Mapping[str, Mapping[str, Any]]) -> None:
    """Each scene has Plotly ``traces`` and a ``layout``, ``frames``, and the frame to ``start`` at.

    A frame has ``traces`` of its own and a ``text`` to read out. Several scenes get a menu.
    """
    data = json.dumps(scenes, default=_plain, allow_nan=False).replace("<", "\\u003c")
    options = "".join(f"<option>{escape(scene)}</option>" for scene in scenes)
    menu = f"<label>Population <select>{options}</select></label>" if len(scenes) > 1 else ""
    show(
        "text/html",
        f'<div class="explorer" id="explorer-{name}"><div class="explorer-controls">'
        f"<b>Try it</b>{menu}"
        f'<label>{escape(slider)} <input type="range" min="0"></label></div>'
        '<div class="explorer-plot" role="img"></div>'
        '<p class="explorer-text" aria-live="polite">This explorer runs in the built book.</p>'
        f'<script type="application/json">{data}</script></div>',
    )
