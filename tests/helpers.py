"""Paths, and the checks that both the real files and deliberately spoiled copies go through."""

import atexit
import contextlib
import csv
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import ANY

import matplotlib.image
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib import ft2font

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
FIGURES = range(1, 13)
OWN_PLOT = "plt.plot([1, 4, 9])"
posix_only = pytest.mark.skipif(os.name == "nt", reason="Windows cannot send a child this signal")


def command(*arguments, cwd=None, env=None):
    return subprocess.run(
        [sys.executable, "-m", "laaslib", *map(str, arguments)],
        cwd=cwd,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"} | (env or {}),
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, "this test needs chromium on PATH"
    quiet = "gpu", "quic", "background-networking", "component-update", "sync"
    flags = ["--no-first-run", *(f"--disable-{feature}" for feature in quiet)]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=flags)


def refused(result, *words):
    """Status 2 and one line, which holds these words."""
    status, out, err = result
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert all(word in err for word in words), err


def snapshot(folder):
    """Every published file's bytes."""
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != ".lock")
    files = (path for path in files if "failed" not in path.parts)
    return {path.relative_to(folder): path.read_bytes() for path in files}


def results(folder):
    return json.loads((folder / "results.json").read_text(encoding="utf-8"))


def series(path):
    """A figure's CSV file as {name: points}."""
    found = {}
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            found.setdefault(row["series"], []).append((float(row["x"]), float(row["y"])))
    return {name: np.array(points) for name, points in found.items()}


def check_curves(drawn, path):
    stored = series(path)
    assert list(drawn) == list(stored)
    for name, points in drawn.items():
        np.testing.assert_allclose(points, stored[name], rtol=2e-4, atol=1e-30, err_msg=name)


def check_current(stored, new):
    """The committed outputs are what a run makes today."""
    assert (stored / "results.md").read_bytes() == (new / "results.md").read_bytes()
    text = (new / "results.json").read_text(encoding="utf-8")
    close = json.loads(text, parse_float=lambda x: pytest.approx(float(x), rel=1e-5, abs=0))
    assert results(stored) == close | {"data_sha256": ANY}  # the data are compared below
    for figure in FIGURES:
        data, png, pdf = (f"fig{figure:02d}.{kind}" for kind in ("csv", "png", "pdf"))
        check_curves(series(new / data), stored / data)
        digest = hashlib.sha256((stored / data).read_bytes()).hexdigest().encode()
        assert digest in (stored / png).read_bytes(), f"{png} was not drawn from {data}"
        assert digest in (stored / pdf).read_bytes(), f"{pdf} was not drawn from {data}"
        if same_renderer(stored / png):
            a, b = (matplotlib.image.imread(folder / png) for folder in (stored, new))
            assert a.shape == b.shape and np.mean(np.abs(a - b) > 0.3) < 2e-5, (
                f"{png} looks different"
            )


def same_renderer(png):
    """Whether this matplotlib and this FreeType drew the picture; others place pixels otherwise."""
    versions = f"version{matplotlib.__version__},", f"FreeType {ft2font.__freetype_version__};"
    return all(version.encode() in png.read_bytes() for version in versions)


def cells(path):
    import nbformat  # slow to import, and the tests of the mathematics do without

    return nbformat.read(path, 4).cells


def tagged(path, tag):
    return [c for c in cells(path) if tag in c.metadata.get("tags", [])]


def solution_code(cell):
    """A solution's check, and what it says that prints."""
    return re.search(r"(?s)```python\n(.*?)```.*```text\n(.*?)```", cell.source).groups()


def edit_drawing(path, change, folder):
    """Save a copy of the notebook in `folder`, with `change` applied to its figure cell's text."""

    def edit(cells):
        (cell,) = (c for c in cells if "figure" in c.metadata.get("tags", []))
        cell.source = change(cell.source)

    copy_notebook(int(path.name[:2]), folder, edit, source=path)


def copy_notebook(figure, folder, *edits, name=None, source=None):
    """Save a copy of a notebook in `folder`, after each edit has changed its list of cells."""
    import nbformat

    notebook = nbformat.read(source or NOTEBOOKS[figure - 1], 4)
    for edit in edits:
        edit(notebook.cells)
    folder.mkdir(exist_ok=True)
    nbformat.write(notebook, folder / (name or NOTEBOOKS[figure - 1].name))


def add_cell(source, at=None, tags=()):
    """An edit: a new code cell, by default the last."""
    import nbformat

    cell = nbformat.v4.new_code_cell(source, metadata={"tags": list(tags)})
    return lambda cells: cells.insert(len(cells) if at is None else at, cell)


def shows_the_own_plot(executed):
    """Whether the last cell, a reader's own, has its picture."""
    own = cells(executed)[-1]
    assert own.source == OWN_PLOT
    return any("image/png" in output.get("data", {}) for output in own.outputs)


def retype(old, new):
    """An edit of the parameters cell."""

    def edit(cells):
        assert old in cells[1].source
        cells[1].source = cells[1].source.replace(old, new)

    return edit


def answers(out):
    """The text of the answer in results.json, and of the one in the notebook 12 that ran."""
    stored = "\n\n".join("\n  ".join([x, *lines]) for x, lines in results(out)["answer"]["text"])
    executed = code_cells(out / "executed" / NOTEBOOKS[11].name)
    outputs = (output for cell in executed for output in cell.outputs)
    texts = (output.get("data", {}).get("text/plain", "") for output in outputs)
    return stored, next((text for text in texts if "Assumed" in text), None)


def code_cells(path):
    return [cell for cell in cells(path) if cell.cell_type == "code"]


def run_cells(sources):
    """Run code as a notebook's kernel would, but in this process; say whether all of it ran."""
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    atexit.unregister(shell.atexit_operations)  # a garbage collection for every shell, at the end
    try:
        with matplotlib.rc_context():
            unseen = (code.replace("plt.show()", "") for code in sources)
            return all(shell.run_cell(code, store_history=True).success for code in unseen)
    finally:
        InteractiveShell.clear_instance()
        plt.close("all")


def publishing_cells(path, output_dir):
    """The code that papermill would run."""
    skipped = tagged(path, "skip-execution")
    first, *rest = (cell.source for cell in code_cells(path) if cell not in skipped)
    return [f"{first}\noutput_dir = {str(output_dir)!r}", *rest]


def printed(path):
    """All the text that a notebook's cells put out."""
    outputs = (output for cell in code_cells(path) for output in cell.outputs)
    return "\n".join(o.get("text") or o.get("data", {}).get("text/plain", "") for o in outputs)


def check_outputs_stored(path):
    """nbval passes a stripped notebook, so this is checked apart."""
    for cell in code_cells(path):
        if "skip-execution" in cell.metadata.get("tags", []):
            continue
        assert cell.execution_count, "a cell was never run"
        lines = cell.source.splitlines()
        if any(
            line.startswith(("print(", "lesson.table(", "lesson.check(", "comparison"))
            for line in lines
        ):
            assert cell.outputs, "a cell's text is missing"
        if "plt.show()" in cell.source:
            assert any("image/png" in o.get("data", {}) for o in cell.outputs), "a plot is missing"


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")
