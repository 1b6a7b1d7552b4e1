"""Finding the twelve notebooks, copying them, and opening them in JupyterLab."""

import json
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from .writing import replace_all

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


def is_solution(cell: Mapping[str, Any]) -> bool:
    """Whether a cell is left out of what students get, and of what they hand in."""
    return "solution" in cell["metadata"].get("tags", [])


def copy_to(folder: Path, for_students: bool = False) -> str:
    """Add what the folder lacks of the notebooks and their pages, and say what happened."""
    files = {"glossary.md": (SHIPPED / "glossary.md").read_bytes()}
    if for_students:
        files["homework.md"] = (SHIPPED / "homework.md").read_bytes()
    sources = [find(SHIPPED, figure) for figure in range(1, 13)]
    for source in sources:
        files[source.name] = _without_solutions(source) if for_students else source.read_bytes()

    kept = [folder / source.name for source in sources if os.path.lexists(folder / source.name)]
    if for_students and _holds_solutions(folder):
        raise ValueError(f"{folder} already holds notebooks with solutions; choose another folder")
    missing = {folder / name: x for name, x in files.items() if not os.path.lexists(folder / name)}
    folder.mkdir(parents=True, exist_ok=True)
    if missing:
        replace_all(missing, folder)
    copied = len(sources) - len(kept)
    return f"{folder}: {copied} notebooks copied, {len(kept)} of yours left as they are"


def _without_solutions(path: Path) -> bytes:
    notebook = json.loads(path.read_bytes())
    notebook["cells"] = [cell for cell in notebook["cells"] if not is_solution(cell)]
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def lab(folder: Path | None, options: Sequence[str]) -> int:
    """Become JupyterLab, showing notebook 1. Its token and address are Jupyter's own business."""
    if folder is None and IN_CHECKOUT:
        root = SHIPPED.parent  # from here the docs are in reach too
        first = find(SHIPPED, 1)
    else:
        root = (folder or Path("laaslib-notebooks")).resolve()
        student_edition = (root / "homework.md").exists() and not _holds_solutions(root)
        print(copy_to(root, student_edition), flush=True)
        first = find(root, 1)
    url = "/lab/tree/" + quote(first.relative_to(root).as_posix())
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={root}"]
    command += [f"--LabApp.default_url={url}", *options]
    environment = {"JUPYTER_PREFER_ENV_PATH": "1", **os.environ}  # this environment's kernel
    if os.name == "nt":  # where exec would hand the console back
        return subprocess.call(command, env=environment)
    os.execve(sys.executable, command, environment)


def _holds_solutions(folder: Path) -> bool:
    return any(b'"solution"' in path.read_bytes() for path in folder.glob("*.ipynb"))
