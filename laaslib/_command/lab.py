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
    jupyter = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={root}"]
    jupyter += [f"--TerminalsExtensionApp.terminal_manager_class={_TERMINALS}"]
    jupyter += [f"--LabApp.default_url={url}", *options]
    if not _CAN_EXEC:
        return _wait_for(jupyter, _environment())
    os.execve(sys.executable, jupyter, _environment())


def command(folder: Path) -> str:
    """What opens a folder, ready to be pasted."""
    program = ["laaslib"] if shutil.which("laaslib") else [sys.executable, "-m", "laaslib"]
    name = str(folder.absolute() if str(folder).startswith("-") else folder)
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join([*program, "lab", name])


def _environment() -> dict[str, str]:
    """Ours, with what only this server, its kernels and its terminals are to have."""
    programs = [sysconfig.get_path("scripts"), str(Path(sys.executable).parent)]
    path = os.pathsep.join(dict.fromkeys(programs))  # two folders in conda on Windows
    in_front = {"PATH": path}
    if notebooks.IN_CHECKOUT:  # the environment may point to another, from which this was copied
        in_front["PYTHONPATH"] = str(notebooks.SHIPPED.parent)
    if not _has_a_markdown_viewer():
        in_front["JUPYTER_CONFIG_PATH"] = str(_CONFIGURATION)

    environment = {"JUPYTER_PREFER_ENV_PATH": "1", **os.environ}  # this environment's kernel
    for name, ours in in_front.items():
        theirs = os.environ.get(name)
        environment[name] = os.pathsep.join([ours, theirs]) if theirs else ours
    return environment | {"LAASLIB_PATH": path}


def _has_a_markdown_viewer() -> bool:
    """Whether someone has set such a default. A choice in the settings editor wins in any case."""
    from jupyterlab.commands import get_app_dir  # slow to import
    from jupyterlab_server.settings_utils import get_settings

    app = Path(get_app_dir())
    if not (app / "schemas").is_dir():  # it is elsewhere, after --app-dir
        return False
    documents, _ = get_settings(
        app_settings_dir=str(app / "settings"),
        schemas_dir=str(app / "schemas"),
        settings_dir=str(_CONFIGURATION),  # which holds no choices
        schema_name="@jupyterlab/docmanager-extension:plugin",
    )
    return "markdown" in documents["schema"]["properties"]["defaultViewers"]["default"]


def _wait_for(jupyter: list[str], environment: dict[str, str]) -> int:
    """Ctrl-C reaches Jupyter too, which then needs time to end its kernels."""
    before = signal.signal(signal.SIGINT, lambda *_: None)
    try:
        return subprocess.call(jupyter, env=environment)
    finally:
        signal.signal(signal.SIGINT, before)


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    """None. Jupyter still asks where a checkout was installed at 1.2, and has since been pulled."""
    return []
