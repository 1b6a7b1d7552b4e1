"""The table of settings is their one home. Whatever repeats it is held to it."""

import ast
import inspect
import re

import pytest
from helpers import FIGURES, NOTEBOOKS, ROOT, tagged

from laaslib import CAT_I, Study
from laaslib._readers.parameters import FIELDS
from laaslib._readers.settings import DEFAULTS, SETTINGS, of_figure

SITE = {"lat_deg": 38.95, "lon_deg": -77.45, "p_out": 0.01}
EXAMPLES = {6: SITE | {"gad": "C"}, 12: SITE}


@pytest.mark.parametrize("figure", FIGURES)
def test_a_notebooks_first_cell(figure):
    (cell,) = tagged(NOTEBOOKS[figure - 1], "parameters")
    found = {x.targets[0].id: ast.literal_eval(x.value) for x in ast.parse(cell.source).body}
    assert list(found)[-1] == "output_dir"
    own = {name: value for name, value in found.items() if name not in (*FIELDS, "output_dir")}
    assert own == {name: DEFAULTS[name] for name in of_figure(figure)} | EXAMPLES.get(figure, {})


def test_a_study_has_each_with_its_default():
    first, *named, rest = inspect.signature(Study).parameters.values()
    assert (first.name, rest.kind) == ("scenario", rest.VAR_KEYWORD)
    assert {x.name: x.default for x in named} == DEFAULTS
    assert Study(CAT_I).settings == {name: x.default for name, x in SETTINGS.items()}


def test_the_reference_page():
    page = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| `(\w+)` \| `(.*?)` \|", page.partition("## Settings")[2])
    assert {name: ast.literal_eval(default) for name, default in rows} == DEFAULTS
