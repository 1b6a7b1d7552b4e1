"""Scenario files, `margin`, `lab`, and every refusal that comes before a kernel starts."""

import dataclasses
import json
import os

import pytest
from helpers import NOTEBOOKS, ROOT
from pytest import approx

from laaslib import CAT_III, Scenario, _kernels, load_scenario

CLEAN = 'base = "CAT III"\nname = "Orléans"  # un été\nval = 6.5\nreceivers = 4\ndual_risk = 1e-9\n'
EXPECTED = CAT_III.replace(name="Orléans", val=6.5, receivers=4, dual_risk=1e-9, vdop="worst")


@pytest.fixture(autouse=True)
def nothing_runs_or_is_written(monkeypatch, tmp_path):
    monkeypatch.setattr(_kernels, "run", lambda *_: pytest.fail("a kernel would have started"))
    monkeypatch.chdir(tmp_path)
    yield
    assert not (tmp_path / "figures").exists() and not (tmp_path / "out").exists()


@pytest.fixture
def save(tmp_path):
    def save(content):
        path = tmp_path / "site.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


def refused(result, *words):
    status, out, err = result
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert all(word in err for word in words), err


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r").rstrip(),
        CLEAN.replace("val", "VAL").replace('base = "CAT III"', 'Base = "cat iii"'),
        CLEAN.replace("6.5", '" 6.5"').replace("= 4", '= "4"').replace("1e-9", "'1E-9'"),
        CLEAN + 'VDOP = "Worst"',
    ],
    ids=range(10),
)
def test_files_as_people_save_them(save, content):
    assert load_scenario(save(content)) == EXPECTED


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("val = 5,3", ["line 2", "val", "decimal point"]),
        ('val = "5,3"', ["val", "decimal point"]),
        ("val = 5.3 ft", ["line 2", "unit"]),
        ('val = "5.3 ft"', ["val", "unit"]),
        ("val = 5\nval = 6", ["line 3", "val", "twice"]),
        ("val = 5\nVAL = 6", ["val", "twice"]),
        ("sigma_gdn = 0.2", ["sigma_gdn", "'sigma_gnd'"]),
        ("[station]\nval = 5", ["station", "top level"]),
        ("val = nan", ["val", "finite"]),
        ("val = true", ["val", "number"]),
        ("val = [5]", ["val", "number"]),
        ("name = 7", ["name"]),
        ("single_risk = 1", ["single_risk"]),
        ("vdop = worst", ["line 2", '"text"']),
        pytest.param("val = " + "[" * 5000, ["nested"], id="deep"),
        pytest.param("#" * 1_000_000, ["1 MB"], id="huge"),
    ],
)
def test_a_bad_line(cli, save, line, words):
    path = save(f'base = "CAT I"\n{line}\n')
    refused(cli("margin", "--scenario", path), "site.toml", *words)
    refused(cli("reproduce", "--scenario", path, "--out", "out"), "site.toml", *words)


@pytest.mark.parametrize(
    ("content", "word"),
    [
        ('base = "CAT 3"', "'CAT III'"),
        ("val = 5", "missing k_md"),
        ("", "no parameters"),
        (b"\x81\0x", "not text"),
    ],
)
def test_a_bad_file(cli, save, content, word):
    refused(cli("margin", "--scenario", save(content)), "site.toml", word)


def test_a_file_without_a_base_and_the_order_of_worst(save):
    fields = {
        key: value
        for key, value in dataclasses.asdict(CAT_III).items()
        if key not in ("name", "vdop")
    }
    path = save("\n".join(f"{key} = {value}" for key, value in fields.items()))
    assert load_scenario(path) == CAT_III.replace(name="site", vdop="worst")
    assert load_scenario(path, val=10.6).vdop == approx(2 * CAT_III.worst_vdop)


def test_the_example_file(save):
    example = ROOT / "docs/example.toml"
    uncommented = example.read_text().split("\n\n")[-1].replace("\n# ", "\n")[2:]
    assert load_scenario(save(example.read_text() + uncommented)) == load_scenario(example)
    assert load_scenario(example).receivers == 4


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("reproduce 13", ["'13'"]),
        ("reproduce two", ["'two'"]),
        ("reproduce --set val=12", ["--out"]),
        ("reproduce --set vall=12 --out out", ["vall", "'val'"]),
        ("reproduce --set val=false --out out", ["val", "number"]),
        ("reproduce --set val=-1 --out out", ["val", "positive"]),
        ("reproduce --set val --out out", ["NAME=VALUE"]),
        ("reproduce --set val=1 --set val=2 --out out", ["twice"]),
        ("reproduce --set lat_deg=100 --out out", ["lat_deg"]),
        ("reproduce --set almanac_path=absent.alm --out out", ["absent.alm"]),
        ("reproduce 3 --set lat_deg=10 --out out", ["lat_deg", "6"]),
        ("reproduce --set output_dir=x --out out", ["output_dir"]),
        ("reproduce --jobs 0", ["--jobs"]),
        ("reproduce --notebooks absent", ["absent"]),
        ("reproduce --fast", ["--fast"]),
        ("margin --scenario absent.toml", ["absent.toml"]),
        ("margin --scenario .", ["not a regular file"]),
        ("margin --set common_cause=2", ["common_cause"]),
        ("", ["required"]),
    ],
)
def test_bad_arguments(cli, arguments, words):
    refused(cli(*arguments.split()), *words)


@pytest.mark.parametrize("content", ["{", "[]", '{"format": 2}', '{"format": 1}'])
def test_results_that_cannot_be_carried_over_are_left_alone(cli, tmp_path, content):
    (tmp_path / "results.json").write_text(content)
    refused(cli("reproduce", 3, "--out", "."), "results.json")
    assert (tmp_path / "results.json").read_text() == content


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


def test_only_dual_figures_with_two_receivers(cli):
    status, out, _ = cli("reproduce", "--set", "receivers=2", 9, "--out", "out", 12)
    assert status == 0 and "skipping 9, 12" in out


def test_lab_keeps_edits_and_jupyters_defaults(cli, monkeypatch, tmp_path):
    calls = []
    monkeypatch.setattr(os, "execve", lambda _, command, __: calls.append(command))
    mine = tmp_path / "my work"
    cli("lab", mine)
    (mine / NOTEBOOKS[0].name).write_text("edited")
    (mine / NOTEBOOKS[1].name).unlink()
    assert "1 notebooks copied" in cli("lab", mine, "--", "--no-browser")[1]
    assert (mine / NOTEBOOKS[0].name).read_text() == "edited" and len(list(mine.iterdir())) == 12
    assert (mine / NOTEBOOKS[1].name).read_bytes() == NOTEBOOKS[1].read_bytes()
    assert calls[1][3:] == [
        f"--ServerApp.root_dir={mine.resolve()}",
        f"--LabApp.default_url=/lab/tree/{NOTEBOOKS[0].name}",
        "--no-browser",
    ]
    cli("lab")
    assert calls[2][-1].endswith(f"/tree/notebooks/{NOTEBOOKS[0].name}")
