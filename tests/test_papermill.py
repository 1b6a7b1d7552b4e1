"""papermill called directly. One real run of each outcome; the rest replay its injected cell."""

import subprocess
import sys

import pytest
from helpers import NOTEBOOKS, printed, tagged
from papermill.translators import PythonTranslator

from laaslib import lesson


def papermill(folder, figure, *options):
    command = [sys.executable, "-m", "papermill", NOTEBOOKS[figure - 1], "out.ipynb", *options]
    return subprocess.run(command, cwd=folder, capture_output=True, timeout=300)


def test_text_numbers_and_another_letter_case_take_effect(tmp_path):
    options = "-p VAL 12 -p name 737 -p output_dir 2026 -r lat_deg 47.45 -r lon_deg 122.31W"
    done = papermill(tmp_path, 12, *options.split(), "-y", "common_cause: 1e-3")
    assert done.returncode == 0, done.stderr
    text = printed(tmp_path / "out.ipynb")
    assert "737: VAL 12 m" in text and "0.1 % common cause" in text
    assert b'"lat_deg": 47.45, "lon_deg": -122.31' in (tmp_path / "2026/fig12.json").read_bytes()


def test_a_misspelling_stops_the_run(tmp_path):
    done = papermill(tmp_path, 4, "-p", "sigma_gdn", "0.3")
    assert done.returncode == 1 and b"the nearest valid one is 'sigma_gnd'" in done.stderr


def start(figure, injected, own="", later=""):
    cells = [tagged(NOTEBOOKS[figure - 1], "parameters")[0].source + own]
    cells += [PythonTranslator.codify(injected), later]
    exec("\n".join(cells), namespace := {"_ih": cells})
    return lesson.start(figure, namespace), namespace


def test_a_readers_own_variables_stay_free():
    s, names = start(1, {"colour": "red"}, own="\ncolour = 'blue'", later="VAL = 7\nvall = 8")
    assert (s.val, names["colour"]) == (5.3, "red")


def test_a_setting_in_another_letter_case():
    assert start(6, {"Mask_Deg": "15"})[1]["mask_deg"] == 15


@pytest.mark.parametrize(
    ("injected", "problem"),
    [
        ({"colour": "red"}, "'colour' is not in this notebook's parameters cell; valid are"),
        ({"lat_deg": 47.45}, "'lat_deg' is not in this notebook's"),
        ({"val": 6, "VAL": 7}, "val is given twice"),
        ({"val": "false"}, "val must be a plain number"),
    ],
)
def test_what_cannot_take_effect_is_refused(injected, problem):
    with pytest.raises(ValueError, match=problem):
        start(1, injected)
