"""One notebook's run through papermill, in a kernel of its own."""

import asyncio
import logging
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop

from .notebooks import SHIPPED, has_tag


class Job(NamedTuple):
    """A notebook, what to inject, and where its executed copy goes."""

    notebook: Path
    parameters: Mapping[str, Any]
    executed: Path


class NotebookError(Exception):
    """A notebook raised, hung or lost its kernel."""

    def __init__(self, job: Job, reason: str) -> None:
        super().__init__(f"{job.notebook.name} failed: {reason}")
        self.job = job


class Kernel(AsyncKernelManager):
    """This interpreter's kernel, without the user's settings, whatever `python3` means to them."""

    job: Job
    folder: Path  # for its own files
    channels: Any = None

    @classmethod
    def create(cls, job: Job) -> "Kernel":
        """A kernel for one job. Its files go beside the executed copy."""
        folder = job.executed.with_name(f"kernel{job.notebook.name[:2]}")
        folder.mkdir()
        kernel = cls(connection_file=str(folder / "connection.json"))
        kernel.job = job
        kernel.folder = folder
        # Kernels that start together race for TCP ports. A socket's path has a length limit.
        if os.name != "nt" and len(os.fsencode(folder)) < 90:
            kernel.transport = "ipc"
            kernel.ip = str(folder / "ipc")
        return kernel

    @property
    def kernel_spec(self) -> KernelSpec:
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        argv.append("--HistoryManager.enabled=False")
        argv.append("--InlineBackend.print_figure_kwargs={'bbox_inches': None}")  # it draws twice
        return KernelSpec(argv=argv, language="python")

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        """It works beside its notebook, as in JupyterLab."""
        beside = self.job.notebook.parent.resolve()
        environment = os.environ | {
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
            "MATPLOTLIBRC": os.devnull,
            "IPYTHONDIR": str(self.folder),
            "OPENBLAS_NUM_THREADS": "1",  # one core for each kernel
            "OMP_NUM_THREADS": "1",
        }
        environment.pop("PYTHONSTARTUP", None)
        if beside != SHIPPED:
            environment["PYTHONDONTWRITEBYTECODE"] = "1"  # no __pycache__ in a reader's folder
        with (self.folder / "log").open("wb") as log:
            await super().start_kernel(
                **options, env=environment, cwd=str(beside), stdout=log, stderr=log
            )

    def client(self, **options: Any) -> Any:
        self.channels = super().client(**options)
        return self.channels

    def kill(self) -> None:
        """End the kernel and its children now. Safe from any thread, and at any stage."""
        if self.provisioner is not None:
            asyncio.run(self.provisioner.kill())

    def close(self) -> None:
        """End the kernel, wait for that, and free its sockets."""
        self.kill()
        if self.channels is not None:
            self.channels.stop_channels()
        # Jupyter keeps an event loop for this thread. A runner ends its tasks, and closes it.
        with asyncio.Runner(loop_factory=ensure_event_loop) as runner:
            runner.run(self._clean_up())

    async def _clean_up(self) -> None:
        if self.has_kernel:
            await self.shutdown_kernel(now=True)


class _Progress:
    """What nbclient's hooks have shown of a run."""

    notebook: Any = None
    cell: Any = None

    def notebook_starts(self, notebook: Any) -> None:
        self.notebook = notebook

    def cell_starts(self, cell: Any, cell_index: int) -> None:
        self.cell = cell


def execute(kernel: Kernel, timeout: int) -> None:
    """Run the kernel's notebook, and write its executed copy even if it fails."""
    job = kernel.job
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # failures are reported below
    progress = _Progress()
    try:
        # We read and write the files ourselves: papermill takes braces in a path for a template.
        progress.notebook = nbformat.reads(job.notebook.read_text("utf-8-sig"), as_version=4)
        papermill.execute_notebook(
            progress.notebook,
            None,
            dict(job.parameters),
            kernel_name="python3",
            language="python",
            km=kernel,
            execution_timeout=timeout,
            progress_bar=False,
            request_save_on_cell_execute=False,
            on_notebook_start=progress.notebook_starts,
            on_cell_execute=progress.cell_starts,
        )
    except Exception as error:
        lines = [_reason(error, progress, kernel, timeout), *_notices(progress.notebook)]
        raise NotebookError(job, "\n".join(lines)) from error
    finally:
        kernel.close()
        if progress.notebook is not None:
            _save(progress.notebook, job)


def _reason(error: Exception, progress: _Progress, kernel: Kernel, timeout: int) -> str:
    if isinstance(error, papermill.PapermillExecutionError):
        return f"cell [{error.exec_count}]: {error.ename}: {error.evalue}"
    if isinstance(error, TimeoutError) and progress.cell is not None:
        return f"a cell timed out after {timeout} s:\n{progress.cell.source[:500]}"
    log = kernel.folder / "log"
    tail = log.read_text("utf-8", errors="replace")[-500:] if log.exists() else ""
    return f"{type(error).__name__}: {error}\n{tail}".strip()


def _notices(notebook: Any) -> list[str]:
    """Those that the notebook has printed. One may name the cause of a later failure."""
    cells = notebook.cells if notebook else []
    texts = [output.get("text", "") for cell in cells for output in cell.get("outputs", [])]
    return [line for text in texts for line in text.splitlines() if line.startswith("Notice: ")]


def _save(notebook: Any, job: Job) -> None:
    # Given a notebook in place of a path, papermill records the whole of it as the path.
    notebook.metadata.setdefault("papermill", {})["input_path"] = job.notebook.name
    notebook.cells = [cell for cell in notebook.cells if not has_tag(cell, "solution")]
    job.executed.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8")
