"""Explorers over numbers computed in Python. The book's ``explorer.js`` draws them with Plotly."""

import json
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

from mtilib._chapter.page import show

# A question, the answers to choose from, and what really happens.
Prediction = tuple[str, Sequence[str], str]


def _plain(value: Any) -> Any:
    """An array as a list, rounded to keep the page small. JSON writes a float64 scalar itself."""
    return np.round(value, 5).tolist()


def _question(question: str, choices: Sequence[str], answer: str) -> str:
    buttons = "".join(f'<button aria-pressed="false">{escape(text)}</button>' for text in choices)
    return (
        f'<div class="explorer-question"><p><b>Predict first.</b> {escape(question)}</p>{buttons}'
        '<p class="explorer-guess" aria-live="polite"></p><details class="explorer-answer" hidden>'
        f"<summary>Then see the answer</summary>{escape(answer)}</details></div>"
    )


def _show(name: str, kind: str, predict: Prediction | None, controls: str, data: Any) -> None:
    text = json.dumps(data, default=_plain, allow_nan=False, separators=(",", ":"))
    text = text.replace("<", "\\u003c")  # so that no text can close the script element
    show(
        "text/html",
        f'<div class="explorer {kind}" id="explorer-{name}">'
        f"{_question(*predict) if predict else ''}"
        f'<div class="explorer-controls"><b>Try it</b>{controls}</div>'
        '<div class="explorer-plot" role="img"></div>'
        '<p class="explorer-text" aria-live="polite">This explorer runs in the built book.</p>'
        f'<script type="application/json">{text}</script></div>',
    )


def _menu(label: str, values: Sequence[str]) -> str:
    """A menu that starts at the first value. It lists words, and then whole numbers, in order."""
    words = sorted({value for value in values if not value.isdigit()}, key=str.lower)
    numbers = sorted({value for value in values if value.isdigit()}, key=int)
    options = ""
    for value in words + numbers:
        selected = " selected" if value == values[0] else ""
        options += f"<option{selected}>{escape(value)}</option>"
    return f"<label>{escape(label)} <select>{options}</select></label>"


def explorer(
    name: str,
    slider: str,
    scenes: Mapping[Any, Mapping[str, Any]],
    menus: Sequence[str] = ("Population",),
    predict: Prediction | None = None,
) -> None:
    """Show a plot with menus that choose a scene, and a slider that moves through its frames.

    Each scene has Plotly ``traces`` and a ``layout``, ``frames``, and the frame to ``start`` at.
    A frame has a ``text`` to read out, and ``traces`` of its own or the ``lengths`` to which the
    scene's are cut. A scene's key has a value for each of the ``menus``; the first is shown first.
    """
    keys = [[str(v) for v in (key if isinstance(key, tuple) else [key])] for key in scenes]
    controls = ""
    for menu, values in zip(menus, zip(*keys, strict=True), strict=True):
        if len(scenes) > 1:
            controls += _menu(menu, values)
    controls += f'<label>{escape(slider)} <input type="range" min="0"></label>'
    # The script finds a scene by joining the menus' values in the same way.
    by_key = {" | ".join(key): scene for key, scene in zip(keys, scenes.values(), strict=True)}
    _show(name, "slider", predict, controls, by_key)


def peeling_game(predict: Prediction, **data: Any) -> None:
    """Show the game in which the reader chooses which side to peel.

    The function ``game`` in ``explorer.js`` reads the ``data``.
    """
    moves = {"left": "Peel the left", "right": "Peel the right", "next": "New sample"}
    controls = "".join(f'<button data-move="{k}">{text}</button>' for k, text in moves.items())
    _show("peel", "game", predict, controls, data)
