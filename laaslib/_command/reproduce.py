"""`laaslib reproduce`: run notebooks in a scratch folder, then publish all of it or nothing."""

import json
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path

from ..study import Answer
from . import kernels, results, results_page
from .execution import Job, NotebookError
from .plan import Plan
from .writing import replace_all


class RunError(Exception):
    """The run failed, and the output folder holds what it held before."""


def reproduce(plan: Plan, out: Path, workers: int, timeout: int) -> str:
    """Run each figure's notebook with its parameters, and return a summary of the verdicts."""
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out}: not a folder")
    _earlier(out)  # refuses a damaged file before any notebook runs
    untouched = f"The figures and results in {out} are still those of earlier runs."

    with kernels.interruptions() as stop, tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary).resolve()
        jobs = {}
        for figure, path in plan.notebooks.items():
            parameters = plan.parameters[figure] | {"output_dir": str(scratch)}
            jobs[figure] = Job(path, parameters, scratch / path.name)
        try:
            (out / "executed").mkdir(parents=True, exist_ok=True)
            (out / "executed" / ".gitignore").write_bytes(b"*\n")
            kernels.run(list(jobs.values()), workers, timeout, stop)
            stored = _publish(jobs, plan.answer, scratch, out)
        except NotebookError as error:
            raise RunError(f"{error}\n{_keep(error.job, out)}\n{untouched}") from error
        except OSError as error:
            raise RunError(f"cannot write the outputs: {error}\n{untouched}") from error

    noun = "figures" if len(jobs) > 1 else "figure"
    verdicts = results_page.verdicts(stored.records[figure] for figure in jobs)
    lines = [
        f"Wrote {noun} {', '.join(map(str, jobs))} to {out}.",
        f"{verdicts} See {out / 'results.md'}.",
        *results_page.mixed(stored),
    ]
    return "\n".join(lines)


def _earlier(out: Path) -> results.Results:
    return results.load(out / "results.json", check=results_page.markdown)


def _keep(job: Job, out: Path) -> str:
    """Save a failed notebook apart from the executed copies that belong to the figures."""
    if not job.executed.exists():
        return "It could not be read, so there is no executed copy."
    copy = _failed_copy(job, out)
    try:
        copy.parent.mkdir(exist_ok=True)
        shutil.copyfile(job.executed, copy)
    except OSError as error:
        return f"Its executed copy could not be kept: {error}"
    return f"Its executed copy is {copy}"


def _failed_copy(job: Job, out: Path) -> Path:
    return out / "executed" / "failed" / job.notebook.name


def _publish(
    jobs: Mapping[int, Job], answer: Answer | None, scratch: Path, out: Path
) -> results.Results:
    """Move the run's files into place, and return all the results that the folder now holds."""
    files: dict[Path, bytes] = {}
    records: results.Records = {}
    for figure, job in jobs.items():
        stem = scratch / f"fig{figure:02d}"
        pictures = [stem.with_suffix(kind) for kind in (".png", ".pdf", ".csv")]
        record = stem.with_suffix(".json")
        if not all(path.exists() for path in (*pictures, record)):
            raise NotebookError(job, f"it did not call lesson.publish for figure {figure}")
        files |= {out / path.name: path.read_bytes() for path in pictures}
        files[out / "executed" / job.notebook.name] = job.executed.read_bytes()
        records[figure] = json.loads(record.read_bytes())

    stored = results.updated(_earlier(out), records, answer)
    files[out / "results.md"] = results_page.markdown(stored).encode()
    files[out / "results.json"] = results.to_json(stored).encode()
    replace_all(files, out / "executed")
    for job in jobs.values():
        if _failed_copy(job, out).exists():
            _failed_copy(job, out).unlink()
    return stored
