"""What a teacher's tools and students' files do to the student edition and the marking."""

import io
import sys
from concurrent.futures import ThreadPoolExecutor

import marking
from helpers import FIGURES, NOTEBOOKS, cells, copy_notebook, refused, tagged

from laaslib._command import notebooks


def test_solutions_stay_out_once_a_cleaner_has_stripped_their_tags(tmp_path, cli, monkeypatch):
    def strip(cells):
        for cell in cells:
            cell.metadata.clear()

    checkout = tmp_path / "checkout"
    for figure in FIGURES:
        copy_notebook(figure, checkout, strip)
    for page in ("glossary.md", "homework.md"):
        (checkout / page).touch()
    monkeypatch.setattr(notebooks, "SHIPPED", checkout)

    assert cli("lab", "--student", tmp_path / "class")[0] == 0
    for path in NOTEBOOKS:
        expected = [x.source for x in cells(path) if x not in tagged(path, "solution")]
        assert [x.source for x in cells(tmp_path / "class" / path.name)] == expected
    refused(cli("lab", "--student", checkout), "already holds")


def test_every_hand_in_gets_a_row_of_plain_text(save, tmp_path, monkeypatch):
    for name in ("DAN.TOML", "Łukasz.toml", "[_ann_]&.toml"):
        save("<b>*x*</b> | = 1", f"class/{name}")
    save(b"\0\5\26\7", "class/._DAN.TOML")  # a Mac's hidden twin is no hand-in
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", console)
    monkeypatch.setattr(marking, "ProcessPoolExecutor", ThreadPoolExecutor)
    monkeypatch.chdir(tmp_path)
    assert marking.main(["class"]) == 1

    header, _, *rows = console.buffer.getvalue().decode("cp1252").splitlines()
    assert len(rows) == 3 and all(row.count("|") == header.count("|") for row in rows)
    text = "".join(rows)
    assert "DAN.TOML" in text and "&#321;ukasz" in text
    assert not any(markup in text for markup in ("<b>", "*", "[", "_ann"))
