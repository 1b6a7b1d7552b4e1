"""Reading small text files as people save them."""

import difflib
import logging
import os
import re
import reprlib
from pathlib import Path

_LIMIT = 1_000_000
# How the files begin that people take for plain text: RTF, Word new and old, and PDF.
_DOCUMENTS = b"{\\rtf", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF"
_UNSEEN = "\x1a\xad\u061c\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff"
_SPACES = "\xa0\u2000-\u200a\u202f\u205f\u3000"
DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−﹣－", "-"))
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)

logging.getLogger("bs4.dammit").addHandler(logging.NullHandler())  # it warns of an empty file


def expand(path: str | Path) -> Path:
    """The path with ~ for the home folder, as a shell would read it."""
    return Path(os.path.expanduser(path))  # noqa: PTH111 - leaves an unknown ~name alone


def plain(text: str) -> str:
    """The text without the odd spaces and invisible marks that pasting from a page brings."""
    return re.sub(f"[{_SPACES}]", " ", re.sub(f"[{_UNSEEN}]", "", text))


def trimmed(text: str) -> str:
    """The text without spaces or invisible marks at its ends."""
    seen = re.search(rf"(?s)[^\s{_UNSEEN}](.*[^\s{_UNSEEN}])?", text)
    return seen[0] if seen else ""


def read(path: Path) -> str:
    """The file's text with plain line ends; errors name the file."""
    from bs4 import UnicodeDammit  # slow to import

    path = expand(path)
    try:
        if path.exists() and not path.is_file():
            raise ValueError(f"{path}: not a regular file")
        with path.open("rb") as file:
            data = file.read(_LIMIT + 1)
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}{_namesake(path)}") from error
    if data.startswith(_DOCUMENTS):
        kinds = "a word processor's document, a PDF or rich text (RTF)"
        raise ValueError(f"{path}: this is {kinds}; save it as plain text")
    if len(data) > _LIMIT:
        raise ValueError(f"{path}: larger than 1 MB")
    text = UnicodeDammit(data, user_encodings=["utf-8", "windows-1252"]).unicode_markup
    if text is None or "\0" in text:
        raise ValueError(f"{path}: not text, or UTF-16 without its mark; save it as UTF-8")
    return re.sub(r"(?<!\r)\r*\n|\r", "\n", text)


def _namesake(path: Path) -> str:
    """The file that was probably meant. Editors add an ending, and then hide it."""
    others = [other.name for other in path.parent.glob("*") if other != path]
    nearest = difflib.get_close_matches(path.name, others, n=1, cutoff=0.75)
    return f"; did you mean {path.with_name(nearest[0])}?" if nearest else ""


def to_number(text: str) -> float | None:
    """The value of a plain decimal number, or None: no comma, unit, NaN or infinity."""
    text = plain(text).strip().translate(DASHES)
    return float(text) if _NUMBER.fullmatch(text) else None


def typed_number(name: str, value: object, wanted: str = "a plain number") -> object:
    """Text as the number that it spells, or an error with its cure. Any other value as it is."""
    if not isinstance(value, str):
        return value
    typed = plain(value)
    number = to_number(typed)
    if number is None:
        raise ValueError(f"{name} must be {wanted}, not {reprlib.repr(typed)}{hint(typed)}")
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
