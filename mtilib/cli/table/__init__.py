"""Reading samples from a file as people save it. ``samples.py`` asks two questions in turn.

1. What is the table? The package ``form`` answers with a ``Table``. It may guess, with a note.
2. What do its values mean? The package ``meaning`` answers, and never guesses in silence.

``read_column`` is the reader's public form, for one column and at most one grouping.
"""

from typing import NamedTuple

import numpy as np

from mtilib._validation import Floats
from mtilib.cli.table.samples import read_samples
from mtilib.cli.table.source import Note, Query


class Request(NamedTuple):
    """The flags of the same names."""

    column: str | None = None
    by: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None


class Column(NamedTuple):
    """``groups`` is empty unless they were asked for, and keeps the order of the file."""

    name: str
    values: Floats
    group_name: str
    groups: dict[str, Floats]


def read_column(file: str, request: Request, note: Note) -> Column:
    """Read the file, or ``-`` for standard input. What is assumed or left out goes to ``note``."""
    flags = request._asdict()
    columns, by = ([] if (name := flags.pop(key)) is None else [name] for key in ("column", "by"))
    samples = read_samples(file, Query(columns, by, **flags), note)
    values, rows = np.hstack([s.values for s in samples]), np.hstack([s.rows for s in samples])
    groups = {label: s.values for s in samples for label in s.group.values()}
    return Column(samples[0].name, values[np.argsort(rows)], "".join(samples[0].group), groups)
