"""Almanac files, written here from made-up orbits."""

import math
import re
import warnings

import numpy as np
import pytest
from pytest import approx
from samples import FIELDS, JOINED, ORBITS, YUMA, changed, word, yuma
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

from laaslib import almanac


def sem_record(prn, health, e, _, i, rate, root, node, perigee, anomaly, af0, af1, __):
    i, rate, node, perigee, anomaly = (x / math.pi for x in (i, rate, node, perigee, anomaly))
    rows = (e, i - 0.3, rate), (root, node, perigee), (anomaly, af0, af1)
    lines = [prn, 50, 0, *(" ".join(map(word, row)) for row in rows), health, 11]
    return "\n" + "".join(f"{line}\n" for line in lines)


SEM = "3  TEST.ALM\n 300 405504\n" + "".join(sem_record(*orbit) for orbit in ORBITS)


@pytest.fixture
def read(save):
    return lambda content: almanac.read(save(content, "sky.txt"))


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
    "CRLF": lambda t: t.replace("\n", "\r\n"),
    "CR": lambda t: t.replace("\n", "\r"),
    "BOM": lambda t: t.encode("utf-8-sig"),
    "UTF-16": lambda t: t.encode("utf-16"),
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
FILES = {"SEM": SEM} | {f"YUMA, {name}": change(YUMA) for name, change in VARIANTS.items()}
FILES |= {
    f"SEM, {name}": change(SEM)
    for name, change in VARIANTS.items()
    if name not in ("no banners", "other labels", "upper case")  # these would change nothing
}


@pytest.mark.parametrize("name", FILES)
def test_all_variants_read_alike(read, name):
    assert [YUMA, *FILES.values()].count(FILES[name]) == 1, "this variant changes nothing"
    sky = read(FILES[name])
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
    with pytest.raises(ValueError, match=r"sky\.txt: larger than 1 MB"):
        read(YUMA + "\n" * 1_000_000)


def test_an_eccentric_orbit_keeps_keplers_laws(read):
    a, e = 5150.3**2, 0.075
    period = math.tau * math.sqrt(a**3 / 3.986005e14)
    at_perigee = 405504 - period * 1.0 / math.tau
    # At an eccentric anomaly of a right angle, the mean anomaly is pi/2 - e and the radius is a.
    turns = np.array([0, 0.25 - e / math.tau, 0.5])
    radii = np.linalg.norm(read(YUMA).positions(at_perigee + period * turns)[:, 2], axis=-1)
    assert radii == approx([a * (1 - e), a, a * (1 + e)], rel=1e-12)


def propagate(orbit, since):
    """Newton's law, integrated in the inertial frame for `since` seconds; then the Earth's turn."""
    _, _, e, toa, inclination, rate, root, node, perigee, anomaly, *_ = orbit
    gm, a = 3.986005e14, root**2
    eccentric = brentq(lambda x: x - e * math.sin(x) - anomaly, -7, 7, xtol=1e-14)
    true = 2 * math.atan(math.sqrt((1 + e) / (1 - e)) * math.tan(eccentric / 2))
    p, c, s = a * (1 - e * e), math.cos(true), math.sin(true)
    state = p / (1 + e * c) * np.array([c, s, 0]), math.sqrt(gm / p) * np.array([-s, e + c, 0])
    start = Rotation.from_euler("ZXZ", [node, inclination, perigee]).apply(state).ravel()

    def motion(_, y):
        return [*y[3:], *(-gm * y[:3] / np.linalg.norm(y[:3]) ** 3)]

    end = solve_ivp(motion, (0, since), start, "DOP853", rtol=1e-12, atol=1e-6).y[:3, -1]
    return Rotation.from_euler("z", rate * since - 7.2921151467e-5 * (toa + since)).apply(end)


@pytest.mark.parametrize(("week", "later"), [(300, 301), (1023, 0), (2047, 2048)])
def test_orbits_against_numerical_integration(read, week, later):
    """The last satellite's record is from the next week, which may lie across the rollover."""
    orbits = [changed(orbit, health=0, week=week) for orbit in ORBITS[:2]]
    orbits += [changed(ORBITS[2], week=later, toa=61440.0)]
    for second in (380_000, 590_000):
        since = [second - 405504, second - 405504, second - 604800 - 61440]
        expected = np.array(list(map(propagate, orbits, since)))
        assert read(yuma(orbits)).positions(second) == approx(expected, abs=0.1)


@pytest.mark.parametrize("angle", ["i", "node", "perigee", "anomaly"])
@pytest.mark.parametrize("turns", [-3, 1, 3])
def test_any_angle_may_lie_beyond_one_turn(read, angle, turns):
    unwrapped = [changed(x, **{angle: x[FIELDS.index(angle)] + turns * math.tau}) for x in ORBITS]
    sem = SEM[: SEM.index("\n\n") + 1] + "".join(sem_record(*orbit) for orbit in unwrapped)
    for text in (yuma(unwrapped), sem):
        assert read(text).positions(4e5) == approx(read(YUMA).positions(4e5), abs=0.01)


def test_stale_unhealthy_records_neither_reject_the_file_nor_set_its_epoch(read):
    stale = [changed(ORBITS[1], prn=prn, week=236, toa=61440.0) for prn in (1, 2)]
    sky = read(yuma([*stale, ORBITS[0]]))
    assert (sky.week, sky.toa, sky.healthy) == (300, 405504, (False, False, True))
    assert sky.positions(4e5)[2] == approx(propagate(ORBITS[0], -5504), abs=0.1)


@pytest.mark.parametrize("offset", [0.02, -0.004])
def test_an_inclination_stored_as_an_offset_is_refused(read, offset):
    geostationary = changed(ORBITS[2], i=0.02, e=0.0004, root=6493.3)
    assert len(read(yuma([geostationary]))) == 1
    with pytest.raises(ValueError, match=r"line 21: .*inclination.*offsets from 0\.3 pi"):
        read(yuma([geostationary, changed(ORBITS[0], root=5282.6, i=offset)]))


def test_one_constellation_may_have_two_kinds_of_orbit_and_unhealthy_strangers(read):
    assert len(read(yuma([ORBITS[0], changed(ORBITS[0], prn=40, root=5440.6, health=1)]))) == 2
    assert len(read(yuma([changed(ORBITS[0], root=5282.6), changed(ORBITS[2], root=6493.3)]))) == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (JOINED, "GPS, Galileo"),
        (yuma([ORBITS[0], changed(ORBITS[2], root=6493.3)]), "GPS, QZSS"),
        (yuma([changed(ORBITS[0], root=5282.6), changed(ORBITS[2], root=5050.5)]), "GLONASS, Bei"),
        (yuma([ORBITS[0], changed(ORBITS[0], root=5440.6)]), "repeated"),
        (yuma([*ORBITS, changed(ORBITS[0], prn=75, root=5440.6, week=68)]), "week is far"),
        (SEM + SEM, "more records"),
    ],
    ids=range(6),
)
def test_joined_constellations_are_refused_with_the_cure(read, text, cause):
    with pytest.raises(ValueError, match=f"sky.txt.*{cause}.*give the file of one constellation"):
        read(text)


def test_each_satellite_that_is_left_out_is_named(read):
    sky = read(yuma([*ORBITS, changed(ORBITS[2], prn=195, health=1)]))
    assert "PRN 17 (health 063), PRN 195 (health 001)." in sky.left_out
    assert almanac.standard().left_out == ""


@pytest.mark.parametrize("second", [1.7e9, 1.3e9, -1e7])
def test_a_time_far_from_the_almanac_gives_a_warning(second):
    with pytest.warns(UserWarning, match="days from the almanac.*start of the almanac's GPS week"):
        almanac.standard().positions([0, second])
    with warnings.catch_warnings(action="error"):
        almanac.standard().positions([-604800, 3 * 604800])


OTHER_FORMATS = [
    ("RINEX", f"{'2.11':>9}{'':11}{'N: GPS NAV DATA':40}RINEX VERSION / TYPE\n"),
    ("RINEX", f"{'3.04':>9}{'':11}{'N: GNSS NAV DATA    M: MIXED':40}RINEX VERSION / TYPE\n"),
    ("SP3", "#cP2020  6  1  0  0  0.00000000      96 ORBIT\n## 2108  86400.00000000   900.0\n"),
    ("XML", '<?xml version="1.0"?>\n<signalData><svAlmanac><SVID>02</SVID></svAlmanac>\n'),
    ("GLONASS AGL", "02 06 2020   100\n 1   1  1  01 06 2020  0.1234E+04  0.0E+00  0.0E+00\n"),
    ("TLE", f"A NAME\n1 90001U 20001A   24005.5{'0' * 40}\n2 90001  55.0000 120.0000 0010000\n"),
    ("OMM", '[{"OBJECT_NAME": "A NAME", "MEAN_MOTION": 2.0056, "ECCENTRICITY": 0.001}]'),
    ("Trimble", "     1     2\n     0     0\n 0.010 0.020\n 5153.6 5153.7\n"),
]


@pytest.mark.parametrize(("name", "text"), OTHER_FORMATS, ids=[x for x, _ in OTHER_FORMATS])
def test_another_format_is_named(read, name, text):
    with pytest.raises(ValueError, match=rf"sky\.txt: this is an? {name}.*get a YUMA file from"):
        read(text)
