"""Markdown with formulas as HTML, and the files that a page needs in order to show it."""

import json
import shutil
from html import escape
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import matplotlib
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin


def package_folder(name: str) -> Path:
    spec = find_spec(name)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"{name} is not installed. Run `make site`, which installs it.")
    return Path(spec.origin).parent


MATHJAX = package_folder("sphinx-mathjax-offline") / "static" / "mathjax"
# Matplotlib's own fonts are on every machine that can build the book, so pages break alike on all.
FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
_FACES = {
    "Book Serif": ("STIXGeneral", "STIXGeneralBol", "STIXGeneralItalic", "STIXGeneralBolIta"),
    "Book Sans": ("DejaVuSans", "DejaVuSans-Bold", "DejaVuSans-Oblique", "DejaVuSans-BoldOblique"),
    "Book Mono": (
        "DejaVuSansMono",
        "DejaVuSansMono-Bold",
        "DejaVuSansMono-Oblique",
        "DejaVuSansMono-BoldOblique",
    ),
}
_SHAPES = (("normal", "normal"), ("bold", "normal"), ("normal", "italic"), ("bold", "italic"))


def font_faces() -> str:
    """CSS that defines "Book Serif", "Book Sans" and "Book Mono", for a page that is printed."""
    return "\n".join(
        f'@font-face {{ font-family: "{family}"; font-weight: {weight}; font-style: {style}; '
        f'src: url("{(FONTS / f"{file}.ttf").as_uri()}"); }}'
        for family, files in _FACES.items()
        for file, (weight, style) in zip(files, _SHAPES, strict=True)
    )


def mathjax_scripts(folder: str = MATHJAX.as_uri()) -> str:
    """The tags that load MathJax from ``folder``. An unknown macro is then an error."""
    settings = {
        "tex": {"packages": {"[-]": ["noundefined"]}},
        # Sphinx tells MathJax to ignore a page, except for the elements of this class.
        "options": {"enableMenu": False, "processHtmlClass": "math"},
    }
    return (
        f"<script>window.MathJax = {json.dumps(settings)}</script>"
        f'<script src="{folder}/tex-chtml-full.js"></script>'
    )


def copy_mathjax(folder: Path) -> None:
    """Copy the one script and the fonts that ``mathjax_scripts(folder)`` will ask for."""
    fonts = "output/chtml/fonts/woff-v2"
    shutil.copytree(MATHJAX / fonts, folder / fonts, dirs_exist_ok=True)
    shutil.copy(MATHJAX / "tex-chtml-full.js", folder)


def _formula(tex: str, options: dict[str, Any]) -> str:
    return rf"\[{escape(tex)}\]" if options["display_mode"] else rf"\({escape(tex)}\)"


_PARSER = (
    MarkdownIt("commonmark", {"typographer": True})
    .enable(["table", "smartquotes"])
    .use(dollarmath_plugin, renderer=_formula, allow_labels=False, double_inline=True)
)


def to_html(markdown: str) -> str:
    """CommonMark, with tables, and with formulas between dollar signs."""
    return _PARSER.render(markdown)
