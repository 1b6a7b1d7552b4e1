"""Numbers, tables and statements about a scenario, worded once for every output."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import ROUND_FLOOR, Context
from typing import Any

import numpy as np

from .scenario import CAT_I, CAT_III, Scenario

ALWAYS_ALERTS = "The aircraft always alerts (T_VPL <= 0), so it is never misled."
NO_HEALTHY_RECEIVER = "With two receivers, two faults leave no healthy receiver"


def number(value: float | None, digits: int = 4) -> str:
    """So many significant digits, with an exponent only where it helps."""
    if value is None or not math.isfinite(value):
        return "none"
    if value == 0:
        return "0"
    if 0.01 <= abs(value) < 10**digits - 1:
        return f"{value:#.{digits}g}".rstrip(".")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def short(value: float) -> str:
    """A number as one would type it: 1e-5, 0.01."""
    if value == 0 or abs(value) >= 1e-3:
        return f"{value:g}"
    mantissa, exponent = f"{value:.5e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def round_down(value: float, digits: int = 4) -> float:
    """A limit to so many significant digits, rounded down so that it promises nothing more."""
    without_noise = f"{value:.12g}"
    return float(Context(digits, ROUND_FLOOR).create_decimal(without_noise))


def limit(value: float | None) -> str:
    """`number`, rounded down."""
    return "none" if value is None else number(round_down(value))


def cost(value: float) -> str:
    """`number`, rounded up."""
    return number(-round_down(-value))


def percent(share: float, digits: int = 4) -> str:
    """A share, rounded down."""
    return f"{np.format_float_positional(round_down(100 * share, digits), trim='-')} %"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [header, [":--"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def one_line(text: str) -> str:
    """The text without line breaks or control characters."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def escape(text: str) -> str:
    """The text with nothing left that Markdown, HTML or maths would act on."""
    return re.sub(r"[\\`*\[\]<>|$&~#!@]|:(?! )|(?<!\w)_|_(?!\w)|__", _entities, one_line(text))


def _entities(match: re.Match[str]) -> str:
    # JupyterLab looks for dollar pairs after rendering; an element of its own ends the search.
    text = "".join(f"&#{ord(c)};" for c in match[0])
    return f"<span>{text}</span>" if match[0] == "$" else text


def name(s: Scenario) -> str:
    """The scenario's name; a preset's name is marked once anything but VDOP has changed."""
    changed = any(s.name == p.name and s != p.replace(vdop=s.vdop) for p in (CAT_I, CAT_III))
    return f"{one_line(s.name)} (modified)" if changed else one_line(s.name)


def geometry(s: Scenario) -> str:
    """The VDOP, and how it stands to the worst allowed. The paper rounds that to one decimal."""
    if abs(s.vdop / s.worst_vdop - 1) < 1e-4:
        return f"VDOP {s.vdop:.4g} (worst allowed)"
    if any(s.replace(name=preset.name) == preset for preset in (CAT_I, CAT_III)):
        return f"worst VDOP {s.vdop:.4g} (the paper's rounding of {s.worst_vdop:.4g})"
    return f"VDOP {s.vdop:.4g} (the limit is {s.worst_vdop:.4g})"


def notices(s: Scenario) -> list[str]:
    """What a reader must know before trusting this scenario's numbers."""
    found = [ALWAYS_ALERTS] if s.t_vpl <= 0 else []
    if s.vdop > 1.05 * s.worst_vdop:
        found.append(
            f"VDOP {s.vdop:.4g} is well beyond the worst allowed, {s.worst_vdop:.4g}:"
            " an aircraft would not start an approach with this geometry."
        )
    return found


def listing(parameters: Mapping[str, Any]) -> str:
    """Every parameter on one line, at full precision."""
    return "; ".join(f"{key}={one_line(str(value))}" for key, value in parameters.items())
