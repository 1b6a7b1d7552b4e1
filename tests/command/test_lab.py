"""`laaslib lab`: the copies of the notebooks, and the student edition."""

import glob
import os
import shlex
import subprocess

import nbformat
import pytest
from helpers import (
    FIGURES,
    NOTEBOOKS,
    ROOT,
    cells,
    copy_notebook,
    posix_only,
    refused,
    tagged,
)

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


def test_lab_keeps_edits_and_jupyters_defaults(cli, monkeypatch, tmp_path):
    calls = []
    monkeypatch.setattr(os, "execve", lambda _, command, __: calls.append(command))
    monkeypatch.setattr(subprocess, "call", lambda command, env: calls.append(command))  # Windows
    mine = tmp_path / "my work"
    cli("lab", mine)
    (mine / NOTEBOOKS[0].name).write_text("edited")
    (mine / NOTEBOOKS[1].name).unlink()
    assert "1 notebooks copied" in cli("lab", mine, "--", "--no-browser")[1]
    assert (mine / NOTEBOOKS[0].name).read_bytes() == b"edited"
    assert {x.name for x in mine.iterdir()} == {
        "glossary.md",
        "homework.md",
        *(x.name for x in NOTEBOOKS),
    }
    assert (mine / NOTEBOOKS[1].name).read_bytes() == NOTEBOOKS[1].read_bytes()
    assert calls[1][4:] == [
        f"--ServerApp.root_dir={mine.resolve()}",
        f"--FileContentsManager.root_dir={mine.resolve()}",
        f"--FileContentsManager.preferred_dir={mine.resolve()}",
        "--TerminalsExtensionApp.terminal_manager_class=laaslib._command.terminals.Terminals",
        f"--LabApp.default_url=/lab/tree/{NOTEBOOKS[0].name}",
        "--no-browser",
    ]
    cli("lab")
    assert calls[2][-1].endswith(f"/tree/notebooks/{NOTEBOOKS[0].name}")


def test_a_back_end_in_the_environment_does_not_reach_the_kernels(cli, monkeypatch, tmp_path):
    given = []
    monkeypatch.setattr(os, "execve", lambda _, __, env: given.append(env))
    monkeypatch.setattr(subprocess, "call", lambda _, env: given.append(env))  # Windows
    monkeypatch.setenv("MPLBACKEND", "Agg")
    cli("lab", tmp_path)
    assert "PATH" in given[0] and "MPLBACKEND" not in given[0]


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
    assert (folder / "homework.md").read_bytes() == (ROOT / "notebooks/homework.md").read_bytes()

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
