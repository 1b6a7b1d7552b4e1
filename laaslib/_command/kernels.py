"""Running notebooks through papermill, each in a kernel of its own, until done or interrupted."""

import asyncio
import contextlib
import logging
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop
from nbclient.exceptions import DeadKernelError
from tqdm import tqdm

from . import kernel_start
from .notebooks import SHIPPED, is_solution
from .plan import Plan

# A kernel takes 29 of our open files on Linux, and more where ZeroMQ signals through socket pairs.
_FILES_FOR_A_KERNEL = 50
_FILES_FOR_THE_REST = 40


class NotebookError(Exception):
    """A notebook raised, hung or lost its kernel."""

    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(f"{path.name} failed: {reason}")
        self.path = path


class Kernel(AsyncKernelManager):
    """This interpreter's kernel, without the user's settings, whatever `python3` means to them."""

    channels: Any = None

    def __init__(self, path: Path, folder: Path) -> None:
        super().__init__(connection_file=str(folder / "connection.json"))
        self.path = path  # of its notebook
        self.folder = folder  # for its own files
        folder.mkdir()
        # Kernels that start together race for TCP ports. A socket's path has a length limit.
        if os.name != "nt" and len(os.fsencode(folder)) < 90:
            self.transport = "ipc"
            self.ip = str(folder / "ipc")

    @property
    def kernel_spec(self) -> KernelSpec:
        argv = [sys.executable, kernel_start.__file__, "-f", "{connection_file}"]
        argv.append("--HistoryManager.enabled=False")
        argv.append("--InlineBackend.print_figure_kwargs={'bbox_inches': None}")  # it draws twice
        return KernelSpec(argv=argv, language="python")

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        """Start the kernel in its notebook's folder, as JupyterLab does."""
        beside = self.path.parent.resolve()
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
            if self.has_kernel:
                runner.get_loop().run_until_complete(self.shutdown_kernel(now=True))


@contextlib.contextmanager
def interruptions() -> Iterator[threading.Event]:
    """Turn Ctrl-C and termination into an event, so that they cannot cut a step in half."""
    stop = threading.Event()
    endings = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    heeded = [number for number in endings if signal.getsignal(number) != signal.SIG_IGN]  # nohup
    may_handle = threading.current_thread() is threading.main_thread()
    numbers = [signal.SIGINT, *heeded] if may_handle else []
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def run(plan: Plan, scratch: Path, workers: int, timeout: int, stop: threading.Event) -> None:
    """Run the plan into `scratch`, or raise NotebookError or KeyboardInterrupt. No kernel stays."""
    tqdm.set_lock(threading.RLock())  # its default lock would start a process that outlives us
    kernels = {n: Kernel(path, scratch / str(n)) for n, path in plan.notebooks.items()}

    def run_one(figure: int) -> None:
        parameters = plan.parameters[figure] | {"output_dir": str(scratch)}
        _execute(kernels[figure], parameters, timeout, scratch / plan.notebooks[figure].name)

    workers = _within_the_file_limit(workers)
    with ThreadPoolExecutor(workers) as pool, tqdm(total=len(kernels), unit="notebook") as bar:
        pending = {pool.submit(run_one, n) for n in kernels}  # the first ones take longest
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
                for kernel in kernels.values():
                    kernel.kill()
                pending = wait(pending, 0.1).not_done


def _within_the_file_limit(workers: int) -> int:
    """As many workers as the limit on open files has room for: four with a Mac's 256."""
    if sys.platform == "win32":
        return workers
    import resource  # which Windows lacks

    limit, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    if limit == resource.RLIM_INFINITY:
        return workers
    room = (limit - _FILES_FOR_THE_REST) // _FILES_FOR_A_KERNEL
    return max(1, min(workers, room))


def _execute(kernel: Kernel, parameters: dict[str, Any], timeout: int, copy: Path) -> None:
    """Run the kernel's notebook, and write its executed `copy` even if it fails."""
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # failures are reported below
    seen: dict[str, Any] = {}  # the notebook, its latest cell and error, from nbclient's hooks
    try:
        # We read and write the files ourselves: papermill takes braces in a path for a template.
        seen["notebook"] = nbformat.reads(kernel.path.read_bytes(), as_version=4)
        papermill.execute_notebook(
            seen["notebook"],
            None,
            parameters,
            kernel_name="python3",
            language="python",
            km=kernel,
            execution_timeout=timeout,
            progress_bar=False,
            request_save_on_cell_execute=False,
            on_notebook_start=seen.update,
            on_cell_execute=seen.update,
            on_cell_error=seen.update,
        )
    except Exception as error:
        lines = [_reason(error, seen, kernel, timeout), *_notices(seen.get("notebook"))]
        raise NotebookError(kernel.path, "\n".join(lines)) from error
    finally:
        kernel.close()
        notebook = seen.get("notebook")
        if notebook:
            # Given a notebook in place of a path, papermill records the whole of it as the path.
            notebook.metadata.setdefault("papermill", {})["input_path"] = copy.name
            notebook.cells = [cell for cell in notebook.cells if not is_solution(cell)]
            copy.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8")


def _reason(error: Exception, seen: dict[str, Any], kernel: Kernel, timeout: int) -> str:
    if isinstance(error, papermill.PapermillExecutionError):
        reply = seen["execute_reply"]["content"]  # papermill's own error can lack IPython's reason
        return f"cell [{error.exec_count}]: {reply['ename']}: {reply['evalue']}"
    if isinstance(error, TimeoutError) and "cell" in seen:
        return f"a cell timed out after {timeout} s:\n{seen['cell'].source[:500]}"
    log = kernel.folder / "log"
    tail = log.read_text("utf-8", errors="replace")[-500:] if log.exists() else ""
    cure = ". Memory may have run out: try --jobs 1" if isinstance(error, DeadKernelError) else ""
    return f"{type(error).__name__}: {error}{cure}\n{tail}".strip()


def _notices(notebook: Any) -> list[str]:
    """The notices that the notebook has printed, each once. One may explain a later failure."""
    cells = notebook.cells if notebook else []
    texts = [output.get("text", "") for cell in cells for output in cell.get("outputs", [])]
    lines = dict.fromkeys(line for text in texts for line in text.splitlines())
    return [line for line in lines if line.startswith("Notice: ")]
