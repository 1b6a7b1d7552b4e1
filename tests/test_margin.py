"""`laaslib margin`: the table, the answer above it, and a site from a study file."""

import json
import re
from importlib.metadata import version

import numpy as np
import pytest
from helpers import ROOT
from pytest import approx
from test_almanac import JOINED, YUMA
from test_cli import CLEAN, EXPECTED

from laaslib import CAT_I, CAT_III, Scenario, Study, dual, gbas, load_scenario, load_study, single
from laaslib import _wording as wording

pytestmark = pytest.mark.usefixtures("no_kernel")
DULLES = 'base = "CAT III"\nlat_deg = 38.95\nlon_deg = -77.45\n'


def margin(cli, *arguments):
    status, out, _ = cli("margin", "--json", *arguments)
    assert status == 0
    return json.loads(out)["scenarios"]


def test_margin_of_the_presets(cli):
    one, three = margin(cli)
    assert Scenario(**three["parameters"]) == CAT_III
    expected = [1.340e-5, 2.238e-4, 1.947e-4, 3.873e-4, 2.110e-3, 9.414e-4, 1.978e-4]
    assert list(one["tolerable_fault_probability"].values()) == approx(expected, rel=3e-4)
    text = cli("margin", "--details")[1]
    assert all(word in text for word in ("CAT I,", "CAT III,", "8.066", "3.531e-6", "0.128 %"))
    assert "Notice" not in text


@pytest.mark.parametrize(("vdop", "test"), [(2, "MRCC"), (3, "depends on VMAX"), (4, "VPL")])
def test_which_test_predominates(cli, save, vdop, test):
    file = save(f'base = "CAT III"\nvdop = {vdop}')
    assert margin(cli, "--scenario", file)[0]["predominant"] == test


def test_margin_of_a_users_system(cli, save):
    (report,) = margin(cli, "--scenario", save(CLEAN), "--set", "common_cause=0", "val=7")
    assert Scenario(**report["parameters"]) == EXPECTED.replace(val=7, vdop="worst")
    tolerable = report["tolerable_fault_probability"]
    assert tolerable["dual_common_cause"] == tolerable["dual_independent"]


@pytest.mark.parametrize(
    ("change", "notice"),
    [
        ("receivers=2", "need a station that alerts"),
        ("k_ffd_gnd=4.9", "need a station that alerts"),
    ],
)
def test_notices(cli, change, notice):
    assert notice in cli("margin", "--set", change)[1]


@pytest.mark.parametrize(
    ("change", "notice"), [("k_md=3.3", "well beyond"), ("vdop=30", "always alerts")]
)
def test_only_the_details_have_a_notice_on_the_one_vdop(cli, change, notice):
    assert "Notice" not in cli("margin", "--set", change)[1]
    assert notice in cli("margin", "--details", "--set", change)[1]
    assert notice in margin(cli, "--set", change)[0]["notices"][0]


def test_a_loose_ground_test_gets_no_notice():
    assert Study(CAT_I, k_ffd_gnd=15).solve().notices == []


@pytest.mark.parametrize("site", [{}, {"lat_deg": 40, "lon_deg": 0, "mask_deg": 25, "gad": "C"}])
def test_every_premise_is_listed(site):
    _, (_, assumed) = Study(CAT_I, **site).solve().sections
    premises = [
        "per approach", "normal and independent", "All of dual_risk", "no likelier than smaller",
        "fail independently",
        "wrong exclusion is not counted", "satellite by satellite gets no verdict",
        "(eq. 44), and for noise alone", "all but at most two" if site else "meets both checks",
    ]  # fmt: skip
    assert [x for x in premises if not any(x in line for line in assumed)] == []


def test_the_answer_comes_first(cli):
    stored = json.loads(cli("margin", "--json")[1])
    one, three = stored["scenarios"]
    assert stored["version"] == version("laaslib") and one["site"] is None
    by_one_fault = {"p_fault": 1.95886e-4, "faults": 1, "vdop": 8.0658}
    assert one["binding"]["independent"] == approx(by_one_fault, 1e-5)
    assert one["dropping"]["independent"] == approx(
        by_one_fault | {"per_receiver": 6.52953e-5}, 1e-5
    )

    def by_two_faults(p_fault, rel):
        limits = {"p_fault": approx(p_fault, rel), "per_receiver": approx(p_fault / 3, rel)}
        return limits | {"faults": 2, "vdop": None}

    assert three["dropping"] == {
        "independent": by_two_faults(4.74342e-5, rel=1e-5),
        "any_fault": by_two_faults(7.49998e-8, rel=1e-5),
        "common_cause": by_two_faults(7.49998e-8, rel=1e-5),
        "bearable_common_cause": approx(7.16671e-5, rel=1e-5),
    }
    assert three["binding"]["independent"] == approx(
        {"p_fault": 6.803e-5, "faults": 2, "vdop": 2.170}, 1e-4
    )

    first, second, assumed = (part.splitlines() for part in cli("margin")[1].split("\n\n"))
    assert first[1].startswith("  Yes.") and "up to 1.499 %" in first[2]
    assert second[1].startswith("  No.") and "up to 0.007166 %" in second[2]
    assert "1.958e-4 (6.529e-5 per receiver)" in first[3]
    assert "4.743e-5 (1.581e-5 per receiver)" in second[3] and "7.499e-8" in second[4]
    assert "any fault" in first[5] and "1.339e-5 (4.466e-6 per receiver)" in first[5]
    assert version("laaslib") in assumed[0] and "1 % is an illustration" in assumed[2]
    assert "all of dual_risk" in first[2]


def test_the_details_name_the_equations_and_the_papers_station(cli):
    assert "Not for design" not in cli("margin")[1]
    details = cli("margin", "--details")[1]
    assert re.search("Not for design.* 6.803e-5 and 2.327e-7", details)
    assert re.search("any fault .*eq. 24-25", details) and re.search("margin .*eq. 34", details)


@pytest.mark.parametrize(
    ("changes", "start", "words", "meets"),
    [
        ({"p_fault": 1.3e-5}, "Yes. ", ["any size", "alerts, or drops a faulty"], (True, True)),
        ({"p_fault": 1.4e-5}, "Yes, if larger faults are no likelier", ["whole."], (True, False)),
        ({"p_fault": 2e-4}, "No. ", ["alerts, or drops a faulty"], (False, False)),
        ({"k_ffd_gnd": 5}, "Yes. ", ["receiver whole"], (True, True)),
        ({"k_ffd_gnd": 4.9}, "Yes. ", ["any size", "alerts, and drops nothing"], (True, True)),
        ({"receivers": 2}, "Yes. ", ["alerts, and drops nothing"], (True, True)),
        ({"receivers": 2, "p_fault": 1e-4}, "Yes, if larger", ["drops nothing"], (True, False)),
    ],
)
def test_the_verdicts_own_line_says_which_limit_is_met(changes, start, words, meets):
    answer = Study(CAT_I, common_cause=0, **changes).solve()
    verdict = str(answer).split("\n  ")[1]
    assert verdict.startswith(start) and all(word in verdict for word in words)
    assert (answer.meets, answer.meets_any_fault) == meets
    assert answer.row()["must_alert"] == ("drops nothing" in verdict)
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
    answer = cli("margin", "--details", "--set", "receivers=2")[1]
    assert "one fault only" in answer
    assert "1.499e-5" in answer and "5.477e-5" in answer  # one pair, each at P / 2


def test_the_riskiest_vdop_is_found_and_not_assumed(cli, save):
    fields = "val=2.6 k_md=1.62 k_ffd=1.11 k_ffd_gnd=1.6 satellites=16 sigma_gnd=0.45 sigma_air=1.7"
    (report,) = margin(cli, "--scenario", save('base = "CAT III"'), "--set", *fields.split())
    s = Scenario(**report["parameters"])
    vdops = np.linspace(single.crossovers(s)[0], s.worst_vdop, 25)
    limits = [dual.max_fault_probability(s.replace(vdop=x)) for x in vdops]
    shares = [dual.break_even_common_cause(s.replace(vdop=x)) for x in vdops]
    found = report["tolerable_fault_probability"]["dual_riskiest_vdop"]
    assert found == approx(min(limits), rel=1e-3) and found < 0.99 * limits[0]
    assert report["break_even_riskiest_vdop"] == approx(min(shares), rel=1e-3)


def test_a_site_that_tolerates_less_than_any_vdop_says_so(cli, save):
    file = save(DULLES + "sigma_air = 0.4\nsatellites = 11\ngad = 'B'")
    assert "Rely on the site's lines" in cli("margin", "--details", "--scenario", file)[1]


def test_a_weighted_site(cli, save):
    (report,) = margin(cli, "--scenario", save(DULLES + 'aad = "b"'))
    site, case = report["site"], report["site"]["binding"]["independent"]
    assert (site["skies"], site["available"]) == ([288, 2168, 7153], [288, 2111, 6053])
    assert (case["p_fault"], case["faults"]) == (approx(9.99e-5, abs=5e-8), 1)
    assert site["availability"] is None and "Up to 11 satellites" in report["notices"][-1]


def test_with_a_site_both_presets_take_thirty_lines_at_most(cli):
    settings = "lat_deg=38.95S", "lon_deg=282.55", "gad=C", "p_out=0.01"
    lines = cli("margin", "--set", *settings)[1].splitlines()
    assert len(lines) <= 30 and sorted(map(len, lines))[-3] <= 125  # the two verdicts may wrap
    words = "38.95 S, 77.45 W", "satellites out", "hours lost a year", "with probability 0.01"
    assert all(word in "\n".join(lines) for word in words)

    found = gbas.binding(CAT_I, site=gbas.Airport(-38.95, -77.45, gad="C"), faults=[1])
    assert f"{wording.limit(found.p_fault)} (" in lines[3] and "set by one fault" in lines[3]
    details = cli("margin", "--details", "--set", *settings)[1]
    lost = " and ".join(map(str, found.sky.out))
    assert re.search(f"second {found.sky.second:.0f} of the week.* PRN {lost} out", details)


def test_an_unweighted_site_uses_the_scenarios_sigmas(cli, save):
    file = save(DULLES + "sigma_air = 0.1\nsatellites = 11\ncommon_cause = 0")
    (report,) = margin(cli, "--scenario", file)
    case = report["site"]["binding"]["independent"]
    sky = case["sky"]
    assert (sky["sigma_v"], sky["sigma_a"]) == approx((0.2 * case["vdop"], 0.1 * case["vdop"]))
    assert case["p_fault"] >= report["binding"]["independent"]["p_fault"]  # which bounds every sky
    assert report["notices"] == []


def test_a_site_with_no_sky_gets_a_sentence(cli, save):
    save(YUMA, "study/orbits/three.alm")
    file = save(DULLES + 'almanac_path = "orbits/three.alm"', "study/site.toml")
    (report,) = margin(cli, "--scenario", file)
    assert report["site"]["available"] == [0, 0, 0] and report["site"]["binding"] is None
    assert report["site"]["dropping"] is None and "PRN 17 (health 063)" in report["notices"][1]
    assert "No sky is available here" in cli("margin", "--scenario", file)[1]


def test_a_sky_between_the_counted_ones_still_binds(cli, save):
    file = save('base = "CAT I"\nlat_deg = 0\nlon_deg = 8\nmask_deg = 45')
    site = margin(cli, "--scenario", file)[0]["site"]
    assert site["available"] == [0, 0, 0] and site["dropping"]["independent"]["faults"] == 1


def test_joined_constellations_get_a_notice(cli, save):
    save(JOINED, "both.alm")
    settings = "lat_deg=47.45N", "lon_deg=122.31W", "almanac_path=both.alm"
    assert re.search("Notice: both.alm joins.*only one of", cli("margin", "--set", *settings)[1])
    out = cli("reproduce", 12, "--out", "out", "--set", "receivers=2", settings[2])[1]
    assert "Notice: both.alm joins" in out


def test_the_example_airport():
    path = ROOT / "docs/seattle.toml"
    study = load_study(path)
    assert study.scenario == load_scenario(path) and study.common_cause == 0.001
    assert (study.lat_deg, study.lon_deg) == approx((47.45, -122.3117), abs=1e-4)
