"""Latitudes and longitudes, as charts, maps and airport listings give them."""

import re
import reprlib
import unicodedata
from typing import NamedTuple

from .. import _checks as checks
from . import decoding


class _Axis(NamedTuple):
    letters: str  # the positive one first
    lowest: int
    highest: int
    digits: int  # of the degrees, where the parts are run together
    example: str


class _Reading(NamedTuple):
    degrees: float
    parts: int = 1  # degrees, minutes, seconds
    packed: bool = False
    may_lack_zeros: bool = False  # it would read otherwise with two more zeros in front


_AXES = {
    "lat_deg": _Axis("NS", -90, 90, 2, "47.45N or 47°26'56\"N"),
    "lon_deg": _Axis("EW", -180, 360, 3, "122.31W or 122°18'33\"W"),
}
_LONGEST = 200  # characters; the patterns below are slow on a page of text
_MARKS = str.maketrans("º˚∘’‘′´”“″", "°°°''''\"\"\"")
_WORDS = {
    r"NORTH": "N", r"SOUTH": "S", r"EAST": "E", r"WEST": "W",
    r"DEG(REES?)?\.?": "°", r"MIN(UTES?)?\.?": "'", r"SEC(ONDS?)?\.?": '"',
}  # fmt: skip
_PART = r"(\d+\.?\d*)"
_SEXAGESIMAL = re.compile(
    rf"{_PART}(?: ?[°: -] ?{_PART}(?: ?[': -] ?{_PART} ?(?:\"|'')?| ?')?| ?°)?", re.ASCII
)
_LAYOUT = re.compile(
    r"(?P<sign>[+-]?) ?(?P<letter>[NSEW]?) ?(?P<late_sign>[+-]?)"
    r"(?P<digits>.*?) ?(?P<late_letter>[NSEW]?)"
)
# Spellings that would be read as something else in silence, and what is wrong with each.
_TRAPS = {
    r"^\s*[+-]?0\d{3,}(\.\d*)?\s*$": "digits that are run together need a letter",
    r"^\s*\d+[Ee]\d+\s*$": "an E between digits may be east or an exponent",
    r"(['’′]|min\w*)\s*[\d.]+\s*s\s*$": "the s may be seconds or south",
    r"\d\s+-\d": "a space and a minus may start a pair's second coordinate",
}
_PAIR = re.compile(r"[NS].*[EW]|[EW].*[NS]|\d\.\d+\D+\d+\.\d|\d.*([;/]|, |,-).*\d|,.*,")
_IS_A_PAIR = "this looks like a pair of coordinates; give lat_deg and lon_deg one each"


def coordinate(name: str, value: object) -> float:
    """Degrees north or east, from a number or from text such as 122.31W or N 47°26'56"."""
    return _read(name, value).degrees


def position(lat_deg: object, lon_deg: object) -> tuple[float, float]:
    """Both coordinates in degrees, read together so that a lost leading zero can be noticed."""
    lat = _read("lat_deg", lat_deg)
    lon = _read("lon_deg", lon_deg)
    for name, value, own, other in ("lat_deg", lat_deg, lat, lon), ("lon_deg", lon_deg, lon, lat):
        if own.may_lack_zeros and own.parts < other.parts and (own.packed or other.packed):
            raise ValueError(
                f"{name} = {value!r} is ambiguous: it is coarser than the other coordinate, and may"
                f" have lost leading zeros; restore them, or write it as in {_AXES[name].example}"
            )
    return lat.degrees, lon.degrees


def place(lat_deg: float, lon_deg: float) -> str:
    """A position in words."""
    return f"{_with_letter(lat_deg, 'NS')}, {_with_letter(lon_deg, 'EW')}"


def notices(lon_deg: float | None) -> list[str]:
    """How a longitude past 180 degrees is read, since it is often not what was typed."""
    if lon_deg is None or lon_deg <= 180:
        return []
    return [
        f"lon_deg = {lon_deg:g} is read as {_with_letter(lon_deg, 'EW')}."
        " If you wrote degrees:minutes in YAML, put it in quotes."
    ]


def _with_letter(degrees: float, letters: str) -> str:
    wrapped = degrees - 360 if degrees > 180 else degrees
    return f"{abs(wrapped):g} {letters[1] if wrapped < 0 else letters[0]}"


def _read(name: str, value: object) -> _Reading:
    axis = _AXES[name]
    if isinstance(value, list | tuple):
        raise ValueError(f"{name} = {reprlib.repr(value)}: {_IS_A_PAIR}")
    if isinstance(value, int) and not axis.lowest <= value <= axis.highest:
        raise ValueError(
            f"{name} must be between {axis.lowest} and {axis.highest}, not {reprlib.repr(value)};"
            " YAML makes such a number of degrees:minutes, so put that in quotes"
        )
    if not isinstance(value, str):
        return _Reading(checks.number(name, value, axis.lowest, axis.highest))
    text = decoding.plain(value).translate(decoding.DASHES).strip()
    try:
        if len(text) > _LONGEST:
            raise ValueError(f"too long for a coordinate; write degrees as in {axis.example}")
        reading = _parse(text, axis)
    except ValueError as error:
        raise ValueError(f"{name} = {reprlib.repr(value)}: {error}") from error
    checks.number(name, reading.degrees, axis.lowest, axis.highest)
    return reading


def _tidy(text: str) -> str:
    """The text in capitals, with plain digits and marks, N for North, and single spaces."""
    text = unicodedata.normalize("NFKC", text.translate(_MARKS)).upper()
    for word, mark in _WORDS.items():
        text = re.sub(rf"(?<![A-Z]){word}(?![A-Z])", mark, text)
    return " ".join(text.split())


def _parse(text: str, axis: _Axis) -> _Reading:
    cure = f"write degrees as in {axis.example}"
    for trap, problem in _TRAPS.items():
        if re.search(trap, text):
            raise ValueError(f"ambiguous: {problem}; {cure}")
    text = _tidy(text)
    plain = decoding.to_number(text)
    if plain is not None:
        return _Reading(plain)

    layout = _LAYOUT.fullmatch(text)
    assert layout  # every part is optional
    sign = layout["sign"] + layout["late_sign"]
    letter = layout["letter"] + layout["late_letter"]
    digits = layout["digits"]
    run_together = bool(letter and re.fullmatch(r"\d+(\.\d*)?", digits, re.ASCII))
    match = _SEXAGESIMAL.fullmatch(_unpack(digits, axis) if run_together else digits)
    parts = [part for part in match.groups() if part] if match else []

    if not parts or len(sign) > 1 or len(letter) > 1 or any("." in part for part in parts[:-1]):
        has_words = re.search(r"(?![NSEW])[A-Z]", text)
        if _PAIR.search(text) and not has_words:
            raise ValueError(_IS_A_PAIR)
        if re.search(r"\d,\d", text):
            raise ValueError("use a decimal point, not a comma")
        raise ValueError(f"not a coordinate; {cure}")
    if letter not in axis.letters:
        raise ValueError(f"the letter must be {axis.letters[0]} or {axis.letters[1]}")
    if letter and sign:
        raise ValueError("give a sign or a letter, not both")

    size = sum(float(part) / 60**order for order, part in enumerate(parts))
    degrees = -size if sign == "-" or letter == axis.letters[1] else size
    overflows = any(float(part) >= 60 for part in parts[1:])
    may_lack_zeros = run_together and not digits.startswith("0")
    is_possible = not overflows and axis.lowest <= degrees <= axis.highest
    if may_lack_zeros and len(parts) < 3 and not is_possible:
        allowed = f"between {axis.lowest} and {axis.highest}, with minutes below 60"
        raise ValueError(f"it must be {allowed}; {_lost_zeros(axis)}")
    if overflows:
        raise ValueError("minutes and seconds must be below 60")
    return _Reading(
        degrees=degrees,
        parts=len(parts),
        packed=run_together and len(parts) > 1,
        may_lack_zeros=may_lack_zeros,
    )


def _unpack(digits: str, axis: _Axis) -> str:
    """Aeronautical listings run the parts together: 472656N is 47 26 56, 12218.5W is 122 18.5."""
    whole, point, fraction = digits.partition(".")
    if len(whole) <= axis.digits:
        return digits
    degrees = whole[: axis.digits]
    rest = whole[axis.digits :]
    if len(rest) not in (2, 4):
        raise ValueError(f"{len(whole)} digits run together are ambiguous: {_lost_zeros(axis)}")
    return " ".join([degrees, *re.findall(r"\d\d", rest)]) + point + fraction


def _lost_zeros(axis: _Axis) -> str:
    return (
        f"the degrees take {axis.digits} digits, so leading zeros may be lost; restore them, or"
        f" write degrees as in {axis.example}"
    )
