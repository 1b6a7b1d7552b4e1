"""The aircraft's own error: to 1e-6 against another route, and the published reference values."""

import numpy as np
import oracle
import pytest
from pytest import approx
from scipy import stats

from laaslib import CAT_I, CAT_III, dual, single

ratios = pytest.mark.parametrize("ratio", [1e-7, 1e-3, 0.05, 1, 20, 1e4])


def system(preset, receivers, ratio, scale=1):
    s = preset.replace(receivers=receivers, sigma_air=ratio * preset.sigma_gnd, vdop="worst")
    return s.replace(vdop=scale * s.vdop)


def close(value):
    return approx(value, rel=1e-6, abs=0)


@ratios
@pytest.mark.parametrize("receivers", [2, 3, 4])
def test_one_fault(kept, receivers, ratio):
    for s, t in [
        (system(CAT_III, receivers, ratio), np.inf),
        (system(CAT_I, receivers, ratio, 0.5), 3),
    ]:
        e_max, height = single.peak(s, t)
        assert height == close(kept.air_given(s, e_max, threshold=t))
        for e in e_max + s.sigma_v * np.array([-2, -0.01, 0.01, 3]):
            assert height >= single.pmi_given_error(s, e, t) * (1 - 1e-12)
            assert single.pmi_given_error(s, e, t) == close(kept.air_given(s, e, threshold=t))
        for u in (0.8 * e_max, 1.3 * e_max):
            assert single.pmi_uniform(s, u, t) == close(kept.air_uniform(s, u, 1, threshold=t))


@ratios
@pytest.mark.parametrize("receivers", [3, 4])
def test_two_faults(kept, receivers, ratio):
    for s, t in [
        (system(CAT_III, receivers, ratio), np.inf),
        (system(CAT_I, receivers, ratio, 0.5), 3),
    ]:
        centre, gap = dual.peak(s, t).error, min(s.t_vpl, t)
        for shift, half in [(0, 0), (-2, 0.7), (2, 1.2)]:
            e = centre + shift * s.sigma_v + half * gap * np.array([1, -1])
            assert dual.pmi_given_errors(s, *e, t) == close(kept.air_given(s, *e, threshold=t))
        u = 1.2 * centre + s.sigma_v
        assert dual.pmi_uniform(s, u, t) == close(kept.air_uniform(s, u, 2, t))


@pytest.mark.parametrize("receivers", [3, 4])
def test_both_routes_tend_to_the_papers_model(kept, receivers):
    s = system(CAT_I, receivers, 1e-9)
    assert kept.air_given(s, 19) == close(float(oracle.single(s, 19)))
    assert kept.air_given(s, 17, 14) == close(float(kept.dual(s, 17, 14)))
    assert kept.air_uniform(s, 20, 2) == close(float(kept.dual_uniform(s, 20)))


@pytest.mark.parametrize(
    ("preset", "limits", "peak", "area", "worst", "gain", "pair", "u", "mean"),
    [
        # The mean for CAT I is confirmed by a 3000 x 3000 grid of eq. 68, which gives 8.09592e-3.
        (CAT_I, (5.916642, 3.695652), (12.428, 9.067787e-4), 3.532655e-3, (14.49, 2.347398e-4),
         7.95, 3.952256e-2, 17, 8.0959e-3),
        (CAT_III, (3.549015, 1.579278), (5.716, 3.748303e-6), 5.195972e-6, (6.56, 7.675507e-7),
         12.17, 6.858302e-4, 9, 3.8228e-4),
    ],
)  # fmt: skip
def test_as_large_as_the_grounds(preset, limits, peak, area, worst, gain, pair, u, mean):
    s = system(preset, 3, 1)
    assert (s.vdop, s.t_vpl) == approx(limits, abs=5e-7) and s.t_vpl == approx(s.t_pd)
    assert s.sigma_h1 == approx(s.sigma_v * 1.5**0.5)
    for found, (place, height) in ((single.peak(s), peak), (single.worst_uniform(s), worst)):
        assert found == (approx(place, abs=0.005), close(height))
    assert single.area(s) == close(area)
    assert stats.norm.sf(s.k_md) / single.worst_uniform(s).probability == approx(gain, abs=0.005)
    assert dual.pmi_given_errors(s, s.val + s.t_vpl, s.val + s.t_vpl) == close(pair)
    assert dual.pmi_uniform(s, u) == approx(mean, rel=2e-5)
