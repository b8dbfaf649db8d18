import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from mtilib import population_window
from mtilib.population import (
    expected_loss,
    expected_scores,
    illustration_law,
    normal_mixture,
    pointwise_loss,
    profiled_loss,
    quantile_windows,
    recovery_tilts,
    shortest_path_derivatives,
    study_laws,
    tilt_path,
    tilt_range,
)

# For each law, an antiderivative of y f(y) in closed form.
CLOSED = {
    "triangle": (
        stats.triang(0.158),
        lambda y: (
            2 * min(y, 0.158) ** 3 / 0.474
            + (max(y, 0.158) ** 2 - 2 * max(y, 0.158) ** 3 / 3) / 0.842
        ),
    ),
    "no quantile function": (stats.foldnorm(0), lambda y: -2 * stats.norm.pdf(y)),
    "normal": (stats.norm(), lambda y: -stats.norm.pdf(y)),
    "t3": (stats.t(3), lambda y: -3 * np.sqrt(3) / np.pi / (3 + y * y)),
    "gamma": (stats.gamma(0.5), lambda y: 0.5 * special.gammainc(1.5, y)),
    "lognormal": (
        stats.lognorm(2),
        lambda y: np.e**2 * special.ndtr(np.log(max(y, 1e-300)) / 2 - 2),
    ),
    "arcsine": (stats.beta(0.5, 0.5), lambda y: 0.5 * special.betainc(1.5, 0.5, y)),
    "pareto": (stats.pareto(1.2), lambda y: -6 * y**-0.2),
}


@pytest.mark.parametrize("c", [0.05, 0.8, 0.99])
@pytest.mark.parametrize("name", CLOSED)
def test_tilts_and_ends_against_closed_forms(name, c):
    law, antiderivative = CLOSED[name]
    scale = law.std() if np.isfinite(law.std()) else 1.0
    for share in (0, 0.01, 0.5, 0.97, 1):
        u = share * (1 - c)
        a, b = law.ppf([u, 1 if share == 1 else u + c])
        tilt = (antiderivative(b) - antiderivative(a)) / c - law.mean()
        assert quantile_windows(law, u, content=c).tilt == pytest.approx(tilt, abs=1e-9 * scale)
        window = population_window(law, c, tilt=tilt)
        assert (window.lower, window.upper) == pytest.approx((a, b), abs=1e-8 * scale)
    edges = [population_window(law, c, tilt=tilt) for tilt in tilt_range(law, content=c)]
    assert [window.boundary for window in edges] == ["lower", "upper"]


@pytest.mark.parametrize(("loc", "scale"), [(1e6, 1), (0, 1e-6), (-3, 1e6)])
@pytest.mark.parametrize("target", ["equal-tailed", "mean-preserving", "shortest"])
def test_shift_and_scale(loc, scale, target):
    plain, moved = (
        population_window(stats.gamma(3, *args), target=target) for args in ((), (loc, scale))
    )
    assert [
        (moved.lower - loc) / scale,
        (moved.upper - loc) / scale,
        moved.tilt / scale,
    ] == pytest.approx([plain.lower, plain.upper, plain.tilt], abs=1e-9)


def test_shortest_lognormal_window_in_closed_form():
    # Equal densities put the two log-ends symmetrically about -sigma^2.
    half = optimize.brentq(
        lambda h: special.ndtr(h - 1.25) - special.ndtr(-h - 1.25) - 0.95, 0, 9, xtol=1e-14
    )
    window = population_window(stats.lognorm(s=1.25), 0.95)
    assert (window.lower, window.upper) == pytest.approx(
        np.exp(1.25 * (np.array([-half, half]) - 1.25)), abs=1e-9
    )


@pytest.mark.parametrize(
    ("law", "boundary", "unique"),
    [
        (stats.gamma(0.5), "lower", True),
        (stats.beta(8, 1), "upper", True),
        (stats.weibull_max(1), "upper", True),
        (stats.uniform(), "lower", False),
        (stats.beta(0.5, 0.5), "lower", False),
        (stats.laplace(), None, True),
        (normal_mixture([1, 1], [-5, 5], [1, 1]), None, False),
        (normal_mixture([0.59, 0.41], [0, 9], [1, 0.01]), None, True),
        (stats.dweibull(3, loc=2), None, False),
    ],
)
def test_shortest_is_global_and_flagged(law, boundary, unique):
    window, u = population_window(law, 0.4), np.linspace(0, 0.6, 5001)
    assert window.width <= np.min(law.ppf(u + 0.4) - law.ppf(u)) + 1e-12
    assert law.cdf(window.upper) - law.cdf(window.lower) == pytest.approx(0.4)
    assert (window.boundary, window.unique) == (boundary, unique)


def test_an_edge_that_the_law_does_not_declare():
    hidden, declared = stats.pearson3(2), stats.expon(-1)
    assert tilt_range(hidden) == pytest.approx(tilt_range(declared), abs=1e-10)


@pytest.mark.parametrize("law", [stats.beta(3, 0.01), stats.gamma(1e-4)])
def test_a_median_that_rounds_to_an_edge_of_the_support(law):
    assert expected_loss(law, law.mean(), law.mean()) == pytest.approx(0.8 * law.var())


def test_cauchy_has_no_tilt():
    for target in ("equal-tailed", "shortest"):
        window = population_window(stats.cauchy(), 0.5, target)
        assert (window.lower, window.upper, window.tilt) == pytest.approx((-1, 1, None))
    for call in (tilt_range, recovery_tilts, tilt_path, lambda law: population_window(law, tilt=0)):
        with pytest.raises(ValueError, match="no finite mean"):
            call(stats.cauchy())
    with pytest.raises(ValueError, match="no finite variance"):
        expected_loss(stats.t(2), -1, 1)


@pytest.mark.parametrize(
    ("law", "options", "message"),
    [
        (stats.expon(), {"tilt": -0.5}, r"from -0\.402359 to 0\.223144"),
        (stats.norm(), {"tilt": 0, "target": "shortest"}, "not both"),
        (stats.norm(), {"target": "hdr"}, "target must be"),
        (stats.poisson(3), {}, "continuous"),
        (stats.gamma, {}, "frozen"),
        (stats.norm(0, -1), {}, "valid value"),
        ([1, 2], {}, "frozen"),
    ],
)
def test_errors(law, options, message):
    with pytest.raises(ValueError, match=message):
        population_window(law, **options)


@pytest.mark.parametrize("law", [stats.t(3), stats.gamma(2, 5, 3), illustration_law()])
def test_loss_scores_and_profile(law):
    (a, b), options = law.ppf([0.2, 0.9]), {"content": 0.7, "tilt": 0.1}
    pieces = zip((law.support()[0], a, b), (a, b, np.inf), strict=True)
    with np.errstate(over="ignore"):
        direct = sum(
            integrate.quad(
                lambda y: pointwise_loss(y, a, b, **options) * law.pdf(y), *p, epsabs=1e-11
            )[0]
            for p in pieces
        )
    assert expected_loss(law, [a, b], [b, a], **options) == pytest.approx(direct, rel=1e-8)
    numeric = optimize.approx_fprime([a, b], lambda r: expected_loss(law, *r, **options))
    assert expected_scores(law, a, b, **options) == pytest.approx(numeric, abs=1e-5)
    best = optimize.minimize_scalar(
        lambda h: expected_loss(law, a - h, a + h, **options), bounds=(0, 30)
    )
    assert profiled_loss(law, a, **options) == pytest.approx((best.fun, best.x), abs=1e-4)


def test_profiled_loss_where_the_window_rounds_to_a_point():
    law, midpoints = stats.gamma(1e-4), [0, 0.5, 3]  # over 90% of it is below the least float
    risk, half_width = profiled_loss(law, midpoints)
    assert half_width == pytest.approx(midpoints, abs=1e-12)
    assert risk[0] == pytest.approx(0.8 * law.moment(2))


@pytest.mark.parametrize("name", study_laws())
def test_study_laws_are_standardised_and_sampled_correctly(name, rng):
    law = study_laws()[name]
    assert expected_loss(law, [0, 1], [0, 1], content=0.5) == pytest.approx([0.5, 1.0], abs=1e-9)
    assert stats.kstest(law.rvs(5000, random_state=rng), law.cdf).pvalue > 1e-4


def test_shortest_path_for_the_normal_law():
    point, z = shortest_path_derivatives(stats.norm(5, 2), content=0.9), special.ndtri(0.95)
    phi = stats.norm.pdf(z)
    assert (point.d_upper, point.d_width, point.d2_width, point.d_tilt) == pytest.approx(
        (1 / phi, 2 / phi, z / phi**2, 0), abs=1e-6
    )
    with pytest.raises(ValueError, match="lower boundary"):
        shortest_path_derivatives(stats.expon())


@pytest.mark.parametrize("weight", [1e-4, 1e-5, 3e-6, 1e-6, 1e-7, 1e-9])
@pytest.mark.parametrize("place", [100, 1000, 1e6, -1e6])
def test_a_rare_distant_component_counts_in_the_moments(weight, place):
    law = normal_mixture([1 - weight, weight], [0, place], [1, 1])
    window = population_window(law, 0.8, "equal-tailed")
    assert window.retained_mean - window.tilt == pytest.approx(weight * place, rel=1e-5)
    assert expected_loss(law, 0, 0) == pytest.approx(0.8 * (1 + weight * place**2), rel=1e-5)


def test_no_mean_advises_no_missing_argument():
    with pytest.raises(ValueError, match="no finite mean") as caught:
        expected_scores(stats.cauchy(), 0, 1)
    assert "target=" not in str(caught.value)
