import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

from mtilib import plots, population_window

NAMES = ["mine", "tcsp", "_yours", "theirs"]


def looks_of(lines):
    return [(line.get_color(), line.get_marker()) for line in lines]


@pytest.mark.parametrize("draw", [plots.attainment_figure, plots.width_figure])
def test_a_study_shows_each_label_with_its_own_look(draw):
    cell = {"law": "normal", "n": 50, "content": 0.9, "attainment": 0.95}
    widths = {"width_q025": 1, "width_mean": 2, "width_q975": 3}
    (legend,) = draw(pd.DataFrame({"method": NAMES} | cell | widths)).legends
    assert [text.get_text() for text in legend.get_texts()] == NAMES
    colours, markers = zip(*looks_of(legend.legend_handles), strict=True)
    assert len(set(colours)) == len(set(markers)) == len(NAMES)
    assert (colours[1], markers[1]) == (plots.COLOURS["tcsp"], plots.MARKERS["tcsp"])


def test_each_window_has_its_own_look():
    ax, law = Figure().subplots(), stats.norm()
    plots.plot_windows(ax, law, dict.fromkeys(NAMES, population_window(law, 0.8)), (-3, 3))
    assert len(set(looks_of(ax.lines[1:]))) == len(NAMES)


@pytest.mark.parametrize("law", [stats.t(2), stats.cauchy()])
def test_a_tilt_profile_needs_a_finite_variance(law):
    with pytest.raises(ValueError, match="finite variance"):
        plots.plot_tilt_profile(Figure().subplots(), law)
