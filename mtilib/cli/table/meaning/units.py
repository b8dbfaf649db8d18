"""A sample whose values are in two units, according to another column."""

import re

import numpy as np

from mtilib._validation import Floats, Ints
from mtilib.cli.table.form.cells import is_datum, is_missing
from mtilib.cli.table.meaning.companions import is_about, kinship, measurements, words
from mtilib.cli.table.plain_table import Table
from mtilib.cli.table.source import plain

_NAME = re.compile(r"\b(units?|uom|einheit|unité|unidad(es)?)\b")
_SIMPLE = (
    r"[kmcdunpgf]?(g|l|m[23]?|s|mol|eq|pa|n|w|wh|j|v|a|hz|bq|ci|iu|u)|pp[mbt]|%|(°|deg ?)?[cfk]"
    r"|lbs?|oz|in|ft|mi|[pk]si|bar|mmhg|min|hr?|d|cfu|mpn|(second|minute|hour|day|week|year)s?"
)
_UNIT = re.compile(rf"({_SIMPLE})(/\d*({_SIMPLE}))?( .*)?")


def _spelling(unit: str) -> str:
    """One spelling for each unit, so that µg/L and ug/l are the same."""
    return re.sub(r" ?/ ?", "/", re.sub("μ|mc(?=g)", "u", plain(unit)))


def _may_hold_units(table: Table, k: int, j: int) -> bool:
    """By its name, or because every label is a ratio of units, such as mg/L."""
    labels = {_spelling(text) for text in table.head(k) if not is_missing(text)}
    are_ratios = labels and all("/" in text and _UNIT.fullmatch(text) for text in labels)
    is_named = _NAME.search(words(table, k)) and not any(map(is_datum, labels))
    return bool(is_named or are_ratios) and is_about(table, k, j)


def _are_its_units(table: Table, k: int, j: int, parts: dict[str, Floats]) -> bool:
    """A column called Unit may also list wards or machines, or serve another measurement."""
    sizes = [np.median(np.abs(values)) for values in parts.values()]
    far_apart = len(parts) <= 4 and max(sizes) > 5 * min(sizes) > 0
    nearest = min(measurements(table, j), key=lambda m: abs(k - m - 0.1))
    is_ours = nearest == j or kinship(table, k, j) > 0 or max(sizes) > 1.5 * min(sizes)
    return far_apart or (is_ours and all(_UNIT.fullmatch(_spelling(unit)) for unit in parts))


def require_one_unit(table: Table, j: int, values: Floats, samples: list[Ints]) -> None:
    """Stop if a sample, given by its places among the table's rows, mixes units."""
    for k in (k for k in table.others if k not in table.chosen and _may_hold_units(table, k, j)):
        labels, place = table.labels(k)
        for part in samples:
            found = (m for m in np.unique(place[part]) if not is_missing(labels[m]))
            units = {labels[m]: values[part][place[part] == m] for m in found}
            if len(set(map(_spelling, units))) > 1 and _are_its_units(table, k, j, units):
                raise ValueError(
                    f"The column {table.title(k)} gives {table.title(j)} in several units: "
                    f"{', '.join(map(repr, units))}. Convert them to one, or choose one with "
                    f"--where {table.argument(k, '=' + min(units))}. If the values are in one "
                    "unit already, give --where once for each."
                )
