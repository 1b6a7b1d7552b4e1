"""Running notebooks through papermill, in parallel, in kernels free of user settings."""

import contextlib
import logging
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from tqdm import tqdm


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


class _Kernel(AsyncKernelManager):
    """This interpreter's kernel, whatever `python3` means to the user's Jupyter."""

    scratch: Path
    channels: Any = None

    @property
    def kernel_spec(self) -> KernelSpec:
        # A kernel lives for seconds, and collecting garbage less often saves a tenth of them.
        launch = "import gc, runpy; gc.set_threshold(100_000); "
        launch += "runpy.run_module('ipykernel_launcher', run_name='__main__')"
        argv = [sys.executable, "-c", launch, "-f", "{connection_file}"]
        return KernelSpec(argv=[*argv, "--HistoryManager.enabled=False"], language="python")

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        environment = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
        environment.pop("PYTHONSTARTUP", None)
        environment |= {"MATPLOTLIBRC": os.devnull, "IPYTHONDIR": str(self.scratch)}
        environment |= {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}  # one core each
        with (self.scratch / "log").open("wb") as log:
            await super().start_kernel(
                **options, env=environment, cwd=str(self.scratch), stdout=log, stderr=log
            )

    def client(self, **options: Any) -> Any:
        self.channels = super().client(**options)
        return self.channels

    def kill(self) -> None:
        """End the kernel and its children now. Safe from any thread, and at any stage."""
        process = getattr(self.provisioner, "process", None)
        if process is not None and process.poll() is None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                process.kill() if os.name == "nt" else os.killpg(process.pid, signal.SIGKILL)


@contextlib.contextmanager
def interruptions() -> Iterator[threading.Event]:
    """Turn Ctrl-C and termination into an event, so that they cannot cut a step in half."""
    stop = threading.Event()
    names = (
        ("SIGINT", "SIGTERM", "SIGHUP")
        if threading.current_thread() is threading.main_thread()
        else ()
    )
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    # A hang-up that nohup has silenced stays silent.
    numbers = [n for n in numbers if n == signal.SIGINT or signal.getsignal(n) != signal.SIG_IGN]
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def run(
    jobs: Sequence[Job], scratch: Path, workers: int, timeout: int, stop: threading.Event
) -> None:
    """Run every job, or raise NotebookError or KeyboardInterrupt. No kernel outlives the call."""
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # failures are reported below
    kernels = [_kernel(scratch / f"k{index}") for index in range(len(jobs))]
    with ThreadPoolExecutor(workers) as pool, tqdm(total=len(jobs), unit="notebook") as bar:
        pending = {
            pool.submit(_execute, *pair, timeout) for pair in zip(jobs, kernels, strict=True)
        }
        try:
            while pending:
                done, pending = wait(pending, 0.1, FIRST_COMPLETED)
                if stop.is_set():
                    raise KeyboardInterrupt
                for future in done:
                    future.result()
                    bar.update()
        finally:
            pending = {future for future in pending if not future.cancel()}
            while pending:  # again and again, since a kernel may only now be starting
                for kernel in kernels:
                    kernel.kill()
                pending = wait(pending, 0.1).not_done


def _kernel(scratch: Path) -> _Kernel:
    scratch.mkdir()
    kernel = _Kernel(connection_file=str(scratch / "connection.json"))
    kernel.scratch = scratch
    # Kernels that start together race for TCP ports. A socket's path has a length limit.
    if os.name != "nt" and len(os.fsencode(scratch)) < 90:
        kernel.transport, kernel.ip = "ipc", str(scratch / "ipc")
    return kernel


def _execute(job: Job, kernel: _Kernel, timeout: int) -> None:
    live: list[Any] = []
    try:
        # We read and write the files ourselves: papermill takes braces in a path for a template.
        source = nbformat.reads(job.notebook.read_text(encoding="utf-8-sig"), as_version=4)
        live.append(source)
        papermill.execute_notebook(
            source, None, dict(job.parameters), kernel_name="python3", language="python",
            km=kernel, execution_timeout=timeout, progress_bar=False,
            request_save_on_cell_execute=False,
            on_notebook_start=lambda notebook: live.append(notebook),
        )  # fmt: skip
    except papermill.PapermillExecutionError as error:
        raise NotebookError(
            job, f"cell [{error.exec_count}]: {error.ename}: {error.evalue}"
        ) from error
    except TimeoutError as error:
        cell = re.sub(r"(?s).*?-{5,}\n(.*?)\n-{5,}.*", r"\1", str(error))
        raise NotebookError(job, f"a cell timed out after {timeout} s:\n{cell}") from error
    except Exception as error:
        log = kernel.scratch / "log"
        tail = log.read_text("utf-8", errors="replace")[-500:] if log.exists() else ""
        raise NotebookError(job, f"{type(error).__name__}: {error}\n{tail}".strip()) from error
    finally:
        kernel.kill()
        if kernel.channels is not None:
            kernel.channels.stop_channels()
        if kernel.has_kernel:
            run_sync(kernel.shutdown_kernel)(now=True)
        if live:
            job.executed.write_text(nbformat.writes(live[-1]) + "\n", encoding="utf-8")
