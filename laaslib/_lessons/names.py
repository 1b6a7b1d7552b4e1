"""A notebook's global names: its parameters, and the system and figure that it makes of them.

Python keeps names in the order of their making. A parameters cell ends with `output_dir`, and the
imports follow. So a name between the two was injected by papermill, or written there by the reader.

A later scratch cell can give one of these names to something else. That is said at once, and
nothing is published from such a mixture.
"""

import dataclasses
import datetime
import sys
import weakref
from collections.abc import Mapping
from itertools import takewhile
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from .._readers import parameters
from ..paper import Comparison
from ..scenario import Scenario

_DATA = str, int, float, list, tuple, dict, datetime.date, type(None)  # and not what is imported
_KEY = "_laaslib_notebook"  # its name among the notebook's globals


class Drawing(NamedTuple):
    """How `plots.figure` made a figure."""

    number: int
    s: Scenario
    function: str
    reference: bool


DRAWINGS: weakref.WeakKeyDictionary[Figure, Drawing] = weakref.WeakKeyDictionary()


def read(figure: int, namespace: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The values of the notebook's parameters, and notices about any other name beside them."""
    names = [*parameters.FIELDS, *settings(figure, namespace), "output_dir"]
    values = {name: namespace[name] for name in names if name in namespace}

    declared, added = _before_imports(namespace)
    slips = [key for key in declared if key not in names and _meant(key, names)]
    notices = [f"{_unknown(key, names)}." for key in slips]
    for key in added:
        name = key.lower()
        if name not in names:
            if _meant(key, names) and not _reader_is_present():
                raise ValueError(_unknown(key, names))
            notices.append(f"{_unknown(key, names)}.")
        elif key != name:
            values[name] = namespace[key]
            notices.append(f"{key} is read as {name}.")
    for name in values.keys() & parameters.TEXT:  # papermill makes a number of the name "737"
        values[name] = "" if values[name] is None else str(values[name])
    return parameters.convert(values.items(), names), notices


def settings(figure: int, namespace: Mapping[str, Any]) -> list[str]:
    """The notebook's settings. A later cell may use one of their names for something else."""
    declared, added = _before_imports(namespace)
    injected = [name for name in added if figure in parameters.SETTINGS.get(name, ())]
    return [name for name in parameters.SETTINGS if name in declared + injected]


def _before_imports(namespace: Mapping[str, Any]) -> tuple[list[str], list[str]]:
    """The names up to the end of the parameters cell, and those between it and the imports."""
    names = [key for key in namespace if not key.startswith(("_", "PAPERMILL_"))]
    is_globals = "__builtins__" in namespace  # the order of a plain dictionary says nothing
    if not is_globals or "output_dir" not in names:
        return names, []
    end = names.index("output_dir") + 1
    added = takewhile(lambda key: isinstance(namespace[key], _DATA), names[end:])
    return names[:end], list(added)


def _meant(key: str, names: list[str]) -> list[str]:
    return [name for name in names if parameters.misspells(key.lower(), name)]


def _unknown(key: str, names: list[str]) -> str:
    problem = f"{key!r} is not a parameter of this notebook"
    if meant := _meant(key, names):
        return f"{problem}; {parameters.suggest(key, meant)}"
    return f"{problem}, and changes no result"


def _reader_is_present() -> bool:
    """JupyterLab lets a cell ask for input, and papermill does not (Jupyter's `allow_stdin`)."""
    kernel = getattr(_shell(), "kernel", None)
    return bool(kernel and kernel.get_parent().get("content", {}).get("allow_stdin"))


@dataclasses.dataclass
class _Notebook:
    """What `lesson.start` found, and what the cells since have done."""

    names: dict[str, Any]
    number: int
    s: Scenario
    settings: dict[str, Any]
    holds_s: bool = False
    drawing: Drawing | None = None  # the first of this figure that was called `fig`

    def after_a_cell(self, _: object) -> None:
        held = self.holds_s
        self.holds_s = _same(self.names.get("s"), self.s)
        if held and not self.holds_s:
            print(f"Notice: {_reused('s', 'system')}")
        self.drawing = self.drawing or self.own_drawing(self.names.get("fig"))

    def own_drawing(self, fig: object) -> Drawing | None:
        """How the figure was made, if it has this notebook's number and system."""
        found = _drawing(fig)
        return found if found and (found.number, found.s) == (self.number, self.s) else None


def _shell() -> Any:
    """IPython's, if it is running."""
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def remember(names: dict[str, Any], number: int, s: Scenario, settings: dict[str, Any]) -> None:
    """Start to watch a notebook's global names."""
    if "__builtins__" not in names:  # a plain dictionary
        return
    notebook = _Notebook(names, number, s, settings)
    if _shell() and names is _shell().user_ns:
        if _KEY in names:
            _shell().events.unregister("post_run_cell", names[_KEY].after_a_cell)
        _shell().events.register("post_run_cell", notebook.after_a_cell)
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
    if found and not wanted and found.s != notebook.s:
        raise ValueError(_reused("s", "system"))
    if found != wanted or not isinstance(fig, Figure):
        raise ValueError(_reused("fig", "figure"))


def _drawing(fig: object) -> Drawing | None:
    return DRAWINGS.get(fig) if isinstance(fig, Figure) else None


def _same(found: object, wanted: object) -> bool:
    return (found == wanted) is True  # an array compares entry by entry


def _reused(name: str, role: str) -> str:
    return (
        f"A cell has given the name `{name}` to something other than this notebook's {role}."
        f" Use a name of your own there, such as `my_{name}`, and run all cells again. To change"
        " the notebook itself, edit its parameters cell or the cell that draws its figure."
    )
