"""The twelve drawings, by the manual's recipe for a journal."""

import re

import matplotlib.pyplot as plt
import pytest
from helpers import FIGURES, ROOT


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
