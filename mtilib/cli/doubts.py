"""Doubts about how a file was sampled, from the order of its rows and from its other columns.

The two are weighed together, because rows that are grouped by a column also fail a test of their
order. The user then needs that column's name. A file gets at most one remark about a column.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from mtilib._anova import group_means, ranks
from mtilib.cli.common import note
from mtilib.cli.table.meaning.mixture import Grouping, find_groupings, pieces
from mtilib.cli.table.samples import Sample
from mtilib.independence import IndependenceCheck, check_independence, untested

# Both are for the whole file, however many samples it holds.
_FALSE_ALARMS_OF_ORDER, _FALSE_ALARMS_OF_COLUMNS = 0.001, 0.005
# In a long file even a tiny correlation is significant. One below this costs a stated 95% less
# than a point, for the series that tests/cli/test_order.py draws.
LEAST_CORRELATION = 0.1
_MANY_LABELS = 8  # so many groups are more often batches or subjects than kinds


class Wording(NamedTuple):
    """What was tested (a plural), whether --batch would help, and the remedy for a bad order."""

    subject: str = "values"
    has_batches: bool = False
    remedy: str = ""


@dataclass(eq=False)
class Answered:
    """A sample that got an answer. ``lead`` starts a line about it; ``doubts`` go into its JSON."""

    sample: Sample
    lead: str
    order: IndependenceCheck
    doubts: list[str]


@contextmanager
def library_warnings(lead: str = "") -> Iterator[list[str]]:
    """Print the warnings that the library gives inside the block, and list them when it ends."""
    doubts: list[str] = []
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        yield doubts
    doubts += [str(warning.message) for warning in caught]
    for doubt in doubts:
        note(f"warning: {lead}{doubt}")


def check_order(sample: Sample, n_samples: int = 1) -> IndependenceCheck:
    if sample.counts is not None:
        return untested("a frequency table keeps no order of sampling")
    return check_independence(sample.values, level=_FALSE_ALARMS_OF_ORDER / n_samples)


def strength(order: IndependenceCheck, alternation_counts: bool = True) -> float:
    """The larger correlation that the test flagged, or 0 if it is too weak to matter."""
    serial = abs(order.serial) if alternation_counts else order.serial
    found = max(abs(order.drift) * order.drift_flagged, serial * order.serial_flagged)
    return found if found >= LEAST_CORRELATION else 0


def _explains(grouping: Grouping, answered: Answered) -> bool:
    """Whether the column is the better account of what the order shows."""
    # A squared correlation is a share of the variation, too. In a smooth series the row before
    # accounts for nearly all of it, so there we ask only that the column account for half.
    by_position, by_row_before = answered.order.drift**2, answered.order.serial**2
    if grouping.of_empty_cells or grouping.share < max(by_position, min(by_row_before, 0.5)):
        return False
    if grouping.in_runs:
        return True
    sample = answered.sample
    part = pieces(sample.values.size)
    scores = ranks(sample.values[part])
    place = sample.table.sheet.labels(grouping.column, sample.rows[part] - 1)[1]
    left_over = scores - group_means(scores, place)[place]
    # Taking out a small group's mean makes its values alternate, so that is no sign of anything.
    return not strength(check_independence(left_over), alternation_counts=False)


def _is_sorted(answered: Answered) -> bool:
    return not answered.order.tested and abs(answered.order.drift) > 0.99


def _first_groupings(answers: list[Answered]) -> tuple[list[Answered], list[Grouping]]:
    """The samples of the first measurement that other columns account for, and those columns."""
    by_name: dict[str, list[Answered]] = {}
    for answered in answers:
        if answered.sample.counts is None:
            by_name.setdefault(answered.sample.name, []).append(answered)
    for ours in by_name.values():
        level = _FALSE_ALARMS_OF_COLUMNS / len(by_name)
        if found := find_groupings([answered.sample for answered in ours], level):
            return ours, found
    return [], []


def _remark(grouping: Grouping, sample: Sample, wording: Wording) -> tuple[str, bool]:
    """What to say about a column, and whether it is a warning."""
    table, k, share = sample.table, grouping.column, f"{grouping.share:.0%}"
    subject = wording.subject
    if grouping.of_empty_cells:
        return (
            f"The column {table.title(k)} accounts for {share} of the variation in which cells are "
            f"empty, most of all where it holds {grouping.highest!r}. The result is for the other "
            "rows, and is biased if cells were left empty for the size of their value."
        ), grouping.share > 0.5
    if grouping.may_be_flag:
        return (
            f"The column {table.title(k)} accounts for {share} of the variation in the {subject}, "
            "and one of its labels picks out a few low values. If those are detection limits, "
            f"give --nondetects {table.argument(k)}, and do not leave them out. Otherwise the "
            "result is for the mixture in this file."
        ), True
    column = f"The column {table.title(k)}"
    if grouping.in_runs:
        column = f"The rows are grouped by {table.title(k)}, which"
    text = (
        f"{column} accounts for {share} of the variation in the {subject}. The result is for the "
        f"mixture in this file: --where {table.argument(k, '=' + grouping.highest)} picks one of "
        f"its groups, and --by {table.argument(k)} answers for each."
    )
    if table.predictors:
        text += f" To let the limits depend on it, add --x {table.argument(k)}."
    if grouping.in_runs or len(grouping.labels) >= _MANY_LABELS:
        text += " If they are batches or subjects, the stated confidence is too high"
        return text + (f": give --batch {table.argument(k)}." if wording.has_batches else "."), True
    return text, False


def _note_untested(answers: list[Answered]) -> None:
    """One line for the whole file, with the first sample's reason."""
    if lines := [each.lead + each.order.message for each in answers if not each.order.tested]:
        # "Nor was it" continues that sample's sentence, which says that the order was not tested.
        note(lines[0] + f" Nor was it in {len(lines) - 1} more sample(s)." * (len(lines) > 1))


def _most_telling(
    groupings: list[Grouping], flagged: list[Answered]
) -> tuple[Grouping, list[Answered]]:
    """The column to name, and the flagged samples whose order it explains."""
    for grouping in groupings:
        if explained := [each for each in flagged if _explains(grouping, each)]:
            return grouping, explained
    in_runs = [grouping for grouping in groupings if flagged and grouping.in_runs]
    return (in_runs or groupings)[0], []


def add_sampling_doubts(answers: list[Answered], wording: Wording) -> None:
    """Print what the order and the other columns show, and add each warning to its ``doubts``."""
    _note_untested(answers)
    about_order = {
        each: each.order.statement(wording.subject) + wording.remedy
        for each in answers
        if strength(each.order)
    }
    ours, groupings = _first_groupings(answers)
    if groupings:
        flagged = list(filter(about_order.__contains__, ours))
        grouping, explained = _most_telling(groupings, flagged)
        text, is_warning = _remark(grouping, ours[0].sample, wording)
        # In a file that is sorted by the values, any column that counts along accounts for them.
        is_warning &= not all(map(_is_sorted, ours))
        if flagged and not explained:
            about_order[flagged[0]] += f" {text}"
        elif is_warning or explained:
            note(f"warning: {text}")
            for answered in ours:
                answered.doubts.append(text)
        else:
            note(text)
        for answered in explained:
            del about_order[answered]
    for answered, text in about_order.items():
        note(f"warning: {answered.lead}{text}")
        answered.doubts.append(text)
