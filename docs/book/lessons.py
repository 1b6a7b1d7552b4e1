"""A notebook as a page. Its code runs again, to describe its pictures and film its sliders."""

import ast
import contextlib
import html
import io
import re
from pathlib import Path
from typing import Any
from unittest import mock

import handouts
import matplotlib.pyplot as plt
import nbformat
import sliders
from pictures import Screen, describe

INSTALL = "[install the course](../docs/book/install.md)"


def title(path: Path) -> str:
    """Such as "3. Far tails"."""
    return nbformat.read(path, 4).cells[0].source.split("\n")[0].removeprefix("# ")


def convert(path: Path, folder: Path) -> None:
    """Write the notebook's page to `folder`, and its sliders' frames to `folder`/../static."""
    notebook = nbformat.read(path, 4)
    cells = [cell for cell in notebook.cells if not _publishes(cell)]
    figure_alt = _run(cells, folder.parent / "static" / "frames" / path.name[:2])

    heading, parameters, imports, *lesson = cells
    heading.source = _opening(path, heading.source, figure_alt, parameters.source, imports.source)
    notebook.cells = [heading]
    for cell in lesson:
        notebook.cells += _exercise(cell) if _has_tag(cell, "exercise") else [cell]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _links(cell.source)
    nbformat.write(notebook, folder / path.name)


def _has_tag(cell: Any, tag: str) -> bool:
    return tag in cell.metadata.get("tags", [])


def _publishes(cell: Any) -> bool:
    return cell.cell_type == "code" and cell.source.startswith("lesson.publish(")


def _run(cells: list[Any], frames: Path) -> str:
    """Give each picture its alt text, and replace each slider cell. Describe the figure."""
    screen = Screen()
    names: dict[str, Any] = {}
    prose = ""
    plt.switch_backend("agg")
    with mock.patch.object(plt, "show", screen), contextlib.redirect_stdout(io.StringIO()):
        for index, cell in enumerate(cells):
            if cell.cell_type == "markdown":
                prose += f"\n{cell.source}"
            elif _has_tag(cell, "skip-execution"):
                *steps, last = map(ast.unparse, ast.parse(cell.source).body)
                exec("\n".join(steps), names)
                widget = eval(last, names)
                section = prose.rpartition("\n## ")[2]
                stem = frames.with_name(f"{frames.name}-{index}")
                panel = sliders.panel(widget, section, screen, names["fig"], stem)
                cells[index] = nbformat.v4.new_markdown_cell(panel)
            else:
                exec(cell.source, names)
                if "plt.show()" in cell.source or "lesson.sketch()" in cell.source:
                    cell.metadata.mystnb = {"image": {"alt": describe(screen.figure)}}
    return describe(names["fig"])


def _opening(path: Path, heading: str, figure_alt: str, parameters: str, imports: str) -> str:
    """The question and the figure first, and the set-up folded away."""
    heading = re.sub(r"install laaslib, if .* in a checkout", INSTALL, heading)
    name, question, *rest = heading.split("\n\n")
    address = f"../{handouts.figure(path, 'png')}"
    picture = f'<img class="opening" src="{address}" alt="{html.escape(figure_alt)}">'
    files = f"{handouts.notebook_link(path)}, or {handouts.figure_links(path)}"
    downloads = f'<p class="downloads">Download {files}.</p>'
    set_up = [
        "<details><summary>The set-up: parameters and imports</summary>",
        f"```python\n{parameters}\n\n{imports}\n```",
        "</details>",
    ]
    return "\n\n".join([name, question, picture, downloads, *rest, *set_up])


def _exercise(cell: Any) -> list[Any]:
    """The function to write, without the check's complaint that nobody has written it."""
    cell.outputs = []
    advice = f"To write this function and have it checked, {INSTALL}."
    return [cell, nbformat.v4.new_markdown_cell(advice)]


def _links(text: str) -> str:
    """Sphinx has its headings' anchors in lower case, and does not know the glossary's."""
    text = re.sub(r"\.ipynb#[\w-]+", lambda link: link[0].lower(), text)
    return re.sub(r"\[([^]]+)]\(glossary\.md(#[\w-]+)\)", r'<a href="glossary.html\2">\1</a>', text)
