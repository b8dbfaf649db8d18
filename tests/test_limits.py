"""Requests past what floats or memory can hold are refused at once, and never answered wrongly."""

import os
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mtilib
from mtilib import tolerance
from mtilib._formatting import percent, percent_down, percent_near
from mtilib.cli import main
from mtilib.study import run_study

NANOSECONDS = 1_700_000_000_000_000_001 + np.arange(100)


@pytest.mark.parametrize(
    "call",
    [
        lambda: mtilib.retained_count(10**15, 0.9, 0.95),
        lambda: mtilib.retained_count(10**400, 0.9, 0.95),
        lambda: mtilib.scan_probability(10**15, 9 * 10**14, 0.9),
        lambda: mtilib.min_sample_size(1 - 1e-15, 0.95, order=100_000),
        lambda: mtilib.min_sample_size(0.9, 0.95, order=10**30),
        lambda: mtilib.max_content(10**30, 0.95),
        lambda: mtilib.max_confidence(10**30, 0.95),
        lambda: tolerance.sharp_family(10**11, 0.9, 0.95),
        lambda: tolerance.simulate_scan(10**10, 0.9, 1),
        lambda: tolerance.simulate_scan(10, 0.9, 10**12),
        lambda: tolerance.monte_carlo_count(10**10, 0.9, 0.95),
        lambda: tolerance.dp_shortest_posterior([1, 2], content=0.9, concentration=1e12),
        lambda: run_study(cells=[(10**10, 0.9)]),
        lambda: run_study(replications=10**15),
        lambda: run_study(workers=10**6),
    ],
)
def test_a_limit_is_stated(call):
    with pytest.raises(ValueError, match=r"limit"):
        call()


def test_the_largest_plans_are_still_right():
    # With one gap excluded the confidence is 1 - c^n.
    content = 1 - 2.0**-45
    needed = Decimal("0.05").ln() / (1 - Decimal(2) ** -45).ln()
    assert abs(mtilib.min_sample_size(content, 0.95, "upper") - needed) < 2
    assert tolerance.family_confidence(10**12, 1 - 1e-11, [(10**9, 0)]) == 0


def test_the_command_names_the_limit(capsys):
    plan = ["plan", "--content", "0.999999999999999", "--confidence", "0.95", "--order", "100000"]
    assert main(plan) == 1
    assert "99.9999999999999% of the population needs more than" in capsys.readouterr().err


@pytest.mark.parametrize("show", [percent, percent_down, percent_near])
def test_a_share_below_one_never_prints_as_all(show):
    for gap in [*10.0 ** np.arange(-16, -1), 2.0**-53]:
        assert 98 < Decimal(show(float(1 - gap))[:-1]) < 100


@pytest.mark.parametrize(
    "y",
    [
        NANOSECONDS,
        -NANOSECONDS,
        NANOSECONDS.astype(np.uint64),
        NANOSECONDS.tolist(),
        [*NANOSECONDS.tolist(), 0.5],
        pd.Series([*NANOSECONDS, None], dtype="Int64"),
        np.ma.masked_array(NANOSECONDS, NANOSECONDS % 7 == 0),
        [*range(99), 2**53 + 1],
        [*range(99), 10**400],
        [Decimal(int(t)) / 10**9 for t in NANOSECONDS],
    ],
)
def test_numbers_that_floats_would_merge_are_refused(y):
    with pytest.raises(ValueError, match="Subtract a common origin"):
        mtilib.tolerance_interval(y, nan_policy="omit")


def test_large_floats_and_exact_integers_are_kept():
    assert mtilib.tolerance_interval([1e30 * i for i in range(100)]).upper == 99e30
    assert mtilib.tolerance_interval(2**53 - np.arange(100)).width == 99


@pytest.mark.parametrize(
    ("form", "status"),
    [
        ("1700000000000000{:03}", 1),
        ("1 700 000 000 000 000 {:03}", 1),
        ("1700000000000000{:03}.0", 1),
        ("1700000000.000000{:03}", 1),
        ("1700000000.{:03}000000", 0),
        ("6.{:03}000000000000000e+23", 0),
    ],
)
def test_a_file_of_long_numbers(form, status, capsys, tmp_path):
    (tmp_path / "t.csv").write_text(
        "id,t\n" + "".join(f"a{i},{form.format(i)}\n" for i in range(99))
    )
    assert main(["interval", str(tmp_path / "t.csv"), "--column", "t"]) == status
    assert ("Subtract a common origin" in capsys.readouterr().err) == bool(status)


@pytest.mark.slow
def test_kernels_compile_where_no_cache_can_be_written(tmp_path):
    """A file stands where each cache folder would go, which stops even the superuser."""
    skipped = shutil.ignore_patterns("__pycache__")
    copy = shutil.copytree(Path(mtilib.__file__).parent, tmp_path / "mtilib", ignore=skipped)
    for folder in {file.parent for file in copy.rglob("*.py")}:
        (folder / "__pycache__").touch()
    (blocked := tmp_path / "blocked").touch()
    names = "HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"
    code = (
        "import mtilib.fitting._kernels, mtilib.tolerance.methods._mti_ecm_kernel;"
        "print(mtilib.__file__, mtilib.tolerance.simulate_scan(5, 0.999999, 1, rng=1))"
    )
    env = os.environ | dict.fromkeys(names, str(blocked))
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, env=env, text=True
    )
    assert printed.split() == [str(copy / "__init__.py"), "[5]"]


@pytest.mark.parametrize("missing", [[], [np.nan]])
def test_values_too_large_to_add_up_are_refused_even_if_missing_ones_are_omitted(missing):
    y = [*missing, *np.linspace(1e307, 1e308, 100)]
    with pytest.raises(ValueError, match="too large to add up"):
        mtilib.tolerance_interval(y, nan_policy="omit")
