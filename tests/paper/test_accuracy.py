"""The library against mpmath: 1e-9 down to 1e-300 for conditionals, 1e-7 to 1e-30 for integrals."""

import numpy as np
import oracle
import pytest
from pytest import approx

from laaslib import CAT_I, CAT_III, dual, single

SYSTEMS = {
    "CAT I": CAT_I,
    "CAT III": CAT_III,
    "good sky": CAT_III.replace(vdop=0.7),
    "almost noiseless": CAT_I.replace(vdop=0.01),
    "almost always alerts": CAT_III.replace(vdop=8.756),
    "noise beyond VAL": CAT_I.replace(k_md=0.05, vdop=150),
    "strict": CAT_III.replace(k_md=10, vdop=3),
    "stricter": CAT_III.replace(k_md=36, vdop=1),
    "two": CAT_I.replace(receivers=2, vdop="worst"),
    "four": CAT_III.replace(receivers=4, vdop="worst"),
    "four, good sky": CAT_I.replace(receivers=4, vdop=1),
    "four, almost always alerts": CAT_III.replace(receivers=4, vdop=10.72),
    "four, noise beyond VAL": CAT_I.replace(receivers=4, k_md=0.05, vdop=60),
}
any_system = pytest.mark.parametrize("s", SYSTEMS.values(), ids=SYSTEMS)
WITH_DUAL = {name: s for name, s in SYSTEMS.items() if s.receivers > 2}
dual_system = pytest.mark.parametrize("s", WITH_DUAL.values(), ids=WITH_DUAL)


def conditional(value):
    return approx(float(value), rel=1e-9, abs=1e-309)


def integral(value):
    return approx(float(value), rel=1e-7, abs=1e-37)


@any_system
def test_single_conditional(s):
    sizes = single.peak(s).error + s.sigma_v * np.array([-50, -15, -3, -0.2, 0, 0.3, 4, 15, 22])
    for e in [0, s.val, *sizes]:
        assert single.pmi_given_error(s, e) == conditional(oracle.single(s, e))
        for t in (s.t_pd, 1e-11):
            assert single.pmi_given_error(s, e, t) == conditional(oracle.single(s, e, t))


def test_the_deepest_tail_is_really_reached():
    assert 1e-300 < oracle.single(CAT_III, 33) < 1e-290
    assert single.pmi_given_error(CAT_III, 33) == conditional(oracle.single(CAT_III, 33))


@any_system
def test_single_uniform(kept, s):
    widths = single.peak(s).error + s.sigma_v * np.array([-10, -2, 0, 0.5, 30])
    for width in [1e-9, s.val / 2, *widths[widths > 0]]:
        assert single.pmi_uniform(s, width) == integral(kept.single_uniform(s, width))


@dual_system
def test_dual_conditional(kept, s):
    centre, t = dual.peak(s).error, s.t_vpl
    for shift, gap in [(0, 0), (-4, 0.5), (1, 1.7), (9, 0.2), (25 if s.receivers == 4 else 36, 0)]:
        e1, e2 = centre + shift * s.sigma_v + gap * t, centre + shift * s.sigma_v - gap * t
        assert dual.pmi_given_errors(s, e1, e2) == conditional(kept.dual(s, e1, e2))
    assert dual.pmi_given_errors(s, 1.5, -0.5) == conditional(kept.dual(s, 1.5, -0.5))


@dual_system
def test_dual_uniform(kept, s):
    centre = dual.peak(s).error
    for width in (abs(s.val - 3 * s.sigma_v), centre, 1.4 * centre + s.sigma_v):
        assert dual.pmi_uniform(s, width) == integral(kept.dual_uniform(s, width))


@pytest.mark.parametrize("s", [CAT_I, SYSTEMS["four"], SYSTEMS["four, noise beyond VAL"]])
def test_dual_uniform_is_the_mean_over_all_four_quadrants(s):
    e = 16 * np.linspace(-1, 1, 1201)[1::2]
    assert dual.pmi_uniform(s, 16) == approx(dual.pmi_given_errors(s, e[:, None], e).mean(), 2e-3)
