"""The chance that a fault makes the station blame a healthy receiver."""

import numpy as np
import pytest
from pytest import approx

from laaslib import CAT_I, CAT_III, simulate, single

TIGHT = CAT_I.replace(k_ffd_gnd=1.5)  # the wedge's mirror image counts too


@pytest.mark.parametrize("s", [CAT_I, CAT_III, TIGHT])
def test_against_mpmath(kept, s):
    faults = s.t_mrcc * np.array([[0, 1, 3], [-3, 5, 9]])
    expected = [[kept.wrong_exclusion(s, float(f)) for f in row] for row in faults]
    assert single.wrong_exclusion(s, faults) == approx(np.array(expected), rel=1e-7, abs=0)


@pytest.mark.parametrize(("s", "fault"), [(CAT_I, 2.02), (CAT_I.replace(k_ffd_gnd=4), -1.2)])
def test_against_the_simulated_station(s, fault):
    errors = np.random.default_rng(0).normal(0, s.sigma_gnd, (3, 1_000_000))
    errors[0] = fault
    kept = simulate.screen(s, errors)
    blamed = np.mean(kept[0] & ~kept.all(axis=0))
    assert blamed == approx(single.wrong_exclusion(s, fault), abs=3 * np.sqrt(blamed / 1e6))


@pytest.mark.parametrize(("s", "printed"), [(CAT_I, 1e-3), (CAT_III, 1e-5)])
def test_the_papers_multiplier_is_the_least_half_that_meets_its_figure(s, printed):
    faults = s.t_mrcc * np.linspace(0, 6, 121)
    curve = single.wrong_exclusion(s, faults)
    lower = single.wrong_exclusion(s.replace(k_ffd_gnd=s.k_ffd_gnd - 0.5), faults)
    assert curve.argmax() == 60 and curve.max() < printed < lower.max()


def test_its_edges():
    assert isinstance(single.wrong_exclusion(CAT_I, 2), float)
    assert single.wrong_exclusion(CAT_I, [1e3, -np.inf]).tolist() == [0, 0]
    with pytest.raises(ValueError, match="range_error must not be NaN"):
        single.wrong_exclusion(CAT_I, np.nan)
    for m in (2, 4):
        with pytest.raises(ValueError, match=f"three receivers, not {m}"):
            single.wrong_exclusion(CAT_I.replace(receivers=m), 2)
