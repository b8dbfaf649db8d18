import os
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from hypothesis import settings

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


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
            (pytest.fail if os.environ.get("MTILIB_FULL_TESTS") else pytest.skip)(reason)

    return require
