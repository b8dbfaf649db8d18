"""Companions: the columns of flags, limits or units that go with a measurement.

Their names say which measurement they are about, as PbCen is about PbConc. A companion that shows
two units in one sample stops the reading.
"""

import re

import numpy as np

from mtilib._validation import Floats, Ints
from mtilib.cli.table.form.cells import is_datum, is_missing
from mtilib.cli.table.plain_table import Table, cell
from mtilib.cli.table.source import plain

# Words that say what a companion holds, and not whose it is.
_ROLE = re.compile(
    r"\b(is|d|nd|q|\w*(qual|flag|remark|rmk|detect|limit|comment|unit)\w*|cen|cens|censor\w*"
    r"|b[dq]l|l?lo[dq]|[mi]?dl|m?rl|pql|non|not|left|right|cd|code)\b"
)
_NO_MEASUREMENT = re.compile(rf"{_ROLE.pattern}|\b(id|no|number|date|year|sample|rownames)\b|^$")
_NAME_OF_UNITS = re.compile(r"\b(units?|uom|einheit|unité|unidad(es)?)\b")
_SIMPLE_UNIT = (
    r"([kmcdunpgf]|mega)?(g|l|m[23]?|s|mol|eq|pa|n|w|wh|j|v|a|hz|bq|ci|iu|u|ω|ohm)"
    r"|pp[mbt]|%|(°|deg ?)?[cfk]"
    r"|lbs?|oz|in|ft|mi|[pk]si|bar|mmhg|min|hr?|d|cfu|mpn|(second|minute|hour|day|week|year)s?"
    r"|(kilo|milli|micro|centi)?(gram|met|lit)\w*|pounds?|ounces?|inch(es)?|feet|miles?"
)
_SYNONYMS = {"hr": "h", "hours": "h", "lbs": "lb", "ppb": "ug/l", "ppm": "mg/l"}
_UNIT = re.compile(rf"({_SIMPLE_UNIT})(/\d*({_SIMPLE_UNIT}))?( .*)?")


def words(table: Table, k: int) -> str:
    """A column's name as plain words, without a unit in brackets. PbCen and pbcen are "pb cen"."""
    name = re.sub(r"\s*[(\[].*", "", cell(table.names, k)).replace("<", " below ")
    name = plain(re.sub(r"(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|\W", " ", name))
    glued = re.fullmatch(r"(\w+?)(cen|cens|censored|flag|qual|units?)", name)
    has_stem = glued and sum(plain(other).startswith(glued[1]) for other in table.names) > 1
    return " ".join(glued.groups()) if glued and has_stem else name  # "northcen" is one word


def measurements(table: Table, j: int) -> set[int]:
    """Column ``j``, and the numeric columns that are not named as identifiers or companions."""
    return {j} | {k for k in table.numeric if not _NO_MEASUREMENT.search(words(table, k))}


def kinship(table: Table, k: int, j: int) -> float:
    """How much of the two names is shared, from 0 to 1. A shared start counts for a little."""
    other = words(table, j).split()
    stem = [word for word in words(table, k).split() if word in other or not _ROLE.match(word)]
    shorter, longer = sorted(("".join(stem), "".join(other)), key=len)
    shared = len(set(stem) & set(other)) / max(len({*stem, *other}), 1)
    return shared or 0.1 * (len(shorter) > 1 and longer.startswith(shorter))


def is_about(table: Table, k: int, j: int) -> bool:
    """Column ``k`` is about ``j``, unless its name or its place gives it to another column."""
    if max(kinship(table, k, m) for m in measurements(table, j) - {k}) > kinship(table, k, j):
        return False
    # Where each measurement has a companion of the same name, ours is the nearest, or the next.
    namesakes = [m for m, name in enumerate(table.names) if name and name == cell(table.names, k)]
    return k == min(namesakes, key=lambda m: (abs(m - j), m < j), default=k)


def _spelling(unit: str) -> str:
    """One spelling for each unit, so that µg/L and ug/l are the same."""
    unit = re.sub(
        r"^M(?=(W|Pa|J|Hz|N|V|Bq|Ω|Ω|[Oo]hm)h?$)", "mega", unit
    )  # since mW is another unit
    spelt = re.sub(r" ?/ ?", "/", re.sub("μ|mc(?=g)", "u", plain(unit)))
    return _SYNONYMS.get(spelt, spelt)


def _may_hold_units(table: Table, k: int, j: int) -> bool:
    """By its name, or because every label is a ratio of units, such as mg/L."""
    labels = {_spelling(text) for text in table.head(k) if not is_missing(text)}
    are_ratios = labels and all("/" in text and _UNIT.fullmatch(text) for text in labels)
    is_named = _NAME_OF_UNITS.search(words(table, k)) and not any(map(is_datum, labels))
    of_a_limit = re.search(r"limit|\b(l?lo[dq]|[mi]?dl|m?rl)\b", words(table, k))
    return bool(is_named or are_ratios) and not of_a_limit and is_about(table, k, j)


def _are_its_units(table: Table, k: int, j: int, parts: dict[str, Floats]) -> bool:
    """A column called Unit may also list wards or machines, or serve another measurement."""
    sizes = [np.median(np.abs(values)) for values in parts.values()]
    far_apart = len(parts) <= 4 and max(sizes) > 5 * min(sizes) > 0
    nearest = min(measurements(table, j), key=lambda m: (abs(k - m), m > k))  # on a tie, the left
    is_ours = nearest == j or kinship(table, k, j) > 0 or max(sizes) > 1.5 * min(sizes)
    are_letters = all(len(unit) == 1 for unit in parts) and set(map(plain, parts)) != {"c", "f"}
    are_units = all(_UNIT.fullmatch(_spelling(unit)) for unit in parts) and not are_letters
    return far_apart or (is_ours and are_units)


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
