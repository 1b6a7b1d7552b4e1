"""Latitudes and longitudes, as charts and airport listings give them."""

import re
import reprlib

from .._numerics import checks
from . import decoding

# Name: its letters (positive first), lowest, highest, an example.
_AXES = {"lat_deg": ("NS", -90, 90, "47.45N"), "lon_deg": ("EW", -180, 360, "122.31W")}
_MARKS = str.maketrans("º˚∘’‘′´”“″−–", "°°°''''\"\"\"--")
_PART = r"(\d+\.?\d*)"
_SEXAGESIMAL = re.compile(
    rf"{_PART}(?: ?[°: -] ?{_PART}(?: ?[': -] ?{_PART} ?(?:\"|'')?| ?')?| ?°)?", re.ASCII
)


def coordinate(name: str, value: object) -> float:
    """Degrees north or east, from a number or from text such as 122.31W or N 47°26'56"."""
    letters, low, high, example = _AXES[name]
    if isinstance(value, str):
        try:
            plain = decoding.to_number(value)
            value = _degrees(value, letters) if plain is None else plain
        except ValueError as error:
            cure = f"write degrees as in {example} or 47°26'56\"{letters[0]}"
            raise ValueError(f"{name} = {reprlib.repr(value)}: {error}; {cure}") from error
    return checks.number(name, value, low, high)


def _degrees(text: str, letters: str) -> float:
    text = " ".join(text.upper().translate(_MARKS).split())
    split = re.fullmatch(r"([+-]?) ?([NSEW]?) ?([+-]?)(.*?) ?([NSEW]?)", text)
    assert split  # every part is optional
    sign, letter, digits = split[1] + split[3], split[2] + split[5], split[4]
    if letter:  # aeronautical listings run the parts together: 472656N, 1221833.5W
        packed = rf"^(\d{{{3 if letters == 'EW' else 2}}})(\d\d)(\d\d)?(?=\.\d*$|$)"
        digits = re.sub(packed, lambda found: " ".join(filter(None, found.groups())), digits)
    match = _SEXAGESIMAL.fullmatch(digits)
    parts = [part for part in match.groups() if part] if match else []
    if not parts or len(sign) > 1 or len(letter) > 1 or any("." in part for part in parts[:-1]):
        raise ValueError("not a coordinate")
    if letter not in letters:
        raise ValueError(f"the letter must be {letters[0]} or {letters[1]}")
    if letter and sign:
        raise ValueError("give a sign or a letter, not both")
    if any(float(part) >= 60 for part in parts[1:]):
        raise ValueError("minutes and seconds must be below 60")
    size = sum(float(part) / 60**place for place, part in enumerate(parts))
    return -size if sign == "-" or letter == letters[1] else size
