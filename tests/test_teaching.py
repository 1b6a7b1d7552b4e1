"""The student edition, the homework and its marking guide, as their pages give them."""

import glob
import re
import shlex
from concurrent.futures import ThreadPoolExecutor

import marking
import nbconvert
import nbformat
import pytest
from helpers import NOTEBOOKS, ROOT, cells, posix_only, refused, results, tagged

from laaslib import load_scenario

HOMEWORK = (ROOT / "notebooks/homework.md").read_text(encoding="utf-8")
HOME = re.search(r"(?s)```text\n(.*?)```", HOMEWORK)[1]


@pytest.fixture
def no_jupyter(monkeypatch):
    """`lab` copies the notebooks, and then starts nothing."""
    monkeypatch.setattr("os.execve", lambda *_: None)
    monkeypatch.setattr("subprocess.call", lambda *_, env: 0)  # as Windows starts it


def test_the_student_edition(tmp_path, cli, no_jupyter):
    folder = tmp_path / "class"
    assert cli("lab", "--student", folder)[0] == 0
    (folder / NOTEBOOKS[3].name).unlink()
    cli("lab", folder)  # brings it back, and not its solutions
    for path in NOTEBOOKS:
        expected = [cell for cell in cells(path) if cell not in tagged(path, "solution")]
        assert cells(folder / path.name) == expected
        text = (folder / path.name).read_text(encoding="utf-8")
        assert not re.search(r"(?i)solution \d|unfold|folded|each solution", text)
    assert (folder / "homework.md").read_text(encoding="utf-8") == HOMEWORK

    cli("lab", tmp_path / "teacher")
    refused(cli("lab", "--student", tmp_path / "teacher"), "already holds")


@pytest.mark.parametrize("lost", [["homework.md"], ["homework.md", ".student-edition"], ["*"]])
def test_a_students_folder_never_gains_a_solution(tmp_path, cli, no_jupyter, lost):
    cli("lab", "--student", tmp_path)
    graded = nbformat.read(tmp_path / NOTEBOOKS[0].name, 4)
    graded.cells[3].metadata.nbgrader = {"solution": True, "grade": False}
    graded.cells[4].metadata.tags = ["solution"]  # the student's own
    nbformat.write(graded, tmp_path / NOTEBOOKS[0].name)
    for pattern in (*lost, NOTEBOOKS[3].name):
        for path in glob.glob(pattern, root_dir=tmp_path):  # noqa: PTH207 - * spares hidden files
            (tmp_path / path).unlink()
    cli("lab", tmp_path)
    assert len(list(tmp_path.glob("*.ipynb"))) == 12
    assert not any(b"<summary>Solution" in path.read_bytes() for path in tmp_path.iterdir())
    assert cli("lab", "--student", tmp_path)[0] == 0


@posix_only
@pytest.mark.parametrize("name", ["week 3", "Anna's $HOME", "-x"])
def test_the_suggested_command_can_be_pasted(tmp_path, cli, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    *_, word, folder = shlex.split(cli("lab", f"--student={name}")[1].partition("open them:")[2])
    assert word == "lab" and (tmp_path / folder).samefile(name) and not folder.startswith("-")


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


def test_marking_goes_on_past_a_bad_file_and_the_guides_example_is_current(
    save, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr(marking, "MULTIPLIERS", [3.07, 3.08, 3.24, 3.25])  # and one below each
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


def test_the_hand_in(tmp_path, save, cli, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("lab", "--student", tmp_path)
    file = save(HOME + "k_md = 3.08\n", "home.toml")  # the marking guide's design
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
