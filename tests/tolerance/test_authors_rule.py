"""MTI-ECM by the settings of the authors' repository."""

import numpy as np
import pytest
from scipy import stats

from mtilib import tolerance_interval
from mtilib.study import PAPER_CELLS, Method, run_study
from mtilib.tolerance import dp_content_probability
from mtilib.tolerance.methods import _mti_ecm_authors as authors
from mtilib.tolerance.methods.rule import Cell

THEIRS = {"method": "mti-ecm", "rule": "authors"}
NEAR_ONE = "9950 9960 9965 9970 9972.5 9975 9980 9985 9990 9992.5 9995 9997.5 9999"


@pytest.mark.parametrize(
    ("n", "c", "k", "by_hand"),
    [
        (1000, 0.90, 925, "9050 9150 9200 9225 9240 9250 9260 9275 9300 9350"),
        (100, 0.90, 98, "9400 9600 9700 9750 9775 9790 9800 9810 9825 9850 9900"),
        (50, 0.90, 50, f"9100 9150 9175 9190 9200 9210 9225 9250 9300 {NEAR_ONE}"),
        (1000, 0.99, 998, f"9930 9955 {NEAR_ONE}"),
    ],
)
def test_the_contents_are_those_listed_by_hand(n, c, k, by_hand):
    listed = sorted(float(q) / 10_000 for q in by_hand.split())
    assert authors.contents(n, c, k) == pytest.approx(listed)


def test_counts_and_thresholds_of_the_nine_cells():
    cells = [Cell(n, c, 0.95) for n, c in PAPER_CELLS]
    assert [authors.count(cell) for cell in cells] == [50, 98, 100, 467, 487, 500, 925, 968, 998]
    assert [authors.threshold(cell) for cell in cells] == [0.995] * 8 + [0.996]


@pytest.mark.parametrize(
    ("n", "options", "message"),
    [
        (120, {}, "Give a threshold"),
        (100, {"confidence": 0.9}, "Give a threshold"),
        (100, {"threshold": 1 - 1e-12}, "no fall-back"),
        (100, {"count": 90}, "count must be above"),
        (100, {"base": stats.t(3)}, "Normal law"),
        (100, {"rule": "calibrated", "count": 98}, 'rule="authors"'),
        (100, {"rule": "theirs"}, "rule must be"),
    ],
)
def test_refusals(n, options, message, rng):
    with pytest.raises(ValueError, match=message):
        tolerance_interval(rng.random(n), content=0.9, **THEIRS | options)


@pytest.mark.parametrize("base", [None, stats.norm(0, 4)])
def test_the_answer_passes_the_check_and_claims_no_guarantee(base, rng):
    for y in rng.gamma(2, size=(10, 500)):
        r = tolerance_interval(y, content=0.95, base=base, **THEIRS)
        assert dp_content_probability(y, r.lower, r.upper, content=0.95, base=base) >= 0.995
        assert r.achieved_confidence is None and "threshold 0.995" in str(r)


def test_no_interval_is_a_miss_in_a_study():
    never = Method("mti-ecm", rule="authors", threshold=1 - 1e-12)
    design = {"laws": ["normal"], "cells": [(100, 0.9)], "replications": 5, "progress": False}
    (row,) = run_study(methods=[never], **design).summary.itertuples()
    assert row.attainment == 0 and np.isnan(row.width_mean)


@pytest.mark.parametrize(("cell", "published"), [((50, 0.9), 4.6253), ((100, 0.9), 3.6133)])
def test_pooled_mean_widths_are_the_authors(cell, published):
    method = Method("mti-ecm", rule="authors", base=stats.norm(0, 4))
    widths = run_study(cells=[cell], methods=[method], progress=False).replications
    error = np.sqrt(2 * widths.groupby("law")["width"].var().sum() / 1000) / 8
    assert widths["width"].mean() == pytest.approx(published, abs=4 * error)


@pytest.mark.parametrize(
    ("n", "c", "threshold", "released"),
    [
        (100, 0.9, None, 134.30027492),
        (300, 0.9, 0.95, 110.43633695),
        (500, 0.99, 0.95, 224.13799855),
    ],
)
def test_the_default_rule_gives_the_total_width_of_commit_803466e(n, c, threshold, released):
    rows = stats.gamma(3).ppf(np.sqrt(np.arange(2, 20 * n + 2) + 0.5) * 1000 % 1).reshape(20, n)
    found = [tolerance_interval(y, content=c, method="mti-ecm", threshold=threshold) for y in rows]
    assert sum(r.width for r in found) == pytest.approx(released, rel=1e-5)
