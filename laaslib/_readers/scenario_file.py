"""The scenario file: a system and, if it likes, a site and its assumptions."""

import contextlib
import dataclasses
import datetime
import json
import os
import re
import reprlib
import tomllib
from pathlib import Path
from typing import Any

from ..scenario import CAT_I, CAT_III, Scenario
from . import decoding, parameters
from .study import FIELDS, SETTINGS, Study

_BASES = {"cati": CAT_I, "catiii": CAT_III}
_COORDINATE = re.compile(r"(?im)^([ \t]*(?:lat|lon)_deg[ \t]*=)([^#\n]*)")


def load_scenario(path: str | os.PathLike[str], **changes: Any) -> Scenario:
    """Read a flat TOML scenario file. `changes` apply before `vdop = "worst"` is solved."""
    return load(Path(path), changes, {}).scenario


def load(file: Path, changes: dict[str, Any], other_settings: dict[str, Any]) -> Study:
    """The file's study, with changes to its scenario and to its settings."""
    text = decoding.read(file)
    try:
        given = parameters.convert(_parse(text).items(), (*FIELDS, "base", *SETTINGS))
        if not given:
            raise ValueError('no parameters; start with a line such as base = "CAT III"')
        own_fields, settings = parameters.split(given)
        fields = _defaults(file, given.get("base")) | own_fields
        if missing := [field for field in FIELDS if field not in fields | changes]:
            raise ValueError(f'missing {", ".join(missing)}; give them, or base = "CAT III"')
        Study.of(CAT_I.replace(**fields), settings)  # what fails here is the file's own fault
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from error
    if settings.get("almanac_path"):
        folder = decoding.expand(file).parent.absolute()
        settings["almanac_path"] = str(folder / decoding.expand(settings["almanac_path"]))
    return Study.of(Scenario(**fields | changes), settings | other_settings)


def _defaults(file: Path, base: str | None) -> dict[str, Any]:
    if base is None:
        values = {key: getattr(CAT_I, key) for key in ("satellites", "receivers", "sigma_air")}
    else:
        values = dataclasses.asdict(_base(base))
    stem = file.stem.encode(errors="replace").decode().strip()
    return values | {"name": stem or "scenario", "vdop": "worst"}


def _base(name: str) -> Scenario:
    key = re.sub(r"[\s_-]", "", name.lower())
    if key not in _BASES:
        nearest = parameters.suggest(name.replace("3", "III"), [s.name for s in _BASES.values()])
        raise ValueError(f"unknown base {reprlib.repr(name)}; {nearest}")
    return _BASES[key]


def _parse(text: str) -> dict[str, Any]:
    text = _COORDINATE.sub(_quoted, text)
    try:
        return tomllib.loads(text)
    except RecursionError as error:
        raise ValueError("nested too deeply; a scenario is a flat list of keys") from error
    except tomllib.TOMLDecodeError as error:
        raise ValueError(_bad_line(text) or f"not valid TOML: {error}") from error


def _bad_line(text: str) -> str | None:
    """The first line that is wrong, and why. In a flat file, each must be TOML on its own."""
    seen: set[str] = set()
    for number, line in enumerate(text.split("\n"), 1):
        where = f"line {number}, {line.strip()[:60]!r}"
        try:
            keys = tomllib.loads(line).keys()
        except tomllib.TOMLDecodeError:
            runs_on = '"""' in line or "'''" in line
            return None if runs_on else f"{where}: not valid TOML{_cure(line)}"
        if keys & seen:
            return f"{where}: this key is given twice"
        seen |= keys
    return None


def _cure(line: str) -> str:
    value = line.partition("=")[2].partition("#")[0]
    if hint := parameters.hint(value):
        return hint
    if "\\" in line:
        return "; write a path with / or in single quotes"
    return '; write key = 1.5 or key = "text"'


def _quoted(line: re.Match[str]) -> str:
    """A coordinate as pasted from a chart is not TOML, bare or with its " inside quotes."""
    with contextlib.suppress(tomllib.TOMLDecodeError):
        (parsed,) = tomllib.loads(line[0]).values()
        if not isinstance(parsed, datetime.time):  # as TOML reads 12:26:56
            return line[0]
    value = re.sub(r"""^(["'])(.*)\1$""", r"\2", line[2].strip())
    return line[1] + json.dumps(value, ensure_ascii=False)
