"""`laaslib margin`: its verdict, its lines and its JSON."""

import json
import re
from importlib.metadata import version

import pytest
from helpers import ROOT
from pytest import approx
from samples import CLEAN, EXPECTED, YUMA

from laaslib import CAT_I, CAT_III, Study, load_scenario, load_study
from laaslib import _wording as wording

pytestmark = pytest.mark.usefixtures("no_kernel")
DULLES = 'base = "CAT III"\nlat_deg = 38.95\nlon_deg = -77.45\n'


def margin(cli, *arguments):
    status, out, _ = cli("margin", "--json", *arguments)
    assert status == 0
    return json.loads(out)["scenarios"]


def test_margin_of_a_users_system(cli, save):
    (row,) = margin(cli, "--scenario", save(CLEAN), "--set", "common_cause=0", "val=7")
    assert row.items() >= vars(EXPECTED.replace(val=7, vdop="worst")).items()


@pytest.mark.parametrize("change", ["receivers=2", "k_ffd_gnd=4.9", "k_md=3.3", "vdop=30"])
def test_a_sound_system_gets_no_notice(cli, change):
    assert "Notice" not in cli("margin", "--set", change)[1]


def test_the_answer_comes_first(cli):
    stored = json.loads(cli("margin", "--json")[1])
    rows = [Study(s).solve().row() for s in (CAT_I, CAT_III)]
    assert stored == {"format": 3, "version": version("laaslib"), "scenarios": rows}

    first, second, assumed = (part.splitlines() for part in cli("margin")[1].split("\n\n"))
    assert first[1].startswith("  Yes.") and "up to 1.499 %" in first[2]
    assert second[1].startswith("  No.") and "up to 0.007166 %" in second[2]
    assert "1.007e-4 (3.357e-5 per receiver), set by one fault" in first[3]
    assert "4.743e-5 (1.581e-5 per receiver), set by two faults" in second[3]
    assert "7.499e-8" in second[4]
    assert "1.004e-5 (3.349e-6 per receiver)" in first[5]
    assert version("laaslib") in assumed[0]


@pytest.mark.parametrize(
    ("changes", "start", "meets"),
    [
        ({"p_fault": 1e-5}, "Yes. ", (True, True)),
        ({"p_fault": 1.1e-5}, "Yes, if larger faults are no likelier", (True, False)),
        ({"p_fault": 1.1e-4}, "No. ", (False, False)),
        ({"receivers": 2, "p_fault": 8e-6}, "Yes. ", (True, True)),
        ({"receivers": 2, "p_fault": 8e-5}, "Yes, if larger", (True, False)),
    ],
)
def test_the_verdicts_own_line_says_which_limit_is_met(changes, start, meets):
    answer = Study(CAT_I, common_cause=0, **changes).solve()
    verdict = str(answer).split("\n  ")[1]
    assert verdict.startswith(start) and verdict.endswith(" a station that alerts.")
    assert (answer.meets, answer.meets_any_fault) == meets
    assert f"- **{start}" in answer._repr_markdown_()


def test_a_tight_ground_test_shows_its_cost(cli):
    text = cli("margin", "--set", "k_ffd_gnd=1")[1]
    assert "rejects a healthy range with probability 0.3174" in text  # 0.31731, rounded up
    assert margin(cli)[0]["healthy_range_rejected"] == approx(3.79791e-8, rel=1e-5)


@pytest.mark.parametrize(
    ("settings", "verdict"),
    [
        (
            "p_fault=7.4e-8",
            "Yes. A fault probability of 7.4e-8 for the whole station (2.466e-8 per",
        ),
        ("p_fault=7.6e-8", "No. "),
        ("p_fault=4.7e-5 common_cause=0", "Yes, if"),
        ("p_fault=4.8e-5", "even with no common cause"),
    ],
)
def test_the_verdict_turns_at_the_limit(cli, settings, verdict):
    assert verdict in cli("margin", "--set", *settings.split())[1].split("\n\n")[1]


@pytest.mark.parametrize("base", ["CAT I", "CAT III"])
@pytest.mark.parametrize(("m", "sigma_air"), [(2, 0), (3, 0), (4, 0.3)])
def test_every_printed_limit_gets_a_yes_when_it_is_typed_back(cli, save, base, m, sigma_air):
    file = save(f'base = "{base}"\nreceivers = {m}\nsigma_air = {sigma_air}')

    def verdict(p_fault, share):
        settings = f"p_fault={p_fault}", f"common_cause={share}"
        return cli("margin", "--scenario", file, "--set", *settings)[1].split("\n  ")[1][:3]

    text = cli("margin", "--scenario", file)[1]
    limits = re.findall(r"Tolerable with .*: (\S+) \((\S+) per receiver", text)
    for (whole, each), share in zip(limits, (0, 0.01), strict=True):
        assert verdict(whole, share) == verdict(f"{m * float(each):.6g}", share) == "Yes"
        assert verdict(1.001 * float(whole), share) == "No."
    bearable = float(re.search(r"up to (\S+) %", text)[1]) / 100
    assert (verdict(1e-5, bearable), verdict(1e-5, 1.002 * bearable)) == ("Yes", "No.")


def test_shares_are_rounded_down():
    shares = [wording.percent(x) for x in (1, 0.999999, 2111 / 2168, 0.07, 7.20009e-5, 0)]
    assert shares == ["100 %", "99.99 %", "97.37 %", "7 %", "0.0072 %", "0 %"]


def test_with_two_receivers_two_faults_always_mislead(cli):
    answer = cli("margin", "--set", "receivers=2")[1]
    assert "1.499e-5" in answer and "5.477e-5" in answer  # one pair, each at P / 2


def test_a_weighted_site(cli, save):
    file = save(DULLES + 'gad = "c"\naad = "B"\np_out = 0.01\ndual_risk = 1e-5')
    (row,) = margin(cli, "--scenario", file)
    assert row["tolerable"] == approx(9.00966e-5, rel=1e-5) and row["notices"] == ""
    assert row["availability"] == approx(0.997724, abs=2e-4)  # by samples five minutes apart
    assert row["hours_lost"] == approx(8766 * (1 - row["availability"]))
    text = cli("margin", "--scenario", file)[1]
    assert f"about {row['hours_lost']:.1f} hours" in text and "38.95 N, 77.45 W" in text


def test_a_site_with_no_sky_gets_a_sentence(cli, save):
    save(YUMA, "study/orbits/three.alm")
    file = save(DULLES + 'almanac_path = "orbits/three.alm"', "study/site.toml")
    (row,) = margin(cli, "--scenario", file)
    assert row["meets"] is False and "PRN 17 (health 063)" in row["notices"]
    assert "No sky is available here" in cli("margin", "--scenario", file)[1]


def test_the_example_airport():
    path = ROOT / "docs/seattle.toml"
    study = load_study(path)
    assert study.scenario == load_scenario(path) and study.common_cause == 0.001
    assert (study.lat_deg, study.lon_deg) == approx((47.45, -122.3117), abs=1e-4)
