import os
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from hypothesis import settings

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

FULL_RUN = bool(os.environ.get("MTILIB_FULL_TESTS"))


def pytest_runtest_setup(item):
    if item.get_closest_marker("exhaustive") and not FULL_RUN:
        pytest.skip("it runs or opens whole chapters: set MTILIB_FULL_TESTS=1 to include it")


@pytest.fixture
def rng():
    return np.random.default_rng(2026)


@pytest.fixture(scope="session")
def data():
    return Path(__file__).parent / "data"


@pytest.fixture(scope="session")
def require():
    """Skip, with the reason, where something is absent; in the full run that is a failure."""

    def require(present, reason):
        if not present:
            (pytest.fail if FULL_RUN else pytest.skip)(reason)

    return require
