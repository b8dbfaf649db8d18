"""The numerical checks of the book, and the guards on its sentences.

A *check* compares two computations, is shown on the page, and is recorded for the audit. A *guard*
shows nothing. It stops the build if a run makes the page's fixed words untrue.
"""

from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from mtilib._chapter.page import show, table_html
from mtilib._chapter.records import record, slug


def _largest(errors: Any) -> float:
    return float(np.max(np.abs(errors)))  # NaN if any is NaN, and an error if there are none


def _largest_by_quantity(errors: Any) -> dict[str, float]:
    if isinstance(errors, Mapping):
        return {quantity: _largest(values) for quantity, values in errors.items()}
    return {"largest error": _largest(errors)}


def check(
    claim: str,
    errors: Mapping[str, Any],
    tolerance: float,
    reason: str,
    *,
    paper: str | None = None,
) -> None:
    """Show one folded line, record it, and raise if an error exceeds ``tolerance``.

    ``errors`` maps a case to its errors, or to a dict of them by quantity. ``reason`` says why that
    much error is allowed. ``paper`` names the paper's result that the claim belongs to.
    """
    by_case = {case: _largest_by_quantity(each) for case, each in errors.items()}
    # Not from the frame, which has NaN wherever a case lacks another's quantity.
    worst = _largest([error for each in by_case.values() for error in each.values()])
    frame, anchor = pd.DataFrame(by_case).T, f"check-{slug(claim)}"
    passed = bool(worst <= tolerance)
    fields = {"claim": claim, "paper": paper, "error": worst, "tolerance": tolerance}
    record("check", **fields, reason=reason, anchor=anchor)
    sizes = f"Largest error {worst:.2g}; allowed error {tolerance:.2g}".replace("-", "−")
    fits_one_row = frame.shape[1] == 1 and len(frame) <= 6
    cases = frame.T if fits_one_row else frame
    show(
        "text/html",
        f'<details class="check-line" id="{anchor}"{"" if passed else " open"}>'
        f"<summary>Check {'passed' if passed else 'FAILED'}: {escape(claim)}.</summary>"
        f"<p>{sizes} ({escape(reason)}).</p>"
        f"{table_html(cases, '.2g') if frame.size > 1 else ''}</details>",
    )
    if not passed:
        raise AssertionError(f"Check failed: {claim}. Error {worst:.3g} exceeds {tolerance:.3g}.")


def guard(holds: Any, sentence: str) -> None:
    """Stop the page if something that its fixed words assert is not true of this run."""
    if not np.all(holds):
        raise AssertionError(f"The page says that {sentence}, which is false in this run.")
