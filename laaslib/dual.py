"""Two faulty ground receivers (eq. 63-74).

Every receiver's VPL is tested, and errors of both signs count. Three or four receivers are needed.
Every `threshold` is a further test's T, in metres; the tighter of it and `s.t_vpl` applies.
All results hold for the scenario's one VDOP; `gbas.binding` takes the worst of them all.
"""

import functools
import math

import numpy as np
from numpy.typing import ArrayLike

from ._numerics import checks, faults
from ._numerics.checks import Array, Values
from ._numerics.faults import Model, Peak, WorstRange
from ._numerics.quadrature import Rows, maximum
from .scenario import Scenario

__all__ = [
    "break_even_common_cause", "max_fault_probability", "peak", "pmi_common_cause",
    "pmi_given_errors", "pmi_uniform", "worst_uniform",
]  # fmt: skip


def pmi_given_errors(
    s: Scenario, e1: ArrayLike, e2: ArrayLike, threshold: ArrayLike | None = None
) -> Values:
    """P(MI | E1, E2) for faults of `e1` and `e2` metres (eq. 63-71)."""
    sizes = checks.array("e1", e1), checks.array("e2", e2)
    return faults.each(_given, _model(s, threshold), *sizes, size=512)


def peak(s: Scenario, threshold: ArrayLike | None = None) -> Peak:
    """The fault size E1 = E2, in metres, at which eq. 68 is largest, and its value there.

    In the paper's model this is the middle of a flat ridge from (VAL, VAL + 2T) to (VAL + 2T, VAL).
    With four receivers, or with the aircraft's own error, its place has no closed form.
    """
    k = _model(s, threshold)
    centre = s.val + k.t
    if s.receivers == 4 or s.sigma_air:
        # Without noise, a hazard starts at E = (M / 2) VAL and an alert at (M / 2) (M - 1) T.
        alert, noise = s.receivers / 2 * k.radius, 9 * s.sigma_v
        low = np.maximum(np.minimum(alert, s.receivers / 2 * s.val) - noise, 0)
        high = alert + np.clip(s.val - k.radius, 0, 5 * noise) + noise
        found, _ = maximum(lambda e: pmi_given_errors(s, e, e, threshold), low, high)
        centre = np.where(k.t > 0, found, centre)
    return Peak(checks.unwrap(centre), pmi_given_errors(s, centre, centre, threshold))


def pmi_uniform(s: Scenario, half_width: ArrayLike, threshold: ArrayLike | None = None) -> Values:
    """P(MI | two faults) for E1, E2 independent and uniform on +-`half_width` metres (eq. 72)."""
    return faults.uniform(_model(s, threshold), half_width, faulty=2, independent=True)


def pmi_common_cause(
    s: Scenario, half_width: ArrayLike, threshold: ArrayLike | None = None
) -> Values:
    """The mean of eq. 68 for one shared error E1 = E2, uniform on +-`half_width` metres."""
    return faults.uniform(_model(s, threshold), half_width, faulty=2)


def worst_uniform(s: Scenario, threshold: float | None = None) -> WorstRange:
    """The half-width in metres at which `pmi_uniform` (eq. 72) is largest, and that value."""
    return _worst_uniform(s, _one(s, threshold))


def max_fault_probability(
    s: Scenario, common_cause: float = 0.0, threshold: float | None = None
) -> float:
    """The P_fault per receiver that spends `s.dual_risk`, at most 1 (eq. 73-74).

    A share beta = `common_cause` of the faults strikes two receivers alike. P then solves
    max over U of ((1 - beta) P)^2 G(U) + beta P C(U) = risk, where G is `pmi_uniform` and
    C is `pmi_common_cause`.
    """
    beta, t = checks.number("common_cause", common_cause, 0, 1), _one(s, threshold)

    def inverse_p(u: Array) -> Array:
        g, c = pmi_uniform(s, u, t), pmi_common_cause(s, u, t) if beta else 0
        return faults.inverse_p_fault(s.dual_risk, g, c, beta)

    _, largest = faults.worst(_model(s, t), inverse_p)
    return 1 / max(largest, 1.0)


def break_even_common_cause(s: Scenario, threshold: float | None = None) -> float | None:
    """The common-cause share that undoes eq. 74's gain over sqrt(risk); None if no share does."""
    t = _one(s, threshold)

    def inverse_beta(u: Array) -> Array:
        """The root in 1 / beta of (1 - beta)^2 G + beta C / sqrt(risk) = 1."""
        g = pmi_uniform(s, u, t)
        b = pmi_common_cause(s, u, t) / math.sqrt(s.dual_risk) - 2 * g
        return np.asarray((b + np.hypot(b, 2 * np.sqrt(g * (1 - g)))) / (2 * (1 - g)))

    _, largest = faults.worst(_model(s, t), inverse_beta)
    return 1 / largest if largest >= 1 else None


def _model(s: Scenario, threshold: ArrayLike | None) -> Model:
    if s.receivers < 3:
        raise ValueError("with receivers = 2, two faults leave no healthy receiver")
    return faults.model(s, threshold)


def _one(s: Scenario, threshold: float | None) -> float:
    return checks.number("threshold", checks.unwrap(_model(s, threshold).t))


@functools.lru_cache(maxsize=8)  # a slider needs it twice: for the picture, and for the numbers
def _worst_uniform(s: Scenario, t: float) -> WorstRange:
    return faults.worst(_model(s, t), lambda half_width: pmi_uniform(s, half_width, t))


def _given(k: Model, *sizes: Array) -> Array:
    """Eq. 68-70, and their mirror image for an error below -VAL (eq. 71).

    The limits are on the mean error of the n = M - 2 healthy receivers. With M = 3 that is E3,
    and the comments give the paper's form. Each comes from |E_j - (E1 + E2 + n E3) / M| < (M-1) T.
    """
    m, n = k.receivers, k.receivers - 2
    e1, e2 = (np.outer([1, -1], np.clip(e, -k.reach, k.reach)) for e in sizes)
    total, room = e1 + e2, m * (m - 1) * k.t
    hazardous = (m * k.val - total) / n  # eq. 63: above 3 VAL - E1 - E2
    windows = [
        ((m * e1 - total) / n, room / n),  # eq. 64: within 6 T of 2 E1 - E2
        ((m * e2 - total) / n, room / n),  # eq. 65: within 6 T of 2 E2 - E1
        (total / 2, room / 2),  # eq. 66: within 3 T of (E1 + E2) / 2
    ]
    ll = np.max([centre - half for centre, half in windows], 0)  # eq. 69, but for `hazardous`
    ul = np.min([centre + half for centre, half in windows], 0)  # eq. 70

    def both_pass(mean: Array, row: Rows) -> Array:
        """Two healthy receivers can also fail their tests by disagreeing with each other."""
        return faults.pair_passes(k.take(row % k.t.size), (total.ravel()[row] / 2 - mean) / 2)

    sigmas = k.sigma_v / math.sqrt(n), k.sigma_a * m / n
    weight = (both_pass, total / 2) if n == 2 else None
    return faults.window(ul, np.maximum(ul - ll, 0), ul - hazardous, *sigmas, weight)
