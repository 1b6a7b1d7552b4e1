"""Names and values as people type them: in a scenario file, after --set, or in a notebook."""

import dataclasses
import difflib
import os
import re
import reprlib
from collections.abc import Iterable
from typing import Any

from .. import _checks as checks
from ..scenario import Scenario
from . import coordinates, decoding

FIELDS = tuple(field.name for field in dataclasses.fields(Scenario))
PLACE = "lat_deg", "lon_deg"
SITE = *PLACE, "mask_deg", "almanac_path", "gad", "aad", "sigma_iono", "p_out"
# Each setting of a study, and the figures whose notebooks take it.
SETTINGS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(SITE, (6, 12)),
    "p_out": (6,),
    "common_cause": (12,),
    "p_fault": (12,),
}
NAMES = *FIELDS, *SETTINGS
TEXT = "name", "base", "almanac_path", "output_dir"
_RANGES = {"mask_deg": (-90, 90), "sigma_iono": (0, 1e30), "common_cause": (0, 1), "p_out": (0, 1)}
_DESIGNATORS = {"gad": ("A", "B", "C"), "aad": ("A", "B")}


def convert(pairs: Iterable[tuple[str, Any]], names: Iterable[str] = NAMES) -> dict[str, Any]:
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
    settings(split(values)[1])
    return values


def split(values: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The scenario's fields, and the settings."""
    fields = {name: value for name, value in values.items() if name in FIELDS}
    given = {name: value for name, value in values.items() if name in SETTINGS}
    return fields, given


def settings(given: dict[str, Any]) -> dict[str, Any]:
    """The values of some settings that have been through `convert`."""
    place = {name: given[name] for name in PLACE if given.get(name) is not None}
    values = given | {name: coordinates.coordinate(name, text) for name, text in place.items()}
    if len(place) == 2:
        coordinates.position(**place)
    if values.get("gad") or values.get("aad"):
        values["gad"] = values.get("gad") or "C"
        values["aad"] = values.get("aad") or "B"
    return values


def need_site(given: dict[str, Any]) -> None:
    """Refuse a site's settings without its coordinates."""
    named = [name for name in SITE if given.get(name) not in (None, "")]
    missing = [name for name in PLACE if name not in named]
    if named and missing:
        raise ValueError(f"{named[0]} belongs to a site: give {' and '.join(missing)} too")


def _value(name: str, value: Any) -> Any:
    """A setting is checked here, a field by `Scenario`, and a coordinate with its partner."""
    if name in TEXT:
        value = os.fspath(value) if isinstance(value, os.PathLike) else value
        if not isinstance(value, str):
            raise ValueError(f"{name} must be text, in quotes, not {reprlib.repr(value)}")
        if name == "almanac_path" and re.search(r"[\b\t\n\f\r]", value):
            raise ValueError(f"{name} = {value!r}: write a path with / or in single quotes")
        return value
    if name in PLACE or (name == "p_out" and value is None):
        return value
    typed = decoding.plain(value) if isinstance(value, str) else value
    if name in _DESIGNATORS:
        return "" if typed in ("", None) else checks.letter(name, typed, _DESIGNATORS[name])
    if isinstance(typed, str):
        if name == "vdop" and typed.strip().lower() == "worst":
            return "worst"
        if (value := decoding.to_number(typed)) is None:
            wanted = 'a plain number or "worst"' if name == "vdop" else "a plain number"
            raise ValueError(f"{name} must be {wanted}, not {reprlib.repr(typed)}{hint(typed)}")
    if name == "p_fault":
        return checks.probability(name, value)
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


def misspells(word: str, name: str) -> bool:
    """Whether a word is a slip for a name, and not a name of its own such as `vals` or `k_md2`."""
    if re.fullmatch(rf"{name}(s|\d+|_\w+)", word):
        return False
    shuffled = word[0] == name[0] and sorted(word) == sorted(name)
    return shuffled or difflib.SequenceMatcher(None, word, name).ratio() >= 0.85
