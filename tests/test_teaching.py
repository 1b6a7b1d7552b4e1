"""The student edition, the homework and its marking guide, as their pages give them."""

import re
import shlex

import marking
import nbconvert
import nbformat
import pytest
from helpers import NOTEBOOKS, ROOT, cells, refused, results, tagged

HOMEWORK = (ROOT / "notebooks/homework.md").read_text(encoding="utf-8")
HOME = re.search(r"(?s)```text\n(.*?)```", HOMEWORK)[1]


def test_the_student_edition(tmp_path, cli, monkeypatch):
    monkeypatch.setattr("os.execve", lambda *_: None)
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


def test_the_marking_guides_example_is_current(save, monkeypatch):
    monkeypatch.setattr(marking, "MULTIPLIERS", [3.08, 3.09, 3.14, 3.15])  # and one below each
    assert marking.answers(save(HOME)) in (ROOT / "docs/marking.md").read_text(encoding="utf-8")


def test_the_hand_in(tmp_path, save, cli, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = save(HOME + "k_md = 3.09\n", "home.toml")  # the marking guide's design
    words = shlex.split(re.search(r"(?m)^laaslib reproduce .*", HOMEWORK)[0])[1:]
    assert cli(*words, 1, 4)[0] == 0
    scenarios = results(tmp_path / "hand-in")["scenarios"]
    assert scenarios["4"]["vdop"] == scenarios["1"]["vdop"] / 2
    copies = list(tmp_path.glob("hand-in/executed/*.ipynb"))
    assert len(copies) == 2 and not any(b"Solution 1" in path.read_bytes() for path in copies)

    # The hand-in opens with what `margin` says, line for line.
    report = (tmp_path / "hand-in/results.md").read_text(encoding="utf-8")
    opening = [line.lstrip("#- ") for line in report.splitlines()[1:] if line]
    lines = [line.strip() for line in cli("margin", "--scenario", file)[1].splitlines() if line]
    assert opening[: len(lines)] == lines and lines[1].startswith("Yes.") and "3.359e-4" in lines[3]
