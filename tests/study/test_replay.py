import json
import runpy
import shutil
from decimal import Decimal
from functools import partial
from importlib.util import find_spec

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mtilib import ReproducibilityWarning
from mtilib.study import Method, load_study, run_study

SMALL = {"laws": ["normal"], "cells": [(50, 0.9)], "replications": 200, "workers": 1}
# Each defines f as at a prompt, with no source file. K stands where the edit is made.
FORMS = {
    "constant": "def f(y): return ends(y, K)",
    "keyword-only default": "def f(y, *, k=K): return ends(y, k)",
    "global": "k = K\ndef f(y): return ends(y, k)",
    "helper": "def k(): return K\ndef f(y): return ends(y, k())",
    "cache": "k = cache(lambda: K)\ndef f(y): return ends(y, k())",
    "tuple in a closure": "f = (lambda k: lambda y: ends(y, k[0]))((K,))",
    "tuple in a partial": "f = partial(lambda y, k: ends(y, k[0]), k=(K,))",
    "array in a dict": "k = {'a': np.array([K])}\ndef f(y): return ends(y, k['a'][0])",
    "attribute": "class F:\n def __call__(self, y): return ends(y, self.k)\nf = F(); f.k = K",
    "class attribute": "class F:\n k = K\n def __call__(self, y): return ends(y, self.k)\nf = F()",
    "slot": "class F:\n __slots__ = 'k',\n __call__ = lambda s, y: ends(y, s.k)\nf = F(); f.k = K",
    "bound method": "class F:\n def g(self, y): return ends(y, self.k)\no = F(); o.k = K; f = o.g",
    "numba": "from numba import njit\nends = njit(ends)\nf = njit(lambda y: ends(y, K))",
}
ALWAYS = "def ends(y, k): return y.mean() - k * y.std(), y.mean() + k * y.std()"
SELDOM = "def ends(y, k): return (-k if y[0] > 2 else -2), 2"


def typed(*lines):
    space = {"__name__": "__main__"}
    exec("\n".join(["import numpy as np; from functools import cache, partial", *lines]), space)
    return space["f"]


def study(function, folder, **changes):
    options = SMALL | {"progress": False} | changes
    return run_study(methods={"mine": function}, out=folder, **options)


@pytest.mark.parametrize("ends", [ALWAYS, SELDOM], ids=["always", "seldom"])
@pytest.mark.parametrize(
    "form", [pytest.param(f, marks=pytest.mark.slow) if f == "numba" else f for f in FORMS]
)
def test_an_edited_method_is_refused_and_the_same_one_resumes(form, ends, snapshot, tmp_path):
    first, again, edited = (typed(ends, FORMS[form].replace("K", k)) for k in "221")
    runs = study(first, tmp_path).replications
    if ends == SELDOM:  # so a check of the first few samples would miss it
        assert np.flatnonzero(study(edited, None).replications["lower"] != runs["lower"])[0] > 8
    before = snapshot(tmp_path)
    with pytest.raises(ValueError, match="differing in methods"):
        study(edited, tmp_path)
    assert snapshot(tmp_path) == before
    pd.testing.assert_frame_equal(study(again, tmp_path).replications, runs)
    assert snapshot(tmp_path)["study.json"] == before["study.json"]


def test_a_change_outside_python_is_seen_in_the_answers(tmp_path):
    setting, folder = tmp_path / "k.txt", tmp_path / "out"
    function = typed(ALWAYS, f"def f(y): return ends(y, np.loadtxt({str(setting)!r}))")
    setting.write_text("2")
    study(function, folder)
    setting.write_text("2.000001")
    with pytest.raises(ValueError, match="no longer gives the stored answers"):
        study(function, folder)


def test_a_change_in_the_last_sample_of_the_last_block_is_seen(tmp_path):
    design = {"cells": [(50, 0.9), (5000, 0.9)]}
    last = study(lambda y: (y[0], 9), tmp_path, **design).replications["lower"].iloc[-1]
    with pytest.raises(ValueError, match="stored answers"):
        study(lambda y: (y[0], 8 if y[0] == last else 9), tmp_path, **design)


def test_each_stored_sample_is_replayed_once_with_a_progress_bar(capsys, tmp_path):
    calls = []

    def counting(y, rng):
        calls.append(y)
        return y.min() - rng.random(), y.max()

    study(counting, tmp_path, cells=[(5000, 0.9)], progress=True)
    assert len(calls) == 200 and "checking" not in capsys.readouterr().err
    (tmp_path / "blocks/law0-cell0-block1.npz").unlink()
    study(counting, tmp_path, cells=[(5000, 0.9)], progress=True)
    shown = capsys.readouterr().err
    assert len(calls) == 400 and "checking mine: 100%" in shown and "3/3" in shown


def test_an_edit_that_changes_no_answer_resumes(tmp_path):
    first = study(lambda y: (y.min(), y.max()), tmp_path).summary
    rewritten = partial(lambda y, unused: (min(y), max(y) * (1 + 1e-14)), unused=np.nan)
    pd.testing.assert_frame_equal(study(rewritten, tmp_path).summary, first)


def test_an_option_that_json_cannot_hold_is_checked_by_its_answers(tmp_path):
    for _ in range(2):
        study(Method("centred", centre=Decimal("0.5")), tmp_path)
    with pytest.raises(ValueError, match="stored answers"):
        study(Method("centred", centre=Decimal("0.6")), tmp_path)


@pytest.mark.slow
def test_a_function_may_refer_to_a_delayed_object(require, tmp_path):
    require(find_spec("dask"), "Dask is not installed")
    from dask import delayed

    two = delayed(abs)(-2)

    def closure(y):
        return 0, two.compute(scheduler="synchronous")

    for function in (closure, closure, partial(lambda y, k: closure(y), k=two)):
        assert study(function, tmp_path, replications=5).summary["width_mean"].tolist() == [2]


RANDOM = {
    "always": "def f(y): return -K, noise.random()",
    "on a few samples": "def f(y): return -K, (noise.random() if y[0] > 2 else 1)",
    "a coin on a few samples": "def f(y): return -K, (noise.integers(2) if y[0] > 1.5 else 1)",
    "on a few calls": "def f(y): return -K, (0 if noise.random() < 0.02 else 1)",
}


def random_function(form, k, seed):
    return typed(f"noise = np.random.default_rng({seed})", RANDOM[form].replace("K", k))


@pytest.mark.parametrize(
    ("form", "workers"),
    [*((form, 1) for form in RANDOM), pytest.param("on a few samples", 2, marks=pytest.mark.slow)],
)
def test_a_method_that_cannot_be_identified_says_so(form, workers, tmp_path):
    first = study(random_function(form, "2", seed=1), tmp_path).replications
    with pytest.warns(ReproducibilityWarning, match="cannot be identified") as caught:
        again = study(random_function(form, "2", seed=2), tmp_path, workers=workers)
    assert [warning.filename for warning in caught] == [__file__]
    pd.testing.assert_frame_equal(again.replications, first)


def test_a_little_randomness_does_not_excuse_an_edit(tmp_path):
    study(random_function("on a few samples", "2", seed=1), tmp_path)
    with pytest.raises(ValueError, match="stored answers"):
        study(random_function("on a few samples", "1", seed=2), tmp_path)


@pytest.mark.filterwarnings("ignore:.*other package versions")
@pytest.mark.parametrize("more", [{}, {"settings": {"spread": {"<code>": "0123456789abcdef"}}}])
def test_a_released_folder_with_a_function_resumes(more, data, tmp_path):
    folder = shutil.copytree(data / "study-format-1-function", tmp_path / "old")
    manifest = folder / "study.json"  # some releases added a key to it
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | more))
    script = runpy.run_path(str(data / "study_with_function.py"))
    saved = pd.read_csv(folder / "summary.csv")
    pd.testing.assert_frame_equal(load_study(folder).summary, saved)
    (folder / "blocks/law0-cell1-block0.npz").unlink()
    with pytest.raises(ValueError, match="stored answers"):
        script["run"](folder, 1)
    pd.testing.assert_frame_equal(script["run"](folder, 2).summary, saved)


@pytest.mark.parametrize("other", [stats.norm(1e9, 2), stats.norm(1e9 + 1, 1), stats.t(3, 1e9)])
def test_laws_that_share_eight_digits_are_told_apart(other, snapshot, tmp_path):
    first = study("tcsp", tmp_path, laws={"far": stats.norm(1e9, 1)}).summary
    before = snapshot(tmp_path)
    with pytest.raises(ValueError, match="differing in laws: 'far' has changed"):
        study("tcsp", tmp_path, laws={"far": other})
    assert snapshot(tmp_path) == before
    assert study("tcsp", tmp_path, laws={"far": stats.norm(1e9, 1)}).summary.equals(first)


def test_bases_that_share_eight_digits_are_told_apart(tmp_path):
    design = {"laws": {"far": stats.norm(1e9)}, "cells": [(100, 0.5)], "replications": 20}
    for _ in range(2):
        study(Method("dp", base=stats.norm(1e9, 0.1), concentration=50), tmp_path, **design)
    with pytest.raises(ValueError, match="stored answers"):
        study(Method("dp", base=stats.norm(1e9, 2), concentration=50), tmp_path, **design)


def test_an_edit_is_seen_far_from_zero(tmp_path):
    laws = {"far": stats.norm(1e9)}
    study(lambda y: (y.min(), y.max()), tmp_path, laws=laws)
    with pytest.raises(ValueError, match="stored answers"):
        study(lambda y: (y.min(), y.max() + 0.05), tmp_path, laws=laws)
