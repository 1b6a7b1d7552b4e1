"""Catching the pictures that a notebook shows, and saying what is in them."""

import re

import matplotlib.pyplot as plt
from matplotlib.figure import Figure


class Screen:
    """Stands in for `plt.show`, and keeps the last picture."""

    figure: Figure

    def __call__(self) -> None:
        self.figure = plt.gcf()
        plt.close("all")


def describe(fig: Figure) -> str:
    """Alt text, from the figure's own words."""
    ax = fig.axes[0]
    titles = [panel.get_title().replace("\n", ", ") for panel in fig.axes]
    parts = [str(fig.get_label()), *fig.get_suptitle().split("\n"), *titles]
    if ax.get_xlabel():
        parts.append(f"Plot of {ax.get_ylabel()} against {ax.get_xlabel()}")
    if labels := ax.get_legend_handles_labels()[1]:
        parts.append("It shows: " + "; ".join(labels))
    parts += [text.get_text() for text in ax.texts if " at " in text.get_text()]
    text = ". ".join(part.rstrip(".") for part in parts if part)
    text = text.replace("\\sqrt", "√").replace("\\times", "×")
    return re.sub(r"[${}]", "", text) + "."
