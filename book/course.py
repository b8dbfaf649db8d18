"""The four lectures: what each asks the students to read and to do.

The slides and the course pack are made from this plan. The instructor's page states it too, and a
test keeps the two alike.
"""

from dataclasses import dataclass

from book import handouts


def _listed(noun: str, items: list[str]) -> str:
    """Such as "chapter 1", or "chapters 3, 4 and 5"."""
    *others, last = items
    return f"{noun}s {', '.join(others)} and {last}" if others else f"{noun} {last}"


@dataclass(frozen=True)
class Lecture:
    """Chapters go by their notebook's name, and exercises by their label."""

    number: int
    title: str
    reading: tuple[str, ...]
    further_reading: tuple[str, ...]
    homework: tuple[str, ...]

    def reading_in_words(self) -> str:
        return _listed("chapter", [str(handouts.chapter_number(name)) for name in self.reading])

    def homework_in_words(self) -> str:
        numbers = [handouts.numbers()[label].removeprefix("Exercise ") for label in self.homework]
        return _listed("Exercise", numbers)


LECTURES = (
    Lecture(
        1,
        "The promise",
        reading=("first_interval",),
        further_reading=("guide",),
        homework=("first-interval-1", "first-interval-2", "first-interval-5"),
    ),
    Lecture(
        2,
        "The price of choosing",
        reading=("calibration", "peel"),
        further_reading=("other_routes", "sharp", "large_samples"),
        homework=("calibration-1", "calibration-2", "peel-1", "peel-3"),
    ),
    Lecture(
        3,
        "Which interval?",
        reading=("functionals", "mean_preserving", "mean_tilted", "ecm"),
        further_reading=("cornish_fisher", "shortest_path"),
        homework=("functionals-1", "mean-preserving-1", "mean-tilted-1", "ecm-1"),
    ),
    Lecture(
        4,
        "Evidence, and its limits",
        reading=("posterior", "validation", "real_data"),
        further_reading=("small_samples", "batches", "bands", "own_study", "choosing"),
        homework=("posterior-1", "validation-1", "validation-2", "real-data-1"),
    ),
)
