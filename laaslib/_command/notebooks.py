"""Finding the twelve notebooks, and copying them with or without their solutions."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from .writing import replace_all

_PACKAGE = Path(__file__).resolve().parents[1]
IN_CHECKOUT = not (_PACKAGE / "notebooks").is_dir()
SHIPPED = (_PACKAGE.parent if IN_CHECKOUT else _PACKAGE) / "notebooks"
# Where the notebooks' own settings are not a study's defaults.
NOTEBOOK_SITE = {"lat_deg": 38.95, "lon_deg": -77.45, "gad": "C", "aad": "B", "p_out": 0.01}
_MARKER = ".student-edition"


def find(folder: Path, figure: int) -> Path:
    """The notebook of one figure. Among copies, the one with the shipped name is taken."""
    pattern = f"{figure:02d}_*.ipynb"
    found = sorted(folder.glob(pattern))
    if len(found) > 1:
        shipped = {path.name for path in SHIPPED.glob(pattern)}
        found = [path for path in found if path.name in shipped] or found
    if len(found) != 1:
        names = "".join(f"; {path.name}" for path in found)
        raise ValueError(f"{folder}: expected one notebook {pattern}, found {len(found)}{names}")
    return found[0]


def copies(path: Path) -> Iterator[str]:
    """A notice if other notebooks beside this one may hold its reader's work."""
    namesakes = sorted(path.parent.glob(f"*{path.name[:3]}*.ipynb"))
    if others := [other.name for other in namesakes if other != path]:
        yield (
            f"Running {path.name}, and not {' or '.join(others)}. If your work is in a copy,"
            " give that the original's name."
        )


def need_parameters_tag(path: Path) -> None:
    """Without its tag, the parameters cell would run after what papermill injects, and undo it."""
    for cell in reversed(_cells(path)):
        if has_tag(cell, "parameters"):
            return
        if cell.get("cell_type") == "code" and re.search(r"(?m)^output_dir *=", _source(cell)):
            raise ValueError(
                f"{path}: the cell that sets output_dir has lost its tag `parameters`. In"
                " JupyterLab, select that cell and add the tag under View > Property Inspector"
            )


def has_tag(cell: Mapping[str, Any], tag: str) -> bool:
    """Cells tagged `solution` are left out of what students get, and of what they hand in."""
    return tag in cell.get("metadata", {}).get("tags", [])


def is_a_students(folder: Path) -> bool:
    """Whether it was made for students, or else holds our pages and none of their solutions."""
    if (folder / _MARKER).exists():
        return True
    has_pages = (folder / "homework.md").exists() or any(folder.glob("[01][0-9]_*.ipynb"))
    return has_pages and not _holds_solutions(folder)


def copy_to(folder: Path, for_students: bool) -> str:
    """Add what the folder lacks of the notebooks and their pages, and say what happened."""
    if for_students and not is_a_students(folder) and _holds_solutions(folder):
        raise ValueError(f"{folder} already holds notebooks with solutions; choose another folder")
    files = {"glossary.md": (SHIPPED / "glossary.md").read_bytes()}
    if for_students:
        files["homework.md"] = (SHIPPED / "homework.md").read_bytes()
        files[_MARKER] = b"laaslib copies no solution into this folder.\n"
    sources = [find(SHIPPED, figure) for figure in range(1, 13)]
    for source in sources:
        files[source.name] = _without_solutions(source) if for_students else source.read_bytes()

    kept = [source for source in sources if os.path.lexists(folder / source.name)]
    missing = {folder / name: x for name, x in files.items() if not os.path.lexists(folder / name)}
    folder.mkdir(parents=True, exist_ok=True)
    if missing:
        replace_all(missing, folder)
    copied = len(sources) - len(kept)
    return f"{folder}: {copied} notebooks copied, {len(kept)} of yours left as they are"


def _without_solutions(path: Path) -> bytes:
    notebook = json.loads(path.read_bytes())
    notebook["cells"] = [cell for cell in notebook["cells"] if not has_tag(cell, "solution")]
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def _holds_solutions(folder: Path) -> bool:
    cells = (cell for path in folder.glob("*.ipynb") for cell in _cells(path))
    return any(has_tag(cell, "solution") and "<summary>Solution" in _source(cell) for cell in cells)


def _cells(path: Path) -> list[Any]:
    """None, if the file is no notebook. Running it will say what is wrong."""
    try:
        return list(json.loads(path.read_bytes())["cells"])
    except (OSError, ValueError, LookupError, TypeError):
        return []


def _source(cell: Mapping[str, Any]) -> str:
    return "".join(cell.get("source", ""))
