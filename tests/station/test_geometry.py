import math
import os
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from oracle import lines_of_sight
from pytest import approx

from laaslib import almanac, geometry

SKY, SITE = almanac.standard(), (38.95, -77.45)


def test_the_standard_day():
    satellites, vdop, vmax = geometry.survey(SKY, *SITE)
    assert len(SKY) == 24 and len(vdop) == 288
    ratio = vmax / vdop
    found = np.median(vdop), vdop.max(), ratio.min(), ratio.max()
    assert found == approx((1.47, 3.15, 1.92, 2.84), abs=0.005)
    assert (ratio <= np.sqrt(satellites)).all()


@pytest.mark.parametrize("site", [SITE, (-33.9, 151.2), (78.2, 15.5)])
@pytest.mark.parametrize("outages", [0, 1, 2])
def test_every_subset_against_a_plain_loop(site, outages):
    times, expected = [0, 9000, 400_000, 700_000], []
    for time in times:
        sight, _, up = lines_of_sight(SKY, *site, time)
        rows = [[*-line, 1] for line in sight if line @ up >= math.sin(math.radians(5))]
        for kept in combinations(rows, len(rows) - outages):
            s_v = up @ np.linalg.pinv(kept)[:3]
            expected.append((len(kept), np.linalg.norm(s_v), np.abs(s_v).sum()))
    found = np.transpose(geometry.survey(SKY, *site, times, outages=outages))
    assert found == approx(np.array(expected), rel=1e-6)


def test_azimuths_run_clockwise_from_north():
    sky = geometry.skies(SKY, *SITE, 9000)
    sight, north, up = lines_of_sight(SKY, *SITE, 9000)
    sight = sight[sky.prn[0] - 1]
    assert sky.elevation_deg[0] == approx(np.degrees(np.arcsin(sight @ up)))
    azimuth = np.arctan2(sight @ np.cross(north, up), sight @ north)
    assert sky.azimuth_deg[0] == approx(np.degrees(azimuth) % 360)


def test_too_few_satellites_are_unavailable_and_still_counted():
    seen = geometry.survey(SKY, *SITE, mask_deg=55).satellites
    satellites, vdop, vmax = geometry.survey(SKY, *SITE, mask_deg=55, outages=2)
    assert seen.min() < 2 and len(vdop) == sum(max(math.comb(n, 2), 1) for n in seen)
    assert satellites.min() == 0 and np.isinf(vdop).all() and np.isinf(vmax).all()
    with pytest.raises(ValueError, match="no position solution"):
        geometry.coefficients(SKY, *SITE, 0, mask_deg=80)


def test_a_sky_keeps_its_number_of_outages_when_fewer_are_in_view():
    skies = geometry.skies(SKY, *SITE, mask_deg=55, outages=2)
    assert skies.in_view.sum(axis=1).min() < 2
    assert (skies.outages == 2).all()


def with_records(records):
    return almanac.Almanac(tuple(records), SKY.week, SKY.toa)


def test_a_singular_sky_is_unavailable():
    # Satellites over the equator, seen from it, say nothing about north.
    flat = with_records(record._replace(inclination=0) for record in SKY._records)
    satellites, vdop, _ = geometry.survey(flat, 0, 0)
    assert satellites.min() >= 4 and np.isinf(vdop).all()


def test_unhealthy_satellites_are_left_out():
    sick = with_records(r._replace(health=63 * (r.prn <= 4)) for r in SKY._records)
    absent = with_records(SKY._records[4:])
    assert geometry.survey(sick, *SITE).vdop == approx(geometry.survey(absent, *SITE).vdop)
    assert (
        geometry.survey(sick, *SITE).satellites.sum() < geometry.survey(SKY, *SITE).satellites.sum()
    )


def test_long_and_empty_surveys():
    times = np.arange(1500) * 60.0
    assert geometry.survey(SKY, *SITE, times).vdop[-1] == approx(
        geometry.survey(SKY, *SITE, times[-1]).vdop[0]
    )
    assert geometry.survey(SKY, *SITE, []).vdop.shape == (0,)


@pytest.mark.parametrize(
    "bad",
    [{"lat_deg": 91}, {"lon_deg": "W"}, {"mask_deg": 95}, {"outages": 3}, {"seconds": np.nan}],
)
def test_bad_arguments(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        geometry.survey(SKY, **{"lat_deg": 0, "lon_deg": 0} | bad)


@pytest.mark.skipif("LAASLIB_ALMANACS" not in os.environ, reason="see docs/development.md")
def test_real_almanacs():
    def read(name):
        return almanac.read(Path(os.environ["LAASLIB_ALMANACS"], name))

    # Trimble Planning's values, as quoted in Orekit's DOPComputerTest.
    sky = read("yuma_week0866_20160331.alm")
    for second, mask, count, vdop in [(352817, 0, 11, 1.06), (392417, 10, 10, 1.51)]:
        found = geometry.survey(sky, 43.6, 1.45, [second], mask)
        assert (found.satellites[0], found.vdop[0]) == (count, approx(vdop, abs=0.01))
    days = [geometry.survey(sky, *site) for site in (SITE, (43.6, 1.45))]
    assert max(day.satellites.max() for day in days) == 14
    assert max((day.vmax / day.vdop).max() for day in days) == approx(3.4, abs=0.05)

    yuma, sem = read("yuma_week0862_2016.alm"), read("sem_week0862_2016.al3")
    assert [prn for prn, ok in zip(sem.prn, sem.healthy, strict=True) if not ok] == [13, 32]
    day = yuma.toa + np.arange(0, 86400, 900)
    assert np.linalg.norm(yuma.positions(day) - sem.positions(day), axis=-1).max() < 0.25
    assert min(read("yuma_qzss_week1015_2019.alm").prn) > 190
