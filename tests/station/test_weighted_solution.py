"""The weighted solution, and which skies it makes available."""

import numpy as np
import pytest
from pytest import approx

from laaslib import CAT_I, CAT_III, almanac, gbas, geometry, single

AZIMUTH = np.array([15, 62, 110, 158, 203, 247, 291, 338])
ELEVATION = np.array([72, 18, 41, 9, 55, 27, 12, 33])
ORBITS = almanac.standard()


def test_a_sky_against_maast():
    """Stanford's MAAST gives 0.39398 with the troposphere, which accounts for 2e-4 of it."""
    sigma_v, sigma_a, _ = gbas.sigmas(AZIMUTH, ELEVATION, aad="B")
    assert np.hypot(sigma_v / 3**0.5, sigma_a) == approx(0.39398 * (1 - 2e-4), rel=6e-5)


@pytest.mark.parametrize(
    ("gad", "m", "sigma_h0", "sigma_h1"),
    [
        ("A", 3, 0.7133100, 0.8363437),
        ("B", 2, 0.5043173, 0.6153526),
        ("B", 4, 0.4463548, 0.4722616),
        ("C", 3, 0.3939099, 0.4112488),
    ],
)
def test_the_sigma_that_a_station_broadcasts(gad, m, sigma_h0, sigma_h1):
    sigma_v, sigma_a, _ = gbas.sigmas(AZIMUTH, ELEVATION, m, gad, "B")
    found = np.hypot(sigma_v / np.sqrt([m, m - 1]), sigma_a)
    assert found == approx([sigma_h0, sigma_h1], abs=6e-8)


@pytest.mark.parametrize(
    ("s", "gad", "available"),
    [
        (CAT_III.replace(receivers=2), "B", (205, 906, 1386)),
        (CAT_III, "B", (283, 1883, 4672)),
        (CAT_III, "C", (288, 2111, 6053)),
        (CAT_III, "", (288, 2115, 6101)),
        (CAT_I, "A", (288, 2124, 6257)),
    ],
)
def test_the_skies_that_a_separate_solution_finds_available(s, gad, available):
    skies = geometry.skies(ORBITS, 38.95, -77.45, outages=(0, 1, 2))
    assert np.bincount(skies.outages).tolist() == [288, 2168, 7153]
    assert tuple(np.bincount(skies.outages[gbas.site(s, skies, gad, "B").available])) == available


@pytest.mark.parametrize(
    ("gad", "aad", "ground", "a2", "noise"),
    [
        ("A", "A", lambda el: 0.5 + 1.65 * np.exp(-el / 14.3), 0.08, (0.15, 0.43, 6.9)),
        ("b", "B", lambda el: 0.16 + 1.07 * np.exp(-el / 15.5), 0.08, (0.11, 0.13, 4)),
    ],
)
def test_other_designators_by_whitened_least_squares(gad, aad, ground, a2, noise):
    az, el = np.radians([AZIMUTH, ELEVATION])
    g = np.sqrt(ground(ELEVATION) ** 2 + 4 * a2**2)
    r2 = (noise[0] + noise[1] * np.exp(-ELEVATION / noise[2])) ** 2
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


@pytest.mark.parametrize("m", [2, 3, 4])
def test_each_sky_gets_the_tighter_of_its_own_two_thresholds(m):
    s, times = CAT_III.replace(receivers=m, sigma_air=0.1), np.arange(0, 86_400, 3600)
    skies = geometry.skies(ORBITS, 38.95, -77.45, times, outages=1)
    _, vdop, vmax = geometry.survey(ORBITS, 38.95, -77.45, times, outages=1)
    plain, weighted = gbas.site(s, skies, sigma_iono=0), gbas.site(s, skies, "C", "B")
    vpl, mrcc = single.thresholds(s, vdop).vpl, s.t_mrcc * vmax
    assert plain.threshold == approx(np.minimum(vpl, mrcc)) and 0 < np.mean(mrcc < vpl) < 1
    assert (plain.available == ((vdop <= s.worst_vdop) & (plain.vpl_h0 <= 5.3))).all()

    v, a, total = gbas.sigmas(skies.azimuth_deg, skies.elevation_deg, m, "C", "B", used=skies.used)
    vpl, mrcc = 5.3 - 4.28 * np.sqrt(v**2 / (m - 1) + a**2), 7.5 * total / np.sqrt(m * (m - 1))
    assert weighted.threshold == approx(np.minimum(vpl, mrcc)) and 0 < np.mean(mrcc < vpl) < 1


def test_a_satellite_below_the_horizon_has_the_horizons_errors():
    assert gbas.range_errors(-2, "B", sigma_iono=0) == gbas.range_errors(0, "B", sigma_iono=0)
