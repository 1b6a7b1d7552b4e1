"""`make notebooks`: run the notebooks and store their outputs, free of anything machine-made.

First it saves the cells tagged `figure` into the package, where the other notebooks find them.
"""

import os
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import nbformat

from laaslib._commands import kernels, notebooks, reproduce

DRAWINGS = Path(__file__).parents[1] / "laaslib" / "_display" / "drawings.py"


def drawings(paths: Iterable[Path]) -> str:
    """The text of the drawings' module: its own imports, then each cell tagged `figure`."""
    cells = (cell for path in paths for cell in nbformat.read(path, 4).cells)
    functions = [cell.source.strip() for cell in cells if "figure" in cell.metadata.get("tags", [])]
    imports = DRAWINGS.read_text(encoding="utf-8").partition("\n\n\n")[0]
    return "\n\n\n".join([imports, *functions]) + "\n"


def main() -> None:
    """Refresh all twelve notebooks, or none if one fails."""
    paths = [notebooks.find(notebooks.SHIPPED, figure) for figure in range(1, 13)]
    DRAWINGS.write_text(drawings(paths), encoding="utf-8", newline="\n")
    with kernels.interruptions() as stop, tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        jobs = [kernels.Job(path, {}, scratch / path.name) for path in paths]
        try:
            kernels.run(jobs, scratch, os.cpu_count() or 1, 120, stop)
        except kernels.NotebookError as error:
            raise SystemExit(str(error)) from error
        cleaned = {job.notebook: clean(nbformat.read(job.executed, 4)) for job in jobs}
        reproduce.replace_all(cleaned, notebooks.SHIPPED)


def clean(notebook: Any) -> bytes:
    """The notebook's file, without timings, versions or widget state."""
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        kept = ("tags", "jupyter", "transient")
        cell.metadata = {key: cell.metadata[key] for key in kept if cell.metadata.get(key)}
        outputs: list[Any] = []
        for output in cell.get("outputs", []):  # timing decides where a stream is cut in two
            if outputs and "name" in output and outputs[-1].get("name") == output.name:
                outputs[-1].text += output.text
            else:
                outputs.append(output)
        if cell.cell_type == "code":
            cell.outputs = outputs
    return f"{nbformat.writes(notebook)}\n".encode()


if __name__ == "__main__":
    main()
