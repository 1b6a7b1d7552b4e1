"""The commands of the teacher's guide, as they stand in it."""

import re
import shlex
import subprocess
import sys

import nbformat
from helpers import NOTEBOOKS, ROOT, command, results, tagged

GUIDE = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")


def words(start):
    return shlex.split(re.search(rf"^{start} .*", GUIDE, re.MULTILINE)[0])[1:]


def nbconvert(folder, *arguments):
    run = [sys.executable, "-m", "nbconvert", *arguments]
    subprocess.run(run, cwd=folder, check=True, capture_output=True)


def test_the_student_edition(tmp_path):
    _, pattern, *options = words("jupyter nbconvert")
    nbconvert(tmp_path, *ROOT.glob(pattern), *options)
    for path in NOTEBOOKS:
        solutions = [cell.id for cell in tagged(path, "solution")]
        kept = [cell.id for cell in nbformat.read(path, 4).cells if cell.id not in solutions]
        copy = tmp_path / "student" / path.name
        assert [cell.id for cell in nbformat.read(copy, 4).cells] == kept
        assert b"Solution 1" not in copy.read_bytes()


def test_solutions_stay_folded_in_an_html_export(tmp_path):
    nbconvert(tmp_path, NOTEBOOKS[0], "--to", "html", "--output-dir", ".")
    page = (tmp_path / f"{NOTEBOOKS[0].stem}.html").read_text(encoding="utf-8")
    unfolded = re.sub(r"(?s)<details>.*?</details>", "", page)
    for spoiler in ("A fault alone never misleads", "Alert from 6.82 m"):
        assert spoiler in page and spoiler not in unfolded
    assert "Check of solution" not in unfolded


def test_the_homework(tmp_path, save, cli):
    file = save(re.search(r"(?s)```text\n(.*?)```", GUIDE)[1], "home.toml")
    done = command(*words("laaslib reproduce"), cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert len(list(tmp_path.glob("hand-in/*.png"))) == 7
    scenarios, site = map(results(tmp_path / "hand-in").get, ("scenarios", "site"))
    assert scenarios["4"]["vdop"] == scenarios["1"]["vdop"] / 2
    assert site["settings"]["lat_deg"] == 43 + 38 / 60 + 6 / 3600 and site["available"][0] > 200
    # The hand-in and `margin` say the same, line for line.
    report = (tmp_path / "hand-in/results.md").read_text(encoding="utf-8")
    lines = cli("margin", "--scenario", file)[1].partition("\nAt ")[2].split("\n\n")[0].splitlines()
    assert len(lines) == 9 and "mixes runs" not in report
    assert all(f"| {line[41:]} |" in report.partition("## Figure")[0] for line in lines[2:])
