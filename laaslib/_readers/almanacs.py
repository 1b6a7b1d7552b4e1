"""The YUMA and SEM file formats."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from .. import _checks as checks
from . import decoding

WEEK = 604_800  # seconds
MOST_SATELLITES = 160  # healthy ones; it bounds the time that a day's search takes


class Record(NamedTuple):
    """One satellite, in radians, metres and seconds; or, field by field, arrays of them."""

    prn: Any
    health: Any
    eccentricity: Any
    toa: Any
    inclination: Any
    node_rate: Any
    sqrt_a: Any
    node: Any
    perigee: Any
    mean_anomaly: Any
    af0: Any
    af1: Any
    week: Any


_Lines = list[tuple[int, str]]
_Fields = dict[str, tuple[int, float]]  # name: line number, value

_ANGLE = -1e6, 1e6  # some files do not wrap their angles
# Field: a pattern for its YUMA label (lower case, letters and digits only) and its possible values.
_FIELDS = {
    "prn": (r"(sat(ellite)?|sv)?(id|prn)(no|number)?$", 1, 255),
    "health": (r"(sat(ellite)?|sv)?health", 0, 511),
    "eccentricity": (r"ecc|e$", 0, 0.999),
    "toa": (r"time(of)?app|toa", 0, WEEK),
    "inclination": (r"(orbit(al)?)?incl", -30, 30),  # beyond that it is in degrees
    "node_rate": (r"rate|omegadot|r(igh)?t?asc.*rate", -1e-5, 1e-5),
    "sqrt_a": (r"sqrt|squareroot", 2530, 8192),  # from the Earth's surface to the largest broadcast
    "node": (r"r(igh)?t?asc|raan|omega0|long.*(node|plane)", *_ANGLE),
    "perigee": (r"arg.*peri", *_ANGLE),
    "mean_anomaly": (r"meananom|m0", *_ANGLE),
    "af0": (r"(clock)?af0", -1, 1),
    "af1": (r"(clock)?af1", -1, 1),
    "week": (r"(gps)?week(no|num|number)?$", 0, 9999),
}
_SEM_LINES = (
    ("prn",), ("svn",), ("ura",), ("eccentricity", "inclination", "node_rate"),
    ("sqrt_a", "node", "perigee"), ("mean_anomaly", "af0", "af1"), ("health",), ("configuration",),
)  # fmt: skip
_OTHER_FORMATS = {
    "a RINEX file": r"RINEX VERSION ?/ ?TYPE",
    "an SP3 orbit file": r"\A\s*#[a-d ][PV ]? ?\d{4} .*\n\s*##",
    "an XML file, such as Galileo's almanacs are": r"\A\s*<(\?xml|signalData)|<svAlmanac",
    "a GLONASS AGL almanac": r"(?m)^ *\d+ +-?\d+ +\d +\d\d? +\d\d? +\d{4} +\d*\.\d+",
    "a TLE file (two-line elements)": r"(?m)^\s*1 +\w{1,5}[UCS]? .{40,}\n\s*2 +\w{1,5} +\d+\.\d",
    "an OMM file (CelesTrak's successor to TLE)": r"\bMEAN_MOTION\b",
    "a Trimble almanac, in columns": r"(?m)(^( +\d+){2,} *\n){2}( +-?\d*\.\d+){2}",
}
_WHERE = "get a YUMA file from the US Coast Guard's Navigation Center or from CelesTrak"
ONLY_ONE = "give the file of one constellation, such as GPS"
_JOINED = f"if the file joins two systems, {ONLY_ONE}"
_SEMICIRCLES = ("inclination", "node_rate", "node", "perigee", "mean_anomaly")


def weeks_between(start: Any, end: Any) -> Any:
    """The shortest way from one 10-bit week number to another."""
    return (end - start + 512) % 1024 - 512


def read(path: Path) -> tuple[list[Record], int, float]:
    """Every record of the file, checked, and the week and second that most healthy ones share."""
    text = decoding.plain(decoding.read(path))
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    is_yuma = any(_label(line) in ("eccentricity", "sqrt_a", "health") for _, line in lines)
    for name, pattern in _OTHER_FORMATS.items():
        if not is_yuma and re.search(pattern, text[:5000], re.IGNORECASE):
            raise ValueError(f"{path}: this is {name}; only YUMA and SEM are read, so {_WHERE}")
    try:
        entries = [(_record(x), x) for x in (_yuma(lines) if is_yuma else _sem(lines))]
        _check_distinct(entries)
        # A retired satellite may keep a stale record, and is never used.
        healthy = [(record, fields) for record, fields in entries if record.health == 0]
        if len(healthy) > MOST_SATELLITES:
            raise ValueError(f"{len(healthy)} healthy satellites; the limit is {MOST_SATELLITES}")
        epochs = Counter((record.week, record.toa) for record, _ in healthy or entries)
        week, toa = epochs.most_common(1)[0][0]
        for record, fields in healthy:
            _check_healthy(record, fields, week)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
    return sorted(record for record, _ in entries), int(week), toa


def _check_distinct(entries: list[tuple[Record, _Fields]]) -> None:
    seen = set()
    for record, fields in entries:
        if record.prn in seen:
            raise ValueError(f"line {fields['prn'][0]}: PRN {record.prn} is repeated; {_JOINED}")
        seen.add(record.prn)


def _check_healthy(record: Record, fields: _Fields, week: int) -> None:
    if abs(weeks_between(week, record.week)) > 4:  # also a week number cut short
        line = fields["week"][0]
        raise ValueError(f"line {line}: week is far from the other records'; {_JOINED}")
    tilt = abs(math.remainder(record.inclination, math.tau))
    if record.sqrt_a < 6000 and 0 < tilt < 0.25:
        raise ValueError(
            f"line {fields['inclination'][0]}: no navigation satellite at this height has"
            f" an inclination of {record.inclination:.3g} rad; if the file stores offsets"
            " from 0.3 pi, add 0.942478 for each satellite that is not geostationary"
        )


def _record(fields: _Fields) -> Record:
    values: dict[str, float] = {}
    for name, (_, low, high) in _FIELDS.items():
        if name not in fields:
            numbers = [number for number, _ in fields.values()]
            where = f"line {min(numbers)}: the record from here to line {max(numbers)}"
            raise ValueError(f"{where} has no {name}")
        number, value = fields[name]
        check = checks.whole if name in ("prn", "health", "week") else checks.number
        values[name] = check(f"line {number}: {name}", value, low, high)
    if values["sqrt_a"] ** 2 * (1 - values["eccentricity"]) < 6.378e6:
        raise ValueError(
            f"line {fields['eccentricity'][0]}: eccentricity takes the orbit underground"
        )
    return Record(**values | {"week": values["week"] % 1024})


def _number(number: int, name: str, text: str) -> tuple[int, float]:
    value = decoding.to_number(text.lower().replace("d", "e"))  # Fortran writes 1.0D-03
    if value is None:
        raise ValueError(f"line {number}: {name} must be a number, not {text.strip()[:40]!r}")
    return number, value


def _label(line: str) -> str | None:
    label, colon, _ = line.partition(":")
    if not colon or not label[:1].isalpha():
        return None
    key = re.sub(r"[^a-z0-9]", "", label[:80].lower())
    # A rate of right ascension must not be taken for the right ascension, so order matters.
    return next((name for name, spec in _FIELDS.items() if re.match(spec[0], key)), None)


def _yuma(lines: _Lines) -> Iterator[_Fields]:
    fields: _Fields = {}
    banner = 0  # the line of a record's heading, until its ID arrives
    started = False
    for number, line in lines:
        name = _label(line)
        if name is None:
            if re.search(r"almanac\s+for\s+\w*\W*\d", line, re.IGNORECASE) and "*" in line:
                if banner and started:
                    break
                banner = number
            elif number == lines[-1][0] and re.match(r"\*+\s*w", line, re.IGNORECASE):
                banner = number
            continue
        if name == "prn":
            if fields:
                yield fields
            fields = {}
            banner = 0
            started = True
        elif not started and name in ("week", "toa"):
            continue  # a header line
        elif name in fields:
            raise ValueError(f"line {number}: a second {name}; is a record's ID missing?")
        fields[name] = _number(number, name, line.partition(":")[2])
    yield fields
    if banner:
        raise ValueError(f"line {banner}: the record is cut short after its heading")


def _sem(lines: _Lines) -> Iterator[_Fields]:
    lines = [(number, line) for number, line in lines if not line.startswith("#")]
    for start in range(len(lines) - 1):
        count = re.match(r"(\d{1,3})(\s|$)", lines[start][1])
        epoch = re.fullmatch(r"(\d+)\s+(\d+(\.\d*)?)", lines[start + 1][1])
        if count and epoch:
            break
    else:
        first = lines[0][0] if lines else 1
        raise ValueError(f"line {first}: not a whole YUMA or SEM almanac; {_WHERE}")
    number = lines[start + 1][0]
    body = iter(lines[start + 2 :])
    header = {"week": (number, float(epoch[1])), "toa": (number, float(epoch[2]))}
    announced = checks.whole(f"line {lines[start][0]}: the record count", int(count[1]), 1)
    for index in range(1, announced + 1):
        fields = dict(header)
        for names in _SEM_LINES:
            number, line = next(body, (number, ""))
            if not line:
                raise ValueError(f"line {number}: cut short in record {index} of {announced}")
            words = line.split()
            if len(words) != len(names):
                raise ValueError(f"line {number}: expected {', '.join(names)}, not {line[:80]!r}")
            fields |= {n: _number(number, n, word) for n, word in zip(names, words, strict=True)}
        for name in _SEMICIRCLES:
            place, value = fields[name]
            fields[name] = place, (value + (0.3 if name == "inclination" else 0)) * math.pi
        yield fields
    for number, line in body:
        if line[0].isdigit():
            problem = f"more records than the {announced} announced"
            raise ValueError(f"line {number}: {problem}; {_JOINED}")
