"""A day at an airport: against a plain calculation of our own, and against a finer grid."""

import functools
import json
import tracemalloc
from itertools import combinations

import numpy as np
import pytest
from oracle import lines_of_sight
from pytest import approx
from samples import yuma
from scipy import stats

from laaslib import CAT_I, CAT_III, Study, almanac, gbas, geometry

STANDARD = almanac.standard()
# Nothing here is a default, so a setting that is ignored or mixed up shows.
STUDY = {
    "val": 7.0, "k_md": 4.6, "k_ffd": 7.5, "k_ffd_gnd": 4.0, "single_risk": 3e-9, "receivers": 4,
    "lat_deg": -33.9, "lon_deg": 290.0, "mask_deg": 12.0, "gad": "B", "aad": "B", "sigma_iono": 0.2,
    "p_out": 0.03, "p_fault": 2e-5, "common_cause": 0.002, "dual_risk": 4e-8,
}  # fmt: skip
DEFAULTS = vars(CAT_III) | {"mask_deg": 5, "gad": "C", "aad": "A", "sigma_iono": 0.08}
OTHERWISE = DEFAULTS | {"lat_deg": 33.9, "lon_deg": 70.0, "p_out": 0.01}


def in_view(x, second):
    sight, _, up = lines_of_sight(STANDARD, x["lat_deg"], x["lon_deg"], second)
    elevation = np.degrees(np.arcsin(sight @ up))
    return sight, up, elevation, np.flatnonzero(elevation >= x["mask_deg"])


def levels(x, sight, up, el):
    """sigma_v, sigma_a, threshold and availability, by whitened least squares."""
    m = x["receivers"]
    g, a2 = 0.16 + 1.07 * np.exp(-el / 15.5), 0.08
    if x["gad"] == "C":
        g, a2 = np.where(el > 35, 0.15 + 0.84 * np.exp(-el / 15.5), 0.24), 0.04
    g = np.sqrt(g**2 + m * a2**2)
    noise = 0.15 + 0.43 * np.exp(-el / 6.9) if x["aad"] == "A" else 0.11 + 0.13 * np.exp(-el / 4)
    slant2 = 1 / (1 - (6378.1363 * np.cos(np.radians(el)) / 6728.1363) ** 2)
    r2 = noise**2 + (0.13 + 0.53 * np.exp(-el / 10)) ** 2 + x["sigma_iono"] ** 2 * slant2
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
    counts, overall, _ = plain_day(STUDY, step=100)
    assert 1 - report["availability"] == approx(1 - overall, rel=0.02)
    assert Study(CAT_III, **STUDY).solve().day.available == approx(100 * np.array(counts), rel=5e-3)

    limit = max(np.roots([6 / 16 * 0.998**2, 0.002, -4e-8]))
    assert (report["tolerable"], report["per_receiver"]) == approx((limit, limit / 4))
    beta = report["bearable_common_cause"]
    assert (1 - beta) ** 2 * 6 * (2e-5 / 4) ** 2 + beta * 2e-5 == approx(4e-8, rel=1e-9, abs=0)
    assert "lon_deg = 290 is read as 70 W" in report["notices"]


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
    assert gbas.site(s, skies, "B", "B", 0.2).vpl_h0[0] == approx(expected)


@pytest.mark.parametrize(
    ("place", "hours"),
    [((36.67, -4.5), 47.8), ((60.19, 11.1), 43.1), ((50.03, 8.57), 22.3)],
    ids=["Malaga", "Oslo", "Frankfurt"],
)
def test_the_hours_of_a_separate_program_with_steps_of_1_5_and_20_seconds(place, hours):
    found = gbas.availability(CAT_III, gbas.Airport(*place, gad="C", aad="B"))
    assert found.hours_lost(0.01) == approx(hours, rel=0.005)


@pytest.mark.parametrize(
    ("s", "place"),
    [(CAT_I, (28.57, 77.1)), pytest.param(CAT_III, (-33.95, 151.18), marks=pytest.mark.corners)],
)
def test_the_hours_against_a_fine_grid(s, place):
    """Where they are few, as for CAT I at Delhi, a coarse grid is off by the largest share."""
    overall = 0
    for out, step in enumerate((2, 10, 60)):
        seconds = STANDARD.toa + np.arange(step / 2, 86_400, step)
        skies = geometry.skies(STANDARD, *place, seconds, outages=out)
        chance = 0.01**out * 0.99 ** skies.used.sum(axis=1)
        overall += chance @ gbas.site(s, skies, "C").available / seconds.size
    found = gbas.availability(s, gbas.Airport(*place, gad="C")).hours_lost(0.01)
    assert found == approx(8766 * (1 - overall), rel=0.02, abs=0.1)


def test_a_days_result_shows_in_a_few_lines():
    assert len(repr(gbas.availability(CAT_I, gbas.Airport(0, 0, mask_deg=40)))) < 200


def constellation(count):
    """Spread evenly enough, by the golden angle."""
    return yuma(
        (prn, 0, 0.001, 405504.0, 0.96, 0.0, 5153.6, 2.4 * prn, 0.0, 0.37 * prn**1.5, 0.0, 0.0, 300)
        for prn in range(1, count + 1)
    )


@pytest.mark.corners
def test_memory_stays_small_for_many_skies(save):
    orbits = almanac.read(save(constellation(80), "many.alm"))
    tracemalloc.start()
    found = gbas.availability(CAT_III, gbas.Airport(35.55, 139.78, orbits=orbits, gad="C"))
    geometry.survey(orbits, 35.55, 139.78, orbits.toa + 300 * np.arange(24), outages=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert sum(found.skies) > 300 * 50_000 and peak < 150e6


def test_the_limit_on_satellites(save):
    assert len(almanac.read(save(constellation(160), "many.alm"))) == 160
    with pytest.raises(ValueError, match=r"many\.alm: 161 healthy satellites; the limit is 160$"):
        almanac.read(save(constellation(161), "many.alm"))


def test_an_airport_that_cannot_be():
    with pytest.raises(ValueError, match="lat_deg"):
        gbas.Airport(100, 0)
    with pytest.raises(ValueError, match="mask_deg"):
        gbas.Airport(0, 0, mask_deg=-1)
