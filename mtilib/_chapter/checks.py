"""The one helper behind every numerical check in the book."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from mtilib._chapter.page import say, show, table_html
from mtilib._chapter.records import record, slug


def _largest(errors: Any) -> float:
    return float(np.max(np.abs(errors)))  # NaN if any is NaN, and an error if there are none


def check(
    claim: str,
    errors: Mapping[str, Any],
    tolerance: float,
    reason: str,
    *,
    paper: str | None = None,
) -> None:
    """Show the largest error of each case, record it, and raise if one exceeds ``tolerance``.

    ``errors`` maps a case to its errors, or to a dict of them by quantity. ``reason`` says why the
    tolerance is what it is. ``paper`` names the paper's result that the claim belongs to.
    """
    rows = {
        case: {k: _largest(v) for k, v in e.items()}
        if isinstance(e, Mapping)
        else {"largest error": _largest(e)}
        for case, e in errors.items()
    }
    frame = pd.DataFrame(rows).T
    worst, anchor = _largest(frame.to_numpy()), f"check-{slug(claim)}"
    passed = bool(worst <= tolerance)
    fields = {"claim": claim, "paper": paper, "error": worst, "tolerance": tolerance}
    record("check", **fields, reason=reason, anchor=anchor)
    sizes = f"Largest error {worst:.2g}; tolerance {tolerance:.2g}".replace("-", "−")
    say(
        f'<div class="check-line" id="{anchor}">\n\n**Check {"passed" if passed else "FAILED"}: '
        f"{claim}.** {sizes} ({reason}).\n\n</div>"
    )
    if frame.size > 1:
        show(
            "text/html",
            table_html(frame.T if frame.shape[1] == 1 and len(frame) <= 6 else frame, ".2g"),
        )
    if not passed:
        raise AssertionError(f"Check failed: {claim}. Error {worst:.3g} exceeds {tolerance:.3g}.")
