"""`make test-reader`: what a reader does to the notebooks, each time in a real kernel."""

import pytest
from helpers import (
    FIGURES,
    NOTEBOOKS,
    OWN_PLOT,
    ROOT,
    add_cell,
    answers,
    check_current,
    code_cells,
    copy_notebook,
    printed,
    results,
    retype,
    shows_the_own_plot,
)
from jupyter_client.manager import start_new_kernel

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


def test_a_scenario_file_is_the_whole_study_in_the_notebook_too(reproduce, tmp_path, save, cli):
    file = save('base = "CAT I"\ncommon_cause = 0\np_fault = 9e-5')
    status, said, _ = reproduce(12, [retype("mask_deg = 5.0", "mask_deg = 9")], "--scenario", file)
    assert status == 0 and "mixes" not in said
    stored, shown = answers(tmp_path / "out")
    assert stored == shown == cli("margin", "--scenario", file)[1].strip() and "Yes, if" in shown


def test_so_is_one_with_a_site(reproduce, tmp_path, save, cli):
    file = save('base = "CAT I"\nlat_deg = 47.45\nlon_deg = -122.31\nsigma_air = 0.1')
    words = "--scenario", file, "--set", "receivers=4", "mask_deg=20"
    assert reproduce(12, [retype('gad = ""', 'gad = "B"')], *words)[0] == 0
    stored, shown = answers(tmp_path / "out")
    assert stored == shown == cli("margin", *words)[1].strip() and "sigma_air 0.1 m" in shown


def test_two_receivers_in_the_notebook_get_the_answer_for_two(reproduce, tmp_path):
    status, said, _ = reproduce(12, [retype("receivers = 3", "receivers = 2")])
    assert status == 0 and "goes on with three" in said
    assert "and 2 receivers" in printed(tmp_path / "out/executed" / NOTEBOOKS[11].name)


@pytest.mark.parametrize(
    "options",
    [
        [2, 3, "--set", "name=Toulouse"],
        [6, 12, "--scenario", ROOT / "docs/example.toml"],
    ],
    ids=range(2),
)
def test_a_runs_own_results_get_no_warning(cli, tmp_path, options):
    status, said, _ = cli("reproduce", "--out", tmp_path, *options)
    assert status == 0 and "mixes" not in said + (tmp_path / "results.md").read_text("utf-8")


FIRST, *REST = (cell.source for cell in code_cells(NOTEBOOKS[1]))
(TABLE,) = (source for source in REST if "cases = {" in source)


@pytest.fixture
def notices():
    """Run cells as JupyterLab does, after a Run All of notebook 2; give each one's notices."""
    manager, client = start_new_kernel()

    def under(source):
        texts = []
        reply = client.execute_interactive(
            source, allow_stdin=True, output_hook=lambda x: texts.append(x["content"].get("text"))
        )
        assert reply["content"]["status"] == "ok", reply["content"]
        lines = "".join(filter(None, texts)).splitlines()
        return [line for line in lines if line.startswith(("Notice", "Error"))]

    try:
        assert not any(map(under, [FIRST, *REST]))
        yield lambda *sources: [under(source) for source in sources]
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def with_val(line):
    return FIRST.replace("val = 10.0", line)


def test_edit_and_run_all(notices):
    assert not any(notices(with_val("val = 12.0"), *REST))


def test_edit_twice_and_run_one_cell(notices):
    found = notices(with_val("val = 14"), with_val("val = 8"), TABLE, TABLE, "1 + 1")
    assert [len(lines) for lines in found] == [0, 0, 1, 1, 1]
    assert "`val` changed" in found[2][0] and len(found[2][0]) <= 110
    assert not any(notices(FIRST, TABLE))  # the edit is undone
    assert [len(lines) for lines in notices(with_val("VAL = 8"), TABLE)] == [0, 1]


def test_a_parameter_is_watched_however_it_was_set(notices):
    for line in ("val, mine = {}, 0", "mine = 0; val = {}", "if True:\n    val = {}"):
        assert not any(notices(with_val(line.format(12)), REST[0], TABLE))
        assert [len(lines) for lines in notices(with_val(line.format(8)), TABLE)] == [0, 1]
    assert not any(notices("val = 12", with_val(""), REST[0], TABLE)[1:])  # in a cell of its own
    assert [len(lines) for lines in notices("val = 8", TABLE)] == [1, 1]


def test_reset_and_run_all(notices):
    for reset in ("%reset -f", "%reset -sf", "%reset -f"):
        assert not any(notices(reset, "1 + 1", FIRST, *REST[:2]))
    assert [len(lines) for lines in notices(with_val("val = 8"), "1 + 1")] == [0, 1]


def test_only_the_parameters_cell_has_misspellings(notices):
    own = "sigma_a = s.sigma_a\nk_ffmd = 5.81\nVAL = 3\nfor receiver in range(3): pass"
    assert not any(notices(own, FIRST, own, REST[0], "assert s.val == 10"))
    assert not any(notices("%reset -f", "k_ffmd = 5.81", FIRST, "vall = 2", REST[0]))
    _, (said,) = notices(f"{FIRST}\nsigma_gdn = 1", REST[0])
    assert "'sigma_gnd'" in said
    assert not any(notices(FIRST, REST[0]))  # the slip is mended
