"""Censored values, such as non-detects, and the columns that flag them.

A censored value is known only to lie beyond a limit. The limit stands in for it, if that is safe.
"""

import re
from typing import NamedTuple

import numpy as np

from mtilib._validation import Floats, Ints
from mtilib.cli.table.form.cells import ABOVE, BELOW, censoring, is_missing, is_number
from mtilib.cli.table.form.numbers import Numbers, read_numbers
from mtilib.cli.table.meaning.companions import is_about, kinship, measurements, words
from mtilib.cli.table.plain_table import Table, cell, label
from mtilib.cli.table.source import Note, Query, plain

_FLAG = re.compile(r"qual(?!ity)|flag|remark|rmk|detect|cens|comment|\b(notes?|q|nd|sign|cen)\b")
# For a column of yes and no, what its name says once the measurement's own words are taken out.
_YES_IF_SEEN = re.compile(r"(is )?(detect(ed|ion|s)?|above (l?lo[dq]|\w?dl))( flag)?")
_YES_IF_BELOW = re.compile(
    r"(is )?((non|not|un) ?detect\w*|nd|b[dq]l|blq|left cen\w*"
    r"|(below|lt|less than) ?(l?lo[dq]|\w?[dr]l|det.*|.*limit)?)( flag)?"
)
_LIMIT = re.compile(r"(detect|quant|report).*lim|\b(l?lo[dq]|[mi]?dl|m?rl|pql)\b")
_EVENT = re.compile(
    r"event|^status|failed|failure|died|dead|death|alive|surviv|running|run ?out|suspen|censored"
)
_LIFETIME = re.compile(
    r"time|hour|days|weeks|months|years|cycles|life|dur|surv|follow|mile|\b(hrs?|km)\b"
)
_YES, _NO = ["1", "1.0", "true", "t", "yes", "y"], ["0", "0.0", "false", "f", "no", "n"]
_CODE_FOR_BELOW = re.compile(r"u ?[jb*]?|lt")  # in a column of flags


class Settled(NamedTuple):
    """A column's values, and the columns whose marks of censoring were acted on."""

    values: Floats
    flags: list[int]


def _is_lifetime(table: Table, j: int, k: int) -> bool:
    """Whether ``j`` is the column that a flag ``k`` of survival would be about."""
    return bool(_LIFETIME.search(words(table, j))) or measurements(table, j) <= {j, k}


def _are_limits(values: Floats, marked: np.ndarray) -> bool:
    """Detection limits are few, positive and low, where measured values mostly differ."""
    limits, rest = (values[rows & ~np.isnan(values)] for rows in (marked, ~marked))
    are_few = 0 < np.unique(limits).size <= min(limits.size / 3, 10) and limits.min() > 0
    rest_differ = np.unique(rest).size > np.clip(rest.size / 2, 9, 100)
    return are_few and rest_differ and np.mean(rest > np.median(limits)) > 0.5


def _are_ordinary(values: Floats, marked: np.ndarray) -> bool:
    """Whether the marked values lie among the others, and not at one end of them."""
    ours, rest = (values[rows & ~np.isnan(values)] for rows in (marked, ~marked))
    if not ours.size or not rest.size:
        return False
    return bool(np.quantile(rest, 0.2) <= np.median(ours) <= np.quantile(rest, 0.8))


def _side_of_censoring(table: Table, k: int, j: int, values: Floats, marked: np.ndarray) -> int:
    """For a column with a name such as "censored", which need not say on which side."""
    if "right" in words(table, k):
        return ABOVE
    if _are_limits(values, marked) and not _LIFETIME.search(words(table, j)):
        return BELOW
    # It is another column's flag if that is a lifetime, and our marked values are ordinary ones.
    lifetimes = {m for m in measurements(table, j) - {k} if _is_lifetime(table, m, k)}
    if not marked.any() or (lifetimes and j not in lifetimes and _are_ordinary(values, marked)):
        return 0
    raise ValueError(
        f"The column {table.title(k)} marks censored values, but not on which side. If they are "
        f"below a detection limit, give --nondetects {table.argument(k)}. If they are above a "
        "limit, as the life of a part that still runs is, only a lower limit is safe: ask for that "
        "alone, with --nondetects none. If it marks nothing of the kind, give --nondetects none."
    )


def _by_yes_and_no(table: Table, k: int, j: int, values: Floats, answers: Ints, told: bool) -> Ints:
    """``answers`` is 1 for yes, -1 for no, and 0 where the cell is empty."""
    name, ours, yes, no = words(table, k), words(table, j), answers > 0, answers < 0
    role = " ".join(word for word in name.split() if not re.search(rf"\b{word}", ours))
    if _YES_IF_SEEN.fullmatch(role) or ("d" in name.split() and kinship(table, k, j)):
        return BELOW * no
    if told or _YES_IF_BELOW.fullmatch(role):
        return BELOW * yes
    if re.search(r"\bcen(s|sor|sored|soring)?\b", name):
        return _side_of_censoring(table, k, j, values, yes) * yes
    # Under any other name, it must share the measurement's stem and pick out detection limits.
    is_flag = kinship(table, k, j) > 0 and _are_limits(values, yes)
    return BELOW * yes * is_flag


def _by_marks(labels: list[str], place: Ints, values: Floats, is_flag: bool) -> Ints:
    """ND is also a state, U a sex, and <18 an age, so most marks need more than their spelling."""
    usual = labels[np.bincount(place).argmax()]
    marks_are_rare = is_missing(usual) or usual in ("=", "detect", "detected")
    has_values = np.bincount(place, ~np.isnan(values)) > 0
    sides = np.zeros(len(labels), np.intp)
    for m, text in enumerate(labels):
        is_code = text in ("u", "uj") or (is_flag and _CODE_FOR_BELOW.fullmatch(text))
        side, limit = (BELOW, "") if is_code else censoring(text)
        is_plain = re.match(r"[<>≤≥]\D*$|.*(detect|limit)", text) or (marks_are_rare and not limit)
        sides[m] = side if is_flag or is_plain or not has_values[m] else 0
    return sides[place]


def _is_measured(reported: str, number: str) -> bool:
    return is_number(number) and not is_missing(reported) and not censoring(reported)[0]


def _spelt_alike(number: str) -> str:
    """0,50 and .5 are one number."""
    return re.sub(r"^0(?=\.)|\.0*$", "", re.sub(r"(\.\d*?)0+$", r"\1", number.replace(",", ".")))


def _is_copy(table: Table, k: int, j: int) -> bool:
    """Whether ``k`` is the result as it was reported, and ``j`` the number that was made of it."""
    pairs = zip(table.head(k), table.head(j), strict=True)
    same = [_spelt_alike(a) == _spelt_alike(b) for a, b in pairs if _is_measured(a, b)]
    return sum(same) > max(0.8 * len(same), 2)


def _could_mark(text: str) -> bool:
    """For a cell, or for its shape, in which 0.0 is 1.1."""
    return plain(text) in (*_YES, *_NO, "1.1", "left", "right") or bool(
        _CODE_FOR_BELOW.fullmatch(plain(text)) or censoring(text)[0]
    )


def _marked_sides(table: Table, k: int, j: int, values: Floats, told: bool) -> Ints:
    """For each row, the side of its limit on which column ``k`` puts the value, or 0."""
    head = set(map(plain, table.head(k))) - {*_YES, *_NO}
    holds_words = len(head) <= 30 and not any(map(is_number, head))
    is_named, is_ours = bool(_FLAG.search(words(table, k))), told or _is_copy(table, k, j)
    may_flag = is_ours or ((holds_words or is_named) and is_about(table, k, j))
    if not may_flag or not any(map(_could_mark, table.shapes(k))):
        return np.zeros(values.size, np.intp)
    labels, place = table.labels(k)
    labels = list(map(plain, labels))
    if all(map(is_missing, set(labels) - {*_YES, *_NO})):
        answers = np.isin(labels, _YES) * 1 - np.isin(labels, _NO)
        return _by_yes_and_no(table, k, j, values, answers[place], told)
    if "cen" in words(table, k):  # as in a column "censoring" of left, right and none
        labels = [{"left": "<", "right": ">"}.get(text, text) for text in labels]
    return _by_marks(labels, place, values, is_ours or is_named)


def _warn_of_survivors(table: Table, j: int, note: Note) -> None:
    """A lifetime beside an event's indicator. Which of its labels means "not yet" is unknown."""
    for k in set(table.others) - set(table.by):
        labels = set(map(plain, table.head(k)))
        is_event = (
            1 < len(labels) < 5
            and "pass" not in labels
            and _EVENT.search(" ".join([words(table, k), *labels]))
        )
        if is_event and _is_lifetime(table, j, k):
            return note(
                f"warning: if the column {table.title(k)} marks subjects that had not yet failed, "
                f"their {table.title(j)} is less than their life, and only a lower bound holds for "
                "lives; if it does not, give --nondetects none"
            )


def _flag_columns(table: Table, query: Query, note: Note) -> list[int]:
    if query.nondetects is None:
        return table.others
    if query.nondetects == "none":
        return []
    k = table.locate(query.nondetects, "--nondetects")
    marks = {plain(text) for text in table.labels(k)[0] if not is_missing(text)}
    if marks and not any(map(_could_mark, marks)):
        note(
            f"warning: the column {table.title(k)} has no mark that is known to mean a non-detect, "
            "so every value was read as measured; write <, U or yes in any rows that were not"
        )
    return [k]


def _detection_limits(
    table: Table, below: np.ndarray, j: int, values: Floats, query: Query, note: Note
) -> Floats:
    """For the rows ``below``, the highest limit that any column gives, which is the safest."""
    limits = np.where(values == 0, np.nan, values)  # 0 is no limit
    for k in set(table.others) & set(table.numeric) if query.nondetects != "none" else ():
        is_limit = _LIMIT.search(words(table, k)) and is_about(table, k, j)
        is_limit = is_limit and not set(table.head(k)) <= {*_YES, *_NO}
        if is_limit or _is_copy(table, k, j):
            given = read_numbers(table.only(below), k, query, note).values
            if np.any(np.fmax(limits, given) > np.nan_to_num(limits, nan=-np.inf)):
                note(f"took the limits of non-detects from the column {table.title(k)}")
            limits = np.fmax(limits, given)
    return limits


def _refusal(where: str, count: int, side: int, unknown: bool, query: Query) -> ValueError:
    kind, bound = ("non-detect", "upper") if side == BELOW else ("value over the range", "lower")
    start = (
        f"{where}: a {kind}, known only to lie beyond a detection limit ({count} in all). Leaving "
        f"such values out would bias the {'share' if query.for_share else 'interval'}"
    )
    if query.predictors:
        return ValueError(f"{start}. A band cannot use them: use a method for censored data.")
    example = "<0.5" if side == BELOW else ">100"
    if query.bound == bound:
        return ValueError(
            f"{start}, and the limit is not given as a plain number. Write it as {example}."
        )
    written = f", once it is written as in {example}" if unknown else ""
    by_ranks = f"--side {bound}, by a method of ranks such as tcsp"
    return ValueError(
        f"{start}. The limit can take their place only with "
        f"{f'--{bound} alone' if query.for_share else by_ranks}{written}. "
        "Otherwise use a method for censored data."
    )


def _place(table: Table, i: int, k: int, query: Query) -> str:
    """Where the mark of the table's row ``i`` stands."""
    text = f"Row {table.rows[i] + 1} holds {label(cell(table.sheet[table.rows[i]], k))!r}"
    ignore = "" if query.nondetects else " (--nondetects none ignores it)"
    return text if k in table.measured else f"{text} in the column {table.title(k)}{ignore}"


def settle(table: Table, j: int, numbers: Numbers, query: Query, note: Note) -> Settled:
    """Put a limit in place of each censored value, if that can only widen the bound."""
    values, sides, marked_in = numbers.values.copy(), numbers.sides, np.full(table.rows.size, j)
    for k in _flag_columns(table, query, note):
        flags = _marked_sides(table, k, j, values, told=query.nondetects is not None)
        if flags.any():
            marked_in[(flags != 0) & (sides == 0)] = k
            sides = np.where(sides, sides, flags)
    if query.bound != "lower" and query.nondetects is None:
        _warn_of_survivors(table, j, note)
    if not sides.any():
        return Settled(values, [])
    if (below := sides == BELOW).any():
        values[below] = _detection_limits(table, below, j, values[below], query, note)
    safe_side = {"upper": BELOW, "lower": ABOVE}.get(query.bound or "")
    is_unsafe = (sides != 0) & ((sides != safe_side) | np.isnan(values))
    if is_unsafe.any():
        i = int(is_unsafe.argmax())
        where, count = _place(table, i, marked_in[i], query), np.sum(sides == sides[i])
        raise _refusal(where, count, sides[i], np.isnan(values[i]), query)
    kind, move = ("non-detect(s)", "raise") if below.any() else ("value(s) over the range", "lower")
    effect = "lower the share" if query.for_share else f"{move} the bound"
    note(f"put the limit in place of {np.count_nonzero(sides)} {kind}, which can only {effect}")
    return Settled(values, np.unique(marked_in).tolist())
