"""Other people's machines, played on this one: a Mac's limits, Windows' ways, a copied checkout."""

import ast
import os
import re
import shutil
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest
from helpers import NOTEBOOKS, ROOT, posix_only

from laaslib._command import lab, reproduce, writing

needs_make = pytest.mark.skipif(os.name == "nt" or not shutil.which("make"), reason="needs make")


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, **options)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout.decode().strip()


def imported(*flags, first="", **options):
    """The folder that `import laaslib` would read in a new process."""
    code = "import importlib.util as u; print(ascii(u.find_spec('laaslib').origin))"
    return Path(ast.literal_eval(python(*flags, "-c", f"{first}\n{code}", **options))).parent


def copy_checkout(folder):
    for name in ("laaslib", "notebooks", "tools"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder)
    return folder


# Runs the notebooks of a folder, and has them write into another.
RUN = """
import pathlib, sys, threading
sys.modules["rfc3987_syntax"] = None  # as in cli.py
from laaslib._command import kernels, plan
paths = dict(enumerate(pathlib.Path(sys.argv[1]).glob("*.ipynb")))
run = plan.Plan._make([None] * len(plan.Plan._fields))
run = run._replace(notebooks=paths, parameters=dict.fromkeys(paths, {}))
kernels.run(run, pathlib.Path(sys.argv[2]), 12, 120, threading.Event())
"""


def notebooks(save, code, count):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    paths = [save(nbformat.writes(notebook), f"mine/{n}.ipynb") for n in range(count)]
    return paths[0].parent


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such limit")
@pytest.mark.corners
def test_more_jobs_than_the_limit_on_open_files_has_room_for(tmp_path, save):
    """A quarter of a Mac's 256 files and of twelve jobs. `make test-newest` has the whole case."""
    limit = "import resource; resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64))"
    python("-c", limit + RUN, notebooks(save, "pass", 3), tmp_path)
    assert len(list(tmp_path.glob("*.ipynb"))) == 3


@pytest.mark.corners
def test_a_kernel_runs_the_laaslib_that_started_it(tmp_path, save):
    copy = copy_checkout(tmp_path / "copy")
    save("", "mine/laaslib/__init__.py")  # and not a namesake beside the notebook
    code = "import laaslib, pathlib\npathlib.Path('used').write_text(laaslib.__file__, 'utf-8')"
    python("-c", RUN, notebooks(save, code, 1), tmp_path, cwd=copy)
    assert (copy / "laaslib/__init__.py").samefile((tmp_path / "mine/used").read_text("utf-8"))


def test_the_notebooks_are_tested_against_this_checkout(tmp_path):
    """nbval's kernels, like other tests' commands, import whichever laaslib is installed."""
    assert imported(cwd=tmp_path).samefile(ROOT / "laaslib"), "install this checkout, with -e"


def test_the_command_says_if_it_is_not_the_laaslib_of_this_folder(cli, save, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert cli()[2] == ""
    save("", "laaslib/cli.py")
    monkeypatch.chdir(tmp_path)
    assert "not the one in this folder" in cli()[2]


@pytest.mark.parametrize(("cores", "options", "jobs"), [(2, [], 3), (64, [], 7), (2, [12], 12)])
def test_many_cores_get_few_kernels(cli, monkeypatch, cores, options, jobs):
    asked = []
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(cores), raising=False)
    monkeypatch.setattr(reproduce, "reproduce", lambda _, __, jobs, *___: asked.append(jobs))
    cli("reproduce", *(f"--jobs={n}" for n in options))
    assert asked == [jobs]


@pytest.fixture
def make(tmp_path, save):
    """Runs make in a folder. Its Python is ours, with a pip that only records how it was called."""
    save("import os, sys\nprint('pip', *sys.argv[1:])\nexit(int(os.environ['PIP']))", "fake/pip.py")
    # ensurepip is slow.
    save('#!/bin/sh\n[ "$2" = venv ] && set -- "$@" --without-pip\nexec "$OURS" "$@"', "py")
    (tmp_path / "py").chmod(0o755)
    for name in ("Makefile", "pyproject.toml", "constraints.txt", "tools/hatch_build.py"):
        save((ROOT / name).read_bytes(), f"Zoë's first/{name}")

    def make(folder, pip_status=0):
        variables = {"PATH": os.environ["PATH"], "OURS": sys.executable, "PIP": str(pip_status)}
        variables["PYTHONPATH"] = str(tmp_path / "fake")
        command = ["make", ".venv/has-base", "PYTHON=../py"]
        done = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True)
        assert bool(done.returncode) == bool(pip_status), done.stderr
        return done.stdout + done.stderr

    return make


@needs_make
@pytest.mark.parametrize("how", ["copied", "renamed"])
def test_make_mends_a_venv_from_another_folder(tmp_path, make, how):
    first, second = tmp_path / "Zoë's first", tmp_path / "second"
    assert "pip install" in make(first)
    (first / ".venv/bin/old-program").touch()
    assert "pip install" not in make(first)
    if how == "copied":
        shutil.copytree(first, second, symlinks=True)
    else:
        first.rename(second)
    said = make(second)
    assert "another folder" in said and "pip install" in said
    assert not (second / ".venv/bin/old-program").exists()
    assert (first / ".venv/bin/old-program").exists() == (how == "copied")
    assert "pip install" not in make(second)


@needs_make
def test_make_never_compiles_and_says_what_to_do_without_a_wheel(tmp_path, make):
    said = make(tmp_path / "Zoë's first", pip_status=1)
    assert "--only-binary :all:" in said and "make PYTHON=python3." in said
    assert "make PYTHON" not in make(tmp_path / "Zoë's first")


@needs_make
def test_make_installs_into_its_venv_whatever_pips_configuration_says(tmp_path, save):
    """With the real pip, on a package that is there already."""
    flags = re.search(r"(?m)^INSTALL := (.*)", (ROOT / "Makefile").read_text("utf-8"))[1].split()
    configuration = {"PIP_CONFIG_FILE": str(save("[install]\nuser = true", "pip.conf"))}
    assert python(*flags, "--no-index", "--no-deps", "numpy", env=configuration) == ""


def test_an_editable_install_is_found_in_any_code_page(tmp_path):
    checkout = copy_checkout(tmp_path / "Zoë and Łukasz's")
    (checkout / "notebooks/my_helpers.py").touch()
    python("-c", "import hatchling.build as b; b.build_editable('..')", cwd=checkout)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    (file,) = (path for path in (tmp_path / "site").iterdir() if path.suffix != ".dist-info")
    assert file.read_bytes().isascii() or sys.version_info >= (3, 12, 4)  # which reads UTF-8
    found = imported("-I", "-S", first="import site; site.addsitedir('site')", cwd=tmp_path)
    assert found.samefile(checkout / "laaslib")


@pytest.mark.skipif(os.name == "nt", reason="Windows keeps permissions elsewhere")
def test_drafts_are_written_in_a_folder_that_is_not_private(tmp_path, monkeypatch):
    """On Windows a file takes its permissions from the folder in which it is made."""
    modes, replace = [], Path.replace

    def record(draft, target):
        modes.append(draft.parent.stat().st_mode)
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", record)
    writing.replace_all({tmp_path / "new": b""}, tmp_path)
    assert os.listdir(tmp_path) == ["new"]  # noqa: PTH208
    (tmp_path / "plain").mkdir()
    assert modes == [(tmp_path / "plain").stat().st_mode]


@posix_only
def test_ctrl_c_leaves_jupyter_to_end_by_itself_where_we_wait_for_it(
    cli, save, monkeypatch, tmp_path
):
    slow_to_end = (
        "import os, signal, time\nos.kill(os.getppid(), signal.SIGINT)\ntime.sleep(1)\nexit(7)"
    )
    save(slow_to_end, "jupyterlab.py")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(lab, "_CAN_EXEC", False)
    before = signal.getsignal(signal.SIGINT)
    assert cli("lab") == (7, "", "")
    assert signal.getsignal(signal.SIGINT) == before


@pytest.fixture
def server_environment(cli, monkeypatch, tmp_path):
    """What `laaslib lab` would give to Jupyter, for a user whose settings are in `tmp_path`."""

    def server_environment():
        given = {}
        monkeypatch.setattr(lab, "_CAN_EXEC", False)
        with monkeypatch.context() as patch:
            patch.setattr(subprocess, "call", lambda _, env: given.update(env))
            assert cli("lab")[0] == 0
        return given

    monkeypatch.setenv("JUPYTER_CONFIG_DIR", str(tmp_path))
    monkeypatch.delenv("JUPYTER_CONFIG_PATH", raising=False)
    return server_environment


def test_jupyterlabs_kernels_run_the_checkout_that_opened_it(
    server_environment, monkeypatch, tmp_path
):
    copy = copy_checkout(tmp_path / "copy")
    monkeypatch.setattr(lab.notebooks, "SHIPPED", copy / "notebooks")
    monkeypatch.setattr(lab.notebooks, "IN_CHECKOUT", True)
    found = imported(cwd=copy / "notebooks", env=server_environment())
    assert found.samefile(copy / "laaslib")


@pytest.mark.parametrize("shell", ["powershell.exe", "powershell.exe -File mine.ps1", "cmd.exe"])
def test_a_bare_powershell_gets_our_path_after_its_profile(monkeypatch, shell):
    from jupyter_server_terminals.terminalmanager import TerminalManager
    from traitlets.config import Configurable

    from laaslib._command.terminals import Terminals

    monkeypatch.setattr(TerminalManager, "new_terminal", lambda _, **options: options)
    server = Configurable()
    server.root_dir = "class"
    options = Terminals(shell_command=shell.split(), parent=server).new_terminal()
    assert options.pop("cwd") == "class"
    assert ("LAASLIB_PATH" in str(options)) == (shell == "powershell.exe")


@pytest.mark.corners
def test_nbval_passes_whatever_back_end_the_environment_names():
    nbval = [sys.executable, "-m", "pytest", "-n0", "-q", NOTEBOOKS[3], "tests/test_docs.py"]
    env = os.environ | {"MPLBACKEND": "Agg"}
    done = subprocess.run(nbval, cwd=ROOT, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
