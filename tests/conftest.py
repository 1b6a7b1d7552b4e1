import contextlib
import functools
import hashlib
import io
import os
import shutil
import types
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest
from helpers import copy_notebook, publishing_cells, run_cells
from jupyter_core.utils import ensure_event_loop

from laaslib._command import kernels
from laaslib._lessons.series import named
from laaslib.cli import main

matplotlib.use("agg")
os.environ.pop("MPLBACKEND", None)  # nbval's kernels would inherit it, and show no picture
# Jupyter keeps the first loop of a thread. With the usual kind on Windows, ZeroMQ would warn.
ensure_event_loop(prefer_selector_loop=True)

SLOW_REFERENCES = (
    "single_uniform", "dual_uniform", "air_uniform", "air_given", "dual", "wrong_exclusion",
    "one_sky",
)  # fmt: skip


@pytest.hookimpl(wrapper=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, since a worker often waits for a kernel."""
    cores = yield  # as xdist counts them
    return cores + 1


@pytest.fixture(scope="session")
def kept(pytestconfig):
    """oracle.py's slow integrals, each kept from one run to the next until that file changes."""
    import oracle  # slow to import, and the process that starts the workers does without

    source = Path(oracle.__file__).read_bytes()

    def once(function, *arguments, **options):
        call = repr((function.__name__, arguments, options)).encode()
        key = f"oracle/{hashlib.sha256(source + call).hexdigest()}"
        if (value := pytestconfig.cache.get(key, None)) is None:
            value = float(function(*arguments, **options))
            pytestconfig.cache.set(key, value)
        return value

    if not pytestconfig.pluginmanager.has_plugin("cacheprovider"):
        return oracle
    functions = {name: functools.partial(once, getattr(oracle, name)) for name in SLOW_REFERENCES}
    return types.SimpleNamespace(**functions)


@pytest.fixture
def cli(capsys):
    """Run the command in this process; gives (status, stdout, stderr)."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def save(content, name="site.toml"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def reproduce(tmp_path, cli):
    """Run the command on an edited copy of one notebook."""

    def reproduce(figure, edits, *options):
        copy_notebook(figure, tmp_path / "class", *edits)
        folders = "--notebooks", tmp_path / "class", "--out", tmp_path / "out"
        return cli("reproduce", figure, *folders, *options)

    return reproduce


@pytest.fixture
def no_kernel(monkeypatch, tmp_path):
    """Work in an empty folder, where no notebook may run and no output folder may appear."""
    monkeypatch.setattr(kernels, "run", lambda *_: pytest.fail("a kernel would have started"))
    monkeypatch.chdir(tmp_path)
    yield
    assert not (tmp_path / "figures").exists() and not (tmp_path / "out").exists()


@pytest.fixture
def planned(cli, monkeypatch, tmp_path):
    """What the command would give each notebook, and what it said."""
    from laaslib._command import reproduce

    plans = []
    monkeypatch.setattr(reproduce, "reproduce", lambda plan, *_: plans.append(plan))
    monkeypatch.chdir(tmp_path)

    def planned(*options):
        status, said, errors = cli("reproduce", *options, "--out", "out")
        assert status == 0, errors
        return plans[-1], said

    return planned


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture
def unpainted(monkeypatch):
    """A figure is saved as its title and data, for tests that look at no picture."""

    def save(fig, file, metadata=None, **_):
        data = f"{metadata} {fig.get_suptitle()}".encode()
        data += b"".join(xy.tobytes() for _, xy in named(fig)) + b"\nstartxref and the end\n"
        if isinstance(file, io.BytesIO):
            file.write(data)
        else:
            Path(file).write_bytes(data)

    monkeypatch.setattr(plt.Figure, "savefig", save)


def run_here(plan, scratch, *_):
    """In place of `kernels.run`: the same cells and parameters, in this process."""
    for figure, path in plan.notebooks.items():
        first, *rest = publishing_cells(path, scratch)
        injected = "\n".join(f"{name} = {x!r}" for name, x in plan.parameters[figure].items())
        with contextlib.redirect_stdout(io.StringIO()) as output:
            assert run_cells([first, f"{injected}\npass", *rest]), output.getvalue()
        shutil.copy(path, scratch)


@pytest.fixture
def in_this_process(monkeypatch):
    """The command's notebooks run without kernels, for tests that are not about kernels."""
    monkeypatch.setattr(kernels, "run", run_here)


@pytest.fixture(scope="session")
def fresh(tmp_path_factory):
    """A folder in which the one command has run, and what it printed.

    nbval runs these notebooks in kernels, so here they run in this process. One test checks that a
    kernel writes the same bytes, and `make test-reader` runs all twelve through papermill.
    """

    folder = tmp_path_factory.mktemp("fresh")
    with pytest.MonkeyPatch.context() as patch, contextlib.redirect_stdout(io.StringIO()) as said:
        patch.setattr(kernels, "run", run_here)
        patch.chdir(folder)
        assert main(["reproduce"]) == 0
    return folder / "figures", said.getvalue()
