"""What can happen to an odd row: it is left out, asked about, or read with a note."""

from collections.abc import Iterable

import numpy as np

from mtilib.cli.table.plain_table import Sheet, Table, label
from mtilib.cli.table.source import Note, Query, spell_rows


class Verdicts:
    """Rows that the user named with --keep are read without a word."""

    def __init__(self, sheet: Sheet, query: Query, note: Note) -> None:
        self.sheet, self.note = sheet, note
        self.is_data, self.kept = np.ones_like(sheet.filled), np.zeros_like(sheet.filled)
        for rows in query.keep:
            self.kept[rows] = True

    def data(self, table: Table) -> Table:
        return table.only(self.is_data[table.rows])

    def _not_kept(self, rows: Iterable[int]) -> list[int]:
        return [i for i in rows if not self.kept[i]]

    def _quote(self, odd: list[int]) -> str:
        text = ", ".join(map(label, self.sheet[min(odd)])).rstrip(", ")
        others = f" the first of {len(odd)} such rows," * (len(odd) > 1)
        return f"{min(odd) + 1}, {text[:67] + '...' * (len(text) > 67)!r},{others}"

    def leave_out(self, rows: Iterable[int], why: str) -> None:
        if odd := self._not_kept(rows):
            self.is_data[odd] = False
            undo = f"--keep {spell_rows(odd)} reads it"
            self.note(f"row {self._quote(odd)} {why}, and was left out; {undo}")

    def ask(self, rows: Iterable[int], why: str) -> None:
        if odd := self._not_kept(rows):
            raise ValueError(
                f"Row {self._quote(odd)} {why}. If it is not data, give --skip {spell_rows(odd)}. "
                f"If it is, give --keep {spell_rows(odd)}."
            )

    def mention(self, rows: Iterable[int], why: str) -> None:
        if odd := self._not_kept(rows):
            undo = f"--skip {spell_rows(odd)} leaves it out"
            self.note(f"row {self._quote(odd)} {why}, but was read; {undo}")
