"""The look of the figures."""

import ast
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
import refresh
from helpers import FIGURES, NOTEBOOKS, series, tagged
from matplotlib.colors import to_hex
from pytest import approx
from scipy.stats import norm

from laaslib import CAT_I, CAT_III, canvas, dual, lesson, paper, plots, single
from laaslib._lessons import drawings, files
from laaslib._lessons.series import named
from laaslib._model import gaussian

each = pytest.mark.parametrize("figure", FIGURES)


@each
@pytest.mark.parametrize("reference", [False, True])
def test_no_label_is_clipped_or_lies_over_a_curve(figure, reference):
    fig = plots.figure(figure, reference=reference)
    fig.canvas.draw()
    (ax,) = fig.axes
    assert all(re.search(r"\(.+\)$", label) for label in (ax.get_xlabel(), ax.get_ylabel()))
    for label in (*fig.texts, *fig.legends, *ax.texts, ax.xaxis.label, ax.yaxis.label):
        box = label.get_window_extent()
        assert fig.bbox.contains(*box.min) and fig.bbox.contains(*box.max)
        # A contour's label lies along it, so its upright box says nothing.
        if box.overlaps(ax.bbox) and not (label in ax.texts and label.get_rotation()):
            paths = (line.get_transform().transform_path(line.get_path()) for line in ax.lines)
            assert not any(path.intersects_bbox(box, filled=False) for path in paths)


@each
def test_curves_differ_without_colour_and_an_added_one_has_its_own(figure):
    ax = plots.figure(figure).axes[0]
    labelled = [line for line in ax.lines if not line.get_label().startswith("_")]
    looks = {(str(x._unscaled_dash_pattern), x.get_linewidth(), x.get_marker()) for x in labelled}
    assert len(looks) == len(labelled)

    taken = {to_hex(line.get_color()) for line in ax.lines}
    added = [to_hex(ax.plot([1, 2], label="Mine")[0].get_color()) for _ in range(3)]
    assert len(set(added) - taken) == 3


@pytest.mark.parametrize("s", [CAT_I, CAT_III, CAT_I.replace(receivers=4)])
def test_contours_lie_on_their_levels(s):
    fig = plots.figure(9, s)
    rings = {float(name[4:]): xy for name, xy in named(fig) if name.startswith("P = ")}
    assert len(rings) == 5 and fig.axes[0].get_aspect() == 1
    slanted = [text for text in fig.axes[0].texts if text.get_rotation()]
    assert len(slanted) == (5 if s.receivers == 3 else 0)  # four leave no room for them
    for level, ring in rings.items():
        values = dual.pmi_given_errors(s, *ring[(ring > 0).all(1)].T)
        assert np.quantile(values, [0.2, 0.8]) == approx(level, rel=1e-2)  # the rest is a cliff
        sides = np.diff(ring, axis=0)
        turns = np.diff(np.unwrap(np.arctan2(sides[:, 1], sides[:, 0])))
        assert turns.max() < 0.03  # it turns one way, so it has no notch


def test_titles_claim_only_what_is_true():
    def title(s):
        return plots.figure(3, s).get_suptitle()

    assert "CAT III: VAL 5.3 m" in title(CAT_III) and "rounding of 5.046" in title(CAT_III)
    assert "CAT III (modified): VAL 12 m" in title(CAT_III.replace(val=12))
    assert "worst" not in title(CAT_III.replace(val=12)) + title(CAT_III.replace(vdop=4.9))
    assert "worst allowed" in title(CAT_III.replace(val=12, vdop="worst"))
    assert "always alerts" in title(CAT_III.replace(vdop=12))
    for figure in (1, 4):
        air = CAT_III.replace(sigma_air=0.2, vdop="worst")
        assert "E_max, 5.72 m" in plots.figure(figure, air).get_suptitle()
    assert "too small" in title(CAT_III.replace(k_md=45, vdop=0.5))


@pytest.mark.parametrize(
    "draw",
    [
        lambda ax, s: ax.bar([1, 2], [3, 4]),
        lambda ax, s: ax.scatter([1], [2]),
        lambda ax, s: ax.imshow([[1, 2]]),
        lambda ax, s: ax.pcolormesh([[1, 2]]),
        lambda ax, s: ax.contourf([[1, 2], [3, 4]]),
    ],
)
def test_a_drawing_without_lines_gets_no_false_caption(draw):
    assert "too small" not in plots.figure(2, draw=draw).get_suptitle()


def test_the_package_holds_the_notebooks_drawings():
    assert [n for n in FIGURES if tagged(NOTEBOOKS[n - 1], "figure")] == [1, 2, 4, 5, 7, 9, 11]
    saved = refresh.DRAWINGS.read_text(encoding="utf-8")
    assert refresh.drawings(NOTEBOOKS) == saved, "run `make notebooks`"
    names = [getattr(x, "attr", getattr(x, "id", "")) for x in ast.walk(ast.parse(saved))]
    assert not [name for name in names if name.startswith("_")]


def publish(fig, folder):
    lesson.start(2, names := {"output_dir": folder})
    lesson.publish(fig, paper.compare(2, CAT_I), names)


@pytest.mark.usefixtures("unpainted")
def test_a_label_stays_text_in_a_spreadsheet(tmp_path):
    labels = {
        "=1+1": "'=1+1", "+1 m bias": "'+1 m bias", "-3 dB": "'-3 dB", "@A1": "'@A1",
        " =2": "'=2", "one\r=3": "one =3", "σ, in m": "σ, in m",
    }  # fmt: skip
    fig = plots.figure(2)
    for label in labels:
        fig.axes[0].plot([1, 2], [3e-4, 4e-4], gid=label)
    publish(fig, tmp_path)
    assert list(series(tmp_path / "fig02.csv"))[2:] == list(labels.values())


@pytest.mark.usefixtures("unpainted")
def test_what_a_reader_adds_reaches_the_legend_and_the_csv(tmp_path):
    def draw(ax, s):
        drawings.draw_spike(ax, s)
        ax.plot([1, 2], [3e-4, 4e-4], label="In the cell")

    fig = plots.figure(2, draw=draw)
    fig.axes[0].scatter([5], [6e-4], label="Afterwards")
    fig.axes[0].axhline(7e-4, label="A level")
    publish(fig, tmp_path)
    (legend,) = fig.legends
    assert [x.get_text() for x in legend.texts][2:] == ["In the cell", "Afterwards", "A level"]
    found = series(tmp_path / "fig02.csv")
    assert found["In the cell"].tolist() == [[1, 3e-4], [2, 4e-4]]
    assert found["Afterwards"].tolist() == [[5, 6e-4]] and set(found["A level"][:, 1]) == {7e-4}


@pytest.mark.parametrize("figure", [1, 2, 4, 5, 11])
def test_the_curves_go_on_if_a_reader_widens_the_axes(figure):
    ax = plots.figure(figure).axes[0]
    assert max(ax.lines[0].get_xdata()) > 4 * ax.get_xlim()[1]


@pytest.mark.parametrize("figure", [1, 4, 3, 6, 8, 10, 12])
@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.corners
def test_odd_scenarios_fit_the_page(figure):
    few = {"receivers": 2 if figure < 9 else 4, "name": "Long name " * 30, "sigma_air": 0.1}
    for changes in ({"vdop": 30}, {"vdop": 0.01}, few | {"vdop": "worst"}):
        fig = plots.figure(figure, CAT_III.replace(**changes))
        fig.draw_without_rendering()
        for label in (*fig.texts, *fig.legends):
            box = label.get_window_extent()
            assert fig.bbox.contains(*box.min) and fig.bbox.contains(*box.max)
        assert fig.axes[0].bbox.height > fig.bbox.height / 2


@pytest.mark.parametrize("s", [CAT_I, CAT_III])
@pytest.mark.parametrize(
    "change",
    [{"vdop": 2}, {"vdop": 3.3}, {"k_md": 3.4}, {"sigma_gnd": 0.1}, {"val": 15}, {"val": 20}],
)
def test_an_added_spike_reaches_its_peak(s, change):
    other = s.replace(**change)
    sizes = canvas.spike_sizes(plt.gca(), s)
    assert single.pmi_given_error(other, sizes).max() == approx(norm.sf(other.k_md), rel=0.02)


@pytest.mark.parametrize("figure", [2, 3, 7, 8, 11, 12])
def test_the_axis_grows_for_an_added_curve(figure):
    def draw(ax, s):
        plots.drawing(figure)(ax, s)
        x, y = ax.lines[0].get_data()
        ax.plot(x, 30 * y)

    ax = plots.figure(figure, draw=draw).axes[0]
    bottom, top = ax.get_ylim()
    assert top / 20 < max(ax.lines[-1].get_ydata()) < top
    assert bottom == approx(1e-12 * top if figure in (7, 8) else 0, abs=0)


@pytest.mark.parametrize("figure", [3, 12])
@pytest.mark.corners
def test_no_file_hangs_on_the_last_digits_of_a_probability(figure, monkeypatch, tmp_path):
    def written(stem):
        dual._worst_uniform.cache_clear()
        files.write(plots.figure(figure), CAT_III, {}, tmp_path / stem / "fig03")
        return [(tmp_path / stem / f"fig03.{kind}").read_bytes() for kind in ("csv", "png", "pdf")]

    here, exact = written("here"), gaussian.ndtr
    monkeypatch.setattr(gaussian, "ndtr", lambda x: exact(x) * (1 + 3e-14))
    monkeypatch.setattr(gaussian, "_WEIGHTS", gaussian._WEIGHTS * (1 + 3e-14))
    assert written("there") == here


@pytest.mark.parametrize("figure", [9, 10, 11, 12])
def test_no_point_hangs_on_the_last_digits_of_a_search(figure, monkeypatch):
    def points():
        return np.vstack([xy for name, xy in named(plots.figure(figure)) if name != "ridge"])

    def jittered(search):
        return lambda s: type(found := search(s))(found[0] * (1 + 1e-7), found[1])

    before = points()
    for name in ("peak", "worst_uniform"):
        monkeypatch.setattr(dual, name, jittered(getattr(dual, name)))
    assert (points() == before).all()


def test_one_line_brings_a_later_curve_into_the_legend_on_screen():
    fig = plots.figure(2)
    fig.axes[0].plot([1, 2], label="Afterwards")
    plots.legend(fig)
    (legend,) = fig.legends
    assert legend.texts[-1].get_text() == "Afterwards"


@pytest.mark.parametrize("figure", [11, 12])
def test_the_curve_shows_no_corner(figure):
    ax = plots.figure(figure).axes[0]
    u = np.linspace(*ax.get_xlim(), 1000)
    off = np.interp(u, *ax.lines[0].get_data()) - dual.pmi_uniform(paper.scenario(figure), u)
    assert np.abs(off).max() < 1e-3 * ax.get_ylim()[1]  # under a pixel of the published picture
