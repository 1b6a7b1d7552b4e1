"""A flat TOML file, also after a word processor or a chat has had it.

A line that is TOML is read as TOML. Any other is taken apart into a name and a value, whatever
marks stand around them. What is between the quotes is never changed.
"""

import datetime
import re
import tomllib
from collections.abc import Iterator
from typing import Any

from . import decoding, parameters

_LINE_ENDS = "\n\v\f\x85\u2028\u2029"
_LONG_STRING = r"""[^\n=#]*= *(?P<quotes>"{3}|'{3})(?s:.*?)(?P=quotes)"""
_LINE = re.compile(rf"(?P<line>(?:{_LONG_STRING})?[^{_LINE_ENDS}]*)[{_LINE_ENDS}]")
# What comes along with a block of code, and says nothing: a fence, its language, its button.
_FURNITURE = re.compile(r"(?i)([`~]{3,}+ *+\w*+|toml|text|ini|copy|code|edit|[> ])*+(#.*)?")
_QUOTES = '"“”„‟«»″', "'‘’‚‛‹›′`"


def parse(text: str) -> list[tuple[str, Any]]:
    """Each key with its value, in order."""
    pairs: dict[str, Any] = {}
    for found in _LINE.finditer(text + "\n"):
        try:
            for key, value in _read(found["line"]).items():
                if key in pairs:
                    raise ValueError("this key is given twice")
                pairs[key] = value
        except ValueError as error:
            number = text.count("\n", 0, found.start()) + 1
            raise ValueError(f"line {number}, {found['line'].strip()[:60]!r}: {error}") from error
    return list(pairs.items())


def _read(line: str) -> dict[str, Any]:
    if (as_it_is := _toml(line)) is not None:
        return as_it_is
    if _FURNITURE.fullmatch(decoding.plain(line).strip()):
        return {}

    key, _, rest = line.partition("=")
    if key.count("`") % 2:  # the line is set as code
        rest = decoding.trimmed(rest).removesuffix("`" * key.count("`"))
    key = re.sub(r"[>`\\]", "", decoding.plain(key)).strip()
    for value in _readings(key.lower(), decoding.trimmed(rest)):
        return {key: value}

    cure = parameters.hint(rest.partition("#")[0]) or '; write key = 1.5 or key = "text"'
    raise ValueError(f"not valid TOML{cure}")


def _readings(key: str, text: str) -> Iterator[Any]:
    """What the text after the equals sign can mean, the likeliest first."""
    yield from (_toml(f"value = {text}") or {}).values()
    for marks in _QUOTES:
        quoted = re.fullmatch(rf"[{marks}](.*?)[{marks}]\s*(#.*)?", text)
        if quoted and not re.search(rf"[{marks}].*=", quoted[1]):  # not two lines run together
            yield quoted[1]
    bare = text.partition("#")[0].strip()
    if key in ("lat_deg", "lon_deg") or decoding.to_number(bare) is not None:
        yield bare


def _toml(line: str) -> dict[str, Any] | None:
    try:
        found = tomllib.loads(line)
    except RecursionError as error:
        raise ValueError("nested too deeply; a scenario is a flat list of keys") from error
    except tomllib.TOMLDecodeError:
        return None
    is_a_time = any(isinstance(value, datetime.time) for value in found.values())  # 12:26:56
    return None if is_a_time else found
