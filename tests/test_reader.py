"""`make test-reader`: what a reader does to the notebooks, each time in a real kernel."""

import pytest
from helpers import (
    FIGURES,
    NOTEBOOKS,
    OWN_PLOT,
    ROOT,
    add_cell,
    cells,
    check_current,
    copy_notebook,
    results,
    retype,
    shows_the_own_plot,
)

pytestmark = pytest.mark.reader


def test_after_each_lesson_a_readers_own_plot_shows_and_changes_no_result(tmp_path, cli):
    for figure in FIGURES:
        copy_notebook(figure, tmp_path / "class", add_cell(OWN_PLOT))
    assert cli("reproduce", "--notebooks", tmp_path / "class", "--out", tmp_path)[0] == 0
    blind = [x.name for x in NOTEBOOKS if not shows_the_own_plot(tmp_path / "executed" / x.name)]
    assert blind == []
    check_current(ROOT / "figures", tmp_path)


def test_a_cell_that_undoes_what_was_asked_for_is_named(reproduce, tmp_path):
    edits = [add_cell("val = 15.0\nvdop = 2", at=2)]
    status, _, errors = reproduce(4, edits, "--set", "val=12", "vdop=worst", "k_md=4")
    assert status == 1 and "given val = 12.0, but one of its cells made that 15.0" in errors
    assert "vdop = 'worst'" in errors and "k_md" not in errors
    assert not list(tmp_path.glob("out/fig*"))


def test_a_notebooks_own_notices_reach_the_terminal(reproduce, tmp_path):
    status, said, _ = reproduce(4, [retype("val = 5.3", "VAL = 14\nsigma_gdn = 1")])
    assert status == 0 and "VAL is read as val" in said and "'sigma_gdn' is not a" in said
    assert results(tmp_path / "out")["scenarios"]["4"]["val"] == 14


def verdicts(out):
    """The answer of results.json, and the one in the notebook that ran."""
    stored = "\n\n".join("\n  ".join([x, *lines]) for x, lines in results(out)["answer"]["text"])
    (cell,) = (x for x in cells(out / "executed" / NOTEBOOKS[11].name) if "**site" in x.source)
    return stored, cell.outputs[0].data["text/plain"]


SEATTLE = "lat_deg=47.45", "lon_deg=-122.31", "mask_deg=20", "common_cause=0"


def test_the_verdict_is_that_of_the_readers_notebook(reproduce, tmp_path):
    edits = [retype("p_fault = 1e-5", "p_fault = 1e-3"), retype('gad = "C"', 'gad = "B"')]
    assert reproduce(12, edits, "--set", *SEATTLE)[0] == 0
    stored, shown = verdicts(tmp_path / "out")
    assert stored == shown and "No. A fault probability of 0.001" in shown and "GAD B" in shown


def test_a_scenario_file_is_the_whole_study_in_the_notebook_too(reproduce, tmp_path, save, cli):
    file = save('base = "CAT I"\ncommon_cause = 0\np_fault = 1.8e-4')
    status, said, _ = reproduce(12, [retype("mask_deg = 5.0", "mask_deg = 9")], "--scenario", file)
    assert status == 0 and "mixes" not in said
    stored, shown = verdicts(tmp_path / "out")
    assert stored == shown == cli("margin", "--scenario", file)[1].strip() and "Yes, if" in shown
