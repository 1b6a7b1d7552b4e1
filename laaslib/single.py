"""One faulty ground receiver (eq. 9-62).

The aircraft's VPL, the position comparison and the ground MRCC are one inequality,
|E/M - W/(M-1)| < T, with three values of T; together they act as the smallest. As in the paper
only the faulty receiver's VPL is tested. Unlike it, errors of both signs count as hazardous.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _distribution, _faults, _gaussian
from ._checks import Array, Values
from ._faults import Peak
from .scenario import Scenario

__all__ = [
    "Peak", "Thresholds", "area", "crossovers", "max_fault_probability", "mqm_bounds", "peak",
    "pmi_distribution", "pmi_given_error", "pmi_uniform", "thresholds", "worst_uniform",
]  # fmt: skip


class Thresholds(NamedTuple):
    """Limits on the vertical B value, in metres."""

    vpl: Values
    pd: Values
    mrcc_low: Values  #: with VMAX = sqrt(2) VDOP
    mrcc_high: Values  #: with VMAX = sqrt(N) VDOP


def pmi_given_error(s: Scenario, e: ArrayLike, threshold: ArrayLike | None = None) -> Values:
    """P(MI | E) for a fault of `e` metres (eq. 13-18; with a further test, eq. 41-43 and 57).

    `threshold` is that further test's T in metres; the tighter of it and `s.t_vpl` applies.
    """
    size = np.minimum(np.abs(_checks.array("e", e)), _faults.reach(s))
    m, healthy, t = s.receivers, s.receivers - 1, _tightest(s.t_vpl, threshold)

    def above_val(e: Array) -> Array:
        low = np.maximum(s.val - e / m, healthy * (e / m - t))  # eq. 17
        width = np.clip(e - s.val + healthy * t, 0, 2 * healthy * t)  # eq. 18 less eq. 17
        return _gaussian.mass(low / s.sigma_w, width / s.sigma_w)

    return _checks.unwrap(above_val(size) + above_val(-size))


def peak(s: Scenario, threshold: ArrayLike | None = None, *, vdop: ArrayLike | None = None) -> Peak:
    """The most dangerous fault size in metres, and P(MI | E) there (eq. 19-21, 46-48).

    `vdop` replaces the scenario's, and may be an array.
    """
    t = _tightest(thresholds(s, vdop).vpl, threshold)
    healthy, sigma_w = s.receivers - 1, s.sigma_w * _ratio(s, vdop)
    low = healthy * (s.val - t) / s.receivers
    probability = _gaussian.mass(low / sigma_w, 2 * healthy * t / sigma_w)
    return Peak(_checks.unwrap(s.val + healthy * t), _checks.unwrap(probability))


def pmi_uniform(s: Scenario, half_width: ArrayLike) -> Values:
    """P(MI) per unit P_fault for E uniform on +-`half_width` metres (eq. 26, 34)."""
    return _faults.mean_pmi(s, half_width, faulty=1)


def worst_uniform(s: Scenario) -> Peak:
    """The half-width in metres at which `pmi_uniform` (eq. 34) is largest, and that value."""
    return _faults.worst(s, lambda half_width: pmi_uniform(s, half_width))


def area(s: Scenario) -> float:
    """The area under P(MI | E) over all positive E, in metres (eq. 26, 30)."""
    return _faults.reach(s) * float(pmi_uniform(s, _faults.reach(s)))


def pmi_distribution(s: Scenario, distribution: Any) -> float:
    """P(MI) per unit P_fault for E, in metres, from a frozen scipy.stats distribution (eq. 22)."""
    return _distribution.mean_pmi(s, distribution)


def max_fault_probability(s: Scenario, pmi: ArrayLike) -> Values:
    """The P_fault that spends `s.single_risk`, at most 1 (eq. 23-25, 27-31).

    `pmi` is the P(MI) per fault: from `peak`, `pmi_uniform` or `pmi_distribution`.
    """
    return _faults.tolerable(s.single_risk, _checks.array("pmi", pmi, signed=False))


def mqm_bounds(s: Scenario) -> tuple[float, float]:
    """Range-error limits, in metres, that keep E below its peak (eq. 32-38).

    A monitor tighter than the first helps at any VMAX; one looser than the second at none.
    """
    per_vdop = peak(s).error / s.vdop
    return per_vdop / math.sqrt(s.satellites), per_vdop / math.sqrt(2)


def thresholds(s: Scenario, vdop: ArrayLike | None = None) -> Thresholds:
    """The limits that the tests put on the vertical B value, in metres (eq. 49-56, 59-62).

    `vdop` replaces the scenario's, and may be an array.
    """
    ratio = _ratio(s, vdop)
    mrcc = s.t_mrcc * s.vdop * ratio
    vpl = s.t_vpl + (s.val - s.t_vpl) * (1 - ratio)
    limits = vpl, s.t_pd * ratio, mrcc * math.sqrt(2), mrcc * math.sqrt(s.satellites)
    return Thresholds(*map(_checks.unwrap, limits))


def crossovers(s: Scenario) -> tuple[float, float]:
    """The VDOPs below which MRCC is surely the tighter test, and above which VPL is (eq. 59-62)."""
    unit = thresholds(s, 1.0)
    margin = s.val - unit.vpl
    return s.val / (margin + unit.mrcc_high), s.val / (margin + unit.mrcc_low)


def _ratio(s: Scenario, vdop: ArrayLike | None) -> Array:
    values = _checks.array("vdop", s.vdop if vdop is None else vdop, finite=True)
    if (values <= 0).any():
        raise ValueError("vdop must be positive")
    return values / s.vdop


def _tightest(t_vpl: ArrayLike, threshold: ArrayLike | None) -> Array:
    further = math.inf if threshold is None else _checks.array("threshold", threshold, signed=False)
    return np.maximum(np.minimum(t_vpl, further), 0.0)
