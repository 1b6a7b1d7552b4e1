"""Finding the twelve notebooks, and copying them with or without their solutions."""

import contextlib
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from .._figures import FIGURES
from .writing import replace_all

_PACKAGE = Path(__file__).resolve().parents[1]
IN_CHECKOUT = not (_PACKAGE / "notebooks").is_dir()
SHIPPED = (_PACKAGE.parent if IN_CHECKOUT else _PACKAGE) / "notebooks"
_MARKER = ".student-edition"


def find(folder: Path, figure: int) -> Path:
    """The notebook of one figure. Among copies, the one with the shipped name is taken."""
    if not folder.is_dir():
        raise ValueError(f"{folder.absolute()}: there is no such folder")
    pattern = _pattern(figure)
    found = sorted(folder.glob(pattern))
    if len(found) > 1:
        shipped = {path.name for path in SHIPPED.glob(pattern)}
        found = [path for path in found if path.name in shipped] or found
    if len(found) != 1:
        names = "".join(f"; {path.name}" for path in found)
        raise ValueError(f"{folder}: expected one notebook {pattern}, found {len(found)}{names}")
    return found[0]


def left_aside(figures: Iterable[int]) -> Iterator[str]:
    """A notice if the shipped notebooks run, while the working folder has others."""
    here = Path.cwd()
    if here.resolve() != SHIPPED and any(any(here.glob(_pattern(n))) for n in figures):
        yield "Running laaslib's own notebooks. To run those in this folder, add --notebooks ."


def another_checkout() -> Iterator[str]:
    """A notice if the working folder holds another laaslib, as it does after copying a .venv."""
    if Path("laaslib/cli.py").is_file() and not _PACKAGE.samefile("laaslib"):
        yield (
            f"Running the laaslib in {_PACKAGE}, and not the one in this folder."
            " For that one, type `python -m laaslib`."
        )


def _pattern(figure: int) -> str:
    return f"{figure:02d}_*.ipynb"


def copies(path: Path) -> Iterator[str]:
    """A notice if other notebooks beside this one may hold its reader's work."""
    namesakes = sorted(path.parent.glob(f"*{path.name[:3]}*.ipynb"))
    namesakes = [other for other in namesakes if not other.name.startswith(".")]  # a Mac's ._ files
    others = [other.name for other in namesakes if other != path]
    if others:
        yield (
            f"Running {path.name}, and not {' or '.join(others)}. If your work is in a copy,"
            " give that the original's name."
        )


def need_one_parameters_cell(path: Path) -> None:
    """Refuse a notebook that sets `output_dir` after the cell at which papermill injects it."""
    code = [cell for cell in _cells(path) if cell.get("cell_type") == "code"]
    tagged = [n for n, cell in enumerate(code) if _has_tag(cell, "parameters")]
    setting = [n for n, cell in enumerate(code) if re.search(r"(?m)^output_dir *=", _source(cell))]
    if not setting or (tagged and setting[-1] <= tagged[0]):
        return
    raise ValueError(
        f"{path}: code cell {setting[-1] + 1} sets output_dir, which only the one cell with the tag"
        " `parameters` may do. Merge a split cell, add a lost tag under View > Property Inspector,"
        " or use a name of your own"
    )


def is_solution(cell: Mapping[str, Any]) -> bool:
    """Whether the cell is a solution, and so left out of what students get and hand in."""
    return _has_tag(cell, "solution") or _reads_as_ours(cell)


def _reads_as_ours(cell: Mapping[str, Any]) -> bool:
    """A notebook cleaner can strip the tags, but our solutions all begin alike."""
    return _source(cell).lstrip().startswith("<details><summary>Solution")


def _has_tag(cell: Mapping[str, Any], tag: str) -> bool:
    return tag in cell.get("metadata", {}).get("tags", [])


def is_a_students(folder: Path) -> bool:
    """Whether the folder is marked as a student's, or holds our lessons and no solution."""
    if (folder / _MARKER).exists():
        return True
    has_pages = (folder / "homework.md").exists() or any(folder.glob("[01][0-9]_*.ipynb"))
    return has_pages and not _holds_solutions(folder)


def copy_to(folder: Path, for_students: bool) -> str:
    """Add what the folder lacks of the notebooks and their pages, and say what happened."""
    if for_students and not is_a_students(folder) and _holds_solutions(folder):
        raise ValueError(f"{folder} already holds notebooks with solutions; choose another folder")
    files = {page: (SHIPPED / page).read_bytes() for page in ("glossary.md", "homework.md")}
    if for_students:
        files[_MARKER] = b"laaslib copies no solution into this folder.\n"
    sources = [find(SHIPPED, figure) for figure in FIGURES]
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
    notebook["cells"] = [cell for cell in notebook["cells"] if not is_solution(cell)]
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()


def _holds_solutions(folder: Path) -> bool:
    for path in folder.glob("*.ipynb"):
        with contextlib.suppress(OSError, ValueError):  # a damaged notebook hands out nothing
            if any(map(_reads_as_ours, _cells(path))):
                return True
    return False


def _cells(path: Path) -> list[Any]:
    try:
        return [dict(cell) for cell in json.loads(path.read_bytes())["cells"]]
    except json.JSONDecodeError as error:
        line = error.doc.split("\n")[error.lineno - 1].strip()[:60]
        raise ValueError(f"{path}: no valid notebook at line {error.lineno}, {line!r}") from error
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise ValueError(f"{path}: no valid notebook, since it has no list of cells") from error


def _source(cell: Mapping[str, Any]) -> str:
    return "".join(cell.get("source", ""))
