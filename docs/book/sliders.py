"""A notebook's sliders, for a page without Python: one picture is drawn for each stop."""

import html
import io
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import formulas
import ipywidgets
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from pictures import Screen, describe
from PIL import Image


def named_values(markdown: str, symbols: list[str]) -> dict[str, list[float]]:
    """For each slider's symbol, the numbers that a text names, such as 3.4, $10^{-4}$ or 1 %.

    A number is for the symbol that its sentence named last, or else for all. "Figure 9" is none.
    """
    text = re.sub(r"]\([^)]*\)", "", formulas.plain(markdown))  # without the links' addresses
    text = re.sub(r"(?i)\b(figure|notebook|lesson|exercise|eq\.) \d+", "", text)
    text = re.sub(r" ?× ?10\^", "e", text)
    text = text.replace("10^", "1e").replace(",gnd", "_gnd")
    text = re.sub(r" ?%", "e-2", text)
    named: dict[str, list[float]] = {symbol: [] for symbol in symbols}
    for sentence in re.split(r"[.?]\s", text):
        meant = symbols
        for word in re.findall(r"\d+(?:\.\d+)?(?:e-?\d+)?|\w+", sentence):
            if word in symbols:
                meant = [word]
            elif word[0].isdigit():
                for symbol in meant:
                    named[symbol].append(float(word))
    return named


def stops(slider: Any, named: list[float]) -> list[float]:
    """About ten round values, the slider's first value, and the named ones that it can take."""
    whole = type(slider.value) is int
    locator = MaxNLocator(13, steps=[1, 2, 5, 10], integer=whole)
    ticks = np.round(locator.tick_values(slider.min, slider.max), 9)
    ends = np.array([slider.min, slider.max], dtype=float)
    if isinstance(slider, ipywidgets.FloatLogSlider):  # its min and max are exponents
        ticks = slider.base**ticks
        ends = slider.base**ends
    lowest, highest = map(_tidy, ends)
    wanted = [*map(_tidy, ticks), *(x for x in named if x.is_integer() or not whole)]
    return sorted({slider.value, *(x for x in wanted if lowest <= x <= highest)})


def _tidy(value: float) -> float:
    """So that 9.999999999999999e-06 and a named 1e-5 are one stop."""
    return float(f"{value:.9g}")


def panel(widget: Any, prose: str, screen: Screen, figure: Figure, stem: Path) -> str:
    """HTML for the widget's sliders, with a frame for each stop, such as those in `prose`."""
    parts = list(_leaves(widget))
    controls = []
    picture = next((x for x in parts if isinstance(x, ipywidgets.Image)), None)
    numbers = next((x for x in parts if isinstance(x, ipywidgets.HTML)), None)
    by_symbol = {x.description.split()[0]: x for x in parts if hasattr(x, "step")}
    named = named_values(prose, list(by_symbol))
    for row, (symbol, slider) in enumerate(by_symbol.items()):
        home = slider.value
        frames = []
        values = stops(slider, named[symbol])
        for column, value in enumerate(values):
            slider.value = value
            if picture is None:  # a plain `interactive`, which has just shown its plot
                png = io.BytesIO()
                screen.figure.savefig(png, format="png", dpi=110)
                alt = describe(screen.figure)
            else:
                png = io.BytesIO(picture.value)
                title = figure.get_suptitle().split("\n")[0]
                alt = f"{title}, with {slider.description} at {value:.4g}. Its key numbers follow."
            file = stem.with_name(f"{stem.name}-{row}-{column}.webp")
            Image.open(png).convert("RGB").save(file, quality=60)
            frame = {"value": f"{value:.4g}", "src": f"../_static/frames/{file.name}", "alt": alt}
            frames.append(frame | {"numbers": numbers.value if numbers else ""})
        slider.value = home
        first = frames[values.index(home)]
        controls.append(
            f'<label>{slider.description}<input type="range" max="{len(values) - 1}"'
            f' value="{values.index(home)}" data-frames="{html.escape(json.dumps(frames))}">'
            '<output aria-hidden="true"></output></label>'
        )
    hint = "One slider at a time: moving one puts the others back." if len(controls) > 1 else ""
    return (
        f'<div class="sliders"><div class="controls">{"".join(controls)}</div>'
        f"<button>Reset</button> <small>{hint}</small>"
        f'<img src="{first["src"]}" alt="{html.escape(first["alt"])}">'
        '<div class="numbers" aria-live="polite"></div></div>'
    )


def _leaves(widget: Any) -> Iterator[Any]:
    for child in widget.children:
        yield from _leaves(child) if hasattr(child, "children") else [child]
