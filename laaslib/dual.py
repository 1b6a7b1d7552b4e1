"""Two faulty ground receivers (eq. 63-74).

Every receiver's VPL is tested, and errors of both signs count. Three or four receivers are needed.
Every `threshold` is a further test's T, in metres; the tighter of it and `s.t_vpl` applies.
All results hold for the scenario's one VDOP, which need not be the riskiest (notebook 11).
"""

import functools
import math

import numpy as np
from numpy.typing import ArrayLike

from . import _checks as checks
from ._checks import Array, Values
from ._model import faults, uniform, window
from ._model.faults import Model, Peak, WorstRange
from ._model.quadrature import Rows
from .scenario import Scenario

__all__ = ["max_fault_probability", "peak", "pmi_given_errors", "pmi_uniform", "worst_uniform"]


def pmi_given_errors(
    s: Scenario, e1: ArrayLike, e2: ArrayLike, threshold: ArrayLike | None = None
) -> Values:
    """P(MI | E1, E2) for faults of `e1` and `e2` metres (eq. 63-71).

    >>> from laaslib import CAT_I
    >>> print(f"{pmi_given_errors(CAT_I, 17, 13):.2f}")  # two faults hide each other
    0.50
    """
    sizes = checks.array("e1", e1), checks.array("e2", e2)
    return faults.each(_given, _model(s, threshold), *sizes, size=512)


def peak(s: Scenario, threshold: ArrayLike | None = None) -> Peak:
    """The fault size E1 = E2, in metres, at which eq. 68 is largest, and its value there.

    In the paper's model this is the middle of a flat ridge from (VAL, VAL + 2T) to (VAL + 2T, VAL).
    With four receivers, or with the aircraft's own error, its place has no closed form.
    """
    return _cached_peak(s, None) if threshold is None else _peak(s, threshold)


def _peak(s: Scenario, threshold: ArrayLike | None) -> Peak:
    model = _model(s, threshold)
    centre = s.val + model.t
    if s.receivers == 4 or s.sigma_air:
        centre = np.where(model.t > 0, _ridge_centre(model), centre)
    return Peak(checks.unwrap(centre), pmi_given_errors(s, centre, centre, threshold))


_cached_peak = functools.lru_cache(maxsize=8)(_peak)  # a slider needs it three times


def pmi_uniform(s: Scenario, half_width: ArrayLike, threshold: ArrayLike | None = None) -> Values:
    """P(MI | two faults) for E1, E2 independent and uniform on +-`half_width` metres (eq. 72)."""
    return uniform.mean(_model(s, threshold), half_width, uniform.TWO)


@functools.lru_cache(maxsize=8)  # a slider needs it twice: for the picture, and for the numbers
def _worst_uniform(s: Scenario, t: float) -> WorstRange:
    return uniform.worst(_model(s, t), uniform.TWO)


def worst_uniform(s: Scenario, threshold: float | None = None) -> WorstRange:
    """The half-width in metres at which `pmi_uniform` (eq. 72) is largest, and that value."""
    tightest = checks.number("threshold", checks.unwrap(_model(s, threshold).t))
    return _worst_uniform(s, tightest)


def max_fault_probability(s: Scenario, *, threshold: float | None = None) -> float:
    """The whole station's P_fault that spends `s.dual_risk`, at most 1 (eq. 73-74).

    It is for independent faults, at their worst uniform range. For common causes, see `Study`.
    """
    g = worst_uniform(s, threshold).probability
    return math.sqrt(s.dual_risk / max(g, s.dual_risk))


def _model(s: Scenario, threshold: ArrayLike | None) -> Model:
    if s.receivers < 3:
        raise ValueError("with receivers = 2, two faults leave no healthy receiver")
    return faults.model_of(s, threshold)


def _ridge_centre(model: Model) -> Values:
    def on_the_diagonal(model: Model, e: Array) -> Array:
        return faults.each(_given, model, e, e, size=512)

    # Without noise, two equal faults become hazardous at one size and raise an alert at another.
    hazardous = model.receivers / 2 * model.val
    alert = model.receivers / 2 * model.radius
    noise = 9 * model.sigma_v
    low = np.maximum(np.minimum(alert, hazardous) - noise, 0)
    with_luck = np.clip(model.val - model.radius, 0, 5 * noise)  # the healthy lean their way
    return faults.largest(on_the_diagonal, model, low, alert + with_luck + noise).error


def _given(model: Model, *sizes: Array) -> Array:
    """Eq. 68-70, and their mirror image for an error below -VAL (eq. 71).

    The limits are on the mean error of the n = M - 2 healthy receivers. With M = 3 that is E3,
    and the comments give the paper's form. Each comes from |E_j - (E1 + E2 + n E3) / M| < (M-1) T.
    """
    m = model.receivers
    n = m - 2
    e1, e2 = (np.outer([1, -1], np.clip(e, -model.reach, model.reach)) for e in sizes)
    total = e1 + e2
    room = m * (m - 1) * model.t
    hazardous = (m * model.val - total) / n  # eq. 63: above 3 VAL - E1 - E2
    windows = [
        ((m * e1 - total) / n, room / n),  # eq. 64: within 6 T of 2 E1 - E2
        ((m * e2 - total) / n, room / n),  # eq. 65: within 6 T of 2 E2 - E1
        (total / 2, room / 2),  # eq. 66: within 3 T of (E1 + E2) / 2
    ]
    ll = np.max([centre - half for centre, half in windows], 0)  # eq. 69, but for `hazardous`
    ul = np.min([centre + half for centre, half in windows], 0)  # eq. 70

    def both_pass(mean: Array, entry: Rows) -> Array:
        """Two healthy receivers can also fail their tests by disagreeing with each other."""
        gap = (total.ravel()[entry] / 2 - mean) / 2
        return faults.pair_passes(model.take(entry % model.t.size), gap)

    return window.misleading(
        ul,
        width=np.maximum(ul - ll, 0),
        excess=ul - hazardous,
        sigma=model.sigma_v / math.sqrt(n),
        sigma_a=model.sigma_a * m / n,
        factor=window.Factor(both_pass, kink=total / 2) if n == 2 else None,
    )
