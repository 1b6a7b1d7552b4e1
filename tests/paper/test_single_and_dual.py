"""Scenario, and the behaviour and reference values of `single` and `dual`."""

import dataclasses
import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from laaslib import CAT_I, CAT_III, dual, single

NUMBERS = [field.name for field in dataclasses.fields(CAT_I)][1:]


@pytest.mark.parametrize("field", NUMBERS)
@pytest.mark.parametrize("bad", [math.nan, math.inf, -1, 0, "ten", None, True, [1], 1j, 10**400])
def test_a_bad_field_is_named(field, bad):
    if (field, bad) == ("sigma_air", 0):
        bad = -1e-9
    with pytest.raises(ValueError, match=f"^{field} must"):
        CAT_I.replace(**{field: bad})


@pytest.mark.parametrize(
    ("field", "bad"),
    [("single_risk", 1), ("dual_risk", 1.5), ("receivers", 5), ("satellites", 8.5), ("name", " ")],
)
def test_a_field_out_of_range_is_named(field, bad):
    with pytest.raises(ValueError, match=f"^{field} must"):
        CAT_I.replace(**{field: bad})


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("e", lambda: single.pmi_given_error(CAT_I, [1, math.nan])),
        ("threshold", lambda: single.peak(CAT_I, -1)),
        ("half_width", lambda: dual.pmi_uniform(CAT_I, -1)),
        ("e2", lambda: dual.pmi_given_errors(CAT_I, 1, "2")),
        ("vdop", lambda: single.thresholds(CAT_I, 0)),
        ("threshold", lambda: dual.max_fault_probability(CAT_I, threshold=-1)),
    ],
)
def test_a_bad_argument_is_named(name, call):
    with pytest.raises(ValueError, match=f"^{name} must"):
        call()


def test_a_scenario_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        CAT_I.val = 1


@pytest.mark.parametrize("receivers", [2, 3, 4])
def test_thresholds_for_m_receivers(receivers):
    s, m = CAT_I.replace(vdop="worst", receivers=receivers), receivers
    assert s.t_vpl == approx(s.t_pd) == approx(10 - 2.9 * s.sigma_v / math.sqrt(m - 1))
    assert s.t_mrcc == approx(5.5 * 0.3 / math.sqrt(m * (m - 1)))
    assert single.peak(s) == approx((10 + (m - 1) * s.t_vpl, stats.norm.sf(2.9)), rel=1e-6)


def test_scalars_give_floats_and_arrays_broadcast():
    column, row = np.array([[10.0], [20.0]]), [1, 2, 3]
    for f in (single.pmi_given_error, dual.pmi_given_errors):
        assert type(f(CAT_I, 20, 3)) is float
        assert f(CAT_I, column, row).shape == (2, 3)
    for f in (single.pmi_uniform, dual.pmi_uniform):
        assert type(f(CAT_I, 20)) is float
        assert f(CAT_I, column).shape == (2, 1) and f(CAT_I, []).shape == (0,)
        assert f(CAT_I, np.linspace(0, 30, 601))[400] == approx(f(CAT_I, 20), rel=1e-12)
    assert single.peak(CAT_I, row).error.shape == (3,)


def test_a_range_of_zero_is_a_fault_of_zero():
    s = CAT_I.replace(receivers=4, k_md=0.5)
    assert single.pmi_uniform(s, 0) == approx(single.pmi_given_error(s, 0), rel=1e-9, abs=0)
    assert dual.pmi_uniform(s, 0) == approx(dual.pmi_given_errors(s, 0, 0), rel=1e-7, abs=0)


@pytest.mark.parametrize("receivers", [3, 4])
def test_an_aircraft_that_always_alerts_is_never_misled(receivers):
    s = CAT_III.replace(vdop=20, receivers=receivers)
    assert s.t_vpl < 0
    assert single.pmi_given_error(s, 5.3) == dual.pmi_given_errors(s, 5.3, 5.3) == 0
    assert single.area(s) == single.pmi_distribution(s, stats.norm(5)) == 0
    for module in (single, dual):
        assert module.peak(s).probability == module.worst_uniform(s).probability == 0
    assert dual.max_fault_probability(s) == single.max_fault_probability(s, 0) == 1


@pytest.mark.parametrize("f", [dual.peak, dual.worst_uniform, dual.max_fault_probability])
def test_two_receivers_have_no_dual_faults(f):
    with pytest.raises(ValueError, match="no healthy receiver"):
        f(CAT_I.replace(receivers=2))


@pytest.mark.parametrize(("s", "height"), [(CAT_I, 0.5056), (CAT_III, 0.2258)])
def test_the_dual_peak_is_a_ridge(s, height):
    e = s.val + 2 * s.t_vpl * np.linspace(-0.1, 1.1, 13)
    along = dual.pmi_given_errors(s, e, e[::-1])
    assert along[1:-1] == approx(dual.peak(s).probability, rel=1e-12)
    assert along[1] == approx(height, abs=5e-5) and along[0] < 0.9 * height


@pytest.mark.parametrize("s", [CAT_I, CAT_III])
def test_two_faults_are_riskiest_where_mrcc_takes_over(s):
    def risk(vdop):
        mrcc = single.thresholds(s, vdop).mrcc_high
        return dual.worst_uniform(s.replace(vdop=vdop), threshold=mrcc).probability

    assert risk(single.crossovers(s)[0]) > max(map(risk, np.linspace(0.5, s.worst_vdop, 30)))


@pytest.mark.parametrize("receivers", [3, 4])
def test_a_threshold_acts_as_the_k_md_that_gives_it(receivers):
    s = CAT_I.replace(receivers=receivers)
    strict = s.replace(k_md=(10 - 2.5) * math.sqrt(receivers - 1) / (8.1 * 0.3))
    calls = {
        single.pmi_uniform: [14], single.worst_uniform: [], single.area: [],
        dual.pmi_given_errors: [12, 13], dual.peak: [], dual.pmi_uniform: [14],
        dual.worst_uniform: [], dual.max_fault_probability: [],
    }  # fmt: skip
    for f, arguments in calls.items():
        plain = f(s, *arguments)
        assert f(s, *arguments, threshold=2.5) == approx(f(strict, *arguments), rel=1e-6, abs=0)
        assert f(s, *arguments, threshold=99) == plain != f(strict, *arguments)


def test_a_worst_range_has_a_truthful_name():
    worst = single.worst_uniform(CAT_I)
    assert worst.half_width == worst[0] == approx(21.33, abs=0.005)
