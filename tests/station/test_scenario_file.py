"""Scenario files, as people save them."""

import dataclasses

import pytest
from helpers import ROOT, command, refused
from pytest import approx
from samples import CLEAN, EXPECTED

from laaslib import CAT_III, load_scenario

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


def test_an_empty_file_gets_one_line(save):
    done = command("margin", "--scenario", save(b""))  # pytest would catch a logger's line
    refused((done.returncode, done.stdout, done.stderr), "no parameters")


@pytest.mark.parametrize("run", ['"', "'", "`", '"a', "\r", "\v"])
def test_a_long_run_of_one_mark_gets_one_line(cli, save, run):
    """If any step were quadratic, this would take hours."""
    file = save("name = " + run * (900_000 // len(run)) + 'x"')
    refused(cli("margin", "--scenario", file), "site.toml")
