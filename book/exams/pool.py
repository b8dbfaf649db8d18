"""The pool of problems, and the paper that a seed draws from it."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from book.exams import lecture_1, lecture_2, lecture_3, lecture_4
from book.exams.problem import Problem, Values, compose

# Every problem has the same marks, and is meant to take this long.
MINUTES_EACH = 20


@dataclass(frozen=True)
class Topic:
    title: str
    lecture: int
    problems: dict[str, Callable[[np.random.Generator], Values | None]]


# A paper takes one problem from each topic, and that is what keeps it balanced.
TOPICS = (
    Topic(
        "The promise",
        1,
        {
            "promise": lecture_1.promise,
            "sample-size": lecture_1.sample_size,
            "shortest-window": lecture_1.shortest_window,
            "small-sample": lecture_1.small_sample,
        },
    ),
    Topic(
        "The price of choosing",
        2,
        {
            "choosing": lecture_2.choosing,
            "scan-law": lecture_2.scan_law,
            "peeling": lecture_2.peeling,
        },
    ),
    Topic("The target", 3, {"targets": lecture_3.targets, "tilt": lecture_3.tilt}),
    Topic(
        "The loss",
        3,
        {"loss": lecture_3.loss, "exact-fit": lecture_3.exact_fit, "ecm-step": lecture_3.ecm_step},
    ),
    Topic(
        "The posterior",
        4,
        {
            "posterior": lecture_4.posterior,
            "learning-rate": lecture_4.learning_rate,
            "certifying": lecture_4.certifying,
        },
    ),
    Topic(
        "Monte Carlo error", 4, {"monte-carlo": lecture_4.monte_carlo, "pairing": lecture_4.pairing}
    ),
)
TOPIC_OF = {name: topic for topic in TOPICS for name in topic.problems}
NAMES = tuple(TOPIC_OF)


def draw_names(seed: int) -> list[str]:
    rng = np.random.default_rng(seed)
    return [str(rng.choice(list(topic.problems))) for topic in TOPICS]


def draw_problem(name: str, seed: int) -> Problem:
    """The data depend on the seed and the name alone, so the pool shows what a paper will hold."""
    rng, topic = np.random.default_rng([seed, zlib.crc32(name.encode())]), TOPIC_OF[name]
    values = None
    while values is None:
        values = topic.problems[name](rng)
    return compose(name, topic.lecture, values)
