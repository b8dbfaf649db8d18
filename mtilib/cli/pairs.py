"""The pairs that ``band`` is fitted to, and the points at which it is read."""

import argparse
import csv
from collections.abc import Sequence
from itertools import compress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mtilib._validation import Ints
from mtilib._warnings import ExtrapolationWarning, warn
from mtilib.cli.common import UsageError, note, number
from mtilib.cli.table.plain_table import Table, cell, label
from mtilib.cli.table.samples import Sample
from mtilib.cli.table.source import plain

if TYPE_CHECKING:
    import pandas as pd

_FEW = 3  # pairs within a tenth of a predictor's range, on either side


class Predictor(NamedTuple):
    """A column given to --x. ``values`` is indexed by the rows of the file that have one."""

    name: str
    values: "pd.Series"
    duration_format: str | None = None

    @property
    def is_category(self) -> bool:
        return bool(self.values.dtype == "category")


def name_of(table: Table, k: int) -> str:
    return cell(table.names, k) or f"column {k + 1}"


def _predictor(table: Table, k: int, samples: list[Sample], codes: Sequence[str]) -> Predictor:
    import pandas as pd

    if k in table.measured:  # it was read group by group, and is put together again
        parts = [sample for sample in samples if sample.column == k]
        values = pd.concat([pd.Series(part.values, part.rows) for part in parts])
        return Predictor(name_of(table, k), values, parts[0].duration_format)
    labels, place = table.labels(k)
    known = [text for text in labels if text and text not in codes]  # None and NA may be labels
    listed = ", ".join(map(repr, known[:8])) + ", ..." * (len(known) > 8)
    note(f"the column {table.title(k)} holds text, so it is a category. Its labels are {listed}")
    if len(set(map(plain, known))) < len(known):
        note("warning: some of those labels differ only in case or spelling, and are kept apart")
    values = pd.Series(pd.Categorical.from_codes(place, labels), table.rows + 1)
    if unlabelled := np.sum(~values.isin(known)):
        note(f"left out {unlabelled} row(s) with no label in {table.title(k)}")
    return Predictor(name_of(table, k), values[values.isin(known)])


def split_roles(
    samples: list[Sample], missing: Sequence[str]
) -> tuple[list[Predictor], list[Sample]]:
    """The predictors, and the response of each group, in the rows where none of them is missing."""
    table = samples[0].table
    predictors = [_predictor(table, k, samples, missing) for k in table.predictors]
    n_known = np.bincount(np.hstack([each.values.index for each in predictors]).astype(int))
    complete, responses = np.flatnonzero(n_known == len(predictors)), []
    for sample in samples:
        if sample.column == table.measured[-1]:
            keep = np.isin(sample.rows, complete)
            responses.append(
                sample._replace(
                    name=name_of(table, sample.column),
                    values=sample.values[keep],
                    rows=sample.rows[keep],
                )
            )
    used = sum(sample.rows.size for sample in responses)
    begun = np.hstack([np.flatnonzero(n_known), *(sample.rows for sample in samples)])
    if lone := np.unique(begun).size - used:
        note(f"left out {lone} row(s) that lack one of the values, and used {used} pairs")
    return predictors, responses


def frame(predictors: list[Predictor], rows: Ints) -> "pd.DataFrame":
    import pandas as pd

    columns = [each.values.loc[rows].rename(each.name) for each in predictors]
    return pd.concat(columns, axis=1)


def _value(text: str, predictor: Predictor) -> float | str:
    if predictor.is_category:  # letter case counts only if it must
        like = [each for each in predictor.values.unique() if plain(each) == plain(text)]
        return str(like[0]) if len(like) == 1 else label(text)
    try:
        return number("at")(text)
    except argparse.ArgumentTypeError:
        raise UsageError(
            f"--at needs a number for {predictor.name}, not {text!r}. Give values between commas, "
            "as in 10,12.5,20, and with several --x in the order of those"
        ) from None


def parse_points(texts: list[str], predictors: list[Predictor]) -> list[list[Any]]:
    """With one predictor, each value of --at is a point. With several, each --at is one."""
    points = [next(csv.reader([text], skipinitialspace=True)) or [""] for text in texts]
    if len(predictors) == 1:
        points = [[value] for point in points for value in point]
    if any(len(point) != len(predictors) for point in points):
        names = ",".join(each.name for each in predictors)
        raise UsageError(f"each --at needs a value for every --x, between commas, as in {names}")
    return [list(map(_value, point, predictors)) for point in points]


def _has_company(column: "pd.Series", at: Any) -> NDArray[np.bool_]:
    """Whether a few pairs have each of these labels, or lie near each of these numbers."""
    if column.dtype == "category":
        return np.asarray(column.value_counts().reindex(at) >= _FEW)
    ordered, at = np.sort(column), np.asarray(at, float)
    reach = np.ptp(ordered) / 10
    return ordered.searchsorted(at + reach, "right") - ordered.searchsorted(at - reach) >= _FEW


def warn_if_lonely(x: "pd.DataFrame", points: list[list[Any]]) -> None:
    """The library warns of points beyond the data. These are within its range, but nearly alone."""
    for (name, column), at in zip(x.items(), zip(*points, strict=True), strict=True):
        for value in compress(at, ~_has_company(column, at)):
            if isinstance(value, str) or column.min() <= value <= column.max():
                shown = repr(value) if isinstance(value, str) else f"{value:.10g}"
                warn(
                    f"Fewer than {_FEW} pairs lie at or near {name} = {shown}, so the limits there "
                    "are little more than a guess.",
                    ExtrapolationWarning,
                )
                return


def usual_points(x: "pd.DataFrame") -> list[list[Any]]:
    """Every label of a lone category. Otherwise the rows at the first predictor's quartiles."""
    x = x.iloc[np.argsort(x.iloc[:, 0].to_numpy(), kind="stable")]
    if x.shape[1] > 1 or x.dtypes.iloc[0] != "category":
        is_usual = np.all([_has_company(column, column) for _, column in x.items()], axis=0)
        x = x[is_usual] if is_usual.any() else x
        x = x.iloc[np.linspace(0, len(x) - 1, 5).round().astype(int)]
    return list(x.drop_duplicates().astype(object).to_numpy().tolist())
