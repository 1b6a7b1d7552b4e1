"""Names and values as people type them: in a scenario file, after --set, or in a notebook."""

import difflib
import re
import reprlib
from collections.abc import Iterable
from typing import Any

from . import decoding, study

TEXT = "name", "base", "almanac_path", "output_dir"
_READ_BY_THE_STUDY = "lat_deg", "lon_deg", "gad", "aad"


def convert(pairs: Iterable[tuple[str, Any]], names: Iterable[str]) -> dict[str, Any]:
    """Match keys to names in any letter case, and turn text into numbers. Settings are checked."""
    names = list(names)
    values = {}
    for key, value in pairs:
        name = decoding.plain(key).strip().lower()
        if isinstance(value, dict):
            raise ValueError(f"{key!r} is a table; write every key at the top level")
        if name not in names:
            raise ValueError(f"unknown name {reprlib.repr(key)}; {suggest(name, names)}")
        if name in values:
            raise ValueError(f"{name} is given twice")
        values[name] = _value(name, value)
        if name in study.SETTINGS:
            study.checked(name, values[name])
    return values


def split(values: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The scenario's fields, and the settings."""
    fields = {name: value for name, value in values.items() if name in study.FIELDS}
    settings = {name: value for name, value in values.items() if name in study.SETTINGS}
    return fields, settings


def _value(name: str, value: Any) -> Any:
    if name in TEXT:
        if not isinstance(value, str):
            raise ValueError(f"{name} must be text, in quotes, not {reprlib.repr(value)}")
        if name == "almanac_path" and re.search(r"[\b\t\n\f\r]", value):
            raise ValueError(f"{name} = {value!r}: write a path with / or in single quotes")
        return value
    if name in _READ_BY_THE_STUDY or not isinstance(value, str):
        return value
    if name == "vdop" and value.strip().lower() == "worst":
        return "worst"
    if (number := decoding.to_number(value)) is None:
        wanted = 'a plain number or "worst"' if name == "vdop" else "a plain number"
        raise ValueError(f"{name} must be {wanted}, not {reprlib.repr(value)}{hint(value)}")
    return number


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


def misspells(word: str, name: str) -> bool:
    """Whether a word is a slip for a name, and not a name of its own such as `vals` or `k_md2`."""
    if re.fullmatch(rf"{name}(s|\d+|_\w+)", word):
        return False
    shuffled = word[0] == name[0] and sorted(word) == sorted(name)
    return shuffled or difflib.SequenceMatcher(None, word, name).ratio() >= 0.85
