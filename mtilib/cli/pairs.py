"""The pairs that ``band`` is fitted to, and the points at which it is read."""

import argparse
import csv
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mtilib._validation import Ints
from mtilib.cli.common import UsageError, note, number
from mtilib.cli.table.form.cells import is_missing
from mtilib.cli.table.plain_table import Table, cell, label
from mtilib.cli.table.samples import Sample

if TYPE_CHECKING:
    import pandas as pd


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


def _predictor(table: Table, k: int, samples: list[Sample]) -> Predictor:
    import pandas as pd

    if k in table.measured:  # it was read group by group, and is put together again
        parts = [sample for sample in samples if sample.column == k]
        values = pd.concat([pd.Series(part.values, part.rows) for part in parts])
        return Predictor(name_of(table, k), values, parts[0].duration_format)
    labels, place = table.labels(k)
    known = [text for text in labels if not is_missing(text)]
    note(f"the column {table.title(k)} holds text, so it is a category, with {len(known)} labels")
    if len(set(map(str.casefold, known))) < len(known):
        note("warning: some of those labels differ only in letter case, and are kept apart")
    values = pd.Series(pd.Categorical.from_codes(place, labels), table.rows + 1)
    return Predictor(name_of(table, k), values[values.isin(known)])


def split_roles(samples: list[Sample]) -> tuple[list[Predictor], list[Sample]]:
    """The predictors, and the response of each group, in the rows where none of them is missing."""
    table = samples[0].table
    predictors = [_predictor(table, k, samples) for k in table.predictors]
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


def parse_points(texts: list[str], predictors: list[Predictor]) -> list[list[Any]]:
    """With one predictor, each value of --at is a point. With several, each --at is one."""
    points = [next(csv.reader([text], skipinitialspace=True)) or [""] for text in texts]
    if len(predictors) == 1:
        points = [[value] for point in points for value in point]
    if any(len(point) != len(predictors) for point in points):
        names = ",".join(each.name for each in predictors)
        raise UsageError(f"each --at needs a value for every --x, between commas, as in {names}")
    readers = [label if each.is_category else number("at") for each in predictors]
    try:
        return [[read(text) for read, text in zip(readers, p, strict=True)] for p in points]
    except argparse.ArgumentTypeError:
        raise UsageError("--at takes numbers between commas, as in 10,12.5,20") from None


def usual_points(x: "pd.DataFrame") -> list[list[Any]]:
    """Every label of a lone category. Otherwise the rows at the first predictor's quartiles."""
    first = x.iloc[:, 0]
    order = np.argsort(first.to_numpy(), kind="stable")
    if x.shape[1] > 1 or first.dtype != "category":
        order = order[np.linspace(0, len(x) - 1, 5).round().astype(int)]
    return list(x.iloc[order].drop_duplicates().astype(object).to_numpy().tolist())
