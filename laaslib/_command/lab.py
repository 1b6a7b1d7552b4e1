"""JupyterLab: opening it, and making the command work in its terminal."""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from . import notebooks

_SCRIPTS = sysconfig.get_path("scripts")  # where `laaslib` is installed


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
    jupyter = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={root}"]
    jupyter += [f"--LabApp.default_url={url}", *options]
    environment = {"JUPYTER_PREFER_ENV_PATH": "1", **os.environ}  # this environment's kernel
    if os.name == "nt":  # where exec would hand the console back
        return subprocess.call(jupyter, env=environment)
    os.execve(sys.executable, jupyter, environment)


def command(folder: Path) -> str:
    """What opens a folder, ready to be pasted."""
    program = ["laaslib"] if shutil.which("laaslib") else [sys.executable, "-m", "laaslib"]
    name = str(folder.absolute() if str(folder).startswith("-") else folder)
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join([*program, "lab", name])


def _load_jupyter_server_extension(server: Any) -> None:
    """Every Jupyter server of this environment calls this, because of jupyter.json."""
    os.environ["PATH"] = os.pathsep.join([_SCRIPTS, os.environ.get("PATH", os.defpath)])
    if not (terminals := server.web_app.settings.get("terminal_manager")):
        return
    terminals.term_settings.setdefault("cwd", server.root_dir)  # where the reader's files are
    shell, *options = terminals.shell_command
    if options == ["-l"] and not shell.endswith("csh"):  # csh takes nothing beside -l
        # Logging in may set PATH afresh. So log in, add to PATH, and only then start the shell.
        then = ["/bin/sh", "-c", 'PATH="$1:$PATH" exec "$0"', shell, _SCRIPTS]
        terminals.shell_command = [shell, "-l", "-c", f"exec {shlex.join(then)}"]


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]
