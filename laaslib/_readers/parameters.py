"""Names and values as people type them: in a scenario file, after --set, or in a notebook."""

import dataclasses
import difflib
import re
import reprlib
from collections.abc import Iterable
from typing import Any

from ..scenario import Scenario
from . import decoding, settings
from .settings import SETTINGS

FIELDS = tuple(field.name for field in dataclasses.fields(Scenario))
NAMES = *FIELDS, *SETTINGS
TEXT = "name", "base", "almanac_path", "output_dir"


def convert(pairs: Iterable[tuple[str, Any]], names: Iterable[str] = NAMES) -> dict[str, Any]:
    """Match keys to names in any letter case, and turn text into numbers. Settings are checked."""
    names = list(names)
    values = {}
    for key, value in pairs:
        name = decoding.plain(key).strip().lower()
        if name not in names:
            raise ValueError(f"unknown name {reprlib.repr(key)}; {suggest(name, names)}")
        if name in values:
            raise ValueError(f"{name} is given twice")
        values[name] = _value(name, value)
    settings.values(split(values)[1])
    return values


def split(values: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The scenario's fields, and the settings."""
    fields = {name: value for name, value in values.items() if name in FIELDS}
    given = {name: value for name, value in values.items() if name in SETTINGS}
    return fields, given


def _value(name: str, value: Any) -> Any:
    """What was typed, as a value. A setting is checked here, and a field later by `Scenario`."""
    if name in SETTINGS:
        return SETTINGS[name].check(name, value)
    if name in TEXT:
        return settings.text(name, value)
    if name != "vdop":
        return decoding.typed_number(name, value)
    if isinstance(value, str) and decoding.plain(value).strip().lower() == "worst":
        return "worst"
    return decoding.typed_number(name, value, wanted='a plain number or "worst"')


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
