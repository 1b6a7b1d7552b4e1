"""`reproduce` and a lone notebook replace a file only if it is still as we wrote it."""

import contextlib
import json
import re
import shutil
import zlib

import PIL.Image
import pytest
from helpers import NOTEBOOKS, ROOT, publishing_cells, refused, results, run_cells, snapshot

pytestmark = pytest.mark.usefixtures("in_this_process", "unpainted")
OF_FIGURE_4 = "fig04.csv", "fig04.png", "fig04.pdf"


@pytest.fixture
def out(tmp_path):
    """What a run of figures 1 and 4 has left."""
    folder = tmp_path / "out"
    folder.mkdir()
    for pattern in ("fig0[14].*", "results.*"):
        for path in (ROOT / "figures").glob(pattern):
            shutil.copy(path, folder)
    return folder


def alone(folder):
    """Whether notebook 4 publishes there by itself."""
    first, imports, *_, last = publishing_cells(NOTEBOOKS[3], folder)
    lesson = "fig = plots.figure(4, s)\ncomparison = paper.compare(4, s)"
    return run_cells([first, imports, lesson, last])


def append(path, text=b"my notes\n"):
    path.write_bytes(path.read_bytes() + text)


def as_version_2(folder):
    shutil.copy(ROOT / "tests/released/ecb56fe/results.json", folder)
    for name in (*OF_FIGURE_4, "fig01.csv", "fig01.png", "fig01.pdf", "results.md"):
        (folder / name).write_text(f"{name}, as version 2.0 wrote it")


def test_every_changed_file_is_named_before_a_kernel_starts(out, cli, monkeypatch):
    monkeypatch.setattr("laaslib._command.kernels.run", None)
    (out / "fig01.pdf").write_bytes(b"%PDF my own")
    shutil.copy(out / "fig04.png", out / "fig01.png")  # ours, but not in that place
    append(out / "fig04.csv")
    append(out / "fig04.pdf")
    append(out / "results.md")
    before = snapshot(out)
    result = cli("reproduce", 1, 4, "--out", out)
    refused(result, "fig01.pdf", "fig01.png", "fig04.csv", "fig04.pdf", "results.md")
    assert "fig01.csv" not in result[2] and "fig04.png" not in result[2]
    assert snapshot(out) == before


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("9.847", "9.848"),
        lambda text: "My notes\n" + text,
        lambda text: re.sub("<!--.*-->", "My notes", text),
        lambda text: text.replace(" -->", " and my notes -->"),
        lambda text: "",
    ],
)
def test_any_change_makes_the_page_the_readers(out, cli, change):
    page = out / "results.md"
    page.write_text(change(page.read_text(encoding="utf-8")), encoding="utf-8")
    refused(cli("reproduce", 4, "--out", out), "results.md")


@pytest.mark.parametrize("ending", [b"\r\n", b"\r"])
def test_other_line_endings_are_no_change(out, cli, ending):
    for name in ("results.md", "results.json", "fig04.csv"):
        (out / name).write_bytes((out / name).read_bytes().replace(b"\n", ending))
    assert cli("reproduce", 4, "--out", out)[0] == 0


@pytest.mark.parametrize("patterns", ["*.*", "results.json", "results.*", "*.png *.pdf"])
def test_what_is_left_after_removing_files_is_still_ours(out, cli, save, patterns):
    save("an executed copy, or anything else", f"out/executed/{NOTEBOOKS[3].name}")
    for pattern in patterns.split():
        for path in out.glob(pattern):
            path.unlink()
    assert cli("reproduce", 4, "--out", out)[0] == 0
    assert all((out / name).exists() for name in (*OF_FIGURE_4, "results.md", "results.json"))


def test_a_run_leaves_a_readers_file_of_another_figure(out, cli):
    append(out / "fig01.pdf")
    for _ in range(2):
        assert cli("reproduce", 4, "--out", out)[0] == 0
    assert (out / "fig01.pdf").read_bytes().endswith(b"my notes\n")


@pytest.mark.parametrize("name", [*OF_FIGURE_4, "results.md"])
def test_a_file_in_a_new_folder_is_the_readers(cli, save, tmp_path, name):
    theirs = save("my own", name)
    refused(cli("reproduce", 4, "--out", tmp_path), name)
    assert list(tmp_path.iterdir()) == [theirs] and theirs.read_text() == "my own"


def test_reproduce_takes_over_from_a_lone_notebook_and_never_the_reverse(tmp_path, cli):
    assert alone(tmp_path) and alone(tmp_path)
    assert json.loads((tmp_path / "fig04.json").read_bytes())["scenario"]["vdop"] == 2.5
    assert cli("reproduce", 4, "--set", "val=12", "--out", tmp_path)[0] == 0
    assert not (tmp_path / "fig04.json").exists()  # it was for other parameters
    for _ in range(2):
        before = snapshot(tmp_path)
        assert not alone(tmp_path) and snapshot(tmp_path) == before
        (tmp_path / "results.json").unlink(missing_ok=True)  # the page would still be false


@pytest.mark.parametrize("name", [*OF_FIGURE_4, "fig04.json"])
def test_a_lone_notebook_keeps_a_readers_file_beside_ours(tmp_path, save, name, capsys):
    save('{"my": "own results"}', "results.json")
    assert alone(tmp_path)
    save("my own", name)
    before = snapshot(tmp_path)
    assert not alone(tmp_path) and snapshot(tmp_path) == before
    assert name in capsys.readouterr().out


@pytest.mark.parametrize("target", ["elsewhere.csv", "nowhere.csv"])
def test_a_link_is_the_readers_on_both_routes(tmp_path, cli, capsys, target):
    assert alone(tmp_path)
    (tmp_path / "fig04.csv").rename(tmp_path / "elsewhere.csv")
    link = tmp_path / "fig04.csv"
    with contextlib.suppress(OSError):
        link.symlink_to(tmp_path / target)
    if not link.is_symlink():
        pytest.skip("this system or account makes no links")
    assert not alone(tmp_path) and "fig04.csv" in capsys.readouterr().out
    refused(cli("reproduce", 4, "--out", tmp_path), "fig04.csv")


def test_files_of_version_2_are_ours_if_listed_and_its_page_is_kept(out, cli, save):
    as_version_2(out)
    taken = save("an earlier copy", "out/results-earlier-1.md")
    status, said, _ = cli("reproduce", 4, "--out", out)
    assert status == 0 and "results-earlier-2.md" in said and taken.read_text() == "an earlier copy"
    assert (out / "results-earlier-2.md").read_text() == "results.md, as version 2.0 wrote it"

    assert cli("reproduce", 1, "--out", out)[0] == 0  # figure 1 was still that version's
    assert len(list(out.glob("results-earlier*"))) == 2
    for name in ("fig04.pdf", "results.md"):  # and from now on, being listed is not enough
        (out / name).write_text("my own")
    refused(cli("reproduce", 4, "--out", out), "fig04.pdf", "results.md")


def test_but_not_if_they_are_not_listed(out, cli):
    as_version_2(out)
    (out / "results.json").unlink()
    refused(cli("reproduce", 4, "--out", out), *OF_FIGURE_4, "results.md")


def test_an_answer_stays_when_figure_6_runs_without_a_file(tmp_path, cli, save):
    assert cli("reproduce", 4, "--scenario", save('base = "CAT I"'), "--out", tmp_path)[0] == 0
    page = (tmp_path / "results.md").read_text(encoding="utf-8")
    assert "| Match |" not in page and "vdop=4.0329;" in page  # no verdicts, and six digits
    answer = results(tmp_path)["answer"]
    assert cli("reproduce", 6, "--out", tmp_path)[0] == 0
    assert results(tmp_path)["answer"] == answer


def test_a_seal_leaves_a_picture_valid():
    png = (ROOT / "figures/fig01.png").read_bytes()
    chunk = png[png.rindex(b"tEXt") : -12]
    assert zlib.crc32(chunk[:-4]).to_bytes(4) == chunk[-4:] and b"laaslib-sha256" in chunk
    with PIL.Image.open(ROOT / "figures/fig01.png") as picture:
        picture.verify()
    pdf = (ROOT / "figures/fig01.pdf").read_bytes()
    offset = int(re.search(rb"startxref\n(\d+)\n%%EOF\n$", pdf)[1])
    assert pdf[offset:].startswith(b"xref")
