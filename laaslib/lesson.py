"""What the twelve notebooks share: their opening, their tables, and handing in their results."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from . import _wording as wording
from . import paper, plots
from ._figures import FIGURES
from ._lessons import exercises, files, names, watch
from ._lessons.sketch import sketch
from ._readers import coordinates, settings
from ._readers.parameters import split
from ._wording import round_down
from .scenario import Scenario
from .study import Study

__all__ = ["check", "limit", "publish", "round_down", "sketch", "start", "study", "table"]


class _Markdown(str):
    """Text that a notebook shows as Markdown."""

    __repr__ = _repr_markdown_ = str.__str__


def start(figure: int, parameters: dict[str, Any]) -> Scenario:
    """Set the plot style, and return and describe the scenario that the parameters define.

    It takes a notebook's `globals()`, and turns the parameters there from text into values. A name
    that papermill injected and the notebook does not know gets a notice, or if misspelt an error.
    """
    plots.use_style()
    after_papermill = watch.of(parameters) is None and watch.is_unattended()
    typed = names.typed(parameters, after_papermill)
    keys = names.spellings(figure, parameters, typed)
    notices = list(names.notices(figure, parameters, typed))
    values = names.values(keys, parameters)
    notices += coordinates.notices(values.get("lon_deg"))

    s = _scenario(figure, values)
    remarks = list(_remarks(figure, s, values))
    as_typed = {name: parameters[key] for name, key in keys.items()}
    parameters.update(values)
    values.pop("output_dir", None)  # it changes no result, so any cell may set it
    watch.start(watch.Notebook(parameters, figure, values, as_typed, s, notices + remarks))

    for line in _description(figure, s, values):
        print(line)
    for notice in notices:
        print(f"Notice: {notice}")
    for remark in remarks:
        print(remark)
    return s


def _scenario(figure: int, values: dict[str, Any]) -> Scenario:
    fields, _ = split(values)
    if FIGURES[figure].needs_a_healthy_third_receiver and fields.get("receivers") == 2:
        fields["receivers"] = 3
    return paper.scenario(figure).replace(**fields)


def _description(figure: int, s: Scenario, values: dict[str, Any]) -> Iterator[str]:
    yield f"{wording.name(s)}: VAL {s.val:g} m, {s.receivers} receivers, {wording.geometry(s)}"
    if all(values.get(name) is not None for name in settings.PLACE):
        yield f"Site: {coordinates.place(values['lat_deg'], values['lon_deg'])}"
    if s != paper.scenario(figure).replace(name=s.name):
        yield "The figure and the results follow your values. Worked examples keep the paper's."


def _remarks(figure: int, s: Scenario, values: dict[str, Any]) -> Iterator[str]:
    if s.receivers != values.get("receivers", s.receivers):
        yield f"{wording.NO_HEALTHY_RECEIVER}. The figure goes on with three."
    if FIGURES[figure].has_vdop_as_an_axis:
        return
    printed = paper.scenario(figure)
    if s.vdop == printed.vdop and s.worst_vdop != printed.worst_vdop:
        yield (
            f"Your changes moved the worst allowed VDOP from {printed.worst_vdop:.4g} to"
            f' {s.worst_vdop:.4g}, but vdop stayed behind. To follow it, set vdop = "worst".'
        )
    yield from wording.notices(s)
    if s.t_vpl <= 0:
        yield "The text describes T_VPL > 0. Here nobody lands, so there is no limit or gain."


def study(parameters: Mapping[str, Any]) -> Study:
    """The study of a notebook's first cell, with all its settings. It takes `globals()`."""
    notebook = _watched(parameters)
    return Study(notebook.s, **settings.without_an_orphaned_site(notebook.first_cell))


def table(header: Sequence[str], rows: Iterable[Sequence[object]], digits: int = 3) -> object:
    """A table for display, with floats rounded to so many significant digits."""

    def cell(value: object) -> object:
        return wording.number(value, digits) if value is None or isinstance(value, float) else value

    cells = [[cell(value) for value in row] for row in rows]
    return _Markdown(wording.table(header, cells))


def limit(s: Scenario, value: float) -> float | None:
    """A limit or a gain for the sky of `s`, rounded down. None if the aircraft always alerts."""
    return round_down(value) if s.t_vpl > 0 else None


def check(function: Callable[..., Any]) -> None:
    """Try an exercise's function, and say what is wrong with it, but not what is right."""
    print(exercises.verdict(function))


def publish(fig: Figure, comparison: paper.Comparison, parameters: Mapping[str, Any]) -> None:
    """Write figNN.png, .pdf, .csv and .json to the parameter `output_dir`, unless that is empty.

    A figure or results that are not those of the notebook's own parameters are refused. So are a
    folder of `laaslib reproduce`, and replacing a file that is not as we wrote it.
    """
    folder = parameters.get("output_dir")
    if not folder:
        return
    notebook = _watched(parameters)
    watch.need_own(fig, comparison, notebook)
    plots.legend(fig)
    stem = Path(folder, f"fig{notebook.number:02d}")
    files.write(fig, notebook.s, _record(comparison, notebook), stem)


def _watched(parameters: Mapping[str, Any]) -> watch.Notebook:
    notebook = watch.of(parameters)
    if notebook is None:
        raise ValueError("run the cell with lesson.start first")
    return notebook


def _record(comparison: paper.Comparison, notebook: watch.Notebook) -> dict[str, Any]:
    """What the notebook ran with, what it found, and what it said of its parameters."""
    _, used = split(notebook.first_cell)
    if used.get("almanac_path"):  # results.json is for sharing, so it gets no folder's name
        used["almanac_path"] = Path(used["almanac_path"]).name
    return {
        "scenario": dataclasses.asdict(notebook.s),
        "settings": used,
        "rows": [row for row in comparison.rows if row["figure"] == notebook.number],
        "first_cell": notebook.first_cell,
        "notices": notebook.notices,
    }
