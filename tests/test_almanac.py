"""Almanac files, written here from made-up orbits."""

import math
import re

import numpy as np
import pytest
from pytest import approx

from laaslib import almanac

LABELS = (
    "ID", "Health", "Eccentricity", "Time of Applicability(s)", "Orbital Inclination(rad)",
    "Rate of Right Ascen(r/s)", "SQRT(A)  (m 1/2)", "Right Ascen at Week(rad)",
    "Argument of Perigee(rad)", "Mean Anom(rad)", "Af0(s)", "Af1(s/s)", "week",
)  # fmt: skip
ORBITS = [
    (3, 0, 0.011, 405504.0, 0.96, -8e-9, 5153.6, -1.2, 0.7, 2.1, 1e-5, 0.0, 300),
    (17, 63, 0.004, 405504.0, 0.94, -7e-9, 5153.7, 2.9, -2.5, -0.3, -2e-4, 3e-12, 300),
    (194, 0, 0.075, 405504.0, 0.72, -3e-9, 6493.3, 0.4, -1.6, 1.0, 0.0, 0.0, 300),
]


def word(value):
    return f"{value:.12E}" if isinstance(value, float) else str(value)


YUMA = "\n".join(
    f"******** Week 300 almanac for PRN-{orbit[0]:02d} ********\n"
    + "".join(f"{label + ':':<28}{word(x)}\n" for label, x in zip(LABELS, orbit, strict=True))
    for orbit in ORBITS
)


def sem_record(prn, health, e, _, i, rate, root, node, perigee, anomaly, af0, af1, __):
    i, rate, node, perigee, anomaly = (x / math.pi for x in (i, rate, node, perigee, anomaly))
    rows = (e, i - 0.3, rate), (root, node, perigee), (anomaly, af0, af1)
    lines = [prn, 50, 0, *(" ".join(map(word, row)) for row in rows), health, 11]
    return "\n" + "".join(f"{line}\n" for line in lines)


SEM = "3  TEST.ALM\n 300 405504\n" + "".join(sem_record(*orbit) for orbit in ORBITS)


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "sky.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return almanac.read(path)

    return read


def relabel(text):
    for old, new in {
        "ID:": "PRN :",
        "SQRT(A)  (m 1/2)": "SQRT(A) (m^1/2)",
        "Right Ascen at Week": "Right Ascension at TOA ",
        "Mean Anom": "Mean Anomaly ",
        "week:": "GPS Week:",
    }.items():
        text = text.replace(old, new)
    return text


VARIANTS = {
    "clean": lambda t: t,
    "CRLF": lambda t: t.replace("\n", "\r\n"),
    "CR": lambda t: t.replace("\n", "\r"),
    "BOM": lambda t: t.encode("utf-8-sig"),
    "UTF-16": lambda t: t.encode("utf-16"),
    "UTF-16 without BOM": lambda t: t.encode("utf-16-be"),
    "Windows-1252 header": lambda t: f"Almanach géré à Orly\nSource: survey\n\n{t}".encode(
        "cp1252"
    ),
    "lower case": str.lower,
    "upper case": str.upper,
    "wide exponents": lambda t: re.sub(r"E([+-])", r"E\g<1>0", t),
    "Fortran exponents": lambda t: re.sub(r"E([+-])", r"D\1", t),
    "tabs and trailing blanks": lambda t: re.sub(" +", "\t", t).replace("\n", "  \n"),
    "no blank lines or last newline": lambda t: t.replace("\n\n", "\n").rstrip(),
    "no banners": lambda t: re.sub(r"\*.*\n", "", t),
    "DOS end mark": lambda t: t + "\x1a",
    "full week": lambda t: re.sub(r"\b300\b", "2348", t),
    "other labels": relabel,
}


@pytest.mark.parametrize("text", [YUMA, SEM], ids=["YUMA", "SEM"])
@pytest.mark.parametrize("variant", VARIANTS.values(), ids=VARIANTS)
def test_all_variants_read_alike(read, text, variant):
    sky = read(variant(text))
    assert (sky.prn, sky.healthy) == ((3, 17, 194), (True, False, True))
    assert (sky.week, sky.toa) == (300, 405504)
    assert sky.positions([0, 5e5]) == approx(read(YUMA).positions([0, 5e5]), abs=0.01)


@pytest.mark.parametrize(
    ("text", "line", "problem"),
    [
        (
            YUMA.replace("Eccentricity:               4.000000000000E-03\n", ""),
            17,
            "no eccentricity",
        ),
        (YUMA.replace("4.000000000000E-03", ""), 19, "eccentricity must be a number"),
        (YUMA.replace("4.000000000000E-03", "1.2"), 19, "eccentricity must be between"),
        (YUMA.replace("4.000000000000E-03", "0.9"), 19, "underground"),
        (YUMA.replace("4.000000000000E-03", "nan"), 19, "must be a number"),
        (YUMA.replace("4.000000000000E-03", "0,004"), 19, "must be a number"),
        (YUMA.replace("5.153700000000E+03", "0"), 23, "sqrt_a"),
        (YUMA.replace("9.400000000000E-01", "55"), 21, "inclination"),
        (YUMA.replace("  17\n", "  3\n"), 17, "PRN 3 is repeated"),
        (YUMA.replace("ID:                         17\n", ""), 17, "ID missing"),
        (YUMA[:-2], 44, "week"),
        (YUMA + "\n******** Week 300 almanac for PRN-20 ********\n", 46, "cut short"),
        (SEM.replace("3  TEST", "4  TEST"), 29, "cut short in record 4 of 4"),
        (SEM.replace("3  TEST", "2  TEST"), 22, "more records"),
        (SEM.replace("\n17\n", "\n3\n"), 13, "PRN 3 is repeated"),
        (SEM.replace("5.153700000000E+03 ", ""), 17, "expected sqrt_a"),
        ("", 1, "not a whole YUMA or SEM"),
        ("<html>Not found</html>", 1, "not a whole YUMA or SEM"),
    ],
    ids=lambda value: str(value)[:25],
)
def test_errors_name_the_file_and_the_line(read, text, line, problem):
    with pytest.raises(ValueError, match=rf"sky\.txt: line {line}: .*{problem}"):
        read(text)


@pytest.mark.parametrize("text", [YUMA, SEM], ids=["YUMA", "SEM"])
def test_a_file_cut_anywhere_in_its_last_record_is_refused(read, text):
    start = text.rindex("\n\n") + 12  # a row of stars alone could be a footer
    for end in range(start, len(text) - 3):
        with pytest.raises(ValueError, match=r"sky\.txt: line \d+"):
            read(text[:end])


def test_a_huge_file_is_refused(read):
    with pytest.raises(ValueError, match=r"sky\.txt: larger than 1 MB.*line"):
        read(YUMA + "\n" * 1_000_000)


def test_an_eccentric_orbit_keeps_keplers_laws(read):
    a, e = 6493.3**2, 0.075
    period = math.tau * math.sqrt(a**3 / 3.986005e14)
    at_perigee = 405504 - period * 1.0 / math.tau
    # At an eccentric anomaly of a right angle, the mean anomaly is pi/2 - e and the radius is a.
    turns = np.array([0, 0.25 - e / math.tau, 0.5])
    radii = np.linalg.norm(read(YUMA).positions(at_perigee + period * turns)[:, 2], axis=-1)
    assert radii == approx([a * (1 - e), a, a * (1 + e)], rel=1e-12)
