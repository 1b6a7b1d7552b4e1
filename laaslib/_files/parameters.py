"""Parameters as people give them: in a study file, after --set, or in a notebook."""

import ast
import dataclasses
import difflib
import re
import reprlib
from collections.abc import Iterable, Sequence
from typing import Any

from .._numerics import checks
from ..scenario import Scenario
from . import decoding
from .coordinates import coordinate

FIELDS = tuple(field.name for field in dataclasses.fields(Scenario))
SITE = "lat_deg", "lon_deg", "mask_deg", "almanac_path", "gad", "aad", "sigma_iono"
# Parameters outside the scenario, and the figures whose notebooks take them.
SETTINGS: dict[str, tuple[int, ...]] = dict.fromkeys(SITE, (6, 12)) | {"common_cause": (12,)}
TEXT = "name", "base", "almanac_path", "output_dir"
_RANGES = {"mask_deg": (-90, 90), "sigma_iono": (0, 1e30), "common_cause": (0, 1)}
_DESIGNATORS = {"gad": "ABC", "aad": "AB"}


def convert(pairs: Iterable[tuple[str, Any]], names: Iterable[str]) -> dict[str, Any]:
    """Match keys to names in any letter case, and turn text into values. Settings are checked."""
    names, values = list(names), {}
    for key, value in pairs:
        name = key.strip().lower()
        if isinstance(value, dict):
            raise ValueError(f"{key!r} is a table; write every key at the top level")
        if name not in names:
            raise ValueError(f"unknown name {reprlib.repr(key)}; {suggest(name, names)}")
        if name in values:
            raise ValueError(f"{name} is given twice")
        values[name] = _value(name, value)
    return values


def designator(name: str, value: object) -> str:
    """The letter of a ground or airborne accuracy designator."""
    letter = value.strip().upper() if isinstance(value, str) else None
    if letter not in (letters := list(_DESIGNATORS[name])):
        raise ValueError(f"{name} must be one of {', '.join(letters)}, not {reprlib.repr(value)}")
    return letter


def injected(cells: Sequence[str]) -> dict[str, bool]:
    """What papermill injected among the cells run so far, and whether an earlier cell has it."""
    seen: set[str] = {"PAPERMILL_INPUT_PATH", "PAPERMILL_OUTPUT_PATH"}
    for source in cells:
        try:
            nodes = list(ast.walk(ast.parse(source)))
        except SyntaxError:
            continue
        names = [x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store)]
        if source.startswith("# Parameters\n") and "output_dir" in seen:
            return {name: name in seen for name in names}
        seen.update(names)
    return {}


def _value(name: str, value: Any) -> Any:
    if name in ("lat_deg", "lon_deg"):
        return coordinate(name, value)
    if name in _DESIGNATORS:
        return "" if value in ("", None) else designator(name, value)
    if name in TEXT:
        if not isinstance(value, str):
            raise ValueError(f"{name} must be text, in quotes, not {reprlib.repr(value)}")
        if name == "almanac_path" and re.search(r"[\b\t\n\f\r]", value):
            raise ValueError(f"{name} = {value!r}: write a path with / or in single quotes")
        return value
    if isinstance(value, str):
        if name == "vdop" and value.strip().lower() == "worst":
            return "worst"
        if (number := decoding.to_number(value)) is None:
            wanted = 'a plain number or "worst"' if name == "vdop" else "a plain number"
            raise ValueError(f"{name} must be {wanted}, not {reprlib.repr(value)}{hint(value)}")
        value = number
    return checks.number(name, value, *_RANGES[name]) if name in _RANGES else value


def hint(value: str) -> str:
    """The cure for text that should have been a number, if it is a known one."""
    if re.search(r"\d,\d", value):
        return "; use a decimal point, not a comma"
    if re.fullmatch(r"\s*[\d.]+\s*%\s*", value):
        return "; write 1 % as 0.01"
    if re.fullmatch(r"\s*[\d.]+\s*(?![eE]\b)([^\W\d]+|°)\s*", value):
        return "; leave out the unit (lengths are in metres, angles in degrees)"
    return ""


def suggest(word: str, names: Iterable[str]) -> str:
    """The name that was probably meant, or else all of them."""
    spelling = {name.lower(): name for name in names}
    near = [name for name in spelling if name.partition("_")[0] == word.lower()]  # lat, mask
    if len(near) != 1:
        near = difflib.get_close_matches(word.lower()[:50], spelling, n=1, cutoff=0.7)
    if near:
        return f"the nearest valid one is {spelling[near[0]]!r}"
    return "valid are " + ", ".join(spelling.values())
