"""What the lessons and docs say: their examples run, their numbers hold, their words are plain."""

import doctest
import importlib
import itertools
import re

import numpy as np
import pytest
from helpers import NOTEBOOKS, ROOT, cells
from pytest import approx

from laaslib import CAT_I, CAT_III, almanac, dual, gbas, geometry, single

MODULES = "scenario", "single", "dual", "paper", "gbas", "study", "plots", "_model.station"


@pytest.mark.parametrize("name", MODULES)
def test_the_docstrings_examples(name):
    failed, attempted = doctest.testmod(importlib.import_module(f"laaslib.{name}"))
    assert attempted and not failed


def test_no_other_module_has_an_example():
    package = ROOT / "laaslib"
    paths = [path for path in package.rglob("*.py") if b">>> " in path.read_bytes()]
    assert {".".join(x.relative_to(package).with_suffix("").parts) for x in paths} == set(MODULES)


@pytest.mark.parametrize("path", [*NOTEBOOKS, *ROOT.glob("notebooks/*.md")], ids=lambda x: x.name)
def test_plain_english(path):
    is_a_page = path.suffix == ".md"
    text = path.read_text("utf-8") if is_a_page else "\n".join(x.source for x in cells(path))
    text = re.sub(r"passes every case|\.passed", "", text)
    unclear = r"\b(pass(es|ed)?|play(s|ed|ing)?|like faults|all but|next to no\w*|is a cure)\b"
    assert [found[0] for found in re.finditer(unclear, text, re.IGNORECASE)] == []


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
