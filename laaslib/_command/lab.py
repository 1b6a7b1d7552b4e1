"""Opening JupyterLab. What it needs goes in its options and environment, never in a file."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from . import notebooks

_CAN_EXEC = os.name != "nt"  # where exec would hand the console back
_CONFIGURATION = Path(__file__).with_name("jupyter")  # Markdown files open as pages
_FOLDERS = "ServerApp.root_dir", "FileContentsManager.root_dir", "FileContentsManager.preferred_dir"
_TERMINALS = f"{__package__}.terminals.Terminals"


def start(folder: Path | None, options: Sequence[str]) -> int:
    """Become JupyterLab, showing notebook 1. Its token and address are Jupyter's own business."""
    if folder is None and notebooks.IN_CHECKOUT:
        root = notebooks.SHIPPED.parent  # from here the docs are in reach too
        first = notebooks.find(notebooks.SHIPPED, 1)
    else:
        root = (folder or Path("laaslib-notebooks")).resolve()
        print(notebooks.copy_to(root, notebooks.is_a_students(root)), flush=True)
        first = notebooks.find(root, 1)
    url = "/lab/tree/" + quote(first.relative_to(root).as_posix())
    jupyter = [sys.executable, "-P", "-m", "jupyterlab"]  # -P: imports skip the working folder
    jupyter += [f"--{option}={root}" for option in _FOLDERS]
    jupyter += [f"--TerminalsExtensionApp.terminal_manager_class={_TERMINALS}"]
    jupyter += [f"--LabApp.default_url={url}", *options]
    if not _CAN_EXEC:
        return _wait_for(jupyter, _environment())
    os.execve(sys.executable, jupyter, _environment())


def command(folder: Path) -> str:
    """The command line that opens a folder, ready to be pasted."""
    program = ["laaslib"] if shutil.which("laaslib") else [sys.executable, "-m", "laaslib"]
    name = str(folder.absolute() if str(folder).startswith("-") else folder)
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join([*program, "lab", name])


def _environment() -> dict[str, str]:
    """This process's environment, plus the paths that JupyterLab and its kernels need."""
    programs = [sysconfig.get_path("scripts"), str(Path(sys.executable).parent)]
    path = os.pathsep.join(dict.fromkeys(programs))  # two folders in conda on Windows
    in_front = {"PATH": path, "JUPYTER_CONFIG_PATH": str(_CONFIGURATION)}
    if notebooks.IN_CHECKOUT:  # the environment may point to another, from which this was copied
        in_front["PYTHONPATH"] = str(notebooks.SHIPPED.parent)

    environment = {"JUPYTER_PREFER_ENV_PATH": "1", **os.environ}  # this environment's kernel
    environment.pop("MPLBACKEND", None)  # with another back end, no picture would show
    for name, ours in in_front.items():
        theirs = os.environ.get(name)
        environment[name] = os.pathsep.join([ours, theirs]) if theirs else ours
    return environment | {"LAASLIB_PATH": path}


def _wait_for(jupyter: list[str], environment: dict[str, str]) -> int:
    """Run Jupyter and wait, even after Ctrl-C: it needs time to end its kernels."""
    before = signal.signal(signal.SIGINT, lambda *_: None)
    try:
        return subprocess.call(jupyter, env=environment)
    finally:
        signal.signal(signal.SIGINT, before)
