"""A "Yes" covers the whole station and the whole budget."""

import functools
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.stats import binom, norm, qmc

from laaslib import CAT_I, CAT_III, Study, simulate, single


@functools.cache
def simulated(s, faulty, half_width, alike=False):
    """P(MI) of a station whose receivers `faulty` have uniform faults, at the scenario's VDOP.

    It excludes a receiver by the rule. A metre of range is the most height that it can be.
    """
    *points, own = qmc.Sobol(s.receivers + 1, seed=2).random_base2(17).T
    heights = s.sigma_v * norm.ppf(points)
    for j in faulty:
        heights[j] = half_width * (2 * points[faulty[0] if alike else j] - 1)
    kept = simulate.screen(s, heights / (np.sqrt(s.satellites) * s.vdop))
    m = np.maximum(kept.sum(0), 2)
    ground = (heights * kept).sum(0) / m
    b = (np.abs(heights - ground) * kept).max(0) / (m - 1)
    quiet = b + s.k_md * np.sqrt(s.sigma_v**2 / (m - 1) + s.sigma_a**2) < s.val
    return np.mean(quiet & (np.abs(ground + s.sigma_a * norm.ppf(own)) > s.val))


def station_risk(s, each, counts, half_width):
    """Add up every set of failed receivers whose size is one of `counts`."""
    risk = 0
    for failed in product((False, True), repeat=s.receivers):
        if sum(failed) in counts:
            chance = np.prod(np.where(failed, each, 1 - each))
            risk += chance * simulated(s, tuple(np.flatnonzero(failed)), half_width)
    return risk


@pytest.mark.parametrize("m", [3, 4])
def test_no_fault_and_each_single_fault_together_spend_the_budget_once(m):
    """With a small K_MD, so that there is something to count. Noise takes nearly all it may."""
    s = CAT_I.replace(k_md=1.5, sigma_air=0.15, receivers=m, vdop="worst")
    noise = 2 * norm.sf(s.val / np.sqrt(s.sigma_v**2 / m + s.sigma_a**2))
    s = s.replace(single_risk=noise * (m + 1.2), dual_risk=0.1)
    each = Study(s, common_cause=0).solve().per_receiver
    one_fault = station_risk(s, each, [1], single.worst_uniform(s).half_width)
    spent = ((1 - each) ** m * noise + one_fault) / s.single_risk
    assert 0.8 < spent < 1.02  # the simulation's own error is about 2 %


@pytest.mark.parametrize("m", [3, 4])
@pytest.mark.parametrize("beta", [0, 1e-4, 0.01])
def test_all_pairs_together_stay_within_the_budget(m, beta):
    s = CAT_III.replace(receivers=m, vdop=2.17)  # near the riskiest
    answer = Study(s, common_cause=beta).solve()

    def risk(each):
        by_chance = station_risk(s, (1 - beta) * each, [2], 3.75 * s.val)
        events = m * beta * each / 2  # each fails two receivers
        return by_chance + events * simulated(s, (0, 1), 20 * s.val, alike=True)

    assert 0.05 < risk(answer.per_receiver) / s.dual_risk < 1
    if not beta:  # if every set of two or more faults misled, they would spend just all of it
        assert binom.sf(1, m, answer.per_receiver) == approx(s.dual_risk, rel=1e-4, abs=0)


@pytest.mark.parametrize(
    ("preset", "m", "independent", "common", "bearable"),
    [
        (CAT_I, 2, 7.74597e-4, 1.49945e-5, 1.49976e-2),
        (CAT_I, 3, 6.70820e-4, 1.49927e-5, 1.49968e-2),
        (CAT_I, 4, 6.32456e-4, 1.49917e-5, 1.49964e-2),
        (CAT_III, 2, 5.47723e-5, 7.49999e-8, 7.25004e-5),
        (CAT_III, 3, 4.74342e-5, 7.49998e-8, 7.16671e-5),
        (CAT_III, 4, 4.47214e-5, 7.49998e-8, 7.12505e-5),
    ],
)
@pytest.mark.filterwarnings("error")
def test_two_faults_by_counting_the_pairs(preset, m, independent, common, bearable):
    s = preset.replace(receivers=m, single_risk=1e-5)  # so that one fault does not bind
    assert Study(s, common_cause=0).solve().tolerable == approx(independent, rel=5e-6)
    answer = Study(s).solve()
    assert answer.tolerable == approx(common, rel=5e-6)
    assert answer.bearable_common_cause == approx(bearable, rel=5e-6)


def test_the_ends_of_the_bearable_share():
    def bearable(s, p_fault):
        return Study(s, p_fault=p_fault).solve().bearable_common_cause

    assert bearable(CAT_III, 4.8e-5) is None  # two faults forbid it
    assert bearable(CAT_I, 2e-4) is None  # one fault does
    assert bearable(CAT_III, 7e-10) == 1
