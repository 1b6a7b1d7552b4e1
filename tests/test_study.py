"""The answer from Python."""

import dataclasses
import json

import pytest
from helpers import ROOT
from pytest import approx

from laaslib import CAT_I, CAT_III, Study, load_study

SEATTLE = ROOT / "docs/seattle.toml"


def test_it_is_the_commands_answer(cli):
    answer = load_study(SEATTLE).solve()
    assert cli("margin", "--scenario", SEATTLE)[1] == f"{answer}\n"
    (parsed,) = json.loads(cli("margin", "--json", "--scenario", SEATTLE)[1])["scenarios"]
    assert answer.as_dict() == parsed and answer.notices == parsed["notices"]

    assert answer.meets is False
    assert answer.tolerable == approx(7.4983e-7, rel=1e-4)  # 0.3 (0.999 P)^2 + 0.001 P = 7.5e-10
    assert answer.per_receiver == approx(answer.tolerable / 4, rel=1e-12, abs=0)
    assert answer.bearable_common_cause == approx(7.20004e-5, rel=1e-5)
    assert f"{8766 * (1 - answer.availability) + 0.05:.1f} hours lost" in str(answer)
    assert "- **No. A fault probability" in answer._repr_markdown_()


def test_without_a_site():
    answer = Study(CAT_I, common_cause=0).solve()
    assert answer.meets is True and answer.availability is None
    assert answer.tolerable == approx(1.95886e-4, rel=1e-5)
    answer.as_dict()["dropping"].clear()  # which is the caller's own copy
    assert answer.per_receiver == approx(6.52953e-5, rel=1e-5)
    assert Study(CAT_I, p_fault=2e-4).solve().bearable_common_cause is None


def test_with_no_sky_there_is_no_verdict():
    answer = Study(CAT_I, lat_deg=0, lon_deg=0, mask_deg=85, p_out=0).solve()
    assert (answer.meets, answer.tolerable, answer.per_receiver) == (None, None, None)
    assert answer.availability == 0


def test_replace_takes_settings_and_fields_and_leaves_the_original():
    study = Study(CAT_III.replace(vdop="worst"), lat_deg="47.45N", lon_deg=-122.31, gad="c")
    other = study.replace(receivers="4", common_cause=0.001)
    assert (other.lat_deg, other.gad, other.aad, other.common_cause) == (47.45, "C", "B", 0.001)
    assert other.scenario == CAT_III.replace(receivers=4, vdop="worst")
    assert (study.scenario.receivers, study.common_cause) == (3, 0.01) and study == study.replace()
    with pytest.raises(dataclasses.FrozenInstanceError):
        study.p_fault = 1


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
