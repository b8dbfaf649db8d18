"""A Sphinx extension for the two things that no setting of Jupyter Book controls."""

from dataclasses import is_dataclass
from typing import Any


def _drop_thebe(app: Any, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Its scripts are added twice, which is a JavaScript error, and they need a network."""
    context["script_files"] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]


def _hide_constructor(app: Any, kind: str, name: str, obj: Any, *_: Any) -> tuple[str, None] | None:
    """Result objects are returned to users, never built by them."""
    return ("", None) if is_dataclass(obj) else None


def setup(app: Any) -> dict[str, bool]:
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("autodoc-process-signature", _hide_constructor)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
