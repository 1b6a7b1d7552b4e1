"""The stored notebooks. nbval runs them; these tests cover what it cannot see."""

import ast
import dataclasses
import json
import re
import subprocess
import sys

import nbformat
import pytest
from helpers import FIGURES, NOTEBOOKS, check_outputs_stored, code_cells

from laaslib import _refresh, paper

each = pytest.mark.parametrize("figure", FIGURES)


def tagged(figure, tag):
    return [c for c in code_cells(NOTEBOOKS[figure - 1]) if tag in c.metadata.get("tags", [])]


def test_there_are_exactly_twelve():
    assert [int(path.name[:2]) for path in NOTEBOOKS] == list(FIGURES)


@each
def test_stored_with_outputs_and_nothing_of_the_machine(figure):
    path = NOTEBOOKS[figure - 1]
    check_outputs_stored(path)
    cleaned = _refresh._clean(nbformat.read(path, 4))
    assert json.loads(cleaned) == json.loads(path.read_bytes()), "run `make notebooks`"
    assert not re.search(rb'"stderr"|np\.float|0x[0-9a-f]{8}\b|site-packages|NBVAL_', cleaned)
    assert len(tagged(figure, "nbval-ignore-output")) == len(tagged(figure, "skip-execution")) == 1


@each
def test_parameters_are_the_papers_as_literals(figure):
    (cell,) = tagged(figure, "parameters")
    values = {
        node.targets[0].id: ast.literal_eval(node.value) for node in ast.parse(cell.source).body
    }
    assert values.items() >= dataclasses.asdict(paper.scenario(figure)).items()
    assert values["output_dir"] == ""


@each
def test_it_teaches(figure):
    cells = nbformat.read(NOTEBOOKS[figure - 1], 4).cells
    assert "You will learn" in cells[0].source
    for neighbour in {figure - 1, figure + 1} & set(FIGURES):
        assert f"({NOTEBOOKS[neighbour - 1].name})" in cells[0].source
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    questions = re.findall(r"^\d\. ", text.split("## Exercises")[1], re.MULTILINE)
    solutions = tagged(figure, "solution")
    assert len(questions) == len(solutions) in (2, 3)
    assert all("assert " in c.source and c.metadata.jupyter.source_hidden for c in solutions)
    # GitHub drops these, or reads them as Markdown or HTML.
    assert not re.search(r"\\tag|\\label|\\begin|\\[,;!{(\[]|<[a-zA-Z]", text)


def nbval(notebook, folder):
    nbformat.write(notebook, folder / "copy.ipynb")
    command = [sys.executable, "-B", "-m", "pytest", "--nbval", "--nbval-current-env"]
    return subprocess.run(
        [*command, "-p", "no:cacheprovider"], cwd=folder, capture_output=True, text=True
    )


def test_a_changed_number_is_caught_and_running_writes_nothing(tmp_path):
    text = NOTEBOOKS[3].read_text(encoding="utf-8")
    changed = text.replace("T_PD is 1.11 m", "T_PD is 1.12 m").replace("| 7.525 |", "| 7.526 |")
    done = nbval(nbformat.reads(changed, 4), tmp_path)
    assert "2 failed" in done.stdout  # one printed line, one table
    assert [path.name for path in tmp_path.iterdir()] == ["copy.ipynb"]


@pytest.mark.parametrize("counts_too", [False, True])
def test_a_stripped_notebook_is_caught(tmp_path, counts_too):
    notebook = nbformat.read(NOTEBOOKS[3], 4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None if counts_too else cell.execution_count
    nbformat.write(notebook, tmp_path / "stripped.ipynb")
    with pytest.raises(AssertionError):
        check_outputs_stored(tmp_path / "stripped.ipynb")
