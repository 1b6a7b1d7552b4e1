"""Keeping what a notebook publishes true to its parameters.

Any cell can change a parameter, or give `s` or `fig` to something else. So after each cell, and
before publishing, we check that the parameters still have the values that `s` was made from.
"""

import dataclasses
import sys
import weakref
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from ..paper import Comparison
from ..scenario import Scenario
from . import frames

_KEY = "_laaslib_notebook"  # the watch's own name among the notebook's globals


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
    held: dict[
        str, tuple[Any, Any]
    ]  # each parameter's global name: its value as typed, and as read
    s: Scenario
    notices: list[str]
    said: set[str] = dataclasses.field(default_factory=set)
    has_held_s: bool = False
    has_held_its_figure: bool = False

    def after_a_cell(self, _: object) -> None:
        """Say at once, and once, what would stop the publishing."""
        self.has_held_s |= _same(self.namespace.get("s"), self.s)
        self.has_held_its_figure |= self.is_its_figure(self.namespace.get("fig"))
        problems = set(self.problems())
        for problem in sorted(problems - self.said):
            print(f"Notice: {problem}")
        self.said = problems

    def problems(self) -> Iterator[str]:
        """Where `s` no longer is what the parameters give."""
        if changed := [key for key in self.held if not self._still_has(key)]:
            listed = ", ".join(f"`{key}`" for key in changed)
            yield (
                f"{listed} changed after `s` was made. A change in the parameters cell counts once"
                " the cells below it have run again. In any other cell, use a name of your own,"
                f" such as `my_{changed[0]}`."
            )
        if self.has_held_s and not _same(self.namespace.get("s"), self.s):
            yield _reused("s", "system")

    def is_its_figure(self, fig: object) -> bool:
        """Whether the notebook's own drawing made it, or ours if the notebook has none."""
        ours = frames.FIGURES[self.number].draw
        draw = self.namespace.get(ours.__name__, ours)
        found = _drawing(fig)
        return found is not None and found[:4] == (self.number, self.s, draw, False)

    def _still_has(self, key: str) -> bool:
        """As it was typed or as it was read: the parameters cell may have run again, unchanged."""
        now = self.namespace.get(key, NotImplemented)
        return any(_same(now, then) for then in self.held[key])


def of(namespace: Mapping[str, Any]) -> Notebook | None:
    """The watch on these global names; None until `lesson.start` has seen them."""
    return namespace.get(_KEY)


def start(
    number: int,
    namespace: dict[str, Any],
    typed: Mapping[str, Any],
    keys: Mapping[str, str],
    s: Scenario,
    notices: list[str],
) -> None:
    """Watch a notebook's global names, in place of any earlier watch.

    `typed` has them as they were before they were read, and `keys` each parameter's spelling.
    """
    held = {}
    for name, key in keys.items():
        if name != "output_dir":  # which changes no result
            held[name] = held[key] = typed[key], namespace[name]
    notebook = Notebook(namespace, number, held, s, notices)

    shell = _shell()
    if shell and namespace is shell.user_ns:
        if earlier := of(namespace):
            shell.events.unregister("post_run_cell", earlier.after_a_cell)
        shell.events.register("post_run_cell", notebook.after_a_cell)
    namespace[_KEY] = notebook


def is_unattended() -> bool:
    """JupyterLab lets a cell ask for input, and papermill does not (Jupyter's `allow_stdin`)."""
    kernel = getattr(_shell(), "kernel", None)
    return not (kernel and kernel.get_parent().get("content", {}).get("allow_stdin"))


def need_own(fig: object, comparison: object, notebook: Notebook) -> None:
    """Refuse a figure or results that are not those of the notebook's parameters."""
    for problem in notebook.problems():
        raise ValueError(problem)
    if not isinstance(comparison, Comparison) or comparison.figure != notebook.number:
        raise ValueError(_reused("comparison", "results"))
    if comparison.scenario != notebook.s:
        raise ValueError(_reused("s", "system"))

    found = _drawing(fig)  # None for one that is drawn by hand
    is_another = found is not None and (found.number, found.s) != (notebook.number, notebook.s)
    was_replaced = notebook.has_held_its_figure and not notebook.is_its_figure(fig)
    if not isinstance(fig, Figure) or is_another or was_replaced:
        raise ValueError(_reused("fig", "figure"))
    if _is_cleared(fig):
        raise ValueError("A cell has cleared `fig`. Run the cell that draws the figure again.")


def _is_cleared(fig: Figure) -> bool:
    if found := _drawing(fig):
        return found.marks.isdisjoint(fig.findobj())
    return not any(ax.has_data() for ax in fig.axes)


def _drawing(fig: object) -> Drawing | None:
    return DRAWINGS.get(fig) if isinstance(fig, Figure) else None


def _shell() -> Any:
    """IPython's, if it is running."""
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def _same(found: object, wanted: object) -> bool:
    equal = found == wanted
    return isinstance(equal, bool | np.bool_) and bool(equal)  # an array compares entry by entry


def _reused(name: str, role: str) -> str:
    return (
        f"A cell has given the name `{name}` to something other than this notebook's {role}."
        f" Use a name of your own there, such as `my_{name}`, and run all cells again. To change"
        " the notebook itself, edit its parameters cell or the cell that draws its figure."
    )
