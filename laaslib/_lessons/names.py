"""Reading a notebook's parameters from its global names, and saying which names are none."""

import datetime
from collections.abc import Mapping
from typing import Any

from .._readers import parameters, settings

_DATA = str, int, float, list, tuple, dict, datetime.date, type(None)  # and not what is imported


def of_figure(figure: int) -> list[str]:
    """The parameters of this figure's notebook."""
    return [*parameters.FIELDS, *settings.of_figure(figure), "output_dir"]


def spellings(figure: int, namespace: Mapping[str, Any], is_fresh: bool) -> dict[str, str]:
    """The global name that holds each parameter.

    In a fresh kernel another letter case wins, since papermill may have injected it. Once the
    notebook has run, it may as well be left over from a cell of the reader's own.
    """
    names = of_figure(figure)
    proper = {name: name for name in names if name in namespace}
    other = {key.lower(): key for key in _data(namespace) if key.lower() in names}
    other = {name: key for name, key in other.items() if key != name}
    return proper | other if is_fresh else other | proper


def values(keys: Mapping[str, str], namespace: Mapping[str, Any]) -> dict[str, Any]:
    """The checked values behind those spellings."""
    typed = {name: namespace[key] for name, key in keys.items()}
    for name in typed.keys() & parameters.TEXT:  # papermill makes a number of the name "737"
        typed[name] = "" if typed[name] is None else str(typed[name])
    return parameters.convert(typed.items(), keys)


def notices(
    figure: int, namespace: Mapping[str, Any], is_fresh: bool, is_unattended: bool
) -> list[str]:
    """What becomes of names that look like parameters. Unattended, an added slip is an error."""
    names = of_figure(figure)
    keys = spellings(figure, namespace, is_fresh)
    added = _added(namespace) if is_fresh else []
    found = []
    for key in _data(namespace):
        name = key.lower()
        meant = [other for other in names if parameters.misspells(name, other)]
        unknown = f"{key!r} is not a parameter of this notebook"
        if key in names:
            continue
        if keys.get(name) == key:
            found.append(f"{key} is read as {name}.")
        elif name in keys:
            found.append(f"{key} is not used, since {name} has a value. To set that, write {name}.")
        elif meant and key in added and is_unattended:
            raise ValueError(f"{unknown}; {parameters.suggest(key, meant)}")
        elif meant:
            found.append(f"{unknown}; {parameters.suggest(key, meant)}.")
        elif key in added:
            found.append(f"{unknown}, and changes no result.")
    return found


def _data(namespace: Mapping[str, Any]) -> list[str]:
    keys = (key for key in namespace if not key.startswith(("_", "PAPERMILL_")))
    return [key for key in keys if isinstance(namespace[key], _DATA)]


def _added(namespace: Mapping[str, Any]) -> list[str]:
    """The names that a fresh kernel got after `output_dir`, which ends our parameters cell."""
    keys = _data(namespace)
    return keys[keys.index("output_dir") + 1 :] if "output_dir" in keys else []
