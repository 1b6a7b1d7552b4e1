"""papermill called directly. One real run of each outcome; the rest replay its injected cell."""

import pytest
from click.testing import CliRunner
from helpers import NOTEBOOKS, printed, tagged
from papermill import cli
from papermill.translators import PythonTranslator

from laaslib import lesson


def papermill(folder, figure, *options):
    """Its command, in this process."""
    arguments = [NOTEBOOKS[figure - 1], folder / "out.ipynb", "--cwd", folder, *options]
    return CliRunner().invoke(cli.papermill, list(map(str, arguments)))


def test_text_another_letter_case_and_a_pipelines_own_name(tmp_path):
    options = "-p VAL 12 -p name 737 -p output_dir 2026 -r lat_deg 47.45N -p run_id 7"
    done = papermill(tmp_path, 6, *options.split(), "-y", "{p_out: 1e-3, lon_deg: 4:46}")
    assert done.exit_code == 0, done.exception
    text = printed(tmp_path / "out.ipynb")
    assert "737: VAL 12 m" in text
    assert "'run_id' is not a parameter" in text and "lon_deg = 286 is read as 74 W" in text
    record = (tmp_path / "2026/fig06.json").read_bytes()
    assert b'"lat_deg": 47.45, "lon_deg": 286.0' in record and b'"p_out": 0.001' in record


def test_a_misspelling_stops_the_run(tmp_path):
    done = papermill(tmp_path, 4, "-p", "sigma_gdn", "0.3")
    assert done.exit_code == 1 and "the nearest valid one is 'sigma_gnd'" in str(done.exception)


def start(figure, injected, ending=""):
    cells = [f"{tagged(NOTEBOOKS[figure - 1], 'parameters')[0].source}\n{ending}"]
    cells += [PythonTranslator.codify(injected), "import numpy as np\nk_ffmd = 5.81"]
    exec("\n".join(cells), namespace := {"_ih": cells})  # IPython's history
    return lesson.start(figure, namespace), namespace


def test_a_readers_own_variables_change_nothing_when_all_runs_again(capsys):
    _, namespace = start(12, {})
    exec("VAL = 7\nvall = 8\ncolour = 'red'", namespace)
    assert lesson.start(12, namespace).val == 5.3
    assert "Notice" not in capsys.readouterr().out


@pytest.mark.parametrize("ending", ["import math", "from math import tau", "def mine(): pass"])
def test_it_does_not_matter_how_the_parameters_cell_ends(ending):
    assert start(1, {"VAL": 12}, ending)[0].val == 12
    with pytest.raises(ValueError, match="nearest valid one is 'sigma_gnd'"):
        start(1, {"sigma_gdn": 1}, ending)


def test_a_slip_in_the_parameters_cell_itself_gets_a_notice(capsys):
    start(1, {}, "sigma_gdn = 0.5\ncolour = 'red'")
    assert capsys.readouterr().out.count("Notice") == 1


def test_a_setting_in_another_letter_case():
    assert start(6, {"Mask_Deg": "15"})[1]["mask_deg"] == 15


@pytest.mark.parametrize(
    "name", ["run_id", "date", "seed", "lat_deg", "vals", "k_md2", "output_path", "mean", "sigma"]
)
def test_a_name_of_its_own_gets_a_notice(name, capsys):
    assert start(1, {name: 7})[1][name] == 7
    assert f"Notice: '{name}' is not a parameter" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("injected", "problem"),
    [
        ({"vall": 6}, "nearest valid one is 'val'"),
        ({"vdpo": 6}, "nearest valid one is 'vdop'"),
        ({"run_id": 7, "KMD": 4}, "nearest valid one is 'k_md'"),
        ({"recievers": 4}, "nearest valid one is 'receivers'"),
        ({"val": "false"}, "val must be a plain number"),
        ({"lat_deg": 2618}, "put that in quotes"),
        ({"p_fault": 2}, "p_fault must lie"),
    ],
)
def test_what_cannot_take_effect_is_refused(injected, problem):
    with pytest.raises(ValueError, match=problem):
        start(12, injected)
