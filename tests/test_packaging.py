"""The package: its pins, its wheel, and the order of its imports."""

import ast
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import distribution

import pytest
import yaml
from helpers import NOTEBOOKS, ROOT, command, page
from packaging.requirements import Requirement

import laaslib

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
WANTED = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["test"]


def test_conda_pins_a_minor_version_of_all_that_pip_asks_for():
    environment = yaml.safe_load(page("environment.yml"))
    *packages, pip = environment["dependencies"]
    pins = dict(re.fullmatch(r"([\w-]+)=(\d+\.\d+)", package).groups() for package in packages)
    pins["matplotlib"] = pins.pop("matplotlib-base")  # conda's name for it without Qt
    wanted = list(map(Requirement, [*WANTED, "pip", "python" + PROJECT["requires-python"]]))
    assert sorted(pins) == sorted(x.name for x in wanted)
    assert all(pins[x.name] in x.specifier for x in wanted)
    assert environment["channels"] == ["conda-forge"] and pip == {"pip": ["-e ."]}


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_without_any_conda_its_target_fails_in_one_line(tmp_path):
    make = [shutil.which("make"), "test-conda"]
    done = subprocess.run(make, cwd=ROOT, env={"PATH": str(tmp_path)}, capture_output=True)
    assert done.returncode and (done.stdout + done.stderr).count(b"\n") == 1
    assert b"needs conda, mamba or micromamba" in done.stderr


def test_everything_is_pinned_and_no_index_is_named():
    pins = [
        re.fullmatch(r"([\w.-]+)==[\w.]+( ; .*)?", line)
        for line in page("constraints.txt").splitlines()
    ]
    assert all(pins)
    assert {Requirement(x).name.replace("_", "-") for x in WANTED} <= {pin[1] for pin in pins}
    assert distribution("laaslib").entry_points["laaslib"].value == "laaslib.cli:main"


@pytest.mark.parametrize(
    "machine", ["linux x86_64", "darwin arm64", "darwin x86_64", "win32 AMD64"]
)
def test_each_known_python_has_one_pin_of_a_package_and_a_later_one_has_none(machine):
    pins = list(map(Requirement, page("constraints.txt").splitlines()))
    newest = int(re.search(r"(?m)^NEWEST := 3\.(\d+)", page("Makefile"))[1])
    platform, processor = machine.split()

    def pinned(minor):
        there = {"sys_platform": platform, "platform_machine": processor}
        there |= {"python_version": f"3.{minor}", "python_full_version": f"3.{minor}.0"}
        return [pin.name for pin in pins if not pin.marker or pin.marker.evaluate(there)]

    for names in map(pinned, range(11, newest + 1)):
        assert len(names) == len(set(names))
        assert {Requirement(x).name.replace("_", "-") for x in WANTED} <= set(names)
    assert pinned(newest + 1) == []


def test_the_wheel_works_in_an_empty_folder(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site, empty = tmp_path / "site", tmp_path / "empty"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    empty.mkdir()
    added = sorted(path.name for path in site.iterdir())  # and so nothing to Jupyter's folders
    assert added == ["laaslib", f"laaslib-{laaslib.__version__}.dist-info"]
    assert (site / "laaslib/_command/jupyter/labconfig/default_setting_overrides.json").exists()
    shipped = sorted(p.name for p in (site / "laaslib/notebooks").iterdir())
    assert shipped == [*(p.name for p in NOTEBOOKS), "glossary.md", "homework.md"]
    # A stand-in for JupyterLab shows that the unpacked copy is the one in use.
    # `make test-lowest` and `make test-pip` regenerate the figures from a wheel.
    (site / "jupyterlab.py").write_text("import sys; print(*sys.argv)")
    env = {"PYTHONPATH": str(site)}
    assert f"/lab/tree/{NOTEBOOKS[0].name}" in command("lab", cwd=empty, env=env).stdout
    assert sorted(p.name for p in (empty / "laaslib-notebooks").iterdir()) == shipped


# The four parts. A module or folder may import only those that stand before it.
PAPER = "_version _checks scenario _figures _wording _model single dual simulate paper"
STATION = "_readers almanac _sites geometry gbas _answer study"
LESSONS = "_peaks canvas _lessons plots widgets lesson"
COMMAND = "_command cli"
ORDER = f"{PAPER} {STATION} {LESSONS} {COMMAND}".split()


def test_imports_run_one_way():
    for path in (ROOT / "laaslib").rglob("*.py"):
        if path.stem.startswith("__"):
            continue
        parts = path.relative_to(ROOT / "laaslib").with_suffix("").parts
        text = path.read_text(encoding="utf-8")
        assert parts[0] in f"{LESSONS} {COMMAND}".split() or "matplotlib" not in text
        text = re.sub(r"(?m)^if TYPE_CHECKING:\n.*", "", text)  # which imports nothing
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not re.search(r"(from|import) laaslib", ast.unparse(node)), path.name
            if isinstance(node, ast.ImportFrom) and node.level:
                for alias in node.names:
                    target = [*parts[: -node.level], *filter(None, [node.module]), alias.name]
                    top = target[0].split(".")[0]
                    assert ORDER.index(top) <= ORDER.index(parts[0]), (path.name, target)
                    assert alias.name == top or not alias.name.startswith("_"), (path.name, target)
            if isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr):
                own = ast.unparse(node.value) == "self"
                assert own or node.attr in ("_asdict", "_make", "_replace"), (path.name, node.attr)


def test_importing_the_package_loads_nothing_heavy():
    heavy = {"papermill", "matplotlib", "scipy.stats", "jupyter_client"}
    code = f"import sys, laaslib.cli; sys.exit(len({heavy} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_it_can_be_cited():
    citation = yaml.safe_load(page("CITATION.cff"))
    assert citation.keys() >= {"cff-version", "message", "title", "authors"}  # the format's own
    assert citation["version"] == laaslib.__version__ == distribution("laaslib").version
    assert f"## {laaslib.__version__}" in page("CHANGELOG.md")
    assert (
        citation["authors"] == [{"name": "The laaslib project"}] and "paper" in citation["message"]
    )
    assert citation["references"][0]["authors"][0]["family-names"] == "Shively"
