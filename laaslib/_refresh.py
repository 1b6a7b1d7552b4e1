"""`make notebooks`: run the notebooks and store their outputs, free of anything machine-made."""

import os
import tempfile
from pathlib import Path
from typing import Any

import nbformat

from . import _kernels, _notebooks, _reproduce


def main() -> None:
    """Refresh all twelve, or none if one fails."""
    with _kernels.interruptions() as stop, tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        paths = [_notebooks.find(_notebooks.SHIPPED, figure) for figure in range(1, 13)]
        jobs = [_kernels.Job(path, {}, scratch / path.name) for path in paths]
        try:
            _kernels.run(jobs, scratch, os.cpu_count() or 1, 120, stop)
        except _kernels.NotebookError as error:
            raise SystemExit(str(error)) from error
        cleaned = {job.notebook: _clean(nbformat.read(job.executed, 4)) for job in jobs}
        _reproduce.replace_all(cleaned, _notebooks.SHIPPED)


def _clean(notebook: Any) -> bytes:
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        kept = ("tags", "jupyter")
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
