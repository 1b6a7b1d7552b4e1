"""One faulty ground receiver (eq. 9-62).

The aircraft's VPL, the position comparison and the ground MRCC are one inequality,
|E/M - W/(M-1)| < T, with three values of T; together they act as the smallest. As in the paper
only the faulty receiver's VPL is tested. Unlike it, errors of both signs count as hazardous.
Every `threshold` is a further test's T, in metres; the tighter of it and `s.t_vpl` applies.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from . import _checks as checks
from ._checks import Array, Values
from ._model import faults, gaussian, quadrature, rounded_peak, uniform, window
from ._model.distribution import mean_pmi
from ._model.faults import Model, Peak, WorstRange
from .scenario import Scenario

__all__ = [
    "Peak", "Thresholds", "WorstRange", "area", "crossovers", "max_fault_probability", "mqm_bounds",
    "peak", "pmi_distribution", "pmi_given_error", "pmi_uniform", "thresholds", "worst_uniform",
    "wrong_exclusion",
]  # fmt: skip


class Thresholds(NamedTuple):
    """Limits on the vertical B value, in metres."""

    vpl: Values
    pd: Values
    mrcc_low: Values  #: with VMAX = sqrt(2) VDOP
    mrcc_high: Values  #: with VMAX = sqrt(N) VDOP


def pmi_given_error(s: Scenario, e: ArrayLike, threshold: ArrayLike | None = None) -> Values:
    """P(MI | E) for a fault of `e` metres (eq. 13-18; with a further test, eq. 41-43 and 57).

    >>> from laaslib import CAT_I
    >>> [f"{p:.1e}" for p in pmi_given_error(CAT_I, [15, 20, 25])]  # the spike
    ['6.4e-06', '1.8e-03', '3.5e-09']
    """
    return faults.each(_given, faults.model_of(s, threshold), checks.array("e", e), size=4096)


def peak(s: Scenario, threshold: ArrayLike | None = None, *, vdop: ArrayLike | None = None) -> Peak:
    """The most dangerous fault size in metres, and P(MI | E) there (eq. 19-21, 46-48).

    `vdop` replaces the scenario's, and may be an array.

    >>> from laaslib import CAT_III
    >>> error, probability = peak(CAT_III)
    >>> print(f"{error:.2f} m, {probability:.2e}")
    9.85 m, 9.34e-06
    """
    model = faults.model_of(s, threshold, _ratio(s, vdop))
    e_max = s.val + model.radius  # eq. 19, 47
    if s.sigma_air:
        e_max = rounded_peak.place(model, e_max)
        return Peak(checks.unwrap(e_max), faults.each(_given, model, e_max, size=4096))
    ll = (s.receivers - 1) * (s.val - model.t) / s.receivers  # eq. 20, 48
    probability = gaussian.mass(ll / model.sigma_w, 2 * model.radius / model.sigma_w)
    return Peak(checks.unwrap(e_max), checks.unwrap(probability))


def pmi_uniform(s: Scenario, half_width: ArrayLike, threshold: ArrayLike | None = None) -> Values:
    """P(MI) per unit P_fault for E uniform on +-`half_width` metres (eq. 26, 34)."""
    return uniform.mean(faults.model_of(s, threshold), half_width, uniform.ONE)


def worst_uniform(s: Scenario, threshold: ArrayLike | None = None) -> WorstRange:
    """The half-width in metres at which `pmi_uniform` (eq. 34) is largest, and that value.

    >>> from laaslib import CAT_I
    >>> half_width, per_fault = worst_uniform(CAT_I)
    >>> print(f"{half_width:.1f} m, {per_fault:.2e}")
    21.3 m, 1.28e-04
    """
    return uniform.worst(faults.model_of(s, threshold), uniform.ONE)


def area(s: Scenario, threshold: float | None = None) -> float:
    """The area under P(MI | E) over all positive E, in metres (eq. 26, 30)."""
    reach = faults.model_of(s).reach
    return float(reach * pmi_uniform(s, reach, threshold))


def pmi_distribution(s: Scenario, distribution: Any, threshold: float | None = None) -> float:
    """P(MI) per unit P_fault for E, in metres, from a scipy.stats distribution (eq. 22).

    It may be continuous or discrete, frozen (`norm(0, 5)`) or of the newer kind (`Normal`).

    The result is for the one sky of `s.vdop`. The spike moves with VDOP, so a bias that misses it
    here can be on it in another sky. For a limit, take the largest over every allowed VDOP, as
    notebook 2 does.

    >>> from scipy.stats import norm
    >>> from laaslib import CAT_I
    >>> bias = norm(25, 1)  # 25 +- 1 m
    >>> [f"{pmi_distribution(CAT_I.replace(vdop=x), bias):.0e}" for x in (8.1, 4.1)]
    ['3e-07', '5e-04']
    """
    model = faults.model_of(s, threshold)
    return mean_pmi(model, distribution, lambda e: pmi_given_error(s, e, threshold))


def max_fault_probability(s: Scenario, pmi: ArrayLike) -> Values:
    """The whole station's P_fault that spends `s.single_risk`, at most 1 (eq. 23-25, 27-31).

    `pmi` is the P(MI) per fault: from `peak`, `pmi_uniform` or `pmi_distribution`. As in the
    paper, one fault gets all of the allowance; `Study` first takes off the fault-free case's share.
    The limit holds only in the sky of that `pmi`: a safe one needs the largest over every VDOP.
    """
    per_fault = checks.array("pmi", pmi, signed=False)
    return checks.unwrap(s.single_risk / np.maximum(per_fault, s.single_risk))


def mqm_bounds(s: Scenario) -> tuple[float, float]:
    """Range-error limits, in metres, that keep E below its peak (eq. 32-38).

    A monitor tighter than the first does that at any VMAX; one looser than the second at none.
    Against the worst uniform range a slightly looser one still helps, up to `worst_uniform`.
    """
    per_vdop = peak(s).error / s.vdop
    return per_vdop / math.sqrt(s.satellites), per_vdop / math.sqrt(2)


def thresholds(s: Scenario, vdop: ArrayLike | None = None) -> Thresholds:
    """The limits that the tests put on the vertical B value, in metres (eq. 49-56, 59-62).

    `vdop` replaces the scenario's, and may be an array.
    """
    ratio = _ratio(s, vdop)
    mrcc = s.t_mrcc * s.vdop * ratio
    vpl = s.t_vpl_for(s.sigma_h1 * ratio)
    return Thresholds(
        vpl=checks.unwrap(vpl),
        pd=checks.unwrap(s.t_pd * ratio),
        mrcc_low=checks.unwrap(mrcc * math.sqrt(2)),
        mrcc_high=checks.unwrap(mrcc * math.sqrt(s.satellites)),
    )


def crossovers(s: Scenario) -> tuple[float, float]:
    """The VDOPs below which MRCC is surely the tighter test, and above which VPL is (eq. 59-62)."""
    unit = thresholds(s, 1.0)
    margin = s.val - unit.vpl
    return s.val / (margin + unit.mrcc_high), s.val / (margin + unit.mrcc_low)


def wrong_exclusion(s: Scenario, range_error: ArrayLike) -> Values:
    """The chance that MRCC blames a healthy receiver, when one of three is `range_error` m off.

    It is for one satellite. docs/equations.md derives it, as a reconstruction of the paper's P_WE.

    >>> from laaslib import CAT_I
    >>> print(f"{wrong_exclusion(CAT_I, 3 * CAT_I.t_mrcc):.2e}")  # the worst fault
    7.10e-04
    """
    if s.receivers != 3:
        raise ValueError(f"wrong_exclusion is derived for three receivers, not {s.receivers}")
    sigma_mean = s.sigma_gnd / math.sqrt(2)  # of the two healthy errors; their gap has twice that
    fault = checks.array("range_error", range_error)

    def blamed(mean: Array, entry: quadrature.Rows) -> Array:
        distance = np.abs(fault.flat[entry] - mean)
        least_gap = np.maximum(6 * s.t_mrcc - distance, distance) / 1.5  # the wedge's two sides
        wide_enough = 2 * ndtr(-least_gap / (2 * sigma_mean))
        return gaussian.density(mean / sigma_mean) / sigma_mean * wide_enough

    far = np.full(fault.size, gaussian.REACH * sigma_mean)
    kinks = [fault.ravel() + n * s.t_mrcc for n in (-3, 0, 3)]
    chance = quadrature.integrate(blamed, quadrature.cuts(-far, far, kinks), 1e-9)
    return checks.unwrap(chance.reshape(fault.shape))


def _ratio(s: Scenario, vdop: ArrayLike | None) -> Array:
    values = checks.array("vdop", s.vdop if vdop is None else vdop, finite=True)
    if (values <= 0).any():
        raise ValueError("vdop must be positive")
    return values / s.vdop


def _given(model: Model, size: Array) -> Array:
    """Eq. 16-18, at +E and at -E: an error below -VAL is the mirror image of one above +VAL."""
    m = model.receivers
    e = np.outer([1, -1], np.minimum(np.abs(size), model.reach))
    ul = (m - 1) * (e / m + model.t)  # eq. 18
    # Eq. 17's two lower limits, each as its distance below UL, which keeps their digits:
    alert = 2 * (m - 1) * model.t  # UL - (M - 1) (E/M - T)
    harmless = e - model.val + (m - 1) * model.t  # UL - (VAL - E/M)
    return window.misleading(ul, alert, harmless, model.sigma_w, model.sigma_a)
