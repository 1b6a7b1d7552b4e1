"""What the lessons and docs say: their links lead on, and their numbers hold."""

import itertools
import re

import numpy as np
import pytest
from helpers import NOTEBOOKS, ROOT, cells
from pytest import approx
from scipy.stats import norm

from laaslib import CAT_I, CAT_III, almanac, dual, gbas, geometry, single


def test_the_short_path_can_be_followed_by_its_links():
    stops = [NOTEBOOKS[0].name, NOTEBOOKS[1].name, NOTEBOOKS[8].name, "homework.md"]
    for here, then in itertools.pairwise(stops):
        footer = cells(ROOT / "notebooks" / here)[-2].source
        assert re.search(rf"short path[^\n]*\({then}\)", footer)


def test_the_candidate_for_two_unknown_causes():
    """T_VPL rounded to one decimal gives CAT I's printed digits, and not CAT III's."""
    one, three = (
        s.replace(k_md=(s.val - round(s.t_vpl, 1)) / s.sigma_h1) for s in (CAT_I, CAT_III)
    )
    assert f"{single.area(one):.1e} {dual.worst_uniform(one).probability:.3f}" == "2.7e-03 0.033"
    assert f"{single.area(three):.1e} {dual.worst_uniform(three).probability:.4f}" == (
        "5.0e-06 0.0094"
    )


@pytest.mark.parametrize(("gad", "common"), [("A", 0.08), ("B", 0.08), ("C", 0.04)])
def test_what_the_standards_scaling_would_add_to_sigma_h1(gad, common):
    """The standard multiplies the variance of the ground's common term by M / (M - 1)."""
    day = geometry.skies(almanac.standard(), 38.95, -77.45, outages=(0, 1, 2))
    g, r = gbas.range_errors(np.where(day.used, day.elevation_deg, 90), gad)
    az, el = np.radians(np.where(day.used, [day.azimuth_deg, day.elevation_deg], 0))
    rows = np.stack([np.cos(el) * np.sin(az), np.cos(el) * np.cos(az), np.sin(el), el**0], axis=-1)
    page = (ROOT / "docs/equations.md").read_text(encoding="utf-8")
    printed = re.findall(r"[\d.]+", re.search(rf"(?m)^\| GAD {gad} \|.*", page)[0])

    found = []
    for m in (2, 3, 4):
        trust = day.used / np.sqrt(g**2 / m + r**2)
        squares = (np.linalg.pinv(rows * trust[..., None])[:, 2] * trust) ** 2
        ours = (squares * (g**2 / (m - 1) + r**2)).sum(axis=1)
        more = 100 * (np.sqrt(1 + squares.sum(axis=1) * common**2 / (m - 1) / ours) - 1)
        found += [np.median(more), more.max()]
    assert list(map(float, printed)) == approx(found, abs=0.051)


def test_the_gate_on_noise_alone_is_needed():
    s = CAT_I.replace(sigma_air=0.3, vdop="worst")
    per_vdop = np.hypot(0.3 / np.sqrt(3), 0.3)
    times = 2 * norm.sf(s.val / (s.vdop * per_vdop)) / s.single_risk
    last = s.val / (norm.isf(s.single_risk / 8) * per_vdop)
    said = f"VDOP {s.vdop:.3f}, where noise alone is {times:.0f} times R."
    said += f" VPL_H0 stops it at {last:.2f}"
    assert said in (ROOT / "docs/equations.md").read_text(encoding="utf-8")
