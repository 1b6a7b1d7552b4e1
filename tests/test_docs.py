"""What the lessons and docs say: their links lead on, and their numbers hold."""

import importlib
import itertools
import re

import nbformat
import numpy as np
import pytest
from helpers import NOTEBOOKS, ROOT, cells, page
from scipy.stats import norm

from laaslib import CAT_I, CAT_III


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


PAGES = [
    *sorted(ROOT.glob("*.md")),
    *sorted(ROOT.glob("notebooks/*.md")),
    *sorted(ROOT.glob("docs/*.md")),
]


def test_nothing_outside_the_package_imports_a_private_name():
    paths = [*ROOT.glob("docs/**/*.py"), *ROOT.glob("tools/*.py"), *NOTEBOOKS, *PAGES]
    private = r"(from|import) laaslib(\.\w+)*\._|from laaslib\S* import [^\n]*\b_\w"
    assert [path.name for path in paths if re.search(private, path.read_text("utf-8"))] == []


def test_the_readme_example(capsys):
    code = "".join(re.findall(r"```python\n(.*?)```", page("README.md"), re.DOTALL))
    exec(code, {})
    assert capsys.readouterr().out.split() == re.findall(r"# (\S+):", code) != []


@pytest.mark.parametrize("path", PAGES + NOTEBOOKS, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".ipynb":
        text = "\n".join(
            c.source for c in nbformat.reads(text, 4).cells if c.cell_type == "markdown"
        )
    links = re.findall(r'(?:\]\(|src=")([^#:")]+)[#")]', text)
    assert [link for link in links if not (path.parent / link).exists()] == []


def test_the_map_covers_every_equation_with_code_that_exists():
    text = page("docs/equations.md")
    spans = re.findall(r"^\| (\d+)(?:-(\d+))? \|", text, re.MULTILINE)
    assert [n for a, b in spans for n in range(int(a), int(b or a) + 1)] == list(range(1, 75))
    for owner, name in re.findall(r"`(s|single|dual|simulate|geometry|gbas)\.(\w+)", text):
        assert hasattr(CAT_I if owner == "s" else importlib.import_module(f"laaslib.{owner}"), name)


def test_the_glossary_has_the_presets_values():
    for field in list(vars(CAT_I))[1:]:
        row = re.search(rf"`{field}` \| \w+ \| (\S+) \| (\S+) \|", page("notebooks/glossary.md"))
        assert list(map(float, row.groups())) == [getattr(s, field) for s in (CAT_I, CAT_III)]
