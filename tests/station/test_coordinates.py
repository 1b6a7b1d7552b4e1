"""Coordinates as charts give them, wherever one can be typed."""

import pytest
from pytest import approx

from laaslib import CAT_I, Study, almanac, geometry, lesson, load_study

LAT, LON = 47 + 26 / 60 + 56 / 3600, 122 + 18 / 60 + 33.5 / 3600
GOOD = [
    ("lon_deg", "122.31W", -122.31), ("lon_deg", "w 122.31", -122.31), ("lon_deg", "1.45e", 1.45),
    ("lon_deg", "122.31° W", -122.31), ("lon_deg", "−122.31", -122.31), ("lon_deg", "E2", 2),
    ("lat_deg", "33.9s", -33.9), ("lat_deg", "47.45°", 47.45), ("lat_deg", "-0°30'", -0.5),
    ("lat_deg", "47°26'56\"N", LAT), ("lat_deg", "47° 26′ 56″ S", -LAT), ("lat_deg", "S0 30", -0.5),
    ("lat_deg", "47º26’56”N", LAT), ("lat_deg", "N47°27.0'", 47.45), ("lat_deg", "472656N", LAT),
    ("lon_deg", "122-18-33.5000W", -LON), ("lon_deg", "122:18:33.5W", -LON),
    ("lon_deg", "1221833.5W", -LON), ("lon_deg", "122°18'33.5''W", -LON),
    ("lat_deg", "43.6 North", 43.6), ("lat_deg", "south 43.6", -43.6), ("lon_deg", "1.4 East", 1.4),
    ("lon_deg", "122 deg 18 min 33.5 sec West", -LON), ("lat_deg", "\u200e43.6", 43.6),
    ("lon_deg", "\u202a-1.4\u202c", -1.4), ("lat_deg", "４３.６Ｎ", 43.6), ("lon_deg", "122E", 122),
    ("lat_deg", "12:26:56", LAT - 35),
    ("lon_deg", "00122E", 1 + 22 / 60), ("lon_deg", "0012204E", 1 + 22 / 60 + 4 / 3600),
]  # fmt: skip
BAD = [
    ("lat_deg", "47.45W", "N or S"), ("lon_deg", "n122", "E or W"), ("lat_deg", "91N", "between"),
    ("lon_deg", "-122.31W", "not both"), ("lon_deg", "W-122.31", "not both"),
    ("lon_deg", "+122.31W", "not both"), ("lat_deg", "47°60'N", "below 60"),
    ("lat_deg", "47°26'60\"N", "below 60"), ("lat_deg", "N47S", "not a coordinate"),
    ("lat_deg", "47.5°26'N", "not a coordinate"), ("lat_deg", "47,45", "decimal point"),
    ("lat_deg", "43°38'06,5N", "decimal point"), ("lat_deg", "43.635, 1.368", "pair"),
    ("lat_deg", "433806N0012204E", "pair"), ("lon_deg", "43.635 -1.368", "pair"),
    ("lat_deg", "43°38'N 1°22'E", "pair"), ("lat_deg", "43,635; 1,368", "pair"),
    ("lon_deg", "0122E", "ambiguous"), ("lon_deg", "012204E", "ambiguous"),
    ("lon_deg", "0122.5W", "ambiguous"), ("lat_deg", "13806N", "ambiguous"),
    ("lat_deg", "47°26'56s", "seconds or south"), ("lat_deg", "51 -0.45", "pair"),
    ("lon_deg", "W42956", "leading zeros"), ("lat_deg", "9830N", "leading zeros"),
    ("lon_deg", "0122", "ambiguous"), ("lat_deg", "Toulouse, France", "not a coordinate"),
]  # fmt: skip


@pytest.fixture(params=["notebook", "file, bare", "file, quoted"])
def read(request, save):
    def read(name, text):
        if request.param == "notebook":
            lesson.start(6, parameters := {name: text})
            return parameters[name]
        value = text if request.param == "file, bare" else f'"{text}"'
        other = "lat_deg" if name == "lon_deg" else "lon_deg"
        file = save(f'base = "CAT I"\n{other} = 0\n{name} = {value}  # a remark')
        return getattr(load_study(file), name)

    return read


@pytest.mark.parametrize(("name", "text", "degrees"), GOOD)
def test_good(read, name, text, degrees):
    assert read(name, text) == approx(degrees, rel=1e-12)


@pytest.mark.parametrize(("name", "text", "problem"), BAD)
def test_bad(read, name, text, problem):
    with pytest.raises(ValueError, match=f"{name}.*{problem}") as error:
        read(name, text)
    assert "leave out" not in str(error.value)


@pytest.mark.parametrize(
    ("lat", "lon", "name"),
    [
        ("433806N", "12204E", "lon_deg"),
        ("43°38'06\"N", "12204E", "lon_deg"),
        ("4338N", "122E", "lon_deg"),
        ("3806N", "1220433E", "lat_deg"),
    ],
)
def test_one_coordinate_shows_that_the_other_lost_its_zeros(lat, lon, name, save):
    with pytest.raises(ValueError, match=f"{name}.*ambiguous"):
        lesson.start(6, {"lat_deg": lat, "lon_deg": lon})
    with pytest.raises(ValueError, match=f"{name}.*ambiguous"):
        load_study(save(f'base = "CAT I"\nlat_deg = {lat}'), lon_deg=lon)
    with pytest.raises(ValueError, match=f"{name}.*ambiguous"):
        geometry.skies(almanac.standard(), lat, lon, 0)


@pytest.mark.parametrize(
    ("lat", "lon", "place"),
    [
        ("4338N", "12204E", "43.6333 N, 122.067 E"),
        ("433806S", "00122W", "43.635 S, 1.36667 W"),
        ("43°38'N", "122W", "43.6333 N, 122 W"),
        (0, 286, "0 N, 74 W"),
    ],
)
def test_regular_pairs_stay_and_are_shown_as_read(lat, lon, place, capsys):
    lesson.start(6, {"lat_deg": lat, "lon_deg": lon})
    assert f"Site: {place}\n" in capsys.readouterr().out


def test_the_library_takes_them_too():
    sky = almanac.standard()
    expected = geometry.coefficients(sky, -33.9, -122.31, 0)
    assert geometry.coefficients(sky, "33.9S", "122.31W", 0) == approx(expected)


@pytest.mark.parametrize("piece", ["1", "1 ", "1.", "N", ",", "1°"])
def test_a_page_of_text_is_refused_before_any_pattern_sees_it(piece):
    with pytest.raises(ValueError, match=r"^lat_deg = .{,40}: too long"):
        Study(CAT_I, lat_deg=piece * 40_000 + "x", lon_deg=0)
