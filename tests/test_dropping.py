"""A station that drops a receiver: the bound, and the simulated station that it must hold for."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm, qmc

from laaslib import CAT_I, CAT_III, almanac, gbas, geometry, simulate, single

ORBITS = almanac.standard()


@pytest.mark.parametrize(
    ("s", "independent", "faults", "common", "bearable"),
    [(CAT_I, 1.95886e-4, 1, 1.49934e-5, 1.49971e-2), (CAT_III, 5e-5, 2, 7.49998e-8, 7.20004e-5)],
)
def test_the_bound(s, independent, faults, common, bearable):
    assert gbas.dropping(s)[:2] == (approx(independent, rel=5e-6), faults)
    assert gbas.dropping(s, 0.01) == (approx(common, rel=5e-6), 2, None, None)
    assert gbas.bearable_common_cause(s) == approx(bearable, rel=5e-6)
    assert gbas.dropping(s.replace(receivers=4), 0.01).p_fault == approx(common, rel=5e-6)


@pytest.mark.filterwarnings("error")
def test_with_two_receivers_two_faults_always_mislead():
    s = CAT_III.replace(receivers=2)
    assert gbas.dropping(s).p_fault == approx(7.5e-10**0.5)
    assert gbas.dropping(s, 0.5).p_fault == approx(
        max(np.roots([0.25, 0.5, -7.5e-10])), rel=1e-6, abs=0
    )
    assert gbas.bearable_common_cause(s) == approx(6.5e-5, rel=1e-4)


def test_the_ends_of_the_bearable_share():
    assert gbas.bearable_common_cause(CAT_III, 5.1e-5) is None  # two faults forbid it
    assert gbas.bearable_common_cause(CAT_I, 2e-4) is None  # one fault does
    assert gbas.bearable_common_cause(CAT_III, 7e-10) == 1
    with pytest.raises(ValueError, match="p_fault"):
        gbas.bearable_common_cause(CAT_I, 0)


def test_it_never_promises_more_than_an_alert_even_where_noise_rivals_val():
    s = CAT_I.replace(k_md=0.2, k_ffd=1, sigma_air=2, single_risk=0.1)
    assert s.dual_risk / gbas.binding(s).p_fault ** 2 > 0.5
    for beta in (0, 1e-4, 0.1):
        assert gbas.dropping(s, beta).p_fault <= gbas.binding(s, beta).p_fault
    assert gbas.dropping(s, gbas.bearable_common_cause(s, 1e-4)).p_fault == approx(1e-4)


def test_at_a_site_one_fault_can_set_it():
    site = gbas.site(CAT_I, geometry.skies(ORBITS, 38.95, -77.45, outages=2), "B")
    assert gbas.dropping(CAT_I, site=site) == gbas.binding(CAT_I, site=site, faults=[1])


@pytest.mark.parametrize(
    ("errors", "kept"),
    [
        ([0.3, -0.2, 0.1], [1, 1, 1]),
        ([2.0, 0, 0], [1, 1, 1]),  # B = 0.667, and the limit is 0.674
        ([2.1, 0, 0], [0, 1, 1]),
        ([30, 0.2, 0], [0, 1, 1]),  # all three fail at first
        ([2.4, 2.3, 0], [1, 1, 0]),
        ([30, 2.3, 0], [0, 1, 1]),  # B = 1.15, and the limit for two is 1.167
        ([30, 2.4, 0], [0, 0, 0]),
        ([9, -5, 0.1, 0], [0, 0, 1, 1]),
        ([9, 9, 0.1, 0], [1, 1, 0, 0]),
        ([9, 0], [0, 0]),
    ],
)
def test_the_rule(errors, kept):
    assert simulate.screen(CAT_I.replace(receivers=len(errors)), errors).tolist() == kept


def misled_in_height(s, errors, per_range):
    """The rule on height errors that are `per_range` times the range errors; dropping, alert."""
    kept = simulate.screen(s, errors / per_range)
    m = np.maximum(kept.sum(0), 2)
    error = (errors * kept).sum(0) / m
    b = (np.abs(errors - error) * kept).max(0) / (m - 1)
    misled = (np.abs(error) > s.val) & (b + s.k_md * s.sigma_v / np.sqrt(m - 1) < s.val)
    return misled.mean(), (misled & kept.all(0)).mean()


@pytest.mark.parametrize(
    ("preset", "vdop", "g", "c"),
    [
        (CAT_I, 1, (0.1418, 0), (0.9, 0)),
        (CAT_I, 3.794, (0.2133, 0.1585), (0.85, 0.08)),
        (CAT_III, 1, (0.1998, 0), (0.8957, 0)),
        (CAT_III, 2.170, (0.2080, 0.1475), (0.85, 0.0757)),
    ],
)
def test_the_reference_values_in_the_position_domain(preset, vdop, g, c):
    s = preset.replace(vdop=vdop)
    a, b, z = qmc.Sobol(3, seed=1).random_base2(18).T
    healthy = s.sigma_v * norm.ppf(z)
    first, second = s.val * (2 * a - 1), s.val * (2 * b - 1)
    independent = np.array([3 * first, 3 * second, healthy])
    assert misled_in_height(s, independent, 3 * vdop) == approx(g, abs=1e-3)
    alike = np.array([10 * first, 10 * first, healthy])
    assert misled_in_height(s, alike, 3 * vdop) == approx(c, abs=1e-3)


@pytest.mark.parametrize(("m", "top"), [(3, 0.3), (4, 0.284)])
def test_without_noise_no_threshold_and_no_range_beats_the_bound(m, top):
    s = CAT_I.replace(val=1, vdop=1e-9, receivers=m)
    square = 2 * qmc.Sobol(2, seed=3).random_base2(14).T - 1
    healthy = np.full((m - 2, square.shape[1]), 1e-9) * np.arange(m - 2)[:, None]
    found = [
        misled_in_height(s, np.vstack([u * square, healthy]), t / s.t_mrcc)[0]
        for t in (0.2, 0.4, 0.6, 0.8, 0.9, 1, 1.2, 3)
        for u in (1.5, 2, 2.5, 3, 3.4, 3.75, 4.2, 4.6, 5, 5.4, 6, 7, 9)
    ]
    assert max(found) == approx(top, abs=0.003)


def sky(second, out=0, index=0):
    seen = geometry.skies(ORBITS, 38.95, -77.45, ORBITS.toa + second, outages=out)
    angles = seen.azimuth_deg[index, seen.used[index]], seen.elevation_deg[index, seen.used[index]]
    return *angles, geometry.weights(*angles)


SKIES = [sky(0), sky(30_000), sky(0, 1, 3), sky(60_000, 2, 5)]


def patterns(s_v):
    """Range errors that make a metre of height: NaN marks a healthy range."""
    weightiest = np.abs(s_v) == np.abs(s_v).max()
    return np.sign(s_v) / np.abs(s_v).sum(), np.where(weightiest, 1 / s_v, np.nan)


@pytest.mark.parametrize(
    "s",
    [CAT_I, CAT_III.replace(sigma_air=0.2), CAT_III.replace(receivers=4, k_ffd_gnd=15)],
    ids=range(3),
)
def test_on_real_skies_two_independent_faults_stay_within_the_bound(s):
    sizes = s.val * (2 * qmc.Sobol(2, seed=4).random_base2(11).T - 1)
    found = [
        simulate.station(s, azimuth, elevation, u * sizes[..., None] * pattern).misled.mean()
        for azimuth, elevation, s_v in SKIES
        for pattern in patterns(s_v)
        for u in (2, 3, 3.75, 5.5)
    ]
    assert 0.15 < max(found) < 0.3


@pytest.mark.parametrize("m", [3, 4])
def test_like_faults_get_through_nearly_always(m):
    s = CAT_III.replace(receivers=m)
    for azimuth, elevation, s_v in SKIES[:2]:
        faults = np.broadcast_to(50 * patterns(s_v)[1], (2, 500, s_v.size))
        run = simulate.station(s, azimuth, elevation, faults)
        assert run.misled.mean() > 0.99 and np.median(run.error) == approx(50, abs=0.1)
        assert not run.kept[2:, :, np.abs(s_v).argmax()].any()


@pytest.mark.parametrize(("m", "own_noise", "kept"), [(3, 1, 1), (4, 1, 0.5), (4, 0, 1)])
def test_a_fourth_receiver_cannot_be_counted_on(m, own_noise, kept):
    errors = np.random.default_rng(0).normal(0, CAT_III.sigma_gnd, (m, 20_000))
    errors[:2] = 5 + own_noise * errors[:2]
    found = simulate.screen(CAT_III.replace(receivers=m), errors)
    assert found[:2].all(axis=0).mean() == approx(kept, abs=0.015)


@pytest.mark.parametrize("m", [3, 4])
def test_one_fault_is_no_worse_than_with_an_alert(m):
    """With a small K_MD and VAL, so that there is something to count."""
    seen = 0
    for azimuth, elevation, s_v in SKIES[::2]:
        s = CAT_I.replace(receivers=m, k_md=1, vdop=np.linalg.norm(s_v))
        s = s.replace(val=s.val * s.vdop / s.worst_vdop)
        width, bound = single.worst_uniform(s)
        sizes = width * np.linspace(-1, 1, 20_000)
        for pattern in patterns(s_v):
            misled = simulate.station(s, azimuth, elevation, sizes[None, :, None] * pattern).misled
            assert misled.mean() < bound * 1.15  # three standard errors
            seen = max(seen, misled.mean() / bound)
    assert seen > 0.7


def test_the_aircraft_uses_what_remains():
    azimuth, elevation, s_v = SKIES[0]
    s = CAT_I.replace(sigma_gnd=1e-3, sigma_air=1.0, k_md=2)
    faults = np.full((2, 4000, s_v.size), np.nan)
    faults[:, :, 0] = [[30], [-9]]  # no two agree on this satellite
    run = simulate.station(s, azimuth, elevation, faults)
    vdop = np.linalg.norm(geometry.weights(azimuth[1:], elevation[1:]))
    assert run.vpl == approx(2 * vdop, rel=2e-3) and run.error.std() == approx(vdop, rel=0.04)

    faults = np.zeros((3, 1, s_v.size))
    faults[0] = 30  # so two receivers remain, and one if another fails
    level = simulate.station(CAT_I, azimuth, elevation, faults).vpl
    assert level == approx(2.9 * 0.3 * np.linalg.norm(s_v))
    faults[1] = -30
    assert simulate.station(CAT_I, azimuth, elevation, faults).vpl == np.inf
