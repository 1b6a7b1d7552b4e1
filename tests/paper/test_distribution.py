"""Eq. 22 for fault sizes from any SciPy distribution, to 1e-6."""

import mpmath as mp
import numpy as np
import oracle
import pytest
from pytest import approx
from scipy import stats

from laaslib import CAT_I, CAT_III, single

FOUR = CAT_III.replace(receivers=4, vdop="worst")
AIR = CAT_I.replace(sigma_air=0.3, vdop="worst")
DISTRIBUTIONS = {
    "normal": (stats.norm(3, 8), lambda e: mp.npdf(e, 3, 8), -90, 90),
    "only its tail counts": (stats.norm(0, 1), mp.npdf, -30, 30),
    "negative and skewed": (stats.expon(-22, 3), lambda e: mp.exp(-(e + 22) / 3) / 3, -22, 90),
    "heavy": (stats.cauchy(5, 2), lambda e: 2 / mp.pi / (4 + (e - 5) ** 2), -90, 90),
    "vast": (stats.cauchy(0, 1e14), lambda e: 1e14 / mp.pi / (1e28 + e**2), -90, 90),
    "narrow": (stats.norm(19, 1e-4), lambda e: mp.npdf(e, 19, 1e-4), 18.999, 19.001),
    "kinked": (stats.triang(0.5, 17, 4), lambda e: (2 - abs(e - 19)) / 4, 17, 21),
}


@pytest.mark.parametrize("s", [CAT_I, FOUR])
@pytest.mark.parametrize("case", DISTRIBUTIONS.values(), ids=DISTRIBUTIONS)
def test_distribution(s, case):
    distribution, density, low, high = case
    expected = oracle.single_average(s, density, low, high, np.linspace(low, high, 61))
    assert single.pmi_distribution(s, distribution) == approx(float(expected), rel=1e-6, abs=0)


def test_distribution_that_is_a_point_or_singular():
    def pmi(distribution):
        return approx(single.pmi_distribution(CAT_I, distribution), rel=1e-6, abs=0)

    peak = single.peak(CAT_I)
    assert peak.probability == pmi(stats.norm(-peak.error, 1e-13))
    assert single.pmi_uniform(CAT_I, 25) == pmi(stats.uniform(-25, 50))
    arcsine = mp.quad(lambda x: oracle.single(CAT_I, 18 + 2 * mp.sin(x) ** 2), [0, mp.pi / 2])
    assert float(arcsine * 2 / mp.pi) == pmi(stats.arcsine(18, 2))


DISCRETE = {
    "logser": stats.logser(0.95),
    "yulesimon": stats.yulesimon(2),
    "hypergeom": stats.hypergeom(60, 30, 36),
    "poisson": stats.poisson(12),
    "both signs": stats.skellam(4, 20),
    "shifted": stats.poisson(3, loc=-22),
    "no mean": stats.zipf(1.1),
    **({"newer kind": stats.Binomial(n=40, p=0.4)} if hasattr(stats, "Binomial") else {}),
}


@pytest.mark.parametrize("distribution", DISCRETE.values(), ids=DISCRETE)
def test_a_discrete_distribution_is_a_sum_over_its_masses(distribution):
    expected = sum(oracle.single(CAT_I, e) * distribution.pmf(e) for e in range(-60, 61))
    assert single.pmi_distribution(CAT_I, distribution) == approx(float(expected), rel=1e-6, abs=0)


def test_masses_between_the_whole_numbers():
    table = stats.rv_discrete(values=([-20.1, 3.5, 19.7], [0.2, 0.5, 0.3]))
    shifted = stats.bernoulli(0.3, 19.1)
    for distribution, masses in [
        (table, {-20.1: 0.2, 3.5: 0.5, 19.7: 0.3}),
        (shifted, {19.1: 0.7, 20.1: 0.3}),
    ]:
        expected = float(sum(p * oracle.single(CAT_I, e) for e, p in masses.items()))
        assert single.pmi_distribution(CAT_I, distribution) == approx(expected, rel=1e-6, abs=0)


def test_scipys_newer_classes():
    parts = stats.Normal(mu=0, sigma=4), stats.Normal(mu=19, sigma=0.5)
    mixture = stats.Mixture(parts, weights=[0.9, 0.1])
    cuts = np.linspace(-60, 60, 241)
    wide = oracle.single_average(CAT_I, lambda e: mp.npdf(e, 0, 4), -60, 60, cuts[::4])
    bias = oracle.single_average(CAT_I, lambda e: mp.npdf(e, 19, 0.5), 14, 24, cuts)
    for distribution, expected in [(parts[0], wide), (mixture, 0.9 * wide + 0.1 * bias)]:
        assert single.pmi_distribution(CAT_I, distribution) == approx(float(expected), 1e-6, 0)


def test_with_airborne_error_and_a_further_test(kept):
    expected = kept.air_uniform(AIR, 13, 1, threshold=2.5)
    assert single.pmi_distribution(AIR, stats.uniform(-13, 26), 2.5) == approx(expected, 1e-6, 0)
    point = stats.norm(12, 1e-9)
    assert single.pmi_distribution(AIR, point) == approx(kept.air_given(AIR, 12), 1e-6, 0)


@pytest.mark.parametrize("bad", [3.0, "norm", stats.gamma, stats.norm(0, -1), stats.norm([0, 1])])
def test_bad_distribution(bad):
    with pytest.raises(ValueError, match="distribution must"):
        single.pmi_distribution(CAT_I, bad)


def test_a_transformed_distribution_of_the_newer_kind():
    normal = stats.Normal(mu=0, sigma=5)
    pairs = [
        (stats.truncate(normal, -20, 20), stats.truncnorm(-4, 4, 0, 5)),
        (2 * normal + 1, stats.norm(1, 10)),
        (stats.abs(normal), stats.halfnorm(0, 5)),
    ]
    for newer, frozen in pairs:
        expected = single.pmi_distribution(CAT_I, frozen)
        assert single.pmi_distribution(CAT_I, newer) == approx(expected, rel=1e-6, abs=0)
