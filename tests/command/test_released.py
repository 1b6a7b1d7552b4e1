"""What users stored with a release opens whole."""

import dataclasses
import json
import shutil
from unittest.mock import ANY

import pytest
from helpers import ROOT, results
from pytest import approx

from laaslib import CAT_III, load_scenario, load_study
from laaslib._command import results as results_json
from laaslib._command import results_page

RELEASED = ROOT / "tests/released"


def each(pattern):
    paths = sorted(RELEASED.glob(f"*/{pattern}"))
    return pytest.mark.parametrize("path", paths, ids=lambda x: f"{x.parent.name}/{x.name}")


def test_the_first_scenario_file():
    changes = {"name": "Four receivers", "receivers": 4, "sigma_gnd": 0.25, "vdop": "worst"}
    assert load_scenario(RELEASED / "5485658/scenario.toml") == CAT_III.replace(**changes)


@each("site-results.json")
def test_a_scenario_file_gives_the_study_that_its_release_read(path):
    stored = json.loads(path.read_bytes())
    site = stored.get("site") or stored["answer"]
    study = load_study(path.with_name("scenario.toml"))
    assert dataclasses.asdict(study.scenario) == approx(site["parameters"])
    text = path.with_name("scenario.toml").read_text(encoding="utf-8")
    written = {name: x for name, x in site["settings"].items() if f"\n{name} = " in text}
    assert study.settings.items() >= written.items() and len(written) > 4


@each("*results.json")
def test_stored_results_open_whole(path):
    stored = results_json.updated(results_json.load(path), {}, None)
    expected = {"answer": None} | json.loads(path.read_bytes()) | {"version": ANY}
    assert json.loads(results_json.to_json(stored)) == expected
    page = results_page.markdown(stored)
    assert "mixes runs" not in page and page.count("run it again") == path.name.startswith("site")
    made_today = {row["id"] for row in results(ROOT / "figures")["findings"]}
    assert all(row["quantity"] in page for row in stored["findings"] if row["id"] in made_today)
    for _, lines in stored["answer"]["text"] if stored["answer"] else []:
        assert all(line[:30] in page for line in lines)
    if path.name.startswith("site"):
        assert "Skies available" in page and "Tolerable" in page


@pytest.mark.usefixtures("in_this_process", "unpainted")
def test_a_withdrawn_finding_stays_in_the_file_and_off_the_page(tmp_path, cli):
    shutil.copy(RELEASED / "da3e4b2/site-results.json", tmp_path / "results.json")
    made_today = {row["id"] for row in results(ROOT / "figures")["findings"]}
    withdrawn = [row for row in results(tmp_path)["findings"] if row["id"] not in made_today]
    scenario = RELEASED / "da3e4b2/scenario.toml"
    assert cli("reproduce", 2, "--scenario", scenario, "--out", tmp_path)[0] == 0
    page = (tmp_path / "results.md").read_text(encoding="utf-8")
    assert withdrawn and all(row in results(tmp_path)["findings"] for row in withdrawn)
    assert not any(f"| {row['quantity']} |" in page for row in withdrawn)
    assert "run it again" not in page  # the answer is now this version's


@each("results.json")
def test_no_printed_number_has_changed(path):
    today = {row["id"]: row for row in results(ROOT / "figures")["claims"]}
    for row in results(path.parent)["claims"]:
        now = today[row["id"]]
        assert now["verdict"] == row["verdict"]
        assert now["computed"] == approx(row["computed"], rel=1e-5, abs=0)


def test_a_run_adds_to_stored_results(tmp_path, cli, in_this_process, unpainted):
    shutil.copy(RELEASED / "da3e4b2/site-results.json", tmp_path / "results.json")
    before = results(tmp_path)
    assert cli("reproduce", 4, "--out", tmp_path)[0] == 0
    after = results(tmp_path)
    assert all(after[key] == before[key] for key in ("answer", "site", "settings", "claims"))
    assert [row for row in after["findings"] if row["figure"] != 4] == before["findings"]
