"""Real runs: with other parameters, in hostile surroundings, and going wrong."""

import contextlib
import dataclasses
import gc
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import psutil
import pytest
from filelock import FileLock
from helpers import (
    NOTEBOOKS,
    ROOT,
    posix_only,
    printed,
    results,
    snapshot,
)
from samples import YUMA

from laaslib import CAT_III, load_scenario
from laaslib._command import kernels, writing
from laaslib._command import results as results_json
from laaslib.cli import main


@pytest.fixture
def out(tmp_path):
    """Earlier outputs, in a folder with an awkward name."""
    folder = tmp_path / "mes résultats {図} 1"
    shutil.copytree(ROOT / "figures", folder, ignore=shutil.ignore_patterns("executed"))
    shutil.copytree(ROOT / "notebooks", folder / "executed")
    return folder


def spoil(folder, code):
    """Quick stand-ins for notebooks. Each publishes new files; number 4 then runs `code`."""
    copies = folder / "my {copies}"
    copies.mkdir()
    for figure in (1, 4, 5):
        scenario = dataclasses.asdict(CAT_III.replace(val=6))  # as these tests ask
        empty = {"settings": {}, "rows": [], "notices": []}
        record = json.dumps({"scenario": scenario, "first_cell": scenario} | empty)
        cells = [
            f"import os, pathlib\nonly_in_{figure} = 1\nprint(f'VAL {{val:g}} m')\n"
            "for kind in ('png', 'pdf', 'csv', 'json'):\n"
            f"    pathlib.Path(output_dir, 'fig{figure:02d}.' + kind).write_text({record!r})"
        ]
        if figure == 4:
            cells += [f"pathlib.Path({str(folder / 'pid')!r}).write_text(str(os.getpid()))", code]
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        nbformat.write(notebook, copies / NOTEBOOKS[figure - 1].name)
    return copies


def test_the_stand_ins_change_the_outputs_if_nothing_goes_wrong(out, tmp_path, cli, recwarn):
    gc.collect()  # what other tests left
    recwarn.clear()
    code = "assert 'only_in_1' not in dir()"  # each notebook has a kernel of its own
    before, options = snapshot(out), ("--notebooks", spoil(tmp_path, code), "--set", "val=6")
    assert cli("reproduce", 1, 4, "--jobs", 1, "--out", out, *options)[0] == 0
    changed = {name.name for name, data in snapshot(out).items() if before[name] != data}
    assert changed > {"fig01.png", "fig04.csv", "results.json"}

    gc.collect()  # nothing is left open in the caller
    assert not [str(found.message) for found in recwarn if found.category is ResourceWarning]


def test_each_figure_keeps_the_parameters_of_its_own_run(out, cli):
    before = results(out)
    status, said, errors = cli("reproduce", 1, "--set", "val=12", "--out", out)
    assert status == 0, errors
    for text in (said, (out / "results.md").read_text(encoding="utf-8")):
        assert "mixes runs: results under one name differ in val, vdop." in text
    after = results(out)
    assert after["scenarios"] == before["scenarios"] | {
        "1": dataclasses.asdict(CAT_III.replace(val=12, vdop="worst"))
    }
    for old, new in zip(before["claims"], after["claims"], strict=True):
        assert new["verdict"] == "not comparable" if new["figure"] == 1 else new == old
    assert all(b"val=12.0" in (out / f"fig01.{kind}").read_bytes() for kind in ("png", "pdf"))
    metadata = nbformat.read(out / "executed" / NOTEBOOKS[0].name, 4).metadata
    assert len(json.dumps(metadata)) < 2000  # and holds no copy of the notebook
    text = printed(out / "executed" / NOTEBOOKS[0].name)
    assert "(modified)" in text and "Printed" not in text and "(worst allowed)" in text


@pytest.mark.corners
def test_a_users_system_with_a_hostile_name(tmp_path, cli):
    name = '=1+1, $\\bad{$ "); import os # <b>*é*</b> | {x}\n[a](b)'
    file, out = tmp_path / "mine.toml", tmp_path / "out"
    site = 'lat_deg = 0\nlon_deg = "151.2E"\nalmanac_path = "three.alm"\ncommon_cause = 0.1'
    file.write_text(f'base = "CAT I"\nname = {json.dumps(name)}\nsatellites = 12\nval = 8\n{site}')
    (tmp_path / "three.alm").write_text(YUMA)
    status, said, errors = cli(
        "reproduce", 6, 12, "--scenario", file, "--out", out, "--set", "lat_deg=33S"
    )
    assert status == 0, errors
    s, stored = load_scenario(file), results(out)
    assert s.name == name and len(list(out.glob("*.png"))) == len(list(out.glob("*/*.ipynb"))) == 2
    assert all(used == dataclasses.asdict(s) for used in stored["scenarios"].values())
    assert stored["settings"]["12"].items() >= {("almanac_path", "three.alm"), ("lat_deg", -33)}
    assert stored["answer"]["row"]["meets"] is False and "PRN 17 (health 063)" in said
    text = printed(out / "executed" / NOTEBOOKS[5].name)
    assert "PRN 17 (health 063)" in text
    assert "With 0 out, 0.0% of the skies" in text
    assert {row["verdict"] for row in stored["claims"]} == {"not comparable"}
    markdown = (out / "results.md").read_text(encoding="utf-8")
    assert not any(markup in markdown for markup in ("<b>", "*é*", "[a]", "$"))
    assert "No sky is available here" in markdown and markdown.count("Background, not your") == 2


@pytest.mark.parametrize(
    ("code", "error"),
    [
        ("1 / 0", "ZeroDivisionError: division by zero"),
        pytest.param(
            "while True: pass", "timed out after 2 s:\nwhile True: pass", marks=pytest.mark.corners
        ),
        pytest.param(
            "os._exit(3)",
            "Kernel died. Memory may have run out: try --jobs 1",
            marks=pytest.mark.corners,
        ),
        pytest.param(
            "# mine\n%%time\npass",
            "UsageError: Line magic function `%%time` not found",
            marks=pytest.mark.corners,
        ),
        ("pathlib.Path(output_dir, 'fig04.pdf').unlink()", "did not call lesson.publish"),
    ],
)
def test_a_failed_notebook_loses_nothing(out, tmp_path, code, error, cli):
    before = snapshot(out)
    timeout = 2 if "timed out" in error else 120  # a busy machine must not cause another failure
    options = "--notebooks", spoil(tmp_path, code), "--timeout", timeout, "--set", "val=6"
    status, output, errors = cli("reproduce", 1, 4, "--out", out, *options)
    copy = out / "executed" / "failed" / NOTEBOOKS[3].name
    assert (status, output) == (1, "") and "Traceback" not in errors
    for text in (f"{copy.name} failed", error, str(copy), "earlier"):
        assert text in errors
    assert "VAL 6 m" in printed(copy)
    assert snapshot(out) == before
    assert not psutil.pid_exists(int((tmp_path / "pid").read_text()))


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", pytest.param("SIGTERM", marks=pytest.mark.corners)])
def test_an_interruption_loses_nothing(out, tmp_path, name, cli):
    code = f"import signal\nos.kill({os.getpid()}, signal.{name})\nwhile True: pass"
    before, options = snapshot(out), ("--notebooks", spoil(tmp_path, code), "--set", "val=6")
    others = psutil.Process().children(recursive=True)
    status, _, errors = cli("reproduce", 1, 4, "--out", out, *options)
    assert status == 130 and "Traceback" not in errors
    assert set(psutil.Process().children(recursive=True)) <= set(others)
    assert snapshot(out) == before


@posix_only
@pytest.mark.corners
def test_nor_does_one_while_the_kernels_start(out, tmp_path):
    before, copies = snapshot(out), spoil(tmp_path, "while True: pass")
    arguments = ["reproduce", "1", "4", "5", "--notebooks", copies, "--out", out, "--set", "val=6"]
    with psutil.Popen([sys.executable, "-m", "laaslib", *arguments], stderr=subprocess.PIPE) as run:
        try:
            while not run.children():
                assert run.poll() is None
                time.sleep(0.02)
            started = run.children(recursive=True)
            run.send_signal(signal.SIGINT)
            error = run.communicate(timeout=100)[1]
        finally:
            if run.poll() is None:
                run.kill()
    assert run.returncode == 130 and b"Traceback" not in error
    assert started and not any(kernel.is_running() for kernel in started)
    assert snapshot(out) == before


def test_a_write_error_loses_nothing(out, tmp_path, cli):
    (out / "executed" / NOTEBOOKS[3].name).unlink()
    (out / "executed" / NOTEBOOKS[3].name).mkdir()
    before = snapshot(out)
    options = "--notebooks", spoil(tmp_path, "pass"), "--set", "val=6"
    status, _, errors = cli("reproduce", 1, 4, "--out", out, *options)
    assert status == 1 and "cannot write" in errors and NOTEBOOKS[3].name in errors
    assert snapshot(out) == before


def test_a_write_error_half_way_is_rolled_back(tmp_path, monkeypatch):
    def replace(source, target):
        if target.name == "c":
            raise OSError("disk full")
        os.replace(source, target)  # noqa: PTH105

    (tmp_path / "a").write_text("old")
    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(OSError, match="disk full"):
        writing.replace_all({tmp_path / name: b"new" for name in "abc"}, tmp_path)
    assert snapshot(tmp_path) == {Path("a"): b"old"}


def test_an_undo_that_fails_is_named_and_its_backup_kept(out, tmp_path, cli, monkeypatch):
    def replace(source, target):
        is_an_undo = source.suffix != ".new"
        if target.name == ("fig04.png" if is_an_undo else "fig04.pdf"):
            raise PermissionError(f"{target.name} is in use")
        os.replace(source, target)  # noqa: PTH105

    before, options = snapshot(out), ("--notebooks", spoil(tmp_path, "pass"), "--set", "val=6")
    monkeypatch.setattr(Path, "replace", replace)
    status, _, errors = cli("reproduce", 4, "--out", out, *options)
    after = snapshot(out)
    assert [name.name for name in before if after[name] != before[name]] == ["fig04.png"]
    (backup,) = out.glob("executed/*/fig04.png")
    assert backup.read_bytes() == before[Path("fig04.png")]
    assert status == 1 and "fig04.pdf is in use" in errors and "earlier runs" not in errors
    assert f"{out / 'fig04.png'} is from this failed run" in errors and str(backup) in errors


def write_files(plan, scratch, *_):
    """In place of `kernels.run`, for one notebook."""
    ((figure, path),) = plan.notebooks.items()
    record = {"scenario": vars(CAT_III), "settings": {}, "rows": [], "notices": []}
    for name in (path.name, *(f"fig{figure:02d}.{x}" for x in ("png", "pdf", "csv", "json"))):
        (scratch / name).write_text(json.dumps(record | {"first_cell": {}}))


def test_ctrl_c_while_another_run_holds_the_lock(out, cli, monkeypatch):
    class Interrupted(FileLock):
        def acquire(self, *arguments, **options):
            signal.raise_signal(signal.SIGINT)
            return super().acquire(*arguments, **options)

    before = snapshot(out)
    monkeypatch.setattr(kernels, "run", write_files)
    monkeypatch.setattr("laaslib._command.reproduce.FileLock", Interrupted)
    with FileLock(out / "executed" / ".lock"):
        assert cli("reproduce", 1, "--out", out)[0] == 130
    assert snapshot(out) == before


def test_two_runs_that_publish_at_once_both_keep_their_results(tmp_path, monkeypatch):
    """Each waits between reading the results and writing them, for the other to read them too."""
    both_have_read, update = threading.Barrier(2), results_json.updated

    def slowly(*arguments):
        with contextlib.suppress(threading.BrokenBarrierError):
            both_have_read.wait(timeout=1)
        return update(*arguments)

    monkeypatch.setattr(results_json, "updated", slowly)
    monkeypatch.setattr(kernels, "run", write_files)
    with ThreadPoolExecutor() as pool:
        runs = [["reproduce", figure, "--out", str(tmp_path)] for figure in "13"]
        assert list(pool.map(main, runs)) == [0, 0]
    assert list(results(tmp_path)["scenarios"]) == ["1", "3"]
