"""The twelve drawings, by the manual's recipe for a journal."""

import io
import re

import matplotlib.pyplot as plt
import pytest
from helpers import FIGURES, ROOT

from laaslib import paper, plots


def follow_the_recipe(figure, **style):
    page = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    recipe = re.search(r"(?s)## Figures for a journal.*?```python\n(.*?)```", page)[1]
    with plt.style.context(["default", style]):
        exec(recipe.replace("number = 9", f"number = {figure}"), names := {})
    return names["fig"], names["ax"]


@pytest.mark.filterwarnings("error")
def test_the_recipe_for_a_journal_writes_a_pdf(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow_the_recipe(9)
    (file,) = tmp_path.iterdir()
    assert b"/MediaBox [ 0 0 252 " in file.read_bytes()  # 3.5 inches


@pytest.mark.parametrize("figure", FIGURES)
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


@pytest.mark.parametrize("figure", FIGURES)
@pytest.mark.parametrize("changes", [{}, {"receivers": 4, "satellites": 12, "sigma_air": 0.1}])
def test_no_label_has_a_sign_that_tex_or_its_fonts_would_misprint(figure, changes):
    ax = plt.figure().add_subplot()
    plots.drawing(figure)(ax, paper.scenario(figure).replace(**changes, vdop="worst"))
    labels = [text.get_text() for text in (*ax.texts, ax.xaxis.label, ax.yaxis.label)]
    for label in labels + ax.get_legend_handles_labels()[1]:
        assert label.count("$") % 2 == 0 and label.isascii(), label
        outside_the_maths = "".join(label.split("$")[::2])
        assert re.fullmatch(r"[A-Za-z0-9\s.,:()'=/+-]*", outside_the_maths), label
        assert not re.search(r"(?<!\\)[%#&]", label), label


@pytest.mark.parametrize("figure", [1, 4, 5, 7, 9, 11])
@pytest.mark.filterwarnings("error")  # such as of a missing glyph
@pytest.mark.corners
def test_the_recipe_as_eps_in_cmr10_has_no_type_3_font(figure, monkeypatch):
    eps = io.BytesIO()
    save = plt.Figure.savefig
    monkeypatch.setattr(plt.Figure, "savefig", lambda fig, _: save(fig, eps, format="eps"))
    follow_the_recipe(figure, **{"font.family": "cmr10", "mathtext.fontset": "cm"})
    assert b"/FontType 42" in eps.getvalue() and b"/FontType 3" not in eps.getvalue()


def test_the_contours_differ_in_their_dashes_and_each_is_named_once(monkeypatch):
    monkeypatch.setattr(plt.Figure, "savefig", lambda *_: None)
    fig, ax = follow_the_recipe(9)
    rings = [line for line in ax.lines if line.get_gid().startswith("P = ")]
    assert len({line.get_linestyle() for line in rings[:4]}) == 4 and rings[4].is_dashed()
    names = [text.get_text() for text in (*ax.texts, *fig.legends[0].texts)]
    assert [names.count(f"$P$ = $10^{{{-n}}}$") for n in (1, 2, 4, 6, 8)] == [1] * 5
