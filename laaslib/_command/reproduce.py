"""`laaslib reproduce`: run notebooks in a scratch folder, then publish all of it or nothing."""

import contextlib
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from filelock import FileLock

from ..study import Answer
from . import kernels, results, results_page
from .kernels import NotebookError
from .plan import Plan
from .results_page import Records, Stored
from .writing import UndoError, replace_all

_FAILED = "executed/failed"


def reproduce(plan: Plan, out: Path, workers: int, timeout: int) -> int:
    """Run each figure's notebook with its parameters, say how it went, and return the status."""
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out}: not a folder")
    _earlier_results(plan, out)  # for its refusals, before any kernel starts
    answer = plan.study.solve() if plan.study else None
    untouched = f"The figures and results in {out} are still those of earlier runs."

    with kernels.interruptions() as stop, tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary).resolve()
        try:
            with contextlib.suppress(FileExistsError):
                (out / "executed").mkdir(parents=True)
                (out / "executed" / ".gitignore").write_bytes(b"*\n")
            kernels.run(plan, scratch, workers, timeout, stop)
            records = {figure: _record(figure, plan, scratch) for figure in plan.notebooks}
            if stop.is_set():
                raise KeyboardInterrupt
            with FileLock(out / "executed" / ".lock"):  # another run may be publishing here
                stored = _publish(plan, records, answer, scratch, out)
        except NotebookError as error:
            kept = _keep(scratch / error.path.name, out)
            print(f"laaslib: {error}\n{kept}\n{untouched}", file=sys.stderr)
            return 1
        except OSError as error:
            rest = "Every other file is unchanged." if isinstance(error, UndoError) else untouched
            print(f"laaslib: cannot write the outputs: {error}\n{rest}", file=sys.stderr)
            return 1
    print(*_summary(plan, records, stored, out), sep="\n")
    return 0


def _earlier_results(plan: Plan, out: Path) -> Stored:
    """What the folder's results.json holds. Refuse to replace a file that it does not vouch for."""
    owners = {out / x: str(n) for n, path in plan.notebooks.items() for x in _files(n, path)}
    present = [path for path in (*owners, out / "results.md") if os.path.lexists(path)]
    has_results = (out / "results.json").exists()  # a run writes it first, so we look at it last
    stored = results.load(out / "results.json")
    for path in present:
        is_ours = owners[path] in stored["scenarios"] if path in owners else has_results
        if not is_ours:
            cause = "no results.json in its folder says that laaslib wrote it"
            raise ValueError(f"{path} would be replaced, but {cause}; move it, or choose --out DIR")
    return stored


def _keep(executed: Path, out: Path) -> str:
    """Save a failed notebook apart from the executed copies that belong to the figures."""
    try:
        (out / _FAILED).mkdir(exist_ok=True)
        return f"Its executed copy is {shutil.copy(executed, out / _FAILED)}"
    except OSError as error:
        return f"There is no executed copy: {error.strerror}"


def _files(figure: int, notebook: Path) -> list[Path]:
    """What is published for one figure, within the output folder."""
    pictures = [Path(f"fig{figure:02d}.{kind}") for kind in ("png", "pdf", "csv")]
    return [*pictures, Path("executed", notebook.name)]


def _record(figure: int, plan: Plan, scratch: Path) -> dict[str, Any]:
    """What a notebook handed in, if that is complete, and for the values that it was given."""
    notebook = plan.notebooks[figure]
    file = scratch / f"fig{figure:02d}.json"
    written = [file, *(scratch / path.name for path in _files(figure, notebook))]
    if not all(path.exists() for path in written):
        cause = f"it did not call lesson.publish for figure {figure}, or it changed output_dir"
        raise NotebookError(notebook, cause)

    record = json.loads(file.read_bytes())
    used = record["first_cell"]
    overridden = [
        f"it was given {name} = {value!r}, but one of its cells made that {used.get(name)!r}"
        for name, value in plan.parameters[figure].items()
        if used.get(name) != value
    ]
    if overridden:
        raise NotebookError(notebook, "; ".join(overridden))
    return record


def _publish(
    plan: Plan, records: Records, answer: Answer | None, scratch: Path, out: Path
) -> Stored:
    """Move the run's files into place, and return all the results that the folder now holds."""
    stored = results.updated(_earlier_results(plan, out), records, answer)
    files = {
        out / "results.json": results.to_json(stored).encode(),
        out / "results.md": results_page.markdown(stored).encode(),
    }
    for figure, notebook in plan.notebooks.items():
        for path in _files(figure, notebook):
            files[out / path] = (scratch / path.name).read_bytes()
    replace_all(files, out / "executed")

    for notebook in plan.notebooks.values():
        with contextlib.suppress(OSError):  # there is mostly none
            (out / _FAILED / notebook.name).unlink()
    return stored


def _summary(plan: Plan, records: Records, stored: Stored, out: Path) -> Iterator[str]:
    remarks: dict[str, list[str]] = {}  # each with the notebooks that made it
    for figure, record in records.items():
        for remark in record["notices"]:
            remarks.setdefault(remark, []).append(str(figure))
    for remark, figures in remarks.items():
        if remark not in plan.notices:
            yield f"Notice: {remark} (notebook {', '.join(figures)})"

    noun = "figures" if len(records) > 1 else "figure"
    yield f"Wrote {noun} {', '.join(map(str, records))} to {out}."
    yield f"{results_page.verdicts(records.values())} See {out / 'results.md'}.".strip()
    yield from results_page.mixed(stored)
