"""Every verdict of the audit can fail: an error planted behind it turns it to "differs"."""

import copy
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from book import build
from book.audit import compare, theory, verdicts
from book.audit import rows as audit
from book.audit.published import METHODS, Published
from mtilib._chapter.records import read_records
from mtilib.study import PAPER_CELLS

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("audit")]

ROOT = Path(__file__).parents[2]
# Runs before a chapter. A failed check is recorded and then passed over.
PLANT = """
import contextlib, dataclasses, importlib, mtilib._chapter as chapter, book.figures
book.figures.load_ipython_extension(None)
real_check = chapter.check
def check(*args, **options):
    with contextlib.suppress(AssertionError):
        real_check(*args, **options)
chapter.check, chapter.guard = check, lambda holds, sentence: None
module = importlib.import_module({module!r})
real = getattr(module, {name!r})
setattr(module, {name!r}, lambda *a, **k: {wrong})
"""
WINDOW = "dataclasses.replace(w := real(*a, **k), upper=w.upper + 1e-4)"
LEANING_RISK = "real(*a, **k) + 1e-3 * a[1]"
# The chapter, a function that it uses, a wrong version of that, and the rows that must notice.
IN_THE_LIBRARY = [
    ("functionals", "mtilib.population_window", WINDOW, ["Table 1"]),
    (
        "mean_preserving",
        "mtilib.population.pointwise_loss",
        "1.001 * real(*a, **k)",
        ["Equations 3.1 and 3.2"],
    ),
    (
        "mean_preserving",
        "mtilib._chapter.reference_solvers.expected_loss",
        LEANING_RISK,
        ["Proposition 1", "Theorem 1"],
    ),
    (
        "mean_tilted",
        "mtilib._chapter.reference_solvers.expected_loss",
        LEANING_RISK,
        ["Proposition 2", "Theorem 2", "Corollary 1"],
    ),
    (
        "cornish_fisher",
        "mtilib.population.recovery_tilts",
        "{target: 1.01 * tilt for target, tilt in real(*a, **k).items()}",
        ["Table 2", "Figure 3"],
    ),
    ("calibration", "mtilib.min_sample_size", "real(*a, **k) + 1", ["Feasibility thresholds"]),
]


def no_exhibit(name):
    def plant(records, reference):
        records[:] = [r for r in records if (r["kind"], r.get("paper")) != ("exhibit", name)]

    return plant


def in_the_study(change):
    return lambda records, reference: change(audit.only(records, "study"))


def shifted(claim, by):
    return in_the_study(
        lambda study: study["reruns"].update({claim: np.add(study["reruns"][claim], by)})
    )


def misses(method, share):
    def plant(records, reference):
        own = reference.index[reference["method"] == method]
        reference.loc[own[:: round(1 / share)], "attained"] = False

    return plant


def one_case_too_wide(records, reference):
    case = reference.eval("method == 'mti-ecm' and n == 500 and content == 0.95 and law == 'beta'")
    reference.loc[case, "width"] *= 1.02


def one_check_fails(records, reference):
    theory.unnumbered_checks(records)[0]["error"] = np.inf


def one_count_is_unsafe(records, reference):
    audit.only(records, "counts")["ours"][3] += 1


# What the other chapters hand to the audit, or its own fresh samples, made wrong.
IN_THE_RESULTS = {
    "Figure 1": no_exhibit("Figure 1"),
    "Figure 2": no_exhibit("Figure 2"),
    "The formulas without a number": one_check_fails,
    "The simulated counts": one_count_is_unsafe,
    "Table 3 and Figure 4": misses("tcsp", 0.02),
    "Figure 5": one_case_too_wide,
    "TCSP stays above 95%": misses("tcsp", 0.05),
    "MTI-ECM stays above 95%": misses("mti-ecm", 0.03),
    "TCSP against Young-Mathew": shifted("tcsp < young-mathew", -6),
    "MTI-ECM against Young-Mathew": shifted("mti-ecm < young-mathew", -6),
    "Young-Mathew falls below 95%": misses("young-mathew", 0.02),
    "The symmetric laws": shifted("young-mathew / tcsp", 0.05),
    "The sample's range": in_the_study(lambda s: s["reruns"].update({"min-max / tcsp": [1.0]})),
    "The width-stability restriction": in_the_study(lambda s: s.update(stability=[1, 2.1])),
    "Every sample gave an interval": in_the_study(lambda study: study.update(missing=1)),
}
# This differs as it stands, so the plant is a result that would agree.
INTO_AGREEMENT = {
    "MTI-ECM against TCSP": in_the_study(
        lambda study: study["reruns"].update({"mti-ecm < tcsp": study["separate"]})
    ),
}


@pytest.fixture(scope="module")
def records(require):
    require(build.is_current("audit"), "the book is not up to date: run `make book`")
    return read_records(build.BUILD)


@pytest.fixture(scope="module")
def reference(records):
    return compare.reference_run(audit.only(records, "study")["seed"] + 2).reset_index(drop=True)


def judge(records, reference):
    summary, published = pd.DataFrame(audit.only(records, "study")["summary"]), Published()
    scores = compare.case_scores(reference, published)
    rates = compare.rerun_rates(summary, reference)
    parts = verdicts.audit(records, scores, rates, published)
    return {row.result: row for part in parts.values() for row in part}


@pytest.fixture(scope="module")
def honest(records, reference):
    return judge(records, reference)


def test_every_row_has_a_plant(honest):
    planted = [row for *_, rows in IN_THE_LIBRARY for row in rows]
    assert sorted(honest) == sorted([*planted, *IN_THE_RESULTS, *INTO_AGREEMENT])


@pytest.fixture
def run_with_plant(run_cells, tmp_path, monkeypatch):
    """Run a chapter with a wrong version of one function, and return what it recorded."""

    def run_with_plant(chapter, function, wrong):
        monkeypatch.setenv("MTILIB_BUILD", str(tmp_path))
        monkeypatch.setenv("MTILIB_CHAPTER", chapter)
        monkeypatch.setenv("PYTHONPATH", str(ROOT))
        cells = [c for c in build.with_parameters(chapter, {}).cells if c.cell_type == "code"]
        last = max(i for i, c in enumerate(cells) if re.search(r"paper=|record\(", c.source))
        module, name = function.rsplit(".", 1)
        cells[0].source = PLANT.format(module=module, name=name, wrong=wrong) + cells[0].source
        run_cells(cells[: last + 1])
        return read_records(tmp_path)

    return run_with_plant


@pytest.mark.exhaustive
def test_a_simulated_count_of_n_is_refused(run_with_plant):
    wrong = "dataclasses.replace(real(*a, **k), retained=a[0])"
    planted = run_with_plant("calibration", "mtilib.tolerance.monte_carlo_count", wrong)
    (check,) = (r for r in planted if r.get("claim", "").startswith("every simulated count"))
    assert check["error"] > check["tolerance"]
    assert check in theory.unnumbered_checks(planted)  # so it fails a row of the audit too


@pytest.mark.exhaustive
@pytest.mark.parametrize(("chapter", "function", "wrong", "rows"), IN_THE_LIBRARY)
def test_an_error_in_the_library_changes_the_verdict(
    chapter, function, wrong, rows, records, honest, run_with_plant
):
    planted = run_with_plant(chapter, function, wrong)
    mixed = [r for r in records if r["chapter"] != chapter] + planted
    found = {r.result: r.verdict for r in (*theory.mathematics(mixed), *theory.calibration(mixed))}
    for row in rows:
        assert honest[row].verdict != found[row] == audit.DIFFERS


@pytest.mark.parametrize("row", [*IN_THE_RESULTS, *INTO_AGREEMENT])
def test_a_changed_result_changes_the_verdict(row, records, reference, honest):
    records, reference = copy.deepcopy(records), reference.copy()
    (IN_THE_RESULTS | INTO_AGREEMENT)[row](records, reference)
    differs = [rows[row].verdict == audit.DIFFERS for rows in (honest, judge(records, reference))]
    assert differs == ([False, True] if row in IN_THE_RESULTS else [True, False])


def test_a_small_drift_in_every_width_is_noticed(records, reference):
    """No single case is far off, so only the combined test can see it."""
    scores = compare.case_scores(reference, Published()).drop(index=compare.EXACT_COUNT)
    scores.loc["mti-ecm", "mean"] = 1.5
    assert compare.combined_p_values(scores).idxmin() == "mti-ecm"
    assert compare.combined_p_values(scores).min() < 0.001


def test_the_authors_cases_give_the_papers_table_3():
    published = Published()
    hits = published.cases["hits"].groupby(["n", "content", "method"])
    for (n, c), printed in zip(PAPER_CELLS, published.table_3, strict=True):
        found = [(hits.min()[n, c, m] / 10, hits.max()[n, c, m] / 10) for m in METHODS]
        assert np.array(found) == pytest.approx(printed)


def test_links_land_on_exhibits(honest):
    for row in honest.values():
        page, anchor = row.link.split("#")
        html = (build.BUILD / "html/notebooks" / page).read_text("utf-8")
        assert f'id="{anchor}"' in html and not anchor.startswith("check-")


def test_the_readme_repeats_the_tally(records, honest):
    sentence = audit.tally(list(honest.values()))
    assert sentence == audit.only(records, "tally")["sentence"]
    assert sentence in re.sub(r"\s+", " ", (ROOT / "README.md").read_text("utf-8"))
