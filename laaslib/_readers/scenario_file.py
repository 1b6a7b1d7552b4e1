"""The scenario file: a system and, if it likes, a site and its assumptions.

Each line is taken apart into a name and one value. A value that is TOML is read as TOML. Any other,
as from a word processor, may have any marks around it. What is between quotes is never changed.
"""

import contextlib
import dataclasses
import datetime
import os
import re
import reprlib
import tomllib
from pathlib import Path
from typing import Any

from ..scenario import CAT_I, CAT_III, Scenario
from . import decoding, parameters
from .parameters import FIELDS
from .settings import PLACE

_BASES = {"cati": CAT_I, "catiii": CAT_III}
_LINE_ENDS = "\n\v\f\x85\u2028\u2029"
_LONG_STRING = rf"""[^{_LINE_ENDS}=#]*= *(?P<quotes>"{{3}}|'{{3}})(?s:.*?)(?P=quotes)"""
_LINE = re.compile(rf"(?P<line>(?:{_LONG_STRING})?[^{_LINE_ENDS}]*)[{_LINE_ENDS}]")
# What comes along with a block of code, and says nothing: a fence, its language, its button.
_FURNITURE = re.compile(r"(?i)([`~]{3,}+ *+\w*+|toml|text|ini|copy|code|edit|[> ])*+(#.*)?")
_QUOTES = '"“”„‟«»″', "'‘’‚‛‹›′`"


def load_scenario(path: str | os.PathLike[str], **changes: Any) -> Scenario:
    """Read a flat TOML scenario file. `changes` apply before `vdop = "worst"` is solved."""
    fields, _ = read(Path(path), changes)
    return Scenario(**fields | changes)


def read(file: Path, changes: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The file's fields, which are complete with the `changes`, and its settings as written."""
    text = decoding.read(file)
    try:
        given = parameters.convert(_pairs(text), ("base", *parameters.NAMES))
        if not given:
            raise ValueError('no parameters; start with a line such as base = "CAT III"')
        own_fields, settings = parameters.split(given)
        fields = _defaults(file, given.get("base")) | own_fields
        missing = [field for field in FIELDS if field not in fields | changes]
        if missing:
            raise ValueError(f'missing {", ".join(missing)}; give them, or base = "CAT III"')
        CAT_I.replace(**fields)  # what fails here is the file's own fault
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from error
    if settings.get("almanac_path"):
        settings["almanac_path"] = str(_beside(file, settings["almanac_path"]))
    return fields, settings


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


def _pairs(text: str) -> list[tuple[str, Any]]:
    """Each key with its value, in order."""
    pairs: dict[str, Any] = {}
    for found in _LINE.finditer(text + "\n"):
        line = found["line"]
        if _FURNITURE.fullmatch(decoding.plain(line).strip()):
            continue
        try:
            key, value = _pair(line)
            if key in pairs:
                raise ValueError("this key is given twice")
        except ValueError as error:
            number = text.count("\n", 0, found.start()) + 1
            raise ValueError(f"line {number}, {line.strip()[:60]!r}: {error}") from error
        pairs[key] = value
    return list(pairs.items())


def _pair(line: str) -> tuple[str, Any]:
    key, _, rest = line.partition("=")
    rest = decoding.trimmed(rest)
    if key.count("`") % 2:  # the line is set as code
        rest = decoding.trimmed(rest.removesuffix("`" * key.count("`")))
    key = re.sub(r"""[>`\\"']""", "", decoding.plain(key)).strip()
    # tomllib gets no key, list or table: a hostile one takes it gigabytes, or its whole stack.
    if key.startswith("[") or rest.startswith(("[", "{")):
        raise ValueError("write every key at the top level, with one number or one text")
    return key, _value(key.lower(), rest)


def _value(key: str, text: str) -> Any:
    with contextlib.suppress(tomllib.TOMLDecodeError):
        value = tomllib.loads(f"value = {text}")["value"]
        if not isinstance(value, datetime.time):  # 12:26:56 is a coordinate
            return value
    quoted = _between_any_quotes(text)
    if quoted is not None:
        return quoted
    bare = text.partition("#")[0].strip()
    if key in PLACE or decoding.to_number(bare) is not None:
        return bare
    cure = decoding.hint(bare) or '; write key = 1.5 or key = "text"'
    raise ValueError(f"not valid TOML{cure}")


def _between_any_quotes(text: str) -> str | None:
    if "\n" in text:
        return None
    for marks in _QUOTES:
        quoted = re.fullmatch(rf"[{marks}](.*?)[{marks}]\s*(#.*)?", text)
        if not quoted:
            continue
        before_an_equals_sign = quoted[1].rpartition("=")[0]
        is_two_lines_run_together = any(mark in before_an_equals_sign for mark in marks)
        if not is_two_lines_run_together:
            return quoted[1]
    return None
