"""One process that imports what the notebooks need, and forks a kernel for each.

That spares every kernel its imports. The standard library's forkserver would do the same, but it
runs the caller's main script again in each child, and a script that calls `cli.main` has no guard
against that. Only Linux can fork safely; elsewhere kernels start in the usual way.
"""

import contextlib
import gc
import io
import json
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

CAN_FORK = sys.platform == "linux"


class Server:
    """The caller's end. Each request is a line of JSON, and each reply a process id."""

    def __init__(self, process: "subprocess.Popen[str]", log: Path) -> None:
        self._process = process
        self._log = log
        self._lock = threading.Lock()

    def fork(self, arguments: Sequence[str], folder: Path) -> int:
        """Start a kernel that leads a process group, works in `folder` and writes its `log`."""
        assert self._process.stdin and self._process.stdout
        with self._lock, contextlib.suppress(BrokenPipeError):
            print(json.dumps([list(arguments), str(folder)]), file=self._process.stdin, flush=True)
            if reply := self._process.stdout.readline():
                return int(reply)
        reason = self._log.read_text("utf-8", errors="replace")[-500:]
        raise RuntimeError(f"the process that starts the kernels has ended\n{reason}")


@contextlib.contextmanager
def start(scratch: Path, environment: dict[str, str]) -> Iterator[Server | None]:
    """A server that ends with the block, or None where there can be none."""
    if not CAN_FORK:
        yield None
        return
    log = scratch / "forkserver.log"
    with log.open("wb") as errors:
        process = subprocess.Popen(
            [sys.executable, "-c", f"import {__name__} as server; server.serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            cwd=scratch,
            env=environment,
            start_new_session=True,  # Ctrl-C is for the caller to act on
        )
    with contextlib.suppress(BrokenPipeError), process:  # a dead server leaves a request unsent
        try:
            yield Server(process, log)
        finally:
            process.kill()


def serve() -> None:
    """The server's end."""
    gc.disable()  # nothing that is imported here becomes garbage
    with contextlib.redirect_stdout(sys.stderr):
        _preload()
    gc.freeze()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that ended kernels leave no zombies
    for request in sys.stdin:
        arguments, folder = json.loads(request)
        if pid := os.fork():
            with contextlib.suppress(OSError):  # it may have done so itself, or ended
                os.setpgid(pid, pid)
            print(pid, flush=True)
        else:
            _become_kernel(arguments, Path(folder))


def _preload() -> None:
    """Import the libraries, and draw once, which loads the fonts and the writers of each format."""
    import ipykernel.kernelapp
    import scipy.optimize.elementwise
    import scipy.stats  # noqa: F401
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with contextlib.suppress(ImportError):  # a kernel loads this as it starts, if it can
        import ipykernel.debugger  # noqa: F401

    with rc_context({"pdf.fonttype": 42}):
        fig = Figure()
        fig.text(0, 0, "$x_1$")
        for kind in ("png", "pdf"):
            fig.savefig(io.BytesIO(), format=kind)


def _become_kernel(arguments: list[str], folder: Path) -> None:
    import numpy as np
    from ipykernel.kernelapp import IPKernelApp

    os.setpgid(0, 0)
    os.chdir(folder)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    with Path(os.devnull).open("rb") as nothing, (folder / "log").open("wb") as log:
        os.dup2(nothing.fileno(), 0)
        os.dup2(log.fileno(), 1)
        os.dup2(log.fileno(), 2)
    np.random.seed()  # noqa: NPY002 - or a reader's unseeded draws would repeat in every notebook
    gc.set_threshold(100_000)  # a kernel lives for seconds, and collecting would take a tenth
    gc.enable()
    IPKernelApp.launch_instance([*arguments, f"--IPKernelApp.parent_handle={os.getppid()}"])
    sys.exit()
