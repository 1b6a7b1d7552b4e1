"""Scenario files, `lab`, and every refusal that comes before a kernel starts."""

import dataclasses
import os
import subprocess

import pytest
from helpers import NOTEBOOKS, ROOT, refused
from pytest import approx

from laaslib import CAT_III, load_scenario
from laaslib._command import reproduce
from laaslib._readers.parameters import FIELDS, SETTINGS

CLEAN = 'base = "CAT III"\nname = "Orléans"  # un été\nval = 6.5\nreceivers = 4\ndual_risk = 1e-9\n'
EXPECTED = CAT_III.replace(name="Orléans", val=6.5, receivers=4, dual_risk=1e-9, vdop="worst")


pytestmark = pytest.mark.usefixtures("no_kernel")


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252")),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r").rstrip(),
        CLEAN.replace("val", "VAL").replace('base = "CAT III"', 'Base = "cat iii"'),
        CLEAN.replace("6.5", '" 6.5"').replace("= 4", '= "4"').replace("1e-9", "'1E-9'"),
        CLEAN + 'VDOP = "Worst"',
        CLEAN.replace("val", '"val"').replace("receivers", "\t'receivers'") + "# a = [b]\n\x1a",
        CLEAN.replace("6.5", "\u200e6.5").replace("val = ", "val\xa0=\xa0"),
        CLEAN.replace('"CAT III"', "“CAT III”").replace('"Orléans"', "‘Orléans’"),
        CLEAN.replace('"CAT III"', "„CAT III“").replace('"Orléans"', "«Orléans»"),
        *(CLEAN.replace("1e-9", x) for x in ("1e–9", "1e−9", ".000000001", "1.e-9", "01E-09")),
        *(f"{start}\n{CLEAN}```\n" for start in ("```text", "``` toml", "toml\nCopy code\n```")),
        "".join(f"> {line}\n" for line in CLEAN.splitlines()),
        "".join(f"`{line}`\n" for line in CLEAN.replace("  # un été", "").splitlines()),
        CLEAN.replace("dual_risk", "dual\\_risk").replace("\n", "\u2028"),
    ],
    ids=range(25),
)
def test_files_as_people_save_them(save, content):
    assert load_scenario(save(content)) == EXPECTED


@pytest.mark.parametrize("quotes", ['""', "“”", "''"])
def test_text_between_quotes_stays_as_typed(save, quotes):
    name = "L’Aquila – ```text .5\xa0#1"
    file = save(f"base = “CAT I”\nname = {quotes[0]}{name}{quotes[1]}  # a “remark”")
    assert load_scenario(file).name == name


def test_a_missing_file_names_the_one_that_is_there(cli, save):
    save(CLEAN, "home.toml.txt")
    refused(cli("margin", "--scenario", "home.toml"), "did you mean home.toml.txt")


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
        ("val = [5]", ["val", "one number"]),
        ('almanac_path = "data\\new.alm"', ["almanac_path", "single quotes"]),
        ('name = """two\nlines"""\nval = 5 m', ["not valid TOML"]),
        ("name = 7", ["name"]),
        ("single_risk = 1", ["single_risk"]),
        ("vdop = worst", ["line 2", '"text"']),
        pytest.param("val = " + "[" * 5000, ["top level"], id="deep"),
        pytest.param("a." * 20_000 + "a = 1", ["unknown name"], id="dotted key"),
        pytest.param("[" + "a." * 20_000 + "a]", ["top level"], id="dotted table"),
        pytest.param("val = {" + '"a".' * 20_000 + "a = 1}", ["top level"], id="dotted inline"),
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
        (CLEAN.encode("utf-16-le"), "UTF-16 without its mark; save it as UTF-8"),
        (b'{\\rtf1\\ansi\n\\f0 base = "CAT I"\\\n}', "rich text (RTF); save it as plain text"),
        (b"PK\x03\x04\x14\0", "word processor"),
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
    text = example.read_text(encoding="utf-8")
    uncommented = text.split("\n\n")[-1].replace("\n# ", "\n")[2:]
    assert load_scenario(save(text + uncommented)) == load_scenario(example)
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
        ("margin --set p_fault=0", ["p_fault", "between 0 and 1"]),
        ("margin --set p_fault=1,5e-5", ["p_fault", "decimal point"]),
        ("margin --set lat_deg=1 lon_deg=1 p_out=1%", ["p_out", "0.01"]),
        ("margin --set lat_deg=1 lon_deg=1 p_out=1.5", ["p_out", "between 0 and 1"]),
        ("margin --set p_out=0.01", ["p_out", "lat_deg and lon_deg"]),
        ("reproduce 3 --set p_fault=1e-6 --out out", ["p_fault", "12"]),
        ("margin --set lat_deg=433806N lon_deg=12204E", ["lon_deg", "ambiguous"]),
        ("margin --set lat_deg=N364030 lon_deg=W42956", ["lon_deg", "leading zeros"]),
        ("margin --set lat_deg=47.45", ["lon_deg"]),
        ("margin --set gad=C", ["lat_deg and lon_deg"]),
        ("margin --set lat_deg=1 lon_deg=1 aad=C", ["aad", "A, B"]),
        ("margin --set lat_deg=1 lon_deg=122.31N", ["lon_deg", "E or W"]),
        ("margin --set sigma_air=-1", ["sigma_air"]),
        ("margin --details", ["--details"]),
        ("margin home.toml", ["after --scenario"]),
        ("plot", ["'plot'"]),
    ],
)
def test_bad_arguments(cli, arguments, words):
    refused(cli(*arguments.split()), *words)


@pytest.mark.parametrize(
    ("name", "near"), [("colour", None), ("sigma_grd", "sigma_gnd"), ("lat", "lat_deg")]
)
def test_a_suggestion_appears_only_when_it_is_near(cli, name, near):
    refused(cli("margin", "--set", f"{name}=1"), f"one is '{near}'" if near else "valid are name,")


def test_help_has_examples_and_every_name(cli, capsys):
    status, bare, _ = cli()
    assert status == 0 and "laaslib margin --set" in bare
    for words in (["--help"], ["margin", "--help"], ["reproduce", "--help"]):
        with pytest.raises(SystemExit, match="0"):
            cli(*words)
        names = capsys.readouterr().out.partition("names for --set")[2]
        assert all(name in names for name in (*FIELDS, *SETTINGS, "(m)", "(degrees)"))


def test_only_dual_figures_with_two_receivers(cli):
    status, out, _ = cli("reproduce", "--set", "receivers=2", 9, "--out", "out", 12)
    assert status == 0 and "skipping 9, 12" in out


def test_two_receivers_leave_eight_figures(cli, monkeypatch):
    plans = []
    monkeypatch.setattr(reproduce, "reproduce", lambda plan, *_: plans.append(plan.parameters))
    assert cli("reproduce", "--out", "out", "--set", "receivers=2", "vdop=0.5")[0] == 0
    assert plans == [{figure: {"receivers": 2, "vdop": 0.5} for figure in range(1, 9)}]


def test_lab_keeps_edits_and_jupyters_defaults(cli, monkeypatch, tmp_path):
    calls = []
    monkeypatch.setattr(os, "execve", lambda _, command, __: calls.append(command))
    monkeypatch.setattr(subprocess, "call", lambda command, env: calls.append(command))  # Windows
    mine = tmp_path / "my work"
    cli("lab", mine)
    (mine / NOTEBOOKS[0].name).write_text("edited")
    (mine / NOTEBOOKS[1].name).unlink()
    assert "1 notebooks copied" in cli("lab", mine, "--", "--no-browser")[1]
    assert (mine / NOTEBOOKS[0].name).read_bytes() == b"edited"
    assert {x.name for x in mine.iterdir()} == {
        "glossary.md",
        "homework.md",
        *(x.name for x in NOTEBOOKS),
    }
    assert (mine / NOTEBOOKS[1].name).read_bytes() == NOTEBOOKS[1].read_bytes()
    assert calls[1][4:] == [
        f"--ServerApp.root_dir={mine.resolve()}",
        f"--FileContentsManager.root_dir={mine.resolve()}",
        f"--FileContentsManager.preferred_dir={mine.resolve()}",
        "--TerminalsExtensionApp.terminal_manager_class=laaslib._command.terminals.Terminals",
        f"--LabApp.default_url=/lab/tree/{NOTEBOOKS[0].name}",
        "--no-browser",
    ]
    cli("lab")
    assert calls[2][-1].endswith(f"/tree/notebooks/{NOTEBOOKS[0].name}")
