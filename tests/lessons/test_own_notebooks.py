"""A reader's edited notebooks: what is published is their own, or nothing."""

import pytest
from helpers import (
    NOTEBOOKS,
    add_cell,
    copy_notebook,
    publishing_cells,
    refused,
    results,
    retype,
    run_cells,
    series,
    snapshot,
)
from samples import YUMA

from laaslib import load_study

SCRATCH = {
    "s = s.replace(val=12)": "s",
    "s = CAT_III": "s",
    "for s in range(3): pass": "s",
    "fig, ax = plt.subplots()": "fig",
    "fig = plots.figure(4, s.replace(val=12))": "fig",
    "fig = plots.figure(2, s)": "fig",
    "fig = plots.figure(4, s, draw=lambda ax, s: ax.plot([1, 2]))": "fig",
    "fig = plots.figure(4, s)": "fig",  # the package's drawing, and not the cell's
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
    assert b"val=5.3" in (tmp_path / "fig04.png").read_bytes()


@pytest.mark.parametrize(
    "scratch", ["fig, ax = plt.subplots()", "fig = plots.figure(4, s)", "fig = plots.figure(1)"]
)
@pytest.mark.usefixtures("unpainted")
def test_a_scratch_figure_before_the_real_one_does_no_harm(run, tmp_path, scratch):
    assert "Error" not in run(scratch, before="def draw_comparison")
    assert "corner (both)" in series(tmp_path / "fig04.csv")


@pytest.mark.parametrize("scratch", ["fig.clf()", "fig.axes[0].clear()", "fig.clf(); fig.gca()"])
def test_a_cleared_figure_is_refused(run, tmp_path, scratch):
    assert "cleared `fig`" in run(scratch, before="paper.compare")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "scratch", ["val = 12", "val += 1", "del val", "for name in 'ab': pass", "vdop = np.ones(2)"]
)
def test_a_changed_parameter_is_said_at_once_and_nothing_is_published(run, tmp_path, scratch):
    said = run(scratch, before="plots.figure(4")
    assert said.count("Notice: `") == 5  # under that cell, and each of the four that follow
    assert said.index("changed after `s` was made") < said.index("| Quantity")
    assert not list(tmp_path.iterdir())


def test_editing_the_first_cell_counts_only_once_all_has_run_again(tmp_path, capsys):
    first, *rest = publishing_cells(NOTEBOOKS[3], tmp_path)
    edited = first.replace("val = 5.3", "val = 6")
    assert not run_cells([first, *rest[:-1], edited, rest[-1]])
    assert "Notice: `val` changed" in capsys.readouterr().out and not list(tmp_path.iterdir())
    assert run_cells([first, rest[0], edited, *rest])
    assert b"val=6" in (tmp_path / "fig04.png").read_bytes()


@pytest.mark.parametrize("again", ["nothing", "plots.figure(4", "paper.compare"])
def test_publishing_what_is_from_before_a_change_says_so(tmp_path, capsys, again):
    first, imports, *rest, publish = publishing_cells(NOTEBOOKS[3], tmp_path)
    changed = [first.replace("val = 5.3", "val = 6"), imports, *(x for x in rest if again in x)]
    assert not run_cells([first, imports, *rest, *changed, publish])
    said = capsys.readouterr().out
    assert "from before the change. Run all cells." in said and "taken the name" not in said
    assert not list(tmp_path.iterdir())


def test_one_lesson_after_another_in_one_kernel(tmp_path, capsys):
    first, imports, *_ = publishing_cells(NOTEBOOKS[5], tmp_path)
    first = first.replace("38.95  #", '"47.45N"  #')
    earlier = publishing_cells(NOTEBOOKS[1], "")[:3]
    assert run_cells([*earlier, f"{first}\n{imports}", "assert lat_deg == 47.45", first])
    said = capsys.readouterr().out
    assert "Site: 47.45 N" in said and "Notice" not in said  # the same text again is no change


def test_the_command_names_the_reused_name_even_if_a_later_cell_fails_first(reproduce, tmp_path):
    status, _, errors = reproduce(4, [add_cell("s = 'text'", at=4)])
    assert status == 1 and "the name `s`" in errors
    assert not list(tmp_path.glob("out/fig*"))


def test_files_beside_a_notebook_are_found_and_a_copy_gets_a_notice(reproduce, tmp_path, save):
    folder = tmp_path / "class"
    edits = [
        retype('almanac_path = ""', 'almanac_path = "data/now.alm"'),
        add_cell("import my_helpers\nassert my_helpers.ANSWER == 42"),
    ]
    copy_notebook(6, folder, *edits)
    copy_notebook(6, folder, name=f"{NOTEBOOKS[5].stem}-Copy1.ipynb")
    save(YUMA, "class/data/now.alm")
    save("ANSWER = 42", "class/my_helpers.py")
    before = snapshot(folder)
    status, said, errors = reproduce(6, edits, "--set", "lat_deg=1", "lon_deg=2")
    assert status == 0, errors
    assert f"Running {NOTEBOOKS[5].name}, and not {NOTEBOOKS[5].stem}-Copy1.ipynb" in said
    stored = results(tmp_path / "out")
    assert stored["answer"] is None  # which only a scenario file brings
    assert stored["settings"]["6"]["almanac_path"] == "now.alm" and snapshot(folder) == before


def test_a_macs_hidden_twin_is_no_copy(planned, tmp_path, save):
    copy_notebook(2, tmp_path)
    save(b"\0\5\26\7", f"._{NOTEBOOKS[1].name}")
    assert "Notice" not in planned(2, "--notebooks", ".")[1]


def test_without_a_file_each_notebook_gets_only_what_it_takes(planned):
    plan, said = planned(2, 6, 12, "--set", "sigma_iono=0.3", "p_fault=2e-5", "lon_deg=70W")
    site = {"sigma_iono": 0.3, "lon_deg": -70}
    assert plan.parameters == {2: {}, 6: site, 12: site | {"p_fault": 2e-5}}
    assert plan.study is None and "Notice" not in said


def test_a_setting_that_changes_only_the_answer_is_taken(planned, save):
    file = save('base = "CAT I"\nlat_deg = 1\nlon_deg = 2')
    assert planned(2, "--scenario", file, "--set", "mask_deg=10")[0].study == load_study(
        file, mask_deg=10
    )


def test_notebooks_in_the_working_folder_get_a_notice(planned, tmp_path):
    copy_notebook(2, tmp_path)
    assert "add --notebooks ." in planned(2)[1]
    assert "Notice" not in planned(3)[1] + planned(2, "--notebooks", ".")[1]


def split(tags):
    return [retype('output_dir = ""', "pass"), add_cell('output_dir = ""', at=2, tags=tags)]


@pytest.mark.usefixtures("no_kernel")
@pytest.mark.parametrize(
    ("edits", "words"),
    [
        ([lambda cells: cells[1].metadata.clear()], "code cell 1 sets output_dir"),
        (split(["parameters"]), "code cell 2 sets output_dir"),
        (split([]), "code cell 2 sets output_dir"),
        ([add_cell("output_dir = 'mine'", at=9)], "code cell 6 sets output_dir"),
    ],
    ids=range(4),
)
def test_what_would_undo_the_output_folder_is_named(reproduce, edits, words):
    refused(reproduce(4, edits), words)


@pytest.mark.usefixtures("no_kernel")
def test_a_missing_folder_is_named(cli):
    refused(cli("reproduce", 2, "--notebooks", "my-work"), "my-work: there is no such folder")


@pytest.mark.usefixtures("no_kernel")
def test_a_notebook_with_conflict_markers_is_named_with_its_line(cli, save):
    lines = NOTEBOOKS[1].read_text(encoding="utf-8").splitlines()
    lines.insert(40, "<<<<<<< HEAD")
    save("\n".join(lines), NOTEBOOKS[1].name)
    refused(cli("reproduce", 2, "--notebooks", "."), "no valid notebook at line 41, '<<<<<<< HEAD'")
    for damaged in ("[]", '{"cells": [1]}', "[" * 100_000):
        save(damaged, NOTEBOOKS[1].name)
        refused(cli("reproduce", 2, "--notebooks", "."), NOTEBOOKS[1].name, "no valid notebook")
