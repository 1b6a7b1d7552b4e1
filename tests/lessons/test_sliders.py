"""The sliders that redraw a figure."""

import itertools
import re

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import NOTEBOOKS, code_cells
from matplotlib.backends.backend_agg import FigureCanvasAgg
from pytest import approx

from laaslib import CAT_I, CAT_III, lesson, paper, plots, single, widgets
from laaslib._figures import FIGURES
from laaslib._lessons import drawings
from laaslib._lessons.series import named


def parts(panel):
    controls, (picture, numbers) = (box.children for box in panel.children)
    return controls[:-1], controls[-1], picture, numbers


@pytest.mark.parametrize("figure", [1, 2, 4, 5, 6, 7, 8, 9, 12])
@pytest.mark.usefixtures("unpainted")
def test_each_slider_redraws_and_reset_undoes_it(figure):
    sliders, reset, picture, numbers = parts(widgets.explore(figure))
    assert 2 <= len(sliders) <= 4 and isinstance(reset, ipywidgets.Button)
    fields = FIGURES[figure].sliders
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
@pytest.mark.corners
def test_every_corner_gives_a_picture_or_a_sentence(figure, shown, monkeypatch):
    def paint(fig, file, **_):
        """In one pass, where `savefig` takes two."""
        FigureCanvasAgg(fig).print_png(file, pil_kwargs={"compress_level": 0})

    monkeypatch.setattr(plt.Figure, "savefig", paint)
    start = paper.scenario(figure)
    fields = FIGURES[figure].sliders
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
@pytest.mark.corners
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


@pytest.mark.parametrize(("share", "label"), [(1, "β = 100 %"), (1e-7, "β = 0.00001 %")])
def test_the_share_at_either_end_of_its_slider(share, label, monkeypatch):
    monkeypatch.setattr(plt, "show", lambda: None)
    (cell,) = (x for x in code_cells(NOTEBOOKS[11]) if "def show" in x.source)
    names = {"np": np, "plt": plt, "plots": plots, "lesson": lesson, "CAT_III": CAT_III}
    exec(f"{cell.source}\nshow({share})", names)
    assert plt.gca().lines[-1].get_label().startswith(label)
