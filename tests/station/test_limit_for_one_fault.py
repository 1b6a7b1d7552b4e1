"""One limit for every sky: against a separate integral, better skies, and the skies of a day."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from laaslib import CAT_I, CAT_III, Study, almanac, gbas, geometry, single

# With the paper's margin, and for any fault. Two other programs agree on these.
REFERENCE = [
    (CAT_I, 1.00727e-4, 1.00492e-5),
    (CAT_III, 9.00966e-5, 8.02597e-6),
    (CAT_I.replace(receivers=2), 8.80472e-5, 8.93266e-6),
    (CAT_I.replace(receivers=4), 1.08817e-4, 1.07192e-5),
    (CAT_I.replace(receivers=2, k_md=2), 7.138e-6, 7.32596e-7),
]
SYSTEMS = [s for s, _, _ in REFERENCE]
ODD_SYSTEMS = [
    CAT_I.replace(k_md=0.3),
    CAT_I.replace(k_md=1.2, receivers=4, single_risk=1e-4),
    CAT_I.replace(k_md=2.5, receivers=2),
    CAT_I.replace(k_md=4.4, receivers=2),  # the no-alert window is nearly shut on the ground
    CAT_III.replace(k_md=5.3, single_risk=1e-12),
]


def answer(s, **settings):
    """With two faults out of the way."""
    return Study(s, common_cause=0, dual_risk=0.9, **settings).solve()


@pytest.mark.parametrize(("s", "with_the_margin", "any_fault"), REFERENCE)
def test_the_reference_values(s, with_the_margin, any_fault):
    found = answer(s)
    assert found.tolerable == approx(with_the_margin, rel=1e-4 if s.k_md == 2 else 6e-6)
    assert found.tolerable_any_fault == approx(any_fault, rel=6e-6)


@pytest.mark.parametrize("s", SYSTEMS)
def test_it_is_the_least_of_a_separate_integral_over_the_grounds_share(kept, s):
    shares = 0, 0.001, 0.1, 0.5, 0.9, 1
    least = min(kept.one_sky(s.receivers, s.k_md, s.single_risk, share) for share in shares)
    assert answer(s).tolerable == approx(least, rel=1e-6)


@pytest.mark.parametrize("s", SYSTEMS + ODD_SYSTEMS)
def test_no_better_sky_is_riskier(kept, s):
    limits = [
        kept.one_sky(s.receivers, s.k_md, s.single_risk, share, poorness)
        for share in (0, 0.3, 0.7, 1)
        for poorness in (1, 0.98, 0.9, 0.7, 0.3)
    ]
    assert answer(s).tolerable <= min(limits) * (1 + 1e-6)


@pytest.mark.parametrize("heading_deg", [None, 0, 130])
@pytest.mark.parametrize("gad", ["A", "C"])
def test_no_sky_of_a_real_day_is_riskier(kept, gad, heading_deg):
    """With two satellites out, and with the glide path's term in S for a runway's heading."""
    day = geometry.skies(almanac.standard(), 47.46, 8.55, outages=2)
    az = np.radians(day.azimuth_deg)
    el = np.radians(day.elevation_deg)
    ground, rest = gbas.range_errors(day.elevation_deg, gad)
    root = day.used / np.sqrt(ground**2 / 3 + rest**2)
    along = np.cos(el) * np.cos(az - np.radians(heading_deg or 0))
    across = np.cos(el) * np.sin(az - np.radians(heading_deg or 0))
    rows = np.stack([-along, -across, -np.sin(el), el**0], axis=-1)
    solution = np.linalg.pinv(rows * root[..., None]) * root[:, None]
    slope = 0 if heading_deg is None else np.tan(np.radians(3))
    s_v = solution[:, 2] + slope * solution[:, 0]

    on_the_ground = ((s_v * ground) ** 2).sum(axis=1) / 3
    variance = on_the_ground + ((s_v * rest) ** 2).sum(axis=1)
    poorness = norm.isf(2.5e-8 / 8) * np.sqrt(variance) / 10
    quiet = np.flatnonzero((poorness <= 1) & (day.used.sum(axis=1) >= 4))
    in_order = quiet[np.argsort(-poorness[quiet])]
    limits = []
    for sky in [*in_order[:6], *in_order[10::1000]]:
        share = round(on_the_ground[sky] / variance[sky], 6)
        limits.append(kept.one_sky(3, 2.9, 2.5e-8, share, round(poorness[sky], 6)))
    assert 1 <= min(limits) / answer(CAT_I).tolerable < 1.2


def test_it_depends_on_nothing_else():
    others = {"val": 3, "k_ffd": 9, "k_ffd_gnd": 1, "sigma_gnd": 2, "sigma_air": 1, "vdop": 2}
    site = {"lat_deg": 10, "lon_deg": 20, "gad": "A", "mask_deg": 40, "satellites": 30}
    changed = answer(CAT_I, **others, **site)
    assert changed.tolerable == approx(answer(CAT_I).tolerable, rel=1e-12)
    assert changed.tolerable_any_fault == answer(CAT_I).tolerable_any_fault


@pytest.mark.parametrize("k_md", [1e-30, 0.01, 5.5, 5.8, 5.81, 7, 40, 1e30])
@pytest.mark.parametrize("single_risk", [5e-324, 2.5e-8, 0.999])
def test_it_always_exists(k_md, single_risk):
    found = answer(CAT_I, k_md=k_md, single_risk=single_risk, sigma_gnd=1e-20 if k_md > 99 else 1)
    assert 0 < found.tolerable_any_fault <= found.tolerable <= 1


def test_a_satellite_lost_after_the_check_of_eq_44():
    """Such a sky is riskier than any that eq. 44 admits, and the limit covers it."""
    sigma_h0 = CAT_I.val / norm.isf(2.5e-8 / 8)
    after_the_loss = CAT_I.replace(vdop=sigma_h0 * np.sqrt(3) / CAT_I.sigma_gnd)
    assert after_the_loss.vdop > CAT_I.worst_vdop
    there = 0.75 * 2.5e-8 / single.worst_uniform(after_the_loss).probability
    toulouse = answer(CAT_I, lat_deg=43.635, lon_deg=1.368, gad="A")
    assert toulouse.tolerable == approx(1.00727e-4, rel=6e-6) and toulouse.tolerable < there


def test_the_row_says_what_sets_each_limit():
    row = Study(CAT_I).solve().row()  # 1.499e-5 for two faults lies between the two for one
    assert (row["tolerable_set_by"], row["tolerable_any_fault_set_by"]) == (
        "two faults",
        "one fault",
    )


def test_a_larger_k_md_never_looks_free(cli):
    assert "VDOP up to 8.065" in cli("margin")[1]
    assert "VDOP up to 7.314" in cli("margin", "--set", "k_md=3.5")[1]  # 10 / 0.3 / 4.5569
    at_a_site = Study(CAT_I, lat_deg=43.6, lon_deg=1.4, gad="A", mask_deg=15)
    hours = [str(at_a_site.replace(k_md=k).solve()).split(" hours")[0].split()[-1] for k in (3, 4)]
    assert float(hours[0]) < float(hours[1])
