"""The scenario file: a system and, if it likes, a site and a share of common cause."""

import dataclasses
import json
import os
import re
import reprlib
import tomllib
from pathlib import Path
from typing import Any

from ..scenario import CAT_I, CAT_III, Scenario
from . import decoding
from .parameters import FIELDS, SETTINGS, convert, hint, suggest

_BASES = {"cati": CAT_I, "catiii": CAT_III}
_COORDINATE = re.compile(r"(?im)^([ \t]*(?:lat|lon)_deg[ \t]*=)([^#\n]*)")


def load_scenario(path: str | os.PathLike[str], **changes: Any) -> Scenario:
    """Read a flat TOML scenario file. `changes` apply before `vdop = "worst"` is solved."""
    return load_study(Path(path), changes)[0]


def load_study(file: Path, changes: dict[str, Any]) -> tuple[Scenario, dict[str, Any]]:
    """The file's scenario, with the changes, and its other settings."""
    text = decoding.read(file)
    try:
        given = convert(_parse(text).items(), (*FIELDS, "base", *SETTINGS))
        if not given:
            raise ValueError('no parameters; start with a line such as base = "CAT III"')
        settings = {key: given.pop(key) for key in SETTINGS if key in given}
        values = {key: getattr(CAT_I, key) for key in ("satellites", "receivers", "sigma_air")}
        if "base" in given:
            values = dataclasses.asdict(_base(given.pop("base")))
        stem = file.stem.encode(errors="replace").decode().strip() or "scenario"
        merged = {**values, "name": stem, "vdop": "worst", **given}
        if missing := [field for field in FIELDS if field not in merged | changes]:
            raise ValueError(f'missing {", ".join(missing)}; give them, or base = "CAT III"')
        CAT_I.replace(**merged)  # a bad value is the file's fault only if it stands in the file
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from error
    if settings.get("almanac_path"):
        folder = decoding.expand(file).parent
        settings["almanac_path"] = str(folder / decoding.expand(settings["almanac_path"]))
    return Scenario(**merged | changes), settings


def _base(name: object) -> Scenario:
    key = re.sub(r"[\s_-]", "", str(name).lower())
    if key not in _BASES:
        nearest = suggest(str(name).replace("3", "III"), [s.name for s in _BASES.values()])
        raise ValueError(f"unknown base {reprlib.repr(name)}; {nearest}")
    return _BASES[key]


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(_COORDINATE.sub(_quoted, text) + "\n")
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
            cure = hint(line.partition("=")[2].partition("#")[0])
            cure = cure or "; write a path with / or in single quotes" * ("\\" in line)
            problem = "not valid TOML" + (cure or '; write key = 1.5 or key = "text"')
        raise ValueError(f"line {number}, {line[:60]!r}: {problem}") from error


def _quoted(line: re.Match[str]) -> str:
    """A coordinate as pasted from a chart is not TOML, bare or with its " inside quotes."""
    try:
        tomllib.loads(line[0])
    except tomllib.TOMLDecodeError:
        value = re.sub(r"""^(["'])(.*)\1$""", r"\2", line[2].strip())
        return line[1] + json.dumps(value, ensure_ascii=False)
    return line[0]
