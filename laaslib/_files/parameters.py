"""Parameters as people give them: in a scenario file, after --set, or in a notebook."""

import dataclasses
import difflib
import os
import re
import reprlib
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..scenario import CAT_I, CAT_III, Scenario
from . import decoding

FIELDS = tuple(field.name for field in dataclasses.fields(Scenario))
# Notebook parameters outside the scenario, and the figures whose notebooks take them.
SETTINGS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(("lat_deg", "lon_deg", "mask_deg", "almanac_path"), (6, 12)),
    "common_cause": (12,),
}
_BASES = {"cati": CAT_I, "catiii": CAT_III}


def load_scenario(path: str | os.PathLike[str], **changes: Any) -> Scenario:
    """Read a flat TOML scenario file. `changes` apply before `vdop = "worst"` is solved."""
    file = Path(path)
    text = decoding.read(file)
    try:
        given = convert(_parse(text).items(), (*FIELDS, "base"))
        if not given:
            raise ValueError('no parameters; start with a line such as base = "CAT III"')
        values = {"satellites": CAT_I.satellites, "receivers": CAT_I.receivers}
        if "base" in given:
            values = dataclasses.asdict(_base(given.pop("base")))
        stem = file.stem.encode(errors="replace").decode().strip() or "scenario"
        merged = {**values, "name": stem, "vdop": "worst", **given}
        if missing := [field for field in FIELDS if field not in merged | changes]:
            raise ValueError(f'missing {", ".join(missing)}; give them, or base = "CAT III"')
        CAT_I.replace(**merged)  # a bad value is the file's fault only if it stands in the file
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from error
    return Scenario(**merged | changes)


def convert(pairs: Iterable[tuple[str, Any]], names: Iterable[str]) -> dict[str, Any]:
    """Match keys to names in any letter case, and turn numbers written as text into numbers."""
    names, values = list(names), {}
    for key, value in pairs:
        name = key.strip().lower()
        if isinstance(value, dict):
            raise ValueError(f"{key!r} is a table; write every key at the top level")
        if name not in names:
            raise ValueError(f"unknown name {reprlib.repr(key)}; {_nearest(name, names)}")
        if name in values:
            raise ValueError(f"{name} is given twice")
        values[name] = _value(name, value)
    return values


def _value(name: str, value: Any) -> Any:
    if not isinstance(value, str) or name in ("name", "base", "almanac_path"):
        return value
    if name == "vdop" and value.strip().lower() == "worst":
        return "worst"
    if (number := decoding.to_number(value)) is not None:
        return number
    wanted = 'a plain number or "worst"' if name == "vdop" else "a plain number"
    raise ValueError(f"{name} must be {wanted}, not {reprlib.repr(value)}{_hint(value)}")


def _hint(value: str) -> str:
    if re.search(r"\d,\d", value):
        return "; use a decimal point, not a comma"
    if re.fullmatch(r"\s*[\d.]+\s*(?![eE]\b)[^\W\d]+\s*", value):
        return "; leave out the unit (lengths are in metres)"
    return ""


def _nearest(word: str, names: Iterable[str]) -> str:
    spelling = {name.lower(): name for name in names}
    match = difflib.get_close_matches(word.lower()[:50], spelling, n=1, cutoff=0)[0]
    return f"the nearest valid one is {spelling[match]!r}"


def _base(name: object) -> Scenario:
    key = re.sub(r"[\s_-]", "", str(name).lower())
    if key not in _BASES:
        nearest = _nearest(str(name).replace("3", "III"), [s.name for s in _BASES.values()])
        raise ValueError(f"unknown base {reprlib.repr(name)}; {nearest}")
    return _BASES[key]


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text + "\n")
    except RecursionError as error:
        raise ValueError("nested too deeply; a scenario is a flat list of keys") from error
    except tomllib.TOMLDecodeError as error:
        lines = text.rstrip().split("\n")
        place = re.search(r"at line (\d+)", str(error))
        number = min(int(place[1]), len(lines)) if place else len(lines)
        line = lines[number - 1].strip()
        if "overwrite" in str(error):
            problem = "this key is given twice"
        else:
            hint = _hint(line.partition("=")[2].partition("#")[0])
            problem = "not valid TOML" + (hint or '; write key = 1.5 or key = "text"')
        raise ValueError(f"line {number}, {line[:60]!r}: {problem}") from error
