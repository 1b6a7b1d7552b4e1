"""What each figure shows, as data. `plots` draws it."""

import dataclasses
import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _faults, _words, dual, single
from ._checks import Array
from ._words import number
from .scenario import Scenario


class Series(NamedTuple):
    """A line, an area or a marker. `name` goes to the CSV file and `legend` under the figure."""

    name: str
    style: str
    x: ArrayLike
    y: ArrayLike
    legend: str = ""


class Note(NamedTuple):
    """Text just above a point."""

    text: str
    x: float
    y: float
    rotation: float = 0


@dataclasses.dataclass
class Chart:
    """One figure, and the key numbers that go beside it."""

    title: str
    xlabel: str
    ylabel: str
    xlim: tuple[float, float]
    ylim: tuple[float, float]
    series: list[Series]
    numbers: dict[str, str]
    notes: list[Note] = dataclasses.field(default_factory=list)
    message: str = ""  # in place of a picture that would be empty
    log: bool = False
    square: bool = False
    straight: bool = False  # straight lines, which need no more room to be compared
    has_vdop: bool = True  # False where VDOP is an axis


@functools.lru_cache(maxsize=32)  # a redraw needs the same chart twice, and the paper's each time
def chart(figure: int, s: Scenario) -> Chart:
    """Compute one of the twelve figures."""
    figure = _checks.whole("figure", figure, 1, 12)
    if figure in (1, 4):
        return _constraints(s, comparison=figure == 4)
    pairs = {3: _spike, 6: _thresholds, 8: _peaks, 10: _contours, 12: _dual_uniform}
    return next(make for last, make in pairs.items() if figure <= last)(s)


def _why_empty(probability: float, always_alerts: bool = False) -> str:
    if probability > 1e-280:
        return ""
    return _words.ALWAYS_ALERTS if always_alerts else "The probability is too small to draw."


def _constraints(s: Scenario, comparison: bool) -> Chart:
    m, k, sigma = s.receivers, s.receivers - 1, s.sigma_w
    radius = _faults.radius(s)
    end, span = 1.6 * (s.val + radius), max(s.val, radius) / sigma
    e = np.array([0, end])
    series, numbers = [], {"T_VPL": f"{number(s.t_vpl)} m"}

    def pair(name: str, style: str, centre: Array, half: float, legend: str) -> None:
        series.append(Series(f"{name} upper", style, e, (centre + half) / sigma, legend))
        series.append(Series(f"{name} lower", style, e, (centre - half) / sigma))

    pair("error = VAL", "solid", -e / m, s.val, "|$E_v$| = VAL")
    if s.t_vpl > 0:
        pair("VPL = VAL", "dashed", k * e / m, radius, "VPL$_1$ = VAL")
        tests = {"VPL": s.t_vpl}
        if comparison:
            pair("PD = T_PD", "dashdot", k * e / m, k * s.t_pd, "|PD$_1$| = $T_{PD}$")
            tests["both"] = min(s.t_vpl, s.t_pd)
            numbers["T_PD"] = f"{number(s.t_pd)} m"
        for test, t in tests.items():
            outer = comparison and test == "VPL"
            style = "pale" if outer else "area"
            legend = "MI with VPL alone" if outer else "Misleading information (MI)"
            corner = s.val + k * t
            x = np.array([max(s.val - k * t, 0), end, end, corner, max(s.val - k * t, 0)])
            w = np.where(
                [1, 1, 0, 0, 0], k * (x / m + t), np.maximum(k * (x / m - t), s.val - x / m)
            )
            series.append(Series(f"MI region ({test})", style, x, w / sigma, legend))
            if k * t > s.val:  # a small fault can also mislead downwards
                x = np.array([0, 0, k * t - s.val])
                low = np.array([-k * t, -s.val, -s.val - x[2] / m])
                series.append(Series(f"MI region below ({test})", style, x, low / sigma))
            level, first = w[3] / sigma, test == "VPL"
            height = f"$K_{{MD}}$ = {level:.3g}" if first else f"{level:.3g}"
            legend = f"$E$ = {number(corner, 3)} m, $W/\\sigma_W$ = {height}"
            series.append(
                Series(f"corner ({test})", "dot" if first else "square", [corner], [level], legend)
            )
            numbers[f"E_max, {test}"] = f"{number(corner)} m"
            numbers[f"Peak, {test}"] = number(single.peak(s, t).probability)
        series.append(Series("K_MD", "guide", [0, s.val + radius], [s.k_md] * 2))
    return Chart(
        "Where misleading information lies" + (", with a position comparison" * comparison),
        "Vertical error of the faulty receiver, $E$ (m)",
        "Healthy receivers' error, $W/\\sigma_W$ (no unit)",
        (0, end), (-1.3 * span, 2.1 * span), series, numbers,
        message=_words.ALWAYS_ALERTS if s.t_vpl <= 0 else "", straight=True,
    )  # fmt: skip


def _spike(s: Scenario) -> Chart:
    peak, area, worst = single.peak(s), single.area(s), single.worst_uniform(s)
    end = max(1.5 * peak.error, peak.error + 5 * s.sigma_v)
    near = peak.error + 4 * s.sigma_v * np.linspace(-1, 1, 161) ** 3  # dense at the kink
    e = np.sort(np.concatenate([np.linspace(0, end, 120), near[near > 0]]))
    p = single.pmi_given_error(s, e)
    message = _why_empty(peak.probability, s.t_vpl <= 0)
    series = [
        Series("P(MI given E)", "solid", e, p, "$P_{MI|E}$"),
        Series("area", "area", [0, *e, end], [0, *p, 0], f"Area = {_maths(area)} m"),
        Series("peak", "dot", [peak.error], [peak.probability]),
    ]
    label = f"{_maths(peak.probability)} at {number(peak.error)} m"
    allowed = single.max_fault_probability(s, worst.probability)
    return Chart(
        "Probability of misleading information, given the fault",
        "Size of the fault, |$E$| (m)", "$P_{MI|E}$ (probability)",
        (0, end), (0, 1 if message else 1.15 * max(p)), series[: 1 if message else 3],
        {
            "E_max": f"{number(peak.error)} m", "Peak": number(peak.probability),
            "Area": f"{number(area)} m",
            "Tolerable P_fault, worst uniform": number(allowed),
        },
        [] if message else [Note(label, *peak)], message,
    )  # fmt: skip


def _thresholds(s: Scenario) -> Chart:
    low, high = single.crossovers(s)
    end = max(1.12 * s.worst_vdop, 1.2 * high)
    vdop, at_end, top = [0, end], single.thresholds(s, end), 1.6 * s.val
    crossings = np.array([low, high])
    series = [
        Series("T_VPL", "solid", vdop, [s.val, at_end.vpl], "Aircraft VPL, $T_{VPL}$"),
        Series("T_PD", "dashed", vdop, [0, at_end.pd], "Position comparison, $T_{PD}$"),
        Series("MRCC low", "dashdot", vdop, [0, at_end.mrcc_low], f"MRCC bound, {_vmax(2)}"),
        Series("MRCC high", "dotted", vdop, [0, at_end.mrcc_high],
               f"MRCC bound, {_vmax(s.satellites)}"),
        Series("undecided region", "pale", [low, high, high, low], [0, 0, top, top]),
        Series("crossovers", "dot", crossings, single.thresholds(s, crossings).vpl,
               f"Crossovers, VDOP {number(low, 3)} and {number(high, 3)}"),
        Series("worst VDOP", "square", [s.worst_vdop], [single.thresholds(s, s.worst_vdop).vpl],
               f"Worst allowed VDOP, {s.worst_vdop:.3g}"),
    ]  # fmt: skip
    regions = (
        ("MRCC\ntighter", 0, low),
        ("Depends\non VMAX", low, high),
        ("VPL\ntighter", high, end),
    )
    return Chart(
        "Thresholds and bounds against geometry", "VDOP (no unit)",
        "Limit on the vertical B value (m)", (0, end), (0, top), series,
        {
            "T_MRCC": f"{number(s.t_mrcc)} m", "MRCC tighter below VDOP": number(low),
            "VPL tighter above VDOP": number(high), "Worst allowed VDOP": number(s.worst_vdop),
        },
        [Note(text, (a + b) / 2, top) for text, a, b in regions if b - a > 0.12 * end],
        straight=True, has_vdop=False,
    )  # fmt: skip


def _peaks(s: Scenario) -> Chart:
    worst, knees = s.worst_vdop, single.crossovers(s)
    vdop = np.sort(np.append(np.linspace(0.002, 1, 300) * worst, [v for v in knees if v < worst]))
    t, design = single.thresholds(s, vdop), single.peak(s, vdop=worst).probability
    message = _why_empty(design)
    top = 1.0 if message else 10.0 ** math.ceil(math.log10(design) + 0.3)
    tests = [
        ("VPL alone", "wide", None, "VPL alone"),
        ("with position comparison", "dashed", t.pd, "VPL and position comparison"),
        ("with MRCC low", "dashdot", t.mrcc_low, f"VPL and MRCC, {_vmax(2)}"),
        ("with MRCC high", "dotted", t.mrcc_high, f"VPL and MRCC, {_vmax(s.satellites)}"),
    ]
    series = []
    for name, style, threshold, legend in tests:
        p = single.peak(s, threshold, vdop=vdop).probability
        shown = p > top * 1e-16
        series.append(Series(name, style, vdop[shown], p[shown], legend))
    return Chart(
        "Peak probability of misleading information against geometry",
        "VDOP, up to the worst allowed (no unit)", "$P_{MI|E}$ at its peak (probability)",
        (0, worst), (top * 1e-12, top), series,
        {
            "Peak, VPL alone": number(design), "Worst allowed VDOP": number(worst),
            "MRCC surely helps below VDOP": number(knees[0]),
            "MRCC may help below VDOP": number(knees[1]),
        },
        message=message, log=True, has_vdop=False,
    )  # fmt: skip


def _contours(s: Scenario) -> Chart:
    centre, height = dual.peak(s)
    series, notes, message, end = [], [], _why_empty(height, s.t_vpl <= 0), 2 * centre
    if not message:
        decade = 10.0 ** math.floor(math.log10(height / 1.5))
        levels = decade * np.array([1, 1e-1, 1e-3, 1e-5, 1e-7])
        rings = _rings(
            lambda a, b: dual.pmi_given_errors(s, a, b), centre, levels, _faults.reach(s)
        )
        end = 1.08 * max(ring.real.max() for ring in rings)
        tips = np.array([ring[0].real for ring in rings])  # where each crosses E1 = E2
        roomy = np.diff(tips).min() > 0.028 * end
        styles = "solid", "dashed", "dashdot", "dotted", "long"
        for level, ring, tip, style in zip(levels, rings, tips, styles, strict=True):
            label = f"$10^{{{round(math.log10(level))}}}$"
            series.append(Series(f"P = {level:.0e}", style, ring.real, ring.imag, f"$P$ = {label}"))
            notes += [Note(label, tip, tip, -45)] if roomy else []
        ridge = centre + (_faults.radius(s) + s.val - centre) * np.array([-1, 1])
        if ridge[0] < centre and dual.pmi_given_errors(s, *ridge) > 0.999 * height:
            series.append(Series("ridge", "wide", ridge, ridge[::-1], f"Ridge, {height:.4g}"))
        series.append(Series("centre", "dot", [centre], [centre], f"Centre, {centre:.4g} m"))
    return Chart(
        "Probability of misleading information, given two faults",
        "Error of receiver 1, $E_1$ (m)", "Error of receiver 2, $E_2$ (m)",
        (0, end), (0, end), series,
        {"Centre": f"{number(centre)} m", "Height": number(height)},
        notes, message, square=True,
    )  # fmt: skip


def _rings(
    f: Callable[[Array, Array], Array], centre: float, levels: Array, reach: float
) -> list[np.typing.NDArray[np.complex128]]:
    """Contours as E1 + i E2, by bisection along rays: a grid would fray their straight sides.

    A ray from the peak crosses each level once before E1 + E2 = 0, where the mirror image begins.
    """
    rays = np.exp(1j * np.pi * (0.25 + np.linspace(0, 1, 121)))  # one side of E1 = E2
    middle, length = centre * (1 + 1j), np.zeros((len(levels), len(rays)))
    for step in reach / 2.0 ** np.arange(1, 21):
        z = middle + (length + step) * rays
        length += step * ((f(z.real, z.imag) > levels[:, None]) & (z.real + z.imag > 0))
    return [np.append(half, 1j * half[-2::-1].conj()) for half in middle + length * rays]


def _dual_uniform(s: Scenario) -> Chart:
    worst = dual.worst_uniform(s)
    message = _why_empty(worst.probability, s.t_vpl <= 0)
    end = 2.5 * max(worst.error, s.val)
    # The points crowd round the peak, where the curve bends most.
    t = np.linspace(0, 1, 60)
    ease = 0.8 * t**2 + 0.2 * t
    u = np.append(worst.error * (1 - ease[:0:-1]), worst.error + (end - worst.error) * ease)
    series = [Series("P(MI given faults)", "solid", u, dual.pmi_uniform(s, u))]
    series += [] if message else [Series("peak", "dot", [worst.error], [worst.probability])]
    label = f"{_maths(worst.probability)} at {number(worst.error)} m"
    allowed = math.sqrt(_faults.tolerable(s.dual_risk, worst.probability))
    return Chart(
        "Probability of misleading information, two uniform faults",
        "Largest size of each fault, $U$ (m)", "$P_{MI|faults}$ (probability)",
        (0, end), (0, 1 if message else 1.15 * worst.probability), series,
        {
            "Worst U": f"{number(worst.error)} m", "Peak": number(worst.probability),
            "Tolerable P_fault": number(allowed), "Gain": number(allowed / math.sqrt(s.dual_risk)),
        },
        [] if message else [Note(label, *worst)], message,
    )  # fmt: skip


def _vmax(square: int) -> str:
    return f"VMAX = $\\sqrt{{{square}}}$ VDOP"


def _maths(value: float) -> str:
    mantissa, _, exponent = number(value, 3).partition("e")
    return f"${mantissa}\\times10^{{{exponent}}}$" if exponent else mantissa
