"""A notebook's parameters, read from its global names.

Python keeps those in the order of their making. A parameters cell ends with `output_dir`, and the
imports follow. So a name between the two was injected by papermill, or written there by the reader.
"""

import datetime
from collections.abc import Mapping
from itertools import takewhile
from typing import Any

from .._readers import parameters
from . import own

_DATA = str, int, float, list, tuple, dict, datetime.date, type(None)  # and not what is imported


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
    kernel = getattr(own.shell(), "kernel", None)
    return bool(kernel and kernel.get_parent().get("content", {}).get("allow_stdin"))
