import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from mtilib import InfeasibleError, fit_mti, population_window, retained_count, tolerance_interval
from mtilib.fitting import sample_tilt_range
from mtilib.study import Method, run_study
from mtilib.tolerance import (
    calibrate_mti_ecm,
    continue_shortest,
    dp_content_probability,
    dp_shortest_posterior,
    endpoint_summary,
    mixture_shortest_posterior,
    sharp_family,
)
from mtilib.tolerance.methods._mti_ecm_kernel import _tilts


@pytest.mark.filterwarnings("ignore:With fewer than")
def test_against_r_tolerance(data):
    for r in pd.read_csv(data / "classical.csv").itertuples():
        y = np.arange(1, r.n + 1) ** (2 if r.sample == "squares" else 0.5)
        ours = tolerance_interval(y, content=r.content, method="young-mathew")
        assert (ours.lower, ours.upper) == pytest.approx((r.ym_lower, r.ym_upper), rel=1e-10)
        if r.n > 30:
            ours = tolerance_interval(y, content=r.content, method="wilks")
            assert (ours.lower, ours.upper) == pytest.approx((r.wilks_lower, r.wilks_upper))


def test_young_mathew_warns_when_it_extrapolates_and_offers_the_shortest():
    with pytest.warns(UserWarning, match="fewer than 46"):
        tolerance_interval(range(30), content=0.9, method="young-mathew")
    short = tolerance_interval(
        np.arange(1, 101) ** 2, content=0.9, method="young-mathew", candidate="shortest"
    )
    assert short.lower == 4 and 97**2 < short.upper < 98**2 and short.ranks is None


@pytest.mark.parametrize(
    ("n", "c", "added", "level"),
    [
        (100, 0.9, {(0, 3), (3, 0)}, 0.955351),
        (500, 0.9, {(0, 34), (34, 0)}, 0.950349),
        (1000, 0.99, {(1, 2), (2, 1)}, 0.958286),
    ],
)
def test_sharp_families(n, c, added, level):
    windows, confidence = sharp_family(n, c, 0.95)
    assert {w for w in windows if sum(w) > n - retained_count(n, c, 0.95)} == added
    assert confidence == pytest.approx(level, abs=5e-7)


@given(
    st.integers(0, 2**32),
    st.sampled_from([100, 300, 2000]),
    st.sampled_from([0, 1, 8]),
    st.booleans(),
)
def test_sharp_is_never_wider_and_mirrors(seed, n, decimals, even):
    y = np.arange(n) + 1.0 if even else np.random.default_rng(seed).normal(size=n).round(decimals)

    def sharp(values, **options):
        r = tolerance_interval(values, content=0.9, method="sharp", **options)
        assert r.width <= tolerance_interval(values, content=0.9).width
        return r.lower, r.upper

    assert sharp(y) == tuple(-end for end in sharp(-y)[::-1])
    assert sharp(y, skew="right") == tuple(-end for end in sharp(-y, skew="left")[::-1])


def test_sharp_says_when_it_is_tcsp(rng):
    assert "TCSP's shortest window" in str(tolerance_interval(rng.random(5000), method="sharp"))


@pytest.mark.parametrize(
    ("name", "options"),
    [("tcsp", {}), ("sharp", {}), ("sharp", {"skew": "left"}), ("wilks", {}), ("split", {})],
)
def test_the_uniform_law_attains_exactly_the_stated_confidence(name, options):
    stated = tolerance_interval(range(150), content=0.9, method=name, **options).achieved_confidence
    study = run_study(
        laws={"u": stats.uniform()},
        cells=[(150, 0.9)],
        methods=[Method(name, **options)],
        replications=30_000,
        progress=False,
    )
    assert stated >= 0.95
    assert study.summary["attainment"][0] == pytest.approx(stated, abs=4 * np.sqrt(0.05 / 30_000))


@pytest.mark.parametrize("decimals", [1, 6])
@pytest.mark.parametrize("method", ["dp", "hybrid"])
@pytest.mark.parametrize("side", ["two-sided", "lower", "upper"])
def test_dirichlet_methods_against_every_window(method, side, decimals, rng):
    y, base = rng.gamma(2, size=40).round(decimals), stats.norm(2, 3)
    least = tolerance_interval(y, content=0.7, side=side).retained if method == "hybrid" else 0
    ends = np.unique(y)
    passing = []
    for a, b in itertools.product(
        [-np.inf] if side == "upper" else ends, [np.inf] if side == "lower" else ends
    ):
        inside = np.sum((y >= a) & (y <= b))
        mass = 3 * (base.cdf(b) - base.cdf(a)) + inside
        if a <= b and inside >= least and stats.beta.sf(0.7, mass, 43 - mass) >= 0.95:
            passing.append((min(b, 99) - max(a, -99), a, b))
    result = tolerance_interval(
        y, content=0.7, method=method, side=side, base=base, concentration=3
    )
    assert (result.lower, result.upper) == min(passing)[1:]


@pytest.mark.parametrize(
    "method",
    ["dp", "hybrid", "split", pytest.param("mti-ecm", marks=pytest.mark.slow), "sharp", "min-max"],
)
def test_the_size_that_an_error_names_is_enough(method, rng):
    with pytest.raises(InfeasibleError) as caught:
        tolerance_interval(rng.random(12), content=0.9, method=method)
    assert tolerance_interval(rng.random(caught.value.min_n), content=0.9, method=method).width > 0


def test_mti_ecm_passes_its_check_or_falls_back(rng):
    for y in rng.gamma(2, size=(20, 300)):
        r = tolerance_interval(y, content=0.9, method="mti-ecm", threshold=0.96)
        assert dp_content_probability(y, r.lower, r.upper, content=0.9) >= 0.96
        moved = tolerance_interval(1e3 * y + 50, content=0.9, method="mti-ecm", threshold=0.96)
        assert moved.width == pytest.approx(1e3 * r.width, rel=1e-4)
    r = tolerance_interval(y, content=0.9, method="mti-ecm", threshold=1 - 1e-12)
    assert r.width == tolerance_interval(y, content=0.9).width and "No fit passed" in str(r)


def test_mti_ecm_tilts_against_plain_versions(rng):
    z = np.sort(stats.zscore(rng.gamma(3, size=100)))
    low, shortest, high = _tilts(z, 0.9)
    assert (low, high) == pytest.approx(sample_tilt_range(z, content=0.9))
    assert fit_mti(z, 0.9, shortest).width == pytest.approx(np.min(z[89:] - z[:11]))


def test_mti_ecm_uses_the_lowest_qualifying_threshold(rng):
    table = calibrate_mti_ecm(100, 0.9, 0.95)
    lowest = table.index[table["qualifies"]].min()
    assert table.loc[lowest, "largest_width_ratio"] <= 1.05 and not table["qualifies"].all()
    assert f"threshold {lowest:g}" in str(
        tolerance_interval(rng.random(100), content=0.9, method="mti-ecm")
    )


@pytest.mark.slow
@pytest.mark.parametrize("posterior", [dp_shortest_posterior, mixture_shortest_posterior])
def test_posteriors_find_the_populations_shortest_interval(posterior, rng):
    law = stats.gamma(4, loc=100, scale=10)
    truth, draws = (
        population_window(law),
        posterior(law.rvs(3000, random_state=rng), content=0.8, draws=150, rng=rng),
    )
    assert np.mean(draws.upper - draws.lower) == pytest.approx(truth.width, rel=0.06)
    assert draws.lower.mean() == pytest.approx(truth.lower, abs=0.15 * law.std())


@pytest.mark.slow
def test_endpoint_summary_is_labelled(rng):
    summary = endpoint_summary(rng.normal(size=400), content=0.8, draws=300, rng=1)
    assert "no tolerance guarantee" in str(summary) and "r_hat" in str(summary)
    assert np.median(summary.posterior.upper) == pytest.approx(summary.interval.upper, abs=0.15)
    assert "q = k/n = 1" in str(endpoint_summary(range(50), content=0.9))


def test_continuation_widens_and_is_verified(rng):
    y = np.sort(rng.normal(size=200))
    steps = continue_shortest(y, 50, 200, radius=1)
    assert steps["width"].tolist() == [
        min(y[j + k - 1] - y[j] for j in range(201 - k)) for k in steps.index
    ]
    assert (steps["local_width"] >= steps["width"]).all() and steps["radius"].max() > 1
