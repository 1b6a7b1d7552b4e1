"""The command's arguments, and each refusal that comes before a kernel starts."""

import pytest
from helpers import refused

from laaslib._command import reproduce
from laaslib._readers.parameters import FIELDS, SETTINGS

pytestmark = pytest.mark.usefixtures("no_kernel")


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
