"""What is a notebook's own: its system, its settings and its figure.

A reader's scratch cell can give their names to something else. That is said at once, and nothing
is published from such a mixture.
"""

import dataclasses
import sys
import weakref
from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from ..paper import Comparison
from ..scenario import Scenario

_KEY = "_laaslib_notebook"  # its name among the notebook's globals
_Drawing = tuple[int, Scenario, str, bool]  # how `plots.figure` made a figure: its arguments
DRAWINGS: weakref.WeakKeyDictionary[Figure, _Drawing] = weakref.WeakKeyDictionary()


@dataclasses.dataclass
class _Notebook:
    """What `lesson.start` found, and what the cells since have done."""

    names: dict[str, Any]
    number: int
    s: Scenario
    settings: dict[str, Any]
    holds_s: bool = False
    drawing: _Drawing | None = None  # the first of this figure that was called `fig`

    def after_a_cell(self, _: object) -> None:
        held = self.holds_s
        self.holds_s = _same(self.names.get("s"), self.s)
        if held and not self.holds_s:
            print(f"Notice: {_reused('s', 'system')}")
        self.drawing = self.drawing or self.own_drawing(self.names.get("fig"))

    def own_drawing(self, fig: object) -> _Drawing | None:
        """How the figure was made, if it has this notebook's number and system."""
        found = _drawing(fig)
        return found if found and found[:2] == (self.number, self.s) else None


def shell() -> Any:
    """IPython's, if it is running."""
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def remember(names: dict[str, Any], number: int, s: Scenario, settings: dict[str, Any]) -> None:
    """Start to watch a notebook's global names."""
    if "__builtins__" not in names:  # a plain dictionary
        return
    notebook = _Notebook(names, number, s, settings)
    if shell() and names is shell().user_ns:
        if _KEY in names:
            shell().events.unregister("post_run_cell", names[_KEY].after_a_cell)
        shell().events.register("post_run_cell", notebook.after_a_cell)
    names[_KEY] = notebook


def need_own(fig: object, comparison: object, names: Mapping[str, Any]) -> None:
    """Refuse a figure or results that are not those of the notebook's parameters."""
    notebook = names.get(_KEY)
    if notebook is None:
        return
    if not isinstance(comparison, Comparison) or comparison.figure != notebook.number:
        raise ValueError(_reused("comparison", "results"))
    if comparison.scenario != notebook.s:
        raise ValueError(_reused("s", "system"))
    for name, value in notebook.settings.items():
        if not _same(names.get(name), value):
            raise ValueError(_reused(name, "setting"))

    wanted = notebook.drawing or notebook.own_drawing(fig)  # None for one that is drawn by hand
    found = _drawing(fig)
    if found and not wanted and notebook.s not in found:
        raise ValueError(_reused("s", "system"))
    if found != wanted or not isinstance(fig, Figure):
        raise ValueError(_reused("fig", "figure"))


def _drawing(fig: object) -> _Drawing | None:
    return DRAWINGS.get(fig) if isinstance(fig, Figure) else None


def _same(found: object, wanted: object) -> bool:
    return (found == wanted) is True  # an array compares entry by entry


def _reused(name: str, role: str) -> str:
    return (
        f"A cell has given the name `{name}` to something other than this notebook's {role}."
        f" Use a name of your own there, such as `my_{name}`, and run all cells again. To change"
        " the notebook itself, edit its parameters cell or the cell that draws its figure."
    )
