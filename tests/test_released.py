"""What was released keeps working: names, arguments, notebooks and stored files."""

import dataclasses
import inspect
import json
import pkgutil
import shutil
from unittest.mock import ANY

import nbformat
import numpy as np
import pytest
from helpers import NOTEBOOKS, ROOT, printed, results, series, tagged
from pytest import approx

from laaslib import CAT_I, CAT_III, Study, canvas, load_scenario, plots
from laaslib._command import results as results_json
from laaslib._command import results_page

RELEASED = ROOT / "tests/released"
COMMITS = "5485658", "0174319", "fe24b45", "103f248", "9ad2f8e"
FIRST, SECOND, THIRD, FOURTH, FIFTH = ALL = [RELEASED / commit for commit in COMMITS]
releases = pytest.mark.parametrize("release", ALL, ids=COMMITS)
NAMES = {
    x for path in RELEASED.glob("*/interface.txt") for x in path.read_text("utf-8").splitlines()
}


@pytest.mark.parametrize("line", sorted(NAMES))
def test_a_name_and_its_signature(line):
    name, bracket, rest = line.partition("(")
    found = pkgutil.resolve_name(name)
    owner, _, last = name.rpartition(".")
    assert last in getattr(pkgutil.resolve_name(owner), "__all__", [last])
    if bracket:
        old = inspect.signature(eval(f"lambda {rest[:-1]}: 0", {"inf": np.inf})).parameters
        now = inspect.signature(found).parameters
        for key, parameter in now.items():
            plain = parameter.replace(annotation=parameter.empty)
            assert plain == old[key] if key in old else parameter.default is not parameter.empty
        positional = [key for key, x in old.items() if x.kind == x.POSITIONAL_OR_KEYWORD]
        assert list(now)[: len(positional)] == positional and old.keys() <= now.keys()


@pytest.mark.parametrize("release", ALL[3:], ids=COMMITS[3:])
def test_a_study_and_its_answer_keep_their_attributes(release):
    old = json.loads((release / "attributes.json").read_bytes())
    study = Study(CAT_I)
    assert set(old["Study"]) <= set(dir(study)) and set(old["Answer"]) <= set(dir(study.solve()))
    assert set(old.get("row", [])) <= study.solve().row().keys()


def test_the_class_holds_the_defaults_as_in_version_1_2():
    defaults = {
        "p_fault": 1e-5, "common_cause": 0.01, "lat_deg": None, "lon_deg": None, "mask_deg": 5.0,
        "almanac_path": "", "gad": "", "aad": "", "sigma_iono": 0.08, "p_out": None,
    }  # fmt: skip
    assert {name: getattr(Study, name) for name in defaults} == defaults


def test_no_number_of_version_1_3_has_changed(cli):
    old = json.loads((FIFTH / "margin.json").read_bytes()) | {"version": ANY}
    new = json.loads(cli("margin", "--json", "--scenario", FIFTH / "scenario.toml")[1])
    assert holds(new, old)


@releases
def test_the_notebooks_keep_their_parameters(release):
    stored = results(release)
    for figure, path in enumerate(NOTEBOOKS, 1):
        exec(tagged(path, "parameters")[0].source, values := {})
        old = stored["scenarios"][str(figure)] | stored["settings"].get(str(figure), {})
        assert values.items() >= old.items()


def test_the_scenario_file():
    changes = {"name": "Four receivers", "receivers": 4, "sigma_gnd": 0.25, "vdop": "worst"}
    assert load_scenario(FIRST / "scenario.toml") == CAT_III.replace(**changes)


def holds(new, old):
    """Every old key is still there, with its value."""
    if isinstance(old, dict):
        return all(holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == (approx(old, rel=1e-5, abs=0) if isinstance(old, float) else old)


def test_the_chores_of_a_released_drawing():
    """Copies of notebook 9 call these with their defaults."""
    rings = canvas.contours(plots.axes("E1", "E2"), CAT_I)
    assert [ring.level for ring in rings] == approx([1e-1, 1e-2, 1e-4, 1e-6, 1e-8])
    assert np.array(canvas.ridge(CAT_I)) == approx(np.array([[20.034, 10], [10, 20.034]]), 1e-4)
    assert canvas.ridge(CAT_I.replace(sigma_air=0.3)) is None


def test_margins_json(cli):
    old = json.loads((FIRST / "margin.json").read_bytes())
    assert holds(json.loads(cli("margin", "--json")[1]), old)


@pytest.mark.parametrize(
    ("release", "least"), [(SECOND, 0.7), (THIRD, 0.749), (FOURTH, 0.999)], ids=COMMITS[1:4]
)
def test_margins_json_for_a_site(cli, release, least):
    """Limits are corrected downwards, for noise, the skies between samples, and the pairs."""
    old = json.loads((release / "margin.json").read_bytes()) | {"version": ANY}
    new = json.loads(cli("margin", "--json", "--scenario", release / "scenario.toml")[1])
    (before,), (now,) = old["scenarios"], new["scenarios"]
    for was, is_now in ((before, now), (before["site"], now["site"])):
        for station in {"binding", "dropping"} & was.keys():
            for share in ("independent", "common_cause"):
                case, p_fault = was[station][share], is_now[station][share]["p_fault"]
                assert least * case["p_fault"] < p_fault <= (1 + 1e-9) * case["p_fault"]
                case.update(dict.fromkeys(case.keys() & {"p_fault", "vdop", "faults"}, ANY))
                case.update({key: dict.fromkeys(case[key], ANY) for key in case.keys() & {"sky"}})
        if share := was.get("dropping", {}).get("bearable_common_cause"):
            assert 0.98 * share < (is_now["dropping"]["bearable_common_cause"] or share) <= share
            was["dropping"]["bearable_common_cause"] = ANY
    if release == THIRD:  # its "Yes" was wrong
        before["site"]["dropping"]["bearable_common_cause"] = None
    assert holds(new, old)


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*/*results.json")), ids=range(9))
def test_stored_results_open_whole(path):
    stored = results_json.updated(results_json.load(path), {}, None)
    expected = {"answer": None} | json.loads(path.read_bytes()) | {"version": ANY}
    assert json.loads(results_json.to_json(stored)) == expected
    page = results_page.markdown(stored)
    assert "mixes runs" not in page and ("too hopeful" in page) == ("site" in stored)
    assert ("leaves out premises" in page) == bool(stored["answer"])
    for _, lines in stored["answer"]["text"] if stored["answer"] else []:
        assert all(line[:30] in page for line in lines)


@pytest.mark.parametrize("release", ALL[1:], ids=COMMITS[1:])
def test_every_series_keeps_its_name(release):
    for figure, names in json.loads((release / "series.json").read_bytes()).items():
        assert set(names) <= series(ROOT / f"figures/fig{int(figure):02d}.csv").keys()


@releases
def test_every_value_in_results_json_still_holds(release):
    old, new = results(release), results(ROOT / "figures")
    claims = {row["id"]: row for row in new["claims"]}
    assert holds(claims, {row["id"]: row | {"quantity": ANY} for row in old["claims"]})
    values = {row["id"]: row["computed"] for row in new["findings"]}
    before = {row["id"]: row["computed"] for row in old["findings"]}
    for key in before.keys() & {"cat1_binding", "cat1_dropping"}:
        before[key] /= (
            1 if release in (FOURTH, FIFTH) else 1.00003
        )  # corrected for the fault-free case
    counting_the_pairs = {
        "cat1_dropping_common_cause": 1.49927e-5, "cat1_bearable": 1.49968e-2,
        "cat3_dropping": 4.74342e-5, "cat3_bearable": 7.16671e-5,
    }  # fmt: skip
    before |= {key: counting_the_pairs[key] for key in before.keys() & counting_the_pairs}
    assert holds(values, before)


def test_a_notebook_in_the_released_style_runs_and_adds_to_the_released_results(tmp_path, cli):
    fields = {key: x for key, x in dataclasses.asdict(CAT_III).items() if key != "sigma_air"}
    cells = [
        "\n".join(f"{key} = {value!r}" for key, value in (fields | {"output_dir": ""}).items()),
        "import matplotlib.pyplot as plt",
        "from laaslib import lesson, paper, plots, single, widgets",
        "s = lesson.start(1, globals())",
        "fig = plots.figure(1, s)\nfig.axes[0].plot([1, 2], [3, 4], label='Mine')\nplt.show()",
        "print(type(widgets.explore(1, s)).__name__)",
        "p_fault = 1.0  # the name was free\nlesson.answer('Folded')",
        "comparison = paper.compare(1, s, worst_vdop=s.worst_vdop, e_max=single.peak(s).error)",
        "lesson.publish(fig, comparison, globals())",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    notebook.cells[0].metadata.tags = ["parameters"]
    nbformat.write(notebook, tmp_path / "01_mine.ipynb")
    shutil.copy(FIRST / "results.json", tmp_path)

    options = "--notebooks", tmp_path, "--out", tmp_path, "--set", "sigma_air=0"
    status, _, errors = cli("reproduce", 1, *options)
    assert status == 0, errors
    assert "VBox" in printed(tmp_path / "executed/01_mine.ipynb")
    assert series(tmp_path / "fig01.csv")["Mine"].tolist() == [[1, 3], [2, 4]]
    after = results(tmp_path)
    assert after["scenarios"]["1"].pop("sigma_air") == 0
    assert after == results(FIRST) | {"version": ANY, "answer": None}
    assert "23 match and 17 differ" in (tmp_path / "results.md").read_text(encoding="utf-8")
