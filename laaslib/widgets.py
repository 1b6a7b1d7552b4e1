"""Sliders that redraw a published figure."""

import html
import io
from typing import Any

import matplotlib.pyplot as plt
from matplotlib import style

from . import _checks as checks
from . import _wording as wording
from . import paper, plots
from ._figures import FIGURES
from ._lessons import frames, key_numbers, reference
from .scenario import Scenario

__all__ = ["explore"]

# Label, lowest value, highest value and step.
_RANGES = {
    "val": ("VAL (m)", 2, 15, 0.1),
    "k_md": ("K_MD (sigmas)", 1, 7, 0.01),
    "k_ffd": ("K_FFD (sigmas)", 2, 8, 0.05),
    "k_ffd_gnd": ("K_FFD_gnd (sigmas)", 2, 10, 0.1),
    "sigma_gnd": ("σ_gnd (m)", 0.05, 0.6, 0.01),
    "sigma_air": ("σ_air (m)", 0, 0.4, 0.01),
    "vdop": ("VDOP (no unit)", 1, 12, 0.1),
    "satellites": ("Satellites (count)", 4, 16, 1),
    "receivers": ("Receivers (count)", 2, 4, 1),
}
_PICTURE = {"max_width": "100%", "max_height": "440px", "object_fit": "contain"}  # fits a laptop


def explore(number: int, s: Scenario | None = None, *, draw: frames.Draw | None = None) -> Any:
    """A widget with sliders, a reset button, figure `number` and its key numbers.

    The sliders start at `s`, by default the paper's parameters. `draw` is as in `plots.figure`.
    The axes hold still until a marker or a whole curve would leave them.
    """
    import ipywidgets  # slow to import, and papermill skips the sliders

    start = s or paper.scenario(number)
    fields = FIGURES[checks.whole("figure", number, 1, 12)].sliders
    sliders = {field: _slider(field, getattr(start, field)) for field in fields}
    picture = ipywidgets.Image(format="png", layout=_PICTURE)
    numbers = ipywidgets.HTML(layout={"flex": "1 1 150px", "max_width": "260px"})
    button = ipywidgets.Button(description="Reset", layout={"width": "6em"})

    def redraw(_: object = None) -> None:
        if not button.disabled:
            values = {field: round(slider.value, 12) for field, slider in sliders.items()}
            try:
                picture.value, numbers.value = _render(number, start, start.replace(**values), draw)
                picture.layout.display = None
            except Exception as error:  # JupyterLab would hide it, and keep the old picture
                picture.value = b""
                picture.layout.display = "none"
                numbers.value = _failure(error)

    def reset(_: object) -> None:
        button.disabled = True  # one redraw, not one per slider
        for field, slider in sliders.items():
            slider.value = getattr(start, field)
        button.disabled = False
        redraw()

    for slider in sliders.values():
        slider.observe(redraw, "value")
    button.on_click(reset)
    redraw()
    row = {"flex_flow": "row wrap", "align_items": "center"}
    controls = ipywidgets.Box([*sliders.values(), button], layout=row)
    return ipywidgets.VBox([controls, ipywidgets.Box([picture, numbers], layout=row)])


def _failure(error: Exception) -> str:
    problem = html.escape(f"{type(error).__name__}: {error}")
    return _paragraphs(["The drawing failed at this position of the sliders.", f"<b>{problem}</b>"])


def _paragraphs(lines: list[str]) -> str:
    return "".join(f'<p style="line-height: 1.4; margin: 0.6em">{line}</p>' for line in lines)


def _slider(field: str, value: float) -> Any:
    import ipywidgets

    label, lowest, highest, step = _RANGES[field]
    kind = ipywidgets.IntSlider if isinstance(value, int) else ipywidgets.FloatSlider
    return kind(
        value=value,
        min=min(lowest, value),
        max=max(highest, value),
        step=step,
        description=label,
        continuous_update=False,
        style={"description_width": "11.5em"},
        layout={"width": "27em", "max_width": "98%"},
    )


def _render(
    number: int, start: Scenario, s: Scenario, draw: frames.Draw | None = None
) -> tuple[bytes, str]:
    """The picture as PNG and the key numbers as HTML."""
    draw = draw or plots.drawing(number)
    fig = plots.figure(number, s, reference=True, draw=draw)
    plt.close(fig)
    png = io.BytesIO()
    with style.context(frames.STYLE):
        first = reference.drawn(draw, start)
        printed = reference.drawn(draw, paper.scenario(number))
        reference.hold(fig.axes[0], frame=first, other=printed)
        frames.legend(fig)
        frames.uncover_data(fig.axes[0])
        fig.savefig(png, format="png", dpi=110)

    lines = []
    for label, value in key_numbers.of_figure(number, s).items():
        shown = value if isinstance(value, str) else wording.number(value)
        lines.append(f"{label}<br><b>{shown}</b>")
    if not FIGURES[number].has_vdop_as_an_axis:
        lines += [f"<i>{html.escape(notice)}</i>" for notice in wording.notices(s)]
    return png.getvalue(), _paragraphs(lines)
