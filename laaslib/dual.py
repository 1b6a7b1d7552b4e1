"""Two faulty ground receivers (eq. 63-74).

Every receiver's VPL is tested, and errors of both signs count. Three or four receivers are needed.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erf

from . import _checks, _faults, _gaussian
from ._checks import Array, Values
from ._faults import Peak
from .scenario import Scenario

__all__ = [
    "break_even_common_cause", "max_fault_probability", "peak", "pmi_common_cause",
    "pmi_given_errors", "pmi_uniform", "worst_uniform",
]  # fmt: skip


def pmi_given_errors(s: Scenario, e1: ArrayLike, e2: ArrayLike) -> Values:
    """P(MI | E1, E2) for faults of `e1` and `e2` metres (eq. 63-71)."""
    _need_a_healthy_receiver(s)
    reach = _faults.reach(s)
    a, b = (np.clip(_checks.array(*named), -reach, reach) for named in (("e1", e1), ("e2", e2)))

    def both_signs(mean: Array, half_gap: Array) -> Array:
        return _above_val(s, mean, half_gap) + _above_val(s, -mean, half_gap)

    return _checks.unwrap(_faults.in_blocks(both_signs, (a + b) / 2, abs(a - b) / 2, size=4096))


def peak(s: Scenario) -> Peak:
    """The fault size E1 = E2, in metres, at which eq. 68 is largest, and its value there.

    With three receivers this is the middle of a flat ridge from (VAL, VAL + 2T) to (VAL + 2T, VAL).
    With four the ridge is very nearly flat, and its place has no closed form.
    """
    if s.receivers == 3 or s.t_vpl <= 0:
        centre = s.val + max(s.t_vpl, 0.0)
        return Peak(centre, pmi_given_errors(s, centre, centre))
    return _faults.worst(s, lambda e: pmi_given_errors(s, e, e))


def pmi_uniform(s: Scenario, half_width: ArrayLike) -> Values:
    """P(MI | two faults) for E1, E2 independent and uniform on +-`half_width` metres (eq. 72)."""
    _need_a_healthy_receiver(s)
    return _faults.mean_pmi(s, half_width, faulty=2, independent=True)


def pmi_common_cause(s: Scenario, half_width: ArrayLike) -> Values:
    """The mean of eq. 68 for one shared error E1 = E2, uniform on +-`half_width` metres."""
    _need_a_healthy_receiver(s)
    return _faults.mean_pmi(s, half_width, faulty=2)


def worst_uniform(s: Scenario) -> Peak:
    """The half-width in metres at which `pmi_uniform` (eq. 72) is largest, and that value."""
    return _faults.worst(s, lambda half_width: pmi_uniform(s, half_width))


def max_fault_probability(s: Scenario, common_cause: float = 0.0) -> float:
    """The P_fault per receiver that spends `s.dual_risk`, at most 1 (eq. 73-74).

    A share beta = `common_cause` of the faults strikes two receivers alike. P then solves
    max over U of ((1 - beta) P)^2 G(U) + beta P C(U) = risk, where G is `pmi_uniform` and
    C is `pmi_common_cause`.
    """
    beta = _checks.number("common_cause", common_cause, 0, 1)

    def risk_over_p(u: Array) -> Array:
        linear = beta * pmi_common_cause(s, u) / 2 if beta else 0.0
        square = (1 - beta) * np.sqrt(pmi_uniform(s, u)) * math.sqrt(s.dual_risk)
        return np.asarray(linear + np.hypot(linear, square))

    return float(_faults.tolerable(s.dual_risk, _faults.worst(s, risk_over_p).probability))


def break_even_common_cause(s: Scenario) -> float | None:
    """The common-cause share that undoes eq. 74's gain over sqrt(risk); None if no share does."""

    def inverse_share(u: Array) -> Array:
        """1 / beta, where (1 - beta)^2 G + beta C / sqrt(risk) = 1."""
        g = pmi_uniform(s, u)
        b = pmi_common_cause(s, u) / math.sqrt(s.dual_risk) - 2 * g
        return np.asarray((b + np.hypot(b, 2 * np.sqrt(g * (1 - g)))) / (2 * (1 - g)))

    inverse = _faults.worst(s, inverse_share).probability
    return 1 / inverse if inverse >= 1 else None


def _need_a_healthy_receiver(s: Scenario) -> None:
    if s.receivers < 3:
        raise ValueError("with receivers = 2, two faults leave no healthy receiver")


def _above_val(s: Scenario, mean: Array, half_gap: Array) -> Array:
    """P(error > +VAL and no alert), as an integral over the healthy receivers' mean error."""
    healthy, c, r = s.receivers - 2, s.receivers / 2, _faults.radius(s)
    sigma = s.sigma_v / math.sqrt(healthy)
    quiet = c * np.minimum(r, 2 * (r - half_gap) / healthy)  # eq. 64-66: |h - mean| < quiet
    low = np.maximum(mean - quiet, (c * s.val - mean) / (c - 1))  # eq. 69
    width = np.maximum(np.minimum(2 * quiet, quiet + c * (mean - s.val) / (c - 1)), 0)  # to eq. 70
    if healthy == 1:
        return _gaussian.mass(low / sigma, width / sigma)

    # Two healthy receivers can also fail their tests by disagreeing with each other.
    high = low + width
    cuts = np.sort([low, np.clip(0, low, high), np.clip(mean, low, high), high], axis=0) / sigma
    piece, row = np.nonzero(cuts[1:] > cuts[:-1])
    z, dz = _gaussian.rule(cuts[piece, row], cuts[piece + 1, row])
    passes = erf(_faults.pair_room(s, (mean[row, None] - sigma * z) / c))
    return np.minimum(np.bincount(row, (passes * dz).sum(1), mean.size), 1.0)
