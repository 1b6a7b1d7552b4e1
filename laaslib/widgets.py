"""Sliders that redraw a published figure."""

import html
import io
from collections.abc import Mapping
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt

from . import _charts, _words, paper, plots
from .scenario import Scenario

__all__ = ["explore"]

# Field: label, lowest, highest, step.
_RANGES: dict[str, tuple[str, float, float, float]] = {
    "val": ("VAL (m)", 2, 15, 0.1),
    "k_md": ("K_MD (sigmas)", 1, 7, 0.01),
    "k_ffd": ("K_FFD (sigmas)", 2, 8, 0.05),
    "k_ffd_gnd": ("K_FFD_gnd (sigmas)", 2, 10, 0.1),
    "sigma_gnd": ("σ_gnd (m)", 0.05, 0.6, 0.01),
    "vdop": ("VDOP (no unit)", 1, 12, 0.1),
    "satellites": ("Satellites (count)", 4, 16, 1),
    "receivers": ("Receivers (count)", 2, 4, 1),
}
_SLIDERS = {
    4: ("vdop", "k_ffd", "k_md"),
    5: ("k_ffd_gnd", "sigma_gnd", "satellites"),
    6: ("val", "k_md", "k_ffd_gnd", "satellites"),
    7: ("k_md", "k_ffd", "k_ffd_gnd"),
    8: ("receivers", "k_ffd_gnd", "sigma_gnd", "satellites"),
}
_USUAL = "val", "k_md", "vdop"


def explore(number: int, s: Scenario | None = None) -> Any:
    """A widget with sliders, a reset button, figure `number` and its key numbers.

    The sliders start at `s`, by default the paper's parameters.
    """
    start = paper.scenario(number) if s is None else s
    sliders = {
        field: _slider(field, getattr(start, field)) for field in _SLIDERS.get(number, _USUAL)
    }
    picture = ipywidgets.Image(format="png", layout={"width": "600px", "max_width": "100%"})
    numbers = ipywidgets.HTML(layout={"flex": "1 1 150px", "max_width": "260px"})
    button = ipywidgets.Button(description="Reset")

    def redraw(_: object = None) -> None:
        if not button.disabled:
            values = {field: round(slider.value, 12) for field, slider in sliders.items()}
            picture.value, numbers.value = _render(number, start, values)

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
    rows = [*sliders.values(), button], [picture, numbers]
    return ipywidgets.VBox([ipywidgets.Box(children, layout=row) for children in rows])


def _slider(field: str, value: float) -> Any:
    label, low, high, step = _RANGES[field]
    kind = ipywidgets.IntSlider if isinstance(value, int) else ipywidgets.FloatSlider
    return kind(
        value=value, min=min(low, value), max=max(high, value), step=step, description=label,
        continuous_update=False, style={"description_width": "135px"}, layout={"width": "380px"},
    )  # fmt: skip


def _render(number: int, start: Scenario, values: Mapping[str, float]) -> tuple[bytes, str]:
    """The picture as PNG and the key numbers as HTML."""
    s = start.replace(**values)
    fig, png = plots.figure(number, s, reference=True), io.BytesIO()
    plt.close(fig)
    with plots._styled():
        fig.savefig(png, format="png", dpi=110)
    chart = _charts.chart(number, s)
    lines = [f"{html.escape(key)}<br><b>{value}</b>" for key, value in chart.numbers.items()]
    lines += [f"<i>{html.escape(notice)}</i>" for notice in _words.notices(s) if chart.has_vdop]
    text = "".join(f'<p style="line-height: 1.4; margin: 0.6em">{line}</p>' for line in lines)
    return png.getvalue(), text
