"""A day at an airport: against a plain calculation of our own, and against a finer search."""

import functools
import json
import tracemalloc
from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from test_almanac import yuma
from test_geometry import lines_of_sight

from laaslib import CAT_I, CAT_III, almanac, gbas, geometry
from laaslib._model import faults, uniform
from laaslib._sites import day, riskiest, screening

STANDARD = almanac.standard()
# Nothing here is a default, so a setting that is ignored or mixed up shows.
STUDY = {
    "val": 7.0, "k_md": 4.6, "k_ffd": 7.5, "k_ffd_gnd": 4.0, "single_risk": 3e-9, "receivers": 4,
    "lat_deg": -33.9, "lon_deg": 290.0, "mask_deg": 12.0, "gad": "B", "aad": "A", "sigma_iono": 0.2,
    "p_out": 0.03, "p_fault": 2e-5, "common_cause": 0.002, "dual_risk": 4e-8,
}  # fmt: skip
DEFAULTS = vars(CAT_III) | {"mask_deg": 5, "gad": "C", "aad": "B", "sigma_iono": 0.08}
OTHERWISE = DEFAULTS | {"lat_deg": 33.9, "lon_deg": 70.0, "p_out": 0.01}


def in_view(x, second):
    sight, _, up = lines_of_sight(x["lat_deg"], x["lon_deg"], second)
    elevation = np.degrees(np.arcsin(sight @ up))
    return sight, up, elevation, np.flatnonzero(elevation >= x["mask_deg"])


def levels(x, sight, up, el):
    """sigma_v, sigma_a, threshold and availability, by whitened least squares."""
    m = x["receivers"]
    g, a2 = 0.16 + 1.07 * np.exp(-el / 15.5), 0.08
    if x["gad"] == "C":
        g, a2 = np.where(el > 35, 0.15 + 0.84 * np.exp(-el / 15.5), 0.24), 0.04
    noise = 0.15 + 0.43 * np.exp(-el / 6.9) if x["aad"] == "A" else 0.11 + 0.13 * np.exp(-el / 4)
    slant2 = 1 / (1 - (6378.1363 * np.cos(np.radians(el)) / 6728.1363) ** 2)
    r2 = a2**2 + noise**2 + (0.13 + 0.53 * np.exp(-el / 10)) ** 2 + x["sigma_iono"] ** 2 * slant2
    w = (g**2 / m + r2) ** -0.5
    rows = np.concatenate([-sight, np.ones((*el.shape, 1))], -1)
    s_v = up @ np.linalg.pinv(rows * w[..., None])[..., :3, :] * w
    v, a = np.sqrt((s_v**2 * g**2).sum(-1)), np.sqrt((s_v**2 * r2).sum(-1))
    t_vpl = x["val"] - x["k_md"] * np.sqrt(v**2 / (m - 1) + a**2)
    mrcc = x["k_ffd_gnd"] * (np.abs(s_v) * g).sum(-1) / np.sqrt(m * (m - 1))
    h0 = stats.norm.isf(x["single_risk"] / (2 * m + 2)) * np.sqrt(v**2 / m + a**2)
    fits = (x["k_ffd"] * v / np.sqrt(m * (m - 1)) <= t_vpl) & (h0 <= x["val"])
    return v, a, np.minimum(t_vpl, mrcc), fits & (el.shape[-1] >= 4), h0


def plain_day(x, step=300):
    """The counts of available skies, the overall share, and sums that every setting moves."""
    counts, overall, sums = [0, 0, 0], [], 0
    for second in STANDARD.toa + np.arange(0, 86_400, step):
        sight, up, el, seen = in_view(x, second)
        chance = 0
        for out in range(3):
            kept = np.array(list(combinations(seen, len(seen) - out)))
            v, a, t, available, _ = levels(x, sight[kept], up, el[kept])
            counts[out] += available.sum()
            sums += np.sum([v, a, t], where=available)
            chance += available.sum() * x["p_out"] ** out * (1 - x["p_out"]) ** (len(seen) - out)
        overall.append(chance)
    return counts, np.mean(overall), sums


def test_margin_against_a_plain_calculation(cli, save):
    file = save('base = "CAT III"\n' + "".join(f"{k} = {v!r}\n" for k, v in STUDY.items()))
    (report,) = json.loads(cli("margin", "--json", "--scenario", file)[1])["scenarios"]
    site = report["site"]
    counts, overall, _ = plain_day(STUDY)
    assert site["available"] == counts and site["availability"] == approx(overall, rel=1e-12)

    for case in site["binding"].values():
        sky = case["sky"]
        sight, up, el, seen = in_view(STUDY, sky["second"])
        assert sorted(sky["satellites"] + sky["out"]) == list(seen + 1) and len(sky["out"]) <= 2
        used = np.array(sky["satellites"]) - 1
        v, a, t, available, _ = levels(STUDY, sight[used], up, el[used])
        assert (sky["sigma_v"], sky["sigma_a"], sky["threshold"]) == approx((v, a, t)) and available
        rows = np.column_stack([-sight[used], np.ones(len(used))])
        assert case["vdop"] == approx(np.linalg.norm(up @ np.linalg.pinv(rows)[:3]))

    limit = max(np.roots([6 / 16 * 0.998**2, 0.002, -4e-8]))
    expected = {"p_fault": limit, "per_receiver": limit / 4, "faults": 2, "vdop": None}
    assert site["dropping"]["common_cause"] == approx(expected)
    beta = site["dropping"]["bearable_common_cause"]
    assert (1 - beta) ** 2 * 6 * (2e-5 / 4) ** 2 + beta * 2e-5 == approx(4e-8, rel=1e-9, abs=0)
    assert site["binding"]["common_cause"]["p_fault"] < site["binding"]["independent"]["p_fault"]
    assert "lon_deg = 290 is read as 70 W" in site["notices"][0]


@functools.cache
def coarse_day(**changes):
    return plain_day(STUDY | changes, step=3600)


@pytest.mark.parametrize("name", sorted(STUDY.keys() - {"p_fault", "common_cause", "dual_risk"}))
def test_every_setting_moves_that_calculation(name):
    assert coarse_day(**{name: OTHERWISE[name]}) != coarse_day()


@pytest.mark.parametrize("m", [2, 3, 4])
def test_the_fault_free_level_for_any_number_of_receivers(m):
    x = STUDY | {"receivers": m}
    s = CAT_III.replace(**{key: x[key] for key in vars(CAT_III) if key in x})
    skies = geometry.skies(STANDARD, x["lat_deg"], x["lon_deg"], 5000, x["mask_deg"])
    sight, up, el, seen = in_view(x, 5000)
    expected = levels(x, sight[seen], up, el[seen])[-1]
    assert gbas.site(s, skies, "B", "A", 0.2).vpl_h0[0] == approx(expected)


def test_the_overall_availability_of_the_reference_day():
    found = gbas.availability(CAT_III, gbas.Airport(38.95, -77.45, gad="C"))
    assert (found.skies, found.available) == ((288, 2168, 7153), (288, 2111, 6053))
    assert [found.overall(q) for q in (0, 0.01, 0.043)] == approx([1, 0.997724, 0.984547], abs=5e-7)


@pytest.mark.parametrize(
    ("place", "every_4_s", "lower_by"),
    [((36.675, -4.499), 1.9098e-4, 0.05), ((40.692, -74.169), 1.5759e-4, 0.02)],
    ids=["Malaga", "Newark"],
)
def test_the_riskiest_sky_lies_between_the_samples(place, every_4_s, lower_by):
    s = CAT_I.replace(receivers=4)
    found = gbas.binding(s, site=gbas.Airport(*place, gad="C"), faults=[1])
    every_4_s *= 4 / 5  # it had the whole budget, and at the edge noise takes a fifth
    assert (1 - lower_by) * every_4_s < found.p_fault <= every_4_s

    seconds = found.sky.second + np.arange(-10, 10, 0.02)
    finer = gbas.site(s, geometry.skies(STANDARD, *place, seconds, outages=(0, 1, 2)), "C")
    assert found.p_fault == approx(gbas.binding(s, site=finer, faults=[1]).p_fault, rel=1e-3)


@pytest.mark.parametrize(
    ("val", "lat_deg", "mask", "step", "climb"),
    [(10, 50, 40, 4, 1.001), (9, 10, -15, 120, 1.001), (100, 70, -8, 120, 1.03)],
    ids=["where the thresholds cross", "as a satellite rises or sets", "on a hump"],
)
def test_no_sky_of_a_grid_is_worse_wherever_the_riskiest_lies(
    monkeypatch, val, lat_deg, mask, step, climb
):
    s = CAT_I.replace(val=val)
    airport = gbas.Airport(lat_deg, 20, mask)
    found = gbas.binding(s, site=airport, faults=[2])
    nearby = found.sky.second + np.arange(-300, 300, 4)
    seconds = np.append(STANDARD.toa + np.arange(0, 86_400, step), nearby)
    grid = gbas.site(s, geometry.skies(STANDARD, lat_deg, 20, seconds, mask, (0, 1, 2)))
    assert found.p_fault <= 1.001 * gbas.binding(s, site=grid, faults=[2]).p_fault < 1

    # The last climb could hide a missing kind of candidate, so it must have little left to do.
    monkeypatch.setattr(riskiest, "_ZOOMS", ())
    assert gbas.binding(s, site=airport, faults=[2]).p_fault <= climb * found.p_fault


def test_a_nearby_sky_is_one_that_occurs():
    """Around a rising and a setting, no sky may use a satellite that is below the mask."""
    x = {"lat_deg": 50, "lon_deg": 20, "mask_deg": 5}
    airport = gbas.Airport(**x)
    seconds = STANDARD.toa + np.arange(300, 20_000, 100)
    seen = [set(in_view(x, second)[-1]) for second in seconds]
    events = 0
    for second, before, after in zip(seconds, seen, seen[1:], strict=False):
        if before != after:
            events += 1
            used = np.isin(np.arange(24), list(before | after))
            for moment in day.nearby(CAT_I, airport, second, used, 150).second:
                assert set(in_view(x, moment)[-1]) >= before | after
    assert events > 10


@pytest.mark.parametrize("failure", [uniform.ONE, uniform.TWO_ALIKE, uniform.TWO_INDEPENDENT])
@pytest.mark.parametrize("m", [3, 4])
def test_the_bounds_that_rule_skies_out_are_bounds(failure, m):
    u = np.geomspace(0.01, 200, 40)
    for changes in ({"vdop": 1}, {"sigma_air": 0.5, "vdop": 4}, {"k_md": 0.1, "vdop": 60}):
        k = faults.model_of(CAT_I.replace(receivers=m, **changes))
        largest_so_far = np.maximum.accumulate(uniform.mean(k, u, failure)) * (1 - 1e-6)
        assert (screening.untested(k, u, failure) >= largest_so_far).all()
        endless = screening.total(k, failure)
        assert (endless >= (1 - 1e-5) * u**failure.draws * uniform.mean(k, u, failure)).all()


def constellation(count):
    """Spread evenly enough, by the golden angle."""
    return yuma(
        (prn, 0, 0.001, 405504.0, 0.96, 0.0, 5153.6, 2.4 * prn, 0.0, 0.37 * prn**1.5, 0.0, 0.0, 300)
        for prn in range(1, count + 1)
    )


def test_memory_stays_small_for_many_skies(save):
    orbits = almanac.read(save(constellation(120), "many.alm"))
    tracemalloc.start()
    found = gbas.availability(CAT_III, gbas.Airport(35.55, 139.78, orbits=orbits, gad="C"))
    geometry.survey(orbits, 35.55, 139.78, orbits.toa + 300 * np.arange(24), outages=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert sum(found.skies) > 200_000 and peak < 60e6  # their angles alone would take 200 MB


def test_the_limit_on_satellites(save):
    assert len(almanac.read(save(constellation(160), "many.alm"))) == 160
    with pytest.raises(ValueError, match=r"many\.alm: 161 healthy satellites; the limit is 160$"):
        almanac.read(save(constellation(161), "many.alm"))


def test_an_airport_where_nobody_lands():
    with pytest.raises(ValueError, match="no sky"):
        gbas.dropping(CAT_I, site=gbas.Airport(0, 0, mask_deg=85))
    with pytest.raises(ValueError, match="lat_deg"):
        gbas.Airport(100, 0)
