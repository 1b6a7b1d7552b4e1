"""Our verdict on each of the paper's conclusions, in the order of notebook 12's table."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import halfnorm, norm, uniform

from laaslib import CAT_I, CAT_III, Study, dual, lesson, single

both = pytest.mark.parametrize("s", [CAT_I, CAT_III], ids=["CAT I", "CAT III"])


def allowed_vdops(s):
    return s.worst_vdop * np.linspace(0.3, 1, 15)


@both
def test_01_the_peak_is_q_of_k_md_in_any_geometry(s):
    for vdop in allowed_vdops(s):
        sky = s.replace(vdop=vdop)
        e_max = 3 * s.val - np.sqrt(2) * s.k_md * sky.sigma_v  # eq. 19
        assert single.pmi_given_error(sky, e_max) == approx(norm.sf(s.k_md), rel=1e-6)
        assert single.pmi_given_error(sky, np.linspace(0, 40, 4001)).max() <= norm.sf(s.k_md)


def hazardous_and_accepted(s, e):
    w = norm(0, s.sigma_w)
    return w.sf(s.val - e / 3), w.sf(2 * (e / 3 - s.t_vpl)) - w.sf(2 * (e / 3 + s.t_vpl))


@both
def test_02_each_flank_is_one_of_two_chances_but_not_for_the_papers_reason(s):
    steps = s.sigma_v * np.linspace(0.01, 4, 20)
    left, right = single.peak(s).error - steps, single.peak(s).error + steps
    assert single.pmi_given_error(s, left) == approx(hazardous_and_accepted(s, left)[0], 1e-3, 0)
    assert single.pmi_given_error(s, right) == approx(hazardous_and_accepted(s, right)[1], 1e-3, 0)
    assert hazardous_and_accepted(CAT_III, 8.0)[1] == approx(0.048, abs=5e-4)


@pytest.mark.parametrize(
    ("s", "printed", "worst", "gain"),
    [(CAT_I, 25, 21.33, 14.5), (CAT_III, 15, 10.31, 23.0)],
)
def test_03_the_papers_range_is_not_the_worst(kept, s, printed, worst, gain):
    largest = kept.single_uniform(s, worst)
    assert largest > 1.14 * kept.single_uniform(s, printed)
    assert single.worst_uniform(s) == (approx(worst, abs=0.005), approx(largest, rel=1e-4))
    assert single.pmi_uniform(s, np.linspace(1, 60, 600)).max() <= 1.0001 * largest
    assert lesson.round_down(norm.sf(s.k_md) / largest, 3) == gain


def test_03_at_cat_iiis_worst_allowed_vdop_the_gain_is_a_little_less():
    per_fault = single.worst_uniform(CAT_III.replace(vdop="worst")).probability
    assert lesson.round_down(norm.sf(4.28) / per_fault, 3) == 22.7


@both
def test_04_the_margin_holds_if_larger_faults_are_no_likelier(s):
    e_max, peak = single.peak(s)
    worst = single.worst_uniform(s).probability
    assert worst < peak / 14
    for scale in e_max * np.array([0.5, 1, 2]):
        assert single.pmi_distribution(s, halfnorm(0, scale)) < worst
    assert single.pmi_distribution(s, uniform(0.9 * e_max, 0.2 * e_max)) > 4 * worst


@both
def test_05_mqm_helps_below_the_peak_and_a_looser_cap_in_a_better_sky(s):
    def helps(system, cap):
        height = cap * 3 * system.vdop  # eq. 32, at the largest VMAX
        return single.pmi_uniform(system, height) < single.worst_uniform(system).probability / 2

    cap = single.mqm_bounds(s)[0]
    assert helps(s, 0.95 * cap) and not helps(s, 1.5 * cap)
    assert helps(s.replace(vdop=s.vdop / 2), 1.5 * cap)
    assert single.mqm_bounds(CAT_III.replace(vdop=2.5))[0] == approx(1.716, abs=1e-3)


def peaks(s):
    """Over the allowed VDOPs: VPL alone, the position comparison, and MRCC at both ends."""
    vdops = allowed_vdops(s)
    return [single.peak(s, t, vdop=vdops).probability for t in single.thresholds(s, vdops)]


@both
def test_06_the_position_comparison_is_tighter_in_all_but_the_worst_geometry(s):
    alone, compared, _, _ = peaks(s)
    assert compared[-1] == approx(alone[-1]) and (compared[:-1] < alone[:-1] / 2).all()


@both
def test_07_mrcc_has_a_higher_peak_than_the_position_comparison(s):
    _, compared, least, most = peaks(s)
    assert (compared[:-1] < least[:-1]).all() and (least <= most).all()


@both
def test_08_mrcc_predominates_in_good_geometry(s):
    alone, _, least, most = peaks(s)
    assert most[0] < 1e-6 * alone[0] and least[-1] == alone[-1]


@both
def test_09_two_faults_are_less_than_certain_only_in_a_poor_sky(kept, s):
    centre, top = dual.peak(s)
    assert top == approx(kept.dual(s, centre, centre)) and top < 0.51
    assert dual.pmi_given_errors(s, *2 * [centre * np.array([0.5, 2])]).max() < 1e-8
    good = s.replace(vdop=single.crossovers(s)[0])
    assert dual.peak(good, single.thresholds(good).mrcc_high).probability > 0.999


@pytest.mark.parametrize(("s", "printed", "gain"), [(CAT_I, 5.5, 2.43), (CAT_III, 10.6, 2.48)])
def test_10_the_worst_allowed_vdop_is_not_the_riskiest_for_two_faults(kept, s, printed, gain):
    def gain_at(vdop):
        sky = s.replace(vdop=vdop)
        return dual.worst_uniform(sky, single.thresholds(sky).mrcc_high).probability ** -0.5

    crossover = single.crossovers(s)[0]
    assert gain_at(s.vdop) == approx(printed, rel=0.02)
    others = [*allowed_vdops(s), 0.999 * crossover, 1.001 * crossover]
    assert min(map(gain_at, others)) > gain_at(crossover)

    there = s.replace(vdop=crossover)  # where MRCC's bound is the VPL's threshold
    independently = kept.dual_uniform(there, round(dual.worst_uniform(there).half_width, 3))
    assert lesson.round_down(independently**-0.5, 3) == lesson.round_down(gain_at(crossover), 3)
    assert lesson.round_down(gain_at(crossover), 3) == gain


@both
def test_11_one_common_cause_in_a_hundred_undoes_the_gain(s):
    assert Study(s, single_risk=0.01, common_cause=0.01).solve().tolerable < np.sqrt(s.dual_risk)


@both
def test_12_mqm_helps_against_two_faults(kept, s):
    capped = dual.pmi_uniform(s, np.linspace(0.1, 1, 10) * dual.peak(s).error)
    assert capped.max() < dual.worst_uniform(s).probability / 9
    assert 0.00083 < kept.dual_uniform(CAT_I, 14) < 0.00084  # as notebook 11 says
