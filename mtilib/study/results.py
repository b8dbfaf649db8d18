"""A finished study, as pandas frames.

A ``Study`` holds only its store. Each frame is built from the blocks when it is first asked for, so
the summary of a large study never needs all of its replications in memory.
"""

import os
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mtilib._validation import Floats
from mtilib.study.blocks import block_name, block_sizes, threshold_name
from mtilib.study.store import FolderStore, Store

# The start of a text that a spreadsheet may run as a formula. It has =, +, - or @ in its usual or
# its full-width form, perhaps after spaces, or else it has a tab or a carriage return. The
# pattern only looks ahead, and so matches an empty string: to replace that is to insert in front.
_BEFORE_FORMULA = r"^(?=\s*[=+\-@＝＋－＠]|[\t\r])"


class Study:
    """The result of :func:`run_study` or :func:`load_study`.

    Attributes
    ----------
    design : dict
        The laws, cells, methods, replications, confidence and seed, as ``study.json`` has them.
    versions : dict
        The versions of Python and the packages that started the study.
    """

    def __init__(self, store: Store) -> None:
        self._store = store
        self.design, self.versions = store.design, store.versions

    def _block(self, name: str) -> Floats:
        if (block := self._store.get(name)) is None:
            raise ValueError(
                f"The study is unfinished: its block {name} is missing or damaged. "
                "Run it again with the same folder to complete it."
            )
        return block

    def _groups(self) -> Iterator[tuple[dict[str, Any], Floats]]:
        """For each law, cell and method: its names, and its array of (field, replication)."""
        for i, (law, _) in enumerate(self.design["laws"]):
            for j, (n, content) in enumerate(self.design["cells"]):
                count = len(block_sizes(n, self.design["replications"]))
                blocks = [self._block(block_name(i, j, b)) for b in range(count)]
                by_method = np.concatenate(blocks, axis=2)
                for (label, _), fields in zip(self.design["methods"], by_method, strict=True):
                    yield {"law": law, "n": n, "content": content, "method": label}, fields

    @cached_property
    def summary(self) -> pd.DataFrame:
        """Attainment, its Monte Carlo error and widths, for each law, cell and method.

        ``attainment`` is the share of replications whose interval held the content, and
        ``attainment_se`` is its binomial standard error. The widths are given by their mean, their
        median, and their 2.5% and 97.5% quantiles. A replication without an interval counts as a
        miss, and is left out of the widths.
        """
        rows = [names | _summarise(fields, names["content"]) for names, fields in self._groups()]
        return pd.DataFrame(rows)

    @cached_property
    def replications(self) -> pd.DataFrame:
        """A row for each replication and method, with its ends, width and true content.

        ``attained`` says whether the content was reached, and ``fell_back`` whether ``mti-ecm``
        returned TCSP's window because no fit passed its check, or ``auto`` used its safety net.
        """
        names, groups = zip(*self._groups(), strict=True)
        size = self.design["replications"]
        frame = pd.DataFrame(names)
        frame = frame.loc[frame.index.repeat(size)].reset_index(drop=True)
        lower, upper, true_content, fell_back = np.concatenate(groups, axis=1)
        return frame.assign(
            replication=np.tile(np.arange(size), len(groups)),
            lower=lower,
            upper=upper,
            width=upper - lower,
            true_content=true_content,
            attained=true_content >= frame["content"].to_numpy(),
            fell_back=fell_back.astype(bool),
        )

    @cached_property
    def thresholds(self) -> pd.DataFrame:
        """The threshold that calibration chose for ``mti-ecm`` in each cell; empty without it."""
        rows = []
        for j, (n, content) in enumerate(self.design["cells"]):
            if (threshold := self._store.get(threshold_name(j))) is not None:
                rows.append((n, content, threshold[0]))
        return pd.DataFrame(rows, columns=["n", "content", "threshold"])


def _summarise(fields: Floats, content: float) -> dict[str, float]:
    """The numbers in one row of the summary."""
    lower, upper, true_content, _ = fields
    attainment = np.mean(true_content >= content)  # false for NaN, which is no interval
    widths = (upper - lower)[~np.isnan(true_content)]
    mean = median = low = high = np.nan
    if widths.size:
        mean, median = widths.mean(), float(np.median(widths))
        # Interpolating between infinite widths, as one-sided methods have, would give NaN.
        method: Any = "linear" if np.isfinite(widths).all() else "nearest"
        low, high = np.quantile(widths, [0.025, 0.975], method=method)
    return {
        "replications": true_content.size,
        "attainment": float(attainment),
        "attainment_se": float(np.sqrt(attainment * (1 - attainment) / true_content.size)),
        "width_mean": mean,
        "width_median": median,
        "width_q025": low,
        "width_q975": high,
    }


def summary_csv(summary: pd.DataFrame) -> str:
    """The text of ``summary.csv``. An apostrophe keeps a name from being read as a formula."""
    names = {
        column: summary[column].str.replace(_BEFORE_FORMULA, "'", regex=True)
        for column in ("law", "method")
    }
    # The writer quotes a name with a carriage return only if lines end with one too. So we ask for
    # such line ends, and then drop every carriage return that is outside quotes.
    text = summary.assign(**names).to_csv(index=False, lineterminator="\r\n")
    # A quoted text matches whole and is put back. A bare return leaves the group empty, and goes.
    return re.sub(r'("[^"]*")|\r', r"\1", text)


def load_study(folder: str | os.PathLike[str]) -> Study:
    """Open the folder of a finished study. Nothing is computed again, and nothing is written.

    Parameters
    ----------
    folder : path
        What was given as ``out`` to :func:`run_study`, or as ``--out`` to ``mtilib study``.

    Returns
    -------
    Study
        It reads the folder when a frame is first asked for, and only then reports an unfinished
        study. A pickle of it holds the results themselves, and does not need the folder.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from mtilib.study import run_study
    >>> with TemporaryDirectory() as folder:
    ...     study = run_study(laws=["gamma"], cells=[(100, 0.9)], methods=["tcsp"], out=folder,
    ...                       progress=False)
    ...     load_study(folder).summary.equals(study.summary)
    True
    """
    return Study(FolderStore(Path(folder)))
