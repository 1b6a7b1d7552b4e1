"""What the lessons and docs say: their links lead on, and their numbers hold."""

import itertools
import re

import numpy as np
from helpers import NOTEBOOKS, ROOT, cells
from scipy.stats import norm

from laaslib import CAT_I


def test_the_short_path_can_be_followed_by_its_links():
    stops = [NOTEBOOKS[0].name, NOTEBOOKS[1].name, NOTEBOOKS[8].name, "homework.md"]
    for here, then in itertools.pairwise(stops):
        footer = cells(ROOT / "notebooks" / here)[-2].source
        assert re.search(rf"short path[^\n]*\({then}\)", footer)


def test_the_gate_on_noise_alone_is_needed():
    s = CAT_I.replace(sigma_air=0.3, vdop="worst")
    per_vdop = np.hypot(0.3 / np.sqrt(3), 0.3)
    times = 2 * norm.sf(s.val / (s.vdop * per_vdop)) / s.single_risk
    last = s.val / (norm.isf(s.single_risk / 8) * per_vdop)
    said = f"VDOP {s.vdop:.3f}, where noise alone is {times:.0f} times R."
    said += f" VPL_H0 stops it at {last:.2f}"
    assert said in (ROOT / "docs/equations.md").read_text(encoding="utf-8")


def test_the_multipliers_that_the_docs_rebuild():
    def multipliers(risk, m):
        return norm.isf([risk * m / ((m + 1) * 1e-5), risk / (2 * (m + 1))]).round(2).tolist()

    assert multipliers(2.5e-8, 3) == [2.9, 5.81] and multipliers(1.25e-10, 3)[0] == 4.28
    assert (multipliers(2.5e-8, 2)[1], multipliers(2.5e-8, 4)[1]) == (5.76, 5.85)
    assert "5.76, 5.81 and 5.85" in (ROOT / "docs/equations.md").read_text(encoding="utf-8")


def test_the_course_speaks_the_fields_language():
    sources = (x.source for path in NOTEBOOKS for x in cells(path) if x.cell_type == "markdown")
    prose = " ".join(sources).lower()
    glossary = (ROOT / "notebooks/glossary.md").read_text(encoding="utf-8").lower()
    terms = [
        "pseudorange", "reference receiver", "ground facility", "differential correction",
        "multipath", "fault-free", "conditional probability", "a-priori probability", "masps",
        "integrity risk allocation", "non-h0/h1", "predictive vpl", "position domain",
        "overbounding", "exclusion",
    ]  # fmt: skip
    assert [term for term in terms if term not in prose or term not in glossary] == []
    assert "drop" not in prose + glossary
