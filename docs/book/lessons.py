"""A notebook as a page. Its code runs again, to describe its pictures and film its sliders."""

import ast
import contextlib
import html
import io
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import ipywidgets
import matplotlib.pyplot as plt
import nbformat
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PIL import Image


class Screen:
    """Stands in for `plt.show`, and keeps the last picture."""

    figure: Figure

    def __call__(self) -> None:
        self.figure = plt.gcf()
        plt.close("all")


def convert(path: Path, folder: Path) -> None:
    """Write the notebook's page to `folder`, and its sliders' frames to `folder`/../static."""
    notebook = nbformat.read(path, 4)
    screen = Screen()
    names: dict[str, Any] = {}
    plt.switch_backend("agg")
    with mock.patch.object(plt, "show", screen), contextlib.redirect_stdout(io.StringIO()):
        for index, cell in enumerate(notebook.cells):
            if cell.cell_type == "markdown":
                cell.source = _links(cell.source)
            elif "skip-execution" in cell.metadata.get("tags", []):
                *steps, last = map(ast.unparse, ast.parse(cell.source).body)
                exec("\n".join(steps), names)
                stem = folder.parent / "static" / "frames" / f"{path.name[:2]}-{index}"
                page = _panel(eval(last, names), screen, names["fig"], stem)
                notebook.cells[index] = nbformat.v4.new_markdown_cell(page)
            else:
                exec(cell.source, names)
                if "plt.show()" in cell.source or "lesson.sketch()" in cell.source:
                    cell.metadata.mystnb = {"image": {"alt": _describe(screen.figure)}}
    heading, parameters, imports, *lesson = notebook.cells
    picture = f'<img class="opening" src="../_static/fig{path.name[:2]}.png"'
    picture += f' alt="{html.escape(_describe(names["fig"]))}">'
    heading.source = _opening(heading.source, picture, parameters.source, imports.source)
    notebook.cells = [heading, *lesson]
    nbformat.write(notebook, folder / path.name)


def _opening(heading: str, picture: str, parameters: str, imports: str) -> str:
    """The question and the figure first, and the set-up folded away."""
    title, question, *rest = heading.split("\n\n")
    set_up = [
        "<details><summary>The set-up: parameters and imports</summary>",
        f"```python\n{parameters}\n\n{imports}\n```",
        "</details>",
    ]
    return "\n\n".join([title, question, picture, *rest, *set_up])


def _links(text: str) -> str:
    """Sphinx has its headings' anchors in lower case, and does not know the glossary's."""
    text = re.sub(r"\.ipynb#[\w-]+", lambda link: link[0].lower(), text)
    return re.sub(r"\[([^]]+)]\(glossary\.md(#[\w-]+)\)", r'<a href="glossary.html\2">\1</a>', text)


def _describe(fig: Figure) -> str:
    """Alt text, from the figure's own words."""
    ax = fig.axes[0]
    titles = [panel.get_title().replace("\n", ", ") for panel in fig.axes]
    parts = [str(fig.get_label()), *fig.get_suptitle().split("\n"), *titles]
    if ax.get_xlabel():
        parts.append(f"Plot of {ax.get_ylabel()} against {ax.get_xlabel()}")
    if labels := ax.get_legend_handles_labels()[1]:
        parts.append("It shows: " + "; ".join(labels))
    parts += [text.get_text() for text in ax.texts if " at " in text.get_text()]
    text = ". ".join(part.rstrip(".") for part in parts if part).replace("\\sqrt", "√")
    return re.sub(r"[${}]", "", text) + "."


def _panel(widget: Any, screen: Screen, figure: Figure, stem: Path) -> str:
    """HTML for the widget's sliders, each with a frame for every stop."""
    parts = list(_leaves(widget))
    controls = []
    picture = next((x for x in parts if isinstance(x, ipywidgets.Image)), None)
    numbers = next((x for x in parts if isinstance(x, ipywidgets.HTML)), None)
    for row, slider in enumerate(x for x in parts if hasattr(x, "step")):
        home = slider.value
        frames = []
        for column, value in enumerate(stops := _stops(slider)):
            slider.value = value
            if picture is None:  # a plain `interactive`, which has just shown its plot
                screen.figure.savefig(png := io.BytesIO(), format="png", dpi=110)
                alt = _describe(screen.figure)
            else:
                png = io.BytesIO(picture.value)
                title = figure.get_suptitle().split("\n")[0]
                alt = f"{title}, with {slider.description} at {value:.3g}. Its key numbers follow."
            file = stem.with_name(f"{stem.name}-{row}-{column}.webp")
            Image.open(png).convert("RGB").save(file, quality=70)
            frame = {"value": f"{value:.3g}", "src": f"../_static/frames/{file.name}", "alt": alt}
            frames.append(frame | {"numbers": numbers.value if numbers else ""})
        slider.value = home
        first = frames[stops.index(home)]
        controls.append(
            f'<label>{slider.description}<input type="range" max="{len(stops) - 1}"'
            f' value="{stops.index(home)}" data-frames="{html.escape(json.dumps(frames))}">'
            '<output aria-hidden="true"></output></label>'
        )
    hint = "One slider at a time: moving one puts the others back." if len(controls) > 1 else ""
    return (
        f'<div class="sliders"><div class="controls">{"".join(controls)}</div>'
        f"<button>Reset</button> <small>{hint}</small>"
        f'<img src="{first["src"]}" alt="{html.escape(first["alt"])}">'
        '<div class="numbers" aria-live="polite"></div></div>'
    )


def _leaves(widget: Any) -> Iterator[Any]:
    for child in widget.children:
        yield from _leaves(child) if hasattr(child, "children") else [child]


def _stops(slider: Any) -> list[float]:
    """About ten round values, and the one at which the slider starts."""
    locator = MaxNLocator(13, steps=[1, 2, 5, 10], integer=type(slider.value) is int)
    ticks = np.round(locator.tick_values(slider.min, slider.max), 9)
    ticks = ticks[(slider.min <= ticks) & (ticks <= slider.max)]
    values = slider.base**ticks if hasattr(slider, "base") else ticks
    return sorted({slider.value, *(float(f"{value:.9g}") for value in values)})
