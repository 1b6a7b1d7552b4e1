"""The table of settings is their one home. Whatever repeats it is held to it."""

import ast
import dataclasses
import re

import pytest
from helpers import FIGURES, NOTEBOOKS, ROOT, tagged

from laaslib import CAT_I, Study
from laaslib._readers.parameters import FIELDS
from laaslib._readers.settings import DEFAULTS, EXAMPLES, SETTINGS

IN_NOTEBOOKS = DEFAULTS | EXAMPLES


@pytest.mark.parametrize("figure", FIGURES)
def test_a_notebooks_first_cell(figure):
    (cell,) = tagged(NOTEBOOKS[figure - 1], "parameters")
    found = {x.targets[0].id: ast.literal_eval(x.value) for x in ast.parse(cell.source).body}
    assert list(found)[-1] == "output_dir"
    own = {name: value for name, value in found.items() if name not in (*FIELDS, "output_dir")}
    assert own == {name: IN_NOTEBOOKS[name] for name, x in SETTINGS.items() if figure in x.figures}


def test_a_study_has_each_with_its_default():
    public = {x.name for x in dataclasses.fields(Study) if not x.name.startswith("_")}
    assert public == {*SETTINGS, "scenario", "notices"}
    assert Study(CAT_I).settings == {name: x.default for name, x in SETTINGS.items()}
    assert {name: getattr(Study, name) for name in SETTINGS} == DEFAULTS


def test_the_reference_page():
    page = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^\| `(\w+)` \| `(.*?)` \| `(.*?)` \| ([\d, ]+) \|", page)
    found = {
        name: tuple(map(ast.literal_eval, (*x, f"({figures},)"))) for name, *x, figures in rows
    }
    assert found == {
        name: (x.default, IN_NOTEBOOKS[name], x.figures) for name, x in SETTINGS.items()
    }
