"""Tables with spaces between their columns. Words are cells, unless their places say otherwise."""

import re
from collections.abc import Iterable, Iterator

from mtilib.cli.table.form.cells import is_number
from mtilib.cli.table.form.delimiter import WORD, split_line
from mtilib.cli.table.source import Row

Spans = list[tuple[int, int]]  # where each column starts and ends, along a line


def _column_spans(body: list[str]) -> Spans:
    """The stretches in which some line has a character."""
    ink = [" "] * max(map(len, body))
    for line in body:
        for word in WORD.finditer(line):
            ink[word.start() : word.end()] = "x" * len(word[0])
    return [stretch.span() for stretch in re.finditer("x+", "".join(ink))]


def _columns_under(word: re.Match[str], spans: Spans, padded: bool) -> list[int]:
    if not padded:  # the columns may then line up by chance, so only an exact fit is trusted
        return [j for j, span in enumerate(spans) if span == word.span()]
    return [j for j, (start, end) in enumerate(spans) if word.start() < end and start < word.end()]


def _by_position(line: str, spans: Spans, padded: bool) -> Row | None:
    """Each word in the column that it stands over; None if a number stands over none, or two."""
    cells: list[list[str]] = [[] for _ in spans]
    for phrase in re.finditer(r"\S+(?: \S+)*", line):
        words = {w: _columns_under(w, spans, padded) for w in WORD.finditer(line, *phrase.span())}
        for word, columns in words.items():
            if len(columns) != 1 and (not padded or is_number(word[0])):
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
    return _by_position(line.expandtabs(), spans, padded) or words


def _middle_lines(head: list[str]) -> list[str]:
    body = [line.expandtabs().rstrip() for line in head if re.match(r"[^#]*\d", line)] or [""]
    return body[len(body) // 5 : len(body) - len(body) // 5]


def split(lines: Iterable[str], head: list[str]) -> Iterator[Row]:
    body = _middle_lines(head)
    counts, spans = sorted(len(split_line(line, " ")) for line in body), _column_spans(body)
    if len(spans) < max(counts[len(counts) // 4], 2):  # the words do not line up
        spans = []
    usual = len(spans) or counts[len(counts) // 2]
    has_spaced_labels = 0 < len(spans) < counts[-1]  # such as New York
    padded = any(re.search("^ |  ", line) for line in body if len(line.split()) >= len(spans))
    for line in lines:
        words = split_line(line, " ") if '"' in line else line.split()
        is_even = len(words) == usual and not has_spaced_labels
        yield words if is_even else _uneven_row(line, words, usual, spans, padded)
