"""`laaslib reproduce`: run notebooks in a scratch folder, then publish all of it or nothing."""

import json
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._files.parameters import SETTINGS
from . import kernels, notebooks, results


class RunError(Exception):
    """The run failed, and the output folder holds what it held before."""


def reproduce(
    plan: Mapping[int, Mapping[str, Any]],
    folder: Path,
    out: Path,
    workers: int,
    timeout: int,
    site: Any,
) -> str:
    """Run each figure's notebook with its parameters, and return a summary of the verdicts.

    `site` is the summary of the study's site, if it has one.
    """
    sources = {figure: notebooks.find(folder, figure) for figure in plan}
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out}: not a folder")
    results.load(out / "results.json")
    untouched = f"The figures and results in {out} are still those of earlier runs."
    with kernels.interruptions() as stop, tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary).resolve()
        jobs = {
            figure: kernels.Job(
                path, {**plan[figure], "output_dir": str(scratch)}, scratch / path.name
            )
            for figure, path in sources.items()
        }
        try:
            (out / "executed").mkdir(parents=True, exist_ok=True)
            (out / "executed" / ".gitignore").write_bytes(b"*\n")
            try:
                kernels.run(list(jobs.values()), scratch, workers, timeout, stop)
                records, warnings = _publish(jobs, scratch, out, site)
            except kernels.NotebookError as error:
                raise RunError(f"{error}\n{_keep(error.job, out)}\n{untouched}") from error
        except OSError as error:
            raise RunError(f"cannot write the outputs: {error}\n{untouched}") from error
    figures = "figure" + "s" * (len(plan) > 1) + " " + ", ".join(map(str, plan))
    verdicts = results.verdicts(records.values())
    lines = [f"Wrote {figures} to {out}.", f"{verdicts} See {out / 'results.md'}."]
    return "\n".join(lines + warnings)


def _keep(job: kernels.Job, out: Path) -> str:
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


def _failed_copy(job: kernels.Job, out: Path) -> Path:
    return out / "executed" / "failed" / job.notebook.name


def _publish(
    jobs: Mapping[int, kernels.Job], scratch: Path, out: Path, site: Any
) -> tuple[results.Records, list[str]]:
    """Move the run's files into place; return its records, and any warning about the folder."""
    files: dict[Path, bytes] = {}
    records: results.Records = {}
    for figure, job in jobs.items():
        *pictures, record = (
            scratch / f"fig{figure:02d}.{x}" for x in ("png", "pdf", "csv", "json")
        )
        if not all(path.exists() for path in (*pictures, record)):
            raise kernels.NotebookError(job, f"it did not call lesson.publish for figure {figure}")
        files |= {out / path.name: path.read_bytes() for path in pictures}
        files[out / "executed" / job.notebook.name] = job.executed.read_bytes()
        records[figure] = json.loads(record.read_bytes())
    earlier, extras = results.load(out / "results.json")
    if site:
        extras["site"] = site
    elif records.keys() & SETTINGS["lat_deg"]:  # the figures that it belonged to are replaced
        extras.pop("site", None)
    everything = earlier | records
    files[out / "results.md"] = results.to_markdown(everything, extras).encode()
    files[out / "results.json"] = results.to_json(everything, extras).encode()
    replace_all(files, out / "executed")
    for job in jobs.values():
        if _failed_copy(job, out).exists():
            _failed_copy(job, out).unlink()
    return records, results.mixed(everything, extras)


def replace_all(files: Mapping[Path, bytes], beside: Path) -> None:
    """Write every file or none. Drafts and backups go in `beside`, on the same file system."""
    with tempfile.TemporaryDirectory(dir=beside, prefix=".draft-") as temporary:
        steps = []
        for index, (target, data) in enumerate(files.items()):
            draft, backup = (Path(temporary) / f"{index}.{kind}" for kind in ("new", "old"))
            draft.write_bytes(data)
            if target.exists():
                shutil.copy2(target, backup)
            steps.append((draft, backup, target))
        try:
            for draft, _, target in steps:
                draft.replace(target)
        except OSError:
            for draft, backup, target in steps:
                if not draft.exists():  # it has been moved into place
                    backup.replace(target) if backup.exists() else target.unlink()
            raise
