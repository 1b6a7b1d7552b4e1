"""`make test-released`: every release's notebooks, sliders included, each in a real kernel."""

import pytest
from helpers import ROOT, add_cell, answers, copy_released, results
from test_released import COMMITS

pytestmark = pytest.mark.released
releases = pytest.mark.parametrize("commit", COMMITS)


@releases
def test_all_twelve_run_and_give_their_verdicts(commit, tmp_path, cli):
    copy_released(commit, tmp_path / "mine")
    status, said, errors = cli("reproduce", "--notebooks", tmp_path / "mine", "--out", tmp_path)
    assert status == 0 and "Notice" not in said, errors
    then, now = (results(x)["claims"] for x in (ROOT / "tests/released" / commit, tmp_path))
    assert {row["id"]: row["verdict"] for row in now} == {row["id"]: row["verdict"] for row in then}


@releases
def test_a_file_without_a_site_whatever_a_scratch_cell_holds(commit, tmp_path, save, cli):
    scratch = add_cell("from laaslib import CAT_I, Study\nmine = Study(CAT_I)", at=1)
    copy_released(commit, tmp_path / "mine", scratch)
    file = save('base = "CAT I"\ncommon_cause = 0\np_fault = 1.8e-4')
    options = "--notebooks", tmp_path / "mine", "--scenario", file, "--out", tmp_path
    status, said, errors = cli("reproduce", 6, 12, *options)
    assert status == 0 and "mixes" not in said, errors
    stored, shown = answers(tmp_path)
    assert stored == cli("margin", "--scenario", file)[1].strip() and "Yes, if" in stored
    assert shown == (stored if commit in COMMITS[3:] else None)  # from 1.2 on it gives a verdict
