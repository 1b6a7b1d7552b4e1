"""A reader's edited notebooks: what is published is their own, or nothing."""

import nbformat
import pytest
from helpers import NOTEBOOKS, publishing_cells, refused, results, run_cells, series, snapshot
from test_almanac import YUMA

SCRATCH = {
    "s = s.replace(val=12)": "s",
    "s = CAT_III": "s",
    "for s in range(3): pass": "s",
    "fig, ax = plt.subplots()": "fig",
    "fig = plots.figure(4, s.replace(val=12))": "fig",
    "fig = plots.figure(2, s)": "fig",
    "fig = plots.figure(4, s, draw=lambda ax, s: ax.plot([1, 2]))": "fig",
    "fig = None": "fig",
}


@pytest.fixture
def run(tmp_path, capsys):
    """Run notebook 4 in this process, with a scratch cell; give all that it said."""

    def run(scratch, before):
        cells = publishing_cells(NOTEBOOKS[3], tmp_path)
        cells.insert(next(n for n, cell in enumerate(cells) if before in cell), scratch)
        run_cells(cells)
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("scratch", SCRATCH)
def test_a_scratch_cell_that_reuses_a_name_publishes_nothing(run, tmp_path, scratch):
    said = run(scratch, before="paper.compare")
    assert f"the name `{SCRATCH[scratch]}`" in said and f"my_{SCRATCH[scratch]}" in said
    assert not list(tmp_path.iterdir())


def test_nor_does_one_before_the_figure(run, tmp_path):
    assert "the name `s`" in run("s = s.replace(val=12)", before="plots.figure(4")
    assert not list(tmp_path.iterdir())


def test_a_scratch_cell_with_names_of_its_own_does_no_harm(run, tmp_path):
    scratch = "my_s = s.replace(val=12)\nmy_fig = plots.figure(4, my_s)\n_, ax = plt.subplots()"
    assert "the name" not in run(scratch, before="paper.compare")
    assert "val=5.3" in list(series(tmp_path / "fig04.csv"))[-1]


def copy(figure, folder, edit, name=None):
    notebook = nbformat.read(NOTEBOOKS[figure - 1], 4)
    edit(notebook.cells)
    folder.mkdir(exist_ok=True)
    nbformat.write(notebook, folder / (name or NOTEBOOKS[figure - 1].name))


def test_the_command_names_the_reused_name_even_if_a_later_cell_fails_first(tmp_path, cli):
    copy(4, tmp_path, lambda cells: cells.insert(4, nbformat.v4.new_code_cell("s = 'text'")))
    status, _, errors = cli("reproduce", 4, "--notebooks", tmp_path, "--out", tmp_path / "out")
    assert status == 1 and "the name `s`" in errors
    assert not list(tmp_path.glob("out/fig*"))


def test_files_beside_a_notebook_are_found_and_a_copy_gets_a_notice(tmp_path, save, cli):
    def edit(cells):
        cells[1].source = cells[1].source.replace('almanac_path = ""', 'almanac_path = "now.alm"')
        cells.append(nbformat.v4.new_code_cell("import my_helpers\nassert my_helpers.ANSWER == 42"))

    folder = tmp_path / "class"
    copy(6, folder, edit)
    copy(6, folder, lambda cells: None, name=f"{NOTEBOOKS[5].stem}-Copy1.ipynb")
    save(YUMA, "class/now.alm")
    save("ANSWER = 42", "class/my_helpers.py")
    before = snapshot(folder)
    status, said, errors = cli("reproduce", 6, "--notebooks", folder, "--out", tmp_path / "out")
    assert status == 0, errors
    assert f"Running {NOTEBOOKS[5].name}, and not {NOTEBOOKS[5].stem}-Copy1.ipynb" in said
    assert results(tmp_path / "out")["settings"]["6"]["almanac_path"] == "now.alm"
    assert snapshot(folder) == before


@pytest.mark.usefixtures("no_kernel")
def test_a_lost_tag_is_named(tmp_path, cli):
    copy(4, tmp_path, lambda cells: cells[1].metadata.clear())
    refused(cli("reproduce", 4, "--notebooks", tmp_path, "--out", "out"), "tag `parameters`")
