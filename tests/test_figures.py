"""The look of the figures, and the sliders that redraw them."""

import ast
import itertools
import re

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
import pytest
import refresh
from helpers import FIGURES, NOTEBOOKS, ROOT, code_cells, series, tagged
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from pytest import approx
from scipy.stats import norm

from laaslib import CAT_I, CAT_III, canvas, dual, lesson, paper, plots, single, widgets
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

    assert "CAT III: VAL 5.3 m" in title(CAT_III) and "worst allowed" in title(CAT_III)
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
def test_odd_scenarios_fit_the_page(figure):
    few = {"receivers": 2 if figure < 9 else 4, "name": "Long name " * 30, "sigma_air": 0.1}
    for changes in ({"vdop": 30}, {"vdop": 0.01}, few | {"vdop": "worst"}):
        fig = plots.figure(figure, CAT_III.replace(**changes))
        fig.draw_without_rendering()
        for label in (*fig.texts, *fig.legends):
            box = label.get_window_extent()
            assert fig.bbox.contains(*box.min) and fig.bbox.contains(*box.max)
        assert fig.axes[0].bbox.height > fig.bbox.height / 2


def parts(panel):
    controls, (picture, numbers) = (box.children for box in panel.children)
    return controls[:-1], controls[-1], picture, numbers


@pytest.mark.parametrize("figure", [1, 2, 4, 5, 6, 7, 8, 9, 12])
@pytest.mark.usefixtures("unpainted")
def test_each_slider_redraws_and_reset_undoes_it(figure):
    sliders, reset, picture, numbers = parts(widgets.explore(figure))
    assert 2 <= len(sliders) <= 4 and isinstance(reset, ipywidgets.Button)
    fields = widgets._SLIDERS.get(figure, widgets._USUAL)
    assert [x.value for x in sliders] == [getattr(paper.scenario(figure), f) for f in fields]
    start = picture.value, numbers.value
    for slider in sliders:
        before = picture.value, numbers.value
        slider.value += 1
        assert picture.value != before[0] and numbers.value != before[1], slider.description
    reset.click()
    assert (picture.value, numbers.value) == start and not plt.get_fignums()


@pytest.fixture
def shown(monkeypatch):
    """The figures that `plots.figure` makes from now on."""
    figures, make = [], plots.figure

    def keep(*arguments, **options):
        figures.append(make(*arguments, **options))
        return figures[-1]

    monkeypatch.setattr(plots, "figure", keep)
    return figures


@pytest.mark.parametrize("figure", [1, 3, 4, 5, 6, 7, 8, 10, 11])  # each drawing and slider
@pytest.mark.filterwarnings("error::UserWarning")
def test_every_corner_gives_a_picture_or_a_sentence(figure, shown, monkeypatch):
    def paint(fig, file, **_):
        """In one pass, where `savefig` takes two."""
        FigureCanvasAgg(fig).print_png(file, pil_kwargs={"compress_level": 0})

    monkeypatch.setattr(plt.Figure, "savefig", paint)
    start = paper.scenario(figure)
    fields = widgets._SLIDERS.get(figure, widgets._USUAL)
    for ends in itertools.product((1, 2), repeat=len(fields)):
        if sum(ends) % 2:  # the other half still has every three sliders at every corner
            continue
        corner = [widgets._RANGES[field][end] for field, end in zip(fields, ends, strict=True)]
        s = start.replace(**dict(zip(fields, corner, strict=True)))
        png, text = widgets._render(figure, start, s)
        assert png.startswith(b"\x89PNG") and not re.search(r"\b(nan|inf)\b", text)
        ax, title = shown[-1].axes[0], shown[-1].get_suptitle()
        points = np.vstack([np.empty((0, 2)), *(xy for _, xy in named(shown[-1]))])
        low, high = np.transpose([ax.get_xlim(), ax.get_ylim()])
        assert np.isfinite(points).all()
        assert title.endswith(".") or ((low <= points) & (points <= high)).all(1).any(), corner


@pytest.mark.parametrize(
    ("figure", "change"),
    [(1, {"vdop": 3}), (2, {"k_md": 3.3}), (5, {"sigma_gnd": 0.35}), (7, {"k_md": 3.5}),
     (9, {"val": 9}), (12, {"k_md": 4.6})],
)  # fmt: skip
@pytest.mark.usefixtures("unpainted")
def test_the_axes_hold_still_until_the_marker_would_leave(figure, change, shown):
    start = paper.scenario(figure)
    far = start.replace(val=3 * start.val, vdop="worst")
    for s in (start, start.replace(**change), far):
        widgets._render(figure, start, s)
    first, moved, stretched = (fig.axes[0] for fig in shown)
    assert first.axis() == moved.axis() != plots.figure(figure, far).axes[0].axis()
    if figure <= 2:
        assert stretched.get_xlim()[1] > single.peak(far).error


def test_the_papers_curve_stays_in_view_as_a_reference():
    ax = plots.figure(2, CAT_I.replace(val=3, vdop=2, k_md=5), reference=True).axes[0]
    (faint,) = (line for line in ax.lines if line.get_label() == "The paper's parameters")
    assert max(faint.get_ydata()) == approx(1.866e-3, rel=1e-3)
    assert ax.get_xlim()[1] > 20 and ax.get_ylim()[1] > 1.866e-3


def test_sliders_stretch_to_hold_a_users_values():
    sliders, _, picture, _ = parts(widgets.explore(1, CAT_I.replace(val=35, vdop=0.5)))
    assert bytes(picture.value).startswith(b"\x89PNG")
    assert [slider.value for slider in sliders] == [35, 2.9, 0.5, 0]


@pytest.mark.usefixtures("unpainted")
def test_a_drawing_that_fails_shows_its_error_in_place_of_the_old_figure():
    def draw(ax, s):
        drawings.draw_spike(ax, s)
        assert s.val < 12, "my <own> bug"

    (val, *_), _, picture, numbers = parts(widgets.explore(2, draw=draw))
    before = picture.value, numbers.value
    val.value = 13
    assert not picture.value and picture.layout.display == "none" and "E_max" not in numbers.value
    assert "AssertionError: my &lt;own&gt; bug" in numbers.value
    val.value = 10
    assert (picture.value, numbers.value) == before and picture.layout.display is None


@pytest.mark.parametrize(("val", "vdop"), [(2, 1), (3, 2), (5, 1), (15, 1), (15, 12), (6, 8.1)])
def test_no_note_lies_over_the_contours_at_any_slider_position(shown, val, vdop):
    widgets._render(9, CAT_I, CAT_I.replace(val=val, vdop=vdop))
    ax = shown[-1].axes[0]
    paths = [line.get_transform().transform_path(line.get_path()) for line in ax.lines]
    boxes = [x.get_window_extent() for x in ax.texts if x.get_visible() and not x.get_rotation()]
    assert not any(path.intersects_bbox(box, filled=False) for path in paths for box in boxes)


@pytest.mark.parametrize("figure", [2, 9])
def test_the_papers_figure_hides_no_note(figure):
    assert all(text.get_visible() for text in plots.figure(figure, reference=True).axes[0].texts)


@pytest.mark.parametrize("figure", [2, 12])
@pytest.mark.usefixtures("unpainted")
def test_where_nobody_lands_there_is_no_limit(figure):
    _, text = widgets._render(figure, CAT_I, CAT_I.replace(val=2))
    assert "No limit, since nobody lands" in text and "1.000" not in text


@pytest.mark.parametrize("figure", [1, 2, 4, 9, 11])
@pytest.mark.usefixtures("unpainted")
def test_nor_is_there_a_peak(figure, shown):
    _, text = widgets._render(figure, CAT_I, CAT_I.replace(val=2))
    assert not re.search("Peak|E_max|Centre", text)
    assert "peak" not in dict(named(shown[-1])) and not shown[-1].axes[0].texts


@pytest.mark.parametrize(("figure", "faults"), [(2, "one fault only"), (12, "two faults only")])
@pytest.mark.usefixtures("unpainted")
def test_a_sliders_limit_says_what_it_covers(figure, faults):
    assert f"tolerable P_fault against {faults}" in widgets._render(figure, CAT_I, CAT_I)[1]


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


def follow_the_recipe(figure):
    page = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    recipe = re.search(r"(?s)## Figures for a journal.*?```python\n(.*?)```", page)[1]
    with plt.style.context("default"):
        exec(recipe.replace("number = 9", f"number = {figure}"), names := {})
    return names["fig"], names["ax"]


@pytest.mark.filterwarnings("error")
def test_the_recipe_for_a_journal_writes_a_pdf(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow_the_recipe(9)
    (file,) = tmp_path.iterdir()
    assert b"/MediaBox [ 0 0 252 " in file.read_bytes()  # 3.5 inches


@each
@pytest.mark.filterwarnings("error")
def test_each_figure_is_readable_by_that_recipe(figure, monkeypatch):
    monkeypatch.setattr(plt.Figure, "savefig", lambda fig, _: fig.draw_without_rendering())
    fig, ax = follow_the_recipe(figure)
    texts = [*ax.texts, *fig.legends[0].texts, ax.xaxis.label, ax.yaxis.label]
    assert all(6.5 < text.get_fontsize() <= 8 for text in texts)
    assert not any(re.search(r"\de[-+]\d", text.get_text()) for text in texts)
    upright = [x.get_window_extent() for x in texts if x not in ax.texts or not x.get_rotation()]
    paths = [line.get_transform().transform_path(line.get_path()) for line in ax.lines]
    for box in upright:
        assert fig.bbox.contains(*box.min) and fig.bbox.contains(*box.max)
        assert box.count_overlaps(upright) == 1
        assert not box.overlaps(ax.bbox) or not any(x.intersects_bbox(box, False) for x in paths)


@pytest.mark.parametrize("figure", [3, 12])
def test_no_file_hangs_on_the_last_digits_of_a_probability(figure, monkeypatch, tmp_path):
    def written(stem):
        dual._worst_uniform.cache_clear()
        files.write(plots.figure(figure), CAT_III, tmp_path / stem)
        return [(tmp_path / f"{stem}.{kind}").read_bytes() for kind in ("csv", "png", "pdf")]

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


@pytest.mark.parametrize(("share", "label"), [(1, "β = 100 %"), (1e-7, "β = 0.00001 %")])
def test_the_share_at_either_end_of_its_slider(share, label, monkeypatch):
    monkeypatch.setattr(plt, "show", lambda: None)
    (cell,) = (x for x in code_cells(NOTEBOOKS[11]) if "def show" in x.source)
    names = {"np": np, "plt": plt, "plots": plots, "lesson": lesson, "CAT_III": CAT_III}
    exec(f"{cell.source}\nshow({share})", names)
    assert plt.gca().lines[-1].get_label().startswith(label)


@pytest.mark.parametrize("figure", [11, 12])
def test_the_curve_shows_no_corner(figure):
    ax = plots.figure(figure).axes[0]
    u = np.linspace(*ax.get_xlim(), 1000)
    off = np.interp(u, *ax.lines[0].get_data()) - dual.pmi_uniform(paper.scenario(figure), u)
    assert np.abs(off).max() < 1e-3 * ax.get_ylim()[1]  # under a pixel of the published picture
