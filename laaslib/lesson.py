"""What the twelve notebooks share: their opening, their tables, and handing in their results."""

import csv
import dataclasses
import hashlib
import html
import io
import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import ft2font, style
from matplotlib.figure import Figure

from . import _wording as wording
from . import paper, plots
from ._lessons import exercises, frames, names, series, watch
from ._lessons.sketch import sketch
from ._readers import coordinates, settings
from ._readers.parameters import split
from ._wording import round_down
from .scenario import Scenario
from .study import Study

__all__ = ["answer", "check", "publish", "round_down", "sketch", "start", "study", "table"]


@dataclasses.dataclass(frozen=True, repr=False)
class _Shown:
    """Plain text for a terminal, with richer forms, by MIME type, for Jupyter."""

    text: str
    rich: dict[str, str]

    def __repr__(self) -> str:
        return self.text

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return self.rich


def start(figure: int, parameters: Mapping[str, Any]) -> Scenario:
    """Set the plot style, and return and describe the scenario that the parameters define.

    Given a notebook's `globals()`, it also turns the other parameters from text into values. A name
    that papermill injected and the notebook does not know gets a notice, or if misspelt an error.
    """
    plots.use_style()
    typed = names.typed(parameters, watch.of(parameters) is None, watch.is_unattended())
    keys = names.spellings(figure, parameters, typed)
    notices = list(names.notices(figure, parameters, typed))
    values = names.values(keys, parameters)

    fields, given = split(values)
    checked = {name: value for name, value in settings.values(given).items() if name in given}
    notices += coordinates.notices(checked.get("lon_deg"))
    printed = paper.scenario(figure)
    s = printed.replace(**fields)
    first_cell = dataclasses.asdict(s) | checked
    remarks = []
    if figure >= 9 and s.receivers == 2:
        remarks.append(f"{wording.NO_HEALTHY_RECEIVER}. The figure goes on with three.")
        s = printed.replace(**fields | {"receivers": 3})
    remarks += _remarks(figure, s)

    missing = [name for name in settings.PLACE if checked.get(name, 0) is None]
    read = values | checked | {name: settings.StandIn(settings.EXAMPLES[name]) for name in missing}
    if isinstance(parameters, dict):
        # An old notebook may have its own use for a name that papermill alone has given it.
        in_the_cell = {key.lower() for key, injected in typed.items() if not injected}
        only_injected = {key.lower() for key in typed} - in_the_cell
        watched = [name for name in keys if name not in only_injected and name != "output_dir"]
        held = {name: (parameters[keys[name]], read[name]) for name in watched}
        parameters.update(read)
        if "__builtins__" in parameters:  # and so it is no plain dictionary
            watch.start(watch.Notebook(parameters, figure, held, first_cell, s, notices + remarks))

    print(f"{wording.name(s)}: VAL {s.val:g} m, {s.receivers} receivers, {wording.geometry(s)}")
    if read.keys() >= set(settings.PLACE):
        place = coordinates.place(read["lat_deg"], read["lon_deg"])
        print(f"Site: none. A cell that needs one takes {place}" if missing else f"Site: {place}")
    if s.replace(name=printed.name) != printed:
        print("The figure and the results follow your values. Worked examples keep the paper's.")
    for line in [f"Notice: {notice}" for notice in notices] + remarks:
        print(line)
    return s


def _remarks(figure: int, s: Scenario) -> Iterator[str]:
    if figure in frames.OVER_VDOP:
        return
    printed = paper.scenario(figure)
    if s.vdop == printed.vdop and s.worst_vdop != printed.worst_vdop:
        yield (
            f"Your changes moved the worst allowed VDOP from {printed.worst_vdop:.4g} to"
            f' {s.worst_vdop:.4g}, but vdop stayed behind. To follow it, set vdop = "worst".'
        )
    yield from wording.notices(s)
    if s.t_vpl <= 0:
        yield "The text describes T_VPL > 0. At this VDOP, P(MI) is 0 and a gain means nothing."


def study(parameters: Mapping[str, Any]) -> Study:
    """The study of a notebook's first cell, with all its settings. It takes `globals()`."""
    if not (notebook := watch.of(parameters)):
        raise ValueError("run the cell with lesson.start first")
    return Study(notebook.s, **notebook.first_cell)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], digits: int = 3) -> object:
    """A table for display, with floats rounded to so many significant digits."""

    def cell(value: object) -> object:
        return wording.number(value, digits) if value is None or isinstance(value, float) else value

    text = wording.table(header, ([*map(cell, row)] for row in rows))
    return _Shown(text, {"text/markdown": text})


def answer(text: str) -> object:
    """An exercise's result, folded away: running a cell would reveal anything that it prints."""
    folded = f"<details><summary>Result</summary>{html.escape(text)}</details>"
    return _Shown(text, {"text/html": folded})


def check(function: Callable[..., Any]) -> None:
    """Try an exercise's function, and say what is wrong with it, but not what is right."""
    print(exercises.verdict(function))


def publish(fig: Figure, comparison: paper.Comparison, parameters: Mapping[str, Any]) -> None:
    """Write figNN.png, .pdf, .csv and .json to the parameter `output_dir`, unless that is empty.

    In a notebook, a figure or results that are not those of its own parameters are refused.
    """
    if not (folder := parameters.get("output_dir")):
        return
    notebook = watch.of(parameters)
    if notebook:
        watch.need_own(fig, comparison, notebook)
    number = comparison.figure
    scenario = dataclasses.asdict(comparison.scenario)
    Path(folder).mkdir(parents=True, exist_ok=True)
    stem = Path(folder) / f"fig{number:02d}"
    caption = "parameters: " + wording.listing(scenario)
    data = _csv(fig, caption).encode()
    stem.with_suffix(".csv").write_bytes(data)
    digest = f"csv-sha256:{hashlib.sha256(data).hexdigest()}"  # ties each picture to its data
    plots.legend(fig)
    with style.context(frames.STYLE):
        fonts = f"FreeType {ft2font.__freetype_version__};"  # another one draws other pixels
        png = {"Description": caption, "Comment": digest, "Source": fonts}
        fig.savefig(stem.with_suffix(".png"), dpi=200, metadata=png)
        pdf = {"Subject": caption, "Keywords": digest, "CreationDate": None}
        fig.savefig(stem.with_suffix(".pdf"), metadata=pdf)
    record = _record(comparison, parameters, notebook)
    stem.with_suffix(".json").write_text(json.dumps(record), encoding="utf-8")


def _record(
    comparison: paper.Comparison, parameters: Mapping[str, Any], notebook: watch.Notebook | None
) -> dict[str, Any]:
    """What the notebook ran with, what it found, and what it said of its parameters."""
    number = comparison.figure
    values = notebook.first_cell if notebook else parameters
    used = {name: values[name] for name in settings.of_figure(number) if name in values}
    if used.get("almanac_path"):  # results.json is for sharing, so it gets no folder's name
        used["almanac_path"] = Path(used["almanac_path"]).name
    return {
        "scenario": dataclasses.asdict(comparison.scenario),
        "settings": settings.values(used),
        "rows": [row for row in comparison.rows if row["figure"] == number],
        "first_cell": notebook.first_cell if notebook else {},
        "notices": notebook.notices if notebook else [],
    }


def _csv(fig: Figure, caption: str) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["series", "x", "y"])
    for name, points in series.named(fig):
        points = np.where(np.abs(points) < 1e-300, 0.0, points)  # no denormals, no minus zero
        writer.writerows((name, f"{x:.7g}", f"{y:.7g}") for x, y in points)
    writer.writerow([caption, 0, 0])
    return text.getvalue()
