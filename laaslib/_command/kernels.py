"""Running notebooks in parallel, in kernels free of user settings, until done or interrupted."""

import contextlib
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path

from . import forkserver
from .jobs import Job


@contextlib.contextmanager
def interruptions() -> Iterator[threading.Event]:
    """Turn Ctrl-C and termination into an event, so that they cannot cut a step in half."""
    stop = threading.Event()
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in _signals()}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def run(
    jobs: Sequence[Job], scratch: Path, workers: int, timeout: int, stop: threading.Event
) -> None:
    """Run every job, or raise NotebookError or KeyboardInterrupt. No kernel outlives the call."""
    environment = _environment(scratch)
    with forkserver.start(scratch, environment) as server:
        # These are slow to import, and the server uses the time for its own imports.
        from tqdm import tqdm

        from . import execution

        tqdm.set_lock(threading.RLock())  # its default lock would start a process that outlives us
        kernels = [
            execution.Kernel.create(scratch / f"k{index}", environment, server)
            for index in range(len(jobs))
        ]
        with ThreadPoolExecutor(workers) as pool, tqdm(total=len(jobs), unit="notebook") as bar:
            work = list(zip(jobs, kernels, strict=True))[::-1]  # the last takes longest
            pending = {pool.submit(execution.execute, job, kernel, timeout) for job, kernel in work}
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


def _signals() -> list[int]:
    if threading.current_thread() is not threading.main_thread():
        return []
    endings = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    heeded = [number for number in endings if signal.getsignal(number) != signal.SIG_IGN]  # nohup
    return [signal.SIGINT, *heeded]


def _environment(scratch: Path) -> dict[str, str]:
    environment = dict(os.environ)
    environment.pop("PYTHONSTARTUP", None)
    return environment | {
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "MATPLOTLIBRC": os.devnull,
        "IPYTHONDIR": str(scratch),
        "OPENBLAS_NUM_THREADS": "1",  # one core for each kernel, and no thread in the server
        "OMP_NUM_THREADS": "1",
    }
