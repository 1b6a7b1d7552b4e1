"""`laaslib reproduce`: run notebooks in a scratch folder, then publish all of it or nothing."""

import contextlib
import itertools
import json
import os
import shutil
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from .._lessons import ownership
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
            with _our_turn(out, stop):
                stored, copy = _publish(plan, records, answer, scratch, out)
        except NotebookError as error:
            kept = _keep(scratch / error.path.name, out)
            print(f"laaslib: {error}\n{kept}\n{untouched}", file=sys.stderr)
            return 1
        except OSError as error:
            rest = "Every other file is unchanged." if isinstance(error, UndoError) else untouched
            print(f"laaslib: cannot write the outputs: {error}\n{rest}", file=sys.stderr)
            return 1
    if copy:
        print(f"Kept the earlier results.md as {copy}, in case it holds your notes.")
    print(*_summary(plan, records, stored, out), sep="\n")
    return 0


@contextlib.contextmanager
def _our_turn(out: Path, stop: threading.Event) -> Iterator[None]:
    """Wait while another run publishes here, in steps so short that Ctrl-C is heeded."""
    lock = FileLock(out / "executed" / ".lock")
    while not lock.is_locked and not stop.is_set():
        with contextlib.suppress(Timeout):
            lock.acquire(timeout=0.1)
    try:
        if stop.is_set():
            raise KeyboardInterrupt
        yield
    finally:
        lock.release()


def _earlier_results(plan: Plan, out: Path) -> Stored:
    """What the folder's results.json holds. Refuse a run that would replace a reader's file."""
    stored = results.load(out / "results.json")
    names = [name for figure in plan.notebooks for name in _files(figure)]
    paths = [out / name for name in (*names, "results.md")]
    ownership.need_ours(paths, "Move them, or choose --out DIR")
    return stored


def _keep(executed: Path, out: Path) -> str:
    """Save a failed notebook apart from the executed copies that belong to the figures."""
    try:
        (out / _FAILED).mkdir(exist_ok=True)
        return f"Its executed copy is {shutil.copy(executed, out / _FAILED)}"
    except OSError as error:
        return f"There is no executed copy: {error.strerror}"


def _files(figure: int) -> list[str]:
    """The names of what is published for one figure."""
    return [f"fig{figure:02d}.{kind}" for kind in ("csv", "png", "pdf")]


def _record_file(figure: int, folder: Path) -> Path:
    return folder / f"fig{figure:02d}.json"


def _record(figure: int, plan: Plan, scratch: Path) -> dict[str, Any]:
    """What a notebook handed in, if that is complete, and for the values that it was given."""
    notebook = plan.notebooks[figure]
    file = _record_file(figure, scratch)
    written = [file, *(scratch / name for name in _files(figure))]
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
) -> tuple[Stored, Path | None]:
    """Move the run's files into place.

    Return all the results that the folder now holds, and where an older results.md went.
    """
    stored = results.updated(_earlier_results(plan, out), records, answer)
    digests = stored.setdefault(ownership.DATA_KEY, {})
    for figure in plan.notebooks:
        digests[str(figure)] = ownership.digest((scratch / f"fig{figure:02d}.csv").read_bytes())

    page = out / "results.md"
    files = {}
    copy = None
    if ownership.is_from_before_seals(page):
        copy = _free_name(out)
        files[copy] = page.read_bytes()
    files[page] = ownership.sealed(page.name, results_page.markdown(stored).encode())
    files[out / "results.json"] = results.to_json(stored).encode()
    for figure, notebook in plan.notebooks.items():
        files |= {out / name: (scratch / name).read_bytes() for name in _files(figure)}
        files[out / "executed" / notebook.name] = (scratch / notebook.name).read_bytes()
    replace_all(files, out / "executed")

    for figure, notebook in plan.notebooks.items():
        _remove_what_is_outdated(figure, notebook, out)
    return stored, copy


def _free_name(out: Path) -> Path:
    paths = (out / f"results-earlier-{number}.md" for number in itertools.count(1))
    return next(path for path in paths if not os.path.lexists(path))


def _remove_what_is_outdated(figure: int, notebook: Path, out: Path) -> None:
    """The copy of a run that failed, and the record of a notebook that ran alone."""
    with contextlib.suppress(OSError):  # there is mostly none
        (out / _FAILED / notebook.name).unlink()
    record = _record_file(figure, out)
    with contextlib.suppress(OSError):
        if ownership.is_ours(record):
            record.unlink()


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
