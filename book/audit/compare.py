"""How far a published result of the study lies from what a rerun of its size could give."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from mtilib.study import PAPER_CELLS, Method, run_study
from mtilib.tolerance import full_range_probability, retained_count

from .published import CASE, METHODS, REPLICATIONS, Published

EXACT_COUNT = "tcsp, 924"
_RERUNS = 20_000


def limit(comparisons: int) -> float:
    """The largest of so many honest gaps exceeds this Normal score with chance 5% at most."""
    return float(stats.norm.isf(0.025 / comparisons))


def band(draws: Any, comparisons: int) -> tuple[Any, Any]:
    tail = 0.025 / comparisons
    low, high = np.quantile(draws, [tail, 1 - tail], method="nearest")
    return low, high


def _keep_925(y: np.ndarray) -> tuple[float, float]:
    y = np.sort(y)
    first = np.argmin(y[924:] - y[:-924])
    return y[first], y[first + 924]


def reference_run(seed: int) -> pd.DataFrame:
    """Fresh replications, fewer of MTI-ECM, which is slow. TCSP has the authors' count of 925."""
    design: dict[str, Any] = {"replications": 4000, "seed": seed, "progress": False}
    runs = run_study(methods=["tcsp", "young-mathew", "min-max"], **design).replications
    runs.loc[runs.eval("method == 'tcsp' and n == 1000 and content == 0.9"), "method"] = EXACT_COUNT
    theirs = run_study(cells=[(1000, 0.9)], methods={"tcsp": _keep_925}, workers=1, **design)
    mti_ecm = Method("mti-ecm", rule="authors", base=stats.norm(0, 4))
    fitted = run_study(methods=[mti_ecm], replications=2000, seed=seed, progress=False)
    return pd.concat([runs, theirs.replications, fitted.replications])[[*CASE, "width", "attained"]]


def _score(law: Any, count: int) -> float:
    """A count's place in a discrete law, as a Normal score; 0 if it is in the middle."""
    below, above = law.cdf(count), law.sf(count - 1)
    return float(min(stats.norm.ppf(min(below, 1)), 0) + max(stats.norm.isf(min(above, 1)), 0))


def case_scores(reference: pd.DataFrame, published: Published) -> pd.DataFrame:
    """Ours against theirs as Normal scores: each case's mean width, quantiles and attainment."""
    rows = {}
    for (method, *case), ours in reference.groupby(CASE):
        theirs = published.cases.loc[("tcsp" if method == EXACT_COUNT else method, *case)]
        width, size, hits = ours["width"], len(ours), ours["attained"].sum()
        error = width.std() * np.sqrt(1 / size + 1 / REPLICATIONS)
        # Their quantiles are very nearly the 26th and 975th of 1,000 widths. Whatever the law,
        # the number of our widths beyond each is then beta-binomial.
        beyond = stats.betabinom(size, 26, REPLICATIONS - 25)
        ours_of_all_hits = stats.hypergeom(size + REPLICATIONS, int(hits + theirs["hits"]), size)
        rows[method, *case] = {
            "mean": (width.mean() - theirs["mean"]) / error,
            "q025": -_score(beyond, (width < theirs["q025"]).sum()),
            "q975": _score(beyond, (width > theirs["q975"]).sum()),
            "attainment": _score(ours_of_all_hits, hits),
        }
    return pd.DataFrame(rows).T.rename_axis(CASE)


def combined_p_values(scores: pd.DataFrame) -> pd.Series:
    """By method, the chance of so large a sum of squared scores in its 72 mean widths."""
    squares = (scores["mean"] ** 2).groupby("method")
    return pd.Series(stats.chi2.sf(squares.sum(), squares.size()), squares.size().index)


def rerun_rates(summary: pd.DataFrame, reference: pd.DataFrame) -> dict[str, np.ndarray]:
    """By method, the rates (%) that studies of the paper's size could show: (cell, run, law)."""
    seen = reference.groupby(CASE)["attained"].agg(hits="sum", replications="size").reset_index()
    summary = summary.assign(hits=(summary["attainment"] * summary["replications"]).round())
    pooled = pd.concat([summary, seen]).groupby(CASE)[["hits", "replications"]].sum()
    rng = np.random.default_rng(2026)

    def rerun(method: str, n: int, c: float) -> np.ndarray:
        hits, size = pooled.loc[method, n, c].to_numpy().T
        p = rng.beta(hits + 0.5, size - hits + 0.5, (_RERUNS, hits.size))
        if method == "min-max" or (method == "tcsp" and retained_count(n, c, 0.95) == n):
            p[:] = full_range_probability(n, c)
        return rng.binomial(REPLICATIONS, p) / 10

    return {method: np.array([rerun(method, *cell) for cell in PAPER_CELLS]) for method in METHODS}


def ranges(rates: dict[str, np.ndarray], published: Published) -> pd.DataFrame:
    """Each range of Table 3, beside the bands that reruns give for its two ends."""
    rows = []
    for j, method in enumerate(METHODS):
        for i, (n, content) in enumerate(PAPER_CELLS):
            printed = published.table_3[i, j]
            bands = [band(end(rates[method][i], axis=1), 72) for end in (np.min, np.max)]
            rows.append(
                {
                    "method": method,
                    "n": n,
                    "content": content,
                    "the paper's": "{:.1f}–{:.1f}".format(*printed),
                    "a rerun's lowest": "{:.1f}–{:.1f}".format(*bands[0]),
                    "a rerun's highest": "{:.1f}–{:.1f}".format(*bands[1]),
                    "agrees": all(a <= x <= b for x, (a, b) in zip(printed, bands, strict=True)),
                }
            )
    return pd.DataFrame(rows)
