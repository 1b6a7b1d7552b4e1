"""A station that excludes a receiver: the count of pairs holds, and the margin does not."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm, qmc

from laaslib import CAT_I, CAT_III, almanac, geometry, simulate, single

ORBITS = almanac.standard()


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


@pytest.mark.parametrize(
    ("errors", "by_satellite", "whole", "alert"),
    [
        ([[1, 1], [0, 0], [0, 0]], "11 11 11", "11 11 11", "11 11 11"),
        ([[9, 1], [0, 0], [0, 0]], "01 11 11", "00 11 11", "00 00 00"),
        ([[9, 0], [0, 2.2], [0, 0]], "01 10 11", "00 11 11", "00 00 00"),
        ([[9, 0], [0, 3], [0, 0]], "01 10 11", "00 00 00", "00 00 00"),
        ([[9, 0], [0, 5], [0, 0], [0, 0]], "01 10 11 11", "00 00 11 11", "00 00 00 00"),
        ([[9, 0], [0, 0]], "01 01", "00 00", "00 00"),
    ],
)
def test_the_three_stations_on_two_satellites(errors, by_satellite, whole, alert):
    s = CAT_I.replace(receivers=len(errors))
    for rule, expected in {"satellite": by_satellite, "whole": whole, "alert": alert}.items():
        kept = simulate.screen(s, errors, rule).astype(int)
        assert " ".join(f"{first}{second}" for first, second in kept) == expected
    with pytest.raises(ValueError, match="satellite, whole, alert, not 'all'"):
        simulate.screen(s, errors, "all")


def misled_in_height(s, errors, per_range):
    """The rule on height errors that are `per_range` times the range errors; excluding, alert."""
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


def sky(second, out=0, index=0):
    seen = geometry.skies(ORBITS, 38.95, -77.45, ORBITS.toa + second, outages=out)
    angles = seen.azimuth_deg[index, seen.used[index]], seen.elevation_deg[index, seen.used[index]]
    return *angles, geometry.weights(*angles)


SKIES = [sky(0), sky(30_000), sky(0, 1, 3), sky(60_000, 2, 5)]


def patterns(s_v):
    """Range errors that make a metre of height: NaN marks a healthy range."""
    weightiest = np.abs(s_v) == np.abs(s_v).max()
    return np.sign(s_v) / np.abs(s_v).sum(), np.where(weightiest, 1 / s_v, np.nan)


@pytest.mark.parametrize("m", [3, 4])
def test_large_equal_faults_mislead_a_station_that_excludes(m):
    s = CAT_III.replace(receivers=m)
    for azimuth, elevation, s_v in SKIES[:2]:
        faults = np.broadcast_to(50 * patterns(s_v)[1], (2, 500, s_v.size))
        run = simulate.station(s, azimuth, elevation, faults)
        assert run.misled.mean() > 0.99 and np.median(run.error) == approx(50, abs=0.1)
        assert not run.kept[2:, :, np.abs(s_v).argmax()].any()


def test_two_faults_that_differ_by_satellite_beat_three_tenths():
    azimuth, elevation = [78, 44, 262, 159, 314, 66, 230], [41, 21, 23, 31, 21, 75, 48]
    first = [-1.5, 5.5, 8.1, 8.9, 8.5, -5.4, -1.3]
    second = [-0.5, -5.0, 12.5, -0.2, 7.4, 7.5, -1.7]
    x1, x2 = 2 * qmc.Sobol(2, seed=4).random_base2(14).T - 1
    faults = np.outer(x1, first), np.outer(x2, second)
    g = simulate.station(CAT_III, azimuth, elevation, faults).misled.mean()
    assert g == approx(0.386, abs=0.006)


def per_fault(s, azimuth, elevation, faults, rule):
    """P(MI), with the healthy receivers' noise aimed up or down by K_MD, and weighted back."""
    rng = np.random.default_rng(0)
    weights = geometry.weights(azimuth, elevation)
    up = weights / np.linalg.norm(weights) / np.sqrt(s.receivers - 1)
    z = rng.standard_normal((s.receivers - 1, *faults.shape))
    z += s.k_md * rng.choice([-1, 1], (len(faults), 1)) * up
    scores = np.exp(s.k_md**2 / 2) / np.cosh(s.k_md * (z * up).sum(axis=(0, 2)))
    ranges = [faults, *(s.sigma_gnd * z)]
    return np.mean(scores * simulate.station(s, azimuth, elevation, ranges, rule=rule).misled)


@pytest.mark.parametrize(("rule", "expected"), [("alert", 5.40e-5), ("satellite", 2.17e-4)])
def test_excluding_satellite_by_satellite_undoes_the_papers_margin(rule, expected):
    sky = [333.8, 303.0, 167.8, 284.5, 53.7, 82.0], [5.8, 21.4, 53.5, 30.8, 24.4, 39.3]
    faults = np.outer(np.linspace(0, 1, 100_000), [1.9, -4.1, 1.1, -2.9, -1.8, -2.2])
    found = per_fault(CAT_I, *sky, faults, rule)
    assert found == approx(expected, rel=0.08)

    allowed = single.worst_uniform(CAT_I.replace(vdop="worst")).probability
    assert found / allowed == approx(1.7 if rule == "satellite" else 0.42, rel=0.08)


SECOND_SPIKE = [124, 170, 279, 84, 191, 228], [34, 80, 83, 59, 30, 57]


def second_spike(sizes):
    """Receiver 1's range errors for these height errors. From 10 to 16 m, one just fails MRCC."""
    weights = geometry.weights(*SECOND_SPIKE)
    even = np.outer(sizes, np.sign(weights) / np.abs(weights).sum())
    others = np.sign(weights) * (np.arange(6) != 1)
    uneven = np.outer(sizes + 2.3 * weights[1], others / (weights @ others))
    uneven[:, 1] = -2.3
    return np.where(((sizes > 10) & (sizes < 16))[:, None], uneven, even)


def after_a_wrong_exclusion(sizes):
    """P(MI) with a healthy receiver excluded whole. Each one's noise is aimed up in turn."""
    rng = np.random.default_rng(0)
    weights = geometry.weights(*SECOND_SPIKE)
    up = weights / np.linalg.norm(weights)
    z = rng.standard_normal((2, sizes.size, 6))
    z[0] += 3 * up
    scores = 2 * np.exp(3**2 / 2) / np.exp(3 * z @ up).sum(axis=0)  # the two are alike
    run = simulate.station(CAT_I, *SECOND_SPIKE, [second_spike(sizes), *(0.3 * z)], rule="whole")
    return np.mean(scores * run.misled * ~run.kept[1:].all(axis=(0, 2)))


def test_excluding_whole_undoes_it_too():
    weights = geometry.weights(*SECOND_SPIKE)
    vdop = np.linalg.norm(weights)
    assert vdop == approx(8.062, abs=5e-4) and vdop < CAT_I.worst_vdop
    sizes = np.linspace(0, 21.4, 100_000)
    assert second_spike(sizes) @ weights == approx(sizes)  # so the height error is uniform

    alerting = single.pmi_uniform(CAT_I.replace(vdop=vdop), 21.4)  # MRCC seldom fails on the spike
    assert per_fault(CAT_I, *SECOND_SPIKE, second_spike(sizes), "alert") == approx(alerting, 0.05)
    wrongly = after_a_wrong_exclusion(np.linspace(10, 16, 100_000)) * 6 / 21.4
    assert (alerting, wrongly) == (approx(1.274e-4, rel=0.01), approx(1.63e-5, rel=0.06))

    limit = CAT_I.single_risk / single.worst_uniform(CAT_I.replace(vdop="worst")).probability
    assert limit * alerting < CAT_I.single_risk
    assert limit * (alerting + wrongly) / CAT_I.single_risk == approx(1.12, abs=0.015)


def test_the_second_spike_is_where_two_receivers_have_theirs():
    assert single.peak(CAT_I.replace(receivers=2, vdop=8.062)).error == approx(13, abs=0.02)
    assert after_a_wrong_exclusion(np.full(60_000, 13.0)) == approx(1.8e-4, rel=0.15)


@pytest.mark.parametrize("rule", ["alert", "whole", "satellite"])
def test_a_fault_of_the_worst_size_reaches_the_standards_rule(rule):
    azimuth, elevation, s_v = SKIES[0]
    vdop = np.linalg.norm(s_v)
    s = CAT_I.replace(val=CAT_I.val * vdop / CAT_I.worst_vdop, vdop=vdop)
    faults = np.tile(single.peak(s).error * patterns(s_v)[0], (30_000, 1))
    assert per_fault(s, azimuth, elevation, faults, rule) == approx(norm.sf(2.9), rel=0.05)


def test_the_aircraft_tests_the_fault_free_level_too():
    azimuth, elevation, s_v = SKIES[0]
    level = 5.810 * 0.3 * np.linalg.norm(s_v) / np.sqrt(3)  # K_ffmd sigma_H0
    shared = np.broadcast_to(9 * np.sign(s_v), (3, 1, s_v.size))  # in no B value
    for val, misled in ((1.01 * level, True), (0.99 * level, False)):
        run = simulate.station(CAT_I.replace(val=val), azimuth, elevation, shared)
        assert run.vpl == approx(level, rel=1e-3) and run.misled == misled


def test_the_aircraft_uses_what_remains():
    azimuth, elevation, s_v = SKIES[0]
    s = CAT_I.replace(sigma_gnd=1e-3, sigma_air=1.0, k_md=2, single_risk=0.5)
    faults = np.full((2, 4000, s_v.size), np.nan)
    faults[:, :, 0] = [[30], [-9]]  # no two agree on this satellite
    run = simulate.station(s, azimuth, elevation, faults)
    vdop = np.linalg.norm(geometry.weights(azimuth[1:], elevation[1:]))
    assert run.vpl == approx(2 * vdop, rel=2e-3) and run.error.std() == approx(vdop, rel=0.04)

    faults = np.zeros((3, 1, s_v.size))
    faults[0] = 30  # so two receivers remain, and one if another fails
    level = simulate.station(CAT_I.replace(single_risk=0.1), azimuth, elevation, faults).vpl
    assert level == approx(2.9 * 0.3 * np.linalg.norm(s_v))
    faults[1] = -30
    assert simulate.station(CAT_I, azimuth, elevation, faults).vpl == np.inf
