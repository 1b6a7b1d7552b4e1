"""A results.json opens whole, or is refused and left alone; and one that mixes runs says so."""

import json
from importlib.metadata import version

import pytest
from helpers import ROOT, refused

from laaslib._command import results, results_page
from laaslib._command.results import load

pytestmark = pytest.mark.usefixtures("no_kernel")
TEXT = (ROOT / "figures/results.json").read_text(encoding="utf-8")


def carried_over(stored):
    """What a run that adds nothing would write."""
    return results.to_json(results.updated(stored, {}, None))


def edited(old, new):
    assert old in TEXT
    return TEXT.replace(old, new, 1)


DAMAGED = {
    "line 1": "{",
    "not of type 'object'": "[]",
    "format: 1 was expected": edited('"format": 1', '"format": 2'),
    "is a required property": '{"format": 1}',
    "nested too deeply": edited('"format": 1', f'"format": 1, "mine": {"[" * 2000}{"]" * 2000}'),
    "too deeply)": edited('"format": 1', f'"format": 1, "mine": {"[" * 600}{"]" * 600}'),
    "NaN is not": edited("9.84717", "NaN"),
    "1e999 is not": edited("9.84717", "1e999"),
    "computed: '9.84717' is not of type": edited("9.84717", '"9.84717"'),
    "printed: 9.8 is not of type": edited('"9.8"', "9.8"),
    "figure: True is not of type": edited('"figure": 1,', '"figure": true,'),
    "val must be a number": edited('"val": 5.3', '"val": [5.3]'),
    "'colour'": edited('"val": 5.3', '"val": 5.3, "colour": 1'),
    "argument: 'val'": edited('"val": 5.3,', ""),
    "'val' is given twice": edited('"val": 5.3', '"val": 5.3, "val": 6'),
    "'fine' is not one of": edited('"matches"', '"fine"'),
}


@pytest.mark.parametrize("problem", DAMAGED)
def test_what_cannot_be_carried_over_is_left_alone(cli, save, problem):
    path = save(DAMAGED[problem], "results.json")
    refused(cli("reproduce", 3, "--out", "."), "results.json", problem, "mend it")
    assert path.read_bytes() == DAMAGED[problem].encode()


@pytest.mark.parametrize("key", ['"format": 1', '"figure": 1'])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_readers_own_keys_are_kept(save, key, encoding):
    text = edited(key, f'"remark": "checked\xa0in Orléans", {key}').replace("\n", "\r\n")
    stored = load(save(text.encode(encoding), "results.json"))
    assert json.loads(carried_over(stored)) == json.loads(text)


def test_a_readers_own_version_moves_aside(save):
    old = (ROOT / "tests/released/0174319/results.json").read_text(encoding="utf-8")
    stored = load(save(old.replace('"format": 1', '"format": 1, "version": "B"'), "results.json"))
    written = json.loads(carried_over(stored))
    assert (written["own_version"], written["version"]) == ("B", version("laaslib"))
    assert f"laaslib {version('laaslib')}" in results_page.markdown(stored)


def rerun(stored, figure, scenario=(), settings=()):
    """The warning after one figure is run again with changes."""
    record = results_page.records(load(ROOT / "figures/results.json"))[figure]
    record["scenario"].update(scenario)
    record["settings"].update(settings)
    return " ".join(results_page.mixed(results.updated(stored, {figure: record}, None)))


@pytest.mark.parametrize("folder", ["figures", "tests/released/5485658", "tests/released/0174319"])
def test_a_folder_that_mixes_runs_says_so(folder):
    stored = load(ROOT / folder / "results.json")
    assert rerun(stored, 1) == rerun(stored, 12) == rerun(stored, 4, {"vdop": 3}) == ""
    assert "differ in k_md." in rerun(stored, 3, {"k_md": 4})
    assert "differ in vdop." in rerun(stored, 3, {"vdop": 3})
    assert "differ in val." in rerun(stored, 4, {"val": 6})
    assert "differ in mask_deg." in rerun(stored, 12, settings={"mask_deg": 9})


def test_a_runs_own_results_mix_nothing_until_another_run_replaces_one(tmp_path, save):
    records = results_page.records(load(ROOT / "figures/results.json"))
    for record in records.values():
        record["scenario"]["name"] = "Toulouse"
    stored = results.updated(load(tmp_path / "none"), {n: records[n] for n in (2, 3)}, None)
    stored = load(save(results.to_json(stored), "results.json"))
    assert "mixes" not in results_page.markdown(stored)
    assert rerun(stored, 1) == ""  # under another name
    assert results_page.mixed(results.updated(stored, {3: records[3]}, None))


def test_a_name_with_a_no_break_space_is_kept_and_compared(save):
    stored = load(save(TEXT.replace('"CAT III"', '"My\\u00a0site"'), "results.json"))
    stored = load(save(carried_over(stored), "results.json"))
    assert stored["scenarios"]["1"]["name"] == "My\xa0site"
    assert "differ in val." in rerun(stored, 3, {"name": "My\xa0site", "val": 6})


@pytest.mark.parametrize("release", ["0174319", "ecb56fe"])
def test_a_stored_answer_outlives_a_run_of_any_figure(release):
    stored = load(ROOT / "tests/released" / release / "site-results.json")
    after = results.updated(stored, results_page.records(load(ROOT / "figures/results.json")), None)
    assert (after.get("site"), after["answer"]) == (stored.get("site"), stored.get("answer"))
    assert "run it again" in results_page.markdown(after)


@pytest.mark.parametrize("own", ["Seattle", [1], {"parameters": "mine"}, 0])
def test_a_readers_own_site_is_a_key_like_any_other(save, own):
    text = edited('"format": 1', f'"format": 1, "site": {json.dumps(own)}')
    assert json.loads(carried_over(load(save(text, "results.json")))) == json.loads(text)
