"""One notebook's run through papermill, in a kernel of its own."""

import asyncio
import contextlib
import logging
import os
import signal
import sys
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning.local_provisioner import LocalProvisioner
from jupyter_core.utils import ensure_event_loop

from .forkserver import Server
from .jobs import Job, NotebookError
from .notebooks import is_solution

_COMMAND = [sys.executable, "-m", "ipykernel_launcher"]


class _Forked(LocalProvisioner):
    """Jupyter's way to start and end a kernel, for one that the fork server makes."""

    server: Server

    @property
    def has_process(self) -> bool:
        return self.pid is not None

    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        self.pid = self.server.fork(cmd[len(_COMMAND) :], Path(options["cwd"]))
        return self.connection_info

    async def poll(self) -> int | None:
        """None while it runs. The exit status is the server's to see, so an ended one gives 0."""
        if self.pid is not None:
            try:
                os.kill(self.pid, 0)
            except ProcessLookupError:
                self.pid = None
        return None if self.has_process else 0

    async def wait(self) -> int | None:
        while await self.poll() is None:
            await asyncio.sleep(0.005)
        return 0

    async def send_signal(self, signum: int) -> None:
        if self.pid is not None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.pid, signum)

    async def kill(self, restart: bool = False) -> None:
        await self.send_signal(signal.SIGKILL)

    async def terminate(self, restart: bool = False) -> None:
        await self.send_signal(signal.SIGTERM)


class Kernel(AsyncKernelManager):
    """This interpreter's kernel, whatever `python3` means to the user's Jupyter."""

    folder: Path
    environment: dict[str, str]
    channels: Any = None

    @classmethod
    def create(cls, folder: Path, environment: dict[str, str], server: Server | None) -> "Kernel":
        """A kernel that will work in a new folder; forked, if there is a server."""
        folder.mkdir()
        kernel = cls(connection_file=str(folder / "connection.json"))
        kernel.folder = folder
        kernel.environment = environment
        # Kernels that start together race for TCP ports. A socket's path has a length limit.
        if os.name != "nt" and len(os.fsencode(folder)) < 90:
            kernel.transport = "ipc"
            kernel.ip = str(folder / "ipc")
        if server:
            forked = _Forked(kernel_spec=kernel.kernel_spec, parent=kernel)
            forked.server = server
            kernel.provisioner = forked
        return kernel

    @property
    def kernel_spec(self) -> KernelSpec:
        options = [
            *("-f", "{connection_file}"),
            "--HistoryManager.enabled=False",
            "--InlineBackend.print_figure_kwargs={'bbox_inches': None}",  # cropping draws again
        ]
        return KernelSpec(argv=[*_COMMAND, *options], language="python")

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        with (self.folder / "log").open("wb") as log:
            await super().start_kernel(
                **options, env=self.environment, cwd=str(self.folder), stdout=log, stderr=log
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


def execute(job: Job, kernel: Kernel, timeout: int) -> None:
    """Run the notebook, and write its executed copy even if it fails."""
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
        raise NotebookError(job, _reason(error, progress, kernel, timeout)) from error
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


def _save(notebook: Any, job: Job) -> None:
    # Given a notebook in place of a path, papermill records the whole of it as the path.
    notebook.metadata.setdefault("papermill", {})["input_path"] = job.notebook.name
    if not job.with_solutions:
        notebook.cells = [cell for cell in notebook.cells if not is_solution(cell)]
    job.executed.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8")
