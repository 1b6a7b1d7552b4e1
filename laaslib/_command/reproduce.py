"""`laaslib reproduce`: run notebooks in a scratch folder, then publish all of it or nothing."""

import contextlib
import json
import shutil
import sys
import tempfile
import threading
from pathlib import Path

from . import kernels, outcome, results, results_page
from .kernels import NotebookError
from .plan import Plan
from .writing import UndoError, replace_all

_FAILED = "executed/failed"


def reproduce(plan: Plan, out: Path, workers: int, timeout: int) -> int:
    """Run each figure's notebook with its parameters, say how it went, and return the status."""
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out}: not a folder")
    results.load(out / "results.json")  # refuses a damaged file before any notebook runs
    untouched = f"The figures and results in {out} are still those of earlier runs."

    with kernels.interruptions() as stop, tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary).resolve()
        try:
            (out / "executed").mkdir(parents=True, exist_ok=True)
            (out / "executed" / ".gitignore").write_bytes(b"*\n")
            kernels.run(plan, scratch, workers, timeout, stop)
            summary = _publish(plan, scratch, out, stop)
        except NotebookError as error:
            kept = _keep(scratch / error.path.name, out)
            print(f"laaslib: {error}\n{kept}\n{untouched}", file=sys.stderr)
            return 1
        except OSError as error:
            rest = "Every other file is unchanged." if isinstance(error, UndoError) else untouched
            print(f"laaslib: cannot write the outputs: {error}\n{rest}", file=sys.stderr)
            return 1
    print(summary)
    return 0


def _keep(executed: Path, out: Path) -> str:
    """Save a failed notebook apart from the executed copies that belong to the figures."""
    if not executed.exists():
        return "It could not be read, so there is no executed copy."
    try:
        (out / _FAILED).mkdir(exist_ok=True)
        return f"Its executed copy is {shutil.copy(executed, out / _FAILED)}"
    except OSError as error:
        return f"Its executed copy could not be kept: {error}"


def _publish(plan: Plan, scratch: Path, out: Path, stop: threading.Event) -> str:
    """Move the run's files into place, and return a summary of the verdicts."""
    files: dict[Path, bytes] = {}
    records: results_page.Records = {}
    remarks: dict[str, list[str]] = {}  # each with the notebooks that made it
    for figure, notebook in plan.notebooks.items():
        stem = scratch / f"fig{figure:02d}"
        pictures = [stem.with_suffix(kind) for kind in (".png", ".pdf", ".csv")]
        record = stem.with_suffix(".json")
        if not all(path.exists() for path in (*pictures, record)):
            cause = f"it did not call lesson.publish for figure {figure}, or it changed output_dir"
            raise NotebookError(notebook, cause)
        files |= {out / path.name: path.read_bytes() for path in pictures}
        files[out / "executed" / notebook.name] = (scratch / notebook.name).read_bytes()
        records[figure] = json.loads(record.read_bytes())
        if overridden := list(outcome.overridden(plan.parameters[figure], records[figure])):
            raise NotebookError(notebook, "; ".join(overridden))
        for remark in records[figure].get("notices", []):
            remarks.setdefault(remark, []).append(str(figure))

    study = outcome.study(plan, records)
    answer = study.solve() if study else None
    if stop.is_set():
        raise KeyboardInterrupt

    stored = results.updated(results.load(out / "results.json"), records, answer)
    files[out / "results.md"] = results_page.markdown(stored).encode()
    files[out / "results.json"] = results.to_json(stored).encode()
    replace_all(files, out / "executed")
    for notebook in plan.notebooks.values():
        with contextlib.suppress(OSError):  # there is mostly none
            (out / _FAILED / notebook.name).unlink()

    noun = "figures" if len(records) > 1 else "figure"
    wrote = f"Wrote {noun} {', '.join(map(str, records))} to {out}."
    verdicts = f"{results_page.verdicts(records.values())} See {out / 'results.md'}."
    notices = {x: f" (notebook {', '.join(figures)})" for x, figures in remarks.items()}
    if answer and "site" in stored:
        notices |= dict.fromkeys(stored["site"]["notices"], "")
    said = [f"Notice: {x}{source}" for x, source in notices.items() if x not in plan.notices]
    return "\n".join([*said, wrote, verdicts, *results_page.mixed(stored)])
