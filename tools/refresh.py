"""`make notebooks`: run the notebooks and store their outputs, free of anything machine-made.

It also saves the cells tagged `figure` into the package, where the other notebooks find them. The
notebooks run against a copy of the package, so that nothing changes unless all of them succeed.
"""

import os
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from unittest import mock

import nbformat
import papermill
from tqdm import tqdm

ROOT = Path(__file__).parents[1]
DRAWINGS = ROOT / "laaslib" / "_lessons" / "drawings.py"
QUIET = ["--log-level=ERROR"]  # or each kernel warns that its local TCP is not encrypted
LANGUAGE = {"file_extension": ".py", "mimetype": "text/x-python", "name": "python"}


def drawings(paths: Iterable[Path]) -> str:
    """The text of the drawings' module: its own imports, then each cell tagged `figure`."""
    cells = (cell for path in paths for cell in nbformat.read(path, 4).cells)
    functions = [cell.source.strip() for cell in cells if "figure" in cell.metadata.get("tags", [])]
    imports = DRAWINGS.read_text(encoding="utf-8").partition("\n\n\n")[0]
    return "\n\n\n".join([imports, *functions]) + "\n"


def main() -> None:
    """Refresh the drawings and all twelve notebooks, or nothing."""
    paths = sorted((ROOT / "notebooks").glob("[01][0-9]_*.ipynb"))
    if len(paths) != 12:
        raise SystemExit(f"notebooks/ holds {len(paths)} notebooks, not twelve. Is one a copy?")
    files = {DRAWINGS: drawings(paths).encode()}
    with tempfile.TemporaryDirectory() as temporary:
        draft = Path(temporary)
        shutil.copytree(ROOT / "laaslib", draft / "laaslib")
        (draft / DRAWINGS.relative_to(ROOT)).write_bytes(files[DRAWINGS])
        for path in tqdm(paths[::-1], unit="notebook"):
            files[path] = clean(run(path, draft))
    for path, data in files.items():
        path.write_bytes(data)


def run(path: Path, draft: Path) -> Any:
    """The executed notebook, from this environment's kernel and the package in `draft`."""
    environment = {
        "PYTHONPATH": str(draft),
        "IPYTHONDIR": str(draft / "ipython"),  # IPython takes this folder off the import path
        "JUPYTER_PREFER_ENV_PATH": "1",
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    }
    try:
        with mock.patch.dict(os.environ, environment):
            return papermill.execute_notebook(
                nbformat.read(path, 4),
                None,
                progress_bar=False,
                extra_arguments=QUIET,
                coalesce_streams=True,  # or timing decides where printed text is cut in two
            )
    except papermill.PapermillExecutionError as error:
        raise SystemExit(f"{path.name} failed: {error}\nNothing was changed.") from error


def clean(notebook: Any) -> bytes:
    """The notebook's file, without timings, versions or widget state."""
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": LANGUAGE,
    }
    for cell in notebook.cells:
        tags = cell.metadata.get("tags")
        cell.metadata = {"tags": tags} if tags else {}
    return f"{nbformat.writes(notebook)}\n".encode()


if __name__ == "__main__":
    main()
