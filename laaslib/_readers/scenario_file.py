"""The scenario file: a system and, if it likes, a site and its assumptions."""

import dataclasses
import os
import re
import reprlib
from pathlib import Path
from typing import Any

from ..scenario import CAT_I, CAT_III, Scenario
from . import decoding, flat_toml, parameters
from .parameters import FIELDS

_BASES = {"cati": CAT_I, "catiii": CAT_III}


def load_scenario(path: str | os.PathLike[str], **changes: Any) -> Scenario:
    """Read a flat TOML scenario file. `changes` apply before `vdop = "worst"` is solved."""
    scenario, _ = read(Path(path), changes)
    return scenario


def read(file: Path, changes: dict[str, Any]) -> tuple[Scenario, dict[str, Any]]:
    """The file's scenario with some changes, and its settings as they are written."""
    text = decoding.read_as_written(file)
    try:
        given = parameters.convert(flat_toml.parse(text), ("base", *parameters.NAMES))
        if not given:
            raise ValueError('no parameters; start with a line such as base = "CAT III"')
        own_fields, settings = parameters.split(given)
        fields = _defaults(file, given.get("base")) | own_fields
        if missing := [field for field in FIELDS if field not in fields | changes]:
            raise ValueError(f'missing {", ".join(missing)}; give them, or base = "CAT III"')
        CAT_I.replace(**fields)  # what fails here is the file's own fault
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from error
    if settings.get("almanac_path"):
        settings["almanac_path"] = str(_beside(file, settings["almanac_path"]))
    return Scenario(**fields | changes), settings


def _beside(file: Path, path: str) -> Path:
    """A path that the file names: as typed, or failing that without the marks that pasting adds."""
    folder = decoding.expand(file).parent.absolute()
    as_typed = folder / decoding.expand(path)
    return as_typed if as_typed.exists() else folder / decoding.expand(decoding.plain(path))


def _defaults(file: Path, base: str | None) -> dict[str, Any]:
    if base is None:
        values = {key: getattr(CAT_I, key) for key in ("satellites", "receivers", "sigma_air")}
    else:
        values = dataclasses.asdict(_base(base))
    stem = file.stem.encode(errors="replace").decode().strip()
    return values | {"name": stem or "scenario", "vdop": "worst"}


def _base(name: str) -> Scenario:
    key = re.sub(r"[\W_]", "", name.lower())
    if key not in _BASES:
        nearest = parameters.suggest(name.replace("3", "III"), [s.name for s in _BASES.values()])
        raise ValueError(f"unknown base {reprlib.repr(name)}; {nearest}")
    return _BASES[key]
