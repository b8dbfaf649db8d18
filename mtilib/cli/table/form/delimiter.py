"""The character between a text file's cells, judged from its first lines."""

import csv
import re
from collections import Counter

from mtilib.cli.table.form.cells import is_datum, is_number
from mtilib.cli.table.source import HEAD_ROWS, Note, Query, Row, plain

ONE_COLUMN = "\x1f"  # a delimiter that no file uses, so that each line is one cell
WORD = re.compile(r'"[^"]*"(?!\S)|\S+')


def split_line(line: str, delimiter: str) -> Row:
    if delimiter == " ":
        return [word.strip('"') for word in WORD.findall(line)]
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _evidence(lines: list[str], body: list[str], delimiter: str) -> int:
    """0 unless it divides most rows. Then 1, and one more for each of two further signs."""
    rows = [split_line(line, delimiter) for line in body]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if widths.total() <= len(rows) / 2:
        return 0
    frees_numbers = sum(any(map(is_datum, filter(None, row))) for row in rows) >= len(rows) / 2
    usual = widths.most_common(1)[0][0]
    above = (split_line(line, delimiter) for line in lines[: HEAD_ROWS // 2])
    fits_a_header = any(len(row) == usual and not any(map(is_number, row)) for row in above)
    if delimiter == " " and not frees_numbers:
        return 1  # any sentence has spaces
    return 1 + frees_numbers + fits_a_header


def _numbers_with_commas(lines: list[str]) -> list[str]:
    """The lines that are one number each, such as ``12,5``, if the whole body can be read so."""
    numbers = list(filter(is_number, lines))
    digit_lines = filter(re.compile(r"[\d\s.,+-]*,[\d\s.,+-]*").fullmatch, lines)
    if not numbers or not all(map(is_number, digit_lines)):
        return []
    return numbers if 2 * len(numbers) >= len(lines) - lines.index(numbers[0]) else []


def _is_one_column(lines: list[str], query: Query, note: Note) -> bool:
    """Whether the commas in these lines are inside numbers."""
    if not (numbers := _numbers_with_commas(lines)):
        return False
    with_comma = [line for line in numbers if "," in line]
    if first := lines.index(numbers[0]):
        heading = lines[first - 1]
        if len(split_line(heading, ",")) == 1:
            return True
        if ", " not in heading or with_comma == numbers:  # "batch,weight", and not "Weight, kg"
            return len(with_comma) < len(numbers) / 2
    elif not query.decimal and sum("." in line for line in with_comma) == len(numbers):
        raise ValueError(
            f"{numbers[0]!r} may be one number or two columns. "
            "Give --delimiter none for one, or --delimiter , for two."
        )
    note(f"read each line as one number; if {numbers[0]!r} is two columns, give --delimiter ,")
    return True


def _spaces_divide_numbers(lines: list[str], body: list[str], query: Query, note: Note) -> bool:
    """``12 345`` is two numbers if a column is named so, or if the first words count up."""
    spaced = [line for line in filter(is_number, body) if " " in line]
    if len(spaced) < len(body) / 2:
        return False
    firsts, names = [line.split()[0] for line in spaced], set(map(plain, query.columns))
    names_a_word = names & set(plain(" ".join(lines)).split()) - set(map(plain, lines))
    if names_a_word or firsts == sorted(set(firsts), key=lambda text: (len(text), text)):
        return True
    note(f"read {spaced[0]} as one number; if it is two, give --delimiter space")
    return False


def _spaces_divide(lines: list[str], body: list[str], query: Query, note: Note) -> bool:
    if sum(is_datum(line.strip('"')) for line in body) >= len(body) / 2:
        return _spaces_divide_numbers(lines, body, query, note)
    # A number followed by its unit is no table: that takes a header, or several numbers in a row.
    rows = [split_line(line, " ") for line in lines]
    middle = rows[len(rows) // 2]
    headed = any(
        len(row) >= max(len(middle) - 1, 2) and not any(map(is_datum, row)) for row in rows
    )
    return headed or sum(map(is_number, middle)) > 1


def find_delimiter(head: list[str], query: Query, note: Note) -> str:
    lines = [line.strip(" ") for line in filter(str.strip, head)]
    lines = [line for line in lines if not re.match(r"#(?!\w*[\t;|,])", line)] or lines
    body = list(filter(re.compile(r"\d").search, lines))[-HEAD_ROWS // 2 :] or lines
    evidence = {delimiter: _evidence(lines, body, delimiter) for delimiter in "\t;|, "}
    best = max("\t;|,", key=lambda each: (evidence[each], each in "".join(lines[:1])))
    if evidence[best] >= (2 if evidence[" "] >= 2 else 1):
        return ONE_COLUMN if best == "," and _is_one_column(lines, query, note) else best
    return " " if _spaces_divide(lines, body, query, note) else ONE_COLUMN
