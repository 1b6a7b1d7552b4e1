"""Finding the twelve notebooks, and opening them in JupyterLab."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

_PACKAGE = Path(__file__).resolve().parents[1]
IN_CHECKOUT = not (_PACKAGE / "notebooks").is_dir()
SHIPPED = (_PACKAGE.parent if IN_CHECKOUT else _PACKAGE) / "notebooks"


def find(folder: Path, figure: int) -> Path:
    """The notebook of one figure. Among copies, the one with the shipped name is taken."""
    pattern = f"{figure:02d}_*.ipynb"
    found = sorted(folder.glob(pattern))
    if len(found) > 1:
        shipped = {path.name for path in SHIPPED.glob(pattern)}
        found = [path for path in found if path.name in shipped] or found
    if len(found) != 1:
        raise ValueError(f"{folder}: expected one notebook {pattern}, found {len(found)}")
    return found[0]


def copy_to(folder: Path) -> str:
    """Add what the folder lacks of the notebooks and their glossary, and say what happened."""
    folder.mkdir(parents=True, exist_ok=True)
    copied = kept = 0
    for source in [*(find(SHIPPED, figure) for figure in range(1, 13)), SHIPPED / "glossary.md"]:
        target = folder / source.name
        if os.path.lexists(target):
            kept += source.suffix == ".ipynb"
            continue
        draft = folder / f".{source.name}.part"  # a full disk must not leave half a notebook
        try:
            draft.write_bytes(source.read_bytes())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
        copied += source.suffix == ".ipynb"
    return f"{folder}: {copied} notebooks copied, {kept} of yours left as they are"


def lab(folder: Path | None, options: Sequence[str]) -> int:
    """Become JupyterLab, showing notebook 1. Its token and address are Jupyter's own business."""
    if folder is None and IN_CHECKOUT:
        root, first = SHIPPED.parent, find(SHIPPED, 1)  # from here the docs are in reach too
    else:
        root = (folder or Path("laaslib-notebooks")).resolve()
        print(copy_to(root), flush=True)
        first = find(root, 1)
    url = "/lab/tree/" + quote(first.relative_to(root).as_posix())
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={root}"]
    command += [f"--LabApp.default_url={url}", *options]
    environment = {"JUPYTER_PREFER_ENV_PATH": "1", **os.environ}  # this environment's kernel
    if os.name == "nt":  # where exec would hand the console back
        return subprocess.call(command, env=environment)
    os.execve(sys.executable, command, environment)
