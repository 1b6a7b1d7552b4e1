"""Coordinates as charts give them, wherever one can be typed."""

import pytest
from pytest import approx

from laaslib import almanac, geometry, lesson
from laaslib._files.study import load_study

LAT, LON = 47 + 26 / 60 + 56 / 3600, 122 + 18 / 60 + 33.5 / 3600
GOOD = [
    ("lon_deg", "122.31W", -122.31), ("lon_deg", "w 122.31", -122.31), ("lon_deg", "1.45e", 1.45),
    ("lon_deg", "122.31° W", -122.31), ("lon_deg", "−122.31", -122.31), ("lon_deg", "E2", 2),
    ("lat_deg", "33.9s", -33.9), ("lat_deg", "47.45°", 47.45), ("lat_deg", "-0°30'", -0.5),
    ("lat_deg", "47°26'56\"N", LAT), ("lat_deg", "47° 26′ 56″ S", -LAT), ("lat_deg", "S0 30", -0.5),
    ("lat_deg", "47º26’56”N", LAT), ("lat_deg", "N47°27.0'", 47.45), ("lat_deg", "472656N", LAT),
    ("lon_deg", "122-18-33.5000W", -LON), ("lon_deg", "122:18:33.5W", -LON),
    ("lon_deg", "1221833.5W", -LON), ("lon_deg", "122°18'33.5''W", -LON),
]  # fmt: skip
BAD = [
    ("lat_deg", "47.45W", "N or S"), ("lon_deg", "n122", "E or W"), ("lat_deg", "91N", "between"),
    ("lon_deg", "-122.31W", "not both"), ("lon_deg", "W-122.31", "not both"),
    ("lon_deg", "+122.31W", "not both"), ("lat_deg", "47°60'N", "below 60"),
    ("lat_deg", "47°26'60\"N", "below 60"), ("lat_deg", "N47S", "not a coordinate"),
    ("lat_deg", "47.5°26'N", "not a coordinate"), ("lat_deg", "47,45", "not a coordinate"),
]  # fmt: skip


@pytest.fixture(params=["notebook", "file, bare", "file, quoted"])
def read(request, save):
    def read(name, text):
        if request.param == "notebook":
            lesson.start(6, parameters := {name: text})
            return parameters[name]
        value = text if request.param == "file, bare" else f'"{text}"'
        return load_study(save(f'base = "CAT I"\n{name} = {value}  # a remark'), {})[1][name]

    return read


@pytest.mark.parametrize(("name", "text", "degrees"), GOOD)
def test_good(read, name, text, degrees):
    assert read(name, text) == approx(degrees, rel=1e-12)


@pytest.mark.parametrize(("name", "text", "problem"), BAD)
def test_bad(read, name, text, problem):
    with pytest.raises(ValueError, match=f"{name}.*{problem}") as error:
        read(name, text)
    assert "leave out" not in str(error.value)


def test_the_library_takes_them_too():
    sky = almanac.standard()
    expected = geometry.coefficients(sky, -33.9, -122.31, 0)
    assert geometry.coefficients(sky, "33.9S", "122.31W", 0) == approx(expected)
