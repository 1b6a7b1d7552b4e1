"""The weighted solution, availability, and the binding case."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from laaslib import CAT_I, CAT_III, almanac, dual, gbas, geometry, single
from laaslib._model.budget import Case
from laaslib._model.faults import Model, model_of

AZIMUTH = np.array([15, 62, 110, 158, 203, 247, 291, 338])
ELEVATION = np.array([72, 18, 41, 9, 55, 27, 12, 33])
ORBITS = almanac.standard()
# The riskiest VDOP of these is neither the crossover nor the worst allowed.
INSIDE = CAT_III.replace(
    val=5.89, k_md=2.37, k_ffd=0.66, k_ffd_gnd=2.56, satellites=17, sigma_gnd=0.06, sigma_air=0.41
)
TWO_HUMPS = CAT_I.replace(
    val=5.4, k_md=3.05, k_ffd=0.85, k_ffd_gnd=3.04, satellites=13, sigma_gnd=0.095, sigma_air=0.78
)


def test_a_sky_against_maast():
    """Stanford's MAAST gives 0.39398 with the troposphere, which accounts for 2e-4 of it."""
    sigma_v, sigma_a, _ = gbas.sigmas(AZIMUTH, ELEVATION)
    assert np.hypot(sigma_v / 3**0.5, sigma_a) == approx(0.39398 * (1 - 2e-4), rel=6e-5)


@pytest.mark.parametrize(
    ("gad", "aad", "ground", "a2", "noise"),
    [
        ("A", "A", lambda el: 0.5 + 1.65 * np.exp(-el / 14.3), 0.08, (0.15, 0.43, 6.9)),
        ("b", "B", lambda el: 0.16 + 1.07 * np.exp(-el / 15.5), 0.08, (0.11, 0.13, 4)),
    ],
)
def test_other_designators_by_whitened_least_squares(gad, aad, ground, a2, noise):
    az, el = np.radians([AZIMUTH, ELEVATION])
    g = ground(ELEVATION)
    r2 = a2**2 + (noise[0] + noise[1] * np.exp(-ELEVATION / noise[2])) ** 2
    r2 += (0.13 + 0.53 * np.exp(-ELEVATION / 10)) ** 2
    r2 += 0.3**2 / (1 - (6378.1363 * np.cos(el) / 6728.1363) ** 2)
    w = (g**2 / 4 + r2) ** -0.5
    rows = np.column_stack([np.cos(el) * np.cos(az), np.cos(el) * np.sin(az), np.sin(el), el**0])
    s_v = np.linalg.pinv(rows * w[:, None])[2] * w
    expected = np.sqrt(s_v**2 @ g**2), np.sqrt(s_v**2 @ r2), np.abs(s_v) @ g
    assert gbas.sigmas(AZIMUTH, ELEVATION, 4, gad, aad, 0.3) == approx(expected)


def test_many_skies_at_once():
    used = np.arange(8) < np.array([[8], [6], [3]])
    found = np.transpose(gbas.sigmas([AZIMUTH] * 3, [ELEVATION] * 3, used=used))
    assert found[0] == approx(gbas.sigmas(AZIMUTH, ELEVATION))
    assert found[1] == approx(gbas.sigmas(AZIMUTH[:6], ELEVATION[:6]))
    assert np.isinf(found[2]).all()


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        ((AZIMUTH[:3], ELEVATION[:3]), "no position solution"),
        ((AZIMUTH, ELEVATION[:7]), "per satellite"),
        ((ELEVATION, AZIMUTH), "elevation_deg"),
        ((AZIMUTH, ELEVATION, 5), "receivers"),
        ((AZIMUTH, ELEVATION, 3, "D"), "gad"),
        ((AZIMUTH, ELEVATION, 3, "C", "B", -1), "sigma_iono"),
    ],
)
def test_bad_arguments(arguments, word):
    with pytest.raises(ValueError, match=word):
        gbas.sigmas(*arguments)


def test_the_reference_day():
    skies = geometry.skies(ORBITS, 38.95, -77.45, outages=(0, 1, 2))
    site, full = gbas.site(CAT_III, skies, "C", "B"), skies.outages == 0
    assert np.bincount(skies.outages[site.available]).tolist() == [288, 2111, 6053]
    assert site.vpl_h0[full].max() == approx(5.039, abs=5e-4)
    assert np.median(site.sigma_a[full] / site.sigma_v[full]) == approx(1.29, abs=0.005)
    p_fault, _, vdop, sky = gbas.binding(CAT_III, site=site, faults=[1])
    found = CAT_III.replace(vdop=1, sigma_gnd=site.sigma_v[sky], sigma_air=site.sigma_a[sky])
    assert p_fault == approx(allowed(found, 0, site.threshold[sky])[0]) and vdop == site.vdop[sky]

    # The reference is for the sky that is riskiest if one fault gets the whole budget.
    lengths = np.transpose([site.sigma_v, site.sigma_a, site.threshold])
    (row,) = np.flatnonzero((np.abs(lengths - (0.4404, 0.7487, 1.8293)) < 5e-5).all(axis=1))
    v, a, t = lengths[row]
    there = CAT_III.replace(vdop=1, sigma_gnd=v, sigma_air=a)
    assert 1e-10 / single.worst_uniform(there, t).probability == approx(1.350e-4, abs=5e-8)
    assert 0.75 * 1.350e-4 < p_fault <= allowed(there, 0, t)[0]


@pytest.mark.parametrize("m", [2, 3, 4])
def test_each_sky_gets_the_tighter_of_its_own_two_thresholds(m):
    s, times = CAT_III.replace(receivers=m, sigma_air=0.1), np.arange(0, 86_400, 3600)
    skies = geometry.skies(ORBITS, 38.95, -77.45, times, outages=1)
    _, vdop, vmax = geometry.survey(ORBITS, 38.95, -77.45, times, outages=1)
    plain, weighted = gbas.site(s, skies), gbas.site(s, skies, "C")
    vpl, mrcc = single.thresholds(s, vdop).vpl, s.t_mrcc * vmax
    assert plain.threshold == approx(np.minimum(vpl, mrcc)) and 0 < np.mean(mrcc < vpl) < 1
    assert (plain.available == ((vdop <= s.worst_vdop) & (plain.vpl_h0 <= 5.3))).all()

    v, a, total = gbas.sigmas(skies.azimuth_deg, skies.elevation_deg, m, used=skies.used)
    vpl, mrcc = 5.3 - 4.28 * np.sqrt(v**2 / (m - 1) + a**2), 7.5 * total / np.sqrt(m * (m - 1))
    assert weighted.threshold == approx(np.minimum(vpl, mrcc)) and 0 < np.mean(mrcc < vpl) < 1


def allowed(s, beta, threshold):
    """The tolerable P_fault of one geometry, from one fault and from two."""
    sigma_h0 = np.sqrt(s.sigma_v**2 / s.receivers + s.sigma_a**2)
    noise = min(2 * norm.sf(s.val / sigma_h0), s.single_risk / (s.receivers + 1))
    one = min(
        (s.single_risk - noise) / max(single.worst_uniform(s, threshold).probability, 1e-300), 1
    )
    return one, dual.max_fault_probability(s, beta, threshold) if s.receivers > 2 else 1


@pytest.mark.parametrize(
    ("s", "gad", "beta"),
    [
        (CAT_III, None, 0),
        (CAT_III, "C", 0.01),
        (CAT_I.replace(sigma_air=0.3), None, 0.001),
        (CAT_III.replace(receivers=4), "B", 0),
        (CAT_III.replace(receivers=2), "C", 0),
    ],
)
def test_screening_finds_what_computing_every_sky_finds(s, gad, beta):
    skies = geometry.skies(ORBITS, 47.45, -122.31, [3000, 50_000], 10, (0, 1, 2))
    site = gbas.site(s, skies, gad)
    rows = np.flatnonzero(site.available)
    assert len(rows) > 20
    k = Model(s.val, s.receivers, site.sigma_v, site.sigma_a, site.threshold).take(rows)
    every = [1 / Case(s, faults, beta).worst(k) for faults in (1, 2)[: s.receivers - 1]]
    for faults, values in enumerate(every, 1):
        found = gbas.binding(s, beta, site, [faults])
        assert (found.p_fault, found.sky) == (approx(values.min(), 1e-6), rows[values.argmin()])
        v, a, t = (field[values.argmin()] for field in k.arrays)
        there = allowed(s.replace(vdop=1, sigma_gnd=v, sigma_air=a), beta, t)
        assert found.p_fault == approx(there[faults - 1], 1e-6)
    both = gbas.binding(s, beta, site)
    least = np.min(every, axis=1)
    assert (both.p_fault, both.faults) == (approx(least.min(), 1e-6), least.argmin() + 1)


@pytest.mark.parametrize(
    ("s", "beta"),
    [
        (CAT_I, 0),
        (CAT_III.replace(sigma_air=0.2), 0.01),
        (CAT_III.replace(receivers=4, k_ffd_gnd=1.5), 0),
        (CAT_I.replace(receivers=2, sigma_air=1), 0),
        (CAT_I.replace(k_md=0.8, k_ffd=1, satellites=30), 0.3),
        (INSIDE, 0),
        (TWO_HUMPS, 0.01),
        (CAT_I.replace(sigma_air=0.3), 0),  # the noise's share reaches its cap on the way
    ],
)
def test_no_allowed_vdop_is_riskier_than_the_binding_one(s, beta):
    crossover = min(single.crossovers(s)[0], s.worst_vdop)
    vdops = np.append(np.linspace(0.1, 1, 6) * crossover, np.linspace(crossover, s.worst_vdop, 48))
    finer = model_of(s, single.thresholds(s, vdops).mrcc_high, vdops / s.vdop)
    for faults in (1, 2)[: s.receivers - 1]:
        p_fault, _, vdop, _ = gbas.binding(s, beta, faults=[faults])
        there = allowed(s.replace(vdop=vdop), beta, single.thresholds(s, vdop).mrcc_high)
        assert p_fault == approx(there[faults - 1], rel=1e-6) and vdop <= s.worst_vdop
        assert p_fault * Case(s, faults, beta).worst(finer).max() <= 1 + 1e-6


@pytest.mark.parametrize(
    ("s", "gains", "share"), [(CAT_I, (2.43, 2.30), 1.0e-3), (CAT_III, (2.48, 2.34), 7.5e-5)]
)
def test_the_dual_gain_and_break_even_share_in_the_riskiest_geometry(s, gains, share):
    found = [gbas.binding(s.replace(satellites=n), faults=[2]) for n in (9, 14)]
    assert [x.p_fault / s.dual_risk**0.5 for x in found] == approx(gains, abs=0.005)
    assert gbas.break_even_common_cause(s) == approx(share, rel=0.05)


def test_nothing_to_bind():
    site = gbas.site(CAT_I, geometry.skies(ORBITS, 0, 0, [0], mask_deg=89))
    with pytest.raises(ValueError, match="no sky"):
        gbas.binding(CAT_I, site=site)
    with pytest.raises(ValueError, match="three or four receivers"):
        gbas.binding(CAT_I.replace(receivers=2), faults=[2])


def test_a_site_serves_only_its_own_scenario():
    site = gbas.site(CAT_III, geometry.skies(ORBITS, 0, 0, [0]))
    same = CAT_III.replace(name="Other", vdop=2)
    assert gbas.binding(same, site=site) == gbas.binding(CAT_III, site=site)
    with pytest.raises(ValueError, match="other parameters"):
        gbas.binding(CAT_III.replace(val=10), site=site)


def test_two_receivers_warn_that_common_cause_is_ignored():
    with pytest.warns(UserWarning, match="common_cause is ignored"):
        gbas.binding(CAT_III.replace(receivers=2), 0.5)


def test_a_satellite_below_the_horizon_has_the_horizons_errors():
    assert gbas.range_errors(-2, "B") == gbas.range_errors(0, "B")
