"""The stored notebooks. nbval runs them; these tests cover what it cannot see."""

import ast
import dataclasses
import json
import re
import shutil

import matplotlib.pyplot as plt
import nbconvert
import nbformat
import numpy as np
import pytest
import refresh
from helpers import (
    FIGURES,
    NOTEBOOKS,
    ROOT,
    cells,
    check_outputs_stored,
    code_cells,
    edit_drawing,
    page,
    publishing_cells,
    run_cells,
    snapshot,
    solution_code,
    tagged,
)
from scipy import stats

from laaslib import lesson, paper

each = pytest.mark.parametrize("figure", FIGURES)


def test_there_are_exactly_twelve():
    assert [int(path.name[:2]) for path in NOTEBOOKS] == list(FIGURES)


@each
def test_stored_with_outputs_and_nothing_of_the_machine(figure):
    path = NOTEBOOKS[figure - 1]
    check_outputs_stored(path)
    cleaned = refresh.clean(nbformat.read(path, 4))
    assert json.loads(cleaned) == json.loads(path.read_bytes()), "run `make notebooks`"
    assert not re.search(rb'"stderr"|np\.float|0x[0-9a-f]{8}\b|site-packages|NBVAL_', cleaned)
    assert tagged(path, "nbval-ignore-output") == tagged(path, "skip-execution")
    assert len(tagged(path, "skip-execution")) == (2 if figure == 12 else 1)


@each
def test_parameters_are_the_papers_as_literals(figure):
    (cell,) = tagged(NOTEBOOKS[figure - 1], "parameters")
    values = {
        node.targets[0].id: ast.literal_eval(node.value) for node in ast.parse(cell.source).body
    }
    assert values.items() >= dataclasses.asdict(paper.scenario(figure)).items()
    assert values["output_dir"] == ""


@each
def test_it_links_to_its_neighbours_and_each_exercise_has_one_folded_solution(figure):
    cells = nbformat.read(NOTEBOOKS[figure - 1], 4).cells
    for neighbour in {figure - 1, figure + 1} & set(FIGURES):
        assert f"({NOTEBOOKS[neighbour - 1].name})" in cells[0].source
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    questions = re.findall(r"^\d\. ", text.split("## Exercises")[1], re.MULTILINE)
    solutions = tagged(NOTEBOOKS[figure - 1], "solution")
    assert len(questions) == len(solutions) >= 2
    for cell in solutions:
        assert re.fullmatch(r"(?s)<details><summary>Solution \d</summary>.+</details>", cell.source)
        assert cell.source.count("<details>") == 1
    # GitHub drops these, or reads them as Markdown or HTML.
    assert not re.search(r"\\tag|\\label|\\begin|\\[,;!{(\[]|<(?!details|summary)[a-zA-Z]", text)


@each
def test_each_link_to_the_glossary_has_its_anchor(figure):
    text = "\n".join(cell.source for cell in cells(NOTEBOOKS[figure - 1]))
    anchors = re.findall(r'<a id="([\w-]+)">', page("notebooks/glossary.md"))
    assert set() < set(re.findall(r"\(glossary.md#(.*?)\)", text)) <= set(anchors)


def names_in(node, context):
    """The global names that a statement reads or sets. A function's own are left out."""
    scopes = ast.FunctionDef, ast.ListComp, ast.GeneratorExp
    if isinstance(node, scopes):
        inside = list(ast.walk(node))
        own = {x.arg for x in inside if isinstance(x, ast.arg)}
        names = [x for x in inside if isinstance(x, ast.Name)]
        own |= {x.id for x in names if isinstance(x.ctx, ast.Store)}
        read = {x.id for x in names} - own
        return read if context is ast.Load else {getattr(node, "name", "")}
    if isinstance(node, ast.Name):
        return {node.id} if isinstance(node.ctx, context) else set()
    return set().union(*(names_in(child, context) for child in ast.iter_child_nodes(node)))


@each
def test_no_cell_takes_from_another_a_value_that_follows_the_parameters(figure):
    """It would be stale after a change, if only the first two cells and this one were run."""
    first, _, *lesson_cells, _ = (ast.parse(x.source) for x in code_cells(NOTEBOOKS[figure - 1]))
    fresh = {"s", "globals", *names_in(first, ast.Store)}  # and functions that read them
    stale = set()
    for cell in lesson_cells:
        follows = set()
        for statement in cell.body:
            read, written = names_in(statement, ast.Load), names_in(statement, ast.Store)
            assert not (read - written) & stale, ast.unparse(statement)
            stale -= written
            if read & (fresh | follows):
                is_a_function = isinstance(statement, ast.FunctionDef)
                (fresh if is_a_function else follows).update(written)
        stale |= follows


@pytest.mark.parametrize(
    ("figure", "change", "table", "before", "after"),
    [
        (11, "val = 15", "Tolerable P", "2.109e-3", "1.158e-3"),
        (6, "lat_deg = 70", "Within the limit", "| 2168 |", "| 288 |"),
    ],
)
def test_a_table_that_is_run_alone_follows_a_change(figure, change, table, before, after, capsys):
    first, imports, *rest = publishing_cells(NOTEBOOKS[figure - 1], "")
    place = next(n for n, cell in enumerate(rest) if table in cell)
    needed = [cell for cell in rest[: place + 1] if "plt.show()" not in cell]
    assert run_cells([first, imports, *needed, f"{first}\n{change}", imports, rest[place]])
    old, new = capsys.readouterr().out.split(" receivers, ")[1:]
    assert before in old and before not in new and after in new


def test_the_reader_is_told_what_follows_a_change(capsys):
    for changes in ({}, {"name": "Mine"}, {"val": 12}):
        lesson.start(2, changes)
        assert ("Worked examples keep the paper's" in capsys.readouterr().out) == ("val" in changes)


def test_the_first_output_says_when_vdop_stays_behind(capsys):
    for changes, stale in [({}, 0), ({"val": 12}, 1), ({"val": 12, "vdop": "worst"}, 0)]:
        lesson.start(1, changes)
        assert capsys.readouterr().out.count("vdop stayed behind") == stale


@pytest.mark.parametrize(
    ("changes", "count", "words"),
    [
        pytest.param({"vdop": 30}, 12, "always alerts", marks=pytest.mark.corners),
        ({"receivers": 4, "vdop": "worst", "sigma_air": 0.2}, 12, "4 receivers"),
        pytest.param(
            {"receivers": 2, "vdop": 0.5, "mask_deg": 0},
            8,
            "2 receivers",
            marks=pytest.mark.corners,
        ),
    ],
)
@pytest.mark.filterwarnings("error")
def test_every_notebook_follows_its_parameters(changes, count, words, capsys, monkeypatch):
    """In this process, which spares 32 kernels their start and their imports."""
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))
    for path in NOTEBOOKS[:count]:
        names = {}
        with plt.rc_context():
            for cell in code_cells(path):
                tags = cell.metadata.get("tags", [])
                if "skip-execution" not in tags:
                    *steps, last = ast.parse(cell.source).body
                    exec(compile(ast.Module(steps, []), path.name, "exec"), names)
                    exec(compile(ast.Interactive([last]), path.name, "single"), names)
                    names |= changes if "parameters" in tags else {}
        text = capsys.readouterr().out
        has_vdop_as_its_axis = path in NOTEBOOKS[4:8] and "alerts" in words
        assert (words in text) != has_vdop_as_its_axis and names["comparison"].scenario == names[
            "s"
        ]
        assert not any(word in text for word in ("matches", " nan", " inf ")), path.name
        if "sigma_air" in changes:  # the solutions hold whatever the parameters; once will do
            for code, output in map(solution_code, tagged(path, "solution")):
                exec(code, names)
                assert capsys.readouterr().out == output, path.name


@pytest.mark.corners
def test_a_changed_number_is_caught_and_running_writes_nothing(tmp_path, monkeypatch, capsys):
    text = NOTEBOOKS[3].read_text(encoding="utf-8")
    changed = text.replace("sigma_B: 0.409", "sigma_B: 0.419").replace("| 7.525 |", "| 7.526 |")
    (tmp_path / "copy.ipynb").write_text(changed, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    pytest.main(["--nbval", "--nbval-current-env", "-p", "no:cacheprovider", "-s", "-n0"])
    assert "2 failed" in capsys.readouterr().out  # one printed line, one table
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


@pytest.mark.corners
def test_a_refresh_that_fails_changes_nothing(tmp_path, monkeypatch):
    for folder in ("laaslib", "notebooks"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=lambda *_: ["__pycache__"])
    monkeypatch.setattr(refresh, "ROOT", tmp_path)
    monkeypatch.setattr(refresh, "DRAWINGS", tmp_path / "laaslib/_lessons/drawings.py")
    # Notebook 12 runs first, and meets the drawing that is saved from notebook 11.
    edit_drawing(NOTEBOOKS[10], lambda text: text + "\n    1 / 0", tmp_path / "notebooks")
    monkeypatch.chdir(tmp_path)
    before = snapshot(tmp_path)
    with pytest.raises(SystemExit, match=r"(?s)12_.*ZeroDivisionError.*Nothing was changed"):
        refresh.main()
    assert snapshot(tmp_path) == before


def test_the_short_path_needs_only_its_own_notebooks():
    """No link in it points back to a notebook that the path skips."""
    for figure in (2, 9):
        _, *lesson, _, _ = cells(NOTEBOOKS[figure - 1])  # less the two lines of navigation
        text = "".join(cell.source for cell in lesson if cell.cell_type == "markdown")
        earlier = {int(n) for n in re.findall(r"\]\((\d\d)_", text) if int(n) < figure}
        assert earlier <= {1, 2}


@pytest.mark.filterwarnings("ignore:Alternative text", "ignore:IPython3 lexer")
def test_exports():
    notebook = nbformat.read(NOTEBOOKS[0], 4)
    page, _ = nbconvert.HTMLExporter().from_notebook_node(notebook)
    unfolded = re.sub(r"(?s)<details>.*?</details>", "", page)
    for spoiler in ("A fault alone never misleads", "Alert from 6.82 m"):
        assert spoiler in page and spoiler not in unfolded
    _, made = nbconvert.ScriptExporter().from_notebook_node(notebook)
    assert made["output_extension"] == ".py"


def names_after(figure, last):
    """Run a notebook up to the cell that holds `last`, and give its global names."""
    names = {}
    with plt.rc_context():
        for code in publishing_cells(NOTEBOOKS[figure - 1], ""):
            exec(code.replace("plt.show()", ""), names)
            if last in code:
                return names


def test_one_approach_has_its_alert_in_time_and_the_other_late():
    names = names_after(1, "delay =")
    assert names["healthy"][-1].std() == pytest.approx(8.1 * 0.3, rel=0.02)
    assert names["delay"][0] < 0 and names["delay"].max() > 6
    assert 0.0005 < (names["delay"] > 0).mean() < 0.005


def test_the_stanford_diagrams_corner_holds_eq_26():
    count = names_after(2, "landings =")["count"]
    assert abs(count - 400_000 * 1.11689e-4) < count**0.5


@pytest.mark.parametrize(
    ("bias", "limit"),
    [
        (stats.norm(25, 1), 5.035e-5),
        (stats.norm(29.5, 1e-5), 1.34e-5),
        (stats.Normal(mu=-21, sigma=1e-5), 1.34e-5),
    ],
)
def test_the_recipe_for_a_distribution_of_ones_own_finds_the_riskiest_sky(bias, limit):
    """A sharp bias is on the spike in some sky, and so gets the limit for any fault."""
    _, per_fault = names_after(2, "def riskiest_sky")["riskiest_sky"](bias)
    assert 2.5e-8 / per_fault == pytest.approx(limit, rel=0.003)


def test_in_notebook_7_the_curve_and_the_real_skies_lie_above_the_formula():
    names = names_after(7, "Real skies")
    curve, _, *skies = (line.get_xydata() for line in names["ax"].lines)
    assert names["limit"] == pytest.approx(1.00727e-4, rel=1e-5)
    assert names["limit"] < curve[:, 1].min()
    shares, limits = np.vstack(skies).T
    assert (limits > np.interp(shares, *curve.T)).all()
