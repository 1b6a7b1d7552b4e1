"""Reading a notebook's parameters from its global names, and noticing misspelt ones.

Only the parameters cell and the cell that papermill injects are searched for other spellings. A
name that any other cell sets is the reader's own.
"""

import datetime
import re
from collections.abc import Iterator, Mapping
from typing import Any

from .._readers import parameters, settings

_DATA = str, int, float, list, tuple, dict, datetime.date, type(None)  # and not what is imported
Typed = dict[str, bool]  # each name that may be meant as a parameter: was it only injected?


def of_figure(figure: int) -> list[str]:
    """The parameters of this figure's notebook."""
    return [*parameters.FIELDS, *settings.of_figure(figure), "output_dir"]


def is_the_parameters_cell(code: str) -> bool:
    """A kernel sees no tags, so it knows that cell by its setting most of a scenario's fields."""
    fields = {key.lower() for key in _assigned(code)}.intersection(parameters.FIELDS)
    return len(fields) > len(parameters.FIELDS) / 2


def typed(namespace: Mapping[str, Any], after_papermill: bool = False) -> Typed:
    """The names of the parameters cell, from IPython's history. papermill's cell comes next."""
    cells = [*namespace.get("_ih", []), ""]
    found = [n for n, code in enumerate(cells) if is_the_parameters_cell(code)]
    if not found:
        return {}
    if after_papermill:
        injected = dict.fromkeys(_assigned(cells[found[0] + 1]), True)
        return injected | dict.fromkeys(_assigned(cells[found[0]]), False)
    return dict.fromkeys(_assigned(cells[found[-1]]), False)


def spellings(figure: int, namespace: Mapping[str, Any], names: Typed) -> dict[str, str]:
    """The global name that holds each parameter. Another letter case wins, if it was typed."""
    known = of_figure(figure)
    proper = {name: name for name in known if name in namespace}
    other = {key.lower(): key for key in _odd(figure, namespace, names) if key.lower() in known}
    return proper | other


def values(keys: Mapping[str, str], namespace: Mapping[str, Any]) -> dict[str, Any]:
    """Each parameter's checked value, given the global name that holds it."""
    found = {name: namespace[key] for name, key in keys.items()}
    for name in found.keys() & parameters.TEXT:  # papermill makes a number of the name "737"
        found[name] = "" if found[name] is None else str(found[name])
    return settings.values(parameters.convert(found.items(), keys))


def notices(figure: int, namespace: Mapping[str, Any], names: Typed) -> Iterator[str]:
    """A notice for each typed name that looks like a parameter. An injected slip is an error."""
    known = of_figure(figure)
    for key in _odd(figure, namespace, names):
        meant = [name for name in known if parameters.misspells(key.lower(), name)]
        unknown = f"{key!r} is not a parameter of this notebook"
        if key.lower() in known:
            yield f"{key} is read as {key.lower()}."
        elif meant and names[key]:
            raise ValueError(f"{unknown}; {parameters.suggest(key, meant)}")
        elif meant:
            yield f"{unknown}; {parameters.suggest(key, meant)}."
        elif names[key]:
            yield f"{unknown}, and changes no result."


def _odd(figure: int, namespace: Mapping[str, Any], names: Typed) -> list[str]:
    """The typed names that hold data, and are not spelt as a parameter is."""
    odd = (x for x in names if x not in of_figure(figure) and not x.startswith(("_", "PAPERMILL_")))
    return [key for key in odd if isinstance(namespace.get(key, NotImplemented), _DATA)]


def _assigned(code: str) -> list[str]:
    return re.findall(r"(?m)^(\w+) *(?::[^=\n]*)?=(?!=)", code)
