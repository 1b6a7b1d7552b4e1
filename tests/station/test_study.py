"""The answer from Python."""

import csv
import dataclasses
import io
import json
import pickle

import pytest
from helpers import ROOT
from pytest import approx
from samples import YUMA

from laaslib import CAT_I, CAT_III, Study, load_study

SEATTLE = ROOT / "docs/seattle.toml"


def test_it_is_the_commands_answer(cli):
    answer = load_study(SEATTLE).solve()
    assert cli("margin", "--scenario", SEATTLE)[1] == f"{answer}\n"
    (parsed,) = json.loads(cli("margin", "--json", "--scenario", SEATTLE)[1])["scenarios"]
    assert answer.row() == parsed

    assert answer.meets is False
    assert answer.tolerable == approx(7.4979e-7, rel=2e-5)  # 3/8 (0.999 P)^2 + 0.001 P = 7.5e-10
    assert answer.per_receiver == approx(answer.tolerable / 4, rel=1e-12, abs=0)
    assert answer.bearable_common_cause == approx(7.12505e-5, rel=1e-5)
    assert f"{8766 * (1 - answer.availability):.1f} hours lost" in str(answer)
    assert "- **No. A fault probability" in answer._repr_markdown_()


def test_without_a_site():
    answer = Study(CAT_I, common_cause=0).solve()
    assert answer.meets is True and answer.availability is None
    assert answer.tolerable == approx(1.00727e-4, rel=1e-5)
    assert answer.per_receiver == approx(3.35757e-5, rel=1e-5)
    assert Study(CAT_I, p_fault=2e-4).solve().bearable_common_cause is None


def test_with_no_sky_there_is_still_a_limit():
    answer = Study(CAT_I, lat_deg=0, lon_deg=0, mask_deg=85, p_out=0).solve()
    assert answer.meets and answer.tolerable == Study(CAT_I).solve().tolerable
    assert "nobody can land" in answer.row()["verdict"]
    assert answer.availability == 0
    assert answer.row().keys() == Study(CAT_I).solve().row().keys()


def test_a_sweep_makes_a_table():
    study = Study(CAT_I, p_fault=1e-4, common_cause=0)
    answers = [study.replace(k_md=k).solve() for k in (2.9, 3.6)]
    rows = [answer.row() for answer in answers]
    found = "meets tolerable per_receiver meets_any_fault tolerable_any_fault availability"
    for answer, row in zip(answers, rows, strict=True):
        assert row.items() >= (dataclasses.asdict(answer.study.scenario) | study.settings).items()
        assert all(row[x] == getattr(answer, x) for x in [*found.split(), "bearable_common_cause"])
        assert {type(value) for value in row.values()} <= {str, int, float, bool, type(None)}
    csv.DictWriter(table := io.StringIO(), rows[0]).writerows(rows)
    assert '"Yes, if' in table.getvalue().splitlines()[0]
    assert rows[1]["verdict"].startswith("Yes. ")


def test_a_row_has_the_notices_as_one_text():
    assert Study(CAT_I).solve().row()["notices"] == ""
    answer = Study(CAT_I, lat_deg=0, lon_deg=290, mask_deg=85).solve()
    assert [answer.row()["notices"]] == answer.notices and "70 W" in answer.notices[0]


def test_what_a_site_with_both_designators_ignores():
    study = Study(CAT_I, lat_deg=40, lon_deg=0, mask_deg=25, gad="C", aad="B")
    other = study.replace(sigma_gnd=1, sigma_air=1, vdop=2, satellites=5)
    assert study.solve().sections[0][1] == other.solve().sections[0][1]


def test_a_study_keeps_the_orbits_that_it_read(save):
    file = save(YUMA, "now.alm")
    study = Study(CAT_I, lat_deg=1, lon_deg=2, almanac_path=file)
    file.write_text("gone")
    other = study.replace(p_fault=1e-6).replace(lat_deg=3)
    assert other.airport.orbits.prn == study.airport.orbits.prn and other.notices == study.notices
    with pytest.raises(ValueError, match=r"now\.alm"):
        other.replace(almanac_path=file)  # which asks for a new reading
    assert len(other.replace(almanac_path="").airport.orbits) == 24


@pytest.mark.parametrize("site", [{}, {"lat_deg": 1, "lon_deg": 2}])
def test_a_study_can_be_made_again_from_its_settings(site):
    study = Study(CAT_I, p_fault=1e-6, **site)
    again = Study(study.scenario, **study.settings)
    assert again == study and again.notices == []


def test_a_study_can_lose_its_site(save):
    site = {"lat_deg": 1, "lon_deg": 2, "gad": "A", "mask_deg": 9, "p_out": 0.1}
    study = Study(CAT_I, p_fault=1e-6, almanac_path=save(YUMA, "now.alm"), **site)
    bare = study.replace(lat_deg=None, lon_deg=None)
    assert bare == Study(CAT_I, p_fault=1e-6) and bare.notices == []
    assert load_study(SEATTLE, lat_deg=None, lon_deg=None).airport is None
    with pytest.raises(ValueError, match="give lat_deg"):
        study.replace(lat_deg=None)


def test_replace_takes_settings_and_fields_and_leaves_the_original():
    study = Study(CAT_III.replace(vdop="worst"), lat_deg="47.45N", lon_deg=-122.31, gad="c")
    other = study.replace(receivers="4", common_cause=0.001)
    assert (other.lat_deg, other.gad, other.aad, other.common_cause) == (47.45, "C", "", 0.001)
    assert other.scenario == CAT_III.replace(receivers=4, vdop="worst")
    assert (study.scenario.receivers, study.common_cause) == (3, 0.01) and study == study.replace()
    for name in ("p_fault", "val"):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(study, name, 1)
    assert pickle.loads(pickle.dumps(study)) in {study}  # as a pool of processes needs


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("p_fault", 2, "between 0 and 1"),
        ("comon_cause", 0.1, "nearest valid one is 'common_cause'"),
        ("recievers", 4, "nearest valid one is 'receivers'"),
        ("receivers", 5, "between 2 and 4"),
        ("gad", "C", "give lat_deg and lon_deg too"),
        ("lat_deg", "47.45W", "N or S"),
    ],
)
def test_a_wrong_setting_raises_what_the_command_prints(cli, name, value, words):
    printed = cli("margin", "--set", f"{name}={value}")[2]
    example = ROOT / "docs/example.toml"
    for make in (Study(CAT_I).replace, lambda **change: load_study(example, **change)):
        with pytest.raises(ValueError, match=words) as error:
            make(**{name: value})
        assert printed == f"laaslib: {error.value}\n"
