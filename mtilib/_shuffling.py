"""A random order of a table's rows that owes nothing to the order in which they came.

Shuffling row numbers with a fixed seed is not enough. In a sorted file a row's number is its rank,
so every such file would send the same ranks to the same part, and the luck of that one split would
never average out. Here the rows are first put in a standard order, and the seed is then mixed with
a digest of the values. One table always gets one order, and another table gets an unrelated one.
"""

import hashlib

import numpy as np

from mtilib._validation import Floats, Ints, Seed, generator


def _spacing_pattern(distinct: Floats) -> Floats:
    """The log ratios of neighbouring spacings, rounded so that a change of unit seldom moves them.

    It can if a ratio is on the edge of rounding, or if two values are only a rounding error apart,
    like 0.1 + 0.2 and 0.3. The permutation is then another one, and just as valid.

    Ranks alone may be the same in every sample, as when y rises with x. These are not.
    """
    with np.errstate(over="ignore", invalid="ignore"):
        log_ratios = np.diff(np.log(np.diff(distinct)))
    return np.nan_to_num(log_ratios).round() + 0.0  # adding zero turns -0.0 into 0.0


def shuffled_rows(table: Floats, rng: Seed) -> Ints:
    """A permutation of the rows. For any given table it is uniform over the seeds.

    The rows ``table[shuffled_rows(table, seed)]`` are the same for any order of the table's rows,
    and the same rows are picked if a column is given in another unit (but see
    ``_spacing_pattern``).
    """
    seed = int(generator(rng).integers(2**63))
    # The digest covers what no unit affects: the ranks, and the pattern of the spacings. Their
    # byte order is stated, so that every machine gets the same one.
    digest = hashlib.sha256()
    ranks = np.empty(table.T.shape, dtype="<i8")
    for j, column in enumerate(table.T):
        distinct, ranks[j] = np.unique(column, return_inverse=True)
        digest.update(_spacing_pattern(distinct).astype("<f8").tobytes())
    standard_order = np.lexsort(ranks)  # by the last column, and within its ties by the others
    digest.update(ranks[:, standard_order].tobytes())
    key = int.from_bytes(digest.digest()[:16], "big")
    return np.random.default_rng([seed, key]).permutation(standard_order)
