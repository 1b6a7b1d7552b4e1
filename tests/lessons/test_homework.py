"""The homework and its marking guide, as their pages give them."""

import io
import re
import shlex
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor

import marking
from helpers import ROOT, results

from laaslib import load_scenario, load_study

HOMEWORK = (ROOT / "notebooks/homework.md").read_text(encoding="utf-8")
HOME = re.search(r"(?s)```text\n(.*?)```", HOMEWORK)[1]


def test_marking_goes_on_past_a_bad_file_and_the_guides_example_is_current(
    save, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr(marking, "ProcessPoolExecutor", ThreadPoolExecutor)
    monkeypatch.chdir(tmp_path)
    save("lat_deg = Paris", "class/anna/home.toml")
    save(HOME, "class/ben/home.toml")
    assert marking.main(["class", "absent.toml"]) == 1
    header, _, bad, good, absent = capsys.readouterr().out.splitlines()
    assert "anna" in bad and "Not marked: lat_deg" in bad and "Not marked" in absent
    guide = (ROOT / "docs/marking.md").read_text(encoding="utf-8")
    assert header in guide and good.partition(".toml")[2] in guide
    assert f"saves more than {marking.PRICE} lost hours" in HOMEWORK


def test_the_homeworks_file_is_valid_toml_and_a_charts_spelling_reads_the_same(save):
    assert tomllib.loads(HOME)["gad"] == "A"
    as_on_a_chart = HOME.replace('"43 38 06 N"', "43°38'06\"N")
    assert as_on_a_chart != HOME and load_study(save(as_on_a_chart)) == load_study(save(HOME))


def test_airports_differ_in_what_they_build(save):
    toulouse = load_study(save(HOME))
    malaga = toulouse.replace(lat_deg=36.67, lon_deg=-4.5)
    rows = [
        dict(zip(marking.HEADER[1:], marking.answers(x), strict=True)) for x in (toulouse, malaga)
    ]
    assert [row["Build"] for row in rows] == ["3", "4"]
    assert {(row["k_md, 3"], row["k_md, 4"]) for row in rows} == {("3.27", "3.33")}


def test_the_hand_in(tmp_path, save, cli, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("lab", "--student", tmp_path)
    file = save(HOME + "k_md = 3.27\n", "home.toml")  # the marking guide's design
    words = shlex.split(re.search(r"(?m)^(?:python -m )?laaslib (reproduce .*)", HOMEWORK)[1])
    status, said, _ = cli(*words, 4)
    assert status == 0 and len(said.splitlines()) == 2  # what it wrote, and where to look
    assert results(tmp_path / "hand-in")["scenarios"]["4"]["vdop"] == load_scenario(file).vdop / 2
    copies = list(tmp_path.glob("hand-in/executed/*.ipynb"))
    assert len(copies) == 1 and not any(b"Solution 1" in path.read_bytes() for path in copies)

    # The hand-in opens with what `margin` says, line for line.
    report = (tmp_path / "hand-in/results.md").read_text(encoding="utf-8")
    opening = [line.strip("#-* ") for line in report.splitlines()[1:] if line]
    lines = [line.strip() for line in cli("margin", "--scenario", file)[1].splitlines() if line]
    assert opening[: len(lines)] == lines and lines[1].startswith("Yes, if")
    assert report.count("All that follows this answer") == 1 and "Notice" not in report
    assert report.count("Background, not your answer") == 1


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
