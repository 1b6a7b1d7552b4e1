"""Keeping what a notebook publishes true to its parameters.

Any cell can change a parameter, or give `s` or `fig` to something else. So after each cell, and
before publishing, we check that the parameters still have the values that `s` was made from.
"""

import dataclasses
import weakref
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from IPython import get_ipython
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from ..paper import Comparison
from ..scenario import Scenario
from . import frames, names

_KEY = "laaslib_watch"  # among the notebook's globals; with a leading _ it would outlive %reset -s


class Drawing(NamedTuple):
    """How `plots.figure` made a figure."""

    number: int
    s: Scenario
    draw: frames.Draw
    reference: bool
    marks: weakref.WeakSet[Artist]  # what it drew


DRAWINGS: weakref.WeakKeyDictionary[Figure, Drawing] = weakref.WeakKeyDictionary()


@dataclasses.dataclass
class Notebook:
    """What `lesson.start` made of a notebook's parameters, and what the cells since have done."""

    namespace: dict[str, Any]
    number: int
    first_cell: dict[str, Any]  # the parameters as read. They make a `Study`
    as_typed: dict[str, Any]
    s: Scenario
    notices: list[str]
    has_held_its_figure: bool = False

    def problem(self) -> str:
        """One line if `s` no longer is what the parameters give; or else the empty text."""
        typed = names.typed(self.namespace)
        keys = names.spellings(self.number, self.namespace, typed)
        for name, as_read in self.first_cell.items():
            for key in (name, keys.get(name, name)):
                now = self.namespace.get(key, NotImplemented)
                if not _same(now, as_read) and not _same(now, self.as_typed[name]):
                    cure = f"Run all cells; or, for a value of your own, write `my_{key}`."
                    return f"`{key}` changed after `s` was made. {cure}"
        if not _same(self.namespace.get("s", self.s), self.s):
            return _reused("s", "system")
        return ""

    def is_its_figure(self, fig: object) -> bool:
        """Whether `fig` was drawn for `s` by the figure cell, or without one by `drawings`."""
        found = _drawing(fig)
        if found is None or found.reference:
            return False
        saved = frames.DRAWINGS[self.number]
        draw = self.namespace.get(saved.__name__, saved)
        return found.number == self.number and found.s == self.s and found.draw == draw


def of(namespace: Mapping[str, Any]) -> Notebook | None:
    """The watch on these global names; None until `lesson.start` has seen them."""
    return namespace.get(_KEY)


def start(notebook: Notebook) -> None:
    """Watch a notebook's global names, in place of any earlier watch."""
    notebook.namespace[_KEY] = notebook
    shell = get_ipython()
    if shell:
        shell.events.register("post_run_cell", _after_a_cell)  # which adds a function only once


def _after_a_cell(result: Any) -> None:
    """Warn under each cell that ran with a stale `s`, but for the parameters cell itself."""
    notebook = of(get_ipython().user_ns)
    if notebook is None or result is None:  # after %reset, or an interruption
        return
    notebook.has_held_its_figure |= notebook.is_its_figure(notebook.namespace.get("fig"))
    problem = notebook.problem()
    if problem and not names.is_the_parameters_cell(result.info.raw_cell):
        print(f"Notice: {problem}")


def is_unattended() -> bool:
    """Whether no cell may ask for input: so under papermill, and not in JupyterLab."""
    kernel = getattr(get_ipython(), "kernel", None)
    if kernel is None:
        return True
    request = kernel.get_parent().get("content", {})
    return not request.get("allow_stdin")


def need_own(fig: object, comparison: object, notebook: Notebook) -> None:
    """Refuse a figure or results that are not those of the notebook's parameters."""
    problem = notebook.problem()
    if problem:
        raise ValueError(problem)
    if not isinstance(comparison, Comparison) or comparison.figure != notebook.number:
        raise ValueError(_reused("comparison", "results"))

    found = _drawing(fig)  # None for one that is drawn by hand
    is_another = found is not None and found.number != notebook.number
    was_replaced = notebook.has_held_its_figure and not notebook.is_its_figure(fig)
    if not isinstance(fig, Figure) or is_another or was_replaced:
        raise ValueError(_reused("fig", "figure"))
    if comparison.scenario != notebook.s or (found and found.s != notebook.s):
        raise ValueError("The figure and the results are from before the change. Run all cells.")
    if _is_cleared(fig):
        raise ValueError("A cell has cleared `fig`. Run the cell that draws the figure again.")


def _is_cleared(fig: Figure) -> bool:
    found = _drawing(fig)
    if found:
        return found.marks.isdisjoint(fig.findobj())
    return not any(ax.has_data() for ax in fig.axes)


def _drawing(fig: object) -> Drawing | None:
    return DRAWINGS.get(fig) if isinstance(fig, Figure) else None


def _same(found: object, wanted: object) -> bool:
    equal = found == wanted
    return isinstance(equal, bool | np.bool_) and bool(equal)  # an array compares entry by entry


def _reused(name: str, role: str) -> str:
    cure = f"Write `my_{name}` there, and run all cells."
    return f"A cell has taken the name `{name}` from this notebook's {role}. {cure}"
