"""What surrounds a drawing: its style, title and legend."""

from collections.abc import Callable, Iterator
from typing import Any

from matplotlib import rcsetup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import _wording as wording
from .. import single
from .._figures import FIGURES
from ..scenario import Scenario
from . import drawings, series

Draw = Callable[[Axes, Scenario], object]

DRAWINGS: dict[int, Draw] = {n: getattr(drawings, row.drawing) for n, row in FIGURES.items()}

_LONGEST_NAME = 70  # characters
_LONGEST_LINE = 78

STYLE: list[Any] = ["default", "laaslib._lessons.figures"]  # the .mplstyle file
# The drawings name their colours, C0 to C4. So a curve that names none gets one of these.
_SPARE = rcsetup.cycler(
    color=["#7B3294", "#8C510A", "#E7298A", "#666600", "#004D40"],
    linestyle=[(0, (4, 1)), (0, (1, 1)), (0, (6, 1, 1, 1)), (0, (2, 2)), (0, (9, 2))],
)


def axes(fig: Figure, number: int) -> Axes:
    """The figure's one pair of axes, on which an added curve can be told from the drawing's."""
    fig.set_figheight(FIGURES[number].height)
    ax = fig.add_subplot()
    ax.set_prop_cycle(_SPARE)
    return ax


def uncover_data(ax: Axes) -> None:
    """Hide each note in a corner of the frame that would lie over a curve or a marker."""
    notes = [text for text in ax.texts if text.get_transform() is ax.transAxes]
    if not notes:
        return
    ax.apply_aspect()
    drawn = [line.get_transform().transform_path(line.get_path()) for line in ax.lines]
    for note in notes:
        note.set_visible(True)
        box = note.get_window_extent().expanded(1.2, 1.3)  # the layout may yet shrink the axes
        note.set_visible(not any(path.intersects_bbox(box, filled=False) for path in drawn))


def caption(fig: Figure, number: int, s: Scenario) -> None:
    """Give the figure its title: what it shows, for which system, and what to beware of."""
    title = f"Figure {number}. {FIGURES[number].title}"
    lines = [title, *_system(number, s), *_caveats(fig.axes[0], number, s)]
    fig.suptitle("\n".join(lines), fontsize=11, linespacing=1.5, parse_math=False)


def legend(fig: Figure) -> None:
    """One legend below the axes, of all that has a label by now, unless the axes have their own."""
    fig.legends.clear()
    has_labels = any(ax.get_legend_handles_labels()[1] for ax in fig.axes)
    if has_labels and not fig.axes[0].get_legend():
        is_square = fig.axes[0].get_aspect() == 1  # the contours, whose labels are short
        columns = 4 if is_square else 2
        fig.legend(loc="outside lower center", ncols=columns, columnspacing=1.2)


def _system(number: int, s: Scenario) -> list[str]:
    name = wording.name(s)
    if len(name) > _LONGEST_NAME:
        name = name[: _LONGEST_NAME - 1] + "…"
    facts = [f"VAL {s.val:.4g} m", f"{s.receivers} receivers"]
    if s.sigma_air:
        facts.append(f"sigma_air {s.sigma_air:.3g} m")
    if not FIGURES[number].has_vdop_as_an_axis:
        facts.append(wording.geometry(s))
    one_line = f"{name}: {', '.join(facts)}"
    return [one_line] if len(one_line) <= _LONGEST_LINE else [f"{name}:", ", ".join(facts)]


def _caveats(ax: Axes, number: int, s: Scenario) -> Iterator[str]:
    if s.t_vpl <= 0 and not FIGURES[number].has_vdop_as_an_axis:
        yield wording.ALWAYS_ALERTS
    elif series.is_blank(ax):
        yield "The probability is too small to draw."
    elif s.sigma_air and FIGURES[number].leaves_out_the_aircrafts_error:
        e_max = single.peak(s).error
        yield "This slice leaves out the aircraft's own error, which adds to the hazard but"
        yield f"hides no fault. So E_max, {e_max:.3g} m with the VPL alone, is not at the corner."
