"""The committed figures, results and README against a fresh run, and proof that staleness shows."""

import csv
import itertools
import json
import shutil
from decimal import ROUND_FLOOR, Context
from pathlib import Path

import matplotlib.image
import PIL.Image
import pytest
from helpers import (
    FIGURES,
    NOTEBOOKS,
    OWN_PLOT,
    ROOT,
    add_cell,
    cells,
    check_current,
    check_curves,
    command,
    copy_notebook,
    edit_drawing,
    results,
    same_renderer,
    shows_the_own_plot,
    snapshot,
)
from pytest import approx

from laaslib import CAT_I, CAT_III, Study, paper, plots, single
from laaslib._command import headline
from laaslib._lessons import series

STORED = ROOT / "figures"
README = (ROOT / "README.md").read_text(encoding="utf-8")
# Computed independently of this library.
MATCHES = {
    "cat3_worst_vdop": 5.0463, "cat3_e_max": 9.84717, "cat1_worst_vdop": 8.0658,
    "cat1_e_max": 20.034, "cat1_peak": 0.00186581, "cat3_peak_multiplier": 107013,
    "cat3_peak_p_fault": 1.07013e-05, "cat3_area": 4.22638e-06, "cat1_mqm_low": 0.824446,
    "cat1_mqm_high": 1.74891, "cat3_mqm_high": 1.3926, "cat1_t_mrcc": 0.67361,
    "cat1_crossover_low": 3.79361, "cat1_crossover_high": 6.37832, "cat3_t_mrcc": 0.612372,
    "cat3_crossover_low": 2.17, "cat3_crossover_high": 3.60223, "cat3_dual_centre": 7.57358,
    "cat1_dual_p_fault_unmitigated": 0.000387298, "cat1_dual_p_fault": 0.00210999,
    "cat3_dual_peak_u": 10.2687, "cat3_dual_p_fault_unmitigated": 2.73861e-05,
    "cat3_dual_p_fault": 0.000294814, "cat1_wrong_exclusion": 7.09859e-4,
    "cat3_wrong_exclusion": 5.99006e-6,
}  # fmt: skip
DIFFERS = {
    "cat1_peak_multiplier": 535.959, "cat1_area": 0.00279222, "cat1_uniform_pmi": 0.000111689,
    "cat1_uniform_multiplier": 8953.44, "cat1_uniform_gain": 16.7054,
    "cat1_uniform_p_fault": 0.000223836, "cat3_peak": 9.34467e-06,
    "cat3_uniform_multiplier": 3.54914e06, "cat3_uniform_gain": 33.1655,
    "cat3_uniform_p_fault": 0.000354914, "cat3_mqm_low": 0.656478, "cat1_dual_centre": 15.017,
    "cat1_dual_peak": 0.0336924, "cat1_dual_peak_u": 21.2829, "cat1_dual_gain": 5.44796,
    "cat3_dual_peak": 0.00862907, "cat3_dual_gain": 10.7651,
}  # fmt: skip


def test_every_printed_number_gets_its_verdict(fresh):
    folder, said = fresh
    claims = results(folder)["claims"]
    in_the_table = [row for row in paper._table().values() if row["printed"]]
    assert {row["id"]: row["figure"] for row in claims} == {
        row["id"]: int(row["figure"]) for row in in_the_table
    }
    for verdict, expected in (("matches", MATCHES), ("differs", DIFFERS)):
        found = {row["id"]: row["computed"] for row in claims if row["verdict"] == verdict}
        assert found == approx(expected, rel=2e-5, abs=0)
    assert all(bool(row["cause"]) == (row["verdict"] == "differs") for row in claims)
    for text in (said, (folder / "results.md").read_text(encoding="utf-8")):
        assert f"{len(MATCHES) - 2} of {len(claims) - 2} printed numbers match" in text
        assert f"{len(DIFFERS)} differ" in text and "Two more are of the right order" in text
    assert [path.name for path in folder.parent.iterdir()] == ["figures"]
    assert len(list(folder.glob("executed/*.ipynb"))) == 12
    assert (folder / "executed/.gitignore").read_bytes() == b"*\n"


def test_the_report_shows_each_figure_above_its_table(fresh):
    page = (fresh[0] / "results.md").read_text(encoding="utf-8")
    overview, *sections = page.split("<a id=")
    for figure, section in zip(FIGURES, sections, strict=True):
        assert f"](#figure-{figure})" in overview and section.startswith(f'"figure-{figure}"')
        assert section.index(f"](fig{figure:02d}.png)") < section.index("| Computed |")


@pytest.mark.parametrize("figure", FIGURES)
def test_a_csv_file_is_small_and_holds_only_what_its_figure_draws(figure):
    path, curves = STORED / f"fig{figure:02d}.csv", drawn(figure)
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    names = [name for name, _ in itertools.groupby(row[0] for row in rows)]
    assert header == ["series", "x", "y"] and len(rows) < 5000
    assert names == list(curves) and "area" not in names
    check_curves(curves, path)


def test_the_committed_outputs_are_current(fresh):
    check_current(STORED, fresh[0])


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("results.md", "9.847", "9.848"),
        ("results.json", "9.84717", "9.85717"),
        ("fig01.csv", "9.847166", "9.947166"),
        ("fig01.pdf", None, "fig04.pdf"),
        ("fig01.png", None, "fig04.png"),
    ],
)
def test_a_stale_file_is_caught(fresh, tmp_path, name, old, new):
    copy = shutil.copytree(fresh[0], tmp_path / "copy")
    data = (
        (copy / name).read_bytes().replace(old.encode(), new.encode())
        if old
        else (copy / new).read_bytes()
    )
    (copy / name).write_bytes(data)
    with pytest.raises(AssertionError):
        check_current(copy, fresh[0])


@pytest.fixture(scope="module")
def rerun(fresh, tmp_path_factory):
    """A copy of that folder, after a real run of notebook 3 and of a relabelled notebook 2."""
    tmp_path = tmp_path_factory.mktemp("hostile")
    out = shutil.copytree(fresh[0], tmp_path / "out")
    labels = "Size of the fault", "How large the fault is"
    edit_drawing(NOTEBOOKS[1], lambda text: text.replace(*labels), tmp_path / "mine")
    copy_notebook(
        2, tmp_path / "mine", add_cell(OWN_PLOT), source=tmp_path / "mine" / NOTEBOOKS[1].name
    )
    copy_notebook(3, tmp_path / "mine")
    files = {
        "jupyter/kernels/python3/kernel.json": json.dumps({"argv": ["false"], "display_name": "x"}),
        "ipython/profile_default/startup/break.py": "import numpy; numpy.sqrt = abs",
        "matplotlibrc": "backend: svg\nfont.size: 30\nsavefig.bbox: tight\ntext.usetex: True",
        "numpy.py": "raise ImportError",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    env = {"JUPYTER_PATH": str(tmp_path / "jupyter"), "IPYTHONDIR": str(tmp_path / "ipython")}
    env |= {"MATPLOTLIBRC": str(tmp_path), "MPLBACKEND": "Agg", "PYTHONSAFEPATH": "1"}
    (out / "fig03.png").unlink()
    done = command("reproduce", 2, 3, "--notebooks", "mine", "--out", out, cwd=tmp_path, env=env)
    assert done.returncode == 0 and "2/2" in done.stderr, done.stderr
    return out


def test_a_partial_run_in_hostile_surroundings_changes_no_result(fresh, rerun):
    before = snapshot(fresh[0])
    changed = {name for name, data in snapshot(rerun).items() if before[name] != data}
    copies = {Path("executed", NOTEBOOKS[n - 1].name) for n in (2, 3)}
    assert changed == copies | {Path("fig02.png"), Path("fig02.pdf")}
    assert (rerun / "fig03.png").exists()
    assert "image/png" in (rerun / "executed" / NOTEBOOKS[2].name).read_text(encoding="utf-8")


def test_after_the_lesson_a_readers_own_plot_shows(rerun):
    """`make test-reader` tries all twelve."""
    assert shows_the_own_plot(rerun / "executed" / NOTEBOOKS[1].name)


def test_an_edited_figure_cell_is_what_gets_published(fresh, rerun):
    before, after = (matplotlib.image.imread(out / "fig02.png") for out in (fresh[0], rerun))
    changed = (after != before).any((1, 2))
    assert changed[int(0.8 * changed.size) :].sum() > 10
    assert changed.mean() < 0.04  # the rows of that one label


def test_a_picture_with_an_old_label_is_caught(fresh, tmp_path):
    copy = shutil.copytree(fresh[0], tmp_path / "copy")
    with PIL.Image.open(copy / "fig01.png") as picture:
        metadata = dict(picture.text)
    fig = plots.figure(1)
    fig.axes[0].xaxis.label.set_text("E (ft)")
    fig.savefig(copy / "fig01.png", dpi=200, metadata=metadata)
    with pytest.raises(AssertionError, match="looks different"):
        check_current(copy, fresh[0])
    for other in ({"Source": "FreeType 1.0;"}, {"Software": "Matplotlib version1.0, x"}):
        fig.savefig(copy / "fig01.png", metadata=metadata | other)
        assert not same_renderer(copy / "fig01.png")


def drawn(figure):
    return dict(series.named(plots.figure(figure)))


def test_a_curve_that_moves_while_the_numbers_stay_is_caught(monkeypatch):
    exact, numbers = single.pmi_given_error, (single.peak(CAT_I), single.area(CAT_I))
    monkeypatch.setattr(single, "pmi_given_error", lambda s, e: exact(s, e) * (1 + 0.01 * (e < 19)))
    assert (single.peak(CAT_I), single.area(CAT_I)) == numbers
    with pytest.raises(AssertionError, match="Not equal to tolerance"):
        check_curves(drawn(2), STORED / "fig02.csv")


def down(value, digits=4):
    return Context(digits, ROUND_FLOOR).create_decimal(str(value))


def check_headlines(text, stored):
    text = " ".join(text.split())
    counted = [row for row in stored["claims"] if "note" not in row]
    misses = [abs(row["difference"]) for row in counted if row["verdict"] == "differs"]
    assert f"{len(counted) - len(misses)} of {len(counted)} printed numbers match" in text
    assert "two more are of the right order" in text and len(stored["claims"]) == len(counted) + 2
    assert f"{len(misses)} differ by {100 * max(misses):.0f} % at most" in text
    rows = {row["id"]: row for row in stored["claims"] + stored["findings"]}
    assert " ".join(headline.markdown(rows).split()) in text


def test_the_gains_by_one_standard(fresh):
    """The values are those of a separate calculation, rounded down."""
    page = (fresh[0] / "results.md").read_text(encoding="utf-8")
    opening = page.removeprefix("# Results\n\n").partition("\n\n## ")[0]
    assert "| 18 and 36 | 16.7 and 33.1 | 14.6 and 22.7 |" in opening
    assert "| 5.5 and 10.6 | 5.44 and 10.7 | 2.43 and 2.48 |" in opening
    assert any(opening in cell.source for cell in cells(NOTEBOOKS[11]))
    assert page.count("| right order |") == 2


@pytest.mark.parametrize("figure", [2, 12])
def test_they_need_the_papers_parameters(tmp_path, cli, figure, in_this_process, unpainted):
    shutil.copy(STORED / "results.json", tmp_path)
    assert cli("reproduce", figure, "--set", "val=12", "--out", tmp_path)[0] == 0
    assert "18 and 36" not in (tmp_path / "results.md").read_text(encoding="utf-8")


def test_the_readme_and_the_books_front_page_are_current(fresh):
    for text in (README, (ROOT / "docs/book/index.md").read_text(encoding="utf-8")):
        check_headlines(text, results(fresh[0]))


@pytest.mark.parametrize("number", ["23 of", "17 differ", "22.7"])
def test_a_stale_readme_is_caught(number):
    with pytest.raises(AssertionError):
        check_headlines(" ".join(README.split()).replace(number, "7"), results(STORED))


def test_the_table_of_limits_is_current():
    def limits(s):
        one_fault = Study(s, dual_risk=0.5).solve()
        pairs = [Study(s, single_risk=0.01, common_cause=x).solve().tolerable for x in (0, 0.01)]
        return one_fault.tolerable_any_fault, one_fault.tolerable, *pairs

    page = (ROOT / "docs/equations.md").read_text(encoding="utf-8")
    for one, three in zip(limits(CAT_I), limits(CAT_III), strict=True):
        assert f"| {down(one):.3e} | {down(three):.3e} |" in page
