"""`laaslib margin`: the table, the answer above it, and a site from a study file."""

import json

import pytest
from helpers import ROOT
from pytest import approx
from test_almanac import JOINED, YUMA
from test_cli import CLEAN, EXPECTED

from laaslib import CAT_III, Scenario, load_scenario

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
    text = cli("margin")[1]
    assert all(word in text for word in ("CAT I,", "CAT III,", "8.066", "3.531e-6", "0.128 %"))
    assert "Notice" not in text


@pytest.mark.parametrize(("vdop", "test"), [(2, "MRCC"), (3, "depends on VMAX"), (4, "VPL")])
def test_which_test_predominates(cli, vdop, test):
    assert margin(cli, "--set", f"vdop={vdop}")[1]["predominant"] == test


def test_margin_of_a_users_system(cli, save):
    (report,) = margin(cli, "--scenario", save(CLEAN), "--set", "common_cause=0", "val=7")
    assert Scenario(**report["parameters"]) == EXPECTED.replace(val=7, vdop="worst")
    tolerable = report["tolerable_fault_probability"]
    assert tolerable["dual_common_cause"] == tolerable["dual_independent"]


@pytest.mark.parametrize(
    ("change", "notice"),
    [
        ("vdop=6", "well beyond"),
        ("vdop=30", "always alerts"),
        ("receivers=2", "no healthy receiver"),
    ],
)
def test_notices(cli, change, notice):
    assert notice in cli("margin", "--set", change)[1]
    assert notice in " ".join(margin(cli, "--set", change)[1]["notices"])


def test_the_answer_comes_first(cli):
    one, three = (report["binding"] for report in margin(cli))
    assert one["independent"] == approx({"p_fault": 1.9589e-4, "faults": 1, "vdop": 8.066}, 1e-4)
    assert three["independent"] == approx({"p_fault": 6.803e-5, "faults": 2, "vdop": 2.170}, 1e-4)
    assert one["common_cause"]["p_fault"] == approx(4.54e-5, rel=1e-3)
    assert three["common_cause"]["p_fault"] == approx(2.327e-7, rel=3e-4)
    assert [report["site"] for report in margin(cli)] == [None, None]
    text = cli("margin")[1]
    assert "1.959e-4, set by one fault at VDOP 8.066" in text.partition("Thresholds")[0]
    assert "6.803e-5, set by two faults at VDOP 2.170" in text


def test_two_receivers_do_not_cover_two_faults(cli):
    answer = cli("margin", "--set", "receivers=2")[1].partition("Thresholds")[0]
    assert "not covered" in answer and "one fault only" in answer
    assert "3.873e-4, or 1.498e-5 with 1 %" in answer  # P^2 = R; (0.99 P)^2 + 0.01 P = R


def test_a_site_that_tolerates_less_than_the_first_lines_says_so(cli, save):
    file = save(DULLES + "sigma_air = 0.4\nsatellites = 11")
    assert "Rely on the site's lines" in cli("margin", "--scenario", file, "--set", "gad=B")[1]


def test_a_weighted_site(cli, save):
    (report,) = margin(cli, "--scenario", save(DULLES + 'aad = "b"'))
    site, case = report["site"], report["site"]["binding"]["independent"]
    assert (site["skies"], site["available"]) == ([288, 2168, 7153], [288, 2111, 6053])
    assert (case["p_fault"], case["faults"]) == (approx(1.14e-4, abs=5e-7), 2)
    assert site["binding"]["common_cause"]["p_fault"] < case["p_fault"] / 50
    assert "Up to 11 satellites are in view" in report["notices"][-1]
    text = cli("margin", "--scenario", save(DULLES), "--set", "gad=C", "sigma_gnd=0.5")[1]
    out = " and ".join(map(str, case["sky"]["out"]))
    words = "38.95 N, 77.45 W", "sigma_gnd and sigma_air not used", "97.37 % of skies", "1.137e-4"
    assert all(x in text for x in (*words, f"second {case['sky']['second']:.0f}", f"PRN {out} out"))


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
    assert "No sky is available here" in cli("margin", "--scenario", file)[1]


def test_joined_constellations_get_a_notice(cli, save):
    save(JOINED, "both.alm")
    settings = "lat_deg=47.45N", "lon_deg=122.31W", "almanac_path=both.alm"
    assert "Notice: both.alm joins" in cli("margin", "--set", *settings)[1]
    out = cli("reproduce", 12, "--out", "out", "--set", "receivers=2", settings[2])[1]
    assert "Notice: both.alm joins" in out


def test_the_example_airport(cli):
    path = ROOT / "docs/seattle.toml"
    (report,) = margin(cli, "--scenario", path)
    assert Scenario(**report["parameters"]) == load_scenario(path) and report["notices"] == []
    used = report["site"]["settings"]
    assert (used["lat_deg"], used["lon_deg"]) == approx((47.45, -122.3117), abs=1e-4)
    assert report["common_cause"] == used["common_cause"] == 0.001
