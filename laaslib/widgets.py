"""Sliders that redraw a published figure."""

import html
import io
from typing import Any

import matplotlib.pyplot as plt
from matplotlib import style

from . import dual, paper, plots, single
from ._display import frames, wording
from .scenario import Scenario

__all__ = ["explore"]

# Field: label, lowest, highest, step.
_RANGES: dict[str, tuple[str, float, float, float]] = {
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
_SLIDERS = {
    4: ("vdop", "k_ffd", "k_md", "sigma_air"),
    5: ("k_ffd_gnd", "sigma_gnd", "satellites", "sigma_air"),
    6: ("val", "k_md", "k_ffd_gnd", "satellites"),
    7: ("k_md", "k_ffd", "k_ffd_gnd", "sigma_air"),
    8: ("receivers", "k_ffd_gnd", "sigma_gnd", "satellites"),
}
_USUAL = "val", "k_md", "vdop", "sigma_air"


def explore(number: int, s: Scenario | None = None, *, draw: frames.Draw | None = None) -> Any:
    """A widget with sliders, a reset button, figure `number` and its key numbers.

    The sliders start at `s`, by default the paper's parameters. `draw` is as in `plots.figure`.
    The axes hold still until a marker or a whole curve would leave them.
    """
    import ipywidgets  # slow to import, and papermill skips the sliders

    start, sliders = s or paper.scenario(number), {}
    for field in _SLIDERS.get(number, _USUAL):
        (label, low, high, step), value = _RANGES[field], getattr(start, field)
        sliders[field] = (ipywidgets.IntSlider if type(value) is int else ipywidgets.FloatSlider)(
            value=value, min=min(low, value), max=max(high, value), step=step, description=label,
            continuous_update=False, style={"description_width": "9.5em"}, layout={"width": "27em"},
        )  # fmt: skip
    picture = ipywidgets.Image(format="png", layout={"width": "600px", "max_width": "100%"})
    numbers = ipywidgets.HTML(layout={"flex": "1 1 150px", "max_width": "260px"})
    button = ipywidgets.Button(description="Reset")

    def redraw(_: object = None) -> None:
        if not button.disabled:
            values = {field: round(slider.value, 12) for field, slider in sliders.items()}
            picture.value, numbers.value = _render(number, start, start.replace(**values), draw)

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


def _render(
    number: int, start: Scenario, s: Scenario, draw: frames.Draw | None = None
) -> tuple[bytes, str]:
    """The picture as PNG and the key numbers as HTML."""
    fig, png = plots.figure(number, s, reference=True, draw=draw), io.BytesIO()
    plt.close(fig)
    with style.context(frames.STYLE):
        draw = draw or frames.FIGURES[number][0]
        first, printed = (frames.drawn(draw, x) for x in (start, paper.scenario(number)))
        frames.hold(fig.axes[0], first, printed)
        fig.savefig(png, format="png", dpi=110)
    lines = [f"{key}<br><b>{wording.number(x)}</b>" for key, x in _numbers(number, s).items()]
    if number not in frames.OVER_VDOP:
        lines += [f"<i>{html.escape(notice)}</i>" for notice in wording.notices(s)]
    text = "".join(f'<p style="line-height: 1.4; margin: 0.6em">{line}</p>' for line in lines)
    return png.getvalue(), text


def _numbers(number: int, s: Scenario) -> dict[str, float]:
    if number >= 11:
        worst, height = dual.worst_uniform(s)
        allowed = (s.dual_risk / max(height, s.dual_risk)) ** 0.5  # eq. 74
        return {"Worst U (m)": worst, "Peak": height, "Tolerable P_fault at this VDOP": allowed}
    if number >= 9:
        return dict(zip(("Centre (m)", "Height"), dual.peak(s), strict=True))
    if number >= 5:
        low, high = single.crossovers(s)
        edge = single.peak(s, vdop=s.worst_vdop).probability
        first = {"Peak, VPL alone": edge} if number >= 7 else {"T_MRCC (m)": s.t_mrcc}
        limits = {"MRCC tighter below VDOP": low, "VPL tighter above VDOP": high}
        return first | limits | {"Worst allowed VDOP": s.worst_vdop}
    e_max, height = single.peak(s)
    found = {"T_VPL (m)": s.t_vpl, "E_max (m)": e_max, "Peak": height}
    if number == 4:
        return found | {"T_PD (m)": s.t_pd, "Peak, both tests": single.peak(s, s.t_pd).probability}
    allowed = single.max_fault_probability(s, single.worst_uniform(s).probability)
    more = {"Area (m)": single.area(s), "Tolerable P_fault, worst uniform": allowed}
    return found if number == 1 else found | more
