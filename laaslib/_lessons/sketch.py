"""The drawing that opens notebook 1."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Rectangle

_BLUE = "#0072B2"
_RED = "#D55E00"
_GREY = "0.6"
_AIRCRAFT = np.array(
    [(-6, 0), (-5, 0.8), (3.5, 0.8), (5.5, 3), (6.5, 3), (6, 0), (4.5, -0.7), (1.2, -0.7),
     (3, -2.6), (1.8, -2.6), (-1.5, -0.7), (-5, -0.7)]
)  # fmt: skip


def sketch() -> None:
    """Show the system: satellites, three ground receivers, an aircraft and its alert limit."""
    ax = plt.figure(figsize=(7.2, 4.1)).add_subplot(xlim=(0, 100), ylim=(-7, 50), aspect="equal")
    ax.set_axis_off()
    ax.figure.set_label(  # for readers who cannot see it
        "Sketch: three ground receivers and an aircraft hear the same satellites. Receiver 1 has"
        " failed, and its corrections put the aircraft's computed height beyond the alert limit"
    )

    def label(x: float, y: float, text: str, **style: Any) -> None:
        ax.text(x, y, text, ha="center", va="center", fontsize=9.5).set(**style)

    def arrow(start: tuple[float, float], end: tuple[float, float], head: str, color: str) -> None:
        shape = {"arrowstyle": head, "color": color, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", end, start, arrowprops=shape)

    for x in (8, 22, 36, 50):
        for end in ((8, 7), (15, 7), (22, 7), (66, 20.5)):
            ax.plot([x, end[0]], [44, end[1]], "-", color=_GREY, linewidth=0.5)
        ax.add_patch(Rectangle((x - 3.5, 44.3), 7, 1.4, color=_BLUE, zorder=3))
        ax.add_patch(Rectangle((x - 1, 43.7), 2, 2.6, color="black", zorder=3))
    label(56, 45, "GPS satellites, heard by the\nground and the aircraft alike", ha="left")

    ax.plot([0, 100], [0, 0], "-", color="black", linewidth=1)
    ax.plot([32, 47], [-0.5, -0.5], "-", color="0.3", linewidth=5, solid_capstyle="butt")
    label(39.5, -3.5, "Runway")
    for x, name, color in ((8, "1", _RED), (15, "2", _BLUE), (22, "3", _BLUE)):
        ax.plot([x, x], [0, 4.5], "-", marker="v", markevery=[1], markersize=10, color=color)
        label(x + 1.8, 1.8, name)
    label(15, -4.5, "Three ground receivers;\nnumber 1 has failed")
    arrow((25, 5), (63, 18.5), "->", _BLUE)
    label(45, 9.3, "Corrections and B values", rotation=19.5, color=_BLUE)

    ax.add_patch(Rectangle((65, 12), 16, 16, color="#EBEBEB", zorder=0))
    ax.fill(*np.add(_AIRCRAFT, (73, 20)).T, color="black")
    ax.fill(*np.add(_AIRCRAFT, (73, 32.5)).T, facecolor="none", edgecolor=_RED, linestyle="--")
    ax.hlines([12, 28], 65, 81, color="black", linestyle="--", linewidth=1)
    arrow((83, 20), (83, 28), "<->", "black")
    label(84.5, 24, "Alert limit\n(VAL)", ha="left")
    label(73, 14.6, "True position")
    label(81, 33.5, "Computed\nposition: a\nhazardous error", ha="left", color=_RED)
    plt.show()
