"""A default never replaces a number that the user gave, and never flatters."""

import json

import pytest
from helpers import NOTEBOOKS, ROOT, publishing_cells, refused, results, retype, run_cells
from pytest import approx
from samples import JOINED, YUMA

from laaslib import CAT_I, CAT_III, Study, almanac, gbas, geometry, load_study

FRA = "lat_deg=50.03", "lon_deg=8.57"
FEW_SKIES = {"lat_deg": 40, "lon_deg": 0, "mask_deg": 25}
IN_A_FILE = 'base = "CAT III"\n' + "\n".join(FRA) + "\n"


def rows(cli, *words):
    return json.loads(cli("margin", "--json", *words)[1])["scenarios"]


def test_without_a_site_the_aircraft_is_not_taken_to_be_error_free(cli):
    one, three = rows(cli, "--set", "common_cause=0")
    assert one["tolerable"] == approx(1.00727e-4, rel=1e-5)
    assert (three["meets"], three["meets_any_fault"]) == (True, False)


@pytest.mark.parametrize("satellites", [None, YUMA], ids=["standard", "another almanac"])
def test_no_almanac_makes_a_limit_more_hopeful(cli, save, satellites):
    words = "lat_deg=47.46 lon_deg=8.55 gad=C aad=B receivers=4 common_cause=0 p_fault=1.9e-4"
    almanac_path = save(satellites, "now.alm") if satellites else ""
    file = save('base = "CAT I"')
    (row,) = rows(cli, "--scenario", file, "--set", *words.split(), f"almanac_path={almanac_path}")
    assert not row["meets"] and row["tolerable"] == approx(1.08817e-4, rel=1e-5)


def test_a_gap_of_four_minutes_is_counted(cli, save):
    words = "lat_deg=36.67", "lon_deg=-4.5", "gad=C", "aad=B", "p_out=0.01"
    said = cli("margin", "--scenario", save('base = "CAT III"'), "--set", *words)[1]
    assert "about 47.8 hours" in said and "out: 99.7" in said


def test_one_rule_for_noise_in_a_study_an_airport_and_a_site():
    study = Study(CAT_III, **FEW_SKIES, p_out=0.01)
    hours = study.solve().hours_lost
    assert hours == gbas.availability(CAT_III, gbas.Airport(**FEW_SKIES)).hours_lost(0.01)
    assert hours == study.replace(aad="A").solve().hours_lost
    assert hours > study.replace(aad="B").solve().hours_lost

    skies = geometry.skies(almanac.standard(), 40, 0, 0)
    sky = skies.azimuth_deg, skies.elevation_deg
    assert gbas.site(CAT_III, skies, "C").sigma_a == gbas.sigmas(*sky, aad="A").sigma_a
    assert gbas.sigmas(*sky).sigma_a == gbas.sigmas(*sky, aad="A").sigma_a
    assert gbas.range_errors(20) == gbas.range_errors(20, aad="A")


def test_the_ionosphere_adds_to_sigma_air_at_its_default(cli, save):
    words = "--scenario", save(IN_A_FILE), "--set", "p_out=0.01", "sigma_air=0.2"
    (row,) = rows(cli, *words)
    assert [row] == rows(cli, *words, "sigma_iono=0.08")
    assert row["hours_lost"] > 1.3 * rows(cli, *words, "sigma_iono=0")[0]["hours_lost"]


def test_set_is_always_a_replace(cli, save, planned):
    without_a_file = rows(cli, "--set", "receivers=4")[0]
    (with_one,) = rows(cli, "--scenario", save('base = "CAT I"'), "--set", "receivers=4")
    in_notebook_12 = planned(12, "--set", "receivers=4")[0].parameters[12]
    for values in (without_a_file, with_one, in_notebook_12):
        assert values["p_fault"] == approx(4e-5 / 3)
    assert load_study(save('base = "CAT I"\nreceivers = 4')).p_fault == 1e-5
    assert Study(CAT_I, receivers=4).p_fault == 1e-5


def test_a_presets_vdop_becomes_the_worst_unless_it_is_named():
    assert Study(CAT_I, receivers=4).scenario.vdop == approx(10.59, abs=0.005)
    assert Study(CAT_I, receivers=4, vdop=8.1).scenario.vdop == 8.1
    assert Study(CAT_I.replace(vdop=3), receivers=4).scenario.vdop == 3


def test_naming_the_aircraft_keeps_the_grounds_noise(cli, save):
    words = "--scenario", save(IN_A_FILE), "--set", "p_out=0.01", "sigma_gnd=0.6", "aad=A"
    (row,) = rows(cli, *words)
    assert (row["gad"], row["sigma_gnd"]) == ("", 0.6) and row["hours_lost"] > 4000
    assert "sigma_gnd 0.6 m on the ground, and in the aircraft AAD A" in cli("margin", *words)[1]


def test_an_empty_gad_is_sigma_gnd(cli, save):
    file = save(IN_A_FILE + 'gad = "A"\naad = "A"\nmask_deg = 25')
    expected = Study(CAT_III, lat_deg=50.03, lon_deg=8.57, mask_deg=25, aad="A")
    study = load_study(file, gad="")
    assert study.airport == expected.airport and (study.gad, study.aad) == ("", "A")
    assert "sigma_gnd 0.2 m on the ground" in cli("margin", "--scenario", file, "--set", "gad=")[1]


def available(**changes):
    study = Study(CAT_III, **FEW_SKIES, **changes)
    return sum(gbas.availability(study.scenario, study.airport).available)


@pytest.mark.parametrize("gad", ["", "C"])
def test_naming_the_ground_keeps_the_aircrafts_noise_and_the_ionosphere(gad):
    quiet = available(gad=gad, sigma_air=0.1)
    assert available(gad=gad, sigma_air=0.6) < available(gad=gad) < quiet
    assert available(gad=gad, sigma_air=0.1, sigma_iono=0.3) < quiet


def test_the_assumed_aircraft_gives_way_to_a_later_sigma_air():
    study = Study(CAT_III, **FEW_SKIES)
    noisy = study.replace(sigma_air=1)
    assert (study.aad, noisy.aad) == ("", "") and noisy.replace(sigma_air=0) == study
    assert sum(noisy.solve().day.available) < sum(study.solve().day.available)


def test_a_fourth_receiver_is_one_more_that_can_fail(cli, save):
    three = Study(CAT_III, p_fault=4e-5, common_cause=0)
    four = three.replace(receivers=4)
    assert three.solve().meets and four.solve().meets is False
    assert four.p_fault == approx(5.333e-5, rel=1e-4) and four.replace(receivers=4) == four
    assert three.replace(receivers="2").p_fault == approx(2.667e-5, rel=2e-4)
    assert three.replace(receivers=4, p_fault=4e-5).p_fault == 4e-5

    file = save('base = "CAT III"\np_fault = 4e-5\ncommon_cause = 0')
    (row,) = rows(cli, "--scenario", file, "--set", "receivers=4")
    assert (row["p_fault"], row["meets"]) == (four.p_fault, False)
    assert load_study(file, receivers=4, p_fault=4e-5).p_fault == 4e-5
    assert load_study(save('base = "CAT I"\nreceivers = 4\np_fault = 4e-5')).p_fault == 4e-5
    assert Study(CAT_I).replace(receivers=4).p_fault == approx(1.333e-5, rel=3e-4)


def test_vdop_follows_the_worst_allowed(cli, tmp_path, in_this_process, unpainted):
    assert "Notice" not in cli("reproduce", 2, "--set", "val=12", "--out", tmp_path)[1]
    assert results(tmp_path)["scenarios"]["2"]["vdop"] == approx(1.2 * 8.0658, rel=1e-5)
    assert "half-width | 1.958e-4 |" in (tmp_path / "results.md").read_text(encoding="utf-8")


def test_unless_it_is_given_or_has_not_moved_or_is_the_readers_own(planned, save):
    assert planned(4, "--set", "val=10.6")[0].parameters[4]["vdop"] == approx(CAT_III.worst_vdop)
    assert planned(2, "--set", "val=12", "vdop=3")[0].parameters[2]["vdop"] == 3
    assert "vdop" not in planned(2, "--set", "satellites=12")[0].parameters[2]
    save(NOTEBOOKS[1].read_bytes(), NOTEBOOKS[1].name)
    assert planned(2, "--notebooks", ".", "--set", "val=12")[0].parameters[2] == {"val": 12}


@pytest.mark.usefixtures("no_kernel")
def test_a_negative_mask_and_joined_constellations_are_refused(cli, save):
    save(JOINED, "both.alm")
    causes = {"mask_deg=-5": "between 0 and 90", "almanac_path=both.alm": "one constellation"}
    for change, cause in causes.items():
        refused(cli("margin", "--set", *FRA, change), cause)
        refused(cli("reproduce", 6, "--out", "out", "--set", change), cause)


def test_notebook_6_keeps_its_whole_site_if_the_file_has_none(
    reproduce, tmp_path, save, in_this_process, unpainted
):
    own = {"mask_deg": 9.0, "sigma_iono": 0.2, "almanac_path": str(save(YUMA, "now.alm"))}
    usual = {"mask_deg": "5.0", "sigma_iono": "0.08", "almanac_path": '""'}
    edits = [retype(f"{name} = {usual[name]}", f"{name} = {x!r}") for name, x in own.items()]
    assert reproduce(6, edits, "--scenario", ROOT / "docs/example.toml")[0] == 0
    used = results(tmp_path / "out")["settings"]["6"]
    assert used.items() >= (own | {"almanac_path": "now.alm", "lat_deg": 38.95}).items()


def test_and_takes_the_whole_of_a_files(planned, save):
    given = planned(6, "--scenario", save(IN_A_FILE))[0].parameters[6]
    assert given.items() >= {"lat_deg": 50.03, "gad": "", "aad": "", "mask_deg": 5}.items()


def test_notebook_12_without_coordinates_answers_without_a_site(capsys):
    first, imports, *_ = publishing_cells(NOTEBOOKS[11], "")
    first += "\nlat_deg = None\nlon_deg = None\ngad = 'C'"
    assert run_cells([first, imports, "print(lesson.study(globals()).solve())"])
    said = capsys.readouterr().out
    assert str(Study(CAT_III).solve()) in said and "Site" not in said
