import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mtilib import tolerance_interval
from mtilib.cli import main
from mtilib.population import study_laws
from mtilib.study import Method, run_study
from mtilib.study.blocks import draw
from mtilib.tolerance import METHODS
from mtilib.tolerance.methods.rule import Cell

SMALL = {
    "laws": ["t3", "gamma"],
    "cells": [(100, 0.9), (600, 0.95)],
    "replications": 450,
    "progress": False,
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::mtilib.ModelFitWarning")
def test_batched_path_equals_tolerance_interval():
    methods = [m for m in METHODS if m not in ("split", "lognormal", "hanson-koopmans", "centred")]
    runs = run_study(
        laws=["gamma"], cells=[(100, 0.9)], methods=methods, replications=30, seed=5, progress=False
    ).replications
    law = study_laws()["gamma"]
    samples = draw("gamma", law, Cell(100, 0.9, 0.95), 5, 0, 30)
    for row in runs.itertuples():
        single = tolerance_interval(samples[row.replication], content=0.9, method=row.method)
        assert (row.lower, row.upper) == pytest.approx((single.lower, single.upper), rel=1e-14)
        assert row.true_content == pytest.approx(law.cdf(row.upper) - law.cdf(row.lower))


@pytest.mark.slow
def test_results_do_not_depend_on_workers_or_company():
    def noisy(y, rng):
        return y.min() - rng.random(), y.max()

    alone = run_study(
        methods=["split", noisy], workers=1, **SMALL | {"laws": ["gamma"]}
    ).replications
    together = run_study(methods=["tcsp", "split", noisy], workers=3, **SMALL).replications
    kept = together.query("law == 'gamma' and method != 'tcsp'").reset_index(drop=True)
    pd.testing.assert_frame_equal(alone, kept, check_exact=True)
    assert alone.query("method == 'split'")["lower"].is_unique


def test_no_interval_is_a_miss_and_every_rate_has_its_error():
    def sometimes(y):
        return None if y[0] < 0.5 else (0, 1)

    def vandal(y):
        y[:] = 0
        return -np.inf, 2

    study = run_study(
        laws={"u": stats.uniform()},
        cells=[(20, 0.9)],
        methods=[vandal, sometimes, "tcsp", "mti-ecm"],
        workers=1,
        progress=False,
    )
    summary, runs = study.summary.set_index("method"), study.replications
    rate = runs.query("method == 'sometimes'")["lower"].notna().mean()
    assert rate == pytest.approx(0.5, abs=0.07)
    assert summary["attainment"].tolist() == [1, rate, 0, 0]
    assert summary.loc["sometimes", ["attainment_se", "width_mean"]].tolist() == [
        np.sqrt(rate * (1 - rate) / 1000),
        1,
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"laws": ["gauss"]}, "law must be one of"),
        ({"laws": {"p": stats.poisson(2)}}, "continuous"),
        ({"laws": {"g": stats.gamma}}, "'g' must be frozen"),
        ({"laws": {"g": stats.gamma(-1)}}, "one valid value"),
        ({"laws": {"g": stats.gamma([1, 2])}}, "one valid value"),
        ({"cells": (100, 0.9)}, "list of pairs"),
        ({"methods": ["tcsp", "tcsp"]}, "twice"),
        ({"methods": []}, "at least one"),
        ({"methods": [lambda y: 3], "workers": 1}, "Return"),
    ],
)
def test_bad_designs(options, message):
    with pytest.raises(ValueError, match=message):
        run_study(**SMALL | options)


def test_a_base_without_its_parameters():
    with pytest.raises(ValueError, match="base must be frozen"):
        Method("dp", base=stats.gamma)


def test_names_in_an_array_give_the_same_samples():
    plain, array = (
        run_study(**SMALL | {"laws": kind(["gamma"]), "methods": kind(["split"])}).replications
        for kind in (list, np.array)
    )
    pd.testing.assert_frame_equal(array, plain)


def test_zero_is_a_label():
    assert run_study(methods={0: "tcsp"}, **SMALL).summary["method"][0] == "0"


def test_the_command_offers_what_it_can_run_and_explains_no_interval(capsys, tmp_path):
    command = ["study", "--out", str(tmp_path), "--replications", "2", "--methods"]
    for name in ("centred", "hanson-koopmans"):
        with pytest.raises(SystemExit, match="2"):
            main([*command, name])
        assert name not in capsys.readouterr().err.split(f"unknown method {name!r}; choose from")[1]
    assert main([*command, "lognormal"]) == 0
    out, err = capsys.readouterr()
    assert "from 0" in out and "lognormal gives no interval for a negative value" in err
