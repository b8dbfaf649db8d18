"""What divides a text file's lines into cells: a character, or columns lined up with spaces."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from mtilib.cli.table.form.cells import has_digit, is_datum, is_number
from mtilib.cli.table.source import HEAD_ROWS, Note, Query, Row, plain

ONE_COLUMN = "\x1f"  # a delimiter that no file uses, so that each line is one cell
_WORD = re.compile(r'"[^"]*"(?!\S)|\S+')
Spans = list[tuple[int, int]]  # where each column starts and ends, along a line


def _split_line(line: str, delimiter: str) -> Row:
    if delimiter == " ":
        return [word.strip('"') for word in _WORD.findall(line)]
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _evidence(lines: list[str], body: list[str], delimiter: str) -> int:
    """0 unless it divides most rows. Then 1, and one more for each of two further signs."""
    rows = [_split_line(line, delimiter) for line in body]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if widths.total() <= len(rows) / 2:
        return 0
    frees_numbers = sum(any(map(is_datum, filter(None, row))) for row in rows) >= len(rows) / 2
    usual = widths.most_common(1)[0][0]
    above = (_split_line(line, delimiter) for line in lines[: HEAD_ROWS // 2])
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
        if len(_split_line(heading, ",")) == 1:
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
    parts_of_lines = set(plain(" ".join(lines)).split()) - set(map(plain, lines))
    if names & parts_of_lines or firsts == sorted(set(firsts), key=lambda text: (len(text), text)):
        return True
    note(f"read {spaced[0]} as one number; if it is two, give --delimiter space")
    return False


def _spaces_divide(lines: list[str], body: list[str], query: Query, note: Note) -> bool:
    if sum(is_datum(line.strip('"')) for line in body) >= len(body) / 2:
        return _spaces_divide_numbers(lines, body, query, note)
    # A number followed by its unit is no table: that takes a header, or several numbers in a row.
    rows = [_split_line(line, " ") for line in lines]
    middle = rows[len(rows) // 2]
    longest_header = max((len(row) for row in rows if not any(map(is_datum, row))), default=0)
    return longest_header >= max(len(middle) - 1, 2) or sum(map(is_number, middle)) > 1


def find_delimiter(head: list[str], query: Query, note: Note) -> str:
    lines = [line.strip(" ") for line in filter(str.strip, head)]
    lines = [line for line in lines if not re.match(r"#(?!\w*[\t;|,])", line)] or lines
    body = list(filter(has_digit, lines))[-HEAD_ROWS // 2 :] or lines
    evidence = {delimiter: _evidence(lines, body, delimiter) for delimiter in "\t;|, "}
    best = max("\t;|,", key=lambda each: (evidence[each], each in "".join(lines[:1])))
    if evidence[best] >= (2 if evidence[" "] >= 2 else 1):
        return ONE_COLUMN if best == "," and _is_one_column(lines, query, note) else best
    return " " if _spaces_divide(lines, body, query, note) else ONE_COLUMN


def _column_spans(body: list[str]) -> Spans:
    """The stretches in which some line has a word."""
    inked = (_WORD.sub(lambda word: "x" * len(word[0]), line) for line in body)
    overlaid = "".join("x" if "x" in place else " " for place in zip_longest(*inked))
    return [stretch.span() for stretch in re.finditer("x+", overlaid)]


def _columns_under(word: re.Match[str], spans: Spans) -> list[int]:
    return [j for j, (start, end) in enumerate(spans) if word.start() < end and start < word.end()]


def _by_position(line: str, spans: Spans) -> Row | None:
    """Each word in the column that it stands over; None if a number stands over none, or two."""
    cells: list[list[str]] = [[] for _ in spans]
    for phrase in re.finditer(r"\S+(?: \S+)*", line):
        words = {word: _columns_under(word, spans) for word in _WORD.finditer(line, *phrase.span())}
        for word, columns in words.items():
            if len(columns) != 1 and is_number(word[0]):
                return None
            # In the heading "Tensile strength", a word that overhangs goes with its neighbour.
            if columns := columns or next(filter(None, words.values()), []):
                cells[columns[-1]].append(word[0].strip('"'))
    return list(map("  ".join, cells))


def _uneven_row(line: str, words: Row, usual: int, spans: Spans, padded: bool) -> Row:
    """The cells of a line whose words may not be its cells. Without ``spans``, they must do."""
    lead = len(words) == usual + 1 and re.fullmatch(r"(#)|\w+:", words[0])
    if lead and not any(map(is_number, words)):  # a header behind "#" or "Data:"
        return [f"# {words[1]}" if lead[1] else words[1], *words[2:]]
    if not spans or words[:1] == ["#"]:
        return words
    # Without padding the columns may line up by chance, so only an exact fit is trusted.
    if not padded and any(word.span() not in spans for word in _WORD.finditer(line)):
        return words
    return _by_position(line, spans) or words


def _middle_lines(head: list[str]) -> list[str]:
    body = [line.expandtabs().rstrip() for line in head if re.match(r"[^#]*\d", line)] or [""]
    return body[len(body) // 5 : len(body) - len(body) // 5]


def split_aligned(lines: Iterable[str], head: list[str]) -> Iterator[Row]:
    """With spaces between the columns, words are cells, unless their places say otherwise."""
    body = _middle_lines(head)
    counts, spans = sorted(len(_split_line(line, " ")) for line in body), _column_spans(body)
    if len(spans) < max(counts[len(counts) // 4], 2):  # the words do not line up
        spans = []
    usual = len(spans) or counts[len(counts) // 2]
    has_spaced_labels = 0 < len(spans) < counts[-1]  # such as New York
    padded = any(re.search("^ |  ", line) for line in body if len(line.split()) >= len(spans))
    for line in lines:
        words = _split_line(line, " ") if '"' in line else line.split()
        is_even = len(words) == usual and not has_spaced_labels
        yield words if is_even else _uneven_row(line.expandtabs(), words, usual, spans, padded)
