"""Each warning has a public class, and points at the caller's own line."""

import numpy as np
import pytest

import mtilib

SKEWED = np.exp(np.linspace(0, 8, 60))
CALLS = {
    mtilib.LowConfidenceWarning: lambda: mtilib.tolerance_band(SKEWED, SKEWED, 0.5, 0.05),
    mtilib.ModelFitWarning: lambda: mtilib.tolerance_interval(SKEWED, method="normal"),
    mtilib.ExtrapolationWarning: lambda: mtilib.tolerance_interval(SKEWED, method="young-mathew"),
    mtilib.ApproximationWarning: lambda: mtilib.scan_probability(6000, 2000, 0.3),
}


@pytest.mark.parametrize("category", CALLS)
def test_it_is_given_once_and_names_the_callers_file(category):
    with pytest.warns(UserWarning) as caught:
        CALLS[category]()
    assert [(each.category, each.filename) for each in caught] == [(category, __file__)]


def test_a_rejected_model_is_a_field_of_the_result_and_is_in_its_plot():
    with pytest.warns(mtilib.ModelFitWarning):
        rejected = mtilib.tolerance_interval(SKEWED, method="normal")
    accepted = mtilib.tolerance_interval(SKEWED[::6], method="lognormal")
    for result, is_rejected in ((rejected, True), (accepted, False)):
        assert result.model_rejected is result.to_dict()["model_rejected"] is is_rejected
        assert ("contradict" in result.plot().get_title("left")) is is_rejected
