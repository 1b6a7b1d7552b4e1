"""Running notebooks in parallel, until done or interrupted."""

import contextlib
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

from tqdm import tqdm

from .execution import Job, Kernel, execute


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


def run(jobs: Sequence[Job], workers: int, timeout: int, stop: threading.Event) -> None:
    """Run every job, or raise NotebookError or KeyboardInterrupt. No kernel outlives the call."""
    tqdm.set_lock(threading.RLock())  # its default lock would start a process that outlives us
    kernels = [Kernel.create(job) for job in reversed(jobs)]  # the last takes longest
    with ThreadPoolExecutor(workers) as pool, tqdm(total=len(jobs), unit="notebook") as bar:
        pending = {pool.submit(execute, kernel, timeout) for kernel in kernels}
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
