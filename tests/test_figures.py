"""The look of the figures, and the sliders that redraw them."""

import itertools
import re

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import FIGURES
from pytest import approx

from laaslib import CAT_I, CAT_III, _charts, dual, paper, plots, widgets

each = pytest.mark.parametrize("figure", FIGURES)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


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
def test_curves_differ_without_colour(figure):
    lines = plots.figure(figure).axes[0].lines
    named = [line for line in lines if not line.get_label().startswith("_")]
    looks = {(str(x._unscaled_dash_pattern), x.get_linewidth(), x.get_marker()) for x in named}
    assert len(looks) == len(named)


@pytest.mark.parametrize("s", [CAT_I, CAT_III, CAT_I.replace(receivers=4)])
def test_contours_lie_on_their_levels(s):
    chart = _charts.chart(9, s)
    rings = [series for series in chart.series if series.name.startswith("P = ")]
    assert len(rings) == len(chart.notes) == 5
    for ring in rings:
        inside = (ring.x > 0) & (ring.y > 0)
        values = dual.pmi_given_errors(s, ring.x[inside], ring.y[inside])
        assert np.median(values) == approx(float(ring.name[4:]), rel=1e-2)
        assert values.min() > 0.99 * float(ring.name[4:])
    assert plots.figure(9, s).axes[0].get_aspect() == 1


def test_titles_claim_only_what_is_true():
    def title(s):
        return plots.figure(3, s).get_suptitle()

    assert "CAT III: VAL 5.3 m" in title(CAT_III) and "worst allowed" in title(CAT_III)
    assert "CAT III (modified): VAL 12 m" in title(CAT_III.replace(val=12))
    assert "worst" not in title(CAT_III.replace(val=12)) + title(CAT_III.replace(vdop=4.9))
    assert "worst allowed" in title(CAT_III.replace(val=12, vdop="worst"))
    assert "always alerts" in title(CAT_III.replace(vdop=12))


def parts(panel):
    controls, (picture, numbers) = (box.children for box in panel.children)
    return controls[:-1], controls[-1], picture, numbers


@each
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


@each
@pytest.mark.filterwarnings("error::UserWarning")
def test_every_corner_gives_a_picture_or_a_sentence(figure):
    fields = widgets._SLIDERS.get(figure, widgets._USUAL)
    for corner in itertools.product(*(widgets._RANGES[field][1:3] for field in fields)):
        values = dict(zip(fields, corner, strict=True))
        png, text = widgets._render(figure, paper.scenario(figure), values)
        assert png.startswith(b"\x89PNG") and not re.search(r"\b(nan|inf)\b", text)
        chart = _charts.chart(figure, paper.scenario(figure).replace(**values))
        x, y = (
            np.concatenate([getattr(one, axis) for one in chart.series] or [[]]) for axis in "xy"
        )
        assert np.isfinite([x, y]).all()
        assert chart.message or ((chart.ylim[0] < y) & (y < chart.ylim[1])).any()


def test_the_papers_curve_stays_in_view_as_a_reference():
    ax = plots.figure(2, CAT_I.replace(val=3, vdop=2, k_md=5), reference=True).axes[0]
    (faint,) = (line for line in ax.lines if line.get_label() == "The paper's parameters")
    assert max(faint.get_ydata()) == approx(1.866e-3, rel=1e-3)
    assert ax.get_xlim()[1] > 20 and ax.get_ylim()[1] > 1.866e-3


def test_sliders_stretch_to_hold_a_users_values():
    sliders, *_ = parts(widgets.explore(1, CAT_I.replace(val=35, vdop=0.5)))
    assert [slider.value for slider in sliders] == [35, 2.9, 0.5]
